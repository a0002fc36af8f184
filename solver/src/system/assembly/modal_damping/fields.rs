//! Modal damping of a large system, by auxiliary fields of unknowns.
//!
//! Replacing the square root by its partial fractions gives `C = 2 z M sum(a_k (K + y_k^2 M)^-1 K)`. Each
//! term gets a field `u_k`, with one unknown for each of `q`:
//!
//! ```text
//! M q'' + K q + 2 z sum(a_k M u_k') = f
//! (K + y_k^2 M) u_k - K q           = 0
//! ```
//!
//! These are further rows and columns of the sparse matrices of the system. A field follows `q` statically,
//! so it adds no root, and it is zero in a rigid motion. The modes keep their shapes and natural frequencies
//! exactly, and only their damping ratios have the error of the approximation.
//!
//! The stiffness is then not symmetric, so the undamped modes must be taken from the system without fields.
//! A projection on modes and static shapes is symmetric all the same, since each satisfies the second line.

use std::sync::Arc;

use super::bands::UndampedSystem;
use super::square_root::{PartialFraction, partial_fractions};
use crate::diagnostic::{Code, Error, Result};
use crate::element::Matrices;
use crate::numerics::memory::{self, Reservation};
use crate::numerics::vector::dot;
use crate::numerics::{DoubleDouble, Matrix, NullVector, Pattern, Pencil, Scalar};
use crate::system::assembly::sum::add_extra_matrices;
use crate::system::solve::statics;
use crate::system::{DofMap, ExtraMatrices, OperatingPoint, System};

/// The equations of the fields are multiplied by this. It keeps the symmetric part of the whole stiffness,
/// from which modes are counted and buckling is judged, within 0.025 % of `K` for each field.
const FIELD_EQUATION_WEIGHT: f64 = 1.0 / 1024.0;
/// The memory for each entry of the pattern with fields: its share of the matrices, and of their factors.
const BYTES_PER_ENTRY: usize = 250;

/// What a system with auxiliary fields knows of them.
pub(in crate::system) struct DampingFields<'m> {
    /// The same system with neither the fields nor their damping. The matrices below are on its pattern.
    pub plain: System<'m>,
    /// `M`, at rest.
    pub mass: Matrix,
    /// `K`, at rest.
    pub stiffness: Matrix,
    /// The same with a spring on each motion that has neither stiffness nor mass, so that
    /// `K + y_k^2 M` is regular. No damping force comes of those motions.
    held_stiffness: Matrix,
    /// One for each field.
    pub fractions: Vec<PartialFraction>,
    /// For each unknown of the system with fields: the plain one that it is, unless it belongs to a field.
    pub plain_unknowns: Vec<Option<u32>>,
    _memory: Reservation,
}

impl DampingFields<'_> {
    /// An entry of `K + y_k^2 M`.
    pub fn shifted_stiffness(&self, fraction: PartialFraction, position: usize) -> DoubleDouble {
        self.held_stiffness.entry::<DoubleDouble>(position)
            + DoubleDouble::product(fraction.shift, self.mass.get(position))
    }

    /// The unknowns of all the fields.
    pub fn auxiliary_unknowns(&self) -> impl Iterator<Item = usize> {
        (0..self.plain_unknowns.len()).filter(|&unknown| self.plain_unknowns[unknown].is_none())
    }
}

/// The pattern of a system with fields, and the numbers of the unknowns in it.
struct Layout {
    pattern: Arc<Pattern>,
    /// Those of `q`, by their plain numbers.
    physical: Vec<usize>,
    /// Those of each field.
    fields: Vec<Vec<usize>>,
}

impl Layout {
    /// Each unknown of `q` starts amid its copies in the fields, which makes the band narrowest.
    fn new(plain: &Pattern, field_count: usize) -> Self {
        let stride = field_count + 1;
        let middle = field_count / 2;
        let field_slots = || (0..stride).filter(|&slot| slot != middle);
        let mut offsets = vec![0];
        let mut unknowns = Vec::new();
        for row in 0..plain.size() {
            for (_, column) in plain.row(row).filter(|&(_, column)| column >= row) {
                for slot in field_slots() {
                    unknowns.extend([row * stride + middle, row * stride + slot]);
                    if column != row {
                        unknowns.extend([column * stride + middle, column * stride + slot]);
                    }
                    offsets.push(unknowns.len());
                }
            }
        }
        let (pattern, numbers) = Pattern::coupling(plain.size() * stride, offsets, unknowns);
        let in_slot = |slot: usize| numbers.iter().copied().skip(slot).step_by(stride).collect();
        Self {
            pattern: Arc::new(pattern),
            physical: in_slot(middle),
            fields: field_slots().map(in_slot).collect(),
        }
    }
}

impl<'m> System<'m> {
    /// The same system with modal damping by auxiliary fields.
    pub(super) fn with_damping_fields(self) -> Result<Self> {
        let options = self.dof_map.assembly_options;
        let plain_pattern = &self.dof_map.pattern;
        let mut at_rest = self.pencil_at_rest(0.0)?;
        let mass = at_rest.mass.clone().into_owned();
        let stiffness = at_rest.stiffness.clone().into_owned();
        let free = self.equations(OperatingPoint::new(0.0, 0.0).trial(), &[])?.free;
        let (rigid, massless): (Vec<NullVector>, Vec<NullVector>) =
            free.rigid.iter().cloned().partition(|motion| {
                dot(&motion.vector, &mass.times(plain_pattern, &motion.vector)) > 0.0
            });
        at_rest.hold(&free.idle);
        at_rest.hold(&massless);
        let held_stiffness = at_rest.stiffness.into_owned();

        let undamped = UndampedSystem {
            pattern: plain_pattern,
            stiffness: &held_stiffness,
            mass: &mass,
            rigid_count: rigid.len(),
        };
        let at_key = |error: Error| error.at("modal_damping");
        let samples = undamped.samples(options.modes_of_interest).map_err(at_key)?;
        let Some(highest) = samples.last() else { return Ok(self) };
        self.refuse_stiffness_over_frequency(&stiffness, highest.frequency).map_err(at_key)?;
        let fractions = partial_fractions(&samples).map_err(at_key)?;

        let entries = plain_pattern.entries() * (1 + 3 * fractions.len());
        let purpose = || format!("modal damping of {} unknowns", plain_pattern.size());
        let _memory = memory::reserve(BYTES_PER_ENTRY * entries, purpose)?;
        let layout = Layout::new(plain_pattern, fractions.len());
        let mut plain_unknowns = vec![None; layout.pattern.size()];
        for (plain_unknown, &unknown) in layout.physical.iter().enumerate() {
            plain_unknowns[unknown] = Some(plain_unknown as u32);
        }
        let mut dof_map = DofMap::new(self.dof_map.mesh.clone(), options);
        dof_map.reversed_flanks.clone_from(&self.dof_map.reversed_flanks);
        dof_map.embed(Arc::clone(&layout.pattern), &layout.physical);

        let mut system = Self::without_modal_damping(dof_map)?;
        system.element_warnings = Arc::clone(&self.element_warnings);
        let fields = DampingFields {
            plain: self,
            mass,
            stiffness,
            held_stiffness,
            fractions,
            plain_unknowns,
            _memory,
        };
        system.add_field_equations(&fields, &layout);
        system.damping_fields = Some(Box::new(fields));
        Ok(system)
    }

    fn add_field_equations(&mut self, fields: &DampingFields<'_>, layout: &Layout) {
        let Layout { pattern, physical, .. } = layout;
        let plain = &fields.plain;
        let ratio = self.dof_map.assembly_options.modal_damping;
        let add = |matrix: &mut Matrix, row: usize, column: usize, value: DoubleDouble| {
            let position = pattern.position(row, column).expect("the layout has every entry");
            matrix.add_exactly(pattern, position, value);
        };
        let constant = &mut self.constant;
        for (&fraction, field) in fields.fractions.iter().zip(&layout.fields) {
            for i in 0..physical.len() {
                for (position, j) in plain.dof_map.pattern.row(i) {
                    // 2 z a_k M u_k'
                    let damping = 2.0 * ratio * fraction.weight * fields.mass.get(position);
                    add(&mut constant.damping, physical[i], field[j], damping.into());
                    // (K + y_k^2 M) u_k - K q
                    let on_field = fields.shifted_stiffness(fraction, position);
                    let on_physical = -fields.stiffness.entry::<DoubleDouble>(position);
                    for (column, value) in [(field[j], on_field), (physical[j], on_physical)] {
                        let weighted = value.scaled(FIELD_EQUATION_WEIGHT);
                        add(&mut constant.stiffness, field[i], column, weighted);
                    }
                }
            }
        }
        constant.does_work_at_rest = true;
    }

    /// The matrices at rest and at one frequency, with no motion held.
    pub(super) fn pencil_at_rest(&self, frequency: f64) -> Result<Pencil<'_>> {
        let mut pencil = self.constant.pencil(&self.dof_map.pattern, 0.0);
        let point = OperatingPoint::new(0.0, frequency).trial();
        self.for_each_variable(point, &mut Matrices::default(), |meshed, matrices| {
            let extra = ExtraMatrices::of_element(meshed, matrices);
            add_extra_matrices(&self.dof_map, &mut pencil, &extra, 0.0);
        })?;
        Ok(pencil)
    }

    /// One `K` has to serve all the modes.
    fn refuse_stiffness_over_frequency(&self, at_zero: &Matrix, frequency: f64) -> Result<()> {
        let stiffness = self.pencil_at_rest(frequency)?.stiffness;
        let mut positions = 0..self.dof_map.pattern.entries();
        if positions.all(|position| stiffness.get(position) == at_zero.get(position)) {
            return Ok(());
        }
        Err(Error::new(
            Code::OutsideValidity,
            "a model of this size has no modal damping where a stiffness changes with frequency",
            "use fewer \"elements\", or damp the elements instead",
        ))
    }

    /// `C v` for a velocity `v` whose fields follow it, where `C` is the modal damping alone.
    pub(super) fn force_by_fields(&self, fields: &DampingFields<'_>, velocity: &[f64]) -> Vec<f64> {
        let mut of_fields = vec![0.0; velocity.len()];
        for unknown in fields.auxiliary_unknowns() {
            of_fields[unknown] = velocity[unknown];
        }
        self.constant.damping.times(&self.dof_map.pattern, &of_fields)
    }

    /// The displacements under a steady load, which are found without the fields and leave those at zero.
    pub fn static_displacements(
        &self,
        point: OperatingPoint,
        load: &[f64],
    ) -> Result<Vec<DoubleDouble>> {
        let Some(fields) = &self.damping_fields else {
            return statics::solve_displacements(self, point, load);
        };
        let mut plain_load = vec![0.0; fields.plain.dof_map.size()];
        for (plain, &force) in fields.plain_unknowns.iter().zip(load) {
            if let Some(unknown) = *plain {
                plain_load[unknown as usize] = force;
            }
        }
        let displacements = statics::solve_displacements(&fields.plain, point, &plain_load)?;
        let of =
            |plain: &Option<u32>| plain.map_or(DoubleDouble::ZERO, |at| displacements[at as usize]);
        Ok(fields.plain_unknowns.iter().map(of).collect())
    }

    /// The system without its auxiliary fields, and so without their damping. That is itself if it has none.
    pub fn without_damping_fields(&self) -> &Self {
        self.damping_fields.as_ref().map_or(self, |fields| &fields.plain)
    }
}
