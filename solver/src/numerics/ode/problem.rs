//! What the integrator asks of a problem, in the symbols of [the module](super).

use nalgebra::DMatrix;

use super::{DenseOutput, LocalError, Phase, Slopes, Solution};
use crate::diagnostic::Result;

/// The equations of motion.
#[derive(Clone, Copy)]
pub(crate) struct Dynamics<'a> {
    pub linear: &'a dyn LinearDynamics,
    pub nonlinear: &'a dyn NonlinearForces,
}

/// All that `M`, `C` and `K` depend on: one parameter and its rate. The integrator only compares those, and
/// gives them no meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Node {
    pub speed: f64,
    pub acceleration: f64,
}

/// Where a time lies among the nodes at which the matrices are factored.
#[derive(Clone, Copy)]
pub(crate) enum Position {
    At(Node),
    Between {
        nodes: [Node; 2],
        /// From 0 at the first to 1 at the second.
        share: f64,
    },
}

/// The linear part of the equations: `M`, `C`, `K` and `f`. The load is a sum of fixed shapes, each times
/// an amplitude that depends on the time.
pub(crate) trait LinearDynamics {
    /// The number of those shapes.
    fn load_count(&self) -> usize;

    /// Sets the `amplitudes` at a time, and tells which matrices hold then. At a jump, both are those
    /// before the jump.
    fn read(&self, time: f64, amplitudes: &mut [f64]) -> Position;

    /// Factors `Q(s) = s^2 M + s C + K` at a node, for `s = shift`. A singular matrix is an error.
    fn factor_stage(&self, node: Node, shift: f64) -> Result<Box<dyn StageFactors + '_>>;
}

/// The factors of one `Q(s)`, with the `C` and `K` that it was made of.
pub(crate) trait StageFactors {
    /// Replaces `load` by `Q^-1 load`.
    fn solve(&self, load: &mut [f64]);

    /// Sets `Q^-1 (f - K q - C q')`, with `q` and `q'` from `phase`, and `f` from its `amplitudes`.
    /// The terms may cancel to many digits. This is one operation so that all of it can be done in
    /// extended precision.
    fn solve_unbalanced(&self, amplitudes: &[f64], phase: &Phase, increment: &mut [f64]);
}

/// The nonlinear part of the equations: `B` and `g`.
pub(crate) trait NonlinearForces {
    /// The number `m` of coordinates, and of forces. It is 0 for a linear problem.
    fn size(&self) -> usize;

    /// One row of `B` times a vector over the unknowns.
    fn coordinate(&self, index: usize, x: &[f64]) -> f64;

    /// Writes one column of `B'` into `load`, which is zero: the load of a unit force along a coordinate.
    fn set_unit_load(&self, index: usize, load: &mut [f64]);

    /// Sets `g` at a time, given `y` and `y'`. The forces resist, as those of a stiffness do.
    fn set_forces(&self, time: f64, coordinates: &Phase, forces: &mut [f64]);

    /// Sets the slopes of `g` at a point where it has the value `forces`. Entries that are always zero
    /// may be left as they are.
    fn set_slopes(
        &self,
        time: f64,
        coordinates: &Phase,
        forces: &[f64],
        slopes: &mut Slopes,
    ) -> Result<()>;

    /// `B X`, where column `j` of `X` is the motion under a unit force along coordinate `j`.
    fn flexibility(&self, influences: &[Vec<f64>]) -> DMatrix<f64> {
        DMatrix::from_fn(self.size(), self.size(), |i, j| self.coordinate(i, &influences[j]))
    }
}

/// What matters of the solution. Every judgement of size is made here, so the unknowns need not share a
/// unit.
pub(crate) trait Observer {
    /// Fits its outputs and event functions to a step that has been taken, and may yet be rejected. The
    /// other methods speak of this step.
    fn interpolate(&mut self, step: &DenseOutput<'_>);

    /// The number of event functions. An adaptive step ends where one of them changes sign.
    fn event_count(&self) -> usize;

    /// An event function at a `share` of the step, from 0 to 1. It is scaled so that a change of 1 is
    /// far above its rounding.
    fn event_value(&self, event: usize, share: f64) -> f64;

    /// The error of the step, which ends on `result`, over the error that it may have. A step with more
    /// than 1 is rejected.
    fn relative_error(&mut self, result: &Solution, error: LocalError<'_>) -> f64;

    /// Takes in the step, which has been accepted and ends on `result`.
    fn accept(&mut self, result: &Solution);
}
