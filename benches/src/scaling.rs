//! How time and memory grow with the number of elements.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::measure::{Failure, Run, measure};

const YOUNG: f64 = 211e9;
const SHEAR: f64 = 81.2e9;
const DENSITY: f64 = 7810.0;
const LENGTH: f64 = 2.0;
const DIAMETER: f64 = 0.05;

/// The targets: the peak memory of the largest mesh, the time of ten times the elements, and the error.
const MOST_MEGABYTES: f64 = 300.0;
const MOST_TIME_RATIO: f64 = 11.0;
const MOST_ERROR: f64 = 1e-7;

/// What holds the ends of the shaft.
#[derive(Clone, Copy, Debug)]
enum Ends {
    Pinned,
    /// Damped bearings, which are stiffer in one direction.
    Bearings,
}

fn shaft(ends: Ends, elements: usize, speed: f64) -> Value {
    let end = |at: f64| match ends {
        Ends::Pinned => json!({"type": "support", "at": at}),
        Ends::Bearings => {
            json!({"type": "bearing", "at": at, "kxx": 1e7, "kyy": 1.5e7, "cxx": 2e3, "cyy": 2e3})
        }
    };
    json!({
        "materials": {"steel": {"young": YOUNG, "shear": SHEAR, "density": DENSITY}},
        "shafts": [{"material": "steel", "sections": [{"length": LENGTH, "diameter": DIAMETER, "elements": elements}]}],
        "elements": [end(0.0), end(LENGTH)],
        "analyses": [{"type": "modes", "speed": format!("{speed} rad/s"), "count": 6}],
    })
}

/// The frequency in Hz of the pinned Timoshenko shaft with `n` half waves, from its frequency
/// equation. A negative speed gives the backward mode.
fn exact_hz(n: usize, speed: f64) -> f64 {
    let (area, moment) = (PI * DIAMETER.powi(2) / 4.0, PI * DIAMETER.powi(4) / 64.0);
    let poisson = YOUNG / (2.0 * SHEAR) - 1.0;
    let shear = 6.0 * (1.0 + poisson) / (7.0 + 6.0 * poisson) * SHEAR * area;
    let k = n as f64 * PI / LENGTH;
    let step = |w: f64, _| {
        let rotation = YOUNG * moment * k * k - DENSITY * moment * (w * w - 2.0 * speed * w);
        (shear * k * k * rotation / (DENSITY * area * (shear + rotation))).sqrt()
    };
    (0..100).fold(0.0, step) / TAU
}

fn frequencies_hz(run: &Run) -> [f64; 6] {
    let modes = &run.result["analyses"][0]["modes"];
    std::array::from_fn(|index| modes[index]["natural_hz"].as_f64().unwrap_or(0.0))
}

/// The closed form. On bearings there is none, so a mesh of 1,200 elements stands in. That is too small for
/// the storage and the restarts of a large model, and its own error is about 3e-8.
fn expected_hz(ends: Ends, speed: f64) -> Result<[f64; 6], Failure> {
    Ok(match ends {
        Ends::Pinned => std::array::from_fn(|index| {
            exact_hz(index / 2 + 1, if index.is_multiple_of(2) { -speed } else { speed })
        }),
        Ends::Bearings => frequencies_hz(&measure(&shaft(ends, 1_200, speed), 1, 1)?),
    })
}

/// Prints the table, and says whether every target was met.
pub fn run() -> Result<bool, Failure> {
    let mut met = true;
    println!(
        "| ends | speed | elements | seconds | MB | MB on two threads | time over a tenth of the elements | worst error |"
    );
    println!("{}|", "|---".repeat(8));
    for ends in [Ends::Pinned, Ends::Bearings] {
        for rpm in [0.0, 3000.0] {
            let speed = rpm * TAU / 60.0;
            let expected = expected_hz(ends, speed)?;
            for (elements, repeats) in [(20_000, 3), (100_000, 2)] {
                let tenth = measure(&shaft(ends, elements / 10, speed), 1, repeats)?;
                let run = measure(&shaft(ends, elements, speed), 1, repeats)?;
                let shared = measure(&shaft(ends, elements, speed), 2, 1)?;
                let pairs = frequencies_hz(&run).into_iter().zip(expected);
                let worst =
                    pairs.map(|(ours, exact)| (ours / exact - 1.0).abs()).fold(0.0, f64::max);
                let ratio = run.seconds / tenth.seconds;
                println!(
                    "| {ends:?} | {rpm} rpm | {elements} | {:.2} | {:.0} | {:.0} | {ratio:.1} | {worst:.0e} |",
                    run.seconds, run.megabytes, shared.megabytes
                );
                met &= worst <= MOST_ERROR
                    && run.megabytes.max(shared.megabytes) <= MOST_MEGABYTES
                    && ratio <= MOST_TIME_RATIO
                    && run.result == shared.result;
            }
        }
    }
    Ok(met)
}
