//! The extremes of a sum of harmonics that repeat together.
//!
//! Over the angle `a` of their base order, with the whole multiples `m` and the complex amplitudes `z_m`,
//!
//! ```text
//! y(a) = Re sum of z_m exp(i m a)
//! ```
//!
//! It is sampled at steps of `h`. Its highest crest lies within `h / 2` of a sample, which is lower by at
//! most `h^2 / 8 sum(m^2 |z_m|)`. So only a sample that comes that near to the highest can lie beside it.
//! The crest beside each of those is found on the Taylor series of `y`, to the last digits.
//!
//! The samples only choose where to look, so single precision does for them. The sums of the cosines and of
//! the sines, over the even and over the odd multiples, give `y` at `a`, `-a`, `pi + a` and `pi - a` at once.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use super::waveform::Extremes;
use crate::numerics::{Complex, vectorised};

/// The least number of samples in a wave of the highest order. A crest then lies within 15 degrees of one.
const SAMPLES_PER_WAVE: usize = 12;
/// Over those 15 degrees, a Taylor series of this many terms is exact to rounding.
const TAYLOR_TERMS: usize = 12;
/// This many terms of its slope place a crest to about 1e-6 of a step, and so give its height to rounding.
const SLOPE_TERMS: usize = 6;
/// The angles that are sampled side by side.
const BLOCK: usize = 8;
/// The angles that one angle in the first quarter of the period stands for.
const IMAGES: usize = 4;
/// More than single precision can make two samples differ by, over the sum of the amplitudes.
const SAMPLE_ROUNDING: f64 = 5e-5;
/// Newton's method ends at a correction of this share of a step. The error in the height of the crest is
/// then of the order of its fourth power.
const LAST_CORRECTION: f64 = 1e-4;
/// A crest takes about two corrections, and the flattest about twenty.
const MOST_CORRECTIONS: usize = 40;

type Block = [f32; BLOCK];

/// Orders that are whole multiples of one base, and so repeat together.
pub(super) struct Family {
    /// Those with even multiples come first.
    harmonics: Vec<FamilyHarmonic>,
    even_count: usize,
    /// `exp(i a)` at every half step round the period. The samples are at the odd ones.
    unit_circle: Vec<Complex>,
    /// For each block of samples in the first quarter, and within it each harmonic: `cos(m a)`, `sin(m a)`.
    waves: Vec<[Block; 2]>,
}

struct FamilyHarmonic {
    order_index: usize,
    /// `m`.
    multiple: usize,
    /// The factors on `t^p` in `Re(z exp(i m h t))`. They multiply `Re z` for an even `p`, and else `Im z`.
    series: [f64; TAYLOR_TERMS],
}

/// The storage for one search, to be used again.
#[derive(Default)]
pub(super) struct Samples {
    /// The real and the imaginary part of each amplitude, over the sum of the sizes of all.
    amplitudes: Vec<[f32; 2]>,
    /// `y` on the same scale. Each block of angles is followed by its three other images.
    values: Vec<Block>,
}

impl FamilyHarmonic {
    fn new(order_index: usize, multiple: usize, step: f64) -> Self {
        // (i m h)^p / p!
        let mut term = Complex::ONE;
        let series = from_fn(|power| {
            let factor = if power % 2 == 0 { term.re } else { -term.im };
            term *= Complex::new(0.0, multiple as f64 * step / (power + 1) as f64);
            factor
        });
        Self { order_index, multiple, series }
    }
}

impl Family {
    /// `members` holds the index of each order, and its multiple of the base.
    pub fn new(members: &[(usize, usize)]) -> Self {
        let highest = members.iter().map(|&(_, multiple)| multiple).max().unwrap_or(1);
        let count = (SAMPLES_PER_WAVE * highest).next_multiple_of(IMAGES * BLOCK);
        let step = TAU / count as f64;
        let mut harmonics: Vec<FamilyHarmonic> = (members.iter())
            .map(|&(order_index, multiple)| FamilyHarmonic::new(order_index, multiple, step))
            .collect();
        harmonics.sort_by_key(|harmonic| harmonic.multiple % 2);
        let on_circle = |half_steps: usize| Complex::cis(PI * half_steps as f64 / count as f64);
        let unit_circle: Vec<Complex> = (0..2 * count).map(on_circle).collect();
        let mut waves = Vec::new();
        for first in (0..count / IMAGES).step_by(BLOCK) {
            for harmonic in &harmonics {
                let phasors: [Complex; BLOCK] = from_fn(|lane| {
                    unit_circle[harmonic.multiple * (2 * (first + lane) + 1) % (2 * count)]
                });
                waves.push([phasors.map(|z| z.re as f32), phasors.map(|z| z.im as f32)]);
            }
        }
        let even_count = harmonics.partition_point(|harmonic| harmonic.multiple % 2 == 0);
        Self { harmonics, even_count, unit_circle, waves }
    }

    /// The extremes of the sum, given the complex amplitude of each order.
    pub fn extremes(&self, amplitudes: &[Complex], samples: &mut Samples) -> Extremes {
        if let [only] = &self.harmonics[..] {
            let amplitude = amplitudes[only.order_index].norm_sqr().sqrt();
            return Extremes { height: amplitude, depth: amplitude };
        }
        let mut size = 0.0;
        // sum((m h)^2 |z_m|) / 2
        let mut bend = 0.0;
        for harmonic in &self.harmonics {
            let amplitude = amplitudes[harmonic.order_index].l1_norm();
            size += amplitude;
            bend -= harmonic.series[2] * amplitude;
        }
        if size < f64::MIN_POSITIVE {
            return Extremes::default();
        }
        let scale = size.recip();
        samples.amplitudes.clear();
        samples.amplitudes.extend(self.harmonics.iter().map(|harmonic| {
            let scaled = amplitudes[harmonic.order_index] * scale;
            [scaled.re as f32, scaled.im as f32]
        }));
        let [lowest, highest] = self.sample(samples);

        let slack = (bend * scale / 4.0 + SAMPLE_ROUNDING) as f32;
        let [low, high] = [lowest + slack, highest - slack];
        let mut extremes = Extremes::default();
        for (block_index, block) in samples.values.iter().enumerate() {
            if !block.iter().fold(false, |any, &value| any | (value >= high) | (value <= low)) {
                continue;
            }
            for (lane, &value) in block.iter().enumerate() {
                let series = || self.taylor_series(amplitudes, self.half_steps(block_index, lane));
                if value >= high {
                    extremes.height = extremes.height.max(crest(&series()));
                }
                if value <= low {
                    extremes.depth = extremes.depth.max(crest(&series().map(|term| -term)));
                }
            }
        }
        extremes
    }

    /// Fills in the values of the samples, and gives the lowest and the highest.
    fn sample(&self, Samples { amplitudes, values }: &mut Samples) -> [f32; 2] {
        values.resize(self.unit_circle.len() / (2 * BLOCK), [0.0; BLOCK]);
        let (even_amplitudes, odd_amplitudes) = amplitudes.split_at(self.even_count);
        vectorised(
            #[inline(always)]
            || {
                let mut lowest = [0.0_f32; BLOCK];
                let mut highest = [0.0_f32; BLOCK];
                let blocks = self.waves.chunks_exact(self.harmonics.len());
                for (waves, images) in blocks.zip(values.as_chunks_mut::<IMAGES>().0) {
                    let (even_waves, odd_waves) = waves.split_at(self.even_count);
                    let [even_cosines, even_sines] = sums(even_amplitudes, even_waves);
                    let [odd_cosines, odd_sines] = sums(odd_amplitudes, odd_waves);
                    for lane in 0..BLOCK {
                        let even = [
                            even_cosines[lane] - even_sines[lane],
                            even_cosines[lane] + even_sines[lane],
                        ];
                        let odd = [
                            odd_cosines[lane] - odd_sines[lane],
                            odd_cosines[lane] + odd_sines[lane],
                        ];
                        images[0][lane] = even[0] + odd[0];
                        images[1][lane] = even[1] + odd[1];
                        images[2][lane] = even[0] - odd[0];
                        images[3][lane] = even[1] - odd[1];
                    }
                    for image in images.iter() {
                        for lane in 0..BLOCK {
                            let value = image[lane];
                            lowest[lane] = if value < lowest[lane] { value } else { lowest[lane] };
                            highest[lane] =
                                if value > highest[lane] { value } else { highest[lane] };
                        }
                    }
                }
                [lowest.into_iter().fold(0.0, f32::min), highest.into_iter().fold(0.0, f32::max)]
            },
        )
    }

    /// The angle of a sample, in half steps.
    fn half_steps(&self, block_index: usize, lane: usize) -> usize {
        let half_turn = self.unit_circle.len() / 2;
        let angle = 2 * (block_index / IMAGES * BLOCK + lane) + 1;
        [angle, 2 * half_turn - angle, half_turn + angle, half_turn - angle][block_index % IMAGES]
    }

    /// The factors on `t^p` in `y(a + t h)`, where `a` is a number of half steps.
    fn taylor_series(&self, amplitudes: &[Complex], half_steps: usize) -> [f64; TAYLOR_TERMS] {
        // A remainder is quicker in 32 bits.
        let whole_turn = self.unit_circle.len() as u32;
        vectorised(
            #[inline(always)]
            || {
                let mut series = [0.0; TAYLOR_TERMS];
                for harmonic in &self.harmonics {
                    let angle = (harmonic.multiple * half_steps) as u32 % whole_turn;
                    let turned =
                        amplitudes[harmonic.order_index] * self.unit_circle[angle as usize];
                    let parts = [turned.re, turned.im, turned.re, turned.im];
                    for power in 0..TAYLOR_TERMS {
                        series[power] += harmonic.series[power] * parts[power % 4];
                    }
                }
                series
            },
        )
    }
}

/// `sum(Re z cos(m a))` and `sum(Im z sin(m a))` at a block of angles.
#[inline(always)]
fn sums(amplitudes: &[[f32; 2]], waves: &[[Block; 2]]) -> [Block; 2] {
    let mut cosines = [0.0; BLOCK];
    let mut sines = [0.0; BLOCK];
    for ([real, imaginary], [cosine, sine]) in amplitudes.iter().zip(waves) {
        for lane in 0..BLOCK {
            cosines[lane] += real * cosine[lane];
        }
        for lane in 0..BLOCK {
            sines[lane] += imaginary * sine[lane];
        }
    }
    // They are hidden from the optimiser, which would otherwise shuffle them to suit their later use.
    std::hint::black_box([cosines, sines])
}

/// The highest value that a power series in `t` climbs to from zero, within `|t| <= 1/2`.
fn crest(series: &[f64; TAYLOR_TERMS]) -> f64 {
    let derivative: [f64; SLOPE_TERMS] = from_fn(|p| (p + 1) as f64 * series[p + 1]);
    let at = |terms: &[f64], t: f64| terms.iter().rev().fold(0.0, |sum, term| sum * t + term);
    let end = 0.5_f64.copysign(derivative[0]);
    let slope_at_end = at(&derivative, end);
    if slope_at_end * end >= 0.0 {
        return at(series, end).max(series[0]);
    }
    // Newton's method on the slope, with a bisection wherever it would leave the bracket.
    let second_derivative: [f64; SLOPE_TERMS - 1] = from_fn(|p| (p + 1) as f64 * derivative[p + 1]);
    let [mut rising, mut falling] = [0.0, end];
    let mut t = end * derivative[0] / (derivative[0] - slope_at_end);
    for _ in 0..MOST_CORRECTIONS {
        let slope = at(&derivative, t);
        if slope * end >= 0.0 {
            rising = t;
        } else {
            falling = t;
        }
        let newton = t - slope / at(&second_derivative, t);
        let is_inside = (newton - rising) * (newton - falling) <= 0.0;
        let next = if is_inside { newton } else { (rising + falling) / 2.0 };
        let has_settled = (next - t).abs() <= LAST_CORRECTION;
        t = next;
        if has_settled {
            break;
        }
    }
    at(series, t).max(series[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The judge is the plain sum at 40,000 angles, which falls short of a crest by under 1e-5 of its scale.
    #[test]
    fn the_extremes_of_random_harmonics_are_those_of_a_fine_scan() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut samples = Samples::default();
        for multiples in [vec![1, 2], vec![3, 5, 7], vec![2, 23], (1..=24).collect()] {
            let members: Vec<(usize, usize)> = multiples.iter().copied().enumerate().collect();
            let family = Family::new(&members);
            for _ in 0..5 {
                let amplitude = |_: &usize| Complex::from_polar(random.f64(), TAU * random.f64());
                let amplitudes: Vec<Complex> = multiples.iter().map(amplitude).collect();
                let mut scanned = Extremes::default();
                for step in 0..40_000 {
                    let angle = TAU * f64::from(step) / 40_000.0;
                    let term = |&(index, multiple): &(usize, usize)| {
                        (amplitudes[index] * Complex::cis(multiple as f64 * angle)).re
                    };
                    let value: f64 = members.iter().map(term).sum();
                    scanned.height = scanned.height.max(value);
                    scanned.depth = scanned.depth.max(-value);
                }
                let found = family.extremes(&amplitudes, &mut samples);
                for excess in [found.height - scanned.height, found.depth - scanned.depth] {
                    assert!((-1e-11..1e-5 * scanned.peak()).contains(&excess), "{excess}");
                }
            }
        }
    }
}
