//! The lowest roots at many speeds.
//!
//! A few speeds are solved roughly, and their shapes guide the rest. Each result depends on its own speed
//! and those few alone, so the number of threads cannot change it.

use rayon::prelude::*;

use super::harmonic::MOST_LANE_BYTES;
use super::{Point, System};
use crate::error::Result;
use crate::linalg::eigen::{Guide, Spectrum, Want};
use crate::linalg::lanes::Lanes;

/// Shorter sweeps would not repay their guides.
const SHORTEST: usize = 16;
const GUIDES: usize = 4;
/// The guides have a further mode, which may come down among the wanted ones between them.
const SPARE: usize = 1;
const MOST_MODES: usize = 24;

impl System<'_> {
    /// What `read` makes of the spectrum at each speed.
    pub fn sweep<R: Send>(
        &self,
        speeds: &[f64],
        want: Want,
        read: &(impl Fn(f64, Spectrum) -> R + Sync),
    ) -> Result<Vec<R>> {
        let guide = self.guide(speeds, want);
        let solve = |lanes: &mut Option<Lanes<'_>>, &speed: &f64| {
            let guided = guide
                .as_ref()
                .zip(lanes.as_mut())
                .and_then(|(guide, lanes)| self.solve_guided(guide, speed, want, lanes));
            Ok(read(
                speed,
                guided.map_or_else(
                    || self.spectrum(speed, &[], want).map(|(spectrum, _)| spectrum),
                    Ok,
                )?,
            ))
        };
        let workspace = || guide.as_ref().map(|_| Lanes::new(&self.layout.pattern));
        speeds
            .par_iter()
            .with_min_len(if guide.is_some() { 2 } else { 1 })
            .map_init(workspace, solve)
            .collect::<Vec<Result<R>>>()
            .into_iter()
            .collect()
    }

    pub(crate) fn solve_guided(
        &self,
        guide: &Guide,
        speed: f64,
        want: Want,
        lanes: &mut Lanes<'_>,
    ) -> Option<Spectrum> {
        let equations =
            self.equations(Point { is_trial: true, ..Point::synchronous(speed) }, &[]).ok()?;
        (!equations.uses_frequency && equations.free.rigid.is_empty())
            .then(|| guide.solve(&equations.pencil, want, lanes))?
    }

    pub(crate) fn guide(&self, speeds: &[f64], want: Want) -> Option<Guide> {
        if speeds.len() < SHORTEST
            || want.count > MOST_MODES
            || Lanes::bytes(&self.layout.pattern) > MOST_LANE_BYTES
        {
            return None;
        }
        let wider =
            Want { count: want.count + SPARE, radius: 1.2 * want.radius, guiding: true, ..want };
        let solve = |index: usize| {
            let speed = speeds[index * (speeds.len() - 1) / (GUIDES - 1)];
            let equations = self
                .equations(Point { is_trial: true, ..Point::synchronous(speed) }, &[])
                .ok()
                .filter(|equations| !equations.uses_frequency)?;
            self.solve(&equations, speed, wider)
                .ok()
                .filter(|spectrum| !spectrum.extended && !spectrum.buckled)
        };
        let spectra: Vec<Option<Spectrum>> = (0..GUIDES).into_par_iter().map(solve).collect();
        Guide::new(&spectra.into_iter().collect::<Option<Vec<_>>>()?, self.shape_weights())
    }
}
