//! The results of a model, as typed values and as JSON.

use std::io::{self, Write};

use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::analysis::general::modes::Modes;
use crate::analysis::{AnalysisResult, Outcome, Summary};
use crate::input::write::JsonWriter;
use crate::modal::{Mode, Shape};
use crate::present::OverallVerdict;

/// The results of a model. It displays as tables, and serializes as the result JSON.
#[derive(Debug)]
pub struct Results {
    pub(crate) format: u64,
    pub(crate) name: String,
    pub(crate) warnings: Vec<String>,
    /// Whether the verdict of every analysis is complete.
    pub(crate) complete: bool,
    pub(crate) model: Summary,
    pub(crate) analyses: Vec<Outcome>,
}

impl Results {
    /// Doubts about the input and the results, each with its place in the model.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The modes that the analysis at this index found, if it is one that lists modes.
    pub fn modes(&self, analysis: usize) -> Option<&[Mode]> {
        Some(&self.get::<Modes>(analysis)?.modes)
    }

    /// The result of the analysis at this index, if there is one and it is of type `R`.
    pub fn get<R: AnalysisResult>(&self, analysis: usize) -> Option<&R> {
        self.analyses.get(analysis)?.get()
    }

    /// The masses and sizes of the machine, as it was read.
    pub fn summary(&self) -> &Summary {
        &self.model
    }

    /// The verdict of the analysis at this index, if it tests any criterion.
    pub fn verdict(&self, analysis: usize) -> Option<&OverallVerdict> {
        self.analyses.get(analysis)?.verdict.as_ref()
    }

    /// Whether every criterion that the model enforces was met.
    pub fn passed(&self) -> bool {
        self.analyses.iter().all(Outcome::passed)
    }

    /// Whether every criterion was checked. If not, [`passed`](Self::passed) speaks for the others only.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Each criterion that could not be checked, after the place of its analysis.
    pub(crate) fn not_checked(&self) -> Vec<String> {
        let of_entry = |(index, entry): (usize, &Outcome)| {
            let words = entry.verdict.iter().flat_map(|verdict| &verdict.not_checked);
            words.map(|words| format!("analyses/{index}: not checked: {words}")).collect::<Vec<_>>()
        };
        self.analyses.iter().enumerate().flat_map(of_entry).collect()
    }

    /// One line for each analysis that did not meet what the model enforces.
    pub(crate) fn unmet(&self) -> Vec<String> {
        let line = |(index, entry): (usize, &Outcome)| {
            let failures = entry.verdict.as_ref().map(OverallVerdict::failures).unwrap_or_default();
            let reason = if failures.is_empty() {
                "nothing could be checked".to_owned()
            } else {
                failures.join("; ")
            };
            format!("analyses/{index}: an enforced criterion is not met: {reason}")
        };
        self.analyses.iter().enumerate().filter(|(_, entry)| !entry.passed()).map(line).collect()
    }

    /// Empties the shape of every listed mode, and the stations of those shapes.
    pub(crate) fn forget_shapes(&mut self) {
        for result in self.analyses.iter_mut().filter_map(Outcome::get_mut::<Modes>) {
            result.stations.clear();
            for mode in &mut result.modes {
                mode.shape = Shape::default();
            }
        }
    }

    /// Every result, under the keys that `shaftline run --json` prints.
    pub fn to_json(&self) -> Value {
        let mut json = self.json_without_analyses();
        json["analyses"] = self.analyses.iter().map(Outcome::to_json).collect();
        json
    }

    fn json_without_analyses(&self) -> Value {
        json!({
            "format": self.format,
            "name": self.name,
            "warnings": self.warnings,
            "complete": self.complete,
            "model": self.model,
        })
    }

    /// Writes the text of [`to_json`](Self::to_json), without holding a long result twice.
    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let writer = JsonWriter::new(out);
        let mut unclosed_object = self.json_without_analyses().to_string();
        unclosed_object.pop();
        writer.punctuation(&unclosed_object);
        writer.punctuation(",\"analyses\":[");
        for (index, outcome) in self.analyses.iter().enumerate() {
            writer.punctuation(if index == 0 { "" } else { "," });
            outcome.write_json(&writer)?;
        }
        writer.punctuation("]}");
        writer.finish()
    }

    pub(crate) fn title(&self) -> &str {
        if self.name.is_empty() { "Unnamed model" } else { &self.name }
    }
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}
