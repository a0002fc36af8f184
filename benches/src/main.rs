//! Whole-process benchmarks. `docs/performance.md` holds their figures.

mod measure;
mod scaling;

use std::process::ExitCode;

fn main() -> ExitCode {
    if std::env::var_os(measure::CHILD).is_some() {
        return measure::act_as_child();
    }
    let outcome = match std::env::args().nth(1).as_deref() {
        Some("scaling") => scaling::run(),
        _ => Err("usage: shaftline-benches scaling".into()),
    };
    match outcome {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("a target was missed"),
        Err(error) => eprintln!("{error}"),
    }
    ExitCode::FAILURE
}
