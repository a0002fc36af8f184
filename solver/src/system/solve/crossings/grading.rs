//! A grid along which no coefficient changes manyfold from one point to the next.
//!
//! A mode depends on the logarithm of a stiffness. So where a table spans decades, all that happens to the modes
//! lies in a sliver of an interval, and its two ends may show nothing of it.

use crate::diagnostic::Result;
use crate::element::Matrices;
use crate::system::{OperatingPoint, System};

/// The most by which a direct coefficient may be multiplied over one interval.
const GREATEST_RATIO: f64 = 2.0;
/// This many halvings grade a straight line over six decades. The search goes on halving whatever it doubts.
const MOST_HALVINGS: usize = 20;

/// The direct coefficients of the variable elements, at one value of the parameter.
struct GridPoint {
    parameter: f64,
    coefficients: Vec<f64>,
}

type PointAt<'a> = dyn Fn(f64) -> Result<GridPoint> + 'a;

/// An ascending grid with further points, given the operating point at any value of its parameter.
pub(crate) fn graded_grid(
    system: &System<'_>,
    grid: &[f64],
    point: &dyn Fn(f64) -> OperatingPoint,
) -> Result<Vec<f64>> {
    let point_at = |parameter: f64| {
        let mut coefficients = Vec::new();
        let trial = point(parameter).trial();
        system.for_each_variable(trial, &mut Matrices::default(), |_, matrices| {
            for block in matrices.blocks() {
                coefficients.extend((0..block.size()).map(|i| block.get(i, i)));
            }
        })?;
        Ok(GridPoint { parameter, coefficients })
    };
    let points = grid.iter().copied().map(point_at).collect::<Result<Vec<_>>>()?;
    let mut graded: Vec<f64> = grid.first().copied().into_iter().collect();
    for ends in points.windows(2) {
        add_interval(&mut graded, [&ends[0], &ends[1]], MOST_HALVINGS, &point_at)?;
    }
    Ok(graded)
}

/// Adds the right end of an interval, after any points that it needs inside.
fn add_interval(
    graded: &mut Vec<f64>,
    [left, right]: [&GridPoint; 2],
    halvings_left: usize,
    point_at: &PointAt<'_>,
) -> Result<()> {
    // A coefficient that reaches zero has no ratio, and no number of halvings would give it one.
    let is_steep = |(a, b): (&f64, &f64)| a * b > 0.0 && (a / b).max(b / a) > GREATEST_RATIO;
    let are_comparable = left.coefficients.len() == right.coefficients.len();
    if halvings_left > 0
        && are_comparable
        && left.coefficients.iter().zip(&right.coefficients).any(is_steep)
    {
        let middle = point_at((left.parameter + right.parameter) / 2.0)?;
        add_interval(graded, [left, &middle], halvings_left - 1, point_at)?;
        return add_interval(graded, [&middle, right], halvings_left - 1, point_at);
    }
    graded.push(right.parameter);
    Ok(())
}
