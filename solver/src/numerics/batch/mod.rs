//! Solves eight complex systems of one pattern at once, one in each lane of a vector.
//!
//! There are no row exchanges, so each solution comes with the evidence to accept or refuse it. The
//! loops are plain arithmetic on arrays, which the compiler vectorises for the instruction set found at
//! run time. With no fused operations, every instruction set gives the same bits.
//!
//! - [`lanes`] holds the storage, and solves, checks and refines.
//! - [`inverse_iteration`] converges eigenvectors on the same factors.
//! - [`lu`] has the factorisation and the substitution, which follow an [`update_list`].
//! - [`entries`] is how a matrix is given, [`rows`] a faster form for its products, and [`pack`] the numbers.
//! - [`shifted`] gives a pencil in those forms.

mod entries;
mod inverse_iteration;
mod lanes;
mod lu;
mod pack;
mod rows;
mod shifted;
#[cfg(test)]
mod tests;
mod update_list;

pub(crate) use entries::Entries;
pub(crate) use inverse_iteration::NewtonStep;
pub(super) use lanes::StoragePool;
pub(crate) use lanes::{Checks, Lanes, MOST_LANE_BYTES};
pub(crate) use pack::{LANES, Lane, Pack, fill_lanes};
pub(crate) use rows::Rows;
pub(crate) use shifted::{LanePencil, Shifted, Shifts};
pub(super) use update_list::UpdateList;
