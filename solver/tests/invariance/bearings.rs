//! The bearings and pedestals of a model file, in one variant.

use serde_json::{Value, json};

use crate::description::*;
use crate::machine::{Axis, Bearing, BearingKind, Coefficients, Pedestal, Table};
use crate::model::merged;
use crate::variant::Variant;

/// The axis of a table that stands for constants, in rad/s. Its inner knots lie among the modes.
const KNOTS: [f64; 4] = [0.0, 300.0, 700.0, 1e5];

impl Description<'_> {
    /// The elements of one bearing and its pedestal. Those that are the bearing start with its name.
    pub fn bearing(&self, bearing: &Bearing, journal: Value) -> Vec<Value> {
        let body = format!("pedestal of {}", bearing.name);
        let mut ends = vec![journal];
        ends.extend(bearing.pedestal.as_ref().map(|_| json!(body)));
        if self.force_sign(bearing) < 0.0 {
            ends.reverse();
        }
        let mut common = json!({"name": bearing.name, "at": ends[0]});
        if let Some(to) = ends.get(1) {
            common["to"] = to.clone();
        }
        let length = |metres| self.quantity(LENGTH, metres);
        let mut elements = match &bearing.kind {
            BearingKind::Linear(table) if self.is_matrix(bearing) => {
                vec![self.matrix(&bearing.name, table, &ends)]
            }
            BearingKind::Linear(table) => self.linear_bearing(&bearing.name, table, common),
            BearingKind::Journal { radial_clearance } => vec![merged(
                common,
                json!({
                    "type": "journal_bearing",
                    "diameter": length(0.05),
                    "length": length(0.02),
                    "radial_clearance": length(*radial_clearance),
                    "viscosity": self.quantity(VISCOSITY, 0.01),
                }),
            )],
            BearingKind::Rolling => vec![merged(
                common,
                json!({
                    "type": "rolling_bearing",
                    "rolling_elements": 11,
                    "ball_diameter": length(0.012),
                    "pitch_diameter": length(0.07),
                    "damping": self.quantity(DAMPING, 2e3),
                }),
            )],
            BearingKind::Pinned => vec![merged(common, json!({"type": "support"}))],
        };
        elements
            .extend(bearing.pedestal.iter().flat_map(|pedestal| self.pedestal(&body, pedestal)));
        elements
    }

    /// -1 if the bearing is written from its pedestal to its journal, since results give the force on
    /// `at`. Only a linear bearing can be: the others take `at` for the journal, and load it downward.
    pub fn force_sign(&self, bearing: &Bearing) -> f64 {
        let can_swap = bearing.pedestal.is_some() && matches!(bearing.kind, BearingKind::Linear(_));
        if can_swap && self.is(Variant::EndsSwapped) { -1.0 } else { 1.0 }
    }

    /// A `matrix` joins its speeds by straight lines, as a bearing does only if it has two.
    pub fn is_matrix(&self, bearing: &Bearing) -> bool {
        let BearingKind::Linear(table) = &bearing.kind else { return false };
        self.is(Variant::AsMatrix) && table.rows.len() <= 2
    }

    fn linear_bearing(&self, name: &str, table: &Table, common: Value) -> Vec<Value> {
        let common = merged(common, json!({"type": "bearing"}));
        if self.is(Variant::InParallel) {
            let half = merged(common, self.coefficients(table, 0.5));
            return vec![
                half.clone(),
                merged(half, json!({"name": format!("{name}, other half")})),
            ];
        }
        let repeated = |axis| Table { axis, rows: vec![table.rows[0]; KNOTS.len()] };
        let table = match (&table.axis, self.variant) {
            (Axis::Constant, Variant::TableOverSpeed) => repeated(Axis::Speeds(KNOTS.to_vec())),
            (Axis::Constant, Variant::TableOverFrequency) => {
                repeated(Axis::WhirlFrequencies(KNOTS.to_vec()))
            }
            _ => table.clone(),
        };
        vec![merged(common, self.coefficients(&table, 1.0))]
    }

    /// The keys of a `bearing` or a `seal` that has this share of the table's coefficients.
    pub fn coefficients(&self, table: &Table, share: f64) -> Value {
        let mut keys = match &table.axis {
            Axis::Constant => json!({}),
            Axis::Speeds(speeds) => json!({"speeds": self.frequencies(speeds)}),
            Axis::WhirlFrequencies(points) => json!({"frequencies": self.frequencies(points)}),
        };
        for (suffix, i, j) in [("xx", 0, 0), ("xy", 0, 1), ("yx", 1, 0), ("yy", 1, 1)] {
            let factor = share * if i == j { 1.0 } else { self.x_sign() };
            keys[format!("k{suffix}")] =
                over_rows(table, |row| self.quantity(STIFFNESS, factor * row.stiffness[i][j]));
            keys[format!("c{suffix}")] =
                over_rows(table, |row| self.quantity(DAMPING, factor * row.damping[i][j]));
        }
        keys
    }

    /// A matrix `A` on the relative motion of two places is `[[A, -A], [-A, A]]` on their own motions.
    fn matrix(&self, name: &str, table: &Table, ends: &[Value]) -> Value {
        let rows =
            ends.iter().flat_map(|at| ["x", "y"].map(|axis| json!({"at": at, "freedom": axis})));
        let rows: Vec<Value> = rows.collect();
        let expanded = |matrix: [[f64; 2]; 2]| -> Value {
            let entry =
                |i: usize, j: usize| matrix[i % 2][j % 2] * if i / 2 == j / 2 { 1.0 } else { -1.0 };
            (0..rows.len())
                .map(|i| (0..rows.len()).map(|j| entry(i, j)).collect::<Value>())
                .collect()
        };
        let mut keys = json!({
            "type": "matrix",
            "name": name,
            "rows": rows,
            "stiffness": over_rows(table, |row| expanded(row.stiffness)),
            "damping": over_rows(table, |row| expanded(row.damping)),
        });
        if let Axis::Speeds(speeds) = &table.axis {
            keys["speeds"] = self.frequencies(speeds);
        }
        keys
    }

    fn pedestal(&self, body: &str, pedestal: &Pedestal) -> Vec<Value> {
        let mass =
            json!({"type": "mass", "name": body, "mass": self.quantity(MASS, pedestal.mass)});
        let [kxx, kyy] = pedestal.stiffness;
        if self.is(Variant::InSeries) {
            let spring = |stiffness: f64, direction: &str| {
                let half = json!({"type": "spring", "stiffness": 2.0 * stiffness});
                json!({"type": "spring", "at": body, "direction": direction, "parts": [half, half]})
            };
            let damper = json!({"type": "bearing", "at": body, "cxx": pedestal.damping});
            return vec![mass, spring(kxx, "0 deg"), spring(kyy, "90 deg"), damper];
        }
        let foot = json!({
            "type": "bearing",
            "name": format!("foot of {body}"),
            "at": body,
            "kxx": self.quantity(STIFFNESS, kxx),
            "kyy": self.quantity(STIFFNESS, kyy),
            "cxx": self.quantity(DAMPING, pedestal.damping),
        });
        vec![mass, foot]
    }
}

/// One value for constant coefficients, and a list for a table.
fn over_rows(table: &Table, value: impl Fn(&Coefficients) -> Value) -> Value {
    match table.axis {
        Axis::Constant => value(&table.rows[0]),
        _ => table.rows.iter().map(value).collect(),
    }
}
