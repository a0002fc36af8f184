//! The page, in Markdown: the rows by what their reference proves, and then the printed values.

use crate::printed::Printed;
use crate::row::{Basis, Row, Section};

const INTRODUCTION: &str = "\
# Validation

`cargo run -p shaftline-validation` prints this page and fails if a row misses its tolerance. A model is a
file under `models/`, or under `validation/` if its name starts with `cases/`. No row is a comparison with a
measurement of our own.

The rows are parted by what their reference can prove. The error is that of ours against the reference,
relative unless the reference is 0. A row marked \"worst of\" compares every one of those values, and shows the
one that comes nearest to its tolerance.

The teaching texts are cited by subject, except for *Vibraciones Mecánicas II* (Martínez Batista, Pino
Tarragó, Terán Herrera and Arteaga López, ESPE). Friswell et al. is *Dynamics of Rotating Machines*. The tests
also run [further cases](../validation/cases/README.md) on verdicts and on input, which are not listed here.
";

const PRINTED: &str = "\
Every value that the teaching texts print for a row above is compared with ours here. It agrees if ours rounds
to it, or lies in its range. A difference fails the validation unless it has a remark. The texts were read
as extracted from PDF files, which loses some decimal marks, so a difference need not be the authors' error.
";

struct Part {
    basis: Basis,
    title: &'static str,
    meaning: &'static str,
}

const PARTS: [Part; 4] = [
    Part {
        basis: Basis::Published,
        title: "Published values",
        meaning: "Results that others published. All are taken at second hand, from where the source says.",
    },
    Part {
        basis: Basis::ClosedForm,
        title: "Closed forms",
        meaning: "Exact solutions of problems that the solver treats by a general method.",
    },
    Part {
        basis: Basis::Independent,
        title: "Independent methods and peers",
        meaning: "Another program's solution of the same equations. It tests the numerics, not the physics.",
    },
    Part {
        basis: Basis::Consistency,
        title: "Consistency",
        meaning: "The solver's own formula or constants evaluated again, or another of its results. This finds a slip in units or arithmetic, and cannot show that a formula or a rule is right.",
    },
];

/// Seven significant digits.
fn digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A table whose rows start with a source and a model, which are shown where they change.
fn table<'r>(headings: &str, rows: impl Iterator<Item = (&'r Row, String)>) -> String {
    let rule = "|---".repeat(headings.split('|').count() + 2);
    let mut text = format!("| Source | Model | {headings} |\n{rule}|\n");
    let mut previous = ("", "");
    for (row, cells) in rows {
        let own = (row.source.as_str(), row.model.as_str());
        let (source, model) = if own == previous { ("", "") } else { own };
        text += &format!("| {source} | {model} | {cells} |\n");
        previous = own;
    }
    text
}

fn reference_cells(row: &Row) -> String {
    let error =
        if row.error() < 1e-10 { "< 1e-10".to_owned() } else { format!("{:.1e}", row.error()) };
    let mark = if row.meets_reference() { "" } else { " **MISS**" };
    let (reference, ours) = (digits(row.reference), digits(row.ours));
    format!("{} | {reference} | {:.1e} | {ours} | {error}{mark}", row.quantity, row.tolerance)
}

fn printed_cells(row: &Row, printed: &Printed) -> String {
    let finding = match &printed.remark {
        _ if !printed.is_accounted_for(row.ours) => "**MISS**".to_owned(),
        Some(remark) => format!("**Differs.** {remark}"),
        None => "Agrees".to_owned(),
    };
    let difference =
        format!("{:+.3}", printed.difference_percent(row.ours)).replace("-0.000", "+0.000");
    format!("{} | {} | {finding} | {} | {difference}", row.quantity, printed.text, digits(row.ours))
}

fn part_text(part: &Part, sections: &[Section]) -> String {
    let mut text = format!("\n## {}\n\n{}\n", part.title, part.meaning);
    for section in sections {
        let rows: Vec<&Row> = section.rows.iter().filter(|row| row.basis == part.basis).collect();
        if !rows.is_empty() {
            let cells = rows.into_iter().map(|row| (row, reference_cells(row)));
            let headings = "Quantity | Reference | Tolerance | Ours | Error";
            text += &format!("\n### {}\n\n{}", section.title, table(headings, cells));
        }
    }
    text
}

pub fn page(sections: &[Section]) -> String {
    let rows = || sections.iter().flat_map(|section| &section.rows);
    let printed = || rows().filter_map(|row| Some((row, row.printed.as_ref()?)));
    let link = |title: &str| format!("[{title}](#{})", title.to_lowercase().replace(' ', "-"));
    let mut page = format!("{INTRODUCTION}\n| Part | Rows |\n|---|---|\n");
    for part in &PARTS {
        let count = rows().filter(|row| row.basis == part.basis).count();
        page += &format!("| {} | {count} |\n", link(part.title));
    }
    let title = "Values printed in the teaching texts";
    let differing = printed().filter(|(row, printed)| !printed.agrees(row.ours)).count();
    page += &format!("| {} | {}, of which {differing} differ |\n", link(title), printed().count());
    page.extend(PARTS.iter().map(|part| part_text(part, sections)));
    let cells = printed().map(|(row, printed)| (row, printed_cells(row, printed)));
    let headings = "Quantity | Printed | Finding | Ours | Difference %";
    page + &format!("\n## {title}\n\n{PRINTED}\n{}", table(headings, cells))
}
