//! The modes of a system whose coefficients depend on the frequency of the vibration.
//!
//! With the coefficients frozen at a frequency `w`, the roots `s(w)` are those of an ordinary problem:
//!
//! ```text
//! (s^2 M(w) + s C(w) + K(w)) x = 0,    and a mode has    Im s(w) = w
//! ```
//!
//! This is the condition of the p-k method: Hassig, "An approximate true damping solution of the flutter
//! equation by determinant iteration", Journal of Aircraft, 1971 (not consulted; cited at second hand).
//! Here all the solutions are found by sweeping `w` from zero, so that none depends on where an iteration
//! happens to start.

use super::crossings::{Crossing, CrossingSearch};
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::Pencil;
use crate::numerics::eigen::{REPEATED, RootRequest, Spectrum, damping_ratio};
use crate::system::{FrozenSolver, OperatingPoint, merged_grid};

/// The ratio between neighbouring frequencies of the sweep.
const FREQUENCY_STEP: f64 = 1.6;
/// The sweep's first frequency above zero, as a share of the lowest root.
const FIRST_FREQUENCY: f64 = 0.2;
/// The scale of frequency, in rad/s, of a machine at rest in which no mode is found.
const LEAST_SCALE: f64 = 1.0;
/// The first radius passes the last frozen mode by this factor, since that mode moves with `w`.
const FIRST_RADIUS_MARGIN: f64 = 1.1;
/// Frozen roots are followed to this many times the magnitude of the last mode wanted.
const OVERSHOOT: f64 = 1.4;
/// The radius is widened at most this often. Modes that still lie beyond it rise as fast as it does.
const MOST_WIDENINGS: usize = 12;
/// Damping that grows as the frequency falls gives each mode a second solution, which rises through the
/// line with a damping ratio above `1 / sqrt 2`. It is an artefact of freezing, and no mode.
const ARTEFACT_DAMPING_RATIO: f64 = 0.7;

/// A loss factor overdamps every mode at low frequencies, which fills the real axis with roots. They are
/// then followed only up to this many times the frequency, which holds damping ratios up to 0.98.
const HYSTERETIC_RADIUS: f64 = 5.4;
/// Damping is compared at these two shares of the lowest root. That of a loss factor goes as `1 / w`, so it
/// is a thousand times larger at the second.
const LOW_FREQUENCY: f64 = 1e-6;
const LOWER_FREQUENCY: f64 = 1e-9;
/// Damping that grows by more than this factor between them counts as hysteretic.
const HYSTERETIC_GROWTH: f64 = 100.0;

/// The wanted roots at a speed, each mode with the coefficients of its own frequency.
pub(super) fn solve(
    solver: &FrozenSolver<'_>,
    speed: f64,
    request: RootRequest,
) -> Result<Spectrum> {
    let sweep = FrequencySweep { solver, speed };
    let lowest = sweep.lowest_root()?;
    let is_hysteretic = sweep.is_hysteretic(lowest)?;
    let mut radius = request.radius.max(sweep.first_radius(request.count, lowest)?);
    if sweep.is_constant(&sweep.frequencies(lowest, radius.max(lowest) * HYSTERETIC_RADIUS))? {
        return solver.solve(sweep.point(lowest), request);
    }
    for _ in 0..MOST_WIDENINGS {
        let crossings = sweep.crossings(lowest, radius, is_hysteretic)?;
        let found = crossings.iter().filter(|crossing| is_mode(crossing)).count();
        match sweep.wider_radius(radius, request.count.saturating_sub(found))? {
            Some(wider) => radius = wider,
            None => return sweep.spectrum(crossings, request),
        }
    }
    Err(Error::new(
        Code::NotConverged,
        "the modes keep rising with the frequency at which their coefficients are taken",
        "ask for fewer modes, or check the tables over frequency",
    ))
}

/// Whether a solution of `Im s(w) = w` is a mode, and not an artefact of freezing.
fn is_mode(crossing: &Crossing) -> bool {
    !(crossing.is_rising && damping_ratio(crossing.root.s) > ARTEFACT_DAMPING_RATIO)
}

/// A system at one speed, to be solved over the frequency of its coefficients.
struct FrequencySweep<'a> {
    solver: &'a FrozenSolver<'a>,
    speed: f64,
}

impl FrequencySweep<'_> {
    fn point(&self, frequency: f64) -> OperatingPoint {
        OperatingPoint::new(self.speed, frequency)
    }

    fn pencil(&self, frequency: f64) -> Result<Pencil<'_>> {
        Ok(self.solver.equations(self.point(frequency))?.pencil)
    }

    /// At least `count` modes and every root within `radius`, with the coefficients of one frequency.
    fn frozen_roots(&self, frequency: f64, count: usize, radius: f64) -> Result<Spectrum> {
        let request = RootRequest { count, radius, ..RootRequest::default() };
        self.solver.solve(self.point(frequency), request)
    }

    /// About the magnitude of the lowest mode, which sets the scale of the sweep.
    fn lowest_root(&self) -> Result<f64> {
        let running_speed = self.speed.abs().max(LEAST_SCALE);
        for frequency in [0.0, running_speed] {
            if let Some(mode) = self.frozen_roots(frequency, 1, 0.0)?.modes.first() {
                return Ok(mode.s.norm());
            }
        }
        Ok(running_speed)
    }

    /// A first estimate of the radius that holds `count` modes.
    fn first_radius(&self, count: usize, lowest: f64) -> Result<f64> {
        let modes = self.frozen_roots(lowest, count, 0.0)?.modes;
        let last = modes.last().map_or(lowest, |mode| mode.s.norm());
        Ok(if count == 0 { 0.0 } else { FIRST_RADIUS_MARGIN * last })
    }

    /// A radius that should hold `missing` further modes. `None` if there are none to be had.
    fn wider_radius(&self, radius: f64, missing: usize) -> Result<Option<f64>> {
        if missing == 0 {
            return Ok(None);
        }
        let count_within = self.frozen_roots(radius, 0, radius)?.modes.len();
        let modes = self.frozen_roots(radius, count_within + missing, radius)?.modes;
        if let Some(further) = modes.iter().skip(count_within).next_back() {
            return Ok(Some(OVERSHOOT * further.s.norm()));
        }
        // A table that stiffens further on may carry a mode above the line again.
        let last_knot = self.solver.system.table_frequencies().into_iter().fold(0.0, f64::max);
        Ok((last_knot > radius).then_some(OVERSHOOT * last_knot))
    }

    /// Whether some damping grows without bound as the frequency falls, as that of a loss factor does.
    fn is_hysteretic(&self, lowest: f64) -> Result<bool> {
        let damping_at = |frequency: f64| -> Result<Vec<f64>> {
            let pencil = self.pencil(frequency)?;
            Ok(pencil.damping.diagonal(pencil.pattern))
        };
        let at_low = damping_at(LOW_FREQUENCY * lowest)?;
        let at_lower = damping_at(LOWER_FREQUENCY * lowest)?;
        Ok(at_low.iter().zip(at_lower).any(|(low, lower)| lower > HYSTERETIC_GROWTH * low))
    }

    /// Whether the matrices are the same at all these frequencies and at every knot, as when damping alone
    /// varies and is left out.
    fn is_constant(&self, frequencies: &[f64]) -> Result<bool> {
        let first = self.pencil(0.0)?;
        let knots = self.solver.system.table_frequencies();
        for &frequency in frequencies.iter().chain(&knots) {
            let other = self.pencil(frequency)?;
            if other.mass != first.mass
                || other.damping != first.damping
                || other.stiffness != first.stiffness
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A geometric series that ends at `radius`, with the knots of the tables.
    fn frequencies(&self, lowest: f64, radius: f64) -> Vec<f64> {
        let first = FIRST_FREQUENCY * lowest.min(radius);
        let steps = ((radius / first).ln() / FREQUENCY_STEP.ln()).ceil() as i32;
        let series = (0..=steps).rev().map(|step| radius / FREQUENCY_STEP.powi(step));
        merged_grid(series.collect(), &self.solver.system.table_frequencies())
    }

    /// The solutions of `Im s(w) = w` with `|s|` up to `radius`, ascending in magnitude.
    fn crossings(&self, lowest: f64, radius: f64, is_hysteretic: bool) -> Result<Vec<Crossing>> {
        if radius == 0.0 {
            return Ok(Vec::new());
        }
        let system = self.solver.system;
        let followed = (OVERSHOOT * radius).min(system.radius_below_cluster().max(radius));
        let mut grid = self.frequencies(lowest, radius);
        // Hysteretic damping is unbounded at zero frequency, and changes the shapes too much for one basis.
        let mut solver_with_basis = None;
        if !is_hysteretic {
            grid.insert(0, 0.0);
            grid = merged_grid(grid, &system.table_frequencies());
            let points: Vec<_> = grid.iter().map(|&frequency| self.point(frequency)).collect();
            let request = RootRequest { radius: followed, ..RootRequest::default() };
            solver_with_basis = Some(self.solver.with_reduced_basis(&points, request));
        }
        let search = CrossingSearch {
            solver: solver_with_basis.as_ref().unwrap_or(self.solver),
            point: &|frequency| self.point(frequency),
            radius: &|frequency| {
                if is_hysteretic { followed.min(HYSTERETIC_RADIUS * frequency) } else { followed }
            },
            weights: system.shape_weights(),
        };
        let mut crossings = search.find(&grid)?;
        crossings.retain(|crossing| crossing.root.s.norm() <= radius);
        crossings.sort_by(|a, b| a.root.s.norm().total_cmp(&b.root.s.norm()));
        Ok(crossings)
    }

    /// The wanted modes, with the real roots that the coefficients at zero frequency give.
    fn spectrum(&self, mut crossings: Vec<Crossing>, request: RootRequest) -> Result<Spectrum> {
        let modes = crossings.iter().filter(|crossing| is_mode(crossing));
        let wanted: Vec<f64> = modes.take(request.count).map(|mode| mode.root.s.norm()).collect();
        // Any copies of the last mode are kept with it.
        let radius = request.radius.max(wanted.last().unwrap_or(&0.0) * (1.0 + REPEATED));
        crossings.retain(|crossing| crossing.root.s.norm() <= radius);
        // With fewer modes than were wanted, every real root is listed.
        let count = if wanted.len() < request.count { request.count } else { 0 };
        let at_zero_frequency = self.frozen_roots(0.0, count, radius)?;
        let rising = crossings.iter().filter(|crossing| crossing.is_rising);
        let mut spectrum = Spectrum {
            rising: Some(rising.map(|crossing| crossing.root.s).collect()),
            extended: at_zero_frequency.extended
                || crossings.iter().any(|crossing| crossing.extended),
            modes: Vec::new(),
            has_inertia_count: false,
            ..at_zero_frequency
        };
        for crossing in crossings.into_iter().filter(is_mode) {
            self.solver.system.note_warnings(self.point(crossing.root.s.im))?;
            spectrum.modes.push(crossing.root);
        }
        Ok(spectrum)
    }
}
