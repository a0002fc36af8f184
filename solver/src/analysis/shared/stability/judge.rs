//! Sets up the scan for instability over a range of speed, or at one speed.

use super::result::Onset;
use super::{RangeStability, StabilityEvidence};
use crate::diagnostic::{Code, Result, Warning};
use crate::numerics::eigen::Spectrum;
use crate::numerics::linspace;
use crate::system::solve::stability::{Condition, StabilityCoverage, StabilityScan};
use crate::system::{System, merged_grid};

/// A range with no knots has this many intervals in its first grid, before any is halved.
const INTERVALS: f64 = 15.0;
/// A span between two knots may pass a whole number of those intervals by this share of one, and take no more.
const SLACK: f64 = 0.25;
/// Growing roots are counted to at least this many times the last mode that is listed, so that the count
/// covers the list and its contour keeps clear of that mode.
const ABOVE_THE_LIST: f64 = 1.05;

/// Judges a range of speed, with roots counted up to the default frequency.
pub(in crate::analysis) fn first_instability(
    system: &System<'_>,
    range: [f64; 2],
) -> Result<RangeStability> {
    first_instability_up_to(system, range, 0.0)
}

/// The same, with roots counted up to `at_least` if that is higher than the default.
pub(in crate::analysis) fn first_instability_up_to(
    system: &System<'_>,
    range: [f64; 2],
    at_least: f64,
) -> Result<RangeStability> {
    let mut speeds = speed_grid(system, range);
    let conditions: Vec<Condition> = speeds.iter().copied().map(Condition::at_speed).collect();
    let reach = StabilityCoverage::new(system, &conditions, at_least)?;
    if system.is_independent_of_speed() {
        speeds.truncate(1);
    }
    let finer = system.refined_for(reach.highest_growing())?;
    let system = finer.as_ref().unwrap_or(system);
    let survey = StabilityScan::over_speeds(system, &speeds, reach).run(&speeds)?;
    Ok(RangeStability {
        evidence: StabilityEvidence::new(&reach, &survey, speeds.len() > 1),
        onset: survey.onset.map(|onset| Onset::new(&system.dof_map, onset)),
    })
}

/// Zero and every knot of a table that lies in a range, with even steps between them. The grid starts from
/// the end that is nearer to rest.
fn speed_grid(system: &System<'_>, [from, to]: [f64; 2]) -> Vec<f64> {
    if from == to {
        return vec![from];
    }
    let lowest = from.min(to);
    let highest = from.max(to);
    let mut knots = system.table_speeds();
    knots.push(0.0);
    let mut speeds = vec![lowest];
    for span in merged_grid(vec![lowest, highest], &knots).windows(2) {
        let intervals =
            (INTERVALS * (span[1] - span[0]) / (highest - lowest) - SLACK).ceil().max(1.0);
        speeds.extend(&linspace(span[0], span[1], intervals as usize + 1)[1..]);
    }
    if lowest.abs() > highest.abs() {
        speeds.reverse();
    }
    speeds
}

/// Judges one speed, at which the lowest roots are already `known`.
pub(in crate::analysis) fn stability_at(
    system: &System<'_>,
    speed: f64,
    known: &Spectrum,
) -> Result<RangeStability> {
    let at_least = known.modes.last().map_or(0.0, |mode| ABOVE_THE_LIST * mode.s.norm());
    let reach = StabilityCoverage::given(system, &[Condition::at_speed(speed)], at_least, known)?;
    // The known roots are of no use on a finer mesh.
    if system.refined_for(reach.highest_growing())?.is_some() {
        return first_instability_up_to(system, [speed; 2], at_least);
    }
    let survey =
        StabilityScan::new(system, &Condition::at_speed, reach).judge_known(speed, known)?;
    Ok(RangeStability {
        evidence: StabilityEvidence::new(&reach, &survey, false),
        onset: survey.onset.map(|onset| Onset::new(&system.dof_map, onset)),
    })
}

/// A warning if the machine might never settle to a steady response over these speeds.
pub(in crate::analysis) fn instability_warning(
    system: &System<'_>,
    range: [f64; 2],
) -> Option<Warning> {
    instability_warning_up_to(system, range, 0.0)
}

/// The same for a result that covers frequencies up to `at_least`, which may be far above the speed.
pub(in crate::analysis) fn instability_warning_up_to(
    system: &System<'_>,
    range: [f64; 2],
    at_least: f64,
) -> Option<Warning> {
    let stability = first_instability_up_to(system, range, at_least)
        .unwrap_or_else(RangeStability::not_checked);
    let doubt = stability.warning()?;
    let code = if stability.onset.is_some() { Code::Unstable } else { Code::NotChecked };
    Some(Warning::new(code, format!("{doubt}; this result holds only where the machine is stable")))
}
