//! The speeds at which the matrices of a run-up are assembled and factored.
//!
//! Between two of them a stage is interpolated linearly, with an error that goes as the square of their
//! distance. The grid has every knot of a table, and is halved where a coefficient bends. Each run divides
//! its intervals again by its `refinement`, so that error is part of the difference between two runs.

use std::cell::Cell;

use super::{Spin, Transient};
use crate::diagnostic::Result;
use crate::element::Matrices;
use crate::numerics::ode::{Node, Position};
use crate::numerics::vector::largest;
use crate::numerics::{linspace, linspace_point};
use crate::system::merged_grid;

/// The intervals of the grid, before any knot is added or any is halved.
const INTERVALS: usize = 16;
/// An interval is halved if a coefficient at its middle or its first quarter is off its chord by more than this
/// share of the largest entry of its block.
/// The first run that can be reported has a sixteenth of that.
const STRAIGHT: f64 = 1e-3;
/// The most halvings of one interval, which close in on a jump. Whatever error that leaves shows when the
/// runs are compared.
const MOST_HALVINGS: usize = 20;
/// No interval is halved once the grid has this many speeds, with the same consequence.
const MOST_SPEEDS: usize = 4096;

/// The speeds of one response in time.
pub(super) struct SpeedGrid {
    /// Ascending, from the least to the greatest. There is one if the speed is constant.
    pub speeds: Vec<f64>,
    /// The matrices are the same at every speed.
    is_constant: bool,
}

/// One part of an interval, between two nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Part {
    low: f64,
    high: f64,
}

/// The blocks of the variable elements at one speed.
struct Coefficients {
    speed: f64,
    blocks: Vec<Vec<f64>>,
}

impl SpeedGrid {
    pub fn new(transient: &Transient<'_>) -> Result<Self> {
        let Transient { system, spin, .. } = transient;
        let is_constant = system.is_independent_of_speed();
        let [least, greatest] = spin.speed.range_between([0.0, transient.duration()]);
        let mut grid = Self { speeds: vec![least], is_constant };
        if least == greatest {
            return Ok(grid);
        }
        let mut knots = system.table_speeds();
        knots.push(0.0);
        // The matrices have no jump where the speed starts or stops changing.
        knots.extend(spin.speed.corners().iter().map(|&time| spin.speed.value_at(time)));
        if spin.frequency_per_speed > 0.0 {
            for frequency in system.table_frequencies() {
                let speed = (frequency - spin.fixed_frequency) / spin.frequency_per_speed;
                knots.extend([speed, -speed]);
            }
        }
        let mut left = Coefficients::at(transient, least)?;
        let mut first_grid = merged_grid(linspace(least, greatest, INTERVALS + 1), &knots);
        // Of two speeds that all but coincide the lower is kept, but the grid must end on the greatest.
        first_grid.truncate(first_grid.len().max(2) - 1);
        for speed in first_grid.into_iter().skip(1).chain([greatest]) {
            let right = Coefficients::at(transient, speed)?;
            grid.add_interval(transient, [&left, &right], MOST_HALVINGS)?;
            left = right;
        }
        Ok(grid)
    }

    /// Adds the right end of an interval, after any speeds that it needs inside.
    fn add_interval(
        &mut self,
        transient: &Transient<'_>,
        [left, right]: [&Coefficients; 2],
        halvings_left: usize,
    ) -> Result<()> {
        if halvings_left > 0 && self.speeds.len() < MOST_SPEEDS {
            let middle = Coefficients::at(transient, (left.speed + right.speed) / 2.0)?;
            // A cubic with like slopes at its ends meets its chord at the middle, however much it bends.
            let quarter = || Coefficients::at(transient, (left.speed + middle.speed) / 2.0);
            if !(middle.lies_on_chord(left, right) && quarter()?.lies_on_chord(left, right)) {
                self.add_interval(transient, [left, &middle], halvings_left - 1)?;
                return self.add_interval(transient, [&middle, right], halvings_left - 1);
            }
        }
        self.speeds.push(right.speed);
        Ok(())
    }

    /// Where a spin lies, once each interval is divided into `refinement` parts. It is most often in the
    /// `latest` part.
    #[inline]
    pub fn position(&self, spin: Spin, refinement: usize, latest: &Cell<Part>) -> Position {
        let Spin { speed, acceleration, .. } = spin;
        if self.is_constant {
            return Position::At(Node::default());
        }
        if acceleration == 0.0 || self.speeds.len() == 1 {
            return Position::At(Node { speed, acceleration });
        }
        if !(latest.get().low..latest.get().high).contains(&speed) {
            latest.set(self.part_with(speed, refinement));
        }
        let Part { low, high } = latest.get();
        let nodes = [Node { speed: low, acceleration }, Node { speed: high, acceleration }];
        // Rounding may leave a part of a very short interval with no length.
        let share = if high > low { (speed - low) / (high - low) } else { 0.0 };
        Position::Between { nodes, share }
    }

    /// The breaks of a problem, and the times of the speeds of the grid that lie within one `step` of another.
    /// Steps must end on those too, or every run could pass over the same notch in a table.
    pub fn breaks(&self, transient: &Transient<'_>, step: f64) -> Vec<f64> {
        let mut sharp_times = Vec::new();
        for span in transient.breaks.windows(2).filter(|_| !self.is_constant) {
            let Spin { time, speed, acceleration, .. } =
                transient.spin.at((span[0] + span[1]) / 2.0);
            for three in self.speeds.windows(3) {
                let least_distance = (three[1] - three[0]).min(three[2] - three[1]);
                let is_sharp = least_distance < acceleration.abs() * step;
                let when = time + (three[1] - speed) / acceleration;
                sharp_times
                    .extend((is_sharp && (span[0]..span[1]).contains(&when)).then_some(when));
            }
        }
        merged_grid(transient.breaks.clone(), &sharp_times)
    }

    /// When a spin reaches the next speed of the grid, if it keeps its acceleration. It is infinite if the
    /// matrices do not change before the next corner.
    pub fn time_of_next_speed(&self, spin: Spin) -> f64 {
        let Spin { time, speed, acceleration, .. } = spin;
        if self.is_constant || acceleration == 0.0 {
            return f64::INFINITY;
        }
        let next = if acceleration > 0.0 {
            self.speeds.iter().find(|&&node| node > speed)
        } else {
            self.speeds.iter().rfind(|&&node| node < speed)
        };
        next.map_or(f64::INFINITY, |next| time + (next - speed) / acceleration)
    }

    /// The speeds of the grid that are passed on the way from one speed to another, with the last but not the
    /// first. There are none if the matrices are the same at all.
    pub fn speeds_passed(&self, from: f64, to: f64) -> Vec<f64> {
        let range = from.min(to)..=from.max(to);
        let is_passed = |speed: &f64| !self.is_constant && range.contains(speed) && *speed != from;
        self.speeds.iter().copied().filter(is_passed).collect()
    }

    fn part_with(&self, speed: f64, refinement: usize) -> Part {
        let upper =
            self.speeds.partition_point(|&node| node < speed).clamp(1, self.speeds.len() - 1);
        let low = self.speeds[upper - 1];
        let high = self.speeds[upper];
        let index =
            (((speed - low) / (high - low) * refinement as f64) as usize).min(refinement - 1);
        let node = |index: usize| linspace_point(low, high, refinement + 1, index);
        Part { low: node(index), high: node(index + 1) }
    }
}

impl Coefficients {
    fn at(transient: &Transient<'_>, speed: f64) -> Result<Self> {
        let mut blocks = Vec::new();
        let point = transient.spin.point(speed);
        transient.system.for_each_variable(point, &mut Matrices::default(), |_, matrices| {
            blocks.extend(matrices.blocks().map(|block| block.values.to_vec()));
        })?;
        Ok(Self { speed, blocks })
    }

    fn lies_on_chord(&self, left: &Self, right: &Self) -> bool {
        let share = (self.speed - left.speed) / (right.speed - left.speed);
        let is_straight = |index: usize| {
            let [left, inner, right] = [left, self, right].map(|at| &at.blocks[index]);
            let size = largest(left.iter().chain(inner).chain(right).map(|value| value.abs()));
            let mut values = left.iter().zip(inner).zip(right);
            values.all(|((a, inner), b)| (inner - (a + share * (b - a))).abs() <= STRAIGHT * size)
        };
        let count = self.blocks.len();
        left.blocks.len() == count && right.blocks.len() == count && (0..count).all(is_straight)
    }
}
