//! Whole-process benchmarks. `docs/performance.md` holds their figures.

mod measure;
mod scaling;
mod study;
mod sweeps;

use std::process::ExitCode;

fn main() -> ExitCode {
    if std::env::var_os(measure::CHILD).is_some() {
        return measure::act_as_child();
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["scaling"] => scaling::run(),
        ["sweeps"] => sweeps::run(),
        ["study", file] => study::run(file),
        ["time", file, threads] => measure::print_times(file, threads).map(|()| true),
        _ => {
            Err("usage: shaftline-benches scaling | sweeps | study MODEL | time MODEL THREADS"
                .into())
        }
    };
    match outcome {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("a target was missed"),
        Err(error) => eprintln!("{error}"),
    }
    ExitCode::FAILURE
}
