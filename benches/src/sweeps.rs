//! How sweeps grow with the model and the number of speeds, and how they share two threads.

use serde_json::Value;
use shaftline_benches::{
    campbell, coaxial, ring, rotor, star, torsional_response, unbalance_response,
};

use crate::measure::{Failure, Run, library_seconds, measure};

/// Prints the table, and says whether one and two threads gave the same results.
pub fn run() -> Result<bool, Failure> {
    type Build = fn(usize, usize) -> Value;
    let cases: [(&str, usize, usize, Build); 6] = [
        ("Campbell, plain shaft", 50, 200, |size, points| campbell(rotor(size), points)),
        ("Campbell, coaxial rotors", 50, 200, |size, points| campbell(coaxial(size), points)),
        ("Unbalance, plain shaft", 50, 5000, |size, points| {
            unbalance_response(rotor(size), points)
        }),
        ("Unbalance, coaxial rotors", 50, 5000, |size, points| {
            unbalance_response(coaxial(size), points)
        }),
        ("Torsional response, ring", 100, 1000, |size, points| {
            torsional_response(ring(size), points)
        }),
        ("Torsional response, a branch to every two elements", 100, 1000, |size, points| {
            torsional_response(star(size), points)
        }),
    ];
    println!(
        "| Sweep | Elements | Speeds | ms | MB | 10x elements: time | MB | 10x speeds: time | MB | Two threads: process | library |"
    );
    println!("{}|", "|---".repeat(11));
    let mut identical = true;
    for (name, size, points, build) in cases {
        // The four take turns, so that a slow spell of the machine falls on them all.
        let mut best: [Option<Run>; 4] = Default::default();
        for _ in 0..7 {
            for (best, (wider, longer, threads)) in
                best.iter_mut().zip([(1, 1, 1), (10, 1, 1), (1, 10, 1), (1, 10, 2)])
            {
                let run = measure(&build(wider * size, longer * points), threads, 1)?;
                *best = best.take().filter(|best| best.seconds < run.seconds).or(Some(run));
            }
        }
        let [Some(base), Some(large), Some(long), Some(shared)] = best else {
            return Err("no run".into());
        };
        let [alone, together] =
            library_seconds(&build(size, 10 * points).to_string().parse()?, [1, 2], 7)?;
        identical &= long.result == shared.result;
        let [wider, longer] = [&large, &long]
            .map(|run| format!("{:.1} | {:.0}", run.seconds / base.seconds, run.megabytes));
        println!(
            "| {name} | {size} | {points} | {:.0} | {:.0} | {wider} | {longer} | {:.2} | {:.2} |",
            1e3 * base.seconds,
            base.megabytes,
            long.seconds / shared.seconds,
            alone / together
        );
    }
    Ok(identical)
}
