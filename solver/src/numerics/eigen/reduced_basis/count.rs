//! Shows that no root within a circle was missed, by the argument principle.
//!
//! The known roots are divided out of the determinant:
//!
//! ```text
//! g(s) = det Q(s) / product(s - root)
//! ```
//!
//! If `g` has no zero in the circle `s = R exp(i t)`, its logarithm is analytic there. The matrices are real,
//! so the phase of `g` is then the harmonic conjugate of its magnitude:
//!
//! ```text
//! log |g| = sum a_m cos(m t)        arg g = sum a_m sin(m t),  plus 0 or pi
//! ```
//!
//! A zero inside adds the phase of its Blaschke factor, which makes one whole turn and leaves the magnitude
//! as it is. So the phase that the magnitudes foretell is compared with the true one, at a few points of the
//! upper half of the circle. Eight points take one factorisation in lanes, of size `n`.
//!
//! A root that is not known and lies just outside makes the series converge too slowly for so few points.
//! The test then fails too, and is repeated with more.
//!
//! Source: Ahlfors, *Complex Analysis*, on Jensen's formula and that of Schwarz (not consulted; cited at
//! second hand).

use std::f64::consts::{PI, TAU};

use super::refine::is_real;
use crate::numerics::batch::{LANES, LanePencil, Lanes, fill_lanes};
use crate::numerics::vector::largest;
use crate::numerics::{Complex, LongProduct};

/// The radius of the circle, over that within which a missed root must show. A root nearer to the circle
/// could make its turn between two points.
pub(super) const CLEARANCE: f64 = 1.08;
/// The numbers of points that are tried in turn, each with the most by which a phase may then differ from what
/// is foretold, in rad. A missed root gives over twice that, even with an unknown root just outside the circle
/// to mask it, as the tests below show.
const TRIALS: [(usize, f64); 2] = [(LANES, 0.06), (3 * LANES, 0.1)];
/// Estimates up to this many radii out are divided out too. Roots beyond are smooth on the circle.
const DIVIDED_WITHIN: f64 = 2.0;

/// Whether no root within `reach` is missing from the `known` ones, which have one of each conjugate pair.
/// Those outside the circle may be mere estimates.
pub(super) fn none_is_missing(
    pencil: &LanePencil<'_>,
    lanes: &mut Lanes<'_>,
    known: &[Complex],
    reach: f64,
) -> bool {
    let radius = CLEARANCE * reach;
    let mut divided = Vec::with_capacity(2 * known.len());
    for &root in known.iter().filter(|root| root.norm_sqr() < (DIVIDED_WITHIN * radius).powi(2)) {
        divided.push(root);
        divided.extend((!is_real(root)).then(|| root.conj()));
    }
    TRIALS.into_iter().any(|(count, most_mismatch)| {
        let points: Vec<Complex> = directions(count).iter().map(|unit| unit * radius).collect();
        let mut logarithms = Vec::with_capacity(count);
        for batch in points.chunks(LANES) {
            logarithms.extend(lanes.log_determinants(&pencil.at(fill_lanes(batch))));
        }
        for (logarithm, s) in logarithms.iter_mut().zip(&points) {
            let mut product = LongProduct::ONE;
            for root in &divided {
                product.multiply(s - root);
            }
            *logarithm -= product.logarithm();
        }
        phase_mismatch(&logarithms) <= most_mismatch
    })
}

/// `exp(i t)` at the middles of `count` equal arcs from 0 to `pi`.
fn directions(count: usize) -> Vec<Complex> {
    (0..count).map(|k| Complex::cis(PI * (k as f64 + 0.5) / count as f64)).collect()
}

/// The largest difference between the phase of `g` and the harmonic conjugate of its magnitude, from `log g`
/// in each of those directions.
fn phase_mismatch(logarithms: &[Complex]) -> f64 {
    let count = logarithms.len();
    let directions = directions(count);
    let mut powers = directions.clone();
    let mut differences: Vec<f64> = logarithms.iter().map(|logarithm| logarithm.im).collect();
    for _ in 1..count {
        // a_m = (2 / count) sum log |g| cos(m t), with exp(i m t) in `powers`.
        let terms =
            logarithms.iter().zip(&powers).map(|(logarithm, power)| logarithm.re * power.re);
        let coefficient = 2.0 * terms.sum::<f64>() / count as f64;
        for ((difference, power), unit) in differences.iter_mut().zip(&mut powers).zip(&directions)
        {
            *difference -= coefficient * power.im;
            *power *= unit;
        }
    }
    let sign = PI * (differences[0] / PI).round();
    let off_whole_turns = |angle: f64| (angle - TAU * (angle / TAU).round()).abs();
    largest(differences.iter().map(|difference| off_whole_turns(difference - sign)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mismatch on the unit circle of the real polynomial with these roots and their conjugates.
    fn mismatch(roots: &[Complex], count: usize) -> f64 {
        let factor = |s: Complex, root: &Complex| {
            if root.im == 0.0 { s - root } else { (s - root) * (s - root.conj()) }
        };
        let logarithm = |s| roots.iter().map(|root| factor(s, root)).product::<Complex>().ln();
        phase_mismatch(&directions(count).into_iter().map(logarithm).collect::<Vec<_>>())
    }

    #[test]
    fn a_missed_root_shows_wherever_it_lies_within_the_reach() {
        let outside = [Complex::new(-0.2, 1.6), Complex::new(-2.5, 0.0), Complex::new(-1.0, 2.0)];
        for (count, most_mismatch) in TRIALS {
            assert!(mismatch(&outside, count) < most_mismatch / 3.0);
            for degrees in 0..=180 {
                for share in [0.0, 0.3, 0.7, 0.9, 1.0] {
                    let mut missed =
                        Complex::from_polar(share / CLEARANCE, f64::from(degrees).to_radians());
                    missed.im *= f64::from(degrees != 180);
                    for copies in 1..=2 {
                        let roots = [&outside[..], &[missed; 2][..copies]].concat();
                        assert!(mismatch(&roots, count) > 3.0 * most_mismatch, "{missed} {count}");
                    }
                }
            }
        }
    }

    #[test]
    fn an_unknown_root_near_the_circle_cannot_mask_a_missed_one() {
        let on_arc = |radius: f64, step: u8| match step {
            0 => Complex::from(radius),
            _ => Complex::from_polar(radius, f64::from(step) * PI / 120.0),
        };
        // The points are symmetric about the imaginary axis, so the missed root need only go half way round.
        for (count, most_mismatch) in TRIALS {
            for (share, radius) in [(1.0, 1.0), (1.0, 1.04), (0.95, 1.0), (0.95, 1.02), (0.9, 1.1)]
            {
                for (inner, outer) in
                    (0..=60).flat_map(|inner| (0..120).map(move |outer| (inner, outer)))
                {
                    // The small offset keeps the root off the points themselves.
                    let roots = [on_arc(share / CLEARANCE, inner), on_arc(radius + 1e-6, outer)];
                    assert!(mismatch(&roots, count) > 2.0 * most_mismatch, "{roots:?} {count}");
                }
            }
        }
    }
}
