//! Chooses the steps of a response in time and the times that it lists, and has it integrated.

use std::f64::consts::TAU;

use super::convergence::peak_ranges;
use super::runs::{Runner, Runs};
use super::{Histories, Stepping};
use crate::analysis::AnalysisContext;
use crate::diagnostic::{Code, Error, Result, positive};
use crate::numerics::{linspace, memory};
use crate::system::solve::transient::{Grid, Plan, PreparedTransient, Transient};
use crate::units::Time;

/// Two times that differ by less than this share of the duration are one time, but for rounding.
const SAME_TIME: f64 = 1e-12;

/// The longest step of a reported run gives this many in a period of the forces, or of the first mode.
const STEPS_PER_PERIOD: f64 = 24.0;
/// A run has this many steps even if nothing in it is known to vibrate.
const LEAST_STEPS: f64 = 100.0;
/// The first mode alone calls for no more steps than these, as it may be damped, or ring only in brief
/// impacts. The error estimate then follows it, from steps at most `GREATEST_STRETCH` times too long.
const STEPS_FOR_FIRST_MODE: f64 = 2000.0;
const GREATEST_STRETCH: f64 = 1000.0;
/// A run that needs more equal steps than these, or more steps times unknowns, is refused.
const MOST_STEPS: f64 = 4e6;
const MOST_UNKNOWN_STEPS: f64 = 2e9;

/// By default a result lists a time for every two steps, but at least `USUAL_POINTS`, and counts no more
/// steps than `MOST_LISTED_STEPS`.
const USUAL_POINTS: usize = 2001;
const MOST_LISTED_STEPS: usize = 20 * USUAL_POINTS;
/// The most times that a result may list, and the most values over all its channels.
const MOST_POINTS: usize = 1_000_000;
const MOST_VALUES: usize = 100_000_000;
/// Runs are compared at this many times besides the listed ones. It is prime, so that few coincide.
const CHECKED_POINTS: usize = 997;
/// Even a run of a few steps has this many samples in its spectrum.
const LEAST_SPECTRUM_SAMPLES: usize = 64;
/// Even the spectrum of a very short span lists this many bins.
const LEAST_BINS: usize = 16;
/// The refinement of a run whose longest step is the usual one. The pilot's steps are as many times longer.
const USUAL_REFINEMENT: usize = 4;
/// A given step, however short, calls for no more than this in the first run.
const MOST_FIRST_REFINEMENT: f64 = 4096.0;
/// Three runs are held at a time, and the result copies one.
const BYTES_PER_VALUE: usize = 4 * size_of::<f64>();

/// The length of a run, and how it is stepped and listed.
pub(crate) struct Timing {
    /// In s.
    pub duration: f64,
    /// The option `step`. Without it the steps adapt.
    pub step: Option<Time>,
    /// The option `points`.
    pub points: Option<usize>,
}

/// The frequencies that are known beforehand to matter, in rad/s.
#[derive(Clone, Copy)]
pub(crate) struct Frequencies {
    /// The highest of the forces.
    pub driven: f64,
    /// That of the first mode.
    pub first: f64,
}

/// The channels whose spectra are wanted, from some time to the end.
#[derive(Default)]
pub(crate) struct Window {
    pub from: f64,
    pub channels: Vec<usize>,
    /// The number of bins to list, if the steps resolve them.
    pub wanted_bins: usize,
}

/// Three lengths of step, in s.
struct Steps {
    /// That by which the listed times and the samples of a spectrum are counted.
    listing: f64,
    /// The longest that a reported run takes.
    longest: f64,
    /// What that would be if no step were given.
    usual: f64,
}

impl Timing {
    /// The times on which a step must end, ascending: the start, the end, and the `corners` between.
    pub fn breaks(&self, corners: impl Iterator<Item = f64>) -> Result<Vec<f64>> {
        let duration = positive("duration", self.duration)?;
        let is_inside =
            |&time: &f64| time > SAME_TIME * duration && time < duration * (1.0 - SAME_TIME);
        let mut breaks: Vec<f64> = corners.filter(is_inside).chain([0.0, duration]).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, earlier| *later - *earlier <= SAME_TIME * duration);
        Ok(breaks)
    }

    /// Integrates at least twice, and warns if the runs do not agree.
    pub fn integrate(
        &self,
        context: &mut AnalysisContext<'_>,
        transient: &Transient<'_>,
        frequencies: Frequencies,
        window: &Window,
    ) -> Result<Histories> {
        let steps = self.steps(frequencies)?;
        refuse_too_many_steps(transient, steps.longest)?;
        let step_ends = step_count(transient, steps.listing).min(MOST_STEPS) as usize + 1;
        let channels = transient.outputs.channels.len();
        let times = self.listed_times(step_ends, channels)?;
        let most_bins = step_ends.max(LEAST_SPECTRUM_SAMPLES).next_power_of_two() / 2;
        let bins = window.wanted_bins.clamp(LEAST_BINS, most_bins);
        let steps_in_window = (step_ends as f64 * (1.0 - window.from / self.duration)) as usize;
        let least_samples =
            steps_in_window.max(2 * bins).max(LEAST_SPECTRUM_SAMPLES).next_power_of_two();
        let values =
            channels * (times.len() + CHECKED_POINTS) + window.channels.len() * least_samples;
        let _memory = memory::reserve(BYTES_PER_VALUE * values, || {
            format!("listing {channels} histories at {} points", times.len())
        })?;
        let all_channels: Vec<usize> = (0..channels).collect();
        let grid = |points| Grid { from: 0.0, to: self.duration, points, channels: &all_channels };
        // Equal steps take two runs, and adaptive ones three or more.
        let first_step = steps.longest * if self.step.is_some() { 2.0 } else { 4.0 };
        let refinement = (USUAL_REFINEMENT as f64 * steps.usual / first_step).round();
        let least_refinement = if self.step.is_some() { 2.0 } else { 1.0 };
        let runner = Runner {
            prepared: &PreparedTransient::new(transient, step_count(transient, steps.longest))?,
            first_step,
            first_refinement: refinement.clamp(least_refinement, MOST_FIRST_REFINEMENT) as usize,
            compared: [grid(times.len()), grid(CHECKED_POINTS + 1)],
            window,
            least_samples,
        };
        let Runs { last, comparison, peaks } =
            if self.step.is_some() { runner.fixed()? } else { runner.adaptive()? };

        let ranges = peak_ranges(&peaks);
        let stepping = Stepping::new(&transient.outputs, &last, &comparison, &ranges, self.step);
        let is_nonlinear = !transient.nonlinear_forces.is_empty();
        if let Some(warning) = stepping.warning(&last, self.step.is_some(), is_nonlinear) {
            context.warn(warning);
        }
        let peak_ranges = (!stepping.repeatable).then_some(ranges);
        Ok(Histories { times, record: last, stepping, bins, peak_ranges })
    }

    fn steps(&self, frequencies: Frequencies) -> Result<Steps> {
        let step_for = |frequency: f64| {
            (TAU / (STEPS_PER_PERIOD * frequency)).min(self.duration / LEAST_STEPS)
        };
        let for_forces = step_for(frequencies.driven);
        let for_mode = step_for(frequencies.first);
        let stretched =
            (self.duration / STEPS_FOR_FIRST_MODE).clamp(for_mode, GREATEST_STRETCH * for_mode);
        let usual = for_forces.min(stretched);
        if let Some(step) = self.step {
            let step = positive("step", step.0)?;
            return Ok(Steps { listing: step, longest: step, usual });
        }
        Ok(Steps { listing: for_forces.min(for_mode), longest: usual, usual })
    }

    /// The times at which histories are listed, for a run of about this many steps.
    fn listed_times(&self, steps: usize, channels: usize) -> Result<Vec<f64>> {
        let points = self.points.unwrap_or(USUAL_POINTS.max(steps.min(MOST_LISTED_STEPS) / 2));
        let most = MOST_POINTS.min(MOST_VALUES / channels.max(1));
        if !(2..=most).contains(&points) {
            let message = format!("cannot list {points} points");
            let remedy = format!("give from 2 to {most}");
            return Err(Error::new(Code::OutOfRange, message, remedy).at("points"));
        }
        Ok(linspace(0.0, self.duration, points))
    }
}

/// The number of equal steps of at most this length in a run that halves those of another.
fn step_count(transient: &Transient<'_>, step: f64) -> f64 {
    Plan { step: 2.0 * step, split: 2, refinement: 1, adaptation: None }
        .least_steps(&transient.breaks)
}

fn refuse_too_many_steps(transient: &Transient<'_>, step: f64) -> Result<()> {
    let unknowns = transient.system.dof_map.size().max(1);
    let most = MOST_STEPS.min(MOST_UNKNOWN_STEPS / unknowns as f64);
    if step_count(transient, step) > most {
        let message = format!("this needs more than {most:.0} steps of {step:.1e} s");
        let remedy = "shorten it, or set a longer \"step\"";
        return Err(Error::new(Code::TooLarge, message, remedy).at("duration"));
    }
    Ok(())
}
