//! Three ways to solve the linear equations of a stage, `d = Q^-1 (f - K p - C v)`.
//!
//! | Form | Where it serves |
//! |---|---|
//! | [`BlockStage`] | A narrow band that needs no exchanges, which is most machines |
//! | [`PivotedStage`] | Any other matrix, in plain or extended precision |
//! | [`ExplicitStage`] | A reduced model, whose matrices are small and full |

use std::rc::Rc;

use super::shapes::add_shapes;
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::block_band::{BlockFactors, DenseMatrix};
use crate::numerics::ode::{Phase, StageFactors};
use crate::numerics::{Factor, Pencil, Real};
use crate::system::Terms;

pub(super) struct BlockStage<'a> {
    pub factors: BlockFactors<'a>,
    /// The shapes of the applied loads.
    pub loads: &'a [Terms],
}

impl StageFactors for BlockStage<'_> {
    fn solve(&self, load: &mut [f64]) {
        let at_rest = vec![0.0; load.len()];
        self.factors.solve_unbalanced(load, &at_rest, &at_rest);
    }

    fn solve_unbalanced(&self, amplitudes: &[f64], phase: &Phase, increment: &mut [f64]) {
        increment.fill(0.0);
        add_shapes(increment, self.loads, amplitudes);
        self.factors.solve_unbalanced(increment, &phase.values, &phase.rates);
    }
}

/// It works in the precision of `T`.
pub(super) struct PivotedStage<'a, T> {
    pencil: Rc<Pencil<'a>>,
    factor: Factor<'a, T>,
    loads: &'a [Terms],
}

impl<'a, T: Real> PivotedStage<'a, T> {
    pub fn new(pencil: Rc<Pencil<'a>>, shift: f64, loads: &'a [Terms]) -> Result<Self> {
        let factor = pencil.factor(T::real(shift)).ok_or_else(|| {
            Error::new(
                Code::Inaccurate,
                "the equations of a time step are singular",
                "check for negative coefficients",
            )
        })?;
        Ok(Self { pencil, factor, loads })
    }

    /// A vector in that precision, without the unknowns that only fill its last block.
    fn widen(&self, x: &[f64]) -> Vec<T> {
        x[..self.pencil.size()].iter().map(|&value| T::real(value)).collect()
    }

    fn solve_and_round(&self, mut x: Vec<T>, solution: &mut [f64]) {
        self.factor.solve(&mut x);
        for (target, value) in solution.iter_mut().zip(x) {
            *target = value.value();
        }
    }
}

impl<T: Real> StageFactors for PivotedStage<'_, T> {
    fn solve(&self, load: &mut [f64]) {
        self.solve_and_round(self.widen(load), load);
    }

    fn solve_unbalanced(&self, amplitudes: &[f64], phase: &Phase, increment: &mut [f64]) {
        let Pencil { pattern, stiffness, damping, .. } = &*self.pencil;
        increment.fill(0.0);
        add_shapes(increment, self.loads, amplitudes);
        let values = self.widen(&phase.values);
        let rates = self.widen(&phase.rates);
        // f - K q - C q'
        let unbalanced = |row: usize| {
            T::real(increment[row])
                - stiffness.row_times(pattern, row, &values)
                - damping.row_times(pattern, row, &rates)
        };
        self.solve_and_round((0..pattern.size()).map(unbalanced).collect(), increment);
    }
}

/// The one matrix `Q^-1 [-K, -C, F]`, where the columns of `F` are the shapes of the loads. A product with it
/// has two thirds of the operations of a solve, and none that waits for another.
pub(super) struct ExplicitStage<'a> {
    factors: Box<dyn StageFactors + 'a>,
    matrix: DenseMatrix,
}

impl<'a> ExplicitStage<'a> {
    /// Each column is what the `factors` make of one unit value, rate or amplitude.
    pub fn new(factors: Box<dyn StageFactors + 'a>, size: usize, load_count: usize) -> Self {
        let mut phase = Phase::zero(size);
        let mut amplitudes = vec![0.0; load_count];
        let mut columns = vec![vec![0.0; size]; 2 * size + load_count];
        for (index, column) in columns.iter_mut().enumerate() {
            let inputs = phase.values.iter_mut().chain(&mut phase.rates).chain(&mut amplitudes);
            inputs.enumerate().for_each(|(other, input)| *input = f64::from(other == index));
            factors.solve_unbalanced(&amplitudes, &phase, column);
        }
        Self { factors, matrix: DenseMatrix::new(size, &columns) }
    }
}

impl StageFactors for ExplicitStage<'_> {
    fn solve(&self, load: &mut [f64]) {
        self.factors.solve(load);
    }

    fn solve_unbalanced(&self, amplitudes: &[f64], phase: &Phase, increment: &mut [f64]) {
        self.matrix.times(&[&phase.values, &phase.rates, amplitudes], increment);
    }
}
