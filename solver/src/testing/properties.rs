//! Properties of the modal solver on random rotors and trains.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{random, seeded};
use crate::api::Model;
use crate::element::Motion;
use crate::numerics::eigen::{RootRequest, Spectrum, dense};
use crate::numerics::{Complex, linspace};
use crate::system::{
    AssemblyOptions, CoarsestMesh, DofMap, FrozenSolver, OperatingPoint, RootBasis, System,
};
use crate::units::Speed;

fn model(file: &Value) -> Model {
    file.to_string().parse().unwrap_or_else(|error| panic!("{error}\n{file}"))
}

fn result(file: &Value) -> Value {
    model(file).run().unwrap_or_else(|error| panic!("{error}\n{file}")).to_json()["analyses"][0]
        .take()
}

fn roots(result: &Value) -> Vec<Complex> {
    let root = |mode: &Value| {
        let [natural, damped, ratio] =
            ["natural_hz", "damped_hz", "damping_ratio"].map(|key| mode[key].as_f64().unwrap());
        Complex::new(-ratio * natural, damped) * std::f64::consts::TAU
    };
    result["modes"].as_array().unwrap().iter().map(root).collect()
}

#[track_caller]
fn assert_same(ours: &[Complex], expected: &[Complex], tolerance: f64, file: &Value) {
    let is_same = ours.len() == expected.len()
        && ours.iter().zip(expected).all(|(a, b)| {
            (a.norm() - b.norm()).abs() <= tolerance * b.norm()
                && (a.im - b.im).abs() <= tolerance * b.norm()
        })
        && ours.iter().all(|a| expected.iter().any(|b| (a - b).norm() <= tolerance * b.norm()));
    assert!(is_same, "{ours:?}\n{expected:?}\n{file}");
}

fn check_against_dense(file: &Value, motion: Motion) {
    let (model, result) = (model(file), result(file));
    let speed =
        file["analyses"][0]["speed"].as_str().map_or(0.0, |text| text.parse::<Speed>().unwrap().0);
    let dof_map = DofMap::new(
        CoarsestMesh::new(&model.machine, &[]).mesh(|_| 1),
        AssemblyOptions::new(motion, crate::model::Reference::FIRST_SHAFT),
    );
    let system = System::new(dof_map).unwrap();
    let all = dense::roots(
        &system.equations(OperatingPoint::synchronous(speed), &[]).unwrap().pencil,
        1000.0,
    );
    // The dense solver leaves the rigid roots scattered near zero, so both sides look beyond them.
    let is_clear = |s: &Complex| (1.0..3e6).contains(&s.norm());
    let fast = roots(&result);
    let is_all = fast.len() < file["analyses"][0]["count"].as_u64().unwrap() as usize;
    let fast: Vec<Complex> = fast.into_iter().filter(is_clear).collect();
    let reach = if is_all { f64::INFINITY } else { fast.last().map_or(0.0, |s| s.norm()) };
    let modes = all.iter().copied().filter(is_clear).filter(|s| s.im > 1e-6 * s.norm());
    assert_same(
        &fast,
        &modes.take(if is_all { usize::MAX } else { fast.len() }).collect::<Vec<_>>(),
        1e-6,
        file,
    );
    let real = all
        .iter()
        .filter(|s| is_clear(s) && s.im.abs() <= 1e-6 * s.norm() && s.norm() < reach)
        .map(|s| s.re.into());
    let ours =
        result["real_roots"].as_array().unwrap().iter().map(|root| root.as_f64().unwrap().into());
    assert_same(&ours.filter(is_clear).collect::<Vec<_>>(), &real.collect::<Vec<_>>(), 1e-6, file);
}

/// Returns the number of speeds that the guide solved.
fn check_guided(file: &Value) -> usize {
    let model = model(file);
    let system = System::on_mesh(
        CoarsestMesh::new(&model.machine, &[]).mesh(|_| 1),
        AssemblyOptions::new(Motion::LATERAL, crate::model::Reference::FIRST_SHAFT),
    )
    .unwrap();
    let (speeds, request) = (
        linspace(10.0, 1500.0, 16),
        RootRequest {
            count: file["analyses"][0]["count"].as_u64().unwrap() as usize,
            ..RootRequest::default()
        },
    );
    let points: Vec<OperatingPoint> =
        speeds.iter().map(|&speed| OperatingPoint::synchronous(speed)).collect();
    let solver = FrozenSolver::new(&system, &[]).with_reduced_basis(&points, request);
    let guided = points.iter().filter_map(|&point| {
        Some((point.speed, solver.solve_on_basis(&solver.equations(point).unwrap(), request)?))
    });
    let check = |(speed, guided): (f64, Spectrum)| {
        let plain = system.spectrum(speed, &[], request).unwrap().0;
        let [ours, theirs] = [&guided, &plain].map(|spectrum| {
            spectrum.modes.iter().take(request.count).map(|mode| mode.s).collect::<Vec<_>>()
        });
        assert_same(&ours, &theirs, 1e-8, file);
        assert_eq!(guided.real_roots.len(), plain.real_roots.len(), "{file}");
    };
    guided.map(check).count()
}

#[test]
fn the_guide_solves_most_speeds_and_gives_up_when_it_lacks_a_mode() {
    assert!((0..40).map(|seed| check_guided(&random::rotor(seed))).sum::<usize>() > 200);
    let bodies = (1..=9).flat_map(|n| {
        let name = format!("body {n}");
        [
            json!({"type": "mass", "name": name, "mass": 1}),
            json!({"type": "bearing", "at": name, "kxx": 1e3 * f64::from(n), "kyy": 1e9, "cxx": 1}),
        ]
    });
    let model = model(&json!({"elements": bodies.collect::<Vec<_>>()}));
    let system = System::on_mesh(
        CoarsestMesh::new(&model.machine, &[]).mesh(|_| 1),
        AssemblyOptions::new(Motion::LATERAL, crate::model::Reference::FIRST_SHAFT),
    )
    .unwrap();
    let request = |count| RootRequest { count, ..RootRequest::default() };
    for left_out in 0..9 {
        let mut spectrum = system.spectrum(0.0, &[], request(9)).unwrap().0;
        spectrum.modes.remove(left_out);
        let guide = RootBasis::of_spectra(&system, &[spectrum]).unwrap();
        let equations = system.equations(OperatingPoint::synchronous(0.0), &[]).unwrap();
        let solved = guide.solve(&system, &equations, request(4));
        assert!(
            if left_out < 4 { solved.is_none() } else { solved.is_some() || left_out < 6 },
            "{left_out}"
        );
    }
}

fn mirrored(file: &Value) -> Value {
    let mut file = file.clone();
    let sections = file["shafts"][0]["sections"].as_array_mut().unwrap();
    let length: f64 = sections.iter().map(|section| section["length"].as_f64().unwrap()).sum();
    sections.reverse();
    sections.iter_mut().for_each(|section| section["diameter"].as_array_mut().unwrap().reverse());
    for element in file["elements"].as_array_mut().unwrap() {
        if let Some(at) = element["at"].as_f64() {
            element["at"] = json!(length - at);
        }
    }
    file
}

/// Rewrites every SI number that has a dimension as text in US customary units.
fn in_us_units(value: &Value, key: &str) -> Value {
    const INCH: f64 = 0.0254;
    const LBF: f64 = 4.448_221_615_260_5;
    let (unit, size) = match key {
        "length" | "diameter" | "bore" | "at" => ("in", INCH),
        "mass" => ("lb", 0.453_592_37),
        "young" => ("psi", LBF / INCH / INCH),
        "density" => ("lbf*s^2/in^4", LBF / INCH.powi(4)),
        "polar_inertia" | "diametral_inertia" => ("lbf*in*s^2", LBF * INCH),
        "kxx" | "kxy" | "kyx" | "kyy" => ("lbf/in", LBF / INCH),
        "cxx" => ("lbf*s/in", LBF / INCH),
        "stiffness" => ("lbf*ft/rad", LBF * 12.0 * INCH),
        "damping" => ("lbf*in*s/rad", LBF * INCH),
        _ => ("", 0.0),
    };
    match value {
        Value::Object(map) => {
            map.iter().map(|(key, value)| (key.clone(), in_us_units(value, key))).collect()
        }
        Value::Array(list) => list.iter().map(|item| in_us_units(item, key)).collect(),
        Value::Number(number) if size > 0.0 => {
            json!(format!("{:e} {unit}", number.as_f64().unwrap() / size))
        }
        _ => value.clone(),
    }
}

fn shuffled(file: &Value, seed: u64) -> Value {
    let mut file = file.clone();
    fastrand::Rng::with_seed(seed).shuffle(file["elements"].as_array_mut().unwrap());
    file
}

fn check_unchanged(file: &Value, others: &[Value]) {
    let original = result(file);
    for other in others {
        let changed = result(other);
        assert_same(&roots(&changed), &roots(&original), 1e-7, other);
        assert_eq!(changed["rigid_body_modes"], original["rigid_body_modes"]);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn fast_and_dense_agree_on_rotors(seed: u64) {
        check_against_dense(&random::rotor(seed), Motion::LATERAL);
    }

    #[test]
    fn a_guided_sweep_finds_what_the_krylov_search_does(seed: u64) {
        if seed.is_multiple_of(4) {
            check_guided(&random::rotor(seed));
        }
    }

    #[test]
    fn fast_and_dense_agree_on_trains(seed: u64) {
        check_against_dense(&random::train(seed), Motion::TORSIONAL);
    }

    #[test]
    fn a_rotor_is_the_same_mirrored_reordered_or_in_other_units(seed: u64) {
        let file = random::rotor(seed);
        check_unchanged(&file, &[mirrored(&file), shuffled(&file, seed), in_us_units(&file, "")]);
    }

    #[test]
    fn a_train_is_the_same_reordered_or_in_other_units(seed: u64) {
        let file = random::train(seed);
        check_unchanged(&file, &[shuffled(&file, seed), in_us_units(&file, "")]);
    }
}
