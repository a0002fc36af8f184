//! The speed and the frequency at which the elements' coefficients are taken.

/// All that the matrices of an element may depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OperatingPoint {
    /// The signed speed of the reference, in rad/s.
    pub speed: f64,
    /// The frequency of the vibration, in rad/s.
    pub frequency: f64,
    /// The frequency is a step of a search, and no part of any result.
    pub(super) is_trial: bool,
}

impl OperatingPoint {
    /// A machine that neither turns nor vibrates.
    pub const AT_REST: Self = Self::new(0.0, 0.0);

    pub const fn new(speed: f64, frequency: f64) -> Self {
        Self { speed, frequency, is_trial: false }
    }

    /// Vibration at the running speed.
    pub fn synchronous(speed: f64) -> Self {
        Self::new(speed, speed)
    }

    /// The same point as a step of a search. An element that reads its frequency gives no warning.
    pub(super) fn trial(self) -> Self {
        Self { is_trial: true, ..self }
    }
}
