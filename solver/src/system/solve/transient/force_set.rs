//! All the nonlinear forces of a problem as one function `g(y, y', t)` of the coordinates `y = B q`.
//!
//! Each source depends on its coordinates alone, so the slopes of `g` are block diagonal. A block comes
//! from the element if it gives one, and otherwise from forward differences:
//!
//! ```text
//! dg_i/dy_j = (g_i(y + h e_j) - g_i(y)) / h
//! ```

use std::ops::Range;

use nalgebra::DMatrix;

use super::nonlinear::PerCoordinate;
use super::row::Row;
use super::{NonlinearForce, Spin, SpinSchedule};
use crate::diagnostic::Result;
use crate::element::{Instant, Jacobian};
use crate::numerics::largest_magnitude;
use crate::numerics::ode::{NonlinearForces, Phase, Slopes};
use crate::numerics::vector::largest;

/// `h`, over the largest coordinate of the source. Near the square root of the rounding error, the
/// errors of truncation and of rounding are both small.
const DIFFERENCE_STEP: f64 = 1e-7;

/// The sources of nonlinear force, with their coordinates in one list.
pub(super) struct ForceSet<'a> {
    pub sources: &'a [NonlinearForce<'a>],
    /// Where the coordinates of each source are in the list.
    ranges: Vec<Range<usize>>,
    /// The rows of `B`.
    rows: &'a [Row],
    spin: SpinSchedule<'a>,
}

impl<'a> ForceSet<'a> {
    /// `rows` holds the coordinates of the sources in turn, in terms of the unknowns that are in use.
    pub fn new(sources: &'a [NonlinearForce<'a>], rows: &'a [Row], spin: SpinSchedule<'a>) -> Self {
        let mut ranges = Vec::new();
        let mut first = 0;
        for source in sources {
            ranges.push(first..first + source.coordinates.len());
            first += source.coordinates.len();
        }
        Self { sources, ranges, rows, spin }
    }

    /// Where the coordinates and the forces of one source are in the list.
    pub fn range(&self, source: usize) -> Range<usize> {
        self.ranges[source].clone()
    }

    /// The largest magnitude among the entries of `forces` that belong to one source.
    pub fn largest_force(&self, source: usize, forces: &[f64]) -> f64 {
        largest_magnitude(&forces[self.range(source)])
    }

    fn instant<'v>(&self, source: usize, spin: Spin, coordinates: &'v Phase) -> Instant<'v> {
        let values = &coordinates.values[self.range(source)];
        let rates = &coordinates.rates[self.range(source)];
        self.sources[source].instant(spin, values, rates)
    }
}

impl NonlinearForces for ForceSet<'_> {
    fn size(&self) -> usize {
        self.rows.len()
    }

    fn coordinate(&self, index: usize, x: &[f64]) -> f64 {
        self.rows[index].times(x)
    }

    fn set_unit_load(&self, index: usize, load: &mut [f64]) {
        self.rows[index].add_load(1.0, load);
    }

    fn set_forces(&self, time: f64, coordinates: &Phase, forces: &mut [f64]) {
        let spin = self.spin.at(time);
        forces.fill(0.0);
        for (index, source) in self.sources.iter().enumerate() {
            let instant = self.instant(index, spin, coordinates);
            source.forces.set_forces(&instant, &mut forces[self.range(index)]);
        }
    }

    fn set_slopes(
        &self,
        time: f64,
        coordinates: &Phase,
        forces: &[f64],
        slopes: &mut Slopes,
    ) -> Result<()> {
        let spin = self.spin.at(time);
        for (index, source) in self.sources.iter().enumerate() {
            let block = Block {
                source,
                instant: self.instant(index, spin, coordinates),
                forces: &forces[self.range(index)],
                first: self.range(index).start,
            };
            match block.given_jacobian()? {
                Some(jacobian) => block.copy(&jacobian, slopes),
                None => block.differentiate(slopes),
            }
        }
        Ok(())
    }
}

/// One source at one instant, whose block of the slopes is to be filled.
struct Block<'a> {
    source: &'a NonlinearForce<'a>,
    instant: Instant<'a>,
    /// Its forces at that instant.
    forces: &'a [f64],
    /// The first row and column of the block.
    first: usize,
}

impl Block<'_> {
    fn given_jacobian(&self) -> Result<Option<Jacobian>> {
        // A trial of Newton's method may run away until it overflows. That calls for a shorter step, and
        // is no fault of the element's slopes.
        let mut numbers = self.forces.iter().chain(self.instant.values).chain(self.instant.rates);
        if !numbers.all(|number| number.is_finite()) {
            return Ok(None);
        }
        self.source.forces.jacobian(&self.instant)
    }

    fn copy(&self, jacobian: &Jacobian, slopes: &mut Slopes) {
        for i in 0..self.forces.len() {
            for j in 0..self.forces.len() {
                let entry = (self.first + i, self.first + j);
                slopes.stiffness[entry] = jacobian.stiffness(i, j);
                slopes.damping[entry] = jacobian.damping(i, j);
            }
        }
    }

    fn differentiate(&self, slopes: &mut Slopes) {
        let Self { source, instant, .. } = *self;
        // At rest the step must still be above zero, and its products must not underflow.
        let least_value = f64::MIN_POSITIVE.sqrt();
        let by_value = |values: &[f64]| source.forces_at(&Instant { values, ..instant });
        self.forward_differences(instant.values, least_value, by_value, &mut slopes.stiffness);
        // A source may add the speed of its shaft to a rate, and would then lose a smaller change.
        let least_rate = least_value.max(instant.speed.abs());
        let by_rate = |rates: &[f64]| source.forces_at(&Instant { rates, ..instant });
        self.forward_differences(instant.rates, least_rate, by_rate, &mut slopes.damping);
    }

    /// Fills the block of `matrix` with the slopes of `forces_at` at `point`.
    fn forward_differences(
        &self,
        point: &[f64],
        least_size: f64,
        forces_at: impl Fn(&[f64]) -> PerCoordinate,
        matrix: &mut DMatrix<f64>,
    ) {
        let size = largest(point.iter().map(|value| value.abs())).max(least_size);
        for j in 0..point.len() {
            let mut moved = PerCoordinate::from_slice(point);
            moved[j] += DIFFERENCE_STEP * size;
            // This is the step that rounding has left.
            let step = moved[j] - point[j];
            for (i, (after, before)) in forces_at(&moved).iter().zip(self.forces).enumerate() {
                matrix[(self.first + i, self.first + j)] = (after - before) / step;
            }
        }
    }
}
