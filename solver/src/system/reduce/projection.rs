//! A system on a reduced basis.
//!
//! With `q = V y`, the equations of motion are multiplied by `V'`. The constant matrices are projected once.
//! At an operating point only the variable elements are added, each from the few rows of `V` that it reads:
//!
//! ```text
//! Kr = V' K V + W V' H V + sum (B V)' k (B V)        for the block k of an element, in the coordinates B q
//! ```
//!
//! So the cost at a point does not depend on the number of unknowns.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::element::Term;
use crate::numerics::Matrix;
use crate::numerics::basis::Basis;
use crate::numerics::dense_pencil::{DensePencil, add_outer_product};
use crate::numerics::vector::add_scaled;
use crate::system::assembly::sum::{Assembled, is_per_speed};
use crate::system::{DofMap, ExtraMatrices, System};

/// A basis, and the constant matrices of one system on it.
pub(in crate::system) struct Projection {
    pub basis: Arc<Basis>,
    mass: DMatrix<f64>,
    damping: DMatrix<f64>,
    stiffness: DMatrix<f64>,
    pub gyroscopic: DMatrix<f64>,
    circulatory: DMatrix<f64>,
}

impl Projection {
    /// With `extended`, the terms that cancel on a nearly rigid motion are summed in extended precision.
    pub fn new(system: &System<'_>, basis: Basis, extended: bool) -> Self {
        let constant = &system.constant;
        let project = |matrix, extended| basis.project(&system.dof_map.pattern, matrix, extended);
        Self {
            mass: project(&constant.mass, false),
            damping: project(&constant.damping, extended),
            stiffness: project(&constant.stiffness, extended),
            gyroscopic: project(&constant.gyroscopic, false),
            circulatory: project(&constant.circulatory, extended),
            basis: Arc::new(basis),
        }
    }

    /// The same basis on another system with the same pattern. Only the matrices that differ from those that
    /// it was made from are projected again.
    pub fn revised(&self, made_from: &Assembled, system: &System<'_>) -> Self {
        let constant = &system.constant;
        let project = |kept: &DMatrix<f64>, old: &Matrix, new: &Matrix| {
            if new == old {
                kept.clone()
            } else {
                self.basis.project(&system.dof_map.pattern, new, false)
            }
        };
        Self {
            basis: Arc::clone(&self.basis),
            mass: project(&self.mass, &made_from.mass, &constant.mass),
            damping: project(&self.damping, &made_from.damping, &constant.damping),
            stiffness: project(&self.stiffness, &made_from.stiffness, &constant.stiffness),
            gyroscopic: project(&self.gyroscopic, &made_from.gyroscopic, &constant.gyroscopic),
            circulatory: project(&self.circulatory, &made_from.circulatory, &constant.circulatory),
        }
    }

    /// The reduced matrices at a speed, with what the variable elements and the analysis add there.
    pub fn pencil(
        &self,
        dof_map: &DofMap<'_>,
        speed: f64,
        additions: &[ExtraMatrices],
    ) -> DensePencil {
        let mut pencil = DensePencil {
            mass: self.mass.clone(),
            damping: self.damping.clone(),
            stiffness: self.stiffness.clone(),
        };
        add_scaled(pencil.damping.as_mut_slice(), speed, self.gyroscopic.as_slice());
        add_scaled(pencil.stiffness.as_mut_slice(), speed, self.circulatory.as_slice());
        for addition in additions {
            self.add(dof_map, speed, addition, &mut pencil);
        }
        pencil
    }

    /// Adds `(B V)' k (B V)` for each block `k`.
    fn add(
        &self,
        dof_map: &DofMap<'_>,
        speed: f64,
        addition: &ExtraMatrices,
        pencil: &mut DensePencil,
    ) {
        let size = self.basis.size();
        let mut force = vec![0.0; size];
        for block in addition.matrices.blocks() {
            let scale = if is_per_speed(block.term) { addition.ratio * speed } else { 1.0 };
            let target = match block.term {
                Term::Mass => &mut pencil.mass,
                Term::Damping | Term::Gyroscopic => &mut pencil.damping,
                Term::Stiffness | Term::Circulatory => &mut pencil.stiffness,
            };
            let row_of =
                |coordinate| self.basis.reduce(&dof_map.expand(&addition.nodes, coordinate), size);
            let rows: Vec<Vec<f64>> = block.coordinates.iter().map(row_of).collect();
            for (i, left) in rows.iter().enumerate() {
                force.fill(0.0);
                for (j, right) in rows.iter().enumerate() {
                    add_scaled(&mut force, scale * block.get(i, j), right);
                }
                add_outer_product(target, left, &force);
            }
        }
    }
}
