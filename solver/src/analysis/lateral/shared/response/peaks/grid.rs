//! A grid on which every resonance, and every turn of every curve, stands on several points.
//!
//! `ln |det Q(i w)|` is the sum of `ln |i w - s|` over the roots `s`, so it dips at every resonance, excited
//! or not. Against `ln w` the roots far from `w` add only a straight line. The grid starts as a geometric
//! one, and an interval is halved wherever that function or a curve bends, or a curve nearly levels off.

use super::limits::{FINEST, MOST_ROUNDS, PROMINENCE};
use super::reading::{CurvePoint, Reading, Solve};

/// The largest ratio of two neighbouring abscissas.
const COARSEST: f64 = 1.05;
/// A sweep through zero is searched down to this share of its largest abscissa.
const LOWEST: f64 = 1e-5;
/// The dip of `ln |det Q|` below its chord that shows a resonance which is not resolved. It leaves some
/// seven intervals between the half-power points.
const DIP: f64 = 0.04;
/// The departure of any logarithm from its chord that calls for more points.
const BEND: f64 = 0.05;
/// Such a bend is followed down to this relative width. At an antiresonance it would never end.
const FINEST_BEND: f64 = 2e-3;
/// Enough for several hundred undamped resonances.
const MOST_ADDED: usize = 100_000;
/// Abscissas within this share of each other are one point. It is well below the narrowest interval.
const SAME_ABSCISSA: f64 = 0.1 * FINEST;
/// Keeps a whole number of intervals from rounding up by chance.
const COUNT_SLACK: f64 = 1e-6;

/// One end of a grid. As a number, it is the index into [`Grid::ends`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];
}

/// The readings so far, and the means to add more.
pub(super) struct Grid<'a> {
    /// Ascending.
    pub readings: Vec<Reading>,
    /// The least and the greatest abscissa that were tried.
    pub ends: [f64; 2],
    /// False once any step of the search has given up.
    pub has_converged: bool,
    most_readings: usize,
    solve: Solve<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(readings: Vec<Reading>, solve: Solve<'a>) -> Self {
        let most_readings = readings.len() + MOST_ADDED;
        let mut grid = Self { readings, ends: [0.0; 2], has_converged: true, most_readings, solve };
        grid.sort();
        grid.ends = [grid.readings.first(), grid.readings.last()]
            .map(|end| end.map_or(0.0, |reading| reading.x));
        grid
    }

    fn sort(&mut self) {
        self.readings.sort_by(|a, b| a.x.total_cmp(&b.x));
        self.readings.dedup_by(|b, a| b.x - a.x <= SAME_ABSCISSA * b.x.abs());
    }

    /// Solves at some abscissas, keeps the readings, and also gives them in the order asked for.
    pub fn add(&mut self, xs: &[f64]) -> Vec<Option<Reading>> {
        let found = (self.solve)(xs);
        self.readings.extend(found.iter().flatten().cloned());
        self.sort();
        found
    }

    /// Resolves the sweep, and two intervals beyond each end, so that a peak beside an end shows as one.
    /// A table may have a notch between two points, so its `knots` become points too.
    pub fn resolve_sweep(&mut self, knots: &[f64]) {
        let lowest = LOWEST * self.ends[0].abs().max(self.ends[1].abs());
        let between = |pair: &[Reading]| geometric_between(pair[0].x, pair[1].x, lowest);
        let mut wanted: Vec<f64> = self.readings.windows(2).flat_map(between).collect();
        let mut knots = knots.to_vec();
        knots.retain(|&knot| self.ends[0] < knot && knot < self.ends[1]);
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        wanted.extend(knots);
        for end in End::BOTH {
            wanted.extend(self.move_end(end, COARSEST * COARSEST));
        }
        self.resolve(wanted);
    }

    /// Moves one end outward by a ratio, and gives the abscissas to add.
    pub fn move_end(&mut self, end: End, ratio: f64) -> Vec<f64> {
        let old = self.ends[end as usize];
        if old == 0.0 {
            return Vec::new();
        }
        let moves_away_from_zero = (old > 0.0) == (end == End::Upper);
        let new = if moves_away_from_zero { old * ratio } else { old / ratio };
        self.ends[end as usize] = new;
        [geometric_between(old.min(new), old.max(new), 0.0), vec![new]].concat()
    }

    /// Adds these abscissas, and then halves intervals until none is in doubt.
    pub fn resolve(&mut self, mut wanted: Vec<f64>) {
        for _ in 0..MOST_ROUNDS {
            let count = self.readings.len();
            if count + wanted.len() > self.most_readings {
                break;
            }
            self.add(&wanted);
            // Beside an undamped resonance the last midpoints cannot be solved.
            let is_stalled = self.readings.len() == count && self.readings.len() > 2;
            let before = std::mem::replace(&mut wanted, self.midpoints_in_doubt());
            if wanted.is_empty() || (is_stalled && wanted == before) {
                return;
            }
        }
        self.has_converged = false;
    }

    /// The middle of each interval that is part of a bend or a shoulder, ascending.
    fn midpoints_in_doubt(&self) -> Vec<f64> {
        let bends = self.readings.windows(3).filter(|three| is_bent(three));
        let shoulders = self.readings.windows(4).filter(|four| has_shoulder(four));
        let intervals = bends.chain(shoulders).flat_map(|run| run.windows(2));
        let mut midpoints: Vec<f64> = intervals
            .filter(|pair| relative_width(pair) > FINEST)
            .map(|pair| (pair[0].x + pair[1].x) / 2.0)
            .collect();
        midpoints.sort_by(f64::total_cmp);
        midpoints.dedup();
        midpoints
    }
}

/// The inner points of a geometric grid from `low` to `high`, which comes no nearer zero than `lowest`.
fn geometric_between(low: f64, high: f64, lowest: f64) -> Vec<f64> {
    if low < 0.0 {
        let below = geometric_between((-high).max(0.0), -low, lowest).into_iter().map(|x| -x);
        return below.chain(geometric_between(0.0, high.max(0.0), lowest)).collect();
    }
    let first = if low > 0.0 { low } else { lowest };
    if high <= COARSEST * first {
        return Vec::new();
    }
    let intervals = ((high / first).ln() / COARSEST.ln() - COUNT_SLACK).ceil();
    (1..intervals as usize).map(|i| first * (high / first).powf(i as f64 / intervals)).collect()
}

/// The width of some ascending readings over the abscissa of the first. It is 0 if they reach zero.
fn relative_width(run: &[Reading]) -> f64 {
    let first = run[0].x;
    let last = run[run.len() - 1].x;
    if first * last > 0.0 { (last - first) / first.abs() } else { 0.0 }
}

/// Whether, against `ln x`, the middle one of three readings lies too far from the chord of the others.
fn is_bent(three: &[Reading]) -> bool {
    let [a, b, c] = [&three[0], &three[1], &three[2]];
    let width = relative_width(three);
    if width == 0.0 {
        return false;
    }
    let share = (b.x / a.x).ln() / (c.x / a.x).ln();
    // How far the middle value lies below the chord.
    let dip = |[first, middle, last]: [f64; 3]| first + (last - first) * share - middle;
    let determinant_dip = dip([a, b, c].map(|reading| reading.log_determinant));
    let curve_bends = |curve: usize| {
        dip([a, b, c].map(|reading| reading.amplitudes[curve].ln())).abs() > BEND
            && three.iter().all(|reading| !reading.is_faint(curve))
    };
    determinant_dip > DIP
        || (width > FINEST_BEND
            && (determinant_dip < -BEND || (0..b.amplitudes.len()).any(curve_bends)))
}

/// Whether some curve so nearly levels off in the middle of four readings that it may turn twice there.
fn has_shoulder(four: &[Reading]) -> bool {
    let levels_off = |curve: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| four[index].point(curve));
        let rise = d.amplitude - a.amplitude;
        // Each slope is positive if it goes the way of the whole rise.
        let slope = |left: CurvePoint, right: CurvePoint| {
            rise.signum() * (right.amplitude - left.amplitude) / (right.x - left.x)
        };
        let [before, middle, after] = [slope(a, b), slope(b, c), slope(c, d)];
        // The least slope is smaller than the change of slope about it.
        (0.0..before.min(after)).contains(&middle)
            && middle < (before - middle) + (after - middle)
            && rise.abs() > PROMINENCE * b.amplitude
            && !four[1].is_faint(curve)
    };
    (0..four[0].amplitudes.len()).any(levels_off)
}
