//! How the machine turns at each time.

use crate::load::ramp::{Ramp, RampPoint};
use crate::system::OperatingPoint;

/// The steady turning of the reference shaft at one time, about which the machine vibrates.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spin {
    /// In s.
    pub time: f64,
    /// In rad.
    pub angle: f64,
    /// In rad/s.
    pub speed: f64,
    /// In rad/s^2.
    pub acceleration: f64,
    /// The frequency at which coefficients that depend on it are read, in rad/s.
    pub frequency: f64,
}

/// The speed of the reference over time, and the frequency at which coefficients are read at each speed:
/// `fixed_frequency + frequency_per_speed |speed|`.
#[derive(Clone, Copy)]
pub(crate) struct SpinSchedule<'a> {
    pub speed: &'a Ramp,
    pub fixed_frequency: f64,
    pub frequency_per_speed: f64,
}

impl SpinSchedule<'_> {
    #[inline]
    pub fn at(&self, time: f64) -> Spin {
        let RampPoint { integral: angle, value: speed, slope: acceleration } =
            self.speed.point_at(time);
        Spin { time, angle, speed, acceleration, frequency: self.point(speed).frequency }
    }

    /// The operating point at a speed.
    #[inline]
    pub fn point(&self, speed: f64) -> OperatingPoint {
        OperatingPoint::new(speed, self.fixed_frequency + self.frequency_per_speed * speed.abs())
    }
}
