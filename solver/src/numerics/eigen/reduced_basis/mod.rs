//! The lowest roots of a pencil that is much like some already solved, at a fraction of the cost.
//!
//! The roots are first estimated: on a reduced basis by [`estimate`], or along a sweep from the points before
//! by the [`tracker`]. [`refine`] then makes each [`converge`] on the whole pencil, and has them
//! [`count`]ed on the whole pencil too. On any doubt there is no answer, and the caller uses the Krylov search.

mod converge;
mod count;
mod estimate;
mod refine;
mod tracker;

pub(crate) use estimate::Estimator;
pub(crate) use refine::{Refiner, Seed};
pub(crate) use tracker::RootTracker;
