//! Everything that ties the loads, the nonlinear coordinates and the outputs to the unknowns.
//!
//! On a reduced basis `q = V y`, a load `b` becomes `V' b`, and a reading `c' q` becomes `(V' c)' y`. Nothing
//! else of them changes.

use super::Transient;
use super::row::Row;
use crate::numerics::basis::Basis;
use crate::numerics::block_band::BLOCK;
use crate::numerics::ode::{FITTED_SOLUTIONS, Solution};
use crate::system::Terms;

/// The rounding error of a sum, over the sum of the magnitudes of its terms. It allows for the
/// errors that the unknowns bring with them, and for interpolation.
const SUM_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The shapes of one problem, on the whole model or on a basis.
pub(super) struct Shapes {
    /// The force of each applied load, when its amplitude is 1.
    pub loads: Vec<Terms>,
    /// The rows of `B`, one source after another.
    pub coordinates: Vec<Row>,
    pub channels: Vec<LinearPart>,
}

/// The part of a channel that is linear in the motion.
pub(super) struct LinearPart {
    pub displacements: Row,
    velocities: Row,
    accelerations: Row,
}

/// The vectors of the solutions of one step, from which its cubics are made.
pub(super) struct StepVectors<'a> {
    pub displacements: [&'a [f64]; FITTED_SOLUTIONS],
    pub velocities: [&'a [f64]; FITTED_SOLUTIONS],
    accelerations: [&'a [f64]; FITTED_SOLUTIONS],
}

impl<'a> StepVectors<'a> {
    pub fn new(solutions: [&'a Solution; FITTED_SOLUTIONS]) -> Self {
        Self {
            displacements: solutions.map(|solution| &solution.phase.values[..]),
            velocities: solutions.map(|solution| &solution.phase.rates[..]),
            accelerations: solutions.map(|solution| &solution.accelerations[..]),
        }
    }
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
            coordinates: coordinates().map(row).collect(),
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

    /// Its value for each solution of a step.
    #[inline]
    pub fn values(&self, step: &StepVectors<'_>) -> [f64; FITTED_SOLUTIONS] {
        let mut values = [0.0; FITTED_SOLUTIONS];
        self.displacements.add_values(&step.displacements, &mut values);
        self.velocities.add_values(&step.velocities, &mut values);
        self.accelerations.add_values(&step.accelerations, &mut values);
        values
    }

    /// A bound on the rounding error of a value.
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
