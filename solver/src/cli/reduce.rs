//! `shaftline reduce`.

use std::path::PathBuf;

use super::{Status, files, warn};
use crate::{Error, Registry, Result, input::laid_out, output};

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
        let model = files::load(&self.model, registry)?;
        output::check_apart(&self.out, model.document.inputs())?;
        let results = model.run()?;
        warn(&self.model, results.warnings());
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
        files::deliver(self.out.as_deref(), &laid_out(&reduction.ok_or_else(missing)?["model"]))
    }
}
