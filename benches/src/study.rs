//! What a study costs, beside a cold solve of its model.

use serde_json::{Value, json};

use crate::measure::{Failure, cold_seconds, command};

/// The cold solves that are timed before the study, and again after it, since the speed of a machine drifts.
const COLD_SOLVES: u32 = 200;

/// Runs a study that holds its model, on one thread, and writes its `rows`. Prints, as JSON, the seconds and the
/// memory of that process, and the mean seconds of a cold solve.
pub fn print_times(file: &str, rows: &str) -> Result<(), Failure> {
    let study: Value = serde_json::from_str(&std::fs::read_to_string(file)?)?;
    let model = study["model"].to_string();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mean_cold_seconds = || -> Result<f64, Failure> {
        let solves = (0..COLD_SOLVES).map(|_| cold_seconds(&model, &pool));
        Ok(solves.sum::<Result<f64, _>>()? / f64::from(COLD_SOLVES))
    };
    let before = mean_cold_seconds()?;
    let (seconds, megabytes, _) = command(&["study", file, "--out", rows, "--threads", "1"], "")?;
    let cold = (before + mean_cold_seconds()?) / 2.0;
    println!("{}", json!({"seconds": seconds, "megabytes": megabytes, "cold_seconds": cold}));
    Ok(())
}
