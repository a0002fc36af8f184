//! Converges up to eight roots at once on the whole pencil, one in each lane.
//!
//! This is [Newton's method](crate::numerics::eigen::newton) on `Q(s) x = 0`, of size `n`:
//!
//! ```text
//! y = Q(s)^-1 (2 s M + C) x        which tends to x / (s - root)
//! step = (y* x) / (y* y),    root = s - step
//! ```
//!
//! The factors of `Q(s)` may serve again with the new shape. Each such step multiplies the error by the
//! *rate* `|step| / gap`, where the gap is the distance to the next root. So the error that a step leaves is
//! its change from the step before, times the rate.

use std::array::from_fn;

use super::refine::{Refiner, Seed};
use crate::numerics::batch::{Checks, LANES, Lanes, Pack, Shifted};
use crate::numerics::eigen::newton::SHIFT_OFFSET;
use crate::numerics::eigen::{ROUNDING, Root};
use crate::numerics::vector::largest;
use crate::numerics::{Complex, Pencil};

/// Convergence is quadratic, so estimates that need more factorisations were no good ones.
const MOST_FACTORISATIONS: usize = 6;
/// The relative error at which a root has converged.
const CONVERGED: f64 = 3e-11;
/// At a higher rate, a new factorisation converges sooner than further steps on the old one.
const SLOWEST_RATE: f64 = 3e-3;
/// The most steps on one factorisation.
const MOST_STEPS: usize = 4;

/// One value in each lane.
type InLanes = [Complex; LANES];

/// The step that one factorisation gives.
struct Correction {
    step: InLanes,
    /// Every lane has converged.
    is_final: bool,
}

impl Refiner {
    /// The roots nearest to at most [`LANES`] seeds, each with its gap. `None` unless they all converge and are
    /// accurate.
    pub(super) fn converge(
        &self,
        pencil: &Pencil<'_>,
        lanes: &mut Lanes<'_>,
        seeds: &[Seed<'_>],
        gaps: &[f64],
    ) -> Option<Vec<Root>> {
        // Any lanes that are left repeat the last seed.
        let index = |lane: usize| lane.min(seeds.len() - 1);
        let gaps: [f64; LANES] = from_fn(|lane| gaps[index(lane)]);
        let mut roots: InLanes = from_fn(|lane| seeds[index(lane)].s);
        let shapes: [&[Complex]; LANES] =
            from_fn(|lane| seeds[index(lane)].shape.unwrap_or(&self.first_shape));
        for (unknown, pack) in lanes.solution.iter_mut().enumerate() {
            *pack = Pack::of(shapes.map(|shape| shape[unknown]));
        }
        let mut lacks_a_shape = seeds.iter().any(|seed| seed.shape.is_none());
        for _ in 0..MOST_FACTORISATIONS {
            let shifts = roots.map(|root| root * (1.0 + SHIFT_OFFSET));
            let matrix = Shifted::new(pencil, shifts);
            lanes.factor(&matrix);
            if std::mem::take(&mut lacks_a_shape) {
                lanes.inverse_iteration(&self.weights);
            }
            let Correction { step, is_final } = self.correction(lanes, &matrix, shifts, gaps);
            roots = from_fn(|lane| shifts[lane] - step[lane]);
            if is_final {
                lanes.load.fill(Pack::default());
                let checks = lanes.checks(&Shifted::new(pencil, roots), &self.weights);
                let accepted =
                    (0..seeds.len()).map(|lane| accept(lanes, &checks, lane, roots[lane]));
                return accepted.collect();
            }
        }
        None
    }

    /// Takes one step on the factors of `matrix`, and more while they converge fast.
    fn correction(
        &self,
        lanes: &mut Lanes<'_>,
        matrix: &Shifted<'_>,
        shifts: InLanes,
        gaps: [f64; LANES],
    ) -> Correction {
        let rate = |step: &InLanes, lane: usize| step[lane].l1_norm() / gaps[lane];
        let mut step = lanes.newton_step(matrix, &self.weights);
        for _ in 1..MOST_STEPS {
            let is_fast = (0..LANES).all(|lane| rate(&step, lane) <= SLOWEST_RATE);
            if !is_fast {
                break;
            }
            let previous = step;
            step = lanes.newton_step(matrix, &self.weights);
            let error = |lane: usize| {
                (step[lane] - previous[lane]).l1_norm() * rate(&step, lane) / shifts[lane].l1_norm()
            };
            if largest((0..LANES).map(error)) <= CONVERGED {
                return Correction { step, is_final: true };
            }
        }
        Correction { step, is_final: false }
    }
}

/// The root of one lane, unless `Q(s) x` and its rounding are large beside its kinetic energy. The factors
/// have no exchanges, so nothing else vouches for it.
fn accept(lanes: &Lanes<'_>, checks: &Checks, lane: usize, s: Complex) -> Option<Root> {
    let inertia = s.norm_sqr() * checks.weighted_square[lane];
    let error = checks.residual[lane] + f64::EPSILON * checks.terms[lane];
    (error <= ROUNDING * inertia).then(|| Root {
        s,
        vector: lanes.solution.iter().map(|pack| pack.get(lane)).collect(),
        residual: checks.residual[lane] / checks.terms[lane],
    })
}
