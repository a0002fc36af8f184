//! The lowest roots of `Q(s) x = 0` at one speed, by whichever solver the coefficients call for.

use super::frequency_dependent;
use crate::diagnostic::Result;
use crate::numerics::eigen::{self, RootRequest, Spectrum};
use crate::numerics::vector::largest;
use crate::system::{Equations, ExtraMatrices, FrozenSolver, OperatingPoint, System};

/// Every unknown is given this share of the largest mass, so that a shape of massless unknowns still has
/// a length.
const LEAST_RELATIVE_MASS: f64 = 1e-12;
/// The same in absolute terms, for a model with no mass at all.
const LEAST_MASS: f64 = 1e-100;

impl System<'_> {
    /// The lowest roots at a speed, and the number of rigid-body modes.
    pub fn spectrum(
        &self,
        speed: f64,
        extra: &[ExtraMatrices],
        request: RootRequest,
    ) -> Result<(Spectrum, usize)> {
        FrozenSolver::new(self, extra).spectrum_and_rigid_count(speed, request)
    }

    /// The same without the damping and gyroscopic matrices. Every stiffness must then be symmetric.
    pub fn undamped_spectrum(&self, speed: f64, request: RootRequest) -> Result<(Spectrum, usize)> {
        self.dof_map
            .refuse_unsymmetric_states(OperatingPoint::synchronous(speed), "this analysis")?;
        FrozenSolver::new(self, &[]).undamped().spectrum_and_rigid_count(speed, request)
    }

    /// The lowest roots of these equations, by the Krylov search on the whole model.
    pub(in crate::system) fn search_roots(
        &self,
        equations: &Equations<'_>,
        request: RootRequest,
    ) -> Result<Spectrum> {
        // A rotor at rest usually has each root twice, once for each plane.
        let paired = equations.speed == 0.0 && self.dof_map.is_lateral();
        eigen::solve(&equations.pencil, &equations.free.rigid, RootRequest { paired, ..request })
    }

    /// `sqrt(M_ii)` for each unknown `i`. These weights put displacements and angles on one scale, for the
    /// modal assurance criterion.
    pub fn shape_weights(&self) -> Vec<f64> {
        let masses = self.constant.mass.diagonal(&self.dof_map.pattern);
        let floor = LEAST_RELATIVE_MASS * largest(masses.iter().copied()) + LEAST_MASS;
        masses.iter().map(|mass| (mass + floor).sqrt()).collect()
    }
}

impl FrozenSolver<'_> {
    /// The lowest roots at a speed, each mode with the coefficients of its own frequency, and the number of
    /// rigid-body modes.
    pub fn spectrum_and_rigid_count(
        &self,
        speed: f64,
        request: RootRequest,
    ) -> Result<(Spectrum, usize)> {
        let equations = self.equations(OperatingPoint::synchronous(speed))?;
        let spectrum = if equations.uses_frequency {
            frequency_dependent::solve(self, speed, request)?
        } else {
            self.solve_equations(&equations, request)?
        };
        Ok((spectrum, equations.free.rigid.len()))
    }
}
