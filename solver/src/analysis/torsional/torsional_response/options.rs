//! The options of a `torsional_response`.

use serde::Deserialize;
use serde_json::Value;

use super::limits::{LimitEntry, LimitKeys};
use super::result::TorsionalResponse;
use super::solve::Problem;
use crate::analysis::shared::options::modal_damping_ratio;
use crate::analysis::{Analysis, AnalysisContext, Duty, VaryingLoad};
use crate::diagnostic::{Code, Error, Result, Warning, not_negative, positive};
use crate::element::{Freedom, Motion, Place};
use crate::input::Sweep;
use crate::load::order::excitation::{self, Excitations, Need};
use crate::load::order::harmonic::Harmonic;
use crate::model::{Machine, Site};
use crate::system::{AssemblyOptions, CoarsestMesh, ModesOfInterest};
use crate::units::or_zero;

/// The steady vibratory torque and stress in a train over a range of speeds, and the speeds that they bar.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The place whose speed this analysis names. Default: the first shaft.
    reference: Option<Place>,
    /// The speeds at which the response is listed. Limits are checked at every speed between their ends.
    speeds: Sweep,
    /// The sources of vibratory torque.
    #[cfg_attr(test, schemars(schema_with = "excitation::schema"))]
    excitations: Vec<Value>,
    /// A damping ratio for every mode, which is added to the damping of the elements; 2 % is 0.02.
    /// Default: `0`.
    modal_damping: Option<f64>,
    /// A loss factor on every stiffness, which is added to those of the elements; a ratio. Default: `0`.
    loss_factor: Option<f64>,
    /// The place that takes up the mean torque that the excitations leave over. Default: none.
    load: Option<Place>,
    /// A limit of vibratory stress. Default: none.
    limit: Option<LimitKeys>,
    /// Further limits, each for the shafts and springs that it names. Default: `[]`.
    #[serde(default)]
    limits: Vec<LimitKeys>,
    /// Whether the run fails on a barred range, on gear hammer or on instability. Default: `false`.
    #[serde(default)]
    enforce: bool,
}

impl Options {
    fn validate<'a, 'm: 'a>(&'a self, context: &mut AnalysisContext<'m>) -> Result<Problem<'a>> {
        let machine = context.machine;
        let [lowest_speed, highest_speed] = self.speeds.ends();
        not_negative("speeds", lowest_speed)?;
        let Excitations { names, harmonics, warnings, without_pressure } =
            excitation::read_all(machine, &self.excitations, Need::Amplitudes)?;
        context.warnings.extend(warnings);
        let load = self.load.as_ref().map(|place| machine.moving_site(place, Freedom::Twist));
        let load = load.transpose().map_err(|error| error.at("load"))?;
        let assembly_options = AssemblyOptions {
            modal_damping: modal_damping_ratio(self.modal_damping)?,
            loss_factor: not_negative("loss_factor", or_zero(self.loss_factor))?,
            ..context.assembly_options(Motion::TORSIONAL, self.reference.as_ref())?
        };

        if assembly_options.loss_factor > 0.0 && machine.state_count() > 0 {
            let message =
                "it would multiply the equations of the elements' states as if they were springs";
            let remedy = "give each spring its own \"loss_factor\"";
            return Err(Error::new(Code::Conflict, message, remedy).at("loss_factor"));
        }

        let reference = assembly_options.reference;
        let speed_ratio =
            |harmonic: &Harmonic| reference.relative(machine.ratio(harmonic.site).abs());
        let excitation_knots = self.excitation_knots(context, &harmonics, &speed_ratio);
        positive("speeds", highest_speed)?;
        let orders = harmonics.iter().map(|harmonic| harmonic.order * speed_ratio(harmonic));
        let highest_excitation = highest_speed * orders.fold(0.0, f64::max);
        let modes_of_interest = ModesOfInterest::UpTo(highest_excitation);
        let sites: Vec<Site> = harmonics.iter().map(|harmonic| harmonic.site).chain(load).collect();
        Ok(Problem {
            coarsest_mesh: CoarsestMesh::new(machine, &sites),
            assembly_options: AssemblyOptions { modes_of_interest, ..assembly_options },
            speeds: &self.speeds,
            harmonics,
            highest_excitation,
            excitation_knots,
            without_pressure: without_pressure
                .iter()
                .map(|&source| names[source].clone())
                .collect(),
            load,
            limit_entries: self.limit_entries(),
            is_enforced: self.enforce,
        })
    }

    /// The items of `limits`, and then `limit`.
    fn limit_entries(&self) -> Vec<LimitEntry<'_>> {
        let listed = self.limits.iter().enumerate();
        let listed = listed.map(|(index, keys)| LimitEntry { keys, index: Some(index) });
        listed.chain(self.limit.iter().map(|keys| LimitEntry { keys, index: None })).collect()
    }

    /// The speeds of the reference at which the table of an excitation has a knot. It warns of each table
    /// that the sweep leaves. `speed_ratio` is the speed of a harmonic's place over that of the reference.
    fn excitation_knots(
        &self,
        context: &mut AnalysisContext<'_>,
        harmonics: &[Harmonic],
        speed_ratio: &dyn Fn(&Harmonic) -> f64,
    ) -> Vec<f64> {
        let mut knots = Vec::new();
        for of_one_source in harmonics.chunk_by(|a, b| a.source == b.source) {
            let with_table =
                of_one_source.iter().find(|harmonic| harmonic.speed_dependence.table.is_some());
            let Some(harmonic) = with_table else { continue };
            let ratio = speed_ratio(harmonic);
            knots.extend(harmonic.table_speeds().iter().map(|speed| speed / ratio));
            if self.speeds.ends().iter().any(|end| harmonic.is_beyond_table(end * ratio)) {
                let message = "used outside its table of speeds; the end value holds";
                let warning = Warning::new(Code::OutsideValidity, message);
                context.warn(warning.at_item("excitations", harmonic.source));
            }
        }
        knots
    }
}

impl Analysis for Options {
    type Output = TorsionalResponse;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let problem = self.validate(context)?;
        context.check_assembly(&problem.coarsest_mesh, problem.assembly_options)
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<TorsionalResponse> {
        self.validate(context)?.solve(context)
    }
}

impl Duty for Options {
    fn excited_sites(&self, machine: &Machine) -> Vec<Site> {
        excitation::sites(machine, &self.excitations)
    }

    fn bladed_rotors(&self, machine: &Machine) -> Vec<(Site, u32)> {
        excitation::bladed(machine, &self.excitations)
    }

    fn varying_load(&self) -> Option<VaryingLoad> {
        Some(VaryingLoad::VibratoryTorque)
    }
}
