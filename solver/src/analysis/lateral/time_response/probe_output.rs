//! A probe as outputs of the integrator, and its history as those give it back.

use super::ProbeHistory;
use crate::analysis::lateral::shared::response::Probe;
use crate::analysis::shared::history::{Histories, Spectrum};
use crate::system::solve::transient::{Channel, Outputs};
use crate::system::{DofMap, Terms};

/// A probe at a node of the motion reads rounding errors, up to about this share of the largest motion.
const NOISE_SHARE: f64 = 1e-10;

/// Where one probe is among the outputs.
pub(super) struct ProbeOutput<'a> {
    name: &'a str,
    x_channel: usize,
    y_channel: usize,
    /// The channel along its angle, or that of x.
    pub reading_channel: usize,
    /// The quantity whose peak it reports: the reading along its angle, or the radius of its orbit.
    peak_quantity: usize,
}

impl<'a> ProbeOutput<'a> {
    /// Adds the channels of a probe to `outputs`. Each of them controls the step.
    pub fn new(probe: &'a Probe, dof_map: &DofMap<'_>, outputs: &mut Outputs<'_>) -> Self {
        let channel = |displacements: Terms| Channel {
            displacements,
            noise_share: NOISE_SHARE,
            ..Channel::default()
        };
        let terms = probe.sensor(dof_map).terms;
        let x_channel = outputs.channels.len();
        let mut output = Self {
            name: &probe.name,
            x_channel,
            y_channel: x_channel + 1,
            reading_channel: x_channel,
            peak_quantity: outputs.add(terms.clone().map(channel), None, true),
        };
        if let Some(angle) = probe.angle {
            output.reading_channel = outputs.channels.len();
            output.peak_quantity = outputs.add([channel(terms_along(&terms, angle))], None, true);
        }
        output
    }

    /// Its history, with its spectrum over a `span` of time.
    pub fn history(&self, histories: &Histories, span: f64) -> ProbeHistory {
        let Spectrum { amplitudes, dominant } =
            Spectrum::new(histories.windowed(self.reading_channel), span, histories.bins);
        ProbeHistory {
            name: self.name.to_owned(),
            x_m: histories.listed(self.x_channel).to_vec(),
            y_m: histories.listed(self.y_channel).to_vec(),
            peak_m: histories.record.peaks[self.peak_quantity],
            peak_range_m: histories.peak_range(self.peak_quantity),
            spectrum_m: amplitudes,
            dominant_hz: dominant.map(|line| line.frequency_hz),
            dominant_amplitude_m: dominant.map(|line| line.amplitude),
        }
    }
}

/// The terms of `x cos(angle) + y sin(angle)`.
fn terms_along([x, y]: &[Terms; 2], angle: f64) -> Terms {
    let of_x = x.iter().map(|&(unknown, factor)| (unknown, angle.cos() * factor));
    let of_y = y.iter().map(|&(unknown, factor)| (unknown, angle.sin() * factor));
    of_x.chain(of_y).collect()
}
