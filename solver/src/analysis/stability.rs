//! `stability_threshold` and `cross_coupling`: where the damping of a mode runs out.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::critical_speeds::speed_range;
use super::modal::{self, UNSTABLE, Whirl};
use super::modes::Count;
use super::table::{Table, column, row};
use super::tracking::{Camera, Frame, Seen};
use super::{Findings, Job, Judgement};
use crate::analysis::chart::{Axis, Chart, Hue, Mark, Series, span};
use crate::element::{Coordinate, Freedom, Matrices, Motion, Place, Term};
use crate::error::{Result, not_negative, positive};
use crate::input::{Sweep, even};
use crate::linalg::{eigen::Want, roots::bracketed};
use crate::model::Site;
use crate::system::{Outline, Patch, System, reach, resolve};
use crate::units::{Speed, Stiffness, hz, rpm, short};

const INTERVALS: usize = 40;
pub(super) const DEFAULT_COUNT: Count = Count(8);

fn least_damped<'a>(modes: impl Iterator<Item = &'a Seen>) -> Option<&'a Seen> {
    modes.min_by(|a, b| modal::damping_ratio(a.s).total_cmp(&modal::damping_ratio(b.s)))
}

/// Positive while every root decays or holds.
fn margin(frame: &Frame) -> f64 {
    if frame.diverges {
        -1.0
    } else {
        least_damped(frame.modes.iter()).map_or(1.0, |mode| modal::damping_ratio(mode.s)) - UNSTABLE
    }
}

fn least_log_dec(frame: &Frame) -> Option<f64> {
    least_damped(frame.modes.iter()).map(|mode| modal::log_dec(mode.s))
}

/// The wanted modes, and every one that whirls below the running speed.
pub(super) fn modes_to_watch(outline: &Outline<'_>, count: Count, speed: f64) -> Result<Want> {
    Ok(Want { count: count.want(outline, Motion::LATERAL)?.count, ..reach(outline, speed, 1.0) })
}

/// A warning if a steady response at this speed is one that the machine would never settle to.
pub(super) fn doubt(system: &System<'_>, speed: f64) -> Option<String> {
    let (layout, at) = (&system.layout, short(rpm(speed)));
    let top =
        speed.abs() * (layout.machine.fastest_ratio() / layout.setup.reference.abs()).max(1.0);
    let want = modes_to_watch(&Outline::new(layout.machine, &[]), Count(4), top);
    match want.and_then(|want| system.spectrum(speed, &[], want)) {
        Ok((spectrum, _)) => (modal::diverges(&spectrum) || modal::growing(&spectrum).is_some()).then(|| {
            format!("unstable: a root grows at {at} rpm, so the machine would not settle to this response there")
        }),
        Err(_) => Some(format!("this response holds only if the machine is stable, and its roots at {at} rpm could not be found")),
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct ThresholdOptions {
    #[serde(default)]
    from: Speed,
    to: Speed,
    count: Option<Count>,
    reference: Option<Place>,
}

#[derive(Debug, Serialize)]
pub(super) struct Threshold {
    /// Null if the machine is stable throughout.
    threshold_rpm: Option<f64>,
    whirl_hz: Option<f64>,
    whirl_ratio: Option<f64>,
    whirl: Option<Whirl>,
    speeds_rpm: Vec<f64>,
    least_log_dec: Vec<Option<f64>>,
}

impl ThresholdOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Threshold> {
        let ([from, to], outline) =
            (speed_range(self.from, self.to)?, Outline::new(job.machine, &[]));
        let want = modes_to_watch(&outline, self.count.unwrap_or(DEFAULT_COUNT), to)?;
        let system = resolve(
            &outline,
            job.setup(Motion::LATERAL, self.reference.as_ref())?,
            &[from, to],
            want,
        )?;
        let camera = Camera::new(&system, want);
        let frames = camera.frames(&even(from, to, INTERVALS + 1))?;
        let point = |frame: &Frame| [frame.speed, margin(frame)];
        let threshold = match frames.iter().position(|frame| margin(frame) < 0.0) {
            None => None,
            Some(0) => {
                job.warn("the machine is already unstable at the start of the range");
                Some(from)
            }
            Some(first) => {
                Some(bracketed(point(&frames[first - 1]), point(&frames[first]), 1e-8, |speed| {
                    Ok(margin(&camera.frame(speed)?))
                })?)
            }
        };
        let beyond = threshold.map(|speed| camera.frame(speed * (1.0 + 1e-7))).transpose()?;
        let mode = beyond
            .as_ref()
            .filter(|frame| !frame.diverges)
            .and_then(|frame| least_damped(frame.modes.iter()));
        job.heed(&system, to);
        Ok(Threshold {
            threshold_rpm: threshold.map(rpm),
            whirl_hz: mode.map(|mode| hz(mode.s.im)),
            whirl_ratio: mode
                .zip(threshold.filter(|&speed| speed > 0.0))
                .map(|(mode, speed)| mode.s.im / speed),
            whirl: mode.and_then(|mode| mode.whirl),
            speeds_rpm: frames.iter().map(|frame| rpm(frame.speed)).collect(),
            least_log_dec: frames.iter().map(least_log_dec).collect(),
        })
    }
}

fn stability_chart(
    title: &str,
    axis: Axis,
    xs: &[f64],
    log_dec: &[Option<f64>],
    threshold: Option<f64>,
) -> Chart {
    let series = [
        Series::over("log dec", xs, 1.0, log_dec),
        Series::level("limit of stability", span(xs.iter().copied()), 0.0),
        Series::marks("threshold", Mark::Diamond, threshold.map(|x| [x, 0.0])).hue(Hue::Alarm),
    ];
    Chart::new(title, [axis, Axis::new("log dec", "")], series)
}

impl Findings for Threshold {
    fn tables(&self) -> Vec<Table> {
        let rows = self
            .threshold_rpm
            .map(|speed| row![speed, self.whirl_hz, self.whirl_ratio, self.whirl]);
        vec![
            Table::new(
                "Threshold of instability",
                &["rpm", "whirl Hz", "whirl over speed", "whirl"],
                rows,
            )
            .note("The lowest speed in the range at which a root grows."),
            Table::from_columns(
                "Least damped mode",
                vec![column("rpm", &self.speeds_rpm), column("log dec", &self.least_log_dec)],
            ),
        ]
    }

    fn charts(&self) -> Vec<Chart> {
        vec![stability_chart(
            "Least log dec against speed",
            Axis::speed(),
            &self.speeds_rpm,
            &self.least_log_dec,
            self.threshold_rpm,
        )]
    }

    fn judgements(&self) -> Vec<Judgement> {
        let [from, to] = span(self.speeds_rpm.iter().copied()).map(short);
        let words = self.threshold_rpm.map_or_else(
            || format!("No growing root was found from {from} to {to} rpm"),
            |speed| format!("The rotor turns unstable at {} rpm", short(speed)),
        );
        vec![(Some(self.threshold_rpm.is_none()), words)]
    }
}

/// A cross-coupled stiffness at one place, in the sense that drives forward whirl.
pub(super) struct Coupled<'a> {
    pub camera: Camera<'a>,
    pub site: Site,
    pub speed: f64,
}

impl Coupled<'_> {
    fn frame(&self, stiffness: f64) -> Result<Frame> {
        let (system, mut matrices) = (self.camera.system, Matrices::default());
        let node = system.layout.mesh.node_at(self.site);
        let cross = if system.layout.ratio(node) < 0.0 { -stiffness } else { stiffness };
        matrices.add(
            Term::Stiffness,
            &Freedom::SHIFTS.map(|freedom| Coordinate::of(0, freedom)),
            [[0.0, cross], [-cross, 0.0]],
        );
        let patch = Patch { nodes: vec![Some(node)], ratio: 0.0, matrices };
        Ok(self
            .camera
            .develop(self.speed, system.spectrum(self.speed, &[patch], self.camera.want)?.0))
    }

    /// The least log dec of the modes that whirl forward below the running speed, or else that of the
    /// first forward mode.
    pub fn log_dec(&self, stiffness: f64) -> Result<Option<f64>> {
        let frame = self.frame(stiffness)?;
        let forward = || frame.modes.iter().filter(|mode| mode.whirl != Some(Whirl::Backward));
        let first = forward()
            .find(|mode| modal::damping_ratio(mode.s) < 0.7)
            .or(forward().next())
            .map_or(0.0, |mode| mode.s.im);
        Ok(least_damped(forward().filter(|mode| mode.s.im <= self.speed.max(1.001 * first)))
            .map(|mode| modal::log_dec(mode.s)))
    }

    /// The least stiffness at which any root grows, sought up to a million times `guess`.
    pub fn threshold(&self, guess: f64) -> Result<Option<f64>> {
        let mut stable = [0.0, margin(&self.frame(0.0)?)];
        if stable[1] < 0.0 {
            return Ok(Some(0.0));
        }
        for stiffness in (-1..=20).map(|power| guess * 2.0_f64.powi(power)) {
            let next = [stiffness, margin(&self.frame(stiffness)?)];
            if next[1] < 0.0 {
                return bracketed(stable, next, 1e-8, |stiffness| {
                    Ok(margin(&self.frame(stiffness)?))
                })
                .map(Some);
            }
            stable = next;
        }
        Ok(None)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct CouplingOptions {
    at: Place,
    speed: Speed,
    stiffnesses: Sweep<Stiffness>,
    count: Option<Count>,
    reference: Option<Place>,
}

#[derive(Debug, Serialize)]
pub(super) struct CrossCoupling {
    speed_rpm: f64,
    stiffnesses_n_per_m: Vec<f64>,
    log_dec: Vec<Option<f64>>,
    threshold_n_per_m: Option<f64>,
}

impl CouplingOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<CrossCoupling> {
        let (speed, stiffnesses) = (positive("speed", self.speed.0)?, &self.stiffnesses.values);
        not_negative("stiffnesses", self.stiffnesses.ends()[0])?;
        let site = job.machine.moving_site(&self.at, Freedom::Y).map_err(|error| error.at("at"))?;
        let outline = Outline::new(job.machine, &[site]);
        let want = modes_to_watch(&outline, self.count.unwrap_or(DEFAULT_COUNT), speed)?;
        let system = resolve(
            &outline,
            job.setup(Motion::LATERAL, self.reference.as_ref())?,
            &[speed],
            want,
        )?;
        let coupled = Coupled { camera: Camera::new(&system, want), site, speed };
        let log_dec: Vec<Result<_>> =
            stiffnesses.par_iter().map(|&stiffness| coupled.log_dec(stiffness)).collect();
        let threshold_n_per_m = coupled.threshold((self.stiffnesses.top() / 8.0).max(1e3))?;
        job.heed(&system, speed);
        Ok(CrossCoupling {
            speed_rpm: rpm(speed),
            stiffnesses_n_per_m: stiffnesses.clone(),
            log_dec: log_dec.into_iter().collect::<Result<_>>()?,
            threshold_n_per_m,
        })
    }
}

impl Findings for CrossCoupling {
    fn tables(&self) -> Vec<Table> {
        let columns = vec![
            column("cross-coupling N/m", &self.stiffnesses_n_per_m),
            column("log dec", &self.log_dec),
        ];
        let verdict = self
            .threshold_n_per_m
            .map_or("No cross-coupling here makes it unstable.".to_owned(), |threshold| {
                format!("A root grows above {} N/m.", short(threshold))
            });
        let table = Table::from_columns(format!("Applied cross-coupling at {} rpm", short(self.speed_rpm)), columns)
            .note("kxy = Q and kyx = -Q. The log dec is the least of the forward modes below running speed, or else of the first.");
        vec![table.note(verdict)]
    }

    fn charts(&self) -> Vec<Chart> {
        let axis = Axis::new("cross-coupling", "N/m");
        vec![stability_chart(
            "Log dec against cross-coupling",
            axis,
            &self.stiffnesses_n_per_m,
            &self.log_dec,
            self.threshold_n_per_m,
        )]
    }
}
