//! Integrates `M q'' + C q' + K q + B' g(B q, B q', t) = f(t)` in time, by an implicit Runge-Kutta method.
//!
//! ```text
//! q, f       n        the unknowns and the applied forces
//! M, C, K    n x n    mass, damping and stiffness, which may change with time
//! B          m x n    the few coordinates y = B q along which nonlinear forces act; B' is its transpose
//! g          m        those forces
//! ```
//!
//! `M` may be singular. An unknown with damping and stiffness but no mass is a state of first order, and
//! one with stiffness alone is algebraic. Neither needs a consistent initial rate.
//!
//! The integrator never sees a matrix of size `n`, so the unknowns may as well be those of a reduced
//! basis. A step allocates nothing. It works through the traits of [`problem`]:
//!
//! - [`LinearDynamics`] gives `f`, and the factors of `s^2 M + s C + K` as [`StageFactors`].
//! - [`NonlinearForces`] gives `B`, `g` and the slopes of `g`.
//! - [`Observer`] says what matters of the solution: it measures errors, defines events and keeps results.
//!
//! From the outside in:
//!
//! - [`control`] chooses the steps within a [`Schedule`], and ends them on the [`events`].
//! - [`sdirk`] takes one step and estimates its error, and [`dense_output`] interpolates within it.
//! - [`stage`] solves one stage of a step, with factors from the [`cache`].
//! - [`condensed`] puts the nonlinear part of a stage to Newton's method.

mod cache;
mod condensed;
mod control;
mod dense_output;
mod events;
mod problem;
mod schedule;
mod sdirk;
mod settings;
mod stage;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use control::{Failure, Integration, Leg, Stop};
pub(crate) use dense_output::{Cubic, DenseOutput, FITTED_SOLUTIONS, Interval};
pub(crate) use problem::{
    Dynamics, LinearDynamics, Node, NonlinearForces, Observer, Position, StageFactors,
};
pub(crate) use schedule::{Schedule, StepControl};
pub(crate) use sdirk::{LocalError, Stepper};
pub(crate) use settings::{OdeSettings, OdeStatistics};
pub(crate) use state::{Phase, Slopes, Solution};
