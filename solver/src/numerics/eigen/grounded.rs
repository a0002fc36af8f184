//! The stiffness with its rigid motions held, so that it can be factored.
//!
//! ```text
//! Kg = K + sum_i k_i e_i e_i'        n x n, with a spring k_i at the pivot of each rigid motion i
//! ```

use std::borrow::Cow;

use super::accuracy::Precision;
use crate::numerics::vector::largest;
use crate::numerics::{
    DoubleDouble, Factor, Matrix, NullVector, Pattern, Pencil, Real, negative_eigenvalues,
};

/// `Kg` and its factors.
pub(super) struct GroundedStiffness<'a> {
    pattern: &'a Pattern,
    matrix: Cow<'a, Matrix>,
    /// The size of each column of `K`. At the pivot of a rigid motion it is the spring `k_i`.
    sizes: Vec<f64>,
    factors: Factors<'a>,
}

enum Factors<'a> {
    Plain(Factor<'a, f64>),
    Extended(Factor<'a, DoubleDouble>),
}

/// A load, and the deflection that it causes.
pub(super) struct StaticResponse {
    pub load: Vec<f64>,
    pub deflection: Vec<f64>,
}

impl<'a> GroundedStiffness<'a> {
    /// `sizes` holds the size of each column of `K`. `None` if `Kg` is still singular.
    pub fn new(
        pencil: &Pencil<'a>,
        rigid: &[NullVector],
        mut sizes: Vec<f64>,
        precision: Precision,
    ) -> Option<Self> {
        let pattern = pencil.pattern;
        let stiffest = largest(sizes.iter().copied()).max(1.0);
        let mut matrix = pencil.stiffness.clone();
        for motion in rigid {
            let spring = if sizes[motion.pivot] > 0.0 { sizes[motion.pivot] } else { stiffest };
            sizes[motion.pivot] = spring;
            matrix.to_mut().add_exactly(pattern, pattern.diagonal(motion.pivot), spring.into());
        }
        let factors = match precision {
            Precision::Plain => {
                Factors::Plain(Factor::new(pattern, &sizes, |at| matrix.entry(at))?)
            }
            Precision::Extended => {
                Factors::Extended(Factor::new(pattern, &sizes, |at| matrix.entry(at))?)
            }
        };
        Some(Self { pattern, matrix, sizes, factors })
    }

    /// The stiffness of the spring that holds a rigid motion.
    pub fn spring(&self, motion: &NullVector) -> f64 {
        self.sizes[motion.pivot]
    }

    /// `Kg^-1 load`.
    pub fn solve(&self, load: &[f64]) -> Vec<f64> {
        match &self.factors {
            Factors::Plain(factor) => solve_and_round(factor, widen(load)),
            Factors::Extended(factor) => solve_and_round(factor, widen(load)),
        }
    }

    /// The response to the load `A x`, which is not rounded before the solve.
    pub fn solve_product(&self, matrix: &Matrix, x: &[f64]) -> StaticResponse {
        match &self.factors {
            Factors::Plain(factor) => respond(factor, matrix.times(self.pattern, &widen(x))),
            Factors::Extended(factor) => respond(factor, matrix.times(self.pattern, &widen(x))),
        }
    }

    /// The number of negative eigenvalues of `Kg`, which must be symmetric. `None` if a pivot vanishes.
    pub fn negative_eigenvalues(&self) -> Option<usize> {
        match self.factors {
            Factors::Plain(_) => {
                negative_eigenvalues::<f64>(self.pattern, |at| self.matrix.entry(at))
            }
            Factors::Extended(_) => {
                negative_eigenvalues::<DoubleDouble>(self.pattern, |at| self.matrix.entry(at))
            }
        }
    }

    /// `|x|' |Kg| |x|`: twice the strain energy of a shape, if none of its terms cancelled.
    pub fn energy_terms(&self, x: &[f64]) -> f64 {
        let row_terms = |row: usize| -> f64 {
            self.matrix.fold_row(self.pattern, row, x, 0.0, |sum, entry, other| {
                sum + (entry.high * x[row] * other).abs()
            })
        };
        (0..self.pattern.size()).map(row_terms).sum()
    }
}

fn widen<T: Real>(x: &[f64]) -> Vec<T> {
    x.iter().map(|&value| T::real(value)).collect()
}

fn solve_and_round<T: Real>(factor: &Factor<'_, T>, mut x: Vec<T>) -> Vec<f64> {
    factor.solve(&mut x);
    x.iter().map(|value| value.value()).collect()
}

fn respond<T: Real>(factor: &Factor<'_, T>, load: Vec<T>) -> StaticResponse {
    StaticResponse {
        load: load.iter().map(|force| force.value()).collect(),
        deflection: solve_and_round(factor, load),
    }
}
