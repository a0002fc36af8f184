//! Solves for the roots at a value of the parameter of a scan, and counts those that grow.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::bound::GrowthBound;
use super::sample::Sample;
use super::{Condition, StabilityCoverage};
use crate::diagnostic::{Code, Error, ErrorKind, Result};
use crate::numerics::eigen::{RootRequest, Spectrum, orthonormal_signatures};
use crate::numerics::parallel::LongTasks;
use crate::system::reduce::basis::RootBasis;
use crate::system::solve::root_count::{Characteristic, GrowingRoots};
use crate::system::{Equations, FrozenSolver, OperatingPoint, System};
use crate::units::rpm;

/// Roots are solved and counted to this many times the bound, which may be higher between samples than at
/// them.
const BEYOND_THE_BOUND: f64 = 1.15;

/// With a basis all along it, this many samples of a grid are made at once, in parallel. Those beyond an onset are wasted.
const SAMPLES_AT_ONCE: usize = 8;

/// Makes the samples of one scan.
pub(super) struct Sampler<'a> {
    pub system: &'a System<'a>,
    pub reach: StabilityCoverage,
    /// The weight of each unknown when shapes are compared.
    pub weights: Vec<f64>,
    condition: &'a (dyn Fn(f64) -> Condition + Sync),
    /// It has a reduced basis, if one was prepared and could be made.
    solver: FrozenSolver<'a>,
    /// How many samples of a grid are made at once.
    samples_at_once: usize,
    /// The last spectrum that was solved, if its coefficients depend on frequency. The next starts from it.
    last_spectrum: Mutex<Option<Spectrum>>,
    /// The search for the modes failed at some sample.
    has_failed: AtomicBool,
}

impl<'a> Sampler<'a> {
    pub fn new(
        system: &'a System<'a>,
        condition: &'a (dyn Fn(f64) -> Condition + Sync),
        reach: StabilityCoverage,
    ) -> Self {
        Self {
            system,
            reach,
            weights: system.shape_weights(),
            condition,
            solver: FrozenSolver::new(system, &[]),
            samples_at_once: 1,
            last_spectrum: Mutex::default(),
            has_failed: AtomicBool::new(false),
        }
    }

    /// Makes a reduced basis along a grid, if that is long enough to repay one.
    pub fn prepare_along(&mut self, grid: &[f64]) {
        if let Some(request) = self.basis_request() {
            let equations = |index: usize| self.basis_point(grid[index]);
            self.solver = self.solver.with_basis_along(grid.len(), request, &equations);
        }
        if self.solver.has_basis() {
            self.samples_at_once = SAMPLES_AT_ONCE;
        }
    }

    /// Makes a reduced basis at some values of the parameter, of which the first lies amid the others.
    pub fn prepare_at(&mut self, parameters: &[f64]) {
        let points: Option<Vec<Equations<'_>>> =
            parameters.iter().map(|&parameter| self.basis_point(parameter)).collect();
        if let Some((request, points)) = self.basis_request().zip(points) {
            self.solver = self.solver.with_basis(RootBasis::new(self.system, request, &points));
        }
    }

    /// `None` if no root has to be solved.
    fn basis_request(&self) -> Option<RootRequest> {
        let radius = self.radius_to_solve(0.0);
        (radius > 0.0).then(|| RootRequest { count: 1, radius, ..RootRequest::default() })
    }

    fn basis_point(&self, parameter: f64) -> Option<Equations<'a>> {
        let Condition { speed, extra } = self.condition(parameter);
        self.system.equations_for_a_basis(speed, &extra)
    }

    pub fn condition(&self, parameter: f64) -> Condition {
        (self.condition)(parameter)
    }

    pub fn bound(&self, condition: &Condition) -> Result<GrowthBound> {
        GrowthBound::at(self.system, condition, self.reach.counted)
    }

    /// Whether the search for the modes has failed at any sample so far.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }

    /// A sample whose stability is settled: either one of its roots grows, or they have been counted.
    pub fn judged_sample(&self, parameter: f64) -> Result<Sample> {
        let sample = self.solved_sample(parameter, 0.0)?;
        if sample.is_stable() { self.count_and_explain(sample) } else { Ok(sample) }
    }

    /// Such samples at the first few of some values of the parameter, and at least one.
    pub fn next_samples(&self, parameters: &[f64]) -> Vec<Result<Sample>> {
        let first_few = &parameters[..parameters.len().min(self.samples_at_once)];
        first_few.par_iter().one_by_one().map(|&parameter| self.judged_sample(parameter)).collect()
    }

    /// A counted sample, at a value of the parameter where the lowest roots are already known.
    pub fn judged_sample_of(&self, parameter: f64, known: &Spectrum) -> Result<Sample> {
        let bound = self.bound(&self.condition(parameter))?;
        let radius = known.modes.last().map_or(0.0, |mode| mode.s.norm());
        self.count_and_explain(self.new_sample(parameter, bound, known.clone(), Some(radius)))
    }

    /// A sample with the modes that are followed, and all others up to `at_least`. It is not yet counted.
    pub fn solved_sample(&self, parameter: f64, at_least: f64) -> Result<Sample> {
        let condition = self.condition(parameter);
        let bound = self.bound(&condition)?;
        let radius = self.radius_to_solve(bound.radius).max(at_least);
        match self.solve(&condition, radius) {
            Ok(spectrum) => Ok(self.new_sample(parameter, bound, spectrum, Some(radius))),
            // The count needs no modes, so the sample itself can still be judged.
            Err(error) if error.kind() == ErrorKind::Accuracy => {
                self.has_failed.store(true, Relaxed);
                Ok(self.new_sample(parameter, bound, Spectrum::default(), None))
            }
            Err(error) => Err(error),
        }
    }

    /// The same sample with its growing roots counted.
    pub fn count(&self, sample: Sample) -> Result<Sample> {
        let radius = self.radius_to_count(&sample.bound);
        if radius == 0.0 {
            return Ok(sample);
        }
        let Condition { speed, extra } = self.condition(sample.parameter);
        let solver = FrozenSolver::new(self.system, &extra);
        let characteristic = Characteristic { solver: &solver, speed };
        match characteristic.growing_roots(&sample.spectrum, radius)? {
            Some(growing) => Ok(Sample { growing, ..sample }),
            None if !sample.is_stable() => Ok(sample),
            None => Err(Error::new(
                Code::Inaccurate,
                format!("the growing roots at {:.0} rpm could not be counted", rpm(speed)),
                "bring extreme stiffnesses closer together, and smooth any step in a table over frequency",
            )),
        }
    }

    /// Counts a sample. If that shows a growing root beyond the modes that were solved, this seeks it.
    fn count_and_explain(&self, sample: Sample) -> Result<Sample> {
        let sample = self.count(sample)?;
        let radius = self.radius_to_count(&sample.bound).min(self.system.radius_below_cluster());
        let can_solve_further =
            !self.reach.is_cut_short && sample.solved_radius.is_some_and(|solved| solved < radius);
        if sample.is_unexplained() && can_solve_further {
            return self.count(self.solved_sample(sample.parameter, radius)?);
        }
        Ok(sample)
    }

    fn new_sample(
        &self,
        parameter: f64,
        bound: GrowthBound,
        mut spectrum: Spectrum,
        solved_radius: Option<f64>,
    ) -> Sample {
        let signatures = orthonormal_signatures(&mut spectrum.modes, &self.weights);
        let growing = GrowingRoots::default();
        Sample { parameter, bound, spectrum, signatures, solved_radius, growing }
    }

    /// The roots within a radius, by the fastest means that was prepared.
    fn solve(&self, condition: &Condition, radius: f64) -> Result<Spectrum> {
        let Condition { speed, extra } = condition;
        // The lowest mode is always found: it sets the scale of the count, and the precision it needs.
        let request = RootRequest { count: 1, radius, ..RootRequest::default() };
        if self.solver.has_basis() {
            let solver = self.solver.with_extra(extra);
            let equations = solver.equations(OperatingPoint::synchronous(*speed))?;
            if equations.uses_frequency {
                return self.system.spectrum_near(*speed, extra, request, None);
            }
            return solver.solve_equations(&equations, request);
        }
        // Without a basis the samples are made one at a time, so which was the last is certain.
        let last_spectrum = || self.last_spectrum.lock().unwrap_or_else(PoisonError::into_inner);
        let near = last_spectrum().take();
        if radius == 0.0 {
            return Ok(Spectrum::default());
        }
        let spectrum = self.system.spectrum_near(*speed, extra, request, near.as_ref())?;
        *last_spectrum() = spectrum.rising.is_some().then(|| spectrum.clone());
        Ok(spectrum)
    }

    /// How far modes are solved at a sample beyond whose `bound` no root grows.
    fn radius_to_solve(&self, bound: f64) -> f64 {
        (BEYOND_THE_BOUND * bound.max(self.reach.bound))
            .min(StabilityCoverage::OVERSHOOT * self.reach.followed)
    }

    /// How far growing roots are counted there. Every real one is included, however fast it grows.
    fn radius_to_count(&self, bound: &GrowthBound) -> f64 {
        (BEYOND_THE_BOUND * bound.radius).min(self.reach.counted).max(bound.divergence_rate)
    }
}
