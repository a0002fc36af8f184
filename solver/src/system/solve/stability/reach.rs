//! How far up in frequency stability is judged.
//!
//! Where the bound on growing roots is low, it decides. It may be high or infinite, as with a bearing that
//! has cross-coupling and no damping, and the judgement then stops at a radius that the result states.

use super::Condition;
use super::bound::GrowthBound;
use crate::diagnostic::{ErrorKind, Result};
use crate::numerics::eigen::{RootRequest, Spectrum};
use crate::system::System;
use crate::system::solve::inertia::undamped_modes_below;

/// Roots are counted up to this many times the top speed of the fastest part.
const TIMES_THE_SPEED: f64 = 10.0;
/// They are also counted beyond this many modes, however slowly the machine turns.
const LEAST_MODES: usize = 8;
/// The least radius, in rad/s, which gives a machine at rest a scale of frequency.
const LEAST_RADIUS: f64 = 1.0;
/// Damping and gyroscopic moments seldom move a low mode by more than this factor.
const UNDAMPED_MARGIN: f64 = 1.5;
/// A radius that is set by a mode passes it by this factor, so that the contour keeps clear of that mode.
const ABOVE_THE_LAST_MODE: f64 = 1.05;
/// The most modes that are followed between the samples of a range. All are counted at the samples.
const MOST_FOLLOWED_MODES: usize = 120;
/// A radius that holds more is lowered by this factor, at most this many times.
const LOWERING_FACTOR: f64 = 1.5;
const MOST_LOWERINGS: usize = 60;

/// The magnitudes of the roots that a judgement of stability covers, in rad/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StabilityCoverage {
    /// Growing roots are counted up to here, at each sample.
    pub counted: f64,
    /// Modes are followed up to here, between the samples.
    pub followed: f64,
    /// No root grows beyond this at any sample. It may be infinite.
    pub bound: f64,
    /// There were too many modes to follow them all.
    pub is_cut_short: bool,
}

impl StabilityCoverage {
    /// Modes are solved this much further out than they are followed, so that each is found at both ends
    /// of an interval.
    pub(super) const OVERSHOOT: f64 = 1.12;

    /// The radii for these conditions. Roots are counted up to the default, or `at_least` if that is higher.
    pub fn new(system: &System<'_>, conditions: &[Condition], at_least: f64) -> Result<Self> {
        Self::given(system, conditions, at_least, &Spectrum::default())
    }

    /// The same, where some roots of the one condition may already be `known`.
    pub fn given(
        system: &System<'_>,
        conditions: &[Condition],
        at_least: f64,
        known: &Spectrum,
    ) -> Result<Self> {
        let speeds = conditions.iter().map(|condition| condition.speed.abs());
        let top_speed = speeds.fold(0.0, f64::max);
        let by_speed = TIMES_THE_SPEED * fastest_ratio(system) * top_speed;
        let mut counted = by_speed.max(at_least).max(LEAST_RADIUS);
        let mut bound = largest_bound(system, conditions, counted)?;
        // With coefficients over frequency, the bound speaks only of the frequencies that are counted.
        let first_speed = conditions.first().map_or(0.0, |condition| condition.speed);
        if bound > counted || system.uses_frequency(first_speed)? {
            let mut above_modes = counted;
            for speed in end_speeds(conditions) {
                above_modes = frequency_above_modes(system, speed, LEAST_MODES, above_modes)?;
            }
            if above_modes > counted {
                counted = above_modes;
                bound = largest_bound(system, conditions, counted)?;
            }
        }
        let followed = counted.min(system.radius_below_cluster() / Self::OVERSHOOT);
        let mut reach = Self { counted, followed, bound, is_cut_short: false };
        let has_few_modes =
            known.is_counted_up_to(bound) && known.modes.len() <= MOST_FOLLOWED_MODES;
        if !has_few_modes {
            reach.limit_followed_modes(system, top_speed)?;
        }
        Ok(reach)
    }

    /// The highest frequency at which a root could grow and would be counted. The mesh must carry it.
    pub fn highest_growing(&self) -> f64 {
        self.bound.min(self.counted)
    }

    /// Lowers the radius to which modes are followed until it holds no more than [`MOST_FOLLOWED_MODES`].
    fn limit_followed_modes(&mut self, system: &System<'_>, speed: f64) -> Result<()> {
        if self.bound == 0.0 || system.dof_map.size() <= MOST_FOLLOWED_MODES {
            return Ok(());
        }
        let pencil = system.equations_at_speed(speed, &[])?.pencil;
        for _ in 0..MOST_LOWERINGS {
            let needed = self.followed.min(self.bound);
            if undamped_modes_below(&pencil, needed) <= MOST_FOLLOWED_MODES {
                break;
            }
            self.followed = needed / LOWERING_FACTOR;
            self.is_cut_short = true;
        }
        Ok(())
    }
}

/// The speed of the fastest node that takes part over that of the reference, or 1 if none turns.
fn fastest_ratio(system: &System<'_>) -> f64 {
    let dof_map = &system.dof_map;
    let takes_part = |&node: &usize| dof_map.includes(dof_map.mesh.site(node));
    let nodes = (0..dof_map.mesh.node_count()).filter(takes_part);
    let fastest = nodes.map(|node| dof_map.ratio(node).abs()).fold(0.0, f64::max);
    if fastest > 0.0 { fastest } else { 1.0 }
}

/// The speeds of the first and last conditions, or just one if they are the same.
fn end_speeds(conditions: &[Condition]) -> Vec<f64> {
    let ends = conditions.first().into_iter().chain(conditions.last());
    let mut speeds: Vec<f64> = ends.map(|condition| condition.speed).collect();
    speeds.dedup();
    speeds
}

/// The radius beyond which no root grows in any of the conditions.
fn largest_bound(system: &System<'_>, conditions: &[Condition], counted: f64) -> Result<f64> {
    let mut largest: f64 = 0.0;
    for condition in conditions {
        largest = largest.max(GrowthBound::at(system, condition, counted)?.radius);
    }
    Ok(largest)
}

/// The least frequency, from `at_least` up, that lies above the lowest `count` modes at a speed. Modes in
/// the cluster that internal damping makes are left out.
pub(crate) fn frequency_above_modes(
    system: &System<'_>,
    speed: f64,
    count: usize,
    at_least: f64,
) -> Result<f64> {
    // An inertia count may show, far sooner than a search, that they all lie well below.
    if system.elastic_modes_below(speed, at_least / UNDAMPED_MARGIN)? >= 2 * count {
        return Ok(at_least);
    }
    let count = count.min(system.modes_below_cluster(speed)?);
    let modes = match system.spectrum(speed, &[], RootRequest { count, ..RootRequest::default() }) {
        Ok((spectrum, _)) => spectrum.modes,
        // Growing roots are counted without any modes, and the result states how far that went.
        Err(error) if error.kind() == ErrorKind::Accuracy => Vec::new(),
        Err(error) => return Err(error),
    };
    Ok(modes.last().map_or(at_least, |last| at_least.max(ABOVE_THE_LAST_MODE * last.s.norm())))
}

impl System<'_> {
    /// How many modes a search can find before it meets the cluster of roots that internal damping makes.
    pub fn modes_below_cluster(&self, speed: f64) -> Result<usize> {
        let radius = self.radius_below_cluster();
        if radius.is_infinite() {
            return Ok(usize::MAX);
        }
        Ok(self.elastic_modes_below(speed, radius / UNDAMPED_MARGIN)?.max(1))
    }

    /// The number of undamped modes below a frequency at a speed, without the rigid ones.
    fn elastic_modes_below(&self, speed: f64, frequency: f64) -> Result<usize> {
        let equations = self.equations_at_speed(speed, &[])?;
        let rigid_count = equations.free.rigid.len();
        Ok(undamped_modes_below(&equations.pencil, frequency).saturating_sub(rigid_count))
    }
}
