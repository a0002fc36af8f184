//! Sets up the equations of a train in time, and has them integrated.
//!
//! The unknowns `q` are the twists away from steady turning at the starting speed, so they grow as the train
//! speeds up. They follow
//!
//! ```text
//! M q'' + C q' + K q + g(t, q, q') = f(t)
//! ```
//!
//! `f` holds the torques that depend on the time alone. `g` holds backlash, and the torques that depend on
//! the angle or the speed of their place, such as that of a motor. The matrices are constant: they are taken
//! at the starting speed and, for loss factors, at the frequency of the first mode.

use super::mesh_refinement::solve_until_peaks_settle;
use super::placed_torque::PlacedTorque;
use super::readings::{Reading, add_readings};
use super::result::{SpeedHistory, TorsionalTransient};
use super::warnings::{warn_of_constant_coefficients, warn_of_readings, warn_of_torques};
use crate::analysis::AnalysisContext;
use crate::analysis::shared::history::{Frequencies, Histories, Timing, Window};
use crate::diagnostic::Result;
use crate::load::motor::AppliedTorque;
use crate::load::ramp::Ramp;
use crate::numerics::eigen::RootRequest;
use crate::numerics::vector::largest;
use crate::system::recover::gauges::GaugeKind;
use crate::system::solve::transient::{
    AppliedLoads, NonlinearForce, Outputs, Phase, SpinSchedule, Transient, preload,
};
use crate::system::{
    AssemblyOptions, CoarsestMesh, Converged, OperatingPoint, System, roots_up_to,
    solve_on_refined_mesh,
};
use crate::units::rpm;

/// The first mesh resolves the modes up to this many times the highest frequency of the torques.
const RESOLVED_FREQUENCY_FACTOR: f64 = 2.0;

/// The options, once they are checked against the machine.
pub(super) struct Problem<'m> {
    pub coarsest_mesh: CoarsestMesh<'m>,
    pub assembly_options: AssemblyOptions,
    pub torques: Vec<AppliedTorque>,
    /// That of the reference.
    pub starting_speed: f64,
    pub is_preloaded: bool,
    pub timing: Timing,
}

impl Problem<'_> {
    pub fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<TorsionalTransient> {
        let driven = largest(self.torques.iter().map(|torque| torque.frequency));
        let request = RootRequest {
            count: 1,
            ..roots_up_to(&self.coarsest_mesh, driven, RESOLVED_FREQUENCY_FACTOR)
        };
        let speeds = [self.starting_speed];
        let Converged { system, solved } =
            solve_on_refined_mesh(&self.coarsest_mesh, self.assembly_options, &speeds, request)?;
        let spectrum = &solved[0].spectrum;
        let first = spectrum.modes.first().map_or(0.0, |mode| mode.s.norm());
        let run = Run {
            problem: self,
            speed: Ramp::constant(self.starting_speed),
            frequencies: Frequencies { driven, first },
            needs_extended_precision: spectrum.extended,
        };
        solve_until_peaks_settle(context, &self.coarsest_mesh, &system, &|context, system| {
            run.solve_on(context, system)
        })
    }
}

/// A problem with what its modes showed, which is the same for every mesh.
struct Run<'a> {
    problem: &'a Problem<'a>,
    speed: Ramp,
    frequencies: Frequencies,
    needs_extended_precision: bool,
}

impl Run<'_> {
    /// The response on one mesh.
    fn solve_on(
        &self,
        context: &mut AnalysisContext<'_>,
        system: &System<'_>,
    ) -> Result<TorsionalTransient> {
        let Problem { torques, starting_speed, timing, .. } = self.problem;
        let point = OperatingPoint::new(*starting_speed, self.frequencies.first);

        let mut nonlinear_forces = system.nonlinear_forces(0.0, 0.0)?;
        let place = |torque| PlacedTorque::new(system, torque, *starting_speed);
        let mut placed = torques.iter().map(place).collect::<Result<Vec<_>>>()?;
        let initial = self.initial_state(system, &nonlinear_forces, &placed)?;
        nonlinear_forces.extend(system.modal_damping_of_gaps(&nonlinear_forces)?);
        for torque in &mut placed {
            torque.join_nonlinear_forces(&mut nonlinear_forces);
        }

        let largest_load = largest(placed.iter().map(|torque| torque.largest(timing.duration)));
        let mut outputs = Outputs { largest_load, ..Outputs::default() };
        // The speed of each place comes first, so that its channel has the index of its torque.
        for torque in &placed {
            outputs.add([torque.speed_channel()], None, false);
        }
        let readings = add_readings(system, point, &nonlinear_forces, &placed, &mut outputs)?;

        let of_time: Vec<&PlacedTorque<'_>> =
            placed.iter().filter(|torque| torque.nonlinear_index.is_none()).collect();
        let transient = Transient {
            system,
            breaks: timing
                .breaks(torques.iter().flat_map(|torque| torque.corners.iter().copied()))?,
            spin: self.steady_spin(),
            loads: AppliedLoads {
                shapes: of_time.iter().map(|torque| torque.twist.clone()).collect(),
                amplitudes: &|spin, amplitudes| {
                    for (amplitude, torque) in amplitudes.iter_mut().zip(&of_time) {
                        *amplitude = torque.at(spin.time);
                    }
                },
            },
            nonlinear_forces,
            initial,
            outputs,
            extended: self.needs_extended_precision,
            // The torque in a shaft needs its high modes, and a train is seldom large.
            excitation: None,
        };
        let histories =
            timing.integrate(context, &transient, self.frequencies, &Window::default())?;

        context.collect_warnings(system, self.frequencies.driven.max(self.frequencies.first));
        warn_of_torques(context, torques, timing.duration, &histories);
        warn_of_constant_coefficients(context, system, point, &placed, &histories)?;
        warn_of_readings(context, &readings, largest_load, &histories);
        Ok(self.result(&readings, histories))
    }

    /// The steady turning from which the unknowns are measured.
    fn steady_spin(&self) -> SpinSchedule<'_> {
        SpinSchedule {
            speed: &self.speed,
            fixed_frequency: self.frequencies.first,
            frequency_per_speed: 0.0,
        }
    }

    /// No twist, or with `preloaded` the twist under the torques at time 0.
    fn initial_state(
        &self,
        system: &System<'_>,
        nonlinear_forces: &[NonlinearForce<'_>],
        torques: &[PlacedTorque<'_>],
    ) -> Result<Phase> {
        let mut initial = Phase::zero(system.dof_map.size());
        if self.problem.is_preloaded {
            let mut load = vec![0.0; system.dof_map.size()];
            for torque in torques {
                torque.add_to(&mut load, 0.0);
            }
            initial.values = preload(system, nonlinear_forces, self.steady_spin(), &load)
                .map_err(|error| error.at("preloaded"))?;
        }
        Ok(initial)
    }

    fn result(&self, readings: &[Reading], histories: Histories) -> TorsionalTransient {
        let machine = self.problem.coarsest_mesh.machine;
        let speed_history = |(channel, torque): (usize, &AppliedTorque)| SpeedHistory {
            name: machine.describe(torque.site),
            speed_rpm: histories.listed(channel).iter().copied().map(rpm).collect(),
        };
        let torque_histories = |kind: GaugeKind| {
            let of_kind = readings.iter().filter(|reading| reading.gauge.kind == kind);
            of_kind.map(|reading| reading.history(&histories)).collect()
        };
        TorsionalTransient {
            places: self.problem.torques.iter().enumerate().map(speed_history).collect(),
            springs: torque_histories(GaugeKind::Spring),
            meshes: torque_histories(GaugeKind::Mesh),
            shafts: torque_histories(GaugeKind::Shaft),
            times_s: histories.times,
            solver: histories.stepping,
        }
    }
}
