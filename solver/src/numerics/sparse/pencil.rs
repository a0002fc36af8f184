//! The matrix polynomial `Q(s) = s^2 M + s C + K`, whose matrices are `n x n` and share one pattern.

use std::borrow::Cow;

use crate::numerics::{Factor, Matrix, NullVector, Pattern, Scalar};

/// The three matrices of a linear system at one operating point.
#[derive(Clone)]
pub(crate) struct Pencil<'a> {
    pub pattern: &'a Pattern,
    /// `M`.
    pub mass: Cow<'a, Matrix>,
    /// `C`, with any skew part.
    pub damping: Cow<'a, Matrix>,
    /// `K`, with any skew part.
    pub stiffness: Cow<'a, Matrix>,
    /// `M` is symmetric semi-definite, `K` is symmetric, and `C` is skew: energy is conserved.
    pub conservative: bool,
}

impl<'a> Pencil<'a> {
    /// The number `n` of unknowns.
    pub fn size(&self) -> usize {
        self.pattern.size()
    }

    /// An entry of `Q(s)`, as `(m s + c) s + k`.
    #[inline]
    pub fn entry<T: Scalar>(&self, position: usize, s: T) -> T {
        let damping = self.damping.entry::<T>(position);
        (self.mass.entry::<T>(position) * s + damping) * s + self.stiffness.entry::<T>(position)
    }

    /// The size of an entry of `Q(s)` before its three terms cancel, for `|s| = rate`.
    #[inline]
    pub(in crate::numerics) fn entry_size(&self, position: usize, rate: f64) -> f64 {
        (self.mass.get(position).abs() * rate + self.damping.get(position).abs()) * rate
            + self.stiffness.get(position).abs()
    }

    /// The size of each diagonal entry of `Q(s)`, for `|s| = rate`.
    pub fn sizes(&self, rate: f64) -> Vec<f64> {
        (0..self.size()).map(|row| self.entry_size(self.pattern.diagonal(row), rate)).collect()
    }

    /// Factors `Q(s)`. `None` if it is singular.
    pub fn factor<T: Scalar>(&self, s: T) -> Option<Factor<'a, T>> {
        // The search for modes usually factors Q(0) = K.
        let is_static = s.size() == 0.0;
        Factor::new(self.pattern, &self.sizes(s.size()), |position| {
            if is_static { self.stiffness.entry(position) } else { self.entry(position, s) }
        })
    }

    /// Holds each motion by a spring at its pivot. That changes nothing else while no load drives it.
    pub fn hold(&mut self, motions: &[NullVector]) {
        for motion in motions {
            let position = self.pattern.diagonal(motion.pivot);
            // Any stiffness would do. One like that of the diagonal keeps the matrix well scaled.
            let spring = self.stiffness.get(position).abs().max(1.0);
            self.stiffness.to_mut().add_exactly(self.pattern, position, spring.into());
        }
    }
}
