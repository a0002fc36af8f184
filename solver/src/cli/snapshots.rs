//! `shaftline snapshot` and `shaftline verify`.

use rayon::prelude::*;
use std::path::{Path, PathBuf};

use super::{Status, bar, complain, files, junit, print, warn};
use crate::progress::Progress;
use crate::snapshot::{self, Tolerances};
use crate::{Registry, Result, output};

/// The differences shown for one model; the JUnit file has more.
const SHOWN: usize = 20;
const RECORDED: usize = 500;

#[derive(clap::Args)]
pub(super) struct Store {
    /// Model files, or folders to search for them
    #[arg(required = true)]
    models: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub(super) struct Verify {
    /// Model files, or folders to search for them
    #[arg(required = true)]
    models: Vec<PathBuf>,
    /// Relative change allowed in each number
    #[arg(long, default_value = "1e-6", value_parser = tolerance)]
    rtol: f64,
    /// Further absolute change allowed in each number, in the unit of its key
    #[arg(long, default_value = "0", value_parser = tolerance)]
    atol: f64,
    /// Angle in radians by which a mode shape may turn [default: 100 times rtol]
    #[arg(long, value_parser = tolerance)]
    shape_tol: Option<f64>,
    /// Also write the outcome as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("give a number, zero or more")
}

/// Does some work for each model, in parallel and with a progress bar.
fn each_model<R: Send>(models: &[PathBuf], work: impl Fn(&PathBuf) -> R + Sync + Send) -> Vec<R> {
    let progress = Progress::default();
    progress.expect(models.len());
    bar::showing(&progress, || {
        models.par_iter().map(work).inspect(|_| progress.advance(1)).collect()
    })
}

impl Store {
    pub fn execute(&self, registry: &Registry) -> Result<Status> {
        let models = files::models(&self.models)?;
        let store = |model: &PathBuf| {
            let (results, path) = (registry.load(model)?.run()?, snapshot::path_for(model));
            output::write_whole(&path, &snapshot::to_text(&results.to_json()))
                .map(|()| (path, results.warnings().to_vec()))
        };
        let outcomes: Vec<Result<_>> = each_model(&models, store);
        let report = |(model, outcome): (&PathBuf, Result<(PathBuf, Vec<String>)>)| match outcome {
            Ok((path, warnings)) => {
                warn(model, &warnings);
                print(|out| writeln!(out, "stored {}", path.display()))
            }
            Err(error) => complain(&error),
        };
        Ok(models.iter().zip(outcomes).map(report).fold(Status::Done, Status::max))
    }
}

fn first_lines(lines: &[String], most: usize) -> String {
    let more = (lines.len() > most).then(|| format!("and {} more", lines.len() - most));
    lines.iter().take(most).cloned().chain(more).collect::<Vec<_>>().join("\n")
}

impl Verify {
    fn differences(&self, model: &Path, registry: &Registry) -> Result<Vec<String>> {
        let (loaded, path) = (registry.load(model)?, snapshot::path_for(model));
        if !path.exists() {
            return Ok(vec![format!(
                "the snapshot {} is missing; store it with `shaftline snapshot`",
                path.display()
            )]);
        }
        let tolerances = Tolerances {
            relative: self.rtol,
            absolute: self.atol,
            shape: self.shape_tol.unwrap_or(100.0 * self.rtol),
        };
        Ok(snapshot::compare(&snapshot::read(&path)?, &loaded.run()?.to_json(), tolerances))
    }

    pub fn execute(&self, registry: &Registry) -> Result<Status> {
        let models = files::models(&self.models)?;
        if self.junit.is_some() {
            let named = |model: &PathBuf| {
                registry.load(model).map_or(vec![model.clone()], |model| model.document.inputs())
            };
            output::check_apart(
                &self.junit,
                models
                    .iter()
                    .flat_map(named)
                    .chain(models.iter().map(|model| snapshot::path_for(model))),
            )?;
        }
        let outcomes: Vec<_> = each_model(&models, |model| self.differences(model, registry));
        let (mut status, mut cases) = (Status::Done, Vec::new());
        for (model, outcome) in models.iter().zip(outcomes) {
            let name = model.display().to_string();
            let (own, line, problem) = match outcome {
                Ok(lines) if lines.is_empty() => (Status::Done, format!("ok    {name}"), None),
                Ok(lines) => {
                    let shown = first_lines(&lines, SHOWN).replace('\n', "\n        ");
                    (
                        Status::Failed,
                        format!("FAIL  {name}\n        {shown}"),
                        Some(("failure", first_lines(&lines, RECORDED))),
                    )
                }
                Err(error) => {
                    (complain(&error), format!("ERROR {name}"), Some(("error", error.to_string())))
                }
            };
            status = status.max(own).max(print(|out| writeln!(out, "{line}")));
            cases.push(junit::Case { name, problem });
        }
        let failed = cases.iter().filter(|case| case.problem.is_some()).count();
        status = status
            .max(print(|out| writeln!(out, "{} passed, {failed} failed", cases.len() - failed)));
        if let Some(junit) = &self.junit {
            output::write_whole(junit, &junit::document(&cases))?;
        }
        Ok(status)
    }
}
