//! The design checks that need no shaft.

use serde_json::{Value, json};

use crate::answer::*;
use crate::check::{Property, Question};
use crate::description::*;
use crate::machine::uniform;
use crate::model::{STEEL_SHEAR, merged};
use crate::variant::Variant;

/// A torque, which a mirror reverses; or the power and the speed that give it.
fn torque(d: Description<'_>, torque: f64) -> Value {
    const SPEED: f64 = 150.0;
    match d.variant {
        Variant::Derived => json!({"power": torque * SPEED, "speed": d.frequency(SPEED)}),
        _ => json!({"torque": d.quantity(TORQUE, torque * d.x_sign())}),
    }
}

/// A torque, a bending moment and a thrust or a pull.
fn section_loads(d: Description<'_>) -> Value {
    let rng = &mut d.rng();
    let loads = json!({
        "bending_moment": d.quantity(TORQUE, uniform(rng, 200.0, 2e3) * d.x_sign()),
        "axial_force": d.quantity(FORCE, uniform(rng, 1e4, 8e4) * d.machine.either(1.0, -1.0)),
        "material": "alloy",
    });
    merged(loads, torque(d, uniform(rng, 200.0, 3e3)))
}

pub fn shaft_sizing() -> Property {
    Property::of_options(|d| {
        let mut options = merged(section_loads(d), json!({"bore_ratio": 0.4, "keyway": true}));
        if d.machine.is_faulty {
            options["column_length"] = d.quantity(LENGTH, 1.5);
        }
        Question::new(options, |result, answer| {
            answer.keep(result, &["diameter_m", "bore_m", "column_factor"]);
            answer.words("governing", &result["governing"]);
        })
    })
}

pub fn section_stress() -> Property {
    Property::of_options(|d| {
        let ring = json!({"diameter": d.quantity(LENGTH, 0.06), "bore": d.quantity(LENGTH, 0.02)});
        Question::new(merged(section_loads(d), ring), |result, answer| {
            for key in ["normal_stress_pa", "largest_shear_stress_pa", "von_mises_stress_pa"] {
                answer.sizes(key, sorted(numbers(&result["fibres"], key)), SOLVED);
            }
        })
    })
}

pub fn joint_strength() -> Property {
    Property::of_options(|d| {
        let length = |metres| d.quantity(LENGTH, metres);
        let joints = [
            json!({"type": "key", "width": length(0.01), "height": length(0.008), "length": length(0.05)}),
            json!({"type": "pin", "pin_diameter": length(0.01)}),
            json!({
                "type": "splines",
                "count": 8,
                "root_diameter": length(0.036),
                "width": length(0.007),
                "tip_width": length(0.005),
                "length": length(0.03),
            }),
        ];
        let on_shaft = |joint| merged(joint, json!({"diameter": length(0.04), "material": "alloy"}));
        let load = uniform(&mut d.rng(), 1.0, 2.0) * d.machine.either(50.0, 2e3);
        let options = json!({"joints": d.unordered(joints.map(on_shaft).to_vec())});
        Question::new(merged(options, torque(d, load)), |result, answer| {
            answer.sizes("safety factors", sorted(numbers(result, "joints/safety_factor")), SOLVED);
        })
    })
    .with_verdict()
}

/// A block on four springs, with its centre of gravity off their middle.
pub fn isolation() -> Property {
    Property::of_options(|d| {
        let rng = &mut d.rng();
        let point = |[x, y, z]: [f64; 3]| d.quantities(LENGTH, &[x * d.x_sign(), y, z * d.z_sign()]);
        let corners = [[-0.4, 0.0, -0.7], [0.4, 0.0, -0.6], [-0.3, 0.0, 0.7], [0.5, 0.0, 0.8]];
        let stiffness = uniform(rng, 1.0, 2.0) * d.machine.either(1e5, 3e6);
        let mount = json!({
            "type": "spring",
            "stiffness": d.quantity(STIFFNESS, stiffness),
            "lateral_stiffness": d.quantity(STIFFNESS, 0.6 * stiffness),
        });
        let mut options = json!({
            "mass": d.quantity(MASS, uniform(rng, 600.0, 900.0)),
            "inertias": d.quantities(INERTIA, &[200.0, 220.0, 70.0]),
            "centre_of_gravity": point([0.05, 0.3, uniform(rng, -0.1, 0.1)]),
            "positions": d.unordered(corners.map(point).to_vec()),
            "damping_ratio": 0.05,
            "speeds": d.frequencies(if d.is(Variant::Split) { &[150.0, 170.0, 300.0] } else { &[150.0, 300.0] }),
            "transmissibility_limit": 0.25,
        });
        match d.variant {
            Variant::Derived => options["mounts"] = json!([mount, mount, mount, mount]),
            _ => options["mount"] = mount,
        }
        Question::new(options, |result, answer| {
            answer.keep(result, &["natural_hz", "sag_m", "rigid_body_modes/natural_hz"]);
            answer.sizes("transmissibility", numbers(result, "largest_transmissibility"), SEARCHED);
        })
    })
    .with_verdict()
}

pub fn equivalents() -> Property {
    Property::of_options(|d| {
        let rng = &mut d.rng();
        let (wire, diameter) = (uniform(rng, 0.004, 0.006), uniform(rng, 0.035, 0.05));
        let coil = |turns: f64| {
            let [wire, diameter] = [wire, diameter].map(|size| d.quantity(LENGTH, size));
            json!({"type": "coil", "material": "alloy", "wire_diameter": wire, "diameter": diameter, "turns": turns})
        };
        let spring = match d.variant {
            Variant::InSeries => json!({"type": "series", "parts": [coil(3.0), coil(5.0)]}),
            Variant::InParallel => json!({"type": "parallel", "parts": [coil(16.0), coil(16.0)]}),
            // A coil of n turns has the stiffness G d^4 / (8 n D^3).
            Variant::Derived => {
                json!({"type": "spring", "stiffness": STEEL_SHEAR * wire.powi(4) / (64.0 * diameter.powi(3))})
            }
            _ => coil(8.0),
        };
        let damper = json!({
            "type": "piston",
            "viscosity": d.quantity(VISCOSITY, 0.1),
            "diameter": d.quantity(LENGTH, diameter),
            "length": d.quantity(LENGTH, 0.02),
            "gap": d.quantity(LENGTH, 0.001),
        });
        Question::new(json!({"springs": [spring], "dampers": [damper]}), |result, answer| {
            answer.keep(result, &["springs/stiffness_n_per_m", "dampers/damping_ns_per_m"]);
        })
    })
}

pub fn vehicle() -> Property {
    Property::of_options(|d| {
        let rng = &mut d.rng();
        let (mass, distances) = (uniform(rng, 900.0, 1500.0), [uniform(rng, 1.0, 1.3), 1.5]);
        let [front, rear] = distances.map(|distance| {
            json!({
                "distance": d.quantity(LENGTH, distance),
                "mass": d.quantity(MASS, uniform(rng, 60.0, 90.0)),
                "stiffness": d.quantity(STIFFNESS, uniform(rng, 3e4, 5e4)),
                "damping": d.quantity(DAMPING, uniform(rng, 2e3, 3e3)),
                "tyre_stiffness": d.quantity(STIFFNESS, 4e5),
            })
        });
        let mut options = json!({
            "mass": d.quantity(MASS, mass),
            "front": front,
            "rear": rear,
            "speed": d.quantity(VELOCITY, 20.0),
            "frequencies": d.frequencies(&d.sweep(&[5.0, 20.0, 80.0])),
            "road": {"roughness": 64e-6, "wavelengths": d.quantities(LENGTH, &[0.1, 100.0])},
        });
        if d.is(Variant::Derived) {
            // The default: the mass lies over the two axles.
            options["pitch_inertia"] = json!(mass * distances[0] * distances[1]);
        }
        Question::new(options, move |result, answer| {
            answer
                .keep(result, &["modes/natural_hz", "modes/damping_ratio", "axles/static_load_n"]);
            let bounce = named(result, "outputs", "bounce")[0];
            answer.sizes("gain", d.unswept(numbers(bounce, "gain_m_per_m")), SOLVED);
            answer.keep(bounce, &["rms_m"]);
        })
    })
}

pub fn exposure() -> Property {
    Property::of_options(|d| {
        let level = uniform(&mut d.rng(), 1.0, 1.5) * d.machine.either(1.0, 9.0);
        let tool = |acceleration: f64, hours: f64| {
            json!({"acceleration": d.quantity(ACCELERATION, acceleration), "duration": d.quantity(TIME, 3600.0 * hours)})
        };
        let tools = match d.variant {
            Variant::Split => vec![tool(level, 1.0), tool(level, 2.0), tool(2.0 * level, 0.5)],
            Variant::EmptyAdded => vec![tool(level, 3.0), tool(2.0 * level, 0.5), tool(0.0, 1.0)],
            _ => vec![tool(level, 3.0), tool(2.0 * level, 0.5)],
        };
        Question::new(json!({"body": "hand_arm", "machines": d.unordered(tools)}), |result, answer| {
            answer.keep(result, &["daily_exposure_m_per_s2"]);
            answer.words("zone", &result["zone"]);
        })
    })
    .with_verdict()
}
