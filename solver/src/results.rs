//! The results of a model, as JSON and as tables.

use serde::Serialize;
use std::fmt;

use crate::analysis::verdict::Verdict;
use crate::analysis::{Entry, Mode, Summary, Table};
use crate::report::{Units, csv, write_table};

/// The results of a model. It displays as tables, and serializes as the result JSON.
#[derive(Debug, Serialize)]
pub struct Results {
    pub(crate) format: u64,
    pub(crate) name: String,
    pub(crate) warnings: Vec<String>,
    /// Whether the verdict of every analysis is complete.
    pub(crate) complete: bool,
    pub(crate) model: Summary,
    pub(crate) analyses: Vec<Entry>,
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

    /// Whether every criterion was checked. If not, [`passed`](Self::passed) speaks for the others only.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Each criterion that could not be checked, after the place of its analysis.
    pub(crate) fn not_checked(&self) -> Vec<String> {
        let of_entry = |(index, entry): (usize, &Entry)| {
            let words = entry.verdict.iter().flat_map(|verdict| &verdict.not_checked);
            words.map(|words| format!("analyses/{index}: not checked: {words}")).collect::<Vec<_>>()
        };
        self.analyses.iter().enumerate().flat_map(of_entry).collect()
    }

    /// One line for each analysis that did not meet what the model enforces.
    pub(crate) fn unmet(&self) -> Vec<String> {
        let line = |(index, entry): (usize, &Entry)| {
            let failures = entry.verdict.as_ref().map(Verdict::failures).unwrap_or_default();
            let reason = if failures.is_empty() {
                "nothing could be checked".to_owned()
            } else {
                failures.join("; ")
            };
            format!("analyses/{index}: an enforced criterion is not met: {reason}")
        };
        self.analyses.iter().enumerate().filter(|(_, entry)| !entry.passed()).map(line).collect()
    }

    /// Every result, under the keys that `shaftline run --json` prints.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("results have text keys only")
    }

    pub(crate) fn title(&self) -> &str {
        if self.name.is_empty() { "Unnamed model" } else { &self.name }
    }

    /// The tables of the model and then of each analysis, each with the number of that analysis, from 1.
    pub(crate) fn tables(
        &self,
        units: Units,
        with_lists: bool,
    ) -> impl Iterator<Item = (usize, Table)> {
        let own = self.analyses.iter().zip(1..).flat_map(move |(entry, number)| {
            entry
                .tables(with_lists)
                .into_iter()
                .map(move |table| (number, entry.name.as_ref(), table))
        });
        self.model.tables().into_iter().map(|table| (0, None, table)).chain(own).map(
            move |(number, name, table)| {
                let mut table = units.convert(table);
                table.title = name.map_or(String::new(), |name| format!("{name}: ")) + &table.title;
                (number, table)
            },
        )
    }

    /// The name and the text of a file for each table: the analysis, the table within it, and the title.
    pub(crate) fn csv_files(&self, units: Units) -> Vec<(String, String)> {
        let mut last = (0, 0);
        let file = |(analysis, table): (usize, Table)| {
            last = (analysis, if last.0 == analysis { last.1 + 1 } else { 1 });
            let title: String = table.title.to_lowercase().chars().take(60).collect();
            let words: Vec<&str> = title
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            (format!("{analysis:02}-{}-{}.csv", last.1, words.join("-")), csv::text(&table))
        };
        self.tables(units, true).map(file).collect()
    }

    pub(crate) fn write(&self, f: &mut fmt::Formatter<'_>, units: Units) -> fmt::Result {
        writeln!(f, "{}", self.title())?;
        self.tables(units, false)
            .try_for_each(|(_, table)| writeln!(f).and_then(|()| write_table(f, &table)))
    }

    /// The tables as text, in these units.
    pub(crate) fn text(&self, units: Units) -> impl fmt::Display {
        struct Text<'a>(&'a Results, Units);
        impl fmt::Display for Text<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.write(f, self.1)
            }
        }
        Text(self, units)
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, Units::Si)
    }
}
