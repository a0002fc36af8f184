//! The sources of torsional excitation, each as a set of harmonics.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;
use serde_json::Value;
use std::sync::Arc;

use super::crank::{CylinderKeys, firing_delays};
use super::cycle::{Cycle, CycleKeys, highest_order};
use crate::analysis::history::Ramp;
use crate::analysis::{Job, each};
use crate::element::{Freedom, Place};
use crate::error::{Error, Result, needed, not_negative, positive, suggest, unused};
use crate::input::schema::tagged_list;
use crate::input::{OneOrMany, Sweep, read};
use crate::linalg::Complex;
use crate::model::{Machine, Site};
use crate::units::{Angle, Speed, Torque, or_zero};

/// `amount cos(order W t + phase)`, with `W` the speed of its own site. Order 0 is a mean torque.
#[derive(Clone)]
pub(super) struct Harmonic {
    /// The index of its excitation.
    pub source: usize,
    pub site: Site,
    /// If set, `amount` is an angle imposed across this member, and not a torque.
    pub across: Option<usize>,
    pub order: f64,
    amount: Complex,
    growth: Growth,
}

/// How an amount changes with the speed of its own site.
#[derive(Clone, Default)]
struct Growth {
    /// The speed at which the amount holds, and the power of the speed.
    power: Option<[f64; 2]>,
    table: Option<Arc<Ramp>>,
}

impl Harmonic {
    pub fn at(&self, speed: f64) -> Complex {
        let Growth { power, table } = &self.growth;
        self.amount
            * power.map_or(1.0, |[rated, exponent]| (speed / rated).powf(exponent))
            * table.as_ref().map_or(1.0, |table| table.at(speed)[1])
    }

    /// Whether it has a table that does not reach this speed.
    pub fn is_beyond_table(&self, speed: f64) -> bool {
        let corners = self.growth.table.as_ref().map(|table| table.corners());
        corners.is_some_and(|corners| {
            speed < corners[0] * (1.0 - 1e-9) || speed > corners[corners.len() - 1] * (1.0 + 1e-9)
        })
    }
}

/// The keys that every type has.
const COMMON: [&str; 6] = ["type", "name", "speeds", "factors", "rated_speed", "speed_exponent"];
const TYPES: [&str; 8] =
    ["order", "torque_cycle", "engine", "compressor", "propeller", "vanes", "gear_mesh", "cardan"];

#[derive(Deserialize, JsonSchema)]
struct Common {
    speeds: Option<Sweep>,
    factors: Option<Vec<f64>>,
    rated_speed: Option<Speed>,
    speed_exponent: Option<f64>,
}

#[derive(Deserialize, JsonSchema)]
struct Order {
    at: Place,
    order: f64,
    amplitude: Option<Torque>,
    phase: Option<Angle>,
    mean: Option<Torque>,
}

#[derive(Deserialize, JsonSchema)]
struct Tabulated {
    at: Place,
    torque: CycleKeys,
    highest_order: Option<f64>,
}

#[derive(Deserialize, JsonSchema)]
struct Engine {
    cylinders: Vec<Place>,
    cylinder: CylinderKeys,
    firing_order: Option<Vec<usize>>,
    firing_angles: Option<Vec<Angle>>,
    highest_order: Option<f64>,
}

#[derive(Deserialize, JsonSchema)]
struct Bladed {
    at: Place,
    blades: u32,
    /// What it absorbs at the rated speed.
    torque: Torque,
    /// The amplitudes at the blade order and its multiples, over that torque.
    shares: OneOrMany<f64>,
    phase: Option<Angle>,
}

#[derive(Deserialize, JsonSchema)]
struct MeshError {
    across: String,
    teeth: u32,
    /// The transmission error at the mesh order and its multiples, as an angle of the first gear.
    error: OneOrMany<Angle>,
}

#[derive(Deserialize, JsonSchema)]
struct Cardan {
    across: String,
    angle: Angle,
    torque: Option<Torque>,
    phase: Option<Angle>,
}

pub(super) fn schema(generator: &mut SchemaGenerator) -> Schema {
    let mut common = Common::json_schema(generator).to_value()["properties"].take();
    common["name"] = serde_json::json!({"type": "string"});
    tagged_list!(generator, Some("order"), &common; "order" => Order, "torque_cycle" => Tabulated, "engine" => Engine,
        "compressor" => Engine, "propeller" => Bladed, "vanes" => Bladed, "gear_mesh" => MeshError, "cardan" => Cardan)
}

/// The name of each source, and all their harmonics.
pub(super) fn read_all(
    job: &Job<'_>,
    items: &[Value],
    needs_sizes: bool,
) -> Result<(Vec<String>, Vec<Harmonic>)> {
    if items.is_empty() {
        return Err(Error::input(
            "nothing excites the train",
            "list at least {\"at\", \"order\", \"amplitude\"}",
        )
        .at("excitations"));
    }
    let (mut names, mut harmonics) = (Vec::new(), Vec::new());
    each("excitations", items, |item| {
        let mut reader =
            Reader { job, source: names.len(), growth: growth(item)?, harmonics: &mut harmonics };
        let first = reader.harmonics.len();
        reader.read(item, needs_sizes)?;
        let name = read::<Option<String>>(&item["name"], &[]).map_err(|error| error.at("name"))?;
        names.push(name.unwrap_or_else(|| {
            harmonics
                .get(first)
                .map_or_else(String::new, |harmonic: &Harmonic| job.machine.describe(harmonic.site))
        }));
        Ok(())
    })?;
    Ok((names, harmonics))
}

/// The sites of the excitations that can be read. The analysis that owns them reports the others.
pub(super) fn sites(job: &Job<'_>, items: &[Value]) -> Vec<Site> {
    let harmonics = read_all(job, items, false).map(|(_, harmonics)| harmonics).unwrap_or_default();
    harmonics
        .iter()
        .flat_map(|harmonic| {
            harmonic
                .across
                .map_or(vec![harmonic.site], |member| job.machine.members[member].sites.clone())
        })
        .filter(|&site| site != Site::Ground)
        .collect()
}

/// The same for those that have blades, with their number.
pub(crate) fn bladed(machine: &Machine, items: &[Value]) -> Vec<(Site, u32)> {
    let blades = |item| {
        read::<Bladed>(item, &COMMON)
            .and_then(|keys| Ok((machine.site(&keys.at)?, keys.blades)))
            .ok()
    };
    items.iter().filter_map(blades).collect()
}

fn growth(item: &Value) -> Result<Growth> {
    let own = item
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| COMMON[2..].contains(&key.as_str()));
    let keys: Common = read(&own.map(|(key, value)| (key.clone(), value.clone())).collect(), &[])?;
    unused(
        &[("speed_exponent", keys.speed_exponent.is_some() && keys.rated_speed.is_none())],
        "without \"rated_speed\"",
    )?;
    let power = |rated: Speed| {
        Ok::<_, Error>([
            positive("rated_speed", rated.0)?,
            not_negative("speed_exponent", keys.speed_exponent.unwrap_or(2.0))?,
        ])
    };
    let table = Ramp::from_keys(
        ["speeds", "factors"],
        Sweep::slice(&keys.speeds),
        keys.factors.as_deref(),
    )?;
    Ok(Growth { power: keys.rated_speed.map(power).transpose()?, table: table.map(Arc::new) })
}

struct Reader<'a> {
    job: &'a Job<'a>,
    source: usize,
    growth: Growth,
    harmonics: &'a mut Vec<Harmonic>,
}

impl Reader<'_> {
    fn site(&self, key: &str, place: &Place) -> Result<Site> {
        let machine = self.job.machine;
        let site = machine.moving_site(place, Freedom::Twist).map_err(|error| error.at(key))?;
        Some(site).filter(|&site| machine.ratio(site) != 0.0).ok_or_else(|| {
            Error::input("this place does not turn, so it has no orders", "name one that does")
                .at(key)
        })
    }

    /// A member that joins two places, and the first of them.
    fn joint(&self, name: &str) -> Result<(usize, Site)> {
        let member = self.job.machine.find_member(name).map_err(|error| error.at("across"))?;
        let found = &self.job.machine.members[member];
        if found.element.gearing().is_empty() || !found.element.constraints().is_empty() {
            return Err(Error::input(
                "this is no elastic connection between two turning places",
                "name a spring, or a mesh that has a stiffness",
            )
            .at("across"));
        }
        Ok((member, found.sites[0]))
    }

    fn add(&mut self, site: Site, across: Option<usize>, order: f64, amount: Complex) {
        self.harmonics.push(Harmonic {
            source: self.source,
            site,
            across,
            order,
            amount,
            growth: self.growth.clone(),
        });
    }

    /// The mean and the orders of a torque, at sites that each follow it by their own angle.
    fn add_cycle(&mut self, torque: &Cycle, highest: f64, sites: &[(Site, f64)]) {
        let orders = torque.orders(highest);
        let size =
            orders.iter().map(|(_, amount)| amount.norm()).fold(torque.mean().abs(), f64::max);
        for (order, amount) in orders
            .into_iter()
            .chain([(0.0, torque.mean().into())])
            .filter(|(_, amount)| amount.norm() > 1e-9 * size)
        {
            sites.iter().for_each(|&(site, delay)| {
                self.add(site, None, order, amount * Complex::cis(-order * delay))
            });
        }
    }

    fn read(&mut self, item: &Value, needs_sizes: bool) -> Result<()> {
        match item.get("type").map_or("order", |kind| kind.as_str().unwrap_or_default()) {
            "order" => {
                let keys: Order = read(item, &COMMON)?;
                let site = self.site("at", &keys.at)?;
                let amplitude = if needs_sizes {
                    needed("amplitude", keys.amplitude, "it is the size of the torque")?.0
                } else {
                    1.0
                };
                self.add(
                    site,
                    None,
                    positive("order", keys.order)?,
                    Complex::from_polar(amplitude, or_zero(keys.phase)),
                );
                keys.mean.into_iter().for_each(|mean| self.add(site, None, 0.0, mean.0.into()));
            }
            "torque_cycle" => {
                let keys: Tabulated = read(item, &COMMON)?;
                let torque = keys
                    .torque
                    .read::<Torque>(&self.job.machine.folder, None)
                    .map_err(|error| error.at("torque"))?;
                self.add_cycle(
                    &torque,
                    highest_order(keys.highest_order)?,
                    &[(self.site("at", &keys.at)?, 0.0)],
                );
            }
            "engine" => self.engine(&read(item, &COMMON)?, 4)?,
            "compressor" => self.engine(&read(item, &COMMON)?, 2)?,
            "propeller" | "vanes" => {
                let keys: Bladed = read(item, &COMMON)?;
                let (site, blades) =
                    (self.site("at", &keys.at)?, positive("blades", keys.blades.into())?);
                needed(
                    "rated_speed",
                    self.growth.power.map(drop).or(self.growth.table.as_ref().map(drop)),
                    "the torque grows with the square of the speed",
                )?;
                for (index, &share) in keys.shares.as_slice().iter().enumerate() {
                    let multiple = (index + 1) as f64;
                    self.add(
                        site,
                        None,
                        multiple * blades,
                        Complex::from_polar(
                            not_negative("shares", share)? * keys.torque.0,
                            multiple * or_zero(keys.phase),
                        ),
                    );
                }
                self.add(site, None, 0.0, (-keys.torque.0).into());
            }
            "gear_mesh" => {
                let keys: MeshError = read(item, &COMMON)?;
                let ((member, site), teeth) =
                    (self.joint(&keys.across)?, positive("teeth", keys.teeth.into())?);
                keys.error.as_slice().iter().enumerate().for_each(|(index, error)| {
                    self.add(site, Some(member), (index + 1) as f64 * teeth, error.0.into())
                });
            }
            "cardan" => self.cardan(&read(item, &COMMON)?)?,
            kind => {
                return Err(Error::input(
                    format!("unknown type of excitation {kind:?}"),
                    suggest(kind, TYPES),
                )
                .at("type"));
            }
        }
        Ok(())
    }

    /// The gas torque follows the excitation's law of speed, and the inertia torque the speed squared.
    fn engine(&mut self, keys: &Engine, usual_strokes: u32) -> Result<()> {
        let cylinder = keys
            .cylinder
            .read(&self.job.machine.folder, usual_strokes)
            .map_err(|error| error.at("cylinder"))?;
        let delays = firing_delays(
            keys.firing_order.as_deref(),
            keys.firing_angles.as_deref(),
            Some(keys.cylinders.len()),
            cylinder.period,
        )?;
        let sites: Vec<(Site, f64)> = keys
            .cylinders
            .iter()
            .zip(delays)
            .map(|(place, delay)| Ok((self.site("cylinders", place)?, delay)))
            .collect::<Result<_>>()?;
        let speed = |site: Site| self.job.machine.ratio(site);
        if sites.iter().any(|&(site, _)| (speed(site) / speed(sites[0].0) - 1.0).abs() > 1e-9) {
            return Err(Error::input(
                "these do not turn together",
                "name places on one crankshaft",
            )
            .at("cylinders"));
        }
        let highest = highest_order(keys.highest_order)?;
        self.add_cycle(&cylinder.sample(|angle| cylinder.gas_torque(angle)), highest, &sites);
        self.growth = Growth { power: Some([1.0, 2.0]), table: None };
        self.add_cycle(&cylinder.sample(|angle| cylinder.inertia_torque(angle)), highest, &sites);
        Ok(())
    }

    /// The output leads the input by `sum(q^n sin(2 n angle) / n)` with `q = tan^2(bend / 2)`, and a
    /// steady torque on the output comes back to the input times the ratio of their speeds.
    fn cardan(&mut self, keys: &Cardan) -> Result<()> {
        let (member, site) = self.joint(&keys.across)?;
        if !(0.0..=0.8).contains(&keys.angle.0) {
            return Err(Error::input(
                "this is outside the range of a Cardan joint",
                "give 0 to 45 deg",
            )
            .at("angle"));
        }
        let law = std::mem::take(&mut self.growth);
        for n in 1..=3 {
            let wave = Complex::from_polar(
                (keys.angle.0 / 2.0).tan().powi(2 * n),
                2.0 * f64::from(n) * or_zero(keys.phase),
            );
            self.growth = Growth::default();
            self.add(site, Some(member), 2.0 * f64::from(n), Complex::I * wave / f64::from(n));
            self.growth = law.clone();
            keys.torque.into_iter().for_each(|torque| {
                self.add(site, None, 2.0 * f64::from(n), -2.0 * torque.0 * wave)
            });
        }
        Ok(())
    }
}
