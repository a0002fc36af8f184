//! Elements defined outside the crate have the same standing as the built-in ones.

use serde::Deserialize;
use serde_json::json;
use shaftline::element::{Coordinate, Element, Freedom, Matrices, Place, State, Term};
use shaftline::units::{Mass, Stiffness};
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
