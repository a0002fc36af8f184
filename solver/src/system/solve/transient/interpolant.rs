//! The outputs and the contacts at any time within one step.
//!
//! Whatever is linear in the motion is a cubic in the share of the step. Nonlinear forces are evaluated
//! from the cubics of their coordinates, so a gap that is open carries no force between steps either.

use super::force_set::ForceSet;
use super::nonlinear::PerCoordinate;
use super::shapes::{Shapes, StepVectors};
use super::{Quantity, Spin, Transient, WeightedForces};
use crate::numerics::largest_magnitude;
use crate::numerics::ode::{Cubic, DenseOutput, Interval, NonlinearForces};

/// The depth that is given to a contact which reports none. Any negative depth means that it is open.
const OPEN: f64 = -1.0;

/// The cubics of one step after another.
pub(super) struct Interpolant<'a> {
    transient: &'a Transient<'a>,
    pub shapes: &'a Shapes,
    pub forces: &'a ForceSet<'a>,
    pub interval: Interval,
    /// A load may jump within it.
    crosses_break: bool,
    /// The linear part of each channel.
    channels: Vec<Cubic>,
    /// The value and the rate of each nonlinear coordinate.
    values: Vec<Cubic>,
    rates: Vec<Cubic>,
    /// The value of each channel at the end of the step.
    pub at_end: Vec<f64>,
    /// A bound on the rounding error of each quantity there.
    pub rounding: Vec<f64>,
    /// The largest magnitude of any unknown there, which sets the rounding error of them all.
    pub largest_displacement: f64,
}

impl<'a> Interpolant<'a> {
    pub fn new(transient: &'a Transient<'a>, shapes: &'a Shapes, forces: &'a ForceSet<'a>) -> Self {
        Self {
            transient,
            shapes,
            forces,
            interval: Interval::default(),
            crosses_break: false,
            channels: vec![Cubic::default(); shapes.channels.len()],
            values: vec![Cubic::default(); forces.size()],
            rates: vec![Cubic::default(); forces.size()],
            at_end: vec![0.0; shapes.channels.len()],
            rounding: vec![0.0; transient.outputs.quantities.len()],
            largest_displacement: 0.0,
        }
    }

    /// Takes up another step.
    pub fn fit(&mut self, step: &DenseOutput<'_>) {
        self.interval = step.interval;
        self.crosses_break = step.crosses_break();
        let vectors = StepVectors::new(step.solutions());
        for (cubic, part) in self.channels.iter_mut().zip(&self.shapes.channels) {
            *cubic = step.fit(part.values(&vectors));
        }
        for (index, row) in self.shapes.coordinates.iter().enumerate() {
            self.values[index] = step.fit(vectors.displacements.map(|x| row.times(x)));
            self.rates[index] = step.fit(vectors.velocities.map(|x| row.times(x)));
        }
        for index in 0..self.at_end.len() {
            self.at_end[index] = self.channel(index, 1.0);
        }
        let result = step.result();
        self.largest_displacement = largest_magnitude(&result.phase.values);
        let outputs = &self.transient.outputs;
        for (rounding, quantity) in self.rounding.iter_mut().zip(&outputs.quantities) {
            *rounding = quantity.magnitude(|channel| {
                outputs.channels[channel].noise_share * self.largest_displacement
                    + self.shapes.channels[channel].rounding(result)
            });
        }
    }

    /// A bound on the magnitude of a quantity within the step. It is infinite unless all of that is linear
    /// in the motion.
    pub fn bound(&self, quantity: &Quantity) -> f64 {
        quantity.magnitude(|index| {
            let channel = &self.transient.outputs.channels[index];
            let is_linear = channel.nonlinear_forces.is_empty() && channel.given.is_none();
            if is_linear { self.channels[index].bound() } else { f64::INFINITY }
        })
    }

    /// The value of a channel at a share of the step.
    pub fn channel(&self, index: usize, share: f64) -> f64 {
        let channel = &self.transient.outputs.channels[index];
        let share = if self.crosses_break && channel.holds_loads { 1.0 } else { share };
        let mut sum = self.channels[index].at(share);
        for weighted in &channel.nonlinear_forces {
            sum += self.weighted_force(weighted, share);
        }
        sum + channel.given.as_ref().map_or(0.0, |given| given(self.interval.time_at(share)))
    }

    /// The depth of the contact of one source; negative while it is open.
    pub fn contact_depth(&self, source_index: usize, share: f64) -> f64 {
        let source = &self.forces.sources[source_index];
        let values = self.evaluate(&self.values, source_index, share);
        let rates = self.evaluate(&self.rates, source_index, share);
        source.contact_depth(&source.instant(self.spin(share), &values, &rates)).unwrap_or(OPEN)
    }

    fn weighted_force(&self, weighted: &WeightedForces, share: f64) -> f64 {
        let source = &self.forces.sources[weighted.source];
        let values = self.evaluate(&self.values, weighted.source, share);
        let mut rates = self.evaluate(&self.rates, weighted.source, share);
        if weighted.is_elastic {
            rates.fill(0.0);
        }
        let forces = source.forces_at(&source.instant(self.spin(share), &values, &rates));
        weighted.weights.iter().zip(forces).map(|(weight, force)| weight * force).sum()
    }

    /// Evaluates those of the `cubics` that belong to the coordinates of one source.
    fn evaluate(&self, cubics: &[Cubic], source_index: usize, share: f64) -> PerCoordinate {
        cubics[self.forces.range(source_index)].iter().map(|cubic| cubic.at(share)).collect()
    }

    fn spin(&self, share: f64) -> Spin {
        self.transient.spin.at(self.interval.time_at(share))
    }
}
