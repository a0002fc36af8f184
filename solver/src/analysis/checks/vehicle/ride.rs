//! The response of the vehicle to the road.
//!
//! At the travel speed `v`, the rear wheels meet the height `h` of the front ones after `wheelbase / v`. The
//! tyres of an axle have the stiffness `k` and the damping `c`. For a unit height at the frequency `omega`:
//!
//! ```text
//! h_front = 1        h_rear = exp(-i omega wheelbase / v)
//! (K + i omega C - omega^2 M) y = (k + i omega c) h, on the port of each axle
//! tyre load = (k + i omega c) (h - y_axle)
//! ```
//!
//! An output with the transfer function `H`, on a road with the one-sided spectrum `G`, has the variance
//! `integral(|H|^2 G df)`, with `f` in Hz.
//!
//! Source: *Vibraciones Mecánicas II*, equations 63 to 73. Its tyre load leaves out the force of the damping.

use super::OutputQuantity;
use super::chassis::{AXLE_NAMES, Chassis};
use super::road::RoughRoad;
use crate::design::vehicle::rolling_torque;
use crate::diagnostic::{Code, Error, Result};
use crate::element::Freedom;
use crate::model::Site;
use crate::numerics::Complex;
use crate::system::solve::harmonic::{HarmonicLoad, PointResponse};
use crate::system::{OperatingPoint, System};
use crate::units::hz;

/// The fewest intervals of the integral of a variance.
const FEWEST_INTERVALS: usize = 256;
/// The integral is given up at this many, as it must be if a mode has no damping.
const MOST_INTERVALS: usize = 1 << 19;
/// A variance has settled when halving the intervals changes it by less than this share.
const VARIANCE_TOLERANCE: f64 = 1e-5;

/// The assembled vehicle at one travel speed.
pub(super) struct Ride<'a> {
    pub system: &'a System<'a>,
    pub chassis: &'a Chassis,
    pub speed: f64,
}

/// The name of the output that is the load on the tyres of an axle.
pub(super) fn tyre_load_name(axle_name: &str) -> String {
    format!("{axle_name} tyre load")
}

impl Ride<'_> {
    /// The name and the quantity of each output, in the order of [`Self::output_values`].
    pub fn outputs(&self) -> Vec<(String, OutputQuantity)> {
        let mut outputs = vec![
            ("bounce".to_owned(), OutputQuantity::Displacement),
            ("pitch".to_owned(), OutputQuantity::Angle),
            ("acceleration".to_owned(), OutputQuantity::Acceleration),
        ];
        for (name, axle) in AXLE_NAMES.into_iter().zip(&self.chassis.axles) {
            outputs.push((format!("{name} body"), OutputQuantity::Displacement));
            outputs.push((format!("{name} axle"), OutputQuantity::Displacement));
            outputs.push((tyre_load_name(name), OutputQuantity::Force));
            if axle.rolling.is_some() {
                outputs.push((format!("{name} rolling torque"), OutputQuantity::Torque));
            }
        }
        outputs
    }

    /// Every output at one frequency, from the motion of each port.
    fn output_values(&self, frequency: f64, motion_of: &dyn Fn(usize) -> Complex) -> Vec<Complex> {
        let of_body = |[front, rear]: [f64; 2]| motion_of(0) * front + motion_of(1) * rear;
        let bounce = of_body(self.chassis.bounce_factors());
        let pitch = of_body(self.chassis.pitch_factors());
        let mut values = vec![bounce, pitch, -frequency * frequency * bounce];
        let heights = self.road_heights(frequency);
        for (index, axle) in self.chassis.axles.iter().enumerate() {
            let wheel = motion_of(self.chassis.wheel_port(index));
            let tyre_load = (heights[index] - wheel) * axle.dynamic_stiffness(frequency);
            values.extend([motion_of(index), wheel, tyre_load]);
            if let Some(rolling) = axle.rolling {
                values.push(tyre_load * rolling_torque(rolling.radius, rolling.coefficient, 1.0));
            }
        }
        values
    }

    /// `h_front` and `h_rear`.
    fn road_heights(&self, frequency: f64) -> [Complex; 2] {
        [Complex::ONE, Complex::cis(-frequency * self.chassis.wheelbase / self.speed)]
    }

    /// At each frequency, every output for a unit height of the road under the front wheels.
    pub fn transfer_functions(&self, frequencies: &[f64]) -> Result<Vec<Vec<Complex>>> {
        let dof_map = &self.system.dof_map;
        let node_of = |port: usize| dof_map.mesh.node_at(Site::Body(port));
        let road_force = |point_index: usize, out: &mut HarmonicLoad| {
            let frequency = frequencies[point_index];
            let heights = self.road_heights(frequency);
            for (index, axle) in self.chassis.axles.iter().enumerate() {
                let force = axle.dynamic_stiffness(frequency) * heights[index];
                let terms = dof_map.terms(node_of(self.chassis.wheel_port(index)), Freedom::Y);
                out.extend(terms.into_iter().map(|(unknown, factor)| (unknown, force * factor)));
            }
        };
        let read_outputs = |sample: PointResponse<'_>| {
            let motion_of = |port: usize| dof_map.value(sample.motion, node_of(port), Freedom::Y);
            Ok(self.output_values(sample.point.frequency, &motion_of))
        };
        let points: Vec<OperatingPoint> =
            frequencies.iter().map(|&frequency| OperatingPoint::new(0.0, frequency)).collect();
        self.system.harmonic_responses(&points, &road_force, &read_outputs).into_iter().collect()
    }

    /// The variance of each output. The intervals of the integral are halved until every one settles.
    pub fn variances(&self, road: &RoughRoad, least_damping_ratio: f64) -> Result<Vec<f64>> {
        let [low, high] = road.band;
        // A peak is about twice its damping ratio wide in `ln(f)`, so the first grid has a point on each.
        let to_meet_every_peak = (high / low).ln() / least_damping_ratio.max(0.0);
        let mut intervals =
            to_meet_every_peak.clamp(FEWEST_INTERVALS as f64, MOST_INTERVALS as f64) as usize;
        let mut previous: Option<Vec<f64>> = None;
        while intervals < MOST_INTERVALS {
            let variances = self.midpoint_rule(road, intervals)?;
            if previous.is_some_and(|coarse| have_settled(&coarse, &variances)) {
                return Ok(variances);
            }
            previous = Some(variances);
            intervals *= 2;
        }
        Err(Error::new(
            Code::NotConverged,
            "the variance on this road is unbounded, or does not settle",
            "give every mode some damping, and narrow the \"wavelengths\"",
        ))
    }

    /// `sum(|H|^2 G f) ln(f_high / f_low) / intervals`, over the midpoints of intervals even in `ln(f)`.
    fn midpoint_rule(&self, road: &RoughRoad, intervals: usize) -> Result<Vec<f64>> {
        let [low, high] = road.band;
        let log_width = (high / low).ln();
        let count = intervals as f64;
        let midpoint = |index: usize| low * (log_width * ((index as f64 + 0.5) / count)).exp();
        let frequencies: Vec<f64> = (0..intervals).map(midpoint).collect();
        let mut sums = vec![0.0; self.outputs().len()];
        for (&frequency, values) in frequencies.iter().zip(self.transfer_functions(&frequencies)?) {
            let density = road.density(frequency);
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += value.norm_sqr() * density * hz(frequency) * log_width / count;
            }
        }
        Ok(sums)
    }
}

fn have_settled(coarse: &[f64], fine: &[f64]) -> bool {
    coarse.iter().zip(fine).all(|(coarse, fine)| (fine - coarse).abs() <= VARIANCE_TOLERANCE * fine)
}
