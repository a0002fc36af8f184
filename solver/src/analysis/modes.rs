//! `modes` and `torsional_modes`: natural frequencies, damping and shapes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::drivetrain::warn_of_table_speed;
use super::modal::{self, Shape, Whirl};
use super::stability::{self, RangeStability, stability_at};
use super::stations::{Station, stations};
use super::table::{Cell, Table, row};
use super::{Findings, Job, Judgement, energy, shapes};
use crate::analysis::chart::Chart;
use crate::element::{Motion, Place};
use crate::error::{Error, Result};
use crate::linalg::eigen::{Spectrum, Want};
use crate::model::Machine;
use crate::system::{Converged, Layout, Outline, RootCount, Setup, Solved, System, converge};
use crate::units::{Speed, hz, or_zero, rpm, short};

/// The most modes that one analysis can find.
const MOST_MODES: usize = 1000;

/// How many modes to find.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(super) struct Count(pub usize);

impl Default for Count {
    fn default() -> Self {
        Self(6)
    }
}

impl Count {
    /// What to ask of the solver. A count above the limit is fine if the model is too small to reach it.
    pub fn want(self, outline: &Outline<'_>, motion: Motion) -> Result<Want> {
        let nodes =
            outline.spans.len() + outline.machine.shafts.len() + outline.machine.bodies.len();
        if self.0 == 0 || self.0.min(nodes * motion.iter().count()) > MOST_MODES {
            return Err(Error::input(
                format!("cannot find {} modes", self.0),
                format!("ask for 1 to {MOST_MODES}"),
            )
            .at("count"));
        }
        Ok(Want { count: self.0.min(2 * MOST_MODES), ..Want::default() })
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Lateral {
    #[serde(default)]
    speed: Speed,
    #[serde(default)]
    count: Count,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
    #[serde(default)]
    energy: bool,
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Torsional {
    modal_damping: Option<f64>,
    /// The speed at which tables over speed are read.
    speed: Option<Speed>,
    reference: Option<Place>,
    #[serde(default)]
    count: Count,
    #[serde(default)]
    energy: bool,
}

/// One oscillating mode, standing for a conjugate pair of roots `s`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// `|s| / 2 pi`.
    pub natural_hz: f64,
    /// `Im s / 2 pi`.
    pub damped_hz: f64,
    /// `-Re s / |s|`, negative if the mode is unstable.
    pub damping_ratio: f64,
    /// The logarithmic decrement.
    pub log_dec: f64,
    /// The outer `None` leaves the key out of torsional results.
    #[serde(skip_serializing_if = "Option::is_none")]
    whirl: Option<Option<Whirl>>,
    /// The force left out of balance, relative to the forces in the mode.
    pub residual: f64,
    /// The estimated relative error of the frequency from the automatic mesh, if there is one.
    pub mesh_error: Option<f64>,
    /// How many modes were found with this same root.
    multiplicity: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    energy: Vec<energy::Share>,
    shape: Shape,
}

impl Mode {
    /// The direction of whirl. There is none in torsion, or with no spin.
    pub fn whirl(&self) -> Option<Whirl> {
        self.whirl.flatten()
    }

    /// The real and imaginary parts, at each station, of `"x"`, `"y"`, `"tilt_x"`, `"tilt_y"` or
    /// `"twist"`.
    pub fn shape(&self, freedom: &str) -> Option<Vec<[f64; 2]>> {
        self.shape.get(freedom)
    }
}

#[derive(Debug, Serialize)]
pub(super) struct Modes {
    #[serde(skip)]
    title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    speed_rpm: Option<f64>,
    rigid_body_modes: usize,
    pub modes: Vec<Mode>,
    /// In 1/s, up to the magnitude of the last mode.
    real_roots: Vec<f64>,
    stations: Vec<Station>,
    solver: Evidence,
    /// Null if an inertia count serves, if there are no roots, or if rounding defeated the count.
    root_count: Option<Completeness>,
    /// The growing roots of the whole model, listed or not. A mode counts twice, with its conjugate.
    /// Null if they could not be counted.
    growing_roots: Option<usize>,
    /// Null for an undamped machine at rest with a positive stiffness, which cannot be unstable.
    stability: Option<stability::Evidence>,
    #[serde(skip)]
    judgements: Vec<Judgement>,
}

/// The roots that were found, against a count by the argument principle. A mode counts twice.
#[derive(Debug, Serialize)]
struct Completeness {
    up_to_hz: f64,
    found: usize,
    counted: i64,
}

/// How the result was reached.
#[derive(Debug, Serialize)]
struct Evidence {
    elements: usize,
    unknowns: usize,
    /// Null where the sparse factorisation was used.
    half_bandwidth: Option<usize>,
    extended_precision: bool,
    inertia_count: bool,
}

/// The eigenproblem that an analysis sets.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub setup: Setup,
    pub speed: f64,
    pub count: Count,
}

impl Lateral {
    pub fn case(&self, machine: &Machine) -> Result<Case> {
        let reference = machine.reference(self.reference.as_ref())?;
        let setup = Setup::new(Motion::lateral(self.coupled), reference);
        Ok(Case { setup, speed: self.speed.0, count: self.count })
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Modes> {
        let title = format!(
            "{} modes at {} rpm",
            if self.coupled { "Coupled lateral and torsional" } else { "Lateral" },
            short(rpm(self.speed.0))
        );
        Modes::new(job, title, self.case(job.machine)?.solve(job.machine)?, self.energy)
    }
}

/// The option `modal_damping`.
pub(super) fn damping_ratio(given: Option<f64>) -> Result<f64> {
    given.map_or(Ok(0.0), |ratio| {
        let refused = || {
            Error::input(
                format!("{ratio} is not a damping ratio"),
                "give 0 to below 1; 2 % is 0.02",
            )
            .at("modal_damping")
        };
        Some(ratio).filter(|ratio| (0.0..1.0).contains(ratio)).ok_or_else(refused)
    })
}

impl Torsional {
    pub fn case(&self, machine: &Machine) -> Result<Case> {
        let modal_damping = damping_ratio(self.modal_damping)?;
        let reference = machine.reference(self.reference.as_ref())?;
        let setup = Setup { modal_damping, ..Setup::new(Motion::TORSIONAL, reference) };
        Ok(Case { setup, speed: or_zero(self.speed), count: self.count })
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Modes> {
        if self.reference.is_some() && self.speed.is_none() {
            job.warnings.push(Error::input("has no effect without \"speed\"", "").at("reference"));
        }
        let solution = self.case(job.machine)?.solve(job.machine)?;
        warn_of_table_speed(job, &solution.system.layout, self.speed);
        Modes::new(job, "Torsional modes".to_owned(), solution, self.energy)
    }
}

/// The roots of a case, on a mesh that resolves them.
struct Solution<'m> {
    system: System<'m>,
    solved: Solved,
    speed: f64,
    count: usize,
}

impl Case {
    fn solve(self, machine: &Machine) -> Result<Solution<'_>> {
        let outline = Outline::new(machine, &[]);
        let want = self.count.want(&outline, self.setup.motion)?;
        let Converged { system, mut solved } = converge(&outline, self.setup, &[self.speed], want)?;
        Ok(Solution { system, solved: solved.remove(0), speed: self.speed, count: want.count })
    }
}

impl Modes {
    fn new(job: &mut Job<'_>, title: String, solution: Solution<'_>, energy: bool) -> Result<Self> {
        let Solution { system, mut solved, speed, count } = solution;
        let layout = &system.layout;
        let root_count = system.confirm_roots(speed, &solved.spectrum)?;
        let is_at_rest_undamped = solved.spectrum.counted;
        let stability = (!is_at_rest_undamped).then(|| {
            stability_at(&system, speed, &solved.spectrum)
                .unwrap_or_else(RangeStability::not_checked)
        });
        modal::choose_shapes(layout, &mut solved.spectrum.modes, speed);
        let Spectrum { modes: roots, real_roots, counted, extended, .. } = &solved.spectrum;
        let stations = stations(layout);
        let modes: Vec<Mode> = (roots.iter().take(count).enumerate())
            .map(|(index, root)| {
                Ok(Mode {
                    energy: if energy { energy::shares(&system, speed, root)? } else { Vec::new() },
                    natural_hz: hz(root.s.norm()),
                    damped_hz: hz(root.s.im),
                    damping_ratio: modal::damping_ratio(root.s),
                    log_dec: modal::log_dec(root.s),
                    whirl: layout.is_lateral().then(|| modal::whirl(layout, &root.vector, speed)),
                    residual: root.residual,
                    mesh_error: solved.errors.get(index).copied(),
                    multiplicity: roots
                        .iter()
                        .filter(|other| modal::is_same_root(root.s, other.s))
                        .count(),
                    shape: Shape::new(layout, &stations, &root.vector),
                })
            })
            .collect::<Result<_>>()?;
        job.heed(&system, roots.last().map_or(0.0, |root| root.s.norm()));
        warn_if_empty(job, layout, &solved.spectrum);
        let judgements = judge(&solved.spectrum, root_count, stability.as_ref());
        for (passed, words) in &judgements {
            job.warn(if passed.is_some() { format!("unstable: {words}") } else { words.clone() });
        }
        let titled = |(passed, words): Judgement| (passed, format!("{title}: {words}"));
        Ok(Self {
            judgements: judgements.into_iter().map(titled).collect(),
            root_count: root_count.map(|RootCount { radius, found, counted }| Completeness {
                up_to_hz: hz(radius),
                found,
                counted,
            }),
            growing_roots: stability.as_ref().map_or(Some(0), |own| {
                let growing = own.onset.as_ref().map_or(0, |onset| onset.growing_roots);
                own.evidence.is_complete().then_some(growing)
            }),
            stability: stability.map(|own| own.evidence),
            title,
            speed_rpm: layout.is_lateral().then(|| rpm(speed)),
            rigid_body_modes: solved.rigid,
            modes,
            real_roots: real_roots.clone(),
            stations,
            solver: Evidence {
                elements: layout.mesh.beams.len(),
                unknowns: layout.size(),
                half_bandwidth: layout.pattern.half_band,
                extended_precision: *extended,
                inertia_count: *counted,
            },
        })
    }
}

fn warn_if_empty(job: &mut Job<'_>, layout: &Layout<'_>, spectrum: &Spectrum) {
    if spectrum.modes.is_empty() {
        let kind = if layout.is_lateral() { "lateral" } else { "torsional" };
        job.warn(format!("the model has no oscillating {kind} mode; one needs both inertia and stiffness, and less than critical damping"));
    }
}

/// What is wrong with the machine, or could not be checked.
fn judge(
    spectrum: &Spectrum,
    count: Option<RootCount>,
    stability: Option<&RangeStability>,
) -> Vec<Judgement> {
    let mut failures = Vec::new();
    if let Some(mode) = modal::growing(spectrum) {
        failures.push(format!("the mode at {:.2} Hz has negative damping", hz(mode.s.im)));
    }
    if modal::diverges(spectrum) {
        failures.push(
            "the machine buckles or diverges without oscillating; check axial forces and negative coefficients"
                .to_owned(),
        );
    }
    if let Some(onset) =
        stability.and_then(|own| own.onset.as_ref()).filter(|_| failures.is_empty())
    {
        failures.push(format!("{}, though none of the roots listed does", onset.words()));
    }
    let has_roots = !(spectrum.modes.is_empty() && spectrum.real_roots.is_empty());
    let doubt = match count {
        Some(RootCount { found, counted, .. }) if counted != found as i64 => Some(format!(
            "{found} roots were found where a count gives {counted}, so the list may lack a mode; \
             smooth the tables over frequency"
        )),
        None if has_roots && !spectrum.counted => {
            Some("rounding defeated the count that would show that no mode was missed".to_owned())
        }
        _ => None,
    };
    let gap = stability.and_then(|own| own.evidence.gap());
    failures
        .into_iter()
        .map(|words| (Some(false), words))
        .chain(doubt.into_iter().chain(gap).map(|words| (None, words)))
        .collect()
}

impl Findings for Modes {
    fn tables(&self) -> Vec<Table> {
        let columns = [
            "mode",
            "natural Hz",
            "damped Hz",
            "damped rpm",
            "damping ratio",
            "log dec",
            "whirl",
            "residual",
            "mesh error",
        ];
        let rows = self.modes.iter().enumerate().map(|(index, m)| {
            let (residual, mesh) = (Cell::Rough(m.residual), m.mesh_error.map(Cell::Rough));
            row![
                index + 1,
                m.natural_hz,
                m.damped_hz,
                60.0 * m.damped_hz,
                m.damping_ratio,
                m.log_dec,
                m.whirl(),
                residual,
                mesh
            ]
        });
        let Evidence { elements, unknowns, .. } = self.solver;
        let mut table = Table::new(&self.title, &columns, rows).note(format!(
            "Rigid-body modes: {}. Beam elements: {elements}. Unknowns: {unknowns}.",
            self.rigid_body_modes
        ));
        if !self.real_roots.is_empty() {
            let roots: Vec<String> = self.real_roots.iter().map(|&root| short(root)).collect();
            table = table.note(format!("Real roots, in 1/s: {}.", roots.join(", ")));
        }
        if self.solver.inertia_count {
            table = table.note("An inertia count proves that no lower mode was missed.");
        }
        if let Some(Completeness { up_to_hz, found, counted }) = self.root_count {
            table = table.note(format!(
                "Up to {} Hz the argument principle counts {counted} roots, and {found} were found.",
                short(up_to_hz)
            ));
        }
        if let Some(evidence) = self.stability.as_ref().filter(|own| own.is_complete()) {
            table = table.note(format!(
                "Growing roots: {}; {}.",
                self.growing_roots.unwrap_or(0),
                evidence.words()
            ));
        }
        let shares = self.modes.iter().enumerate().flat_map(|(index, mode)| {
            mode.energy
                .iter()
                .map(move |e| row![index + 1, &e.name, e.strain_share, e.kinetic_share])
        });
        let shares = Table::new("Shares of energy", &["mode", "part", "strain", "kinetic"], shares);
        [table].into_iter().chain((!shares.rows.is_empty()).then_some(shares)).collect()
    }

    fn charts(&self) -> Vec<Chart> {
        shapes::charts(&self.stations, &self.modes)
    }

    fn lists(&self) -> Vec<Table> {
        vec![shapes::list(&self.stations, &self.modes)]
    }

    fn judgements(&self) -> Vec<Judgement> {
        self.judgements.clone()
    }
}
