//! Counts the roots of `det Q(s) = 0`, with no use of the search that found them.
//!
//! By Cauchy's argument principle, the phase of an analytic function turns once round a closed contour for
//! each zero inside, and once backward for each pole. The roots `s_k` that are already known are divided
//! out first:
//!
//! ```text
//! g(s) = det Q(s) / prod_k (s - s_k)
//! ```
//!
//! That leaves a smooth function, which a few dozen factorisations resolve. Its number of turns is the
//! number of roots that were missed, less those that were found twice. The matrices are real, so half of a
//! contour that is symmetric about the real axis will do, and each root then gives half a turn.
//!
//! See Delves and Lyness, "A numerical method for locating the zeros of an analytic function", 1967, and
//! Nyquist, "Regeneration theory", 1932 (neither consulted; cited at second hand).

use std::f64::consts::PI;

use schemars::JsonSchema;
use serde::Serialize;

use crate::diagnostic::{Code, Error, Result};
use crate::numerics::eigen::{GROWING, RootRequest, Spectrum, damping_ratio};
use crate::numerics::roots::winding::{self, Corner, Winding};
use crate::numerics::{Complex, divide_out_roots};
use crate::system::{Equations, FrozenSolver, OperatingPoint, System};
use crate::units::hz;

/// The samples on one leg of a contour. An undamped root that is not known takes about a hundred.
const MOST_SAMPLES: usize = 50_000;
/// The same for a first try in plain precision, on matrices whose roots needed more.
const FEW_SAMPLES: usize = 150;
/// A circle passes this share outside the last root, so that rounding cannot put that root on it.
const CLEARANCE: f64 = 1e-4;
/// The contour round the growing roots avoids those at zero by an arc of this share of the smallest known
/// root, which is well inside every other.
const INNER_ARC_OF_SMALLEST_ROOT: f64 = 0.03;
/// If no root is known, that arc has this share of the outer radius.
const INNER_ARC_OF_RADIUS: f64 = 1e-6;
/// With coefficients over frequency, modes are counted up to this damping ratio. The contour then stays
/// off the real axis, where the frequency is zero and hysteretic damping is unbounded.
const MOST_COUNTED_DAMPING: f64 = 0.95;
/// They are counted down to this share of the lowest mode.
const INNER_ARC_OF_LOWEST_MODE: f64 = 0.125;

/// The roots that were found, against a count by the argument principle. A mode counts twice, with its
/// conjugate.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RootCount {
    /// The magnitude `|s| / 2 pi` up to which the roots were counted, in Hz.
    pub up_to_hz: f64,
    /// The number of roots, other than zero, that the search found within that magnitude.
    pub found: usize,
    /// The number that the count gives. If it differs, the list of modes may be incomplete.
    pub counted: i64,
}

impl RootCount {
    fn new(radius: f64, found: usize, missed: i64) -> Self {
        Self { up_to_hz: hz(radius), found, counted: found as i64 + missed }
    }

    /// Whether as many roots were found as were counted.
    pub(crate) fn agrees(self) -> bool {
        self.counted == self.found as i64
    }
}

/// The roots with a damping ratio below [`GROWING`]. A mode counts twice, with its conjugate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GrowingRoots {
    /// Those of the spectrum that was given.
    pub known: usize,
    /// Those that only the count shows.
    pub unknown: usize,
    /// The frequency at which an unknown root comes nearest to the imaginary axis.
    pub nearest_frequency: f64,
}

impl System<'_> {
    /// Counts the roots up to the last one of a spectrum, and refuses a spectrum that lacks or doubles any.
    /// With coefficients over frequency the count may differ, and the caller must say so. `None` if an
    /// inertia count has already served, if there are no roots, or if the phase cannot be followed.
    pub fn confirm_roots(&self, speed: f64, spectrum: &Spectrum) -> Result<Option<RootCount>> {
        if spectrum.has_inertia_count {
            return Ok(None);
        }
        let Some(last) = all_roots(spectrum).iter().map(|s| s.norm()).reduce(f64::max) else {
            return Ok(None);
        };
        let radius = last * (1.0 + CLEARANCE);
        // Roots that started on a reduced basis were accepted only once a count had shown none missing.
        if spectrum.is_counted_up_to(last) {
            return Ok(Some(RootCount::new(last, all_roots(spectrum).len(), 0)));
        }
        let characteristic = Characteristic { solver: &FrozenSolver::new(self, &[]), speed };
        let count = characteristic.roots_within(spectrum, radius)?;
        if count.is_none_or(RootCount::agrees) {
            return Ok(count);
        }
        // The next root may lie within the clearance, so the search is taken a little further.
        let request =
            RootRequest { count: 1, radius: radius * (1.0 + CLEARANCE), ..RootRequest::default() };
        let (wider, _) = self.spectrum(speed, &[], request)?;
        let count_below_last = |spectrum: &Spectrum| {
            all_roots(spectrum).iter().filter(|s| s.norm() < last * (1.0 - CLEARANCE)).count()
        };
        let recount = characteristic.roots_within(&wider, radius)?;
        if recount.is_some_and(RootCount::agrees)
            && count_below_last(&wider) == count_below_last(spectrum)
        {
            return Ok(recount);
        }
        if spectrum.rising.is_some() {
            return Ok(count);
        }
        Err(Error::new(
            Code::Inaccurate,
            "the roots that were found are not as many as a count of them gives",
            "ask for another number of modes, or bring extreme stiffnesses and masses closer together",
        ))
    }
}

/// The characteristic function `det Q(s)` at one speed.
pub(super) struct Characteristic<'a> {
    pub solver: &'a FrozenSolver<'a>,
    pub speed: f64,
}

/// A path of rays and arcs, and the function `g` whose phase is followed along it.
struct Contour<'a> {
    corners: &'a [Corner],
    /// The roots that are divided out.
    known_roots: &'a [Complex],
    /// The frequency at which the coefficients are taken at a point of the path.
    frequency: &'a dyn Fn(Complex) -> f64,
    /// The roots needed extended precision, so plain precision gets only a short trial.
    is_ill_conditioned: bool,
    /// Any other result could come from rounding, and is taken again in extended precision. With `None`,
    /// any result is accepted.
    expected_half_turns: Option<i64>,
}

/// What to do about a count that differs from the modes that were found.
#[derive(Clone, Copy, PartialEq)]
enum OnDisagreement {
    Accept,
    RepeatInExtendedPrecision,
}

impl Characteristic<'_> {
    /// Counts the growing roots with magnitudes up to `radius`. `None` if the phase cannot be followed.
    ///
    /// The contour is the upper half of that round a half-ring in the right half-plane. With coefficients
    /// over frequency this is Nyquist's criterion: along the imaginary axis they are taken at the frequency
    /// of each point, and on each arc they keep their values from its end.
    pub fn growing_roots(&self, known: &Spectrum, radius: f64) -> Result<Option<GrowingRoots>> {
        let known_roots = all_roots(known);
        let known_to_grow = known_roots.iter().filter(|&&s| damping_ratio(s) < GROWING).count();
        // A count round the whole circle has covered its right half too.
        if known.is_counted_up_to(radius) {
            return Ok(Some(GrowingRoots { known: known_to_grow, ..GrowingRoots::default() }));
        }
        let inner_radius = match known_roots.iter().map(|s| s.norm()).reduce(f64::min) {
            Some(smallest) => INNER_ARC_OF_SMALLEST_ROOT * smallest.min(radius),
            None => INNER_ARC_OF_RADIUS * radius,
        };
        // The ray lies just to the right of the imaginary axis, so that an undamped root does not count.
        let ray_angle = (-GROWING).acos();
        let winding = self.winding(&Contour {
            corners: &[
                Corner { radius, angle: 0.0 },
                Corner { radius, angle: ray_angle },
                Corner { radius: inner_radius, angle: ray_angle },
                Corner { radius: inner_radius, angle: 0.0 },
            ],
            known_roots: &known_roots,
            frequency: &|s| s.norm(),
            is_ill_conditioned: known.extended,
            expected_half_turns: Some(0),
        })?;
        Ok(winding.map(|winding| GrowingRoots {
            known: known_to_grow,
            // A table that no causal element has can turn the phase backward. That too is a crossing.
            unknown: winding.half_turns.unsigned_abs() as usize,
            nearest_frequency: winding.closest_approach.im,
        }))
    }

    /// Whether the modes of a spectrum, each at its own frequency, are all that lie within a radius.
    pub fn holds_every_mode(&self, spectrum: &Spectrum, radius: f64) -> Result<bool> {
        let count =
            self.frequency_dependent_modes(spectrum, &[], radius, OnDisagreement::Accept)?;
        Ok(count.is_some_and(RootCount::agrees))
    }

    /// Counts the roots other than zero within a radius, along the upper half of that circle. `None` if
    /// the phase cannot be followed.
    fn roots_within(&self, spectrum: &Spectrum, radius: f64) -> Result<Option<RootCount>> {
        if let Some(rising) = &spectrum.rising {
            let repeat = OnDisagreement::RepeatInExtendedPrecision;
            return self.frequency_dependent_modes(spectrum, rising, radius, repeat);
        }
        let mut known_roots = all_roots(spectrum);
        let found = known_roots.iter().filter(|s| s.norm() <= radius).count();
        known_roots.extend(std::iter::repeat_n(Complex::ZERO, spectrum.zero_roots));
        let winding = self.winding(&Contour {
            corners: &[Corner { radius, angle: 0.0 }, Corner { radius, angle: PI }],
            known_roots: &known_roots,
            frequency: &|_| radius,
            is_ill_conditioned: spectrum.extended,
            expected_half_turns: Some(0),
        })?;
        Ok(winding.map(|winding| RootCount::new(radius, found, winding.half_turns)))
    }

    /// Counts the solutions of `Im s(w) = w` in a sector of a ring about the positive imaginary axis.
    ///
    /// With the coefficients taken at `w = Im s` the function is not analytic. Its phase turns once round
    /// each solution at which `Im s(w) - w` falls, and once backward round each at which that is `rising`.
    fn frequency_dependent_modes(
        &self,
        spectrum: &Spectrum,
        rising: &[Complex],
        radius: f64,
        on_disagreement: OnDisagreement,
    ) -> Result<Option<RootCount>> {
        let lowest = spectrum.modes.first().map_or(radius, |mode| mode.s.norm().min(radius));
        let inner_radius = INNER_ARC_OF_LOWEST_MODE * lowest;
        let is_inside = |s: Complex| {
            (inner_radius..=radius).contains(&s.norm())
                && damping_ratio(s).abs() <= MOST_COUNTED_DAMPING
        };
        let modes: Vec<Complex> =
            spectrum.modes.iter().map(|mode| mode.s).filter(|&s| is_inside(s)).collect();
        let falling_count = modes.iter().filter(|s| !rising.contains(s)).count();
        let rising_count = rising.iter().filter(|&&s| is_inside(s)).count();
        let expected = 2 * (falling_count as i64 - rising_count as i64);
        let right_angle = MOST_COUNTED_DAMPING.acos();
        let left_angle = (-MOST_COUNTED_DAMPING).acos();
        let is_repeated = on_disagreement == OnDisagreement::RepeatInExtendedPrecision;
        let winding = self.winding(&Contour {
            corners: &[
                Corner { radius, angle: right_angle },
                Corner { radius, angle: left_angle },
                Corner { radius: inner_radius, angle: left_angle },
                Corner { radius: inner_radius, angle: right_angle },
                Corner { radius, angle: right_angle },
            ],
            known_roots: &[],
            frequency: &|s| s.im,
            is_ill_conditioned: spectrum.extended,
            expected_half_turns: is_repeated.then_some(expected),
        })?;
        let found = 2 * modes.len();
        Ok(winding.map(|winding| RootCount::new(radius, found, winding.half_turns - expected)))
    }

    /// How far the phase of `g` turns along a contour: first in plain precision, then if need be in extended.
    fn winding(&self, contour: &Contour<'_>) -> Result<Option<Winding>> {
        let synchronous = self.solver.equations(OperatingPoint::synchronous(self.speed))?;
        let knots = knots_with_quarters(self.solver.system.table_frequencies());
        let attempt = |extended: bool, most_samples: usize| {
            winding::along(contour.corners, &knots, most_samples, &mut |points| {
                self.logarithms(contour, &synchronous, points, extended)
            })
        };
        let first_samples = if contour.is_ill_conditioned { FEW_SAMPLES } else { MOST_SAMPLES };
        if let Some(winding) = attempt(false, first_samples)?
            && contour.expected_half_turns.is_none_or(|expected| expected == winding.half_turns)
        {
            return Ok(Some(winding));
        }
        attempt(true, MOST_SAMPLES)
    }

    /// `ln g(s) = ln det Q(s) - ln prod_k (s - s_k)` at each point. The `synchronous` equations serve for
    /// every point, unless the coefficients depend on frequency.
    fn logarithms(
        &self,
        contour: &Contour<'_>,
        synchronous: &Equations<'_>,
        points: &[Complex],
        extended: bool,
    ) -> Result<Vec<Complex>> {
        let mut logarithms = if synchronous.uses_frequency {
            let mut logarithms = Vec::with_capacity(points.len());
            for &s in points {
                let point = OperatingPoint::new(self.speed, (contour.frequency)(s));
                let pencil = self.solver.equations(point)?.pencil;
                logarithms.extend(pencil.log_determinants(&[s], extended));
            }
            logarithms
        } else {
            synchronous.pencil.log_determinants(points, extended)
        };
        divide_out_roots(&mut logarithms, points, contour.known_roots);
        Ok(logarithms)
    }
}

/// Every root of a spectrum other than zero, conjugates included.
fn all_roots(spectrum: &Spectrum) -> Vec<Complex> {
    let modes = spectrum.modes.iter().flat_map(|mode| [mode.s, mode.s.conj()]);
    modes.chain(spectrum.real_roots.iter().map(Complex::from)).collect()
}

/// The knots of tables, and the points that cut each interval into quarters. Damping that changes sign
/// between two knots makes the determinant dip there, though it may be alike at both.
fn knots_with_quarters(mut knots: Vec<f64>) -> Vec<f64> {
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    let quarters =
        |ends: &[f64]| [0.25, 0.5, 0.75].map(|share| ends[0] + share * (ends[1] - ends[0]));
    knots.windows(2).flat_map(quarters).chain(knots.iter().copied()).collect()
}
