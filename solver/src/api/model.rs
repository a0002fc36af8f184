//! A model file, from its text to its results.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use rayon::prelude::*;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::Registry;
use super::results::Results;
use crate::analysis::{
    AnalysisContext, ListedAnalysis, Outcome, Summary, warn_of_unused_nonlinearity,
};
use crate::diagnostic::{Code, Error, Result, Warning, each_item};
use crate::input::{self, Document, items};
use crate::model::{Earlier, Machine};
use crate::system::{Assembly, Movement, check_elements};
use crate::units::{Speed, in_range};

/// The version of the model and result formats.
pub(crate) const FORMAT: u64 = 1;

#[derive(Deserialize)]
struct TopLevel {
    name: Option<String>,
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
    /// For editors.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
}

/// A checked model: a machine, and the analyses to run on it.
pub struct Model {
    pub(crate) document: Document,
    name: String,
    pub(crate) machine: Machine,
    pub(crate) analyses: Vec<ListedAnalysis>,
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
        Self::from_document(Document::parse(file, text)?, registry)
    }

    pub(crate) fn from_document(document: Document, registry: &Registry) -> Result<Self> {
        Self::read(document, registry, None)
    }

    /// The model that `root` describes, which differs from this one in a few values.
    ///
    /// It shares with this one the elements that have not changed, the charts of its bearings, and what the
    /// assembly can keep.
    pub(crate) fn revised(&self, root: Value, registry: &Registry) -> Result<Self> {
        let earlier = Earlier { root: &self.document.root, machine: &self.machine };
        Self::read(Document::made(&self.document.file, root), registry, Some(earlier))
    }

    fn read(document: Document, registry: &Registry, earlier: Option<Earlier<'_>>) -> Result<Self> {
        document.check_format("format", FORMAT)?;
        let root = &document.root;
        let locate = |error: Error| document.locate(error);
        if root.get("vary").is_some() {
            let remedy = "run it with `shaftline study`";
            return Err(locate(Error::new(Code::Format, "this is a study, not a model", remedy)));
        }
        let top: TopLevel =
            input::read(root, &["materials", "shafts", "elements", "analyses"]).map_err(locate)?;
        let mut machine =
            Machine::read(root, document.folder(), &registry.elements, earlier).map_err(locate)?;
        let analyses = items(root, "analyses")
            .and_then(|listed| each_item("analyses", listed, |item| registry.analyses.read(item)))
            .map_err(locate)?;
        machine.warnings.extend(warn_of_unused_nonlinearity(&machine, &analyses));
        machine.warnings.extend(document.warnings.iter().cloned());
        Ok(Self { document, name: top.name.unwrap_or_default(), machine, analyses })
    }

    pub(super) fn context(&self) -> AnalysisContext<'_> {
        AnalysisContext::new(&self.machine, &self.analyses)
    }

    /// Runs every analysis, in parallel.
    pub fn run(&self) -> Result<Results> {
        self.machine.progress.expect(self.analyses.len());
        // Every outcome is kept, so that the error reported is the first in the file on any thread count.
        let (outcomes, summary): (Vec<_>, _) = rayon::join(
            || {
                (0..self.analyses.len())
                    .into_par_iter()
                    .map(|index| self.run_analysis(index))
                    .collect()
            },
            || self.summary(),
        );
        let outcomes = outcomes.into_iter().collect::<Result<Vec<_>>>()?;
        let mut results = summary?;
        for (outcome, warnings) in outcomes {
            results.complete &= outcome.verdict.as_ref().is_none_or(|verdict| verdict.complete);
            results.analyses.push(outcome);
            results.warnings.extend(warnings);
        }
        let mut listed = HashSet::new();
        results.warnings.retain(|warning| listed.insert(warning.clone()));
        Ok(results)
    }

    /// The outcome of one analysis, and its warnings.
    fn run_analysis(&self, index: usize) -> Result<(Outcome, Vec<String>)> {
        let mut context = self.context();
        let outcome = self.analyses[index]
            .run(&mut context)
            .map_err(|error| self.document.locate(error.at_item("analyses", index)))?;
        self.machine.progress.advance(1);
        let describe =
            |warning: Warning| self.document.describe(&warning.at_item("analyses", index));
        Ok((outcome, context.warnings.into_iter().map(describe).collect()))
    }

    /// The results of no analysis: the masses and sizes of the machine, and the warnings about it.
    pub(crate) fn summary(&self) -> Result<Results> {
        Ok(Results {
            format: FORMAT,
            name: self.name.clone(),
            warnings: self
                .machine
                .warnings
                .iter()
                .map(|warning| self.document.describe(warning))
                .collect(),
            complete: true,
            model: Summary::new(&self.machine).map_err(|error| self.document.locate(error))?,
            analyses: Vec::new(),
        })
    }

    /// Tests every element of the model at a speed, for the author of an element type.
    ///
    /// The matrices must be as [symmetric](crate::element::Element::is_symmetric) as the element claims,
    /// and no motion may have a negative kinetic energy. Rigid motion and steady running must meet no
    /// force and break no constraint, unless the element
    /// [says so](crate::element::Element::resists_rigid_motion). Any
    /// [Jacobian](crate::element::Element::nonlinear_jacobian) must agree with finite differences.
    pub fn check_elements(&self, speed: Speed) -> Result<()> {
        in_range(speed.0)
            .and_then(|speed| check_elements(&self.machine, speed))
            .map_err(|error| self.document.locate(error))
    }

    /// The matrices at a speed. An automatic mesh is made fine enough for this many `modes`.
    pub fn assemble(&self, movement: Movement, speed: Speed, modes: usize) -> Result<Assembly> {
        let (mut assembly, warnings) = movement
            .assemble(&self.machine, speed, modes)
            .map_err(|error| self.document.locate(error))?;
        let all_warnings = self.machine.warnings.iter().chain(&warnings);
        assembly.warnings = all_warnings.map(|warning| self.document.describe(warning)).collect();
        Ok(assembly)
    }
}
