//! Measures the error of a step, with each output on a scale of its own.
//!
//! ```text
//! e = max over i of |error_i| / (tolerance peak_i + rounding_i)
//! ```
//!
//! `i` runs over the quantities and the sources of nonlinear force that control the step. `peak_i` is the
//! largest magnitude so far, or in an earlier run. `rounding_i` is the error that rounding alone could
//! make, which no shorter step would lower.

use super::interpolant::Interpolant;
use super::{Outputs, Record, WeightedForces};
use crate::numerics::ode::{LocalError, NonlinearForces, Solution};
use crate::numerics::vector::{add_scaled, largest};

/// The rounding error of a nonlinear coordinate, over the largest displacement in the model.
const COORDINATE_ROUNDING: f64 = 1e-12;

/// Measures the error of one step after another, in storage that it keeps.
#[derive(Default)]
pub(super) struct ErrorNorm {
    /// The size by which the error of each quantity is divided.
    scales: Vec<f64>,
    /// The error of the nonlinear forces with their rates left out: `dg/dy B error(q)`.
    elastic_errors: Vec<f64>,
}

impl ErrorNorm {
    /// `e` for a step that ends on `result`. The peaks are those of two `records`: of this run up to the
    /// step, and of an earlier run.
    pub fn relative_error(
        &mut self,
        outputs: &Outputs<'_>,
        records: [&Record; 2],
        tolerance: f64,
        step: &Interpolant<'_>,
        result: &Solution,
        error: LocalError<'_>,
    ) -> f64 {
        self.set_scales(outputs, records, step);
        self.set_elastic_errors(step, error);
        let mut worst = error_of_forces(records, tolerance, step, result, error);
        for (index, quantity) in outputs.quantities.iter().enumerate() {
            if quantity.controls_step {
                let size = quantity.magnitude(|channel| {
                    let forces = &outputs.channels[channel].nonlinear_forces;
                    step.shapes.channels[channel].value(error.solution)
                        + self.weighted_error(forces, step, error.solution)
                });
                let allowed = tolerance * self.scales[index] + step.rounding[index];
                worst = largest([worst, size / allowed]);
            }
        }
        worst
    }

    fn set_scales(&mut self, outputs: &Outputs<'_>, records: [&Record; 2], step: &Interpolant<'_>) {
        let [so_far, earlier] = records;
        self.scales.clear();
        self.scales.extend(outputs.quantities.iter().enumerate().map(|(index, quantity)| {
            let at_end = quantity.magnitude(|channel| step.at_end[channel]);
            at_end.max(so_far.peaks[index]).max(earlier.peaks[index])
        }));
        outputs.turn_peaks_into_scales(&mut self.scales);
    }

    fn set_elastic_errors(&mut self, step: &Interpolant<'_>, error: LocalError<'_>) {
        let size = step.forces.size();
        self.elastic_errors.clear();
        self.elastic_errors.resize(size, 0.0);
        for j in 0..size {
            let coordinate_error = step.forces.coordinate(j, &error.solution.phase.values);
            let slopes = error.slopes.stiffness.column(j);
            add_scaled(&mut self.elastic_errors, coordinate_error, slopes.as_slice());
        }
    }

    /// The error of the nonlinear part of a channel.
    fn weighted_error(
        &self,
        forces: &[WeightedForces],
        step: &Interpolant<'_>,
        error: &Solution,
    ) -> f64 {
        let mut sum = 0.0;
        for weighted in forces {
            let errors = if weighted.is_elastic { &self.elastic_errors } else { &error.forces };
            let of_source = &errors[step.forces.range(weighted.source)];
            for (weight, force_error) in weighted.weights.iter().zip(of_source) {
                sum += weight * force_error;
            }
        }
        sum
    }
}

/// `e` over the sources of nonlinear force.
fn error_of_forces(
    [so_far, earlier]: [&Record; 2],
    tolerance: f64,
    step: &Interpolant<'_>,
    result: &Solution,
    error: LocalError<'_>,
) -> f64 {
    let forces = step.forces;
    let coordinate_rounding = COORDINATE_ROUNDING * step.largest_displacement;
    let force_rounding = |row| coordinate_rounding * error.slopes.stiffness.row(row).amax();
    let mut worst = 0.0;
    for (index, source) in forces.sources.iter().enumerate() {
        let at_end = forces.largest_force(index, &result.forces);
        let peak = at_end.max(so_far.force_peaks[index]).max(earlier.force_peaks[index]);
        if source.controls_step && peak > 0.0 {
            let size = forces.largest_force(index, &error.solution.forces);
            let rounding = largest(forces.range(index).map(force_rounding));
            worst = largest([worst, size / (tolerance * peak + rounding)]);
        }
    }
    worst
}
