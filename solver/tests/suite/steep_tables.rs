//! A table that falls steeply, or dips and recovers, must hide nothing from a search or from a step in time.
//!
//! The tables have level ends, so each slope of theirs is the cubic `3 u^2 - 2 u^3`. The expected values come from
//! the closed forms of a rigid rotor or a single mass with that stiffness.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::common::*;

/// Pairs of a speed in rad/s and a stiffness. Every knot is an extreme or the end of a level stretch.
type Table<'a> = &'a [[f64; 2]];

fn stiffness_at(table: Table<'_>, speed: f64) -> f64 {
    let Some(&[[from, first], [to, second]]) = table.windows(2).find(|ends| speed <= ends[1][0])
    else {
        return table[table.len() - 1][1];
    };
    let share = (speed - from) / (to - from);
    first + (second - first) * share * share * (3.0 - 2.0 * share)
}

/// A bearing with this table.
fn with_table(bearing: &Value, table: Table<'_>) -> Value {
    let speeds: Vec<String> = table.iter().map(|&[speed, _]| rad_s(speed)).collect();
    let stiffnesses: Vec<f64> = table.iter().map(|&[_, stiffness]| stiffness).collect();
    with(&with(bearing, "/speeds", json!(speeds)), "/kxx", json!(stiffnesses))
}

/// The rigid rotor with this table in both bearings.
fn rigid_rotor_on(table: Table<'_>, damping: f64) -> Value {
    let mut model = rigid_rotor(damping);
    for index in [1, 2] {
        model["elements"][index] = with_table(&model["elements"][index], table);
    }
    model
}

fn with_elements(mut model: Value, elements: impl IntoIterator<Item = Value>) -> Value {
    model["elements"].as_array_mut().unwrap().extend(elements);
    model
}

/// The zeros of some functions up to 3,000 rad/s, ascending and in rpm, by bisection from steps of 0.1 rad/s.
fn zeros_rpm(functions: &[&dyn Fn(f64) -> f64]) -> Vec<f64> {
    let mut zeros = Vec::new();
    for function in functions {
        for step in 1..30_000 {
            let [mut low, mut high] = [step, step + 1].map(|step| 0.1 * f64::from(step));
            if function(low) * function(high) < 0.0 {
                for _ in 0..50 {
                    let middle = (low + high) / 2.0;
                    *if function(low) * function(middle) > 0.0 { &mut low } else { &mut high } =
                        middle;
                }
                zeros.push(low * 30.0 / PI);
            }
        }
    }
    zeros.sort_by(f64::total_cmp);
    zeros
}

#[test]
fn a_mode_that_falls_from_far_above_the_range_has_its_critical_speed() {
    let falls = [[0.0, 1e11], [500.0, 1e11], [600.0, 1e6], [1200.0, 1e6]];
    let rises = [[0.0, 1e4], [500.0, 1e4], [600.0, 1e11], [1200.0, 1e11]];
    let dips = [[0.0, 1e11], [500.0, 1e11], [530.0, 1e6], [570.0, 1e11], [1200.0, 1e11]];
    for table in [&falls[..], &rises, &dips] {
        let bounce = |speed: f64| 2.0 * stiffness_at(table, speed) - 100.0 * speed * speed;
        let forward = |speed: f64| stiffness_at(table, speed) / 8.0 - speed * speed;
        let backward = |speed: f64| stiffness_at(table, speed) / 8.0 - 3.0 * speed * speed;
        let analysis = json!({"type": "critical_speeds", "from": "5 rad/s", "to": "1100 rad/s"});
        assert_close(
            &numbers(
                &analyse(&rigid_rotor_on(table, 0.0), analysis),
                "critical_speeds/*/speed_rpm",
            ),
            &zeros_rpm(&[&bounce, &bounce, &forward, &backward]),
            1e-7,
        );
    }
}

#[test]
fn the_map_has_each_critical_speed_of_a_pedestal_that_dips_and_recovers() {
    let table = [[0.0, 1e8], [200.0, 1e8], [300.0, 1e5], [400.0, 1e8], [3000.0, 1e8]];
    let mut model = rigid_rotor(0.0);
    for (index, name) in [(1, "first"), (2, "second")] {
        model["elements"][index]["to"] = json!(name);
        let mount = with_table(&json!({"type": "bearing", "at": name}), &table);
        model = with_elements(model, [json!({"type": "mass", "name": name, "mass": 5}), mount]);
    }
    // The bearing is in series with the pedestal, and carries this share of the rotor's inertia.
    let bearing = 2e8;
    let determinant = |inertia: f64, speed: f64| {
        let pedestal = stiffness_at(&table, speed) - 5.0 * speed * speed;
        bearing * pedestal - inertia * speed * speed * (bearing + pedestal)
    };
    let expected =
        zeros_rpm(&[&|speed| determinant(50.0, speed), &|speed| determinant(8.0, speed)]);
    for count in [1, 3, 5] {
        let analysis =
            json!({"type": "critical_speed_map", "stiffnesses": [bearing], "count": count});
        let map = analyse(&model, analysis);
        assert_close(&numbers(&map, "critical_speeds/*/speed_rpm/0"), &expected[..count], 1e-6);
    }
}

#[test]
fn a_peak_in_a_narrow_notch_is_found_from_the_ends_of_a_sweep() {
    let table = [[0.0, 1e9], [536.5, 1e9], [537.0, 1e7], [537.5, 1e9], [1200.0, 1e9]];
    let response = analyse(
        &rigid_rotor_on(&table, 500.0),
        json!({
            "type": "unbalance_response", "speeds": ["20 rad/s", "1100 rad/s"],
            "unbalances": [{"at": "disk", "amount": 1e-3}], "probes": ["disk"],
        }),
    );
    let speeds = zeros_rpm(&[&|speed| 2.0 * stiffness_at(&table, speed) - 100.0 * speed * speed]);
    assert_close(&numbers(&response, "probes/0/peaks/*/speed_rpm"), &speeds, 1e-6);
    // At resonance the dampers alone carry the unbalance: U W / (2 c).
    let amplitudes: Vec<f64> = speeds.iter().map(|rpm| 1e-3 * rpm * PI / 30.0 / 1000.0).collect();
    assert_close(&numbers(&response, "probes/0/peaks/*/amplitude_m"), &amplitudes, 1e-3);
}

/// A part of next to no mass between a spring of 1 N/m to a place and a mount with this table. It follows the
/// place statically, by the share `1 / (1 + k)`.
fn follower(place: Value, table: Table<'_>) -> [Value; 3] {
    [
        json!({"type": "mass", "name": "follower", "mass": 1e-19}),
        json!({"type": "bearing", "at": place, "to": "follower", "kxx": 1}),
        with_table(&json!({"type": "bearing", "at": "follower", "cxx": 1e-8}), table),
    ]
}

/// A slow run-up from 400 to 410 rad/s, in which the follower's mount is 9 N/m at a speed and otherwise far more.
fn run_up_past(model: &Value, speed: f64) -> Value {
    let unbalances = json!([{"at": "disk", "amount": 1e-3}]);
    let steady = analyse(
        model,
        json!({"type": "unbalance_response", "speeds": [rad_s(speed)], "unbalances": unbalances, "probes": ["disk"]}),
    );
    let run_up = analyse(
        model,
        json!({
            "type": "time_response", "duration": 2, "times": [0, 2], "speeds": ["400 rad/s", "410 rad/s"],
            "unbalances": unbalances, "probes": ["follower"],
        }),
    );
    let expected = number(&steady, "probes/0/major_axis_m/0") / (1.0 + 9.0);
    assert_close(&[number(&run_up, "probes/0/peak_m")], &[expected], 1e-3);
    run_up
}

#[test]
fn a_notch_that_is_passed_within_one_step_is_not_stepped_over() {
    let table = [[0.0, 1e3], [407.0098, 1e3], [407.01, 9.0], [407.0102, 1e3], [500.0, 1e3]];
    run_up_past(&with_elements(rigid_rotor(5000.0), follower(json!("disk"), &table)), 407.01);
}

#[test]
fn a_dip_between_the_snapshots_of_a_reduced_basis_is_taken_on_the_whole_model() {
    let mut table: Vec<[f64; 2]> =
        (0..=200).map(|knot| [400.0 + f64::from(knot) / 20.0, 1e3]).collect();
    table[143][1] = 9.0;
    let mut model = with_elements(rigid_rotor(5000.0), follower(json!("disk"), &table));
    model["materials"]["rigid"] = json!({"young": YOUNG, "poisson": 0.3, "density": DENSITY});
    model["shafts"][0]["sections"][0]["elements"] = json!(20);
    assert!(number(&run_up_past(&model, table[143][0]), "solver/reduced/steps") > 1000.0);
}

#[test]
fn many_modes_that_fall_together_into_instability_are_all_counted() {
    // Each ring is unstable once its frequency sqrt(k / m) is below q / c, which is 200 rad/s.
    let table =
        [[0.0, 1e8], [100.0, 1e8], [120.0, 20.0], [140.0, 20.0], [160.0, 1e8], [1200.0, 1e8]];
    for ring_count in [3, 4, 7, 8] {
        let mass = |ring: u8| 0.05 + 0.01 * f64::from(ring);
        let rings = (0..ring_count).flat_map(|ring| {
            let name = format!("ring{ring}");
            let seal = json!({"type": "seal", "at": 0.2 * f64::from(ring + 1), "to": name, "kxy": 4, "kyx": -4, "cxx": 0.02});
            [json!({"type": "mass", "name": name, "mass": mass(ring)}), with_table(&seal, &table)]
        });
        let bearing =
            |at: f64| json!({"type": "bearing", "at": at, "kxx": 2e6, "kyy": 3e6, "cxx": 2000});
        let model = with_elements(shaft("timoshenko", json!([bearing(0.0), bearing(2.0)])), rings);
        let scan = json!({"type": "stability_threshold", "from": "10 rad/s", "to": "1200 rad/s"});
        let critical = mass(ring_count - 1) * 200.0 * 200.0;
        let expected = zeros_rpm(&[&|speed| stiffness_at(&table, speed) - critical])[0];
        // The shaft's own motion shifts the threshold of the stiffness, which falls very steeply.
        assert_close(&[number(&analyse(&model, scan), "threshold_rpm")], &[expected], 1e-3);
    }
}

/// Two disks on a flexible shaft, whose left bearing stands on a pedestal. The values that are expected of it come
/// from Timoshenko matrices that were assembled apart, in NumPy.
fn flexible_rotor(elements: usize, left_stiffness: f64, right: Value) -> Value {
    json!({
        "shafts": [{"material": "steel", "sections": [{"length": 1.2, "diameter": 0.06, "elements": elements}]}],
        "elements": [
            {"type": "disk", "name": "disk", "at": 0.4, "mass": 30, "polar_inertia": 0.4, "diametral_inertia": 0.22},
            {"type": "disk", "at": 0.8, "mass": 20, "polar_inertia": 0.2, "diametral_inertia": 0.11},
            {"type": "mass", "name": "pedestal", "mass": 2},
            {"type": "bearing", "at": 0, "to": "pedestal", "kxx": left_stiffness, "cxx": 8000},
            {"type": "bearing", "at": "pedestal", "kxx": 2e8, "cxx": 3000},
            right,
        ],
    })
}

#[test]
fn modes_that_dip_and_trade_shapes_within_a_sliver_of_a_table_have_their_critical_speeds() {
    let table = [[0.0, 2e10], [834.0, 2e10], [957.0, 7e5], [1200.0, 8e10]];
    let right = with_table(&json!({"type": "bearing", "at": 1.2, "cxx": 14_000}), &table);
    let analysis = json!({"type": "critical_speeds", "from": "20 rad/s", "to": "1100 rad/s"});
    let result = analyse(&flexible_rotor(6, 4e8, right), analysis);
    // From the dense eigenvalues, by bisection on the number of modes above the speed.
    let expected = [263.7119, 268.999, 953.9115, 955.9431, 958.7171, 963.4949, 983.645, 1068.3326];
    let speeds = numbers(&result, "critical_speeds/*/speed_rpm");
    assert_close(&speeds, &expected.map(|speed| speed * 30.0 / PI), 1e-6);
}

#[test]
fn a_slope_that_meets_its_chord_at_the_middle_is_not_taken_for_straight() {
    let table = [[0.0, 1e9], [529.0, 1e9], [537.0, 1e3], [545.0, 1e9], [800.0, 1e9]];
    let mount =
        with_table(&json!({"type": "bearing", "at": "part", "to": "pedestal", "cxx": 5}), &table);
    let rotor =
        flexible_rotor(12, 2e7, json!({"type": "bearing", "at": 1.2, "kxx": 2e7, "cxx": 8000}));
    let run_up = analyse(
        &with_elements(rotor, [json!({"type": "mass", "name": "part", "mass": 0.01}), mount]),
        json!({
            "type": "time_response", "duration": 3, "times": [0, 3], "speeds": [0, "600 rad/s"], "points": 30_001,
            "unbalances": [{"at": "disk", "amount": 1e-3}], "probes": ["disk", "part"],
        }),
    );
    // At 2.6854 s, just after the notch, by Radau's method in steps of 2 microseconds.
    let error = number(&run_up, "probes/1/y_m/26854") + 3.823e-7;
    assert!(error.abs() < 1e-3 * number(&run_up, "probes/1/peak_m"), "{error}");
}
