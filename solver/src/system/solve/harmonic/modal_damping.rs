//! The steady response of a large system with modal damping, without factoring its auxiliary fields.
//!
//! With `Q` the dynamic stiffness of the elements and `C` the modal damping, `(Q + i w C) x = f` is solved by
//! the iteration
//!
//! ```text
//! x += P^-1 (f - Q x - i w C x),    P = Q + i z sign(w) (K + w^2 M)
//! ```
//!
//! `P` is as sparse as `Q`. In a mode of the frequency `w_j` it has the loss `z (w_j^2 + w^2)` in place of
//! `2 z w w_j`, which is exact at resonance. With no other damping, each step therefore shrinks the error
//! in every mode at least `1 / z` times. The product `C x` takes one real substitution for each field, so a
//! step costs in proportion to their number, where a factorisation with them would cost as its cube.

use std::array::from_fn;
use std::cell::RefCell;

use super::accuracy::{EnergyBalance, MOST_REFINABLE_ERROR, ROUNDINGS_PER_TERM};
use super::dynamic_stiffness::DynamicStiffness;
use crate::numerics::batch::{Entries, LANES, Lane, Lanes, Pack, Rows};
use crate::numerics::eigen::ROUNDING;
use crate::numerics::{DoubleDouble, Elimination, Pattern, Scalar};
use crate::system::OperatingPoint;
use crate::system::assembly::modal_damping::DampingFields;

/// Even a ratio near 1 needs only about half of these. A point that has not settled by then, or whose
/// corrections stop shrinking, is solved with its fields by the direct method.
const MOST_STEPS: usize = 100;

/// `C = 2 z M sum(a_k (K + y_k^2 M)^-1 K)`, ready to multiply a vector in every lane.
pub(super) struct ModalDampingOperator {
    stiffness: Rows,
    mass: Rows,
    fields: Vec<FieldFactors>,
}

/// `K + y_k^2 M = L D L'`. It is factored in extended precision, since its terms cancel, and then rounded.
struct FieldFactors {
    /// The entries of `L` below its diagonal, column by column.
    lower: Vec<LowerEntry>,
    /// The diagonal of `a_k D^-1`.
    weights: Vec<f64>,
}

struct LowerEntry {
    row: u32,
    column: u32,
    value: f64,
}

/// The vectors on the way to `C x`.
#[derive(Default)]
pub(super) struct Workspace {
    /// `K x`.
    elastic_force: Vec<Pack>,
    field: Vec<Pack>,
    /// `sum(a_k u_k)`.
    sum: Vec<Pack>,
}

impl FieldFactors {
    fn new(pattern: &Pattern, entry: &dyn Fn(usize) -> DoubleDouble, weight: f64) -> Self {
        let mut weights = Vec::with_capacity(pattern.size());
        let factors = Elimination::new(pattern, entry, |_, pivot: DoubleDouble| {
            weights.push(weight / pivot.high);
            pivot.inverse()
        });
        let mut lower = Vec::new();
        for column in 0..pattern.size() {
            for (row, value) in factors.lower_column(column) {
                lower.push(LowerEntry {
                    row: row as u32,
                    column: column as u32,
                    value: value.high,
                });
            }
        }
        Self { lower, weights }
    }

    /// `x <- a_k (L D L')^-1 x`.
    #[inline(always)]
    fn solve(&self, x: &mut [Pack]) {
        for entry in &self.lower {
            let known = x[entry.column as usize];
            x[entry.row as usize].add_scaled(-entry.value, known);
        }
        for (value, &weight) in x.iter_mut().zip(&self.weights) {
            *value = value.scaled([weight; LANES]);
        }
        for entry in self.lower.iter().rev() {
            let known = x[entry.row as usize];
            x[entry.column as usize].add_scaled(-entry.value, known);
        }
    }
}

impl ModalDampingOperator {
    pub fn new(fields: &DampingFields<'_>) -> Self {
        let pattern = &fields.plain.dof_map.pattern;
        let factors = fields.fractions.iter().map(|&fraction| {
            let entry = |position: usize| fields.shifted_stiffness(fraction, position);
            FieldFactors::new(pattern, &entry, fraction.weight)
        });
        Self {
            stiffness: Rows::new(pattern, &fields.stiffness),
            mass: Rows::new(pattern, &fields.mass),
            fields: factors.collect(),
        }
    }

    /// `residual -= factor M sum(a_k (K + y_k^2 M)^-1 K) x`.
    #[inline(always)]
    fn subtract(&self, factor: Pack, x: &[Pack], residual: &mut [Pack], workspace: &mut Workspace) {
        let Workspace { elastic_force, field, sum } = workspace;
        elastic_force.resize(x.len(), Pack::default());
        for (row, force) in elastic_force.iter_mut().enumerate() {
            *force = self.stiffness.times::<true>(row, x);
        }
        sum.clear();
        sum.resize(x.len(), Pack::default());
        for factors in &self.fields {
            field.clone_from(elastic_force);
            factors.solve(field);
            for (sum, &value) in sum.iter_mut().zip(field.iter()) {
                sum.add_scaled(1.0, value);
            }
        }
        for (row, residual) in residual.iter_mut().enumerate() {
            residual.subtract_product(factor, self.mass.times::<false>(row, sum));
        }
    }
}

/// The equations at a batch of points. Its entries are those of `P`, and its product is by `Q + i w C`.
pub(super) struct ModallyDamped<'a> {
    /// `Q`.
    pub elements: DynamicStiffness<'a>,
    pub fields: &'a DampingFields<'a>,
    pub operator: &'a ModalDampingOperator,
    pub workspace: &'a RefCell<Workspace>,
    /// `z`.
    pub ratio: f64,
}

impl Entries for ModallyDamped<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> Pack {
        let stiffness = self.fields.stiffness.get(position);
        let mass = self.fields.mass.get(position);
        let mut entry = self.elements.at(position);
        for (loss, frequency) in entry.im.iter_mut().zip(self.elements.frequency) {
            *loss += self.ratio.copysign(frequency) * (stiffness + frequency * frequency * mass);
        }
        entry
    }

    #[inline(always)]
    fn subtract<const EXACT: bool>(&self, pattern: &Pattern, x: &[Pack], residual: &mut [Pack]) {
        self.elements.subtract::<EXACT>(pattern, x, residual);
        // 2 i z w
        let im = self.elements.frequency.map(|frequency| 2.0 * self.ratio * frequency);
        let factor = Pack { re: [0.0; LANES], im };
        self.operator.subtract(factor, x, residual, &mut self.workspace.borrow_mut());
    }
}

impl ModallyDamped<'_> {
    /// Solves for the load in `lanes`, and gives `ln |det P|` for each lane that has settled. That dips at
    /// each resonance, as the determinant of the whole does.
    pub fn solve(&self, lanes: &mut Lanes<'_>, batch: &[OperatingPoint]) -> [Option<f64>; LANES] {
        let checks = lanes.solve(self, &self.elements.constant.root_masses);
        let variable_terms = self.elements.variable_terms(&lanes.solution);
        let mut is_pending: [bool; LANES] = from_fn(|lane| {
            let Some(point) = batch.get(lane) else { return false };
            let rounding_is_within = |terms: f64, limit: f64| {
                let inertia = point.frequency.powi(2) * checks.weighted_square[lane];
                let error = ROUNDINGS_PER_TERM * f64::EPSILON * terms;
                EnergyBalance { load: checks.work[lane], inertia, error }.is_within(limit)
            };
            // The iteration mends the rounding of the constant matrices, but not that of the variable ones.
            rounding_is_within(checks.terms[lane], MOST_REFINABLE_ERROR)
                && rounding_is_within(variable_terms[lane], ROUNDING)
        });
        let mut accepted = [None; LANES];
        let mut previous: Lane = [f64::INFINITY; LANES];
        for _ in 0..MOST_STEPS {
            if !is_pending.contains(&true) {
                break;
            }
            let correction = lanes.refine(self, is_pending);
            for lane in 0..LANES {
                // Corrections that go on shrinking at this rate add up to `correction / (1 - rate)`.
                let rate = correction[lane] / previous[lane];
                if is_pending[lane] && correction[lane] <= ROUNDING * (1.0 - rate) {
                    accepted[lane] = Some(checks.log_determinant[lane]);
                }
                is_pending[lane] &= accepted[lane].is_none() && rate < 1.0;
            }
            previous = correction;
        }
        accepted
    }
}
