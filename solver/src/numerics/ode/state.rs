//! The state of the motion at one time, and the slopes of the nonlinear forces there.

use nalgebra::DMatrix;

/// A point in phase space: a value and its rate for each unknown, or for each nonlinear coordinate.
#[derive(Clone)]
pub(crate) struct Phase {
    pub values: Vec<f64>,
    pub rates: Vec<f64>,
}

impl Phase {
    /// At rest at the origin.
    pub fn zero(size: usize) -> Self {
        Self { values: vec![0.0; size], rates: vec![0.0; size] }
    }
}

/// The solution at one time.
#[derive(Clone)]
pub(crate) struct Solution {
    /// `q` and `q'`.
    pub phase: Phase,
    /// `q''`.
    pub accelerations: Vec<f64>,
    /// The nonlinear forces `g`.
    pub forces: Vec<f64>,
}

impl Solution {
    /// The same motion in other coordinates, into which `convert` turns a vector over the unknowns.
    pub fn converted(&self, convert: &dyn Fn(&[f64]) -> Vec<f64>) -> Self {
        Self {
            phase: Phase { values: convert(&self.phase.values), rates: convert(&self.phase.rates) },
            accelerations: convert(&self.accelerations),
            forces: self.forces.clone(),
        }
    }
}

/// The slopes of the nonlinear forces `g(y, y', t)`. Each matrix is `m x m`, with a row for each force.
pub(crate) struct Slopes {
    /// `dg/dy`.
    pub stiffness: DMatrix<f64>,
    /// `dg/dy'`.
    pub damping: DMatrix<f64>,
}

impl Slopes {
    pub fn zero(size: usize) -> Self {
        Self { stiffness: DMatrix::zeros(size, size), damping: DMatrix::zeros(size, size) }
    }
}
