//! Whatever is found on a reduced basis must be what the whole model gives.
//!
//! The judges are other methods: the Krylov search for a sweep of roots, and the solution in frequency or the
//! integration of the whole model for a response in time.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::common::*;

/// The accuracy that a response in time promises, as a share of each history's peak.
const PROMISED: f64 = 1e-3;

/// Three disks on a shaft of 30 elements, between two bearings with these keys.
fn rotor(left: Value, right: Value) -> Value {
    let bearing = |keys: Value, name: &str, at: f64| {
        let mut bearing = json!({"type": "bearing", "name": name, "at": at});
        bearing.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        bearing
    };
    let disk = |name: &str, at: f64, mass: f64| json!({"type": "disk", "name": name, "at": at, "mass": mass, "diametral_inertia": mass / 200.0, "polar_inertia": mass / 100.0});
    json!({
        "materials": {"steel": {"young": YOUNG, "shear": SHEAR, "density": DENSITY}},
        "shafts": [{"material": "steel", "sections": [{"length": 1.5, "diameter": 0.06, "elements": 30}]}],
        "elements": [
            bearing(left, "left", 0.0), bearing(right, "right", 1.5),
            disk("first", 0.3, 20.0), disk("middle", 0.75, 35.0), disk("last", 1.2, 20.0),
        ],
    })
}

/// On unlike bearings, one of them a table with a corner at 300 rad/s.
fn damped_rotor() -> Value {
    let table = json!({
        "speeds": ["0 rad/s", "300 rad/s", "900 rad/s"], "kxx": [2e6, 4e6, 5e6], "kyy": [3e6, 5e6, 8e6],
        "kxy": [0, 2e5, 4e5], "kyx": [0, -2e5, -4e5], "cxx": [9e3, 6e3, 5e3],
    });
    rotor(table, json!({"kxx": 3e6, "kyy": 4e6, "cxx": 7e3}))
}

fn in_time(duration: f64, keys: Value) -> Value {
    let mut analysis = json!({
        "type": "time_response", "duration": duration, "points": 801,
        "unbalances": [{"at": "middle", "amount": 1e-3}], "probes": ["middle", "first", "right"],
    });
    analysis.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    analysis
}

/// Checks a run against the same on the whole model, and gives it.
#[track_caller]
fn checked_on_the_whole_model(model: &Value, analysis: Value) -> Value {
    let whole = analyse(model, with(&analysis, "/reduce", json!(false)));
    assert!(whole["solver"].get("reduced").is_none());
    let reduced = analyse(model, analysis);
    for (ours, judge) in
        reduced["probes"].as_array().unwrap().iter().zip(whole["probes"].as_array().unwrap())
    {
        let peak = number(judge, "peak_m");
        assert_close(&[number(ours, "peak_m")], &[peak], PROMISED);
        for key in ["x_m", "y_m"] {
            for (a, b) in numbers(ours, key).iter().zip(numbers(judge, key)) {
                assert!(
                    (a - b).abs() <= PROMISED * peak,
                    "{key}: {a} for {b}, with a peak of {peak}"
                );
            }
        }
    }
    reduced
}

fn share_on_the_basis(result: &Value) -> f64 {
    number(result, "solver/reduced/steps") / number(result, "solver/steps")
}

#[test]
fn a_long_run_on_the_basis_ends_on_the_steady_orbit() {
    // The run ends after a whole number of turns, where each reading is its amplitude times the cosine of its phase.
    let speed = 160.0 * PI;
    let analysis = in_time(4.0, json!({"speed": rad_s(speed)}));
    let result = analyse(&damped_rotor(), analysis.clone());
    assert!(share_on_the_basis(&result) > 0.5, "{}", result["solver"]);
    let steady = json!({
        "type": "unbalance_response", "speeds": [rad_s(speed)],
        "unbalances": analysis["unbalances"], "probes": analysis["probes"],
    });
    let steady = analyse(&damped_rotor(), steady);
    for probe in 0..3 {
        for axis in ["x", "y"] {
            let amplitude = number(&steady, &format!("probes/{probe}/{axis}_amplitude_m"));
            let phase = number(&steady, &format!("probes/{probe}/{axis}_phase_deg")).to_radians();
            let end = numbers(&result, &format!("probes/{probe}/{axis}_m"))[800];
            assert!((end - amplitude * phase.cos()).abs() < PROMISED * amplitude, "{probe} {axis}");
        }
    }
}

#[test]
fn a_run_up_and_a_coast_down_through_the_corner_of_a_table_are_those_of_the_whole_model() {
    let speeds = json!({"times": [0, 1.0, 1.2, 2.0], "speeds": ["50 rad/s", "800 rad/s", "800 rad/s", "100 rad/s"]});
    let result = checked_on_the_whole_model(&damped_rotor(), in_time(2.0, speeds));
    assert!(share_on_the_basis(&result) > 0.5, "{}", result["solver"]);
}

#[test]
fn a_light_part_whose_mount_softens_for_a_moment_moves_as_on_the_whole_model() {
    let mut model = damped_rotor();
    let speeds = [0.0, 535.0, 537.0, 539.0, 800.0].map(rad_s);
    model["elements"].as_array_mut().unwrap().extend([
        json!({"type": "mass", "name": "part", "mass": 0.01}),
        json!({"type": "bearing", "at": "part", "to": "right", "speeds": speeds, "kxx": [1e7, 1e7, 1e3, 1e7, 1e7], "cxx": 5}),
    ]);
    let run_up =
        json!({"times": [0, 3], "speeds": [0, "600 rad/s"], "probes": ["part"], "points": 30_001});
    assert!(share_on_the_basis(&checked_on_the_whole_model(&model, in_time(3.0, run_up))) > 0.5);
}

#[test]
fn a_late_blow_rings_the_modes_that_the_basis_leaves_out() {
    let blow = json!({"at": "first", "fy": 2e4, "times": [0, 1.0, 1.0005, 1.001], "factors": [0, 0, 1, 0]});
    let analysis = in_time(2.0, json!({"speed": "500 rad/s", "loads": [blow]}));
    let result = checked_on_the_whole_model(&damped_rotor(), analysis);
    let share = share_on_the_basis(&result);
    assert!(0.0 < share && share < 1.0, "{share}");
}

#[test]
fn a_rub_that_starts_in_a_run_up_is_met_as_on_the_whole_model() {
    let rub = json!({"type": "rub", "at": "middle", "clearance": 4e-5, "stiffness": 2e6, "friction": 0.05, "diameter": 0.1});
    let model = with(&damped_rotor(), "/elements/-", rub);
    let analysis = in_time(2.0, json!({"times": [0, 2], "speeds": ["20 rad/s", "500 rad/s"]}));
    let result = checked_on_the_whole_model(&model, analysis);
    assert!(number(&result, "solver/impacts") > 0.0 && share_on_the_basis(&result) > 0.0);
}

#[test]
fn a_machine_that_is_unstable_is_not_reduced() {
    let whirling = json!({"kxx": 3e6, "kxy": 6e5, "kyx": -6e5, "cxx": 3e3});
    let model = rotor(whirling.clone(), whirling);
    let results =
        run(&with(&model, "/analyses", json!([in_time(1.0, json!({"speed": "500 rad/s"}))])));
    assert!(results["warnings"].to_string().contains("unstable"), "{}", results["warnings"]);
    assert!(results["analyses"][0]["solver"].get("reduced").is_none());
}

/// The natural frequency and the log dec of each mode of a Campbell diagram at one of its speeds, ascending.
fn modes_of_tracks(campbell: &Value, index: usize) -> Vec<[f64; 2]> {
    let at_speed = |track: &Value| {
        Some([track["natural_hz"][index].as_f64()?, track["log_dec"][index].as_f64()?])
    };
    let mut modes: Vec<_> =
        campbell["tracks"].as_array().unwrap().iter().filter_map(at_speed).collect();
    modes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    modes
}

#[test]
fn every_speed_of_a_sweep_has_the_modes_that_it_has_alone() {
    let isotropic = json!({"kxx": 3e6, "cxx": 4e3});
    // Twin films that are overdamped at rest have real roots in close pairs, which turn into modes with speed.
    let film = json!({
        "speeds": ["0 rad/s", "900 rad/s"], "kxx": [1e6, 2e7], "kyy": [1.1e6, 3e7],
        "kxy": [0, 6e6], "kyx": [0, -6e6], "cxx": [2e5, 1e4],
    });
    // A damper that is all but switched on within one step of the sweep brings roots in from far away.
    let sudden = json!({"speeds": ["0 rad/s", "400 rad/s", "410 rad/s", "900 rad/s"], "kxx": 3e6, "cxx": [1e3, 1e3, 3e5, 3e5]});
    let models = [
        damped_rotor(),
        rotor(isotropic.clone(), isotropic.clone()),
        rotor(film.clone(), film),
        rotor(sudden, isotropic),
    ];
    let speeds: Vec<String> = (0..=45).map(|step| rad_s(20.0 * f64::from(step))).collect();
    for model in models {
        let campbell = analyse(&model, json!({"type": "campbell", "speeds": speeds, "count": 6}));
        for (index, speed) in speeds.iter().enumerate() {
            let alone = analyse(&model, json!({"type": "modes", "speed": speed, "count": 6}));
            let swept = modes_of_tracks(&campbell, index);
            for (column, key) in ["natural_hz", "log_dec"].into_iter().enumerate() {
                let ours: Vec<f64> = swept.iter().map(|mode| mode[column]).collect();
                assert_close(&ours, &numbers(&alone, &format!("modes/*/{key}")), 1e-7);
            }
        }
    }
}

#[cfg(feature = "cli")]
mod through_the_command {
    use super::*;
    use crate::command_line::shaftline;

    #[test]
    fn threads_change_no_digit_of_a_sweep_or_a_run_up() {
        let analyses = json!([
            {"type": "campbell", "speeds": {"from": 0, "to": "900 rad/s", "points": 150}},
            {"type": "critical_speeds", "from": "10 rad/s", "to": "900 rad/s"},
            in_time(1.0, json!({"times": [0, 1], "speeds": ["50 rad/s", "800 rad/s"]})),
        ]);
        let folder = tempfile::tempdir().unwrap();
        let model = with(&damped_rotor(), "/analyses", analyses);
        std::fs::write(folder.path().join("model.json"), model.to_string()).unwrap();
        let [one, three] = ["1", "3"].map(|threads| {
            shaftline(folder.path(), &["run", "model.json", "--json", "--threads", threads], "")
        });
        assert_eq!(one.status, 0, "{}", one.err);
        assert!(one.out == three.out);
    }

    #[test]
    fn the_rows_of_a_study_have_the_modes_of_fresh_runs_however_far_they_stray() {
        let modes = json!({"type": "modes", "speed": "600 rad/s", "count": 6});
        let stiffnesses = [1e3, 1e5, 2.9e6, 3e6, 1e8, 1e11];
        let dampings = [10.0, 7e3, 5e4, 1e7];
        let recorded = (0..6).flat_map(|mode| {
            ["natural_hz", "log_dec"].map(|key| {
                (format!("{key}{mode}"), json!(format!("/analyses/0/modes/{mode}/{key}")))
            })
        });
        let record: serde_json::Map<String, Value> = recorded.collect();
        let study = json!({
            "model": with(&damped_rotor(), "/analyses", json!([modes])), "record": record,
            "vary": [{"path": "/elements/1/kxx", "values": stiffnesses}, {"path": "/elements/1/cxx", "values": dampings}],
        });
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("study.json"), study.to_string()).unwrap();
        let output = shaftline(folder.path(), &["study", "study.json", "--out", "rows.csv"], "");
        assert_eq!(output.status, 0, "{}", output.err);
        let mut reader = csv::Reader::from_path(folder.path().join("rows.csv")).unwrap();
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert_eq!(rows.len(), stiffnesses.len() * dampings.len());
        for row in rows {
            let cells: Vec<f64> =
                row.iter().skip(1).take(14).map(|cell| cell.parse().unwrap()).collect();
            let model = with(&damped_rotor(), "/elements/1/kxx", json!(cells[0]));
            let fresh = analyse(&with(&model, "/elements/1/cxx", json!(cells[1])), modes.clone());
            let expected: Vec<f64> = (0..6)
                .flat_map(|mode| {
                    ["natural_hz", "log_dec"]
                        .map(|key| number(&fresh, &format!("modes/{mode}/{key}")))
                })
                .collect();
            assert_close(&cells[2..], &expected, 1e-7);
        }
    }
}
