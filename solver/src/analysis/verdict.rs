//! The verdict of one analysis: whether its criteria were met, and which of them it could not check.

use serde::Serialize;

use super::table::row;
use super::{Judgement, Table};

/// The outcome of a criterion, or of several together.
///
/// The order is that in which a reader should meet them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Failed,
    NotChecked,
    Passed,
}

impl Status {
    pub fn of(judgement: &Judgement) -> Self {
        match judgement.0 {
            Some(true) => Self::Passed,
            Some(false) => Self::Failed,
            None => Self::NotChecked,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::NotChecked => "not checked",
            Self::Passed => "passed",
        }
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct Verdict {
    /// Failed if any criterion failed, not checked if none could be checked, and otherwise passed.
    pub status: Status,
    /// Whether every criterion was checked.
    pub complete: bool,
    /// What was left out, and how to have it checked.
    pub not_checked: Vec<String>,
    #[serde(skip)]
    pub judgements: Vec<Judgement>,
}

impl Verdict {
    /// `None` for an analysis that tests no criterion.
    pub fn new(judgements: Vec<Judgement>) -> Option<Self> {
        let has = |status| judgements.iter().any(|own| Status::of(own) == status);
        let status = [Status::Failed, Status::Passed, Status::NotChecked]
            .into_iter()
            .find(|&status| has(status))?;
        let not_checked = words_with(&judgements, Status::NotChecked);
        Some(Self { status, complete: not_checked.is_empty(), not_checked, judgements })
    }

    /// The words of each criterion that failed.
    pub fn failures(&self) -> Vec<String> {
        words_with(&self.judgements, Status::Failed)
    }

    /// The status and the coverage, as in "passed, but incomplete: 2 criteria were not checked".
    pub fn headline(&self) -> String {
        let left_out = count_not_checked(self.not_checked.len());
        match self.status {
            status if self.complete => status.words().to_owned(),
            Status::Passed => format!("passed, but incomplete: {left_out}"),
            Status::Failed => format!("failed, and incomplete: {left_out}"),
            Status::NotChecked => "not checked, so the result is incomplete".to_owned(),
        }
    }

    pub fn table(&self) -> Table {
        let mut judgements: Vec<&Judgement> = self.judgements.iter().collect();
        judgements.sort_by_key(|judgement| Status::of(judgement));
        let rows = judgements.into_iter().map(|own| row![Status::of(own).words(), &own.1]);
        Table::new("Verdict", &["outcome", "finding"], rows)
            .note(format!("Verdict: {}.", self.headline()))
    }
}

fn words_with(judgements: &[Judgement], status: Status) -> Vec<String> {
    let chosen = judgements.iter().filter(|judgement| Status::of(judgement) == status);
    chosen.map(|(_, words)| words.clone()).collect()
}

/// "1 criterion was not checked", or the plural.
pub(crate) fn count_not_checked(count: usize) -> String {
    match count {
        1 => "1 criterion was not checked".to_owned(),
        _ => format!("{count} criteria were not checked"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_decides_and_an_unchecked_criterion_is_never_a_pass() {
        let (yes, no) = (Some(true), Some(false));
        for (outcomes, expected) in [
            (&[][..], None),
            (&[yes, yes], Some((Status::Passed, true))),
            (&[yes, None], Some((Status::Passed, false))),
            (&[yes, no], Some((Status::Failed, true))),
            (&[None, yes, no], Some((Status::Failed, false))),
            (&[None], Some((Status::NotChecked, false))),
        ] {
            let verdict = Verdict::new(outcomes.iter().map(|&own| (own, String::new())).collect());
            assert_eq!(verdict.map(|own| (own.status, own.complete)), expected, "{outcomes:?}");
        }
    }
}
