//! Chooses the steps: by their estimated error, and so that they end on breaks and events.
//!
//! The error of the embedded method goes as the fourth power of the step. After a step of length `h` whose
//! error is `e` times what it may be, the next is
//!
//! ```text
//! h_wanted = safety h / e^(1/4)
//! h_next   = h_longest / sqrt(2)^k        with the least whole k >= 0 that keeps it within h_wanted
//! ```
//!
//! Few lengths therefore occur, and their factors are used again.
//!
//! Source of the first formula: Hairer, Norsett and Wanner, *Solving Ordinary Differential Equations I:
//! Nonstiff Problems* (not consulted; cited at second hand).

use super::events::first_event;
use super::{
    DenseOutput, Interval, Observer, OdeSettings, OdeStatistics, Schedule, StepControl, Stepper,
};
use crate::diagnostic::Error;

/// Why an integration stopped before its end.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Newton's method did not converge in the step from this time, and no shorter step was allowed.
    NotConverged { time: f64 },
    /// The solution was about to overflow at this time.
    Unbounded { time: f64 },
    /// The problem itself gave an error.
    Problem(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Problem(error)
    }
}

/// An integration from time 0 to the last break, and how far it has come.
///
/// It holds nothing of the solution. So it can go on with another [`Stepper`], whose unknowns are others,
/// and a copy of it can go back to an earlier time.
#[derive(Clone, Copy)]
pub(crate) struct Integration<'a> {
    schedule: &'a Schedule<'a>,
    settings: &'a OdeSettings,
    pub time: f64,
    /// The number of breaks that it has crossed.
    breaks_crossed: usize,
    /// From just after the last of those to the next.
    span: Interval,
    /// The length of the equal steps of that span, which are the longest that an adaptive run may take.
    longest: f64,
    /// The length that the error estimate asks of the next step.
    wanted_length: f64,
    pub statistics: OdeStatistics,
}

/// How far one call is to go.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    /// The most steps that it accepts.
    pub steps: usize,
    /// It ends with the first step that reaches this time, which may be infinite.
    pub until: f64,
    /// It stops at a break, and before an adaptive step that would pass an event.
    pub stops_at_corners: bool,
}

/// Why a leg ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Finished,
    StepsTaken,
    AtCorner,
}

/// What limits the next adaptive step, apart from its error and its span.
struct Limits {
    shortest: f64,
    /// The length to the event that an earlier trial of this step passed; infinite if there was none.
    to_event: f64,
}

/// An adaptive step that is about to be tried.
struct Trial {
    end: f64,
    length: f64,
    /// Its length before it was cut to end on an event or a break. The next step may grow from this.
    uncut_length: f64,
    /// No shorter step is allowed, so this one is accepted whatever its error.
    is_shortest: bool,
}

impl<'a> Integration<'a> {
    pub fn new(schedule: &'a Schedule<'a>, settings: &'a OdeSettings) -> Self {
        Self {
            schedule,
            settings,
            time: 0.0,
            breaks_crossed: 0,
            span: Interval::default(),
            longest: 0.0,
            wanted_length: 0.0,
            statistics: OdeStatistics::default(),
        }
    }

    /// Goes on from the solution that the stepper holds, and hands each accepted step to the observer.
    pub fn advance(
        &mut self,
        stepper: &mut Stepper<'_>,
        observer: &mut dyn Observer,
        leg: Leg,
    ) -> Result<Stop, Failure> {
        for _ in 0..leg.steps {
            let is_at_break = self.time >= self.span.end;
            let has_stepped = match self.schedule.control {
                _ if is_at_break && leg.stops_at_corners => false,
                _ if is_at_break => self.cross_break(stepper, observer).map(|()| true)?,
                StepControl::Fixed => self.take_equal_step(stepper, observer).map(|()| true)?,
                StepControl::Adaptive { most_steps } => {
                    self.take_adaptive_step(stepper, observer, most_steps, leg.stops_at_corners)?
                }
            };
            if !has_stepped {
                return Ok(Stop::AtCorner);
            }
            if self.time >= self.schedule.duration() {
                return Ok(Stop::Finished);
            }
            if self.time >= leg.until {
                break;
            }
        }
        Ok(Stop::StepsTaken)
    }

    /// Tries a step that cannot be shortened.
    fn take_step(
        &mut self,
        stepper: &mut Stepper<'_>,
        end: f64,
        length: f64,
    ) -> Result<(), Failure> {
        let has_converged = stepper.try_step(end, length, &mut self.statistics)?;
        if has_converged { Ok(()) } else { Err(Failure::NotConverged { time: self.time }) }
    }

    /// Hands the step that was tried to the observer, and moves to its `end`.
    fn accept(
        &mut self,
        stepper: &mut Stepper<'_>,
        observer: &mut dyn Observer,
        end: f64,
    ) -> Result<(), Failure> {
        let result = stepper.result();
        if !result.phase.values.iter().all(|value| value.abs() < self.settings.steps.unbounded) {
            return Err(Failure::Unbounded { time: end });
        }
        observer.accept(result);
        stepper.accept_step();
        self.statistics.longest_step = self.statistics.longest_step.max(end - self.time);
        self.time = end;
        Ok(())
    }

    /// Takes two very short steps. If the load jumps, the first moves the unknowns that have no mass and
    /// the second finds their rates, so that the solution is smooth from there on.
    fn cross_break(
        &mut self,
        stepper: &mut Stepper<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Failure> {
        let settings = self.settings.breaks;
        let start = self.time;
        let next_break = self.schedule.breaks[self.breaks_crossed + 1];
        let length = (settings.crossing_step * self.schedule.step)
            .min((next_break - start) / settings.least_span_in_steps);
        let before = stepper.solution.clone();
        self.take_step(stepper, start + length, length)?;
        stepper.accept_step();
        let interval = Interval { start, end: start + length + length };
        self.take_step(stepper, interval.end, length)?;
        observer.interpolate(&DenseOutput::across_break(interval, &before, stepper.result()));
        // A jump sets every mode ringing. Steps that grow from here meet each at its own period.
        if start == 0.0 || self.load_jumps(stepper, interval) {
            self.wanted_length = self.settings.steps.greatest_change * length;
        }
        self.breaks_crossed += 1;
        self.span = Interval { start: interval.end, end: next_break };
        self.longest = self.span.length() / self.schedule.steps_in(next_break - start);
        self.accept(stepper, observer, interval.end)
    }

    fn load_jumps(&self, stepper: &Stepper<'_>, interval: Interval) -> bool {
        let [before, after] =
            [interval.start, interval.end].map(|time| stepper.amplitudes_at(time));
        let jump = self.settings.breaks.jump;
        before.iter().zip(after).any(|(before, after)| (after - before).abs() > jump * after.abs())
    }

    fn take_equal_step(
        &mut self,
        stepper: &mut Stepper<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Failure> {
        let count_to = |time: f64| ((time - self.span.start) / self.longest).round();
        let index = count_to(self.time) + 1.0;
        let is_last = index >= count_to(self.span.end);
        let end = if is_last { self.span.end } else { self.span.start + self.longest * index };
        self.take_step(stepper, end, self.longest)?;
        observer.interpolate(&DenseOutput::of_step(Interval { start: self.time, end }, stepper));
        self.accept(stepper, observer, end)
    }

    /// Takes one step that meets the tolerance, and ends it on any event. It gives `false` if it stops
    /// before an event instead.
    ///
    /// Each trial is shorter than the one before, and the shortest is accepted or fails, so the loop ends.
    fn take_adaptive_step(
        &mut self,
        stepper: &mut Stepper<'_>,
        observer: &mut dyn Observer,
        most_steps: f64,
        stops_before_events: bool,
    ) -> Result<bool, Failure> {
        let mut to_event = f64::INFINITY;
        let mut cuts = 0;
        loop {
            let limits = Limits { shortest: self.shortest_step(most_steps), to_event };
            let trial = self.next_trial(&limits);
            if !stepper.try_step(trial.end, trial.length, &mut self.statistics)? {
                if trial.is_shortest {
                    return Err(Failure::NotConverged { time: self.time });
                }
                self.wanted_length = trial.length / self.settings.steps.greatest_change;
                continue;
            }
            let interval = Interval { start: self.time, end: trial.end };
            observer.interpolate(&DenseOutput::of_step(interval, stepper));
            let event_value = |event: usize, share: f64| observer.event_value(event, share);
            let event = first_event(observer.event_count(), &event_value, &self.settings.events)?;
            if event.is_some() && stops_before_events {
                return Ok(false);
            }
            if let Some(share) = event
                && cuts < self.settings.events.most_cuts
                && share * trial.length > limits.shortest
            {
                to_event = share * trial.length;
                cuts += 1;
                self.statistics.event_cuts += 1;
                continue;
            }
            let error = relative_error(stepper, observer)?;
            self.adapt_length(&trial, error);
            if error > 1.0 {
                if !trial.is_shortest {
                    self.statistics.rejected_steps += 1;
                    continue;
                }
                self.statistics.unresolved_from.get_or_insert(self.time);
            }
            return self.accept(stepper, observer, trial.end).map(|()| true);
        }
    }

    /// The shortest step that is allowed now. Half of `most_steps` may be spent at any time, and the other
    /// half evenly over the duration. Ahead of that allowance, steps are as long as that even pace.
    fn shortest_step(&self, most_steps: f64) -> f64 {
        let settings = &self.settings.steps;
        let duration = self.schedule.duration();
        let allowance = most_steps * (1.0 + self.time / duration) / 2.0;
        if self.statistics.steps as f64 > allowance {
            2.0 * duration / most_steps
        } else {
            (settings.shortest * self.schedule.step).max(settings.time_rounding * duration)
        }
    }

    fn next_trial(&self, limits: &Limits) -> Trial {
        // h_next = h_longest / 2^halvings, where halvings = k / 2
        let wanted = self.wanted_length.max(limits.shortest);
        let mut uncut_length = self.longest;
        if wanted < self.longest {
            let halvings = (2.0 * (self.longest / wanted).log2()).ceil() / 2.0;
            uncut_length *= (-halvings).exp2();
        }

        let mut length = uncut_length.min(limits.to_event);
        let slack = self.settings.steps.end_slack;
        let remaining = self.span.end - self.time;
        let reaches_end = remaining <= length * (1.0 + slack);
        // Within the slack the length stays as it is, so that its factors are used again.
        if remaining < length * (1.0 - slack) {
            length = remaining;
        }
        Trial {
            end: if reaches_end { self.span.end } else { self.time + length },
            length,
            uncut_length,
            is_shortest: self.wanted_length.min(length) <= limits.shortest,
        }
    }

    /// Sets the length that is wanted after a trial with this relative `error`.
    fn adapt_length(&mut self, trial: &Trial, error: f64) {
        let settings = &self.settings.steps;
        // h_wanted = safety h / e^(1/4)
        let ideal = settings.safety * trial.length / error.sqrt().sqrt();
        self.wanted_length = ideal.clamp(
            trial.length / settings.greatest_change,
            trial.uncut_length * settings.greatest_change,
        );
    }
}

/// The error of the step that was tried over the error that it may have; infinite if it cannot be estimated.
fn relative_error(stepper: &mut Stepper<'_>, observer: &mut dyn Observer) -> Result<f64, Error> {
    if !stepper.estimate_error()? {
        return Ok(f64::INFINITY);
    }
    let relative = observer.relative_error(stepper.result(), stepper.error());
    Ok(if relative.is_nan() { f64::INFINITY } else { relative })
}
