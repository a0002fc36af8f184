//! The amplitude spectrum of a history, through a Hann window.
//!
//! For `n` samples `v_j`, with the window `w_j = 1 - cos(2 pi j / n)`, whose mean is 1:
//!
//! ```text
//! mean = sum(w_j v_j) / n
//! A_k  = (2 / n) |sum(w_j (v_j - mean) exp(-2 pi i j k / n))|
//! ```
//!
//! A sinusoid that lies `d` bins above the highest bin `k` is located, and its amplitude restored, by
//!
//! ```text
//! d         = 2 (A_(k+1) - A_(k-1)) / (A_(k-1) + 2 A_k + A_(k+1))
//! amplitude = A_k pi d (1 - d^2) / sin(pi d)
//! ```
//!
//! See Agrež, "Weighted multipoint interpolated DFT to improve amplitude estimation of multifrequency
//! signal", 2002 (not consulted; cited at second hand).

use std::f64::consts::{PI, TAU};

use rustfft::FftPlanner;

use crate::numerics::Complex;

/// A line below this share of the mean is the rounding of a constant signal.
const FAINTEST_LINE: f64 = 1e-9;
/// A line this near to a bin, in bins, lies on it. The formula for the window's gain is 0 / 0 there.
const ON_BIN: f64 = 1e-9;

/// The amplitude spectrum of a signal over a span of time.
pub(crate) struct Spectrum {
    /// Zero-to-peak, at each bin. The first is the size of the mean.
    pub amplitudes: Vec<f64>,
    /// The strongest line, unless the signal is constant.
    pub dominant: Option<SpectralLine>,
}

/// One sinusoid in a signal, corrected for its place between bins.
#[derive(Clone, Copy)]
pub(crate) struct SpectralLine {
    pub frequency_hz: f64,
    pub amplitude: f64,
}

impl Spectrum {
    /// `values` are evenly spaced over a `span` of time, less its end. The first `bins` are kept, which
    /// are `1 / span` apart; the strongest line may lie beyond them.
    pub fn new(values: &[f64], span: f64, bins: usize) -> Self {
        let count = values.len() as f64;
        let window = (0..values.len()).map(|j| 1.0 - (TAU * j as f64 / count).cos());
        let mut transform: Vec<Complex> = window.map(Complex::from).collect();
        let weighted = values.iter().zip(&transform).map(|(value, weight)| value * weight.re);
        let mean = weighted.sum::<f64>() / count;
        for (weight, value) in transform.iter_mut().zip(values) {
            weight.re *= value - mean;
        }
        FftPlanner::new().plan_fft_forward(values.len()).process(&mut transform);
        let below_nyquist = &transform[..values.len() / 2];
        let mut amplitudes: Vec<f64> =
            below_nyquist.iter().map(|line| 2.0 * line.norm_sqr().sqrt() / count).collect();

        let inner_bins = 1..amplitudes.len().saturating_sub(1);
        let dominant = inner_bins
            .max_by(|&a, &b| amplitudes[a].total_cmp(&amplitudes[b]))
            .filter(|&bin| amplitudes[bin] > FAINTEST_LINE * mean.abs())
            .map(|bin| interpolate_line(&amplitudes, bin, span));
        amplitudes.truncate(bins);
        amplitudes[0] = mean.abs();
        Self { amplitudes, dominant }
    }
}

/// The sinusoid that makes a maximum at `bin`.
fn interpolate_line(amplitudes: &[f64], bin: usize, span: f64) -> SpectralLine {
    let [left, middle, right] = [bin - 1, bin, bin + 1].map(|bin| amplitudes[bin]);
    let offset = 2.0 * (right - left) / (left + 2.0 * middle + right);
    let gain = if offset.abs() < ON_BIN {
        1.0
    } else {
        (PI * offset).sin() / (PI * offset * (1.0 - offset * offset))
    };
    SpectralLine { frequency_hz: (bin as f64 + offset) / span, amplitude: middle / gain }
}
