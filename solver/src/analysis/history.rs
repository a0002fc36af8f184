//! What the analyses in time share: tables against time, the choice of step, and spectra.

use rustfft::FftPlanner;
use serde::Serialize;
use std::f64::consts::{PI, TAU};

use super::Job;
use crate::element::table::Axis;
use crate::error::{Error, Result, positive};
use crate::input::even;
use crate::linalg::{Complex, vector::largest};
use crate::system::transient::{Record, Transient};
use crate::units::Time;

/// The first step is this share of the shortest period that is known to matter.
const STEPS_PER_PERIOD: f64 = 24.0;
/// The estimated error, over the largest response, that an automatic step must meet.
const TOLERANCE: f64 = 1e-3;
const MOST_STEPS: f64 = 4e6;
const MOST_POINTS: usize = 1_000_000;
const USUAL_POINTS: usize = 2001;

/// A value that changes linearly between given times, and holds before and after them.
pub(super) struct Ramp {
    times: Vec<f64>,
    values: Vec<f64>,
    /// The integral from time 0 to each point.
    areas: Vec<f64>,
}

impl Ramp {
    pub fn constant(value: f64) -> Self {
        Self { times: vec![0.0], values: vec![value], areas: vec![0.0] }
    }

    /// `axis` and `key` name the two lists, for errors.
    pub fn new([axis, key]: [&str; 2], times: &[f64], values: &[f64]) -> Result<Self> {
        Axis::new(times.to_vec())
            .map_err(|error| error.at(axis))?
            .curve(values)
            .map_err(|error| error.at(key))?;
        let mut areas = vec![values[0] * times[0]];
        for i in 1..times.len() {
            areas
                .push(areas[i - 1] + (times[i] - times[i - 1]) * (values[i] + values[i - 1]) / 2.0);
        }
        Ok(Self { times: times.to_vec(), values: values.to_vec(), areas })
    }

    /// A table from two keys that must come together.
    pub fn from_keys(
        keys: [&str; 2],
        times: Option<&[f64]>,
        values: Option<&[f64]>,
    ) -> Result<Option<Self>> {
        match (times, values) {
            (Some(times), Some(values)) => Self::new(keys, times, values).map(Some),
            (None, None) => Ok(None),
            _ => Err(Error::input(
                format!("{:?} and {:?} make one table", keys[0], keys[1]),
                "give both",
            )),
        }
    }

    pub fn corners(&self) -> &[f64] {
        &self.times
    }

    pub fn ends(&self) -> [f64; 2] {
        [
            self.values.iter().copied().fold(f64::INFINITY, f64::min),
            self.values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        ]
    }

    /// The integral, the value and the slope. At a corner the slope is the one before it.
    pub fn at(&self, time: f64) -> [f64; 3] {
        let next = self.times.partition_point(|&corner| corner < time);
        let last = next.saturating_sub(1);
        let slope = if next == 0 || next == self.times.len() {
            0.0
        } else {
            (self.values[next] - self.values[last]) / (self.times[next] - self.times[last])
        };
        let since = time - self.times[last];
        [
            self.areas[last] + since * (self.values[last] + slope * since / 2.0),
            self.values[last] + slope * since,
            slope,
        ]
    }
}

/// The length of a run, and how it is stepped and listed.
pub(super) struct Timing {
    pub duration: f64,
    pub step: Option<Time>,
    pub points: Option<usize>,
}

/// The evidence of the integration.
#[derive(Debug, Serialize)]
pub(super) struct Stepping {
    pub step_s: f64,
    /// Estimated from a run with steps twice as long, over the largest response.
    pub step_error: f64,
}

impl Stepping {
    pub fn note(&self) -> String {
        format!(
            "Steps of at most {:.2e} s; the estimated error is {:.0e} of the largest response.",
            self.step_s, self.step_error
        )
    }
}

impl Timing {
    /// The start, the end, and the `corners` between them.
    pub fn breaks(&self, corners: impl Iterator<Item = f64>) -> Result<Vec<f64>> {
        let duration = positive("duration", self.duration)?;
        let mut breaks: Vec<f64> = corners
            .filter(|&time| time > 1e-12 * duration && time < duration * (1.0 - 1e-12))
            .chain([0.0, duration])
            .collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|b, a| *b - *a <= 1e-12 * duration);
        Ok(breaks)
    }

    /// Integrates with ever shorter steps until the watched series, times `weights`, stop changing.
    pub fn integrate(
        &self,
        job: &mut Job<'_>,
        transient: &Transient<'_>,
        frequency: f64,
        weights: &[f64],
    ) -> Result<(Record, Stepping)> {
        let automatic = (TAU / (STEPS_PER_PERIOD * frequency)).min(self.duration / 100.0);
        let coarse_step = 2.0 * self.step.map_or(Ok(automatic), |step| positive("step", step.0))?;
        let most = MOST_STEPS
            .min(1e8 / weights.len().max(1) as f64)
            .min(2e9 / transient.system.layout.size().max(1) as f64);
        if transient.steps(coarse_step, 2) > most {
            let message =
                format!("this needs more than {most:.0} steps of {:.1e} s", coarse_step / 2.0);
            return Err(
                Error::input(message, "shorten it, or set a longer \"step\"").at("duration")
            );
        }
        let (coarse, fine) =
            rayon::join(|| transient.run(coarse_step, 1), || transient.run(coarse_step, 2));
        let (mut coarse, mut fine, mut split) = (coarse?, fine?, 2);
        loop {
            let over =
                |size: &dyn Fn(usize, usize) -> f64| {
                    largest((0..weights.len()).flat_map(|k| {
                        (0..coarse.times.len()).map(move |i| weights[k] * size(k, i))
                    }))
                };
            let change = over(&|k, i| (fine.series[k][2 * i][0] - coarse.series[k][i][0]).abs());
            // A third of the change is the error at second order, to which a jump in a load can drop the method.
            let error =
                change / (3.0 * over(&|k, i| fine.series[k][2 * i][0].abs()) + f64::MIN_POSITIVE);
            if error <= TOLERANCE || self.step.is_some() {
                if error > TOLERANCE {
                    job.warn(format!("with this step the error may be {:.1} % of the response; shorten it, or leave it out", 100.0 * error));
                }
                return Ok((
                    fine,
                    Stepping { step_s: coarse_step / split as f64, step_error: error },
                ));
            }
            split *= 2;
            if split > 128 || transient.steps(coarse_step, split) > most {
                let message = format!(
                    "the response still changes by {:.1} % as the step is halved",
                    300.0 * error
                );
                return Err(Error::accuracy(
                    message,
                    "add damping, shorten the run, or set \"step\" to accept an estimated error",
                ));
            }
            coarse = std::mem::replace(&mut fine, transient.run(coarse_step, split)?);
        }
    }

    /// The times at which histories are listed.
    pub fn times(&self, record: &Record) -> Result<Vec<f64>> {
        let points =
            self.points.unwrap_or(USUAL_POINTS.max(record.times.len().min(20 * USUAL_POINTS) / 2));
        if !(2..=MOST_POINTS).contains(&points) {
            return Err(Error::input(
                format!("cannot list {points} points"),
                format!("give from 2 to {MOST_POINTS}"),
            )
            .at("points"));
        }
        Ok(even(0.0, self.duration, points))
    }
}

/// The largest magnitude of `value`, which is sought between the steps too.
pub(super) fn extreme(record: &Record, value: impl Fn(f64) -> f64) -> f64 {
    let at = |time: f64| [time, value(time).abs()];
    let larger = |a: [f64; 2], b: [f64; 2]| if b[1] > a[1] * (1.0 + 1e-12) { b } else { a };
    let samples = record
        .times
        .windows(2)
        .flat_map(|step| (1..=4).map(move |i| step[0] + (step[1] - step[0]) * f64::from(i) / 4.0));
    let best = samples.map(at).fold(at(0.0), larger);
    let right =
        record.times.partition_point(|&time| time < best[0]).clamp(1, record.times.len() - 1);
    even(record.times[right - 1], record.times[(right + 1).min(record.times.len() - 1)], 201)
        .into_iter()
        .map(at)
        .fold(best, larger)[1]
}

/// The amplitude spectrum of a signal over a span of time, through a Hann window.
pub(super) struct Spectrum {
    pub amplitudes: Vec<f64>,
    /// The frequency in Hz and the amplitude of the strongest line, corrected for its place between bins.
    pub dominant: Option<[f64; 2]>,
}

impl Spectrum {
    /// Bins are `1 / (to - from)` apart.
    pub fn new(
        [from, to]: [f64; 2],
        samples: usize,
        bins: usize,
        signal: impl Fn(f64) -> f64,
    ) -> Self {
        let values: Vec<f64> =
            (0..samples).map(|i| signal(from + (to - from) * i as f64 / samples as f64)).collect();
        let window = |i: usize| 1.0 - (TAU * i as f64 / samples as f64).cos();
        let mean = values.iter().enumerate().map(|(i, value)| value * window(i)).sum::<f64>()
            / samples as f64;
        let mut lines: Vec<Complex> = values
            .iter()
            .enumerate()
            .map(|(i, value)| ((value - mean) * window(i)).into())
            .collect();
        FftPlanner::new().plan_fft_forward(samples).process(&mut lines);
        let mut amplitudes: Vec<f64> = lines[..bins.min(samples / 2)]
            .iter()
            .map(|line| 2.0 * line.norm() / samples as f64)
            .collect();
        let strongest = (1..amplitudes.len().saturating_sub(1))
            .max_by(|&a, &b| amplitudes[a].total_cmp(&amplitudes[b]));
        let dominant = strongest.filter(|&k| amplitudes[k] > 1e-9 * mean.abs()).map(|k| {
            let [left, middle, right] = [k - 1, k, k + 1].map(|k| amplitudes[k]);
            let offset = 2.0 * (right - left) / (left + 2.0 * middle + right);
            let gain = if offset.abs() < 1e-9 {
                1.0
            } else {
                (PI * offset).sin() / (PI * offset * (1.0 - offset * offset))
            };
            [(k as f64 + offset) / (to - from), middle / gain]
        });
        amplitudes[0] = mean.abs();
        Self { amplitudes, dominant }
    }
}
