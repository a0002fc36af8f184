//! The static twist of a train with gaps.
//!
//! The `m` nonlinear forces `p` of the gaps must satisfy
//!
//! ```text
//! r(p)  = p - g(y0 - W p) = 0
//! dr/dp = I + dg/dy W
//!
//! y0    m        the twist of the gaps in the linear train
//! W     m x m    the flexibility B K^-1 B'
//! ```
//!
//! The solution makes the potential energy least, and the gradient of that energy is `W r`. It is found by
//! Newton's method, with each correction cut back to the least energy along it.

use nalgebra::{DMatrix, DVector};

use super::force_set::ForceSet;
use super::row::Row;
use super::{NonlinearForce, SpinSchedule};
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::ode::{NonlinearForces, Phase, Slopes};
use crate::numerics::vector::{add_scaled, largest};
use crate::system::System;
use crate::system::solve::statics;

/// An open gap has no stiffness, so Newton's method gives it this share of that of its contact.
const OPEN_STIFFNESS: f64 = 1e-6;
/// The torque that may stay out of balance, over the largest that is applied.
const TOLERANCE: f64 = 1e-10;
/// The further torque that rounding may leave out of balance, over the norm of the nonlinear forces.
const FORCE_ROUNDING: f64 = 1e-13;
/// Gaps that have not settled after this many corrections are taken to open and close in a cycle.
const MOST_ITERATIONS: usize = 200;
/// These halvings find the least energy along a correction to the last digit.
const BISECTIONS: usize = 60;

/// The displacements that carry a steady `load` at time 0, with each gap that carries some closed on that side.
pub(crate) fn preload(
    system: &System<'_>,
    nonlinear_forces: &[NonlinearForce<'_>],
    spin: SpinSchedule<'_>,
    load: &[f64],
) -> Result<Vec<f64>> {
    let point = spin.point(spin.at(0.0).speed);
    let displace = |load: &[f64]| -> Result<Vec<f64>> {
        Ok(statics::solve_displacements(system, point, load)?
            .iter()
            .map(|value| value.high)
            .collect())
    };
    let coordinates = nonlinear_forces.iter().flat_map(|source| source.coordinates.clone());
    let rows: Vec<Row> = coordinates.map(Row::Sparse).collect();
    let force_set = ForceSet::new(nonlinear_forces, &rows, spin);

    // The linear train under the load, and under a unit force along each coordinate: K^-1 f and K^-1 B'.
    let mut twist = displace(load)?;
    let mut influences = Vec::new();
    for index in 0..force_set.size() {
        let mut unit_load = vec![0.0; load.len()];
        force_set.set_unit_load(index, &mut unit_load);
        influences.push(displace(&unit_load)?);
    }

    let gaps = Gaps {
        force_set: &force_set,
        linear_twist: DVector::from_fn(rows.len(), |row, _| force_set.coordinate(row, &twist)),
        flexibility: force_set.flexibility(&influences),
    };
    let largest_load = largest(load.iter().map(|force| force.abs()));
    let forces = gaps.balance(largest_load)?.ok_or_else(|| {
        Error::new(
            Code::NotConverged,
            "the gaps did not settle under the torques at time 0",
            "leave this out, and raise the torques slowly instead",
        )
    })?;

    // q = K^-1 f - K^-1 B' p
    for (influence, force) in influences.iter().zip(forces.iter()) {
        add_scaled(&mut twist, -force, influence);
    }
    Ok(twist)
}

/// The static equations, condensed on the coordinates of the gaps.
struct Gaps<'a> {
    force_set: &'a ForceSet<'a>,
    /// `y0`.
    linear_twist: DVector<f64>,
    /// `W`.
    flexibility: DMatrix<f64>,
}

impl Gaps<'_> {
    /// `y = y0 - W p`, at rest.
    fn coordinates(&self, forces: &DVector<f64>) -> Phase {
        let values = &self.linear_twist - &self.flexibility * forces;
        Phase { values: values.as_slice().to_vec(), rates: vec![0.0; forces.len()] }
    }

    /// `r(p)`.
    fn residual(&self, forces: &DVector<f64>) -> DVector<f64> {
        let mut of_gaps = DVector::zeros(forces.len());
        self.force_set.set_forces(0.0, &self.coordinates(forces), of_gaps.as_mut_slice());
        forces - of_gaps
    }

    /// The forces `p`. `None` if the iteration does not converge.
    fn balance(&self, largest_load: f64) -> Result<Option<DVector<f64>>> {
        let size = self.force_set.size();
        let mut forces = DVector::zeros(size);
        for _ in 0..MOST_ITERATIONS {
            let residual = self.residual(&forces);
            if residual.norm() <= TOLERANCE * largest_load + FORCE_ROUNDING * forces.norm() {
                return Ok(Some(forces));
            }
            // g = p - r
            let gap_forces = &forces - &residual;
            let mut slopes = Slopes::zero(size);
            let coordinates = self.coordinates(&forces);
            self.force_set.set_slopes(0.0, &coordinates, gap_forces.as_slice(), &mut slopes)?;
            // dr/dp correction = -r
            let matrix = DMatrix::identity(size, size)
                + slopes.stiffness * &self.flexibility * (1.0 - OPEN_STIFFNESS);
            let Some(solution) = matrix.lu().solve(&residual) else { return Ok(None) };
            let correction = -solution;
            forces += &correction * self.least_energy_share(&forces, &correction);
        }
        Ok(None)
    }

    /// The share of a correction `c`, up to all of it, at which the energy stops falling. The slope of the
    /// energy along it is `(W c) . r`.
    fn least_energy_share(&self, forces: &DVector<f64>, correction: &DVector<f64>) -> f64 {
        let motion = &self.flexibility * correction;
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            let slope = motion.dot(&self.residual(&(forces + correction * middle)));
            if slope <= 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }
}
