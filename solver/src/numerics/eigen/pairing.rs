//! Tells which mode of one solution is which of another, by the [modal assurance criterion](super::shape).
//!
//! Each old mode `i` and new mode `j` get a score, and pairs are taken from the highest score down:
//!
//! ```text
//! score = MAC_space (1 - DISTANCE_WEIGHT |s_i - s_j| / (|s_i| + |s_j|)) + SHAPE_WEIGHT MAC_ij
//! ```
//!
//! `MAC_space` is the sum of the MAC over the copies of a repeated root. Any mix of those copies is a mode,
//! so it is their space that must be alike.

use super::shape::UnitShape;
use super::{REPEATED, Root};
use crate::numerics::Complex;
use crate::numerics::vector::weighted_inner;

/// Shapes with a lower MAC than this are different modes.
const UNRELATED: f64 = 0.3;
/// Shapes with a lower MAC than this are not worth ranking.
const NEGLIGIBLE: f64 = 1e-3;
/// Roots this close, relative to their size, are paired whatever their shapes.
const COINCIDENT: f64 = 1e-6;
/// Between equal shapes the nearer root wins, by this weight.
const DISTANCE_WEIGHT: f64 = 0.5;
/// Among the copies of one root the most alike wins, by this weight. It is too small to decide much else.
const SHAPE_WEIGHT: f64 = 0.01;
/// Scores are rounded to one part in this many, so that rounding errors never settle a tie.
const SCORE_LEVELS: f64 = 1e6;
/// A copy that keeps less than this share of its square when it is made orthogonal repeats the shape of an
/// earlier one, as at a defective root. It is left as it is.
const DEPENDENT: f64 = 1e-10;

/// What tells a mode from the others.
#[derive(Clone)]
pub(crate) struct Signature {
    pub s: Complex,
    pub shape: UnitShape,
}

impl Signature {
    pub fn of(root: &Root, weights: &[f64]) -> Self {
        Self { s: root.s, shape: UnitShape::new(&root.vector, weights) }
    }
}

/// An earlier mode and a later one that are the same.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    /// The index of the earlier mode.
    pub old: usize,
    /// The index of the later mode.
    pub new: usize,
    /// How alike they are, from 0 to 1.
    pub mac: f64,
}

/// Whether two modes are copies of one repeated root.
pub(crate) fn is_same_root(a: Complex, b: Complex) -> bool {
    (a - b).norm_sqr() <= REPEATED * REPEATED * a.norm_sqr()
}

/// Scales each shape to unit length under `weights`, makes the copies of a repeated root orthogonal, and
/// gives the signatures. The MACs of a shape with orthogonal copies sum to its MAC with their whole space.
pub(crate) fn orthonormal_signatures(modes: &mut [Root], weights: &[f64]) -> Vec<Signature> {
    let square = |x: &[Complex]| weighted_inner(x, x, weights).re;
    for index in 0..modes.len() {
        let (earlier, [mode, ..]) = modes.split_at_mut(index) else { break };
        // By Gram-Schmidt, x <- x - (u* x) u for each earlier copy u.
        let mut remainder = mode.vector.clone();
        for copy in earlier.iter().filter(|other| is_same_root(other.s, mode.s)) {
            let component = weighted_inner(&copy.vector, &remainder, weights);
            for (x, unit) in remainder.iter_mut().zip(&copy.vector) {
                *x -= component * unit;
            }
        }
        if square(&remainder) > DEPENDENT * square(&mode.vector) {
            mode.vector = remainder;
        }
        let length = square(&mode.vector).sqrt();
        for x in &mut mode.vector {
            *x /= length;
        }
    }
    modes.iter().map(|mode| Signature::of(mode, weights)).collect()
}

/// Pairs modes one to one, the most alike first. The copies of a repeated root count as one space.
pub(crate) fn pair<'a>(
    old: impl IntoIterator<Item = &'a Signature>,
    new: impl IntoIterator<Item = &'a Signature>,
) -> Vec<Pair> {
    Comparison::new(old.into_iter().collect(), new.into_iter().collect()).pairs()
}

/// Two lists of modes, and the MAC of each old one with each new one.
struct Comparison<'a> {
    old: Vec<&'a Signature>,
    new: Vec<&'a Signature>,
    macs: Vec<Vec<f64>>,
}

/// A pair that may be taken. The lowest rank is the best.
struct Candidate {
    rank: i64,
    pair: Pair,
}

impl<'a> Comparison<'a> {
    fn new(old: Vec<&'a Signature>, new: Vec<&'a Signature>) -> Self {
        let row = |old: &&Signature| new.iter().map(|new| old.shape.mac(&new.shape)).collect();
        let macs = old.iter().map(row).collect();
        Self { old, new, macs }
    }

    fn pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        let mut old_is_taken = vec![false; self.old.len()];
        let mut new_is_taken = vec![false; self.new.len()];
        for Candidate { pair, .. } in self.ranked_candidates() {
            if pair.mac >= UNRELATED && !old_is_taken[pair.old] && !new_is_taken[pair.new] {
                old_is_taken[pair.old] = true;
                new_is_taken[pair.new] = true;
                pairs.push(pair);
            }
        }
        // Roots that all but coincide have shapes that rounding mixes at will, so these pair by value.
        for i in (0..self.old.len()).filter(|&i| !old_is_taken[i]) {
            let s = self.old[i].s;
            let coincides = |j: usize| (s - self.new[j].s).norm() <= COINCIDENT * s.norm();
            if let Some(j) = (0..self.new.len()).find(|&j| !new_is_taken[j] && coincides(j)) {
                new_is_taken[j] = true;
                pairs.push(Pair { old: i, new: j, mac: self.macs[i][j] });
            }
        }
        pairs
    }

    fn ranked_candidates(&self) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (i, old) in self.old.iter().enumerate() {
            for (j, new) in self.new.iter().enumerate() {
                if self.macs[i][j] > NEGLIGIBLE {
                    let mac = self.mac_of_spaces(i, j);
                    let size = |s: Complex| s.norm_sqr().sqrt();
                    let distance = size(old.s - new.s) / (size(old.s) + size(new.s));
                    let score =
                        mac * (1.0 - DISTANCE_WEIGHT * distance) + SHAPE_WEIGHT * self.macs[i][j];
                    let rank = (-SCORE_LEVELS * score).round() as i64;
                    candidates.push(Candidate { rank, pair: Pair { old: i, new: j, mac } });
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.rank);
        candidates
    }

    /// The MAC of new mode `j` with all the copies of old mode `i`, or the reverse if that is higher.
    fn mac_of_spaces(&self, i: usize, j: usize) -> f64 {
        let old_copies =
            (0..self.old.len()).filter(|&k| is_same_root(self.old[i].s, self.old[k].s));
        let new_copies =
            (0..self.new.len()).filter(|&k| is_same_root(self.new[j].s, self.new[k].s));
        let with_old_space: f64 = old_copies.map(|k| self.macs[k][j]).sum();
        let with_new_space: f64 = new_copies.map(|k| self.macs[i][k]).sum();
        with_old_space.max(with_new_space).min(1.0)
    }
}
