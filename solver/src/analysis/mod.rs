//! The analyses: one file or folder each, with its options, its run and its result.

mod audit;
mod balancing;
mod bearings;
mod campbell;
mod checks;
mod coefficients;
mod critical_speed_map;
mod critical_speeds;
mod drivetrain;
mod energy;
mod estimates;
mod history;
mod response;
mod stability;
mod time_response;
mod tracking;

pub(crate) mod chart;
mod loads;
mod modal;
mod modes;
pub(crate) mod network;
pub(crate) mod sensitivity;
mod shapes;
mod statics;
mod stations;
mod summary;
mod table;
pub(crate) mod verdict;

pub use modal::Whirl;
pub use modes::Mode;
pub(crate) use summary::Summary;
pub(crate) use table::{Cell, Table};

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
use serde_json::Value;

use chart::Chart;
use checks::strength;
use drivetrain as drive;
use verdict::{Status, Verdict};

use crate::element::{Context, Freedom, Motion, Place};
use crate::error::{Error, Result, suggest};
use crate::input::read;
use crate::model::{Machine, Site, type_and_name};
use crate::system::{Setup, System};

/// What a running analysis has to hand.
pub(crate) struct Job<'m> {
    pub machine: &'m Machine,
    /// All the analyses of the model, this one included.
    pub analyses: &'m [Analysis],
    /// Each warning is kept as an error, for the sake of its path.
    pub warnings: Vec<Error>,
}

impl Job<'_> {
    /// Passes on the warnings of the elements, and says if a fixed mesh is too coarse for `frequency`.
    fn heed(&mut self, system: &System<'_>, frequency: f64) {
        self.warnings.extend(system.warnings().into_iter().chain(system.coarseness(frequency)));
    }

    /// How an analysis of this motion sees the machine, with speeds named at `reference`.
    fn setup(&self, motion: Motion, reference: Option<&Place>) -> Result<Setup> {
        Ok(Setup::new(motion, self.machine.reference(reference)?))
    }

    /// The operating range of the model's first audit, in rpm of a place with this speed ratio.
    fn audited_range(&self, reference: f64) -> Option<[f64; 2]> {
        self.analyses.iter().find_map(|analysis| match &analysis.options {
            Options::Audit(options) => options.range(self.machine, reference),
            _ => None,
        })
    }

    /// Reads options as an element's keys are read, with the model's materials to hand.
    fn read<T>(&mut self, read: impl FnOnce(&mut Context<'_>) -> Result<T>) -> Result<T> {
        let (value, mut warnings) = self.machine.with_context(read);
        self.warnings.append(&mut warnings);
        value
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Error::input(message, ""));
    }
}

/// Applies `convert` to each item of the list under `key`, placing any error at that item.
fn each<T, U>(key: &str, items: &[T], mut convert: impl FnMut(&T) -> Result<U>) -> Result<Vec<U>> {
    items
        .iter()
        .enumerate()
        .map(|(index, item)| convert(item).map_err(|error| error.at_item(key, index)))
        .collect()
}

/// Warns of each element with nonlinear forces or torques, if no analysis would use them.
pub(crate) fn unfelt(machine: &Machine, analyses: &[Analysis]) -> Vec<Error> {
    let has =
        |is_kind: fn(&Options) -> bool| analyses.iter().any(|analysis| is_kind(&analysis.options));
    let lateral = has(|options| matches!(options, Options::TimeResponse(_)));
    let torsional = has(|options| matches!(options, Options::TorsionalTransient(_)));
    let warning = |(index, member): (usize, &crate::model::Member)| {
        let coordinates = member.element.nonlinear_coordinates();
        let twists = coordinates.first()?.terms().any(|(_, freedom, _)| freedom == Freedom::Twist);
        let message = match twists {
            true if !torsional => {
                "only a torsional_transient feels its backlash or other nonlinear torque, and the model has none"
            }
            false if !lateral => {
                "only a time_response feels its nonlinear forces, and the model has none"
            }
            _ => return None,
        };
        Some(Error::input(message, "").at_item("elements", index))
    };
    machine.members.iter().enumerate().filter_map(warning).collect()
}

/// A conclusion in words. `None` stands for a criterion that could not be checked.
pub(crate) type Judgement = (Option<bool>, String);

/// The result of one analysis.
pub(crate) trait Findings {
    /// The result as people read it.
    fn tables(&self) -> Vec<Table>;

    /// The result as people see it.
    fn charts(&self) -> Vec<Chart>;

    /// Tables that are too long to print, such as histories.
    fn lists(&self) -> Vec<Table> {
        Vec::new()
    }

    /// What it concludes about the machine, enforced or not. Its [`Verdict`] follows from these.
    fn judgements(&self) -> Vec<Judgement> {
        Vec::new()
    }

    /// Whether it met the criteria that the model asks to enforce.
    fn passed(&self) -> bool {
        true
    }
}

/// Lists each analysis once: its `type`, its options and its result.
macro_rules! analyses {
    ($($name:literal => $variant:ident($options:ty, $result:ty),)*) => {
        enum Options {
            $($variant(Box<$options>),)*
        }

        #[derive(Debug, Serialize)]
        #[serde(tag = "type")]
        enum Outcome {
            $(#[serde(rename = $name)] $variant(Box<$result>),)*
        }

        impl Options {
            fn new(kind: &str, item: &Value) -> Result<Self> {
                match kind {
                    $($name => read(item, &["type", "name"]).map(Self::$variant),)*
                    _ => Err(Error::input(format!("unknown analysis {kind:?}"), suggest(kind, [$($name),*])).at("type")),
                }
            }

            fn run(&self, job: &mut Job<'_>) -> Result<Outcome> {
                match self {
                    $(Self::$variant(options) => Ok(Outcome::$variant(Box::new(options.run(job)?))),)*
                }
            }
        }

        /// The schema of the options of each type.
        pub(crate) fn schemas(generator: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
            vec![$(($name, <$options>::json_schema(generator)),)*]
        }

        impl Outcome {
            fn findings(&self) -> &dyn Findings {
                match self {
                    $(Self::$variant(result) => result.as_ref(),)*
                }
            }
        }
    };
}

analyses! {
    "modes" => Modes(modes::Lateral, modes::Modes),
    "torsional_modes" => TorsionalModes(modes::Torsional, modes::Modes),
    "static" => Static(statics::Options, statics::Static),
    "estimates" => Estimates(estimates::Options, estimates::Estimates),
    "holzer" => Holzer(drive::holzer::Options, drive::holzer::Holzer),
    "campbell" => Campbell(campbell::Options, campbell::Campbell),
    "critical_speeds" => CriticalSpeeds(critical_speeds::Options, critical_speeds::CriticalSpeeds),
    "critical_speed_map" => CriticalSpeedMap(critical_speed_map::Options, critical_speed_map::Map),
    "bearing_coefficients" => Coefficients(coefficients::Options, coefficients::Coefficients),
    "unbalance_response" => UnbalanceResponse(response::UnbalanceOptions, response::Response),
    "harmonic_response" => HarmonicResponse(response::HarmonicOptions, response::Response),
    "stability_threshold" => Threshold(stability::ThresholdOptions, stability::Threshold),
    "cross_coupling" => CrossCoupling(stability::CouplingOptions, stability::CrossCoupling),
    "time_response" => TimeResponse(time_response::Options, time_response::TimeResponse),
    "balancing" => Balancing(balancing::Options, balancing::Balancing),
    "audit" => Audit(audit::Options, audit::Audit),
    "reduction" => Reduction(drive::reduction::Options, drive::reduction::Reduction),
    "slider_crank" => SliderCrank(drive::mechanism::CrankOptions, drive::mechanism::Mechanism),
    "torque_cycle" => TorqueCycle(drive::mechanism::CycleOptions, drive::mechanism::Mechanism),
    "crank_balance" => CrankBalance(drive::crank_balance::Options, drive::crank_balance::Balance),
    "torsional_campbell" => TorsionalCampbell(drive::campbell::Options, drive::campbell::Campbell),
    "torsional_response" => TorsionalResponse(drive::response::Options, drive::response::Response),
    "torsional_transient" => TorsionalTransient(drive::transient::Options, drive::transient::History),
    "shaft_strength" => ShaftStrength(strength::shaft::Options, strength::shaft::Strength),
    "shaft_sizing" => ShaftSizing(strength::sizing::Options, strength::sizing::Sizing),
    "section_stress" => SectionStress(strength::section::Options, strength::section::Stresses),
    "joint_strength" => JointStrength(strength::joints::Options, strength::joints::Joints),
    "isolation" => Isolation(checks::isolation::Options, checks::isolation::Isolation),
    "equivalents" => Equivalents(checks::equivalents::Options, checks::equivalents::Equivalents),
    "vehicle" => Vehicle(checks::vehicle::Options, checks::vehicle::Vehicle),
    "fault_frequencies" => FaultFrequencies(checks::faults::Options, checks::faults::Faults),
    "exposure" => Exposure(checks::exposure::Options, checks::exposure::Exposure),
}

/// One entry of a model's `analyses`.
pub(crate) struct Analysis {
    kind: String,
    name: Option<String>,
    /// Its `enforce` key, which has the same meaning in every type that takes it.
    is_enforced: bool,
    options: Options,
}

/// One entry of a result's `analyses`.
#[derive(Debug, Serialize)]
pub(crate) struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(flatten)]
    outcome: Outcome,
    /// Absent if the analysis tests no criterion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    #[serde(skip)]
    is_enforced: bool,
}

impl Analysis {
    pub fn new(item: &Value) -> Result<Self> {
        let (kind, name) = type_and_name(item)?;
        let is_enforced = item["enforce"] == true;
        Ok(Self { name, is_enforced, options: Options::new(&kind, item)?, kind })
    }

    /// Its name and its type, in words.
    pub fn title(&self) -> String {
        let words = self.kind.replace('_', " ").replace("campbell", "Campbell diagram");
        self.name.as_ref().map_or_else(
            || words[..1].to_uppercase() + &words[1..],
            |name| format!("{name} ({words})"),
        )
    }

    fn modal_case(&self, machine: &Machine) -> Result<modes::Case> {
        match &self.options {
            Options::Modes(options) => options.case(machine),
            Options::TorsionalModes(options) => options.case(machine),
            _ => Err(Error::input("this analysis lists no modes", "use modes or torsional_modes")),
        }
    }

    /// The places at which it drives a train with a torque.
    fn excited(&self, job: &Job<'_>) -> Vec<Site> {
        match &self.options {
            Options::TorsionalResponse(options) => options.excited(job),
            Options::TorsionalCampbell(options) => options.excited(job),
            Options::TorsionalTransient(options) => options.excited(job),
            _ => Vec::new(),
        }
    }

    /// The place and the blades of each propeller or set of vanes that excites a train.
    fn bladed(&self, machine: &Machine) -> Vec<(Site, u32)> {
        match &self.options {
            Options::TorsionalResponse(options) => drive::bladed(machine, &options.excitations),
            Options::TorsionalCampbell(options) => drive::bladed(machine, &options.excitations),
            _ => Vec::new(),
        }
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Entry> {
        let outcome = self.options.run(job)?;
        let verdict = Verdict::new(outcome.findings().judgements());
        for words in verdict.iter().filter(|_| self.is_enforced).flat_map(|own| &own.not_checked) {
            job.warn(format!("the enforced verdict is incomplete; not checked: {words}"));
        }
        Ok(Entry { name: self.name.clone(), outcome, verdict, is_enforced: self.is_enforced })
    }
}

impl Entry {
    pub fn findings(&self) -> &dyn Findings {
        self.outcome.findings()
    }

    /// Whether it met what the model enforces. An enforced verdict that checked nothing did not.
    pub fn passed(&self) -> bool {
        let is_met = self.verdict.as_ref().is_none_or(|own| own.status == Status::Passed);
        self.findings().passed() && (is_met || !self.is_enforced)
    }

    /// Its tables, then its long lists if they are wanted, and last its verdict.
    pub fn tables(&self, with_lists: bool) -> Vec<Table> {
        let mut tables = self.findings().tables();
        if with_lists {
            tables.extend(self.findings().lists());
        }
        tables.extend(self.verdict.as_ref().map(Verdict::table));
        tables
    }

    pub fn modes(&self) -> Option<&[Mode]> {
        match &self.outcome {
            Outcome::Modes(result) | Outcome::TorsionalModes(result) => Some(&result.modes),
            _ => None,
        }
    }
}
