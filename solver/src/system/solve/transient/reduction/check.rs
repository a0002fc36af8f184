//! Judges whether a basis holds the motion.
//!
//! On the whole model, the part `e` of the motion that lies outside the basis is known. On the basis, it is
//! estimated from the residual of the whole model's equations:
//!
//! ```text
//! r = f - M V y'' - C V y' - K V y - B' g
//! e = (K + w^2 M)^-1 r,    less what the basis holds of that
//! ```
//!
//! The modes that are left out lie above the frequencies of the motion, so they answer `r` statically. This
//! is the correction of the mode-acceleration method: Craig and Kurdila, *Fundamentals of Structural
//! Dynamics* (not consulted; cited at second hand). `w` is the highest frequency, and `K` is that of the speed
//! of the check, at which a mount may be far softer than elsewhere.
//!
//! Either way, `e` must be small in energy beside the whole motion, and in each output beside its own peak.

use std::rc::Rc;

use super::ReductionShapes;
use super::snapshots::EnergyNorm;
use crate::diagnostic::Result;
use crate::numerics::block_band::BLOCK;
use crate::numerics::ode::{Node, Phase, Solution};
use crate::numerics::vector::{add_scaled, largest};
use crate::numerics::{Factor, Pencil};
use crate::system::reduce::projection::Projection;
use crate::system::solve::transient::shapes::{Shapes, add_shapes};
use crate::system::solve::transient::{Spin, Transient};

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
    pub projection: Rc<Projection>,
    tolerance: f64,
    /// At least this many of the first vectors are in use. It grows with each check that fails.
    least_size: usize,
    /// The largest length of the motion at any check so far.
    peak_length: f64,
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
            projection: Rc::new(Projection::new(transient.system, basis, transient.extended)),
            tolerance,
            least_size,
            peak_length: 0.0,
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
    /// blocks, unless they are all. `scales` are those of the quantities. The solution counts toward the peak.
    pub fn size_for(&mut self, whole: &Solution, scales: &[f64]) -> Option<usize> {
        self.peak_length = self.peak_length_with(whole);
        let basis = &self.projection.basis;
        let mut values = whole.phase.values[..self.unknowns()].to_vec();
        let mut rates = whole.phase.rates[..self.unknowns()].to_vec();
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
        size.next_multiple_of(BLOCK) - BLOCK >= self.least_size
    }

    /// The relative size of what the first `size` vectors have left out of an expanded solution, with the loads
    /// of a spin and the matrices of each of some speeds. `None` if it is too large, and more vectors are then
    /// used from here on.
    pub fn judge_leg(
        &mut self,
        spin: Spin,
        speeds: &[f64],
        whole: &Solution,
        size: usize,
        scales: &[f64],
    ) -> Result<Option<f64>> {
        let earlier_peak = self.peak_length;
        self.peak_length = self.peak_length_with(whole);
        let mut residual = 0.0;
        for &speed in speeds {
            let pencil = self.transient.pencil(Node { speed, acceleration: spin.acceleration })?;
            let relative_size = self
                .left_out(&pencil, spin, whole, size)
                .map_or(f64::INFINITY, |left_out| self.relative_size(&left_out, None, scales));
            residual = largest([residual, relative_size]);
        }
        if residual <= HYSTERESIS * self.tolerance {
            return Ok(Some(residual));
        }
        self.peak_length = earlier_peak;
        self.least_size = size + 1;
        Ok(None)
    }

    /// `e`. `None` if its matrix is singular.
    fn left_out(
        &self,
        pencil: &Pencil<'_>,
        spin: Spin,
        whole: &Solution,
        size: usize,
    ) -> Option<Vec<f64>> {
        let Pencil { pattern, mass, stiffness, .. } = pencil;
        let square = self.norm.frequency.powi(2);
        let entry = |position: usize| stiffness.get(position) + square * mass.get(position);
        let mut left_out = self.residual(pencil, spin, whole);
        Factor::new(pattern, &self.norm.diagonal(), entry)?.solve(&mut left_out);
        self.projection.basis.remove_from(&mut left_out, size);
        Some(left_out)
    }

    /// `r`, with the loads of a spin.
    fn residual(&self, pencil: &Pencil<'_>, spin: Spin, whole: &Solution) -> Vec<f64> {
        let mut amplitudes = vec![0.0; self.shapes.loads.len()];
        (self.transient.loads.amplitudes)(spin, &mut amplitudes);
        let mut residual = vec![0.0; self.unknowns()];
        add_shapes(&mut residual, &self.shapes.loads, &amplitudes);
        for (row, force) in self.shapes.coordinates.iter().zip(&whole.forces) {
            row.add_load(-force, &mut residual);
        }
        for (matrix, x) in [
            (&pencil.mass, &whole.accelerations),
            (&pencil.damping, &whole.phase.rates),
            (&pencil.stiffness, &whole.phase.values),
        ] {
            add_scaled(&mut residual, -1.0, &matrix.times(pencil.pattern, &x[..self.unknowns()]));
        }
        residual
    }

    fn peak_length_with(&self, whole: &Solution) -> f64 {
        let Phase { values, rates } = &whole.phase;
        let unknowns = self.unknowns();
        self.peak_length.max(self.norm.length(&values[..unknowns], Some(&rates[..unknowns])))
    }

    /// The size of `e`: the largest of its length over that of the motion, and of each output over its scale.
    fn relative_size(&self, values: &[f64], rates: Option<&[f64]>, scales: &[f64]) -> f64 {
        let in_energy = self.norm.length(values, rates) / self.peak_length.max(f64::MIN_POSITIVE);
        let reading = |channel: usize| self.shapes.channels[channel].displacements.times(values);
        let quantities = self.transient.outputs.quantities.iter().zip(scales);
        let in_outputs = quantities.map(|(quantity, scale)| quantity.magnitude(reading) / scale);
        largest(in_outputs.chain([in_energy]))
    }
}
