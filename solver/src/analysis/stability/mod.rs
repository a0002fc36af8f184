//! Stability as the analyses see it: `stability_threshold`, `cross_coupling`, and the verdict over a range
//! of speed that every other analysis of steady or free vibration asks for.

mod applied;
mod chart;
mod cross_coupling;
mod range;
mod threshold;

pub(super) use applied::AppliedCrossCoupling;
pub(super) use cross_coupling::{CouplingOptions, CrossCoupling};
pub(super) use range::{
    Evidence, RangeStability, first_instability, first_instability_up_to, instability_warning,
    instability_warning_up_to, stability_at,
};
pub(super) use threshold::{Threshold, ThresholdOptions};
