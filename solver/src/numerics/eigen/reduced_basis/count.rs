//! Shows that no root within a circle was missed, by the argument principle.
//!
//! The known roots are divided out of the determinant:
//!
//! ```text
//! g(s) = det Q(s) / product(s - root)
//! ```
//!
//! If `g` has no zero in the circle `s = R exp(i t)`, its logarithm is analytic there. The matrices are real,
//! so the phase of `g` is then the harmonic conjugate of its magnitude, and the mean of its logarithm is that
//! at the centre:
//!
//! ```text
//! log |g| = sum a_m cos(m t)        arg g = arg g(0) + sum a_m sin(m t)        a_0 = log |g(0)|
//! ```
//!
//! Both are tested, at a few points of the upper half of the circle. Seven points and the centre take one
//! factorisation in lanes, of size `n`.
//!
//! | Test | A missed root `z` | What the test cannot see |
//! |---|---|---|
//! | The phase (Schwarz) | Adds the phase of its Blaschke factor, which makes one whole turn | So many roots that the phase makes a whole turn from each point to the next |
//! | The mean (Jensen) | Adds `log(R / abs(z))`, so no number of them can cancel | A root near the circle, beside one that is unknown and just outside |
//!
//! A root that is not known and lies just outside makes the series converge too slowly for so few points.
//! The tests then fail too, and are repeated with more.
//!
//! Source: Ahlfors, *Complex Analysis*, on Jensen's formula and that of Schwarz (not consulted; cited at
//! second hand).

use std::f64::consts::{PI, TAU};
use std::iter::once;

use super::refine::is_real;
use crate::numerics::batch::{LANES, LanePencil, Lanes};
use crate::numerics::vector::largest;
use crate::numerics::{Complex, divide_out_roots};

/// The radius of the circle, over that within which a missed root must show. A root nearer to the circle
/// could make its turn between two points.
pub(super) const CIRCLE_OVER_REACH: f64 = 1.08;
/// The second is tried if the first fails. With the centre, their points fill whole batches. A missed root
/// gives over twice the tolerances, even with an unknown root just outside to mask it, as the tests below show.
const TRIALS: [Trial; 2] = [
    Trial { points: LANES - 1, phase_tolerance: 0.06 },
    Trial { points: 3 * LANES - 1, phase_tolerance: 0.1 },
];
/// The most by which `a_0` may differ from `log |g(0)|`. One real root at the very reach gives 0.077.
const MEAN_TOLERANCE: f64 = 0.02;
/// Estimates up to this many radii out are divided out too. Roots beyond are smooth on the circle.
const DIVIDED_WITHIN: f64 = 2.0;

/// Both tests, at some number of points on the circle.
#[derive(Clone, Copy, Debug)]
struct Trial {
    points: usize,
    /// The most by which a phase may differ from what the magnitudes foretell, in rad.
    phase_tolerance: f64,
}

/// Whether no root within `reach` is missing from the `known` ones, which have one of each conjugate pair.
/// Those outside the circle may be mere estimates.
pub(super) fn none_is_missing(
    pencil: &LanePencil<'_>,
    lanes: &mut Lanes<'_>,
    known: &[Complex],
    reach: f64,
) -> bool {
    let radius = CIRCLE_OVER_REACH * reach;
    let mut divided = Vec::with_capacity(2 * known.len());
    for &root in known.iter().filter(|root| root.norm_sqr() < (DIVIDED_WITHIN * radius).powi(2)) {
        divided.push(root);
        divided.extend((!is_real(root)).then(|| root.conj()));
    }
    TRIALS.into_iter().any(|trial| {
        let points = trial.centre_and_circle(radius);
        let mut logarithms = lanes.log_determinants(pencil, &points);
        divide_out_roots(&mut logarithms, &points, &divided);
        trial.mismatch(&logarithms) <= 1.0
    })
}

impl Trial {
    /// `exp(i t)` at the middles of equal arcs from 0 to `pi`.
    fn directions(self) -> Vec<Complex> {
        (0..self.points).map(|k| Complex::cis(PI * (k as f64 + 0.5) / self.points as f64)).collect()
    }

    fn centre_and_circle(self, radius: f64) -> Vec<Complex> {
        once(Complex::ZERO).chain(self.directions().iter().map(|unit| unit * radius)).collect()
    }

    /// The worse of the two tests over its tolerance, from `log g` at the centre and on the circle. It is NaN
    /// if any of those is.
    fn mismatch(self, logarithms: &[Complex]) -> f64 {
        let (at_centre, on_circle) = (logarithms[0], &logarithms[1..]);
        let mean = on_circle.iter().map(|logarithm| logarithm.re).sum::<f64>() / self.points as f64;
        largest([
            (mean - at_centre.re).abs() / MEAN_TOLERANCE,
            self.phase_error(at_centre.im, on_circle) / self.phase_tolerance,
        ])
    }

    /// The largest difference between the phase of `g` and the harmonic conjugate of its magnitude.
    fn phase_error(self, phase_at_centre: f64, on_circle: &[Complex]) -> f64 {
        let directions = self.directions();
        let mut powers = directions.clone();
        let mut errors: Vec<f64> =
            on_circle.iter().map(|logarithm| logarithm.im - phase_at_centre).collect();
        for _ in 1..self.points {
            // a_m = (2 / points) sum log |g| cos(m t), with exp(i m t) in `powers`.
            let terms =
                on_circle.iter().zip(&powers).map(|(logarithm, power)| logarithm.re * power.re);
            let coefficient = 2.0 * terms.sum::<f64>() / self.points as f64;
            for ((error, power), unit) in errors.iter_mut().zip(&mut powers).zip(&directions) {
                *error -= coefficient * power.im;
                *power *= unit;
            }
        }
        let off_whole_turns = |angle: f64| (angle - TAU * (angle / TAU).round()).abs();
        largest(errors.into_iter().map(off_whole_turns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OUTSIDE: [Complex; 3] =
        [Complex::new(-0.2, 1.8), Complex::new(-2.5, 0.0), Complex::new(-1.0, 2.0)];

    /// The mismatch on the unit circle of the real polynomial with these roots and their conjugates.
    fn mismatch(roots: &[Complex], trial: Trial) -> f64 {
        let factor = |s: Complex, root: &Complex| {
            if root.im == 0.0 { s - root } else { (s - root) * (s - root.conj()) }
        };
        let logarithm = |s| roots.iter().map(|root| factor(s, root).ln()).sum::<Complex>();
        trial.mismatch(&trial.centre_and_circle(1.0).into_iter().map(logarithm).collect::<Vec<_>>())
    }

    #[test]
    fn any_number_of_missed_roots_shows_wherever_they_lie_within_the_reach() {
        for trial in TRIALS {
            assert!(mismatch(&OUTSIDE, trial) < 0.5);
            for degrees in (0..=180).step_by(3) {
                for share in [1e-4, 0.02, 0.3, 0.7, 0.9, 1.0] {
                    let angle = f64::from(degrees).to_radians();
                    let mut missed = Complex::from_polar(share / CIRCLE_OVER_REACH, angle);
                    missed.im *= f64::from(degrees != 180);
                    for copies in 1..=50 {
                        let roots = [&OUTSIDE[..], &vec![missed; copies]].concat();
                        assert!(mismatch(&roots, trial) > 3.0, "{copies} at {missed}, {trial:?}");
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
        for trial in TRIALS {
            for (share, radius) in [(1.0, 1.0), (1.0, 1.04), (0.95, 1.0), (0.95, 1.02), (0.9, 1.1)]
            {
                for (inner, outer) in
                    (0..=60).flat_map(|inner| (0..120).map(move |outer| (inner, outer)))
                {
                    // The small offset keeps the root off the points themselves.
                    let roots =
                        [on_arc(share / CIRCLE_OVER_REACH, inner), on_arc(radius + 1e-6, outer)];
                    assert!(mismatch(&roots, trial) > 2.0, "{roots:?} {trial:?}");
                }
            }
        }
    }
}
