//! The tolerances and limits of the integrator, and the counts of its work.

use crate::numerics::newton::{NewtonSettings, NewtonStatistics};

/// Everything that tunes the integrator. The error that a step may make is the observer's to judge.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OdeSettings {
    pub steps: StepSettings,
    pub breaks: BreakSettings,
    pub events: EventSettings,
    pub cache: CacheSettings,
    pub newton: NewtonSettings,
}

/// How the length of an adaptive step is chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepSettings {
    /// The next step aims at this share of the length that would just meet the tolerance, so that few
    /// are rejected.
    pub safety: f64,
    /// The greatest factor between the lengths of successive steps. The error estimate says little of
    /// lengths far from the one that was tried.
    pub greatest_change: f64,
    /// The shortest step, over the schedule's `step`. It ends the shortening at a true discontinuity.
    pub shortest: f64,
    /// The shortest step, over the duration. A shorter one would be lost in the rounding of the time.
    pub time_rounding: f64,
    /// A step that misses the end of a span by less than this share of itself is taken to reach it,
    /// so that rounding leaves no sliver to be stepped.
    pub end_slack: f64,
    /// An unknown beyond this magnitude is about to overflow.
    pub unbounded: f64,
}

impl Default for StepSettings {
    fn default() -> Self {
        Self {
            safety: 0.88,
            greatest_change: 8.0,
            shortest: 1e-9,
            time_rounding: 1e-14,
            end_slack: 1e-6,
            unbounded: 1e100,
        }
    }
}

/// How a break, at which the load may jump, is crossed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BreakSettings {
    /// The length of each of the two steps that cross it, over the schedule's `step`. Their error is not
    /// estimated, so they are too short for anything with mass to move.
    pub crossing_step: f64,
    /// The span to the next break is at least this many times as long as each, however close it is.
    pub least_span_in_steps: f64,
    /// A load that changes by this share over those two steps has jumped, and is not merely varying.
    pub jump: f64,
}

impl Default for BreakSettings {
    fn default() -> Self {
        Self { crossing_step: 5e-6, least_span_in_steps: 100.0, jump: 1e-3 }
    }
}

/// How events are located.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EventSettings {
    /// An event within this share of either end of a step counts as located. Without the margin, the
    /// step after an event would find the same event again.
    pub margin: f64,
    /// An event is found this many times more finely than the margin, so that it falls within it.
    pub refinement: f64,
    /// A smaller change of an event function is rounding, as when a contact rests at its edge.
    pub least_change: f64,
    /// The most times that one step is cut back to an event. Beyond it the error estimate alone decides.
    pub most_cuts: usize,
}

impl Default for EventSettings {
    fn default() -> Self {
        Self { margin: 1e-3, refinement: 100.0, least_change: 1e-9, most_cuts: 6 }
    }
}

/// How factors are kept for later steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CacheSettings {
    /// The number of factorisations that are kept: enough for the step lengths on both sides of an impact.
    pub capacity: usize,
    /// Shifts that differ by less than this share, which is rounding, use the same factors.
    pub same_shift: f64,
}

impl Default for CacheSettings {
    fn default() -> Self {
        Self { capacity: 32, same_shift: 1e-12 }
    }
}

/// The work of one integration, and how well it went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct OdeStatistics {
    /// All the steps that were tried, the rejected ones too.
    pub steps: usize,
    /// The steps that were rejected for their estimated error.
    pub rejected_steps: usize,
    /// The steps that were taken again so as to end on an event.
    pub event_cuts: usize,
    /// The factorisations of a stage matrix.
    pub factorisations: usize,
    /// The work on the nonlinear forces. Each failure rejects a step.
    pub newton: NewtonStatistics,
    /// The length of the longest accepted step.
    pub longest_step: f64,
    /// The first time at which a step was accepted with too large an error, as none shorter was allowed.
    pub unresolved_from: Option<f64>,
}
