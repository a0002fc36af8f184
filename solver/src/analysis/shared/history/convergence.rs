//! The error of a response in time, from the difference between two runs.
//!
//! If halving the steps of a method of order `p` takes a value from `coarse` to `fine`, then
//!
//! ```text
//! error of fine = |fine - coarse| / (2^p - 1)
//! ```
//!
//! This is Richardson's estimate. See Hairer, Nørsett and Wanner, *Solving Ordinary Differential
//! Equations I* (not consulted; cited at second hand). The part of a difference that rounding explains
//! is taken off first, and each error is measured on the scale of its own quantity.

use crate::numerics::vector::largest;
use crate::system::solve::transient::{Grid, Outputs, Record};

/// An estimated error above this share of a quantity's own peak is a warning.
pub(super) const TOLERANCE: f64 = 1e-3;
/// `2^p - 1` for `p = 2`. The method is of fourth order, but contacts and massless parts can bring it
/// down to the second.
const CHANGE_OVER_ERROR: f64 = 3.0;
/// The spread of a peak is taken over this many of the last runs.
const SPREAD_RUNS: usize = 3;

/// How the histories of two runs differ.
pub(super) struct Comparison {
    /// The largest estimated error of any quantity at any time, over its scale.
    pub error: f64,
    /// The first time at which the error exceeds the tolerance.
    pub first_disagreement: Option<f64>,
}

impl Comparison {
    /// Both records must start with the samples of these `grids`.
    pub fn new(outputs: &Outputs<'_>, grids: &[Grid<'_>], coarse: &Record, fine: &Record) -> Self {
        let scales = outputs.scales(&fine.peaks);
        let mut comparison = Self { error: 0.0, first_disagreement: None };
        for (index, quantity) in outputs.quantities.iter().enumerate() {
            let error_from = |change: f64| {
                (change - fine.rounding[index]).max(0.0) / (CHANGE_OVER_ERROR * scales[index])
            };
            let error_of_peak = error_from((fine.peaks[index] - coarse.peaks[index]).abs());
            comparison.error = comparison.error.max(error_of_peak);
            for (grid_index, grid) in grids.iter().enumerate() {
                let coarse_samples = &coarse.samples[grid_index];
                let fine_samples = &fine.samples[grid_index];
                for point in 0..grid.points {
                    let change = quantity.magnitude(|channel| {
                        fine_samples[channel][point] - coarse_samples[channel][point]
                    });
                    comparison.include(grid.time(point), error_from(change));
                }
            }
        }
        comparison
    }

    fn include(&mut self, time: f64, error: f64) {
        self.error = self.error.max(error);
        if error > TOLERANCE && self.first_disagreement.is_none_or(|first| time < first) {
            self.first_disagreement = Some(time);
        }
    }
}

/// The least and the greatest peak of each quantity over the last runs, from the peaks of every run.
///
/// The very first run is rough, and counts only if there are no more than two.
pub(super) fn peak_ranges(runs: &[Vec<f64>]) -> Vec<[f64; 2]> {
    let counted = (runs.len() - 1).clamp(2, SPREAD_RUNS);
    let last_runs = &runs[runs.len() - counted..];
    let range = |quantity: usize| {
        let peaks = || last_runs.iter().map(|run| run[quantity]);
        [peaks().fold(f64::INFINITY, f64::min), largest(peaks())]
    };
    (0..last_runs[0].len()).map(range).collect()
}
