//! One order of a torsional excitation, and how its size follows the speed.

use std::sync::Arc;

use crate::load::ramp::Ramp;
use crate::load::variation::SpeedPower;
use crate::model::Site;
use crate::numerics::Complex;

/// A speed that passes the end of a table by less than this share, as by rounding, is within it.
const TABLE_SLACK: f64 = 1e-9;

/// The torque `growth(W) |amount| cos(order W t + arg(amount))`, with `W` the speed of its site.
#[derive(Clone)]
pub(crate) struct Harmonic {
    /// The index of its excitation.
    pub source: usize,
    pub site: Site,
    /// If set, `amount` is not a torque, but an angle of the site that is imposed across the element
    /// with this index.
    pub across: Option<usize>,
    /// Order 0 is a mean torque.
    pub order: f64,
    /// In N m or rad, in the running direction of the site.
    pub amount: Complex,
    pub speed_dependence: SpeedDependence,
}

/// The factors by which an amount changes with the speed of its site. One that is absent is 1.
#[derive(Clone, Default)]
pub(crate) struct SpeedDependence {
    pub power: Option<SpeedPower>,
    pub table: Option<Arc<Ramp>>,
}

impl SpeedDependence {
    pub fn is_constant(&self) -> bool {
        self.power.is_none() && self.table.is_none()
    }

    /// Whether both have equal powers, and share any table.
    pub fn is_same(&self, other: &Self) -> bool {
        self.power == other.power
            && self.table.as_ref().map(Arc::as_ptr) == other.table.as_ref().map(Arc::as_ptr)
    }

    /// The product of the factors at a speed that is not negative.
    pub fn at(&self, speed: f64) -> f64 {
        self.power.map_or(1.0, |power| power.at(speed))
            * self.table.as_ref().map_or(1.0, |table| table.value_at(speed))
    }
}

impl Harmonic {
    /// Its complex amplitude at a speed of its site, which is not negative.
    pub fn at(&self, speed: f64) -> Complex {
        self.amount * self.speed_dependence.at(speed)
    }

    /// The speeds of its site at which its table has a point, ascending.
    pub fn table_speeds(&self) -> Vec<f64> {
        self.speed_dependence
            .table
            .as_ref()
            .map(|table| table.corners().to_vec())
            .unwrap_or_default()
    }

    /// Whether it has a table that does not reach this speed.
    pub fn is_beyond_table(&self, speed: f64) -> bool {
        let speeds = self.table_speeds();
        speeds.first().is_some_and(|first| speed < first * (1.0 - TABLE_SLACK))
            || speeds.last().is_some_and(|last| speed > last * (1.0 + TABLE_SLACK))
    }
}
