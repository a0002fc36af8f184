//! Finds the peaks of response curves, and their half-power points, whatever grid the user gave.
//!
//! The grid is first refined wherever `log |det Q|` dips, which it does at every resonance. Each peak
//! then stands on several points, and is closed in on by parabolas through `1 / A^2`.

use crate::input::even;

/// No grid is coarser than this many intervals.
const COARSEST: usize = 96;
/// The dip below its neighbours at which a point shows a resonance that is not resolved.
const DIP: f64 = 0.04;
/// The narrowest interval, relative to its speed. A peak this narrow has no damping.
const FINEST: f64 = 1e-8;
const MOST_ROUNDS: usize = 32;
const MOST_ADDED: usize = 20_000;

/// The curves at one abscissa.
#[derive(Clone)]
pub(crate) struct Reading {
    pub x: f64,
    pub log_determinant: f64,
    pub amplitudes: smallvec::SmallVec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Peak {
    pub x: f64,
    /// `None` at an undamped resonance.
    pub amplitude: Option<f64>,
    pub amplification: Option<f64>,
}

/// Solves at some abscissas. A point exactly on an undamped resonance has no reading.
pub(crate) type Solve<'a> = &'a dyn Fn(&[f64]) -> Vec<Option<Reading>>;

/// The readings, with more added until every resonance between the ends is resolved.
pub(crate) fn resolve(mut readings: Vec<Reading>, solve: Solve<'_>) -> Vec<Reading> {
    let tidy = |readings: &mut Vec<Reading>| {
        readings.sort_by(|a, b| a.x.total_cmp(&b.x));
        readings.dedup_by(|b, a| b.x - a.x <= 0.1 * FINEST * b.x.abs());
    };
    tidy(&mut readings);
    let (range, cap) = (
        readings.last().zip(readings.first()).map_or(0.0, |(last, first)| last.x - first.x),
        readings.len() + MOST_ADDED,
    );
    let fill = |pair: &[Reading]| {
        let parts =
            ((pair[1].x - pair[0].x) / range * COARSEST as f64 - 1e-6).ceil().max(1.0) as usize;
        even(pair[0].x, pair[1].x, parts + 1).into_iter().take(parts).skip(1)
    };
    let mut wanted: Vec<f64> = readings.windows(2).flat_map(fill).collect();
    // An end has one neighbour, so a resonance beside it makes no dip: the points crowd toward it anyway.
    let ends = readings.first().zip(readings.last()).filter(|_| range > 0.0);
    wanted.extend(
        ends.into_iter()
            .flat_map(|(first, last)| {
                [300.0, 1e3, 4e3, 16e3]
                    .map(|parts| [first.x + range / parts, last.x - range / parts])
            })
            .flatten(),
    );
    for _ in 0..MOST_ROUNDS {
        readings.extend(solve(&wanted).into_iter().flatten());
        tidy(&mut readings);
        let dips = |three: &&[Reading]| {
            let [a, b, c] = [0, 1, 2].map(|i| (three[i].x, three[i].log_determinant));
            a.1 + (c.1 - a.1) * (b.0 - a.0) / (c.0 - a.0) - b.1 > DIP
        };
        let intervals = readings
            .windows(3)
            .filter(dips)
            .flat_map(|three| [[three[0].x, three[1].x], [three[1].x, three[2].x]]);
        wanted = intervals
            .filter(|[a, b]| b - a > FINEST * b.abs().max(a.abs()).max(1e-6 * range))
            .map(|[a, b]| (a + b) / 2.0)
            .collect();
        wanted.sort_by(f64::total_cmp);
        wanted.dedup();
        if wanted.is_empty() || readings.len() > cap {
            break;
        }
    }
    readings
}

/// A peak that is being closed in on: the best point of one curve and its two neighbours.
struct Summit {
    curve: usize,
    index: usize,
    points: [[f64; 2]; 3],
}

impl Summit {
    fn width(&self) -> f64 {
        self.points[2][0] - self.points[0][0]
    }

    /// The vertex of the parabola through `1 / A^2`, which is exact for a lone resonance.
    fn vertex(&self) -> f64 {
        let [[a, fa], [b, fb], [c, fc]] =
            self.points.map(|[x, amplitude]| [x, (self.points[1][1] / amplitude).powi(2)]);
        let (left, right) = ((b - a) * (fc - fb), (c - b) * (fa - fb));
        let vertex = b + 0.5 * ((c - b) * right - (b - a) * left) / (left + right);
        if vertex > a && vertex < c { vertex } else { b }
    }

    fn is_flat(&self) -> bool {
        self.points[0][1].min(self.points[2][1]) > self.points[1][1] * (1.0 - 1e-6)
            || self.width() < 2.0 * FINEST * self.points[1][0].abs()
    }
}

/// The peaks of each curve of some resolved readings, ascending.
pub(crate) fn find(readings: &[Reading], solve: Solve<'_>) -> Vec<Vec<Peak>> {
    let curves = readings.first().map_or(0, |reading| reading.amplitudes.len());
    let point = |index: usize, curve: usize| [readings[index].x, readings[index].amplitudes[curve]];
    let mut summits = Vec::new();
    for (curve, index) in (0..curves)
        .flat_map(|curve| (1..readings.len().max(1) - 1).map(move |index| (curve, index)))
    {
        let points = [index - 1, index, index + 1].map(|index| point(index, curve));
        let height = points[1][1];
        // Rounding makes ripples on a flat curve, and on one that should be zero.
        let stands_out = |side: &mut dyn Iterator<Item = usize>| {
            side.map(|other| point(other, curve)[1])
                .take_while(|&other| other <= height)
                .any(|other| other < height * (1.0 - 1e-4))
        };
        let is_heard =
            height > 1e-9 * readings[index].amplitudes.iter().copied().fold(0.0, f64::max);
        if height > points[0][1]
            && is_heard
            && stands_out(&mut (0..index).rev())
            && stands_out(&mut (index + 1..readings.len()))
        {
            summits.push(Summit { curve, index, points });
        }
    }
    for _ in 0..MOST_ROUNDS {
        let mut open: Vec<&mut Summit> =
            summits.iter_mut().filter(|summit| !summit.is_flat()).collect();
        if open.is_empty() {
            break;
        }
        let trials: Vec<f64> = open
            .iter()
            .flat_map(|summit| {
                [-0.02, 0.0, 0.02].map(|share| summit.vertex() + share * summit.width())
            })
            .collect();
        for (summit, found) in open.iter_mut().zip(solve(&trials).chunks(3)) {
            let inside = found.iter().flatten().filter(|reading| {
                reading.x > summit.points[0][0] && reading.x < summit.points[2][0]
            });
            let mut points: Vec<[f64; 2]> = inside
                .map(|reading| [reading.x, reading.amplitudes[summit.curve]])
                .chain(summit.points)
                .collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            points.dedup_by(|b, a| b[0] - a[0] <= 1e-3 * summit.width());
            if let Some(best) =
                (1..points.len() - 1).max_by(|&a, &b| points[a][1].total_cmp(&points[b][1]))
            {
                summit.points = [points[best - 1], points[best], points[best + 1]];
            }
        }
    }
    let half_powers = half_power_points(readings, &summits, solve);
    let mut peaks = vec![Vec::new(); curves];
    for (summit, sides) in summits.iter().zip(half_powers.chunks(2)) {
        let (x, is_bounded) = (
            summit.vertex(),
            summit.points[0][1].min(summit.points[2][1]) > 0.9 * summit.points[1][1],
        );
        // Where one side never falls to half power, the other stands for both.
        let widths: Vec<f64> = sides.iter().flatten().map(|side| (side - x).abs()).collect();
        let amplification = (is_bounded && !widths.is_empty())
            .then(|| x.abs() * widths.len() as f64 / (2.0 * widths.iter().sum::<f64>()));
        peaks[summit.curve].push(Peak {
            x,
            amplitude: is_bounded.then_some(summit.points[1][1]),
            amplification,
        });
    }
    peaks
}

/// For each summit, the points to its left and right where the curve first falls to `1 / sqrt(2)` of it.
fn half_power_points(
    readings: &[Reading],
    summits: &[Summit],
    solve: Solve<'_>,
) -> Vec<Option<f64>> {
    // The level is passed between two points, which the secant method then improves.
    let mut sides = Vec::new();
    let excess = |summit: &Summit, reading: &Reading| {
        [reading.x, reading.amplitudes[summit.curve] / summit.points[1][1] - 0.5_f64.sqrt()]
    };
    for summit in summits {
        let walk = |indices: &mut dyn Iterator<Item = usize>| {
            let mut above = [summit.points[1][0], 1.0 - 0.5_f64.sqrt()];
            for next in indices
                .map(|index| excess(summit, &readings[index]))
                .take_while(|next| next[1] <= 1.0 - 0.5_f64.sqrt())
            {
                if next[1] < 0.0 {
                    return Some((summit, [above, next]));
                }
                above = next;
            }
            None
        };
        sides.extend([
            walk(&mut (0..summit.index).rev()),
            walk(&mut (summit.index + 1..readings.len())),
        ]);
    }
    let secant = |[a, b]: &[[f64; 2]; 2]| {
        Some(b[0] - b[1] * (b[0] - a[0]) / (b[1] - a[1]))
            .filter(|x| (x - b[0]).abs() <= 2.0 * (b[0] - a[0]).abs())
            .unwrap_or(b[0])
    };
    for _ in 0..8 {
        let mut open: Vec<_> =
            sides.iter_mut().flatten().filter(|(_, [_, last])| last[1].abs() > 1e-6).collect();
        let found = solve(&open.iter().map(|(_, points)| secant(points)).collect::<Vec<_>>());
        for ((summit, points), reading) in
            open.iter_mut().zip(found).filter_map(|(side, reading)| Some((side, reading?)))
        {
            *points = [points[1], excess(summit, &reading)];
        }
    }
    sides.iter().map(|side| side.as_ref().map(|(_, points)| secant(points))).collect()
}
