//! From a machine to its matrices. Nothing here asks what kind an element is.

mod assembly;
mod checker;
mod continuation;
mod crossings;
mod export;
pub(crate) mod flanks;
mod frequency_dependent;
pub(crate) mod harmonic;
mod kinematics;
mod knots;
mod lateral_groups;
mod layout;
mod loads;
mod mesh;
mod modal_damping;
mod numbering;
mod reactions;
mod refine;
mod root_count;
mod speed_dependence;
pub(crate) mod stability;
pub(crate) mod statics;
mod sweep;
pub(crate) mod transient;

pub(crate) use checker::check_elements;
pub(crate) use crossings::CrossingSearch;
pub use export::{Assembly, Share};
pub(crate) use knots::merged_grid;
pub(crate) use lateral_groups::LateralGroups;
pub(crate) use layout::evaluate;
pub(crate) use layout::{Layout, Origin, Part, Setup, Treatment};
pub(crate) use loads::{Loads, PortForces, port_forces};
pub(crate) use mesh::{Mesh, Outline};
pub(crate) use numbering::Terms;
pub(crate) use refine::{Converged, Solved, converge, converge_with, reach, resolve};
pub(crate) use root_count::RootCount;
pub(crate) use sweep::{FrozenSolver, SpeedSolver};

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::element::Matrices;
use crate::error::{Error, Result};
use crate::linalg::eigen::{self, Spectrum, Want};
use crate::linalg::{Double, NullVector, Pencil, negative_eigenvalues};
use assembly::Assembled;
use kinematics::FreeMotions;

/// The speed of the reference and the frequency of the vibration, in rad/s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub speed: f64,
    pub frequency: f64,
    is_trial: bool,
}

impl Point {
    pub fn new(speed: f64, frequency: f64) -> Self {
        Self { speed, frequency, is_trial: false }
    }

    /// Vibration at the running speed.
    pub fn synchronous(speed: f64) -> Self {
        Self::new(speed, speed)
    }

    /// The same point as a step of a search, whose frequency gives an element no cause for a warning.
    fn trial(self) -> Self {
        Self { is_trial: true, ..self }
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
    /// The same as steady responses read them, and the buffers of those.
    fixed: OnceLock<harmonic::Fixed>,
    buffers: Mutex<Vec<harmonic::Buffers>>,
    /// The members that read the operating point.
    variable: Vec<usize>,
    /// The other parts that do net work, or have a negative stiffness.
    active: OnceLock<Vec<Patch>>,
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

impl Equations<'_> {
    fn undamped(mut self) -> Self {
        (self.pencil.damping, self.pencil.conservative) = (Cow::default(), true);
        self
    }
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
        if layout.machine.is_only_checked {
            return Err(Error::accuracy("the model was only to be checked", ""));
        }
        let ratio = layout.setup.modal_damping;
        let mut system = Self {
            layout,
            constant,
            fixed: OnceLock::new(),
            buffers: Mutex::default(),
            variable,
            active: OnceLock::new(),
            free_motions: Mutex::default(),
            warnings: Mutex::new(warnings),
        };
        if ratio > 0.0 {
            system.add_modal_damping(ratio)?;
        }
        Ok(system)
    }

    /// Visits each variable member with its matrices at a point. Says whether any read the frequency.
    fn for_each_variable(
        &self,
        point: Point,
        matrices: &mut Matrices,
        mut visit: impl FnMut(Part<'_>, &Matrices),
    ) -> Result<bool> {
        let mut uses_frequency = false;
        for &member in &self.variable {
            let part = self.layout.member(member);
            let (outcome, read) = self.layout.evaluate(part, Some(point), matrices);
            outcome?;
            uses_frequency |= read.frequency;
            // A frequency that is only a trial gives no cause for a warning.
            let is_trial = read.frequency && point.is_trial;
            if !is_trial && !matrices.warnings.is_empty() {
                let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
                warnings.extend(matrices.warnings.drain(..).map(|text| (member, text)));
            }
            visit(part, matrices);
        }
        Ok(uses_frequency)
    }

    /// Whether a member's matrices depend on the operating point.
    pub fn is_variable(&self, member: usize) -> bool {
        self.variable.binary_search(&member).is_ok()
    }

    /// Whether some member's matrices at this speed depend on the frequency.
    pub fn uses_frequency(&self, speed: f64) -> Result<bool> {
        self.for_each_variable(
            Point::synchronous(speed).trial(),
            &mut Matrices::default(),
            |_, _| {},
        )
    }

    /// Whether the equations of motion are the same at every speed.
    pub fn is_independent_of_speed(&self) -> bool {
        let Assembled { gyroscopic, circulatory, .. } = &self.constant;
        self.variable.is_empty() && gyroscopic.is_zero() && circulatory.is_zero()
    }

    fn active_parts(&self) -> Result<&[Patch]> {
        if let Some(parts) = self.active.get() {
            return Ok(parts);
        }
        let parts = stability::constant_active_parts(self)?;
        Ok(self.active.get_or_init(|| parts))
    }

    /// Collects the warnings that the elements give at a point.
    pub fn note_warnings(&self, point: Point) -> Result<()> {
        self.for_each_variable(point, &mut Matrices::default(), |_, _| {}).map(drop)
    }

    /// Refuses a load on a motion that has neither mass, damping nor stiffness.
    pub fn refuse_idle_load(&self, speed: f64, load: &[f64]) -> Result<()> {
        self.layout
            .refuse_loaded(&self.equations(Point::synchronous(speed).trial(), &[])?.free.idle, load)
    }

    /// The equations at a point, with any `extra` matrices that an analysis adds.
    pub fn equations(&self, point: Point, extra: &[Patch]) -> Result<Equations<'_>> {
        let mut patches = Vec::new();
        let uses_frequency =
            self.for_each_variable(point, &mut Matrices::default(), |part, matrices| {
                patches.push(Patch {
                    nodes: part.nodes.to_vec(),
                    ratio: part.ratios[0],
                    matrices: matrices.clone(),
                });
            })?;
        patches.extend_from_slice(extra);
        let mut pencil = self.constant.pencil(&self.layout.pattern, point.speed);
        for patch in &patches {
            assembly::add_patch(&self.layout, &mut pencil, patch, point.speed);
        }
        let free = self.free_motions(point, &patches)?;
        pencil.hold(&free.idle);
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
        let equations = self.equations(Point::synchronous(speed).trial(), extra)?;
        let spectrum = if equations.uses_frequency {
            frequency_dependent::solve(&FrozenSolver::new(self, extra), speed, want)
        } else {
            self.solve(&equations, speed, want)
        };
        Ok((spectrum?, equations.free.rigid.len()))
    }

    fn solve(&self, equations: &Equations<'_>, speed: f64, want: Want) -> Result<Spectrum> {
        let paired = speed == 0.0 && self.layout.is_lateral();
        eigen::solve(&equations.pencil, &equations.free.rigid, Want { paired, ..want })
    }

    /// The same with no damping and no spin terms. Every stiffness must then be symmetric.
    pub fn undamped_spectrum(&self, speed: f64, want: Want) -> Result<(Spectrum, usize)> {
        let equations = self.equations(Point::synchronous(speed).trial(), &[])?.undamped();
        let spectrum = if equations.uses_frequency {
            frequency_dependent::solve(&FrozenSolver::new(self, &[]).undamped(), speed, want)
        } else {
            self.solve(&equations, speed, want)
        };
        Ok((spectrum?, equations.free.rigid.len()))
    }

    /// The square root of each unknown's own mass, which weighs the likeness of two shapes.
    pub fn shape_weights(&self) -> Vec<f64> {
        let masses = self.constant.mass.diagonal(&self.layout.pattern);
        let floor = 1e-12 * crate::linalg::vector::largest(masses.iter().copied()) + 1e-100;
        masses.iter().map(|mass| (mass + floor).sqrt()).collect()
    }

    /// One motion that has mass and no stiffness, if there is any.
    pub fn free_motion(&self, speed: f64) -> Result<Option<NullVector>> {
        Ok(self.equations(Point::synchronous(speed).trial(), &[])?.free.rigid.first().cloned())
    }

    /// Whether the stiffness, which must be symmetric, has a negative eigenvalue.
    pub fn is_buckled(&self, speed: f64) -> Result<bool> {
        let pencil = self.equations(Point::new(speed, 0.0), &[])?.pencil;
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
