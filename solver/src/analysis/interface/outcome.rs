//! One entry of a result's `analyses`, of any type.

use std::any::Any;
use std::fmt::Debug;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde_json::Value;

use super::{AnalysisResult, finite};
use crate::diagnostic::{Code, Error, Result};
use crate::input::write::JsonWriter;
use crate::present::{OverallVerdict, Present, Status, Table, Verdict};

/// An [`AnalysisResult`] whose type is known at run time only.
pub(super) trait AnyResult:
    Any + Present + Debug + Send + Sync + UnwindSafe + RefUnwindSafe
{
    fn verdicts(&self) -> Vec<Verdict>;
    fn check_numbers(&self) -> Result<()>;
    /// Refuses a result that cannot be an entry of the result JSON.
    fn check_keys(&self) -> Result<()>;
    fn to_json(&self, outcome: &Outcome) -> Value;
    fn write_json(&self, outcome: &Outcome, writer: &JsonWriter<'_>) -> io::Result<()>;
}

/// An entry as the result JSON has it.
#[derive(Serialize)]
struct Entry<'a, R> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(rename = "type")]
    kind: &'a str,
    #[serde(flatten)]
    result: &'a R,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<&'a OverallVerdict>,
}

impl<R: AnalysisResult> AnyResult for R {
    fn verdicts(&self) -> Vec<Verdict> {
        AnalysisResult::verdicts(self)
    }

    fn check_numbers(&self) -> Result<()> {
        finite::check(self)
    }

    fn check_keys(&self) -> Result<()> {
        // An entry with no name and no verdict has the key `type`, and then those of the result.
        let entry = Entry { name: None, kind: "", result: self, verdict: None };
        check_keys_of(serde_json::to_value(entry))
    }

    fn to_json(&self, outcome: &Outcome) -> Value {
        serde_json::to_value(outcome.entry(self)).expect("the result was checked when it was made")
    }

    fn write_json(&self, outcome: &Outcome, writer: &JsonWriter<'_>) -> io::Result<()> {
        writer.value(&outcome.entry(self))
    }
}

fn check_keys_of(entry: serde_json::Result<Value>) -> Result<()> {
    let remedy = "make its result a struct with no field named type, name or verdict";
    let refuse = |message: String| Err(Error::new(Code::InvalidInput, message, remedy));
    match entry {
        Err(error) => refuse(format!("the result of this analysis is not a JSON object: {error}")),
        Ok(entry)
            if entry["type"] != "" || entry.get("name").or(entry.get("verdict")).is_some() =>
        {
            refuse("the result of this analysis has a key that the library writes".to_owned())
        }
        Ok(_) => Ok(()),
    }
}

/// The result of one analysis, with its verdict.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(super) kind: String,
    pub name: Option<String>,
    /// Its name and its type, in words.
    pub title: String,
    pub(super) is_enforced: bool,
    pub(super) result: Box<dyn AnyResult>,
    /// Absent if the analysis tests no criterion.
    pub verdict: Option<OverallVerdict>,
}

impl Outcome {
    fn entry<'a, R>(&'a self, result: &'a R) -> Entry<'a, R> {
        Entry {
            name: self.name.as_deref(),
            kind: &self.kind,
            result,
            verdict: self.verdict.as_ref(),
        }
    }

    /// The result, if it is of this type.
    pub fn get<R: AnalysisResult>(&self) -> Option<&R> {
        let result: &dyn Any = self.result.as_ref();
        result.downcast_ref()
    }

    /// The same, to be changed.
    pub fn get_mut<R: AnalysisResult>(&mut self) -> Option<&mut R> {
        let result: &mut dyn Any = self.result.as_mut();
        result.downcast_mut()
    }

    pub fn presentation(&self) -> &dyn Present {
        self.result.as_ref()
    }

    /// Whether it met what the model enforces. An enforced verdict that checked nothing did not.
    pub fn passed(&self) -> bool {
        let is_met = self.verdict.as_ref().is_none_or(|verdict| verdict.status == Status::Passed);
        is_met || !self.is_enforced
    }

    /// Its tables, then its long lists if they are wanted, and last its verdict.
    pub fn tables(&self, with_lists: bool) -> Vec<Table> {
        let mut tables = self.result.tables();
        if with_lists {
            tables.extend(self.result.lists());
        }
        tables.extend(self.verdict.as_ref().map(OverallVerdict::table));
        tables
    }

    pub fn to_json(&self) -> Value {
        self.result.to_json(self)
    }

    pub fn write_json(&self, writer: &JsonWriter<'_>) -> io::Result<()> {
        self.result.write_json(self, writer)
    }
}
