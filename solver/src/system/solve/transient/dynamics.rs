//! The linear part of the equations of motion, as the integrator sees it. It serves the whole model and a
//! reduced one alike.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Transient;
use super::speed_grid::{Part, SpeedGrid};
use super::stage_factors::{BlockStage, ExplicitStage, PivotedStage};
use crate::diagnostic::Result;
use crate::element::{Matrices, Term};
use crate::numerics::block_band::{BLOCK, BlockFactors, BlockLayout, BlockPencil};
use crate::numerics::dense_pencil::DensePencil;
use crate::numerics::ode::{LinearDynamics, Node, Position, StageFactors};
use crate::numerics::vector::add_scaled;
use crate::numerics::{DoubleDouble, Pencil};
use crate::system::assembly::sum::add_extra_matrices;
use crate::system::reduce::projection::Projection;
use crate::system::{ExtraMatrices, Terms};

/// The matrices of this many nodes are kept. The stages of a step that passes a node go back and forth
/// among three.
const KEPT_NODES: usize = 3;

/// The unknowns that a run is using, and their matrices.
#[derive(Clone, Copy)]
pub(super) struct Unknowns<'a> {
    pub pencil: &'a dyn Fn(Node) -> Result<Pencil<'a>>,
    /// The blocks of that pencil's pattern, if it suits them.
    pub layout: Option<&'a BlockLayout>,
    pub extended: bool,
    /// They are those of a reduced basis.
    pub is_reduced: bool,
    /// The shapes of the applied loads.
    pub loads: &'a [Terms],
}

/// The matrices and the applied forces of a response in time.
pub(super) struct SystemDynamics<'a> {
    transient: &'a Transient<'a>,
    grid: &'a SpeedGrid,
    refinement: usize,
    unknowns: Unknowns<'a>,
    latest_part: Cell<Part>,
    /// The newest comes first.
    recent: RefCell<Vec<MatricesAtNode<'a>>>,
}

/// The matrices at one node. The factors for each length of step share them.
#[derive(Clone)]
struct MatricesAtNode<'a> {
    node: Node,
    pencil: Rc<Pencil<'a>>,
    blocks: Option<Rc<BlockPencil<'a>>>,
}

impl<'a> SystemDynamics<'a> {
    pub fn new(
        transient: &'a Transient<'a>,
        grid: &'a SpeedGrid,
        refinement: usize,
        unknowns: Unknowns<'a>,
    ) -> Self {
        Self {
            transient,
            grid,
            refinement,
            unknowns,
            latest_part: Cell::default(),
            recent: RefCell::default(),
        }
    }

    fn matrices(&self, node: Node) -> Result<MatricesAtNode<'a>> {
        let mut recent = self.recent.borrow_mut();
        if let Some(kept) = recent.iter().find(|kept| kept.node == node) {
            return Ok(kept.clone());
        }
        let pencil = Rc::new((self.unknowns.pencil)(node)?);
        let layout = self.unknowns.layout.filter(|_| !self.unknowns.extended);
        let blocks = layout.map(|layout| Rc::new(BlockPencil::new(layout, &pencil)));
        recent.truncate(KEPT_NODES - 1);
        recent.insert(0, MatricesAtNode { node, pencil, blocks });
        Ok(recent[0].clone())
    }
}

impl LinearDynamics for SystemDynamics<'_> {
    fn load_count(&self) -> usize {
        self.unknowns.loads.len()
    }

    fn read(&self, time: f64, amplitudes: &mut [f64]) -> Position {
        let spin = self.transient.spin.at(time);
        (self.transient.loads.amplitudes)(spin, amplitudes);
        self.grid.position(spin, self.refinement, &self.latest_part)
    }

    fn factor_stage(&self, node: Node, shift: f64) -> Result<Box<dyn StageFactors + '_>> {
        let MatricesAtNode { pencil, blocks, .. } = self.matrices(node)?;
        let Unknowns { loads, extended, is_reduced, .. } = self.unknowns;
        let size = pencil.size().next_multiple_of(BLOCK);
        let factors: Box<dyn StageFactors> = match blocks
            .and_then(|blocks| BlockFactors::new(&blocks, shift))
        {
            Some(factors) => Box::new(BlockStage { factors, loads }),
            None if extended => Box::new(PivotedStage::<DoubleDouble>::new(pencil, shift, loads)?),
            None => Box::new(PivotedStage::<f64>::new(pencil, shift, loads)?),
        };
        Ok(if is_reduced {
            Box::new(ExplicitStage::new(factors, size, loads.len()))
        } else {
            factors
        })
    }
}

/// The matrices of a run. A changing speed adds `acceleration G` to the stiffness, with the gyroscopic matrix
/// `G`. That is the rate at which it changes the angular momentum of the spin, in a section that is tilted.
impl<'a> Transient<'a> {
    /// Those of the whole model.
    pub(super) fn pencil(&self, node: Node) -> Result<Pencil<'a>> {
        let system = self.system;
        let equations = system.equations(self.spin.point(node.speed), &[])?;
        let mut pencil = equations.pencil;
        if node.acceleration != 0.0 {
            let gyroscopic = &system.constant.gyroscopic;
            pencil.stiffness.to_mut().add_scaled(pencil.pattern, node.acceleration, gyroscopic);
            for stiffness in acceleration_stiffnesses(&equations.additions, node.acceleration) {
                add_extra_matrices(&system.dof_map, &mut pencil, &stiffness, node.speed);
            }
        }
        Ok(pencil)
    }

    /// Those on a basis.
    pub(super) fn reduced_pencil(
        &self,
        projection: &Projection,
        node: Node,
    ) -> Result<DensePencil> {
        let (mut additions, _) = self.system.variable_matrices(self.spin.point(node.speed))?;
        additions.extend(acceleration_stiffnesses(&additions, node.acceleration));
        let mut pencil = projection.pencil(&self.system.dof_map, node.speed, &additions);
        let gyroscopic = projection.gyroscopic.as_slice();
        add_scaled(pencil.stiffness.as_mut_slice(), node.acceleration, gyroscopic);
        Ok(pencil)
    }
}

/// `acceleration G` for each gyroscopic block of the variable elements.
fn acceleration_stiffnesses(elements: &[ExtraMatrices], acceleration: f64) -> Vec<ExtraMatrices> {
    let mut stiffnesses = Vec::new();
    for &ExtraMatrices { ref nodes, ratio, ref matrices } in elements {
        for block in matrices.blocks().filter(|block| block.term == Term::Gyroscopic) {
            let mut matrices = Matrices::default();
            let entry = |i, j| ratio * acceleration * block.get(i, j);
            matrices.add_with(Term::Stiffness, block.coordinates, entry);
            stiffnesses.push(ExtraMatrices { nodes: nodes.clone(), ratio, matrices });
        }
    }
    stiffnesses
}
