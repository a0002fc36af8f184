//! The product of a sparse matrix and a vector, whole or one row at a time.
//!
//! Each row is summed by rising column, whichever way the matrix is stored.

use crate::numerics::{DoubleDouble, Matrix, Pattern, Real, Scalar};

impl Matrix {
    /// Folds `add` over each entry of a row and the value of `x` in its column. Zeros may be left out.
    #[inline(always)]
    pub fn fold_row<X: Copy, S: Copy>(
        &self,
        pattern: &Pattern,
        row: usize,
        x: &[X],
        mut sum: S,
        add: impl Fn(S, DoubleDouble, X) -> S,
    ) -> S {
        let span = pattern.span(row);
        let first = span.start;
        if let Some(values) = self.high.get(span.clone()) {
            let entry = |position: usize, high: f64| DoubleDouble {
                high,
                low: self.low.get(position).copied().unwrap_or(0.0),
            };
            if let Some(columns) = pattern.consecutive_columns(row) {
                // The rows of a shaft in bending have their entries in fours, so the loop is unrolled by four.
                let (value_fours, last_values) = values.as_chunks::<4>();
                let (x_fours, last_x) = x[columns].as_chunks::<4>();
                let mut position = first;
                for (values, x) in value_fours.iter().zip(x_fours) {
                    for k in 0..4 {
                        sum = add(sum, entry(position + k, values[k]), x[k]);
                    }
                    position += 4;
                }
                for (k, (&value, &x)) in last_values.iter().zip(last_x).enumerate() {
                    sum = add(sum, entry(position + k, value), x);
                }
            } else {
                for (&value, (position, column)) in values.iter().zip(pattern.row(row)) {
                    sum = add(sum, entry(position, value), x[column]);
                }
            }
        } else if !self.pages.is_empty() {
            let columns = pattern.columns(row);
            self.pages.for_each_in(
                span,
                #[inline(always)]
                |position, entry| sum = add(sum, entry, x[columns[position - first]]),
            );
        }
        sum
    }

    /// The same for every row, each of which is given to `finish` with its sum. Rows of zeros may be left out.
    #[inline(always)]
    fn fold_rows<X: Copy, S: Copy>(
        &self,
        pattern: &Pattern,
        x: &[X],
        zero: S,
        add: impl Fn(S, DoubleDouble, X) -> S + Copy,
        mut finish: impl FnMut(usize, S),
    ) {
        if self.pages.is_empty() {
            let rows = if self.is_zero() { 0 } else { pattern.size() };
            for row in 0..rows {
                finish(row, self.fold_row(pattern, row, x, zero, add));
            }
            return;
        }
        // One walk through the pages spares the search for the start of each row.
        let mut row = 0;
        let mut span = pattern.span(row);
        let mut columns = pattern.columns(row);
        let mut sum = zero;
        self.pages.for_each(
            #[inline(always)]
            |position, entry| {
                while position >= span.end {
                    finish(row, sum);
                    row += 1;
                    span = pattern.span(row);
                    columns = pattern.columns(row);
                    sum = zero;
                }
                sum = add(sum, entry, x[columns[position - span.start]]);
            },
        );
        finish(row, sum);
    }

    /// One row times `x`.
    #[inline]
    pub fn row_times<T: Scalar>(&self, pattern: &Pattern, row: usize, x: &[T]) -> T {
        self.fold_row(pattern, row, x, T::ZERO, add_term)
    }

    /// The matrix times `x`.
    pub fn times<T: Scalar>(&self, pattern: &Pattern, x: &[T]) -> Vec<T> {
        let mut product = vec![T::ZERO; pattern.size()];
        self.fold_rows(pattern, x, T::ZERO, add_term, |row, sum| product[row] = sum);
        product
    }

    /// `target += factor A x`, with each row summed in plain precision.
    pub fn add_plain_product<T: Real>(
        &self,
        pattern: &Pattern,
        factor: f64,
        x: &[f64],
        target: &mut [T],
    ) {
        self.fold_rows(pattern, x, 0.0, add_term, |row, sum| {
            target[row] = target[row] + T::real(factor * sum);
        });
    }

    /// The matrix times an `x` in plain precision, with each row summed in the precision of `T`.
    pub fn times_in_precision<T: Real>(&self, pattern: &Pattern, x: &[f64]) -> Vec<T> {
        let mut product = vec![T::ZERO; pattern.size()];
        if T::EXTENDED {
            self.fold_rows(
                pattern,
                x,
                CompensatedSum::default(),
                CompensatedSum::with_term,
                |row, sum| {
                    product[row] = T::real(sum.rounded) + T::real(sum.errors);
                },
            );
        } else {
            self.add_plain_product(pattern, 1.0, x, &mut product);
        }
        product
    }
}

/// `sum + entry x`.
#[inline(always)]
fn add_term<T: Scalar>(sum: T, entry: DoubleDouble, x: T) -> T {
    if !T::EXTENDED {
        return sum + x.scaled(entry.high);
    }
    // A product costs far more than a test, so zeros are passed over.
    if entry.high == 0.0 { sum } else { sum + T::from_double(entry) * x }
}

/// A sum of products in plain precision, beside the sum of all its rounding errors. Together they have the
/// digits of extended precision, and each term waits for only one addition of the one before.
///
/// Source: Ogita, Rump and Oishi, "Accurate sum and dot product", 2005 (not consulted; cited at second hand).
#[derive(Clone, Copy, Default)]
struct CompensatedSum {
    rounded: f64,
    errors: f64,
}

impl CompensatedSum {
    #[inline(always)]
    fn with_term(self, entry: DoubleDouble, x: f64) -> Self {
        if entry.high == 0.0 {
            return self;
        }
        let product = DoubleDouble::product(entry.high, x);
        // By Knuth's error-free sum, `rounded + lost` is exactly the old sum plus the rounded product.
        let rounded = self.rounded + product.high;
        let taken = rounded - self.rounded;
        let lost = (self.rounded - (rounded - taken)) + (product.high - taken);
        Self { rounded, errors: self.errors + (lost + (product.low + entry.low * x)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second difference of `i^2` is 2. A spring of `1 + 2^-70` needs every digit of each sum.
    #[test]
    fn a_chain_of_springs_takes_second_differences_in_either_storage() {
        for size in [50, 10_000] {
            let offsets = (0..size).map(|spring| 2 * spring).collect();
            let ends = (1..size).flat_map(|i| [i - 1, i]).collect();
            let (pattern, _) = Pattern::coupling(size, offsets, ends);
            assert_eq!(pattern.is_large(), size > 50);
            let spring = DoubleDouble { high: 1.0, low: 0.5_f64.powi(70) };
            let mut matrix = Matrix::default();
            for row in 1..size - 1 {
                for (position, column) in pattern.row(row) {
                    let factor = DoubleDouble::from(if column == row { -2.0 } else { 1.0 });
                    matrix.add_exactly(&pattern, position, factor * spring);
                }
            }
            let x: Vec<f64> = (0..size).map(|i| (i * i) as f64).collect();
            let plain = matrix.times(&pattern, &x);
            let extended = matrix.times_in_precision::<DoubleDouble>(&pattern, &x);
            for row in 0..size {
                let expected = if row == 0 || row == size - 1 { 0.0 } else { 2.0 };
                assert_eq!([plain[row], matrix.row_times(&pattern, row, &x)], [expected; 2]);
                assert_eq!(extended[row], DoubleDouble::from(expected) * spring);
            }
        }
    }
}
