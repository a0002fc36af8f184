//! The response of a system in time: `M q'' + C q' + K q + B' g(B q, B q', t) = f(t)`.
//!
//! `g` holds the nonlinear forces, which act along the few coordinates `B q`. The matrices may change
//! with the speed. The integrator is [`crate::numerics::ode`], and this module implements its traits:
//!
//! - [`problem`] states what is to be solved, with the [`spin`] at each time.
//! - [`run`] makes one run of it, on the whole model or on a basis as [`reduction`] allows.
//! - [`dynamics`] gives the matrices at the nodes of a [`speed_grid`], and their [`stage_factors`].
//! - [`nonlinear`] defines the nonlinear forces of one source, and [`force_set`] joins them into `g`.
//! - [`outputs`] defines what is reported, and [`interpolant`] evaluates it within a step.
//! - [`shapes`] ties the loads, the coordinates and the outputs to the unknowns that are in use, each
//!   output and coordinate by a [`row`].
//! - [`recorder`] observes the steps: it judges their error by [`step_error`], and fills a [`record`].
//!
//! [`preload`](mod@preload) finds a static state to start from.

mod dynamics;
mod force_set;
mod interpolant;
mod nonlinear;
mod outputs;
pub(crate) mod preload;
mod problem;
mod record;
mod recorder;
mod reduction;
mod row;
mod run;
mod shapes;
mod speed_grid;
mod spin;
mod stage_factors;
mod step_error;

pub(crate) use nonlinear::NonlinearForce;
pub(crate) use outputs::{Channel, Outputs, Quantity, WeightedForces};
pub(crate) use preload::preload;
pub(crate) use problem::{Adaptation, AppliedLoads, Plan, Transient};
pub use record::ReducedSteps;
pub(crate) use record::{Grid, Record};
pub(crate) use reduction::{Excitation, Tone};
pub(crate) use run::PreparedTransient;
pub(crate) use spin::{Spin, SpinSchedule};

pub(crate) use crate::numerics::ode::Phase;
