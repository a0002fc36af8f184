//! The design checks: what the validation table cannot show, such as verdicts, refusals and round trips.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use shaftline::design::spring::Coil;

use crate::common::*;

fn alone(analysis: &Value) -> Value {
    json!({"analyses": [analysis]})
}

fn results(model: &Value) -> shaftline::Results {
    model.to_string().parse::<shaftline::Model>().unwrap().run().unwrap()
}

#[track_caller]
fn assert_warns(model: &Value, words: &str) {
    let warnings = run(model)["warnings"].to_string();
    assert!(warnings.contains(words), "{warnings}");
}

fn on_mounts(mount: Value) -> Value {
    json!({"type": "isolation", "mass": 400, "count": 4, "mount": mount, "damping_ratio": 0.05,
        "speeds": ["1200 rpm", "3000 rpm"], "transmissibility_limit": 0.08})
}

fn coil(free_length: f64) -> Value {
    json!({"type": "coil", "material": "steel", "wire_diameter": 0.016, "diameter": 0.1, "turns": 3, "free_length": free_length})
}

#[test]
fn the_mount_and_the_block_that_are_found_just_meet_the_limit() {
    let round = json!({"type": "rubber", "shore": 60, "diameter": 0.08, "height": 0.03});
    let square =
        json!({"type": "rubber", "shore": 50, "length": 0.09, "width": 0.06, "height": 0.03});
    for (mount, inclination) in [(&round, 0.0), (&round, 0.5), (&square, 0.0), (&coil(0.15), 0.0)] {
        let check =
            with(&on_mounts(mount.clone()), "/inclination", json!(format!("{inclination} rad")));
        let first = analyse(&json!({}), check.clone());
        assert_eq!(first["passed"], false);
        let mut resized = check.clone();
        for key in ["diameter_m", "length_m", "width_m", "height_m", "turns"] {
            if let Some(size) = first["design"]["mounts"][0][key].as_f64() {
                resized["mount"][key.trim_end_matches("_m")] = json!(size);
            }
        }
        let blocked = with(&check, "/inertia_block", first["design"]["inertia_block_kg"].clone());
        for remedy in [resized, blocked] {
            assert_close(
                &numbers(&analyse(&json!({}), remedy), "largest_transmissibility"),
                &[0.08],
                1e-9,
            );
        }
    }
}

#[test]
fn a_resonance_between_two_speeds_is_not_stepped_over() {
    let check = with(
        &on_mounts(json!({"type": "spring", "stiffness": 1e6})),
        "/speeds",
        json!(["10 rad/s", "1000 rad/s"]),
    );
    // The peak of a lightly damped mass is close to sqrt(1 + 1 / (2 z)^2).
    assert_close(
        &numbers(&analyse(&json!({}), check), "largest_transmissibility"),
        &[101_f64.sqrt()],
        2e-3,
    );
}

/// Shigley's Mechanical Engineering Design: a steel coil never buckles below 2.63 diameters between
/// hinges, or 5.26 between plates.
#[test]
fn coils_buckle_from_the_published_slenderness() {
    let coil = Coil::new(207e9, 79.3e9, 0.01, 0.1, 8.0).unwrap();
    for (hinged, slenderness) in [(true, 2.63), (false, 5.26)] {
        assert!(coil.buckling_sag(0.0995 * slenderness, hinged).is_none());
        assert!(coil.buckling_sag(0.1005 * slenderness, hinged).is_some());
    }
    // Between plates that can slide, it sways under the load that buckles it between hinges.
    let load = coil.buckling_sag(0.4, true).unwrap() * coil.stiffness();
    assert!(coil.lateral_stiffness(0.4, 0.999 * load).unwrap() > 0.0);
    assert!(coil.lateral_stiffness(0.4, 1.001 * load).unwrap() <= 0.0);
}

#[test]
fn a_coil_is_as_stiff_sideways_as_castigliano_finds_along_its_wire() {
    let (wire, radius, turns, length, steps) = (0.01_f64, 0.05, 20.0, 0.3, 20_000);
    let moment = PI * wire.powi(4) / 64.0;
    let (bending, torsion) = (YOUNG * moment, 2.0 * SHEAR * moment);
    let compliance = |step: i32| {
        let share = (f64::from(step) + 0.5) / f64::from(steps);
        let ((sine, cosine), arm) = ((TAU * turns * share).sin_cos(), length * (share - 0.5));
        ((radius * sine).powi(2) + (arm * sine).powi(2)) / bending
            + (arm * cosine).powi(2) / torsion
    };
    let total = (0..steps).map(compliance).sum::<f64>() * TAU * turns * radius / f64::from(steps);
    let coil = Coil::new(YOUNG, SHEAR, wire, 2.0 * radius, turns).unwrap();
    assert_close(&[coil.lateral_stiffness(length, 1e-3).unwrap()], &[1.0 / total], 1e-3);
}

#[test]
fn a_slender_coil_fails_its_check() {
    let model = alone(&with(&on_mounts(coil(0.6)), "/transmissibility_limit", json!(0.9)));
    assert_warns(&model, "free length over diameter");
    assert_eq!(run(&model)["analyses"][0]["passed"], false);
}

#[test]
fn only_an_enforced_verdict_fails_a_run() {
    let strength = json!({"type": "shaft_strength", "allowable_shear": "1 MPa"});
    let pin = json!({"type": "pin", "diameter": 0.02, "pin_diameter": 0.002, "allowable_shear": "50 MPa"});
    let joint = json!({"type": "joint_strength", "torque": 500, "joints": [pin]});
    let exposure = json!({"type": "exposure", "body": "hand_arm", "machines": [{"acceleration": 12, "duration": "4 h"}]});
    for check in [strength, joint, exposure, on_mounts(coil(0.15))] {
        let model = with(&pinned("timoshenko"), "/analyses", json!([check]));
        assert!(results(&model).passed(), "{model}");
        assert!(!results(&with(&model, "/analyses/0/enforce", json!(true))).passed(), "{model}");
    }
}

#[test]
fn input_outside_a_formula_is_refused_at_its_key() {
    let rubber = |shore: f64, height: f64| {
        on_mounts(json!({"type": "rubber", "shore": shore, "diameter": 0.1, "height": height}))
    };
    let day = |hours: &str| json!({"type": "exposure", "body": "whole_body", "machines": [{"acceleration": 1, "duration": hours}]});
    let cases = [
        (rubber(90.0, 0.05), "shore"),
        (rubber(50.0, 0.002), "too flat"),
        (on_mounts(with(&coil(0.2), "/wire_diameter", json!(0.06))), "diameter"),
        (
            json!({"type": "section_stress", "diameter": 0.05, "thickness": 0.02, "torque": 1}),
            "not thin",
        ),
        (
            json!({"type": "shaft_sizing", "torque": 1, "allowable_shear": 1e7, "bore_ratio": 1}),
            "bore_ratio",
        ),
        (json!({"type": "shaft_sizing", "power": "5 kW", "allowable_shear": 1e7}), "speed"),
        (day("25 h"), "day"),
        (
            json!({"type": "fault_frequencies", "speed": "100 rad/s", "bearings": [{"rolling_elements": 9, "ball_diameter": 0.05, "pitch_diameter": 0.05}]}),
            "bearings[0]",
        ),
    ];
    for (analysis, words) in cases {
        let message = refusal(&alone(&analysis));
        assert!(message.contains(words) && message.contains("analyses[0]"), "{message}");
    }
}

#[test]
fn a_tall_machine_on_soft_mounts_is_flagged() {
    // An inverted pendulum: the weight times its height, against 4 k a^2 across the narrow side.
    let standing = |share: f64| {
        let height = share * 4.0 * 1e5 * 0.1 * 0.1 / (400.0 * 9.80665);
        alone(
            &json!({"type": "isolation", "mass": 400, "inertias": [50, 50, 50], "damping_ratio": 0.05, "speeds": ["3000 rpm"],
            "mount": {"type": "spring", "stiffness": 1e5, "lateral_stiffness": 1e5}, "centre_of_gravity": [0, height, 0],
            "positions": [[-0.1, 0, -0.5], [0.1, 0, -0.5], [-0.1, 0, 0.5], [0.1, 0, 0.5]]}),
        )
    };
    assert_eq!(run(&standing(0.04))["warnings"], json!([]));
    assert_warns(&standing(0.3), "by -30 %");
    assert_warns(&standing(-0.3), "by +30 %");
    for (share, stands) in [(0.99, true), (1.01, false)] {
        assert_eq!(run(&standing(share))["analyses"][0]["passed"], stands);
    }
}

#[test]
fn a_vehicle_that_would_leave_the_road_is_flagged() {
    let axle = json!({"distance": 1, "tyre_stiffness": 2e5, "tyre_damping": 500});
    let vehicle = json!({"type": "vehicle", "mass": 1000, "front": axle, "rear": axle, "speed": 6.4,
        "road": {"wavelength": 2, "amplitude": 0.02}});
    assert_warns(&alone(&vehicle), "leave the road");
    assert_eq!(run(&alone(&with(&vehicle, "/road/amplitude", json!(1e-4))))["warnings"], json!([]));
}

/// On waves of half the wheelbase the body only bounces. By Newton's law the tyres of each axle then
/// carry `m w^2 y` of its half `m` of the mass, with `y = h (k + i w c) / (k - m w^2 + i w c)`.
#[test]
fn the_load_on_a_tyre_includes_the_force_of_its_damping() {
    let axle = json!({"distance": 1, "tyre_stiffness": 2e5, "tyre_damping": 4e3});
    let vehicle = json!({"type": "vehicle", "mass": 1000, "front": axle, "rear": axle, "speed": 10,
        "road": {"wavelength": 1, "amplitude": 0.018}});
    let frequency = 10.0 * std::f64::consts::TAU;
    let [inertia, viscous] = [500.0 * frequency * frequency, 4e3 * frequency];
    let load = 0.018 * inertia * viscous.hypot(2e5) / viscous.hypot(2e5 - inertia);
    let result = run(&alone(&vehicle));
    assert_close(&numbers(&result, "analyses/0/outputs/5/amplitude_n"), &[load], 1e-9);
    // That is 6,400 N against a weight of 4,900 N. The spring alone has 4,000 N.
    assert_warns(&alone(&vehicle), "leave the road");
}

#[test]
fn a_gear_without_its_side_force_is_flagged() {
    let mut model = pinned("timoshenko");
    for element in [
        json!({"type": "inertia", "name": "wheel", "polar_inertia": 1}),
        json!({"type": "gear_mesh", "between": [1, "wheel"], "teeth": [20, 40]}),
    ] {
        model = with(&model, "/elements/-", element);
    }
    let check = json!({"type": "shaft_strength", "allowable_shear": "50 MPa", "speed": "100 rad/s",
        "drives": [{"from": 0, "to": "wheel", "power": "5 kW"}]});
    assert_warns(&with(&model, "/analyses", json!([check])), "no side force");
}

#[test]
fn faults_near_a_mode_are_marked_and_oil_whirl_fits_its_peak() {
    let text = |result: &Value| result.to_string();
    let check = json!({"type": "fault_frequencies", "speed": rad_s(BOUNCE / 2.0), "count": 2, "margin_percent": 1});
    let result = analyse(&rigid_rotor(0.0), check);
    let lines = result["lines"].as_array().unwrap_or_else(|| panic!("{result}"));
    let (near, far): (Vec<_>, Vec<_>) = lines.iter().partition(|line| line["near_hz"].is_number());
    assert!(!near.is_empty() && near.iter().all(|line| line["order"] == 2.0), "{result}");
    assert!(far.iter().all(|line| line["order"] != 2.0));

    let film = json!({"type": "journal_bearing", "at": 0, "diameter": 0.1, "length": 0.03, "radial_clearance": 1e-4, "viscosity": 0.05});
    let check = json!({"type": "fault_frequencies", "speed": "100 Hz", "peaks": ["47 Hz"]});
    assert!(!text(&analyse(&rigid_rotor(0.0), check.clone())["peaks"]).contains("oil whirl"));
    assert!(
        text(&analyse(&with(&rigid_rotor(0.0), "/elements/1", film), check)["peaks"])
            .contains("oil whirl")
    );
}
