//! `critical_speed_map`: undamped critical speeds against the stiffness of the bearings.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::coefficients::Curves;
use super::modes::Count;
use super::table::{Table, column};
use super::{Findings, Job};
use crate::analysis::chart::{Axis, Chart, Series};
use crate::element::{Freedom, Matrices, Motion, Place, Role, Term};
use crate::error::{Error, Result, positive};
use crate::input::{Sweep, even};
use crate::linalg::eigen::Want;
use crate::model::{Machine, Member, Site};
use crate::system::{Outline, Patch, Setup, System, Treatment, converge_with};
use crate::units::{Stiffness, rpm};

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

/// Whether a member carries a turning shaft on a stiffness in both planes, as a pedestal's spring, a
/// damper or a spring along one line does not.
pub(super) fn is_bearing(machine: &Machine, member: &Member) -> bool {
    let has_stiffness = || {
        let mut matrices = Matrices::default();
        let varies = member.matrices_at_rest(&mut matrices).unwrap_or(true);
        let stiff = matrices.blocks().filter(|block| block.term == Term::Stiffness);
        varies || stiff.map(|block| block.size()).sum::<usize>() > 1
    };
    let on_rotor = member
        .sites
        .iter()
        .any(|&site| matches!(site, Site::Shaft { .. }) && machine.ratio(site) != 0.0);
    on_rotor && member.is_support() && has_stiffness()
}

impl Options {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Map> {
        let (machine, stiffnesses) = (job.machine, &self.stiffnesses.values);
        let ends = self.stiffnesses.ends();
        positive("stiffnesses", ends[0])?;
        let bearings: Vec<usize> = (0..machine.members.len())
            .filter(|&index| is_bearing(machine, &machine.members[index]))
            .collect();
        if bearings.is_empty() {
            return Err(Error::input(
                "the model has no bearing whose stiffness could vary",
                "carry the rotor on bearings in place of supports",
            ));
        }
        let treatment = |machine: &Machine, member: &Member| {
            if member.element.role() == Role::Unloaded || is_bearing(machine, member) {
                Treatment::Omit
            } else {
                Treatment::Keep
            }
        };
        let whirl = Some(if self.whirl == Sense::Forward { 1.0 } else { -1.0 });
        let setup = Setup {
            treatment,
            whirl,
            ..job.setup(Motion::of(&Freedom::PLANES[1]), self.reference.as_ref())?
        };
        let solve = |system: &System<'_>, stiffness: f64, want: Want| {
            let mut matrices = Matrices::default();
            matrices.add_between(Term::Stiffness, &[Freedom::Y], stiffness);
            let spring = |&member: &usize| Patch {
                nodes: system.layout.member(member).nodes.to_vec(),
                ratio: 0.0,
                matrices: matrices.clone(),
            };
            system.spectrum(0.0, &bearings.iter().map(spring).collect::<Vec<_>>(), want)
        };
        let outline = Outline::new(machine, &[]);
        let want = self.count.unwrap_or(Count(4)).want(&outline, setup.motion)?;
        let system = converge_with(&outline, setup, 2, want, |system, end, want| {
            solve(system, ends[end], want)
        })?
        .system;
        machine.progress.expect(stiffnesses.len());
        let speeds_at = |&stiffness: &f64| {
            machine.progress.advance(1);
            Ok(solve(&system, stiffness, want)?
                .0
                .modes
                .iter()
                .take(want.count)
                .map(|mode| mode.s.norm())
                .collect())
        };
        let found: Vec<Vec<f64>> = stiffnesses
            .par_iter()
            .map(speeds_at)
            .collect::<Vec<Result<_>>>()
            .into_iter()
            .collect::<Result<_>>()?;
        let top = found.iter().flatten().copied().fold(0.0, f64::max);
        job.heed(&system, top);

        let speeds = self
            .speeds
            .as_ref()
            .map_or_else(|| even(top / 20.0, top, 20), |sweep| sweep.values.clone());
        let whole = crate::system::Layout::new(
            outline.mesh(|_| 1),
            Setup::new(Motion::LATERAL, setup.reference),
        );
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
            bearings: bearings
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
            .note(format!("Synchronous {sense} whirl, with gyroscopic moments. Every bearing has this stiffness; seals are left out."));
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
