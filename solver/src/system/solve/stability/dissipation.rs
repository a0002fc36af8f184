//! The forces that take energy from a vibration, or feed it.
//!
//! Over a cycle of the motion `Re(x e^(i w t))` the energy lost is `pi w x* D x`, where
//!
//! ```text
//! D(w) = Cs + Ka / (i w) + i w Ma
//! ```
//!
//! is Hermitian. `Cs` is the symmetric part of the damping, and `Ka` and `Ma` are the skew parts of the
//! stiffness and the mass. A mode with the shape `x` is damped just when `x* D x` is positive. For this
//! split of a bearing's coefficients see Adams and Padovan, "Insights into linearized rotor dynamics",
//! Journal of Sound and Vibration, 1981 (not consulted; cited at second hand).
//!
//! `D` is kept as a sum of small dense matrices, one for each element that does net work.

use std::f64::consts::SQRT_2;

use nalgebra::DMatrix;
use smallvec::SmallVec;

use super::Condition;
use crate::diagnostic::Result;
use crate::element::{Block, Coordinate, Matrices, Term};
use crate::numerics::{Complex, is_semi_definite};
use crate::system::assembly::sum::is_per_speed;
use crate::system::{
    DofMap, ExtraMatrices, MeshedElement, OperatingPoint, System, Terms, evaluate,
};

/// What rounding may leave of a matrix that is meant to be semi-definite, with its diagonal scaled to 1.
const SEMI_DEFINITE_TOLERANCE: f64 = 1e-12;

/// `D` of the whole machine at one operating point.
#[derive(Default)]
pub(super) struct Dissipation {
    elements: Vec<ElementDissipation>,
    /// The symmetric part of some stiffness is not semi-definite.
    pub has_negative_stiffness: bool,
    /// Some mass is negative or not symmetric.
    has_active_mass: bool,
    /// Some element read the frequency, so this holds at that frequency only.
    pub uses_frequency: bool,
}

/// The energy that a motion loses, up to the factor `pi w`.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    /// `x* D x`.
    pub net: f64,
    /// The sum of the sizes of its negative terms, which feed the motion.
    pub fed: f64,
}

impl Dissipation {
    pub fn new(system: &System<'_>, condition: &Condition, frequency: f64) -> Result<Self> {
        let dof_map = &system.dof_map;
        let speed = condition.speed;
        let mut whole = Self::default();
        for active in constant_active_elements(system)?.iter().chain(&condition.extra) {
            whole.add(dof_map, &active.nodes, active.ratio * speed, &active.matrices);
        }
        let point = OperatingPoint::new(speed, frequency).trial();
        whole.uses_frequency =
            system.for_each_variable(point, &mut Matrices::default(), |meshed, matrices| {
                whole.add(dof_map, meshed.nodes, meshed.ratios[0] * speed, matrices);
            })?;
        Ok(whole)
    }

    /// Adds an element whose first port turns at the speed `spin`.
    fn add(
        &mut self,
        dof_map: &DofMap<'_>,
        nodes: &[Option<usize>],
        spin: f64,
        matrices: &Matrices,
    ) {
        let acting = || matrices.blocks().filter(|block| speed_factor(block.term, spin) != 0.0);
        self.has_negative_stiffness |= acting().any(|block| match block.term {
            // A symmetric term that goes with the speed is negative in one sense of rotation.
            Term::Circulatory => block.entries().any(|(i, j, value)| value != -block.get(j, i)),
            _ => is_negative_stiffness(block),
        });
        let working: SmallVec<[Block<'_>; 4]> =
            acting().filter(|block| !block.is_conservative()).collect();
        if let Some(element) = ElementDissipation::new(dof_map, nodes, spin, &working) {
            self.has_active_mass |= working.iter().any(|block| block.term == Term::Mass);
            self.elements.push(element);
        }
    }

    /// Whether some stiffness is not symmetric.
    pub fn is_circulatory(&self) -> bool {
        self.elements.iter().any(|element| element.skew_stiffness.iter().any(|&value| value != 0.0))
    }

    /// The frequency above which no element feeds any motion. For a bearing it is the familiar ratio of
    /// cross-coupled stiffness to damping. It is infinite if some element feeds motion at every frequency.
    pub fn passive_above(&self) -> f64 {
        if self.has_active_mass {
            return f64::INFINITY;
        }
        self.elements.iter().map(ElementDissipation::passive_above).fold(0.0, f64::max)
    }

    /// `x* D x`.
    pub fn work(&self, x: &[Complex], frequency: f64) -> Work {
        let mut work = Work::default();
        for element in &self.elements {
            let motion = element.motion(x);
            for term in element.terms(&motion, &motion, frequency) {
                work.net += term.re;
                work.fed += (-term.re).max(0.0);
            }
        }
        work
    }

    /// The matrix `X* D X`, where the columns of `X` are some shapes.
    pub fn projected(&self, shapes: &[&[Complex]], frequency: f64) -> DMatrix<Complex> {
        let mut projected = DMatrix::zeros(shapes.len(), shapes.len());
        for element in &self.elements {
            let motions: Vec<_> = shapes.iter().map(|x| element.motion(x)).collect();
            for (i, left) in motions.iter().enumerate() {
                for (j, right) in motions.iter().enumerate() {
                    let terms = element.terms(left, right, frequency);
                    projected[(i, j)] += terms.iter().sum::<Complex>();
                }
            }
        }
        projected
    }
}

/// What multiplies a matrix of an element that turns at the speed `spin`.
fn speed_factor(term: Term, spin: f64) -> f64 {
    if is_per_speed(term) { spin } else { 1.0 }
}

fn is_negative_stiffness(block: Block<'_>) -> bool {
    let matrix = || DMatrix::from_row_slice(block.size(), block.size(), block.values);
    matches!(block.term, Term::Stiffness | Term::Circulatory)
        && !is_diagonally_dominant(block)
        && !is_semi_definite(&matrix(), SEMI_DEFINITE_TOLERANCE)
}

/// Whether each diagonal entry outweighs the rest of its row of the symmetric part. By Gershgorin's theorem
/// that part is then semi-definite, as that of most bearings shows without a factorisation.
fn is_diagonally_dominant(block: Block<'_>) -> bool {
    (0..block.size()).all(|i| {
        let others = (0..block.size()).filter(|&j| j != i);
        let rest: f64 = others.map(|j| (block.get(i, j) + block.get(j, i)).abs() / 2.0).sum();
        block.get(i, i) >= rest
    })
}

/// The beams and constant elements that do net work or have a negative stiffness. The system keeps them.
fn constant_active_elements<'s>(system: &'s System<'_>) -> Result<&'s [ExtraMatrices]> {
    if let Some(active) = system.active_elements.get() {
        return Ok(active);
    }
    let dof_map = &system.dof_map;
    let mut active = system.beam_key.kept(dof_map, &[], &|| {
        let mut beams = Vec::new();
        let mut matrices = Matrices::default();
        dof_map.for_each_beam(|beam| add_if_active(dof_map, beam, &mut matrices, &mut beams))?;
        Result::Ok(beams)
    })?;
    let mut matrices = Matrices::default();
    for index in dof_map.kept_elements().filter(|&index| !system.is_variable(index)) {
        add_if_active(dof_map, dof_map.meshed_element(index), &mut matrices, &mut active)?;
    }
    Ok(system.active_elements.get_or_init(|| active))
}

/// Evaluates an element in the buffer `matrices`, and adds it to a list if it is active.
fn add_if_active(
    dof_map: &DofMap<'_>,
    meshed: MeshedElement<'_>,
    matrices: &mut Matrices,
    active: &mut Vec<ExtraMatrices>,
) -> Result<()> {
    dof_map.evaluate(meshed, None, matrices).0?;
    if matrices.blocks().any(|block| !block.is_conservative() || is_negative_stiffness(block)) {
        active.push(ExtraMatrices::of_element(meshed, matrices));
    }
    Ok(())
}

/// The terms of `D` that one element has, in the coordinates of that element.
struct ElementDissipation {
    /// Each coordinate as a combination of the unknowns.
    coordinates: Vec<Terms>,
    /// `Cs`.
    symmetric_damping: DMatrix<f64>,
    /// `Ka`.
    skew_stiffness: DMatrix<f64>,
    /// `Ma`.
    skew_mass: DMatrix<f64>,
}

impl ElementDissipation {
    /// Sums the blocks that do work. `None` if none of their coordinates can move.
    fn new(
        dof_map: &DofMap<'_>,
        nodes: &[Option<usize>],
        spin: f64,
        blocks: &[Block<'_>],
    ) -> Option<Self> {
        let mut moving: SmallVec<[&Coordinate; 4]> = SmallVec::new();
        for coordinate in blocks.iter().flat_map(|block| block.coordinates) {
            if !moving.contains(&coordinate) && !dof_map.expand(nodes, coordinate).is_empty() {
                moving.push(coordinate);
            }
        }
        if moving.is_empty() {
            return None;
        }
        let zeros = || DMatrix::zeros(moving.len(), moving.len());
        let mut sum = Self {
            coordinates: moving
                .iter()
                .map(|coordinate| dof_map.expand(nodes, coordinate))
                .collect(),
            symmetric_damping: zeros(),
            skew_stiffness: zeros(),
            skew_mass: zeros(),
        };
        for block in blocks {
            // The symmetric part is (A + A') / 2, and the skew part is (A - A') / 2.
            let (target, transpose_sign) = match block.term {
                Term::Mass => (&mut sum.skew_mass, -1.0),
                Term::Damping | Term::Gyroscopic => (&mut sum.symmetric_damping, 1.0),
                Term::Stiffness | Term::Circulatory => (&mut sum.skew_stiffness, -1.0),
            };
            let index_of = |coordinate| moving.iter().position(|other| *other == coordinate);
            let indices: SmallVec<[Option<usize>; 4]> =
                block.coordinates.iter().map(index_of).collect();
            for (i, j, value) in block.entries() {
                if let (Some(row), Some(column)) = (indices[i], indices[j]) {
                    let half = speed_factor(block.term, spin) * value / 2.0;
                    target[(row, column)] += half;
                    target[(column, row)] += transpose_sign * half;
                }
            }
        }
        Some(sum)
    }

    /// The values of its coordinates in a shape.
    fn motion(&self, x: &[Complex]) -> SmallVec<[Complex; 4]> {
        self.coordinates.iter().map(|terms| evaluate(terms, x)).collect()
    }

    /// The three terms of `left* D right`: those of `Cs`, `Ka / (i w)` and `i w Ma`.
    fn terms(&self, left: &[Complex], right: &[Complex], frequency: f64) -> [Complex; 3] {
        let s = Complex::new(0.0, frequency);
        [
            sesquilinear(left, &self.symmetric_damping, right),
            sesquilinear(left, &self.skew_stiffness, right) / s,
            sesquilinear(left, &self.skew_mass, right) * s,
        ]
    }

    /// A frequency above which `Cs + Ka / (i w)` is semi-definite.
    ///
    /// With `Cs = L L'`, the least is the largest eigenvalue in size of the skew matrix `L^-1 Ka L^-T`. Those
    /// come in pairs, so its Frobenius norm over `sqrt 2` bounds them, and is exact for a bearing.
    fn passive_above(&self) -> f64 {
        let has_entries =
            |matrix: &DMatrix<f64>, row: usize| matrix.row(row).iter().any(|&value| value != 0.0);
        let mut damping = self.symmetric_damping.clone();
        for row in 0..self.coordinates.len() {
            if damping[(row, row)] > 0.0 {
                // This lets a matrix that is only semi-definite be factored.
                damping[(row, row)] *= 1.0 + SEMI_DEFINITE_TOLERANCE;
            } else if has_entries(&self.symmetric_damping, row)
                || has_entries(&self.skew_stiffness, row)
            {
                return f64::INFINITY;
            } else {
                // The coordinate takes no part, so any positive entry will do.
                damping[(row, row)] = 1.0;
            }
        }
        let reduced = damping.cholesky().and_then(|factor| {
            let lower = factor.unpack();
            let half_reduced = lower.solve_lower_triangular(&self.skew_stiffness)?;
            lower.solve_lower_triangular(&half_reduced.transpose())
        });
        reduced.map_or(f64::INFINITY, |skew| skew.norm() / SQRT_2)
    }
}

/// `left* A right`.
fn sesquilinear(left: &[Complex], matrix: &DMatrix<f64>, right: &[Complex]) -> Complex {
    let left_times_column = |j: usize| -> Complex {
        left.iter().enumerate().map(|(i, value)| value.conj() * matrix[(i, j)]).sum()
    };
    right.iter().enumerate().map(|(j, value)| left_times_column(j) * value).sum()
}
