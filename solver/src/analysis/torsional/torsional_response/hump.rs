//! The search for the top of a hump of the excess, between the speeds of the grid.
//!
//! Each trial is at the top of the parabola through the three highest samples. Where that lies outside the
//! bracket, or the steps do not shrink fast enough, it is a golden section of the longer side instead.
//!
//! Source: Brent, *Algorithms for Minimization without Derivatives*, 1973, chapter 5 (not consulted; cited
//! at second hand).

use crate::diagnostic::{Code, Error, Result};
use crate::units::rpm;

/// The bracket is narrowed to this share of its first width.
const BRACKET_TOLERANCE: f64 = 1e-5;
/// `(3 - sqrt 5) / 2`.
const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;
/// A smooth hump takes about 8 steps, and golden sections alone would take 24. With parabolas that do not help,
/// Brent's method can take about the square of that.
const MOST_STEPS: usize = 600;

/// The excess at a speed.
pub(super) type ExcessAt<'a> = dyn Fn(f64) -> Result<f64> + 'a;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub speed: f64,
    pub excess: f64,
}

impl Sample {
    pub fn is_over_limit(&self) -> bool {
        self.excess > 0.0
    }
}

/// Climbs the hump that three ascending samples show, and stops at the first sample over the limit.
pub(super) fn sample_over_limit(
    [left, mut best, right]: [Sample; 3],
    excess_at: &ExcessAt<'_>,
) -> Result<Option<Sample>> {
    let [mut low, mut high] = [left.speed, right.speed];
    let [mut second, mut third] =
        if left.excess > right.excess { [left, right] } else { [right, left] };
    // A step must also be long enough to change the speed.
    let least_step = (BRACKET_TOLERANCE * (high - low) / 4.0).max(2.0 * f64::EPSILON * high);
    let mut last_step = high - low;
    let mut step_before = high - low;
    for _ in 0..MOST_STEPS {
        let [below, above] = [low - best.speed, high - best.speed];
        let longer_side = if above > -below { above } else { below };
        if longer_side.abs() <= 2.0 * least_step {
            return Ok(None);
        }
        let to_vertex = step_to_vertex(best, second, third);
        let step;
        if to_vertex.abs() < step_before.abs() / 2.0 && below < to_vertex && to_vertex < above {
            let is_near_end = (to_vertex - below).min(above - to_vertex) < 2.0 * least_step;
            step = if is_near_end { least_step.copysign(longer_side) } else { to_vertex };
            step_before = last_step;
        } else {
            step = GOLDEN_SECTION * longer_side;
            step_before = longer_side;
        }
        last_step = step;

        let speed = best.speed + step.abs().max(least_step).copysign(step);
        let mut trial = Sample { speed, excess: excess_at(speed)? };
        if trial.is_over_limit() {
            return Ok(Some(trial));
        }
        // The lower of the two becomes an end of the bracket.
        if trial.excess > best.excess {
            std::mem::swap(&mut trial, &mut best);
        }
        if trial.speed < best.speed {
            low = trial.speed;
        } else {
            high = trial.speed;
        }
        if trial.excess >= second.excess || second.speed == best.speed {
            third = std::mem::replace(&mut second, trial);
        } else if trial.excess >= third.excess || third.speed == second.speed {
            third = trial;
        }
    }
    Err(Error::new(
        Code::NotConverged,
        format!("the peak near {:.0} rpm was not found", rpm(best.speed)),
        "smooth any step in a table over speed",
    ))
}

/// From the first sample to the vertex of the parabola through all three. It is not finite if there is none.
fn step_to_vertex(best: Sample, second: Sample, third: Sample) -> f64 {
    let [a, b] = [second, third].map(|other| other.speed - best.speed);
    let [drop_a, drop_b] = [second, third].map(|other| best.excess - other.excess);
    (a * a * drop_b - b * b * drop_a) / (2.0 * (a * drop_b - b * drop_a))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each shape has the height 1 at its centre, by its closed form.
    #[test]
    fn a_hump_is_found_just_when_its_top_is_over_the_limit() {
        let smooth = |offset: f64| 1.0 / (1.0 + offset * offset).sqrt();
        let narrow = |offset: f64| 1.0 / (1.0 + 400.0 * offset * offset).sqrt();
        let kinked = |offset: f64| 1.0 - 0.01 * offset.abs();
        let shapes: [&dyn Fn(f64) -> f64; 3] = [&smooth, &narrow, &kinked];
        for shape in shapes {
            for (speeds, centre) in [([9.0, 10.0, 12.0], 10.3), ([10.0, 10.0, 11.0], 10.02)] {
                for margin in [-1e-6, 1e-6] {
                    let excess = |speed: f64| shape(speed - centre) - 1.0 + margin;
                    let samples = speeds.map(|speed| Sample { speed, excess: excess(speed) });
                    let found = sample_over_limit(samples, &|speed| Ok(excess(speed))).unwrap();
                    assert_eq!(found.is_some(), margin > 0.0);
                }
            }
        }
    }
}
