//! Follows the roots along a sweep, by continuation.
//!
//! Each root is foretold by the parabola through its last three points, and starts from its last shape. That
//! spares the dense problem of the reduced basis, and most often leaves one factorisation to do. It is tried
//! only while the last forecast was good, and the roots pass the same checks either way.
//!
//! Source: Allgower and Georg, *Introduction to Numerical Continuation Methods* (not consulted; cited at
//! second hand).

use super::refine::{Refined, Refiner, Seed, gap, is_real};
use crate::numerics::eigen::{RootRequest, Spectrum};
use crate::numerics::{Complex, Pencil};

/// The points through which a root is extrapolated.
const POINTS: usize = 3;
/// A root continues the track whose forecast misses it by less than this share of its gap.
const SAME_TRACK: f64 = 0.4;
/// If every forecast was within this share of the gap, the next ones will do as estimates.
const GOOD_FORECAST: f64 = 0.05;

/// The roots at the last points of a sweep.
#[derive(Default)]
pub(crate) struct RootTracker {
    /// The outcome at the last point.
    last: Option<Refined>,
    /// One for each of its roots.
    tracks: Vec<Track>,
    is_foreseeable: bool,
}

/// A root at its last few values of the parameter, the newest last.
#[derive(Clone, Default)]
struct Track(Vec<TrackPoint>);

#[derive(Clone, Copy)]
struct TrackPoint {
    parameter: f64,
    s: Complex,
}

impl RootTracker {
    /// The roots of the pencil at the next value of the parameter. `estimate` gives those of a reduced basis,
    /// if they are needed. `None` if there is any doubt of them.
    pub fn solve(
        &mut self,
        refiner: &Refiner,
        pencil: &Pencil<'_>,
        parameter: f64,
        request: RootRequest,
        estimate: &dyn Fn() -> Option<Vec<Complex>>,
    ) -> Option<Spectrum> {
        let earlier = std::mem::take(self);
        let forecasts: Vec<Complex> =
            earlier.tracks.iter().map(|track| track.forecast(parameter)).collect();
        let continued =
            earlier.seeds(&forecasts).and_then(|seeds| refiner.refine(pencil, request, seeds));
        let refined = match continued {
            Some(refined) => refined,
            None => refiner.refine(pencil, request, Seed::without_shapes(&estimate()?))?,
        };
        self.extend_tracks(&earlier.tracks, &forecasts, parameter, &refined);
        Some(self.last.insert(refined).spectrum(pencil, request))
    }

    /// The forecasts with the last shapes, and the last estimates of the roots beyond.
    fn seeds(&self, forecasts: &[Complex]) -> Option<Vec<Seed<'_>>> {
        // A sweep that repeats a value has no parabola.
        let is_usable = self.is_foreseeable && forecasts.iter().all(|s| s.is_finite());
        let last = self.last.as_ref().filter(|_| is_usable)?;
        let mut seeds = Seed::without_shapes(&last.beyond);
        for (&s, root) in forecasts.iter().zip(&last.roots) {
            seeds.push(Seed { s, shape: Some(&root.vector) });
        }
        Some(seeds)
    }

    /// Puts each root at the end of the track that foretold it, or else on a new one.
    fn extend_tracks(
        &mut self,
        earlier: &[Track],
        forecasts: &[Complex],
        parameter: f64,
        refined: &Refined,
    ) {
        let roots: Vec<Complex> = refined.roots.iter().map(|root| root.s).collect();
        self.is_foreseeable = true;
        for (index, &s) in roots.iter().enumerate() {
            let gap = gap(&roots, index);
            let is_within = |forecast: &Complex, share: f64| {
                is_real(*forecast) == is_real(s)
                    && (forecast - s).norm_sqr() < (share * gap).powi(2)
            };
            self.is_foreseeable &=
                forecasts.iter().any(|forecast| is_within(forecast, GOOD_FORECAST));
            let same = forecasts.iter().position(|forecast| is_within(forecast, SAME_TRACK));
            let points = same.map_or(&[][..], |same| &earlier[same].0);
            let mut kept = points[points.len().saturating_sub(POINTS - 1)..].to_vec();
            kept.push(TrackPoint { parameter, s });
            self.tracks.push(Track(kept));
        }
    }
}

impl Track {
    /// Lagrange's polynomial through its points.
    fn forecast(&self, parameter: f64) -> Complex {
        let term = |(index, point): (usize, &TrackPoint)| {
            let others = self.0.iter().enumerate().filter(|&(other, _)| other != index);
            let factors = others.map(|(_, other)| {
                (parameter - other.parameter) / (point.parameter - other.parameter)
            });
            point.s * factors.product::<f64>()
        };
        self.0.iter().enumerate().map(term).sum()
    }
}
