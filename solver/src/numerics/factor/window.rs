//! The few rows of a band matrix on which one step of its elimination works.
//!
//! With `b` entries on each side of the diagonal, step `k` reads and changes only the rows `k ..= k + b`:
//!
//! ```text
//! l_ik = a_ik / a_kk,    a_ij <- a_ij - l_ik a_kj    for k < i <= k + b and j > k
//! ```
//!
//! So each row is fetched just before its first step, into the place of one that is finished. The storage
//! does not grow with the size of the matrix, and stays in the cache.
//!
//! This is the frontal method of Irons, "A frontal solution program for finite element analysis", 1970 (not
//! consulted; cited at second hand).

use std::ops::Range;

use crate::numerics::{Pattern, Scalar};

/// Writes a row of the matrix into a list of zeros whose first place is the column `row - b`.
pub(super) type RowWriter<'a, T> = &'a dyn Fn(usize, &mut [T]);

/// The [`RowWriter`] of the matrix with this `entry` at each position. Only this copying is compiled for each
/// caller's `entry`.
pub(super) fn row_writer<T>(
    pattern: &Pattern,
    half: usize,
    entry: impl Fn(usize) -> T,
) -> impl Fn(usize, &mut [T]) {
    move |row, values| {
        for (position, column) in pattern.row(row) {
            values[half + column - row] = entry(position);
        }
    }
}

/// Row `i` holds the columns `i - b ..= i + 2 b`. The last `b` take the fill from exchanges.
pub(super) struct Window<'a, T> {
    pattern: &'a Pattern,
    /// `b`.
    half: usize,
    write_row: RowWriter<'a, T>,
    zero: T,
    /// The rows before this one have been fetched.
    fetched: usize,
    /// The number of places for rows is a power of two, and this is one less.
    place_mask: usize,
    values: Vec<T>,
    /// The last column in which the row in each place has an entry.
    last_columns: Vec<usize>,
}

impl<'a, T: Copy> Window<'a, T> {
    pub fn new(pattern: &'a Pattern, half: usize, write_row: RowWriter<'a, T>, zero: T) -> Self {
        let places = (half + 1).next_power_of_two();
        Self {
            pattern,
            half,
            write_row,
            zero,
            fetched: 0,
            place_mask: places - 1,
            values: vec![zero; places * (3 * half + 1)],
            last_columns: vec![0; places],
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        3 * self.half + 1
    }

    #[inline(always)]
    fn index(&self, row: usize, column: usize) -> usize {
        (row & self.place_mask) * self.width() + self.half + column - row
    }

    /// Fetches what step `k` needs, and returns the rows below its pivot.
    #[inline(always)]
    pub fn advance(&mut self, k: usize) -> Range<usize> {
        let end = self.pattern.size().min(k + self.half + 1);
        let width = self.width();
        for row in self.fetched..end {
            let place = row & self.place_mask;
            let values = &mut self.values[place * width..][..width];
            values.fill(self.zero);
            (self.write_row)(row, values);
            self.last_columns[place] = self.pattern.columns(row).last().copied().unwrap_or(row);
        }
        self.fetched = end;
        k + 1..end
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> T {
        self.values[self.index(row, column)]
    }

    /// Row `k` to the right of its diagonal, up to its last entry.
    #[inline(always)]
    pub fn right_of_diagonal(&self, k: usize) -> &[T] {
        &self.values[self.index(k, k) + 1..][..self.last_columns[k & self.place_mask] - k]
    }

    /// Exchanges row `k` with a later one, from column `k` on.
    #[inline(always)]
    pub fn exchange(&mut self, k: usize, row: usize) {
        let [upper, lower] = [k & self.place_mask, row & self.place_mask];
        for column in k..=self.last_columns[upper].max(self.last_columns[lower]) {
            let [first, second] = [self.index(k, column), self.index(row, column)];
            self.values.swap(first, second);
        }
        self.last_columns.swap(upper, lower);
    }

    /// The entries `a_ij` of a later row that step `k` changes, and the `a_kj` of the same columns.
    #[inline(always)]
    pub fn targets_and_sources(&mut self, k: usize, row: usize) -> (&mut [T], &[T]) {
        let last_column = self.last_columns[k & self.place_mask];
        let reached = &mut self.last_columns[row & self.place_mask];
        *reached = last_column.max(*reached);
        let length = last_column - k;
        let [target, source] = [self.index(row, k) + 1, self.index(k, k) + 1];
        let (earlier, later) = self.values.split_at_mut(target.max(source));
        if source < target {
            (&mut later[..length], &earlier[source..][..length])
        } else {
            (&mut earlier[target..][..length], &later[..length])
        }
    }
}

impl<T: Scalar> Window<'_, T> {
    /// Clears column `k` in a later row, given `1 / a_kk`. Returns `l_ik`, unless the entry was zero already.
    #[inline(always)]
    pub fn eliminate(&mut self, k: usize, row: usize, inverse: T) -> Option<T> {
        let entry = self.get(row, k);
        if entry.size() == 0.0 {
            return None;
        }
        let factor = entry * inverse;
        let (targets, sources) = self.targets_and_sources(k, row);
        for (target, &source) in targets.iter_mut().zip(sources) {
            // In extended precision a product costs far more than a test, so zeros are passed over.
            if !T::EXTENDED || source.size() != 0.0 {
                *target = *target - factor * source;
            }
        }
        Some(factor)
    }
}
