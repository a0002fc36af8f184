//! The motion, the inertia and the torque of one slider-crank.
//!
//! The crank of radius `r` stands at the angle `a` from top dead centre. The rod has the length `l`, and
//! `q = r / l`. The rod swings by `b` from the axis of the cylinder, and the piston travels by `s`:
//!
//! ```text
//! sin b = q sin a
//! s     = r (1 - cos a) + l (1 - cos b)
//! ```
//!
//! A prime is a derivative by `a`. The inertia that has the kinetic energy of rod and piston, and the
//! torques on the crank at a steady speed `W`, are
//!
//! ```text
//! J         = m_rotating r^2 + m_reciprocating s'^2 + J_excess b'^2
//! T_inertia = -W^2 J' / 2
//! T_gas     = (p - p_back) A s'
//! ```
//!
//! See Martínez Batista and others, *Vibraciones Mecánicas II*, on the substitution of masses and on the
//! reduction of masses and moments of inertia (equation 93).

use std::f64::consts::TAU;

use serde::Serialize;

use crate::diagnostic::Warning;
use crate::load::engine::cycle::Cycle;

/// The samples in each turn of a computed torque: one for every eighth of a degree.
const SAMPLES_PER_TURN: usize = 2880;

/// Point masses that stand for a connecting rod.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Substitution {
    /// The mass at the crank pin, in kg.
    pub crank_pin_kg: f64,
    /// The mass at the rod's centre of mass, in kg.
    pub centre_kg: f64,
    /// The mass at the piston pin, in kg.
    pub piston_pin_kg: f64,
}

/// The gas in a cylinder.
pub(super) struct Gas {
    /// The pressure over the piston, against the angle of its table.
    pub pressure: Cycle,
    /// The angle of that table at which the working stroke starts.
    pub top_dead_centre: f64,
    /// The pressure under the piston.
    pub back_pressure: f64,
    pub piston_area: f64,
}

/// One cylinder and its running gear, in SI units.
pub(crate) struct Cylinder {
    /// The radius of the crank, which is half the stroke.
    pub radius: f64,
    pub(super) rod_length: f64,
    pub(super) piston_mass: f64,
    /// Two masses that keep the rod's mass and centre.
    pub static_substitution: Substitution,
    /// Three masses that keep its inertia as well, if that is given.
    pub dynamic_substitution: Option<Substitution>,
    /// The rod's inertia less that of the two masses.
    pub(super) excess_inertia: f64,
    /// The crank angle of one working cycle: one turn or two.
    pub period: f64,
    pub(super) gas: Option<Gas>,
}

impl Cylinder {
    /// Any warning about the table of its pressure, placed at that key.
    pub fn warning(&self) -> Option<Warning> {
        let warning = self.gas.as_ref()?.pressure.warning.clone()?;
        Some(warning.at("pressure"))
    }

    pub fn has_pressure(&self) -> bool {
        self.gas.is_some()
    }

    /// The piston, with the rod's share at the piston pin.
    pub fn reciprocating_mass(&self) -> f64 {
        self.piston_mass + self.static_substitution.piston_pin_kg
    }

    /// The first and second derivatives of the piston's travel and of the rod's swing, as
    /// `[[s', s''], [b', b'']]`.
    pub fn rates(&self, angle: f64) -> [[f64; 2]; 2] {
        let (sine, cosine) = angle.sin_cos();
        let ratio = self.radius / self.rod_length;
        let swing_cosine = (1.0 - (ratio * sine).powi(2)).sqrt();
        // b' = q cos a / cos b, and b'' = -q sin a (1 - q^2) / cos^3 b
        let swing_rate = ratio * cosine / swing_cosine;
        let swing_acceleration = -ratio * sine * (1.0 - ratio * ratio) / swing_cosine.powi(3);
        // s' = r sin a (1 + b'), and s'' = r (cos a (1 + b') + b'' sin a)
        let travel_rate = self.radius * sine * (1.0 + swing_rate);
        let travel_acceleration =
            self.radius * (cosine * (1.0 + swing_rate) + sine * swing_acceleration);
        [[travel_rate, travel_acceleration], [swing_rate, swing_acceleration]]
    }

    /// The inertia `J` of rod and piston, reduced to the crank.
    pub fn inertia(&self, angle: f64) -> f64 {
        let [[travel_rate, _], [swing_rate, _]] = self.rates(angle);
        self.static_substitution.crank_pin_kg * self.radius.powi(2)
            + self.reciprocating_mass() * travel_rate.powi(2)
            + self.excess_inertia * swing_rate.powi(2)
    }

    /// The torque of that inertia at a steady 1 rad/s, `-J' / 2`.
    pub fn inertia_torque(&self, angle: f64) -> f64 {
        let [[travel_rate, travel_acceleration], [swing_rate, swing_acceleration]] =
            self.rates(angle);
        -self.reciprocating_mass() * travel_rate * travel_acceleration
            - self.excess_inertia * swing_rate * swing_acceleration
    }

    /// The torque of the gas, which is zero if no pressure is given.
    pub fn gas_torque(&self, angle: f64) -> f64 {
        let Some(gas) = &self.gas else { return 0.0 };
        let [[travel_rate, _], _] = self.rates(angle);
        let net_pressure = gas.pressure.at(angle + gas.top_dead_centre) - gas.back_pressure;
        net_pressure * gas.piston_area * travel_rate
    }

    /// Tabulates a function of the crank angle over the whole cycle.
    pub fn sample(&self, value: impl Fn(f64) -> f64) -> Cycle {
        let turns = (self.period / TAU).round() as usize;
        let angles =
            (0..turns * SAMPLES_PER_TURN).map(|i| TAU * i as f64 / SAMPLES_PER_TURN as f64);
        Cycle::even(self.period, angles.map(value).collect())
    }
}
