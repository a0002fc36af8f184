//! Solves one point with row exchanges: first in `f64`, and if need be in extended precision.

use super::HarmonicLoad;
use super::accuracy::{EnergyBalance, RESONANT_SHARE, ROUNDINGS_PER_TERM};
use crate::diagnostic::{Code, Error, Result, format_number};
use crate::numerics::eigen::{ROUNDING, ROUNDING_LIMIT};
use crate::numerics::{Complex, ComplexDouble, Elimination, Factor, Pencil, Scalar};
use crate::system::{Equations, OperatingPoint, System};
use crate::units::hz;

/// A solution that passed the test of accuracy.
struct Response {
    motion: Vec<Complex>,
    log_determinant: f64,
}

impl System<'_> {
    /// Sets `motion`, and returns `ln |det Q|`. With no load nothing is factored, and that is NaN.
    pub(super) fn solve_with_pivoting(
        &self,
        point: OperatingPoint,
        load: &HarmonicLoad,
        motion: &mut Vec<Complex>,
    ) -> Result<f64> {
        let mut force = vec![Complex::ZERO; self.dof_map.size()];
        for &(unknown, amplitude) in load {
            force[unknown] += amplitude;
        }
        let mut equations = self.equations(point, &[])?;
        if force.iter().all(|&amplitude| amplitude == Complex::ZERO) {
            *motion = force;
            return Ok(f64::NAN);
        }
        let frequency = point.frequency;
        self.refuse_unresisted_force(&equations, frequency, &force)?;
        let loss_factor = self.dof_map.assembly_options.loss_factor;
        if frequency == 0.0 {
            equations.pencil.hold(&equations.free.rigid);
        } else if loss_factor > 0.0 {
            // The viscous damping eta K / w gives the force i eta K x.
            let Pencil { pattern, damping, stiffness, .. } = &mut equations.pencil;
            damping.to_mut().add_scaled(pattern, loss_factor / frequency, stiffness);
        }
        let pencil = &equations.pencil;
        let response = solve::<Complex>(pencil, frequency, &force, ROUNDING)
            .or_else(|| solve::<ComplexDouble>(pencil, frequency, &force, ROUNDING_LIMIT))
            .ok_or_else(|| unbounded(frequency))?;
        *motion = response.motion;
        Ok(response.log_determinant)
    }

    /// Refuses a force on a motion that nothing resists. Inertia resists a rigid motion at every
    /// frequency but zero.
    fn refuse_unresisted_force(
        &self,
        equations: &Equations<'_>,
        frequency: f64,
        force: &[Complex],
    ) -> Result<()> {
        let mut unresisted = equations.free.idle.clone();
        if frequency == 0.0 {
            unresisted.extend_from_slice(&equations.free.rigid);
        }
        let real: Vec<f64> = force.iter().map(|amplitude| amplitude.re).collect();
        self.dof_map.refuse_loaded(&unresisted, &real)?;
        let imaginary: Vec<f64> = force.iter().map(|amplitude| amplitude.im).collect();
        self.dof_map.refuse_loaded(&unresisted, &imaginary)
    }
}

fn unbounded(frequency: f64) -> Error {
    let message = format!(
        "the response at {} Hz is unbounded, or lost in rounding",
        format_number(hz(frequency.abs()))
    );
    let remedy = "add damping, or move this point off the undamped resonance";
    Error::new(Code::Inaccurate, message, remedy)
}

/// Solves `Q(i w) x = f` in the arithmetic of `T`. `None` if `Q` is singular, or if the relative error
/// may pass `limit`.
fn solve<T: Scalar>(
    pencil: &Pencil<'_>,
    frequency: f64,
    force: &[Complex],
    limit: f64,
) -> Option<Response> {
    let s = T::from_complex(Complex::new(0.0, frequency));
    let mut x: Vec<T> = force.iter().map(|&amplitude| T::from_complex(amplitude)).collect();
    let factor = pencil.factor(s)?;
    factor.solve(&mut x);
    let motion: Vec<Complex> = x.iter().map(|value| value.to_complex()).collect();

    let inertia = inertial_work(pencil, frequency, &motion);
    let mut balance = EnergyBalance { load: 0.0, inertia, error: 0.0 };
    for (row, entry_size) in pencil.sizes(frequency.abs()).into_iter().enumerate() {
        // The residual f - Q x of this row.
        let mut residual = T::from_complex(force[row]);
        for (position, column) in pencil.pattern.row(row) {
            residual = residual - pencil.entry(position, s) * x[column];
        }
        let amplitude = motion[row].l1_norm();
        let rounding = ROUNDINGS_PER_TERM * T::EPSILON * entry_size * amplitude;
        balance.load += amplitude * force[row].l1_norm();
        balance.error += amplitude * (residual.size() + rounding);
    }
    let is_sound = balance.is_accurate(limit)
        && (balance.load_does_work() || is_off_resonance(pencil, &factor, frequency, &x, inertia));
    is_sound.then(|| Response { motion, log_determinant: log_determinant(pencil, s) })
}

/// Tells an antiresonance at the load from a resonance, by one step of inverse iteration. The inertial forces
/// of `x` cause the motion `y = Q^-1 w^2 M x`, which is `x` over the relative distance to a mode if it is
/// near one. `inertia` is the inertial work of `x`.
fn is_off_resonance<T: Scalar>(
    pencil: &Pencil<'_>,
    factor: &Factor<'_, T>,
    frequency: f64,
    x: &[T],
    inertia: f64,
) -> bool {
    let mut y = pencil.mass.times(pencil.pattern, x);
    factor.solve(&mut y);
    let y: Vec<Complex> = y.iter().map(|value| value.to_complex() * frequency.powi(2)).collect();
    RESONANT_SHARE.powi(2) * inertial_work(pencil, frequency, &y) < inertia
}

/// `w^2 sum_i |M_ii| |x_i|^2`.
fn inertial_work(pencil: &Pencil<'_>, frequency: f64, motion: &[Complex]) -> f64 {
    let mass = |row: usize| pencil.mass.get(pencil.pattern.diagonal(row)).abs();
    let terms = motion.iter().enumerate().map(|(row, amplitude)| mass(row) * amplitude.norm_sqr());
    frequency.powi(2) * terms.sum::<f64>()
}

/// `ln |det Q(s)|`, as the sum of the logarithms of the pivots.
fn log_determinant<T: Scalar>(pencil: &Pencil<'_>, s: T) -> f64 {
    let mut sum = 0.0;
    Elimination::new(
        pencil.pattern,
        |position| pencil.entry(position, s),
        |_, pivot: T| {
            sum += pivot.to_complex().norm().ln();
            pivot.inverse()
        },
    );
    sum
}
