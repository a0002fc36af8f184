//! From a machine to its equations of motion, and their solutions.
//!
//! - `mesh` divides the shafts into beams, and `assembly` numbers the unknowns and sums the matrices.
//! - `equations` holds the [`System`], which gives the equations at any [`OperatingPoint`].
//! - `solve` has the solvers, and `reduce` speeds up their sweeps with a reduced basis.
//! - `recover` finds reactions, torques and stresses from a solution.
//!
//! The assembly and the solvers see an element through its trait alone, whatever its type.

mod assembly;
mod element_warnings;
mod equations;
pub(crate) mod loading;
mod mesh;
mod movement;
mod operating_point;
pub(crate) mod recover;
mod reduce;
pub(crate) mod solve;

pub(crate) use assembly::checker::check_elements;
pub(crate) use assembly::dof_map::{
    AssemblyOptions, DofMap, MeshedElement, Origin, Treatment, evaluate,
};
pub use assembly::export::{Assembly, Share};
pub(crate) use assembly::knots::merged_grid;
pub(crate) use assembly::loads::{Loads, PortForces, port_forces};
pub(crate) use assembly::modal_damping::MOST_DENSE_UNKNOWNS;
pub(crate) use assembly::numbering::Terms;
pub(crate) use assembly::options::ModesOfInterest;
pub(crate) use equations::{Equations, ExtraMatrices, System};
pub(crate) use mesh::division::{CoarsestMesh, Mesh};
pub(crate) use mesh::lateral_groups::LateralGroups;
pub use movement::Movement;
pub(crate) use operating_point::OperatingPoint;
#[cfg(test)]
pub(crate) use reduce::basis::RootBasis;
pub(crate) use reduce::frozen_solver::FrozenSolver;
pub(crate) use reduce::speed_solver::SpeedSolver;
pub(crate) use reduce::warm_start::WarmStart;
pub(crate) use solve::crossings::{CrossingSearch, SLOWER_THAN_THE_LINE, graded_grid};
pub(crate) use solve::refine::{
    Converged, RefinedRoots, refined_system, refuse_too_many_modes, roots_up_to,
    solve_on_refined_mesh, solve_on_refined_mesh_with,
};
pub use solve::root_count::RootCount;
