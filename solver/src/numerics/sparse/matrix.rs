//! The values of a sparse matrix, kept to more digits than `f64` where sums need them.

use std::borrow::Cow;

use super::pages::Pages;
use crate::numerics::vector::{add_scaled, largest};
use crate::numerics::{DoubleDouble, Pattern, Scalar};

/// One value for each entry of a [`Pattern`]. A matrix of zeros stores nothing.
///
/// A stiffness is a sum of large terms that cancel on rigid motions. `low` keeps what rounding takes
/// from those sums, so that a solve in extended precision sees the matrix that the elements meant.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matrix {
    /// The nearest `f64` to each entry.
    pub(super) high: Vec<f64>,
    /// The rest of each entry. It is empty if no sum was made in extended precision.
    pub(super) low: Vec<f64>,
    /// These hold the values instead if the pattern is large.
    pub(super) pages: Pages,
}

impl Matrix {
    /// Whether nothing was ever added to it.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.high.is_empty() && self.pages.is_empty()
    }

    /// An entry in plain precision.
    #[inline(always)]
    pub fn get(&self, position: usize) -> f64 {
        match self.high.get(position) {
            Some(&value) => value,
            None if self.pages.is_empty() => 0.0,
            None => self.pages.get(position).high,
        }
    }

    /// All its `count` entries in plain precision.
    pub fn values(&self, count: usize) -> Cow<'_, [f64]> {
        if self.high.is_empty() {
            return (0..count).map(|position| self.get(position)).collect();
        }
        Cow::Borrowed(&self.high)
    }

    /// An entry, to the precision of `T`.
    #[inline]
    pub fn entry<T: Scalar>(&self, position: usize) -> T {
        if !T::EXTENDED {
            return T::real(self.get(position));
        }
        T::from_double(if self.pages.is_empty() {
            DoubleDouble { high: self.get(position), low: self.low(position) }
        } else {
            self.pages.get(position)
        })
    }

    /// What rounding took from an entry.
    #[inline(always)]
    pub fn low(&self, position: usize) -> f64 {
        match self.low.get(position) {
            Some(&value) => value,
            None if self.pages.is_empty() => 0.0,
            None => self.pages.get(position).low,
        }
    }

    /// Adds to an entry in plain precision.
    #[inline]
    pub fn add(&mut self, pattern: &Pattern, position: usize, value: f64) {
        if pattern.is_large() {
            self.pages.cover(pattern.entries());
            return self.pages.add(position, value);
        }
        if self.high.is_empty() {
            self.high = vec![0.0; pattern.entries()];
        }
        self.high[position] += value;
    }

    /// Adds to an entry in extended precision.
    #[inline]
    pub fn add_exactly(&mut self, pattern: &Pattern, position: usize, value: DoubleDouble) {
        if pattern.is_large() {
            self.pages.cover(pattern.entries());
            return self.pages.add_exactly(position, value);
        }
        if self.low.is_empty() {
            self.high.resize(pattern.entries(), 0.0);
            self.low = vec![0.0; pattern.entries()];
        }
        let sum = DoubleDouble { high: self.high[position], low: self.low[position] } + value;
        self.high[position] = sum.high;
        self.low[position] = sum.low;
    }

    /// `self += factor * other`, in extended precision where either matrix has it.
    pub fn add_scaled(&mut self, pattern: &Pattern, factor: f64, other: &Self) {
        if factor == 0.0 || other.is_zero() {
            return;
        }
        if pattern.is_large() {
            self.pages.cover(pattern.entries());
            return self.pages.add_scaled(factor, &other.pages);
        }
        if self.low.is_empty() && other.low.is_empty() {
            self.high.resize(pattern.entries(), 0.0);
            add_scaled(&mut self.high, factor, &other.high);
            return;
        }
        for position in (0..pattern.entries()).filter(|&position| other.high[position] != 0.0) {
            self.add_exactly(pattern, position, DoubleDouble::from(factor) * other.entry(position));
        }
    }

    /// The magnitudes of the diagonal.
    pub fn diagonal(&self, pattern: &Pattern) -> Vec<f64> {
        (0..pattern.size()).map(|row| self.get(pattern.diagonal(row)).abs()).collect()
    }

    /// The magnitude of each diagonal entry or, where that is zero, the largest in its column.
    pub fn column_sizes(&self, pattern: &Pattern) -> Vec<f64> {
        let mut sizes = self.diagonal(pattern);
        if self.is_zero() {
            return sizes;
        }
        for (column, size) in sizes.iter_mut().enumerate() {
            if *size == 0.0 {
                // The pattern is symmetric, so the rows of a column are the columns of that row.
                let rows = pattern.columns(column).iter();
                let positions = rows.filter_map(|&row| pattern.position(row, column));
                *size = largest(positions.map(|position| self.get(position).abs()));
            }
        }
        sizes
    }
}
