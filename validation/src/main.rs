//! Prints the validation table in Markdown, and fails if any row misses.

mod beams;
mod convergence;
mod drivetrains;
mod parts;
mod peers;
mod research;
mod row;
mod strength;
mod studies;
mod surroundings;
mod texts;

use std::process::ExitCode;

use row::Section;

const INTRODUCTION: &str = "\
# Validation

`cargo run -p shaftline-validation` prints this page and fails if a row misses its tolerance. Each model
is a file under `models/`.

*Printed* is the value in the source, and *exact* is a closed form, an independent method or a peer's
result, as the source column says. The error is that of ours against exact, relative unless exact is 0.
The teaching texts are cited by subject, except for *Vibraciones Mecánicas II* (Martínez Batista, Pino
Tarragó, Terán Herrera and Arteaga López, ESPE). Friswell et al. is *Dynamics of Rotating Machines*.
";

fn sections() -> Vec<Section> {
    vec![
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

fn page(sections: &[Section]) -> String {
    sections.iter().fold(INTRODUCTION.to_owned(), |page, section| format!("{page}\n{section}"))
}

fn main() -> ExitCode {
    let sections = sections();
    print!("{}", page(&sections));
    let misses: usize = sections.iter().map(Section::misses).sum();
    eprintln!(
        "{} passed, {misses} failed",
        sections.iter().map(Section::count).sum::<usize>() - misses
    );
    ExitCode::from(u8::from(misses > 0))
}

#[test]
fn every_row_passes_and_is_in_the_docs() {
    let sections = sections();
    let page = page(&sections);
    assert_eq!(sections.iter().map(Section::misses).sum::<usize>(), 0, "{page}");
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
