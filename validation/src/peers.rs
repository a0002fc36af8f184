//! Textbook machines against ROSS and openTorsion. `peers.json` holds the peers' values.

use serde::Deserialize;

use crate::check::Check;
use crate::row::{Basis, Section};

#[derive(Deserialize)]
struct Case {
    model: String,
    source: String,
    checks: Vec<Check>,
}

pub fn section() -> Section {
    let mut section = Section::new("Textbook machines against the peers");
    let cases: Vec<Case> =
        serde_json::from_str(include_str!("../peers.json")).expect("peers.json is valid");
    for case in &cases {
        let run = section.run(&case.source, &case.model);
        section.basis(Basis::Independent);
        section.add_checks(&run, &case.checks);
    }
    section
}
