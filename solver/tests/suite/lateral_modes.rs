//! Lateral modes against closed forms, with the models that break naive solvers.

use std::f64::consts::PI;

use serde_json::json;

use crate::common::*;

fn pinned_frequencies(count: usize) -> Vec<f64> {
    twice(&(1..=count).map(|n| beam_frequency(n as f64 * PI)).collect::<Vec<_>>())
}

#[test]
fn the_reported_mesh_error_bounds_the_true_one() {
    let result = analyse(&pinned("euler_bernoulli"), json!({"type": "modes", "count": 40}));
    let estimates = numbers(&result, "modes/*/mesh_error");
    for ((ours, exact), estimate) in
        frequencies(&result).iter().zip(pinned_frequencies(20)).zip(estimates)
    {
        assert!((ours / exact - 1.0).abs() <= estimate + 1e-9 && estimate <= 1e-4);
    }
    assert_eq!(result["solver"]["inertia_count"], true);
}

#[test]
fn the_first_modes_do_not_depend_on_how_many_are_asked_for() {
    for kind in ["modes", "torsional_modes"] {
        let first = |count: usize| {
            frequencies(&analyse(
                &shaft("timoshenko", json!([])),
                json!({"type": kind, "count": count}),
            ))[..4]
                .to_vec()
        };
        assert_close(&first(4), &first(20), 1e-4);
        assert_close(&first(6), &first(20), 1e-4);
    }
}

#[test]
fn a_very_fine_euler_bernoulli_mesh_keeps_its_accuracy() {
    let model = with(&pinned("euler_bernoulli"), "/shafts/0/sections/0/elements", json!(10_000));
    let result = analyse(&model, json!({"type": "modes", "count": 2}));
    assert_close(&frequencies(&result), &pinned_frequencies(1), 1e-9);
    assert_eq!(result["solver"]["extended_precision"], true);
}

/// The larger mesh has its matrices in pages, its basis restarted and compact, and its determinants in a
/// moving window. The smaller has none of those, and judges it. Both are exact to far more digits than this.
#[test]
fn a_large_model_has_the_modes_of_a_small_one() {
    let bearing = |at: f64| json!({"type": "bearing", "at": at, "kxx": 1e7, "kxy": 1e5, "kyy": 2e7, "cxx": 2e3, "cyy": 2e3});
    let model = shaft("rayleigh", json!([bearing(0.0), bearing(2.0)]));
    let [small, large] = [500, 2000].map(|elements| {
        let model = with(&model, "/shafts/0/sections/0/elements", json!(elements));
        analyse(&model, json!({"type": "modes", "speed": "3000 rpm", "count": 4}))
    });
    for key in ["modes/*/natural_hz", "modes/*/log_dec"] {
        assert_close(&numbers(&large, key), &numbers(&small, key), 1e-6);
    }
    assert_eq!(large["root_count"]["counted"], 8);
    assert_eq!(large["growing_roots"], 0);
}

#[test]
fn slivers_and_places_that_nearly_coincide_do_no_harm() {
    for sliver in [1e-3, 1e-5, 1e-7] {
        let sections =
            [0.8, sliver, 1.2 - sliver].map(|length| json!({"length": length, "diameter": 0.05}));
        let model = with(&pinned("euler_bernoulli"), "/shafts/0/sections", json!(sections));
        let model = with(
            &model,
            "/elements/-",
            json!({"type": "mass", "mass": 0, "at": 0.8 - 3.0 * sliver}),
        );
        assert_close(&frequencies(&run(&model)["analyses"][0]), &pinned_frequencies(3), 1e-5);
    }
}

#[test]
fn a_soft_suspension_is_no_rigid_body_mode_and_hides_no_flexible_one() {
    let bearings = [0, 2].map(|at| json!({"type": "bearing", "at": at, "kxx": 1e-6}));
    let result = &run(&shaft("euler_bernoulli", json!(bearings)))["analyses"][0];
    let bounce = (1e-6 / (DENSITY * AREA)).sqrt();
    assert_close(
        &frequencies(result),
        &twice(&[bounce, 3.0_f64.sqrt() * bounce, beam_frequency(4.730_040_745)]),
        1e-5,
    );
    assert_eq!(result["rigid_body_modes"], 0);
}

#[test]
fn a_rigid_rotor_whirls_as_its_closed_form_says_in_either_sense() {
    for speed in [200.0, -200.0] {
        let result =
            analyse(&rigid_rotor(0.0), json!({"type": "modes", "speed": rad_s(speed), "count": 9}));
        assert_close(&frequencies(&result), &[BOUNCE, BOUNCE, tilt(-200.0), tilt(200.0)], 1e-9);
        let whirls: Vec<_> = result["modes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|mode| mode["whirl"].as_str().unwrap())
            .collect();
        assert_eq!(whirls, ["backward", "forward", "backward", "forward"]);
    }
}

#[test]
fn a_free_rotor_nutates_at_any_speed() {
    let mut model = rigid_rotor(0.0);
    model["elements"].as_array_mut().unwrap().truncate(1);
    for speed in [0.01, 1.0, 1e4] {
        let result = analyse(&model, json!({"type": "modes", "speed": rad_s(speed)}));
        assert_close(&frequencies(&result), &[speed / 2.0], 1e-8);
    }
}

#[test]
fn overdamped_roots_are_listed_apart() {
    let result = analyse(&rigid_rotor(12_000.0), json!({"type": "modes"}));
    let roots = |mass: f64, c: f64, k: f64| {
        [1.0, -1.0].map(|sign| (-c + sign * (c * c - 4.0 * mass * k).sqrt()) / (2.0 * mass))
    };
    assert_close(&numbers(&result, "modes/*/damping_ratio"), &[120.0 / BOUNCE; 2], 1e-9);
    assert_close(
        &numbers(&result, "real_roots")[..4],
        &twice(&roots(2.0, 1500.0, 125_000.0)),
        1e-9,
    );
}

#[test]
fn a_geared_shaft_spins_at_its_own_speed() {
    let mut model = rigid_rotor(0.0);
    let driver = json!({"name": "driver", "material": "rigid", "sections": [{"length": 0.1, "diameter": 0.1}]});
    model["shafts"].as_array_mut().unwrap().insert(0, driver);
    let model = with(
        &model,
        "/elements/-",
        json!({"type": "gear_mesh", "between": [{"shaft": "driver", "at": 0}, "left"], "teeth": [60, 20]}),
    );
    for (reference, speed) in [(json!({"shaft": "driver", "at": 0}), 100.0), (json!("disk"), 300.0)]
    {
        let result = analyse(
            &model,
            json!({"type": "modes", "speed": rad_s(speed), "reference": reference}),
        );
        assert_close(&frequencies(&result)[2..], &[tilt(-300.0), tilt(300.0)], 1e-9);
        assert_eq!(result["modes"][3]["whirl"], "forward");
    }
}

#[test]
fn compression_lowers_the_frequency_and_then_buckles() {
    let euler = PI * PI * YOUNG * MOMENT / 4.0;
    let loaded = |share: f64| {
        run(&with(
            &pinned("euler_bernoulli"),
            "/shafts/0/sections/0/axial_force",
            json!(-share * euler),
        ))
    };
    assert_close(
        &frequencies(&loaded(0.75)["analyses"][0])[..1],
        &[0.5 * beam_frequency(PI)],
        1e-5,
    );
    let buckled = loaded(1.25);
    assert!(buckled["warnings"][0].as_str().unwrap().contains("buckles"));
    let roots: Vec<f64> =
        numbers(&buckled, "analyses/0/real_roots").iter().map(|root| root.abs()).collect();
    assert_close(&roots, &[0.5 * beam_frequency(PI); 4], 1e-4);
}

#[test]
fn two_layers_act_as_the_solid_shaft_that_they_make() {
    let section =
        json!({"length": 2, "diameter": 0.03, "layers": [{"diameter": 0.05, "bore": 0.03}]});
    let model = with(&pinned("euler_bernoulli"), "/shafts/0/sections/0", section);
    assert_close(&frequencies(&run(&model)["analyses"][0]), &pinned_frequencies(3), 1e-5);
}

#[test]
fn the_shape_of_a_pinned_beam_is_a_sine() {
    let result = &run(&pinned("euler_bernoulli"))["analyses"][0];
    for (mode, [moving, still]) in [["x", "y"], ["y", "x"]].iter().enumerate() {
        let part = |key: &str| numbers(result, &format!("modes/{mode}/shape/{key}/re"));
        for ((z, moving), still) in
            numbers(result, "stations/*/position_m").iter().zip(part(moving)).zip(part(still))
        {
            assert!((moving - (PI * z / 2.0).sin()).abs() < 1e-6 && still.abs() < 1e-9);
        }
    }
}

#[test]
fn a_speed_outside_a_table_holds_the_end_value_and_names_the_bearing() {
    let table = json!({"type": "bearing", "name": "left", "at": 0, "speeds": ["0 rpm", "100 rpm"], "kxx": [5e5, 1e6]});
    let model = with(&rigid_rotor(0.0), "/elements/1", table);
    let result = run(&with(&model, "/analyses", json!([{"type": "modes", "speed": "200 rpm"}])));
    assert_close(&frequencies(&result["analyses"][0])[..1], &[BOUNCE], 1e-9);
    assert!(result["warnings"].to_string().contains(r#"(in \"left\"): used outside its table"#));
}

#[test]
fn the_summary_gives_mass_and_centre_of_gravity() {
    let model =
        with(&pinned("timoshenko"), "/elements/-", json!({"type": "mass", "at": 1.5, "mass": 10}));
    let (summary, own) = (&run(&model)["model"], 2.0 * DENSITY * AREA);
    assert_close(
        &[number(summary, "mass_kg"), number(summary, "shafts/0/centre_of_gravity_m")],
        &[own + 10.0, (own + 15.0) / (own + 10.0)],
        1e-12,
    );
}
