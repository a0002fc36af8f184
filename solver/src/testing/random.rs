//! Random machines, each made from a seed so that a failure can be replayed.

use fastrand::Rng;
use serde_json::{Value, json};

/// A value between `low` and `high`, uniform in its logarithm.
fn spread(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

/// A rotor with any mix of theory, taper, layers, massless sections, damping, pedestals and
/// supports, on a fixed mesh. Some are free and some are isotropic.
pub fn rotor(seed: u64) -> Value {
    let r = &mut Rng::with_seed(seed);
    let (is_light, is_damped, is_isotropic) = (r.u8(..4) == 0, r.bool(), r.bool());
    let (mut sections, mut nodes) = (Vec::new(), vec![0.0]);
    for _ in 0..r.usize(2..6) {
        let (length, diameter) = (spread(r, 0.1, 0.5), spread(r, 0.03, 0.1));
        let mut section =
            json!({"length": length, "diameter": [diameter, diameter], "elements": r.usize(1..3)});
        match r.u8(..6) {
            0 => section["diameter"][1] = json!(diameter * spread(r, 0.6, 1.6)),
            1 => section["bore"] = json!(0.6 * diameter),
            2 => section["layers"] = json!([{"diameter": 1.3 * diameter, "bore": diameter}]),
            3 => section["material"] = json!("light"),
            _ => {}
        }
        sections.push(section);
        nodes.push(nodes[nodes.len() - 1] + length);
    }
    let mut elements = Vec::new();
    for _ in 0..r.usize(1..4) {
        let (mass, at) = (spread(r, 2.0, 80.0), nodes[r.usize(..nodes.len())]);
        let polar = mass * spread(r, 0.005, 0.03);
        elements.push(json!({"type": "disk", "at": at, "mass": mass, "polar_inertia": polar, "diametral_inertia": 0.6 * polar}));
    }
    r.shuffle(&mut nodes);
    for (index, &at) in nodes.iter().take([0, 1, 2, 2, 2, 3][r.usize(..6)]).enumerate() {
        let k = spread(r, 1e5, 1e8);
        let mut bearing = json!({"type": "bearing", "at": at, "kxx": k, "kyy": if is_isotropic { k } else { 1.7 * k }});
        if is_damped {
            bearing["cxx"] = json!(spread(r, 10.0, 1e5));
            let cross = if r.bool() { 0.2 * k } else { 0.0 };
            (bearing["kxy"], bearing["kyx"]) = (json!(cross), json!(-cross));
        }
        match r.u8(..4) {
            0 => bearing = json!({"type": "support", "at": at}),
            1 => {
                let name = format!("pedestal {index}");
                bearing["to"] = json!(name);
                elements.push(json!({"type": "mass", "name": name, "mass": spread(r, 5.0, 100.0)}));
                elements.push(json!({"type": "bearing", "at": name, "kxx": spread(r, 1e6, 1e8)}));
            }
            _ => {}
        }
        elements.push(bearing);
    }
    let theory = ["timoshenko", "rayleigh", "euler_bernoulli"][r.usize(..3)];
    let speed = if r.bool() { 0.0 } else { spread(r, 50.0, 1500.0) };
    json!({
        "materials": {
            "steel": {"young": 2.1e11, "poisson": 0.3, "density": if is_light { 0.0 } else { 7800.0 }},
            "light": {"young": 7e10, "poisson": 0.33, "density": 0},
        },
        "shafts": [{"material": "steel", "theory": theory, "sections": sections}],
        "elements": elements,
        "analyses": [{"type": "modes", "speed": format!("{speed} rad/s"), "count": r.usize(1..12)}],
    })
}

/// A train with branches, rings, rigid and elastic meshes, and gears of no inertia. Some have
/// many equal branches, which repeat roots and make the pattern wide.
pub fn train(seed: u64) -> Value {
    let r = &mut Rng::with_seed(seed);
    let is_damped = r.bool();
    let mut elements = vec![json!({"type": "inertia", "name": "j0", "polar_inertia": 5.0})];
    let mut speeds = vec![1.0_f64];
    let spring = |r: &mut Rng, a: String, b: String| {
        let damping = if is_damped && r.bool() { spread(r, 1.0, 3000.0) } else { 0.0 };
        json!({"type": "torsion_spring", "between": [a, b], "stiffness": spread(r, 1e4, 1e6), "damping": damping})
    };
    for index in 1..r.usize(2..14) {
        let (parent, name) = (r.usize(..index), format!("j{index}"));
        let inertia = if r.u8(..4) == 0 { 0.0 } else { spread(r, 0.05, 5.0) };
        elements.push(json!({"type": "inertia", "name": name, "polar_inertia": inertia}));
        if r.u8(..3) == 0 {
            let teeth = [r.u32(20..60), r.u32(20..60)];
            let mut mesh = json!({"type": "gear_mesh", "between": [format!("j{parent}"), name], "teeth": teeth});
            if r.bool() {
                mesh["stiffness"] = json!(spread(r, 1e5, 1e7));
            }
            elements.push(mesh);
            speeds.push(-speeds[parent] * f64::from(teeth[0]) / f64::from(teeth[1]));
            continue;
        }
        speeds.push(speeds[parent]);
        let ring = (0..index)
            .find(|&other| other != parent && speeds[other] == speeds[parent])
            .filter(|_| r.u8(..3) == 0);
        for other in ring.into_iter().chain([parent]) {
            elements.push(spring(r, format!("j{other}"), name.clone()));
        }
    }
    let mut branch = spring(r, "j0".into(), String::new());
    for index in 0..[0, 0, 0, 3, 6, 30][r.usize(..6)] {
        branch["between"][1] = json!(format!("b{index}"));
        elements.extend([
            json!({"type": "inertia", "name": format!("b{index}"), "polar_inertia": 0.7}),
            branch.clone(),
        ]);
    }
    if r.u8(..3) == 0 {
        elements.push(spring(r, "j0".into(), "ground".into()));
    } else if is_damped && r.bool() {
        elements[0]["damping"] = json!(spread(r, 0.1, 100.0));
    }
    json!({"elements": elements, "analyses": [{"type": "torsional_modes", "count": r.usize(1..12)}]})
}
