//! Finds the first value of a parameter, such as the speed, at which a root grows.
//!
//! The scan goes along a grid. An interval between two stable samples is halved while a band of instability
//! could hide in it. In one that ends in an unstable sample, the threshold is bracketed as the zero of the
//! damping ratio of the growing mode.

use std::cell::Cell;

use super::sample::{Onset, Sample};
use super::sampler::Sampler;
use super::{Condition, StabilityCoverage, between};
use crate::diagnostic::Result;
use crate::numerics::eigen::Spectrum;
use crate::numerics::roots::bracket::bracketed;
use crate::system::System;

/// The relative accuracy of an onset.
const TOLERANCE: f64 = 1e-8;
/// An interval is not halved below this share of its parameter, or of the first interval of the grid. A
/// doubt that is due to a jump would otherwise never end.
const RESOLUTION: f64 = 1e-5;
/// The most samples that doubtful intervals may add. The result is marked as incomplete beyond that.
const MOST_HALVINGS: usize = 3000;

/// What a scan found, and how well it covered its range.
pub(crate) struct ScanOutcome {
    pub onset: Option<Onset>,
    /// Some interval stayed in doubt, or its modes could not be found.
    pub has_gaps: bool,
}

/// A search for instability over one parameter.
pub(crate) struct StabilityScan<'a> {
    sampler: Sampler<'a>,
    /// How many intervals have called for halving, whether or not they got it.
    doubtful_intervals: Cell<usize>,
}

/// The values of the parameter on the two sides of a threshold.
struct Bracket {
    stable: f64,
    unstable: f64,
}

impl<'a> StabilityScan<'a> {
    /// A scan in which `condition` gives the state of the machine at a value of the parameter.
    pub fn new(
        system: &'a System<'a>,
        condition: &'a (dyn Fn(f64) -> Condition + Sync),
        reach: StabilityCoverage,
    ) -> Self {
        Self { sampler: Sampler::new(system, condition, reach), doubtful_intervals: Cell::new(0) }
    }

    /// A scan whose parameter is the speed, prepared for this grid.
    pub fn over_speeds(system: &'a System<'a>, speeds: &[f64], reach: StabilityCoverage) -> Self {
        let mut scan = Self::new(system, &Condition::at_speed, reach);
        scan.sampler.prepare_along(speeds);
        scan
    }

    /// The same scan, with a reduced basis made at some values of its parameter. The first should lie amid
    /// the others.
    pub fn with_basis_at(mut self, parameters: &[f64]) -> Self {
        self.sampler.prepare_at(parameters);
        self
    }

    /// Goes along a grid, which may ascend or descend, until a root grows.
    pub fn run(&self, grid: &[f64]) -> Result<ScanOutcome> {
        let onset = self.first_onset(grid)?;
        let has_gaps = self.sampler.has_failed() || self.doubtful_intervals.get() > MOST_HALVINGS;
        Ok(ScanOutcome { onset, has_gaps })
    }

    /// Judges one value of the parameter, at which the lowest roots are already known.
    pub fn judge_known(&self, parameter: f64, known: &Spectrum) -> Result<ScanOutcome> {
        let sample = self.sampler.judged_sample_of(parameter, known)?;
        Ok(ScanOutcome {
            onset: (!sample.is_stable()).then(|| sample.into_onset()),
            has_gaps: false,
        })
    }

    fn first_onset(&self, grid: &[f64]) -> Result<Option<Onset>> {
        let first_width = if let [first, second, ..] = grid { (second - first).abs() } else { 0.0 };
        let progress = &self.sampler.system.dof_map.machine.progress;
        progress.expect(grid.len());
        let mut rest = grid;
        let mut last: Option<Sample> = None;
        while !rest.is_empty() {
            for sample in self.sampler.next_samples(rest) {
                let right = sample?;
                let onset = match &last {
                    Some(left) => self.first_between(left, &right, first_width)?,
                    None if right.is_stable() => None,
                    None => {
                        progress.advance(rest.len());
                        return Ok(Some(self.sampler.count(right)?.into_onset()));
                    }
                };
                if onset.is_some() {
                    progress.advance(rest.len());
                    return Ok(onset);
                }
                progress.advance(1);
                rest = &rest[1..];
                last = Some(right);
            }
        }
        Ok(None)
    }

    /// The first onset after a stable sample, up to another that may be unstable. `first_width` is that of
    /// the first interval of the grid.
    fn first_between(
        &self,
        left: &Sample,
        right: &Sample,
        first_width: f64,
    ) -> Result<Option<Onset>> {
        if !right.is_stable() {
            return self.first_before_unstable(left, right, first_width).map(Some);
        }
        let width = (right.parameter - left.parameter).abs();
        let is_shortest = width <= RESOLUTION * left.parameter.abs().max(first_width);
        if is_shortest || !between::is_in_doubt(&self.sampler, left, right)? {
            return Ok(None);
        }
        self.doubtful_intervals.set(self.doubtful_intervals.get() + 1);
        if self.doubtful_intervals.get() > MOST_HALVINGS {
            return Ok(None);
        }
        let middle = self.sampler.judged_sample((left.parameter + right.parameter) / 2.0)?;
        match self.first_between(left, &middle, first_width)? {
            None => self.first_between(&middle, right, first_width),
            onset => Ok(onset),
        }
    }

    /// The first onset between a stable sample and an unstable one.
    fn first_before_unstable(
        &self,
        left: &Sample,
        right: &Sample,
        first_width: f64,
    ) -> Result<Onset> {
        let bracket = self.bracket_threshold(left, right)?;
        // That threshold need not be the first, so the stretch before it is searched too.
        if bracket.stable != left.parameter {
            let before = self.sampler.judged_sample(bracket.stable)?;
            if let Some(earlier) = self.first_between(left, &before, first_width)? {
                return Ok(earlier);
            }
        }
        let radius = right.solved_radius.unwrap_or(0.0);
        let mut beyond = self.sampler.solved_sample(bracket.unstable, radius)?;
        if beyond.is_stable() {
            beyond = self.sampler.count(beyond)?;
        }
        Ok(beyond.into_onset_at_threshold())
    }

    /// Closes in on a threshold between a stable sample and an unstable one. The roots are counted on the
    /// way only if no search finds the one that grows.
    fn bracket_threshold(&self, left: &Sample, right: &Sample) -> Result<Bracket> {
        let mut bracket = Bracket { stable: left.parameter, unstable: right.parameter };
        let radius = right.solved_radius.unwrap_or(0.0);
        let mut growing_mode = right.growing_mode().cloned();
        let start = [left.parameter, left.margin_of(growing_mode.as_ref())];
        let end = [right.parameter, right.margin_of(growing_mode.as_ref())];
        bracketed(start, end, TOLERANCE, |parameter| {
            let mut sample = self.sampler.solved_sample(parameter, radius)?;
            if right.is_unexplained() || sample.solved_radius.is_none() {
                sample = self.sampler.count(sample)?;
            }
            if sample.is_stable() {
                bracket.stable = parameter;
            } else {
                bracket.unstable = parameter;
            }
            if let Some(mode) = sample.growing_mode() {
                growing_mode = Some(mode.clone());
            }
            Ok(sample.margin_of(growing_mode.as_ref()))
        })?;
        Ok(bracket)
    }
}
