//! Steps towards the root of `Q(s) x = 0` that is nearest to the shift `s` of each lane.
//!
//! Both work on the factors of [`Lanes::factor`], with the solution as the shape `x`. Lengths and angles are
//! those of the inner product `x* W^2 y`, with the `weights` on the diagonal of `W`.

use std::array::from_fn;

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
        let &Shifted { pencil, s, .. } = matrix;
        vectorised(
            #[inline(always)]
            || {
                // From here on the scratch holds x.
                std::mem::swap(&mut self.solution, &mut self.scratch);
                let x = &self.scratch;
                let length = inner(x, x, weights).re.map(f64::sqrt);
                let to_unit_length = Pack::real(length.map(f64::recip));

                // f = (C x - s (-2 M x)) / |x|
                for (row, load) in self.load.iter_mut().enumerate() {
                    let mut mass_term = Pack::default();
                    let mut force = Pack::default();
                    for (position, column) in self.pattern.row(row) {
                        let mass = pencil.mass.get(position);
                        let damping = pencil.damping.get(position);
                        if mass != 0.0 {
                            mass_term.add_scaled(-2.0 * mass, x[column]);
                        }
                        if damping != 0.0 {
                            force.add_scaled(damping, x[column]);
                        }
                    }
                    force.subtract_product(mass_term, s);
                    *load = force.times(&to_unit_length);
                }
                self.solve_for_load();

                // (y* x / |x|) / (y* y)
                let overlap = inner(&self.solution, &self.scratch, weights);
                let square = inner(&self.solution, &self.solution, weights);
                let step: [Complex; LANES] =
                    from_fn(|l| overlap.get(l) / (square.re[l] * length[l]));
                // The squared cosine is |step|^2 |y|^2.
                let turn = from_fn(|l| (1.0 - step[l].norm_sqr() * square.re[l]).abs().sqrt());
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
