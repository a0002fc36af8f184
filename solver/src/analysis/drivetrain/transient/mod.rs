//! `torsional_transient`: motor starts, short circuits and other torques in time, with backlash.

mod applied;
mod mesh_check;
mod readings;
mod result;

pub(crate) use result::History;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::drives::Drive;
use super::gauges::Kind;
use crate::analysis::history::{Frequencies, Histories, Timing, Window};
use crate::analysis::modes::damping_ratio;
use crate::analysis::{Job, each};
use crate::element::{Motion, Place};
use crate::error::{Error, Result};
use crate::linalg::eigen::Want;
use crate::linalg::vector::largest;
use crate::model::Site;
use crate::system::transient::{Outputs, Phase, Spin, Transient, preload};
use crate::system::{Converged, Outline, Point, Setup, System, converge, reach};
use crate::units::{Speed, Time, hz, rpm, short};
use applied::Applied;
use readings::{Reading, readings};
use result::SpeedHistory;

/// A change of speed below this share is vibration, for which tables over speed hold.
const STEADY: f64 = 0.01;
/// Rounding may be this share of a torque before it is a warning.
const ROUNDING_LIMIT: f64 = 1e-2;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Options {
    duration: Time,
    #[schemars(schema_with = "super::drives::schema")]
    torques: Vec<Value>,
    /// At the start.
    #[serde(default)]
    speed: Speed,
    /// Start twisted by the torques that act at time 0.
    #[serde(default)]
    preloaded: bool,
    modal_damping: Option<f64>,
    reference: Option<Place>,
    step: Option<Time>,
    points: Option<usize>,
}

impl Options {
    pub fn excited(&self, job: &Job<'_>) -> Vec<Site> {
        self.torques
            .iter()
            .filter_map(|item| Some(Drive::new(job.machine, item).ok()?.site))
            .collect()
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<History> {
        let machine = job.machine;
        let drives = each("torques", &self.torques, |item| Drive::new(machine, item))?;
        if drives.is_empty() {
            return Err(Error::input("nothing drives the train", "list a torque").at("torques"));
        }
        let setup = Setup {
            modal_damping: damping_ratio(self.modal_damping)?,
            ..job.setup(Motion::TORSIONAL, self.reference.as_ref())?
        };
        let sites: Vec<Site> = drives.iter().map(|drive| drive.site).collect();
        let outline = Outline::new(machine, &sites);
        let driven = largest(drives.iter().map(|drive| drive.frequency));
        let want = Want { count: 1, ..reach(&outline, driven, 2.0) };
        let Converged { system, solved } = converge(&outline, setup, &[self.speed.0], want)?;
        let spectrum = &solved[0].spectrum;
        let first = spectrum.modes.first().map_or(0.0, |mode| mode.s.norm());
        mesh_check::on_settled_mesh(job, &outline, &system, |job, system| {
            self.solve(job, system, &drives, Frequencies { driven, first }, spectrum.extended)
        })
    }

    /// The response on one mesh, in `extended` precision or not.
    fn solve(
        &self,
        job: &mut Job<'_>,
        system: &System<'_>,
        drives: &[Drive],
        Frequencies { driven, first }: Frequencies,
        extended: bool,
    ) -> Result<History> {
        let (machine, speed) = (job.machine, self.speed.0);
        let spin = |time: f64| Spin {
            time,
            angle: speed * time,
            speed,
            acceleration: 0.0,
            frequency: first,
        };
        let (point, size) = (Point::new(speed, first), system.layout.size());

        let mut laws = system.laws(0.0, 0.0)?;
        let mut applied: Vec<Applied<'_>> =
            drives.iter().map(|drive| Applied::new(system, drive, speed)).collect::<Result<_>>()?;
        let mut initial = Phase::zero(size);
        if self.preloaded {
            let mut load = vec![0.0; size];
            applied.iter().for_each(|own| own.add_to(&mut load, 0.0));
            initial.values =
                preload(system, &laws, spin(0.0), &load).map_err(|error| error.at("preloaded"))?;
        }
        laws.extend(system.modal_damping_of_gaps(&laws)?);
        applied.iter_mut().for_each(|own| own.add_law(&mut laws));

        // The speed of each place comes first, so that its channel has the index of its drive.
        let largest_load = largest(applied.iter().map(|own| own.largest_torque(self.duration.0)));
        let mut outputs = Outputs { largest_load, ..Outputs::default() };
        for own in &applied {
            outputs.add([own.speed_channel()], None, false);
        }
        let readings = readings(system, point, &laws, &applied, &mut outputs)?;
        let timing = Timing { duration: self.duration.0, step: self.step, points: self.points };
        let transient = Transient {
            system,
            breaks: timing.breaks(drives.iter().flat_map(|drive| drive.corners.iter().copied()))?,
            spin: &spin,
            force: &|time, out| {
                applied.iter().filter(|own| own.law.is_none()).for_each(|own| own.add_to(out, time))
            },
            laws,
            initial,
            outputs,
            extended,
        };
        let histories =
            timing.integrate(job, &transient, Frequencies { driven, first }, &Window::default())?;
        job.heed(system, driven.max(first));
        self.warn_of_drives(job, drives, &histories);
        warn_of_held_coefficients(job, system, point, &applied, &histories)?;
        warn_of_readings(job, &readings, largest_load, &histories);

        let place = |(index, drive): (usize, &Drive)| SpeedHistory {
            name: machine.describe(drive.site),
            speed_rpm: histories.listed(index).iter().copied().map(rpm).collect(),
        };
        let [springs, meshes, shafts] = [Kind::Spring, Kind::Mesh, Kind::Shaft].map(|kind| {
            let chosen = readings.iter().filter(|reading| reading.gauge.kind == kind);
            chosen.map(|reading| reading.history(&histories)).collect()
        });
        let places = drives.iter().enumerate().map(place).collect();
        let Histories { times, stepping, .. } = histories;
        Ok(History { times_s: times, places, springs, meshes, shafts, solver: stepping })
    }

    fn warn_of_drives(&self, job: &mut Job<'_>, drives: &[Drive], histories: &Histories) {
        for (index, drive) in drives.iter().enumerate() {
            let is_late = drive.corners.first().is_some_and(|&first| first >= self.duration.0);
            let late =
                is_late.then(|| "this torque does not change until the run is over".to_owned());
            for message in
                drive.table_warning(histories.record.ranges[index]).into_iter().chain(late)
            {
                job.warnings.push(Error::input(message, "").at_item("torques", index));
            }
        }
    }
}

/// The matrices of a train are constant in time. This says where the model has them vary.
fn warn_of_held_coefficients(
    job: &mut Job<'_>,
    system: &System<'_>,
    point: Point,
    applied: &[Applied<'_>],
    histories: &Histories,
) -> Result<()> {
    if system.equations(point, &[])?.uses_frequency {
        job.warn(format!(
            "loss factors act here as the viscous damping that they give at the first mode, {} Hz",
            short(hz(point.frequency))
        ));
    }
    let changes_speed = applied.iter().zip(&histories.record.ranges).any(|(own, range)| {
        range.iter().any(|speed| (speed - own.speed).abs() > STEADY * own.speed.abs())
    });
    let has_modal_damping = system.layout.setup.modal_damping > 0.0 && point.speed != 0.0;
    let held = format!(
        "its coefficients stay those of the starting speed, {} rpm, although the speed changes",
        short(rpm(point.speed))
    );
    let at_rest =
        "modal damping is that of the modes at rest, although this changes with the speed";
    for member in system.layout.members_that_read_speed() {
        let messages = [changes_speed.then_some(&held[..]), has_modal_damping.then_some(at_rest)];
        for message in messages.into_iter().flatten() {
            job.warnings.push(Error::input(message, "").at_item("elements", member).anchored());
        }
    }
    Ok(())
}

/// Warns of each torque that the model leaves open, or that rounding spoils.
fn warn_of_readings(
    job: &mut Job<'_>,
    readings: &[Reading],
    largest_load: f64,
    histories: &Histories,
) {
    for reading in readings {
        let (name, quantity) = (&reading.gauge.name, reading.worst_quantity(histories));
        let size = histories.record.peaks[quantity].max(largest_load);
        if reading.gauge.is_indeterminate {
            job.warn(format!(
                "other rigid connections could carry the torque of {name}, so its share is arbitrary; give them stiffnesses"
            ));
        } else if histories.record.rounding[quantity] > ROUNDING_LIMIT * size {
            job.warn(format!(
                "{name} twists so little, beside the angle that it turns through, that rounding may spoil its torque; make it less stiff"
            ));
        }
    }
}
