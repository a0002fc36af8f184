//! The critical speeds for one stiffness of the bearings.
//!
//! Let `w_k(W)` be the `k`th synchronous whirl speed with every table read at the speed `W`. A critical speed is a
//! fixed point `w_k(W) = W`. With no table it is simply `w_k(0)`.
//!
//! A table that dips and recovers gives one `k` several fixed points. So they are sought on a grid that has every
//! knot. Before `w_k` first meets the speed, each lower one has met it, so the lowest `n` fixed points are among
//! those of the lowest `n` whirl speeds.

use super::supports::MapSupports;
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::eigen::{RootRequest, Spectrum};
use crate::numerics::linspace;
use crate::numerics::roots::bracket::bracketed;
use crate::system::{SLOWER_THAN_THE_LINE, System, merged_grid};

/// The relative accuracy of a fixed point.
const TOLERANCE: f64 = 1e-8;
/// A search that ends further than this share from a fixed point has closed in on a jump of `w_k`, where a
/// lower mode has turned rigid or has buckled.
const JUMP: f64 = 1e-3;
/// The search for the end of the grid stops here: no table raises a critical speed a millionfold.
const MOST_DOUBLINGS: usize = 20;
/// The intervals of the grid, before the knots of tables.
const INTERVALS: usize = 12;
/// An interval in which a whirl speed runs beside the speed is halved this often. Two fixed points that lie
/// closer together than that are a mode that only touches the speed.
const HALVINGS: usize = 6;

/// The lowest whirl speeds, ascending, with the tables read at one speed.
struct Sample {
    speed: f64,
    whirl_speeds: Vec<f64>,
}

type SampleAt<'a> = dyn Fn(f64) -> Result<Sample> + 'a;

/// The roots with every bearing at `stiffness` and every table read at `speed`, and the number of rigid modes.
pub(super) fn whirl_spectrum(
    system: &System<'_>,
    supports: &MapSupports,
    stiffness: f64,
    speed: f64,
    request: RootRequest,
) -> Result<(Spectrum, usize)> {
    system.spectrum(speed, &supports.matrices(&system.dof_map, stiffness, speed)?, request)
}

/// The lowest critical speeds with every bearing at `stiffness`.
pub(super) fn critical_speeds(
    system: &System<'_>,
    supports: &MapSupports,
    stiffness: f64,
    request: RootRequest,
) -> Result<Vec<f64>> {
    let sample_at = |speed: f64| {
        let (spectrum, _) = whirl_spectrum(system, supports, stiffness, speed, request)?;
        let modes = spectrum.modes.iter().take(request.count);
        Ok(Sample { speed, whirl_speeds: modes.map(|mode| mode.s.norm()).collect() })
    };
    let at_rest = sample_at(0.0)?;
    let dof_map = &system.dof_map;
    let mut variable = supports.variable(dof_map);
    variable.extend((0..dof_map.machine.elements.len()).filter(|&index| system.is_variable(index)));
    if variable.is_empty() || at_rest.whirl_speeds.is_empty() {
        return Ok(at_rest.whirl_speeds);
    }
    let count = at_rest.whirl_speeds.len();
    let end = speed_above_all(&at_rest, &sample_at)?;
    let knots_of = |&index: &usize| {
        let frequencies = dof_map.meshed_element(index).element.table_frequencies();
        dof_map.table_speeds(index).into_iter().chain(frequencies)
    };
    let knots: Vec<f64> = variable.iter().flat_map(knots_of).collect();
    let mut found = Vec::new();
    let mut left = at_rest;
    for &speed in &merged_grid(linspace(0.0, end, INTERVALS + 1), &knots)[1..] {
        let right = sample_at(speed)?;
        for rank in 0..count {
            add_fixed_points(&mut found, rank, [&left, &right], HALVINGS, &sample_at)?;
        }
        if found.len() >= request.count {
            break;
        }
        left = right;
    }
    found.sort_by(f64::total_cmp);
    found.truncate(request.count);
    Ok(found)
}

impl Sample {
    /// `w_k(W) - W`.
    fn excess(&self, rank: usize) -> Result<f64> {
        Ok(self.whirl_speeds.get(rank).ok_or_else(no_fixed_point)? - self.speed)
    }
}

/// A speed that has overtaken as many whirl speeds as there are at rest. It is found by doubling.
fn speed_above_all(at_rest: &Sample, sample_at: &SampleAt<'_>) -> Result<f64> {
    let last = at_rest.whirl_speeds.len() - 1;
    let mut speed = at_rest.whirl_speeds[last];
    for _ in 0..MOST_DOUBLINGS {
        if sample_at(speed)?.excess(last)? < 0.0 {
            return Ok(speed);
        }
        speed *= 2.0;
    }
    Err(no_fixed_point())
}

/// Adds the fixed points of one whirl speed between two samples, between which no table has a knot.
fn add_fixed_points(
    found: &mut Vec<f64>,
    rank: usize,
    [left, right]: [&Sample; 2],
    halvings_left: usize,
    sample_at: &SampleAt<'_>,
) -> Result<()> {
    let [at_left, at_right] = [left.excess(rank)?, right.excess(rank)?];
    let width = right.speed - left.speed;
    let keeps_pace = at_right - at_left + width > SLOWER_THAN_THE_LINE * width;
    // The values that it rises through include some of the speeds of the interval.
    let is_within_reach = at_left < width && at_right > -width;
    if keeps_pace && is_within_reach && halvings_left > 0 {
        let middle = sample_at((left.speed + right.speed) / 2.0)?;
        add_fixed_points(found, rank, [left, &middle], halvings_left - 1, sample_at)?;
        return add_fixed_points(found, rank, [&middle, right], halvings_left - 1, sample_at);
    }
    if (at_left < 0.0) != (at_right < 0.0) {
        let mut least_excess = at_left.abs().min(at_right.abs());
        let speed =
            bracketed([left.speed, at_left], [right.speed, at_right], TOLERANCE, |speed| {
                let excess = sample_at(speed)?.excess(rank)?;
                least_excess = least_excess.min(excess.abs());
                Ok(excess)
            })?;
        found.extend((least_excess <= JUMP * speed).then_some(speed));
    }
    Ok(())
}

fn no_fixed_point() -> Error {
    Error::new(
        Code::NotConverged,
        "a critical speed of the map could not be followed as the stiffnesses change with speed",
        "give the pedestals and the tilt stiffnesses constant values, or use critical_speeds",
    )
}
