//! A model file, from its text to its results.

use rayon::prelude::*;
use serde::{Deserialize, Serialize, de::IgnoredAny};
use std::{collections::HashSet, fmt, path::Path, str::FromStr};

use crate::analysis::{Analysis, Entry, Job, Mode, Summary};
use crate::error::{Error, Result};
use crate::input::{self, Document};
use crate::model::{Machine, Registry, items};
use crate::report::write_table;

/// The version of the model and result formats.
pub(crate) const FORMAT: u64 = 1;

#[derive(Deserialize)]
struct TopLevel {
    name: Option<String>,
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
}

/// A checked model: a machine, and the analyses to run on it.
pub struct Model {
    document: Document,
    name: String,
    pub(crate) machine: Machine,
    analyses: Vec<Analysis>,
}

impl Registry {
    /// Reads a model file that may name this registry's element types.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Model> {
        let path = path.as_ref();
        Model::new(&path.display().to_string(), &input::read_file(path)?, self)
    }

    /// Reads the text of a model that may name this registry's element types.
    pub fn parse(&self, text: &str) -> Result<Model> {
        Model::new("<text>", text, self)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Registry::new().parse(text)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Model {
    /// Reads a model file with the built-in element types.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Registry::new().load(path)
    }

    pub(crate) fn new(file: &str, text: &str, registry: &Registry) -> Result<Self> {
        let document = Document::parse(file, text)?;
        document.check_format("format", FORMAT)?;
        let root = &document.root;
        let build = || {
            let top: TopLevel =
                input::read(root, &["materials", "shafts", "elements", "analyses"])?;
            let machine = Machine::new(root, registry)?;
            let analysis = |(index, item)| {
                Analysis::new(item).map_err(|error| error.at_item("analyses", index))
            };
            Ok((
                top,
                machine,
                items(root, "analyses")?.iter().enumerate().map(analysis).collect::<Result<_>>()?,
            ))
        };
        let (top, machine, analyses) = build().map_err(|error| document.locate(error))?;
        Ok(Self { document, name: top.name.unwrap_or_default(), machine, analyses })
    }

    /// Runs every analysis, in parallel.
    pub fn run(&self) -> Result<Results> {
        let run = |(index, analysis): (usize, &Analysis)| {
            let mut job = Job {
                machine: &self.machine,
                analyses: &self.analyses,
                folder: Path::new(&self.document.file).parent().unwrap_or(Path::new("")),
                warnings: Vec::new(),
            };
            let place = |error: Error| error.at_item("analyses", index);
            let entry = analysis.run(&mut job).map_err(place)?;
            crate::finite::check(&entry).map_err(place)?;
            Ok((entry, job.warnings.into_iter().map(place).collect::<Vec<_>>()))
        };
        // Every outcome is kept, so that the error reported is the first in the file on any thread count.
        let (outcomes, summary): (Vec<Result<_>>, _) = rayon::join(
            || self.analyses.par_iter().enumerate().map(run).collect(),
            || Summary::new(&self.machine),
        );
        let (analyses, warnings): (Vec<_>, Vec<_>) = outcomes
            .into_iter()
            .collect::<Result<_>>()
            .map_err(|error| self.document.locate(error))?;
        let mut seen = HashSet::new();
        let warnings = self
            .machine
            .warnings
            .iter()
            .chain(warnings.iter().flatten())
            .map(|warning| self.document.describe(warning));
        Ok(Results {
            format: FORMAT,
            name: self.name.clone(),
            warnings: warnings.filter(|warning| seen.insert(warning.clone())).collect(),
            model: summary.map_err(|error| self.document.locate(error))?,
            analyses,
        })
    }
}

/// The results of a model. It displays as tables, and serializes as the result JSON.
#[derive(Debug, Serialize)]
pub struct Results {
    format: u64,
    name: String,
    warnings: Vec<String>,
    model: Summary,
    analyses: Vec<Entry>,
}

impl Results {
    /// Doubts about the input and the results, each with its place in the model.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The modes that the analysis at this index found, if it is one that lists modes.
    pub fn modes(&self, analysis: usize) -> Option<&[Mode]> {
        self.analyses.get(analysis)?.modes()
    }

    /// Whether every criterion that the model enforces was met.
    pub fn passed(&self) -> bool {
        self.analyses.iter().all(Entry::passed)
    }

    /// Every result, under the keys that `shaftline run --json` prints.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("results have text keys only")
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", if self.name.is_empty() { "Unnamed model" } else { &self.name })?;
        let named = self.analyses.iter().flat_map(|entry| {
            entry.tables().into_iter().map(|mut table| {
                if let Some(name) = &entry.name {
                    table.title = format!("{name}: {}", table.title);
                }
                table
            })
        });
        for table in self.model.tables().into_iter().chain(named) {
            writeln!(f)?;
            write_table(f, &table)?;
        }
        Ok(())
    }
}
