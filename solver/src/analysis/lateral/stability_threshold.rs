//! `stability_threshold`: the lowest speed at which a root grows.
//!
//! The threshold is the least speed in the range at which some root has `Re s > 0`. It rests on a count of the
//! growing roots of the whole model. The list of log decs beside it only illustrates.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shared::display::log_dec_chart;
use super::shared::listed_modes::ListedModes;
use crate::analysis::shared::options::speed_range;
use crate::analysis::shared::stability::{
    RangeStability, StabilityEvidence, first_instability_up_to,
};
use crate::analysis::{Analysis, AnalysisContext, AnalysisResult};
use crate::diagnostic::{Code, Result, Warning, positive};
use crate::element::{Motion, Place};
use crate::modal::{self, ModeCount, Whirl};
use crate::numerics::eigen::RootRequest;
use crate::numerics::linspace;
use crate::numerics::parallel::LongTasks;
use crate::present::{Axis, Chart, Present, Table, Verdict, column, row, span};
use crate::system::solve::stability::frequency_above_modes;
use crate::system::{
    AssemblyOptions, CoarsestMesh, SpeedSolver, System, refined_system, roots_up_to,
};
use crate::units::{Speed, hz, rpm};

/// The number of speeds at which the least log dec is listed.
const LISTED_SPEEDS: usize = 41;
/// They are solved in runs of this many. It is fixed, so that results do not depend on the number of threads.
const SPEEDS_PER_RUN: usize = 11;
/// A mode that turns unstable is resolved, and listed, up to this many times its frequency there.
const ABOVE_THE_ONSET: f64 = 1.1;

/// The lowest speed within a range at which the machine is unstable.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The lowest speed of the search. Default: `"0 rpm"`.
    #[serde(default)]
    from: Speed,
    /// The highest speed of the search.
    to: Speed,
    /// How many of the lowest modes the list of log decs covers. The threshold covers every root.
    /// Default: `8`.
    count: Option<ModeCount>,
    /// A frequency up to which growing roots are counted, if it is above the default. Default: at least ten
    /// times the top speed of the fastest part.
    count_up_to: Option<Speed>,
    /// The place whose speed is meant. Default: the first shaft.
    reference: Option<Place>,
    /// Whether twist is solved together with bending, as gear meshes couple them. Default: `false`.
    #[serde(default)]
    coupled: bool,
}

impl Analysis for Options {
    type Output = StabilityThreshold;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let problem = self.validate(context)?;
        problem.modes.check(context, &problem.coarsest_mesh)
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<StabilityThreshold> {
        self.validate(context)?.solve(context)
    }
}

impl Options {
    fn validate<'m>(&self, context: &AnalysisContext<'m>) -> Result<Problem<'m>> {
        let range = speed_range(self.from, self.to)?;
        let coarsest_mesh = CoarsestMesh::new(context.machine, &[]);
        let assembly_options =
            context.assembly_options(Motion::lateral(self.coupled), self.reference.as_ref())?;
        let count_up_to = match self.count_up_to {
            Some(frequency) => positive("count_up_to", frequency.0)?,
            None => 0.0,
        };
        let modes = ListedModes::new(&coarsest_mesh, assembly_options, self.count, range[1])?;
        let is_count_given = self.count.is_some();
        Ok(Problem { coarsest_mesh, assembly_options, range, modes, is_count_given, count_up_to })
    }
}

/// The options, checked against the machine.
struct Problem<'m> {
    coarsest_mesh: CoarsestMesh<'m>,
    assembly_options: AssemblyOptions,
    range: [f64; 2],
    modes: ListedModes,
    is_count_given: bool,
    /// In rad/s. Zero leaves the default.
    count_up_to: f64,
}

impl<'m> Problem<'m> {
    fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<StabilityThreshold> {
        let [from, to] = self.range;
        let mut request = self.modes.request(&self.coarsest_mesh)?;
        let (mut system, mut stability) = self.search(request)?;
        // A root may grow above the listed modes. It is then listed too, on a mesh that resolves it.
        let onset_frequency = stability.onset.as_ref().map_or(0.0, |onset| onset.frequency);
        if onset_frequency > request.radius {
            request.radius =
                roots_up_to(&self.coarsest_mesh, onset_frequency, ABOVE_THE_ONSET).radius;
            if self.coarsest_mesh.has_automatic_mesh(self.assembly_options.motion) {
                (system, stability) = self.search(request)?;
            }
        }

        let speeds = linspace(from, to, LISTED_SPEEDS);
        let log_decs = least_log_decs(&system, &speeds, request)?;
        let first_growth = log_decs.iter().position(|least| least.is_some_and(modal::is_growth));
        if let Some(index) = first_growth {
            stability.include_listed(speeds[index], 0.0);
        }

        context.collect_warnings(&system, request.radius);
        match (&stability.onset, stability.evidence.gap()) {
            (Some(onset), _) if onset.speed == from => {
                let message = "the machine is already unstable at the start of the range";
                context.warn(Warning::new(Code::Unstable, message));
            }
            (None, Some(gap)) => context.warn(Warning::new(Code::NotChecked, gap)),
            _ => {}
        }
        Ok(StabilityThreshold::new(stability, &speeds, log_decs))
    }

    /// Seeks the first instability, on a mesh that resolves the modes of `request`.
    fn search(&self, request: RootRequest) -> Result<(System<'m>, RangeStability)> {
        let system =
            refined_system(&self.coarsest_mesh, self.assembly_options, &self.range, request)?;
        // Whatever the list shows is counted too. The default count is within the default of the search.
        let above_the_list = if self.is_count_given {
            frequency_above_modes(&system, self.range[1], request.count, request.radius)?
        } else {
            0.0
        };
        let at_least = self.count_up_to.max(above_the_list);
        let stability = first_instability_up_to(&system, self.range, at_least)?;
        Ok((system, stability))
    }
}

/// The least log dec among the wanted modes at each speed. Within a run, each solve starts from the last.
fn least_log_decs(
    system: &System<'_>,
    speeds: &[f64],
    request: RootRequest,
) -> Result<Vec<Option<f64>>> {
    let solver = SpeedSolver::new(system, speeds, request)?;
    let solve_run = |speeds: &[f64]| {
        let mut least = Vec::new();
        solver.solve_in_turn(speeds, request, &mut |_, spectrum| {
            least.push(spectrum.modes.iter().map(|mode| modal::log_dec(mode.s)).reduce(f64::min));
        })?;
        Ok(least)
    };
    let runs: Vec<Result<_>> =
        speeds.par_chunks(SPEEDS_PER_RUN).one_by_one().map(solve_run).collect();
    Ok(runs.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// The result of a `stability_threshold` analysis.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct StabilityThreshold {
    /// The lowest speed in the range at which a root grows, in rpm. Null if the machine is stable throughout.
    pub threshold_rpm: Option<f64>,
    /// The frequency of that root, in Hz. Null if there is none, or the machine diverges without oscillating.
    pub whirl_hz: Option<f64>,
    /// That frequency over the threshold speed.
    pub whirl_ratio: Option<f64>,
    /// The direction in which that root whirls, if it is known.
    pub whirl: Option<Whirl>,
    /// Evenly spaced speeds over the range, in rpm.
    pub speeds_rpm: Vec<f64>,
    /// At each, the least logarithmic decrement among the listed modes. Null if none oscillates.
    pub least_log_dec: Vec<Option<f64>>,
    /// What the count of growing roots covered.
    pub stability: StabilityEvidence,
    #[serde(skip)]
    range_stability: RangeStability,
}

impl StabilityThreshold {
    fn new(stability: RangeStability, speeds: &[f64], least_log_dec: Vec<Option<f64>>) -> Self {
        let onset = stability.onset.as_ref();
        let whirling = onset.filter(|onset| onset.frequency > 0.0);
        let whirling_with_spin = whirling.filter(|onset| onset.speed > 0.0);
        Self {
            threshold_rpm: onset.map(|onset| rpm(onset.speed)),
            whirl_hz: whirling.map(|onset| hz(onset.frequency)),
            whirl_ratio: whirling_with_spin.map(|onset| onset.frequency / onset.speed),
            whirl: whirling.and_then(|onset| onset.whirl),
            speeds_rpm: speeds.iter().copied().map(rpm).collect(),
            least_log_dec,
            stability: stability.evidence.clone(),
            range_stability: stability,
        }
    }
}

impl AnalysisResult for StabilityThreshold {
    fn verdicts(&self) -> Vec<Verdict> {
        self.range_stability.verdicts("Stability", span(self.speeds_rpm.iter().copied()))
    }
}

impl Present for StabilityThreshold {
    fn tables(&self) -> Vec<Table> {
        let threshold = Table::new(
            "Threshold of instability",
            [("", "rpm"), ("whirl", "Hz"), ("whirl over speed", ""), ("whirl", "")],
            self.threshold_rpm
                .map(|speed| row![speed, self.whirl_hz, self.whirl_ratio, self.whirl]),
        )
        .note(format!(
            "The lowest speed in the range at which a root grows; {}.",
            self.stability.words()
        ));
        let columns = vec![
            column(("", "rpm"), &self.speeds_rpm),
            column(("log dec", ""), &self.least_log_dec),
        ];
        vec![threshold, Table::from_columns("Least damped mode", columns)]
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
}
