//! The steps of a torsional response: choose the mesh, sweep the speeds, and judge what is found.

use super::criteria::{Criteria, can_part};
use super::limits::{LimitEntry, Limits};
use super::lists::{PartLists, sweep};
use super::loads::OrderLoads;
use super::ranges::Survey;
use super::result::{SpeedRange, TorsionalResponse};
use super::steady::SteadySolver;
use crate::analysis::AnalysisContext;
use crate::analysis::shared::stability::first_instability_up_to;
use crate::analysis::torsional::shared::resonances::{self, Crossing};
use crate::diagnostic::{Code, Result, Warning, format_number, unused};
use crate::input::Sweep;
use crate::load::order::harmonic::Harmonic;
use crate::model::Site;
use crate::numerics::linspace;
use crate::system::recover::gauges::{Gauge, gauges};
use crate::system::{
    AssemblyOptions, CoarsestMesh, MOST_DENSE_UNKNOWNS, System, refined_system, roots_up_to,
};
use crate::units::rpm;

/// The automatic mesh resolves the modes up to this many times the highest excitation.
const RESOLVED_FREQUENCY_FACTOR: f64 = 2.0;
/// The even speeds at which limits are checked, besides the resonances and the knots of tables.
const SURVEY_POINTS: usize = 200;
/// A resonance is sampled this share off its speed, so that an undamped one has a finite response.
const OFF_RESONANCE: f64 = 1e-7;

/// The options, once they are checked against the machine. Speeds are those of the reference.
pub(super) struct Problem<'a> {
    pub coarsest_mesh: CoarsestMesh<'a>,
    pub assembly_options: AssemblyOptions,
    pub speeds: &'a Sweep,
    pub harmonics: Vec<Harmonic>,
    /// The frequency of the highest order at the highest speed.
    pub highest_excitation: f64,
    /// The speeds at which the table of an excitation has a knot.
    pub excitation_knots: Vec<f64>,
    /// The names of the engines and compressors that have no gas torque.
    pub without_pressure: Vec<String>,
    /// The place that takes up the mean torque that is left over.
    pub load: Option<Site>,
    /// They are read once there is a system, whose gauges are the parts that they name.
    pub limit_entries: Vec<LimitEntry<'a>>,
    pub is_enforced: bool,
}

impl Problem<'_> {
    pub fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<TorsionalResponse> {
        let system = self.system()?;
        let gauges = gauges(&system, None)?;
        let limits =
            Limits::new(context, &self.limit_entries, &gauges, self.assembly_options.reference)?;
        let has_teeth = gauges.iter().any(|gauge| can_part(context.machine, gauge));
        let has_criterion = !limits.rules.is_empty() || has_teeth;
        unused(
            &[("enforce", self.is_enforced && !has_criterion)],
            "without a \"limit\" or a gear mesh",
        )?;

        let loads = OrderLoads::new(&system.dof_map, &self.harmonics, self.load)?;
        let solver =
            SteadySolver::new(&system, loads, &gauges, &limits.of_gauges, self.speeds.ends());
        self.warn_of_mean_torques(context, &solver, has_teeth);
        let PartLists { springs, meshes, shafts } = sweep(&solver, &self.speeds.values)?;

        let mut criteria = self.judge(&solver, &limits)?;
        self.judge_stability(context, &system, &mut criteria);
        warn_of_parting(context, &criteria.parting_ranges);
        warn_of_rigid_loops(context, &gauges);
        warn_of_modal_damping(context, &system);
        context.collect_warnings(&system, self.highest_excitation);
        Ok(TorsionalResponse {
            speeds_rpm: self.speeds.values.iter().map(|&speed| rpm(speed)).collect(),
            orders: solver.orders().to_vec(),
            springs,
            meshes,
            shafts,
            rule: criteria.rule,
            barred_ranges: criteria.barred_ranges,
            forbidden_ranges: criteria.forbidden_ranges,
            parting_ranges: criteria.parting_ranges,
            coverage: criteria.coverage,
        })
    }

    /// The system on a mesh that serves every order at every speed.
    fn system(&self) -> Result<System<'_>> {
        let Self { coarsest_mesh, assembly_options, .. } = self;
        let speeds =
            resonances::mesh_speeds(coarsest_mesh.machine, *assembly_options, self.speeds.ends());
        let request =
            roots_up_to(coarsest_mesh, self.highest_excitation, RESOLVED_FREQUENCY_FACTOR);
        if assembly_options.modal_damping > 0.0 {
            // Modal damping moves no natural frequency, and would make the modes of a large system costly.
            let without = AssemblyOptions { modal_damping: 0.0, ..*assembly_options };
            let dof_map = refined_system(coarsest_mesh, without, &speeds, request)?.dof_map;
            if dof_map.size() > MOST_DENSE_UNKNOWNS {
                return System::on_mesh(dof_map.mesh, *assembly_options);
            }
        }
        refined_system(coarsest_mesh, *assembly_options, &speeds, request)
    }

    /// Finds the ranges of speed that fail a criterion, and notes what could not be checked.
    fn judge(&self, solver: &SteadySolver<'_>, limits: &Limits) -> Result<Criteria> {
        let machine = self.coarsest_mesh.machine;
        let mut criteria = Criteria::new(machine, solver, limits, self.speeds.ends());
        if criteria.checks_anything() {
            let survey = Survey::new(solver, self.survey_speeds(solver)?)?;
            criteria.find_ranges(machine, &survey)?;
            for name in &self.without_pressure {
                criteria.coverage.not_checked.push(format!(
                    "The gas torque of {name} was left out: give its cylinder a \"pressure\""
                ));
            }
        }
        if limits.marine().next().is_some() {
            criteria.coverage.not_checked.extend(self.resonance_below_sweep(solver)?);
        }
        Ok(criteria)
    }

    /// The speeds at which limits are checked. Every resonance gets one, so that no narrow range falls
    /// between two.
    fn survey_speeds(&self, solver: &SteadySolver<'_>) -> Result<Vec<f64>> {
        let [low, high] = self.speeds.ends();
        let crossings = crossings(solver, [low, high])?;
        let mut speeds = self.excitation_knots.clone();
        speeds.extend(crossings.iter().map(|crossing| crossing.speed * (1.0 + OFF_RESONANCE)));
        speeds.extend(solver.system.table_speeds());
        speeds.retain(|speed| (low..=high).contains(speed));
        speeds.extend(linspace(low, high, SURVEY_POINTS));
        speeds.sort_by(f64::total_cmp);
        speeds.dedup();
        Ok(speeds)
    }

    /// IACS M68 also limits the stress at the speeds that every start passes through. This says so if a
    /// resonance lies below the sweep.
    fn resonance_below_sweep(&self, solver: &SteadySolver<'_>) -> Result<Option<String>> {
        let [low, _] = self.speeds.ends();
        if low == 0.0 {
            return Ok(None);
        }
        let crossings = crossings(solver, [0.0, low])?;
        let lowest = crossings.iter().map(|crossing| crossing.speed).reduce(f64::min);
        Ok(lowest.map(|speed| {
            format!(
                "Vibratory stress was not checked below {} rpm, though every start passes a resonance \
                 at {} rpm: widen \"speeds\"",
                format_number(rpm(low)),
                format_number(rpm(speed))
            )
        }))
    }

    /// A steady response means nothing where a root grows, as one may under negative damping.
    fn judge_stability(
        &self,
        context: &mut AnalysisContext<'_>,
        system: &System<'_>,
        criteria: &mut Criteria,
    ) {
        let stability =
            first_instability_up_to(system, self.speeds.ends(), self.highest_excitation);
        let is_unstable = stability.as_ref().is_ok_and(|found| found.onset.is_some());
        let doubt = match stability {
            Ok(found) => found.warning(),
            Err(error) => Some(format!("stability could not be judged: {}", error.message())),
        };
        let Some(doubt) = doubt else { return };
        let code = if is_unstable { Code::Unstable } else { Code::NotChecked };
        let message = format!("{doubt}; this result holds only where the train is stable");
        context.warn(Warning::new(code, message));
        if is_unstable {
            criteria.coverage.instability = Some(format!("The train is {doubt}"));
        } else if criteria.checks_anything() {
            let reason = format!("The stability of the train was not checked: {doubt}");
            criteria.coverage.not_checked.push(reason);
        }
    }

    fn warn_of_mean_torques(
        &self,
        context: &mut AnalysisContext<'_>,
        solver: &SteadySolver<'_>,
        has_teeth: bool,
    ) {
        if !solver.loads.has_mean_torques() {
            if self.load.is_some() {
                let message = "no excitation has a mean torque for the \"load\" to take up";
                context.warn(Warning::new(Code::NoEffect, message));
            }
        } else if has_teeth && !solver.carries_mean_torques {
            let message =
                "the mean torques do not balance, so the teeth were not checked for parting";
            let remedy = "name the \"load\" that takes up the rest";
            context.warn(Warning::new(Code::NotChecked, message).with_remedy(remedy));
        }
    }
}

/// The resonances between two speeds. Those of a large system are found without its modal damping. A ratio
/// `z` moves one by the share `z^2 / 2`, which is small beside the width of at least `2 z` that it gives it.
fn crossings(solver: &SteadySolver<'_>, ends: [f64; 2]) -> Result<Vec<Crossing>> {
    Ok(resonances::find(solver.system.without_damping_fields(), solver.orders(), ends)?.crossings)
}

fn warn_of_parting(context: &mut AnalysisContext<'_>, parting_ranges: &[SpeedRange]) {
    for SpeedRange { name, from_rpm, to_rpm } in parting_ranges {
        let message = format!(
            "{name}: from {from_rpm:.0} to {to_rpm:.0} rpm the vibratory torque exceeds the mean, so the \
             teeth would part and this linear result fails"
        );
        context.warn(Warning::new(Code::Finding, message));
    }
}

fn warn_of_rigid_loops(context: &mut AnalysisContext<'_>, gauges: &[Gauge]) {
    let indeterminate = gauges.iter().filter(|gauge| gauge.is_indeterminate);
    let names: Vec<&str> = indeterminate.map(|gauge| gauge.name.as_str()).collect();
    if !names.is_empty() {
        let message = format!(
            "equilibrium does not fix the torques in {}, which are rigid and close a loop, so the power \
             is shared out as evenly as it can be",
            names.join(", ")
        );
        context
            .warn(Warning::new(Code::IllPosed, message).with_remedy("give each a \"stiffness\""));
    }
}

fn warn_of_modal_damping(context: &mut AnalysisContext<'_>, system: &System<'_>) {
    if system.dof_map.assembly_options.modal_damping > 0.0
        && let Some(&element_index) = system.dof_map.elements_that_read_speed().first()
    {
        let message = format!(
            "this is a ratio of the modes at rest, and {} changes them with speed",
            context.machine.label(element_index)
        );
        context.warn(Warning::new(Code::Simplified, message).at("modal_damping"));
    }
}
