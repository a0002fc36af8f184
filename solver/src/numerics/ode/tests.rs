//! The integrator on equations in one unknown that have closed forms.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::diagnostic::Result;
use crate::numerics::vector::largest;

/// `m x'' + c x' + k x + g(x) = f(t)`.
#[derive(Clone, Copy)]
struct Oscillator {
    mass: f64,
    damping: f64,
    stiffness: f64,
    load: fn(f64) -> f64,
    spring: Option<NonlinearSpring>,
    initial_value: f64,
    initial_rate: f64,
}

#[derive(Clone, Copy)]
struct NonlinearSpring {
    force: fn(f64) -> f64,
    slope: fn(f64) -> f64,
}

const FREE_MASS: Oscillator = Oscillator {
    mass: 1.0,
    damping: 0.0,
    stiffness: 0.0,
    load: |_| 0.0,
    spring: None,
    initial_value: 0.0,
    initial_rate: 0.0,
};

impl LinearDynamics for Oscillator {
    fn load_count(&self) -> usize {
        1
    }

    fn read(&self, time: f64, amplitudes: &mut [f64]) -> Position {
        amplitudes[0] = (self.load)(time);
        Position::At(Node::default())
    }

    fn factor_stage(&self, _: Node, shift: f64) -> Result<Box<dyn StageFactors + '_>> {
        let pivot = (self.mass * shift + self.damping) * shift + self.stiffness;
        Ok(Box::new(Pivot { oscillator: self, pivot }))
    }
}

struct Pivot<'a> {
    oscillator: &'a Oscillator,
    pivot: f64,
}

impl StageFactors for Pivot<'_> {
    fn solve(&self, load: &mut [f64]) {
        load[0] /= self.pivot;
    }

    fn solve_unbalanced(&self, amplitudes: &[f64], phase: &Phase, increment: &mut [f64]) {
        let Oscillator { damping, stiffness, .. } = self.oscillator;
        increment[0] = amplitudes[0] - stiffness * phase.values[0] - damping * phase.rates[0];
        self.solve(increment);
    }
}

impl NonlinearForces for Oscillator {
    fn size(&self) -> usize {
        usize::from(self.spring.is_some())
    }

    fn coordinate(&self, _: usize, x: &[f64]) -> f64 {
        x[0]
    }

    fn set_unit_load(&self, _: usize, load: &mut [f64]) {
        load[0] = 1.0;
    }

    fn set_forces(&self, _: f64, coordinates: &Phase, forces: &mut [f64]) {
        forces[0] = (self.spring.unwrap().force)(coordinates.values[0]);
    }

    fn set_slopes(&self, _: f64, at: &Phase, _: &[f64], slopes: &mut Slopes) -> Result<()> {
        slopes.stiffness[(0, 0)] = (self.spring.unwrap().slope)(at.values[0]);
        Ok(())
    }
}

/// `x` within one step.
#[derive(Clone, Copy, Default)]
struct Piece {
    interval: Interval,
    cubic: Cubic,
}

/// Keeps the whole history of `x`.
#[derive(Default)]
struct History {
    /// The absolute error that a step may make in `x`.
    tolerance: f64,
    /// There is an event where `x` passes this.
    level: Option<f64>,
    tried: Piece,
    pieces: Vec<Piece>,
    last_rate: f64,
}

impl Observer for History {
    fn interpolate(&mut self, step: &DenseOutput<'_>) {
        let cubic = step.fit(step.solutions().map(|solution| solution.phase.values[0]));
        self.tried = Piece { interval: step.interval, cubic };
    }

    fn event_count(&self) -> usize {
        usize::from(self.level.is_some())
    }

    fn event_value(&self, _: usize, share: f64) -> f64 {
        self.tried.cubic.at(share) - self.level.unwrap()
    }

    fn relative_error(&mut self, _: &Solution, error: LocalError<'_>) -> f64 {
        error.solution.phase.values[0].abs() / self.tolerance
    }

    fn accept(&mut self, result: &Solution) {
        let step = self.tried;
        assert_eq!(step.interval.start, self.pieces.last().map_or(0.0, |last| last.interval.end));
        self.pieces.push(step);
        self.last_rate = result.phase.rates[0];
    }
}

impl History {
    fn with_tolerance(tolerance: f64) -> Self {
        Self { tolerance, ..Self::default() }
    }

    fn record(
        &mut self,
        oscillator: Oscillator,
        schedule: Schedule<'_>,
    ) -> Result<OdeStatistics, Failure> {
        let initial =
            Phase { values: vec![oscillator.initial_value], rates: vec![oscillator.initial_rate] };
        let forces = vec![0.0; oscillator.size()];
        let solution = Solution { phase: initial, accelerations: vec![0.0], forces }
            .converted(&|x| vec![x[0], 0.0, 0.0, 0.0]);
        let settings = OdeSettings::default();
        let dynamics = Dynamics { linear: &oscillator, nonlinear: &oscillator };
        let mut stepper = Stepper::new(dynamics, solution, &settings);
        let mut integration = Integration::new(&schedule, &settings);
        // Short legs show that nothing is lost between them.
        let leg = Leg { steps: 7, until: f64::INFINITY, stops_at_corners: false };
        while integration.advance(&mut stepper, self, leg)? != Stop::Finished {}
        Ok(integration.statistics)
    }

    /// The largest error at this share of any step.
    fn error_at(&self, share: f64, exact: fn(f64) -> f64) -> f64 {
        let error = |piece: &Piece| piece.cubic.at(share) - exact(piece.interval.time_at(share));
        largest(self.pieces.iter().map(|piece| error(piece).abs()))
    }
}

fn fixed(breaks: &[f64], step: f64) -> Schedule<'_> {
    Schedule { breaks, step, split: 1, control: StepControl::Fixed }
}

fn adaptive(breaks: &[f64], step: f64) -> Schedule<'_> {
    Schedule { breaks, step, split: 1, control: StepControl::Adaptive { most_steps: 1e6 } }
}

/// The order of convergence at a share of the steps, from two runs of which one has half the step.
fn observed_order(oscillator: Oscillator, share: f64, exact: fn(f64) -> f64) -> f64 {
    let [coarse, fine] = [0.02, 0.01].map(|step| {
        let mut history = History::default();
        history.record(oscillator, fixed(&[0.0, 2.0], step)).unwrap();
        history.error_at(share, exact)
    });
    (coarse / fine).log2()
}

const DAMPING_RATIO: f64 = 0.05;

/// It has a natural frequency of 1 Hz, and is released from 1.
const DAMPED: Oscillator = Oscillator {
    damping: 2.0 * DAMPING_RATIO * TAU,
    stiffness: TAU * TAU,
    initial_value: 1.0,
    ..FREE_MASS
};

fn free_decay(time: f64) -> f64 {
    let decay = DAMPING_RATIO * TAU;
    let frequency = TAU * (1.0 - DAMPING_RATIO * DAMPING_RATIO).sqrt();
    (-decay * time).exp()
        * ((frequency * time).cos() + decay / frequency * (frequency * time).sin())
}

#[test]
fn a_damped_oscillator_converges_at_fourth_order_at_the_steps_and_between_them() {
    for share in [1.0, 0.5, 0.2] {
        let order = observed_order(DAMPED, share, free_decay);
        assert!((order - 4.0).abs() < 0.2, "{order} at {share}");
    }
}

#[test]
fn adaptive_steps_follow_the_tolerance_and_share_their_factors() {
    let [loose, tight] = [1e-6, 1e-10].map(|tolerance| {
        let mut history = History::with_tolerance(tolerance);
        let statistics = history.record(DAMPED, adaptive(&[0.0, 5.0], 0.5)).unwrap();
        assert!(history.error_at(1.0, free_decay) < tolerance * statistics.steps as f64);
        assert!(statistics.longest_step < 0.25 && statistics.unresolved_from.is_none());
        assert!(4 * statistics.factorisations < statistics.steps, "{statistics:?}");
        statistics.steps as f64
    });
    // The number of steps goes as the fourth root of the tolerance.
    assert!((6.0..14.0).contains(&(tight / loose)), "{loose} and {tight} steps");
}

#[test]
fn a_state_of_first_order_needs_no_mass_and_no_consistent_rate() {
    let lag = Oscillator {
        mass: 0.0,
        damping: 1.0,
        stiffness: 3.0,
        load: |_| 3.0,
        initial_rate: -50.0,
        ..FREE_MASS
    };
    let order = observed_order(lag, 1.0, |time| 1.0 - (-3.0 * time).exp());
    assert!((order - 4.0).abs() < 0.2, "{order}");
}

#[test]
fn a_nonlinear_decay_follows_its_closed_form() {
    // x' + x^3 = 0
    let cubic = NonlinearSpring { force: |x| x.powi(3), slope: |x| 3.0 * x * x };
    let decay = Oscillator {
        mass: 0.0,
        damping: 1.0,
        spring: Some(cubic),
        initial_value: 1.0,
        ..FREE_MASS
    };
    let mut history = History::with_tolerance(1e-9);
    let statistics = history.record(decay, adaptive(&[0.0, 10.0], 1.0)).unwrap();
    assert!(history.error_at(1.0, |time| (1.0 + 2.0 * time).sqrt().recip()) < 1e-8);
    assert!(statistics.newton.iterations > 0 && statistics.newton.failures == 0);
}

#[test]
fn a_load_may_jump_at_a_break() {
    let load = |time: f64| if time > 0.5 { TAU * TAU } else { 0.0 };
    let pushed = Oscillator { load, initial_value: 0.0, ..DAMPED };
    let mut history = History::with_tolerance(1e-9);
    history.record(pushed, adaptive(&[0.0, 0.5, 2.0], 0.1)).unwrap();
    let exact = |time: f64| if time > 0.5 { 1.0 - free_decay(time - 0.5) } else { 0.0 };
    assert!(history.error_at(1.0, exact) < 1e-7);
}

#[test]
fn steps_end_where_a_mass_meets_a_stop_and_leaves_it() {
    // The contact lasts half a period at 100 rad/s.
    let stop = NonlinearSpring {
        force: |x| 1e4 * (x - 0.33).max(0.0),
        slope: |x| if x > 0.33 { 1e4 } else { 0.0 },
    };
    let thrown = Oscillator { spring: Some(stop), initial_rate: 1.0, ..FREE_MASS };
    let mut history = History { level: Some(0.33), ..History::with_tolerance(1e-10) };
    let statistics = history.record(thrown, adaptive(&[0.0, 1.0], 0.1)).unwrap();
    for time in [0.33, 0.33 + PI / 100.0] {
        assert!(history.pieces.iter().any(|piece| (piece.interval.end - time).abs() < 1e-5));
    }
    assert!(statistics.event_cuts >= 2);
    assert!((history.last_rate + 1.0).abs() < 1e-5, "{}", history.last_rate);
}

#[test]
fn too_few_steps_for_the_tolerance_are_reported() {
    let control = StepControl::Adaptive { most_steps: 200.0 };
    let schedule = Schedule { control, ..fixed(&[0.0, 5.0], 0.5) };
    let statistics = History::with_tolerance(1e-12).record(DAMPED, schedule).unwrap();
    assert!(statistics.unresolved_from.is_some() && statistics.steps < 400, "{statistics:?}");
}

#[test]
fn a_motion_that_grows_without_bound_is_a_failure() {
    // x = cosh(100 t) passes 1e100 at 2.31 s.
    let unstable = Oscillator { stiffness: -1e4, initial_value: 1.0, ..FREE_MASS };
    let failure = History::default().record(unstable, fixed(&[0.0, 5.0], 1e-3)).unwrap_err();
    assert!(matches!(failure, Failure::Unbounded { time } if (time - 2.31).abs() < 0.01));
}

#[test]
fn forces_that_cannot_balance_are_a_failure() {
    // x + x^2 + 1 = 0
    let spring = NonlinearSpring { force: |x| x * x + 1.0, slope: |x| 2.0 * x };
    let rootless = Oscillator { mass: 0.0, stiffness: 1.0, spring: Some(spring), ..FREE_MASS };
    let failure = History::default().record(rootless, fixed(&[0.0, 1.0], 0.1)).unwrap_err();
    assert!(matches!(failure, Failure::NotConverged { time: 0.0 }));
}
