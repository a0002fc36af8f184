//! `shaftline run`.

use rayon::prelude::*;
use std::path::{Path, PathBuf};

use super::{Status, complain, print, tell};
use crate::{Model, Registry, Result, Results, input};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Model files; - reads standard input
    #[arg(required = true)]
    models: Vec<PathBuf>,
    /// Print only the result JSON: one line for each model, null for one that failed among several
    #[arg(long)]
    json: bool,
}

fn run(path: &Path, registry: &Registry) -> Result<Results> {
    if path == Path::new("-") {
        return Model::new(
            "<stdin>",
            &input::read_stream("<stdin>", std::io::stdin().lock())?,
            registry,
        )?
        .run();
    }
    registry.load(path)?.run()
}

impl Arguments {
    pub fn execute(&self, registry: &Registry) -> Status {
        let outcomes: Vec<_> = self.models.par_iter().map(|path| run(path, registry)).collect();
        let mut status = Status::Done;
        for (index, (path, outcome)) in self.models.iter().zip(&outcomes).enumerate() {
            status = status.max(match outcome {
                Ok(results) => self.show(index, path, results),
                Err(error) if self.json && self.models.len() > 1 => {
                    complain(error).max(print(|out| writeln!(out, "null")))
                }
                Err(error) => complain(error),
            });
        }
        status
    }

    fn show(&self, index: usize, path: &Path, results: &Results) -> Status {
        let printed = print(|out| {
            if self.json {
                super::json::write(out, results)?;
                return writeln!(out);
            }
            if self.models.len() > 1 {
                writeln!(out, "{}==> {} <==", if index > 0 { "\n" } else { "" }, path.display())?;
            }
            write!(out, "{results}")
        });
        for warning in results.warnings() {
            tell(format_args!("warning: {}: {warning}", path.display()));
        }
        printed.max(if results.passed() { Status::Done } else { Status::Failed })
    }
}
