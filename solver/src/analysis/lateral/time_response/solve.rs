//! Chooses a mesh for a `time_response`, and integrates its equations of motion.
//!
//! At the speed `W(t)`, with `q` measured from the static position:
//!
//! ```text
//! M q'' + (C + W G) q' + (K + W H + W' G) q + g(q, q', t) = f(t)
//! ```
//!
//! `g` holds the nonlinear forces of rubs and cracks, and `f` the unbalances and the loads. [`Transient`]
//! integrates this, and [`Timing`] repeats the run until it is accurate.

use super::TimeResponse;
use super::initial::InitialMotion;
use super::probe_output::ProbeOutput;
use super::whirl_frequency::WhirlFrequency;
use crate::analysis::AnalysisContext;
use crate::analysis::lateral::shared::response::Probe;
use crate::analysis::shared::history::{Frequencies, Histories, Timing, Window};
use crate::analysis::shared::stability::instability_warning_up_to;
use crate::diagnostic::{Code, Result, Warning};
use crate::load::TransientLoads;
use crate::load::ramp::Ramp;
use crate::numerics::eigen::{Root, RootRequest};
use crate::numerics::vector::largest;
use crate::system::loading::TransientForces;
use crate::system::solve::transient::{AppliedLoads, Excitation, Outputs, Transient};
use crate::system::{
    AssemblyOptions, CoarsestMesh, Converged, OperatingPoint, System, roots_up_to,
    solve_on_refined_mesh,
};
use crate::units::{hz, rpm};

/// The automatic mesh, and the check of stability, cover this many times the highest frequency.
const RESOLVED_MULTIPLE: f64 = 2.0;
/// The mesh resolves the first mode whatever the forces are, and that has a root in each plane.
const LEAST_MODES: usize = 2;
/// The initial shape is found at the frequency of the first mode, or at this one in rad/s if that is
/// lower, so that the inertia of a rotor with no mode still holds it.
const LEAST_INITIAL_FREQUENCY: f64 = 1.0;
/// A spectrum is listed up to this multiple of the highest frequency that is known to matter.
const LISTED_HARMONICS: f64 = 8.0;

/// The options of a `time_response`, resolved on a machine.
pub(super) struct Problem<'m> {
    pub coarsest_mesh: CoarsestMesh<'m>,
    pub assembly_options: AssemblyOptions,
    /// The speed of the reference over time.
    pub speed: Ramp,
    pub timing: Timing,
    pub loads: TransientLoads,
    pub initial: InitialMotion,
    pub gravity: f64,
    pub probes: Vec<Probe>,
    pub spectrum_from: f64,
    pub may_reduce: bool,
}

/// The system of a run, and what its modes showed.
struct MeshedRotor<'m> {
    system: System<'m>,
    frequencies: Frequencies,
    whirl: WhirlFrequency,
    /// The modes that the mesh resolves, at the least and the greatest speed.
    modes: Vec<Root>,
    /// Whether its modes needed extended precision, and so its steps will.
    needs_extended_precision: bool,
}

impl MeshedRotor<'_> {
    /// The highest frequency that is known to matter.
    fn highest_frequency(&self) -> f64 {
        self.frequencies.driven.max(self.frequencies.first)
    }
}

impl<'m> Problem<'m> {
    pub fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<TimeResponse> {
        let rotor = self.meshed_rotor()?;
        let (_, probe_outputs) = self.outputs(&rotor);
        let channels = probe_outputs.iter().map(|output| output.reading_channel).collect();
        let span = self.timing.duration - self.spectrum_from;
        let wanted_bins = (LISTED_HARMONICS * hz(rotor.highest_frequency()) * span).ceil() as usize;
        let window = Window { from: self.spectrum_from, channels, wanted_bins };
        let covered = RESOLVED_MULTIPLE * rotor.highest_frequency();
        let speeds = self.speed_range();
        let earlier_warnings = context.warnings.len();
        let (mut histories, instability) = rayon::join(
            || self.integrate(context, &rotor, &window, self.may_reduce),
            || instability_warning_up_to(&rotor.system, speeds, covered),
        );
        // A root that grows from next to nothing could have been left out of a basis.
        let was_reduced = histories.as_ref().is_ok_and(|run| run.stepping.reduced.is_some());
        if was_reduced && instability.is_some() {
            context.warnings.truncate(earlier_warnings);
            histories = self.integrate(context, &rotor, &window, false);
        }
        let histories = histories?;
        self.warn(context, &rotor)?;
        context.warnings.extend(instability);

        let probes = probe_outputs.iter().map(|output| output.history(&histories, span));
        Ok(TimeResponse {
            probes: probes.collect(),
            speeds_rpm: histories
                .times
                .iter()
                .map(|&time| rpm(self.speed.value_at(time)))
                .collect(),
            frequencies_hz: (0..histories.bins).map(|bin| bin as f64 / span).collect(),
            times_s: histories.times,
            solver: histories.stepping,
        })
    }

    /// The least and the greatest speed of the run.
    fn speed_range(&self) -> [f64; 2] {
        self.speed.range_between([0.0, self.timing.duration])
    }

    /// Refines the mesh until it resolves the modes that the forces can excite, at both extremes of speed.
    fn meshed_rotor(&self) -> Result<MeshedRotor<'m>> {
        let fastest = largest(self.speed_range().map(f64::abs));
        let mut speeds = self.speed_range().to_vec();
        speeds.dedup();
        let driven = self.loads.highest_frequency(fastest).max(self.crack_frequency(fastest));
        let request = RootRequest {
            count: LEAST_MODES,
            ..roots_up_to(&self.coarsest_mesh, driven, RESOLVED_MULTIPLE)
        };
        let Converged { system, solved } =
            solve_on_refined_mesh(&self.coarsest_mesh, self.assembly_options, &speeds, request)?;
        let first_modes = solved.iter().filter_map(|at_speed| at_speed.spectrum.modes.first());
        let first = largest(first_modes.map(|mode| mode.s.norm()));
        let frequencies = Frequencies { driven, first };
        Ok(MeshedRotor {
            system,
            frequencies,
            whirl: WhirlFrequency::choose(&self.loads, fastest, frequencies),
            needs_extended_precision: solved.iter().any(|at_speed| at_speed.spectrum.extended),
            modes: solved.into_iter().flat_map(|at_speed| at_speed.spectrum.modes).collect(),
        })
    }

    /// The highest frequency at which a crack varies the stiffness: twice the speed of its shaft.
    fn crack_frequency(&self, speed: f64) -> f64 {
        let machine = self.coarsest_mesh.machine;
        let machine_speed = self.assembly_options.reference.machine_speed(speed);
        let cracks = machine.elements.iter().filter(|placed| placed.element.feels_sag());
        largest(cracks.map(|crack| (2.0 * machine_speed * machine.ratio(crack.sites[0])).abs()))
    }

    /// The outputs of the integrator, and where each probe is among them.
    fn outputs(&self, rotor: &MeshedRotor<'_>) -> (Outputs<'_>, Vec<ProbeOutput<'_>>) {
        let mut outputs = Outputs::default();
        let add = |probe| ProbeOutput::new(probe, &rotor.system.dof_map, &mut outputs);
        let probe_outputs = self.probes.iter().map(add).collect();
        (outputs, probe_outputs)
    }

    fn integrate(
        &self,
        context: &mut AnalysisContext<'_>,
        rotor: &MeshedRotor<'_>,
        window: &Window,
        may_reduce: bool,
    ) -> Result<Histories> {
        let system = &rotor.system;
        let start_speed = self.speed.value_at(0.0);
        let forces = TransientForces::new(&self.loads, &system.dof_map);
        for load_vector in &forces.load_vectors {
            system.refuse_idle_load(start_speed, load_vector)?;
        }
        let corners = self.loads.corners().chain(self.speed.corners().iter().copied());
        let start_frequency = rotor.frequencies.first.max(LEAST_INITIAL_FREQUENCY);
        let transient = Transient {
            system,
            breaks: self.timing.breaks(corners)?,
            spin: rotor.whirl.spin(&self.speed),
            loads: AppliedLoads {
                shapes: forces.shapes(),
                amplitudes: &|spin, amplitudes| forces.set_amplitudes(spin, amplitudes),
            },
            nonlinear_forces: system.nonlinear_forces(self.gravity, start_speed)?,
            initial: self
                .initial
                .state(system, OperatingPoint::new(start_speed, start_frequency))?,
            outputs: self.outputs(rotor).0,
            extended: rotor.needs_extended_precision,
            excitation: may_reduce.then(|| Excitation {
                tones: forces.tones(),
                highest_frequency: rotor.highest_frequency(),
                modes: rotor.modes.clone(),
            }),
        };
        self.timing.integrate(context, &transient, rotor.frequencies, window)
    }

    /// Warns of what the run left out or approximated.
    fn warn(&self, context: &mut AnalysisContext<'_>, rotor: &MeshedRotor<'_>) -> Result<()> {
        let speeds = self.speed_range();
        context.collect_warnings(&rotor.system, rotor.highest_frequency());
        if let Some(warning) = rotor.whirl.warning(&rotor.system, speeds)? {
            context.warn(warning);
        }
        for (index, unbalance) in self.loads.unbalances.iter().enumerate() {
            let no_effect = |reason| {
                Warning::new(Code::NoEffect, format!("this has no effect, since {reason}"))
            };
            let warning = if speeds == [0.0; 2] {
                no_effect("the rotor is at rest").with_remedy("give a \"speed\"")
            } else if unbalance.start >= self.timing.duration {
                no_effect("it starts after the run is over")
            } else {
                continue;
            };
            context.warn(warning.at_item("unbalances", index));
        }
        Ok(())
    }
}
