//! Sums the elements' blocks into sparse matrices.
//!
//! A block `k` in the coordinates `y = B q` adds `B' k B` to its matrix. At the speed `W` of the reference,
//! the equations of motion are `M q'' + (C + W G) q' + (K + W H) q = f`.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::numbering::Terms;
use crate::diagnostic::Result;
use crate::element::{Block, Coordinate, Matrices, Term};
use crate::numerics::{DoubleDouble, Matrix, Pattern, Pencil};
use crate::system::{DofMap, ExtraMatrices, MeshedElement, Origin};

/// The matrices of all the elements that do not depend on the operating point.
#[derive(Clone, Default)]
pub(crate) struct Assembled {
    pub mass: Matrix,
    pub damping: Matrix,
    pub stiffness: Matrix,
    /// For a unit speed of the reference, as is `circulatory`.
    pub gyroscopic: Matrix,
    pub circulatory: Matrix,
    /// Some block of the mass, damping or stiffness does net work.
    pub(super) does_work_at_rest: bool,
    /// Some block that the speed multiplies does.
    does_work_when_turning: bool,
}

/// Whether the library multiplies a term by the speed.
pub(crate) fn is_per_speed(term: Term) -> bool {
    matches!(term, Term::Gyroscopic | Term::Circulatory)
}

/// Calls `add` with the position of each entry of `B' k B`, an entry of `k`, and two factors of `B`.
#[inline]
fn scatter(
    dof_map: &DofMap<'_>,
    nodes: &[Option<usize>],
    block: Block<'_>,
    mut add: impl FnMut(usize, f64, [f64; 2]),
) {
    let terms: SmallVec<[Terms; 8]> =
        block.coordinates.iter().map(|coordinate| dof_map.expand(nodes, coordinate)).collect();
    for (i, j, value) in block.entries() {
        for &(row, left) in &terms[i] {
            for &(column, right) in &terms[j] {
                let position = dof_map
                    .pattern
                    .position(row, column)
                    .expect("the pattern couples all of an element's unknowns");
                add(position, value, [left, right]);
            }
        }
    }
}

/// Where the entries of blocks go, remembered for the coordinates that each element has used.
///
/// The list at index 0 is scratch space for the beams, and that at `i + 1` belongs to element `i`.
#[derive(Default)]
pub(crate) struct Routes(Vec<Vec<RoutedBlock>>);

struct RoutedBlock {
    coordinates: Vec<Coordinate>,
    routes: Vec<Route>,
}

/// An index into a block's values, a position in the pattern, and the factor between them.
pub(crate) type Route = (usize, usize, f64);

impl Routes {
    /// An element whose coordinates change with speed would otherwise fill the memory.
    const MOST_PER_ELEMENT: usize = 8;

    /// The routes of every entry of a block, whether or not it is zero.
    pub fn of(
        &mut self,
        dof_map: &DofMap<'_>,
        meshed: MeshedElement<'_>,
        block: Block<'_>,
    ) -> &[Route] {
        let slot = if let Origin::Element(index) = meshed.origin { index + 1 } else { 0 };
        self.0.resize_with(self.0.len().max(slot + 1), Vec::new);
        let known = &mut self.0[slot];
        let found =
            known.iter().position(|routed| slot > 0 && routed.coordinates == block.coordinates);
        let index = found.unwrap_or_else(|| {
            known.truncate(Self::MOST_PER_ELEMENT - 1);
            known.push(RoutedBlock::new(dof_map, meshed.nodes, block));
            known.len() - 1
        });
        &known[index].routes
    }
}

impl RoutedBlock {
    fn new(dof_map: &DofMap<'_>, nodes: &[Option<usize>], block: Block<'_>) -> Self {
        // Scattering a block whose entries are 1, 2, 3, ... shows where each goes.
        let numbers: Vec<f64> = (1..=block.values.len()).map(|number| number as f64).collect();
        let numbered = Block { values: &numbers, ..block };
        let mut routes = Vec::new();
        scatter(dof_map, nodes, numbered, |position, number, [left, right]| {
            routes.push((number as usize - 1, position, left * right));
        });
        Self { coordinates: block.coordinates.to_vec(), routes }
    }
}

/// Adds `scale` times a block. Stiffness and damping cancel on rigid motions, so they keep every digit.
fn add_block(
    dof_map: &DofMap<'_>,
    target: &mut Matrix,
    nodes: &[Option<usize>],
    block: Block<'_>,
    scale: f64,
) {
    let pattern = &dof_map.pattern;
    if matches!(block.term, Term::Mass | Term::Gyroscopic) {
        return scatter(dof_map, nodes, block, |position, value, [left, right]| {
            target.add(pattern, position, left * right * scale * value)
        });
    }
    scatter(dof_map, nodes, block, |position, value, [left, right]| {
        target.add_exactly(
            pattern,
            position,
            DoubleDouble::product(left, right) * (scale * value).into(),
        );
    });
}

impl Assembled {
    /// The sum of the beams.
    pub fn of_beams(dof_map: &DofMap<'_>) -> Result<Self> {
        let mut sum = Self::default();
        let mut matrices = Matrices::default();
        dof_map.for_each_beam(|beam| {
            dof_map.evaluate(beam, None, &mut matrices).0?;
            sum.add(dof_map, beam.nodes, beam.ratios[0], &matrices);
            Ok(())
        })?;
        Ok(sum)
    }

    /// Adds an element whose first port turns at `ratio` times the reference speed.
    pub fn add(
        &mut self,
        dof_map: &DofMap<'_>,
        nodes: &[Option<usize>],
        ratio: f64,
        matrices: &Matrices,
    ) {
        for block in matrices.blocks().filter(|block| ratio != 0.0 || !is_per_speed(block.term)) {
            let (target, scale) = match block.term {
                Term::Mass => (&mut self.mass, 1.0),
                Term::Damping => (&mut self.damping, 1.0),
                Term::Stiffness => (&mut self.stiffness, 1.0),
                Term::Gyroscopic => (&mut self.gyroscopic, ratio),
                Term::Circulatory => (&mut self.circulatory, ratio),
            };
            add_block(dof_map, target, nodes, block, scale);
            if is_per_speed(block.term) {
                self.does_work_when_turning |= does_work(dof_map, nodes, block);
            } else {
                self.does_work_at_rest |= does_work(dof_map, nodes, block);
            }
        }
    }

    /// `M`, `C + W G` and `K + W H` at a speed of the reference.
    pub fn pencil<'a>(&'a self, pattern: &'a Pattern, speed: f64) -> Pencil<'a> {
        let sum = |fixed: &'a Matrix, per_speed: &Matrix| {
            let mut sum = Cow::Borrowed(fixed);
            if speed != 0.0 && !per_speed.is_zero() {
                sum.to_mut().add_scaled(pattern, speed, per_speed);
            }
            sum
        };
        Pencil {
            pattern,
            mass: Cow::Borrowed(&self.mass),
            damping: sum(&self.damping, &self.gyroscopic),
            stiffness: sum(&self.stiffness, &self.circulatory),
            conservative: !(self.does_work_at_rest
                || (self.does_work_when_turning && speed != 0.0)),
        }
    }
}

/// Whether a block is not conservative, and reaches some unknown.
fn does_work(dof_map: &DofMap<'_>, nodes: &[Option<usize>], block: Block<'_>) -> bool {
    !block.is_conservative()
        && block.coordinates.iter().any(|coordinate| !dof_map.expand(nodes, coordinate).is_empty())
}

/// Adds extra matrices to the pencil at a speed of the reference.
pub(crate) fn add_extra_matrices(
    dof_map: &DofMap<'_>,
    pencil: &mut Pencil<'_>,
    extra: &ExtraMatrices,
    speed: f64,
) {
    for block in extra.matrices.blocks() {
        let scale = if is_per_speed(block.term) { extra.ratio * speed } else { 1.0 };
        let target = match block.term {
            _ if scale == 0.0 => continue,
            Term::Mass => &mut pencil.mass,
            Term::Damping | Term::Gyroscopic => &mut pencil.damping,
            Term::Stiffness | Term::Circulatory => &mut pencil.stiffness,
        };
        add_block(dof_map, target.to_mut(), &extra.nodes, block, scale);
        pencil.conservative &= !does_work(dof_map, &extra.nodes, block);
    }
}
