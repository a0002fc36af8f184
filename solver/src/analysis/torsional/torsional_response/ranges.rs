//! The ranges of speed in which a quantity exceeds its limit, whatever speeds the model lists.
//!
//! The *excess* is the share by which the quantity is over its limit. It is sampled on a grid that has
//! a point at every resonance. Each hump that comes near zero without reaching it on the grid is
//! searched for a positive value. The ends of the ranges are then the roots between samples of opposite
//! sign.

use super::hump::{ExcessAt, Sample, sample_over_limit};
use super::reading::{Detail, Reading};
use super::result::SpeedRange;
use super::steady::{ReadingsAtSpeed, SteadySolver};
use crate::diagnostic::{ErrorKind, Result};
use crate::numerics::roots::bracket::bracketed;
use crate::units::rpm;

/// The ends of a range are found to this share of the speed.
const SPEED_TOLERANCE: f64 = 1e-9;
/// A point that stands no higher than this above both its neighbours is on a flat curve, and not on a hump.
const LEAST_HUMP: f64 = 1e-9;
/// A hump of the excess on the grid is searched for its top if it comes this near to zero. Every
/// resonance has a point on the grid, so a top lies only a little above the points beside it.
const NEAR_LIMIT: f64 = -0.25;
/// The excess that stands for an undamped resonance.
const UNBOUNDED_EXCESS: f64 = 1.0;

/// The response on an ascending grid of speeds that has a point at every resonance.
pub(super) struct Survey<'a> {
    pub solver: &'a SteadySolver<'a>,
    speeds: Vec<f64>,
    /// One for each speed. It is `None` at an undamped resonance.
    readings: Vec<Option<ReadingsAtSpeed>>,
}

impl<'a> Survey<'a> {
    pub fn new(solver: &'a SteadySolver<'a>, speeds: Vec<f64>) -> Result<Self> {
        let readings = read_unless_unbounded(solver, &speeds)?;
        Ok(Self { solver, speeds, readings })
    }

    /// The largest magnitude of the mean torque in one gauge.
    pub fn largest_mean_torque(&self, gauge_index: usize) -> f64 {
        let rows = self.readings.iter().flatten();
        rows.map(|row| row[gauge_index].mean_torque.abs()).fold(0.0, f64::max)
    }

    /// The ranges in which the `excess` of one gauge is positive.
    pub fn ranges(
        &self,
        gauge_index: usize,
        excess: &dyn Fn(&Reading) -> f64,
    ) -> Result<Vec<SpeedRange>> {
        let excess_of_row = |row: &Option<ReadingsAtSpeed>| {
            row.as_ref().map_or(UNBOUNDED_EXCESS, |row| excess(&row[gauge_index]))
        };
        let excess_at = |speed: f64| match self.solver.read_gauge(speed, gauge_index) {
            Ok(reading) => Ok(excess(&reading)),
            Err(error) if error.kind() == ErrorKind::Accuracy => Ok(UNBOUNDED_EXCESS),
            Err(error) => Err(error),
        };

        let grid = self.speeds.iter().zip(&self.readings);
        let mut samples: Vec<Sample> =
            grid.map(|(&speed, row)| Sample { speed, excess: excess_of_row(row) }).collect();
        samples.extend(hump_tops_over_limit(&samples, &excess_at)?);
        samples.sort_by(|a, b| a.speed.total_cmp(&b.speed));

        let range = |ends: &[f64]| SpeedRange {
            name: self.solver.gauges[gauge_index].name.clone(),
            from_rpm: rpm(ends[0]),
            to_rpm: rpm(ends[1]),
        };
        Ok(range_ends(&samples, &excess_at)?.chunks_exact(2).map(range).collect())
    }
}

/// The speeds at which each range starts and ends, in turn. A range may reach either end of the samples.
fn range_ends(samples: &[Sample], excess_at: &ExcessAt<'_>) -> Result<Vec<f64>> {
    let speed_if_over = |sample: &Sample| sample.is_over_limit().then_some(sample.speed);
    let mut ends = Vec::from_iter(samples.first().and_then(speed_if_over));
    for pair in samples.windows(2) {
        if pair[0].is_over_limit() != pair[1].is_over_limit() {
            // The root is that of the margin, which is the negative of the excess.
            let [left, right] = [pair[0], pair[1]].map(|sample| [sample.speed, -sample.excess]);
            ends.push(bracketed(left, right, SPEED_TOLERANCE, |speed| Ok(-excess_at(speed)?))?);
        }
    }
    ends.extend(samples.last().and_then(speed_if_over));
    Ok(ends)
}

/// A sample over the limit from each hump whose points on the grid all lie under it.
fn hump_tops_over_limit(grid: &[Sample], excess_at: &ExcessAt<'_>) -> Result<Vec<Sample>> {
    let mut tops = Vec::new();
    for (index, sample) in grid.iter().enumerate() {
        let left = grid[index.saturating_sub(1)];
        let right = grid[(index + 1).min(grid.len() - 1)];
        let is_hump = sample.excess >= left.excess.max(right.excess)
            && sample.excess > left.excess.min(right.excess) + LEAST_HUMP;
        if is_hump && (NEAR_LIMIT..=0.0).contains(&sample.excess) {
            tops.extend(sample_over_limit([left, *sample, right], excess_at)?);
        }
    }
    Ok(tops)
}

/// The readings at each speed, or `None` where an undamped resonance makes them unbounded.
fn read_unless_unbounded(
    solver: &SteadySolver<'_>,
    speeds: &[f64],
) -> Result<Vec<Option<ReadingsAtSpeed>>> {
    let read_alone = |&speed: &f64| solver.read(&[speed], Detail::Sum).ok()?.pop();
    let batches: Vec<Vec<Option<ReadingsAtSpeed>>> =
        solver.map_batches(speeds, &|batch| match solver.read(batch, Detail::Sum) {
            Ok(rows) => Ok(rows.into_iter().map(Some).collect()),
            // One singular speed fails its whole batch, whose speeds are then solved one by one.
            Err(error) if error.kind() == ErrorKind::Accuracy => {
                Ok(batch.iter().map(read_alone).collect())
            }
            Err(error) => Err(error),
        })?;
    Ok(batches.into_iter().flatten().collect())
}
