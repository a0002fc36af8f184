//! Repeats the integration of one problem with ever shorter steps, until two runs agree.
//!
//! The first adaptive run is only a pilot, which finds the peaks that the others measure their errors by. It
//! and the second might both smooth away the same small and fast vibration, so there are always three.

use super::Window;
use super::convergence::{Comparison, TOLERANCE};
use crate::diagnostic::Result;
use crate::system::solve::transient::{Adaptation, Grid, Plan, PreparedTransient, Record};

/// The error that a step of the first run may make. Each further run halves the longest step and
/// divides this by 16, which halves the other steps of a fourth-order method too.
const FIRST_TOLERANCE: f64 = 2e-3;
/// The last run has a tolerance of 1e-11, below which rounding would choose the steps.
const MOST_RUNS: usize = 8;
/// Runs that still have nothing in common after this many are not brought together by the rest.
const RUNS_IF_DIVERGED: usize = 6;
/// The estimated error at which no further run is made.
const TARGET: f64 = TOLERANCE / 3.0;
/// An error up to this is brought near the tolerance by one more run, if it is falling as it should.
const WITHIN_REACH: f64 = 0.03;
/// An error is falling as it should if each run divides it by more than this.
const LEAST_ERROR_REDUCTION: f64 = 3.0;

/// The work of a step is the number of entries in the matrices, and this for each nonlinear coordinate
/// and once more for all else.
const STEP_OVERHEAD: f64 = 200.0;
/// The work of a run that is made although it may not help, and the most work of any run.
/// They take about a second, and about ten.
const MODEST_WORK: f64 = 2e8;
const MOST_WORK: f64 = 2e9;
/// The short steps that are allowed for after each break, where a load may jump.
const STEPS_PER_BREAK: f64 = 10.0;
/// Whatever its work, a run may take this many times the steps that it cannot do without.
const LEAST_STEP_ALLOWANCE: f64 = 4.0;
/// Limits the memory of a spectrum.
const MOST_SPECTRUM_SAMPLES: usize = 1 << 22;

/// Makes runs of one problem that can be compared.
pub(super) struct Runner<'a> {
    pub prepared: &'a PreparedTransient<'a>,
    /// The longest step of the first run.
    pub first_step: f64,
    /// The refinement of the first run. It doubles from each run to the next.
    pub first_refinement: usize,
    /// The times that the result lists, and further ones at which runs are compared.
    pub compared: [Grid<'a>; 2],
    pub window: &'a Window,
    /// The least number of samples in the window.
    pub least_samples: usize,
}

/// What a series of runs found.
pub(super) struct Runs {
    /// The most accurate run.
    pub last: Record,
    /// Its comparison with the one before.
    pub comparison: Comparison,
    /// The peak of each quantity in each run.
    pub peaks: Vec<Vec<f64>>,
}

impl Runner<'_> {
    /// Two runs with equal steps: the first step, and half of it.
    pub fn fixed(&self) -> Result<Runs> {
        let (coarse, fine) = rayon::join(|| self.run(1, None, None), || self.run(2, None, Some(0)));
        let coarse = coarse?;
        let last = fine?;
        let comparison = self.compare(&coarse, &last);
        Ok(Runs { peaks: vec![coarse.peaks, last.peaks.clone()], last, comparison })
    }

    /// Runs at ever tighter tolerances, until two agree or more would cost much and settle nothing.
    pub fn adaptive(&self) -> Result<Runs> {
        let pilot = self.adaptive_run(0, None, None)?;
        let (third, second) = rayon::join(
            || self.adaptive_run(2, Some(&pilot), Some(4 * pilot.steps)),
            || self.adaptive_run(1, Some(&pilot), None),
        );
        let mut coarse = second?;
        let mut last = third?;
        let mut earlier_error = self.compare(&pilot, &coarse).error;
        let mut peaks = vec![pilot.peaks, coarse.peaks.clone()];
        drop(pilot.samples);
        loop {
            let comparison = self.compare(&coarse, &last);
            peaks.push(last.peaks.clone());
            if !self.needs_another_run(&last, peaks.len(), comparison.error, earlier_error) {
                return Ok(Runs { last, comparison, peaks });
            }
            coarse = last;
            earlier_error = comparison.error;
            last = self.adaptive_run(peaks.len(), Some(&coarse), Some(2 * coarse.steps))?;
        }
    }

    /// Whether to go on after `run_count` runs, of which the last two have these estimated errors.
    fn needs_another_run(
        &self,
        last: &Record,
        run_count: usize,
        error: f64,
        earlier_error: f64,
    ) -> bool {
        let most_runs = if error > WITHIN_REACH { RUNS_IF_DIVERGED } else { MOST_RUNS };
        if error <= TARGET || run_count >= most_runs || last.unresolved_from.is_some() {
            return false;
        }
        let is_falling = error < WITHIN_REACH.min(earlier_error / LEAST_ERROR_REDUCTION);
        let may_settle = error > TOLERANCE && (is_falling || run_count == 3);
        let next_work = 2.0 * last.steps as f64 * self.work_of_step();
        next_work <= MODEST_WORK || (next_work <= MOST_WORK && may_settle)
    }

    /// The adaptive run that follows `halvings` others.
    fn adaptive_run(
        &self,
        halvings: usize,
        earlier: Option<&Record>,
        expected_steps: Option<usize>,
    ) -> Result<Record> {
        let split = 1 << halvings;
        let breaks = &self.prepared.breaks;
        let needed_steps =
            self.plan(split, None).least_steps(breaks) + STEPS_PER_BREAK * breaks.len() as f64;
        let adaptation = Adaptation {
            tolerance: FIRST_TOLERANCE / (split as f64).powi(4),
            earlier,
            most_steps: (MOST_WORK / self.work_of_step()).max(LEAST_STEP_ALLOWANCE * needed_steps),
        };
        self.run(split, Some(adaptation), expected_steps)
    }

    fn plan<'p>(&self, split: usize, adaptation: Option<Adaptation<'p>>) -> Plan<'p> {
        Plan { step: self.first_step, split, refinement: split * self.first_refinement, adaptation }
    }

    /// One run, whose longest step is the first step over `split`. Only a run that may be reported is told
    /// its `expected_steps`, and only that one samples the window.
    fn run(
        &self,
        split: usize,
        adaptation: Option<Adaptation<'_>>,
        expected_steps: Option<usize>,
    ) -> Result<Record> {
        // Their order gives the indices by which `Histories` reads a record.
        let mut grids = self.compared.to_vec();
        grids.extend(expected_steps.map(|steps| self.window_grid(steps)));
        self.prepared.run(&self.plan(split, adaptation), &grids)
    }

    /// A spectrum has about a sample for each step within its window, so that fast motion is not aliased.
    fn window_grid(&self, steps_of_run: usize) -> Grid<'_> {
        let Window { from, ref channels, .. } = *self.window;
        let to = self.prepared.transient.duration();
        let steps = (steps_of_run as f64 * (to - from) / to) as usize;
        let samples = steps.next_power_of_two().min(MOST_SPECTRUM_SAMPLES).max(self.least_samples);
        Grid { from, to, points: samples + 1, channels }
    }

    fn compare(&self, coarse: &Record, fine: &Record) -> Comparison {
        Comparison::new(&self.prepared.transient.outputs, &self.compared, coarse, fine)
    }

    fn work_of_step(&self) -> f64 {
        let forces = self.prepared.transient.nonlinear_forces.iter();
        let nonlinear_coordinates: usize = forces.map(|force| force.coordinates.len()).sum();
        let entries = self.prepared.transient.system.dof_map.pattern.entries();
        entries as f64 + STEP_OVERHEAD * (1 + nonlinear_coordinates) as f64
    }
}
