//! Reynolds' equation on one pad, discretised by finite volumes on its [`grid`](super::grid).
//!
//! With the film `H = h / c`, the pressure `P = p c^2 / (6 mu W R^2)` and the time `T = W t`, the equation is a
//! balance of the flow `q`:
//!
//! ```text
//! div q + 2 dH/dT = 0,    q_a = H - H^3 dP/da,    q_Z = -H^3 dP/dZ
//! ```
//!
//! Over the area of a whole cell, the flow through the face from node `i` to its neighbour `j` is
//!
//! ```text
//! conductance (P_i - P_j) + shear flow
//!
//! along the arc:     conductance = share H^3 / da^2,    shear flow = share H / da
//! along the axis:    conductance = H^3 / dZ^2,          no shear flow
//! ```
//!
//! with `H` taken at the face, and `share` the part of a whole cell that the two nodes have. The net outflow of
//! the cells is so `A P + b`, where `A` is symmetric and has five entries a row.
//!
//! Each face has a conductance of its own, and the solution of the pressure needs nothing else of the oil.

use super::grid::{CELL_SHARES, Grid, ROWS, Station, axial_drop, difference, product, scaled, sum};

/// The law of flow through each face of a pad.
pub(super) struct Faces {
    pub grid: Grid,
    /// The conductances from each station to the next.
    pub along_arc: Vec<Station>,
    /// The oil that the journal drags from each station to the next.
    pub shear_flow: Vec<Station>,
    /// The conductances within each station, from each row to the next.
    pub along_axis: Vec<Station>,
}

impl Faces {
    /// Those of a laminar film of constant viscosity, whose `H` is listed by half steps.
    pub fn laminar(grid: Grid, film: &[f64]) -> Self {
        let between_stations = || film.iter().skip(1).step_by(2);
        let at_stations = film.iter().step_by(2);
        let shear_shares = scaled(grid.arc_step.recip(), &CELL_SHARES);
        let pressure_shares = scaled(grid.arc_step.powi(-2), &CELL_SHARES);
        let axial_factor = grid.axial_step.powi(-2);
        Self {
            grid,
            along_arc: between_stations().map(|h| scaled(h.powi(3), &pressure_shares)).collect(),
            shear_flow: between_stations().map(|&h| scaled(h, &shear_shares)).collect(),
            along_axis: at_stations.map(|h| [h.powi(3) * axial_factor; ROWS]).collect(),
        }
    }

    /// The index of the faces that follow a station along the arc. After the seam come the first.
    #[inline]
    pub fn after(&self, station: usize) -> usize {
        if station == self.grid.arc_intervals { 0 } else { station }
    }

    /// The flow that the pressure drives from a station to the next.
    #[inline]
    pub fn pressure_flow(&self, station: usize, pressure: &[Station]) -> Station {
        product(&self.along_arc[station], &difference(&pressure[station], &pressure[station + 1]))
    }

    /// The flow from each row of a station to the next.
    #[inline]
    pub fn axial_flow(&self, station: usize, pressure: &[Station]) -> Station {
        product(&self.along_axis[station], &axial_drop(&pressure[station]))
    }

    /// `-b`: the oil that is dragged into the cells of a station, less what is dragged out.
    #[inline]
    pub fn shear_inflow(&self, station: usize) -> Station {
        difference(&self.shear_flow[station - 1], &self.shear_flow[self.after(station)])
    }

    /// `A P` at a station: the net flow that the pressure drives out of its cells.
    #[inline]
    pub fn pressure_outflow(&self, station: usize, pressure: &[Station]) -> Station {
        let leaving = self.pressure_flow(self.after(station), pressure);
        let entering = self.pressure_flow(station - 1, pressure);
        let axial_flow = self.axial_flow(station, pressure);
        let mut outflow = sum(&difference(&leaving, &entering), &axial_flow);
        for row in 1..ROWS {
            outflow[row] -= axial_flow[row - 1];
        }
        outflow
    }
}
