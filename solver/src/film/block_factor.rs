//! Solves `A P = r` on the cells of full film, by block elimination from the leading edge to the trailing edge.
//!
//! Taken by stations, the matrix of [`flow`](super::flow) is block tridiagonal. The block `D_s` of station `s`
//! is tridiagonal, and `-E_s` joins it to the next, where `E_s` is the diagonal matrix of the conductances
//! between them. `A` is positive definite, so no pivoting is needed:
//!
//! ```text
//! factors:     G_s = (D_s - E_(s-1) G_(s-1) E_(s-1))^-1
//! forward:     y_s = G_s (r_s + E_(s-1) y_(s-1))
//! backward:    P_s = y_s + G_s E_s P_(s+1)
//! ```
//!
//! Each inverse is taken over the full cells of its station, and is zero in the rows and columns of the others,
//! which holds their pressure at zero. `G_s` depends on no later station, so when the rupture of the film moves
//! near the trailing edge, most of the factors stand.
//!
//! **A plain bore** is a pad whose two edges share one unknown pressure, that of the seam. The response of the
//! other stations to a unit pressure on each of its rows gives the seam's Schur complement. A seam at which the
//! film has ruptured has no pressure, and costs nothing.
//!
//! Source: G. H. Golub and C. F. Van Loan, "Matrix Computations", on block tridiagonal systems (not consulted;
//! cited at second hand).

use std::array;

use super::flow::Faces;
use super::grid::{ROWS, Station, difference, product, scaled, sum};

/// For each row of a station, whether the film is full there.
pub(super) type FullCells = [bool; ROWS];
/// A station with no full cell.
pub(super) const RUPTURED: FullCells = [false; ROWS];

/// A symmetric matrix over the rows of a station.
type Block = [Station; ROWS];

/// The factors of `A`.
pub(super) struct BlockFactor<'a> {
    faces: &'a Faces,
    /// `G_s`, up to the station before the last. It is `None` where no cell is full.
    inverses: Vec<Option<Block>>,
    /// The inverse of the seam's Schur complement, if there is a seam with a full cell.
    seam_inverse: Option<Block>,
}

impl<'a> BlockFactor<'a> {
    /// Factors `A` over the cells that are full, which are listed for every station.
    pub fn new(faces: &'a Faces, full_cells: &[FullCells]) -> Self {
        let mut inverses = Vec::with_capacity(faces.grid.arc_intervals);
        // The leading edge.
        inverses.push(None);
        let mut factor = Self { faces, inverses, seam_inverse: None };
        factor.update(full_cells, 1);
        factor
    }

    /// Factors `A` again, after a change of the full cells at `first_changed` and at later stations only.
    pub fn update(&mut self, full_cells: &[FullCells], first_changed: usize) {
        let last = self.faces.grid.arc_intervals;
        self.inverses.truncate(first_changed);
        for (station, is_full) in full_cells.iter().enumerate().take(last).skip(first_changed) {
            let inverse =
                (*is_full != RUPTURED).then(|| invert(self.pivot_block(station), is_full));
            self.inverses.push(inverse);
        }
        let is_full = &full_cells[last];
        self.seam_inverse = (*is_full != RUPTURED).then(|| invert(self.seam_block(), is_full));
    }

    /// `D_s - E_(s-1) G_(s-1) E_(s-1)`.
    fn pivot_block(&self, station: usize) -> Block {
        let before = &self.faces.along_arc[station - 1];
        let after = &self.faces.along_arc[station];
        let axial = &self.faces.along_axis[station];
        let mut block = match &self.inverses[station - 1] {
            Some(inverse) => {
                array::from_fn(|row| scaled(-before[row], &product(&inverse[row], before)))
            }
            None => Block::default(),
        };
        for row in 0..ROWS {
            block[row][row] += before[row] + after[row] + axial[row];
        }
        for row in 1..ROWS {
            let conductance = axial[row - 1];
            block[row][row] += conductance;
            block[row][row - 1] -= conductance;
            block[row - 1][row] -= conductance;
        }
        block
    }

    /// The flow out of the seam under a unit pressure on each of its rows, with all other cells in balance.
    fn seam_block(&self) -> Block {
        let seam = self.faces.grid.arc_intervals;
        array::from_fn(|row| {
            let mut unit_pressure = [0.0; ROWS];
            unit_pressure[row] = 1.0;
            let mut pressure = vec![[0.0; ROWS]; seam + 1];
            self.solve_between_edges(unit_pressure, &mut pressure);
            self.faces.pressure_outflow(seam, &pressure)
        })
    }

    /// The pressure at every station that drives the `inflow` of each full cell out again.
    pub fn solve(&self, inflow: &[Station]) -> Vec<Station> {
        let mut pressure = inflow.to_vec();
        self.solve_between_edges([0.0; ROWS], &mut pressure);
        if let Some(inverse) = &self.seam_inverse {
            let seam = self.faces.grid.arc_intervals;
            let excess = difference(&inflow[seam], &self.faces.pressure_outflow(seam, &pressure));
            pressure.copy_from_slice(inflow);
            self.solve_between_edges(apply(inverse, &excess), &mut pressure);
        }
        pressure
    }

    /// Turns the inflows in `field` into pressures, with the given pressure on both edges.
    fn solve_between_edges(&self, edge_pressure: Station, field: &mut [Station]) {
        let last = self.faces.grid.arc_intervals;
        let conductances = &self.faces.along_arc;
        field[0] = edge_pressure;
        field[last] = edge_pressure;
        for station in 1..last {
            field[station] = self.inverses[station].as_ref().map_or([0.0; ROWS], |inverse| {
                let from_before = product(&conductances[station - 1], &field[station - 1]);
                apply(inverse, &sum(&field[station], &from_before))
            });
        }
        for station in (1..last).rev() {
            if let Some(inverse) = &self.inverses[station] {
                let from_after = product(&conductances[station], &field[station + 1]);
                field[station] = sum(&field[station], &apply(inverse, &from_after));
            }
        }
    }
}

/// The product of a block and a vector.
#[inline]
fn apply(block: &Block, vector: &Station) -> Station {
    let term = |row: usize| scaled(vector[row], &block[row]);
    (1..ROWS).fold(term(0), |total, row| sum(&total, &term(row)))
}

/// The inverse of a block over the full cells, by Gauss-Jordan elimination.
///
/// Each step pivots on the first entry, and then moves the first row and column to the end, so that the last step
/// restores their order. A ruptured cell takes zero for the reciprocal of its pivot, which clears its row and column.
#[inline(always)]
fn invert(mut block: Block, is_full: &FullCells) -> Block {
    // The pivot's column gives its place to one of the inverse, which starts as a column of the identity.
    let shifted = |row: &Station, last: f64| -> Station {
        array::from_fn(|column| *row.get(column + 1).unwrap_or(&last))
    };
    for &is_full in is_full {
        let reciprocal = if is_full { block[0][0].recip() } else { 0.0 };
        let pivot_row = scaled(reciprocal, &shifted(&block[0], 1.0));
        for row in 1..ROWS {
            let multiple = scaled(block[row][0], &pivot_row);
            block[row - 1] = difference(&shifted(&block[row], 0.0), &multiple);
        }
        block[ROWS - 1] = pivot_row;
    }
    block
}

#[cfg(test)]
mod tests {
    use super::super::grid::Grid;
    use super::*;

    /// Every face has another conductance, as where the viscosity varies over the pad.
    fn uneven_faces(is_periodic: bool, random: &mut fastrand::Rng) -> Faces {
        let grid = Grid::new(1.0, 0.5, is_periodic);
        let mut field = |count: usize| -> Vec<Station> {
            (0..count).map(|_| array::from_fn(|_| 0.1 + random.f64())).collect()
        };
        Faces {
            grid,
            along_arc: field(grid.arc_intervals),
            shear_flow: field(grid.arc_intervals),
            along_axis: field(grid.arc_intervals + 1),
        }
    }

    /// The judge is the balance of each cell, summed face by face with no use of the factors.
    #[test]
    fn the_pressure_balances_every_full_cell_and_is_zero_in_the_others() {
        let mut random = fastrand::Rng::with_seed(1);
        for is_periodic in [false, true] {
            let faces = uneven_faces(is_periodic, &mut random);
            let last = faces.grid.arc_intervals;
            let inflow = &faces.along_axis;
            let mut full_cells: Vec<FullCells> =
                (0..=last).map(|station| [faces.grid.is_unknown(station); ROWS]).collect();
            let mut factor = BlockFactor::new(&faces, &full_cells);
            for first_changed in [last, last / 2, 1] {
                for is_full in full_cells[first_changed..].iter_mut().flatten() {
                    *is_full &= random.f64() < 0.8;
                }
                full_cells[last - 3] = if first_changed < last { RUPTURED } else { [true; ROWS] };
                factor.update(&full_cells, first_changed);
                let pressure = factor.solve(inflow);
                assert_eq!(pressure[0], pressure[last]);
                for station in 1..=last {
                    let outflow = faces.pressure_outflow(station, &pressure);
                    for row in 0..ROWS {
                        if full_cells[station][row] {
                            assert!((outflow[row] - inflow[station][row]).abs() < 1e-12);
                        } else {
                            assert_eq!(pressure[station][row], 0.0);
                        }
                    }
                }
            }
        }
    }
}
