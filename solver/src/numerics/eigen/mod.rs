//! The roots of smallest magnitude of the quadratic eigenvalue problem
//!
//! ```text
//! Q(s) x = (s^2 M + s C + K) x = 0
//!
//! M, C, K    n x n    real and sparse; M and K may both be singular
//! s                   a root; one with a positive imaginary part is an oscillating mode
//! x          n        its shape
//! ```
//!
//! [`solve()`] finds them by block shift-and-invert Krylov iteration:
//!
//! - [`run`] finds the scale of the lowest roots, and [`drift`] the roots at zero.
//! - [`search`] grows a [`krylov`] basis of an [`operator`] until its [`ritz`] pairs have converged.
//! - A large basis is [`compact`], and [`sizes`] says when to [`restart`] it.
//! - [`schur`] solves the small dense problems.
//! - [`accuracy`] says which roots may be reported, and [`sturm`] proves that none is missing.
//!
//! Where a similar pencil has been solved, [`newton`] converges one root from an estimate,
//! [`reduced_basis`] finds them all at less cost, and [`pairing`] tells which is which.
//!
//! Source: Tisseur and Meerbergen, "The quadratic eigenvalue problem", SIAM Review, 2001 (not consulted;
//! cited at second hand).

mod accuracy;
mod compact;
#[cfg(test)]
pub(crate) mod dense;
mod drift;
mod failure;
mod grounded;
mod krylov;
mod newton;
mod operator;
pub(crate) mod pairing;
mod reduced_basis;
mod restart;
mod ritz;
mod schur;
mod search;
mod shape;
mod sizes;
mod solve;
mod spectrum;
mod sturm;
mod survey;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use accuracy::{ROUNDING, ROUNDING_LIMIT};
pub(crate) use newton::converge_root;
pub(crate) use pairing::{Pair, Signature, is_same_root, orthonormal_signatures, pair};
pub(crate) use reduced_basis::{Estimator, Refiner, RootTracker, Seed};
pub(crate) use solve::solve;
pub(crate) use spectrum::{GROWING, REPEATED, Root, RootRequest, Spectrum, damping_ratio};
