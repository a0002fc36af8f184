//! The reduced basis of a response in time, and its checks on the whole model.
//!
//! A sudden load or an impact sets every mode ringing, and no small basis holds that. Once the ringing has
//! died away, a few dozen vectors do. So a run starts on the whole model, moves to the basis when the motion
//! lies within it, and goes back at every break and at every change of a contact.
//!
//! - [`snapshots`] has the shapes from which each run makes its basis, and the norm that measures them.
//! - [`check`] judges whether the basis holds the motion.
//!
//! Each run has a basis of its own, and checks that are four times as strict as those of the run before. So the
//! difference between two runs shows what a basis has left out of its snapshots. Any other shape is the same
//! gap in every run, and only the checks can show it.

mod check;
mod snapshots;

pub(super) use check::Reduction;
pub(super) use snapshots::ReductionShapes;
pub(crate) use snapshots::{Excitation, Tone};
