//! Lateral modes, and the analyses that follow them over speed or stiffness.

use serde_json::{Value, json};

use super::{LISTS_EVERY_SHAFT, POSITIVE_SPEEDS};
use crate::answer::*;
use crate::check::{Property, Question};
use crate::description::{LENGTH, STIFFNESS};
use crate::machine::{BearingKind, LEFT_END, MIDSPAN};
use crate::model::SPARE_SHAFT;
use crate::variant::Variant;

/// The number of modes that are compared.
const COUNT: usize = 6;

/// The range of speed that is searched.
const RANGE: [f64; 2] = [0.2, 1.0];

fn keep_modes(answer: &mut Answer, label: &str, modes: &[&Value]) {
    answer.frequencies(format!("{label}: damped_hz"), column(modes, "damped_hz"), SOLVED);
    answer.log_decs(format!("{label}: log_dec"), column(modes, "log_dec"), SOLVED);
    answer.whirls(format!("{label}: whirl"), modes.iter().map(|mode| &mode["whirl"]).collect());
}

pub fn modes() -> Property {
    Property::of_machine(|d| {
        let options = json!({"speed": d.speed(1.0), "count": d.count(COUNT)});
        Question::new(d.with_reference(options), |result, answer| {
            let modes = &values(result, "modes")[..COUNT];
            keep_modes(answer, "modes", modes);
            answer.words("rigid_body_modes", &result["rigid_body_modes"]);
            answer.verdict = Some(column(modes, "log_dec").iter().all(|&log_dec| log_dec > 0.0));
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
    .with_verdict()
}

/// Bending and twist together, joined at each elastic mesh.
pub fn coupled_modes() -> Property {
    Property::of_machine(|d| {
        let options = json!({"speed": d.speed(0.6), "count": d.count(COUNT), "coupled": true});
        Question::new(d.with_reference(options), |result, answer| {
            keep_modes(answer, "modes", &values(result, "modes")[..COUNT]);
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
}

pub fn campbell() -> Property {
    Property::of_machine(|d| {
        let speeds = d.sweep(&[0.3, 0.6, 1.0]);
        let options = json!({"speeds": d.speeds(&speeds), "count": d.count(COUNT)});
        Question::new(d.with_reference(options), move |result, answer| {
            // Tracks may come in any order, but at each speed they hold the lowest modes.
            for index in d.unswept((0..speeds.len()).collect()) {
                let mode = |track: &Value| -> Value {
                    let keys = ["natural_hz", "damped_hz", "log_dec", "whirl"];
                    keys.into_iter().map(|key| (key, track[key][index].clone())).collect()
                };
                let modes: Vec<Value> = values(result, "tracks").into_iter().map(mode).collect();
                let mut modes: Vec<&Value> =
                    modes.iter().filter(|mode| !mode["natural_hz"].is_null()).collect();
                modes.sort_by(|a, b| number(a, "natural_hz").total_cmp(&number(b, "natural_hz")));
                modes.truncate(COUNT);
                keep_modes(answer, &format!("at speed {}", speeds[index]), &modes);
            }
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
}

pub fn critical_speeds() -> Property {
    Property::of_machine(|d| {
        let [from, to] = d.range(RANGE).map(|share| d.speed(share));
        // The excitation is once for each turn of the last shaft, whichever shaft is named.
        let order = d.machine.shafts[d.machine.last()].ratio.abs() / d.speed_scale();
        let options = json!({"from": from, "to": to, "order": order});
        Question::new(d.with_reference(options), move |result, answer| {
            let share = |critical: &Value| d.share_of_top_speed(number(critical, "speed_rpm"));
            let mut criticals = values(result, "critical_speeds");
            criticals.retain(|critical| (RANGE[0]..=RANGE[1]).contains(&share(critical)));
            answer.frequencies("speeds", criticals.iter().map(|c| share(c)).collect(), SOLVED);
            keep_modes(answer, "criticals", &criticals);
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
    .except(Variant::NegativeSpeed, POSITIVE_SPEEDS)
}

pub fn critical_speed_map() -> Property {
    const LINES: usize = 3;
    Property::of_machine(|d| {
        let stiffnesses = d.quantities(STIFFNESS, &d.sweep(&[3e6, 1e8]));
        let options = json!({"stiffnesses": stiffnesses, "count": d.count(LINES)});
        Question::new(d.with_reference(options), move |result, answer| {
            for (index, line) in values(result, "critical_speeds").iter().take(LINES).enumerate() {
                let speeds = d.unswept(numbers(line, "speed_rpm"));
                let shares = speeds.into_iter().map(|rpm| d.share_of_top_speed(rpm)).collect();
                answer.frequencies(format!("line {index}"), shares, SOLVED);
            }
        })
    })
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
    .except(Variant::NegativeSpeed, "it names no speed")
    .except(Variant::AsMatrix, "it varies bearings, and a matrix is none")
}

pub fn bearing_coefficients() -> Property {
    Property::of_machine(|d| {
        let options = json!({"speeds": d.speeds(&d.sweep(&[0.3, 0.7, 1.0]))});
        Question::new(d.with_reference(options), move |result, answer| {
            for bearing in d.machine.bearings() {
                if d.is_matrix(bearing) || matches!(bearing.kind, BearingKind::Pinned) {
                    answer.unlisted(&bearing.name);
                    continue;
                }
                let parts = named(result, "bearings", &bearing.name);
                for (letter, unit) in [('k', "n_per_m"), ('c', "ns_per_m")] {
                    let signs = [("xx", 1.0), ("xy", d.x_sign()), ("yx", d.x_sign()), ("yy", 1.0)];
                    let curve = |(suffix, sign)| {
                        let key = format!("{letter}{suffix}_{unit}");
                        let lists = parts.iter().map(|part| d.unswept(numbers(part, &key)));
                        scaled(combined(lists, |a, b| a + b), sign)
                    };
                    let curves = signs.into_iter().flat_map(curve).collect();
                    answer.curve(format!("{}: {letter}", bearing.name), curves, SOLVED);
                }
            }
        })
    })
}

pub fn stability_threshold() -> Property {
    Property::of_machine(|d| {
        // Only the top is widened: a lower start could rightly find an earlier threshold.
        let (from, to) = (d.speed(RANGE[0]), d.speed(d.range(RANGE)[1]));
        let options = json!({"from": from, "to": to, "count": d.count(2)});
        Question::new(d.with_reference(options), move |result, answer| {
            let threshold = d.share_of_top_speed(number(result, "threshold_rpm"));
            let is_unstable = threshold <= RANGE[1];
            answer.verdict = Some(!is_unstable);
            if is_unstable {
                answer.sizes("threshold", vec![threshold], SEARCHED);
                answer.frequencies("whirl_hz", numbers(result, "whirl_hz"), SEARCHED);
                answer.whirls("whirl", values(result, "whirl"));
            }
        })
    })
    .except(Variant::NegativeSpeed, POSITIVE_SPEEDS)
    .with_verdict()
}

pub fn cross_coupling() -> Property {
    Property::of_machine(|d| {
        let options = json!({
            "at": d.place(d.machine.on_last(MIDSPAN)),
            "speed": d.speed(1.0),
            "stiffnesses": d.quantities(STIFFNESS, &d.sweep(&[1e5, 1e6, 1e7])),
            "count": d.count(COUNT),
        });
        Question::new(d.with_reference(options), move |result, answer| {
            answer.log_decs("log_dec", d.unswept(numbers(result, "log_dec")), SOLVED);
            answer.sizes("threshold", numbers(result, "threshold_n_per_m"), SEARCHED);
            answer.verdict = Some(number(result, "threshold_n_per_m") != 0.0);
        })
    })
    .except(Variant::NegativeSpeed, POSITIVE_SPEEDS)
    .with_verdict()
}

pub fn fault_frequencies() -> Property {
    Property::of_machine(|d| {
        let (motor, last) = (d.machine.on_first(LEFT_END), d.machine.on_last(MIDSPAN));
        let options = json!({
            "speed": d.speed(0.8),
            "blades": [{"name": "impeller", "at": d.place(last), "count": 7}],
            "motors": [{"name": "drive", "at": d.place(motor), "line_frequency": "160 Hz", "poles": 2}],
            "bearings": [{
                "name": "thrust bearing",
                "at": d.place(last),
                "rolling_elements": 9,
                "ball_diameter": d.quantity(LENGTH, 0.01),
                "pitch_diameter": d.quantity(LENGTH, 0.06),
            }],
            "count": COUNT,
        });
        Question::new(d.with_reference(options), |result, answer| {
            let mut lines = values(result, "lines");
            lines.retain(|line| !line["source"].to_string().contains(SPARE_SHAFT));
            answer.frequencies("lines", sorted(column(&lines, "frequency_hz")), SOLVED);
            let naturals = sorted(numbers(result, "natural_frequencies/frequency_hz"));
            answer.frequencies("natural frequencies", first(COUNT, naturals), SOLVED);
        })
    })
    .except(Variant::AsPlanetary, "planets have tones of their own")
    .except(Variant::SoftShaftAdded, LISTS_EVERY_SHAFT)
}
