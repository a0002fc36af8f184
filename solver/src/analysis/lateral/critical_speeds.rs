//! `critical_speeds`: where a damped frequency equals a multiple of the speed.
//!
//! A critical speed `W` of the order `n` has a root `s` with `Im s(W) = n W`. The frequency of whirl is known
//! along that line, and so are any coefficients that depend on it. The roots are solved on a grid of speeds
//! that holds every knot of every table, and each crossing of the line is then closed in on.
//!
//! Gravity can also excite a horizontal shaft at half its first critical speed. Source: the text *Árboles y
//! ejes*, under "Velocidades críticas secundarias".

use serde::{Deserialize, Serialize};

use crate::analysis::shared::options::speed_range;
use crate::analysis::shared::stability::instability_warning_up_to;
use crate::analysis::{Analysis, AnalysisContext, AnalysisResult};
use crate::diagnostic::{Code, Error, Result, format_number, positive};
use crate::element::{Motion, Place};
use crate::modal::{self, Whirl};
use crate::numerics::eigen::{Root, RootRequest};
use crate::numerics::linspace;
use crate::present::{Axis, Chart, Mark, Present, Series, Table, row};
use crate::system::{
    AssemblyOptions, CoarsestMesh, CrossingSearch, FrozenSolver, OperatingPoint, System,
    graded_grid, merged_grid, refined_system, roots_up_to,
};
use crate::units::{Speed, hz, rpm};

/// The intervals of the first grid, before the knots of tables and any halving.
const INTERVALS: usize = 24;
/// A root is a critical speed up to this many times its own damped frequency: a damping ratio of 0.968.
const MOST_DAMPED: f64 = 4.0;
/// Roots are followed this much further, so that one at that limit is known on both sides of its crossing.
const RADIUS_MARGIN: f64 = 1.05;
/// The automatic mesh resolves the modes up to this many times the highest excitation.
const RESOLVED: f64 = 1.2;
/// The ends of the range move out by this share, to find a critical speed that lies exactly on one.
const END_MARGIN: f64 = 1e-10;
/// A forward mode with a higher damping ratio shows no secondary critical speed.
const EXCITED_BY_GRAVITY: f64 = 0.5;

/// The speeds at which a damped lateral frequency equals a multiple of the speed.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The lowest speed of the search. Default: `"0 rpm"`.
    #[serde(default)]
    from: Speed,
    /// The highest speed of the search.
    to: Speed,
    /// The frequency of the excitation over the speed. Unbalance has 1. Default: `1`.
    order: Option<f64>,
    /// The place whose speed is meant. Default: the first shaft.
    reference: Option<Place>,
    /// Whether twist is solved together with bending, as gear meshes couple them. Default: `false`.
    #[serde(default)]
    coupled: bool,
}

impl Analysis for Options {
    type Output = CriticalSpeeds;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let problem = self.validate(context)?;
        context.check_assembly(&problem.coarsest_mesh, problem.assembly_options)
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<CriticalSpeeds> {
        self.validate(context)?.solve(context)
    }
}

impl Options {
    fn validate<'m>(&self, context: &AnalysisContext<'m>) -> Result<Problem<'m>> {
        let range = speed_range(self.from, self.to)?;
        let order = positive("order", self.order.unwrap_or(1.0))?;
        let coarsest_mesh = CoarsestMesh::new(context.machine, &[]);
        let highest = order * range[1];
        let radius = roots_up_to(&coarsest_mesh, highest, RADIUS_MARGIN * MOST_DAMPED).radius;
        if radius < highest {
            return Err(Error::new(
                Code::OutOfRange,
                "this reaches the crowd of roots that internal damping makes",
                format!("search up to {:.0} rpm, or lower internal_damping", rpm(radius / order)),
            )
            .at("to"));
        }
        let assembly_options =
            context.assembly_options(Motion::lateral(self.coupled), self.reference.as_ref())?;
        Ok(Problem { coarsest_mesh, assembly_options, range, order, radius })
    }
}

/// The options, checked against the machine.
struct Problem<'m> {
    coarsest_mesh: CoarsestMesh<'m>,
    assembly_options: AssemblyOptions,
    range: [f64; 2],
    order: f64,
    /// The magnitude up to which roots are followed.
    radius: f64,
}

/// A speed at which a root's damped frequency is the order times that speed.
struct Crossing {
    speed: f64,
    root: Root,
}

impl Problem<'_> {
    fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<CriticalSpeeds> {
        let Self { range, order, radius, .. } = *self;
        let highest = order * range[1];
        let request = roots_up_to(&self.coarsest_mesh, highest, RESOLVED);
        let system = refined_system(&self.coarsest_mesh, self.assembly_options, &range, request)?;
        let (crossings, instability) = rayon::join(
            || find_crossings(&system, range, order, radius),
            || instability_warning_up_to(&system, range, RESOLVED * highest),
        );
        let mut critical_speeds = Vec::new();
        let mut secondary_critical_rpm = None;
        for Crossing { speed, root } in crossings? {
            let whirl = modal::whirl(&system.dof_map, &root.vector, speed);
            let is_excited_by_gravity = order == 1.0
                && whirl != Some(Whirl::Backward)
                && modal::damping_ratio(root.s) < EXCITED_BY_GRAVITY;
            if is_excited_by_gravity {
                secondary_critical_rpm.get_or_insert(rpm(speed) / 2.0);
            }
            critical_speeds.push(CriticalSpeed {
                speed_rpm: rpm(speed),
                damped_hz: hz(root.s.im),
                log_dec: modal::log_dec(root.s),
                whirl,
            });
        }
        context.collect_warnings(&system, highest);
        context.warnings.extend(instability);
        Ok(CriticalSpeeds { order, critical_speeds, secondary_critical_rpm })
    }
}

/// Every crossing of one order within a range, ascending. Roots are followed up to `radius`.
fn find_crossings(
    system: &System<'_>,
    [from, to]: [f64; 2],
    order: f64,
    radius: f64,
) -> Result<Vec<Crossing>> {
    let mut knots = system.table_speeds();
    knots.extend(system.table_frequencies().iter().map(|frequency| frequency / order));
    let even_grid = linspace(from * (1.0 - END_MARGIN), to * (1.0 + END_MARGIN), INTERVALS + 1);
    let point = |speed: f64| OperatingPoint::new(speed, order * speed);
    let grid = graded_grid(system, &merged_grid(even_grid, &knots), &point)?;

    let points: Vec<OperatingPoint> = grid.iter().copied().map(point).collect();
    let solver = FrozenSolver::new(system, &[])
        .with_reduced_basis(&points, RootRequest { radius, ..RootRequest::default() });
    let search = CrossingSearch {
        solver: &solver,
        point: &point,
        radius: &|_| radius,
        weights: system.shape_weights(),
    };
    let mut found = search.find(&grid)?;
    found.retain(|crossing| crossing.root.s.norm() <= MOST_DAMPED * crossing.root.s.im);

    // The copies of a repeated root may have any mix of its shapes, so those are chosen together.
    let mut crossings = Vec::new();
    for copies in found.chunk_by(|a, b| modal::is_same_root(a.root.s, b.root.s)) {
        let speed = copies[0].parameter;
        let mut roots: Vec<Root> = copies.iter().map(|copy| copy.root.clone()).collect();
        modal::choose_shapes(&system.dof_map, &mut roots, speed);
        system.note_warnings(point(speed))?;
        crossings.extend(roots.into_iter().map(|root| Crossing { speed, root }));
    }
    Ok(crossings)
}

/// The result of a `critical_speeds` analysis.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CriticalSpeeds {
    /// The frequency of the excitation over the speed.
    pub order: f64,
    /// Every critical speed in the range, ascending.
    pub critical_speeds: Vec<CriticalSpeed>,
    /// Half the first critical speed that unbalance excites, in rpm, where gravity may excite a horizontal
    /// shaft. Null if there is none, or the order is not 1.
    pub secondary_critical_rpm: Option<f64>,
}

/// A speed at which a mode's damped frequency equals the order times that speed.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CriticalSpeed {
    /// The speed, in rpm.
    pub speed_rpm: f64,
    /// The damped frequency of the mode, in Hz.
    pub damped_hz: f64,
    /// Its logarithmic decrement, which is negative if it grows.
    pub log_dec: f64,
    /// Its direction of whirl, if it has one.
    pub whirl: Option<Whirl>,
}

impl AnalysisResult for CriticalSpeeds {}

impl Present for CriticalSpeeds {
    fn tables(&self) -> Vec<Table> {
        let rows = self.critical_speeds.iter().map(|critical| {
            row![critical.speed_rpm, critical.damped_hz, critical.log_dec, critical.whirl]
        });
        let columns = [("", "rpm"), ("damped", "Hz"), ("log dec", ""), ("whirl", "")];
        let mut table =
            Table::new(format!("Critical speeds of order {}", self.order), columns, rows)
                .note("At each, a damped frequency equals the order times the speed.");
        if let Some(speed) = self.secondary_critical_rpm {
            table = table.note(format!(
                "A horizontal shaft may also show a secondary critical speed at {} rpm, half the first \
                 forward one in this range.",
                format_number(speed)
            ));
        }
        vec![table]
    }

    fn charts(&self) -> Vec<Chart> {
        let series = |whirl: Whirl, mark: Mark| {
            let has_whirl =
                |critical: &&CriticalSpeed| critical.whirl.unwrap_or(Whirl::Mixed) == whirl;
            let chosen = self.critical_speeds.iter().filter(has_whirl);
            let points = chosen.map(|critical| [critical.speed_rpm, critical.log_dec]);
            Series::marks(whirl.word(), mark, points)
        };
        vec![Chart::new(
            "Critical speeds and their damping",
            [Axis::speed(), Axis::new("log dec", "")],
            [
                series(Whirl::Forward, Mark::Triangle),
                series(Whirl::Backward, Mark::Circle),
                series(Whirl::Mixed, Mark::Diamond),
            ],
        )]
    }
}
