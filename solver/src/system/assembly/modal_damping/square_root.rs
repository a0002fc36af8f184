//! A rational function of `w^2` that approximates `w`, within a tolerance that varies with `w`.
//!
//! For any `2 N` positive nodes `w_i`, let `B(w) = product((w_i - w) / (w_i + w))`. Then
//!
//! ```text
//! r(w^2) = w (1 - B) / (1 + B) = sum(a_k w^2 / (w^2 + y_k^2)),    k = 1 .. N
//! ```
//!
//! is exact at each node, and its relative error elsewhere is `-2 B / (1 + B)`. With the phase
//! `p(y) = sum(atan(y / w_i))`, the poles lie where `p(y_k) = (k - 1/2) pi`, and `a_k = 2 / p'(y_k)`. Every
//! `a_k` is positive, so `r` is too. It is zero at zero, and above the last node it is less than `w`.
//!
//! The form is that of Newman, "Rational approximation to |x|", 1964. Each node is put where the error is
//! largest beside its tolerance, as in Bagby, "On interpolation by rational functions", 1969 (neither
//! consulted; cited at second hand). `N` then grows with the logarithms of the range and of the tolerance.

use std::f64::consts::PI;

use crate::diagnostic::{Code, Error, Result};
use crate::numerics::roots::bracket::bracketed;

/// Frequencies over twelve decades, all to a millionth, take fewer terms than this.
const MOST_TERMS: usize = 60;
/// The error is held to this share of the tolerance at the samples, since it may be larger between them.
const SHARE_AT_SAMPLES: f64 = 0.8;
/// Every pole lies within this factor of the nodes, times their number.
const POLE_MARGIN: f64 = 2.0;
const POLE_TOLERANCE: f64 = 1e-14;

/// A frequency, and the relative error that is allowed there.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub frequency: f64,
    pub tolerance: f64,
}

/// One term of `r`: `weight w^2 / (w^2 + shift)`.
#[derive(Clone, Copy)]
pub(in crate::system) struct PartialFraction {
    /// `a_k`.
    pub weight: f64,
    /// `y_k^2`.
    pub shift: f64,
}

/// The terms of an `r` that meets the tolerance of each sample. With no samples there are none.
pub(super) fn partial_fractions(samples: &[Sample]) -> Result<Vec<PartialFraction>> {
    let nodes = nodes(samples)?;
    (0..nodes.len() / 2).map(|index| partial_fraction(&nodes, index)).collect()
}

fn nodes(samples: &[Sample]) -> Result<Vec<f64>> {
    let mut nodes = Vec::new();
    // `B` at each sample.
    let mut products = vec![1.0_f64; samples.len()];
    for count in 0..=2 * MOST_TERMS {
        let is_met = samples.iter().zip(&products).all(|(sample, product)| {
            2.0 * product.abs() <= SHARE_AT_SAMPLES * sample.tolerance * (1.0 - product.abs())
        });
        let excess = |&index: &usize| products[index].abs() / samples[index].tolerance;
        let node = match (0..samples.len()).max_by(|a, b| excess(a).total_cmp(&excess(b))) {
            Some(worst) if !is_met || count % 2 == 1 => samples[worst].frequency,
            _ => return Ok(nodes),
        };
        nodes.push(node);
        for (product, sample) in products.iter_mut().zip(samples) {
            *product *= (node - sample.frequency) / (node + sample.frequency);
        }
    }
    Err(Error::new(
        Code::NotConverged,
        "the modes span too wide a range of frequency to be given one damping ratio",
        "bring extreme stiffnesses and inertias closer together",
    ))
}

/// The term of the pole with this index, from the lowest.
fn partial_fraction(nodes: &[f64], index: usize) -> Result<PartialFraction> {
    let phase_at_pole = (index as f64 + 0.5) * PI;
    let excess_phase =
        |y: f64| nodes.iter().map(|node| (y / node).atan()).sum::<f64>() - phase_at_pole;
    let margin = POLE_MARGIN * nodes.len() as f64;
    let lowest = nodes.iter().copied().fold(f64::INFINITY, f64::min) / margin;
    let highest = nodes.iter().copied().fold(0.0, f64::max) * margin;
    // The phase is nearly straight in `ln y`.
    let pole_at = |logarithm: f64| lowest * logarithm.exp();
    let [start, end] = [0.0, (highest / lowest).ln()].map(|at| [at, excess_phase(pole_at(at))]);
    let pole = pole_at(bracketed(start, end, POLE_TOLERANCE, |at| Ok(excess_phase(pole_at(at))))?);
    let slope: f64 = nodes.iter().map(|node| node / (node * node + pole * pole)).sum();
    Ok(PartialFraction { weight: 2.0 / slope, shift: pole * pole })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected value is `w` itself, at ten times as many frequencies as there are samples.
    #[test]
    fn the_sum_of_the_fractions_is_within_its_tolerance_between_the_samples() {
        for (steps, tolerance) in [(32, 1e-6), (300, 1e-6), (900, 5e-4)] {
            let frequency = |step: f64| 7.0 * (step / 64.0).exp();
            let sample = |step: i32| Sample { frequency: frequency(step.into()), tolerance };
            let terms = partial_fractions(&(0..=steps).map(sample).collect::<Vec<_>>()).unwrap();
            for tenths in 0..=10 * steps {
                let w = frequency(f64::from(tenths) / 10.0);
                let share: f64 =
                    terms.iter().map(|term| term.weight * w / (w * w + term.shift)).sum();
                assert!((share - 1.0).abs() <= tolerance, "{share} at {w}");
            }
        }
    }
}
