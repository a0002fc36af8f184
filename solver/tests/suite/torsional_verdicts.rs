//! Torsional Campbell diagrams and responses: tables over speed, weak orders, limits and gear hammer.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use shaftline::Model;

use crate::common::*;

fn in_rad_s(result: &Value, path: &str) -> Vec<f64> {
    numbers(result, path).iter().map(|rpm| rpm * TAU / 60.0).collect()
}

fn run_with(model: &Value, analysis: Value) -> Value {
    run(&with(model, "/analyses", json!([analysis])))
}

/// Two inertias of 2 kg m^2, so that `w^2 = k`, on a stiffness that is a table of `[speed, k]`.
fn tabled_train(table: &[[f64; 2]]) -> Value {
    let speeds: Vec<String> = table.iter().map(|[speed, _]| rad_s(*speed)).collect();
    let stiffness: Vec<Value> = table.iter().map(|[_, k]| json!([[k, -k], [-k, k]])).collect();
    let rows = json!([{"at": "j0", "freedom": "twist"}, {"at": "j1", "freedom": "twist"}]);
    let coupling = json!({"type": "matrix", "name": "rubber", "rows": rows, "speeds": speeds, "stiffness": stiffness});
    with(&chain(&[2.0, 2.0], &[]), "/elements/-", coupling)
}

/// On the rising line, `k - W^2 = -(W - 100)(W - 100.2)`: the mode only grazes order 1 there.
#[test]
fn every_crossing_of_a_stiffening_coupling_is_found_in_any_range() {
    let line = |speed: f64| [speed, 200.2 * speed - 10_020.0];
    let model = tabled_train(&[[0.0, line(60.0)[1]], line(60.0), line(400.0)]);
    for to in [103.0, 170.0, 333.0] {
        let campbell = json!({"type": "torsional_campbell", "from": "95 rad/s", "to": rad_s(to), "excitations": [{"at": "j0", "order": 1}]});
        let result = analyse(&model, campbell);
        assert_close(
            &in_rad_s(&result, "resonances/*/speed_rpm"),
            &[1992.0_f64.sqrt(), 100.0, 100.2],
            1e-7,
        );
        assert_eq!(result["passed"], false);
    }
}

#[test]
fn reduction_and_holzer_read_a_table_at_their_speed_or_warn() {
    let model = tabled_train(&[[0.0, 1e4], [100.0, 7e4]]);
    for (kind, path) in
        [("reduction", "frequencies/0/reduced_hz"), ("holzer", "modes/0/natural_hz")]
    {
        let result = run_with(&model, json!({"type": kind, "speed": "50 rad/s"}));
        assert_close(&numbers(&result["analyses"][0], path), &[200.0 / TAU], 1e-9);
        assert_eq!(result["warnings"], json!([]));
        let at_rest = run_with(&model, json!({"type": kind}));
        assert!(at_rest["warnings"].to_string().contains("taken at rest"));
    }
}

/// A rigid mesh to a gear with no inertia passes on the whole torque of the coupling behind it, which
/// is `T / 2 / (1 - W^2 / k)`.
#[test]
fn a_rigid_mesh_beside_a_table_has_its_torque_at_that_speed() {
    let mut model = tabled_train(&[[0.0, 1e4], [100.0, 7e4]]);
    model["elements"][1]["polar_inertia"] = json!(0);
    for element in [
        json!({"type": "inertia", "name": "load", "polar_inertia": 8}),
        json!({"type": "gear_mesh", "between": ["j1", "load"], "teeth": [20, 40]}),
    ] {
        model = with(&model, "/elements/-", element);
    }
    let excitations = json!([{"at": "j0", "order": 1, "amplitude": 100}]);
    let result = analyse(
        &model,
        json!({"type": "torsional_response", "speeds": ["50 rad/s"], "excitations": excitations}),
    );
    for part in ["springs/0/torque_nm", "meshes/0/torque_nm"] {
        assert_close(&numbers(&result, part), &[50.0 / (1.0 - 2500.0 / 4e4)], 1e-9);
    }
}

#[test]
fn a_campbell_diagram_has_every_order_with_no_sizes_given() {
    let mesh = json!({"type": "gear_mesh", "name": "mesh", "between": ["j1", "j2"], "teeth": [23, 46], "stiffness": 1e6});
    let model = with(&chain(&[1.0; 3], &[1e4]), "/elements/-", mesh);
    let engine = |strokes: u32| json!({"type": "engine", "cylinders": ["j0"], "cylinder": {"stroke": 0.1, "rod_length": 0.2, "strokes": strokes}});
    for (excitation, orders) in [
        (engine(4), (1..=24).map(|half| f64::from(half) / 2.0).collect()),
        (engine(2), (1..=15).map(f64::from).collect()),
        (json!({"type": "vanes", "at": "j2", "blades": 7}), vec![3.5, 7.0]),
        (json!({"type": "gear_mesh", "across": "mesh"}), vec![23.0]),
        (json!({"type": "gear_mesh", "across": "mesh", "teeth": 46}), vec![23.0]),
        (json!({"type": "cardan", "across": "k0"}), vec![2.0, 4.0, 6.0]),
    ] {
        let campbell = json!({"type": "torsional_campbell", "from": "10 rad/s", "to": "20 rad/s", "excitations": [excitation]});
        assert_close(
            &numbers(&analyse(&model, campbell), "lines/*/reference_order"),
            &orders,
            1e-12,
        );
    }
}

/// The polar section modulus of a shaft of 100 mm.
const MODULUS: f64 = PI * 1e-3 / 16.0;

/// Two inertias on a shaft of 100 mm, with a mode at 100 rad/s and a damping ratio of `damping / 100`.
fn shaft_line(damping: f64) -> Value {
    let mut model = chain(&[2.0, 2.0], &[1e4]);
    (model["elements"][2]["diameter"], model["elements"][2]["damping"]) =
        (json!(0.1), json!(2.0 * damping));
    model
}

fn response(speeds: [f64; 2], amplitude: f64, limit: Value) -> Value {
    json!({"type": "torsional_response", "speeds": speeds.map(rad_s), "limit": limit,
        "excitations": [{"at": "j0", "order": 1, "amplitude": amplitude}]})
}

/// With a damping ratio `z`, the magnification is `1 / sqrt((1 - r^2)^2 + (2 z r)^2)`. It is at least `m`
/// for `r^2` within `sqrt(1/m^2 - 4 z^2 (1 - z^2))` of `1 - 2 z^2`.
#[test]
fn a_peak_that_only_just_passes_its_limit_bars_its_own_narrow_range() {
    let ratio: f64 = 0.1;
    let least = 4.0 * ratio.powi(2) * (1.0 - ratio.powi(2));
    let magnification = (1.0 - 1e-6) / least.sqrt();
    let limit = json!({"stress": 500.0 * magnification / MODULUS});
    let half_width = (magnification.powi(-2) - least).sqrt();
    let ends = [-1.0, 1.0].map(|side| 100.0 * (0.98 + side * half_width).sqrt());
    for speeds in [[10.0, 400.0], [97.0, 1000.0]] {
        let result = analyse(&shaft_line(10.0), response(speeds, 1000.0, limit.clone()));
        let found =
            ["from_rpm", "to_rpm"].map(|end| in_rad_s(&result, &format!("barred_ranges/*/{end}")));
        assert_close(&found.concat(), &ends, 1e-7);
    }
}

/// A damping ratio of 2 % magnifies half the amplitude 25 times. In this shaft the continuous limit is
/// 30.4 MPa times `3 - 2 r^2`: 76 MPa at half the rated speed, and 129 MPa may be passed through.
#[test]
fn the_marine_rule_says_which_ranges_may_not_be_barred() {
    let reasons = |rated: f64, peak_stress: f64| {
        let limit = json!({"tensile_strength": "600 MPa", "rated_speed": rad_s(rated)});
        let amplitude = peak_stress * MODULUS / 12.5;
        let result = analyse(&shaft_line(2.0), response([20.0, rated], amplitude, limit));
        assert_eq!(result["barred_ranges"].as_array().unwrap().len(), 1);
        result["forbidden_ranges"].to_string()
    };
    assert_eq!(reasons(200.0, 120e6), "[]");
    assert!(reasons(200.0, 135e6).contains("passing through"));
    assert!(reasons(110.0, 50e6).contains("above 0.8 of the rated speed"));
}

/// `cos t + cos(2 t) / 2` runs from -3/4 to 3/2, so half its range is 9/8.
#[test]
fn the_marine_rule_judges_half_the_range_and_caps_the_strength() {
    let limit = json!({"tensile_strength": "700 MPa", "strength_cap": "600 MPa", "rated_speed": "0.01 rad/s"});
    let analysis = with(
        &response([0.01; 2], 2.0, limit),
        "/excitations/-",
        json!({"at": "j0", "order": 2, "amplitude": 1}),
    );
    let result = analyse(&shaft_line(0.0), analysis);
    let found = ["stress_pa", "alternating_stress_pa", "limit_pa"]
        .map(|key| number(&result, &format!("springs/0/{key}")));
    let limit = 760e6 / 18.0 * (0.35 + 0.93 / 100.0_f64.powf(0.2)) * 1.38;
    assert_close(&found, &[1.5 / MODULUS, 1.125 / MODULUS, limit], 1e-6);
}

/// A motor shaft `k0`, a reduction of 4 to 1, and a line shaft.
fn geared_line() -> Value {
    let mut model = with(&chain(&[1.0; 4], &[1e6]), "/elements/4/diameter", json!(0.05));
    for element in [
        json!({"type": "gear_mesh", "name": "mesh", "between": ["j1", "j2"], "teeth": [20, 80]}),
        json!({"type": "torsion_spring", "name": "line", "between": ["j2", "j3"], "stiffness": 1e6, "diameter": 0.1}),
    ] {
        model = with(&model, "/elements/-", element);
    }
    model
}

#[test]
fn each_shaft_has_its_own_limit_at_its_own_rated_speed() {
    let at_half_speed = 760e6 / 18.0 * (0.35 + 0.93 / 100.0_f64.powf(0.2)) * 2.5;
    for (reference, speed) in [("j0", 40.0), ("j3", 10.0)] {
        let mut analysis = response([speed; 2], 1.0, json!({"stress": "40 MPa"}));
        analysis["reference"] = json!(reference);
        analysis["limits"] =
            json!([{"parts": ["line"], "tensile_strength": "600 MPa", "rated_speed": "20 rad/s"}]);
        let result = analyse(&geared_line(), analysis);
        assert_close(&numbers(&result, "springs/*/limit_pa/0"), &[40e6, at_half_speed], 1e-12);
    }
    let misnamed = response([1.0; 2], 1.0, json!({"parts": ["lime"], "stress": "40 MPa"}));
    let message = refusal(&with(&geared_line(), "/analyses", json!([misnamed])));
    assert!(message.contains("limit.parts[0]") && message.contains("did you mean \"line\""));
}

/// Far below the modes, the mesh passes the share of the torque that the inertia behind it takes:
/// `(2/16) / (2 + 2/16) = 1/17`.
#[test]
fn gear_hammer_fails_an_enforced_response() {
    for (amplitude, passes) in [(160.0, true), (180.0, false)] {
        let analysis = json!({"type": "torsional_response", "speeds": ["1 rad/s", "2 rad/s"], "load": "j3",
            "enforce": true, "excitations": [{"at": "j0", "order": 1, "amplitude": amplitude, "mean": 10}]});
        let model = with(&geared_line(), "/analyses", json!([analysis]));
        assert_eq!(model.to_string().parse::<Model>().unwrap().run().unwrap().passed(), passes);
    }
}

/// Frahm's absorber holds the inertia that is driven at rest, and its spring takes the whole torque. Without
/// the spring to the ground, 5000 N m/rad makes the same frequency a resonance.
#[test]
fn an_undamped_absorber_at_its_tuning_is_told_from_a_resonance() {
    let analysis = json!({"type": "torsional_response", "speeds": ["100 rad/s"],
        "excitations": [{"at": "j0", "order": 1, "amplitude": 3}]});
    let to_ground =
        json!({"type": "torsion_spring", "between": ["j0", "ground"], "stiffness": 1e4});
    let model = with(&chain(&[1.0, 0.25], &[2500.0]), "/elements/-", to_ground);
    let result = analyse(&model, analysis.clone());
    assert_close(&numbers(&result, "springs/0/torque_nm"), &[3.0], 1e-12);
    assert!(number(&result, "springs/1/torque_nm") < 1e-12);
    for inertias in [[1.0, 1.0], [3.0, 0.6]] {
        let resonant = with(&chain(&inertias, &[5e3]), "/analyses", json!([analysis]));
        assert!(refusal(&resonant).contains("unbounded"));
    }
}

fn verdict(model: &Value, analysis: Value) -> Value {
    analyse(model, analysis)["verdict"].take()
}

/// The damping between the inertias is `2 - W / 50`, so the mode grows above 100 rad/s.
#[test]
fn a_response_fails_where_negative_damping_makes_the_train_unstable() {
    let rows = json!([{"at": "j0", "freedom": "twist"}, {"at": "j1", "freedom": "twist"}]);
    let damping = [2.0, -2.0].map(|c: f64| json!([[c, -c], [-c, c]]));
    let clutch =
        json!({"type": "matrix", "rows": rows, "speeds": [0, "200 rad/s"], "damping": damping});
    let model = with(&shaft_line(0.0), "/elements/-", clutch);
    for (top, is_unstable) in [(90.0, false), (150.0, true)] {
        let result = run_with(&model, response([10.0, top], 1.0, json!({"stress": "1 GPa"})));
        assert_eq!(result["warnings"].to_string().contains("unstable"), is_unstable);
        assert_eq!(result["analyses"][0]["verdict"]["status"] == "failed", is_unstable);
    }
}

#[test]
fn a_verdict_names_what_it_left_unchecked() {
    let limit = json!({"parts": ["line"], "tensile_strength": "700 MPa", "rated_speed": "20 rad/s", "at": "j3"});
    let partial = verdict(&geared_line(), response([10.0, 40.0], 1.0, limit));
    assert_eq!(partial["complete"], false);
    for words in ["kind of steel", "gear hammer", "not checked in k0", "to the rated"] {
        assert!(partial["not_checked"].to_string().contains(words), "{words}: {partial}");
    }
    let whole = verdict(&shaft_line(2.0), response([10.0, 40.0], 1.0, json!({"stress": "1 GPa"})));
    assert_eq!(whole["complete"], true);
}

#[test]
fn a_mean_stress_above_the_vibratory_limit_is_listed_as_not_checked() {
    for (mean_stress, is_complete) in [(29e6, true), (31e6, false)] {
        let mut analysis = response([10.0, 40.0], 1.0, json!({"stress": "30 MPa"}));
        analysis["excitations"][0]["mean"] = json!(mean_stress * MODULUS);
        analysis["load"] = json!("j1");
        assert_eq!(verdict(&shaft_line(2.0), analysis)["complete"], is_complete);
    }
}

#[test]
fn the_marine_rule_is_incomplete_with_a_resonance_below_the_sweep() {
    for (low, is_complete) in [(90.0, true), (110.0, false)] {
        let limit = json!({"tensile_strength": "600 MPa", "rated_speed": "200 rad/s"});
        let found = verdict(&shaft_line(2.0), response([low, 200.0], 1.0, limit));
        assert_eq!(found["complete"], is_complete, "{found}");
    }
}

#[test]
fn a_reversed_torque_parts_teeth_at_any_ratio_but_not_a_belt() {
    let belt = json!({"type": "belt", "radii": [0.1, 0.2], "centre_distance": 1, "area": 1e-3, "modulus": 1e9});
    let splines =
        json!({"type": "gear_mesh", "teeth": [30, 30], "internal": true, "stiffness": 1e6});
    for (drive, ranges) in [(belt, 0), (splines, 1)] {
        let drive = with(&drive, "/between", json!(["j0", "j1"]));
        let analysis = json!({"type": "torsional_response", "speeds": ["1 rad/s", "2 rad/s"], "load": "j1",
            "excitations": [{"at": "j0", "order": 1, "amplitude": 100, "mean": 1}]});
        let result = analyse(&with(&chain(&[1.0; 2], &[]), "/elements/-", drive), analysis);
        assert_eq!(result["parting_ranges"].as_array().unwrap().len(), ranges);
    }
}

/// A negative stiffness to the ground gives the root +sqrt(500 / 2) per second.
#[test]
fn a_train_that_diverges_fails_its_campbell_diagram() {
    let model = json!({
        "elements": [
            {"type": "inertia", "name": "motor", "polar_inertia": 2},
            {"type": "matrix", "rows": [{"at": "motor", "freedom": "twist"}], "stiffness": [[-500]]},
            {"type": "inertia", "name": "load", "polar_inertia": 0.001},
            {"type": "torsion_spring", "between": ["motor", "load"], "stiffness": 1e5},
        ],
        "analyses": [{"type": "torsional_campbell", "from": "400 rpm", "to": "700 rpm",
                      "excitations": [{"at": "motor", "order": 1}], "enforce": true}],
    });
    let results = model.to_string().parse::<shaftline::Model>().unwrap().run().unwrap();
    assert!(!results.passed());
    assert_eq!(results.to_json()["analyses"][0]["verdict"]["status"], "failed");
}
