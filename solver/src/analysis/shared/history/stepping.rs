//! The evidence of accuracy that a response in time reports, under the key `solver`.

use serde::Serialize;

use super::convergence::{Comparison, TOLERANCE};
use crate::diagnostic::{Code, Warning, format_number};
use crate::numerics::vector::largest;
use crate::system::solve::transient::{Outputs, Record, ReducedSteps};
use crate::units::Time;

/// With an error above this, two runs of a nonlinear motion have gone separate ways.
const DIVERGED: f64 = 0.01;

/// The steps of an integration in time, and the evidence of its accuracy.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Stepping {
    /// The longest step, in s.
    pub step_s: f64,
    /// The largest estimated error of any history, as a ratio to that history's own peak.
    pub step_error: f64,
    /// The number of steps that were tried in the reported run.
    pub steps: usize,
    /// How often a backlash or a rub closed.
    pub impacts: usize,
    /// Whether shorter steps give the same histories, point by point, to 0.1 %.
    pub repeatable: bool,
    /// If they do not, the time up to which they do, in s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeatable_until_s: Option<f64>,
    /// If they do not, the widest range of any peak over the last runs, as a ratio to that peak.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_spread: Option<f64>,
    /// The part of the reported run that was taken on a reduced basis, if any was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduced: Option<ReducedSteps>,
}

impl Stepping {
    /// From the `last` run and its `comparison` with the one before.
    pub(super) fn new(
        outputs: &Outputs<'_>,
        last: &Record,
        comparison: &Comparison,
        peak_ranges: &[[f64; 2]],
        given_step: Option<Time>,
    ) -> Self {
        let repeatable = comparison.error <= TOLERANCE && last.unresolved_from.is_none();
        let scales = outputs.scales(&last.peaks);
        let spread = |quantity: usize| {
            let [least, greatest] = peak_ranges[quantity];
            (greatest - least - last.rounding[quantity]).max(0.0) / scales[quantity]
        };
        // If only the peaks differ, the runs part between the compared times, and none is vouched for.
        let doubts = comparison.first_disagreement.into_iter().chain(last.unresolved_from);
        let first_doubt = doubts.reduce(f64::min).unwrap_or(0.0);
        Self {
            step_s: given_step.map_or(last.longest_step, f64::from),
            step_error: comparison.error,
            steps: last.steps,
            impacts: last.impacts,
            repeatable,
            repeatable_until_s: (!repeatable).then_some(first_doubt),
            peak_spread: (!repeatable).then(|| largest((0..scales.len()).map(spread))),
            reduced: last.reduced,
        }
    }

    /// A warning if the histories are not accurate.
    pub(super) fn warning(
        &self,
        last: &Record,
        has_given_step: bool,
        is_nonlinear: bool,
    ) -> Option<Warning> {
        let until = format_number(self.repeatable_until_s?);
        let error = 100.0 * self.step_error;
        let spread = 100.0 * self.peak_spread?;
        let peaks = format!("the peaks of the last runs differ by up to {spread:.2} %");
        Some(if has_given_step {
            let message =
                format!("with this step the error of a history may be {error:.1} % of its peak");
            Warning::new(Code::Resolution, message).with_remedy("shorten it, or leave it out")
        } else if let Some(time) = last.unresolved_from {
            let message = format!(
                "from {} s some vibration is too fast to follow for so long, and is smoothed away, so peaks may be too low",
                format_number(time)
            );
            Warning::new(Code::Resolution, message)
                .with_remedy("shorten the run, add damping, or make the stiffest connections rigid")
        } else if is_nonlinear && self.step_error > DIVERGED {
            let message = format!(
                "after {until} s the motion does not repeat point by point as the steps are shortened, and may be chaotic; \
                 read the histories from there as one possible course; {peaks}"
            );
            Warning::new(Code::NotConverged, message)
        } else {
            let message = format!(
                "after {until} s the error of a history may be {error:.1} % of its peak, and {peaks}"
            );
            Warning::new(Code::Inaccurate, message)
                .with_remedy("for less, add damping or shorten the run")
        })
    }

    /// The same evidence in words, to stand under a table.
    pub(crate) fn note(&self) -> String {
        let mut steps = format!("{} steps of at most {:.2e} s", self.steps, self.step_s);
        if let Some(ReducedSteps { steps: reduced, vectors, .. }) = self.reduced {
            steps += &format!(", {reduced} of them on a basis of up to {vectors} vectors");
        }
        match self.repeatable_until_s.zip(self.peak_spread) {
            None => format!(
                "{steps}; the estimated error of each history is at most {:.0e} of its peak.",
                self.step_error
            ),
            Some((until, spread)) => format!(
                "{steps}. The histories repeat only until {} s, and the peaks to {:.2} %.",
                format_number(until),
                100.0 * spread
            ),
        }
    }
}
