//! `log det Q(s)`, as the logarithm of the product of the pivots.

use std::ops::Range;

use super::pivots::{for_each_pivot, log_determinants_of_large_band};
use crate::numerics::batch::{LanePencil, Lanes, MOST_LANE_BYTES};
use crate::numerics::{Complex, ComplexDouble, Pencil, Scalar};

/// A product of this magnitude can take one more factor without overflow or underflow.
const SAFE_MAGNITUDES: Range<f64> = 1e-100..1e100;

/// A product of many factors, which is moved into a logarithm before it leaves the range of `f64`.
///
/// Its value is `exp(logarithm) rest`. That takes far fewer logarithms than one for each factor.
#[derive(Clone, Copy)]
pub(super) struct LongProduct {
    logarithm: Complex,
    rest: Complex,
}

impl LongProduct {
    pub const ONE: Self = Self { logarithm: Complex::ZERO, rest: Complex::ONE };

    #[inline]
    pub fn multiply(&mut self, factor: Complex) {
        self.rest *= factor;
        if !SAFE_MAGNITUDES.contains(&self.rest.l1_norm()) {
            *self = Self { logarithm: self.logarithm(), rest: Complex::ONE };
        }
    }

    /// Its imaginary part may be off by any multiple of `2 pi`.
    pub fn logarithm(self) -> Complex {
        self.logarithm + self.rest.ln()
    }
}

/// Turns `log det Q(s)` at each point into `log (det Q(s) / product(s - root))`.
pub(crate) fn divide_out_roots(logarithms: &mut [Complex], points: &[Complex], roots: &[Complex]) {
    for (logarithm, s) in logarithms.iter_mut().zip(points) {
        let mut product = LongProduct::ONE;
        for root in roots {
            product.multiply(s - root);
        }
        *logarithm -= product.logarithm();
    }
}

impl Pencil<'_> {
    /// `log det Q` at each point, in plain or in `extended` precision.
    pub fn log_determinants(&self, points: &[Complex], extended: bool) -> Vec<Complex> {
        if extended {
            points.iter().map(|&s| self.log_determinant::<ComplexDouble>(s)).collect()
        } else if let Some(logarithms) = log_determinants_of_large_band(self, points) {
            logarithms
        } else if Lanes::bytes(self.pattern) > MOST_LANE_BYTES {
            points.iter().map(|&s| self.log_determinant::<Complex>(s)).collect()
        } else {
            Lanes::new(self.pattern).log_determinants(&LanePencil::new(self), points)
        }
    }

    fn log_determinant<T: Scalar>(&self, s: Complex) -> Complex {
        let s = T::from_complex(s);
        let mut product = LongProduct::ONE;
        let mut invert = |_: usize, pivot: T| {
            product.multiply(pivot.to_complex());
            pivot.inverse()
        };
        for_each_pivot(self.pattern, |position| self.entry(position, s), &mut invert);
        product.logarithm()
    }
}
