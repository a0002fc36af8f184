//! The three steps of the search for peaks in turn, and what they find.

use super::grid::Grid;
use super::reading::Solve;
use super::summit::{self, Summit};
use super::{Reading, half_power};

/// A local maximum of one curve.
#[derive(Clone, Debug)]
pub(crate) struct Peak {
    /// The abscissa: a speed or a frequency, in rad/s.
    pub x: f64,
    /// `None` at an undamped resonance.
    pub amplitude: Option<f64>,
    /// The abscissas of the half-power points below and above it, where the curve has them.
    pub half_power: [Option<f64>; 2],
}

impl Peak {
    /// The abscissa over the half-power width. Where only one side falls to half power, it stands for both.
    pub fn amplification(&self) -> Option<f64> {
        let width = match self.half_power {
            [Some(below), Some(above)] => above - below,
            [Some(side), None] | [None, Some(side)] => 2.0 * (side - self.x).abs(),
            [None, None] => return None,
        };
        Some(self.x.abs() / width)
    }
}

/// What a search for peaks found between the ends of a sweep.
pub(crate) struct Peaks {
    /// The given readings and those that the search added, ascending.
    pub readings: Vec<Reading>,
    /// The peaks of each curve, ascending.
    pub of_curves: Vec<Vec<Peak>>,
    /// False if some step gave up, so that a peak may be missing or inexact.
    pub has_converged: bool,
}

/// The peaks between the least and the greatest abscissa of some readings. The equations may change
/// abruptly at the `knots`.
pub(crate) fn find(readings: Vec<Reading>, knots: &[f64], solve: Solve<'_>) -> Peaks {
    let curve_count = readings.first().map_or(0, |reading| reading.amplitudes.len());
    let mut grid = Grid::new(readings, solve);
    let [from, to] = grid.ends;
    let sweep = from..=to;
    let mut of_curves = vec![Vec::new(); curve_count];
    if from < to {
        grid.resolve_sweep(knots);
        let mut summits: Vec<Summit> =
            (0..curve_count).flat_map(|curve| summit::on_grid(&grid.readings, curve)).collect();
        summit::close_in(&mut summits, &mut grid);
        summits.retain(|summit| {
            sweep.contains(&summit.vertex()) && !summit.is_rounding(&grid.readings)
        });
        for (summit, half_power) in summits.iter().zip(half_power::find(&summits, &mut grid)) {
            let peak = Peak { x: summit.vertex(), amplitude: summit.height(), half_power };
            of_curves[summit.curve].push(peak);
        }
        grid.readings.retain(|reading| sweep.contains(&reading.x));
    }
    Peaks { readings: grid.readings, of_curves, has_converged: grid.has_converged }
}
