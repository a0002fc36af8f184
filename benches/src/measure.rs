//! Runs a model in a process of its own, so that its peak memory is its own.

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

pub type Failure = Box<dyn std::error::Error>;

/// Set in the child, which then behaves as the `shaftline` command.
pub const CHILD: &str = "SHAFTLINE_BENCH_CHILD";

/// A timing is the best of this many runs, but a slow run is not repeated beyond these seconds.
const MOST_REPEATS: usize = 15;
const REPEATING_SECONDS: f64 = 3.0;

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    pub result: Value,
}

/// Runs the command, then reports the peak resident memory that Linux recorded.
pub fn act_as_child() -> ExitCode {
    let status = shaftline::cli::main(&shaftline::Registry::new());
    let report = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    eprintln!(
        "{}",
        report.lines().find(|line| line.starts_with("VmHWM:")).unwrap_or("no memory report")
    );
    status
}

/// Runs the command with this standard input. Gives its seconds, its peak megabytes and its output.
pub fn command(arguments: &[&str], input: &str) -> Result<(f64, f64, Vec<u8>), Failure> {
    let start = Instant::now();
    let mut child = Command::new(std::env::current_exe()?)
        .args(arguments)
        .env(CHILD, "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    child.stdin.take().ok_or("no pipe")?.write_all(input.as_bytes())?;
    let output = child.wait_with_output()?;
    let (seconds, messages) =
        (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    let peak = messages
        .split("VmHWM:")
        .nth(1)
        .filter(|_| output.status.success())
        .ok_or_else(|| messages.to_string())?;
    let kibibytes: f64 = peak.trim().trim_end_matches("kB").trim().parse()?;
    Ok((seconds, kibibytes * 1024.0 / 1e6, output.stdout))
}

/// The fastest of several whole-process runs.
pub fn measure(model: &Value, threads: usize, repeats: usize) -> Result<Run, Failure> {
    let text = model.to_string();
    let once = |_| -> Result<Run, Failure> {
        let (seconds, megabytes, output) =
            command(&["run", "-", "--json", "--threads", &threads.to_string()], &text)?;
        Ok(Run { seconds, megabytes, result: serde_json::from_slice(&output)? })
    };
    let runs = (0..repeats).map(once).collect::<Result<Vec<_>, _>>()?;
    Ok(runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or("no run")?)
}

/// The fastest library run on each number of threads. They take turns.
pub fn library_seconds<const N: usize>(
    model: &shaftline::Model,
    threads: [usize; N],
    repeats: usize,
) -> Result<[f64; N], Failure> {
    let pools = threads.map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let (pools, mut best) = (pools.into_iter().collect::<Result<Vec<_>, _>>()?, [f64::INFINITY; N]);
    for _ in 0..repeats {
        for (pool, best) in pools.iter().zip(&mut best) {
            let start = Instant::now();
            pool.install(|| model.run())?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

/// The seconds of one run of a model that has just been read, and so has kept nothing from an earlier run.
pub fn cold_seconds(text: &str, pool: &rayon::ThreadPool) -> Result<f64, Failure> {
    let model: shaftline::Model = text.parse()?;
    let start = Instant::now();
    pool.install(|| model.run())?;
    Ok(start.elapsed().as_secs_f64())
}

/// The fastest of [`MOST_REPEATS`] runs, or of as many as start within [`REPEATING_SECONDS`].
fn fastest<T>(mut run: impl FnMut() -> Result<(f64, T), Failure>) -> Result<(f64, T), Failure> {
    let start = Instant::now();
    let mut best = run()?;
    for _ in 1..MOST_REPEATS {
        if start.elapsed().as_secs_f64() > REPEATING_SECONDS {
            break;
        }
        let next = run()?;
        if next.0 < best.0 {
            best = next;
        }
    }
    Ok(best)
}

/// Prints, as JSON, the best time of the whole process for the model on standard input, its memory and its result.
pub fn print_process_time(threads: &str) -> Result<(), Failure> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let (seconds, (megabytes, output)) = fastest(|| {
        let (seconds, megabytes, output) =
            command(&["run", "-", "--json", "--threads", threads], &text)?;
        Ok((seconds, (megabytes, output)))
    })?;
    let result: Value = serde_json::from_slice(&output)?;
    println!("{}", json!({"seconds": seconds, "megabytes": megabytes, "result": result}));
    Ok(())
}

/// Prints, as JSON, the best time of the library's run alone for the model on standard input.
pub fn print_library_time(threads: &str) -> Result<(), Failure> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build()?;
    let (seconds, ()) = fastest(|| Ok((cold_seconds(&text, &pool)?, ())))?;
    println!("{}", json!({"seconds": seconds}));
    Ok(())
}
