//! Judges whether the modes at the two ends of an interval show all the crossings within it.

use crate::numerics::eigen::{Pair, Root, Signature, damping_ratio, pair};

/// A mode that could meet the line more than once is halved this often before its curvature is trusted.
const LEAST_HALVINGS: usize = 2;
/// Modes above this damping ratio are about to turn into real roots, and are not sought.
const OVERDAMPED_RATIO: f64 = 0.975;
/// A mode that has just started to oscillate is damped more than this, unless it has come out of buckling.
const NEWLY_OSCILLATING_RATIO: f64 = 0.7;
/// A mode beyond this share of the radius of the search may be on its way out of it.
const NEAR_THE_EDGE: f64 = 0.8;
/// The modal assurance criterion at which two shapes surely belong to the same mode.
pub(super) const SAME_MODE_MAC: f64 = 0.9;
/// A monotone cubic is at most three times as steep as its chord. So a mode that rises by less than this
/// share of what the line does cannot overtake it.
pub(crate) const SLOWER_THAN_THE_LINE: f64 = 0.3;
/// Such a slow mode is still in doubt if it comes within this share of the line's rise.
const NEAR_THE_LINE: f64 = 0.25;

/// The modes at one value of the parameter.
pub(super) struct Sample {
    pub parameter: f64,
    /// The frequency of the line, in rad/s.
    pub line: f64,
    /// The magnitude up to which the modes were found.
    pub radius: f64,
    /// The solve needed extended precision.
    pub extended: bool,
    pub modes: Vec<Root>,
    pub signatures: Vec<Signature>,
    /// The number of real roots within the radius, with those at zero.
    pub real_roots: usize,
}

/// The modes of one end of an interval that the other end lacks, and that are not on their way out of the search.
#[derive(Default)]
struct UnpairedModes {
    /// One that oscillates lies above the line.
    is_any_above_the_line: bool,
    /// The least damping ratio of those that oscillate below the line.
    least_damping_below_the_line: Option<f64>,
    /// The number of roots that are real, or belong to an unpaired mode that is below the line or overdamped.
    /// These can turn into each other without a crossing.
    low_roots: usize,
}

impl Sample {
    /// How far a mode lies above the line: `Im s - w`.
    fn height(&self, mode_index: usize) -> f64 {
        self.modes[mode_index].s.im - self.line
    }
}

fn is_overdamped(mode: &Root) -> bool {
    damping_ratio(mode.s) > OVERDAMPED_RATIO
}

/// Two samples, and which of their modes are the same.
pub(super) struct Interval<'a> {
    pub left: &'a Sample,
    pub right: &'a Sample,
    /// In each, `old` is an index at the left end and `new` is one at the right.
    pub pairs: Vec<Pair>,
    /// How often an interval of the grid was halved to give this one.
    pub depth: usize,
    /// For each mode of the left end, how far it strayed from its chord over the interval of which this
    /// is a half. It is infinite where that is not known.
    chord_errors: Vec<f64>,
}

impl<'a> Interval<'a> {
    /// An interval of the grid.
    pub fn new(left: &'a Sample, right: &'a Sample) -> Self {
        Self {
            left,
            right,
            pairs: pair(&left.signatures, &right.signatures),
            depth: 0,
            chord_errors: vec![f64::INFINITY; left.modes.len()],
        }
    }

    /// Its two halves, given the sample at its middle.
    pub fn halves(&self, middle: &'a Sample) -> [Self; 2] {
        let depth = self.depth + 1;
        let mut first = Self { depth, ..Self::new(self.left, middle) };
        let mut second = Self { depth, ..Self::new(middle, self.right) };
        for before in &first.pairs {
            if let Some(after) = second.pairs.iter().find(|after| after.old == before.new) {
                let chord = (self.left.height(before.old) + self.right.height(after.new)) / 2.0;
                let chord_error = (middle.height(before.new) - chord).abs();
                first.chord_errors[before.old] = chord_error;
                second.chord_errors[after.old] = chord_error;
            }
        }
        [first, second]
    }

    /// Whether either end needed extended precision.
    pub fn is_extended(&self) -> bool {
        self.left.extended || self.right.extended
    }

    /// A mode at the left end and at the right.
    pub fn ends(&self, mode: &Pair) -> [&Root; 2] {
        [&self.left.modes[mode.old], &self.right.modes[mode.new]]
    }

    /// Its height above the line at each end.
    pub fn heights(&self, mode: &Pair) -> [f64; 2] {
        [self.left.height(mode.old), self.right.height(mode.new)]
    }

    pub fn is_overdamped_at_both_ends(&self, mode: &Pair) -> bool {
        self.ends(mode).into_iter().all(is_overdamped)
    }

    pub fn is_overdamped_at_either_end(&self, mode: &Pair) -> bool {
        self.ends(mode).into_iter().any(is_overdamped)
    }

    /// Whether the ends of a mode lie on opposite sides of the line.
    pub fn crosses(&self, mode: &Pair) -> bool {
        let [left, right] = self.heights(mode);
        (left < 0.0) != (right < 0.0)
    }

    /// Those of the left end, and those of the right.
    fn unpaired_modes(&self) -> [UnpairedModes; 2] {
        let edge = NEAR_THE_EDGE * self.left.radius.min(self.right.radius);
        let of_end = |end: &Sample, index_at_end: fn(&Pair) -> usize| {
            let mut unpaired = UnpairedModes { low_roots: end.real_roots, ..Default::default() };
            for (index, mode) in end.modes.iter().enumerate() {
                if self.pairs.iter().any(|pair| index_at_end(pair) == index) {
                    continue;
                }
                let is_above = end.height(index) > 0.0;
                if !is_above || is_overdamped(mode) {
                    unpaired.low_roots += 2;
                }
                if mode.s.norm() >= edge || is_overdamped(mode) {
                    continue;
                }
                if is_above {
                    unpaired.is_any_above_the_line = true;
                } else {
                    let least = unpaired.least_damping_below_the_line.get_or_insert(1.0);
                    *least = least.min(damping_ratio(mode.s));
                }
            }
            unpaired
        };
        [of_end(self.left, |pair| pair.old), of_end(self.right, |pair| pair.new)]
    }

    /// Whether a mode that is found at one end only may have crossed. One above the line should have come from
    /// the edge of the search, and one below it from two real roots. With no such roots at the other end, it
    /// has fallen all the way from beyond the edge.
    pub fn has_lost_a_mode(&self) -> bool {
        let [left, right] = self.unpaired_modes();
        [[&left, &right], [&right, &left]].into_iter().any(|[end, other]| {
            end.is_any_above_the_line
                || (end.least_damping_below_the_line.is_some() && end.low_roots > other.low_roots)
        })
    }

    /// Whether a mode below the line is found at one end only, with too little damping to be a new one. It may
    /// have fallen there while other roots left.
    fn has_stray_mode(&self) -> bool {
        let ends = self.unpaired_modes().into_iter();
        ends.filter_map(|end| end.least_damping_below_the_line)
            .any(|ratio| ratio < NEWLY_OSCILLATING_RATIO)
    }

    /// Whether the ends leave the crossings in doubt, so that the interval must be halved.
    pub fn is_in_doubt(&self) -> bool {
        self.has_lost_a_mode()
            || self.has_stray_mode()
            || self.pairs.iter().any(|mode| self.is_mode_in_doubt(mode))
    }

    fn is_mode_in_doubt(&self, mode: &Pair) -> bool {
        if self.is_overdamped_at_both_ends(mode) {
            return false;
        }
        if self.crosses(mode) && mode.mac < SAME_MODE_MAC {
            return true;
        }
        self.could_hide_crossings(mode)
            && (self.depth < LEAST_HALVINGS || self.clearance(mode) < self.chord_errors[mode.old])
    }

    /// Whether a mode is near enough to the line, and moves enough, to meet it more than its ends show.
    fn could_hide_crossings(&self, mode: &Pair) -> bool {
        let [left, right] = self.heights(mode);
        let line_rise = self.right.line - self.left.line;
        let mode_rise = right - left + line_rise;
        let keeps_pace = mode_rise > SLOWER_THAN_THE_LINE * line_rise;
        if self.crosses(mode) {
            return keeps_pace;
        }
        let margin = if keeps_pace { line_rise + mode_rise } else { NEAR_THE_LINE * line_rise };
        left.abs().min(right.abs()) < margin
    }

    /// How far a mode may stray from its chord without any further crossing.
    fn clearance(&self, mode: &Pair) -> f64 {
        let [left, right] = self.heights(mode);
        if self.crosses(mode) {
            // A parabola is monotone while it strays by less than a quarter of its rise.
            (right - left).abs() / 4.0
        } else {
            left.abs().min(right.abs())
        }
    }
}
