//! Grows a Krylov basis until the wanted roots have converged, one window of magnitudes at a time.
//!
//! Shift-and-invert resolves roots up to about [`WINDOW_RANGE`] times further from its shift than the
//! nearest one. Roots beyond are found with a new shift at the edge of the last window. A window ends once
//!
//! ```text
//! min(reach, edge) <= covered
//!
//! reach      the magnitude of the last root that is wanted
//! edge       the magnitude at which the next window is to start
//! covered    the magnitude within which no unconverged Ritz value, widened by its error, could end
//! ```

use super::failure::Failure;
use super::krylov::KrylovBasis;
use super::operator::{Operator, Transform, shift_and_invert};
use super::restart::restart;
use super::ritz::{self, RitzPair};
use super::sizes::BasisSizes;
use super::survey::Survey;
use super::{Root, RootRequest, Spectrum};
use crate::numerics::memory::{Reservation, reserve};
use crate::numerics::{Complex, Pencil};

/// The range of magnitudes that one shift resolves. Beyond it, `theta` is too small beside the largest to
/// keep its digits.
const WINDOW_RANGE: f64 = 300.0;
/// The edge of a window is at least this many times its shift, so that each window makes headway.
const LEAST_WINDOW_RANGE: f64 = 30.0;
/// So many windows span more magnitudes than any pencil that extended precision can solve.
const MOST_WINDOWS: usize = 40;
/// The edge of a window stays this share away from every root, so that none is found twice or not at all.
const EDGE_CLEARANCE: f64 = 1e-5;
/// The first shift over the lowest root, where rigid motions rule out a shift of zero. The value is
/// arbitrary: it keeps the shift off any root that a round number would hit.
const FIRST_SHIFT: f64 = 0.913;
/// The scale `g` of the operator over the lowest root of a window, which puts it among the wanted roots.
const SCALE_FACTOR: f64 = 3.0;

/// The relative Ritz error at which a root has converged.
const CONVERGED: f64 = 1e-11;
/// The same where its shape is only to make a reduced basis.
const CONVERGED_FOR_BASIS: f64 = 1e-5;
/// A basis also takes the roots up to this many times further out. They may come down among the wanted ones,
/// and a count needs estimates of those near its circle.
const BASIS_MARGIN: f64 = 1.35;
/// The most by which the tolerances are tightened for a root near zero. Rounding would keep it from meeting less.
const MOST_TIGHTENING: f64 = 1e-3;
/// How far an unconverged root may still move, in units of the shift times its relative Ritz error.
const ERROR_ALLOWANCE: f64 = 4.0;
/// Roots this close could hide further copies from a block that they fill.
const CLUSTER: f64 = 1e-7;
/// A root is real if its imaginary part is below this share. A double real root splits by the square root
/// of the rounding, perhaps into a complex pair.
const REAL: f64 = 1e-6;

/// The memory that the dense problem takes, in matrices of its size.
const DENSE_MATRICES: usize = 8;

/// The roots that a search has found.
pub(super) struct Found {
    pub spectrum: Spectrum,
    /// Some root has as many copies as the block can find, so it may have more.
    pub is_saturated: bool,
}

/// Searches from a `block` of starting vectors.
pub(super) fn roots(
    pencil: &Pencil<'_>,
    survey: &Survey<'_>,
    request: RootRequest,
    block: usize,
) -> Result<Found, Failure> {
    let mut found = Found { spectrum: Spectrum::default(), is_saturated: false };
    let mut floor = 0.0;
    let mut transform = Transform {
        shift: if survey.rigid.is_empty() { 0.0 } else { FIRST_SHIFT * survey.scale },
        scale: SCALE_FACTOR * survey.scale,
    };
    for _ in 0..MOST_WINDOWS {
        let operator = shift_and_invert(pencil, survey, transform)?;
        let count = request.count.saturating_sub(found.spectrum.modes.len());
        let window = Window {
            operator: operator.as_ref(),
            is_symmetric: survey.is_symmetric,
            is_large: survey.is_large,
            shift: transform.shift,
            floor,
            request: RootRequest { count, ..request },
            block,
        };
        match window.search(&mut found)? {
            Some(edge) if edge < survey.ceiling => {
                floor = edge;
                transform = Transform { shift: edge, scale: SCALE_FACTOR * edge };
            }
            _ => return Ok(found),
        }
    }
    Err(Failure::Precision)
}

/// The search with one shift.
struct Window<'a> {
    operator: &'a dyn Operator,
    is_symmetric: bool,
    is_large: bool,
    shift: f64,
    /// Roots up to this magnitude were found in earlier windows.
    floor: f64,
    /// What is still wanted.
    request: RootRequest,
    block: usize,
}

/// The root that a Ritz pair stands for, with that pair, which can give its shape.
struct RitzRoot<'a> {
    s: Complex,
    pair: &'a RitzPair,
}

impl Window<'_> {
    /// Adds this window's roots to `found`. Returns its edge if more are wanted beyond it.
    fn search(&self, found: &mut Found) -> Result<Option<f64>, Failure> {
        let mut basis = KrylovBasis::new(self.operator, self.block, self.is_large)?;
        let mut sizes = BasisSizes::new(&basis, self.request.count, self.is_symmetric, self.block);
        loop {
            let size = sizes.current;
            let new_vectors = (size + self.block).saturating_sub(basis.vectors.len());
            let memory = reserve_numbers(
                basis.numbers_per_vector() * new_vectors + DENSE_MATRICES * size * size,
            )?;
            basis.grow(size)?;

            let pairs = ritz::pairs(&basis, self.is_symmetric)?;
            let roots = self.roots_of(pairs.iter().filter(|pair| self.has_converged(pair)));
            let reach = self.reach(&roots);
            let edge = self.edge(&pairs, &roots);
            let end = reach.min(edge);
            if end <= self.covered(&pairs) {
                drop(memory);
                let kept = roots.partition_point(|root| root.s.norm() <= end);
                self.keep(basis, &roots[..kept], found)?;
                return Ok((edge < reach).then_some(edge));
            }
            if basis.is_invariant() {
                return Err(Failure::Crowded);
            }
            let kept = sizes.next_restart(|| self.wanted_count(&pairs, edge));
            if kept.is_some_and(|kept| restart(&mut basis, &pairs[..kept.min(pairs.len())])) {
                continue;
            }
            if sizes.is_at_cap() {
                return Err(Failure::Crowded);
            }
            sizes.grow();
        }
    }

    /// How many of the first pairs must converge, if the roots stay where they now seem to be.
    fn wanted_count(&self, pairs: &[RitzPair], edge: f64) -> usize {
        let end = self.reach(&self.roots_of(pairs.iter())).min(edge);
        pairs.partition_point(|pair| self.operator.radius(pair.theta.norm()) <= end)
    }

    fn has_converged(&self, pair: &RitzPair) -> bool {
        let tolerance = if self.request.is_for_basis { CONVERGED_FOR_BASIS } else { CONVERGED };
        // A root much nearer to zero than to the shift needs more digits of theta.
        let tightening =
            (self.operator.root(pair.theta).norm() / self.shift).clamp(MOST_TIGHTENING, 1.0);
        pair.error <= tolerance * tightening * pair.theta.norm()
    }

    /// The roots of some pairs that lie above the floor, ascending in magnitude.
    fn roots_of<'p>(&self, pairs: impl Iterator<Item = &'p RitzPair>) -> Vec<RitzRoot<'p>> {
        let mut roots = Vec::new();
        for pair in pairs {
            let s = self.operator.root(pair.theta);
            if s.is_finite() && s.norm() > self.floor {
                roots.push(RitzRoot { s, pair });
            }
        }
        roots.sort_by(|a, b| a.s.norm_sqr().total_cmp(&b.s.norm_sqr()));
        roots
    }

    /// The magnitude up to which roots are wanted, which takes in any copies of the last mode. It is
    /// infinite until enough modes have converged.
    fn reach(&self, roots: &[RitzRoot<'_>]) -> f64 {
        let last_mode = match self.request.count {
            0 => Some(0.0),
            count => {
                roots.iter().filter(|root| is_mode(root.s)).nth(count - 1).map(|root| root.s.norm())
            }
        };
        let margin = if self.request.is_for_basis { BASIS_MARGIN } else { 1.0 };
        last_mode
            .map_or(f64::INFINITY, |last| margin * self.request.radius.max(last * (1.0 + CLUSTER)))
    }

    /// The radius within which no unconverged Ritz value could still end, outside the floor.
    fn covered(&self, pairs: &[RitzPair]) -> f64 {
        let is_below_floor = |pair: &RitzPair| {
            let doubt = ERROR_ALLOWANCE * self.shift * pair.error / pair.theta.norm();
            self.operator.root(pair.theta).norm() + doubt < self.floor
        };
        pairs
            .iter()
            .filter(|pair| !self.has_converged(pair) && !is_below_floor(pair))
            .map(|pair| self.operator.radius(pair.theta.norm() + pair.error))
            .fold(f64::INFINITY, f64::min)
    }

    /// The edge of the window, moved clear of any root.
    fn edge(&self, pairs: &[RitzPair], roots: &[RitzRoot<'_>]) -> f64 {
        let Some(nearest) = pairs.first() else { return f64::INFINITY };
        // The theta of the symmetric operator falls as the square of the root.
        let theta_range =
            if self.is_symmetric { WINDOW_RANGE * WINDOW_RANGE } else { WINDOW_RANGE };
        let resolved = self.operator.radius(nearest.theta.norm() / theta_range);
        let mut edge = resolved.max(LEAST_WINDOW_RANGE * self.shift);
        for root in roots {
            if (root.s.norm() / edge - 1.0).abs() < EDGE_CLEARANCE {
                edge = root.s.norm() * (1.0 + 2.0 * EDGE_CLEARANCE);
            }
        }
        edge
    }

    /// Adds some roots to `found`, with the shapes that are wanted.
    fn keep(
        &self,
        basis: KrylovBasis<'_>,
        roots: &[RitzRoot<'_>],
        found: &mut Found,
    ) -> Result<(), Failure> {
        let needs_shape = |s: Complex| is_mode(s) || (is_real(s) && self.request.is_for_basis);
        let with_shapes: Vec<&RitzPair> =
            roots.iter().filter(|root| needs_shape(root.s)).map(|root| root.pair).collect();
        // Each complex shape takes two numbers an entry, and each thread needs about two more shapes.
        let threads = if self.is_large { 1 } else { rayon::current_num_threads() };
        let _memory = reserve_numbers(2 * basis.state_length * (with_shapes.len() + 2 * threads))?;
        // A basis of the whole space has every copy of every root.
        let is_whole_space = basis.images.len() == basis.dimension;
        let mut shapes = ritz::shapes(basis, &with_shapes)?.into_iter();

        for &RitzRoot { s, .. } in roots {
            let shape = if needs_shape(s) { shapes.next() } else { None };
            let is_copy = |other: &&RitzRoot<'_>| {
                (other.s - s).norm_sqr() <= CLUSTER * CLUSTER * s.norm_sqr()
            };
            found.is_saturated |=
                roots.iter().filter(is_copy).count() >= self.block && !is_whole_space;
            if is_real(s) {
                found.spectrum.real_roots.push(s.re);
                found.spectrum.real_shapes.extend(shape);
            } else if let Some(vector) = shape {
                found.spectrum.modes.push(Root { s, vector, residual: 0.0 });
            }
        }
        Ok(())
    }
}

fn reserve_numbers(count: usize) -> Result<Reservation, Failure> {
    reserve(count * size_of::<f64>(), String::new).map_err(|_| Failure::Memory)
}

fn is_real(s: Complex) -> bool {
    s.im.abs() <= REAL * s.re.abs()
}

/// Whether a root is the upper one of a conjugate pair.
fn is_mode(s: Complex) -> bool {
    s.im > 0.0 && !is_real(s)
}
