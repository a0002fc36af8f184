//! Modal damping, above all on trains too large for the sum over their modes.
//!
//! The expected values are closed forms. A free chain of `n` unit inertias on springs `k` has the modes
//! `w_j = 2 sqrt(k) sin(j pi / 2 n)`, with the shapes `sqrt(2 / n) cos(j pi (i + 1/2) / n)`.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::common::*;

const COUNT: usize = 260;
const STIFFNESS: f64 = 1e6;
const RATIO: f64 = 0.02;

fn long_chain() -> Value {
    chain(&[1.0; COUNT], &[STIFFNESS; COUNT - 1])
}

fn frequency(mode: usize) -> f64 {
    2.0 * STIFFNESS.sqrt() * (mode as f64 * PI / (2 * COUNT) as f64).sin()
}

fn shape(mode: usize, station: usize) -> f64 {
    let count = COUNT as f64;
    (2.0 / count).sqrt() * (mode as f64 * PI * (station as f64 + 0.5) / count).cos()
}

/// What one mode adds to the torque in a spring, under a steady unit torque on the first inertia.
fn static_torque(mode: usize, spring: usize) -> f64 {
    let twist = shape(mode, spring) - shape(mode, spring + 1);
    STIFFNESS * twist * shape(mode, 0) / frequency(mode).powi(2)
}

/// The response of a mode over its static one.
fn amplification(natural: f64, driven: f64) -> Complex64 {
    let share = driven / natural;
    Complex64::new(1.0 - share * share, 2.0 * RATIO * share).inv()
}

fn response(at: Value, speeds: &[f64]) -> Value {
    let speeds: Vec<String> = speeds.iter().copied().map(rad_s).collect();
    json!({"type": "torsional_response", "modal_damping": RATIO, "speeds": speeds,
        "excitations": [{"at": at, "order": 1, "amplitude": 1}]})
}

fn step(duration: f64) -> Value {
    json!({"type": "torsional_transient", "modal_damping": RATIO, "duration": duration, "points": 5,
        "torques": [{"at": "j0", "times": [0], "torques": [1]}]})
}

#[test]
fn the_listed_modes_of_a_long_chain_have_the_ratio_and_keep_their_frequencies() {
    let result = analyse(&long_chain(), json!({"type": "torsional_modes", "modal_damping": RATIO}));
    assert_close(&frequencies(&result), &[1, 2, 3, 4, 5, 6].map(frequency), 1e-9);
    assert_close(&numbers(&result, "modes/*/damping_ratio"), &[RATIO; 6], 1e-6);
}

#[test]
fn the_steady_response_of_a_long_chain_is_the_sum_over_its_modes() {
    let speeds = [1.0, frequency(1), 30.0, frequency(7), frequency(200)];
    let result = analyse(&long_chain(), response(json!("j0"), &speeds));
    for spring in [0, 100] {
        let expected = speeds.map(|speed| {
            let term = |mode| static_torque(mode, spring) * amplification(frequency(mode), speed);
            (1..COUNT).map(term).sum::<Complex64>().norm()
        });
        assert_close(&numbers(&result, &format!("springs/{spring}/torque_nm")), &expected, 1e-5);
    }
}

#[test]
fn a_step_on_a_long_chain_rings_as_the_sum_over_its_modes() {
    let result = analyse(&long_chain(), step(0.04));
    let damped_share = (1.0 - RATIO * RATIO).sqrt();
    for (time, torque) in
        numbers(&result, "times_s").into_iter().zip(numbers(&result, "springs/10/torque_nm"))
    {
        let term = |mode: usize| {
            let angle = frequency(mode) * time;
            let (sine, cosine) = (damped_share * angle).sin_cos();
            let ringing = (-RATIO * angle).exp() * (cosine + RATIO / damped_share * sine);
            static_torque(mode, 10) * (1.0 - ringing)
        };
        let expected: f64 = (1..COUNT).map(term).sum();
        assert!((torque - expected).abs() < 1e-3, "{torque} against {expected} at {time} s");
    }
}

/// The last inertia lies beyond the gap, so no torque reaches it.
#[test]
fn no_damping_crosses_an_open_gap_in_a_long_chain() {
    let last_spring = format!("/elements/{}/backlash", 2 * COUNT - 2);
    let model = with(&long_chain(), &last_spring, json!("1 rad"));
    let torques = json!([
        {"at": format!("j{}", COUNT - 2), "times": [0], "torques": [1]},
        {"at": format!("j{}", COUNT - 1), "times": [0], "torques": [0]},
    ]);
    let result = analyse(&model, with(&step(0.02), "/torques", torques));
    // The end of a long chain yields at the torque over `sqrt(k J)`, which is about 0.01 rpm.
    assert!(number(&result, "places/0/speed_rpm/4") > 0.009);
    assert!(numbers(&result, "places/1/speed_rpm").iter().all(|speed| speed.abs() < 1e-8));
}

/// A unit torque on the end of a free shaft gives `T(x) = sum(2 sin(j pi x / L) H_j / (j pi))`, where `H_j` is
/// the amplification of the mode `w_j = j pi c / L`. With every `H_j = 1` that is `1 - x / L`.
#[test]
fn an_automatic_mesh_of_many_unknowns_gives_the_resonance_of_the_continuous_shaft() {
    let first_mode = PI * (SHEAR / DENSITY).sqrt() / 2.0;
    let speed = 5.0 * first_mode;
    let torque_at = |step: i32| {
        let along = f64::from(step) / 500.0;
        let term = |mode: i32| {
            let waves = f64::from(mode) * PI;
            let excess = amplification(f64::from(mode) * first_mode, speed) - 1.0;
            excess * 2.0 * (waves * along).sin() / waves
        };
        ((1..500).map(term).sum::<Complex64>() + 1.0 - along).norm()
    };
    let expected = (0..=500).map(torque_at).fold(0.0, f64::max);
    let result = analyse(&shaft("timoshenko", json!([])), response(json!(0), &[speed]));
    assert_close(&numbers(&result, "shafts/0/torque_nm"), &[expected], 2e-3);
}

/// A damper `-c` between the ends takes `c (x_first - x_last)^2` from the `2 z w` of the first mode.
#[test]
fn modal_damping_keeps_a_long_chain_stable_up_to_the_negative_damping_that_cancels_it() {
    let threshold = 2.0 * RATIO * frequency(1) / (2.0 * shape(1, 0)).powi(2);
    let ends =
        [0, COUNT - 1].map(|station| json!({"at": format!("j{station}"), "freedom": "twist"}));
    for (share, is_unstable) in [(0.97, false), (1.03, true)] {
        let c = share * threshold;
        let damper = json!({"type": "matrix", "rows": ends, "damping": [[-c, c], [c, -c]]});
        let model = with(&long_chain(), "/elements/-", damper);
        let result = run(&with(&model, "/analyses", json!([response(json!("j0"), &[10.0])])));
        assert_eq!(result["warnings"].to_string().contains("unstable"), is_unstable);
    }
}

/// The loss factor is too small to add to the ratio, but has the coupling evaluated at each frequency.
#[test]
fn the_inertia_of_a_coupling_with_a_loss_factor_counts_in_modal_damping() {
    let coupling = json!({"type": "coupling", "between": ["j0", "j1"], "stiffness": 1e4,
        "polar_inertia": 2, "loss_factor": 1e-10});
    let model = with(&chain(&[1.0; 2], &[]), "/elements/-", coupling);
    let result = analyse(&model, json!({"type": "torsional_modes", "modal_damping": RATIO}));
    assert_close(&numbers(&result, "modes/*/natural_hz"), &[100.0 / TAU], 1e-6);
    assert_close(&numbers(&result, "modes/*/damping_ratio"), &[RATIO], 1e-6);
}
