//! For each analysis: its options in any description, and what its result must keep.
//!
//! Speeds are given as shares of the machine's top speed. `d` is always the description in hand.

pub mod design;
pub mod lateral;
pub mod mechanisms;
pub mod responses;
pub mod statics;
pub mod torsional;

/// Why an analysis of every mode has no variant with a soft shaft added.
const LISTS_EVERY_SHAFT: &str = "the added shaft's modes rightly join the list";

/// Why an analysis has no variant with negative speeds.
const POSITIVE_SPEEDS: &str = "it takes positive speeds only";
