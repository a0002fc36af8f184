//! What a response in time reports, and the scale on which each error is judged.

use std::ops::Range;

use crate::numerics::vector::largest;
use crate::system::Terms;

/// A quantity below this share of the largest in its unit is judged as if it were that large.
/// It may be nothing but rounding, as at a node of the motion.
const NEGLIGIBLE: f64 = 1e-6;

/// One function of time, such as a displacement or a torque. It is the sum of its first five fields.
#[derive(Default)]
pub(crate) struct Channel<'a> {
    /// A combination of the displacements of the unknowns.
    pub displacements: Terms,
    /// A combination of their velocities.
    pub velocities: Terms,
    /// A combination of their accelerations.
    pub accelerations: Terms,
    pub nonlinear_forces: Vec<WeightedForces>,
    /// What depends on the time alone.
    pub given: Option<Box<dyn Fn(f64) -> f64 + Sync + 'a>>,
    /// It holds applied loads, which its other fields balance only once a jump is over.
    pub holds_loads: bool,
    /// The share of the largest displacement in the model below which this is only rounding.
    pub noise_share: f64,
}

/// A weighted sum of the nonlinear forces of one source.
pub(crate) struct WeightedForces {
    /// The index of the source among the nonlinear forces of the problem.
    pub source: usize,
    /// A weight for each coordinate of the source.
    pub weights: Vec<f64>,
    /// The forces are taken with all rates at zero.
    pub is_elastic: bool,
}

/// The magnitude of some channels, such as the radius of an orbit. Its peak is found.
pub(crate) struct Quantity {
    pub channels: Range<usize>,
    /// Quantities of one group, such as the cuts of a shaft section, are judged by their largest.
    pub group: usize,
    /// Whether its error limits each step. It is checked over the whole run in any case.
    /// Those that do must share a unit, and so must those that do not.
    pub controls_step: bool,
}

/// All that a run reports.
#[derive(Default)]
pub(crate) struct Outputs<'a> {
    pub channels: Vec<Channel<'a>>,
    pub quantities: Vec<Quantity>,
    /// The largest load in the unit of the quantities that limit the step, if there is one. It tells
    /// what is negligible even if none of those quantities is loaded.
    pub largest_load: f64,
}

impl<'a> Outputs<'a> {
    /// Adds a quantity with its channels, and returns its index. It starts a group, or joins `group`,
    /// which is the index of that group's first quantity.
    pub fn add(
        &mut self,
        channels: impl IntoIterator<Item = Channel<'a>>,
        group: Option<usize>,
        controls_step: bool,
    ) -> usize {
        let index = self.quantities.len();
        let first_channel = self.channels.len();
        self.channels.extend(channels);
        self.quantities.push(Quantity {
            channels: first_channel..self.channels.len(),
            group: group.unwrap_or(index),
            controls_step,
        });
        index
    }

    /// The size by which the error of each quantity is divided, given the peak of each.
    pub fn scales(&self, peaks: &[f64]) -> Vec<f64> {
        let mut scales = peaks.to_vec();
        self.turn_peaks_into_scales(&mut scales);
        scales
    }

    /// The same in place.
    pub(super) fn turn_peaks_into_scales(&self, sizes: &mut [f64]) {
        // The quantities that control the step have one unit, and the others have another.
        let mut controlling_peak = self.largest_load;
        let mut other_peak = 0.0;
        for (index, quantity) in self.quantities.iter().enumerate() {
            let peak = sizes[index];
            sizes[quantity.group] = peak.max(sizes[quantity.group]);
            if quantity.controls_step {
                controlling_peak = peak.max(controlling_peak);
            } else {
                other_peak = peak.max(other_peak);
            }
        }
        // The first quantity of a group holds its peak, so it is the last to change.
        for (index, quantity) in self.quantities.iter().enumerate().rev() {
            let peak_in_unit = if quantity.controls_step { controlling_peak } else { other_peak };
            sizes[index] =
                largest([sizes[quantity.group], NEGLIGIBLE * peak_in_unit, f64::MIN_POSITIVE]);
        }
    }
}

impl Quantity {
    /// Its magnitude, from the value of each channel.
    #[inline]
    pub fn magnitude(&self, channel: impl Fn(usize) -> f64) -> f64 {
        if self.channels.len() == 1 {
            return channel(self.channels.start).abs();
        }
        self.channels.clone().map(|index| channel(index).powi(2)).sum::<f64>().sqrt()
    }
}
