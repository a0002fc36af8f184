//! The options of `time_response`.

use serde::Deserialize;

use super::TimeResponse;
use super::initial::{InitialKeys, InitialMotion};
use super::solve::Problem;
use crate::analysis::lateral::shared::response::{Probe, ProbeKeys};
use crate::analysis::shared::history::Timing;
use crate::analysis::{Analysis, AnalysisContext, Duty, VaryingLoad};
use crate::diagnostic::{Code, Error, Result, positive, unused};
use crate::element::{Motion, Place};
use crate::input::Sweep;
use crate::load::ramp::Ramp;
use crate::load::unbalance::UnbalanceKeys;
use crate::load::{LoadKeys, TransientLoads};
use crate::model::{Machine, Site};
use crate::system::CoarsestMesh;
use crate::units::{Acceleration, GRAVITY, Speed, Time, or_zero};

/// The lateral motion of a rotor in time, about its static position.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The length of the run.
    duration: Time,
    /// A constant running speed. Default: that of the table of times and speeds, or else at rest.
    speed: Option<Speed>,
    /// The ascending times of a table of speeds, for a run-up or a coast-down. Default: none.
    times: Option<Sweep<Time>>,
    /// The speed at each of the times. It is linear between them, and constant before and after them.
    /// Default: none.
    speeds: Option<Sweep>,
    /// The unbalances, each of which turns with its own shaft. Default: `[]`.
    #[serde(default)]
    unbalances: Vec<UnbalanceKeys>,
    /// The lateral loads, each times cos(frequency t + phase) and times its table of factors.
    /// Default: `[]`.
    #[serde(default)]
    loads: Vec<LoadKeys>,
    /// Displacements and velocities at time 0. The rest of the rotor takes the shape that forces at
    /// these places would give it. Default: `[]`.
    #[serde(default)]
    initial: Vec<InitialKeys>,
    /// The acceleration of gravity, under which a crack opens and closes. Give 0 for a vertical or a
    /// free rotor. Default: standard gravity.
    gravity: Option<Acceleration>,
    /// The places at which the motion is read.
    probes: Vec<ProbeKeys>,
    /// The length of equal steps in time. Default: the steps adapt.
    step: Option<Time>,
    /// The number of times that are listed. Peaks are found between them too. Default: from 2001 to
    /// about 20000, by the number of steps.
    points: Option<usize>,
    /// The start of the span of time that the spectra cover. Default: `"0 s"`.
    #[serde(default)]
    spectrum_from: Time,
    /// Whether steps may be taken on a reduced basis, which is checked against the whole model. Without it
    /// a long run is slower. Default: `true`.
    reduce: Option<bool>,
    /// The place whose speed is given. Default: the first shaft.
    reference: Option<Place>,
}

impl Analysis for Options {
    type Output = TimeResponse;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let problem = self.problem(context)?;
        context.check_assembly(&problem.coarsest_mesh, problem.assembly_options)
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<TimeResponse> {
        self.problem(context)?.solve(context)
    }
}

impl Duty for Options {
    fn varying_load(&self) -> Option<VaryingLoad> {
        Some(VaryingLoad::TransientForce)
    }
}

impl Options {
    /// Resolves the options on the machine, without solving.
    fn problem<'m>(&self, context: &AnalysisContext<'m>) -> Result<Problem<'m>> {
        let machine = context.machine;
        let assembly_options =
            context.assembly_options(Motion::LATERAL, self.reference.as_ref())?;
        let speed = self.speed_over_time()?;
        let timing = self.timing()?;
        let loads = TransientLoads::read(
            machine,
            assembly_options.motion,
            assembly_options.reference,
            &self.unbalances,
            &self.loads,
        )?;
        let initial = InitialMotion::read(machine, &self.initial)?;
        let gravity = self.gravity(machine, &loads)?;
        let probes = Probe::list(machine, &self.probes)?;

        let mut sites: Vec<Site> = loads.sites().collect();
        sites.extend(probes.iter().flat_map(Probe::sites));
        sites.extend(&initial.sites);
        Ok(Problem {
            coarsest_mesh: CoarsestMesh::new(machine, &sites),
            assembly_options,
            speed,
            timing,
            loads,
            initial,
            gravity,
            probes,
            spectrum_from: self.spectrum_from.0,
            may_reduce: self.reduce.unwrap_or(true),
        })
    }

    fn speed_over_time(&self) -> Result<Ramp> {
        unused(&[("speed", self.speed.is_some() && self.speeds.is_some())], "beside \"speeds\"")?;
        let times = Sweep::slice(&self.times);
        let table = Ramp::from_keys(["times", "speeds"], times, Sweep::slice(&self.speeds))?;
        Ok(table.unwrap_or_else(|| Ramp::constant(or_zero(self.speed))))
    }

    fn timing(&self) -> Result<Timing> {
        let duration = positive("duration", self.duration.0)?;
        if !(0.0..duration).contains(&self.spectrum_from.0) {
            let remedy = "give a time from 0 to below the duration";
            let error = Error::new(Code::OutOfRange, "this is outside the run", remedy);
            return Err(error.at("spectrum_from"));
        }
        Ok(Timing { duration, step: self.step, points: self.points })
    }

    /// The acceleration of gravity, after checking that something sets the rotor in motion.
    fn gravity(&self, machine: &Machine, loads: &TransientLoads) -> Result<f64> {
        let has_crack = machine.elements.iter().any(|placed| placed.element.feels_sag());
        unused(
            &[("gravity", self.gravity.is_some() && !has_crack)],
            "without a crack, since motion is measured from the static position",
        )?;
        let gravity = self.gravity.map_or(GRAVITY, f64::from);
        let crack_breathes = has_crack && gravity != 0.0;
        if loads.is_empty() && self.initial.is_empty() && !crack_breathes {
            return Err(Error::new(
                Code::MissingKey,
                "nothing sets the rotor in motion",
                "give \"unbalances\", \"loads\" or \"initial\"",
            ));
        }
        Ok(gravity)
    }
}
