//! The reduced basis for the lowest roots of a family of operating points.
//!
//! The basis `V` is `n` by `r`, with `r` about twice the number of modes. The roots of the small problem
//! `V' Q(s) V y = 0` estimate those of `Q(s) x = 0`. One point is solved by the Krylov search. Its shapes give
//! the estimates at a few others, and the shapes of them all make the basis.

use std::sync::Arc;

use rayon::prelude::*;

use super::projection::Projection;
use crate::numerics::basis::{Basis, Snapshots};
use crate::numerics::batch::{Lanes, MOST_LANE_BYTES};
use crate::numerics::eigen::{Estimator, Refiner, RootRequest, RootTracker, Seed, Spectrum};
use crate::system::assembly::sum::Assembled;
use crate::system::{Equations, System};

/// The basis has this many further modes, which may come down among the wanted ones between its points.
const SPARE_MODES: usize = 1;
/// The reduced problem is dense, so its cost grows as the cube of the number of modes. No basis is made
/// for more than this many, or with more vectors than these.
const MOST_MODES: usize = 24;
const MOST_VECTORS: usize = 80;
/// The basis holds every shape to this share of its length. The roots on it are only estimates.
const CAPTURED: f64 = 1e-3;

/// A basis, with the constant matrices of one system on it.
pub(crate) struct RootBasis {
    projection: Projection,
    refiner: Arc<Refiner>,
    estimator: Arc<Estimator>,
}

impl RootBasis {
    /// A basis for the roots of a request, from the equations at some points. The first should lie amid the
    /// others. `None` if any has a rigid motion, is buckled or needs extended precision, or if the problem is
    /// too large for a basis.
    pub(in crate::system) fn new(
        system: &System<'_>,
        request: RootRequest,
        points: &[Equations<'_>],
    ) -> Option<Self> {
        let is_too_large =
            request.count > MOST_MODES || Lanes::bytes(&system.dof_map.pattern) > MOST_LANE_BYTES;
        if is_too_large || points.iter().any(|equations| !equations.free.rigid.is_empty()) {
            return None;
        }
        let rough = RootRequest { is_for_basis: true, ..request };
        let wider = RootRequest { count: request.count + SPARE_MODES, ..rough };
        let search = |equations: &Equations<'_>| {
            let spectrum = system.search_roots(equations, wider).ok()?;
            (!spectrum.extended && !spectrum.buckled).then_some(spectrum)
        };
        let (first, others) = points.split_first()?;
        let mut spectra = vec![search(first)?];
        let of_first = Self::of_spectra(system, &spectra)?;
        if others.is_empty() {
            return Some(of_first);
        }
        let solve = |equations: &Equations<'_>| {
            of_first.solve(system, equations, rough).or_else(|| search(equations))
        };
        spectra.extend(others.par_iter().map(solve).collect::<Option<Vec<_>>>()?);
        Self::of_spectra(system, &spectra)
    }

    /// The basis of the shapes in some spectra. `None` if they have no modes, or need too many vectors.
    pub fn of_spectra(system: &System<'_>, spectra: &[Spectrum]) -> Option<Self> {
        let weights = system.shape_weights();
        let metric = |x: &[f64]| x.iter().zip(&weights).map(|(x, w)| x * w * w).collect();
        let mut snapshots = Snapshots::default();
        for spectrum in spectra {
            for shape in spectrum.modes.iter().map(|mode| &mode.vector).chain(&spectrum.real_shapes)
            {
                snapshots.add(shape, &metric);
            }
        }
        let middle_modes =
            spectra.iter().filter_map(|spectrum| spectrum.modes.get(spectrum.modes.len() / 2));
        let scale = middle_modes.map(|mode| mode.s.norm()).reduce(f64::min)?;
        let mut basis = Basis::default();
        if !basis.capture(&snapshots, &metric, CAPTURED, MOST_VECTORS) || basis.size() == 0 {
            return None;
        }
        let refiner = Arc::new(Refiner { weights });
        let estimator = Arc::new(Estimator::new(basis.size(), scale));
        Some(Self { projection: Projection::new(system, basis, false), refiner, estimator })
    }

    /// The same basis for another system with the same pattern, given the matrices that it was made from.
    pub(super) fn revised(&self, made_from: &Assembled, system: &System<'_>) -> Self {
        let projection = self.projection.revised(made_from, system);
        Self {
            projection,
            refiner: Arc::clone(&self.refiner),
            estimator: Arc::clone(&self.estimator),
        }
    }

    /// The roots, from estimates on the basis. `None` if there is rigid motion, or if the result fails any of
    /// its checks on the whole model.
    pub fn solve(
        &self,
        system: &System<'_>,
        equations: &Equations<'_>,
        request: RootRequest,
    ) -> Option<Spectrum> {
        self.refiner.solve(&equations.pencil, request, self.estimate(system, equations, request)?)
    }

    /// The same at the next speed of a sweep, which the tracker has followed so far.
    pub(super) fn follow(
        &self,
        system: &System<'_>,
        equations: &Equations<'_>,
        request: RootRequest,
        tracker: &mut RootTracker,
    ) -> Option<Spectrum> {
        if !equations.free.rigid.is_empty() {
            return None;
        }
        let estimate = || self.estimate(system, equations, request);
        tracker.solve(&self.refiner, &equations.pencil, equations.speed, request, &estimate)
    }

    fn estimate(
        &self,
        system: &System<'_>,
        equations: &Equations<'_>,
        request: RootRequest,
    ) -> Option<Vec<Seed>> {
        if !equations.free.rigid.is_empty() {
            return None;
        }
        let Equations { pencil, speed, additions, .. } = equations;
        let mut reduced = self.projection.pencil(&system.dof_map, *speed, additions);
        // The equations may have been stripped of their damping.
        if pencil.damping.is_zero() {
            reduced.damping.fill(0.0);
        }
        self.estimator.seeds(&reduced, &self.projection.basis, request)
    }
}
