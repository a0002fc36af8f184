//! The torques of a transient, placed on the unknowns.

use crate::diagnostic::Result;
use crate::element::{Freedom, Instant};
use crate::load::motor::{AppliedTorque, Turning};
use crate::numerics::linspace;
use crate::numerics::vector::largest;
use crate::system::solve::transient::{Channel, NonlinearForce};
use crate::system::{System, Terms};

/// The size of a torque is judged from its corners and this many even times. It only sets a scale for errors.
const SAMPLES_FOR_SIZE: usize = 98;

/// An applied torque on one mesh.
pub(super) struct PlacedTorque<'a> {
    applied: &'a AppliedTorque,
    pub node: usize,
    /// 1 or -1, which turns its torque into one about z.
    pub sense: f64,
    /// The twist of its place, in the running direction of that place.
    pub twist: Terms,
    /// The size of the speed of its place over that of the reference.
    speed_ratio: f64,
    /// The speed of its place at the start.
    pub starting_speed: f64,
    /// Its index among the nonlinear forces, if it depends on the motion.
    pub nonlinear_index: Option<usize>,
}

impl<'a> PlacedTorque<'a> {
    /// `reference_speed` is that of the reference at the start.
    pub fn new(
        system: &System<'_>,
        applied: &'a AppliedTorque,
        reference_speed: f64,
    ) -> Result<Self> {
        let dof_map = &system.dof_map;
        let node = dof_map.mesh.node_at(applied.site);
        let sense = dof_map.machine.sense(applied.site);
        let about_z = dof_map.terms(node, Freedom::Twist);
        let twist: Terms =
            about_z.iter().map(|&(unknown, factor)| (unknown, sense * factor)).collect();

        let mut unit_load = vec![0.0; dof_map.size()];
        for &(unknown, factor) in &twist {
            unit_load[unknown] = factor;
        }
        system.refuse_idle_load(reference_speed, &unit_load)?;

        let speed_ratio = dof_map.ratio(node).abs();
        let starting_speed = speed_ratio * reference_speed;
        Ok(Self { applied, node, sense, twist, speed_ratio, starting_speed, nonlinear_index: None })
    }

    /// Its value at a time, with the train at its starting speed.
    pub fn at(&self, time: f64) -> f64 {
        let speed = self.starting_speed;
        (self.applied.torque)(time, Turning { angle: speed * time, speed })
    }

    /// About the largest magnitude of that value in a run.
    pub fn largest(&self, duration: f64) -> f64 {
        let corners =
            self.applied.corners.iter().copied().filter(|time| (0.0..duration).contains(time));
        let times = corners.chain(linspace(0.0, duration, SAMPLES_FOR_SIZE));
        largest(times.map(|time| self.at(time).abs()))
    }

    /// Adds its value at a time to a vector over the unknowns.
    pub fn add_to(&self, load: &mut [f64], time: f64) {
        let torque = self.at(time);
        for &(unknown, factor) in &self.twist {
            load[unknown] += factor * torque;
        }
    }

    /// If it depends on the motion, adds it to the nonlinear forces.
    pub fn join_nonlinear_forces(&mut self, nonlinear_forces: &mut Vec<NonlinearForce<'a>>) {
        let applied = self.applied;
        if !applied.reads_speed {
            return;
        }
        let forces = move |instant: &Instant<'_>, forces: &mut [f64]| {
            let turning = Turning {
                angle: instant.angle + instant.values[0],
                speed: instant.speed + instant.rates[0],
            };
            // A nonlinear force is positive when it resists.
            forces[0] = -(applied.torque)(instant.time, turning);
        };
        self.nonlinear_index = Some(nonlinear_forces.len());
        nonlinear_forces.push(NonlinearForce {
            coordinates: vec![self.twist.clone()],
            ratio: self.speed_ratio,
            forces: Box::new(forces),
            element: None,
            // Its error shows in the torques. On a part that is still at rest it would be only rounding.
            controls_step: false,
        });
    }

    /// The speed of its place as an output: the starting speed plus the rate of twist.
    pub fn speed_channel(&self) -> Channel<'a> {
        let starting_speed = self.starting_speed;
        Channel {
            velocities: self.twist.clone(),
            given: Some(Box::new(move |_| starting_speed)),
            ..Channel::default()
        }
    }
}
