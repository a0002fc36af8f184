//! The modes over a range of speed.

use rayon::prelude::*;

use crate::diagnostic::Result;
use crate::numerics::eigen::{RootRequest, RootTracker, Spectrum};
use crate::numerics::parallel::LongTasks;
use crate::system::{FrozenSolver, OperatingPoint, System};

/// A sweep is shared among the threads in an even number of runs, of at most this many speeds. The first
/// two of a run cost about three times as much as the rest.
const SPEEDS_PER_RUN: usize = 32;

/// Finds the modes at any speed of a range. Each mode has the coefficients of its own frequency.
pub(crate) struct SpeedSolver<'a> {
    frozen: FrozenSolver<'a>,
}

impl<'a> SpeedSolver<'a> {
    /// Prepares for a sweep over these speeds. There is no reduced basis if the coefficients depend on
    /// frequency, because each mode then has different matrices.
    pub fn new(system: &'a System<'a>, speeds: &[f64], request: RootRequest) -> Result<Self> {
        let mut frozen = FrozenSolver::new(system, &[]);
        let points: Vec<OperatingPoint> =
            speeds.iter().copied().map(OperatingPoint::synchronous).collect();
        if let Some(&last) = points.last()
            && !frozen.equations(last)?.uses_frequency
        {
            frozen = frozen.with_reduced_basis(&points, request);
        }
        Ok(Self { frozen })
    }

    /// The roots at one speed after another. Each starts from those before it.
    pub fn solve_in_turn(
        &self,
        speeds: &[f64],
        request: RootRequest,
        read: &mut dyn FnMut(f64, Spectrum),
    ) -> Result<()> {
        let mut tracker = RootTracker::default();
        let mut previous: Option<Spectrum> = None;
        for &speed in speeds {
            let equations = self.frozen.equations(OperatingPoint::synchronous(speed))?;
            let spectrum = if equations.uses_frequency {
                let near = previous.take();
                let spectrum =
                    self.frozen.system.spectrum_near(speed, &[], request, near.as_ref())?;
                previous.insert(spectrum).clone()
            } else {
                self.frozen.follow(&equations, request, &mut tracker)?
            };
            read(speed, spectrum);
        }
        Ok(())
    }
}

impl System<'_> {
    /// Solves at each speed in parallel, and gives what `read` makes of the speed and its spectrum.
    pub fn sweep<R: Send>(
        &self,
        speeds: &[f64],
        request: RootRequest,
        read: &(dyn Fn(f64, Spectrum) -> R + Sync),
    ) -> Result<Vec<R>> {
        let solver = SpeedSolver::new(self, speeds, request)?;
        // Without a basis, each speed is solved afresh.
        let run_count = speeds.len().div_ceil(SPEEDS_PER_RUN).next_multiple_of(2);
        let run_length =
            if solver.frozen.has_basis() { speeds.len().div_ceil(run_count) } else { 1 };
        let solve_run = |speeds: &[f64]| {
            let mut results = Vec::with_capacity(speeds.len());
            solver.solve_in_turn(speeds, request, &mut |speed, spectrum| {
                results.push(read(speed, spectrum));
                self.dof_map.machine.progress.advance(1);
            })?;
            Ok(results)
        };
        // Every outcome is kept, so that the error reported is the first on any number of threads.
        let runs: Vec<Result<Vec<R>>> =
            speeds.par_chunks(run_length).one_by_one().map(solve_run).collect();
        Ok(runs.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
