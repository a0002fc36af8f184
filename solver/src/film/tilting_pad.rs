//! A rigid, massless pad on a rigid pivot: the tilt at which it balances, and what it then does to the journal.
//!
//! The pad balances where the film has no moment about the pivot, `f_t = 0`. It can then push only along the
//! normal `n` through the pivot. With `Z = K + i v C` for a motion at `v` times the running speed, the tilt `t`
//! is condensed out:
//!
//! ```text
//! Z_journal = (Z_nn - Z_nt Z_tn / Z_tt) n n'
//! ```
//!
//! The balance moves with the journal's approach `u_n` as `dt/du_n = -K_tn / K_tt`, so each search starts from
//! the last balance, carried along that slope.
//!
//! Source: J. W. Lund, "Spring and damping coefficients for the tilting-pad journal bearing", ASLE Trans. 7,
//! 1964 (not consulted; cited at second hand).

use nalgebra::Vector2;

use super::BoreGeometry;
use super::pad::{FilmForce, Pad, Reaction};
use crate::numerics::Complex;

/// The distance from the pivot to the centre of pressure that counts as none, over the radius.
const MOMENT_TOLERANCE: f64 = 1e-9;
/// The same once the bracket on the tilt has closed to [`TILT_TOLERANCE`], and no better tilt can be found.
const LOOSE_MOMENT_TOLERANCE: f64 = 1e-4;
/// The width of a bracket that counts as closed.
const TILT_TOLERANCE: f64 = 1e-12;
/// The cap on the steps of one search.
const MOST_STEPS: usize = 120;
/// After this many of Newton's steps every other step bisects, so that the bracket is sure to close.
const PURE_NEWTON_STEPS: usize = 8;
/// The share of the range of tilt that is kept clear at each end, where an edge would touch.
const EDGE_MARGIN: f64 = 1e-3;
/// A pad that balances at no tilt is unloaded, once the search has narrowed to this share of the range.
const UNLOADED_WIDTH: f64 = 1e-4;
/// A smaller working preload, or load on a pad, is rounding error.
const NEGLIGIBLE: f64 = 1e-8;
/// The offset of a pivot in the middle of its pad.
const CENTRAL_PIVOT: f64 = 0.5;
/// The indices of `n` and `t` in a [`Reaction`].
const NORMAL: usize = 0;
const TILT: usize = 1;

/// A pad on its pivot, which keeps its last tilt as the next first guess.
#[derive(Clone)]
pub(super) struct TiltingPad {
    pad: Pad,
    /// From the centre of the bearing toward the pivot.
    normal: Vector2<f64>,
    /// A shift of the journal along the pad changes the film as a tilt does, and is counted in this one.
    tilt: f64,
    /// The motion of the journal along the normal, for which that tilt was found.
    approach: f64,
    /// `dt/du_n` there, or zero if the pad did not balance.
    tilt_slope: f64,
    /// The nearest approach at which a search has found that the pad carries nothing.
    unloaded_approach: f64,
}

impl TiltingPad {
    /// Mounts a pad whose pivot lies along `normal`.
    pub fn new(pad: Pad, normal: Vector2<f64>) -> Self {
        let unloaded_approach = f64::NEG_INFINITY;
        Self { pad, normal, tilt: 0.0, approach: 0.0, tilt_slope: 0.0, unloaded_approach }
    }

    /// Finds the tilt at which the pad has no moment, by Newton's method within a bracket. `None` if the
    /// journal touches the pad, or the search fails.
    ///
    /// Where the film curves toward the pivot (a positive working preload) there is one such tilt.
    /// Otherwise the centre of pressure stays behind the middle of the pad: it first moves forward with
    /// the tilt, and then back. A pivot at or before the middle then carries nothing. One behind it has
    /// two balances or none, and the stable one is at the larger tilt. Where it has none, it has none with the
    /// journal farther away either, since the film then curves still more away from the pivot.
    pub fn balance(&mut self, bore: &BoreGeometry, journal: Vector2<f64>) -> Option<FilmForce> {
        let approach = journal.dot(&self.normal);
        let unloaded = FilmForce::unloaded(1.0 - approach);
        let working_preload = bore.preload / (1.0 - bore.preload) + approach;
        let mut has_balance = working_preload > NEGLIGIBLE;
        if !has_balance && (bore.offset <= CENTRAL_PIVOT || approach <= self.unloaded_approach) {
            return Some(unloaded);
        }
        self.tilt += self.tilt_slope * (approach - self.approach);
        self.approach = approach;
        self.tilt_slope = 0.0;
        let [least_tilt, largest_tilt] = self.pad.tilt_range(approach);
        let range = largest_tilt - least_tilt;
        let mut low = least_tilt + EDGE_MARGIN * range;
        let mut high = largest_tilt - EDGE_MARGIN * range;
        for step in 0..MOST_STEPS {
            if !(low..=high).contains(&self.tilt) {
                self.tilt = (low + high) / 2.0;
            }
            let reaction = self.pad.reaction(Vector2::new(approach, self.tilt))?;
            let moment = reaction.force[TILT];
            let load = load_on_pivot(&reaction);
            let is_closed = high - low < TILT_TOLERANCE;
            let tolerance = if is_closed { LOOSE_MOMENT_TOLERANCE } else { MOMENT_TOLERANCE };
            if load > 0.0 && moment.abs() <= tolerance * load {
                self.tilt_slope = tilt_slope(&reaction);
                return Some(self.condense(&reaction));
            }
            if is_closed {
                return (load < NEGLIGIBLE).then_some(unloaded);
            }
            has_balance |= moment > 0.0;
            if !has_balance && high - low < UNLOADED_WIDTH * range {
                self.unloaded_approach = approach;
                return Some(unloaded);
            }
            // With no pressure there is no moment, and the wedge must close further.
            if moment >= 0.0 || (!has_balance && does_pressure_move_forward(&reaction)) {
                low = self.tilt;
            } else {
                high = self.tilt;
            }
            self.tilt = self.next_tilt(&reaction, [low, high], step);
        }
        None
    }

    /// Newton's step `t + f_t / K_tt` if it may be taken, or else the middle of the bracket.
    fn next_tilt(&self, reaction: &Reaction, [low, high]: [f64; 2], step: usize) -> f64 {
        let tilt_stiffness = reaction.stiffness[(TILT, TILT)];
        let newton = self.tilt + reaction.force[TILT] / tilt_stiffness;
        let is_newtons_turn = step < PURE_NEWTON_STEPS || step.is_multiple_of(2);
        if is_newtons_turn && tilt_stiffness > 0.0 && newton > low && newton < high {
            newton
        } else {
            (low + high) / 2.0
        }
    }

    /// What the balanced pad does to the journal, with its tilt condensed out.
    fn condense(&self, reaction: &Reaction) -> FilmForce {
        let Reaction { force, stiffness, damping, thinnest } = reaction;
        // Z_nn - Z_nt Z_tn / Z_tt
        let normal_impedance = |whirl_ratio: f64| {
            let z = |i, j| Complex::new(stiffness[(i, j)], whirl_ratio * damping[(i, j)]);
            if z(TILT, TILT).norm() > 0.0 {
                z(NORMAL, NORMAL) - z(NORMAL, TILT) * z(TILT, NORMAL) / z(TILT, TILT)
            } else {
                z(NORMAL, NORMAL)
            }
        };
        let projection = self.normal * self.normal.transpose();
        let synchronous = normal_impedance(1.0);
        FilmForce {
            force: self.normal * force[NORMAL],
            static_stiffness: projection * normal_impedance(0.0).re,
            impedance: projection.map(|share| synchronous * share),
            thinnest: *thinnest,
        }
    }
}

/// The force with which the film presses the pad on its pivot.
fn load_on_pivot(reaction: &Reaction) -> f64 {
    -reaction.force[NORMAL]
}

/// `dt/du_n` at a stable balance, and otherwise zero.
fn tilt_slope(Reaction { stiffness, .. }: &Reaction) -> f64 {
    let tilt_stiffness = stiffness[(TILT, TILT)];
    if tilt_stiffness > 0.0 { -stiffness[(TILT, NORMAL)] / tilt_stiffness } else { 0.0 }
}

/// Whether more tilt moves the centre of pressure toward the leading edge: `d(moment / load)/dt > 0`.
fn does_pressure_move_forward(reaction: &Reaction) -> bool {
    let moment_slope = -reaction.stiffness[(TILT, TILT)];
    let load_slope = reaction.stiffness[(NORMAL, TILT)];
    moment_slope * load_on_pivot(reaction) - reaction.force[TILT] * load_slope > 0.0
}

#[cfg(test)]
mod tests {
    use super::super::grid::Grid;
    use super::*;

    /// The judge is a pad that has never been solved, and so searches its whole range of tilt.
    #[test]
    fn what_a_pad_keeps_of_earlier_balances_changes_no_later_one() {
        for offset in [0.5, 0.55, 0.65] {
            let bore = BoreGeometry {
                half_length: 0.5,
                is_plain: false,
                pivots: vec![0.0],
                arc: 1.05,
                offset,
                preload: 0.1,
                is_tilting: true,
            };
            let grid = Grid::new(bore.arc, bore.half_length, false);
            let fresh = TiltingPad::new(Pad::new(grid, offset, bore.preload), Vector2::x());
            let mut used = fresh.clone();
            let receding = (0..=18).map(|step| 0.9 - 0.1 * f64::from(step));
            for approach in receding.clone().chain(receding.rev()) {
                let journal = Vector2::new(approach, 0.0);
                let expected = fresh.clone().balance(&bore, journal).unwrap().force.x;
                let found = used.balance(&bore, journal).unwrap().force.x;
                assert!((found - expected).abs() <= 1e-5 * expected.abs(), "{offset}, {approach}");
            }
        }
    }
}
