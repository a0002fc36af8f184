//! Finds the motions that strain no element, from geometry alone.
//!
//! Each coordinate that some block resists is a row `b` over the unknowns, scaled so that its largest factor
//! is 1. The motions that no block resists are the null space of the Gram matrix
//!
//! ```text
//! R = sum(b' b)
//! ```
//!
//! The sizes of the stiffnesses play no part, so a very soft spring is never mistaken for none, and a very
//! stiff one hides nothing.

use nalgebra::DMatrix;

use super::numbering::Terms;
use super::sum::is_per_speed;
use crate::diagnostic::{Code, Error, Result};
use crate::element::{Block, Coordinate, Matrices, Term};
use crate::numerics::{DoubleDouble, Matrix, NullVector, null_space};
use crate::system::{DofMap, ExtraMatrices, Origin, System};

/// The most free motions, and the most numbers that they may take together. Each motion is a dense vector.
const MOST_MOTIONS: usize = 1000;
const MOST_NUMBERS: usize = 100_000_000;
/// A block whose diagonal outweighs the rest of each row by this factor has full rank, and needs no
/// factorisation to show it.
const DOMINANCE: f64 = 1.001;
/// A smaller pivot, in a block whose rows and columns are scaled to 1, is the rounding of a zero.
const LEAST_PIVOT: f64 = 1e-12;
/// In a signature: the node of a port on the ground, and the end of a coordinate.
const GROUND_MARK: u64 = u64::MAX;
const END_MARK: u64 = u64::MAX - 1;

/// The motions that no stiffness resists.
#[derive(Debug, Default)]
pub(crate) struct FreeMotions {
    /// Motions with mass or damping, and no stiffness.
    pub rigid: Vec<NullVector>,
    /// Motions with none of the three.
    pub idle: Vec<NullVector>,
}

fn is_elastic(term: Term) -> bool {
    matches!(term, Term::Stiffness | Term::Circulatory)
}

/// The indices of the coordinates that a block resists, if it resists every combination of them.
fn resisted_columns(block: Block<'_>) -> Option<Vec<usize>> {
    let size = block.size();
    let columns: Vec<usize> =
        (0..size).filter(|&j| (0..size).any(|i| block.get(i, j) != 0.0)).collect();
    let off_diagonal =
        |i: usize| (0..size).filter(|&j| j != i).map(|j| block.get(i, j).abs()).sum::<f64>();
    if columns.iter().all(|&j| block.get(j, j).abs() > DOMINANCE * off_diagonal(j)) {
        return Some(columns);
    }
    let mut scaled = DMatrix::from_fn(size, columns.len(), |i, j| block.get(i, columns[j]));
    for mut row in scaled.row_iter_mut() {
        row /= row.amax().max(f64::MIN_POSITIVE);
    }
    for mut column in scaled.column_iter_mut() {
        column /= column.amax();
    }
    let pivots = scaled.full_piv_lu().u().diagonal();
    pivots.iter().all(|pivot| pivot.abs() > LEAST_PIVOT).then_some(columns)
}

/// A key that is equal for two sets of extra matrices only if they leave the same motions free. `None` if
/// that depends on their values.
pub(crate) fn signature(extras: &[ExtraMatrices], spinning: bool) -> Option<Vec<u64>> {
    let mut key = vec![u64::from(spinning)];
    for ExtraMatrices { nodes, ratio, matrices } in extras {
        key.push(u64::from(*ratio != 0.0));
        for block in matrices.blocks() {
            key.push(block.term as u64);
            for column in resisted_columns(block)? {
                for (position, freedom, factor) in block.coordinates[column].node_terms(nodes.len())
                {
                    let node = nodes.get(position).copied().flatten();
                    key.push(node.map_or(GROUND_MARK, |node| node as u64));
                    key.push(freedom as u64);
                    key.push(factor.to_bits());
                }
                key.push(END_MARK);
            }
        }
    }
    Some(key)
}

/// Adds `b' b` for one row `b`.
fn add_row(dof_map: &DofMap<'_>, gram: &mut Matrix, row: &Terms) {
    let size = row.iter().map(|(_, factor)| factor.abs()).fold(0.0, f64::max);
    if size == 0.0 {
        return;
    }
    for &(i, left) in row {
        for &(j, right) in row {
            if let Some(position) = dof_map.pattern.position(i, j) {
                let product = DoubleDouble::product(left / size, right / size);
                gram.add_exactly(&dof_map.pattern, position, product);
            }
        }
    }
}

fn add_block(dof_map: &DofMap<'_>, gram: &mut Matrix, nodes: &[Option<usize>], block: Block<'_>) {
    if let Some(columns) = resisted_columns(block) {
        for column in columns {
            add_row(dof_map, gram, &dof_map.expand(nodes, &block.coordinates[column]));
        }
        return;
    }
    // A block of lower rank resists only the combinations that its rows make.
    for i in 0..block.size() {
        let mut force = Coordinate::default();
        for (j, coordinate) in block.coordinates.iter().enumerate() {
            force.add_scaled(block.get(i, j), coordinate);
        }
        add_row(dof_map, gram, &dof_map.expand(nodes, &force));
    }
}

/// A system at one operating point.
struct Mechanism<'a> {
    system: &'a System<'a>,
    /// The matrices of the elements that vary, and any that an analysis adds.
    extras: &'a [ExtraMatrices],
    spinning: bool,
}

impl Mechanism<'_> {
    /// Adds the rows of the blocks of every term that `is_wanted`.
    fn add_terms(&self, gram: &mut Matrix, is_wanted: fn(Term) -> bool) -> Result<()> {
        let dof_map = &self.system.dof_map;
        let mut add = |nodes: &[Option<usize>], ratio: f64, matrices: &Matrices| {
            let turns = self.spinning && ratio != 0.0;
            for block in matrices.blocks() {
                if is_wanted(block.term) && (turns || !is_per_speed(block.term)) {
                    add_block(dof_map, gram, nodes, block);
                }
            }
        };
        for extra in self.extras {
            add(&extra.nodes, extra.ratio, &extra.matrices);
        }
        let mut matrices = Matrices::default();
        dof_map.for_each_element(|meshed| {
            if !matches!(meshed.origin, Origin::Element(index) if self.system.is_variable(index)) {
                dof_map.evaluate(meshed, None, &mut matrices).0?;
                add(meshed.nodes, meshed.ratios[0], &matrices);
            }
            Ok(())
        })
    }
}

fn unresisted(dof_map: &DofMap<'_>, gram: &Matrix) -> Result<Vec<NullVector>> {
    let most = MOST_MOTIONS.min(MOST_NUMBERS / dof_map.size().max(1));
    null_space(&dof_map.pattern, gram, most).ok_or_else(|| {
        let message = format!("the model has more than {most} independent rigid motions");
        Error::new(Code::TooLarge, message, "join its loose parts")
    })
}

/// The free motions of a system, with `extras` in place of the elements that vary.
pub(crate) fn find(
    system: &System<'_>,
    extras: &[ExtraMatrices],
    spinning: bool,
) -> Result<FreeMotions> {
    let dof_map = &system.dof_map;
    let mechanism = Mechanism { system, extras, spinning };
    let mut elastic = Matrix::default();
    mechanism.add_terms(&mut elastic, is_elastic)?;
    // An auxiliary field of modal damping has no free motion of its own.
    for unknown in system.damping_fields.iter().flat_map(|fields| fields.auxiliary_unknowns()) {
        elastic.add_exactly(&dof_map.pattern, dof_map.pattern.diagonal(unknown), 1.0.into());
    }
    let unstrained = unresisted(dof_map, &elastic)?;
    if unstrained.is_empty() {
        return Ok(FreeMotions::default());
    }
    let mut all = elastic.clone();
    mechanism.add_terms(&mut all, |term| !is_elastic(term))?;
    let idle = unresisted(dof_map, &all)?;
    if idle.is_empty() {
        return Ok(FreeMotions { rigid: unstrained, idle });
    }
    // With each idle motion held at its pivot, the rigid ones are left.
    for motion in &idle {
        elastic.add_exactly(&dof_map.pattern, dof_map.pattern.diagonal(motion.pivot), 1.0.into());
    }
    Ok(FreeMotions { rigid: unresisted(dof_map, &elastic)?, idle })
}
