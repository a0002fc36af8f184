//! The roots at an operating point, with every coefficient frozen at its speed and frequency.

use std::sync::Arc;

use super::basis::RootBasis;
use crate::diagnostic::Result;
use crate::numerics::eigen::{RootRequest, RootTracker, Spectrum};
use crate::system::{Equations, ExtraMatrices, OperatingPoint, System};

/// A sweep of fewer points would not repay the solves that make its basis.
const LEAST_POINTS_FOR_A_BASIS: usize = 6;
/// Where along a sweep its basis is made, in quarters.
const QUARTERS_OF_A_SHORT_SWEEP: &[usize] = &[2, 0, 4];
const QUARTERS_OF_A_LONG_SWEEP: &[usize] = &[2, 0, 4, 1, 3];
const POINTS_OF_A_SHORT_SWEEP: usize = 24;

/// Finds the roots of `Q(s) x = 0` with the coefficients of a given operating point, whatever the
/// frequencies of those roots turn out to be.
#[derive(Clone)]
pub(crate) struct FrozenSolver<'a> {
    pub system: &'a System<'a>,
    extra: &'a [ExtraMatrices],
    is_undamped: bool,
    basis: Option<Arc<RootBasis>>,
}

impl<'a> FrozenSolver<'a> {
    /// A solver for a system, with any `extra` matrices that an analysis adds.
    pub fn new(system: &'a System<'a>, extra: &'a [ExtraMatrices]) -> Self {
        Self { system, extra, is_undamped: false, basis: None }
    }

    /// The same without the damping and gyroscopic matrices.
    pub fn undamped(self) -> Self {
        Self { is_undamped: true, ..self }
    }

    /// The same, on the same basis, with other extra matrices.
    pub fn with_extra<'e>(&self, extra: &'e [ExtraMatrices]) -> FrozenSolver<'e>
    where
        'a: 'e,
    {
        FrozenSolver { extra, ..self.clone() }
    }

    /// The same with a reduced basis for a sweep along these points, if that is long enough to repay one.
    pub fn with_reduced_basis(&self, points: &[OperatingPoint], request: RootRequest) -> Self {
        self.with_basis_along(points.len(), request, &|index| self.equations(points[index]).ok())
    }

    /// The same for a sweep of `count` points, given the equations at the point of any index.
    pub fn with_basis_along(
        &self,
        count: usize,
        request: RootRequest,
        equations: &dyn Fn(usize) -> Option<Equations<'a>>,
    ) -> Self {
        let quarters = match count {
            ..LEAST_POINTS_FOR_A_BASIS => &[],
            LEAST_POINTS_FOR_A_BASIS..=POINTS_OF_A_SHORT_SWEEP => QUARTERS_OF_A_SHORT_SWEEP,
            _ => QUARTERS_OF_A_LONG_SWEEP,
        };
        let points: Option<Vec<Equations<'_>>> =
            quarters.iter().map(|quarter| equations(quarter * (count - 1) / 4)).collect();
        self.with_basis(points.and_then(|points| RootBasis::new(self.system, request, &points)))
    }

    pub(in crate::system) fn with_basis(&self, basis: Option<RootBasis>) -> Self {
        Self { basis: basis.map(Arc::new), ..*self }
    }

    pub(in crate::system) fn has_basis(&self) -> bool {
        self.basis.is_some()
    }

    /// The equations at a point, whose frequency counts as a trial.
    pub fn equations(&self, point: OperatingPoint) -> Result<Equations<'a>> {
        let equations = self.system.equations(point.trial(), self.extra)?;
        Ok(if self.is_undamped { equations.undamped() } else { equations })
    }

    /// The roots at a point.
    pub fn solve(&self, point: OperatingPoint, request: RootRequest) -> Result<Spectrum> {
        self.solve_equations(&self.equations(point)?, request)
    }

    /// The roots from the basis or, failing that, from the Krylov search.
    pub(in crate::system) fn solve_equations(
        &self,
        equations: &Equations<'_>,
        request: RootRequest,
    ) -> Result<Spectrum> {
        self.solve_on_basis(equations, request)
            .map_or_else(|| self.system.search_roots(equations, request), Ok)
    }

    /// The same at the next speed of a sweep, which the tracker has followed so far.
    pub(super) fn follow(
        &self,
        equations: &Equations<'_>,
        request: RootRequest,
        tracker: &mut RootTracker,
    ) -> Result<Spectrum> {
        let basis = self.basis.as_ref();
        basis
            .and_then(|basis| basis.follow(self.system, equations, request, tracker))
            .map_or_else(|| self.system.search_roots(equations, request), Ok)
    }

    /// The roots from the basis alone. `None` if there is no basis, or if they fail any check.
    pub fn solve_on_basis(
        &self,
        equations: &Equations<'_>,
        request: RootRequest,
    ) -> Option<Spectrum> {
        self.basis.as_ref()?.solve(self.system, equations, request)
    }
}
