//! `cross_coupling`: how much applied cross-coupled stiffness a rotor can bear.
//!
//! A stiffness `kxy = Q`, `kyx = -Q` acts at one place, in the sense that drives its forward whirl. The analysis
//! lists the log dec of the forward modes for each `Q`, and seeks the least `Q` at which any root grows.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shared::applied_cross_coupling::AppliedCrossCoupling;
use super::shared::display::log_dec_chart;
use super::shared::listed_modes::ListedModes;
use crate::analysis::shared::stability::StabilityEvidence;
use crate::analysis::{Analysis, AnalysisContext, AnalysisResult};
use crate::diagnostic::{Code, Result, Warning, format_number, not_negative, positive};
use crate::element::{Freedom, Motion, Place};
use crate::input::Sweep;
use crate::modal::ModeCount;
use crate::model::Site;
use crate::numerics::parallel::LongTasks;
use crate::present::{Axis, Chart, Present, Table, Verdict, column};
use crate::system::{AssemblyOptions, CoarsestMesh, refined_system};
use crate::units::{Speed, Stiffness, rpm};

/// The damping of the forward modes against a cross-coupled stiffness at one place, and the stiffness at which
/// the machine turns unstable.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The place that the cross-coupling acts on.
    at: Place,
    /// The running speed.
    speed: Speed,
    /// The values of kxy, and of -kyx, at which the log dec is listed. The threshold does not depend on them.
    stiffnesses: Sweep<Stiffness>,
    /// How many of the lowest modes the automatic mesh resolves. Default: `8`.
    count: Option<ModeCount>,
    /// The place whose speed is meant. Default: the first shaft.
    reference: Option<Place>,
}

impl Analysis for Options {
    type Output = CrossCoupling;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let problem = self.validate(context)?;
        problem.modes.check(context, &problem.coarsest_mesh)
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<CrossCoupling> {
        self.validate(context)?.solve(context, &self.stiffnesses.values)
    }
}

impl Options {
    fn validate<'m>(&self, context: &AnalysisContext<'m>) -> Result<Problem<'m>> {
        let speed = positive("speed", self.speed.0)?;
        let [least_stiffness, _] = self.stiffnesses.ends();
        not_negative("stiffnesses", least_stiffness)?;
        let site =
            context.machine.moving_site(&self.at, Freedom::Y).map_err(|error| error.at("at"))?;
        let coarsest_mesh = CoarsestMesh::new(context.machine, &[site]);
        let assembly_options =
            context.assembly_options(Motion::LATERAL, self.reference.as_ref())?;
        let modes = ListedModes::new(&coarsest_mesh, assembly_options, self.count, speed)?;
        Ok(Problem { coarsest_mesh, assembly_options, modes, site, speed })
    }
}

/// The options, checked against the machine.
struct Problem<'m> {
    coarsest_mesh: CoarsestMesh<'m>,
    assembly_options: AssemblyOptions,
    modes: ListedModes,
    site: Site,
    speed: f64,
}

impl Problem<'_> {
    fn solve(
        &self,
        context: &mut AnalysisContext<'_>,
        stiffnesses: &[f64],
    ) -> Result<CrossCoupling> {
        let request = self.modes.request(&self.coarsest_mesh)?;
        let system =
            refined_system(&self.coarsest_mesh, self.assembly_options, &[self.speed], request)?;
        let applied = || AppliedCrossCoupling::new(&system, self.site, self.speed);
        let progress = &context.machine.progress;
        progress.expect(stiffnesses.len());
        let (log_decs, threshold): (Vec<Result<_>>, _) = rayon::join(
            || {
                let applied = applied().prepared_for(stiffnesses);
                stiffnesses
                    .par_iter()
                    .one_by_one()
                    .map(|&stiffness| applied.forward_log_decs(stiffness))
                    .inspect(|_| progress.advance(1))
                    .collect()
            },
            || applied().find_threshold(),
        );
        let log_decs = log_decs.into_iter().collect::<Result<Vec<_>>>()?;
        let threshold = threshold?;

        context.collect_warnings(&system, request.radius);
        if threshold.stiffness == Some(0.0) {
            let message = "unstable: a root grows with no applied cross-coupling";
            context.warn(Warning::new(Code::Unstable, message));
        }
        if let Some(gap) = threshold.evidence.gap() {
            context.warn(Warning::new(Code::NotChecked, gap));
        }
        Ok(CrossCoupling {
            speed_rpm: rpm(self.speed),
            stiffnesses_n_per_m: stiffnesses.to_vec(),
            log_dec: log_decs.iter().map(|found| Some(found.as_ref()?.least)).collect(),
            first_forward_log_dec: log_decs
                .iter()
                .map(|found| Some(found.as_ref()?.first))
                .collect(),
            threshold_n_per_m: threshold.stiffness,
            stability: threshold.evidence,
        })
    }
}

/// The result of a `cross_coupling` analysis.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CrossCoupling {
    /// The running speed, in rpm.
    pub speed_rpm: f64,
    /// The applied cross-coupled stiffnesses, in N/m.
    pub stiffnesses_n_per_m: Vec<f64>,
    /// For each, the least logarithmic decrement among the shaft's first forward mode and its forward modes
    /// below running speed. Null if it has no forward mode.
    pub log_dec: Vec<Option<f64>>,
    /// For each, the logarithmic decrement of the shaft's first forward mode with a damping ratio below 0.7.
    pub first_forward_log_dec: Vec<Option<f64>>,
    /// The least stiffness at which any root of the machine grows, in N/m. Null if none makes one grow.
    pub threshold_n_per_m: Option<f64>,
    /// What the count of growing roots covered.
    pub stability: StabilityEvidence,
}

impl AnalysisResult for CrossCoupling {
    fn verdicts(&self) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        if self.threshold_n_per_m == Some(0.0) {
            let speed = format_number(self.speed_rpm);
            let finding = format!("A root grows at {speed} rpm with no cross-coupling applied");
            verdicts.push(Verdict::failed(finding));
        }
        if let Some(gap) = self.stability.gap() {
            verdicts.push(Verdict::not_checked(format!("Applied cross-coupling: {gap}")));
        }
        verdicts
    }
}

impl Present for CrossCoupling {
    fn tables(&self) -> Vec<Table> {
        let title = format!("Applied cross-coupling at {} rpm", format_number(self.speed_rpm));
        let columns = vec![
            column(("cross-coupling", "N/m"), &self.stiffnesses_n_per_m),
            column(("log dec", ""), &self.log_dec),
            column(("first forward log dec", ""), &self.first_forward_log_dec),
        ];
        let conclusion = match self.threshold_n_per_m {
            Some(threshold) => format!("A root grows above {} N/m", format_number(threshold)),
            None => "No cross-coupling here makes it unstable".to_owned(),
        };
        let table = Table::from_columns(title, columns)
            .note("kxy = Q and kyx = -Q, in the shaft's own sense.")
            .note("The log dec is the least among the first forward mode and those below running speed.")
            .note(format!("{conclusion}; {}.", self.stability.words()));
        vec![table]
    }

    fn charts(&self) -> Vec<Chart> {
        vec![log_dec_chart(
            "Log dec against cross-coupling",
            Axis::new("cross-coupling", "N/m"),
            &self.stiffnesses_n_per_m,
            &self.log_dec,
            self.threshold_n_per_m,
        )]
    }
}
