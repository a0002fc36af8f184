//! The solution between the ends of a step.
//!
//! Whatever is linear in the solution is interpolated by Hermite's cubic in the share `x` of the step:
//!
//! ```text
//! u(x) = u0 + m0 x + (3 r - 2 m0 - m1) x^2 + (m0 + m1 - 2 r) x^3
//!
//! u0        the value at the start
//! r         its rise over the step
//! m0, m1    du/dx at the start and at the end, each a weighted sum of the rises to the five stages
//! ```

use std::array::from_fn;

use super::Solution;
use super::sdirk::{STAGE_COUNT, Stepper};

/// The number of solutions from which a cubic is made.
pub(crate) const FITTED_SOLUTIONS: usize = STAGE_COUNT + 1;

/// The weights that give `m0`.
///
/// These and [`END_SLOPE_WEIGHTS`] are the one solution of the conditions for third order, so no slope is
/// carried over from the step before, which a corner or an impact would spoil. With the tableau `A` and
/// the shares `c` of the method, the weights `w` for the slope at the share `x` have `w.c = 1`,
/// `w.Ac = x`, `w.c^2 = 2 x`, `w.AAc = x^2 / 2` and `w.Ac^2 = x^2`.
const START_SLOPE_WEIGHTS: [f64; STAGE_COUNT] = [15.25, 1.375, 34.375, -42.5, -1.5];
/// The weights that give `m1`.
const END_SLOPE_WEIGHTS: [f64; STAGE_COUNT] = [2.75, 13.625, -59.375, 42.5, 1.5];

/// The times at which a step starts and ends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interval {
    pub start: f64,
    pub end: f64,
}

impl Interval {
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// The share of the interval that has passed at a time. It is 1 from the end on.
    pub fn share_at(self, time: f64) -> f64 {
        if time < self.end { (time - self.start) / self.length() } else { 1.0 }
    }

    /// The time at a share. Rounding never takes it past the end, where the load may jump.
    pub fn time_at(self, share: f64) -> f64 {
        (self.start + share * self.length()).min(self.end)
    }
}

/// A cubic in the share of a step, by its coefficients in rising powers.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cubic([f64; 4]);

impl Cubic {
    pub fn at(self, share: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + share * (b + share * (c + share * d))
    }

    /// A bound on its magnitude within the step. It strays from its chord by at most a quarter of the
    /// difference between the chord's slope and its own at either end.
    pub fn bound(self) -> f64 {
        let [a, b, c, d] = self.0;
        a.abs().max((a + b + c + d).abs()) + (c + d).abs().max((c + 2.0 * d).abs()) / 4.0
    }
}

/// One step, from which any linear function of the solution can be interpolated.
pub(crate) struct DenseOutput<'a> {
    pub interval: Interval,
    from: &'a Solution,
    path: Path<'a>,
}

/// How the solution gets to the end of the interval.
enum Path<'a> {
    Stages(&'a [Solution; STAGE_COUNT]),
    StraightTo(&'a Solution),
}

impl<'a> DenseOutput<'a> {
    /// Within the step that a stepper has tried.
    pub(super) fn of_step(interval: Interval, stepper: &'a Stepper<'_>) -> Self {
        Self { interval, from: &stepper.solution, path: Path::Stages(stepper.stages()) }
    }

    /// A straight line between two solutions, for the short interval after a break.
    pub(super) fn across_break(interval: Interval, from: &'a Solution, to: &'a Solution) -> Self {
        Self { interval, from, path: Path::StraightTo(to) }
    }

    /// Whether the load, and with it the solution, may jump within the interval.
    pub fn crosses_break(&self) -> bool {
        matches!(self.path, Path::StraightTo(_))
    }

    /// The solution at the end of the interval.
    pub fn result(&self) -> &Solution {
        match self.path {
            Path::Stages(stages) => &stages[STAGE_COUNT - 1],
            Path::StraightTo(to) => to,
        }
    }

    /// The solutions from which a cubic is made: that at the start, and then those of the stages.
    pub fn solutions(&self) -> [&Solution; FITTED_SOLUTIONS] {
        from_fn(|index| match (index, &self.path) {
            (0, _) => self.from,
            (_, Path::Stages(stages)) => &stages[index - 1],
            (_, Path::StraightTo(to)) => to,
        })
    }

    /// The cubic of a function that is linear in the solution, from its value for each of those.
    #[inline]
    pub fn fit(&self, [start, at_stages @ ..]: [f64; FITTED_SOLUTIONS]) -> Cubic {
        let rises: [f64; STAGE_COUNT] = from_fn(|stage| at_stages[stage] - start);
        if self.crosses_break() {
            return Cubic([start, rises[STAGE_COUNT - 1], 0.0, 0.0]);
        }
        let slope = |weights: [f64; STAGE_COUNT]| -> f64 {
            weights.iter().zip(rises).map(|(weight, rise)| weight * rise).sum()
        };
        let start_slope = slope(START_SLOPE_WEIGHTS);
        let end_slope = slope(END_SLOPE_WEIGHTS);
        let rise = rises[STAGE_COUNT - 1];
        Cubic([
            start,
            start_slope,
            3.0 * rise - 2.0 * start_slope - end_slope,
            start_slope + end_slope - 2.0 * rise,
        ])
    }
}
