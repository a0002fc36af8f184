//! The numbering of the unknowns, and the sum of the elements' matrices.
//!
//! An element gives blocks `k` in coordinates `y = B q` of its choice, where `q` holds the unknowns that
//! the exact constraints leave. Each matrix of the machine is the sum of `B' k B` over the blocks.
//!
//! | Module | Job |
//! |---|---|
//! | `options` | What an analysis asks of the assembly |
//! | `dof_map`, `numbering` | Which elements act, and on which unknowns |
//! | `evaluation`, `states` | Asking an element for its matrices, and checking them |
//! | `speed_dependence`, `knots` | How the elements depend on the operating point |
//! | `sum`, `modal_damping`, `loads` | The matrices and the load vector |
//! | `kinematics` | The motions that nothing resists |
//! | `kept` | What the rows of a study share |
//! | `checker`, `export` | Services to the author of an element, and to other programs |

pub(crate) mod checker;
pub(crate) mod dof_map;
mod evaluation;
pub(crate) mod export;
pub(crate) mod kept;
pub(crate) mod kinematics;
pub(crate) mod knots;
pub(crate) mod loads;
pub(super) mod modal_damping;
pub(crate) mod numbering;
pub(super) mod options;
mod speed_dependence;
mod states;
pub(crate) mod sum;
