//! One run of a response in time, in legs on the whole model and on the reduced basis.
//!
//! A leg on the basis counts only once the residual at its end has been checked on the whole model. If that
//! fails, or if a contact has changed, the run goes back to the start of the leg and takes it on the whole
//! model.
//!
//! A coefficient may dip and recover within a few steps. So a leg also ends as it passes a speed of the grid,
//! which has every knot of a table and so every extreme, and is then checked with the matrices of that speed.

use std::rc::Rc;

use super::dynamics::{SystemDynamics, Unknowns};
use super::force_set::ForceSet;
use super::interpolant::Interpolant;
use super::recorder::{Recorder, Recording};
use super::reduction::{Reduction, ReductionShapes};
use super::shapes::Shapes;
use super::speed_grid::SpeedGrid;
use super::{Grid, Plan, Record, Transient};
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::block_band::{BLOCK, BlockLayout};
use crate::numerics::dense_pencil::DensePencil;
use crate::numerics::ode::{
    Dynamics, Failure, Integration, Leg, OdeSettings, Solution, Stepper, Stop,
};

/// After this many steps on the whole model, the run tries whether the basis holds the motion. A try costs
/// about two steps.
const WHOLE_LEG: Leg = Leg { steps: 32, until: f64::INFINITY, stops_at_corners: false };
/// A leg on the basis spans sixteen periods of the forces or fewer in a run that is reported. Its check
/// costs about fifty of its steps.
const MOST_STEPS_OF_A_REDUCED_LEG: usize = 384;
/// A shorter run would not repay the making of a basis.
const LEAST_STEPS_FOR_A_BASIS: f64 = 1000.0;
/// The factors that are kept may have about this many entries in all, but at least a few are kept.
const MOST_KEPT_ENTRIES: usize = 4_000_000;
const FEWEST_KEPT_FACTORS: usize = 6;
/// The units of progress in one run.
const PROGRESS_TICKS: usize = 1000;

/// A problem, with all that its runs share.
pub(crate) struct PreparedTransient<'a> {
    pub transient: &'a Transient<'a>,
    /// The times on which a step must end.
    pub breaks: Vec<f64>,
    grid: SpeedGrid,
    layout: Option<BlockLayout>,
    shapes: Shapes,
    snapshots: Option<ReductionShapes<'a>>,
    settings: OdeSettings,
}

/// A run in progress.
struct Run<'a> {
    prepared: &'a PreparedTransient<'a>,
    refinement: usize,
    integration: Integration<'a>,
    /// The run stays on the whole model up to this time, at which a leg on the basis failed.
    whole_until: f64,
    reported_ticks: usize,
}

/// Where a run goes on.
enum Next {
    Finished,
    WholeModel,
    /// On this many of the first vectors.
    OnBasis(usize),
}

impl<'a> PreparedTransient<'a> {
    /// Prepares for runs of which the one that is reported takes at least `steps`.
    pub fn new(transient: &'a Transient<'a>, steps: f64) -> Result<Self> {
        let pattern = &transient.system.dof_map.pattern;
        let grid = SpeedGrid::new(transient)?;
        let is_long = steps >= LEAST_STEPS_FOR_A_BASIS;
        let mut settings = OdeSettings::default();
        let affordable = (MOST_KEPT_ENTRIES / pattern.entries().max(1)).max(FEWEST_KEPT_FACTORS);
        settings.cache.capacity = settings.cache.capacity.min(affordable);
        Ok(Self {
            transient,
            breaks: grid.breaks(transient, transient.duration() / steps),
            layout: BlockLayout::new(pattern),
            shapes: Shapes::new(transient),
            snapshots: is_long.then(|| ReductionShapes::new(transient, &grid.speeds)).flatten(),
            grid,
            settings,
        })
    }

    /// Integrates from start to end, and samples the outputs on `grids`.
    pub fn run(&self, plan: &Plan<'_>, grids: &[Grid<'_>]) -> Result<Record> {
        let transient = self.transient;
        transient.system.dof_map.machine.progress.expect(PROGRESS_TICKS);
        let schedule = plan.schedule(&self.breaks);
        let mut recording = Recording::new(transient, grids, plan.adaptation);
        let mut run = Run {
            prepared: self,
            refinement: plan.refinement,
            integration: Integration::new(&schedule, &self.settings),
            whole_until: 0.0,
            reported_ticks: 0,
        };
        run.integrate(&mut recording).map_err(explain)?;
        let statistics = run.integration.statistics;
        Ok(Record {
            steps: statistics.steps,
            longest_step: statistics.longest_step,
            unresolved_from: statistics.unresolved_from,
            ..recording.record
        })
    }

    /// The solution at time 0, with the unknowns filled up to whole blocks.
    fn initial_solution(&self) -> Solution {
        let initial = Solution {
            phase: self.transient.initial.clone(),
            accelerations: Vec::new(),
            forces: vec![0.0; self.shapes.coordinates.len()],
        };
        let size = self.transient.system.dof_map.size().next_multiple_of(BLOCK);
        initial.converted(&|x| (0..size).map(|i| x.get(i).copied().unwrap_or(0.0)).collect())
    }
}

impl Run<'_> {
    /// Takes legs on the whole model, and hands over to the basis whenever that holds the motion. Each leg
    /// takes a step or more, and the integrator limits those.
    fn integrate(&mut self, recording: &mut Recording<'_>) -> Result<(), Failure> {
        let PreparedTransient { transient, grid, layout, shapes, snapshots, settings, .. } =
            self.prepared;
        let mut reduction = snapshots
            .as_ref()
            .and_then(|snapshots| Reduction::new(transient, shapes, snapshots, self.refinement));
        let unknowns = Unknowns {
            pencil: &|node| transient.pencil(node),
            layout: layout.as_ref(),
            extended: transient.extended,
            is_reduced: false,
            loads: &shapes.loads,
        };
        let linear = SystemDynamics::new(transient, grid, self.refinement, unknowns);
        let forces =
            ForceSet::new(&transient.nonlinear_forces, &shapes.coordinates, transient.spin);
        let dynamics = Dynamics { linear: &linear, nonlinear: &forces };
        let mut stepper = Stepper::new(dynamics, self.prepared.initial_solution(), settings);
        let mut recorder = Recorder::new(recording, Interpolant::new(transient, shapes, &forces));
        while self.integration.advance(&mut stepper, &mut recorder, WHOLE_LEG)? != Stop::Finished {
            self.report_progress()?;
            let may_reduce = self.integration.time > self.whole_until;
            let Some(reduction) = reduction.as_mut().filter(|_| may_reduce) else { continue };
            let recording = &mut *recorder.recording;
            let fitting = reduction.size_for(&stepper.solution, &recording.scales());
            let mut next = fitting.map_or(Next::WholeModel, Next::OnBasis);
            while let Next::OnBasis(size) = next {
                next = self.on_basis(reduction, size, &mut stepper.solution, recording)?;
            }
            if matches!(next, Next::Finished) {
                break;
            }
        }
        Ok(self.report_progress()?)
    }

    /// Takes legs on the first `size` vectors. `whole` is the solution on the whole model, before and after.
    fn on_basis(
        &mut self,
        reduction: &mut Reduction<'_>,
        size: usize,
        whole: &mut Solution,
        recording: &mut Recording<'_>,
    ) -> Result<Next> {
        let PreparedTransient { transient, grid, settings, .. } = self.prepared;
        let projection = &Rc::clone(&reduction.projection);
        let pattern = DensePencil::pattern(size);
        let layout = BlockLayout::new(&pattern);
        let shapes = Shapes::on_basis(transient, &projection.basis, size);
        let unknowns = Unknowns {
            pencil: &|node| Ok(transient.reduced_pencil(projection, node)?.leading(&pattern)),
            layout: layout.as_ref(),
            extended: false,
            is_reduced: true,
            loads: &shapes.loads,
        };
        let linear = SystemDynamics::new(transient, grid, self.refinement, unknowns);
        let forces =
            ForceSet::new(&transient.nonlinear_forces, &shapes.coordinates, transient.spin);
        let dynamics = Dynamics { linear: &linear, nonlinear: &forces };
        let mut stepper = Stepper::new(dynamics, reduction.reduce(whole, size), settings);
        let mut recorder = Recorder::new(recording, Interpolant::new(transient, &shapes, &forces));
        loop {
            let Some((stop, reached)) =
                self.checked_leg(reduction, size, &mut stepper, &mut recorder)?
            else {
                return Ok(Next::WholeModel);
            };
            *whole = reached;
            self.report_progress()?;
            match stop {
                Stop::Finished => return Ok(Next::Finished),
                Stop::AtCorner => return Ok(Next::WholeModel),
                Stop::StepsTaken => {}
            }
            if reduction.could_use_fewer(size)
                && let Some(fitting) = reduction.size_for(whole, &recorder.recording.scales())
                && fitting < size
            {
                return Ok(Next::OnBasis(fitting));
            }
        }
    }

    /// Takes one leg on the basis, and gives why it stopped and its solution on the whole model. `None` if it
    /// has been undone.
    fn checked_leg(
        &mut self,
        reduction: &mut Reduction<'_>,
        size: usize,
        stepper: &mut Stepper<'_>,
        recorder: &mut Recorder<'_, '_>,
    ) -> Result<Option<(Stop, Solution)>> {
        let PreparedTransient { transient, grid, .. } = self.prepared;
        let start = self.integration;
        let first_spin = transient.spin.at(start.time);
        let leg = Leg {
            steps: MOST_STEPS_OF_A_REDUCED_LEG,
            until: grid.time_of_next_speed(first_spin),
            stops_at_corners: true,
        };
        let bookmark = recorder.recording.bookmark();
        // A failure may be the fault of the basis. If it is not, the whole model meets it again.
        let stop = self.integration.advance(stepper, recorder, leg).ok();
        let recording = &mut *recorder.recording;
        let time = self.integration.time;
        if let Some(stop) = stop.filter(|_| time > start.time)
            && !recording.has_contact_changed(&bookmark)
        {
            let whole = reduction.expand(&stepper.solution);
            let spin = transient.spin.at(time);
            let mut speeds = grid.speeds_passed(first_spin.speed, spin.speed);
            if speeds.is_empty() {
                speeds.push(spin.speed);
            }
            if let Some(residual) =
                reduction.judge_leg(spin, &speeds, &whole, size, &recording.scales())?
            {
                let reduced = recording.record.reduced.get_or_insert_default();
                reduced.steps += self.integration.statistics.steps - start.statistics.steps;
                reduced.vectors = reduced.vectors.max(size);
                reduced.residual = reduced.residual.max(residual);
                return Ok(Some((stop, whole)));
            }
        }
        self.whole_until = time;
        self.integration = start;
        recording.go_back_to(bookmark);
        Ok(None)
    }

    fn report_progress(&mut self) -> Result<()> {
        let transient = self.prepared.transient;
        let progress = &transient.system.dof_map.machine.progress;
        let ticks = (self.integration.time / transient.duration() * PROGRESS_TICKS as f64) as usize;
        if ticks > self.reported_ticks {
            progress.advance(ticks - self.reported_ticks);
            self.reported_ticks = ticks;
        }
        progress.stop_if_interrupted()
    }
}

/// A failure of the integrator, in the analyst's terms.
fn explain(failure: Failure) -> Error {
    match failure {
        Failure::NotConverged { time } => Error::new(
            Code::NotConverged,
            format!("the nonlinear forces did not balance at {time:.6} s"),
            "leave out any \"step\", and give inertia to the parts that they act on",
        ),
        Failure::Unbounded { time } => Error::new(
            Code::Inaccurate,
            format!("the motion has grown without bound by {time:.3} s"),
            "the machine is unstable: check its modes, or shorten the run",
        )
        .with_code(Code::Unstable),
        Failure::Problem(error) => error,
    }
}
