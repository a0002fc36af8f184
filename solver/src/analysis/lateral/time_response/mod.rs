//! `time_response`: lateral motion in time, about the static position.
//!
//! The speed may change, and rubs and cracks give their nonlinear forces. The result is a
//! [`TimeResponse`].

mod display;
mod initial;
mod options;
mod probe_output;
mod result;
mod solve;
mod whirl_frequency;

pub(crate) use options::Options;
pub use result::{ProbeHistory, TimeResponse};

pub use crate::analysis::shared::history::Stepping;
pub use crate::system::solve::transient::ReducedSteps;
