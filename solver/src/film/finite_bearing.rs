//! A bearing of finite length: its coefficients, tabulated against the load.
//!
//! With constant viscosity, the state of a given bore depends on one number, the load `F` in the form
//!
//! ```text
//! F* = F / (W f0),    f0 = 6 mu R^4 / c^2
//! ```
//!
//! which is inversely proportional to the Sommerfeld number. The equilibrium is followed once through even
//! steps of `ln F*`, and its dimensionless coefficients `K*` and `C*` are joined by monotone cubics. At any load
//! and speed, `K = K* W f0 / c` and `C = C* f0 / c`, which makes a sweep cheap.

use std::ops::RangeInclusive;

use nalgebra::{Matrix2, Vector2};

use super::coefficients::THINNEST_FILM;
use super::equilibrium::Journal;
use super::pad::FilmForce;
use super::{BoreGeometry, Coefficients, Film, LoadAxes, Validity};
use crate::numerics::Complex;
use crate::numerics::interpolate::monotone::{Axis, Curve};

/// The step of the table in `ln F*`.
const LOG_LOAD_STEP: f64 = 0.25;
/// The steps from the first equilibrium toward lighter loads, which end with the journal all but centred.
const LIGHTER_STEPS: i32 = 26;
/// The most steps toward heavier loads. They end sooner, at the thinnest film that is covered.
const HEAVIER_STEPS: i32 = 60;
/// The table ends after this many loads in a row at which no equilibrium is found.
const MOST_FAILURES: usize = 4;
/// Positions of the journal, over the clearance, from which the first equilibrium is sought in turn. Fixed
/// pads push the journal sideways, and tilting ones do not.
const FIXED_PAD_STARTS: [[f64; 2]; 3] = [[0.3, -0.2], [0.3, -0.6], [0.0, -0.85]];
const TILTING_PAD_STARTS: [[f64; 2]; 3] = [[0.0, -0.4], [0.0, -0.6], [0.0, -0.85]];
/// A coefficient below this share of the largest is rounding error.
const ROUNDING: f64 = 1e-12;
/// The line that continues the table passes through its lightest load, and this many times that load.
const EXTRAPOLATION_SPAN: f64 = 3.0;

/// `K*` and `C*` against `ln F*`.
pub(crate) struct CoefficientTable {
    log_loads: Axis,
    stiffness: [[Curve; 2]; 2],
    damping: [[Curve; 2]; 2],
    /// The stretches of `ln F*`, within the table or beyond it, in which an equilibrium was sought and not found.
    unsolved: Vec<RangeInclusive<f64>>,
}

impl CoefficientTable {
    /// Solves a bore under a load along these `axes`. `None` if it carries no load there.
    pub fn new(bore: &BoreGeometry, axes: LoadAxes) -> Option<Self> {
        let starts = if bore.is_tilting { TILTING_PAD_STARTS } else { FIXED_PAD_STARTS };
        for start in starts {
            // The first load is as large as the force at the start, so that its equilibrium lies near.
            let mut journal = Journal::new(bore, axes, start.into());
            let force = journal.film_force().map(|film| film.force.norm());
            let Some(load) = force.filter(|&load| load > 0.0) else { continue };
            let Some(film) = journal.balance(load) else { continue };
            let mut continuation = Continuation::default();
            continuation.record(load.ln(), &film);
            continuation.follow(journal.clone(), load.ln(), -LIGHTER_STEPS);
            continuation.follow(journal, load.ln(), HEAVIER_STEPS);
            return continuation.into_table();
        }
        None
    }

    /// The coefficients under a `load` in N at a `speed` in rad/s. Neither is negative.
    pub fn coefficients(&self, film: &Film, load: f64, speed: f64) -> Coefficients {
        // f0
        let force_per_speed = 6.0 * film.viscosity * film.radius.powi(4) / film.clearance.powi(2);
        let [_, heaviest] = self.log_loads.ends();
        let slowest = load / (force_per_speed * heaviest.exp());
        let log_load =
            if load > 0.0 { (load / (force_per_speed * speed)).ln() } else { f64::NEG_INFINITY };
        let validity = if self.unsolved.iter().any(|stretch| stretch.contains(&log_load)) {
            Validity::Unsolved
        } else if speed < slowest {
            Validity::Overloaded
        } else {
            Validity::Valid
        };
        let matrix = |curves: &[[Curve; 2]; 2], scale: f64| {
            let entry = |curve: &Curve| scale * self.value(curve, log_load);
            curves.each_ref().map(|row| row.each_ref().map(entry))
        };
        let stiffness_scale = speed.max(slowest) * force_per_speed / film.clearance;
        Coefficients {
            stiffness: matrix(&self.stiffness, stiffness_scale),
            damping: matrix(&self.damping, force_per_speed / film.clearance),
            validity,
        }
    }

    /// One dimensionless coefficient. Under lighter loads than the table's the journal is all but centred,
    /// and each coefficient is linear in the load until it vanishes.
    fn value(&self, curve: &Curve, log_load: f64) -> f64 {
        let at = |log_load: f64| curve.at(&self.log_loads.find(log_load));
        let [lightest, _] = self.log_loads.ends();
        if log_load >= lightest {
            return at(log_load);
        }
        let first = at(lightest);
        let second = at(lightest + EXTRAPOLATION_SPAN.ln());
        let load_ratio = (log_load - lightest).exp();
        let value = first + (second - first) * (load_ratio - 1.0) / (EXTRAPOLATION_SPAN - 1.0);
        if value * first > 0.0 { value } else { 0.0 }
    }
}

/// The equilibria that have been found so far, each from the one before.
#[derive(Default)]
struct Continuation {
    solved: Vec<Equilibrium>,
    unsolved: Vec<RangeInclusive<f64>>,
}

struct Equilibrium {
    log_load: f64,
    /// `K* + i C*`.
    impedance: Matrix2<Complex>,
}

impl Continuation {
    fn record(&mut self, log_load: f64, film: &FilmForce) {
        self.solved.push(Equilibrium { log_load, impedance: film.impedance });
    }

    /// Follows the journal from its equilibrium at `first_log_load`, through `steps` heavier loads, or
    /// lighter ones if that is negative.
    fn follow(&mut self, mut journal: Journal<'_>, first_log_load: f64, steps: i32) {
        let is_loading = steps > 0;
        let increment = f64::from(steps.signum()) * LOG_LOAD_STEP;
        let mut last_solved = first_log_load;
        let mut last_move: Vector2<f64> = Vector2::zeros();
        let mut next_move = Vector2::zeros();
        let mut failures = 0;
        for step in 1..=steps.abs() {
            let log_load = first_log_load + increment * f64::from(step);
            let guess = journal.position + next_move;
            let Some((moved, film)) = next_equilibrium(&journal, guess, log_load.exp()) else {
                failures += 1;
                if failures == MOST_FAILURES {
                    break;
                }
                continue;
            };
            if failures > 0 {
                self.unsolved.push(last_solved.min(log_load)..=last_solved.max(log_load));
            }
            self.record(log_load, &film);
            if is_loading && film.thinnest < THINNEST_FILM {
                return;
            }
            last_solved = log_load;
            // The moves shrink by a steady ratio, both toward the centre and toward the pads. The guess is
            // that the next one does too, and it is never longer than this one.
            let this_move = moved.position - journal.position;
            next_move = this_move * (this_move.norm() / last_move.norm()).min(1.0);
            last_move = this_move;
            failures = 0;
            journal = moved;
        }
        if is_loading {
            self.unsolved.push(last_solved..=f64::INFINITY);
        } else if failures > 0 {
            self.unsolved.push(f64::NEG_INFINITY..=last_solved);
        }
    }

    fn into_table(mut self) -> Option<CoefficientTable> {
        self.solved.sort_by(|a, b| a.log_load.total_cmp(&b.log_load));
        let log_loads = Axis::new(self.solved.iter().map(|state| state.log_load).collect()).ok()?;
        Some(CoefficientTable {
            stiffness: self.curves(&log_loads, |entry| entry.re)?,
            damping: self.curves(&log_loads, |entry| entry.im)?,
            log_loads,
            unsolved: self.unsolved,
        })
    }

    /// The curves of one `part` of the impedance, the real or the imaginary.
    fn curves(&self, log_loads: &Axis, part: fn(Complex) -> f64) -> Option<[[Curve; 2]; 2]> {
        let curve = |row: usize, column: usize| {
            let value = |Equilibrium { impedance, .. }: &Equilibrium| {
                let value = part(impedance[(row, column)]);
                let largest = impedance.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
                if value.abs() > ROUNDING * largest { value } else { 0.0 }
            };
            log_loads.curve(&self.solved.iter().map(value).collect::<Vec<_>>()).ok()
        };
        Some([[curve(0, 0)?, curve(0, 1)?], [curve(1, 0)?, curve(1, 1)?]])
    }
}

/// The equilibrium under `load`, sought first from a `guess` and then from where the journal is.
fn next_equilibrium<'a>(
    journal: &Journal<'a>,
    guess: Vector2<f64>,
    load: f64,
) -> Option<(Journal<'a>, FilmForce)> {
    [guess, journal.position].into_iter().find_map(|position| {
        let mut moved = journal.clone();
        moved.position = position;
        moved.balance(load).map(|film| (moved, film))
    })
}
