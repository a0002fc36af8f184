//! The lowest roots at many operating points, from a reduced basis.
//!
//! A few points of a sweep are solved roughly, and their shapes make a `basis`. At every point the roots
//! are estimated on that basis, then converged and checked on the whole model. A point that fails a check
//! is solved by the Krylov search. Each result depends on its point and those few alone, so the number of
//! threads cannot change it.

pub(crate) mod basis;
pub(crate) mod frozen_solver;
pub(crate) mod projection;
pub(crate) mod speed_solver;
