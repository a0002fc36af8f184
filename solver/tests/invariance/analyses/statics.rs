//! Static deflection, and the analyses that rest on it.

use serde_json::{Value, json};

use super::LISTS_EVERY_SHAFT;
use crate::answer::*;
use crate::check::{Property, Question};
use crate::description::*;
use crate::machine::*;
use crate::model::merged;
use crate::variant::Variant;

/// Weight, side loads, and a power that crosses every link in either direction.
fn load_case(d: Description<'_>) -> Value {
    let (machine, rng) = (d.machine, &mut d.rng());
    let mut force = |sign: f64| d.quantity(FORCE, sign * uniform(rng, -800.0, 800.0));
    let [from, to] = d.stretch([LEFT_JOURNAL, MIDSPAN].map(|end| machine.on_first(end)));
    let loads = vec![
        json!({"at": d.place(machine.on_last(MIDSPAN)), "fx": force(d.x_sign()), "fy": force(1.0)}),
        json!({"at": d.place(machine.on_first(LEFT_END)), "fx": force(d.x_sign())}),
        json!({"from": from, "to": to, "qy": d.quantity(STIFFNESS, -900.0)}),
    ];
    let mut ends = [machine.on_first(LEFT_END), machine.on_last(RIGHT_END)].map(|end| d.place(end));
    rng.shuffle(&mut ends);
    let power = d.quantity(POWER, machine.either(5e3, 1.5e6));
    d.with_reference(json!({
        "speed": d.speed(1.0),
        "loads": d.unordered(loads),
        "drives": [{"from": ends[0], "to": ends[1], "power": power}],
    }))
}

pub fn deflection() -> Property {
    Property::of_machine(|d| {
        let midspan = |shaft| d.place(Place { shaft, station: MIDSPAN });
        let probes: Value = (0..d.machine.shafts.len()).map(midspan).collect();
        Question::new(merged(load_case(d), json!({"probes": probes})), move |result, answer| {
            for (label, [x, y], sign) in [
                ("deflections", ["probes/x_m", "probes/y_m"], 1.0),
                ("slopes", ["probes/slope_x_rad", "probes/slope_y_rad"], d.z_sign()),
                ("moments", ["probes/bending_moment_x_nm", "probes/bending_moment_nm"], 1.0),
            ] {
                let both = [scaled(numbers(result, x), d.x_sign()), numbers(result, y)].concat();
                answer.curve(label, scaled(both, sign), SOLVED);
            }
            for bearing in d.machine.bearings() {
                if d.is_matrix(bearing) {
                    answer.unlisted(&bearing.name);
                    continue;
                }
                let parts = named(result, "reactions", &bearing.name);
                let total = |key| d.force_sign(bearing) * column(&parts, key).iter().sum::<f64>();
                answer.curve(&bearing.name, vec![d.x_sign() * total("x_n"), total("y_n")], SOLVED);
            }
            for shaft in &d.machine.shafts {
                let diagram = named(result, "shafts", shaft.name);
                for key in ["max_deflection_m", "max_bending_moment_nm", "max_von_mises_stress_pa"]
                {
                    answer.sizes(format!("{}: {key}", shaft.name), column(&diagram, key), SAMPLED);
                }
            }
        })
    })
}

/// For the largest value along a shaft, which is taken among about 100 points. With a spacing h, that
/// misses the top of a half sine of length L by up to (pi h / L)^2 / 8, and spans are over half a shaft.
const SAMPLED: f64 = 5e-4;

pub fn shaft_strength() -> Property {
    Property::of_machine(|d| {
        let at = |station| d.place(d.machine.on_last(station));
        let [from, to] = d.stretch([RIGHT_JOURNAL, RIGHT_END].map(|end| d.machine.on_last(end)));
        let criteria = json!({
            "keyways": [{"from": from, "to": to}],
            "fatigue": {
                "base_strength": d.quantity(PRESSURE, 300e6),
                "notches": [{"at": at(MIDSPAN), "factor": 0.6}],
            },
            "deflection_limit": d.quantity(LENGTH, 1e-3),
            "slope_limit": d.angle(3e-3),
        });
        Question::new(merged(load_case(d), criteria), move |result, answer| {
            for shaft in &d.machine.shafts {
                let sections = values(named(result, "shafts", shaft.name)[0], "sections");
                for criterion in ["asme", "fatigue", "deflection", "slope"] {
                    let factors =
                        sections.iter().filter_map(|own| own["safety_factors"][criterion].as_f64());
                    let least = factors.reduce(f64::min).into_iter().collect();
                    answer.sizes(format!("{}: {criterion}", shaft.name), least, SAMPLED);
                }
            }
        })
    })
    .with_verdict()
}

pub fn estimates() -> Property {
    Property::of_machine(|d| {
        Question::new(d.with_reference(json!({"speed": d.speed(0.8)})), move |result, answer| {
            for key in ["dunkerley_hz", "finite_element_hz"] {
                answer.frequencies(key, numbers(result, key), SOLVED);
            }
            // Rayleigh's loads reverse at each bearing. A matrix is none, so its bound has another curve.
            if d.is(Variant::AsMatrix) {
                answer.unlisted("rayleigh_hz");
            } else {
                answer.frequencies("rayleigh_hz", numbers(result, "rayleigh_hz"), SOLVED);
            }
            answer.words("plane", &result["plane"]);
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
    .except(Variant::StiffShaftAdded, "Dunkerley's sum is over every mode, however high")
}
