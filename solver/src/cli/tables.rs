//! Tables as CSV.

use crate::analysis::{Cell, Table};
use crate::{Results, Units};

/// Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text.
pub(super) fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// One row, with its line end.
pub(super) fn line(fields: impl IntoIterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = writer.write_record(fields).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8(written.expect("memory takes any row")).expect("the fields are text")
}

pub(super) fn text(table: &Table) -> String {
    let field = |cell: &Cell| match cell {
        Cell::Empty => String::new(),
        Cell::Count(count) => count.to_string(),
        Cell::Number(value) | Cell::Rough(value) => format!("{value:?}"),
        Cell::Text(text) => inert(text),
    };
    let rows = table.rows.iter().map(|row| line(row.iter().map(field)));
    let text: String = [line(table.columns.iter().map(|heading| inert(heading)))]
        .into_iter()
        .chain(rows)
        .collect();
    // Excel takes a file for UTF-8 only by this mark.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// The name and the text of a file for each table: the analysis, the table within it, and the title.
pub(super) fn files(results: &Results, units: Units) -> Vec<(String, String)> {
    let mut last = (0, 0);
    let file = |(analysis, table): (usize, Table)| {
        last = (analysis, if last.0 == analysis { last.1 + 1 } else { 1 });
        let title: String = table.title.to_lowercase().chars().take(60).collect();
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        (format!("{analysis:02}-{}-{}.csv", last.1, words.join("-")), text(&table))
    };
    results.tables(units, true).map(file).collect()
}
