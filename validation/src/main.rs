//! Prints the validation table in Markdown, and fails if any row misses.

mod beams;
mod cases;
mod check;
mod convergence;
mod drivetrains;
mod page;
mod parts;
mod peers;
mod printed;
mod research;
mod row;
mod short_bearing;
mod strength;
mod studies;
mod surroundings;
mod texts;

use std::process::ExitCode;

use page::page;
use row::Section;

fn sections() -> Vec<Section> {
    vec![
        cases::published(),
        texts::bending(),
        texts::torsion(),
        beams::supports(),
        beams::statics(),
        peers::section(),
        studies::section(),
        parts::section(),
        drivetrains::section(),
        strength::section(),
        surroundings::section(),
        research::section(),
        convergence::orders(),
        convergence::brackets(),
    ]
}

fn misses(sections: &[Section]) -> usize {
    sections.iter().flat_map(|section| &section.rows).filter(|row| !row.passes()).count()
}

fn main() -> ExitCode {
    let sections = sections();
    print!("{}", page(&sections));
    let misses = misses(&sections);
    eprintln!(
        "{} passed, {misses} failed",
        sections.iter().map(|section| section.rows.len()).sum::<usize>() - misses
    );
    ExitCode::from(u8::from(misses > 0))
}

#[test]
fn every_row_passes_and_is_in_the_docs() {
    let sections = sections();
    let page = page(&sections);
    assert_eq!(misses(&sections), 0, "{page}");
    // Our value and its error may differ in the last digit from one processor to another.
    let fixed = |text: &str| {
        text.lines().map(|line| line.split('|').take(6).collect::<String>()).collect::<Vec<_>>()
    };
    let docs = include_str!("../../docs/validation.md");
    assert!(
        fixed(&page) == fixed(docs),
        "run: cargo run -p shaftline-validation > docs/validation.md"
    );
}
