//! The eigenproblem that an analysis sets, and its solution on a mesh that resolves it.

use std::cell::RefCell;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::diagnostic::{Code, Error, Result};
use crate::element::Motion;
use crate::model::Machine;
use crate::numerics::eigen::{RootRequest, Spectrum};
use crate::system::{
    AssemblyOptions, CoarsestMesh, Converged, RefinedRoots, System, WarmStart,
    solve_on_refined_mesh_with,
};

/// The most modes that one analysis can find.
const MOST_MODES: usize = 1000;
/// The number that is found unless the analysis says otherwise.
const DEFAULT_COUNT: usize = 6;

/// A number of modes, from 1 to 1000.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(crate) struct ModeCount(pub usize);

impl Default for ModeCount {
    fn default() -> Self {
        Self(DEFAULT_COUNT)
    }
}

impl ModeCount {
    /// What to ask of the solver. A count above the limit is fine if the model is too small to reach it.
    pub fn request(self, coarsest_mesh: &CoarsestMesh<'_>, motion: Motion) -> Result<RootRequest> {
        let Self(count) = self;
        let machine = coarsest_mesh.machine;
        // Each shaft has one node more than it has spans.
        let nodes = coarsest_mesh.spans.len() + machine.shafts.len() + machine.bodies.len();
        let freedoms = nodes * motion.iter().count();
        if count == 0 || count.min(freedoms) > MOST_MODES {
            let message = format!("cannot find {count} modes");
            let remedy = format!("ask for 1 to {MOST_MODES}");
            return Err(Error::new(Code::OutOfRange, message, remedy).at("count"));
        }
        // A small model has at most two roots for each freedom, so a larger count would find no more.
        Ok(RootRequest { count: count.min(2 * MOST_MODES), ..RootRequest::default() })
    }
}

/// The eigenproblem that an analysis sets.
#[derive(Clone, Copy)]
pub(crate) struct ModalCase {
    pub assembly_options: AssemblyOptions,
    /// The speed of the reference, in rad/s.
    pub speed: f64,
    pub count: ModeCount,
}

/// The roots of a case, and the system whose mesh resolves them.
pub(crate) struct ModalSolution<'m> {
    pub system: System<'m>,
    pub speed: f64,
    pub request: RootRequest,
    pub roots: RefinedRoots,
}

/// Gives the roots of a request on a system, and the number of rigid-body modes.
type Solver<'a> = dyn Fn(&System<'_>, RootRequest) -> Result<(Spectrum, usize)> + 'a;

impl ModalCase {
    pub fn solve(self, machine: &Machine) -> Result<ModalSolution<'_>> {
        self.solve_by(machine, &|system, request| system.spectrum_from_origin(self.speed, request))
    }

    /// The same with no warm start, for roots whose last digits go into finite differences.
    pub fn solve_afresh(self, machine: &Machine) -> Result<ModalSolution<'_>> {
        self.solve_by(machine, &|system, request| system.spectrum(self.speed, &[], request))
    }

    /// Solves some cases, and leaves their modes on each mesh for the machine's revisions to start from.
    pub fn leave_warm_starts(cases: &[Self], machine: &Machine) {
        let starts = RefCell::new(Vec::new());
        for case in cases {
            // A case that fails here leaves what it has found so far. Each row reports its own failure.
            let _ = case.solve_by(machine, &|system, request| {
                starts.borrow_mut().extend(WarmStart::new(system, case.speed, request));
                system.spectrum(case.speed, &[], request)
            });
        }
        machine.prepared.set_origin(starts.into_inner());
    }

    fn solve_by<'m>(self, machine: &'m Machine, solve: &Solver<'_>) -> Result<ModalSolution<'m>> {
        let Self { assembly_options, speed, count } = self;
        let coarsest_mesh = CoarsestMesh::new(machine, &[]);
        let request = count.request(&coarsest_mesh, assembly_options.motion)?;
        let Converged { system, mut solved } = solve_on_refined_mesh_with(
            &coarsest_mesh,
            assembly_options,
            1,
            request,
            |system, _, request| solve(system, request),
        )?;
        Ok(ModalSolution { system, speed, request, roots: solved.remove(0) })
    }
}
