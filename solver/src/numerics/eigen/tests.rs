//! The restarted and compact search, on chains of unit masses and springs whose roots have a closed form.

use std::borrow::Cow;
use std::f64::consts::PI;

use super::accuracy::{Precision, RootAccuracy};
use super::survey::Survey;
use super::{RootRequest, search};
use crate::numerics::{Complex, Matrix, NullVector, Pattern, Pencil};

const MASSES: usize = 300;
const MODES: usize = 8;

/// Two separate chains, so that every root is double.
fn two_chains() -> Pattern {
    let links = (1..2 * MASSES).filter(|&i| i != MASSES);
    let ends: Vec<usize> = links.flat_map(|i| [i - 1, i]).collect();
    let offsets = (0..=ends.len()).step_by(2).collect();
    Pattern::coupling(2 * MASSES, offsets, ends).0
}

/// Each mass has a `damper` to the ground. Unless the chains are free, a spring holds each of their ends.
fn pencil(pattern: &Pattern, damper: f64, is_free: bool) -> Pencil<'_> {
    let [mut mass, mut damping, mut stiffness]: [Matrix; 3] = Default::default();
    for row in 0..pattern.size() {
        let springs = if is_free { pattern.columns(row).len() - 1 } else { 2 };
        for (position, column) in pattern.row(row) {
            stiffness.add(pattern, position, if column == row { springs as f64 } else { -1.0 });
        }
        mass.add(pattern, pattern.diagonal(row), 1.0);
    }
    damping.add_scaled(pattern, damper, &mass);
    let [mass, damping, stiffness] = [mass, damping, stiffness].map(Cow::Owned);
    Pencil { pattern, mass, damping, stiffness, conservative: damper == 0.0 }
}

/// With `m` masses, `w_k = 2 sin(k pi / 2 (m + 1))` if the ends are held and `2 sin(k pi / 2 m)` if they are
/// free. The dampers make the roots those of `s^2 + c s + w^2 = 0`.
#[test]
fn a_search_that_spares_memory_finds_the_double_roots_of_two_chains() {
    let pattern = two_chains();
    let translations = [0, 1].map(|chain| NullVector {
        pivot: (chain + 1) * MASSES - 1,
        vector: (0..2 * MASSES).map(|i| f64::from(i / MASSES == chain)).collect(),
    });
    for (damper, is_free) in [(0.0, false), (2e-3, false), (0.0, true), (2e-3, true)] {
        let pencil = pencil(&pattern, damper, is_free);
        let rigid = &translations[..if is_free { 2 } else { 0 }];
        let mut survey = Survey::new(&pencil, rigid, Precision::Plain).unwrap();
        survey.is_large = true;
        let request = RootRequest { count: MODES, ..RootRequest::default() };
        let found = search::roots(&pencil, &survey, request, 3).unwrap();
        assert_eq!(found.spectrum.modes.len(), MODES);
        assert!(!found.is_saturated);
        for (index, mode) in found.spectrum.modes.iter().enumerate() {
            let intervals = if is_free { MASSES } else { MASSES + 1 };
            let natural = 2.0 * ((index / 2 + 1) as f64 * PI / (2 * intervals) as f64).sin();
            let exact =
                Complex::new(-damper / 2.0, (natural.powi(2) - damper * damper / 4.0).sqrt());
            assert!((mode.s / exact - 1.0).norm() < 1e-9, "{} against {exact}", mode.s);
            assert!(RootAccuracy::of(&pencil, mode.s, &mode.vector).residual < 1e-11);
        }
    }
}
