//! Seeded property tests of every analysis: the answer and the verdict belong to the machine, and must
//! not depend on how it is described. docs/testing.md says how to run and extend them.

mod analyses;
mod answer;
mod bearings;
mod check;
mod description;
mod machine;
mod model;
mod variant;

use std::collections::BTreeSet;

use analyses::{design, lateral, mechanisms, responses, statics, torsional};
use answer::{Answer, SOLVED};
use check::DEFAULT_SEEDS;
use machine::{Axis, BearingKind, Gears, LinkKind, Machine};

/// Makes a test of each analysis, named by its `type`, and the list of those types.
macro_rules! properties {
    ($($kind:ident => $property:expr,)*) => {
        #[cfg(feature = "cli")]
        const TESTED: &[&str] = &[$(stringify!($kind)),*];
        $(
            #[test]
            fn $kind() {
                let kind = stringify!($kind).trim_start_matches("r#");
                $property.check(kind, kind);
            }
        )*
    };
}

properties! {
    modes => lateral::modes(),
    campbell => lateral::campbell().costly(),
    critical_speeds => lateral::critical_speeds().costly(),
    critical_speed_map => lateral::critical_speed_map().costly(),
    bearing_coefficients => lateral::bearing_coefficients(),
    stability_threshold => lateral::stability_threshold().costly(),
    cross_coupling => lateral::cross_coupling().costly(),
    fault_frequencies => lateral::fault_frequencies().costly(),
    unbalance_response => responses::unbalance_response().costly(),
    harmonic_response => responses::harmonic_response().costly(),
    time_response => responses::time_response().costly(),
    balancing => responses::balancing().costly(),
    audit => responses::audit().costly(),
    r#static => statics::deflection(),
    estimates => statics::estimates(),
    shaft_strength => statics::shaft_strength(),
    torsional_modes => torsional::modes(),
    holzer => torsional::holzer(),
    reduction => torsional::reduction(),
    torsional_campbell => torsional::campbell(),
    torsional_response => torsional::response().costly(),
    torsional_transient => torsional::transient().costly(),
    slider_crank => mechanisms::slider_crank(),
    torque_cycle => mechanisms::torque_cycle(),
    crank_balance => mechanisms::crank_balance(),
    shaft_sizing => design::shaft_sizing(),
    section_stress => design::section_stress(),
    joint_strength => design::joint_strength(),
    isolation => design::isolation(),
    equivalents => design::equivalents(),
    vehicle => design::vehicle(),
    exposure => design::exposure(),
}

#[test]
fn coupled_modes() {
    lateral::coupled_modes().costly().check("coupled_modes", "modes");
}

#[test]
#[cfg(feature = "cli")]
fn every_analysis_of_the_schema_is_tested() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_shaftline")).arg("schema").output();
    let schema: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let types = answer::values(&schema, "properties/analyses/items/properties/type/enum");
    let offered: BTreeSet<&str> = types.iter().filter_map(|kind| kind.as_str()).collect();
    assert_eq!(offered, TESTED.iter().map(|kind| kind.trim_start_matches("r#")).collect());
}

#[test]
fn the_default_machines_have_every_feature() {
    let mut features = BTreeSet::new();
    for machine in DEFAULT_SEEDS.map(Machine::random) {
        features.extend(machine.links.iter().map(|link| match link.kind {
            LinkKind::Gears(Gears { is_internal: true, .. }) => "internal gears",
            LinkKind::Gears(Gears { elastic: None, .. }) => "rigid gears",
            LinkKind::Gears(_) => "elastic gears",
            LinkKind::Coupling(_) => "coupling",
        }));
        for bearing in machine.bearings() {
            features.extend(bearing.pedestal.as_ref().map(|_| "pedestal"));
            features.insert(match &bearing.kind {
                BearingKind::Linear(table) => match table.axis {
                    Axis::Constant => "constant bearing",
                    Axis::Speeds(_) => "table over speed",
                    Axis::WhirlFrequencies(_) => "table over frequency",
                },
                BearingKind::Journal { .. } => "journal bearing",
                BearingKind::Rolling => "rolling bearing",
                BearingKind::Pinned => "support",
            });
        }
        assert!(machine.shafts.iter().any(|shaft| shaft.ratio < 0.0), "no shaft turns backward");
    }
    assert_eq!(features.len(), 11, "only {features:?}");
}

#[test]
fn answers_that_differ_are_told_apart() {
    let answer = |values: &[f64], verdict| {
        let mut answer = Answer::new(false);
        answer.frequencies("modes", values.to_vec(), SOLVED);
        answer.verdict = Some(verdict);
        answer
    };
    let original = answer(&[1.0, 1e3], true);
    assert!(original.differences(&answer(&[1.0 + 0.5 * SOLVED, 1e3], true)).is_empty());
    for other in [
        answer(&[1.0 + 2.0 * SOLVED, 1e3], true),
        answer(&[f64::NAN, 1e3], true),
        answer(&[1.0], true),
        answer(&[1.0, 1e3], false),
        Answer::new(false),
    ] {
        assert!(!original.differences(&other).is_empty());
    }
}
