//! The closed forms by which lateral and torsional loads vary with time and with speed.

use crate::diagnostic::{Result, not_negative, positive};
use crate::numerics::Complex;
use crate::units::Speed;

/// The factor `cos(frequency t + phase)`.
#[derive(Clone, Copy)]
pub(crate) struct Sinusoid {
    /// In rad/s.
    pub frequency: f64,
    /// In rad.
    pub phase: f64,
}

impl Sinusoid {
    pub fn at(self, time: f64) -> f64 {
        (self.frequency * time + self.phase).cos()
    }

    /// Its complex amplitude, `exp(i phase)`.
    pub fn phasor(self) -> Complex {
        Complex::cis(self.phase)
    }
}

/// The factor `(speed / rated_speed)^exponent`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SpeedPower {
    /// The speed at which the factor is 1, in rad/s.
    pub rated_speed: f64,
    pub exponent: f64,
}

impl SpeedPower {
    /// The square of the speed in rad/s, as for any force of inertia.
    pub const SQUARE: Self = Self { rated_speed: 1.0, exponent: 2.0 };
    /// The torque of a fan, a pump or a propeller grows with the square of its speed.
    const USUAL_EXPONENT: f64 = 2.0;

    /// From the keys `rated_speed` and `speed_exponent`.
    pub fn from_keys(rated_speed: Speed, exponent: Option<f64>) -> Result<Self> {
        Ok(Self {
            rated_speed: positive("rated_speed", rated_speed.0)?,
            exponent: not_negative("speed_exponent", exponent.unwrap_or(Self::USUAL_EXPONENT))?,
        })
    }

    /// The factor at a speed that is not negative.
    pub fn at(self, speed: f64) -> f64 {
        let share = speed / self.rated_speed;
        if self.exponent == 2.0 { share * share } else { share.powf(self.exponent) }
    }
}
