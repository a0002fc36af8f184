//! What Newton's method asks of a problem.

use nalgebra::DMatrix;

use crate::diagnostic::Result;

/// A system of `m` equations `r(x) = 0` in `m` unknowns.
///
/// It keeps what it finds in an evaluation, and its other methods speak of the latest one.
pub(crate) trait NonlinearEquations {
    /// Evaluates the `residual` at the `unknowns`.
    fn evaluate(&mut self, unknowns: &[f64], residual: &mut [f64]);

    /// Sets the `m x m` matrix `dr/dx`. An error ends the iteration.
    fn jacobian(&mut self, matrix: &mut DMatrix<f64>) -> Result<()>;

    /// Sets that matrix from the slopes of an earlier point, if it has kept any, and says whether it has.
    fn earlier_jacobian(&self, _matrix: &mut DMatrix<f64>) -> bool {
        false
    }

    /// The sizes against which the residual of one equation is judged. Each equation has its own, so
    /// the equations need not share a unit.
    fn scale(&self, equation: usize) -> ResidualScale;
}

/// Two sizes in the unit of one equation's residual.
pub(crate) struct ResidualScale {
    /// The sum of the magnitudes of the terms that the equation balances.
    pub terms: f64,
    /// The magnitude of any value to which the unknown is added before the equation reads it. The
    /// rounding of that sum sets a floor under the residual.
    pub offset: f64,
}
