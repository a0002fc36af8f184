//! `torsional_response`: vibratory torque and stress over a range of speeds.

mod result;
mod steady;

pub(crate) use result::Response;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::excitation;
use super::gauges::{Gauge, Kind};
use super::limits::{Limit, LimitKeys, Range, ranges};
use crate::analysis::Job;
use crate::analysis::modes::damping_ratio;
use crate::analysis::response::system_for;
use crate::element::{Freedom, Motion, Place};
use crate::error::{Error, ErrorKind, Result, not_negative, positive, unused};
use crate::input::{Sweep, even};
use crate::model::Site;
use crate::system::{Outline, Setup, reach};
use crate::units::{or_zero, rpm};
use result::Torques;
use steady::{Reading, Steady};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Options {
    reference: Option<Place>,
    speeds: Sweep,
    #[schemars(schema_with = "excitation::schema")]
    pub excitations: Vec<Value>,
    modal_damping: Option<f64>,
    loss_factor: Option<f64>,
    /// Where the mean torque that is left over is taken up.
    load: Option<Place>,
    limit: Option<LimitKeys>,
    #[serde(default)]
    enforce: bool,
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

        let whole = |index: usize| {
            Torques::join(
                &steady.gauges[index].name,
                &runs.iter().map(|run| &run[index]).collect::<Vec<_>>(),
            )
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
