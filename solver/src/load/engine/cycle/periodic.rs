//! A periodic function of an angle that is made of straight lines, and its Fourier series.
//!
//! A function `T` with the period `P` has the orders `k = 2 pi n / P`, for `n = 1, 2, ...`. A cycle of
//! two turns therefore has half orders.
//!
//! ```text
//! T(a) = mean + sum(Re(c_k exp(i k a)))
//! c_k  = (2 / P) integral(T(a) exp(-i k a) da)   over one period
//! ```
//!
//! See Martínez Batista and others, *Vibraciones Mecánicas II*, equation 2.10.52, which has the same
//! series in sines and cosines. Each straight line is integrated exactly, so the angles may be uneven.
//! For `N` values `T_j` at even steps `h` from zero, those integrals add up to
//!
//! ```text
//! c_k = (2 / N) (sin(k h / 2) / (k h / 2))^2 sum(T_j exp(-i k j h))
//! ```

use std::f64::consts::TAU;

use crate::diagnostic::Warning;
use crate::numerics::Complex;
use crate::numerics::vector::dot;

/// A segment narrower than this, in rad, is a jump: it adds nothing to an integral, and has no slope.
const NARROWEST_SEGMENT: f64 = 1e-12;
/// Keeps the highest order in the series if the division that counts the orders rounds down.
const ORDER_SLACK: f64 = 1e-9;
/// Even values are summed in blocks of this many, which share one table of `exp(-i k j h)`.
const VALUES_PER_BLOCK: usize = 128;

/// Straight lines between points, and from the last point to the first of the next cycle.
pub(crate) struct Cycle {
    /// In rad.
    pub period: f64,
    /// Says where a straight line stands in for a missing part of the table.
    pub warning: Option<Warning>,
    /// Pairs of an angle and a value. The last is the first, one period later.
    points: Vec<[f64; 2]>,
    /// The values alone, if they are at even steps from zero.
    even_values: Option<Vec<f64>>,
}

/// One straight line of a cycle.
struct Segment {
    angles: [f64; 2],
    values: [f64; 2],
}

impl Segment {
    fn width(&self) -> f64 {
        self.angles[1] - self.angles[0]
    }

    fn area(&self) -> f64 {
        self.width() * (self.values[0] + self.values[1]) / 2.0
    }

    /// By parts, with `E = exp(-i k a)`: `integral(T E da) = [i T E / k + T' E / k^2]`.
    fn fourier_integral(&self, order: f64) -> Complex {
        let [start, end] = self.angles.map(|angle| Complex::cis(-order * angle));
        let slope = (self.values[1] - self.values[0]) / self.width();
        Complex::I * (end * self.values[1] - start * self.values[0]) / order
            + (end - start) * slope / (order * order)
    }
}

impl Cycle {
    /// `points` are pairs of an angle and a value, with the angles ascending over at most one period.
    pub fn new(period: f64, mut points: Vec<[f64; 2]>) -> Self {
        let [first_angle, first_value] = points[0];
        let end = first_angle + period;
        for [angle, _] in &mut points {
            *angle = angle.min(end);
        }
        points.push([end, first_value]);
        Self { period, warning: None, points, even_values: None }
    }

    /// The cycle through values at even steps, the first at the angle zero.
    pub fn even(period: f64, values: Vec<f64>) -> Self {
        let count = values.len() as f64;
        let point = |(index, &value): (usize, &f64)| [period * index as f64 / count, value];
        let mut points = Vec::with_capacity(values.len() + 1);
        points.extend(values.iter().enumerate().map(point));
        Self { even_values: Some(values), ..Self::new(period, points) }
    }

    /// The value at any angle.
    pub fn at(&self, angle: f64) -> f64 {
        let first_angle = self.points[0][0];
        let angle = first_angle + (angle - first_angle).rem_euclid(self.period);
        let next =
            self.points.partition_point(|point| point[0] < angle).clamp(1, self.points.len() - 1);
        let [left, from] = self.points[next - 1];
        let [right, to] = self.points[next];
        if right > left { from + (to - from) * (angle - left) / (right - left) } else { to }
    }

    fn segments(&self) -> impl Iterator<Item = Segment> {
        let segment = |ends: &[[f64; 2]]| Segment {
            angles: [ends[0][0], ends[1][0]],
            values: [ends[0][1], ends[1][1]],
        };
        self.points.windows(2).map(segment).filter(|segment| segment.width() > NARROWEST_SEGMENT)
    }

    pub fn mean(&self) -> f64 {
        self.segments().map(|segment| segment.area()).sum::<f64>() / self.period
    }

    /// Each order `k` up to `highest`, with its complex amplitude `c_k`.
    pub fn orders(&self, highest: f64) -> Vec<(f64, Complex)> {
        let fundamental = TAU / self.period;
        let count = (highest / fundamental + ORDER_SLACK) as usize;
        let orders = (1..=count).map(|multiple| multiple as f64 * fundamental);
        orders.map(|order| (order, self.amplitude(order))).collect()
    }

    fn amplitude(&self, order: f64) -> Complex {
        if let Some(values) = &self.even_values {
            return amplitude_of_even_values(values, order * self.period / values.len() as f64);
        }
        let integral: Complex =
            self.segments().map(|segment| segment.fourier_integral(order)).sum();
        integral * 2.0 / self.period
    }

    /// The range of the work `integral((T - mean) da)` over a cycle: what a flywheel must store.
    pub fn energy_swing(&self) -> f64 {
        let mean = self.mean();
        let mut work = 0.0;
        let mut extremes = vec![0.0];
        for segment in self.segments() {
            let width = segment.width();
            let [from, to] = segment.values.map(|value| value - mean);
            if from * to < 0.0 {
                // The work turns where the torque crosses its mean, after a triangle of height `from`.
                extremes.push(work + from * from * width / (2.0 * (from - to)));
            }
            work += width * (from + to) / 2.0;
            extremes.push(work);
        }
        let greatest = extremes.iter().copied().fold(0.0, f64::max);
        let least = extremes.iter().copied().fold(0.0, f64::min);
        greatest - least
    }
}

/// `c_k`, where the order turns by `k h = angle` from one value to the next.
fn amplitude_of_even_values(values: &[f64], angle: f64) -> Complex {
    let turn = Complex::cis(-angle);
    let mut phasor = Complex::ONE;
    let mut real_parts = [0.0; VALUES_PER_BLOCK];
    let mut imaginary_parts = [0.0; VALUES_PER_BLOCK];
    for (real, imaginary) in real_parts.iter_mut().zip(&mut imaginary_parts) {
        (*real, *imaginary) = (phasor.re, phasor.im);
        phasor *= turn;
    }
    // Horner's rule over the blocks
    let turn_of_block = Complex::cis(-angle * VALUES_PER_BLOCK as f64);
    let sum = values.chunks(VALUES_PER_BLOCK).rev().fold(Complex::ZERO, |sum, block| {
        let with = |parts: &[f64]| dot(block, &parts[..block.len()]);
        sum * turn_of_block + Complex::new(with(&real_parts), with(&imaginary_parts))
    });
    let attenuation = ((angle / 2.0).sin() / (angle / 2.0)).powi(2);
    sum * (2.0 * attenuation / values.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The judge is the integral of each straight line by itself.
    #[test]
    fn even_values_have_the_series_of_their_straight_lines() {
        let mut random = fastrand::Rng::with_seed(1);
        let even = Cycle::even(2.0 * TAU, (0..300).map(|_| random.f64()).collect());
        let lines = Cycle::new(even.period, even.points[..300].to_vec());
        for ((_, ours), (_, expected)) in even.orders(200.0).into_iter().zip(lines.orders(200.0)) {
            assert!((ours - expected).norm() < 1e-12, "{ours} {expected}");
        }
    }
}
