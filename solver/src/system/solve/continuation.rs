//! Continues modes from one operating point to a near one, where the coefficients depend on frequency.
//!
//! Let `s(w)` be a mode's root with the coefficients frozen at the frequency `w`. Starting from the mode at
//! the near point, the secant method solves `g(w) = Im s(w) - w = 0`:
//!
//! ```text
//! w_(k+1) = w_k - g(w_k) (w_k - w_(k-1)) / (g(w_k) - g(w_(k-1)))
//! ```
//!
//! This is the iteration of the p-k method: Hassig, "An approximate true damping solution of the flutter
//! equation by determinant iteration", Journal of Aircraft, 1971 (not consulted; cited at second hand).
//!
//! Each mode takes a few factorisations, where a fresh sweep of the frequency takes dozens of searches.
//! A count then shows whether any mode has been lost or gained, and on any doubt the sweep is made. A steep
//! table creates modes in pairs that cancel in the count, so with one the sweep is always made.

use super::root_count::Characteristic;
use crate::diagnostic::Result;
use crate::element::{Matrices, Term};
use crate::numerics::eigen::{Root, RootRequest, Signature, Spectrum, converge_root};
use crate::numerics::vector::largest;
use crate::system::{ExtraMatrices, FrozenSolver, OperatingPoint, System};

/// A mode that the secant method has not settled in this many steps is left to the sweep.
const MOST_STEPS: usize = 12;
/// The relative accuracy of `Im s = w`.
const TOLERANCE: f64 = 1e-10;
/// The count is taken this share beyond the last mode wanted, so that its contour misses that mode.
const CLEARANCE: f64 = 1e-4;
/// A frequency goes as the square root of a stiffness, so it outruns the frequency of the coefficients only
/// if their logarithmic slope passes 2. This leaves a margin.
const STEEP_SLOPE: f64 = 1.5;
/// Two modes whose roots and shapes differ by less than this are one, which two estimates have led to.
const SAME_MODE: f64 = 1e-6;

impl System<'_> {
    /// The spectrum at a speed, given that of a `near` operating point if there is one.
    pub fn spectrum_near(
        &self,
        speed: f64,
        extra: &[ExtraMatrices],
        request: RootRequest,
        near: Option<&Spectrum>,
    ) -> Result<Spectrum> {
        let solver = FrozenSolver::new(self, extra);
        if let Some(near) = near.filter(|near| near.rising.is_some())
            && !self.has_steep_table(speed)?
            && let Some(spectrum) = continue_spectrum(&solver, speed, request, near)?
        {
            return Ok(spectrum);
        }
        let (spectrum, _) = self.spectrum(speed, extra, request)?;
        Ok(spectrum)
    }

    /// Whether some element's dynamic stiffness `k + i w c - w^2 m` changes steeply between two knots.
    fn has_steep_table(&self, speed: f64) -> Result<bool> {
        let mut knots = self.table_frequencies();
        knots.retain(|&knot| knot > 0.0);
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        for ends in knots.windows(2) {
            let middle = (ends[0] * ends[1]).sqrt();
            let at_low = self.term_sizes(OperatingPoint::new(speed, ends[0]), middle)?;
            let at_high = self.term_sizes(OperatingPoint::new(speed, ends[1]), middle)?;
            // The relative change that is allowed: slope times ln(w2 / w1), but no more than the slope.
            let allowed = STEEP_SLOPE * (ends[1] / ends[0]).ln().min(1.0);
            for (low, high) in at_low.iter().zip(&at_high) {
                let change: f64 = low.iter().zip(high).map(|(low, high)| (high - low).abs()).sum();
                let sum_of_ends: f64 = low.iter().chain(high).sum();
                if change > allowed * sum_of_ends / 2.0 {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `[k, w c, w^2 m]` for each variable element, from its largest stiffness, damping and mass at a point.
    /// Here `w` is `frequency`, which serves only to put the three on one scale.
    fn term_sizes(&self, point: OperatingPoint, frequency: f64) -> Result<Vec<[f64; 3]>> {
        let mut sizes = Vec::new();
        self.for_each_variable(point.trial(), &mut Matrices::default(), |_, matrices| {
            sizes.push([
                largest_entry(matrices, Term::Stiffness),
                frequency * largest_entry(matrices, Term::Damping),
                frequency * frequency * largest_entry(matrices, Term::Mass),
            ]);
        })?;
        Ok(sizes)
    }
}

fn largest_entry(matrices: &Matrices, term: Term) -> f64 {
    let blocks = matrices.blocks().filter(|block| block.term == term);
    largest(blocks.flat_map(|block| block.values).map(|value| value.abs()))
}

/// The spectrum that the modes of a near one lead to. `None` unless a count shows it to be complete.
fn continue_spectrum(
    solver: &FrozenSolver<'_>,
    speed: f64,
    request: RootRequest,
    near: &Spectrum,
) -> Result<Option<Spectrum>> {
    let Some(mut modes) = continue_modes(solver, speed, near)? else { return Ok(None) };
    modes.sort_by(|a, b| a.s.norm().total_cmp(&b.s.norm()));
    let Some(last_wanted) = modes.get(request.count.max(1) - 1) else { return Ok(None) };
    let radius = request.radius.max(last_wanted.s.norm() * (1.0 + CLEARANCE));
    modes.retain(|mode| mode.s.norm() <= radius);
    // The real roots take the coefficients at zero frequency.
    let within_radius = RootRequest { radius, ..RootRequest::default() };
    let at_zero_frequency = solver.solve(OperatingPoint::new(speed, 0.0), within_radius)?;
    let spectrum = Spectrum {
        modes,
        rising: Some(Vec::new()),
        has_inertia_count: false,
        extended: near.extended || at_zero_frequency.extended,
        ..at_zero_frequency
    };
    let is_complete = Characteristic { solver, speed }.holds_every_mode(&spectrum, radius)?;
    Ok(is_complete.then_some(spectrum))
}

/// The mode that each of a near spectrum leads to. `None` if one is lost, or if two lead to the same.
fn continue_modes(
    solver: &FrozenSolver<'_>,
    speed: f64,
    near: &Spectrum,
) -> Result<Option<Vec<Root>>> {
    let weights = solver.system.shape_weights();
    let mut modes = Vec::new();
    let mut signatures: Vec<Signature> = Vec::new();
    for estimate in &near.modes {
        let Some(mode) = continue_mode(solver, speed, estimate, &weights, near.extended)? else {
            return Ok(None);
        };
        let signature = Signature::of(&mode, &weights);
        let is_duplicate = signatures.iter().any(|other| {
            (other.s - signature.s).norm() <= SAME_MODE * signature.s.norm()
                && other.shape.mac(&signature.shape) > 1.0 - SAME_MODE
        });
        if is_duplicate {
            return Ok(None);
        }
        signatures.push(signature);
        modes.push(mode);
    }
    Ok(Some(modes))
}

/// One step of the secant method: `w`, and `g(w)`.
struct SecantPoint {
    frequency: f64,
    mismatch: f64,
}

/// The mode near an estimate whose damped frequency is that of its coefficients.
fn continue_mode(
    solver: &FrozenSolver<'_>,
    speed: f64,
    estimate: &Root,
    weights: &[f64],
    extended: bool,
) -> Result<Option<Root>> {
    let mut root = estimate.clone();
    let mut frequency = estimate.s.im;
    let mut previous: Option<SecantPoint> = None;
    for _ in 0..MOST_STEPS {
        let point = OperatingPoint::new(speed, frequency);
        let pencil = solver.equations(point)?.pencil;
        let Some(converged) = converge_root(&pencil, &root, weights, extended) else { break };
        root = converged;
        // g(w) = Im s(w) - w
        let mismatch = root.s.im - frequency;
        if mismatch.abs() <= TOLERANCE * root.s.norm() {
            solver.system.note_warnings(point)?;
            return Ok(Some(root));
        }
        let slope = match &previous {
            Some(previous) => (mismatch - previous.mismatch) / (frequency - previous.frequency),
            // The first step takes s to be independent of w.
            None => -1.0,
        };
        previous = Some(SecantPoint { frequency, mismatch });
        frequency -= mismatch / slope;
        // A solution at which g rises, or which has left the upper half-plane, is left to the sweep.
        if !(slope < 0.0 && frequency > 0.0) {
            break;
        }
    }
    Ok(None)
}
