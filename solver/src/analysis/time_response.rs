//! `time_response`: lateral motion in time, about the static position.

use nalgebra::{DMatrix, DVector};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::history::{Ramp, Spectrum, Stepping, Timing, extreme};
use super::loads::{self, Load, Placed};
use super::response::{Probe, ProbeKeys, UnbalanceKeys, turning_ratio};
use super::table::{Table, column, row, scaled};
use super::{Findings, Job, each};
use crate::analysis::chart::{Axis, Chart, Frame, Series, Style};
use crate::element::{Freedom, Motion, Place};
use crate::error::{Error, Result, unused};
use crate::input::Sweep;
use crate::linalg::vector::{add_scaled, largest};
use crate::linalg::{Complex, Double, Real};
use crate::model::Site;
use crate::system::transient::{Record, Spin, Transient};
use crate::system::{Converged, Outline, Point, System, converge, evaluate, reach};
use crate::units::{Acceleration, GRAVITY, Length, Speed, Time, Velocity, hz, or_zero, rpm};

#[derive(Deserialize, JsonSchema)]
pub(super) struct Options {
    duration: Time,
    speed: Option<Speed>,
    times: Option<Sweep<Time>>,
    speeds: Option<Sweep>,
    #[serde(default)]
    unbalances: Vec<UnbalanceKeys>,
    #[serde(default)]
    loads: Vec<Load>,
    #[serde(default)]
    initial: Vec<Initial>,
    /// For elements that feel the sag, such as a crack.
    gravity: Option<Acceleration>,
    probes: Vec<ProbeKeys>,
    step: Option<Time>,
    points: Option<usize>,
    #[serde(default)]
    spectrum_from: Time,
    reference: Option<Place>,
}

#[derive(Deserialize, JsonSchema)]
struct Initial {
    at: Place,
    x: Option<Length>,
    y: Option<Length>,
    vx: Option<Velocity>,
    vy: Option<Velocity>,
}

#[derive(Debug, Serialize)]
pub(super) struct TimeResponse {
    times_s: Vec<f64>,
    speeds_rpm: Vec<f64>,
    /// The bins of the spectra.
    frequencies_hz: Vec<f64>,
    probes: Vec<History>,
    solver: Stepping,
}

#[derive(Debug, Serialize)]
struct History {
    name: String,
    x_m: Vec<f64>,
    y_m: Vec<f64>,
    /// The largest distance from the static position, or the largest reading of a probe with an angle.
    peak_m: f64,
    /// Of the reading along the probe's angle, or along x.
    spectrum_m: Vec<f64>,
    dominant_hz: Option<f64>,
    dominant_amplitude_m: Option<f64>,
}

/// The shape that steady forces at some freedoms give, with a set value at each of them.
fn shape_through(
    system: &System<'_>,
    point: Point,
    targets: &[(Site, Freedom, f64)],
) -> Result<Vec<f64>> {
    let (layout, equations) = (&system.layout, system.equations(point, &[])?);
    let mut shape = vec![0.0; layout.size()];
    if targets.is_empty() {
        return Ok(shape);
    }
    let held = || {
        Error::input(
            "these places cannot be moved one apart from another",
            "name each once, and none that a support holds",
        )
        .at("initial")
    };
    // A free rotor is held for this by its own inertia, at a frequency far below its first.
    let factor = equations
        .pencil
        .factor(Double::from(if equations.free.rigid.is_empty() {
            0.0
        } else {
            1e-3 * point.frequency
        }))
        .ok_or_else(held)?;
    let terms: Vec<_> = targets
        .iter()
        .map(|&(site, freedom, _)| layout.terms(layout.mesh.node_at(site), freedom))
        .collect();
    let influence = |terms: &crate::system::Terms| {
        let mut x = vec![Double::default(); layout.size()];
        terms.iter().for_each(|&(unknown, factor)| x[unknown] = factor.into());
        factor.solve(&mut x);
        x.into_iter().map(Real::value).collect::<Vec<f64>>()
    };
    let influences: Vec<_> = terms.iter().map(influence).collect();
    let flexibility =
        DMatrix::from_fn(terms.len(), terms.len(), |i, j| evaluate(&terms[i], &influences[j]));
    let forces = flexibility
        .lu()
        .solve(&DVector::from_iterator(terms.len(), targets.iter().map(|target| target.2)))
        .ok_or_else(held)?;
    influences
        .iter()
        .zip(forces.iter())
        .for_each(|(influence, &force)| add_scaled(&mut shape, force, influence));
    let size = largest(targets.iter().map(|target| target.2.abs()));
    if terms
        .iter()
        .zip(targets)
        .all(|(terms, target)| (evaluate(terms, &shape) - target.2).abs() <= 1e-6 * size)
    {
        Ok(shape)
    } else {
        Err(held())
    }
}

impl Options {
    fn speed(&self) -> Result<Ramp> {
        unused(&[("speed", self.speed.is_some() && self.speeds.is_some())], "beside \"speeds\"")?;
        let table = Ramp::from_keys(
            ["times", "speeds"],
            Sweep::slice(&self.times),
            Sweep::slice(&self.speeds),
        )?;
        Ok(table.unwrap_or_else(|| Ramp::constant(or_zero(self.speed))))
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<TimeResponse> {
        let (machine, setup, speed) =
            (job.machine, job.setup(Motion::LATERAL, self.reference.as_ref())?, self.speed()?);
        let unbalances = each("unbalances", &self.unbalances, |keys| {
            let (site, amount) = keys.place(machine)?;
            Ok((site, amount, turning_ratio(machine, site, setup.reference)?, or_zero(keys.start)))
        })?;
        let placed = each("loads", &self.loads, |load| load.place_within(machine, setup.motion))?;
        let envelopes = each("loads", &self.loads, |load| {
            Ramp::from_keys(
                ["times", "factors"],
                Sweep::slice(&load.times),
                load.factors.as_deref(),
            )
        })?;
        let starts = each("initial", &self.initial, |initial| {
            machine.moving_site(&initial.at, Freedom::Y).map_err(|error| error.at("at"))
        })?;
        let sagging: Vec<_> =
            machine.members.iter().filter(|member| member.element.feels_sag()).collect();
        let gravity = self.gravity.map_or(GRAVITY, f64::from);
        unused(
            &[("gravity", self.gravity.is_some() && sagging.is_empty())],
            "without a crack, since motion is measured from the static position",
        )?;
        let is_weighed = !sagging.is_empty() && gravity != 0.0;
        if unbalances.is_empty() && placed.is_empty() && starts.is_empty() && !is_weighed {
            return Err(Error::input(
                "nothing sets the rotor in motion",
                "give \"unbalances\", \"loads\" or \"initial\"",
            ));
        }
        let probes = Probe::list(machine, &self.probes)?;
        let named = unbalances
            .iter()
            .map(|unbalance| unbalance.0)
            .chain(probes.iter().flat_map(Probe::sites))
            .chain(starts.iter().copied());
        let outline = Outline::new(
            machine,
            &named.chain(placed.iter().flat_map(Placed::sites).copied()).collect::<Vec<_>>(),
        );

        let fastest = largest(speed.ends().map(f64::abs));
        let driven = largest(
            unbalances
                .iter()
                .map(|unbalance| fastest * unbalance.2.abs())
                .chain(self.loads.iter().map(|load| or_zero(load.frequency).abs()))
                // A crack is felt at twice the speed.
                .chain(sagging.iter().map(|member| {
                    2.0 * fastest * (machine.ratio(member.sites[0]) / setup.reference).abs()
                })),
        );
        let want = crate::linalg::eigen::Want { count: 2, ..reach(&outline, driven, 2.0) };
        let Converged { system, solved } = converge(&outline, setup, &speed.ends(), want)?;
        let first = largest(
            solved
                .iter()
                .filter_map(|solved| solved.spectrum.modes.first())
                .map(|mode| mode.s.norm()),
        );
        let (layout, top) = (&system.layout, driven.max(first));
        let ratio = unbalances.first().map(|unbalance| unbalance.2.abs());
        let frequency = |speed: f64| {
            ratio.map_or(if driven > 0.0 { driven } else { first }, |ratio| ratio * speed.abs())
        };
        if system
            .equations(Point::new(speed.at(0.0)[1], frequency(speed.at(0.0)[1])), &[])?
            .uses_frequency
        {
            job.warn("coefficients that depend on frequency are taken at that of the excitation, or else of the first mode");
        }

        let vectors: Vec<Vec<f64>> = placed
            .chunks(1)
            .map(|placed| loads::on_mesh(placed, &layout.mesh).vector(layout))
            .collect();
        vectors.iter().try_for_each(|vector| system.refuse_idle_load(speed.at(0.0)[1], vector))?;
        let spin = |time: f64| {
            let [angle, speed, acceleration] = speed.at(time);
            Spin { angle, speed, acceleration }
        };
        let force = |time: f64, out: &mut [f64]| {
            let Spin { angle, speed, acceleration } = spin(time);
            for &(site, amount, ratio, _) in
                unbalances.iter().filter(|unbalance| time > unbalance.3)
            {
                let force = amount
                    * Complex::cis(ratio * angle)
                    * Complex::new((ratio * speed).powi(2), -ratio * acceleration);
                Freedom::SHIFTS.into_iter().zip([force.re, force.im]).for_each(
                    |(freedom, force)| layout.apply(out, layout.mesh.node_at(site), freedom, force),
                );
            }
            for ((load, envelope), vector) in self.loads.iter().zip(&envelopes).zip(&vectors) {
                let wave = (or_zero(load.frequency) * time + or_zero(load.phase)).cos();
                add_scaled(
                    out,
                    wave * envelope.as_ref().map_or(1.0, |envelope| envelope.at(time)[1]),
                    vector,
                );
            }
        };
        let initial = |select: fn(&Initial) -> [Option<f64>; 2]| {
            let given = self.initial.iter().zip(&starts).flat_map(|(initial, &site)| {
                Freedom::SHIFTS
                    .into_iter()
                    .zip(select(initial))
                    .filter_map(move |(freedom, value)| Some((site, freedom, value?)))
            });
            shape_through(
                &system,
                Point::new(speed.at(0.0)[1], first.max(1.0)),
                &given.collect::<Vec<_>>(),
            )
        };
        let timing = Timing { duration: self.duration.0, step: self.step, points: self.points };
        let corners = envelopes.iter().flatten().chain([&speed]).flat_map(Ramp::corners).copied();
        let transient = Transient {
            system: &system,
            breaks: timing.breaks(corners.chain(unbalances.iter().map(|unbalance| unbalance.3)))?,
            spin: &spin,
            force: &force,
            frequency: &frequency,
            laws: system.laws(gravity, speed.at(0.0)[1])?,
            initial: [
                initial(|i| [i.x, i.y].map(|x| x.map(f64::from)))?,
                initial(|i| [i.vx, i.vy].map(|v| v.map(f64::from)))?,
            ],
            watched: probes.iter().flat_map(|probe| probe.sensor(layout).terms).collect(),
            extended: solved.iter().any(|solved| solved.spectrum.extended),
        };
        if !(0.0..timing.duration).contains(&self.spectrum_from.0) {
            return Err(Error::input(
                "this is outside the run",
                "give a time from 0 to below the duration",
            )
            .at("spectrum_from"));
        }
        let (record, solver) =
            timing.integrate(job, &transient, top, &vec![1.0; transient.watched.len()])?;
        job.heed(&system, top);

        let (times_s, window) = (timing.times(&record)?, [self.spectrum_from.0, timing.duration]);
        let samples = record.times.len().max(64).next_power_of_two();
        let bins =
            ((8.0 * hz(top) * (window[1] - window[0])).ceil() as usize).clamp(16, samples / 2);
        let history = |(index, probe): (usize, &Probe)| {
            History::new(&record, index, probe, &probe.sensor(layout), &times_s, |signal| {
                Spectrum::new(window, samples, bins, signal)
            })
        };
        Ok(TimeResponse {
            probes: probes.iter().enumerate().map(history).collect(),
            speeds_rpm: times_s.iter().map(|&time| rpm(spin(time).speed)).collect(),
            frequencies_hz: (0..bins).map(|bin| bin as f64 / (window[1] - window[0])).collect(),
            times_s,
            solver,
        })
    }
}

impl History {
    fn new(
        record: &Record,
        index: usize,
        probe: &Probe,
        sensor: &super::response::Sensor,
        times: &[f64],
        spectrum: impl Fn(&dyn Fn(f64) -> f64) -> Spectrum,
    ) -> Self {
        let place = |time: f64| [0, 1].map(|axis| record.at(2 * index + axis, time)[0]);
        let (x_m, y_m) = times.iter().map(|&time| place(time).into()).unzip();
        let distance = |time: f64| {
            if probe.angle.is_some() {
                sensor.along(place(time))
            } else {
                Complex::new(place(time)[0], place(time)[1]).norm()
            }
        };
        let Spectrum { amplitudes, dominant } = spectrum(&|time| sensor.along(place(time)));
        Self {
            name: probe.name.clone(),
            x_m,
            y_m,
            peak_m: extreme(record, distance),
            spectrum_m: amplitudes,
            dominant_hz: dominant.map(|line| line[0]),
            dominant_amplitude_m: dominant.map(|line| line[1]),
        }
    }
}

impl Findings for TimeResponse {
    fn tables(&self) -> Vec<Table> {
        let last = |values: &[f64]| values.last().map(|value| 1e6 * value);
        let rows = self.probes.iter().map(|p| {
            row![
                &p.name,
                1e6 * p.peak_m,
                last(&p.x_m),
                last(&p.y_m),
                p.dominant_hz,
                p.dominant_amplitude_m.map(|a| 1e6 * a)
            ]
        });
        let table = Table::new(
            "Response in time",
            &[
                "probe",
                "peak um",
                "last x um",
                "last y um",
                "strongest line Hz",
                "its um zero-to-peak",
            ],
            rows,
        );
        vec![table.note("Motion is from the static position. The histories and spectra are in the JSON and CSV results.").note(self.solver.note())]
    }

    fn charts(&self) -> Vec<Chart> {
        let (time, motion) = (Axis::new("time", "s"), |label: &str| Axis::new(label, "um"));
        let mut charts = Vec::new();
        for History { name, x_m, y_m, spectrum_m, .. } in &self.probes {
            let lines = [("x", x_m), ("y", y_m)].map(|(axis, values)| {
                Series::over(axis, &self.times_s, 1e6, values).style(Style::Thin)
            });
            let orbit = Series::path("", x_m.iter().zip(y_m).map(|(x, y)| [1e6 * x, 1e6 * y]))
                .style(Style::Thin);
            let spectrum = Series::over("", &self.frequencies_hz, 1e6, spectrum_m);
            charts.extend([
                Chart::new(format!("{name}: history"), [time.clone(), motion("motion")], lines)
                    .wide(),
                Chart::new(format!("{name}: orbit"), [motion("x"), motion("y")], [orbit])
                    .frame(Frame::ToScale),
                Chart::new(
                    format!("{name}: spectrum"),
                    [Axis::new("frequency", "Hz"), motion("zero-to-peak")],
                    [spectrum],
                ),
            ]);
        }
        if self.speeds_rpm.windows(2).any(|pair| pair[0] != pair[1]) {
            charts.push(Chart::new(
                "Speed",
                [time, Axis::speed()],
                [Series::over("", &self.times_s, 1.0, &self.speeds_rpm)],
            ));
        }
        charts
    }

    fn lists(&self) -> Vec<Table> {
        let both = |probe: &History| {
            let history = vec![
                column("time s", &self.times_s),
                column("rpm", &self.speeds_rpm),
                scaled("x um", 1e6, &probe.x_m),
                scaled("y um", 1e6, &probe.y_m),
            ];
            let spectrum = vec![
                column("Hz", &self.frequencies_hz),
                scaled("um zero-to-peak", 1e6, &probe.spectrum_m),
            ];
            [
                Table::from_columns(format!("History of {}", probe.name), history),
                Table::from_columns(format!("Spectrum of {}", probe.name), spectrum),
            ]
        };
        self.probes.iter().flat_map(both).collect()
    }
}
