//! The matrix polynomial `Q(s) = s^2 M + s C + K` of a reduced model, whose few unknowns are all coupled.

use std::borrow::Cow;

use nalgebra::DMatrix;

use super::simd::vectorised;
use super::vector::add_scaled;
use super::{Matrix, Pattern, Pencil};

/// Three matrices of one size.
pub(crate) struct DensePencil {
    pub mass: DMatrix<f64>,
    pub damping: DMatrix<f64>,
    pub stiffness: DMatrix<f64>,
}

impl DensePencil {
    /// The pattern in which all of `size` unknowns are coupled. No other order is narrower, so they keep
    /// theirs.
    pub fn pattern(size: usize) -> Pattern {
        Pattern::coupling(size, vec![0, size], (0..size).collect()).0
    }

    /// Its leading rows and columns, as many as such a pattern has.
    pub fn leading<'a>(&self, pattern: &'a Pattern) -> Pencil<'a> {
        let sparse = |dense: &DMatrix<f64>| {
            let mut matrix = Matrix::default();
            for row in 0..pattern.size() {
                for (position, column) in pattern.row(row) {
                    matrix.add(pattern, position, dense[(row, column)]);
                }
            }
            Cow::Owned(matrix)
        };
        Pencil {
            pattern,
            mass: sparse(&self.mass),
            damping: sparse(&self.damping),
            stiffness: sparse(&self.stiffness),
            conservative: false,
        }
    }
}

/// `A += left right'`.
pub(crate) fn add_outer_product(matrix: &mut DMatrix<f64>, left: &[f64], right: &[f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (column, &factor) in matrix.as_mut_slice().chunks_exact_mut(left.len()).zip(right) {
                add_scaled(column, factor, left);
            }
        },
    );
}
