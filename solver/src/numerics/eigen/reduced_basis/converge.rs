//! Converges up to eight roots at once on the whole pencil, one in each lane.
//!
//! This is [Newton's method](crate::numerics::eigen::newton) on `Q(s) x = 0`, of size `n`:
//!
//! ```text
//! y = Q(s)^-1 (2 s M + C) x        which tends to x / (s - root)
//! step = (y* x) / (y* y),    root = s - step
//! ```
//!
//! The residual of the new root and shape is `|step|` times the angle between `x` and `y`, so that product
//! tells when to stop. The factors of `Q(s)` may serve again with the new shape. Each such step multiplies the
//! angle by the *rate* `|step| / gap`, where the gap is the distance to the next root.

use std::array::from_fn;

use super::refine::{Refiner, Seed};
use crate::numerics::Complex;
use crate::numerics::batch::{Checks, LANES, LanePencil, Lanes, NewtonStep, Pack, Shifted};
use crate::numerics::eigen::newton::SHIFT_OFFSET;
use crate::numerics::eigen::{ROUNDING, Root};

/// Convergence is quadratic, so estimates that need more factorisations were no good ones.
const MOST_FACTORISATIONS: usize = 8;
/// The relative residual at which a root has converged.
const CONVERGED: f64 = 3e-10;
/// The most steps on one factorisation. A new one costs less than two further steps.
const MOST_STEPS: usize = 3;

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
        pencil: &LanePencil<'_>,
        lanes: &mut Lanes<'_>,
        seeds: &[Seed],
        gaps: &[f64],
    ) -> Option<Vec<Root>> {
        // Any lanes that are left repeat the last seed.
        let index = |lane: usize| lane.min(seeds.len() - 1);
        let gaps: [f64; LANES] = from_fn(|lane| gaps[index(lane)]);
        let mut roots: InLanes = from_fn(|lane| seeds[index(lane)].s);
        lanes.solution.fill(Pack::default());
        for lane in 0..LANES {
            for (pack, &value) in lanes.solution.iter_mut().zip(&seeds[index(lane)].shape) {
                pack.add(lane, value);
            }
        }
        // One failure may be of convergence, and a second is of rounding.
        let mut has_failed_a_check = false;
        for _ in 0..MOST_FACTORISATIONS {
            let shifts = roots.map(|root| root * (1.0 + SHIFT_OFFSET));
            let matrix = pencil.at(shifts);
            lanes.factor(&matrix);
            let Correction { step, is_final } = self.correction(lanes, &matrix, shifts, gaps);
            roots = from_fn(|lane| shifts[lane] - step[lane]);
            if is_final {
                lanes.load.fill(Pack::default());
                let checks = lanes.checks(&pencil.at(roots), &self.weights);
                let accepted: Option<Vec<Root>> = (0..seeds.len())
                    .map(|lane| accept(lanes, &checks, lane, roots[lane]))
                    .collect();
                if accepted.is_some() || std::mem::replace(&mut has_failed_a_check, true) {
                    return accepted;
                }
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
        let mut steps_left = MOST_STEPS;
        loop {
            let NewtonStep { step, turn } = lanes.newton_step(matrix, &self.weights);
            steps_left -= 1;
            let converges_after = |further_steps: usize| {
                (0..LANES).all(|lane| {
                    let size = step[lane].norm_sqr().sqrt();
                    let residual = size * turn[lane] / shifts[lane].norm_sqr().sqrt();
                    residual * (size / gaps[lane]).powi(further_steps as i32) <= CONVERGED
                })
            };
            // With no steps left, one of the two tests holds.
            let is_final = converges_after(0);
            if is_final || !converges_after(steps_left) {
                return Correction { step, is_final };
            }
        }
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
