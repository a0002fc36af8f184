//! Elements defined outside the crate have the same standing as the built-in ones.

use serde::Deserialize;
use serde_json::json;
use shaftline::element::{Coordinate, Element, Freedom, Matrices, Place, State, Term};
use shaftline::units::{Mass, Speed, Stiffness};
use shaftline::{Registry, Result};

use crate::common::*;

/// A tuned absorber, which brings a body of its own. Its spring stiffens with speed.
#[derive(Deserialize)]
struct Absorber {
    at: Place,
    mass: Mass,
    stiffness: Stiffness,
    #[serde(default)]
    undeclared: bool,
}

impl Element for Absorber {
    fn places(&self) -> Vec<(&'static str, Place)> {
        vec![("at", self.at.clone()), ("mass", Place::body(&[Freedom::Y]))]
    }

    fn freedoms(&self) -> &[Freedom] {
        &[Freedom::Y]
    }

    fn matrices(&self, state: &State, out: &mut Matrices) -> Result<()> {
        out.add(
            Term::Mass,
            &[Coordinate::of(if self.undeclared { 2 } else { 1 }, Freedom::Y)],
            [[self.mass.0]],
        );
        out.add(
            Term::Stiffness,
            &[Coordinate::relative(Freedom::Y)],
            [[self.stiffness.0 * (1.0 + state.speed(0))]],
        );
        Ok(())
    }
}

fn run_with(absorber: serde_json::Value) -> Result<serde_json::Value> {
    let mut registry = Registry::new();
    registry.register("absorber", |absorber: Absorber, _| Ok(absorber));
    let model = with(
        &with(&rigid_rotor(0.0), "/elements/-", absorber),
        "/analyses",
        json!([{"type": "modes", "speed": "1 rad/s"}]),
    );
    Ok(registry.parse(&model.to_string())?.run()?.to_json())
}

#[test]
fn an_absorber_splits_the_bounce_as_the_closed_form_says() {
    let result =
        run_with(json!({"type": "absorber", "at": "disk", "mass": "5 kg", "stiffness": "50 kN/m"}))
            .unwrap();
    // A mass ratio of 0.05 at equal tuning: w^2 = (1.025 -+ 0.225) wn^2.
    assert_close(
        &frequencies(&result["analyses"][0])[..3],
        &[0.8_f64.sqrt() * BOUNCE, BOUNCE, 1.25_f64.sqrt() * BOUNCE],
        1e-9,
    );
    assert_close(&numbers(&result, "model/mass_kg"), &[105.0], 1e-12);
}

#[test]
fn its_keys_and_its_matrices_are_checked() {
    let error = |absorber| run_with(absorber).unwrap_err().to_string();
    assert!(
        error(json!({"type": "absorber", "at": 0, "mass": 1, "stifness": 1}))
            .contains("did you mean \"stiffness\"")
    );
    assert!(
        error(json!({"type": "absorber", "at": 0, "mass": 1, "stiffness": 1, "undeclared": true}))
            .contains("does not declare")
    );
}

#[test]
fn every_built_in_type_passes_the_checker() {
    let mut seen = std::collections::BTreeSet::new();
    let others = [
        json!({"type": "seal", "at": 0.1, "kxx": 1e5, "kxy": 1e4, "mxx": 1}),
        json!({"type": "torsion_spring", "between": [0, 0.5], "stiffness": 1e5, "backlash": "1 deg"}),
    ];
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, shaft("rayleigh", json!(others)).to_string()).unwrap();
    for path in shipped_models().into_iter().chain([path.path().to_owned()]) {
        let model = shaftline::Model::load(&path).unwrap();
        for speed in [0.0, 300.0, -300.0] {
            model.check_elements(Speed(speed)).unwrap_or_else(|error| panic!("{error}"));
        }
        let text = std::fs::read_to_string(path).unwrap().replace(": ", ":");
        seen.extend(
            text.split("\"type\":\"")
                .skip(1)
                .map(|rest| rest.split('"').next().unwrap().to_owned()),
        );
    }
    // The remedy for an unknown type lists the known ones.
    let message = refusal(&json!({"elements": [{"type": "?????"}]}));
    let unseen: Vec<&str> = message
        .split("use one of: ")
        .nth(1)
        .unwrap()
        .split(", ")
        .filter(|kind| !seen.contains(*kind))
        .collect();
    assert!(unseen.is_empty(), "{unseen:?}");
}

/// A spring between two places, with one fault of those that authors make.
#[derive(Deserialize)]
struct Faulty {
    between: [Place; 2],
    fault: String,
}

impl Element for Faulty {
    fn places(&self) -> Vec<(&'static str, Place)> {
        self.between.clone().map(|place| ("between", place)).into()
    }

    fn freedoms(&self) -> &[Freedom] {
        &[Freedom::X, Freedom::Y, Freedom::TiltX, Freedom::Twist]
    }

    fn matrices(&self, _: &State, out: &mut Matrices) -> Result<()> {
        let ends = |freedom| [0, 1].map(|port| Coordinate::of(port, freedom));
        let sway = Coordinate::relative(Freedom::X).plus(0.5, 0, Freedom::TiltX).plus(
            0.5,
            1,
            Freedom::TiltX,
        );
        match self.fault.as_str() {
            "sign" => out.add(Term::Stiffness, &ends(Freedom::Y), [[1.0, 1.0], [1.0, 1.0]]),
            "lever" => out.add(Term::Damping, &[Coordinate::relative(Freedom::X)], [[1.0]]),
            "ratio" => out.add(Term::Stiffness, &ends(Freedom::Twist), [[1.0, -2.0], [-2.0, 4.0]]),
            "symmetry" => out.add(Term::Stiffness, &ends(Freedom::Y), [[1.0, -1.0], [-2.0, 2.0]]),
            "skew" => out.add(Term::Gyroscopic, &ends(Freedom::X), [[0.0, 1.0], [1.0, 0.0]]),
            "mass" => out.add(Term::Mass, &ends(Freedom::Y), [[1.0, 2.0], [2.0, 1.0]]),
            _ => out.add(Term::Stiffness, &[sway], [[1.0]]),
        }
        Ok(())
    }
}

#[test]
fn the_checker_names_each_kind_of_fault() {
    let mut registry = Registry::new();
    registry.register("faulty", |faulty: Faulty, _| Ok(faulty));
    let check = |fault: &str| {
        let model =
            shaft("timoshenko", json!([{"type": "faulty", "between": [0.5, 1.5], "fault": fault}]));
        registry.parse(&model.to_string()).unwrap().check_elements(Speed(10.0))
    };
    check("none").unwrap();
    for (fault, words) in [
        ("sign", "its stiffness resists a shift in y"),
        ("lever", "its damping resists a tilt in the x plane"),
        ("ratio", "resists steady running"),
        ("symmetry", "its stiffness is not symmetric"),
        ("skew", "is not skew"),
        ("mass", "negative kinetic energy"),
    ] {
        let message = check(fault).unwrap_err().to_string();
        assert!(message.contains("elements[0]") && message.contains(words), "{message}");
    }
}
