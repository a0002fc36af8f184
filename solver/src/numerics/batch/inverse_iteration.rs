//! Steps towards the root of `Q(s) x = 0` that is nearest to the shift `s` of each lane.
//!
//! Both work on the factors of [`Lanes::factor`], with the solution as the shape `x`. Lengths and angles are
//! those of the inner product `x* W^2 y`, with the `weights` on the diagonal of `W`.

use std::array::from_fn;

use super::pack::add_products;
use super::shifted::RowProducts;
use super::{LANES, Lane, Lanes, Pack, Shifted, lu};
use crate::numerics::Complex;
use crate::numerics::simd::vectorised;

/// What one step of Newton's method finds in each lane.
pub(crate) struct NewtonStep {
    /// The multiple of `y` that is nearest to `x`, which tends to `s - root`.
    pub step: [Complex; LANES],
    /// The sine of the angle between `x` and `y`.
    pub turn: Lane,
}

impl Lanes<'_> {
    /// `x <- Q(s)^-1 W^2 x`, which brings out the nearest root for less than [`Self::newton_step`] costs.
    pub fn inverse_iteration(&mut self, weights: &[f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (x, weight) in self.solution.iter_mut().zip(weights) {
                    let before = std::mem::take(x);
                    x.add_scaled(weight * weight, before);
                }
                lu::substitute(self.pattern.symbolic_factors(), &self.factors, &mut self.solution);
            },
        );
    }

    /// Scales `x` to unit length, and replaces it by `y = Q(s)^-1 (2 s M + C) x`.
    pub fn newton_step(&mut self, matrix: &Shifted<'_>, weights: &[f64]) -> NewtonStep {
        let s = matrix.shifts.s;
        vectorised(
            #[inline(always)]
            || {
                // From here on the scratch holds x.
                std::mem::swap(&mut self.solution, &mut self.scratch);
                let x = &self.scratch;
                let length = square_length(x, weights).map(f64::sqrt);
                let to_unit_length = length.map(f64::recip);
                let minus_twice_s = s.scaled([-2.0; LANES]);

                // f = (C x + 2 s M x) / |x|
                for (row, load) in self.solution.iter_mut().enumerate() {
                    let RowProducts { mass, damping: mut force, .. } = matrix.pencil.times(row, x);
                    force.subtract_product(minus_twice_s, mass);
                    *load = force.scaled(to_unit_length);
                }
                lu::substitute(self.pattern.symbolic_factors(), &self.factors, &mut self.solution);

                // (y* x / |x|) / (y* y)
                let overlap = inner(&self.solution, &self.scratch, weights);
                let square = square_length(&self.solution, weights);
                let step: [Complex; LANES] = from_fn(|l| overlap.get(l) / (square[l] * length[l]));
                // The squared cosine is |step|^2 |y|^2.
                let turn = from_fn(|l| (1.0 - step[l].norm_sqr() * square[l]).abs().sqrt());
                NewtonStep { step, turn }
            },
        )
    }
}

/// `sum(conj(a) weight^2 b)`.
#[inline(always)]
fn inner(a: &[Pack], b: &[Pack], weights: &[f64]) -> Pack {
    let mut sum = Pack::default();
    for ((a, b), weight) in a.iter().zip(b).zip(weights) {
        let conjugate = Pack { re: a.re, im: a.im.map(|part| -part) };
        sum.add_scaled(weight * weight, conjugate.times(b));
    }
    sum
}

/// `sum(weight^2 |x|^2)`.
#[inline(always)]
fn square_length(x: &[Pack], weights: &[f64]) -> Lane {
    let mut sum = [0.0; LANES];
    for (x, weight) in x.iter().zip(weights) {
        add_products(&mut sum, [weight * weight; LANES], x.square());
    }
    sum
}
