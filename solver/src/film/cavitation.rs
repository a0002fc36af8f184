//! The steady pressure on one pad, and where its film ruptures.
//!
//! The symbols are those of [`flow`](super::flow). Oil bears no tension. So each cell either has a full film, in
//! which the flow balances, or has ruptured, and has no pressure:
//!
//! ```text
//! P >= 0,    A P + b >= 0,    P (A P + b) = 0
//! ```
//!
//! This is the discrete form of Reynolds' condition, that the pressure and its gradient vanish together where
//! the film ruptures. It is solved by an active-set method: solve on the full cells, drop those whose
//! pressure is negative, add the ruptured ones that oil flows into, and repeat until nothing changes. The
//! solution is unique, so the first guess decides only how many passes it takes.
//!
//! Source: C. W. Cryer, "The method of Christopherson for solving free boundary problems for infinite
//! journal bearings by means of finite differences", Math. Comp. 25, 1971 (not consulted; cited at second hand).

use std::array;

use super::block_factor::{BlockFactor, FullCells};
use super::flow::Faces;
use super::grid::{ROWS, Station};

/// The cap on the passes of the active-set method, should the set of full cells never settle.
const MOST_PASSES: usize = 400;
/// A ruptured cell fills only at a larger inflow than this, so that rounding cannot switch it back and forth.
const LEAST_INFLOW: f64 = 1e-11;

/// The cells of full film in the last solution, which are the first guess for the next.
#[derive(Clone, Default)]
pub(super) struct FullFilm {
    /// By stations. It is empty before the first solution.
    cells: Vec<FullCells>,
}

/// A solution of the steady equation.
pub(super) struct SteadyFilm<'a> {
    /// `P` at every station.
    pub pressure: Vec<Station>,
    /// The factors of `A` on the cells of full film.
    pub factor: BlockFactor<'a>,
}

impl FullFilm {
    /// Finds the cells of full film and their pressure. `None` if they do not settle.
    pub fn solve<'a>(&mut self, faces: &'a Faces) -> Option<SteadyFilm<'a>> {
        let inflow_at = |station: usize| {
            if faces.grid.is_unknown(station) { faces.shear_inflow(station) } else { [0.0; ROWS] }
        };
        let inflow: Vec<Station> = (0..=faces.grid.arc_intervals).map(inflow_at).collect();
        // With no earlier solution, the first guess is the converging part of the film.
        if self.cells.is_empty() {
            self.cells = inflow.iter().map(|station| station.map(|flow| flow > 0.0)).collect();
        }
        let mut factor = BlockFactor::new(faces, &self.cells);
        for _ in 0..MOST_PASSES {
            let pressure = factor.solve(&inflow);
            match self.revise(faces, &inflow, &pressure) {
                Some(first_changed) => factor.update(&self.cells, first_changed),
                None => return Some(SteadyFilm { pressure, factor }),
            }
        }
        None
    }

    /// Drops and adds cells. Gives the first station that changed, if any did.
    fn revise(&mut self, faces: &Faces, inflow: &[Station], pressure: &[Station]) -> Option<usize> {
        let mut first_changed = None;
        for (station, is_full) in self.cells.iter_mut().enumerate() {
            let bears_pressure = pressure[station].iter().all(|&pressure| pressure > 0.0);
            if bears_pressure || !faces.grid.is_unknown(station) {
                continue;
            }
            let outflow = faces.pressure_outflow(station, pressure);
            let is_full_next: FullCells = array::from_fn(|row| {
                if is_full[row] {
                    pressure[station][row] >= 0.0
                } else {
                    inflow[station][row] - outflow[row] > LEAST_INFLOW
                }
            });
            if is_full_next != *is_full {
                *is_full = is_full_next;
                first_changed.get_or_insert(station);
            }
        }
        first_changed
    }
}
