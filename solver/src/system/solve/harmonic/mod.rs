//! The steady response to a harmonic load, over a sweep of operating points.
//!
//! A load `f exp(i w t)` at the speed `W` causes the motion `x exp(i w t)`, where
//!
//! ```text
//! Q(i w) x = f,    Q(i w) = (1 + i eta) K + W H - w^2 M + i w (C + W G)
//! ```
//!
//! `x` and `f` are complex vectors of the `n` unknowns, and `eta` is the loss factor. This is the direct
//! method, with no modal truncation.
//!
//! `sweep` solves eight points at once, without pivoting, on the matrices of `dynamic_stiffness`. A
//! solution that fails the test of `accuracy` is refined with exact residuals. Failing that, `pivoted`
//! solves it again with row exchanges, and then in extended precision. The result at each point depends on
//! that point alone. A large system with `modal_damping` is solved by iteration first.

mod accuracy;
mod dynamic_stiffness;
mod load;
mod modal_damping;
mod pivoted;
mod sweep;

pub(crate) use dynamic_stiffness::dynamic_stiffness_factor;
pub(crate) use load::{HarmonicLoad, sparse_load};
pub(crate) use sweep::PointResponse;
pub(in crate::system) use sweep::ResponseCache;
