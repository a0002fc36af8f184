//! The implicit equations of one stage of a step.
//!
//! From a known `q0` and `v0`, a stage has the displacement `q = q0 + v / s`, the velocity
//! `v = v0 + a / s` and the acceleration `a`. In terms of a prediction `p` and an increment `d`, each of
//! size `n`, the equation of motion becomes
//!
//! ```text
//! p = q0 + v0 / s
//! Q(s) d = f - K p - C v0 - B' g        Q(s) = s^2 M + s C + K
//! q = p + d,   v = v0 + s d,   a = s^2 d
//! ```
//!
//! Solving for `d`, and not for `q`, keeps the digits of `v` and `a` after a free body has moved far.
//!
//! Matrices that change with time are factored only at nodes. Between two nodes, the stage is solved with
//! the matrices of each, and `d` is interpolated linearly. That is an error of second order in the distance
//! between the nodes, and the caller must control it.

use std::array::from_fn;
use std::rc::Rc;

use nalgebra::DMatrix;

use super::cache::{FactorCache, StageKey};
use super::condensed::CondensedStage;
use super::{Dynamics, Node, OdeSettings, OdeStatistics, Position, Slopes, Solution, StageFactors};
use crate::diagnostic::Result;
use crate::numerics::block_band::BLOCK;
use crate::numerics::newton::Newton;
use crate::numerics::vector::add_scaled;

/// Solves stages, and keeps the factors while the same nodes and lengths of step recur.
pub(super) struct StageSolver<'a> {
    dynamics: Dynamics<'a>,
    cache: FactorCache<FactoredStage<'a>>,
    /// The factors of the latest stage, at one node or two.
    factored: Vec<WeightedFactors<'a>>,
    /// `s` of the latest stage.
    shift: f64,
    amplitudes: Vec<f64>,
    /// `d` with the matrices of the second node.
    second_increment: Vec<f64>,
    condensed: CondensedStage<'a>,
    newton: Newton,
}

/// The factors at one node, and their share in a stage.
struct WeightedFactors<'a> {
    node: Node,
    weight: f64,
    stage: Rc<FactoredStage<'a>>,
}

/// The factors of `Q(s)` for one key, and what follows from them alone.
struct FactoredStage<'a> {
    factors: Box<dyn StageFactors + 'a>,
    /// The `m` columns of `Q^-1 B'`: the motion under a unit force along each nonlinear coordinate.
    influences: Vec<Vec<f64>>,
    /// `W = B Q^-1 B'`.
    flexibility: DMatrix<f64>,
}

impl<'a> StageSolver<'a> {
    /// For `size` unknowns.
    pub fn new(dynamics: Dynamics<'a>, size: usize, settings: &OdeSettings) -> Self {
        Self {
            dynamics,
            cache: FactorCache::new(settings.cache),
            factored: Vec::new(),
            shift: 0.0,
            amplitudes: vec![0.0; dynamics.linear.load_count()],
            second_increment: vec![0.0; size],
            condensed: CondensedStage::new(dynamics.nonlinear),
            newton: Newton::new(dynamics.nonlinear.size(), settings.newton),
        }
    }

    /// Solves the stage at `time`. On entry `stage` holds `q0` and `v0`, and `guess` is one of the nonlinear
    /// forces. It gives `false` if Newton's method does not converge.
    pub fn solve(
        &mut self,
        time: f64,
        shift: f64,
        stage: &mut Solution,
        guess: &[f64],
        statistics: &mut OdeStatistics,
    ) -> Result<bool> {
        let position = self.dynamics.linear.read(time, &mut self.amplitudes);
        self.choose_factors(position, shift, statistics)?;
        self.solve_linear(stage);
        if !guess.is_empty() {
            self.condensed.time = time;
            self.condensed.shift = shift;
            self.interpolate_flexibility();
            let Solution { phase: predicted, accelerations: increment, .. } = &*stage;
            self.condensed.condense(predicted, increment);
            self.condensed.set_increment_under(guess, &mut self.newton.unknowns);
            if !self.newton.solve(&mut self.condensed, &mut statistics.newton)? {
                return Ok(false);
            }
            stage.forces.copy_from_slice(&self.condensed.forces);
        }
        self.complete(stage);
        Ok(true)
    }

    /// Turns a small `change` of `q0` and `v0` into the change that it would make in the solution of the
    /// latest stage. It gives `false` if the linearised equations are singular.
    pub fn solve_linearised(&mut self, change: &mut Solution) -> Result<bool> {
        self.amplitudes.fill(0.0);
        self.solve_linear(change);
        if !change.forces.is_empty() {
            self.condensed.update_slopes()?;
            let Solution { phase: predicted, accelerations: increment, .. } = &*change;
            self.condensed.condense(predicted, increment);
            if !self.condensed.set_linearised_forces(&mut change.forces) {
                return Ok(false);
            }
        }
        self.complete(change);
        Ok(true)
    }

    /// The slopes of the nonlinear forces by which the stage was last linearised.
    pub fn slopes(&self) -> &Slopes {
        &self.condensed.slopes
    }

    /// The amplitudes of the loads at a time.
    pub fn amplitudes_at(&self, time: f64) -> Vec<f64> {
        let mut amplitudes = vec![0.0; self.amplitudes.len()];
        self.dynamics.linear.read(time, &mut amplitudes);
        amplitudes
    }

    fn choose_factors(
        &mut self,
        position: Position,
        shift: f64,
        statistics: &mut OdeStatistics,
    ) -> Result<()> {
        let weighted_nodes = match position {
            Position::At(node) => &[(node, 1.0)][..],
            Position::Between { nodes: [first, second], share } => {
                &[(first, 1.0 - share), (second, share)]
            }
        };
        if shift != self.shift {
            self.factored.clear();
            self.shift = shift;
        }
        self.factored.truncate(weighted_nodes.len());
        for (index, &(node, weight)) in weighted_nodes.iter().enumerate() {
            if let Some(latest) = self.factored.get_mut(index).filter(|latest| latest.node == node)
            {
                latest.weight = weight;
                continue;
            }
            let stage = self.cache.get_or_factor(StageKey { node, shift }, || {
                statistics.factorisations += 1;
                FactoredStage::new(self.dynamics, self.second_increment.len(), node, shift)
            })?;
            self.factored.truncate(index);
            self.factored.push(WeightedFactors { node, weight, stage });
        }
        Ok(())
    }

    /// On entry `stage` holds `q0` and `v0`. This leaves there `p`, `v0` and the increment with no nonlinear
    /// force, `d0 = Q^-1 (f - K p - C v0)`. That borrows the place of the accelerations, which are a multiple of it.
    fn solve_linear(&mut self, stage: &mut Solution) {
        let Solution { phase, accelerations: increment, .. } = stage;
        // p = q0 + v0 / s
        add_scaled(&mut phase.values, self.shift.recip(), &phase.rates);
        self.factored[0].stage.factors.solve_unbalanced(&self.amplitudes, phase, increment);
        if let Some(second) = self.factored.get(1) {
            let at_second = &mut self.second_increment;
            second.stage.factors.solve_unbalanced(&self.amplitudes, phase, at_second);
            let share = second.weight;
            for (d, at_second) in increment.iter_mut().zip(at_second) {
                *d += share * (*at_second - *d);
            }
        }
    }

    fn interpolate_flexibility(&mut self) {
        let flexibility = self.condensed.flexibility.as_mut_slice();
        flexibility.fill(0.0);
        for WeightedFactors { weight, stage, .. } in &self.factored {
            add_scaled(flexibility, *weight, stage.flexibility.as_slice());
        }
    }

    /// Adds the effect of the nonlinear forces, and turns the increment into the solution.
    fn complete(&self, stage: &mut Solution) {
        let Solution { phase, accelerations: increment, forces } = stage;
        // d = d0 - Q^-1 B' g
        for (index, &force) in forces.iter().enumerate().filter(|&(_, &force)| force != 0.0) {
            for WeightedFactors { weight, stage, .. } in &self.factored {
                add_scaled(increment, -weight * force, &stage.influences[index]);
            }
        }
        // q = p + d, v = v0 + s d, and a = s^2 d takes the place of d.
        let s = self.shift;
        let unknowns = phase.values.as_chunks_mut::<BLOCK>().0.iter_mut();
        let unknowns = unknowns.zip(phase.rates.as_chunks_mut::<BLOCK>().0);
        for ((q, v), d) in unknowns.zip(increment.as_chunks_mut::<BLOCK>().0) {
            let change = *d;
            *q = from_fn(|i| q[i] + change[i]);
            *v = from_fn(|i| v[i] + s * change[i]);
            *d = change.map(|change| s * s * change);
        }
    }
}

impl<'a> FactoredStage<'a> {
    fn new(dynamics: Dynamics<'a>, size: usize, node: Node, shift: f64) -> Result<Self> {
        let factors = dynamics.linear.factor_stage(node, shift)?;
        let influence = |index: usize| {
            let mut load = vec![0.0; size];
            dynamics.nonlinear.set_unit_load(index, &mut load);
            factors.solve(&mut load);
            load
        };
        let influences: Vec<Vec<f64>> = (0..dynamics.nonlinear.size()).map(influence).collect();
        let flexibility = dynamics.nonlinear.flexibility(&influences);
        Ok(Self { factors, influences, flexibility })
    }
}
