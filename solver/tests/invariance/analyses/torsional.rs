//! The analyses of a train in torsion.

use serde_json::{Value, json};

use super::{LISTS_EVERY_SHAFT, POSITIVE_SPEEDS};
use crate::answer::*;
use crate::check::{Property, Question};
use crate::description::*;
use crate::machine::*;
use crate::model::SPARE_SHAFT;
use crate::variant::Variant;

/// The number of modes that are compared.
const COUNT: usize = 3;

pub fn modes() -> Property {
    Property::of_machine(|d| {
        Question::new(json!({"count": d.count(COUNT)}), |result, answer| {
            let modes = &values(result, "modes")[..COUNT];
            answer.frequencies("damped_hz", column(modes, "damped_hz"), SOLVED);
            answer.log_decs("log_dec", column(modes, "log_dec"), SOLVED);
            answer.words("rigid_body_modes", &result["rigid_body_modes"]);
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
}

pub fn holzer() -> Property {
    const ONE_CHAIN: &str = "the method is for one chain, and says so of a separate part";
    Property::of_machine(|d| {
        Question::new(d.with_reference(json!({"count": d.count(COUNT)})), |result, answer| {
            for key in ["modes/natural_hz", "modes/finite_element_hz"] {
                answer.frequencies(key, first(COUNT, numbers(result, key)), SOLVED);
            }
        })
    })
    .prepared_by(Machine::make_chain)
    .except(Variant::StiffShaftAdded, ONE_CHAIN)
    .except(Variant::SoftShaftAdded, ONE_CHAIN)
}

pub fn reduction() -> Property {
    Property::of_machine(|d| {
        Question::new(d.with_reference(json!({"count": d.count(COUNT)})), move |result, answer| {
            let mut inertias = values(result, "inertias");
            inertias.retain(|inertia| !inertia["name"].to_string().contains(SPARE_SHAFT));
            let inertia: f64 = column(&inertias, "inertia_kgm2").iter().sum();
            answer.sizes(
                "inertia at the first shaft",
                vec![inertia * d.speed_scale().powi(2)],
                SOLVED,
            );
            answer.frequencies(
                "full",
                first(COUNT, numbers(result, "frequencies/full_hz")),
                SOLVED,
            );
            answer.words("topology", &result["topology"]);
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
}

/// An order on the first shaft, vanes on the last, and the transmission error of each elastic mesh.
fn excitations(d: Description<'_>, torque: f64) -> Value {
    let machine = d.machine;
    let mut list = vec![
        json!({
            "name": "drive",
            "at": d.place(machine.on_first(LEFT_END)),
            "order": 2,
            "amplitude": d.quantity(TORQUE, torque),
            "phase": d.angle(0.7),
        }),
        json!({
            "type": "vanes",
            "name": "impeller",
            "at": d.place(machine.on_last(MIDSPAN)),
            "blades": 3,
            "torque": d.quantity(TORQUE, 10.0 * torque),
            "rated_speed": d.frequency(machine.top_speed * machine.shafts[machine.last()].ratio.abs()),
            "shares": [0.05],
        }),
    ];
    // On an automatic mesh, the frequency of the teeth would call for many elements.
    for link in machine.links.iter().filter(|_| !machine.has_automatic_mesh) {
        if let LinkKind::Gears(gears @ Gears { elastic: Some(_), .. }) = &link.kind {
            // The error is the lead of the gear that is named first, so it is the lag of the other.
            let (named_first, sign) =
                if d.is(Variant::GearsSwapped) { (1, -1.0) } else { (0, 1.0) };
            list.push(json!({
                "type": "gear_mesh",
                "name": format!("error of {}", link.name),
                "across": link.name,
                "teeth": gears.teeth[named_first],
                "error": d.angle(sign * 1e-7 * torque / d.mesh_torque_scale(gears)),
            }));
        }
    }
    d.unordered(list)
}

pub fn campbell() -> Property {
    Property::of_machine(|d| {
        // A sound machine runs where even the mesh order is below its first mode. The range is the
        // operating range, and so part of the question: it is not widened.
        let top = d.machine.either(0.004, 0.3);
        let options =
            json!({"from": d.speed(0.5 * top), "to": d.speed(top), "excitations": excitations(d, 1.0)});
        Question::new(d.with_reference(options), move |result, answer| {
            let orders = scaled(numbers(result, "lines/reference_order"), d.speed_scale());
            answer.frequencies("orders of the first shaft", sorted(orders), SOLVED);
            for passed in [true, false] {
                let mut resonances = values(result, "resonances");
                resonances.retain(|resonance| resonance["passed"] == passed);
                let shares = column(&resonances, "speed_rpm").into_iter().map(|rpm| d.share_of_top_speed(rpm));
                let label = format!("resonances with passed = {passed}");
                answer.frequencies(label, sorted(shares.collect()), SOLVED);
            }
        })
    })
    .except(Variant::NegativeSpeed, POSITIVE_SPEEDS)
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
    .with_verdict()
}

/// The list under `key` for each link that the result holds, referred to the link's earlier shaft.
fn link_torques(d: Description<'_>, result: &Value, key: &str) -> Vec<(String, Vec<f64>)> {
    let torques = |link: &Link| {
        let (list, scale) = match &link.kind {
            LinkKind::Gears(gears) => ("meshes", d.mesh_torque_scale(gears)),
            LinkKind::Coupling(_) => ("springs", 1.0),
        };
        let item = *named(result, list, &link.name).first()?;
        Some((link.name.clone(), scaled(numbers(item, key), 1.0 / scale)))
    };
    d.machine.links.iter().filter_map(torques).collect()
}

/// The list under `key` for the worst section of a shaft.
fn worst_section(result: &Value, shaft: &Shaft, key: &str) -> Vec<f64> {
    let mut sections = values(result, "shafts");
    sections.retain(|section| section["name"].to_string().contains(shaft.name));
    assert!(!sections.is_empty(), "no section of {} is listed", shaft.name);
    combined(sections.into_iter().map(|section| numbers(section, key)), f64::max)
}

/// The ends of the stretches within `range` over which any part is barred.
fn barred(d: Description<'_>, result: &Value, [low, high]: [f64; 2]) -> Vec<f64> {
    let ends = |range: &Value| {
        ["from_rpm", "to_rpm"].map(|key| d.share_of_top_speed(number(range, key)).clamp(low, high))
    };
    let mut ranges: Vec<[f64; 2]> = values(result, "barred_ranges").into_iter().map(ends).collect();
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut union: Vec<[f64; 2]> = Vec::new();
    for [from, to] in ranges.into_iter().filter(|[from, to]| to > from) {
        match union.last_mut() {
            Some([_, end]) if from <= *end => *end = end.max(to),
            _ => union.push([from, to]),
        }
    }
    union.concat()
}

pub fn response() -> Property {
    const SPEEDS: [f64; 3] = [0.1, 0.25, 0.5];
    Property::of_machine(|d| {
        let options = json!({
            "speeds": d.speeds(&d.sweep(&SPEEDS)),
            "excitations": excitations(d, d.machine.either(2.0, 150.0)),
            "loss_factor": 0.05,
            "limit": {"stress": d.quantity(PRESSURE, 20e6)},
        });
        Question::new(d.with_reference(options), move |result, answer| {
            for (name, torques) in link_torques(d, result, "torque_nm") {
                answer.sizes(name, d.unswept(torques), SEARCHED);
            }
            for shaft in &d.machine.shafts {
                answer.sizes(
                    shaft.name,
                    d.unswept(worst_section(result, shaft, "stress_pa")),
                    SEARCHED,
                );
            }
            let barred = barred(d, result, [SPEEDS[0], SPEEDS[2]]);
            answer.verdict = Some(barred.is_empty());
            answer.sizes("barred ranges", barred, SEARCHED);
        })
    })
    .except(Variant::NegativeSpeed, POSITIVE_SPEEDS)
    .with_verdict()
}

/// A motor's torque rises against a load, and closes the gaps of the gears.
pub fn transient() -> Property {
    Property::of_machine(|d| {
        let machine = d.machine;
        let motor = json!({
            "at": d.place(machine.on_first(MIDSPAN)),
            "times": d.quantities(TIME, &[0.0, 0.004]),
            "torques": d.quantities(TORQUE, &[0.0, 300.0]),
        });
        let load = json!({
            "type": "load",
            "at": d.place(machine.on_last(MIDSPAN)),
            "torque": d.quantity(TORQUE, 100.0),
            "rated_speed": d.frequency(machine.top_speed * machine.shafts[machine.last()].ratio.abs()),
        });
        let options = json!({
            "duration": d.quantity(TIME, 0.015),
            "speed": d.speed(0.3),
            "torques": d.unordered(vec![motor, load]),
            "points": 5,
        });
        Question::new(d.with_reference(options), move |result, answer| {
            for (name, peak) in link_torques(d, result, "peak_torque_nm") {
                answer.sizes(name, peak, STEPPED);
            }
            for shaft in &machine.shafts {
                answer.sizes(shaft.name, worst_section(result, shaft, "peak_stress_pa"), STEPPED);
            }
            let gain = |place: &Value| {
                let speeds = numbers(place, "speed_rpm");
                speeds[speeds.len() - 1] - speeds[0]
            };
            let gains = values(result, "places").into_iter().map(gain).collect();
            answer.curve("gains of speed", sorted(gains), STEPPED);
        })
    })
    .prepared_by(Machine::add_backlash)
    .except(Variant::NegativeSpeed, "a torque's sign follows the speed ratio, so it would brake")
}
