//! A matrix in each lane. It is never stored: its entries are worked out as they are needed, which is
//! faster than fetching eight of each.

use super::Pack;
use crate::numerics::Pattern;

/// A matrix in each lane. Its methods must be `#[inline(always)]`.
pub(crate) trait Entries {
    /// The entry at a position of the pattern.
    fn at(&self, position: usize) -> Pack;

    /// `residual -= A x`. With `EXACT`, an implementation may keep further digits of terms that cancel.
    #[inline(always)]
    fn subtract<const EXACT: bool>(&self, pattern: &Pattern, x: &[Pack], residual: &mut [Pack]) {
        for (row, residual) in residual.iter_mut().enumerate() {
            let mut rest = *residual;
            for (position, column) in pattern.row(row) {
                rest.subtract_product(self.at(position), x[column]);
            }
            *residual = rest;
        }
    }
}
