//! The `shaftline` command.

fn main() -> std::process::ExitCode {
    shaftline::cli::main(&shaftline::Registry::new())
}
