//! The machine around the shaft: strength, isolation, vehicles, faults and exposure.

pub(super) mod equivalents;
pub(super) mod exposure;
pub(super) mod faults;
pub(super) mod isolation;
pub(super) mod strength;
pub(super) mod vehicle;

use super::Cell;

fn verdict(passed: bool) -> Cell {
    Cell::from(if passed { "pass" } else { "FAIL" })
}
