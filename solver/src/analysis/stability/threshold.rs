//! `stability_threshold`: the lowest speed at which a root grows.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::chart::log_dec_chart;
use super::range::first_instability_up_to;
use super::{Evidence, RangeStability};
use crate::analysis::chart::{Axis, Chart, span};
use crate::analysis::critical_speeds::speed_range;
use crate::analysis::modal::{self, Whirl};
use crate::analysis::modes::Count;
use crate::analysis::table::{Table, column, row};
use crate::analysis::{Findings, Job, Judgement};
use crate::element::{Motion, Place};
use crate::error::{Result, positive};
use crate::input::even;
use crate::linalg::eigen::{Spectrum, Want};
use crate::system::stability::frequency_above_modes;
use crate::system::{Outline, Setup, SpeedSolver, System, reach, resolve};
use crate::units::{Speed, hz, rpm};

/// The number of speeds at which the least log dec is listed.
const LISTED_SPEEDS: usize = 41;
const DEFAULT_COUNT: Count = Count(8);
/// A mode that turns unstable is resolved, and listed, up to this many times its frequency there.
const ABOVE_THE_ONSET: f64 = 1.1;

#[derive(Deserialize, JsonSchema)]
pub(in crate::analysis) struct ThresholdOptions {
    #[serde(default)]
    from: Speed,
    to: Speed,
    /// How many of the lowest modes the list of log decs covers. The threshold covers every root.
    count: Option<Count>,
    /// A frequency up to which growing roots are counted, if it is above the default.
    count_up_to: Option<Speed>,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
}

#[derive(Debug, Serialize)]
pub(in crate::analysis) struct Threshold {
    /// Null if the machine is stable throughout.
    threshold_rpm: Option<f64>,
    whirl_hz: Option<f64>,
    whirl_ratio: Option<f64>,
    whirl: Option<Whirl>,
    speeds_rpm: Vec<f64>,
    least_log_dec: Vec<Option<f64>>,
    stability: Evidence,
    #[serde(skip)]
    found: RangeStability,
}

/// The `count` lowest modes and every root below the speed of the fastest shaft, but none in the crowd
/// that internal damping makes.
pub(super) fn modes_to_list(
    outline: &Outline<'_>,
    setup: Setup,
    count: Option<Count>,
    speed: f64,
) -> Result<Want> {
    /// The elements of a rough mesh, on which the modes below the crowd are counted.
    const ROUGH_ELEMENTS: usize = 64;
    let fastest = outline.machine.fastest_ratio() / setup.reference;
    let below_speed = reach(outline, speed, if fastest > 0.0 { fastest } else { 1.0 });
    let mut count = count.unwrap_or(DEFAULT_COUNT).want(outline, setup.motion)?.count;
    if outline.spans.iter().any(|span| span.beam.section.internal_damping > 0.0) {
        let pieces = ROUGH_ELEMENTS / outline.spans.len();
        let rough = System::on_mesh(outline.mesh(|_| pieces), setup)?;
        count = count.min(rough.modes_below_the_crowd(speed)?);
    }
    Ok(Want { count, ..below_speed })
}

/// The least log dec among the wanted modes at each speed. Within a run of speeds each starts from the last.
fn least_log_decs(system: &System<'_>, speeds: &[f64], want: Want) -> Result<Vec<Option<f64>>> {
    const RUN: usize = 11;
    let solver = SpeedSolver::new(system, speeds, want)?;
    let solve_run = |speeds: &[f64]| {
        let mut near: Option<Spectrum> = None;
        let least = |&speed: &f64| {
            let spectrum = near.insert(solver.solve(speed, want, near.as_ref())?);
            Ok(spectrum.modes.iter().map(|mode| modal::log_dec(mode.s)).reduce(f64::min))
        };
        speeds.iter().map(least).collect::<Result<Vec<_>>>()
    };
    let runs: Vec<Result<_>> = speeds.par_chunks(RUN).map(solve_run).collect();
    Ok(runs.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

impl ThresholdOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Threshold> {
        let (range, outline) = (speed_range(self.from, self.to)?, Outline::new(job.machine, &[]));
        let setup = job.setup(Motion::lateral(self.coupled), self.reference.as_ref())?;
        let asked = self.count_up_to.map_or(Ok(0.0), |limit| positive("count_up_to", limit.0))?;
        let judge = |want: Want| -> Result<(System<'_>, RangeStability)> {
            let system = resolve(&outline, setup, &range, want)?;
            // Whatever the list shows is counted too.
            let listed = match self.count {
                Some(_) => frequency_above_modes(&system, range[1], want.count, want.radius)?,
                None => 0.0,
            };
            let found = first_instability_up_to(&system, range, asked.max(listed))?;
            Ok((system, found))
        };
        let mut want = modes_to_list(&outline, setup, self.count, range[1])?;
        let (mut system, mut found) = judge(want)?;
        let frequency = found.onset.as_ref().map_or(0.0, |onset| onset.frequency);
        if frequency > want.radius {
            want.radius = reach(&outline, frequency, ABOVE_THE_ONSET).radius;
            if outline.has_automatic_mesh(setup.motion) {
                (system, found) = judge(want)?;
            }
        }
        let speeds = even(range[0], range[1], LISTED_SPEEDS);
        let least_log_dec = least_log_decs(&system, &speeds, want)?;
        let listed_growth = least_log_dec.iter().position(|own| own.is_some_and(modal::is_growth));
        if let Some(index) = listed_growth {
            found.include_listed(speeds[index], 0.0);
        }
        job.heed(&system, want.radius);
        match &found.onset {
            Some(onset) if onset.speed == range[0] => {
                job.warn("the machine is already unstable at the start of the range");
            }
            Some(_) => {}
            None => found.evidence.gap().into_iter().for_each(|gap| job.warn(gap)),
        }
        let whirling = found.onset.as_ref().filter(|onset| onset.frequency > 0.0);
        Ok(Threshold {
            threshold_rpm: found.onset.as_ref().map(|onset| rpm(onset.speed)),
            whirl_hz: whirling.map(|onset| hz(onset.frequency)),
            whirl_ratio: whirling
                .filter(|onset| onset.speed > 0.0)
                .map(|onset| onset.frequency / onset.speed),
            whirl: whirling.and_then(|onset| onset.whirl),
            speeds_rpm: speeds.into_iter().map(rpm).collect(),
            least_log_dec,
            stability: found.evidence.clone(),
            found,
        })
    }
}

impl Findings for Threshold {
    fn tables(&self) -> Vec<Table> {
        let rows = self
            .threshold_rpm
            .map(|speed| row![speed, self.whirl_hz, self.whirl_ratio, self.whirl]);
        vec![
            Table::new(
                "Threshold of instability",
                &["rpm", "whirl Hz", "whirl over speed", "whirl"],
                rows,
            )
            .note(format!(
                "The lowest speed in the range at which a root grows; {}.",
                self.stability.words()
            )),
            Table::from_columns(
                "Least damped mode",
                vec![column("rpm", &self.speeds_rpm), column("log dec", &self.least_log_dec)],
            ),
        ]
    }

    fn charts(&self) -> Vec<Chart> {
        vec![log_dec_chart(
            "Least log dec against speed",
            Axis::speed(),
            &self.speeds_rpm,
            &self.least_log_dec,
            self.threshold_rpm,
        )]
    }

    fn judgements(&self) -> Vec<Judgement> {
        self.found.judgements("Stability", span(self.speeds_rpm.iter().copied()))
    }
}
