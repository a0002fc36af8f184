//! Damping given as one ratio for every mode.
//!
//! With the undamped modes `x` at rest and their frequencies `w`, the matrix that gives each the ratio `z` is
//!
//! ```text
//! C = sum(2 z w (M x)(M x)' / x' M x) = 2 z M sqrt(M^-1 K)
//! ```
//!
//! It couples every unknown with every other. `modal_sum` adds it as it is to a small system. A larger one
//! gets auxiliary `fields` of unknowns that are as sparse as `K`, by a rational approximation of the
//! `square_root` over the `bands` of frequency that hold a mode. `gaps` keeps either from acting across
//! an open gap.
//!
//! Wilson and Penzien, "Evaluation of orthogonal damping matrices", 1972 (not consulted; cited at second
//! hand).

mod bands;
mod fields;
mod gaps;
mod modal_sum;
mod square_root;

pub(in crate::system) use fields::DampingFields;
pub(crate) use modal_sum::MOST_DENSE_UNKNOWNS;
