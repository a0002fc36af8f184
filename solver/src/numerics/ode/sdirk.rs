//! One step of SDIRK4, a singly diagonally implicit Runge-Kutta method of five stages.
//!
//! For the state `z = [q; q']` of size `2 n` and a step of length `h` from the time `t`:
//!
//! ```text
//! Z_i   = z + h sum_{j < i} a_ij Z'_j + h gamma Z'_i      stage i, at the time t + c_i h
//! z_new = Z_5
//! error = h sum_j (b_j - bhat_j) Z'_j                     against an embedded method of third order
//! ```
//!
//! It is of fourth order and L-stable, and its last stage is its result. It needs no initial acceleration,
//! so a singular mass matrix is no obstacle. Every stage solves with `Q(s)` at `s = 1 / (gamma h)`.
//!
//! Source: Hairer and Wanner, *Solving Ordinary Differential Equations II: Stiff and
//! Differential-Algebraic Problems* (not consulted; cited at second hand).

use std::array::from_fn;

use super::stage::StageSolver;
use super::{Dynamics, OdeSettings, OdeStatistics, Phase, Slopes, Solution};
use crate::diagnostic::Result;
use crate::numerics::block_band::BLOCK;

pub(super) const STAGE_COUNT: usize = 5;

/// `gamma`, the diagonal of the tableau.
const DIAGONAL: f64 = 0.25;

/// One row of the Butcher tableau.
struct TableauRow {
    /// `c_i`, the share of the step at which the stage lies.
    share: f64,
    /// `a_ij`, the weights on the earlier stages.
    weights: &'static [f64],
}

const TABLEAU: [TableauRow; STAGE_COUNT] = [
    TableauRow { share: 0.25, weights: &[] },
    TableauRow { share: 0.75, weights: &[0.5] },
    TableauRow { share: 0.55, weights: &[17.0 / 50.0, -1.0 / 25.0] },
    TableauRow { share: 0.5, weights: &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0] },
    TableauRow { share: 1.0, weights: &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0] },
];

/// `b_j - bhat_j`: the weights of the result less those of the embedded method.
const ERROR_WEIGHTS: [f64; STAGE_COUNT] = [-3.0 / 16.0, -27.0 / 32.0, 25.0 / 32.0, 0.0, 0.25];

/// Takes steps from a solution, in storage that it keeps.
pub(crate) struct Stepper<'a> {
    solver: StageSolver<'a>,
    /// The solution from which the next step starts.
    pub solution: Solution,
    /// The stages of the step that was tried last.
    stages: [Solution; STAGE_COUNT],
    /// `h` of that step. It is the length of its interval but for rounding, which would spoil the reuse of
    /// factors.
    length: f64,
    error: Solution,
    /// Zeros.
    origin: Phase,
}

/// The estimated error that one step makes.
#[derive(Clone, Copy)]
pub(crate) struct LocalError<'a> {
    /// The error of each part of the solution.
    pub solution: &'a Solution,
    /// The slopes of the nonlinear forces at the end of the step, by which their error was found.
    pub slopes: &'a Slopes,
}

impl<'a> Stepper<'a> {
    /// The vectors of the `solution` must fill whole blocks, so that no loop over them has a remainder.
    pub fn new(dynamics: Dynamics<'a>, solution: Solution, settings: &OdeSettings) -> Self {
        Self {
            solver: StageSolver::new(dynamics, solution.accelerations.len(), settings),
            stages: std::array::from_fn(|_| solution.clone()),
            length: 0.0,
            error: solution.clone(),
            origin: Phase::zero(solution.accelerations.len()),
            solution,
        }
    }

    /// Tries a step of this `length` that ends at the time `end`. It gives `false` if Newton's method does
    /// not converge in some stage.
    pub(super) fn try_step(
        &mut self,
        end: f64,
        length: f64,
        statistics: &mut OdeStatistics,
    ) -> Result<bool> {
        statistics.steps += 1;
        self.length = length;
        let shift = 1.0 / (DIAGONAL * length);
        for (index, row) in TABLEAU.iter().enumerate() {
            let (earlier, rest) = self.stages.split_at_mut(index);
            let stage = &mut rest[0];
            // z + h sum_{j < i} a_ij Z'_j
            sum_slopes(&mut stage.phase, &self.solution.phase, length, row.weights, earlier);
            // Measured back from the end, so that the last stage falls exactly on a break.
            let time = end - (1.0 - row.share) * length;
            let guess = &earlier.last().unwrap_or(&self.solution).forces;
            if !self.solver.solve(time, shift, stage, guess, statistics)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The stages of the step that was tried.
    pub(super) fn stages(&self) -> &[Solution; STAGE_COUNT] {
        &self.stages
    }

    /// The solution at its end.
    pub(super) fn result(&self) -> &Solution {
        &self.stages[STAGE_COUNT - 1]
    }

    /// Moves on to its end.
    pub(super) fn accept_step(&mut self) {
        std::mem::swap(&mut self.solution, &mut self.stages[STAGE_COUNT - 1]);
    }

    /// Finds its difference from the embedded method, passed through the last stage's equations. That
    /// filter removes what the embedded method, which is not L-stable, invents in stiff and massless parts.
    /// It gives `false` if the filter is singular.
    pub(super) fn estimate_error(&mut self) -> Result<bool> {
        sum_slopes(&mut self.error.phase, &self.origin, self.length, &ERROR_WEIGHTS, &self.stages);
        self.solver.solve_linearised(&mut self.error)
    }

    /// The error that was estimated last.
    pub(super) fn error(&self) -> LocalError<'_> {
        LocalError { solution: &self.error, slopes: self.solver.slopes() }
    }

    /// The amplitudes of the loads at a time.
    pub(super) fn amplitudes_at(&self, time: f64) -> Vec<f64> {
        self.solver.amplitudes_at(time)
    }
}

/// Sets `sum` to `z + h sum_j weight_j Z'_j`.
fn sum_slopes(sum: &mut Phase, z: &Phase, length: f64, weights: &[f64], stages: &[Solution]) {
    // With the number of terms known, each sum stays in a register.
    match weights.len() {
        0 => sum_terms::<0>(sum, z, length, weights, stages),
        1 => sum_terms::<1>(sum, z, length, weights, stages),
        2 => sum_terms::<2>(sum, z, length, weights, stages),
        3 => sum_terms::<3>(sum, z, length, weights, stages),
        4 => sum_terms::<4>(sum, z, length, weights, stages),
        _ => sum_terms::<STAGE_COUNT>(sum, z, length, weights, stages),
    }
}

fn sum_terms<const COUNT: usize>(
    sum: &mut Phase,
    z: &Phase,
    length: f64,
    weights: &[f64],
    stages: &[Solution],
) {
    let factors: [f64; COUNT] = from_fn(|j| length * weights[j]);
    let combine = |sum: &mut [f64], start: &[f64], slope: fn(&Solution) -> &[f64]| {
        let sum = sum.as_chunks_mut::<BLOCK>().0;
        let start = &start.as_chunks::<BLOCK>().0[..sum.len()];
        let slopes: [_; COUNT] =
            from_fn(|j| &slope(&stages[j]).as_chunks::<BLOCK>().0[..sum.len()]);
        for (index, sum) in sum.iter_mut().enumerate() {
            let mut total = start[index];
            for (factor, slope) in factors.iter().zip(slopes) {
                total = from_fn(|i| total[i] + factor * slope[index][i]);
            }
            *sum = total;
        }
    };
    combine(&mut sum.values, &z.values, |stage| &stage.phase.rates);
    combine(&mut sum.rates, &z.rates, |stage| &stage.accelerations);
}
