//! Uniform beams against their frequency equations and the formulas of statics.

use std::f64::consts::{PI, TAU};

use crate::row::{Section, bisect};

pub const YOUNG: f64 = 211e9;
pub const SHEAR: f64 = 81.2e9;
pub const DENSITY: f64 = 7810.0;
pub const GRAVITY: f64 = 9.80665;

pub fn area(diameter: f64) -> f64 {
    PI * diameter.powi(2) / 4.0
}

pub fn second_moment(diameter: f64) -> f64 {
    PI * diameter.powi(4) / 64.0
}

/// `k G A` of a solid steel shaft, with Cowper's factor.
pub fn shear_stiffness(diameter: f64) -> f64 {
    let poisson = YOUNG / (2.0 * SHEAR) - 1.0;
    6.0 * (1.0 + poisson) / (7.0 + 6.0 * poisson) * SHEAR * area(diameter)
}

/// In rad/s, for the steel beam of 2 m by 50 mm and a root `beta L`.
pub fn beam_frequency(root: f64) -> f64 {
    (root / 2.0).powi(2) * (YOUNG * second_moment(0.05) / (DENSITY * area(0.05))).sqrt()
}

/// The frequency in rad/s of a pinned steel Timoshenko shaft; a negative spin gives backward whirl.
pub fn timoshenko_frequency(wave_number: f64, diameter: f64, spin: f64) -> f64 {
    let (k, shear, moment) = (wave_number, shear_stiffness(diameter), second_moment(diameter));
    let determinant = |w: f64| {
        let rotation = YOUNG * moment * k * k + shear - DENSITY * moment * (w * w - 2.0 * spin * w);
        (shear * k * k - DENSITY * area(diameter) * w * w) * rotation - (shear * k).powi(2)
    };
    bisect(0.0, k * (shear / (DENSITY * area(diameter))).sqrt(), determinant)
}

pub fn supports() -> Section {
    type Equation = fn(f64) -> f64;
    let mut section = Section::new("Beams on the classical supports");
    // Each root n lies within 0.7 of (n + offset) pi.
    let cases: [(&str, &str, Equation, f64); 8] = [
        ("pinned", "sin x = 0", f64::sin, 0.0),
        ("cantilever", "cos x cosh x = -1", |x| x.cos() * x.cosh() + 1.0, -0.5),
        ("clamped", "cos x cosh x = 1", |x| x.cos() * x.cosh() - 1.0, 0.5),
        ("free", "cos x cosh x = 1", |x| x.cos() * x.cosh() - 1.0, 0.5),
        ("clamped_pinned", "tan x = tanh x", |x| x.tan() - x.tanh(), 0.25),
        ("pinned_free", "tan x = tanh x", |x| x.tan() - x.tanh(), 0.25),
        ("pinned_sliding", "cos x = 0", f64::cos, -0.5),
        ("clamped_sliding", "tan x = -tanh x", |x| x.tan() + x.tanh(), -0.25),
    ];
    for (model, words, equation, offset) in cases {
        let run = section.run(words, &format!("beams/{model}"));
        for n in 1..=3 {
            let near = (f64::from(n) + offset) * PI;
            let exact = beam_frequency(bisect(near - 0.7, near + 0.7, equation)) / TAU;
            section.add(
                &format!("mode {n}, Hz"),
                exact,
                run.get(&format!("0/modes/{}/natural_hz", 2 * n - 1)),
                1e-4,
            );
        }
    }
    let run = section
        .run("Frequency equation of the spinning Timoshenko shaft", "beams/spinning_timoshenko");
    for index in 0..6 {
        let (n, (whirl, sense)) =
            (index / 2 + 1, [("backward", -1.0), ("forward", 1.0)][index % 2]);
        let exact = timoshenko_frequency(n as f64 * PI, 0.15, sense * 500.0 * TAU) / TAU;
        section.add(
            &format!("mode {n} {whirl}, Hz"),
            exact,
            run.get(&format!("0/modes/{index}/natural_hz")),
            1e-4,
        );
    }
    section
}

pub fn statics() -> Section {
    let mut section = Section::new("Statics and estimates");
    let (weight, stiffness) = (DENSITY * area(0.05) * GRAVITY, YOUNG * second_moment(0.05));
    let run = section.run("Beam formulas", "beams/pinned");
    section.add(
        "sag 5wL^4/384EI, m",
        -5.0 * weight * 16.0 / (384.0 * stiffness),
        run.get("2/probes/0/y_m"),
        1e-9,
    );
    section.add("moment wL^2/8, N m", weight / 2.0, run.get("2/probes/0/bending_moment_nm"), 1e-9);
    section.add(
        "Rayleigh on the weight curve, rad/s",
        beam_frequency((3024.0_f64 / 31.0).powf(0.25)),
        run.rad_s("1/rayleigh_hz"),
        1e-5,
    );
    section.add(
        "Dunkerley over all modes, rad/s",
        beam_frequency(90.0_f64.powf(0.25)),
        run.rad_s("1/dunkerley_hz"),
        1e-9,
    );
    let run = section.run("Beam formulas", "beams/two_spans");
    section.add("middle reaction 10wL/8, N", 2.5 * weight, run.get("0/reactions/1/y_n"), 1e-9);
    section.add(
        "moment there -wL^2/8, N m",
        -weight / 2.0,
        run.get("0/probes/0/bending_moment_nm"),
        1e-9,
    );
    section.add(
        "Rayleigh with alternate spans reversed, rad/s",
        beam_frequency((3024.0_f64 / 31.0).powf(0.25)),
        run.rad_s("1/rayleigh_hz"),
        1e-5,
    );

    let run = section.run("Timoshenko cantilever formulas", "beams/combined_loads");
    let (length, shear, modulus) = (0.4_f64, shear_stiffness(0.05), second_moment(0.05) / 0.025);
    let direct = 800.0_f64.hypot(400.0) / modulus + 3e4 / area(0.05);
    for (quantity, exact, path) in [
        (
            "tip under a point load, m",
            -2e3 * (length.powi(3) / (3.0 * stiffness) + length / shear),
            "probes/1/y_m",
        ),
        (
            "tip under a uniform load, m",
            5e3 * (length.powi(4) / (8.0 * stiffness) + length.powi(2) / (2.0 * shear)),
            "probes/1/x_m",
        ),
        ("tip slope, rad", -1e3 * length.powi(2) / stiffness, "probes/1/slope_y_rad"),
        ("twist, rad", 900.0 * length / (2.0 * SHEAR * second_moment(0.05)), "probes/1/twist_rad"),
        ("stretch, m", 3e4 * length / (YOUNG * area(0.05)), "probes/1/z_m"),
        ("shear at the root, N", 2e3, "probes/0/shear_n"),
        ("reaction torque, N m", -900.0, "reactions/0/torque_nm"),
        (
            "von Mises stress at the root, Pa",
            (direct.powi(2) + 3.0 * (450.0 / modulus).powi(2)).sqrt(),
            "probes/0/von_mises_stress_pa",
        ),
    ] {
        section.add(quantity, exact, run.get(&format!("0/{path}")), 1e-9);
    }
    section
}
