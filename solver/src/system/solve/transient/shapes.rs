//! Everything that ties the loads, the nonlinear coordinates and the outputs to the unknowns.
//!
//! On a reduced basis `q = V y`, a load `b` becomes `V' b`, and a reading `c' q` becomes `(V' c)' y`. Nothing
//! else of them changes.

use super::Transient;
use crate::numerics::basis::Basis;
use crate::numerics::ode::Solution;
use crate::system::{Terms, evaluate};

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
    pub displacements: Terms,
    velocities: Terms,
    accelerations: Terms,
}

impl Shapes {
    /// Those on the whole model.
    pub fn new(transient: &Transient<'_>) -> Self {
        Self::converted(transient, &Terms::clone)
    }

    /// Those on the first `size` vectors of a basis.
    pub fn on_basis(transient: &Transient<'_>, basis: &Basis, size: usize) -> Self {
        Self::converted(transient, &|terms| {
            let factors = basis.reduce(terms, size).into_iter().enumerate();
            factors.filter(|&(_, factor)| factor != 0.0).collect()
        })
    }

    fn converted(transient: &Transient<'_>, convert: &dyn Fn(&Terms) -> Terms) -> Self {
        let sources = transient.nonlinear_forces.iter();
        let channels = transient.outputs.channels.iter().map(|channel| LinearPart {
            displacements: convert(&channel.displacements),
            velocities: convert(&channel.velocities),
            accelerations: convert(&channel.accelerations),
        });
        Self {
            loads: transient.loads.shapes.iter().map(convert).collect(),
            coordinates: sources.flat_map(|source| &source.coordinates).map(convert).collect(),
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
        evaluate(&self.displacements, &solution.phase.values)
            + evaluate(&self.velocities, &solution.phase.rates)
            + evaluate(&self.accelerations, &solution.accelerations)
    }

    /// A bound on the rounding error of that sum.
    pub fn rounding(&self, solution: &Solution) -> f64 {
        let magnitudes = sum_of_magnitudes(&self.displacements, &solution.phase.values)
            + sum_of_magnitudes(&self.velocities, &solution.phase.rates)
            + sum_of_magnitudes(&self.accelerations, &solution.accelerations);
        SUM_ROUNDING * magnitudes
    }
}

#[inline]
fn sum_of_magnitudes(terms: &Terms, x: &[f64]) -> f64 {
    terms.iter().map(|&(unknown, factor)| (factor * x[unknown]).abs()).sum()
}
