//! What the analyses in time share: tables against time, the check of accuracy, and spectra.

mod convergence;
mod ramp;
mod spectrum;
mod timing;

pub(super) use convergence::Stepping;
pub(super) use ramp::Ramp;
pub(super) use spectrum::Spectrum;
pub(super) use timing::{Frequencies, Histories, Timing, Window};
