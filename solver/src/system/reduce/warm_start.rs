//! The modes of a study's own model, as a basis from which each of its rows starts.
//!
//! They are found before any row, so a row still depends on nothing but its number. A row whose modes have
//! moved too far for that basis fails its checks, and is solved by the Krylov search.

use std::sync::Arc;

use super::basis::RootBasis;
use crate::diagnostic::Result;
use crate::model::MOST_KEPT_UNKNOWNS;
use crate::numerics::Pattern;
use crate::numerics::eigen::{RootRequest, Spectrum};
use crate::system::assembly::sum::Assembled;
use crate::system::{FrozenSolver, System};

/// The Krylov search on fewer unknowns costs no more than a start from a basis.
const LEAST_UNKNOWNS: usize = 40;

/// A basis for one request on one mesh.
pub(crate) struct WarmStart {
    pattern: Arc<Pattern>,
    count: usize,
    speed: f64,
    /// The matrices that the basis was projected with.
    constant: Assembled,
    basis: RootBasis,
}

impl WarmStart {
    /// `None` unless a basis would serve. A system that conserves energy is left to the Krylov search, which
    /// has an inertia count for it.
    pub fn new(system: &System<'_>, speed: f64, request: RootRequest) -> Option<Self> {
        if !(LEAST_UNKNOWNS..=MOST_KEPT_UNKNOWNS).contains(&system.dof_map.size()) {
            return None;
        }
        let equations = system.equations_for_a_basis(speed, &[])?;
        if equations.pencil.conservative {
            return None;
        }
        Some(Self {
            pattern: Arc::clone(&system.dof_map.pattern),
            count: request.count,
            speed,
            constant: system.constant.clone(),
            basis: RootBasis::new(system, request, &[equations])?,
        })
    }
}

impl System<'_> {
    /// What [`Self::spectrum`] gives, from the nearest of any warm starts that the machine was left.
    pub fn spectrum_from_origin(
        &self,
        speed: f64,
        request: RootRequest,
    ) -> Result<(Spectrum, usize)> {
        let pattern = &self.dof_map.pattern;
        let starts = self.dof_map.machine.prepared.origin::<Vec<WarmStart>>().into_iter().flatten();
        let nearest = starts
            .filter(|start| start.count == request.count && start.pattern.is_like(pattern))
            .min_by(|a, b| (a.speed - speed).abs().total_cmp(&(b.speed - speed).abs()));
        let Some(start) = nearest else { return self.spectrum(speed, &[], request) };
        let equations = self.equations_at_speed(speed, &[])?;
        if equations.uses_frequency || equations.pencil.conservative {
            return self.spectrum(speed, &[], request);
        }
        let basis = start.basis.revised(&start.constant, self);
        let solver = FrozenSolver::new(self, &[]).with_basis(Some(basis));
        Ok((solver.solve_equations(&equations, request)?, equations.free.rigid.len()))
    }
}
