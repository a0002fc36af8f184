//! Follows modes from one speed to another by their shapes.

use super::modal::{self, Whirl};
use crate::error::Result;
use crate::linalg::eigen::{Spectrum, Want};
use crate::linalg::{Complex, vector::Direction};
use crate::system::System;

/// Shapes less alike than this are different modes.
const UNRELATED: f64 = 0.3;

/// A mode, reduced to what following it needs.
#[derive(Clone)]
pub(super) struct Seen {
    pub s: Complex,
    pub whirl: Option<Whirl>,
    pub direction: Direction,
}

/// The modes at one speed.
#[derive(Clone)]
pub(super) struct Frame {
    pub speed: f64,
    pub modes: Vec<Seen>,
    /// There is a growing real root.
    pub diverges: bool,
}

/// Solves for frames on one system.
pub(super) struct Camera<'a> {
    pub system: &'a System<'a>,
    pub want: Want,
    weights: Vec<f64>,
}

impl<'a> Camera<'a> {
    pub fn new(system: &'a System<'a>, want: Want) -> Self {
        Self { system, want, weights: system.shape_weights() }
    }

    pub fn frame(&self, speed: f64) -> Result<Frame> {
        Ok(self.develop(speed, self.system.spectrum(speed, &[], self.want)?.0))
    }

    /// The frames at several speeds, solved in parallel.
    pub fn frames(&self, speeds: &[f64]) -> Result<Vec<Frame>> {
        self.system.sweep(speeds, self.want, &|speed, spectrum| self.develop(speed, spectrum))
    }

    pub fn develop(&self, speed: f64, mut spectrum: Spectrum) -> Frame {
        let layout = &self.system.layout;
        modal::choose_shapes(layout, &mut spectrum.modes, speed);
        let modes = spectrum.modes.iter().map(|mode| Seen {
            s: mode.s,
            whirl: modal::whirl(layout, &mode.vector, speed),
            direction: Direction::new(&mode.vector, &self.weights),
        });
        Frame { speed, modes: modes.collect(), diverges: modal::diverges(&spectrum) }
    }
}

/// An earlier mode and a later one that are the same.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub old: usize,
    pub new: usize,
    pub likeness: f64,
}

/// Pairs modes one to one, the most alike first. The copies of a repeated root count as one space.
pub(super) fn pair(old: &[&Seen], new: &[Seen]) -> Vec<Pair> {
    let own: Vec<Vec<f64>> = old
        .iter()
        .map(|old| new.iter().map(|new| old.direction.likeness(&new.direction)).collect())
        .collect();
    let mut candidates = Vec::new();
    for (i, j) in (0..old.len())
        .flat_map(|i| (0..new.len()).map(move |j| (i, j)))
        .filter(|&(i, j)| own[i][j] > 1e-3)
    {
        let old_copies: f64 = (0..old.len())
            .filter(|&k| modal::is_same_root(old[i].s, old[k].s))
            .map(|k| own[k][j])
            .sum();
        let new_copies: f64 = (0..new.len())
            .filter(|&k| modal::is_same_root(new[j].s, new[k].s))
            .map(|k| own[i][k])
            .sum();
        let likeness = old_copies.max(new_copies).min(1.0);
        // Between equal shapes the nearer root wins. Rounding is kept from settling a tie.
        let distance = (old[i].s - new[j].s).norm() / (old[i].s.norm() + new[j].s.norm());
        let score = likeness * (1.0 - 0.5 * distance) + 0.01 * own[i][j];
        candidates.push(((-1e6 * score).round() as i64, Pair { old: i, new: j, likeness }));
    }
    candidates.sort_by_key(|(rank, _)| *rank);
    let (mut old_taken, mut new_taken) = (vec![false; old.len()], vec![false; new.len()]);
    let is_free = |pair: &Pair| {
        let is_free = pair.likeness >= UNRELATED && !old_taken[pair.old] && !new_taken[pair.new];
        old_taken[pair.old] |= is_free;
        new_taken[pair.new] |= is_free;
        is_free
    };
    candidates.into_iter().map(|(_, pair)| pair).filter(is_free).collect()
}
