//! From a machine to its matrices. Nothing here asks what kind an element is.

mod assembly;
mod kinematics;
mod layout;
mod loads;
mod mesh;
mod numbering;
mod refine;
pub(crate) mod statics;

pub(crate) use layout::{Layout, Origin, Part, Setup, Treatment};
pub(crate) use loads::{Loads, PortForces, port_forces};
pub(crate) use mesh::{Mesh, Outline};
pub(crate) use refine::{Converged, converge, converge_with};

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use crate::element::Matrices;
use crate::error::{Error, Result};
use crate::linalg::eigen::{self, Spectrum, Want};
use crate::linalg::{Double, Pencil, negative_eigenvalues};
use assembly::Assembled;
use kinematics::FreeMotions;

/// The speed of the reference and the frequency of the vibration, in rad/s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub speed: f64,
    pub frequency: f64,
}

impl Point {
    /// Vibration at the running speed.
    pub fn synchronous(speed: f64) -> Self {
        Self { speed, frequency: speed.abs() }
    }
}

/// Matrices that act on some nodes at one operating point only.
#[derive(Clone)]
pub(crate) struct Patch {
    pub nodes: Vec<Option<usize>>,
    /// The speed ratio of its first port.
    pub ratio: f64,
    pub matrices: Matrices,
}

/// A machine on one mesh, with everything assembled that does not depend on the operating point.
pub(crate) struct System<'m> {
    pub layout: Layout<'m>,
    constant: Assembled,
    /// The members that read the operating point.
    variable: Vec<usize>,
    /// Free motions, by which blocks of the variable members resist motion.
    free_motions: Mutex<HashMap<Vec<u64>, Arc<FreeMotions>>>,
    warnings: Mutex<BTreeSet<(usize, String)>>,
}

/// The equations of motion at one operating point.
pub(crate) struct Equations<'s> {
    pub pencil: Pencil<'s>,
    pub free: Arc<FreeMotions>,
    /// Some element read the frequency, so the matrices hold at that frequency only.
    pub uses_frequency: bool,
}

impl<'m> System<'m> {
    pub fn new(layout: Layout<'m>) -> Result<Self> {
        let (mut constant, mut variable, mut warnings) =
            (Assembled::default(), Vec::new(), BTreeSet::new());
        let mut matrices = Matrices::default();
        layout.for_each_part(|part| {
            let (outcome, read) = layout.evaluate(part, None, &mut matrices);
            match part.origin {
                Origin::Member(member) if read.speed => {
                    variable.push(member);
                    return Ok(());
                }
                Origin::Member(member) => {
                    warnings.extend(matrices.warnings.drain(..).map(|text| (member, text)))
                }
                Origin::Beam(_) => {}
            }
            outcome.map(|()| constant.add(&layout, part.nodes, part.ratios[0], &matrices))
        })?;
        Ok(Self {
            layout,
            constant,
            variable,
            free_motions: Mutex::default(),
            warnings: Mutex::new(warnings),
        })
    }

    /// The matrices of the variable members at a point, and whether any read the frequency.
    pub fn patches(&self, point: Point) -> Result<(Vec<Patch>, bool)> {
        let (mut patches, mut uses_frequency) = (Vec::with_capacity(self.variable.len()), false);
        for &member in &self.variable {
            let (part, mut matrices) = (self.layout.member(member), Matrices::default());
            let (outcome, read) = self.layout.evaluate(part, Some(point), &mut matrices);
            outcome?;
            uses_frequency |= read.frequency;
            self.note_warnings(member, &mut matrices);
            patches.push(Patch { nodes: part.nodes.to_vec(), ratio: part.ratios[0], matrices });
        }
        Ok((patches, uses_frequency))
    }

    fn note_warnings(&self, member: usize, matrices: &mut Matrices) {
        if !matrices.warnings.is_empty() {
            let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
            warnings.extend(matrices.warnings.drain(..).map(|text| (member, text)));
        }
    }

    /// The equations at a point, with any `extra` matrices that an analysis adds.
    pub fn equations(&self, point: Point, extra: &[Patch]) -> Result<Equations<'_>> {
        let (mut patches, uses_frequency) = self.patches(point)?;
        patches.extend_from_slice(extra);
        let mut pencil = self.constant.pencil(&self.layout.pattern, point.speed);
        for patch in &patches {
            assembly::add_patch(&self.layout, &mut pencil, patch, point.speed);
        }
        let free = self.free_motions(point, &patches)?;
        // No force reaches a motion that has neither mass, damping nor stiffness, so holding it
        // changes nothing else.
        for motion in &free.idle {
            let position = pencil.pattern.diagonal(motion.pivot);
            let spring = pencil.stiffness.get(position).abs().max(1.0);
            Cow::to_mut(&mut pencil.stiffness).add_exactly(pencil.pattern, position, spring.into());
        }
        Ok(Equations { pencil, free, uses_frequency })
    }

    fn free_motions(&self, point: Point, patches: &[Patch]) -> Result<Arc<FreeMotions>> {
        let find = || kinematics::find(self, patches, point.speed != 0.0).map(Arc::new);
        let Some(key) = kinematics::signature(patches, point.speed != 0.0) else { return find() };
        let mut known = self.free_motions.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(&key) {
            known.insert(key.clone(), find()?);
        }
        Ok(Arc::clone(&known[&key]))
    }

    /// The lowest roots at a speed, and the number of rigid-body modes.
    pub fn spectrum(&self, speed: f64, extra: &[Patch], want: Want) -> Result<(Spectrum, usize)> {
        let equations = self.equations(Point::synchronous(speed), extra)?;
        Ok((self.solve(&equations, speed, want)?, equations.free.rigid.len()))
    }

    fn solve(&self, equations: &Equations<'_>, speed: f64, want: Want) -> Result<Spectrum> {
        let paired = speed == 0.0 && self.layout.is_lateral();
        eigen::solve(&equations.pencil, &equations.free.rigid, Want { paired, ..want })
    }

    /// The same with no damping and no spin terms. Every stiffness must then be symmetric.
    pub fn undamped_spectrum(&self, speed: f64, want: Want) -> Result<(Spectrum, usize)> {
        let mut equations = self.equations(Point::synchronous(speed), &[])?;
        (equations.pencil.damping, equations.pencil.conservative) = (Cow::default(), true);
        Ok((self.solve(&equations, speed, want)?, equations.free.rigid.len()))
    }

    /// Whether the stiffness, which must be symmetric, has a negative eigenvalue.
    pub fn is_buckled(&self, speed: f64) -> Result<bool> {
        let pencil = self.equations(Point { speed, frequency: 0.0 }, &[])?.pencil;
        Ok(negative_eigenvalues(pencil.pattern, |position| {
            pencil.stiffness.entry::<Double>(position)
        }) != Some(0))
    }

    /// Calls `visit` with every part and its matrices at a point.
    pub fn for_each_matrices(
        &self,
        point: Point,
        mut visit: impl FnMut(Part<'_>, &Matrices),
    ) -> Result<()> {
        let mut matrices = Matrices::default();
        self.layout.for_each_part(|part| {
            self.layout
                .evaluate(part, Some(point), &mut matrices)
                .0
                .map(|()| visit(part, &matrices))
        })
    }

    /// The warnings of the elements so far, in file order.
    pub fn warnings(&self) -> Vec<Error> {
        let warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings
            .iter()
            .map(|(member, text)| Error::input(text, "").at_item("elements", *member).anchored())
            .collect()
    }
}
