//! The result of `isolation`, and its views.

use serde::Serialize;

use crate::analysis::chart::{Axis, Chart, Hue, Mark, Series, span};
use crate::analysis::checks::verdict;
use crate::analysis::table::{Table, column, row, scaled};
use crate::analysis::{Findings, Judgement};
use crate::units::short;

const MOTIONS: [&str; 6] = ["along x", "along y", "along z", "about x", "about y", "about z"];

#[derive(Debug, Serialize)]
pub(crate) struct Isolation {
    pub(super) passed: bool,
    pub(super) mass_kg: f64,
    pub(super) count: usize,
    pub(super) stiffness_n_per_m: f64,
    pub(super) sag_m: f64,
    pub(super) natural_hz: f64,
    /// Of the force on the floor, over the range of speed and the excitations.
    pub(super) largest_transmissibility: f64,
    /// `vertical`, `sideways` or `rotating`.
    pub(super) worst_excitation: &'static str,
    pub(super) worst_speed_rpm: f64,
    /// One stands for all, unless they have positions.
    pub(super) mounts: Vec<Loaded>,
    #[serde(flatten)]
    pub(super) curves: Curves,
    pub(super) rigid_body_modes: Vec<RigidMode>,
    pub(super) design: Option<Design>,
    pub(super) checks: Vec<Check>,
    /// From near rest, through the resonance.
    #[serde(skip)]
    pub(super) overview: Curves,
    /// Words for each motion that is not covered.
    #[serde(skip)]
    pub(super) unchecked: Vec<&'static str>,
    #[serde(skip)]
    pub(super) enforce: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct Loaded {
    pub name: String,
    pub load_n: f64,
    pub lever_load_n: Option<f64>,
    pub stiffness_n_per_m: f64,
    pub lateral_stiffness_n_per_m: Option<f64>,
    pub sag_m: f64,
    pub shape_factor: Option<f64>,
    pub modulus_pa: Option<f64>,
    pub buckling_sag_m: Option<f64>,
}

#[derive(Debug, Serialize)]
pub(super) struct Curves {
    pub speeds_rpm: Vec<f64>,
    pub frequency_ratio: Vec<f64>,
    /// Of a vertical force, to the vertical force on the floor.
    pub transmissibility: Vec<f64>,
    /// Of the worst excitation, to the force on the floor in any direction.
    pub worst_transmissibility: Vec<f64>,
    /// The amplitude over the eccentricity.
    pub magnification: Option<Vec<f64>>,
    pub amplitude_m: Option<Vec<f64>>,
    pub transmitted_force_n: Option<Vec<f64>>,
}

#[derive(Debug, Serialize)]
pub(super) struct RigidMode {
    pub natural_hz: f64,
    /// The motion with the largest share.
    motion: &'static str,
    /// Of the kinetic energy: along x, y and z, and about them.
    shares: [f64; 6],
}

/// What would just meet the limit: other mounts, or a block on the present ones.
#[derive(Debug, Serialize)]
pub(super) struct Design {
    pub natural_hz: f64,
    pub sag_m: f64,
    pub inertia_block_kg: f64,
    pub undamped_inertia_block_kg: f64,
    pub mounts: Vec<Size>,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct Size {
    pub stiffness_n_per_m: f64,
    pub diameter_m: Option<f64>,
    pub length_m: Option<f64>,
    pub width_m: Option<f64>,
    pub height_m: Option<f64>,
    /// Whether the block is wide enough for its height.
    pub stable: Option<bool>,
    pub turns: Option<f64>,
}

#[derive(Debug, Serialize)]
pub(super) struct Check {
    criterion: &'static str,
    subject: String,
    value: f64,
    /// `at most` or `at least`.
    bound: &'static str,
    limit: f64,
    pub passed: bool,
}

impl Check {
    pub fn at_most(criterion: &'static str, subject: &str, value: f64, limit: f64) -> Self {
        Self {
            criterion,
            subject: subject.to_owned(),
            value,
            bound: "at most",
            limit,
            passed: value <= limit * (1.0 + 1e-9),
        }
    }

    pub fn at_least(criterion: &'static str, subject: &str, value: f64, limit: f64) -> Self {
        Self {
            bound: "at least",
            passed: value >= limit * (1.0 - 1e-9),
            ..Self::at_most(criterion, subject, value, limit)
        }
    }

    pub fn words(&self) -> String {
        format!(
            "{}: {} is {}, and should be {} {}",
            self.subject,
            self.criterion,
            short(self.value),
            self.bound,
            short(self.limit)
        )
    }
}

impl RigidMode {
    pub fn new(natural_hz: f64, shares: [f64; 6]) -> Self {
        let largest =
            (0..6).fold(0, |most, own| if shares[own] > shares[most] + 1e-9 { own } else { most });
        Self { natural_hz, motion: MOTIONS[largest], shares }
    }
}

fn millimetres(length: Option<f64>) -> Option<f64> {
    length.map(|length| 1e3 * length)
}

impl Design {
    fn tables(&self) -> [Table; 2] {
        let sizes = self.mounts.iter().map(|m| {
            let [diameter, length, width, height] =
                [m.diameter_m, m.length_m, m.width_m, m.height_m].map(millimetres);
            row![
                m.stiffness_n_per_m,
                diameter,
                length,
                width,
                height,
                m.turns,
                m.stable.map(|stable| if stable { "yes" } else { "NO: too slender" })
            ]
        });
        [
            Table::new(
                "To meet the limit with other mounts",
                &[
                    "stiffness N/m",
                    "diameter mm",
                    "length mm",
                    "width mm",
                    "height mm",
                    "turns",
                    "stable",
                ],
                sizes,
            )
            .note(format!(
                "They give {} Hz, with a sag of {} mm.",
                short(self.natural_hz),
                short(1e3 * self.sag_m)
            )),
            Table::new(
                "To meet it with an inertia block",
                &["block kg", "without damping kg"],
                [row![self.inertia_block_kg, self.undamped_inertia_block_kg]],
            )
            .note(
                "On the present mounts. Run it again with the block, to check that they bear it.",
            ),
        ]
    }
}

impl Findings for Isolation {
    fn tables(&self) -> Vec<Table> {
        let whole = row![
            self.mass_kg,
            self.count,
            self.stiffness_n_per_m,
            1e3 * self.sag_m,
            self.natural_hz,
            60.0 * self.natural_hz
        ];
        let checks = self
            .checks
            .iter()
            .map(|c| row![verdict(c.passed), c.criterion, &c.subject, c.value, c.bound, c.limit]);
        let mounts = self.mounts.iter().map(|m| {
            row![
                &m.name,
                m.load_n,
                m.lever_load_n,
                m.stiffness_n_per_m,
                m.lateral_stiffness_n_per_m,
                1e3 * m.sag_m,
                m.shape_factor,
                millimetres(m.buckling_sag_m)
            ]
        });
        let c = &self.curves;
        let mut columns = vec![
            column("rpm", &c.speeds_rpm),
            column("frequency ratio", &c.frequency_ratio),
            column("transmissibility", &c.transmissibility),
            column("worst transmissibility", &c.worst_transmissibility),
        ];
        let optional = [
            ("magnification", 1.0, &c.magnification),
            ("um zero-to-peak", 1e6, &c.amplitude_m),
            ("floor force N", 1.0, &c.transmitted_force_n),
        ];
        columns.extend(optional.into_iter().filter_map(|(heading, factor, values)| {
            Some(scaled(heading, factor, values.as_ref()?))
        }));
        let modes = self.rigid_body_modes.iter().zip(1_usize..).map(|(mode, number)| {
            [
                row![number, mode.natural_hz, mode.motion],
                mode.shares.map(|share| ((1e4 * share).round() / 1e4 + 0.0).into()).into(),
            ]
            .concat()
        });
        let mut tables = vec![
            Table::new(
                "The machine on its mounts",
                &["mass kg", "mounts", "stiffness N/m", "sag mm", "natural Hz", "natural rpm"],
                [whole],
            ),
            Table::new(
                "Checks of the isolation",
                &["verdict", "criterion", "subject", "value", "bound", "limit"],
                checks,
            ),
            Table::new(
                "Mounts",
                &[
                    "mount",
                    "load N",
                    "by lever rule N",
                    "vertical N/m",
                    "across N/m",
                    "sag mm",
                    "shape factor",
                    "buckling sag mm",
                ],
                mounts,
            ),
            Table::from_columns("Isolation over the speeds", columns)
                .note("On a rigid floor, with static stiffnesses. The worst is that of a vertical, a sideways and a rotating force; the rest is for a vertical force and vertical motion."),
            Table::new(
                "Rigid-body modes, with shares of kinetic energy",
                &[&["mode", "natural Hz", "mostly"][..], &MOTIONS].concat(),
                modes,
            ),
        ];
        tables.retain(|table| !table.rows.is_empty());
        tables.extend(self.design.iter().flat_map(Design::tables));
        tables
    }

    fn charts(&self) -> Vec<Chart> {
        let (all, range) = (&self.overview, span(self.curves.speeds_rpm.iter().copied()));
        let chart =
            |title: &str, axis: Axis, factor: f64, values: fn(&Curves) -> Option<&Vec<f64>>| {
                let line = Series::over("", &all.speeds_rpm, factor, values(all)?).hue(Hue::Nth(0));
                let own = self
                    .curves
                    .speeds_rpm
                    .iter()
                    .zip(values(&self.curves)?)
                    .map(|(&speed, value)| [speed, factor * value]);
                Some(
                    Chart::new(
                        title,
                        [Axis::speed(), axis],
                        [line, Series::marks("", Mark::Circle, own).hue(Hue::Nth(0))],
                    )
                    .operating(Some(range)),
                )
            };
        let limit =
            Series::level("limit", span(all.speeds_rpm.iter().copied()), self.checks[0].limit);
        let transmitted = chart(
            "Transmissibility",
            Axis::new("transmissibility", "").logarithmic(),
            1.0,
            |curves| Some(&curves.worst_transmissibility),
        );
        let amplitude = chart("Amplitude", Axis::new("zero-to-peak", "um"), 1e6, |curves| {
            curves.amplitude_m.as_ref()
        });
        transmitted.map(|chart| chart.with([limit])).into_iter().chain(amplitude).collect()
    }

    fn judgements(&self) -> Vec<Judgement> {
        let judge = |check: &Check| (Some(check.passed), format!("Isolation, {}", check.words()));
        let (passed, words) = judge(&self.checks[0]);
        let motions = if self.rigid_body_modes.is_empty() {
            "shifts with no rotation"
        } else {
            "all six rigid-body motions"
        };
        let covered = format!(
            "{words}. That is for a {} force at {} rpm, and covers {motions} on a rigid floor",
            self.worst_excitation,
            short(self.worst_speed_rpm)
        );
        let failed = self.checks[1..].iter().filter(|check| !check.passed).map(judge);
        let unchecked = self.unchecked.iter().map(|words| (None, format!("Isolation: {words}")));
        [(passed, covered)].into_iter().chain(failed).chain(unchecked).collect()
    }

    fn passed(&self) -> bool {
        self.passed || !self.enforce
    }
}
