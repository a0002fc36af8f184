//! Reduce, solve, check: a few dozen vectors in place of the unknowns.
//!
//! A `projection` is a system on a basis, and serves both the roots and the response in time.
//!
//! For the lowest roots at many operating points, a few of those points are solved, and their shapes make a
//! `basis`. At every point the roots are estimated on that basis, or foretold from the points before, and are
//! then converged and counted on the whole model. A point that fails a check is solved by the Krylov search.
//! A sweep is cut into runs of a fixed length, so the number of threads cannot change a result.

pub(crate) mod basis;
pub(crate) mod frozen_solver;
pub(crate) mod projection;
pub(crate) mod speed_solver;
pub(crate) mod warm_start;
