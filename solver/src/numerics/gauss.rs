//! Gaussian elimination with row exchanges, for the few unknowns of an inner loop.
//!
//! nalgebra's LU takes its matrix and allocates its permutation, which would cost more than the arithmetic.

use nalgebra::DMatrix;

/// Replaces the right-hand side `x` by the solution of `A x = b`, and spoils the `matrix`. It gives `false`
/// if that is singular.
pub(super) fn solve_in_place(matrix: &mut DMatrix<f64>, x: &mut [f64]) -> bool {
    let n = x.len();
    let at = |row: usize, column: usize| column * n + row;
    let a = matrix.as_mut_slice();
    for k in 0..n {
        let mut pivot_row = k;
        for row in k + 1..n {
            if a[at(row, k)].abs() > a[at(pivot_row, k)].abs() {
                pivot_row = row;
            }
        }
        if a[at(pivot_row, k)] == 0.0 {
            return false;
        }
        if pivot_row != k {
            x.swap(k, pivot_row);
            for column in k..n {
                a.swap(at(k, column), at(pivot_row, column));
            }
        }
        // The reciprocal takes the place of the pivot.
        let reciprocal = a[at(k, k)].recip();
        a[at(k, k)] = reciprocal;
        for row in k + 1..n {
            let factor = a[at(row, k)] * reciprocal;
            x[row] -= factor * x[k];
            for column in k + 1..n {
                a[at(row, column)] -= factor * a[at(k, column)];
            }
        }
    }
    for k in (0..n).rev() {
        x[k] *= a[at(k, k)];
        for row in 0..k {
            x[row] -= a[at(row, k)] * x[k];
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zero_on_the_diagonal_is_passed_by_an_exchange() {
        let mut matrix =
            DMatrix::from_row_slice(3, 3, &[0.0, 2.0, 1.0, 1.0, 1.0, 1.0, 4.0, 0.0, -1.0]);
        // That matrix times (1, 2, 3).
        let mut x = [7.0, 6.0, 1.0];
        assert!(solve_in_place(&mut matrix, &mut x));
        assert!(x.iter().zip([1.0, 2.0, 3.0]).all(|(x, exact)| (x - exact).abs() < 1e-14));
        assert!(!solve_in_place(&mut DMatrix::from_element(2, 2, 1.0), &mut [1.0, 2.0]));
    }
}
