//! Newton's method, damped by halving the correction.
//!
//! ```text
//! J(x) c = r(x)        J = dr/dx is m x m, and is factored by dense LU
//! x <- x - a c         a is the first of 1, 1/2, 1/4, .. that lowers |r|
//! ```
//!
//! It starts as the chord method, with a `J` from an earlier point, for as long as that converges fast.
//!
//! Source: Dennis and Schnabel, *Numerical Methods for Unconstrained Optimization and Nonlinear
//! Equations* (not consulted; cited at second hand).

use nalgebra::DMatrix;

use super::{NewtonSettings, NewtonStatistics, NonlinearEquations};
use crate::diagnostic::Result;
use crate::numerics::gauss::solve_in_place;

/// The storage of the iteration, which serves one solve after another.
pub(crate) struct Newton {
    settings: NewtonSettings,
    /// `x`. The caller sets the guess here, and reads the root.
    pub unknowns: Vec<f64>,
    /// `r(x)`.
    residual: Vec<f64>,
    /// `x` before the correction.
    start: Vec<f64>,
    /// `c`.
    correction: Vec<f64>,
    /// `J`.
    jacobian: DMatrix<f64>,
}

impl Newton {
    /// For `size` equations.
    pub fn new(size: usize, settings: NewtonSettings) -> Self {
        Self {
            settings,
            unknowns: vec![0.0; size],
            residual: vec![0.0; size],
            start: vec![0.0; size],
            correction: vec![0.0; size],
            jacobian: DMatrix::zeros(size, size),
        }
    }

    /// Solves the equations, and leaves them evaluated at the root. It gives `false` if the iteration does
    /// not converge or meets a singular Jacobian, so that the caller can try an easier problem, such as a
    /// shorter time step.
    pub fn solve(
        &mut self,
        equations: &mut impl NonlinearEquations,
        statistics: &mut NewtonStatistics,
    ) -> Result<bool> {
        equations.evaluate(&self.unknowns, &mut self.residual);
        let has_converged = self.iterate_on_earlier_jacobian(equations, statistics)
            || self.iterate(equations, statistics)?;
        statistics.solves += 1;
        statistics.failures += usize::from(!has_converged);
        Ok(has_converged)
    }

    /// The chord method. If it does not converge, it leaves the best iterate that it has found.
    fn iterate_on_earlier_jacobian(
        &mut self,
        equations: &mut impl NonlinearEquations,
        statistics: &mut NewtonStatistics,
    ) -> bool {
        for _ in 0..self.settings.most_iterations {
            if self.has_converged(equations, self.settings.tolerance) {
                return true;
            }
            if !(equations.earlier_jacobian(&mut self.jacobian) && self.find_correction()) {
                break;
            }
            statistics.iterations += 1;
            let norm_before = self.residual_norm();
            let norm_after = self.correct(equations, 1.0);
            if norm_after <= self.settings.chord_contraction * norm_before {
                continue;
            }
            let has_improved = norm_after < norm_before;
            if !has_improved {
                self.undo_correction(equations);
            }
            break;
        }
        false
    }

    fn iterate(
        &mut self,
        equations: &mut impl NonlinearEquations,
        statistics: &mut NewtonStatistics,
    ) -> Result<bool> {
        for _ in 0..self.settings.most_iterations {
            if self.has_converged(equations, self.settings.tolerance) {
                return Ok(true);
            }
            let may_stall = self.has_converged(equations, self.settings.stalled_tolerance);
            statistics.iterations += 1;
            equations.jacobian(&mut self.jacobian)?;
            if !self.find_correction() {
                return Ok(false);
            }
            let norm_before = self.residual_norm();
            let norm_after = self.correct(equations, 1.0);
            if may_stall && norm_after > norm_before / 2.0 {
                self.undo_correction(equations);
                return Ok(true);
            }
            let has_improved = norm_after < norm_before;
            if !has_improved {
                self.backtrack(equations, norm_before, statistics);
            }
        }
        Ok(false)
    }

    /// Solves `J c = r`, and says whether `J` is regular.
    fn find_correction(&mut self) -> bool {
        self.start.copy_from_slice(&self.unknowns);
        self.correction.copy_from_slice(&self.residual);
        solve_in_place(&mut self.jacobian, &mut self.correction)
    }

    /// Moves to `x - share c`, and gives `|r|` there.
    fn correct(&mut self, equations: &mut impl NonlinearEquations, share: f64) -> f64 {
        for ((x, start), c) in self.unknowns.iter_mut().zip(&self.start).zip(&self.correction) {
            *x = start - share * c;
        }
        equations.evaluate(&self.unknowns, &mut self.residual);
        self.residual_norm()
    }

    fn undo_correction(&mut self, equations: &mut impl NonlinearEquations) {
        self.unknowns.copy_from_slice(&self.start);
        equations.evaluate(&self.unknowns, &mut self.residual);
    }

    /// Halves a correction until it lowers the residual, and takes it whole if none does. A full one can
    /// jump to and fro across a corner of the equations, such as the edge of a gap.
    fn backtrack(
        &mut self,
        equations: &mut impl NonlinearEquations,
        norm_before: f64,
        statistics: &mut NewtonStatistics,
    ) {
        for halvings in 1..self.settings.most_trials {
            statistics.halvings += 1;
            if self.correct(equations, 0.5_f64.powi(halvings)) < norm_before {
                return;
            }
        }
        self.correct(equations, 1.0);
    }

    fn residual_norm(&self) -> f64 {
        self.residual.iter().map(|value| value * value).sum::<f64>().sqrt()
    }

    /// Whether `|r_i| <= tolerance terms_i + rounding offset_i` for every equation `i`.
    fn has_converged(&self, equations: &impl NonlinearEquations, tolerance: f64) -> bool {
        self.residual.iter().enumerate().all(|(equation, residual)| {
            let scale = equations.scale(equation);
            residual.abs() <= tolerance * scale.terms + self.settings.rounding * scale.offset
        })
    }
}
