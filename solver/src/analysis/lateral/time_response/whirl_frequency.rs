//! The one frequency at which a response in time reads the coefficients that depend on frequency.

use crate::analysis::shared::history::Frequencies;
use crate::diagnostic::{Code, Result, Warning, format_number};
use crate::load::TransientLoads;
use crate::load::ramp::Ramp;
use crate::system::solve::transient::SpinSchedule;
use crate::system::{OperatingPoint, System};
use crate::units::hz;

/// The frequency that is taken to dominate the motion, and why.
#[derive(Clone, Copy)]
pub(super) enum WhirlFrequency {
    /// That of the largest unbalance force, which is this ratio times the speed.
    Unbalance { ratio: f64 },
    /// The highest of the loads and cracks, in rad/s.
    Forcing(f64),
    /// That of the first mode, in rad/s.
    FirstMode(f64),
}

impl WhirlFrequency {
    /// The first of the three that a run has. `fastest` is the largest size of its speed.
    pub fn choose(loads: &TransientLoads, fastest: f64, frequencies: Frequencies) -> Self {
        match loads.ratio_of_largest_unbalance() {
            Some(ratio) if fastest > 0.0 => Self::Unbalance { ratio },
            _ if frequencies.driven > 0.0 => Self::Forcing(frequencies.driven),
            _ => Self::FirstMode(frequencies.first),
        }
    }

    /// The frequency at a speed of the reference.
    pub fn at(self, speed: f64) -> f64 {
        match self {
            Self::Unbalance { ratio } => ratio * speed.abs(),
            Self::Forcing(frequency) | Self::FirstMode(frequency) => frequency,
        }
    }

    /// How the machine turns at a speed over time, with this frequency.
    pub fn spin(self, speed: &Ramp) -> SpinSchedule<'_> {
        let frequency_per_speed = if let Self::Unbalance { ratio } = self { ratio } else { 0.0 };
        SpinSchedule { speed, fixed_frequency: self.at(0.0), frequency_per_speed }
    }

    /// A warning that names the frequency, if an element reads it at the least or the greatest speed.
    pub fn warning(self, system: &System<'_>, speeds: [f64; 2]) -> Result<Option<Warning>> {
        for speed in speeds {
            if system.equations(OperatingPoint::new(speed, self.at(speed)), &[])?.uses_frequency {
                return Ok(Some(Warning::new(Code::Simplified, self.message(speeds))));
            }
        }
        Ok(None)
    }

    fn message(self, speeds: [f64; 2]) -> String {
        let source = match self {
            Self::Unbalance { .. } => "that of the excitation by the largest unbalance",
            Self::Forcing(_) => "that of the excitation with the highest frequency",
            Self::FirstMode(_) => "that of the first mode",
        };
        let [first, last] = speeds.map(|speed| format_number(hz(self.at(speed))));
        let range = if first == last { first } else { format!("{first} to {last}") };
        format!(
            "coefficients that depend on frequency are taken at {source}, {range} Hz, \
             so motion at other frequencies is approximate"
        )
    }
}
