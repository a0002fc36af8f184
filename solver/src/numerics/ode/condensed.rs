//! The nonlinear part of a stage, condensed on the `m` coordinates `y = B q`.
//!
//! Multiplying the equation of a [stage](super::stage) by `B Q^-1` leaves `m` equations in the increment
//! `e = B d` of the coordinates:
//!
//! ```text
//! r(e)  = e - e0 + W g(y + e, y' + s e, t) = 0
//! dr/de = I + W (dg/dy + s dg/dy')
//!
//! y, y'    m        the coordinates and their rates, as they would be with no acceleration
//! e0       m        the increment with no nonlinear force
//! W        m x m    the flexibility B Q^-1 B'
//! ```
//!
//! So Newton's method works at size `m`, and the factors of `Q` serve however `g` changes.

use nalgebra::DMatrix;

use super::{NonlinearForces, Phase, Slopes};
use crate::diagnostic::Result;
use crate::numerics::gauss::solve_in_place;
use crate::numerics::newton::{NonlinearEquations, ResidualScale};

/// The condensed equations of one stage after another.
pub(super) struct CondensedStage<'a> {
    nonlinear: &'a dyn NonlinearForces,
    pub time: f64,
    /// `s`.
    pub shift: f64,
    /// `W`.
    pub flexibility: DMatrix<f64>,
    /// `y` and `y'`.
    predicted: Phase,
    /// `e0`.
    linear_increment: Vec<f64>,
    /// `y + e` and `y' + s e` at the latest evaluation, and `g` there.
    coordinates: Phase,
    pub forces: Vec<f64>,
    /// The slopes of `g` where they were last found.
    pub slopes: Slopes,
    /// Storage for `dr/de` and `e` in the linearised equations.
    matrix: DMatrix<f64>,
    increment: Vec<f64>,
}

impl<'a> CondensedStage<'a> {
    pub fn new(nonlinear: &'a dyn NonlinearForces) -> Self {
        let size = nonlinear.size();
        Self {
            nonlinear,
            time: 0.0,
            shift: 0.0,
            flexibility: DMatrix::zeros(size, size),
            predicted: Phase::zero(size),
            linear_increment: vec![0.0; size],
            coordinates: Phase::zero(size),
            forces: vec![0.0; size],
            slopes: Slopes::zero(size),
            matrix: DMatrix::zeros(size, size),
            increment: vec![0.0; size],
        }
    }

    /// Reads `y`, `y'` and `e0` from the prediction and the linear increment of the unknowns.
    pub fn condense(&mut self, predicted: &Phase, increment: &[f64]) {
        for index in 0..self.forces.len() {
            self.predicted.values[index] = self.nonlinear.coordinate(index, &predicted.values);
            self.predicted.rates[index] = self.nonlinear.coordinate(index, &predicted.rates);
            self.linear_increment[index] = self.nonlinear.coordinate(index, increment);
        }
    }

    /// Sets the increment `e0 - W g` that some given forces cause.
    pub fn set_increment_under(&self, forces: &[f64], increment: &mut [f64]) {
        for (row, value) in increment.iter_mut().enumerate() {
            *value = self.linear_increment[row] - row_times(&self.flexibility, row, forces);
        }
    }

    /// Finds the slopes at the latest evaluation.
    pub fn update_slopes(&mut self) -> Result<()> {
        self.nonlinear.set_slopes(self.time, &self.coordinates, &self.forces, &mut self.slopes)
    }

    /// Sets the forces that solve the stage if `g` is linear, with the slopes that were last found. It gives
    /// `false` if those equations are singular.
    pub fn set_linearised_forces(&mut self, forces: &mut [f64]) -> bool {
        let Slopes { stiffness, damping } = &self.slopes;
        // g0 = dg/dy y + dg/dy' y'
        for (row, force) in forces.iter_mut().enumerate() {
            *force = row_times(stiffness, row, &self.predicted.values)
                + row_times(damping, row, &self.predicted.rates);
        }
        // dr/de e = e0 - W g0
        for (row, value) in self.increment.iter_mut().enumerate() {
            *value = self.linear_increment[row] - row_times(&self.flexibility, row, forces);
        }
        set_iteration_matrix(&self.flexibility, &self.slopes, self.shift, &mut self.matrix);
        if !solve_in_place(&mut self.matrix, &mut self.increment) {
            return false;
        }
        // g = g0 + (dg/dy + s dg/dy') e
        for (row, force) in forces.iter_mut().enumerate() {
            *force += row_times(stiffness, row, &self.increment)
                + self.shift * row_times(damping, row, &self.increment);
        }
        true
    }
}

impl NonlinearEquations for CondensedStage<'_> {
    fn evaluate(&mut self, increment: &[f64], residual: &mut [f64]) {
        for (index, change) in increment.iter().enumerate() {
            self.coordinates.values[index] = self.predicted.values[index] + change;
            self.coordinates.rates[index] = self.predicted.rates[index] + self.shift * change;
        }
        self.nonlinear.set_forces(self.time, &self.coordinates, &mut self.forces);
        // r = e - e0 + W g
        for (row, residual) in residual.iter_mut().enumerate() {
            *residual = increment[row] - self.linear_increment[row]
                + row_times(&self.flexibility, row, &self.forces);
        }
    }

    fn jacobian(&mut self, matrix: &mut DMatrix<f64>) -> Result<()> {
        self.update_slopes()?;
        set_iteration_matrix(&self.flexibility, &self.slopes, self.shift, matrix);
        Ok(())
    }

    fn earlier_jacobian(&self, matrix: &mut DMatrix<f64>) -> bool {
        set_iteration_matrix(&self.flexibility, &self.slopes, self.shift, matrix);
        true
    }

    fn scale(&self, equation: usize) -> ResidualScale {
        let motion_under =
            |(index, force): (usize, &f64)| (self.flexibility[(equation, index)] * force).abs();
        let motion_under_forces: f64 = self.forces.iter().enumerate().map(motion_under).sum();
        ResidualScale {
            terms: motion_under_forces + self.linear_increment[equation].abs(),
            offset: self.coordinates.values[equation].abs(),
        }
    }
}

#[inline]
fn row_times(matrix: &DMatrix<f64>, row: usize, x: &[f64]) -> f64 {
    x.iter().enumerate().map(|(column, value)| matrix[(row, column)] * value).sum()
}

/// `dr/de = I + W (dg/dy + s dg/dy')`.
fn set_iteration_matrix(
    flexibility: &DMatrix<f64>,
    slopes: &Slopes,
    shift: f64,
    matrix: &mut DMatrix<f64>,
) {
    let size = flexibility.nrows();
    for column in 0..size {
        for row in 0..size {
            matrix[(row, column)] = f64::from(row == column);
        }
        for k in 0..size {
            let tangent = slopes.stiffness[(k, column)] + shift * slopes.damping[(k, column)];
            // The forces of one source do not depend on the coordinates of another.
            if tangent != 0.0 {
                for row in 0..size {
                    matrix[(row, column)] += flexibility[(row, k)] * tangent;
                }
            }
        }
    }
}
