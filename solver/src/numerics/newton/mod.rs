//! Newton's method for a small, dense system of nonlinear equations `r(x) = 0`.
//!
//! A problem implements [`NonlinearEquations`], and [`Newton`] finds its root.

mod equations;
mod iteration;
mod settings;
#[cfg(test)]
mod tests;

pub(crate) use equations::{NonlinearEquations, ResidualScale};
pub(crate) use iteration::Newton;
pub(crate) use settings::{NewtonSettings, NewtonStatistics};
