//! Follows the roots along a sweep, by continuation.
//!
//! Each root and its shape are foretold by the parabola through their last three points. That spares the
//! dense problem of the reduced basis, and most often leaves one factorisation and one solve to do. The roots
//! pass the same checks either way.
//!
//! Source: Allgower and Georg, *Introduction to Numerical Continuation Methods* (not consulted; cited at
//! second hand).

use super::refine::{Refined, Refiner, Seed, is_real};
use crate::numerics::eigen::{Root, RootRequest, Signature, Spectrum, pair};
use crate::numerics::vector::weighted_inner;
use crate::numerics::{Complex, Pencil};

/// The most points through which a root is extrapolated, and the fewest.
const MOST_POINTS: usize = 3;
const FEWEST_POINTS: usize = 2;
/// A root that is foretold to move by more than this share of its magnitude is better estimated on the basis,
/// as on a coarse grid or where two roots meet.
const LONGEST_MOVE: f64 = 0.05;

/// The roots at the last points of a sweep.
#[derive(Default)]
pub(crate) struct RootTracker {
    tracks: Vec<Track>,
    /// The last estimates of the roots further out.
    beyond: Vec<Complex>,
}

/// A root at its last few values of the parameter, the newest last. Its shapes are scaled alike.
#[derive(Default)]
struct Track(Vec<TrackPoint>);

struct TrackPoint {
    parameter: f64,
    root: Root,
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
        estimate: &dyn Fn() -> Option<Vec<Seed>>,
    ) -> Option<Spectrum> {
        let earlier = std::mem::take(self);
        let forecasts: Vec<Root> =
            earlier.tracks.iter().map(|track| track.forecast(parameter)).collect();
        let continued =
            earlier.seeds(&forecasts).and_then(|seeds| refiner.refine(pencil, request, seeds));
        let (refined, origins) = match continued {
            Some(refined) => {
                let origins = nearest_forecasts(&forecasts, &refined.roots);
                (refined, origins)
            }
            None => {
                let refined = refiner.refine(pencil, request, estimate()?)?;
                let origins = likest_forecasts(&forecasts, &refined.roots, &refiner.weights);
                (refined, origins)
            }
        };
        let spectrum = refined.spectrum(pencil, request);
        let Refined { roots, beyond, .. } = refined;
        let mut old_tracks = earlier.tracks;
        for (root, origin) in roots.into_iter().zip(origins) {
            let mut track =
                origin.map(|old| std::mem::take(&mut old_tracks[old])).unwrap_or_default();
            track.extend(parameter, root, &refiner.weights);
            self.tracks.push(track);
        }
        self.beyond = beyond;
        Some(spectrum)
    }

    /// The forecasts, and the last estimates of the roots beyond. `None` unless all can be trusted.
    fn seeds(&self, forecasts: &[Root]) -> Option<Vec<Seed>> {
        let is_trusted = |(track, forecast): (&Track, &Root)| {
            let [.., TrackPoint { root: last, .. }] = track.0.as_slice() else { return false };
            // This is false too for a sweep that repeats a value, which has no parabola.
            let is_near =
                (forecast.s - last.s).norm_sqr() <= LONGEST_MOVE.powi(2) * last.s.norm_sqr();
            track.0.len() >= FEWEST_POINTS && is_near
        };
        if forecasts.is_empty() || !self.tracks.iter().zip(forecasts).all(is_trusted) {
            return None;
        }
        let mut seeds: Vec<Seed> = self.beyond.iter().copied().map(Seed::without_shape).collect();
        seeds.extend(forecasts.iter().map(|root| Seed { s: root.s, shape: root.vector.clone() }));
        Some(seeds)
    }
}

/// For each root, the index of the nearest forecast.
fn nearest_forecasts(forecasts: &[Root], roots: &[Root]) -> Vec<Option<usize>> {
    let nearest = |root: &Root| {
        let distances = forecasts.iter().map(|forecast| (forecast.s - root.s).norm_sqr());
        let (index, distance) = distances.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        (distance <= LONGEST_MOVE.powi(2) * root.s.norm_sqr()).then_some(index)
    };
    roots.iter().map(nearest).collect()
}

/// For each root, the index of the forecast whose shape is most like its own, if any is.
fn likest_forecasts(forecasts: &[Root], roots: &[Root], weights: &[f64]) -> Vec<Option<usize>> {
    let signatures = |roots: &[Root]| -> Vec<_> {
        roots.iter().map(|root| Signature::of(root, weights)).collect()
    };
    let mut origins = vec![None; roots.len()];
    for found in pair(&signatures(forecasts), &signatures(roots)) {
        origins[found.new] = Some(found.old);
    }
    origins
}

impl Track {
    /// Adds a point. A root that has turned real or complex starts afresh.
    fn extend(&mut self, parameter: f64, mut root: Root, weights: &[f64]) {
        if self.0.last().is_some_and(|last| is_real(last.root.s) != is_real(root.s)) {
            self.0.clear();
        }
        // The shape gets unit length, and the phase of the last one.
        let mut scale =
            Complex::from(weighted_inner(&root.vector, &root.vector, weights).re.sqrt().recip());
        if let Some(last) = self.0.last() {
            let overlap = weighted_inner(&root.vector, &last.root.vector, weights);
            scale *= overlap / overlap.norm();
        }
        for value in &mut root.vector {
            *value *= scale;
        }
        if self.0.len() == MOST_POINTS {
            self.0.remove(0);
        }
        self.0.push(TrackPoint { parameter, root });
    }

    /// Lagrange's polynomial through its points.
    fn forecast(&self, parameter: f64) -> Root {
        let size = self.0.first().map_or(0, |point| point.root.vector.len());
        let mut forecast =
            Root { s: Complex::ZERO, vector: vec![Complex::ZERO; size], residual: 0.0 };
        for (index, point) in self.0.iter().enumerate() {
            let others = self.0.iter().enumerate().filter(|&(other, _)| other != index);
            let factors = others.map(|(_, other)| {
                (parameter - other.parameter) / (point.parameter - other.parameter)
            });
            let weight: f64 = factors.product();
            forecast.s += weight * point.root.s;
            for (sum, value) in forecast.vector.iter_mut().zip(&point.root.vector) {
                *sum += weight * value;
            }
        }
        forecast
    }
}
