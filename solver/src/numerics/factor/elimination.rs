//! Sparse Gaussian elimination in the order of the pattern, with no exchanges.
//!
//! ```text
//! A = L U        n x n, with a unit diagonal in L and the pivots on that of U
//!
//! for k = 1 .. n:    l_ik = a_ik / a_kk,    a_ij <- a_ij - l_ik a_kj    for i, j > k
//! ```
//!
//! A small pivot loses digits, so it suits a definite matrix, extended precision, or a caller that wants
//! only the pivots.

use super::symbolic::SymbolicFactors;
use crate::numerics::{Pattern, Scalar};

/// The factors `L U`, with the reciprocal of each pivot on the diagonal.
pub(crate) struct Elimination<'a, T> {
    structure: &'a SymbolicFactors,
    /// The diagonal, then `L`, then `U`.
    values: Vec<T>,
}

impl<'a, T: Scalar> Elimination<'a, T> {
    /// Factors the matrix with this `entry` at each position of the pattern. `invert` is given the index
    /// and the value of each pivot in turn, and returns its reciprocal.
    pub fn new(
        pattern: &'a Pattern,
        entry: impl Fn(usize) -> T,
        mut invert: impl FnMut(usize, T) -> T,
    ) -> Self {
        // Only this copying is compiled for each caller's closures.
        let structure = pattern.symbolic_factors();
        let mut values = vec![T::ZERO; structure.stored()];
        for row in 0..pattern.size() {
            for (position, column) in pattern.row(row) {
                values[structure.index(row, column)] = entry(position);
            }
        }
        eliminate(structure, &mut values, &mut invert);
        Self { structure, values }
    }

    /// Replaces the right-hand side `x` by the solution.
    pub fn solve(&self, x: &mut [T]) {
        // x <- L^-1 x
        for k in 0..x.len() {
            let known = x[k];
            for (row, factor) in self.lower_column(k) {
                x[row] = x[row] - factor * known;
            }
        }
        self.back_substitute(x, x.len());
    }

    /// `x <- U^-1 x` in the first `count` rows. The rest of `x` is taken as solved.
    pub(super) fn back_substitute(&self, x: &mut [T], count: usize) {
        let upper = &self.values[self.structure.size() + self.structure.slot_count()..];
        for k in (0..count).rev() {
            let mut sum = x[k];
            for (&column, &factor) in
                self.structure.column(k).iter().zip(&upper[self.structure.start(k)..])
            {
                sum = sum - factor * x[column as usize];
            }
            x[k] = sum * self.values[k];
        }
    }

    /// The entries of the inverse `Z` of a symmetric matrix, by row and column, wherever the pattern has
    /// one. It costs as much as the factorisation did.
    ///
    /// ```text
    /// for k = n .. 1:    z_ik = -sum_{j > k} z_ij l_jk    for i > k
    ///                    z_kk = 1 / u_kk - sum_{i > k} l_ik z_ik
    /// ```
    ///
    /// Source: Takahashi, Fagan and Chen, "Formation of a sparse bus impedance matrix and its application
    /// to short circuit study", 1973 (not consulted; cited at second hand).
    pub fn selected_inverse(self) -> impl Fn(usize, usize) -> T {
        let structure = self.structure;
        // Only the diagonal and the lower triangle of `Z` are stored.
        let index = move |i: usize, j: usize| structure.index(i.max(j), i.min(j));
        let mut inverse = vec![T::ZERO; structure.size() + structure.slot_count()];
        for k in (0..structure.size()).rev() {
            inverse[k] = self.values[k];
            for (i, factor) in self.lower_column(k) {
                let mut sum = T::ZERO;
                for (j, other_factor) in self.lower_column(k) {
                    sum = sum + inverse[index(i, j)] * other_factor;
                }
                inverse[index(i, k)] = -sum;
                inverse[k] = inverse[k] - factor * -sum;
            }
        }
        move |row, column| inverse[index(row, column)]
    }

    /// The row and the value of each entry of `L` below the diagonal in column `k`.
    #[inline]
    pub fn lower_column(&self, k: usize) -> impl Iterator<Item = (usize, T)> {
        let factors = &self.values[self.structure.size() + self.structure.start(k)..];
        self.structure.column(k).iter().zip(factors).map(|(&row, &factor)| (row as usize, factor))
    }
}

/// Turns the values of a matrix into those of its factors.
#[inline(never)]
fn eliminate<T: Scalar>(
    structure: &SymbolicFactors,
    values: &mut [T],
    invert: &mut dyn FnMut(usize, T) -> T,
) {
    let (diagonal, rest) = values.split_at_mut(structure.size());
    let (lower, upper) = rest.split_at_mut(structure.slot_count());
    for k in 0..structure.size() {
        // l_ik = a_ik / a_kk
        diagonal[k] = invert(k, diagonal[k]);
        let slots = structure.slots(k);
        for factor in &mut lower[slots.clone()] {
            *factor = *factor * diagonal[k];
        }
        for slot in slots.clone() {
            let j = structure.row(slot);
            let l_jk = lower[slot];
            let u_kj = upper[slot];
            if l_jk.size() == 0.0 && u_kj.size() == 0.0 {
                continue;
            }
            // a_jj -= l_jk u_kj
            diagonal[j] = diagonal[j] - l_jk * u_kj;
            // a_ij -= l_ik u_kj and a_ji -= l_jk u_ki, for i > j. The rest of column k is contained in
            // column j, so one forward walk finds each row i there.
            let mut target = structure.start(j);
            for source in slot + 1..slots.end {
                while structure.row(target) != structure.row(source) {
                    target += 1;
                }
                lower[target] = lower[target] - lower[source] * u_kj;
                upper[target] = upper[target] - l_jk * upper[source];
            }
        }
    }
}
