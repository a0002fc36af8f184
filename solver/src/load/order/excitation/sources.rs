//! The harmonics of each type of excitation.

use std::f64::consts::TAU;
use std::sync::Arc;

use serde_json::Value;

use super::Need;
use super::keys::{
    BladedKeys, COMMON_KEYS, CardanKeys, EngineKeys, GearMeshKeys, OrderKeys, SPEED_KEYS,
    SpeedKeys, TYPES, TorqueCycleKeys,
};
use crate::diagnostic::{
    Code, Error, Result, Warning, needed, not_negative, positive, suggest, unused,
};
use crate::element::{Freedom, Place};
use crate::input::{OneOrMany, Sweep, read};
use crate::load::engine::crank::{Cylinder, firing_delays};
use crate::load::engine::cycle::{Cycle, highest_order};
use crate::load::order::connection::Connection;
use crate::load::order::harmonic::{Harmonic, SpeedDependence};
use crate::load::places::speeds_differ;
use crate::load::ramp::Ramp;
use crate::load::variation::SpeedPower;
use crate::model::{Machine, Site};
use crate::numerics::Complex;
use crate::units::{Angle, Torque, or_zero};

/// IACS UR M53, as Korean Register enacts it, takes the orders of a two-stroke engine up to this one.
const TWO_STROKE_HIGHEST_ORDER: f64 = 15.0;
/// An order of a cycle that is below this share of the largest is only rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-9;
/// The multiples of the blade order that a Campbell diagram has if no `shares` are given.
const BLADE_MULTIPLES: usize = 2;
/// The largest bend of a Cardan joint, in rad: about 45 deg.
const STEEPEST_CARDAN: f64 = 0.8;
/// The terms that are kept of the series of a Cardan joint, which are orders 2, 4 and 6.
const CARDAN_TERMS: i32 = 3;

/// One item of `excitations`.
#[derive(Default)]
pub(super) struct Source {
    pub name: String,
    pub harmonics: Vec<Harmonic>,
    /// Their paths start within the item.
    pub warnings: Vec<Warning>,
    /// Whether it is an engine or a compressor with no gas torque, where the amplitudes matter.
    pub lacks_pressure: bool,
}

/// Reads the item of `excitations` at `index`.
pub(super) fn read_source(
    machine: &Machine,
    item: &Value,
    index: usize,
    need: Need,
) -> Result<Source> {
    let speed_dependence = read_speed_dependence(item)?;
    let mut reader =
        SourceReader { machine, index, need, speed_dependence, source: Source::default() };
    let handled = &COMMON_KEYS;
    match item.get("type").map_or("order", |kind| kind.as_str().unwrap_or_default()) {
        "order" => reader.single_order(&read(item, handled)?)?,
        "torque_cycle" => reader.torque_cycle(&read(item, handled)?)?,
        "engine" => reader.pistons(&read(item, handled)?, PistonMachine::Engine)?,
        "compressor" => reader.pistons(&read(item, handled)?, PistonMachine::Compressor)?,
        "propeller" | "vanes" => reader.blades(read(item, handled)?)?,
        "gear_mesh" => reader.transmission_error(read(item, handled)?)?,
        "cardan" => reader.cardan(&read(item, handled)?)?,
        kind => {
            let message = format!("unknown type of excitation {kind:?}");
            return Err(Error::new(Code::UnknownName, message, suggest(kind, TYPES)).at("type"));
        }
    }
    let source = reader.source;
    let name: Option<String> = read(&item["name"], &[]).map_err(|error| error.at("name"))?;
    let place = source.harmonics.first().map(|harmonic| machine.describe(harmonic.site));
    Ok(Source { name: name.or(place).unwrap_or_default(), ..source })
}

fn read_speed_dependence(item: &Value) -> Result<SpeedDependence> {
    let entries = item.as_object().into_iter().flatten();
    let of_speed = entries.filter(|(key, _)| SPEED_KEYS.contains(&key.as_str()));
    let object: Value = of_speed.map(|(key, value)| (key.clone(), value.clone())).collect();
    let keys: SpeedKeys = read(&object, &[])?;
    if keys.rated_speed.is_none() {
        unused(&[("speed_exponent", keys.speed_exponent.is_some())], "without \"rated_speed\"")?;
    }
    let speeds = Sweep::slice(&keys.speeds);
    let table = Ramp::from_keys(["speeds", "factors"], speeds, keys.factors.as_deref())?;
    let power = keys.rated_speed.map(|rated| SpeedPower::from_keys(rated, keys.speed_exponent));
    Ok(SpeedDependence { power: power.transpose()?, table: table.map(Arc::new) })
}

/// The two types that have cylinders. They differ in their defaults alone.
#[derive(Clone, Copy, PartialEq)]
enum PistonMachine {
    Engine,
    Compressor,
}

/// A site at which a periodic torque acts.
struct DelayedSite {
    site: Site,
    /// The angle of the shaft by which the torque here follows its table.
    delay: f64,
}

/// Builds one [`Source`].
struct SourceReader<'a> {
    machine: &'a Machine,
    /// The index of the item in its list.
    index: usize,
    need: Need,
    /// What the item's keys say.
    speed_dependence: SpeedDependence,
    source: Source,
}

impl SourceReader<'_> {
    fn turning_site(&self, key: &str, place: &Place) -> Result<Site> {
        let site =
            self.machine.moving_site(place, Freedom::Twist).map_err(|error| error.at(key))?;
        if self.machine.ratio(site) == 0.0 {
            let message = "this place does not turn, so it has no orders";
            return Err(Error::new(Code::IllPosed, message, "name one that does").at(key));
        }
        Ok(site)
    }

    fn connection(&self, name: &str) -> Result<Connection> {
        Connection::find(self.machine, name).map_err(|error| error.at("across"))
    }

    /// A key that sets a size, and so may be left out where only the orders matter.
    fn size<T>(&self, key: &str, value: Option<T>, reason: &str) -> Result<Option<T>> {
        match self.need {
            Need::Orders => Ok(value),
            Need::Amplitudes => needed(key, value, reason).map(Some),
        }
    }

    /// Keeps any warning about the value under a key.
    fn warn(&mut self, key: &str, warning: Option<Warning>) {
        self.source.warnings.extend(warning.map(|warning| warning.at(key)));
    }

    /// A torque that follows the speed as the item's keys say.
    fn torque(&self, site: Site, order: f64, amount: Complex) -> Harmonic {
        let growth = self.speed_dependence.clone();
        Harmonic { source: self.index, site, across: None, order, amount, speed_dependence: growth }
    }

    /// The same for an angle that is imposed across a connection.
    fn imposed_angle(&self, connection: Connection, order: f64, amount: Complex) -> Harmonic {
        let across = Some(connection.element_index);
        Harmonic { across, ..self.torque(connection.site, order, amount) }
    }

    fn add(&mut self, harmonic: Harmonic) {
        self.source.harmonics.push(harmonic);
    }

    /// The orders and the mean of a periodic torque. A delay `d` turns order `k` by `exp(-i k d)`.
    fn cycle_harmonics(
        &self,
        torque: &Cycle,
        highest: f64,
        sites: &[DelayedSite],
    ) -> Vec<Harmonic> {
        let mut orders = torque.orders(highest);
        let mean = torque.mean();
        let largest = orders.iter().map(|(_, amount)| amount.norm()).fold(mean.abs(), f64::max);
        orders.push((0.0, mean.into()));
        if self.need == Need::Amplitudes {
            orders.retain(|(_, amount)| amount.norm() > NEGLIGIBLE_SHARE * largest);
        }
        let mut harmonics = Vec::new();
        for (order, amount) in orders {
            for &DelayedSite { site, delay } in sites {
                harmonics.push(self.torque(site, order, amount * Complex::cis(-order * delay)));
            }
        }
        harmonics
    }

    fn single_order(&mut self, keys: &OrderKeys) -> Result<()> {
        let site = self.turning_site("at", &keys.at)?;
        let amplitude = self.size("amplitude", keys.amplitude, "it is the size of the torque")?;
        let order = positive("order", keys.order)?;
        let amount = Complex::from_polar(or_zero(amplitude), or_zero(keys.phase));
        self.add(self.torque(site, order, amount));
        if let Some(mean) = keys.mean {
            self.add(self.torque(site, 0.0, mean.0.into()));
        }
        Ok(())
    }

    fn torque_cycle(&mut self, keys: &TorqueCycleKeys) -> Result<()> {
        let folder = &self.machine.folder;
        let torque =
            keys.torque.read::<Torque>(folder, None).map_err(|error| error.at("torque"))?;
        self.warn("torque", torque.warning.clone());
        let highest = highest_order(keys.highest_order)?;
        let site = DelayedSite { site: self.turning_site("at", &keys.at)?, delay: 0.0 };
        self.source.harmonics = self.cycle_harmonics(&torque, highest, &[site]);
        Ok(())
    }

    /// Blades absorb a mean torque, and a share of it alternates at each multiple of their number.
    fn blades(&mut self, keys: BladedKeys) -> Result<()> {
        let site = self.turning_site("at", &keys.at)?;
        let blades = positive("blades", keys.blades.into())?;
        let torque = or_zero(self.size("torque", keys.torque, "it is what the blades absorb")?);
        let shares = self.size("shares", keys.shares, "they are the amplitudes over the torque")?;
        // A table over speed serves in place of a rated speed.
        let follows_speed = (!self.speed_dependence.is_constant()).then_some(());
        self.size("rated_speed", follows_speed, "the torque grows with the square of the speed")?;
        let shares = shares.as_ref().map_or(&[0.0; BLADE_MULTIPLES][..], OneOrMany::as_slice);
        if shares.is_empty() {
            return Err(empty_list("shares"));
        }
        for (multiple, &share) in (1..).map(f64::from).zip(shares) {
            let amplitude = not_negative("shares", share)? * torque;
            let amount = Complex::from_polar(amplitude, multiple * or_zero(keys.phase));
            self.add(self.torque(site, multiple * blades, amount));
        }
        self.add(self.torque(site, 0.0, (-torque).into()));
        Ok(())
    }

    /// The teeth impose an angle across their mesh at each multiple of the mesh order.
    fn transmission_error(&mut self, keys: GearMeshKeys) -> Result<()> {
        let connection = self.connection(&keys.across)?;
        let teeth = keys.teeth.map(|teeth| positive("teeth", teeth.into())).transpose()?;
        let mesh = connection.mesh_order(self.machine, teeth)?;
        self.warn("teeth", mesh.warning);
        let errors = self.size("error", keys.error, "it is the transmission error")?;
        let errors = errors.as_ref().map_or(&[Angle(0.0)][..], OneOrMany::as_slice);
        if errors.is_empty() {
            return Err(empty_list("error"));
        }
        for (multiple, error) in (1..).map(f64::from).zip(errors) {
            let angle = error.0 * connection.angle_ratio;
            self.add(self.imposed_angle(connection, multiple * mesh.order, angle.into()));
        }
        Ok(())
    }

    /// The gas torque follows the speed as the item's keys say, and the inertia torque its square.
    fn pistons(&mut self, keys: &EngineKeys, kind: PistonMachine) -> Result<()> {
        let usual_strokes = if kind == PistonMachine::Engine { 4 } else { 2 };
        let cylinder = keys
            .cylinder
            .read(&self.machine.folder, usual_strokes)
            .map_err(|error| error.at("cylinder"))?;
        self.warn("cylinder", cylinder.warning());
        let cranks = self.cranks(keys, cylinder.period)?;
        let is_two_stroke_engine = kind == PistonMachine::Engine && cylinder.period == TAU;
        let usual_highest = is_two_stroke_engine.then_some(TWO_STROKE_HIGHEST_ORDER);
        let highest = highest_order(keys.highest_order.or(usual_highest))?;
        if self.need == Need::Amplitudes && !cylinder.has_pressure() {
            let message = "with no \"pressure\", only the inertia of its pistons excites the train";
            self.warn("cylinder", Some(Warning::new(Code::Simplified, message)));
            self.source.lacks_pressure = true;
        }
        let need = self.need;
        let sample = |torque: fn(&Cylinder, f64) -> f64| match need {
            Need::Amplitudes => cylinder.sample(|angle| torque(&cylinder, angle)),
            // The orders follow from the period alone.
            Need::Orders => Cycle::even(cylinder.period, vec![0.0]),
        };
        let gas_torque = sample(Cylinder::gas_torque);
        self.source.harmonics = self.cycle_harmonics(&gas_torque, highest, &cranks);
        let inertia_torque = sample(Cylinder::inertia_torque);
        for harmonic in self.cycle_harmonics(&inertia_torque, highest, &cranks) {
            let growth = SpeedDependence { power: Some(SpeedPower::SQUARE), table: None };
            self.add(Harmonic { speed_dependence: growth, ..harmonic });
        }
        Ok(())
    }

    /// The site and the firing delay of each cylinder, for a cycle of the angle `period`.
    fn cranks(&self, keys: &EngineKeys, period: f64) -> Result<Vec<DelayedSite>> {
        let delays = firing_delays(
            keys.firing_order.as_deref(),
            keys.firing_angles.as_deref(),
            Some(keys.cylinders.len()),
            period,
        )?;
        let mut cranks = Vec::new();
        for (place, delay) in keys.cylinders.iter().zip(delays) {
            cranks.push(DelayedSite { site: self.turning_site("cylinders", place)?, delay });
        }
        let speed = |crank: &DelayedSite| self.machine.ratio(crank.site);
        if cranks.iter().any(|crank| speeds_differ(speed(crank), speed(&cranks[0]))) {
            let message = "these do not turn together";
            let remedy = "name places on one crankshaft";
            return Err(Error::new(Code::Conflict, message, remedy).at("cylinders"));
        }
        Ok(cranks)
    }

    /// A Cardan joint with the bend `b` obeys `tan(output) = tan(input) / cos b`. With `q = tan^2(b / 2)`
    /// and `a` the angle of the input, the Fourier series of that relation is
    ///
    /// ```text
    /// output - input       = sum(q^n sin(2 n a) / n)
    /// d(output) / d(input) = 1 + 2 sum(q^n cos(2 n a))
    /// ```
    ///
    /// The first is imposed across the joint. A steady torque on the output comes back to the input
    /// times the second, since the joint passes its power unchanged.
    ///
    /// The relation is equation (I) on the Cardan joint in the text *Torsión. Cálculo de árboles y ejes*,
    /// which measures both angles from a quarter of a turn away.
    fn cardan(&mut self, keys: &CardanKeys) -> Result<()> {
        let connection = self.connection(&keys.across)?;
        let bend = or_zero(self.size("angle", keys.angle, "it is the bend of the joint")?);
        if !(0.0..=STEEPEST_CARDAN).contains(&bend) {
            let message = "this is outside the range of a Cardan joint";
            return Err(Error::new(Code::OutOfRange, message, "give 0 to 45 deg").at("angle"));
        }
        let follows_speed = !self.speed_dependence.is_constant();
        if keys.torque.is_none() && follows_speed && self.need == Need::Amplitudes {
            let key = if self.speed_dependence.power.is_some() { "rated_speed" } else { "factors" };
            let message =
                "has no effect without \"torque\": the joint's own motion is the same at any speed";
            self.warn(key, Some(Warning::new(Code::NoEffect, message)));
        }
        for n in 1..=CARDAN_TERMS {
            let order = 2.0 * f64::from(n);
            // q^n exp(2 i n phase)
            let term =
                Complex::from_polar((bend / 2.0).tan().powi(2 * n), order * or_zero(keys.phase));
            let angle = self.imposed_angle(connection, order, Complex::I * term / f64::from(n));
            self.add(Harmonic { speed_dependence: SpeedDependence::default(), ..angle });
            if let Some(torque) = keys.torque {
                self.add(self.torque(connection.site, order, -2.0 * torque.0 * term));
            }
        }
        Ok(())
    }
}

fn empty_list(key: &str) -> Error {
    Error::new(Code::OutOfRange, "this list is empty", "give at least one").at(key)
}
