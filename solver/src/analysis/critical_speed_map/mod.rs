//! `critical_speed_map`: undamped critical speeds against the stiffness of the bearings.
//!
//! In circular whirl at the running speed `W` the gyroscopic matrix acts as an inertia, so the critical speeds
//! are the roots of `det(K - W^2 (M -+ G)) = 0` in one plane. Where `K` holds a table over speed, as a pedestal's
//! or a tilt stiffness may, each root is found with the table read at that root.

mod replaced;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::coefficients::Curves;
use super::modes::Count;
use super::table::{Table, column};
use super::{Findings, Job};
use crate::analysis::chart::{Axis, Chart, Series, span};
use crate::element::{Freedom, Motion, Place, Role};
use crate::error::{Result, positive};
use crate::input::{Sweep, even};
use crate::linalg::eigen::Want;
use crate::model::{Machine, Member, Site};
use crate::system::{LateralGroups, Layout, Outline, Setup, Treatment, converge_with};
use crate::units::{Stiffness, rpm};
use replaced::{Replaced, is_replaced};

#[derive(Deserialize, JsonSchema)]
pub(super) struct Options {
    stiffnesses: Sweep<Stiffness>,
    count: Option<Count>,
    #[serde(default)]
    whirl: Sense,
    speeds: Option<Sweep>,
    reference: Option<Place>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema, Serialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Sense {
    #[default]
    Forward,
    Backward,
}

#[derive(Debug, Serialize)]
pub(super) struct Map {
    whirl: Sense,
    stiffnesses_n_per_m: Vec<f64>,
    /// The first critical speed at each stiffness, then the second, and so on.
    critical_speeds: Vec<Line>,
    /// The speeds of the bearings' own curves.
    speeds_rpm: Vec<f64>,
    bearings: Vec<Curves>,
}

#[derive(Debug, Serialize)]
struct Line {
    speed_rpm: Vec<Option<f64>>,
}

/// The leading shaft of each laterally connected group that turns and has supports. It warns of a group
/// whose shafts turn at different speeds, since only one of them can be synchronous with the whirl.
fn leading_shafts(job: &mut Job<'_>, reference: f64) -> Vec<usize> {
    let (machine, groups) = (job.machine, LateralGroups::without_meshes(job.machine));
    let start = |shaft: usize| Site::Shaft { shaft, position: 0.0 };
    let is_supported = |&shaft: &usize| {
        let supports = machine.members.iter().filter(|member| member.is_support());
        supports.flat_map(|member| &member.sites).any(|&site| groups.connects(shaft, site))
    };
    let supported = groups.first_shafts().filter(is_supported);
    let leading: Vec<usize> =
        supported.filter_map(|shaft| groups.leading_shaft(start(shaft), reference)).collect();
    for &shaft in &leading {
        let differs = |other: usize| {
            ![0.0, machine.shafts[shaft].ratio].contains(&machine.shafts[other].ratio)
                && groups.connects(shaft, start(other))
        };
        if let Some(other) = (0..machine.shafts.len()).find(|&other| differs(other)) {
            let [own, other] = [shaft, other].map(|shaft| machine.shaft_label(shaft));
            job.warn(format!(
                "the map holds whirl at the speed of {own}, and not at that of {other}, which is connected to it; name a \"reference\" on each in turn"
            ));
        }
    }
    leading
}

impl Options {
    /// At each stiffness, the critical speeds of one shaft's group, as speeds of that shaft.
    fn solve_group(
        &self,
        job: &mut Job<'_>,
        replaced: &Replaced,
        shaft: usize,
        want: Want,
    ) -> Result<Vec<Vec<f64>>> {
        let (machine, ends) = (job.machine, self.stiffnesses.ends());
        let treatment = |machine: &Machine, member: &Member| {
            if member.element.role() == Role::Unloaded || is_replaced(machine, member) {
                Treatment::Omit
            } else {
                Treatment::Keep
            }
        };
        let setup = Setup {
            treatment,
            whirl: Some(if self.whirl == Sense::Forward { 1.0 } else { -1.0 }),
            connected_to: Some(shaft),
            ..Setup::new(Motion::of(&Freedom::PLANES[1]), machine.shafts[shaft].ratio.abs())
        };
        let system =
            converge_with(&Outline::new(machine, &[]), setup, 2, want, |system, end, want| {
                system.without_warnings(|| replaced.spectrum(system, ends[end], 0.0, want))
            })?
            .system;
        let speeds_at = |&stiffness: &f64| {
            machine.progress.advance(1);
            replaced.critical_speeds(&system, stiffness, want)
        };
        let found: Vec<Result<_>> =
            system.without_warnings(|| self.stiffnesses.values.par_iter().map(speeds_at).collect());
        let found: Vec<Vec<f64>> = found.into_iter().collect::<Result<_>>()?;
        let [lowest, top] = span(found.iter().flatten().copied());
        for speed in [lowest, top].into_iter().filter(|speed| speed.is_finite()) {
            replaced.warn_at(job, &system, speed)?;
        }
        job.heed(&system, top.max(0.0));
        Ok(found)
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Map> {
        let (machine, stiffnesses) = (job.machine, &self.stiffnesses.values);
        positive("stiffnesses", self.stiffnesses.ends()[0])?;
        let replaced = Replaced::new(job)?;
        let reference = machine.reference(self.reference.as_ref())?;
        let outline = Outline::new(machine, &[]);
        let want =
            self.count.unwrap_or(Count(4)).want(&outline, Motion::of(&Freedom::PLANES[1]))?;
        let shafts = leading_shafts(job, reference);
        machine.progress.expect(shafts.len() * stiffnesses.len());
        let mut found = vec![Vec::new(); stiffnesses.len()];
        for shaft in shafts {
            let scale = reference / machine.shafts[shaft].ratio.abs();
            for (all, own) in found.iter_mut().zip(self.solve_group(job, &replaced, shaft, want)?) {
                all.extend(own.into_iter().map(|speed| scale * speed));
                all.sort_by(f64::total_cmp);
                all.truncate(want.count);
            }
        }
        let top = found.iter().flatten().copied().fold(0.0, f64::max);

        let speeds = self
            .speeds
            .as_ref()
            .map_or_else(|| even(top / 20.0, top, 20), |sweep| sweep.values.clone());
        let whole = Layout::on_mesh(outline.mesh(|_| 1), Setup::new(Motion::LATERAL, reference))?;
        let line = |rank: usize| Line {
            speed_rpm: found
                .iter()
                .map(|speeds| speeds.get(rank).map(|&speed| rpm(speed)))
                .collect(),
        };
        Ok(Map {
            whirl: self.whirl,
            stiffnesses_n_per_m: stiffnesses.clone(),
            critical_speeds: (0..found.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect(),
            bearings: replaced
                .bearings
                .iter()
                .map(|&member| Curves::new(&whole, member, &speeds))
                .collect::<Result<_>>()?,
            speeds_rpm: speeds.into_iter().map(rpm).collect(),
        })
    }
}

impl Findings for Map {
    fn tables(&self) -> Vec<Table> {
        let lines =
            self.critical_speeds.iter().enumerate().map(|(index, line)| {
                column(format!("critical {} rpm", index + 1), &line.speed_rpm)
            });
        let columns =
            [column("bearing N/m", &self.stiffnesses_n_per_m)].into_iter().chain(lines).collect();
        let sense = if self.whirl == Sense::Forward { "forward" } else { "backward" };
        let map = Table::from_columns("Undamped critical speed map", columns)
            .note(format!("Synchronous {sense} whirl, with gyroscopic moments. Every bearing has this stiffness, and its own in tilt; seals are left out."));
        [map]
            .into_iter()
            .chain(self.bearings.iter().map(|bearing| bearing.table(&self.speeds_rpm)))
            .collect()
    }

    fn charts(&self) -> Vec<Chart> {
        let lines = self.critical_speeds.iter().enumerate().map(|(index, line)| {
            Series::over(
                format!("critical {}", index + 1),
                &self.stiffnesses_n_per_m,
                1.0,
                &line.speed_rpm,
            )
        });
        let axes = [Axis::new("bearing stiffness", "N/m"), Axis::new("critical speed", "rpm")];
        let own = self.bearings.iter().flat_map(|bearing| bearing.on_map(&self.speeds_rpm));
        vec![
            Chart::new("Undamped critical speed map", axes.map(Axis::logarithmic), lines)
                .with(own)
                .wide(),
        ]
    }
}
