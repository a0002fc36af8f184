//! What is kept of a run: samples at given times, and peaks. Its size does not grow with the steps.

use serde::Serialize;

use super::interpolant::Interpolant;
use super::{Outputs, Quantity, Transient};
use crate::numerics::linspace_point;

/// Each step is sampled at this many equal intervals in the search for peaks.
const SAMPLES_PER_STEP: usize = 4;
/// A sample within this share of the peak so far may have a higher value beside it.
const NEAR_PEAK: f64 = 0.9;

/// Evenly spaced times at which to sample some channels. Both ends are among them.
#[derive(Clone, Copy)]
pub(crate) struct Grid<'a> {
    pub from: f64,
    pub to: f64,
    pub points: usize,
    pub channels: &'a [usize],
}

impl Grid<'_> {
    #[inline]
    pub fn time(&self, index: usize) -> f64 {
        linspace_point(self.from, self.to, self.points, index)
    }
}

/// The part of a run that was taken on a reduced basis.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ReducedSteps {
    /// The number of steps that were tried on the basis. The others were taken on the whole model.
    pub steps: usize,
    /// The most vectors that were in use.
    pub vectors: usize,
    /// The largest motion that the residual on the whole model showed to be left out, as a ratio to the
    /// peak of an output or to the size of the whole motion.
    pub residual: f64,
}

/// The outcome of one run.
#[derive(Clone)]
pub(crate) struct Record {
    /// For each grid, the samples of each channel; none for a channel that the grid leaves out.
    pub samples: Vec<Vec<Vec<f64>>>,
    /// The largest magnitude of each quantity.
    pub peaks: Vec<f64>,
    /// A bound on the rounding error of each quantity.
    pub rounding: Vec<f64>,
    /// The least and the greatest value of each channel at the ends of the steps.
    pub ranges: Vec<[f64; 2]>,
    /// The largest force of each source of nonlinear forces.
    pub force_peaks: Vec<f64>,
    /// All the steps that were tried, the rejected ones too.
    pub steps: usize,
    /// The length of the longest accepted step.
    pub longest_step: f64,
    /// How often a gap closed.
    pub impacts: usize,
    /// `None` if every step was taken on the whole model.
    pub reduced: Option<ReducedSteps>,
    /// The first time at which a step was accepted with too large an error, as none shorter was allowed.
    pub unresolved_from: Option<f64>,
}

impl Record {
    pub(super) fn new(transient: &Transient<'_>, grids: &[Grid<'_>]) -> Self {
        let channel_count = transient.outputs.channels.len();
        let quantity_count = transient.outputs.quantities.len();
        let room_for = |grid: &Grid<'_>| {
            let mut samples = vec![Vec::new(); channel_count];
            for &channel in grid.channels {
                samples[channel].reserve_exact(grid.points);
            }
            samples
        };
        Self {
            samples: grids.iter().map(room_for).collect(),
            peaks: vec![0.0; quantity_count],
            rounding: vec![0.0; quantity_count],
            ranges: vec![[f64::INFINITY, f64::NEG_INFINITY]; channel_count],
            force_peaks: vec![0.0; transient.nonlinear_forces.len()],
            steps: 0,
            longest_step: 0.0,
            impacts: 0,
            reduced: None,
            unresolved_from: None,
        }
    }

    /// Samples a step at the times of each grid that it reaches. The last step takes all that are left,
    /// in case rounding has put one beyond the end.
    pub(super) fn add_samples(
        &mut self,
        grids: &[Grid<'_>],
        step: &Interpolant<'_>,
        is_last: bool,
    ) {
        for (grid, samples) in grids.iter().zip(&mut self.samples) {
            let Some(&first_channel) = grid.channels.first() else { continue };
            for index in samples[first_channel].len()..grid.points {
                let time = grid.time(index);
                if time > step.interval.end && !is_last {
                    break;
                }
                let share = step.interval.share_at(time);
                for &channel in grid.channels {
                    samples[channel].push(step.channel(channel, share));
                }
            }
        }
    }

    /// Widens the ranges, the peaks and the bounds on rounding to cover a step.
    pub(super) fn add_extremes(&mut self, outputs: &Outputs<'_>, step: &Interpolant<'_>) {
        for ([least, greatest], &value) in self.ranges.iter_mut().zip(&step.at_end) {
            *least = least.min(value);
            *greatest = greatest.max(value);
        }
        for (index, quantity) in outputs.quantities.iter().enumerate() {
            if step.bound(quantity) > self.peaks[index] {
                self.peaks[index] = raise_peak(self.peaks[index], quantity, step);
            }
            self.rounding[index] = self.rounding[index].max(step.rounding[index]);
        }
    }
}

/// The greater of `peak` and the largest magnitude within a step.
///
/// That is sought at the top of the parabola through the highest sample and its neighbours, which lies
/// `(left - right) / (2 (left - 2 centre + right))` samples from the middle one.
fn raise_peak(peak: f64, quantity: &Quantity, step: &Interpolant<'_>) -> f64 {
    let magnitude_at = |sample: f64| {
        quantity.magnitude(|channel| step.channel(channel, sample / SAMPLES_PER_STEP as f64))
    };
    let samples: [f64; SAMPLES_PER_STEP + 1] =
        std::array::from_fn(|index| magnitude_at(index as f64));
    let mut highest = 0;
    for index in 1..samples.len() {
        if samples[index] > samples[highest] {
            highest = index;
        }
    }
    let peak = peak.max(samples[highest]);

    let middle = highest.clamp(1, SAMPLES_PER_STEP - 1);
    let [left, centre, right] = [middle - 1, middle, middle + 1].map(|index| samples[index]);
    let curvature = left - 2.0 * centre + right;
    if samples[highest] < NEAR_PEAK * peak || curvature >= 0.0 {
        return peak;
    }
    let offset = ((left - right) / (2.0 * curvature)).clamp(-1.0, 1.0);
    peak.max(magnitude_at(middle as f64 + offset))
}
