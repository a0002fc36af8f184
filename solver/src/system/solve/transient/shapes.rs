//! Everything that ties the loads, the nonlinear coordinates and the outputs to the unknowns.
//!
//! On a reduced basis `q = V y`, a load `b` becomes `V' b`, and a reading `c' q` becomes `(V' c)' y`. Nothing
//! else of them changes.

use super::Transient;
use crate::numerics::basis::Basis;
use crate::numerics::block_band::BLOCK;
use crate::numerics::ode::Solution;
use crate::system::Terms;

/// The rounding error of a sum, over the sum of the magnitudes of its terms. It allows for the
/// errors that the unknowns bring with them, and for interpolation.
const SUM_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The shapes of one problem, on the whole model or on a basis.
pub(super) struct Shapes {
    /// The force of each applied load, when its amplitude is 1.
    pub loads: Vec<Terms>,
    /// The rows of `B`, one source after another.
    pub coordinates: Vec<Terms>,
    pub channels: Vec<LinearPart>,
}

/// The part of a channel that is linear in the motion.
pub(super) struct LinearPart {
    pub displacements: Row,
    velocities: Row,
    accelerations: Row,
}

/// A combination of the unknowns.
pub(super) enum Row {
    Sparse(Terms),
    /// A factor for every unknown, in whole blocks.
    Dense(Vec<f64>),
}

impl Shapes {
    /// Those on the whole model.
    pub fn new(transient: &Transient<'_>) -> Self {
        Self::converted(transient, &Terms::clone, &|terms| Row::Sparse(terms.clone()))
    }

    /// Those on the first `size` vectors of a basis.
    pub fn on_basis(transient: &Transient<'_>, basis: &Basis, size: usize) -> Self {
        let row = |terms: &Terms| {
            if terms.is_empty() {
                return Row::Sparse(Terms::new());
            }
            let mut factors = basis.reduce(terms, size);
            factors.resize(size.next_multiple_of(BLOCK), 0.0);
            Row::Dense(factors)
        };
        Self::converted(
            transient,
            &|terms| basis.reduce(terms, size).into_iter().enumerate().collect(),
            &row,
        )
    }

    fn converted(
        transient: &Transient<'_>,
        convert: &dyn Fn(&Terms) -> Terms,
        row: &dyn Fn(&Terms) -> Row,
    ) -> Self {
        let coordinates =
            || transient.nonlinear_forces.iter().flat_map(|source| &source.coordinates);
        let channels = transient.outputs.channels.iter().map(|channel| LinearPart {
            displacements: row(&channel.displacements),
            velocities: row(&channel.velocities),
            accelerations: row(&channel.accelerations),
        });
        Self {
            loads: transient.loads.shapes.iter().map(convert).collect(),
            coordinates: coordinates().map(convert).collect(),
            channels: channels.collect(),
        }
    }
}

/// `vector += sum_j amplitude_j shape_j`.
#[inline]
pub(super) fn add_shapes(vector: &mut [f64], shapes: &[Terms], amplitudes: &[f64]) {
    for (shape, amplitude) in shapes.iter().zip(amplitudes) {
        for &(unknown, factor) in shape {
            vector[unknown] += amplitude * factor;
        }
    }
}

impl LinearPart {
    #[inline]
    pub fn value(&self, solution: &Solution) -> f64 {
        self.sum(solution, |term| term)
    }

    /// A bound on the rounding error of that sum.
    pub fn rounding(&self, solution: &Solution) -> f64 {
        SUM_ROUNDING * self.sum(solution, f64::abs)
    }

    #[inline(always)]
    fn sum(&self, solution: &Solution, of_term: impl Fn(f64) -> f64 + Copy) -> f64 {
        self.displacements.sum(&solution.phase.values, of_term)
            + self.velocities.sum(&solution.phase.rates, of_term)
            + self.accelerations.sum(&solution.accelerations, of_term)
    }
}

impl Row {
    /// Its value for some unknowns.
    pub fn times(&self, x: &[f64]) -> f64 {
        self.sum(x, |term| term)
    }

    /// The sum of what `of_term` makes of each of its terms.
    #[inline(always)]
    fn sum(&self, x: &[f64], of_term: impl Fn(f64) -> f64) -> f64 {
        match self {
            Self::Sparse(terms) => {
                terms.iter().fold(0.0, |sum, &(unknown, factor)| sum + of_term(factor * x[unknown]))
            }
            Self::Dense(factors) => {
                let mut sums = [0.0; BLOCK];
                for (factors, x) in
                    factors.as_chunks::<BLOCK>().0.iter().zip(x.as_chunks::<BLOCK>().0)
                {
                    for i in 0..BLOCK {
                        sums[i] += of_term(factors[i] * x[i]);
                    }
                }
                (sums[0] + sums[2]) + (sums[1] + sums[3])
            }
        }
    }
}
