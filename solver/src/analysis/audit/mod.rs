//! `audit`: a pass or fail study of one rotor, after API 617. It certifies nothing.

mod placement;
mod rules;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::modal::choose_shapes;
use super::response::{Curve, Faults, Probe, ProbeKeys, peaks::Peak, peaks::Reading, system_for};
use super::stability::AppliedCrossCoupling;
use super::table::{Cell, Table, row};
use super::{Findings, Job, Judgement, each};
use crate::analysis::chart::{Axis, Chart, Series, span};
use crate::element::{Freedom, Motion, Place};
use crate::error::{Error, Result, not_negative, positive};
use crate::linalg::{Complex, eigen::Want};
use crate::model::{Machine, Site};
use crate::system::{Outline, Setup, System, reach};
use crate::units::{Length, Speed, Stiffness, hz, rpm, short};
use placement::{Placement, Rotor};
use rules::{Rules, Verdict};

/// The response runs to this many times the top speed, so that a peak at the widest margin is whole.
const BEYOND: f64 = 1.5;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Options {
    minimum_speed: Speed,
    maximum_speed: Speed,
    trip_speed: Option<Speed>,
    shaft: Option<String>,
    probes: Option<Vec<ProbeKeys>>,
    #[serde(default)]
    clearances: Vec<Clearance>,
    cross_coupling: Option<Expected>,
    #[serde(default)]
    rules: Rules,
    #[serde(default)]
    enforce: bool,
}

#[derive(Deserialize, JsonSchema)]
struct Clearance {
    at: Place,
    diametral: Length,
}

#[derive(Deserialize, JsonSchema)]
struct Expected {
    at: Place,
    stiffness: Stiffness,
}

#[derive(Debug, Serialize)]
pub(super) struct Audit {
    /// No criterion that was checked failed.
    passed: bool,
    #[serde(skip)]
    enforce: bool,
    #[serde(skip)]
    range_rpm: [f64; 2],
    /// How the unbalances were sized.
    rule: String,
    cases: Vec<Case>,
    verdicts: Vec<Verdict>,
}

#[derive(Debug, Serialize)]
struct Case {
    /// The mode that it aims at, at the top continuous speed.
    mode_hz: f64,
    unbalances: Vec<Placed>,
    /// For each probe, its peak-to-peak motion in um against rpm.
    #[serde(skip)]
    curves: Vec<(String, Vec<[f64; 2]>)>,
}

#[derive(Debug, Serialize)]
struct Placed {
    at: String,
    amount_kgm: f64,
    phase_deg: f64,
}

/// The largest amplitude of one curve within a range. `None` if it is unbounded there.
fn largest_within(
    readings: &[Reading],
    curve: usize,
    peaks: &[Peak],
    [from, to]: [f64; 2],
) -> Option<f64> {
    let on_grid = readings
        .iter()
        .filter(|reading| (from..=to).contains(&reading.x))
        .map(|reading| Some(reading.amplitudes[curve]));
    on_grid
        .chain(peaks.iter().filter(|peak| (from..=to).contains(&peak.x)).map(|peak| peak.amplitude))
        .try_fold(0.0, |top: f64, own| Some(top.max(own?)))
}

impl Options {
    /// The operating range, in rpm of a place with the speed ratio `reference`.
    pub fn range(&self, machine: &Machine, reference: f64) -> Option<[f64; 2]> {
        let shaft =
            self.shaft.as_deref().map_or(Some(0), |name| machine.find_shaft(Some(name)).ok())?;
        let ratio = Some(machine.shafts.get(shaft)?.ratio).filter(|&ratio| ratio != 0.0)?;
        Some(span(
            [self.minimum_speed, self.maximum_speed].map(|speed| rpm(speed.0 * reference / ratio)),
        ))
    }

    /// The lowest and the top continuous speed, and the trip speed.
    fn speeds(&self) -> Result<[f64; 3]> {
        let (low, top) = (positive("minimum_speed", self.minimum_speed.0)?, self.maximum_speed.0);
        let trip = self.trip_speed.map_or(1.1 * top, f64::from);
        match [("maximum_speed", top < low), ("trip_speed", trip < top)]
            .iter()
            .find(|(_, is_low)| *is_low)
        {
            Some((key, _)) => Err(Error::input(
                "this is too low",
                "the minimum, maximum and trip speeds must ascend",
            )
            .at(key)),
            None => Ok([low, top, trip]),
        }
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Audit> {
        let (machine, [_, top, trip]) = (job.machine, self.speeds()?);
        self.rules.check().map_err(|error| error.at("rules"))?;
        let shaft = if self.shaft.is_none() && !machine.shafts.is_empty() {
            0
        } else {
            machine.find_shaft(self.shaft.as_deref()).map_err(|error| error.at("shaft"))?
        };
        if machine.shafts[shaft].ratio == 0.0 {
            return Err(Error::input("this shaft does not turn", "name the rotor").at("shaft"));
        }
        let given = self.probes.as_ref().map(|keys| Probe::list(machine, keys)).transpose()?;
        let gaps = each("clearances", &self.clearances, |gap| {
            positive("diametral", gap.diametral.0)?;
            let site = machine.moving_site(&gap.at, Freedom::Y).map_err(|error| error.at("at"))?;
            Ok(Probe {
                name: machine.describe_place(&gap.at, site),
                site,
                angle: None,
                mounting: None,
            })
        })?;
        let place = |expected: &Expected| {
            Ok((
                machine.moving_site(&expected.at, Freedom::Y).map_err(|error| error.at("at"))?,
                not_negative("stiffness", expected.stiffness.0)?,
            ))
        };
        let expected = self
            .cross_coupling
            .as_ref()
            .map(place)
            .transpose()
            .map_err(|error: Error| error.at("cross_coupling"))?;
        let sites: Vec<Site> = given
            .iter()
            .flatten()
            .chain(&gaps)
            .flat_map(Probe::sites)
            .chain(expected.map(|(site, _)| site))
            .collect();

        let highest = (BEYOND * top).max(1.25 * trip);
        let system = system_for(
            job,
            Setup::new(Motion::LATERAL, machine.shafts[shaft].ratio),
            &sites,
            &[top],
            highest,
        )?;
        let (layout, rotor, outline) =
            (&system.layout, Rotor::new(&system, shaft, top)?, Outline::new(machine, &sites));
        let at_journal = |&(node, _): &(usize, f64)| Probe {
            name: machine.describe(layout.mesh.site(node)),
            site: layout.mesh.site(node),
            angle: None,
            mounting: None,
        };
        let probes = given.unwrap_or_else(|| rotor.journals.iter().map(at_journal).collect());
        if probes
            .iter()
            .all(|probe| probe.sensor(layout).terms.iter().all(|terms| terms.is_empty()))
        {
            return Err(Error::input(
                "every probe is at an exact support, where nothing moves",
                "give \"probes\" at places that do",
            ));
        }
        let mut spectrum =
            system.spectrum(top, &[], Want { count: 4, ..reach(&outline, highest, 1.5) })?.0;
        choose_shapes(layout, &mut spectrum.modes, top);
        let placements = rotor.placements(&system, &spectrum, top, highest);
        if placements.is_empty() {
            return Err(Error::input(
                "this shaft has no forward mode to place an unbalance for",
                "give it mass",
            ));
        }
        let (mut cases, mut verdicts) = (Vec::new(), Vec::new());
        for (index, placement) in placements.iter().enumerate() {
            let (own, readings) =
                self.respond(&system, placement, index + 1, [&probes, &gaps], highest)?;
            verdicts.extend(own);
            let curve = |(index, probe): (usize, &Probe)| {
                (
                    probe.name.clone(),
                    readings
                        .iter()
                        .map(|reading| [rpm(reading.x), 2e6 * reading.amplitudes[index]])
                        .collect(),
                )
            };
            let placed = |&(node, load): &(usize, f64)| Placed {
                at: machine.describe(layout.mesh.site(node)),
                amount_kgm: self.rules.unbalance(load.abs(), top),
                phase_deg: if load < 0.0 { 180.0 } else { 0.0 },
            };
            cases.push(Case {
                mode_hz: hz(placement.frequency),
                unbalances: placement.loads.iter().map(placed).collect(),
                curves: probes.iter().enumerate().map(curve).collect(),
            });
        }
        verdicts.extend(
            gaps.is_empty()
                .then(|| Verdict::unchecked("clearance", "no \"clearances\" were given")),
        );

        // With no expected cross-coupling, the rotor as it stands must still be damped.
        let (site, stiffness) = expected.unwrap_or((
            layout
                .mesh
                .site(placements[0].loads.first().map_or(rotor.journals[0].0, |load| load.0)),
            0.0,
        ));
        let coupled = AppliedCrossCoupling::new(&system, site, top)?.of_shaft(shaft);
        let threshold = coupled.threshold((stiffness / 2.0).max(1e3))?;
        let [log_dec, mut margin] = self.rules.stability(
            &machine.describe(site),
            coupled.log_dec(stiffness)?,
            threshold,
            stiffness,
        );
        margin.passed = if threshold == Some(0.0) {
            Some(false)
        } else {
            margin.passed.filter(|_| expected.is_some())
        };
        if expected.is_none() {
            margin.rule += "; no \"cross_coupling\" was given";
        }
        verdicts.extend([log_dec, margin]);
        job.heed(&system, highest);
        let passed = verdicts.iter().all(|verdict| verdict.passed != Some(false));
        Ok(Audit {
            passed,
            enforce: self.enforce,
            range_rpm: [self.minimum_speed.0, top].map(rpm),
            rule: self.rules.unbalance_rule(),
            cases,
            verdicts,
        })
    }

    /// The verdicts on the response to one case, and that response.
    fn respond(
        &self,
        system: &System<'_>,
        placement: &Placement,
        case: usize,
        [probes, gaps]: [&[Probe]; 2],
        highest: f64,
    ) -> Result<(Vec<Verdict>, Vec<Reading>)> {
        let (layout, [low, top, trip]) = (&system.layout, self.speeds()?);
        let unbalances = placement.loads.iter().map(|&(node, load)| {
            (layout.mesh.site(node), Complex::from(self.rules.unbalance(load, top)))
        });
        let rotating = Faults::of_unbalances(unbalances.collect()).on(layout)?;
        let sensors = probes.iter().chain(gaps).map(|probe| probe.sensor(layout)).collect();
        let curve = Curve {
            system,
            sensors,
            point: &|speed| rotating.point(speed),
            load: &|speed, load| rotating.load(speed, load),
        };
        let (readings, peaks) =
            curve.peaks(curve.readings(&[1e-3 * low, low, top, trip, highest])?);
        let mut verdicts = Vec::new();
        for (probe, peak) in probes
            .iter()
            .zip(&peaks)
            .flat_map(|(probe, peaks)| peaks.iter().map(move |peak| (probe, peak)))
        {
            // A bounded peak that never falls to half power is too blunt to have a factor.
            let amplification = peak.amplification.unwrap_or(if peak.amplitude.is_some() {
                0.0
            } else {
                f64::INFINITY
            });
            let subject = format!("case {case}, {}, peak at {:.0} rpm", probe.name, rpm(peak.x));
            verdicts.push(self.rules.separation(subject, peak.x, amplification, [low, top]));
        }
        let within = |curve: usize, range| largest_within(&readings, curve, &peaks[curve], range);
        let reading = (0..probes.len())
            .try_fold(0.0, |most: f64, probe| Some(most.max(within(probe, [low, top])?)));
        verdicts.push(self.rules.vibration_verdict(
            format!("case {case}, largest probe"),
            reading,
            top,
        ));
        for (index, (gap, keys)) in gaps.iter().zip(&self.clearances).enumerate() {
            let amplitude = within(probes.len() + index, [0.0, trip]);
            verdicts.push(self.rules.clearance(
                format!("case {case}, {}", gap.name),
                amplitude,
                self.rules.scale(reading, top),
                keys.diametral.0,
            ));
        }
        Ok((verdicts, readings))
    }
}

impl Findings for Audit {
    fn tables(&self) -> Vec<Table> {
        let unbalances = self.cases.iter().enumerate().flat_map(|(index, case)| {
            case.unbalances
                .iter()
                .map(move |u| row![index + 1, case.mode_hz, &u.at, 1e6 * u.amount_kgm, u.phase_deg])
        });
        let verdicts = self.verdicts.iter().map(|v| {
            let word =
                v.passed.map_or("not checked", |passed| if passed { "pass" } else { "FAIL" });
            row![
                word,
                v.criterion,
                &v.subject,
                v.value.map_or(Cell::Empty, Cell::from),
                v.limit,
                v.unit,
                &v.rule
            ]
        });
        vec![
            Table::new(
                format!("Audit after API 617: {}", if self.passed { "passed" } else { "FAILED" }),
                &["verdict", "criterion", "subject", "value", "limit", "unit", "rule"],
                verdicts,
            )
            .note("The rules follow secondary accounts of the standard. This is no certification."),
            Table::new(
                "Unbalances of the audit",
                &["case", "mode Hz", "at", "g mm", "deg"],
                unbalances,
            )
            .note(format!("{}.", self.rule)),
        ]
    }

    fn passed(&self) -> bool {
        self.passed || !self.enforce
    }

    fn charts(&self) -> Vec<Chart> {
        let chart = |(index, case): (usize, &Case)| {
            let lines =
                case.curves.iter().map(|(name, points)| Series::path(name, points.iter().copied()));
            let title = format!(
                "Case {}: response to the unbalance for {} Hz",
                index + 1,
                short(case.mode_hz)
            );
            let limit = self
                .verdicts
                .iter()
                .find(|verdict| verdict.criterion == "vibration")
                .and_then(|verdict| verdict.limit);
            Chart::new(title, [Axis::speed(), Axis::new("peak-to-peak", "um")], lines)
                .with(limit.map(|limit| Series::level("limit", self.range_rpm, limit)))
                .operating(Some(self.range_rpm))
        };
        self.cases.iter().enumerate().map(chart).collect()
    }

    fn judgements(&self) -> Vec<Judgement> {
        let detail = |v: &Verdict| {
            let value = v
                .value
                .map_or("unbounded".to_owned(), |value| format!("{} {}", short(value), v.unit));
            let found = v.passed.map_or(String::new(), |_| format!(" {}: {value}.", v.subject));
            (v.passed, format!("Audit, {}:{found} Rule: {}", v.criterion, v.rule))
        };
        let count =
            |passed| self.verdicts.iter().filter(|verdict| verdict.passed == Some(passed)).count();
        let whole = format!(
            "Audit after API 617: {} of {} checks met",
            count(true),
            count(true) + count(false)
        );
        let details =
            self.verdicts.iter().filter(|verdict| verdict.passed != Some(true)).map(detail);
        [(Some(self.passed), whole)].into_iter().chain(details).collect()
    }
}
