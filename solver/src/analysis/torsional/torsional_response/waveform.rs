//! The extremes of a sum of harmonics.
//!
//! Orders that are whole multiples of one base order repeat together, and make a `family`. Families that have
//! no common period drift against each other, so in time their extremes coincide and add.

use super::family::{Family, Samples};
use crate::numerics::Complex;

/// Orders are taken as unrelated if their common period would hold more waves than this.
const MOST_WAVES: f64 = 240.0;
/// An order is a whole multiple of a base if their ratio is this near to a whole number.
const WHOLE_MULTIPLE_TOLERANCE: f64 = 1e-7;

/// How far a waveform swings to either side of zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Extremes {
    /// The highest value.
    pub height: f64,
    /// The negative of the lowest value.
    pub depth: f64,
}

impl Extremes {
    pub fn peak(self) -> f64 {
        self.height.max(self.depth)
    }

    pub fn half_range(self) -> f64 {
        (self.height + self.depth) / 2.0
    }
}

/// A sum of harmonics of known orders, whose amplitudes are given later.
pub(super) struct Waveform {
    families: Vec<Family>,
}

impl Waveform {
    /// Each order joins the first family with which it has a common period.
    pub fn new(orders: &[f64]) -> Self {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for index in 0..orders.len() {
            let has_common_period = |group: &[usize]| {
                let together: Vec<f64> = group.iter().chain([&index]).map(|&i| orders[i]).collect();
                base_order(&together).is_some()
            };
            match groups.iter_mut().find(|group| has_common_period(group)) {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        Self { families: groups.iter().map(|group| family(orders, group)).collect() }
    }

    /// The extremes of the sum, given the complex amplitude of each order.
    pub fn extremes(&self, amplitudes: &[Complex], samples: &mut Samples) -> Extremes {
        let mut sum = Extremes::default();
        for family in &self.families {
            let Extremes { height, depth } = family.extremes(amplitudes, samples);
            sum.height += height;
            sum.depth += depth;
        }
        sum
    }
}

/// The largest number of which all the orders are whole multiples, if that leaves few enough waves.
fn base_order(orders: &[f64]) -> Option<f64> {
    let lowest = orders.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = orders.iter().copied().fold(0.0, f64::max);
    let is_whole = |ratio: f64| (ratio - ratio.round()).abs() < WHOLE_MULTIPLE_TOLERANCE;
    (1..)
        .map(|divisor: i32| lowest / f64::from(divisor))
        .take_while(|base| highest / base <= MOST_WAVES + 0.5)
        .find(|base| orders.iter().all(|order| is_whole(order / base)))
}

/// The family of the `orders` that have these indices.
fn family(orders: &[f64], indices: &[usize]) -> Family {
    let chosen: Vec<f64> = indices.iter().map(|&index| orders[index]).collect();
    let base = base_order(&chosen).unwrap_or(chosen[0]);
    let member = |&index: &usize| (index, (orders[index] / base).round() as usize);
    Family::new(&indices.iter().map(member).collect::<Vec<_>>())
}
