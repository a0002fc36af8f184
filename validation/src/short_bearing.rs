//! The onset of oil whirl of a rigid rotor, from the pressure in a short bearing and nothing of the solver's.
//!
//! With the journal at (x, y) in clearances and time in radians of spin, the film is h = 1 - x cos t - y sin t.
//! Over the length, its pressure sums to -(h'/2 + dh/dt) / h^3 in units of mu W L^3 / c^2. The half of the film
//! that widens carries none.

use std::f64::consts::{PI, TAU};

use crate::beams::GRAVITY;
use crate::row::{bisect, integral};

/// Half of the model `parts/oil_whirl`, in SI.
const MASS: f64 = 50.0;
const RADIUS: f64 = 0.05;
const LENGTH: f64 = 0.025;
const CLEARANCE: f64 = 1e-4;
const VISCOSITY: f64 = 0.03;
/// The step of the central differences, in clearances.
const STEP: f64 = 1e-5;

pub struct Onset {
    /// In rad/s.
    pub speed: f64,
    pub whirl_ratio: f64,
}

/// The film's force near the x axis, in units of mu W R L^3 / c^2.
fn force([x, y, x_rate, y_rate]: [f64; 4]) -> [f64; 2] {
    let pressure = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let squeeze = (x * sin - y * cos) / 2.0 - x_rate * cos - y_rate * sin;
        -squeeze / (1.0 - x * cos - y * sin).powi(3)
    };
    [f64::cos, f64::sin].map(|part| -integral(PI, TAU, |angle| pressure(angle) * part(angle)))
}

/// At one eccentricity: the speed that carries the weight there, the ratio at which an orbit neither grows
/// nor decays, and by how much the film's stiffness exceeds the inertia of that orbit.
fn neutral_orbit(eccentricity: f64) -> (Onset, f64) {
    let [[kxx, kyx], [kxy, kyy], [cxx, cyx], [cxy, cyy]] = [0, 1, 2, 3].map(|moved| {
        let [behind, ahead] = [-STEP, STEP].map(|step| {
            let mut state = [eccentricity, 0.0, 0.0, 0.0];
            state[moved] += step;
            force(state)
        });
        [0, 1].map(|axis| (behind[axis] - ahead[axis]) / (2.0 * STEP))
    });
    // The imaginary and the real part of det(K - k + i r C) = 0.
    let stiffness = (kxx * cyy + kyy * cxx - kxy * cyx - kyx * cxy) / (cxx + cyy);
    let ratio_squared =
        ((kxx - stiffness) * (kyy - stiffness) - kxy * kyx) / (cxx * cyy - cxy * cyx);
    let [radial, tangential] = force([eccentricity, 0.0, 0.0, 0.0]);
    let unit = VISCOSITY * RADIUS * LENGTH.powi(3) / CLEARANCE.powi(2);
    let speed = MASS * GRAVITY / (unit * radial.hypot(tangential));
    let excess = stiffness * unit * speed / CLEARANCE - MASS * ratio_squared * speed * speed;
    (Onset { speed, whirl_ratio: ratio_squared.sqrt() }, excess)
}

pub fn onset() -> Onset {
    neutral_orbit(bisect(0.02, 0.7, |eccentricity| neutral_orbit(eccentricity).1)).0
}
