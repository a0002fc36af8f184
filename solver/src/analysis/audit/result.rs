//! The result of an audit, and its tables.

use serde::Serialize;

use super::rules::Verdict;
use crate::analysis::chart::{Axis, Chart, Series};
use crate::analysis::stability::Evidence;
use crate::analysis::table::{Cell, Table, row};
use crate::analysis::{Findings, Judgement};
use crate::units::short;

#[derive(Debug, Serialize)]
pub(crate) struct Audit {
    /// No criterion that was checked failed, and no search for peaks, damping or instability stayed in doubt.
    pub(super) passed: bool,
    #[serde(skip)]
    pub(super) enforce: bool,
    #[serde(skip)]
    pub(super) range_rpm: [f64; 2],
    /// How the unbalances were sized.
    pub(super) rule: String,
    pub(super) cases: Vec<Case>,
    pub(super) verdicts: Vec<Verdict>,
    /// What the count of growing roots covered.
    pub(super) stability: Evidence,
}

#[derive(Debug, Serialize)]
pub(super) struct Case {
    /// The mode that it aims at, at the top continuous speed.
    pub(super) mode_hz: f64,
    pub(super) unbalances: Vec<Placed>,
    /// For each probe, its peak-to-peak motion in um against rpm.
    #[serde(skip)]
    pub(super) curves: Vec<(String, Vec<[f64; 2]>)>,
}

#[derive(Debug, Serialize)]
pub(super) struct Placed {
    pub(super) at: String,
    pub(super) amount_kgm: f64,
    pub(super) phase_deg: f64,
}

impl Audit {
    fn count(&self, passed: Option<bool>) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.passed == passed).count()
    }

    /// `None` if nothing failed, but a criterion that a pass needs could not be checked.
    fn outcome(&self) -> Option<bool> {
        (self.passed || self.count(Some(false)) > 0).then_some(self.passed)
    }

    fn title(&self) -> String {
        let outcome =
            self.outcome().map_or("NOT DECIDED", |own| if own { "passed" } else { "FAILED" });
        match self.count(None) {
            0 => format!("Audit after API 617: {outcome}"),
            unchecked => format!("Audit after API 617: {outcome}, with {unchecked} not checked"),
        }
    }
}

impl Findings for Audit {
    fn tables(&self) -> Vec<Table> {
        let unbalances = self.cases.iter().enumerate().flat_map(|(index, case)| {
            case.unbalances
                .iter()
                .map(move |u| row![index + 1, case.mode_hz, &u.at, 1e6 * u.amount_kgm, u.phase_deg])
        });
        let verdicts = self.verdicts.iter().map(|v| {
            let word =
                v.passed.map_or("not checked", |passed| if passed { "pass" } else { "FAIL" });
            row![
                word,
                v.criterion,
                &v.subject,
                v.value.map_or(Cell::Empty, Cell::from),
                v.limit,
                v.unit,
                &v.rule
            ]
        });
        vec![
            Table::new(
                self.title(),
                &["verdict", "criterion", "subject", "value", "limit", "unit", "rule"],
                verdicts,
            )
            .note("The rules follow secondary accounts of the standard. This is no certification."),
            Table::new(
                "Unbalances of the audit",
                &["case", "mode Hz", "at", "g mm", "deg"],
                unbalances,
            )
            .note(format!("{}.", self.rule)),
        ]
    }

    fn passed(&self) -> bool {
        self.passed || !self.enforce
    }

    fn charts(&self) -> Vec<Chart> {
        let chart = |(index, case): (usize, &Case)| {
            let lines =
                case.curves.iter().map(|(name, points)| Series::path(name, points.iter().copied()));
            let title = format!(
                "Case {}: response to the unbalance for {} Hz",
                index + 1,
                short(case.mode_hz)
            );
            let limit = self
                .verdicts
                .iter()
                .find(|verdict| verdict.criterion == "vibration")
                .and_then(|verdict| verdict.limit);
            Chart::new(title, [Axis::speed(), Axis::new("peak-to-peak", "um")], lines)
                .with(limit.map(|limit| Series::level("limit", self.range_rpm, limit)))
                .operating(Some(self.range_rpm))
        };
        self.cases.iter().enumerate().map(chart).collect()
    }

    fn judgements(&self) -> Vec<Judgement> {
        let detail = |v: &Verdict| {
            let value = v
                .value
                .map_or("unbounded".to_owned(), |value| format!("{} {}", short(value), v.unit));
            let found = v.passed.map_or(String::new(), |_| format!(" {}: {value}.", v.subject));
            (v.passed, format!("Audit, {}:{found} Rule: {}", v.criterion, v.rule))
        };
        let (met, all) = (self.count(Some(true)), self.verdicts.len());
        let mut whole = format!("Audit after API 617: {met} of {all} checks met");
        if self.count(None) > 0 {
            whole += &format!(", {} not checked", self.count(None));
        }
        let details =
            self.verdicts.iter().filter(|verdict| verdict.passed != Some(true)).map(detail);
        [(self.outcome(), whole)].into_iter().chain(details).collect()
    }
}
