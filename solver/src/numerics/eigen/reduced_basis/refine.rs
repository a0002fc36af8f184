//! Turns estimates into the roots that were asked for, and refuses them unless every check holds.

use super::count::{self, CIRCLE_OVER_REACH};
use crate::numerics::batch::{LANES, LanePencil, Lanes};
use crate::numerics::eigen::accuracy::without_spurious_damping;
use crate::numerics::eigen::{REPEATED, Root, RootRequest, Spectrum};
use crate::numerics::{Complex, Pencil};

/// Every estimate within the circle of the count is converged, and so are those this many times further out.
/// The last wanted root may rise as it converges, and an estimate near the circle would disturb the count.
const SLACK: f64 = 1.03;
/// A root is real if its imaginary part is below this share, which is rounding. The Krylov search allows far
/// more, for a double real root that splits. Such a root is refused here.
const REAL: f64 = 1e-10;
/// A mode whose imaginary part is below this share may be two real roots.
const CLEARLY_COMPLEX: f64 = 1e-5;
/// Roots closer than this share may be copies, or one root that two estimates have converged to. Copies are
/// left to the block search.
const CLEARLY_APART: f64 = 1e3 * REPEATED;

/// What the refinement needs to know of a family of pencils.
pub(crate) struct Refiner {
    /// The square root of each unknown's mass.
    pub weights: Vec<f64>,
}

/// An estimate of a root.
pub(crate) struct Seed {
    pub(super) s: Complex,
    /// An estimate of its shape. It is empty for a root that lies too far out to be converged.
    pub(super) shape: Vec<Complex>,
}

/// Roots that have passed every check.
pub(super) struct Refined {
    /// Ascending in magnitude, real ones among them. Some may lie beyond the reach.
    pub roots: Vec<Root>,
    /// The estimates that lie further out.
    pub beyond: Vec<Complex>,
    /// The magnitude up to which roots were wanted, and have been counted.
    reach: f64,
}

impl Refiner {
    /// The roots that are asked for, from estimates of them and of some beyond. `None` if there is any doubt.
    pub fn solve(
        &self,
        pencil: &Pencil<'_>,
        request: RootRequest,
        seeds: Vec<Seed>,
    ) -> Option<Spectrum> {
        Some(self.refine(pencil, request, seeds)?.spectrum(pencil, request))
    }

    pub(super) fn refine(
        &self,
        pencil: &Pencil<'_>,
        request: RootRequest,
        mut seeds: Vec<Seed>,
    ) -> Option<Refined> {
        seeds.sort_by(|a, b| a.s.norm_sqr().total_cmp(&b.s.norm_sqr()));
        let mut known: Vec<Complex> = seeds.iter().map(|seed| seed.s).collect();
        let count = converged_count(&known, request)?;
        if seeds[..count].iter().any(|seed| seed.shape.is_empty()) {
            return None;
        }
        let gaps = clear_gaps(&known, count)?;
        let lanes = &mut Lanes::new(pencil.pattern);
        let pencil = &LanePencil::new(pencil);
        let mut roots = Vec::with_capacity(count);
        for (seeds, gaps) in seeds[..count].chunks(LANES).zip(gaps.chunks(LANES)) {
            roots.extend(self.converge(pencil, lanes, seeds, gaps)?);
        }
        if !keep_their_kinds(&roots, &known) {
            return None;
        }
        roots.sort_by(|a, b| a.s.norm_sqr().total_cmp(&b.s.norm_sqr()));
        for (estimate, root) in known.iter_mut().zip(&roots) {
            *estimate = root.s;
        }
        clear_gaps(&known[..count], count)?;
        let reach = reach(&known[..count], request)?;
        let beyond = known[count..].to_vec();
        let is_complete = beyond.first().is_none_or(|s| s.norm() > CIRCLE_OVER_REACH * reach)
            && count::none_is_missing(pencil, lanes, &known, reach);
        is_complete.then_some(Refined { roots, beyond, reach })
    }
}

impl Seed {
    pub(super) fn without_shape(s: Complex) -> Self {
        Self { s, shape: Vec::new() }
    }
}

impl Refined {
    /// The roots within the reach. A basis takes those beyond it too.
    pub fn spectrum(&self, pencil: &Pencil<'_>, request: RootRequest) -> Spectrum {
        let mut spectrum = Spectrum { counted_within: self.reach, ..Spectrum::default() };
        for root in
            self.roots.iter().filter(|root| request.is_for_basis || root.s.norm() <= self.reach)
        {
            if is_real(root.s) {
                spectrum.real_roots.push(root.s.re);
                spectrum.real_shapes.extend(request.is_for_basis.then(|| root.vector.clone()));
            } else {
                let s = without_spurious_damping(pencil, root.s);
                spectrum.modes.push(Root { s, ..root.clone() });
            }
        }
        spectrum
    }
}

pub(super) fn is_real(s: Complex) -> bool {
    s.im.abs() <= REAL * s.re.abs()
}

/// How many of some ascending estimates are to be converged. `None` if they have too few modes.
pub(super) fn converged_count(estimates: &[Complex], request: RootRequest) -> Option<usize> {
    let radius = SLACK * CIRCLE_OVER_REACH * reach(estimates, request)?;
    Some(estimates.partition_point(|s| s.norm_sqr() <= radius * radius))
}

/// The magnitude up to which roots are wanted. `None` if these ascending `roots` have too few modes.
fn reach(roots: &[Complex], request: RootRequest) -> Option<f64> {
    let last_mode = roots.iter().filter(|s| !is_real(**s)).nth(request.count.max(1) - 1)?;
    Some(last_mode.norm().max(request.radius))
}

/// The distance from one of some roots to the nearest other, or to its own conjugate.
fn gap(roots: &[Complex], index: usize) -> f64 {
    let s = roots[index];
    let to_conjugate = if is_real(s) { s.norm_sqr() } else { (2.0 * s.im).powi(2) };
    let others = roots.iter().enumerate().filter(|&(other, _)| other != index);
    others.map(|(_, other)| (s - other).norm_sqr()).fold(to_conjugate, f64::min).sqrt()
}

/// The gaps of the first `count` roots. `None` unless each of those is clearly apart from all the others.
fn clear_gaps(roots: &[Complex], count: usize) -> Option<Vec<f64>> {
    let clear_gap = |index: usize| {
        Some(gap(roots, index))
            .filter(|gap| gap.powi(2) > CLEARLY_APART.powi(2) * roots[index].norm_sqr())
    };
    (0..count).map(clear_gap).collect()
}

/// Whether each real estimate has converged to a real root, and each other to a mode.
fn keep_their_kinds(roots: &[Root], estimates: &[Complex]) -> bool {
    roots.iter().zip(estimates).all(|(root, &estimate)| {
        if is_real(estimate) {
            is_real(root.s)
        } else {
            root.s.im > CLEARLY_COMPLEX * root.s.norm()
        }
    })
}
