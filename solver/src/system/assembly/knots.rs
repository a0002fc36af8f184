//! The points of the elements' tables, which every search puts on its grid.
//!
//! Between two knots each coefficient is smooth and monotone, so no feature of a table can hide there.

use crate::diagnostic::{Code, Error};
use crate::element::State;
use crate::system::{DofMap, System};

/// Points of a grid that are closer than this share of their size count as one.
const SAME_POINT: f64 = 1e-9;

/// An ascending grid, with the knots that lie between its ends.
pub(crate) fn merged_grid(mut grid: Vec<f64>, knots: &[f64]) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (grid.first(), grid.last()) else { return grid };
    let is_apart = |a: f64, b: f64| b - a > SAME_POINT * a.abs().max(b.abs());
    grid.extend(knots.iter().filter(|&&knot| is_apart(first, knot) && is_apart(knot, last)));
    grid.sort_by(f64::total_cmp);
    grid.dedup_by(|later, earlier| !is_apart(*earlier, *later));
    grid
}

impl System<'_> {
    /// The speeds of the analysis, in both senses, at which some table has a knot.
    pub fn table_speeds(&self) -> Vec<f64> {
        self.variable_elements.iter().flat_map(|&index| self.dof_map.table_speeds(index)).collect()
    }

    /// The frequencies at which some table has a knot.
    pub fn table_frequencies(&self) -> Vec<f64> {
        let elements =
            self.variable_elements.iter().map(|&index| self.dof_map.meshed_element(index).element);
        elements.flat_map(|element| element.table_frequencies()).collect()
    }
}

impl DofMap<'_> {
    /// The speeds of the analysis, in both senses, at which the tables of one element have a knot.
    pub fn table_speeds(&self, element_index: usize) -> Vec<f64> {
        let message = "the knots of a table cannot depend on the load";
        let no_load = || Err(Error::new(Code::InvalidInput, message, ""));
        let meshed = self.meshed_element(element_index);
        let at_unit_speed = self.running(meshed, 1.0, 1.0);
        let state =
            State::new(self.assembly_options.motion, meshed.ratios, at_unit_speed, &no_load);
        let knots = meshed.element.table_speeds(&state).into_iter();
        knots.filter(|knot| knot.is_finite()).flat_map(|knot| [knot, -knot]).collect()
    }
}
