//! The equations of motion of a machine on one mesh.
//!
//! With `n` unknowns `q` and the reference turning at the speed `W`, they are
//!
//! ```text
//! M q'' + (C + W G) q' + (K + W H) q = f
//! ```
//!
//! where the mass `M`, damping `C`, gyroscopic `G`, stiffness `K` and circulatory `H` matrices are real,
//! sparse and `n` by `n`. A motion `q = x exp(s t)` turns them into `Q(s) x = f`, with the quadratic pencil
//!
//! ```text
//! Q(s) = s^2 M + s (C + W G) + (K + W H)
//! ```
//!
//! See Genta, *Dynamics of Rotating Systems*, 2005 (not consulted; cited at second hand).
//!
//! An element is *constant* if its matrices do not depend on the operating point, and *variable* if they
//! do, as those of a journal bearing do. The constant ones are summed once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::assembly::kept::BeamKey;
use super::assembly::kinematics::{self, FreeMotions};
use super::assembly::modal_damping::DampingFields;
use super::assembly::sum::{Assembled, add_extra_matrices};
use super::element_warnings::ElementWarnings;
use super::solve::harmonic::ResponseCache;
use super::{DofMap, MeshedElement, OperatingPoint};
use crate::diagnostic::Result;
use crate::element::Matrices;
use crate::numerics::{NullVector, Pencil};

/// Matrices on some nodes that are added to the constant sum: those of a variable element at one
/// operating point, or those that an analysis applies.
#[derive(Clone)]
pub(crate) struct ExtraMatrices {
    /// The node of each port. The ground has none.
    pub nodes: Vec<Option<usize>>,
    /// The speed of the first port over that of the reference.
    pub ratio: f64,
    pub matrices: Matrices,
}

impl ExtraMatrices {
    /// A copy of an element's matrices, on its nodes.
    pub(super) fn of_element(meshed: MeshedElement<'_>, matrices: &Matrices) -> Self {
        Self { nodes: meshed.nodes.to_vec(), ratio: meshed.ratios[0], matrices: matrices.clone() }
    }
}

/// A machine on one mesh, with everything assembled that does not depend on the operating point.
pub(crate) struct System<'m> {
    pub dof_map: DofMap<'m>,
    /// The sum of the beams and the constant elements.
    pub(super) constant: Assembled,
    pub(super) beam_key: BeamKey,
    /// The indices of the variable elements, ascending.
    pub(super) variable_elements: Vec<usize>,
    pub(super) element_warnings: Arc<ElementWarnings>,
    /// The auxiliary unknowns by which a large system has modal damping.
    pub(super) damping_fields: Option<Box<DampingFields<'m>>>,
    /// What steady responses keep from one sweep to the next.
    pub(super) response_cache: ResponseCache,
    /// The beams and constant elements that do net work or have a negative stiffness, which are those
    /// that bear on stability. They are found when first needed.
    pub(super) active_elements: OnceLock<Vec<ExtraMatrices>>,
    /// The free motions, keyed by which coordinates of the variable elements resist motion.
    free_motions: Mutex<HashMap<Vec<u64>, Arc<FreeMotions>>>,
}

/// The equations of motion at one operating point.
pub(crate) struct Equations<'s> {
    /// `Q(s)`.
    pub pencil: Pencil<'s>,
    /// The speed of the reference.
    pub(super) speed: f64,
    /// What the variable elements and the analysis have added to the constant matrices.
    pub(super) additions: Vec<ExtraMatrices>,
    /// The motions that no stiffness resists.
    pub free: Arc<FreeMotions>,
    /// Some element read the frequency, so the matrices hold at that frequency only.
    pub uses_frequency: bool,
}

impl Equations<'_> {
    /// The same without `C + W G`.
    pub(super) fn undamped(mut self) -> Self {
        self.pencil.damping = Cow::default();
        self.pencil.conservative = true;
        self
    }
}

impl<'m> System<'m> {
    /// Assembles the system, with any modal damping that its options ask for.
    pub fn new(dof_map: DofMap<'m>) -> Result<Self> {
        let has_modal_damping = dof_map.assembly_options.modal_damping > 0.0;
        let system = Self::without_modal_damping(dof_map)?;
        if has_modal_damping { system.with_modal_damping() } else { Ok(system) }
    }

    /// Sums the beams and the constant elements, and notes which elements are variable.
    pub(super) fn without_modal_damping(dof_map: DofMap<'m>) -> Result<Self> {
        let beam_key = BeamKey::new(&dof_map);
        let mut constant = beam_key.kept(&dof_map, &[], &|| Assembled::of_beams(&dof_map))?;
        let mut variable = Vec::new();
        let element_warnings = ElementWarnings::default();
        let mut matrices = Matrices::default();
        for element_index in dof_map.kept_elements() {
            let meshed = dof_map.meshed_element(element_index);
            let (outcome, read) = dof_map.evaluate(meshed, None, &mut matrices);
            if read.speed {
                // Any error is reported when it is evaluated at a real operating point.
                variable.push(element_index);
                continue;
            }
            element_warnings.take_from(element_index, &mut matrices);
            outcome?;
            constant.add(&dof_map, meshed.nodes, meshed.ratios[0], &matrices);
        }
        Ok(Self {
            dof_map,
            constant,
            beam_key,
            variable_elements: variable,
            element_warnings: Arc::new(element_warnings),
            damping_fields: None,
            response_cache: ResponseCache::default(),
            active_elements: OnceLock::new(),
            free_motions: Mutex::default(),
        })
    }

    /// The equations at a point, with any `extra` matrices that an analysis adds.
    pub fn equations(
        &self,
        point: OperatingPoint,
        extra: &[ExtraMatrices],
    ) -> Result<Equations<'_>> {
        let (mut additions, uses_frequency) = self.variable_matrices(point)?;
        additions.extend_from_slice(extra);
        let mut pencil = self.constant.pencil(&self.dof_map.pattern, point.speed);
        for addition in &additions {
            add_extra_matrices(&self.dof_map, &mut pencil, addition, point.speed);
        }
        let free = self.free_motions(point, &additions)?;
        // A motion with no mass, damping or stiffness would make Q(s) singular for every s.
        pencil.hold(&free.idle);
        Ok(Equations { pencil, speed: point.speed, additions, free, uses_frequency })
    }

    /// The matrices of the variable elements at a point, and whether any of them read the frequency.
    pub(super) fn variable_matrices(
        &self,
        point: OperatingPoint,
    ) -> Result<(Vec<ExtraMatrices>, bool)> {
        let mut all = Vec::with_capacity(self.variable_elements.len());
        let uses_frequency =
            self.for_each_variable(point, &mut Matrices::default(), |meshed, matrices| {
                all.push(ExtraMatrices::of_element(meshed, matrices));
            })?;
        Ok((all, uses_frequency))
    }

    /// The equations at a speed, where the frequency is not yet known. Coefficients that depend on it
    /// are taken at the running speed, as a trial.
    pub(super) fn equations_at_speed(
        &self,
        speed: f64,
        extra: &[ExtraMatrices],
    ) -> Result<Equations<'_>> {
        self.equations(OperatingPoint::synchronous(speed).trial(), extra)
    }

    /// The same for the making of a reduced basis. `None` if the coefficients depend on frequency, because each
    /// mode then has different matrices. An error gives `None` too, and the solve itself will meet it.
    pub fn equations_for_a_basis(
        &self,
        speed: f64,
        extra: &[ExtraMatrices],
    ) -> Option<Equations<'_>> {
        self.equations_at_speed(speed, extra).ok().filter(|equations| !equations.uses_frequency)
    }

    /// The motions that no stiffness resists, once the `additions` are made. They seldom change from one
    /// point to the next, so they are remembered.
    fn free_motions(
        &self,
        point: OperatingPoint,
        additions: &[ExtraMatrices],
    ) -> Result<Arc<FreeMotions>> {
        let is_turning = point.speed != 0.0;
        let find = || kinematics::find(self, additions, is_turning).map(Arc::new);
        let Some(key) = kinematics::signature(additions, is_turning) else { return find() };
        let mut known = self.free_motions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(motions) = known.get(&key) {
            return Ok(Arc::clone(motions));
        }
        let motions = match self.signature_of_constant_elements(is_turning)? {
            Some(constant) => {
                self.beam_key.kept(&self.dof_map, &[&constant[..], &key].concat(), &find)?
            }
            None => find()?,
        };
        known.insert(key, Arc::clone(&motions));
        Ok(motions)
    }

    /// What the constant elements resist, if the free motions are kept from one row of a study to the next.
    fn signature_of_constant_elements(&self, is_turning: bool) -> Result<Option<Vec<u64>>> {
        if !self.beam_key.is_some() {
            return Ok(None);
        }
        let mut all = Vec::new();
        let mut matrices = Matrices::default();
        for index in self.dof_map.kept_elements().filter(|&index| !self.is_variable(index)) {
            let meshed = self.dof_map.meshed_element(index);
            self.dof_map.evaluate(meshed, None, &mut matrices).0?;
            all.push(ExtraMatrices::of_element(meshed, &matrices));
        }
        Ok(kinematics::signature(&all, is_turning))
    }

    /// Calls `visit` with every beam and element, and its matrices at a point.
    pub fn for_each_matrices(
        &self,
        point: OperatingPoint,
        mut visit: impl FnMut(MeshedElement<'_>, &Matrices),
    ) -> Result<()> {
        let mut matrices = Matrices::default();
        self.dof_map.for_each_element(|meshed| {
            let (outcome, _) = self.dof_map.evaluate(meshed, Some(point), &mut matrices);
            outcome?;
            visit(meshed, &matrices);
            Ok(())
        })
    }

    /// Calls `visit` with each variable element and its matrices at a point, for which `matrices` is the
    /// buffer. Returns whether any element read the frequency.
    pub(super) fn for_each_variable(
        &self,
        point: OperatingPoint,
        matrices: &mut Matrices,
        mut visit: impl FnMut(MeshedElement<'_>, &Matrices),
    ) -> Result<bool> {
        // Every sweep and search passes here at each of its points.
        self.dof_map.machine.progress.stop_if_interrupted()?;
        let mut uses_frequency = false;
        for &element_index in &self.variable_elements {
            let meshed = self.dof_map.meshed_element(element_index);
            let (outcome, read) = self.dof_map.evaluate(meshed, Some(point), matrices);
            outcome?;
            uses_frequency |= read.frequency;
            let read_a_trial_frequency = read.frequency && point.is_trial;
            if !read_a_trial_frequency {
                self.element_warnings.take_from(element_index, matrices);
            }
            visit(meshed, matrices);
        }
        Ok(uses_frequency)
    }

    /// Whether an element's matrices depend on the operating point.
    pub fn is_variable(&self, element_index: usize) -> bool {
        self.variable_elements.binary_search(&element_index).is_ok()
    }

    /// Whether some element's matrices at this speed depend on the frequency.
    pub fn uses_frequency(&self, speed: f64) -> Result<bool> {
        let point = OperatingPoint::synchronous(speed).trial();
        self.for_each_variable(point, &mut Matrices::default(), |_, _| {})
    }

    /// Whether the equations of motion are the same at every speed.
    pub fn is_independent_of_speed(&self) -> bool {
        self.variable_elements.is_empty()
            && self.constant.gyroscopic.is_zero()
            && self.constant.circulatory.is_zero()
    }

    /// Refuses a load on a motion that has no mass, damping or stiffness.
    pub fn refuse_idle_load(&self, speed: f64, load: &[f64]) -> Result<()> {
        let equations = self.equations_at_speed(speed, &[])?;
        self.dof_map.refuse_loaded(&equations.free.idle, load)
    }

    /// One motion that has mass and no stiffness, if there is any.
    pub fn free_motion(&self, speed: f64) -> Result<Option<NullVector>> {
        Ok(self.equations_at_speed(speed, &[])?.free.rigid.first().cloned())
    }
}
