//! `unbalance_response` and `harmonic_response`: steady lateral motion over a sweep.

pub(super) mod peaks;
mod probe;
mod result;
mod rotating;

pub(super) use probe::{Probe, ProbeKeys, Sensor};
pub(super) use result::Response;
pub(super) use rotating::{Faults, UnbalanceKeys, turning_ratio};

use schemars::JsonSchema;
use serde::Deserialize;
use smallvec::SmallVec;

use super::loads::{self, Placed};
use super::{Job, each, stability};
use crate::element::{Motion, Place};
use crate::error::{Error, Result, not_negative};
use crate::input::Sweep;
use crate::linalg::Complex;
use crate::model::Site;
use crate::system::harmonic::{Load, Sample, impedance, sparse};
use crate::system::{Outline, Point, Setup, System, Treatment, port_forces, reach, resolve};
use crate::units::{Speed, or_zero};
use peaks::{Peak, Reading};
use rotating::{BowKeys, SkewKeys};

/// The automatic mesh resolves the modes up to this many times the highest excitation.
const REACH: f64 = 2.0;
/// Progress is counted in this many points, so that threads seldom meet at its counter.
const TICK: usize = 32;

/// A response as a function of one variable, a speed or a frequency.
pub(super) struct Curve<'a> {
    pub system: &'a System<'a>,
    pub sensors: Vec<Sensor>,
    pub point: &'a (dyn Fn(f64) -> Point + Sync),
    pub load: &'a (dyn Fn(f64, &mut Load) + Sync),
}

/// What is reported at one point of the user's sweep.
struct Row {
    reading: Reading,
    orbits: SmallVec<[[Complex; 2]; 1]>,
    forces: SmallVec<[[Complex; 2]; 2]>,
}

/// A system for the response at `sites`, at these speeds and up to a frequency.
pub(super) fn system_for<'m>(
    job: &Job<'m>,
    setup: Setup,
    sites: &[Site],
    speeds: &[f64],
    frequency: f64,
) -> Result<System<'m>> {
    let outline = Outline::new(job.machine, sites);
    resolve(&outline, setup, speeds, reach(&outline, frequency, REACH))
}

impl Curve<'_> {
    pub fn solve<R: Send>(
        &self,
        xs: &[f64],
        read: impl Fn(f64, Sample<'_>) -> Result<R> + Sync,
    ) -> Vec<Result<R>> {
        let points: Vec<Point> = xs.iter().map(|&x| (self.point)(x)).collect();
        self.system.respond(&points, &|index, load| (self.load)(xs[index], load), &|sample| {
            read(xs[sample.index], sample)
        })
    }

    fn reading(&self, x: f64, sample: &Sample<'_>) -> Reading {
        let amplitudes = self
            .sensors
            .iter()
            .map(|sensor| sensor.amplitude(sensor.orbit(sample.motion)))
            .collect();
        Reading { x, log_determinant: sample.log_determinant, amplitudes }
    }

    pub fn readings(&self, xs: &[f64]) -> Result<Vec<Reading>> {
        self.solve(xs, |x, sample| Ok(self.reading(x, &sample))).into_iter().collect()
    }

    /// The resolved curves between the ends of some readings, and the peaks of each.
    pub fn peaks(&self, readings: Vec<Reading>) -> (Vec<Reading>, Vec<Vec<Peak>>) {
        let solve = |xs: &[f64]| {
            self.solve(xs, |x, sample| Ok(self.reading(x, &sample)))
                .into_iter()
                .map(Result::ok)
                .collect()
        };
        let readings = peaks::resolve(readings, &solve);
        let peaks = peaks::find(&readings, &solve);
        (readings, peaks)
    }

    fn report(&self, probes: &[Probe], xs: &[f64], speed: Option<f64>) -> Result<Response> {
        let (layout, machine) = (&self.system.layout, self.system.layout.machine);
        let carries = |member: &usize| {
            let element = &machine.members[*member].element;
            machine.members[*member].is_support()
                && element.constraints().is_empty()
                && layout.treatment(*member) == Treatment::Keep
        };
        let bearings: Vec<usize> = (0..machine.members.len()).filter(carries).collect();
        let row = |x: f64, sample: Sample<'_>| {
            let force = |&member: &usize| {
                let part = layout.member(member);
                layout.evaluate(part, Some(sample.point), sample.scratch).0?;
                let forces = port_forces(
                    part,
                    sample.scratch,
                    |term| impedance(term, sample.point, part.ratios[0]),
                    |node, freedom| layout.value(sample.motion, node, freedom),
                );
                Ok([forces[0][0], forces[0][1]])
            };
            if sample.index.is_multiple_of(TICK) {
                machine.progress.advance(TICK.min(xs.len() - sample.index));
            }
            let forces = bearings.iter().map(force).collect::<Result<_>>()?;
            Ok(Row {
                reading: self.reading(x, &sample),
                orbits: self.sensors.iter().map(|sensor| sensor.orbit(sample.motion)).collect(),
                forces,
            })
        };
        machine.progress.expect(xs.len());
        let rows: Vec<Row> = self.solve(xs, row).into_iter().collect::<Result<_>>()?;
        let (_, peaks) = self.peaks(rows.iter().map(|row| row.reading.clone()).collect());
        Ok(Response::new(
            self,
            probes,
            bearings.iter().map(|&member| machine.label(member)).collect(),
            &rows,
            peaks,
            speed,
        ))
    }
}

impl Job<'_> {
    /// Solves a response, and beside it checks that the machine is stable at one speed.
    fn respond(
        &mut self,
        system: &System<'_>,
        speed: f64,
        solve: impl FnOnce() -> Result<Response> + Send,
    ) -> Result<Response> {
        let (response, doubt) =
            rayon::join(solve, || stability::instability_warning(system, [speed; 2]));
        doubt.into_iter().for_each(|words| self.warn(words));
        response
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct UnbalanceOptions {
    speeds: Sweep,
    #[serde(default)]
    unbalances: Vec<UnbalanceKeys>,
    #[serde(default)]
    skews: Vec<SkewKeys>,
    #[serde(default)]
    bows: Vec<BowKeys>,
    probes: Vec<ProbeKeys>,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
}

impl UnbalanceOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Response> {
        let (machine, setup) =
            (job.machine, job.setup(Motion::lateral(self.coupled), self.reference.as_ref())?);
        let (faults, probes) = (
            Faults::new(machine, &self.unbalances, &self.skews, &self.bows)?,
            Probe::list(machine, &self.probes)?,
        );
        let sites: Vec<Site> =
            faults.sites(machine).into_iter().chain(probes.iter().flat_map(Probe::sites)).collect();
        let top = self.speeds.top() * faults.ratio(machine, setup.reference)?.abs();
        let system = system_for(job, setup, &sites, &self.speeds.ends(), top)?;
        let rotating = faults.on(&system.layout)?;
        let sensors = probes.iter().map(|probe| probe.sensor(&system.layout)).collect();
        let curve = Curve {
            system: &system,
            sensors,
            point: &|speed| rotating.point(speed),
            load: &|speed, load| rotating.load(speed, load),
        };
        let [low, high] = self.speeds.ends();
        let fastest = if high >= -low { high } else { low };
        let mut response =
            job.respond(&system, fastest, || curve.report(&probes, &self.speeds.values, None))?;
        response.operating_range_rpm = job.audited_range(setup.reference);
        job.heed(&system, top);
        Ok(response)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct HarmonicOptions {
    frequencies: Sweep,
    #[serde(default)]
    speed: Speed,
    loads: Vec<loads::Load>,
    probes: Vec<ProbeKeys>,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
}

impl HarmonicOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Response> {
        let (machine, speed) = (job.machine, self.speed.0);
        not_negative("frequencies", self.frequencies.ends()[0])?;
        if self.loads.is_empty() {
            return Err(Error::input("nothing excites the rotor", "list a load").at("loads"));
        }
        let setup = job.setup(Motion::lateral(self.coupled), self.reference.as_ref())?;
        let placed = each("loads", &self.loads, |load| {
            load.check_timeless().and_then(|()| load.place_within(machine, setup.motion))
        })?;
        let probes = Probe::list(machine, &self.probes)?;
        let sites: Vec<Site> = placed
            .iter()
            .flat_map(Placed::sites)
            .copied()
            .chain(probes.iter().flat_map(Probe::sites))
            .collect();
        let system = system_for(job, setup, &sites, &[speed], self.frequencies.top())?;
        let mut total = vec![Complex::ZERO; system.layout.size()];
        for (load, placed) in self.loads.iter().zip(placed.chunks(1)) {
            let forces = loads::on_mesh(placed, &system.layout.mesh).vector(&system.layout);
            total
                .iter_mut()
                .zip(forces)
                .for_each(|(sum, force)| *sum += Complex::cis(or_zero(load.phase)) * force);
        }
        let (total, sensors) =
            (sparse(total), probes.iter().map(|probe| probe.sensor(&system.layout)).collect());
        let curve = Curve {
            system: &system,
            sensors,
            point: &|frequency| Point::new(speed, frequency),
            load: &|_, load| load.extend(&total),
        };
        let solve = || curve.report(&probes, &self.frequencies.values, Some(speed));
        let response = job.respond(&system, speed, solve)?;
        job.heed(&system, self.frequencies.top());
        Ok(response)
    }
}
