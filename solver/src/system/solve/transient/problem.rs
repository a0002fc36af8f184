//! The statement of a response in time, and of how one run of it is stepped.

use super::{Excitation, NonlinearForce, Outputs, Record, Spin, SpinSchedule};
use crate::numerics::ode::{Phase, Schedule, StepControl};
use crate::system::{System, Terms};

/// An initial-value problem, and what to report of its solution.
pub(crate) struct Transient<'a> {
    pub system: &'a System<'a>,
    /// Ascending times from 0 to the end. A step ends on each, so a load may jump there. Every corner of
    /// the speed is among them.
    pub breaks: Vec<f64>,
    pub spin: SpinSchedule<'a>,
    pub loads: AppliedLoads<'a>,
    pub nonlinear_forces: Vec<NonlinearForce<'a>>,
    /// The displacements and velocities at time 0.
    pub initial: Phase,
    pub outputs: Outputs<'a>,
    /// The linear equations need extended precision.
    pub extended: bool,
    /// What drives the motion, if a reduced basis may be made for it. Every output must then be a
    /// displacement.
    pub excitation: Option<Excitation>,
}

/// The applied forces: a sum of fixed shapes, each times an amplitude.
pub(crate) struct AppliedLoads<'a> {
    /// The force of each on the unknowns, when its amplitude is 1.
    pub shapes: Vec<Terms>,
    /// Sets the amplitudes at one moment. At a jump they are those before it.
    pub amplitudes: &'a (dyn Fn(Spin, &mut [f64]) + Sync),
}

/// How one run is stepped.
pub(crate) struct Plan<'a> {
    /// Each span between breaks is divided into equal steps of at most this length.
    pub step: f64,
    /// Each of those is divided again into this many.
    pub split: usize,
    /// How finely the matrices are followed over the speed, and how closely a reduced basis must hold the
    /// motion. Both errors go as the inverse square of this, so a comparison of two runs shows them.
    pub refinement: usize,
    /// With this, those steps are only the longest that may be taken.
    pub adaptation: Option<Adaptation<'a>>,
}

/// How the error estimate chooses the steps.
#[derive(Clone, Copy)]
pub(crate) struct Adaptation<'a> {
    /// The error that one step may make in a quantity, over that quantity's peak.
    pub tolerance: f64,
    /// An earlier run, which tells the peaks before they are reached.
    pub earlier: Option<&'a Record>,
    /// Once half of these are spent, steps stay long enough to finish with the rest.
    pub most_steps: f64,
}

impl Plan<'_> {
    /// The number of steps between `breaks` if none is shortened.
    pub fn least_steps(&self, breaks: &[f64]) -> f64 {
        self.schedule(breaks).least_steps()
    }

    pub(super) fn schedule<'b>(&self, breaks: &'b [f64]) -> Schedule<'b> {
        let control = match self.adaptation {
            Some(Adaptation { most_steps, .. }) => StepControl::Adaptive { most_steps },
            None => StepControl::Fixed,
        };
        Schedule { breaks, step: self.step, split: self.split, control }
    }
}

impl Transient<'_> {
    pub fn duration(&self) -> f64 {
        self.breaks[self.breaks.len() - 1]
    }
}
