//! What a torsional response is judged by: the stress in each part, and teeth that part.

use rayon::prelude::*;

use super::limits::Limits;
use super::ranges::Survey;
use super::reading::Reading;
use super::result::{Coverage, ForbiddenRange, SpeedRange};
use super::steady::SteadySolver;
use super::stress_limit::{HIGHEST_BARRED_SHARE, MPA_PER_PA, MarineLimit, StressLimit};
use crate::diagnostic::{Result, format_number};
use crate::model::{Machine, Site};
use crate::system::recover::gauges::{Gauge, GaugeKind};
use crate::units::rpm;

/// A verdict names at most this many parts.
const MOST_NAMED: usize = 6;
/// A sweep reaches the rated speed if it comes within this share of it.
const SAME_SPEED: f64 = 1e-6;

/// The ranges of speed that fail each criterion, as the result lists them.
pub(super) struct Criteria {
    pub rule: Option<String>,
    pub barred_ranges: Vec<SpeedRange>,
    pub forbidden_ranges: Vec<ForbiddenRange>,
    pub parting_ranges: Vec<SpeedRange>,
    pub coverage: Coverage,
}

impl Criteria {
    /// Notes what a sweep between `ends` can check and what it cannot. It has no ranges yet.
    pub fn new(
        machine: &Machine,
        solver: &SteadySolver<'_>,
        limits: &Limits,
        ends: [f64; 2],
    ) -> Self {
        let sweep_rpm = ends.map(rpm);
        let with_teeth =
            list_of_names(solver.gauges.iter().filter(|gauge| can_part(machine, gauge)));
        let checks_parting = solver.carries_mean_torques && with_teeth.is_some();
        let rule = (!limits.rules.is_empty()).then(|| limits.rules.join("; "));

        let mut not_checked = limits.not_checked.clone();
        if let Some(names) = with_teeth.filter(|_| !checks_parting) {
            not_checked.push(format!(
                "Reversal of the torque (gear hammer) was not checked in {names}: give the excitations \
                 their mean torques, and name the \"load\" that takes up the rest"
            ));
        }
        if rule.is_some() {
            not_checked.extend(parts_without_limit(machine, solver.gauges, limits));
            not_checked.extend(speeds_short_of_rated(limits, sweep_rpm[1]));
        }
        Self {
            rule,
            barred_ranges: Vec::new(),
            forbidden_ranges: Vec::new(),
            parting_ranges: Vec::new(),
            coverage: Coverage { sweep_rpm, checks_parting, instability: None, not_checked },
        }
    }

    pub fn checks_anything(&self) -> bool {
        self.rule.is_some() || self.coverage.checks_parting
    }

    /// Finds the ranges of every gauge. The gauges are searched in parallel.
    pub fn find_ranges(&mut self, machine: &Machine, survey: &Survey<'_>) -> Result<()> {
        let solver = survey.solver;
        let progress = &machine.progress;
        progress.expect(solver.gauges.len());
        // All are collected first, so that the error that is reported does not depend on the threads.
        let outcomes: Vec<Result<GaugeRanges>> = (0..solver.gauges.len())
            .into_par_iter()
            .inspect(|_| progress.advance(1))
            .map(|gauge_index| GaugeRanges::find(machine, survey, gauge_index))
            .collect();
        for (gauge_index, outcome) in outcomes.into_iter().enumerate() {
            let GaugeRanges { barred, forbidden, parting } = outcome?;
            self.barred_ranges.extend(barred);
            self.forbidden_ranges.extend(forbidden);
            self.parting_ranges.extend(parting);
            if let Some(StressLimit::Fixed(stress)) = solver.limits[gauge_index] {
                let mean_torque = survey.largest_mean_torque(gauge_index);
                self.note_mean_stress(&solver.gauges[gauge_index], mean_torque, stress);
            }
        }
        Ok(())
    }

    /// A limit is on the vibratory stress alone. This says so where the mean stress is itself above it.
    fn note_mean_stress(&mut self, gauge: &Gauge, mean_torque: f64, limit: f64) {
        let sections = gauge.cuts.iter().filter_map(|cut| cut.section);
        let stress = sections.map(|section| mean_torque / section.modulus).fold(0.0, f64::max);
        if stress > limit {
            self.coverage.not_checked.push(format!(
                "The mean stress in {}, up to {} MPa, was not checked, since the limit is on the \
                 vibratory stress alone: compare it with the strength of the part",
                gauge.name,
                format_number(MPA_PER_PA * stress)
            ));
        }
    }
}

/// The ranges of speed in which one gauge fails each criterion.
#[derive(Default)]
struct GaugeRanges {
    barred: Vec<SpeedRange>,
    forbidden: Vec<ForbiddenRange>,
    parting: Vec<SpeedRange>,
}

impl GaugeRanges {
    fn find(machine: &Machine, survey: &Survey<'_>, gauge_index: usize) -> Result<Self> {
        let solver = survey.solver;
        let mut ranges = Self::default();
        if let Some(limit) = solver.limits[gauge_index] {
            ranges.barred = survey.ranges(gauge_index, &|reading| reading.utilisation() - 1.0)?;
            if let StressLimit::Marine(marine) = limit
                && !ranges.barred.is_empty()
            {
                ranges.find_forbidden(survey, gauge_index, marine)?;
            }
        }
        if solver.carries_mean_torques && can_part(machine, &solver.gauges[gauge_index]) {
            ranges.parting = survey.ranges(gauge_index, &parting_excess)?;
        }
        Ok(ranges)
    }

    /// Adds what IACS M68 forbids among the barred ranges.
    fn find_forbidden(
        &mut self,
        survey: &Survey<'_>,
        gauge_index: usize,
        marine: MarineLimit,
    ) -> Result<()> {
        let highest_rpm = rpm(HIGHEST_BARRED_SHARE * marine.rated_speed);
        for range in self.barred.iter().filter(|range| range.to_rpm > highest_rpm) {
            self.forbidden.push(ForbiddenRange {
                name: range.name.clone(),
                from_rpm: range.from_rpm.max(highest_rpm),
                to_rpm: range.to_rpm,
                reason: format!(
                    "no range may be barred above {HIGHEST_BARRED_SHARE} of the rated speed"
                ),
            });
        }
        let factor = marine.passing_factor();
        let over_passing_limit =
            survey.ranges(gauge_index, &|reading| reading.utilisation() / factor - 1.0)?;
        for SpeedRange { name, from_rpm, to_rpm } in over_passing_limit {
            let reason = format!(
                "the stress exceeds the limit for passing through, {} times the continuous one",
                format_number(factor)
            );
            self.forbidden.push(ForbiddenRange { name, from_rpm, to_rpm, reason });
        }
        Ok(())
    }
}

/// Whether a part loses contact if its torque reverses.
pub(super) fn can_part(machine: &Machine, gauge: &Gauge) -> bool {
    gauge.element_index.is_some_and(|index| machine.elements[index].element.parts_on_reversal())
}

/// `(swing - mean) / (swing + mean)`, from -1 to 1, which is positive where the torque reverses.
fn parting_excess(reading: &Reading) -> f64 {
    let swing = reading.reverse_swing;
    let mean = reading.mean_torque.abs();
    if swing + mean > 0.0 { (swing - mean) / (swing + mean) } else { -1.0 }
}

/// Says which parts have a stress and no limit, and which springs have no stress.
fn parts_without_limit(machine: &Machine, gauges: &[Gauge], limits: &Limits) -> Vec<String> {
    let without_limit = || {
        let all = gauges.iter().zip(&limits.of_gauges);
        all.filter(|(_, limit)| limit.is_none()).map(|(gauge, _)| gauge)
    };
    let lacks_section = |gauge: &&Gauge| {
        gauge.kind == GaugeKind::Spring && !gauge.is_stressed() && !is_internal(machine, gauge)
    };
    let mut reasons = Vec::new();
    if let Some(names) = list_of_names(without_limit().filter(|gauge| gauge.is_stressed())) {
        reasons.push(format!("Vibratory stress was not checked in {names}: no limit is for it"));
    }
    if let Some(names) = list_of_names(without_limit().filter(lacks_section)) {
        reasons.push(format!(
            "Vibratory stress was not checked in {names}, for want of a section: give a spring its \
             \"diameter\", or compare its torque with the maker's limit"
        ));
    }
    reasons
}

/// Whether a gauge is on the link to a body within its element, such as the ring of a damper.
fn is_internal(machine: &Machine, gauge: &Gauge) -> bool {
    let Some(element_index) = gauge.element_index else { return false };
    match machine.elements[element_index].sites.last() {
        Some(&Site::Body(body)) => machine.bodies[body].owner == element_index,
        _ => false,
    }
}

/// Says so if the sweep ends below a rated speed of IACS M68.
fn speeds_short_of_rated(limits: &Limits, highest_rpm: f64) -> Option<String> {
    let rated_rpm = limits.marine().map(|marine| rpm(marine.rated_speed)).fold(0.0, f64::max);
    (highest_rpm < rated_rpm * (1.0 - SAME_SPEED)).then(|| {
        format!(
            "Vibratory stress was not checked from {} rpm to the rated {} rpm: widen \"speeds\"",
            format_number(highest_rpm),
            format_number(rated_rpm)
        )
    })
}

/// The names of some gauges as a phrase, if there are any.
fn list_of_names<'a>(gauges: impl Iterator<Item = &'a Gauge>) -> Option<String> {
    let names: Vec<&str> = gauges.map(|gauge| gauge.name.as_str()).collect();
    match names.len() {
        0 => None,
        1..=MOST_NAMED => Some(names.join(", ")),
        count => {
            Some(format!("{} and {} more", names[..MOST_NAMED].join(", "), count - MOST_NAMED))
        }
    }
}
