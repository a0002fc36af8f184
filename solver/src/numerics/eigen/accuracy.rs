//! How well a root and its shape satisfy `Q(s) x = 0`, and how well they must.
//!
//! With `|Q| = |s|^2 |M| + |s| |C| + |K|` taken entry by entry, and each row scaled by its diagonal:
//!
//! ```text
//! residual     = max |Q(s) x| / max (|Q| |x|)
//! cancellation = |x|' |Q| |x| / (2 |s| (|s| |x* M x| + |x* C x|))
//! ```
//!
//! The first is a backward error. The second is a condition number: a relative error in the entries of the
//! matrices reaches the root multiplied by it. It grows as a mesh is refined.

use crate::numerics::vector::largest;
use crate::numerics::{Complex, DoubleDouble, Matrix, Pattern, Pencil, Scalar};

/// The relative change that rounding may make in a result before more digits are used.
pub(crate) const ROUNDING: f64 = 1e-8;
/// The same for extended precision, beyond which the solve is refused.
pub(crate) const ROUNDING_LIMIT: f64 = 1e-6;
/// The largest residual with which a mode is reported.
pub(super) const MOST_RESIDUAL: f64 = 1e-8;

/// The precision in which a pencil is factored. Krylov vectors and results are always in `f64`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Plain,
    Extended,
}

impl Precision {
    /// The relative rounding error of one operation.
    pub fn epsilon(self) -> f64 {
        match self {
            Self::Plain => f64::EPSILON,
            Self::Extended => DoubleDouble::EPSILON,
        }
    }

    /// The largest cancellation that this precision can bear.
    pub fn most_cancellation(self) -> f64 {
        let allowed_change = match self {
            Self::Plain => ROUNDING,
            Self::Extended => ROUNDING_LIMIT,
        };
        allowed_change / self.epsilon()
    }
}

/// The two measures of one root.
#[derive(Clone, Copy, Debug)]
pub(super) struct RootAccuracy {
    pub residual: f64,
    pub cancellation: f64,
}

impl RootAccuracy {
    pub fn of(pencil: &Pencil<'_>, s: Complex, x: &[Complex]) -> Self {
        let rate = s.norm();
        let mut largest_unbalanced = 0.0;
        let mut largest_magnitudes = 0.0;
        // |x|' |Q| |x|, x* M x and x* C x
        let mut terms = 0.0;
        let mut modal_mass = Complex::ZERO;
        let mut modal_damping = Complex::ZERO;
        for (row, value) in x.iter().enumerate() {
            let products = RowProducts::new(pencil, row, rate, x);
            let diagonal = pencil.entry_size(pencil.pattern.diagonal(row), rate);
            let weight = if diagonal > 0.0 { diagonal.sqrt().recip() } else { 0.0 };
            let unbalanced = (products.mass * s + products.damping) * s + products.stiffness;
            largest_unbalanced = largest([largest_unbalanced, weight * unbalanced.l1_norm()]);
            largest_magnitudes = largest([largest_magnitudes, weight * products.magnitudes]);
            terms += products.magnitudes * value.l1_norm();
            modal_mass += value.conj() * products.mass;
            modal_damping += value.conj() * products.damping;
        }
        // At a root the elastic energy balances the other two, which are free of its cancellation.
        let energy = 2.0 * rate * (rate * modal_mass.norm() + modal_damping.norm());
        Self { residual: largest_unbalanced / largest_magnitudes, cancellation: terms / energy }
    }
}

/// One row of `M x`, `C x`, `K x` and `|Q| |x|`.
struct RowProducts {
    mass: Complex,
    damping: Complex,
    stiffness: Complex,
    magnitudes: f64,
}

impl RowProducts {
    /// `rate` is `|s|`.
    #[inline]
    fn new(pencil: &Pencil<'_>, row: usize, rate: f64, x: &[Complex]) -> Self {
        let (mass, of_mass) = row_and_magnitude(pencil.pattern, &pencil.mass, row, x);
        let (damping, of_damping) = row_and_magnitude(pencil.pattern, &pencil.damping, row, x);
        let (stiffness, of_stiffness) =
            row_and_magnitude(pencil.pattern, &pencil.stiffness, row, x);
        let magnitudes = (of_mass * rate + of_damping) * rate + of_stiffness;
        Self { mass, damping, stiffness, magnitudes }
    }
}

/// One row of `A x` and of `|A| |x|`.
#[inline(always)]
fn row_and_magnitude(
    pattern: &Pattern,
    matrix: &Matrix,
    row: usize,
    x: &[Complex],
) -> (Complex, f64) {
    matrix.fold_row(pattern, row, x, (Complex::ZERO, 0.0), |(product, magnitude), entry, x| {
        let term = x * entry.high;
        (product + term, magnitude + term.l1_norm())
    })
}

/// A root as it is reported. If the pencil conserves energy, a real part that is only rounding is dropped.
pub(super) fn without_spurious_damping(pencil: &Pencil<'_>, s: Complex) -> Complex {
    if pencil.conservative && s.re.abs() <= ROUNDING * s.im { Complex::new(0.0, s.im) } else { s }
}
