//! LU factorisation of a band matrix, with row exchanges.
//!
//! ```text
//! P A = L U
//!
//! A    n x n, with b entries on each side of the diagonal
//! L    unit lower triangular, with b entries below the diagonal in each column
//! U    upper triangular, with up to 2 b entries right of the diagonal, as exchanges widen it
//! ```
//!
//! It takes about `n b^2` operations, and a solve about `n b`. The elimination runs in a moving
//! [`window`](super::window), and only the entries of the factors that are not zero are kept. Where nothing
//! couples the two planes of a shaft, that is about a quarter of their band.
//!
//! Source: Golub and Van Loan, *Matrix Computations* (not consulted; cited at second hand).

use super::window::{RowWriter, Window, row_writer};
use crate::numerics::{Pattern, Scalar};

/// The diagonal stays the pivot while it is at least this share of the largest candidate. Fewer
/// exchanges keep the upper factor narrow.
const PIVOT_THRESHOLD: f64 = 0.25;

/// What one step `k` of the elimination did.
#[derive(Clone, Copy)]
struct Step {
    /// How far below row `k` the row was that it was exchanged with.
    exchange: u16,
    /// The number of entries in column `k` of `L`, below the diagonal.
    lower_count: u16,
    /// The number in row `k` of `U`, right of the diagonal.
    upper_count: u16,
}

/// The entries of a triangular factor off its diagonal, step after step.
struct Triangle<T> {
    values: Vec<T>,
    /// How far each is from the diagonal.
    distances: Vec<u16>,
}

impl<T: Copy> Triangle<T> {
    fn with_capacity(capacity: usize) -> Self {
        Self { values: Vec::with_capacity(capacity), distances: Vec::with_capacity(capacity) }
    }

    #[inline(always)]
    fn push(&mut self, distance: usize, value: T) {
        self.values.push(value);
        self.distances.push(distance as u16);
    }

    /// The distance and the value of some entries.
    #[inline(always)]
    fn entries(&self, first: usize, end: usize) -> impl DoubleEndedIterator<Item = (usize, T)> {
        let entries = self.distances[first..end].iter().zip(&self.values[first..end]);
        entries.map(|(&distance, &value)| (usize::from(distance), value))
    }

    fn shrink_to_fit(&mut self) {
        self.values.shrink_to_fit();
        self.distances.shrink_to_fit();
    }
}

/// The factors `L` and `U`.
pub(crate) struct BandLu<T> {
    steps: Vec<Step>,
    lower: Triangle<T>,
    upper: Triangle<T>,
    /// The reciprocal of each pivot.
    inverses: Vec<T>,
}

impl<T: Scalar> BandLu<T> {
    /// Factors the matrix with this `entry` at each position of the pattern. `weights` scale the rows when
    /// pivots are compared. `None` if the matrix is singular.
    pub fn new(
        pattern: &Pattern,
        half: usize,
        weights: Vec<f64>,
        entry: impl Fn(usize) -> T,
    ) -> Option<Self> {
        Self::of_rows(pattern, half, weights, &row_writer(pattern, half, entry))
    }

    #[inline(never)]
    fn of_rows(
        pattern: &Pattern,
        half: usize,
        mut weights: Vec<f64>,
        write_row: RowWriter<'_, T>,
    ) -> Option<Self> {
        let n = pattern.size();
        let mut window = Window::new(pattern, half, write_row, T::ZERO);
        let mut steps = Vec::with_capacity(n);
        let mut inverses = Vec::with_capacity(n);
        let mut lower = Triangle::with_capacity(pattern.entries() / 2);
        let mut upper = Triangle::with_capacity(pattern.entries() / 2);
        for k in 0..n {
            let rows_below = window.advance(k);
            let pivot = choose_pivot(&window, &weights, k, rows_below.end)?;
            if pivot != k {
                window.exchange(k, pivot);
                weights.swap(k, pivot);
            }
            let [lower_start, upper_start] = [lower.values.len(), upper.values.len()];
            for (distance, &value) in (1..).zip(window.right_of_diagonal(k)) {
                if value.size() != 0.0 {
                    upper.push(distance, value);
                }
            }
            let inverse = window.get(k, k).inverse();
            inverses.push(inverse);
            for row in rows_below {
                if let Some(factor) = window.eliminate(k, row, inverse) {
                    lower.push(row - k, factor);
                }
            }
            steps.push(Step {
                exchange: (pivot - k) as u16,
                lower_count: (lower.values.len() - lower_start) as u16,
                upper_count: (upper.values.len() - upper_start) as u16,
            });
        }
        if pattern.is_large() {
            lower.shrink_to_fit();
            upper.shrink_to_fit();
        }
        Some(Self { steps, lower, upper, inverses })
    }

    /// Replaces the right-hand side `x` by the solution.
    pub fn solve(&self, x: &mut [T]) {
        // x <- L^-1 P x
        let mut first = 0;
        for (k, step) in self.steps.iter().enumerate() {
            let from_k = &mut x[k..];
            if step.exchange != 0 {
                from_k.swap(0, step.exchange.into());
            }
            let known = from_k[0];
            let end = first + usize::from(step.lower_count);
            for (distance, factor) in self.lower.entries(first, end) {
                from_k[distance] = from_k[distance] - factor * known;
            }
            first = end;
        }
        // x <- U^-1 x
        let mut end = self.upper.values.len();
        for (k, (step, &inverse)) in self.steps.iter().zip(&self.inverses).enumerate().rev() {
            let from_k = &mut x[k..];
            let first = end - usize::from(step.upper_count);
            let mut sum = from_k[0];
            // The newest unknown comes last, so that the others need not wait for it.
            for (distance, factor) in self.upper.entries(first, end).rev() {
                sum = sum - factor * from_k[distance];
            }
            from_k[0] = sum * inverse;
            end = first;
        }
    }
}

/// The row in `k..end_row` with the pivot of column `k`. `None` if the column is zero or not finite.
#[inline(always)]
fn choose_pivot<T: Scalar>(
    window: &Window<'_, T>,
    weights: &[f64],
    k: usize,
    end_row: usize,
) -> Option<usize> {
    let size = |row: usize| window.get(row, k).size() * weights[row];
    let mut pivot = k;
    let mut size_to_beat = size(k) / PIVOT_THRESHOLD;
    for row in k + 1..end_row {
        if size(row) > size_to_beat {
            pivot = row;
            size_to_beat = size(row);
        }
    }
    (size_to_beat > 0.0 && size_to_beat.is_finite()).then_some(pivot)
}
