//! Judges whether a basis holds the motion.
//!
//! On the whole model, the part `e` of the motion that lies outside the basis is known. On the basis, it is
//! estimated from the residual of the whole model's equations:
//!
//! ```text
//! r = f - M V y'' - C V y' - K V y - B' g
//! e = A^-1 r,    less what the basis holds of that
//! ```
//!
//! The modes that are left out lie above the frequencies of the motion, so they answer `r` statically. This
//! is the correction of the mode-acceleration method: Craig and Kurdila, *Fundamentals of Structural
//! Dynamics* (not consulted; cited at second hand).
//!
//! Either way, `e` must be small in energy beside the whole motion, and in each output beside its own peak.

use std::cell::Cell;

use super::ReductionShapes;
use super::snapshots::EnergyNorm;
use crate::diagnostic::Result;
use crate::numerics::block_band::BLOCK;
use crate::numerics::ode::{Node, Solution};
use crate::numerics::vector::{add_scaled, largest};
use crate::system::reduce::projection::Projection;
use crate::system::solve::transient::Transient;
use crate::system::solve::transient::shapes::{Shapes, add_shapes};

/// The share of the motion that a basis may leave out, at a refinement of 1. The first run that can be
/// reported has a sixteenth of this, which is an eighth of the accuracy that is promised.
const FIRST_TOLERANCE: f64 = 2e-3;
/// A nonlinear force has harmonics that could resonate above the basis, so it is allowed this share of that.
const NONLINEAR_SHARE: f64 = 0.1;
/// Energies are squares, so rounding would choose the vectors of a basis with a smaller tolerance.
const LEAST_TOLERANCE: f64 = 2e-7;
/// A run stays on the basis up to this many times the tolerance at which it moved there.
const HYSTERESIS: f64 = 2.0;

/// The basis of one run.
pub(in crate::system::solve::transient) struct Reduction<'a> {
    transient: &'a Transient<'a>,
    /// The shapes on the whole model.
    shapes: &'a Shapes,
    norm: &'a EnergyNorm<'a>,
    pub projection: Projection,
    tolerance: f64,
    /// At least this many of the first vectors are in use. It grows with each check that fails.
    least_size: Cell<usize>,
    /// The largest length of the motion at any check so far.
    peak_length: Cell<f64>,
}

impl<'a> Reduction<'a> {
    /// `None` if no small basis is accurate enough for a run of this refinement.
    pub fn new(
        transient: &'a Transient<'a>,
        shapes: &'a Shapes,
        snapshots: &'a ReductionShapes<'a>,
        refinement: usize,
    ) -> Option<Self> {
        let share = if transient.nonlinear_forces.is_empty() { 1.0 } else { NONLINEAR_SHARE };
        let tolerance = share * FIRST_TOLERANCE / (refinement as f64).powi(2);
        if tolerance < LEAST_TOLERANCE {
            return None;
        }
        let (basis, least_size) = snapshots.basis(tolerance)?;
        Some(Self {
            transient,
            shapes,
            norm: &snapshots.norm,
            projection: Projection::new(transient.system, basis, transient.extended),
            tolerance,
            least_size: least_size.into(),
            peak_length: 0.0.into(),
        })
    }

    fn unknowns(&self) -> usize {
        self.transient.system.dof_map.size()
    }

    /// A solution of the whole model on the first `size` vectors.
    pub fn reduce(&self, whole: &Solution, size: usize) -> Solution {
        whole.converted(&|x| {
            let mut coordinates = self.projection.basis.coordinates(&x[..self.unknowns()], size);
            coordinates.resize(size.next_multiple_of(BLOCK), 0.0);
            coordinates
        })
    }

    /// A reduced solution on the whole model.
    pub fn expand(&self, reduced: &Solution) -> Solution {
        reduced.converted(&|coordinates| {
            let mut x = vec![0.0; self.unknowns().next_multiple_of(BLOCK)];
            self.projection.basis.add_to(&mut x[..self.unknowns()], coordinates);
            x
        })
    }

    /// The fewest vectors that hold a solution of the whole model, if any number does. They fill whole
    /// blocks, unless they are all. `scales` are those of the quantities.
    pub fn size_for(&self, whole: &Solution, scales: &[f64]) -> Option<usize> {
        let basis = &self.projection.basis;
        let mut values = whole.phase.values[..self.unknowns()].to_vec();
        let mut rates = whole.phase.rates[..self.unknowns()].to_vec();
        self.note_length(&values, &rates);
        let mut size = basis.size();
        let of_values = basis.remove_from(&mut values, size);
        let of_rates = basis.remove_from(&mut rates, size);
        let mut fitting = None;
        while self.relative_size(&values, Some(&rates), scales) <= self.tolerance {
            fitting = Some(size);
            if !self.could_use_fewer(size) {
                break;
            }
            let smaller = size.next_multiple_of(BLOCK) - BLOCK;
            for (j, vector) in basis.vectors().iter().enumerate().take(size).skip(smaller) {
                add_scaled(&mut values, of_values[j], vector);
                add_scaled(&mut rates, of_rates[j], vector);
            }
            size = smaller;
        }
        fitting
    }

    /// Whether fewer vectors than these could be in use.
    pub fn could_use_fewer(&self, size: usize) -> bool {
        size.next_multiple_of(BLOCK) - BLOCK >= self.least_size.get()
    }

    /// The relative size of what the first `size` vectors have left out of an expanded solution at a time.
    /// `None` if it is too large, and more vectors are then used from here on.
    pub fn check_residual(
        &self,
        time: f64,
        whole: &Solution,
        size: usize,
        scales: &[f64],
    ) -> Result<Option<f64>> {
        let mut left_out = self.residual(time, whole)?;
        self.norm.solve(&mut left_out);
        self.projection.basis.remove_from(&mut left_out, size);
        let earlier_peak = self.peak_length.get();
        let unknowns = self.unknowns();
        self.note_length(&whole.phase.values[..unknowns], &whole.phase.rates[..unknowns]);
        let residual = self.relative_size(&left_out, None, scales);
        if residual <= HYSTERESIS * self.tolerance {
            return Ok(Some(residual));
        }
        self.peak_length.set(earlier_peak);
        self.least_size.set(size + 1);
        Ok(None)
    }

    /// `r`.
    fn residual(&self, time: f64, whole: &Solution) -> Result<Vec<f64>> {
        let transient = self.transient;
        let spin = transient.spin.at(time);
        let pencil =
            transient.pencil(Node { speed: spin.speed, acceleration: spin.acceleration })?;
        let mut amplitudes = vec![0.0; self.shapes.loads.len()];
        (transient.loads.amplitudes)(spin, &mut amplitudes);
        let mut residual = vec![0.0; self.unknowns()];
        add_shapes(&mut residual, &self.shapes.loads, &amplitudes);
        let reactions: Vec<f64> = whole.forces.iter().map(|force| -force).collect();
        add_shapes(&mut residual, &self.shapes.coordinates, &reactions);
        for (matrix, x) in [
            (&pencil.mass, &whole.accelerations),
            (&pencil.damping, &whole.phase.rates),
            (&pencil.stiffness, &whole.phase.values),
        ] {
            add_scaled(&mut residual, -1.0, &matrix.times(pencil.pattern, &x[..self.unknowns()]));
        }
        Ok(residual)
    }

    fn note_length(&self, values: &[f64], rates: &[f64]) {
        self.peak_length.set(self.peak_length.get().max(self.norm.length(values, Some(rates))));
    }

    /// The size of `e`: the largest of its length over that of the motion, and of each output over its scale.
    fn relative_size(&self, values: &[f64], rates: Option<&[f64]>, scales: &[f64]) -> f64 {
        let in_energy =
            self.norm.length(values, rates) / self.peak_length.get().max(f64::MIN_POSITIVE);
        let reading = |channel: usize| self.shapes.channels[channel].displacements.times(values);
        let quantities = self.transient.outputs.quantities.iter().zip(scales);
        let in_outputs = quantities.map(|(quantity, scale)| quantity.magnitude(reading) / scale);
        largest(in_outputs.chain([in_energy]))
    }
}
