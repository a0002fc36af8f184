//! Each part follows its own speed and sense: tables, tooth forces and compound gear sets.

use serde_json::{Value, json};

use crate::common::*;

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

fn on(shaft: &str, at: f64) -> Value {
    json!({"shaft": shaft, "at": at})
}

/// Two short, stiff and light shafts, of which the second turns at `ratio` times the first.
fn two_shafts(ratio: f64, elements: Value) -> Value {
    let sections = json!([{"length": 0.2, "diameter": 0.1}]);
    json!({
        "materials": {"rigid": {"young": 1e18, "poisson": 0.3, "density": 0}},
        "shafts": [
            {"name": "first", "material": "rigid", "sections": sections},
            {"name": "second", "material": "rigid", "sections": sections, "speed_ratio": ratio},
        ],
        "elements": elements,
    })
}

/// A bearing whose `kxx`, in N/m, is the speed at which its table is read, in rad/s, plus 1000.
fn speed_gauge(at: Value, to: Value) -> Value {
    json!({"type": "bearing", "at": at, "to": to, "speeds": ["-900 rad/s", "900 rad/s"], "kxx": [100, 1900]})
}

#[test]
fn tables_are_read_at_the_same_speeds_wherever_the_speed_is_named() {
    let model = two_shafts(
        -3.0,
        json!([
            {"type": "mass", "name": "pedestal", "mass": 1},
            speed_gauge(on("second", 0.0), json!("pedestal")),
            speed_gauge(json!("pedestal"), on("second", 0.2)),
            speed_gauge(json!("pedestal"), json!("ground")),
            {"type": "bearing", "at": on("second", 0.1), "frequencies": [0, "900 rad/s"], "kxx": [1000, 1900]},
        ]),
    );
    for sense in [1.0, -1.0] {
        for (reference, speed) in [("first", 100.0), ("second", 300.0)] {
            let speeds = [rad_s(sense * speed)];
            let analysis = json!({"type": "bearing_coefficients", "reference": on(reference, 0.0), "speeds": speeds});
            let (own, machine) = (1000.0 - 300.0 * sense, 1000.0 + 100.0 * sense);
            assert_close(
                &numbers(&analyse(&model, analysis), "bearings/*/kxx_n_per_m"),
                &[own, own, machine, 1300.0],
                1e-12,
            );
        }
    }
}

#[test]
fn a_table_between_two_turning_shafts_says_whose_speed_it_follows() {
    let read = |ends: [&str; 2], speeds_of: Option<&str>| {
        let mut bearing = speed_gauge(on(ends[0], 0.0), on(ends[1], 0.0));
        speeds_of.into_iter().for_each(|end| bearing["speeds_of"] = json!(end));
        let mut model = two_shafts(2.0, json!([bearing]));
        model["analyses"] = json!([{"type": "bearing_coefficients", "speeds": ["100 rad/s"]}]);
        let result = run(&model);
        let stiffness = number(&result, "analyses/0/bearings/0/kxx_n_per_m");
        (stiffness.round(), warnings(&result).contains("speeds_of"))
    };
    assert_eq!(read(["first", "second"], None), (1100.0, true));
    assert_eq!(read(["first", "second"], Some("to")), (1200.0, false));
    assert_eq!(read(["second", "first"], Some("at")), (1200.0, false));
}

/// Gears of radius 0.1 and 0.2 m at the middle of two shafts, with the wheel's centre along +x.
fn gear_pair(is_internal: bool, is_swapped: bool) -> Value {
    let mut mesh = json!({"type": "gear_mesh", "between": [on("first", 0.1), on("second", 0.1)],
        "radii": [0.1, 0.2], "stiffness": 1e6, "direction": 0, "internal": is_internal});
    if is_swapped {
        mesh["between"] = json!([on("second", 0.1), on("first", 0.1)]);
        (mesh["radii"], mesh["stiffness"]) = (json!([0.2, 0.1]), json!(4e6));
        mesh["direction"] = json!("180 deg");
    }
    let mut elements = vec![mesh];
    for shaft in ["first", "second"] {
        elements.extend(
            [0.0, 0.2]
                .map(|at| json!({"type": "bearing", "at": on(shaft, at), "kxx": 1e7, "kyy": 4e7})),
        );
        elements.push(json!({"type": "disk", "at": on(shaft, 0.1), "mass": 10, "polar_inertia": 0.1, "diametral_inertia": 0.1}));
    }
    two_shafts(if is_internal { 0.5 } else { -0.5 }, json!(elements))
}

/// Statics by hand: 100 N m at a radius of 0.1 m is a tangential force of 1000 N on the pinion. The teeth
/// push it away from the contact, which lies toward +x, or toward -x inside a ring, with 1000 tan 20 deg.
#[test]
fn teeth_only_push_whichever_gear_drives_and_whichever_way_it_turns() {
    let radial = 1000.0 * 20.0_f64.to_radians().tan();
    for case in 0..32 {
        let [is_internal, is_swapped, wheel_drives, is_backward, by_power] =
            [0, 1, 2, 3, 4].map(|bit| case >> bit & 1 == 1);
        let sign = |is_negative: bool| if is_negative { -1.0 } else { 1.0 };
        let (pinion, wheel) = (on("first", 0.0), on("second", 0.0));
        let mut analysis =
            json!({"type": "static", "gravity": 0, "speed": rad_s(50.0 * sign(is_backward))});
        if by_power {
            let [from, to] = if wheel_drives { [wheel, pinion] } else { [pinion, wheel] };
            analysis["drives"] = json!([{"from": from, "to": to, "power": 5000}]);
        } else {
            let torque = 100.0 * sign(wheel_drives);
            analysis["loads"] =
                json!([{"at": pinion, "torque": torque}, {"at": wheel, "torque": -2.0 * torque}]);
        }
        let result = analyse(&gear_pair(is_internal, is_swapped), analysis);
        let contact = sign(is_internal);
        let x = contact * radial / 2.0;
        let y = contact * sign(wheel_drives) * sign(is_backward) * 500.0;
        assert_close(&numbers(&result, "reactions/*/x_n"), &[x, x, -x, -x], 1e-7);
        assert_close(&numbers(&result, "reactions/*/y_n"), &[y, y, -y, -y], 1e-7);
        assert_close(&[number(&result, "shafts/0/points/0/torque_nm").abs()], &[100.0], 1e-7);
    }
}

/// With the centres at 45 deg, the two flanks meet the unequal bearings differently. A mirror in the x axis
/// turns the direction and the speed round, and must change nothing.
#[test]
fn coupled_modes_follow_the_driver_and_its_sense() {
    let modes = |is_swapped: bool, direction: f64, driver: &str, speed: f64| {
        let mut model = gear_pair(false, is_swapped);
        model["elements"][0]["direction"] = json!(format!("{direction} deg"));
        model["elements"][0]["driver"] = json!(driver);
        let analysis = json!({"type": "modes", "coupled": true, "count": 5, "speed": rad_s(speed)});
        frequencies(&analyse(&model, analysis))
    };
    let plain = modes(false, 45.0, "first", 100.0);
    assert_close(&modes(false, -45.0, "first", -100.0), &plain, 1e-7);
    assert_close(&modes(true, 225.0, "second", 100.0), &plain, 1e-7);
    let other_flank = modes(false, 45.0, "second", 100.0);
    assert!(plain.iter().zip(other_flank).any(|(own, other)| (other / own - 1.0).abs() > 0.01));
}

fn with_elements(mut model: Value, elements: Value) -> Value {
    model["elements"].as_array_mut().unwrap().extend(elements.as_array().unwrap().iter().cloned());
    model
}

fn speed_ratios(model: &Value) -> Vec<f64> {
    numbers(&run(model), "model/stations/*/speed_ratio")
}

/// First gear of a Simpson set. With k = 70/30, Willis's equations are `sun + k = (1 + k) out` and
/// `sun + k out = 0`, so `out = k / (1 + 2 k) = 7/17`.
#[test]
fn two_stages_fix_their_speeds_together_across_springs() {
    let front =
        json!({"type": "planetary", "sun": "j1", "ring": "j0", "carrier": "j3", "teeth": [30, 70]});
    let rear = json!({"type": "planetary", "sun": "j2", "ring": "j3", "carrier": "j4", "held": "carrier", "teeth": [30, 70]});
    let sun_shaft = json!({"type": "torsion_spring", "between": ["j1", "j2"], "stiffness": 1e5});
    for elements in [json!([front, rear, sun_shaft]), json!([sun_shaft, rear, front])] {
        assert_close(
            &speed_ratios(&with_elements(chain(&[1.0; 5], &[]), elements)),
            &[1.0, -49.0 / 51.0, -49.0 / 51.0, 7.0 / 17.0, 0.0],
            1e-12,
        );
    }
}

/// A carrier of 4 kg m^2 drives two wheels of 1 kg m^2 on half shafts of 1e4 N m/rad. With side gears of
/// no inertia, the two shafts carry equal torques and act as one of 2e4 on an inertia of 2.
#[test]
fn an_axle_differential_runs_straight_unless_told_otherwise() {
    let model = with_elements(
        chain(&[4.0, 0.0, 0.0, 1.0, 1.0], &[]),
        json!([
            {"type": "planetary", "carrier": "j0", "sun": "j1", "ring": "j2", "teeth": [16, 16]},
            {"type": "torsion_spring", "between": ["j1", "j3"], "stiffness": 1e4},
            {"type": "torsion_spring", "between": ["j2", "j4"], "stiffness": 1e4},
        ]),
    );
    assert_eq!(speed_ratios(&model), [1.0; 5]);
    let modes = &run(&model)["analyses"][0];
    assert_eq!(modes["rigid_body_modes"], 2);
    assert_close(&frequencies(modes), &[(2e4_f64 * (0.25 + 0.5)).sqrt()], 1e-9);
    let one_wheel_held = with(&model, "/elements/5/held", json!("sun"));
    assert_eq!(speed_ratios(&one_wheel_held), [1.0, 0.0, 2.0, 0.0, 2.0]);
}

/// Teeth meet at `21 |sun - carrier| = 99 |ring - carrier|`. Far below the mode, an error `e` at the sun
/// moves the two free inertias apart, which takes a torque `w^2 e / sum(c^2 / J)` at the sun, where `c`
/// are their factors in Willis's equation.
#[test]
fn a_planetary_has_its_mesh_order_and_torque_with_any_member_fixed() {
    let [ring, carrier] = [99.0 / 21.0, 120.0 / 21.0];
    for ([sun_at, ring_at, carrier_at], order, factors) in [
        (["j0", "ground", "j1"], 21.0 * 99.0 / 120.0, [1.0, carrier]),
        (["ground", "j0", "j1"], 21.0 * 99.0 / 120.0, [ring, carrier]),
        (["j0", "j1", "ground"], 21.0, [1.0, ring]),
    ] {
        let stage = json!({"type": "planetary", "name": "stage", "sun": sun_at, "ring": ring_at,
            "carrier": carrier_at, "teeth": [21, 99], "stiffness": 1e12});
        let excitation = json!({"type": "gear_mesh", "across": "stage", "error": "1e-5 rad"});
        let result = analyse(
            &with_elements(chain(&[1.0, 1.0], &[]), json!([stage])),
            json!({"type": "torsional_response", "speeds": ["10 rad/s"], "excitations": [excitation]}),
        );
        let flexibility: f64 = factors.iter().map(|factor: &f64| factor * factor).sum();
        assert_close(&numbers(&result, "orders"), &[order], 1e-12);
        assert_close(
            &numbers(&result, "meshes/0/torque_nm"),
            &[(10.0 * order).powi(2) * 1e-5 / flexibility],
            1e-5,
        );
    }
}

/// Two equal paths each pass half the power, whichever gear of a mesh is written first.
#[test]
fn a_rigid_split_path_shares_its_power_evenly_and_says_so() {
    let mesh = |between: [&str; 2], teeth: [u32; 2]| json!({"type": "gear_mesh", "between": between, "teeth": teeth});
    let meshes = json!([
        mesh(["j0", "j1"], [20, 40]),
        mesh(["j2", "j0"], [40, 20]),
        mesh(["j1", "j3"], [20, 60]),
        mesh(["j2", "j3"], [20, 60]),
    ]);
    let mut model = with_elements(chain(&[1.0; 4], &[]), meshes);
    model["analyses"] = json!([{"type": "torsional_response", "speeds": ["10 rad/s"], "load": "j3",
        "excitations": [{"at": "j0", "order": 1, "amplitude": 1, "mean": 100}]}]);
    let result = run(&model);
    assert_close(
        &numbers(&result, "analyses/0/meshes/*/mean_torque_nm"),
        &[50.0, -100.0, 100.0, 100.0],
        1e-9,
    );
    assert!(warnings(&result).contains("equilibrium does not fix"));
}

#[test]
fn keys_with_no_effect_are_named() {
    let pressure =
        json!({"points": [[0, 50], [360, 1], [720, 50]], "angle_unit": "deg", "unit": "bar"});
    let cylinder = json!({"stroke": 0.1, "rod_length": 0.2, "piston_mass": 1, "bore": 0.1, "top_dead_centre": 0, "pressure": pressure});
    let mut model = with_elements(
        chain(&[1.0; 3], &[1e4]),
        json!([{"type": "gear_mesh", "between": ["j1", "j2"], "teeth": [20, 40], "driver": "second"}]),
    );
    model["analyses"] = json!([
        {"type": "crank_balance", "speed": "1000 rpm", "cylinder": cylinder, "cylinders": [{}]},
        {"type": "holzer", "speed": "1000 rpm"},
    ]);
    let warnings = warnings(&run(&model));
    for key in ["driver", "cylinder.pressure", "analyses[1].speed"] {
        assert!(warnings.contains(&format!("{key}: has no effect")), "{key}: {warnings}");
    }
}
