//! The generated models that the benchmarks share.

use serde_json::{Value, json};

fn shaft(name: &str, elements: usize, [diameter, bore]: [f64; 2], ratio: f64) -> Value {
    let section = json!({"length": 1.5, "diameter": diameter, "bore": bore, "elements": elements});
    json!({"name": name, "material": "steel", "speed_ratio": ratio, "sections": [section]})
}

fn place(shaft: &str, at: f64) -> Value {
    json!({"shaft": shaft, "at": at})
}

/// A shaft with two disks, on bearings whose coefficients change with speed.
pub fn rotor(elements: usize) -> Value {
    let disk = |name: &str, at: f64| json!({"type": "disk", "name": name, "at": place("inner", at), "material": "steel", "width": 0.07, "diameter": 0.35});
    let bearing = |at: f64| json!({"type": "bearing", "at": place("inner", at), "speeds": [0, "10000 rpm"], "kxx": [5e7, 8e7], "kyy": [7e7, 9e7], "cxx": [2e4, 1e4]});
    json!({
        "materials": {"steel": {"young": 211e9, "poisson": 0.3, "density": 7810}},
        "shafts": [shaft("inner", elements, [0.1, 0.0], 1.0)],
        "elements": [disk("disk", 0.6), disk("other", 1.2), bearing(0.0), bearing(1.5)],
    })
}

/// That rotor inside a faster tube which turns the other way, with half the elements in each.
pub fn coaxial(elements: usize) -> Value {
    let mut model = rotor(elements / 2);
    model["shafts"] = json!([model["shafts"][0], shaft("outer", elements / 2, [0.16, 0.13], -1.5)]);
    let links = [0.3, 1.2].map(|at| json!({"type": "bearing", "at": place("outer", at), "to": place("inner", at), "kxx": 3e7, "cxx": 2e3}));
    model["elements"].as_array_mut().into_iter().for_each(|list| list.extend(links.clone()));
    model
}

fn train(count: usize, parent: impl Fn(usize) -> Option<usize>) -> Value {
    let inertia = |index: usize| json!({"type": "inertia", "name": format!("j{index}"), "polar_inertia": 0.01 * (1 + index % 7) as f64, "damping": 0.1});
    let spring = |index: usize| {
        Some(
            json!({"type": "torsion_spring", "between": [format!("j{}", parent(index)?), format!("j{index}")], "stiffness": 1e6, "damping": 5}),
        )
    };
    json!({"elements": (0..count).map(inertia).chain((0..count).filter_map(spring)).collect::<Vec<_>>()})
}

/// Inertias in a closed ring.
pub fn ring(count: usize) -> Value {
    train(count, |index| Some((index + count - 1) % count))
}

/// Branches of two inertias each, all on one hub.
pub fn star(count: usize) -> Value {
    train(count, |index| (index > 0).then(|| if index % 2 == 1 { 0 } else { index - 1 }))
}

fn with_sweep(mut model: Value, mut analysis: Value, points: usize) -> Value {
    analysis["speeds"] = json!({"from": "500 rpm", "to": "10000 rpm", "points": points});
    model["analyses"] = json!([analysis]);
    model
}

/// Eight modes of a rotor at each speed.
pub fn campbell(model: Value, points: usize) -> Value {
    with_sweep(model, json!({"type": "campbell", "count": 8}), points)
}

/// The response of a rotor at its first disk.
pub fn unbalance_response(model: Value, points: usize) -> Value {
    with_sweep(
        model,
        json!({"type": "unbalance_response", "unbalances": [{"at": "disk", "amount": 1e-4}], "probes": ["disk"]}),
        points,
    )
}

/// The torque in every spring of a train.
pub fn torsional_response(model: Value, points: usize) -> Value {
    with_sweep(
        model,
        json!({"type": "torsional_response", "excitations": [{"at": "j1", "order": 2, "amplitude": 100}]}),
        points,
    )
}
