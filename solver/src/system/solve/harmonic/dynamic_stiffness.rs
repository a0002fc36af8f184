//! The dynamic stiffness `Q(i w)` at eight operating points, one in each lane of a SIMD vector.
//!
//! It is never stored. Each entry is worked out when it is needed, from the constant matrices and from
//! what the variable elements add.

use std::array::from_fn;

use crate::diagnostic::Result;
use crate::element::{Matrices, Term};
use crate::numerics::batch::{Entries, LANES, Lane, Pack, Rows};
use crate::numerics::{Complex, Pattern};
use crate::system::assembly::sum::{Assembled, Routes, is_per_speed};
use crate::system::{OperatingPoint, System};

/// What multiplies a matrix in `Q(i w)`, for an element that turns at `ratio` times the reference. The
/// loss factor is left out.
pub(crate) fn dynamic_stiffness_factor(term: Term, point: OperatingPoint, ratio: f64) -> Complex {
    let factor = match term {
        Term::Mass => Complex::from(-point.frequency.powi(2)),
        Term::Damping | Term::Gyroscopic => Complex::new(0.0, point.frequency),
        Term::Stiffness | Term::Circulatory => Complex::ONE,
    };
    if is_per_speed(term) { factor * (ratio * point.speed) } else { factor }
}

/// The entries of the five constant matrices at one position, side by side in memory.
#[derive(Clone, Copy)]
struct ConstantEntry {
    stiffness: f64,
    circulatory: f64,
    mass: f64,
    damping: f64,
    gyroscopic: f64,
}

/// The matrices that do not depend on the operating point, stored in the two ways that a solve reads them.
pub(super) struct ConstantMatrices {
    /// By position, for the factorisation.
    entries: Vec<ConstantEntry>,
    /// Matrix by matrix, for residuals. A matrix of zeros is left out.
    rows: Vec<(Term, Rows)>,
    /// `sqrt(M_ii)` for each unknown `i`.
    pub root_masses: Vec<f64>,
}

impl ConstantMatrices {
    fn new(pattern: &Pattern, constant: &Assembled) -> Self {
        let entry = |position: usize| ConstantEntry {
            stiffness: constant.stiffness.get(position),
            circulatory: constant.circulatory.get(position),
            mass: constant.mass.get(position),
            damping: constant.damping.get(position),
            gyroscopic: constant.gyroscopic.get(position),
        };
        let matrices = [
            (Term::Stiffness, &constant.stiffness),
            (Term::Circulatory, &constant.circulatory),
            (Term::Mass, &constant.mass),
            (Term::Damping, &constant.damping),
            (Term::Gyroscopic, &constant.gyroscopic),
        ];
        let present = matrices.into_iter().filter(|(_, matrix)| !matrix.is_zero());
        Self {
            entries: (0..pattern.entries()).map(entry).collect(),
            rows: present.map(|(term, matrix)| (term, Rows::new(pattern, matrix))).collect(),
            root_masses: constant.mass.diagonal(pattern).into_iter().map(f64::sqrt).collect(),
        }
    }
}

/// A place in the matrix to which some variable element adds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct VariablePlace {
    row: usize,
    column: usize,
    /// Its index in [`VariableEntries::values`].
    slot: usize,
}

/// What the variable elements add to `Q(i w)`. One of these serves many batches of points in turn.
#[derive(Default)]
pub(super) struct VariableEntries {
    /// The sum in each slot. Slot 0 holds zeros, for the positions to which nothing is added.
    values: Vec<Pack>,
    /// The place of every other slot. They are kept sorted, so that the order of a sum does not depend on
    /// which points this buffer has served.
    places: Vec<VariablePlace>,
    /// The slot of each position of the pattern.
    slot_at: Vec<u32>,
    /// The buffer in which an element gives its matrices.
    matrices: Matrices,
    routes: Routes,
}

impl VariableEntries {
    /// Replaces the values by those of a batch of points. Spare lanes hold zeros.
    fn fill(&mut self, system: &System<'_>, batch: &[OperatingPoint]) -> Result<()> {
        let dof_map = &system.dof_map;
        let loss_factor = dof_map.assembly_options.loss_factor;
        let Self { values, places, slot_at, matrices, routes } = self;
        slot_at.resize(dof_map.pattern.entries(), 0);
        values.clear();
        values.resize(places.len() + 1, Pack::default());
        for (lane, &point) in batch.iter().enumerate() {
            system.for_each_variable(point, matrices, |meshed, matrices| {
                for block in matrices.blocks() {
                    let loss = if block.term == Term::Stiffness { loss_factor } else { 0.0 };
                    let weight = dynamic_stiffness_factor(block.term, point, meshed.ratios[0])
                        * Complex::new(1.0, loss);
                    for &(index, position, factor) in routes.of(dof_map, meshed, block) {
                        if slot_at[position] == 0 {
                            let [row, column] = dof_map.pattern.place(position);
                            let place = VariablePlace { row, column, slot: values.len() };
                            places.insert(places.partition_point(|other| *other < place), place);
                            slot_at[position] = place.slot as u32;
                            values.push(Pack::default());
                        }
                        values[slot_at[position] as usize]
                            .add(lane, weight * (factor * block.values[index]));
                    }
                }
            })?;
        }
        Ok(())
    }
}

/// `Q(i w)` at a batch of up to eight points.
pub(super) struct DynamicStiffness<'a> {
    pub constant: &'a ConstantMatrices,
    variable: &'a VariableEntries,
    /// `W`, which multiplies `H`.
    speed: Lane,
    /// `w^2`, which multiplies `-M`.
    frequency_squared: Lane,
    /// `w`, which multiplies `i C`.
    pub frequency: Lane,
    /// `w W`, which multiplies `i G`.
    frequency_times_speed: Lane,
    loss_factor: f64,
}

impl<'a> DynamicStiffness<'a> {
    /// Spare lanes repeat the last point, without what its variable elements add.
    pub fn new(
        system: &'a System<'_>,
        batch: &[OperatingPoint],
        variable: &'a mut VariableEntries,
    ) -> Result<Self> {
        variable.fill(system, batch)?;
        let dof_map = &system.dof_map;
        let arrange = || ConstantMatrices::new(&dof_map.pattern, &system.constant);
        let points: [OperatingPoint; LANES] = from_fn(|lane| batch[lane.min(batch.len() - 1)]);
        Ok(Self {
            constant: system.response_cache.constant.get_or_init(arrange),
            variable,
            speed: points.map(|point| point.speed),
            frequency_squared: points.map(|point| point.frequency * point.frequency),
            frequency: points.map(|point| point.frequency),
            frequency_times_speed: points.map(|point| point.frequency * point.speed),
            loss_factor: dof_map.assembly_options.loss_factor,
        })
    }

    /// `|x|' |A| |x|`, where `A` is what the variable elements add.
    pub fn variable_terms(&self, x: &[Pack]) -> Lane {
        let mut sum = [0.0; LANES];
        for &VariablePlace { row, column, slot } in &self.variable.places {
            let left = x[row].size();
            let entry = self.variable.values[slot].size();
            let right = x[column].size();
            for lane in 0..LANES {
                sum[lane] += left[lane] * entry[lane] * right[lane];
            }
        }
        sum
    }

    /// What multiplies a constant matrix in each lane.
    #[inline(always)]
    fn factor_of(&self, term: Term) -> Pack {
        let zero = [0.0; LANES];
        match term {
            Term::Stiffness => Pack { re: [1.0; LANES], im: [self.loss_factor; LANES] },
            Term::Circulatory => Pack { re: self.speed, im: zero },
            Term::Mass => Pack { re: self.frequency_squared.map(|square| -square), im: zero },
            Term::Damping => Pack { re: zero, im: self.frequency },
            Term::Gyroscopic => Pack { re: zero, im: self.frequency_times_speed },
        }
    }
}

impl Entries for DynamicStiffness<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> Pack {
        let ConstantEntry { stiffness, circulatory, mass, damping, gyroscopic } =
            self.constant.entries[position];
        let slot = self.variable.slot_at[position];
        let loss = self.loss_factor * stiffness;
        // Most entries are those of a shaft with no damping: (1 + i eta) K - w^2 M + i w W G.
        if slot == 0 && (circulatory.to_bits() | damping.to_bits()) == 0 {
            let mut entry = Pack::default();
            for lane in 0..LANES {
                entry.re[lane] = stiffness - self.frequency_squared[lane] * mass;
                entry.im[lane] = loss + self.frequency_times_speed[lane] * gyroscopic;
            }
            return entry;
        }
        let mut entry = self.variable.values[slot as usize];
        for lane in 0..LANES {
            entry.re[lane] +=
                stiffness + self.speed[lane] * circulatory - self.frequency_squared[lane] * mass;
            entry.im[lane] += loss
                + self.frequency[lane] * damping
                + self.frequency_times_speed[lane] * gyroscopic;
        }
        entry
    }

    /// Subtracts `Q x` matrix by matrix, which passes over their many zeros.
    #[inline(always)]
    fn subtract<const EXACT: bool>(&self, _: &Pattern, x: &[Pack], residual: &mut [Pack]) {
        for (term, rows) in &self.constant.rows {
            let factor = self.factor_of(*term);
            // The large terms of these matrices cancel on a nearly rigid motion.
            let cancels = matches!(term, Term::Stiffness | Term::Circulatory | Term::Damping);
            for (row, residual) in residual.iter_mut().enumerate() {
                let product = if EXACT && cancels {
                    rows.times::<true>(row, x)
                } else {
                    rows.times::<false>(row, x)
                };
                residual.subtract_product(factor, product);
            }
        }
        for &VariablePlace { row, column, slot } in &self.variable.places {
            residual[row].subtract_product(self.variable.values[slot], x[column]);
        }
    }
}
