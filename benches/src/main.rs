//! Whole-process benchmarks. `docs/performance.md` holds their figures.

mod measure;
mod scaling;
mod study;
mod sweeps;

use std::process::ExitCode;

/// The last three serve `benches/peers`.
const USAGE: &str = "usage: shaftline-benches scaling | sweeps | study STUDY ROWS.csv \
                     | time THREADS < MODEL | library THREADS < MODEL";

fn main() -> ExitCode {
    if std::env::var_os(measure::CHILD).is_some() {
        return measure::act_as_child();
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["scaling"] => scaling::run(),
        ["sweeps"] => sweeps::run(),
        ["study", file, rows] => study::print_times(file, rows).map(|()| true),
        ["time", threads] => measure::print_process_time(threads).map(|()| true),
        ["library", threads] => measure::print_library_time(threads).map(|()| true),
        _ => Err(USAGE.into()),
    };
    match outcome {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("a target was missed"),
        Err(error) => eprintln!("{error}"),
    }
    ExitCode::FAILURE
}
