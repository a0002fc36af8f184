//! Factorisations of banded and sparse matrices, and what their pivots tell.
//!
//! To solve with a matrix, [`choice`] picks one of three factorisations:
//!
//! - [`band`], with row exchanges, for a narrow pattern. This is the usual case.
//! - [`sparse_lu`], with row exchanges, for a wide pattern in plain precision.
//! - [`elimination`], with no exchanges, for a wide pattern in extended precision.
//!
//! The last works on a structure that is found once, in [`symbolic`]. Its [`pivots`] give the
//! [`determinant`], and the [`inertia`] and null space of a symmetric matrix. A band is eliminated in a moving
//! [`window`]. [`definite`] tests a small dense matrix.

mod band;
pub(crate) mod choice;
pub(crate) mod definite;
pub(crate) mod determinant;
pub(crate) mod elimination;
pub(crate) mod inertia;
mod pivots;
mod sparse_lu;
pub(crate) mod symbolic;
mod window;
