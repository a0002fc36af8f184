//! The grid on one pad.
//!
//! The journal is parallel to the bore, so nothing flows through the middle plane, and only half of the length
//! is solved. The nodes are evenly spaced, by `da` along the arc and by `dZ` along the axis, where `Z = z / R`.
//! Each has a cell round it, and those in the middle plane have half a cell.
//!
//! The nodes at one angle form a *station*. Its *rows* run from the middle plane toward the end of the pad. The
//! node on the end itself has no pressure, and is not listed. The first station is the leading edge and the last
//! the trailing edge. A plain bore has no edges: its last station is the *seam*, and its first is a copy of that.
//!
//! The film is needed at the stations and halfway between them, so it is listed at every *half step*.

use std::array;
use std::f64::consts::TAU;

/// The intervals from the middle plane to an end. Simpson's rule needs an even number.
pub(super) const ROWS: usize = 6;
/// The intervals along a whole circle: one a degree.
const INTERVALS_PER_TURN: f64 = 360.0;
/// A short pad still has this many intervals along its arc, so that its peak of pressure is resolved.
const LEAST_ARC_INTERVALS: f64 = 40.0;

/// One value for each row of a station, or for each of the faces between two stations.
pub(super) type Station = [f64; ROWS];

/// The area of the cell in each row, over that of a whole cell.
pub(super) const CELL_SHARES: Station = {
    let mut shares = [1.0; ROWS];
    shares[0] = 0.5;
    shares
};

/// The sizes of a grid.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// The number of intervals along the arc, which is also the index of the last station.
    pub arc_intervals: usize,
    /// `da`.
    pub arc_step: f64,
    /// `dZ`.
    pub axial_step: f64,
    /// Whether the last station is a seam.
    pub is_periodic: bool,
}

impl Grid {
    /// A grid over an `arc` in radians, and a `half_length` in radii.
    pub fn new(arc: f64, half_length: f64, is_periodic: bool) -> Self {
        let arc_intervals =
            (arc / TAU * INTERVALS_PER_TURN).round().max(LEAST_ARC_INTERVALS) as usize;
        Self {
            arc_intervals,
            arc_step: arc / arc_intervals as f64,
            axial_step: half_length / ROWS as f64,
            is_periodic,
        }
    }

    /// Whether the pressure at a station is to be found, as it is not on an edge nor on the copy of the seam.
    pub fn is_unknown(&self, station: usize) -> bool {
        station > 0 && (station < self.arc_intervals || self.is_periodic)
    }

    /// The weight of each node of a station in an integral over the whole pad: by the trapezoidal rule along
    /// the arc, and by Simpson's along both halves of the length.
    pub fn weights(&self) -> Station {
        // Twice (1, 4, 2, 4, ...) / 3. The share makes the first of these.
        let simpson = |row: usize| CELL_SHARES[row] * if row % 2 == 1 { 8.0 } else { 4.0 } / 3.0;
        array::from_fn(|row| simpson(row) * self.arc_step * self.axial_step)
    }
}

/// The sum over the rows of `a b`.
#[inline]
pub(super) fn dot(a: &Station, b: &Station) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `a b`, row by row.
#[inline]
pub(super) fn product(a: &Station, b: &Station) -> Station {
    array::from_fn(|row| a[row] * b[row])
}

/// `a + b`, row by row.
#[inline]
pub(super) fn sum(a: &Station, b: &Station) -> Station {
    array::from_fn(|row| a[row] + b[row])
}

/// `a - b`, row by row.
#[inline]
pub(super) fn difference(a: &Station, b: &Station) -> Station {
    array::from_fn(|row| a[row] - b[row])
}

/// `factor a`, row by row.
#[inline]
pub(super) fn scaled(factor: f64, a: &Station) -> Station {
    array::from_fn(|row| factor * a[row])
}

/// By how much a field falls from each row to the next. It is zero on the end of the pad.
#[inline]
pub(super) fn axial_drop(field: &Station) -> Station {
    array::from_fn(|row| field[row] - field.get(row + 1).unwrap_or(&0.0))
}
