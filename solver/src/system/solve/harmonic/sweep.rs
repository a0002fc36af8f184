//! Shares the points of a sweep among the threads, and solves them eight at a time.

use std::array::from_fn;
use std::cell::RefCell;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use super::HarmonicLoad;
use super::accuracy::{EnergyBalance, MOST_REFINABLE_ERROR, ROUNDINGS_PER_TERM};
use super::dynamic_stiffness::{ConstantMatrices, DynamicStiffness, VariableEntries};
use super::modal_damping::{ModalDampingOperator, ModallyDamped, Workspace};
use crate::diagnostic::Result;
use crate::element::Matrices;
use crate::numerics::batch::{LANES, Lane, Lanes, MOST_LANE_BYTES, Pack};
use crate::numerics::eigen::ROUNDING;
use crate::numerics::parallel::LongTasks;
use crate::numerics::{Complex, memory};
use crate::system::{OperatingPoint, System};

/// The number of points that a thread takes at one time.
const POINTS_PER_TASK: usize = 4 * LANES;
/// A solution that has not settled after this many corrections is found again with pivoting.
const MOST_REFINEMENTS: usize = 4;
/// The memory that one thread takes for each entry of the matrix, as measured on a shaft line.
const BYTES_PER_ENTRY: usize = 360;

/// The response at one point. The frequency may be negative, for motion as `exp(i w t)` all the same.
pub(crate) struct PointResponse<'a> {
    /// The place of the point in the sweep.
    pub index: usize,
    pub point: OperatingPoint,
    /// The complex amplitude of each unknown. Those of the fields of modal damping may be left at zero.
    pub motion: &'a [Complex],
    /// The logarithm of `|det Q|`, which dips at every resonance, excited or not.
    pub log_determinant: f64,
    /// A buffer in which the reader may evaluate elements.
    pub scratch: &'a mut Matrices,
}

/// What a system keeps from one sweep to the next.
#[derive(Default)]
pub(in crate::system) struct ResponseCache {
    pub(super) constant: OnceLock<ConstantMatrices>,
    modal_damping: OnceLock<ModalDampingOperator>,
    spare_buffers: Mutex<Vec<Buffers>>,
}

impl ResponseCache {
    fn spare_buffers(&self) -> MutexGuard<'_, Vec<Buffers>> {
        self.spare_buffers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The storage of one task, which a later task takes over.
#[derive(Default)]
struct Buffers {
    variable: VariableEntries,
    loads: [HarmonicLoad; LANES],
    motion: Vec<Complex>,
    scratch: Matrices,
    workspace: RefCell<Workspace>,
}

impl System<'_> {
    /// Solves at each point, and gives what `read` makes of the response, or the error of that point.
    /// `load` adds the forces at the point of a given index to an empty list.
    pub fn harmonic_responses<R: Send>(
        &self,
        points: &[OperatingPoint],
        load: &(impl Fn(usize, &mut HarmonicLoad) + Sync),
        read: &(impl Fn(PointResponse<'_>) -> Result<R> + Sync),
    ) -> Vec<Result<R>> {
        let pattern = &self.without_damping_fields().dof_map.pattern;
        let threads = rayon::current_num_threads().min(points.len().div_ceil(POINTS_PER_TASK));
        let bytes =
            BYTES_PER_ENTRY * pattern.entries() * threads + size_of::<Result<R>>() * points.len();
        let purpose =
            || format!("a response of {} unknowns at {} points", pattern.size(), points.len());
        let _reservation = match memory::reserve(bytes, purpose) {
            Ok(reservation) => reservation,
            Err(error) => return points.iter().map(|_| Err(error.clone())).collect(),
        };
        let run_task = |(task_index, points): (usize, &[OperatingPoint])| {
            let mut results = Vec::with_capacity(points.len());
            self.solve_task(task_index * POINTS_PER_TASK, points, load, &mut |response| {
                results.push(response.and_then(read));
            });
            results
        };
        if points.len() <= POINTS_PER_TASK {
            return run_task((0, points));
        }
        points
            .par_chunks(POINTS_PER_TASK)
            .one_by_one()
            .enumerate()
            .flat_map_iter(run_task)
            .collect()
    }

    /// Solves consecutive points of a sweep on one thread, and hands each outcome to `deliver`.
    fn solve_task(
        &self,
        first_index: usize,
        points: &[OperatingPoint],
        load: &dyn Fn(usize, &mut HarmonicLoad),
        deliver: &mut dyn FnMut(Result<PointResponse<'_>>),
    ) {
        let pattern = &self.without_damping_fields().dof_map.pattern;
        let buffers = self.response_cache.spare_buffers().pop().unwrap_or_default();
        let lanes = (Lanes::bytes(pattern) <= MOST_LANE_BYTES).then(|| Lanes::new(pattern));
        let mut solver = BatchSolver { system: self, lanes, buffers };
        for (batch_index, batch) in points.chunks(LANES).enumerate() {
            solver.solve(first_index + batch_index * LANES, batch, load, deliver);
        }
        self.response_cache.spare_buffers().push(solver.buffers);
    }
}

/// Solves batches of up to eight points.
struct BatchSolver<'a> {
    system: &'a System<'a>,
    /// They have no auxiliary fields. `None` if the system is too large to solve in lanes.
    lanes: Option<Lanes<'a>>,
    buffers: Buffers,
}

impl BatchSolver<'_> {
    fn solve(
        &mut self,
        first_index: usize,
        batch: &[OperatingPoint],
        load: &dyn Fn(usize, &mut HarmonicLoad),
        deliver: &mut dyn FnMut(Result<PointResponse<'_>>),
    ) {
        for (lane, forces) in self.buffers.loads.iter_mut().enumerate().take(batch.len()) {
            forces.clear();
            load(first_index + lane, forces);
        }
        let accepted = self.solve_in_lanes(batch).unwrap_or_default();
        let Buffers { loads, motion, scratch, .. } = &mut self.buffers;
        for (lane, &point) in batch.iter().enumerate() {
            let outcome = match (accepted[lane], &self.lanes) {
                (Some(log_determinant), Some(lanes)) => {
                    motion.clear();
                    match &self.system.damping_fields {
                        None => motion.extend(lanes.solution.iter().map(|pack| pack.get(lane))),
                        Some(fields) => motion.extend(fields.plain_unknowns.iter().map(|plain| {
                            plain.map_or(Complex::ZERO, |at| lanes.solution[at as usize].get(lane))
                        })),
                    }
                    Ok(log_determinant)
                }
                _ => self.system.solve_with_pivoting(point, &loads[lane], motion),
            };
            let index = first_index + lane;
            deliver(match outcome {
                Ok(log_determinant) => {
                    Ok(PointResponse { index, point, motion, log_determinant, scratch })
                }
                Err(error) => Err(error),
            });
        }
    }

    /// Solves without pivoting, and gives `ln |det Q|` for each lane whose solution is accurate. `None` if
    /// there are no lanes or an element fails; the solve with pivoting then reports that at its point.
    fn solve_in_lanes(&mut self, batch: &[OperatingPoint]) -> Option<[Option<f64>; LANES]> {
        let lanes = self.lanes.as_mut()?;
        let plain = self.system.without_damping_fields();
        let fields = self.system.damping_fields.as_deref();
        let matrix = DynamicStiffness::new(plain, batch, &mut self.buffers.variable).ok()?;
        lanes.load.fill(Pack::default());
        for (lane, forces) in self.buffers.loads.iter().enumerate().take(batch.len()) {
            for &(unknown, force) in forces {
                let row = match fields {
                    Some(fields) => fields.plain_unknowns[unknown]? as usize,
                    None => unknown,
                };
                lanes.load[row].add(lane, force);
            }
        }
        if let Some(fields) = fields {
            let cached = &self.system.response_cache.modal_damping;
            let damped = ModallyDamped {
                elements: matrix,
                fields,
                operator: cached.get_or_init(|| ModalDampingOperator::new(fields)),
                workspace: &self.buffers.workspace,
                ratio: plain.dof_map.assembly_options.modal_damping,
            };
            return Some(damped.solve(lanes, batch));
        }
        let checks = lanes.solve(&matrix, &matrix.constant.root_masses);
        let is_within = |lane: usize, error: f64, limit: f64| {
            batch.get(lane).is_some_and(|point| {
                let inertia = point.frequency.powi(2) * checks.weighted_square[lane];
                EnergyBalance { load: checks.work[lane], inertia, error }.is_within(limit)
            })
        };
        let rounding_of = |terms: f64| ROUNDINGS_PER_TERM * f64::EPSILON * terms;
        let error: Lane = from_fn(|lane| checks.residual[lane] + rounding_of(checks.terms[lane]));
        let mut is_accepted: [bool; LANES] = from_fn(|lane| is_within(lane, error[lane], ROUNDING));
        let mut is_pending: [bool; LANES] = from_fn(|lane| {
            !is_accepted[lane] && is_within(lane, error[lane], MOST_REFINABLE_ERROR)
        });
        if is_pending.contains(&true) {
            // Refinement cannot mend the rounding of what the variable elements add.
            let variable_terms = matrix.variable_terms(&lanes.solution);
            for lane in 0..LANES {
                is_pending[lane] &= is_within(lane, rounding_of(variable_terms[lane]), ROUNDING);
            }
        }
        // Iterative refinement: x += Q^-1 (f - Q x), with the residual summed in extended precision.
        for _ in 0..MOST_REFINEMENTS {
            if !is_pending.contains(&true) {
                break;
            }
            let correction = lanes.refine(&matrix, is_pending);
            for lane in 0..LANES {
                if is_pending[lane] && correction[lane] <= ROUNDING {
                    is_accepted[lane] = true;
                    is_pending[lane] = false;
                }
            }
        }
        Some(from_fn(|lane| is_accepted[lane].then_some(checks.log_determinant[lane])))
    }
}
