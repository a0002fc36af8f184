//! Modes of a system whose matrices depend on the frequency: each mode is solved at its own.

use super::{Patch, Point, System};
use crate::error::{Error, Result};
use crate::linalg::eigen::{REPEATED, Root, Spectrum, Want};
use crate::linalg::vector::Direction;

/// Further modes that are followed, since they may end below the wanted ones.
const SPARE: usize = 4;
const MOST_STEPS: usize = 40;

pub(super) fn solve(
    system: &System<'_>,
    speed: f64,
    extra: &[Patch],
    want: Want,
    undamped: bool,
) -> Result<Spectrum> {
    let at = |frequency: f64, want: Want| {
        let equations = system.equations(Point { speed, frequency, is_trial: true }, extra)?;
        system.solve(&if undamped { equations.undamped() } else { equations }, speed, want)
    };
    // The search starts at the first frequency, where no coefficient that grows with it is zero.
    let seed = at(speed.abs(), Want { count: 1, ..Want::default() })?
        .modes
        .first()
        .map_or(speed.abs().max(1.0), |mode| mode.s.norm());
    let start = at(seed, Want { count: want.count + SPARE, radius: 1.3 * want.radius, ..want })?;
    let (weights, wide) =
        (system.shape_weights(), Want { count: start.modes.len() + SPARE, radius: 0.0, ..want });
    let mut modes = Vec::new();
    for copies in start.modes.chunk_by(|a, b| (a.s - b.s).norm() <= REPEATED * a.s.norm()) {
        modes.extend(follow(copies, &weights, |frequency| at(frequency, wide))?);
    }
    modes.sort_by(|a, b| a.s.norm().total_cmp(&b.s.norm()));
    let last = modes
        .get(want.count.max(1) - 1)
        .map_or(f64::INFINITY, |mode| mode.s.norm() * (1.0 + REPEATED))
        .max(want.radius);
    modes.retain(|mode| mode.s.norm() <= last);
    for mode in &modes {
        system.note_warnings(Point::new(speed, mode.s.im))?;
    }
    let still = at(0.0, want)?;
    let real_roots = still.real_roots.into_iter().filter(|root| root.abs() <= last).collect();
    Ok(Spectrum {
        modes,
        real_roots,
        buckled: still.buckled,
        extended: start.extended,
        ..Spectrum::default()
    })
}

/// Follows the copies of one root by their shapes, with the secant method on `Im s(w) - w`.
fn follow(
    copies: &[Root],
    weights: &[f64],
    solve: impl Fn(f64) -> Result<Spectrum>,
) -> Result<Vec<Root>> {
    let (mut copies, mut previous) = (copies.to_vec(), None::<[f64; 2]>);
    let mut frequency = copies[0].s.im;
    for _ in 0..MOST_STEPS {
        let known: Vec<_> =
            copies.iter().map(|mode| Direction::new(&mode.vector, weights)).collect();
        let likeness = |mode: &Root| {
            let direction = Direction::new(&mode.vector, weights);
            known.iter().map(|other| other.likeness(&direction)).sum::<f64>()
        };
        let mut found: Vec<(f64, Root)> =
            solve(frequency)?.modes.into_iter().map(|mode| (likeness(&mode), mode)).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        // A mode with no likeness left has become overdamped.
        copies = found
            .into_iter()
            .take(known.len())
            .filter(|(likeness, _)| *likeness > 0.05)
            .map(|(_, mode)| mode)
            .collect();
        let Some(gap) = copies.first().map(|mode| mode.s.im - frequency) else { return Ok(copies) };
        if copies.iter().all(|mode| (mode.s.im - frequency).abs() <= 1e-9 * mode.s.norm()) {
            return Ok(copies);
        }
        let secant = previous
            .replace([frequency, gap])
            .map(|[before, old]| frequency - gap * (frequency - before) / (gap - old));
        frequency = secant
            .filter(|next| (0.2 * frequency..5.0 * frequency).contains(next))
            .unwrap_or(frequency + gap);
    }
    Err(Error::accuracy(
        format!(
            "the mode near {:.1} Hz did not settle at a frequency of its own",
            crate::units::hz(frequency)
        ),
        "smooth the coefficients that depend on frequency",
    ))
}
