//! `critical_speed_map`: undamped critical speeds against the stiffness of the bearings.
//!
//! In circular whirl at the running speed `W` the gyroscopic matrix acts as an inertia, so the critical speeds
//! are the roots of `det(K - W^2 (M -+ G)) = 0` in one plane. Where `K` holds a table over speed, as a pedestal's
//! or a tilt stiffness may, each root is found with the table read at that root.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::coefficients::Curves;
use super::modes::Count;
use super::table::{Table, column};
use super::{Findings, Job, bearings};
use crate::analysis::chart::{Axis, Chart, Series, span};
use crate::element::{Coordinate, Freedom, Matrices, Motion, Place, Role, Term};
use crate::error::{Error, Result, positive};
use crate::input::{Sweep, even};
use crate::linalg::eigen::{Spectrum, Want};
use crate::linalg::roots::bracketed;
use crate::model::{Machine, Member, Site};
use crate::system::{Layout, Outline, Patch, Point, Setup, System, Treatment, converge_with};
use crate::units::{Stiffness, rpm};

/// The relative error of a critical speed at which tables are read.
const TOLERANCE: f64 = 1e-8;
/// No table stiffens a rotor enough to raise a critical speed a millionfold.
const MOST_DOUBLINGS: usize = 20;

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

/// Whether a member joins a turning shaft to something by a stiffness in both planes, as a pedestal's
/// spring, a damper or a spring along one line does not. The map supplies the matrices of these itself.
fn is_replaced(machine: &Machine, member: &Member) -> bool {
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

/// The members whose matrices the map supplies, each list in file order.
struct Replaced {
    /// The true bearings. They take the stiffness of the map, and keep their own in tilt.
    bearings: Vec<usize>,
    /// The rest, such as a magnetic pull, which keep all of their own.
    others: Vec<usize>,
}

impl Replaced {
    fn new(job: &mut Job<'_>) -> Result<Self> {
        let machine = job.machine;
        let turning = (0..machine.shafts.len()).filter(|&shaft| machine.shafts[shaft].ratio != 0.0);
        let shafts: Vec<_> = turning.map(|shaft| bearings::of_shaft(machine, shaft)).collect();
        let is_bearing = |member: &usize| {
            shafts.iter().flat_map(|own| &own.bearings).any(|bearing| bearing.member == *member)
        };
        let (bearings, others): (Vec<usize>, Vec<usize>) = (0..machine.members.len())
            .filter(|&index| is_replaced(machine, &machine.members[index]))
            .partition(is_bearing);
        if bearings.is_empty() {
            return Err(Error::input(
                "the model has no bearing whose stiffness could vary",
                "carry the rotor on bearings in place of supports",
            ));
        }
        let is_negligible =
            |member: &usize| shafts.iter().any(|own| own.negligible.contains(member));
        job.warnings
            .extend(others.iter().copied().filter(is_negligible).map(bearings::negligible_warning));
        Ok(Self { bearings, others })
    }

    /// What one member keeps of its own matrices at a speed, and whether that depends on the speed.
    fn kept(&self, layout: &Layout<'_>, member: usize, speed: f64) -> Result<(Patch, bool)> {
        let (part, is_bearing) = (layout.member(member), self.bearings.contains(&member));
        let (mut own, mut matrices, mut varies) = (Matrices::default(), Matrices::default(), false);
        if !is_bearing || part.element.freedoms().contains(&Freedom::TiltY) {
            let (outcome, read) = layout.evaluate(part, Some(Point::synchronous(speed)), &mut own);
            outcome?;
            varies = read.speed;
        }
        let stays = |coordinate: &Coordinate| {
            let has = |freedom| coordinate.terms().any(|term| term.1 == freedom);
            if is_bearing {
                has(Freedom::TiltY) && !has(Freedom::Y)
            } else {
                has(Freedom::TiltY) || has(Freedom::Y)
            }
        };
        for block in own.blocks() {
            matrices.add_with(block.term, block.coordinates, |i, j| {
                let is_kept = stays(&block.coordinates[i]) && stays(&block.coordinates[j]);
                if is_kept { block.get(i, j) } else { 0.0 }
            });
        }
        if matrices.blocks().next().is_some() {
            matrices.warnings = own.warnings;
        }
        Ok((Patch { nodes: part.nodes.to_vec(), ratio: 0.0, matrices }, varies))
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        self.bearings.iter().chain(&self.others).copied()
    }

    /// The synchronous whirl speeds with every bearing at `stiffness`, and every table read at `speed`.
    fn spectrum(
        &self,
        system: &System<'_>,
        stiffness: f64,
        speed: f64,
        want: Want,
    ) -> Result<(Spectrum, usize)> {
        let patch = |member: usize| {
            let (mut patch, _) = self.kept(&system.layout, member, speed)?;
            if self.bearings.contains(&member) {
                patch.matrices.add_between(Term::Stiffness, &[Freedom::Y], stiffness);
            }
            Ok(patch)
        };
        system.spectrum(speed, &self.members().map(patch).collect::<Result<Vec<_>>>()?, want)
    }

    /// Whether anything that the map keeps depends on the speed.
    fn varies(&self, system: &System<'_>) -> bool {
        let is_read =
            |member| self.kept(&system.layout, member, 0.0).is_ok_and(|(_, varies)| varies);
        (0..system.layout.machine.members.len()).any(|member| system.is_variable(member))
            || self.members().any(is_read)
    }

    /// The lowest critical speeds with every bearing at `stiffness`.
    fn critical_speeds(&self, system: &System<'_>, stiffness: f64, want: Want) -> Result<Vec<f64>> {
        let whirl_speeds = |speed: f64| -> Result<Vec<f64>> {
            let modes = self.spectrum(system, stiffness, speed, want)?.0.modes;
            Ok(modes.iter().take(want.count).map(|mode| mode.s.norm()).collect())
        };
        let at_rest = whirl_speeds(0.0)?;
        if !self.varies(system) {
            return Ok(at_rest);
        }
        let critical = |(rank, &first): (usize, &f64)| {
            fixed_point(first, |speed| {
                whirl_speeds(speed)?.get(rank).copied().ok_or_else(no_fixed_point)
            })
        };
        at_rest.iter().enumerate().map(critical).collect()
    }

    /// Passes on what the elements have to say about being used at a speed.
    fn warn_at(&self, job: &mut Job<'_>, system: &System<'_>, speed: f64) -> Result<()> {
        for member in self.members() {
            let warnings = self.kept(&system.layout, member, speed)?.0.matrices.warnings;
            let place = |text| Error::input(text, "").at_item("elements", member).anchored();
            job.warnings.extend(warnings.into_iter().map(place));
        }
        system.note_warnings(Point::synchronous(speed))
    }
}

/// The speed at which `whirl_speed` gives that same speed. `at_rest` is its value at zero.
fn fixed_point(at_rest: f64, whirl_speed: impl Fn(f64) -> Result<f64>) -> Result<f64> {
    let excess = |speed: f64| Ok(whirl_speed(speed)? - speed);
    let (mut low, mut speed) = ([0.0, at_rest], at_rest);
    for _ in 0..MOST_DOUBLINGS {
        let next = [speed, excess(speed)?];
        if next[1].abs() <= TOLERANCE * speed {
            return Ok(speed);
        } else if next[1] < 0.0 {
            return bracketed(low, next, TOLERANCE, excess);
        }
        (low, speed) = (next, 2.0 * speed);
    }
    Err(no_fixed_point())
}

fn no_fixed_point() -> Error {
    Error::accuracy(
        "a critical speed of the map could not be followed as the stiffnesses change with speed",
        "give the pedestals and the tilt stiffnesses constant values, or use critical_speeds",
    )
}

impl Options {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Map> {
        let (machine, stiffnesses) = (job.machine, &self.stiffnesses.values);
        let ends = self.stiffnesses.ends();
        positive("stiffnesses", ends[0])?;
        let replaced = Replaced::new(job)?;
        let treatment = |machine: &Machine, member: &Member| {
            if member.element.role() == Role::Unloaded || is_replaced(machine, member) {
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
        let outline = Outline::new(machine, &[]);
        let want = self.count.unwrap_or(Count(4)).want(&outline, setup.motion)?;
        let system = converge_with(&outline, setup, 2, want, |system, end, want| {
            system.without_warnings(|| replaced.spectrum(system, ends[end], 0.0, want))
        })?
        .system;
        machine.progress.expect(stiffnesses.len());
        let speeds_at = |&stiffness: &f64| {
            machine.progress.advance(1);
            replaced.critical_speeds(&system, stiffness, want)
        };
        let found: Vec<Result<_>> =
            system.without_warnings(|| stiffnesses.par_iter().map(speeds_at).collect());
        let found: Vec<Vec<f64>> = found.into_iter().collect::<Result<_>>()?;
        let [lowest, top] = span(found.iter().flatten().copied());
        for speed in [lowest, top].into_iter().filter(|speed| speed.is_finite()) {
            replaced.warn_at(job, &system, speed)?;
        }
        let top = top.max(0.0);
        job.heed(&system, top);

        let speeds = self
            .speeds
            .as_ref()
            .map_or_else(|| even(top / 20.0, top, 20), |sweep| sweep.values.clone());
        let whole = Layout::new(outline.mesh(|_| 1), Setup::new(Motion::LATERAL, setup.reference));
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
