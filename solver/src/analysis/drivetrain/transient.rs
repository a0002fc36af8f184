//! `torsional_transient`: motor starts, short circuits and other torques in time, with backlash.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::drives::{Drive, Turning};
use super::gauges::{Gauge, Kind, gauges};
use crate::analysis::chart::{Axis, Chart, Series, Style};
use crate::analysis::history::{Stepping, Timing, extreme};
use crate::analysis::modes::damping_ratio;
use crate::analysis::table::{Table, column, row};
use crate::analysis::{Findings, Job, each};
use crate::element::{Freedom, Instant, Motion, Place};
use crate::error::{Error, Result};
use crate::linalg::eigen::Want;
use crate::linalg::vector::largest;
use crate::model::Site;
use crate::system::transient::{Law, Record, Spin, Transient};
use crate::system::{
    Converged, Outline, Point, Setup, System, Terms, converge, evaluate, reach, statics,
};
use crate::units::{Speed, Time, rpm, short};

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

#[derive(Debug, Serialize)]
pub(crate) struct History {
    times_s: Vec<f64>,
    /// The speed of the place of each torque.
    places: Vec<SpeedHistory>,
    springs: Vec<TorqueHistory>,
    meshes: Vec<TorqueHistory>,
    shafts: Vec<TorqueHistory>,
    solver: Stepping,
}

#[derive(Debug, Serialize)]
struct SpeedHistory {
    name: String,
    speed_rpm: Vec<f64>,
}

/// The elastic torque; for a shaft section, at the cut where its stress is highest.
#[derive(Debug, Serialize)]
struct TorqueHistory {
    name: String,
    peak_torque_nm: f64,
    peak_stress_pa: Option<f64>,
    torque_nm: Vec<f64>,
}

/// The twist that carries a steady load, with every gap closed on the loaded side.
fn preload(system: &System<'_>, laws: &[Law<'_>], load: &[f64]) -> Result<Vec<f64>> {
    let mut twist = vec![0.0; load.len()];
    // A pass moves a gap by no more than its own load can, so the first one overloads it.
    for boost in [1e9, 1.0, 1.0, 1.0, 1.0, 1.0] {
        let mut net: Vec<f64> = load.iter().map(|force| boost * force).collect();
        for law in laws {
            let (values, still): (Vec<f64>, Vec<f64>) =
                law.coordinates.iter().map(|terms| (evaluate(terms, &twist), 0.0)).unzip();
            let mut forces = still.clone();
            (law.forces)(
                &Instant {
                    time: 0.0,
                    angle: 0.0,
                    speed: 0.0,
                    values: &values,
                    rates: &still,
                    frequency: 0.0,
                },
                &mut forces,
            );
            law.coordinates.iter().zip(forces).for_each(|(terms, force)| {
                terms.iter().for_each(|&(unknown, factor)| net[unknown] -= factor * force)
            });
        }
        twist = statics::displace(system, Point::default(), &net)
            .map_err(|error| error.at("preloaded"))?
            .iter()
            .map(|value| value.high)
            .collect();
    }
    Ok(twist)
}

impl Options {
    pub fn excited(&self, job: &Job<'_>) -> Vec<Site> {
        self.torques
            .iter()
            .filter_map(|item| Some(Drive::new(job.machine, item).ok()?.site))
            .collect()
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<History> {
        let (machine, speed) = (job.machine, self.speed.0);
        let drives = each("torques", &self.torques, |item| Drive::new(machine, item))?;
        if drives.is_empty() {
            return Err(Error::input("nothing drives the train", "list a torque").at("torques"));
        }
        let setup = Setup {
            modal_damping: damping_ratio(self.modal_damping)?,
            ..job.setup(Motion::TORSIONAL, self.reference.as_ref())?
        };
        let (outline, driven) = (
            Outline::new(machine, &drives.iter().map(|drive| drive.site).collect::<Vec<_>>()),
            largest(drives.iter().map(|drive| drive.frequency)),
        );
        let Converged { system, solved } =
            converge(&outline, setup, &[0.0], Want { count: 1, ..reach(&outline, driven, 2.0) })?;
        let (layout, first) =
            (&system.layout, solved[0].spectrum.modes.first().map_or(0.0, |mode| mode.s.norm()));
        if system.equations(Point::new(speed, first), &[])?.uses_frequency {
            job.warn(
                "loss factors act here as the viscous damping that they give at the first mode",
            );
        }
        // The twist of each drive's place in its own running direction, and its steady speed.
        let own = |drive: &Drive| {
            let node = layout.mesh.node_at(drive.site);
            let terms = layout
                .terms(node, Freedom::Twist)
                .into_iter()
                .map(|(unknown, factor)| (unknown, factor * machine.sense(drive.site)));
            (terms.collect::<Terms>(), layout.ratio(node).abs())
        };
        let places: Vec<(Terms, f64)> = drives.iter().map(own).collect();
        let apply = |time: f64, by_speed: bool, out: &mut [f64]| {
            for (drive, (terms, ratio)) in
                drives.iter().zip(&places).filter(|(drive, _)| drive.reads_speed == by_speed)
            {
                let torque = (drive.torque)(time, Turning { angle: 0.0, speed: ratio * speed });
                terms.iter().for_each(|&(unknown, factor)| out[unknown] += factor * torque);
            }
        };
        for (terms, _) in &places {
            let mut unit = vec![0.0; layout.size()];
            terms.iter().for_each(|&(unknown, factor)| unit[unknown] = factor);
            system.refuse_idle_load(speed, &unit)?;
        }
        let (mut laws, mut start) = (system.laws(0.0, 0.0)?, vec![0.0; layout.size()]);
        if self.preloaded {
            [false, true].into_iter().for_each(|by_speed| apply(0.0, by_speed, &mut start));
            start = preload(&system, &laws, &start)?;
        }
        for (drive, (terms, ratio)) in
            drives.iter().zip(&places).filter(|(drive, _)| drive.reads_speed)
        {
            let forces = |now: &Instant<'_>, forces: &mut [f64]| {
                forces[0] = -(drive.torque)(
                    now.time,
                    Turning { angle: now.angle + now.values[0], speed: now.speed + now.rates[0] },
                )
            };
            laws.push(Law {
                coordinates: vec![terms.clone()],
                ratio: *ratio,
                forces: Box::new(forces),
            });
        }

        // The series: each place, then each gauge's cuts, each followed by its member's gaps.
        let gauges: Vec<Gauge> = gauges(&system, Some(Point::new(speed, first)))?
            .into_iter()
            .filter(|gauge| !gauge.is_rigid)
            .collect();
        let (mut watched, mut weights, mut firsts): (Vec<Terms>, _, _) = (
            places.iter().map(|(terms, _)| terms.clone()).collect(),
            vec![0.0; places.len()],
            Vec::new(),
        );
        for gauge in &gauges {
            firsts.push(watched.len());
            watched.extend(gauge.cuts.iter().map(|cut| cut.terms[0].clone()));
            weights.resize(watched.len(), 1.0);
            if let Some(part) = gauge.member.map(|member| layout.member(member)) {
                watched.extend(
                    part.element
                        .nonlinear_coordinates()
                        .iter()
                        .map(|coordinate| layout.expand(part.nodes, coordinate)),
                );
            }
            weights.resize(watched.len(), 0.0);
        }
        if gauges.is_empty() {
            weights.fill(1.0);
        }
        let timing = Timing { duration: self.duration.0, step: self.step, points: self.points };
        let transient = Transient {
            system: &system,
            breaks: timing.breaks(drives.iter().flat_map(|drive| drive.corners.iter().copied()))?,
            spin: &|time| Spin { angle: speed * time, speed, acceleration: 0.0 },
            force: &|time, out| apply(time, false, out),
            frequency: &|_| first,
            laws,
            initial: [start, vec![0.0; layout.size()]],
            watched,
            extended: solved[0].spectrum.extended,
        };
        let (record, solver) = timing.integrate(job, &transient, driven.max(first), &weights)?;
        job.heed(&system, driven.max(first));

        let times_s = timing.times(&record)?;
        let place = |(index, drive): (usize, &Drive)| SpeedHistory {
            name: machine.describe(drive.site),
            speed_rpm: times_s
                .iter()
                .map(|&time| rpm(places[index].1 * speed + record.at(index, time)[1]))
                .collect(),
        };
        let histories = |kind: Kind| {
            let chosen = gauges.iter().zip(&firsts).filter(|(gauge, _)| gauge.kind == kind);
            chosen
                .map(|(gauge, &first)| TorqueHistory::new(&system, gauge, &record, first, &times_s))
                .collect()
        };
        let [springs, meshes, shafts] = [Kind::Spring, Kind::Mesh, Kind::Shaft].map(histories);
        Ok(History {
            places: drives.iter().enumerate().map(place).collect(),
            springs,
            meshes,
            shafts,
            times_s,
            solver,
        })
    }
}

impl TorqueHistory {
    fn new(
        system: &System<'_>,
        gauge: &Gauge,
        record: &Record,
        first: usize,
        times: &[f64],
    ) -> Self {
        let severity = |cut: usize| {
            largest(record.series[first + cut].iter().map(|sample| sample[0].abs()))
                / gauge.cuts[cut].section.map_or(1.0, |section| section.modulus)
        };
        let worst = (0..gauge.cuts.len())
            .map(|cut| (cut, severity(cut)))
            .reduce(|a, b| if b.1 > a.1 * (1.0 + 1e-9) { b } else { a })
            .map_or(0, |(cut, _)| cut);
        let part = gauge.member.map(|member| system.layout.member(member));
        let gaps = part.map(|part| part.element.nonlinear_coordinates()).unwrap_or_default();
        let sense = gauge.member.map_or(1.0, |member| {
            system.layout.machine.sense(system.layout.machine.members[member].sites[0])
        });
        let torque = |time: f64| {
            let (values, mut forces): (Vec<f64>, Vec<f64>) =
                (0..gaps.len()).map(|gap| (record.at(first + 1 + gap, time)[0], 0.0)).unzip();
            if let Some(part) = part.filter(|_| !gaps.is_empty()) {
                part.element.nonlinear_forces(
                    &Instant {
                        time,
                        angle: 0.0,
                        speed: 0.0,
                        values: &values,
                        rates: &forces.clone(),
                        frequency: 0.0,
                    },
                    &mut forces,
                );
            }
            let on_first_port = gaps.iter().zip(forces).flat_map(|(gap, force)| {
                gap.terms()
                    .filter(|term| term.0 == 0 && term.1 == Freedom::Twist)
                    .map(move |term| term.2 * force)
            });
            record.at(first + worst, time)[0] + sense * on_first_port.sum::<f64>()
        };
        let peak_torque_nm = extreme(record, torque);
        Self {
            name: gauge.name.clone(),
            peak_torque_nm,
            peak_stress_pa: gauge.cuts[worst]
                .section
                .map(|section| peak_torque_nm / section.modulus),
            torque_nm: times.iter().map(|&time| torque(time)).collect(),
        }
    }
}

impl History {
    fn parts(&self) -> impl Iterator<Item = &TorqueHistory> {
        self.springs.iter().chain(&self.meshes).chain(&self.shafts)
    }
}

impl Findings for History {
    fn tables(&self) -> Vec<Table> {
        let rows = self.parts().map(|p| {
            row![
                &p.name,
                p.peak_torque_nm,
                p.peak_stress_pa.map(|stress| 1e-6 * stress),
                p.torque_nm.last().copied()
            ]
        });
        let mut table =
            Table::new("Torsional transient", &["part", "peak N m", "peak MPa", "last N m"], rows);
        table.notes.extend(self.places.iter().filter_map(|place| {
            Some(format!("{} ends at {} rpm.", place.name, short(*place.speed_rpm.last()?)))
        }));
        vec![table.note("Torques are elastic, each on its own shaft. The histories are in the JSON and CSV results.").note(self.solver.note())]
    }

    fn charts(&self) -> Vec<Chart> {
        let time = Axis::new("time", "s");
        let torques = self.parts().map(|part| {
            Series::over(&part.name, &self.times_s, 1.0, &part.torque_nm).style(Style::Thin)
        });
        let speeds = self
            .places
            .iter()
            .map(|place| Series::over(&place.name, &self.times_s, 1.0, &place.speed_rpm));
        vec![
            Chart::new("Torque in time", [time.clone(), Axis::new("torque", "N m")], torques)
                .highest()
                .wide(),
            Chart::new("Speed in time", [time, Axis::speed()], speeds).highest().wide(),
        ]
    }

    fn lists(&self) -> Vec<Table> {
        let list = |title: &str, unit, columns: Vec<_>| {
            Table::from_columns(
                format!("{title} in {unit}"),
                [column("time s", &self.times_s)].into_iter().chain(columns).collect(),
            )
            .of_parts_in(unit)
        };
        vec![
            list(
                "Torque",
                "N m",
                self.parts().map(|part| column(&part.name, &part.torque_nm)).collect(),
            ),
            list(
                "Speed",
                "rpm",
                self.places.iter().map(|place| column(&place.name, &place.speed_rpm)).collect(),
            ),
        ]
    }
}
