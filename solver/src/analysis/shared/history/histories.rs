//! The histories of a response in time, as the analyses read them.

use super::Stepping;
use crate::system::solve::transient::Record;

/// The index in a [`Record`] of the samples at the times that a result lists.
const LISTED: usize = 0;
/// The same for the times of a spectrum. Between the two come further times at which runs are compared.
const WINDOWED: usize = 2;

/// The most accurate run, and what the others showed of it.
pub(crate) struct Histories {
    /// The listed times, in s.
    pub times: Vec<f64>,
    pub record: Record,
    pub stepping: Stepping,
    /// The number of bins that a spectrum lists. It does not depend on the steps that were taken.
    pub bins: usize,
    /// The least and the greatest peak of each quantity over the last runs, if they did not repeat.
    pub peak_ranges: Option<Vec<[f64; 2]>>,
}

impl Histories {
    /// A channel at the listed times.
    pub fn listed(&self, channel: usize) -> &[f64] {
        &self.record.samples[LISTED][channel]
    }

    /// A channel of the window, at equal intervals, less its end.
    pub fn windowed(&self, channel: usize) -> &[f64] {
        let samples = &self.record.samples[WINDOWED][channel];
        &samples[..samples.len() - 1]
    }

    /// The least and the greatest peak of a quantity over the last runs, if they did not repeat.
    pub fn peak_range(&self, quantity: usize) -> Option<[f64; 2]> {
        self.peak_ranges.as_ref().map(|ranges| ranges[quantity])
    }
}
