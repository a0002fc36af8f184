//! faer's sparse LU with row exchanges, for a pattern that has no narrow band.
//!
//! With a diagonal `D` that brings the diagonal of `A` near 1, it factors `(D A D)'`, since the rows of a
//! pattern are the columns that faer wants. Then `A^-1 b = D (D A D)^-1 D b`.
//!
//! It works in complex numbers for real matrices too. Wide patterns are rare, and one instance of faer's
//! code takes half as long to compile as two.

use faer::Mat;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use crate::numerics::{Complex, Pattern, Scalar};

/// The factors of the scaled transpose.
pub(crate) struct SparseLu {
    factors: Lu<usize, Complex>,
    /// The diagonal of `D`.
    weights: Vec<f64>,
}

impl SparseLu {
    /// `None` if faer refuses the matrix. It does not report a zero pivot.
    pub fn new(
        pattern: &Pattern,
        weights: Vec<f64>,
        entry: &dyn Fn(usize) -> Complex,
    ) -> Option<Self> {
        let mut values = Vec::with_capacity(pattern.entries());
        let mut columns = Vec::with_capacity(pattern.entries());
        let mut offsets = vec![0];
        let n = pattern.size();
        for row in 0..n {
            for (position, column) in pattern.row(row) {
                values.push(entry(position) * (weights[row] * weights[column]));
                columns.push(column);
            }
            offsets.push(columns.len());
        }
        let structure = SymbolicSparseColMatRef::new_checked(n, n, &offsets, None, &columns);
        let transpose = SparseColMatRef::new(structure, &values);
        Some(Self { factors: transpose.sp_lu().ok()?, weights })
    }

    /// Replaces the right-hand side `x` by the solution.
    pub fn solve<T: Scalar>(&self, x: &mut [T]) {
        let solution = self.solve_complex(x.iter().map(|value| value.to_complex()).collect());
        for (value, solved) in x.iter_mut().zip(solution) {
            *value = T::from_complex(solved);
        }
    }

    fn solve_complex(&self, mut x: Vec<Complex>) -> Vec<Complex> {
        let mut scaled = Mat::from_fn(x.len(), 1, |row, _| x[row] * self.weights[row]);
        self.factors.solve_transpose_in_place(&mut scaled);
        for (row, value) in x.iter_mut().enumerate() {
            *value = scaled[(row, 0)] * self.weights[row];
        }
        x
    }
}
