//! `shaftline reduce`.

use std::path::PathBuf;

use super::{Status, files, print, tell};
use crate::{Error, Registry, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A model file with a `reduction` analysis; the last one is used
    model: PathBuf,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(&self, registry: &Registry) -> Result<Status> {
        self.out.iter().try_for_each(|out| files::check_apart(out, [self.model.clone()]))?;
        let results = registry.load(&self.model)?.run()?;
        results
            .warnings()
            .iter()
            .for_each(|warning| tell(format_args!("warning: {}: {warning}", self.model.display())));
        let result = results.to_json();
        let reduction = result["analyses"]
            .as_array()
            .and_then(|analyses| analyses.iter().rfind(|analysis| analysis["type"] == "reduction"));
        let missing = || {
            Error::input(
                "the model has no reduction",
                "add {\"type\": \"reduction\"} to its analyses",
            )
            .located(&self.model.display().to_string(), None)
        };
        let text = format!("{:#}\n", reduction.ok_or_else(missing)?["model"]);
        match &self.out {
            Some(out) => files::write_whole(out, &text).map(|()| Status::Done),
            None => Ok(print(|out| out.write_all(text.as_bytes()))),
        }
    }
}
