//! `torsional_response`: vibratory torque and stress over a range of speeds.

mod steady;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::excitation;
use super::gauges::{Gauge, Kind};
use super::limits::{Limit, LimitKeys, Range, ranges};
use crate::analysis::modes::damping_ratio;
use crate::analysis::response::system_for;
use crate::analysis::table::{Table, column, row, scaled};
use crate::analysis::{Findings, Job};
use crate::element::{Freedom, Motion, Place};
use crate::error::{Error, ErrorKind, Result, not_negative, positive, unused};
use crate::input::{Sweep, even};
use crate::model::Site;
use crate::system::{Outline, Setup, reach};
use crate::units::{or_zero, rpm};
use steady::{Reading, Steady};

#[derive(Deserialize)]
pub(crate) struct Options {
    reference: Option<Place>,
    speeds: Sweep,
    excitations: Vec<Value>,
    modal_damping: Option<f64>,
    loss_factor: Option<f64>,
    /// Where the mean torque that is left over is taken up.
    load: Option<Place>,
    limit: Option<LimitKeys>,
    #[serde(default)]
    enforce: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct Response {
    speeds_rpm: Vec<f64>,
    /// Each frequency over the speed of the reference.
    orders: Vec<f64>,
    springs: Vec<Torques>,
    meshes: Vec<Torques>,
    shafts: Vec<Torques>,
    rule: Option<String>,
    barred_ranges: Vec<Range>,
    /// Where the vibratory torque of a mesh exceeds its mean.
    parting_ranges: Vec<Range>,
    #[serde(skip)]
    enforce: bool,
}

/// Lists over the speeds. Those that do not apply are left out.
#[derive(Debug, Serialize)]
struct Torques {
    name: String,
    /// The peak of the summed orders.
    torque_nm: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stress_pa: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit_pa: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean_torque_nm: Option<Vec<f64>>,
    /// With more than one order: each alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    orders: Vec<Order>,
}

#[derive(Debug, Serialize)]
struct Order {
    torque_nm: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stress_pa: Option<Vec<f64>>,
}

impl Options {
    pub fn excited(&self, job: &Job<'_>) -> Vec<Site> {
        excitation::sites(job, &self.excitations)
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Response> {
        let (machine, [low, high]) = (job.machine, self.speeds.ends());
        not_negative("speeds", low)?;
        unused(&[("enforce", self.enforce && self.limit.is_none())], "without a \"limit\"")?;
        let (_, harmonics) = excitation::read_all(job, &self.excitations, true)?;
        let limit = self
            .limit
            .as_ref()
            .map(LimitKeys::read)
            .transpose()
            .map_err(|error| error.at("limit"))?;
        let load = self
            .load
            .as_ref()
            .map(|place| machine.moving_site(place, Freedom::Twist))
            .transpose()
            .map_err(|error| error.at("load"))?;
        let setup = Setup {
            modal_damping: damping_ratio(self.modal_damping)?,
            loss_factor: not_negative("loss_factor", or_zero(self.loss_factor))?,
            ..job.setup(Motion::TORSIONAL, self.reference.as_ref())?
        };
        let ratio = |site: Site| (machine.ratio(site) / setup.reference).abs();
        if let Some(harmonic) = harmonics.iter().find(|harmonic| {
            [low, high].iter().any(|speed| harmonic.is_beyond_table(speed * ratio(harmonic.site)))
        }) {
            job.warnings.push(
                Error::input("used outside its table of speeds; the end value holds", "")
                    .at_item("excitations", harmonic.source),
            );
        }
        let top = positive("speeds", high)?
            * harmonics
                .iter()
                .map(|harmonic| harmonic.order * ratio(harmonic.site))
                .fold(0.0, f64::max);
        let sites: Vec<Site> = harmonics.iter().map(|harmonic| harmonic.site).chain(load).collect();
        let system = system_for(job, setup, &sites, &[0.0], top)?;
        let steady = Steady::new(&system, harmonics, load, limit.as_ref())?;
        if limit.is_some() && steady.gauges.iter().all(|gauge| gauge.cuts[0].section.is_none()) {
            return Err(Error::input(
                "no part of the train has a section to be stressed",
                "give the springs a \"diameter\" or \"parts\"",
            )
            .at("limit"));
        }
        let has_means = steady.has_means(job, [low, high]);
        let digest = |_: &[f64], rows: Result<Vec<Vec<Reading>>>| {
            let rows = rows?;
            Ok(steady
                .gauges
                .iter()
                .enumerate()
                .map(|(index, gauge)| Torques::new(gauge, &rows, index, limit.is_some(), has_means))
                .collect::<Vec<_>>())
        };
        let runs = steady.read(&self.speeds.values, has_means, digest)?;

        let (mut barred_ranges, mut parting_ranges) = (Vec::new(), Vec::new());
        let checks_teeth = |gauge: &Gauge| has_means && gauge.kind == Kind::Mesh;
        if limit.is_some() || steady.gauges.iter().any(checks_teeth) {
            // Every resonance gets a point, so that no narrow range falls between the user's speeds.
            let modes =
                system.spectrum(0.0, &[], reach(&Outline::new(machine, &[]), top, 1.2))?.0.modes;
            let resonances = modes.iter().flat_map(|mode| {
                steady.orders.iter().map(|order| mode.s.im / order * (1.0 + 1e-7))
            });
            let mut grid: Vec<f64> = resonances
                .filter(|speed| (low..=high).contains(speed))
                .chain(even(low, high, 200))
                .collect();
            grid.sort_by(f64::total_cmp);
            grid.dedup();
            let readings = steady.read_or_unbounded(&grid, has_means)?;
            let find = |index: usize, excess: fn(&Reading) -> f64| {
                let on_grid: Vec<[f64; 2]> = grid
                    .iter()
                    .zip(&readings)
                    .map(|(&speed, row)| {
                        [speed, row.as_ref().map_or(1.0, |row| excess(&row[index]))]
                    })
                    .collect();
                ranges(&steady.gauges[index].name, &on_grid, |speed| {
                    Ok(steady.read_or_unbounded(&[speed], has_means)?[0]
                        .as_ref()
                        .map_or(1.0, |row| excess(&row[index])))
                })
            };
            for (index, gauge) in steady.gauges.iter().enumerate() {
                if limit.is_some() && gauge.cuts[0].section.is_some() {
                    barred_ranges
                        .extend(find(index, |reading| reading.stress / reading.limit - 1.0)?);
                }
                if checks_teeth(gauge) {
                    parting_ranges
                        .extend(find(index, |reading| reading.against_mean - reading.mean.abs())?);
                }
            }
        }
        for Range { name, from_rpm, to_rpm } in &parting_ranges {
            job.warn(format!("{name}: from {from_rpm:.0} to {to_rpm:.0} rpm the vibratory torque exceeds the mean, so the teeth would part and this linear result fails"));
        }
        job.heed(&system, top);

        let whole = |index: usize| Torques {
            name: steady.gauges[index].name.clone(),
            ..Torques::join(&runs.iter().map(|run| &run[index]).collect::<Vec<_>>())
        };
        let [springs, meshes, shafts] = [Kind::Spring, Kind::Mesh, Kind::Shaft].map(|kind| {
            (0..steady.gauges.len())
                .into_par_iter()
                .filter(|&index| steady.gauges[index].kind == kind)
                .map(whole)
                .collect()
        });
        Ok(Response {
            speeds_rpm: self.speeds.values.iter().map(|&speed| rpm(speed)).collect(),
            orders: steady.orders.clone(),
            springs,
            meshes,
            shafts,
            rule: limit.as_ref().map(Limit::rule),
            barred_ranges,
            parting_ranges,
            enforce: self.enforce,
        })
    }
}

impl Steady<'_> {
    /// The readings at each speed, or none where an undamped resonance makes them unbounded.
    fn read_or_unbounded(
        &self,
        speeds: &[f64],
        with_means: bool,
    ) -> Result<Vec<Option<Vec<Reading>>>> {
        let digest = |speeds: &[f64], rows: Result<Vec<Vec<Reading>>>| match rows {
            Ok(rows) => Ok(rows.into_iter().map(Some).collect::<Vec<_>>()),
            Err(error) if error.kind() != ErrorKind::Accuracy => Err(error),
            Err(_) => Ok(speeds
                .iter()
                .map(|&speed| {
                    self.read_run(&[speed], with_means).ok().and_then(|mut rows| rows.pop())
                })
                .collect()),
        };
        Ok(self.read(speeds, with_means, digest)?.concat())
    }
}

impl Torques {
    /// The lists of the gauge at `index`, over some speeds.
    fn new(
        gauge: &Gauge,
        rows: &[Vec<Reading>],
        index: usize,
        has_limit: bool,
        has_means: bool,
    ) -> Self {
        fn list(rows: &[Vec<Reading>], index: usize, value: impl Fn(&Reading) -> f64) -> Vec<f64> {
            rows.iter().map(|row| value(&row[index])).collect()
        }
        let is_stressed = gauge.cuts[0].section.is_some();
        let order = |k: usize| Order {
            torque_nm: list(rows, index, |r| r.orders[k][0]),
            stress_pa: is_stressed.then(|| list(rows, index, |r| r.orders[k][1])),
        };
        Self {
            name: String::new(),
            torque_nm: list(rows, index, |r| r.torque),
            stress_pa: is_stressed.then(|| list(rows, index, |r| r.stress)),
            limit_pa: (is_stressed && has_limit).then(|| list(rows, index, |r| r.limit)),
            mean_torque_nm: has_means.then(|| list(rows, index, |r| r.mean)),
            orders: (0..rows[0][index].orders.len()).map(order).collect(),
        }
    }

    /// Runs of speeds, one after another.
    fn join(runs: &[&Self]) -> Self {
        let join = |list: &dyn Fn(&Self) -> Option<&Vec<f64>>| {
            Some(
                runs.iter()
                    .map(|run| list(run).map(Vec::as_slice))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            )
        };
        let order = |k: usize| Order {
            torque_nm: join(&|run| Some(&run.orders[k].torque_nm)).unwrap_or_default(),
            stress_pa: join(&|run| run.orders[k].stress_pa.as_ref()),
        };
        Self {
            name: String::new(),
            torque_nm: join(&|run| Some(&run.torque_nm)).unwrap_or_default(),
            stress_pa: join(&|run| run.stress_pa.as_ref()),
            limit_pa: join(&|run| run.limit_pa.as_ref()),
            mean_torque_nm: join(&|run| run.mean_torque_nm.as_ref()),
            orders: (0..runs[0].orders.len()).map(order).collect(),
        }
    }
}

impl Findings for Response {
    fn tables(&self) -> Vec<Table> {
        let parts = || self.springs.iter().chain(&self.meshes).chain(&self.shafts);
        let top = |values: &[f64]| {
            (0..values.len()).rev().max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
        };
        let worst = parts().map(|part| {
            let at = top(&part.torque_nm);
            let strongest =
                top(&part.orders.iter().map(|order| order.torque_nm[at]).collect::<Vec<_>>());
            let stress =
                |values: &Option<Vec<f64>>| values.as_ref().map(|values| 1e-6 * values[at]);
            row![
                &part.name,
                self.speeds_rpm[at],
                part.torque_nm[at],
                self.orders.get(strongest).copied(),
                part.mean_torque_nm.as_ref().map(|mean| mean[at]),
                stress(&part.stress_pa),
                stress(&part.limit_pa)
            ]
        });
        let columns = ["part", "rpm", "N m", "strongest order", "mean N m", "MPa", "limit MPa"];
        let mut tables = vec![Table::new("Largest vibratory torque at the speeds listed", &columns, worst)
            .note("Zero-to-peak, with the orders summed, on each part's own shaft. Speeds and orders are those of the reference.")];
        if let Some(rule) = &self.rule {
            let rows = self
                .barred_ranges
                .iter()
                .map(|range| row![&range.name, range.from_rpm, range.to_rpm]);
            tables.push(
                Table::new("Barred speed ranges", &["part", "from rpm", "to rpm"], rows)
                    .note(format!("Rule: {rule}. This is no certification.")),
            );
        }
        let speeds = || [column("rpm", &self.speeds_rpm)].into_iter();
        tables.push(Table::from_columns(
            "Vibratory torque in N m",
            speeds().chain(parts().map(|part| column(&part.name, &part.torque_nm))).collect(),
        ));
        let stresses: Vec<_> = speeds()
            .chain(
                parts().filter_map(|part| Some(scaled(&part.name, 1e-6, part.stress_pa.as_ref()?))),
            )
            .collect();
        tables.extend(
            (stresses.len() > 1)
                .then(|| Table::from_columns("Vibratory shear stress in MPa", stresses)),
        );
        tables
    }

    fn passed(&self) -> bool {
        self.barred_ranges.is_empty() || !self.enforce
    }
}
