//! The two shift-and-invert operators, whose largest eigenvalues `theta` stand for the roots nearest a shift.
//!
//! With a real shift `a >= 0`, and a scale `g` that keeps `theta` near 1:
//!
//! ```text
//! symmetric    A x      = g^2 (K + a^2 M)^-1 M x                      size n,    theta = g^2 / (w^2 + a^2)
//! quadratic    A [q; v] = [-g Q(a)^-1 (C q + M (2 a q + g v)); q]     size 2 n,  theta = g / (s - a)
//! ```
//!
//! The first serves `K x = w^2 M x`, and is self-adjoint in the inner product of `M`. The second is the
//! companion form of any pencil, with `v = (s - a) q / g`. Both factor at size `n`, and neither inverts `M`.
//!
//! Source of the first: Ericsson and Ruhe, "The spectral transformation Lanczos method for the numerical
//! solution of large sparse generalized symmetric eigenvalue problems", 1980 (not consulted; cited at second
//! hand).

use super::accuracy::Precision;
use super::failure::Failure;
use super::survey::Survey;
use crate::numerics::{Complex, DoubleDouble, Factor, Pencil, Real};

/// The linear map `A`. The vectors that it acts on are called states.
pub(super) trait Operator: Sync {
    /// Whether each entry of a state takes part. Those that are left out belong to the infinite roots of a
    /// singular `M`.
    fn mask(&self) -> Vec<bool>;
    /// `A state`.
    fn apply(&self, state: &[f64]) -> Vec<f64>;
    /// The matrix of the inner product times a state. `None` stands for the identity.
    fn metric_times(&self, state: &[f64]) -> Option<Vec<f64>>;
    /// The motion of every unknown in the image of a state, including those without mass. It works in the
    /// memory of the state.
    fn motion(&self, state: Vec<f64>) -> Vec<f64>;
    /// The diagonal `D`, if the image of every state `[q; v]` is `[D motion; q]`.
    fn companion_scales(&self) -> Option<&[f64]>;
    /// States that span the invariant subspace of the roots at zero.
    fn zero_states(&self) -> Vec<Vec<f64>>;
    /// The root `s` that an eigenvalue stands for.
    fn root(&self, theta: Complex) -> Complex;
    /// The radius about zero within which every root has a `|theta|` above this one.
    fn radius(&self, theta: f64) -> f64;
}

/// Where an operator looks.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    /// `a`.
    pub shift: f64,
    /// `g`.
    pub scale: f64,
}

/// The operator that suits a pencil. It fails if `Q(a)` is singular.
pub(super) fn shift_and_invert<'a>(
    pencil: &'a Pencil<'a>,
    survey: &'a Survey<'a>,
    transform: Transform,
) -> Result<Box<dyn Operator + 'a>, Failure> {
    match survey.precision {
        Precision::Plain => in_precision::<f64>(pencil, survey, transform),
        Precision::Extended => in_precision::<DoubleDouble>(pencil, survey, transform),
    }
}

fn in_precision<'a, T: Real>(
    pencil: &'a Pencil<'a>,
    survey: &'a Survey<'a>,
    transform: Transform,
) -> Result<Box<dyn Operator + 'a>, Failure> {
    let factor = pencil.factor(T::real(transform.shift)).ok_or(Failure::Precision)?;
    Ok(if survey.is_symmetric {
        Box::new(Symmetric { pencil, survey, factor, transform })
    } else {
        Box::new(Quadratic {
            pencil,
            states: StateSpace::new(survey, transform),
            factor,
            transform,
        })
    })
}

/// The symmetric operator. Its states are zero at the unknowns that have no mass.
struct Symmetric<'a, T> {
    pencil: &'a Pencil<'a>,
    survey: &'a Survey<'a>,
    /// The factors of `K + a^2 M`.
    factor: Factor<'a, T>,
    transform: Transform,
}

fn without_massless(mut state: Vec<f64>, survey: &Survey<'_>) -> Vec<f64> {
    for (value, &mass) in state.iter_mut().zip(&survey.mass) {
        if mass == 0.0 {
            *value = 0.0;
        }
    }
    state
}

impl<T: Real> Operator for Symmetric<'_, T> {
    fn mask(&self) -> Vec<bool> {
        self.survey.mass.iter().map(|&mass| mass != 0.0).collect()
    }

    fn apply(&self, state: &[f64]) -> Vec<f64> {
        without_massless(self.motion(state.to_vec()), self.survey)
    }

    fn metric_times(&self, state: &[f64]) -> Option<Vec<f64>> {
        Some(self.pencil.mass.times(self.pencil.pattern, state))
    }

    fn motion(&self, mut state: Vec<f64>) -> Vec<f64> {
        // (K + a^2 M)^-1 g^2 M x
        let Pencil { pattern, mass, .. } = self.pencil;
        let scale_squared = self.transform.scale.powi(2);
        let mut x = vec![T::ZERO; state.len()];
        mass.add_plain_product(pattern, scale_squared, &state, &mut x);
        self.factor.solve(&mut x);
        state.clear();
        state.extend(x.iter().map(|x| x.value()));
        state
    }

    fn companion_scales(&self) -> Option<&[f64]> {
        None
    }

    fn zero_states(&self) -> Vec<Vec<f64>> {
        let rigid = self.survey.rigid.iter();
        rigid.map(|motion| without_massless(motion.vector.clone(), self.survey)).collect()
    }

    fn root(&self, theta: Complex) -> Complex {
        Complex::new(0.0, self.radius(theta.norm()))
    }

    fn radius(&self, theta: f64) -> f64 {
        // w = sqrt(g^2 / theta - a^2)
        let Transform { shift, scale } = self.transform;
        (scale.powi(2) / theta - shift.powi(2)).max(0.0).sqrt()
    }
}

/// The quadratic operator.
struct Quadratic<'a, T> {
    pencil: &'a Pencil<'a>,
    states: StateSpace<'a>,
    /// The factors of `Q(a)`.
    factor: Factor<'a, T>,
    transform: Transform,
}

/// How the quadratic operator stores `[q; v]`. Each entry is multiplied by the square root of its unknown's
/// weight, which makes modes nearly orthogonal. An unknown with no mass has no `v`.
struct StateSpace<'a> {
    survey: &'a Survey<'a>,
    /// The square roots of the weights.
    scales: Vec<f64>,
    /// Their reciprocals, or zero for an unknown with neither mass nor damping.
    reciprocals: Vec<f64>,
}

impl<'a> StateSpace<'a> {
    fn new(survey: &'a Survey<'a>, transform: Transform) -> Self {
        let scales: Vec<f64> = (0..survey.mass.len())
            .map(|unknown| survey.weight(unknown, transform.scale).sqrt())
            .collect();
        let reciprocals =
            scales.iter().map(|&scale| if scale > 0.0 { scale.recip() } else { 0.0 }).collect();
        Self { survey, scales, reciprocals }
    }

    /// The stored form of the state with this `q` and `v` at each unknown.
    fn store(&self, q: impl Fn(usize) -> f64, v: impl Fn(usize) -> f64) -> Vec<f64> {
        let unknowns = 0..self.scales.len();
        let displacement = |i: usize| self.scales[i] * q(i);
        let velocity =
            |i: usize| if self.survey.mass[i] > 0.0 { self.scales[i] * v(i) } else { 0.0 };
        unknowns.clone().map(displacement).chain(unknowns.map(velocity)).collect()
    }

    fn mask(&self) -> Vec<bool> {
        self.store(|_| 1.0, |_| 1.0).iter().map(|&scale| scale > 0.0).collect()
    }

    /// The states of a rigid motion `x` at rest, and of a drift `x t + y`. In each, `v = (q' - a q) / g`.
    fn zero_states(&self, Transform { shift, scale }: Transform) -> Vec<Vec<f64>> {
        let mut states = Vec::new();
        for motion in self.survey.rigid {
            let x = &motion.vector;
            states.push(self.store(|i| x[i], |i| -shift * x[i] / scale));
        }
        for drift in &self.survey.drifts {
            let x = &drift.velocity;
            let y = &drift.deflection;
            states.push(self.store(|i| y[i], |i| (x[i] - shift * y[i]) / scale));
        }
        states
    }
}

impl<T: Real> Operator for Quadratic<'_, T> {
    fn mask(&self) -> Vec<bool> {
        self.states.mask()
    }

    fn apply(&self, state: &[f64]) -> Vec<f64> {
        let motion = self.motion(state.to_vec());
        self.states.store(|i| motion[i], |i| state[i] * self.states.reciprocals[i])
    }

    fn metric_times(&self, _: &[f64]) -> Option<Vec<f64>> {
        None
    }

    fn motion(&self, mut state: Vec<f64>) -> Vec<f64> {
        let Pencil { pattern, mass, damping, .. } = self.pencil;
        let Transform { shift, scale } = self.transform;
        // The stored form makes way for q and u = 2 a q + g v.
        let (q, u) = state.split_at_mut(pattern.size());
        for ((q, u), reciprocal) in q.iter_mut().zip(u.iter_mut()).zip(&self.states.reciprocals) {
            *u = (2.0 * shift * *q + scale * *u) * reciprocal;
            *q *= reciprocal;
        }
        // -g Q(a)^-1 (C q + M u)
        let mut x = damping.times_in_precision::<T>(pattern, q);
        mass.add_plain_product(pattern, 1.0, u, &mut x);
        self.factor.solve(&mut x);
        state.clear();
        state.extend(x.iter().map(|x| -scale * x.value()));
        state
    }

    fn companion_scales(&self) -> Option<&[f64]> {
        // An unknown with damping and no mass has a `q`, and no `v` to copy it to.
        let StateSpace { survey, scales, .. } = &self.states;
        let mut unknowns = survey.mass.iter().zip(scales);
        unknowns.all(|(&mass, &scale)| mass > 0.0 || scale == 0.0).then_some(scales)
    }

    fn zero_states(&self) -> Vec<Vec<f64>> {
        self.states.zero_states(self.transform)
    }

    fn root(&self, theta: Complex) -> Complex {
        // s = g / theta + a
        self.transform.scale * theta.inv() + self.transform.shift
    }

    fn radius(&self, theta: f64) -> f64 {
        self.transform.scale / theta - self.transform.shift
    }
}
