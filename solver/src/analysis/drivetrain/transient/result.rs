//! The result of a `torsional_transient`, with its tables and charts.

use serde::Serialize;

use crate::analysis::Findings;
use crate::analysis::chart::{Axis, Chart, Series, Style};
use crate::analysis::history::Stepping;
use crate::analysis::table::{Table, column, row};
use crate::units::short;

#[derive(Debug, Serialize)]
pub(crate) struct History {
    pub(super) times_s: Vec<f64>,
    /// The speed of the place of each torque.
    pub(super) places: Vec<SpeedHistory>,
    pub(super) springs: Vec<TorqueHistory>,
    /// The elastic ones, and then the rigid ones.
    pub(super) meshes: Vec<TorqueHistory>,
    pub(super) shafts: Vec<TorqueHistory>,
    pub(super) solver: Stepping,
}

#[derive(Debug, Serialize)]
pub(super) struct SpeedHistory {
    pub(super) name: String,
    pub(super) speed_rpm: Vec<f64>,
}

/// The torque in a part; for a shaft section, at the cut where its stress is highest.
#[derive(Debug, Serialize)]
pub(super) struct TorqueHistory {
    pub(super) name: String,
    pub(super) peak_torque_nm: f64,
    /// The least and the greatest peak of the last runs, if the motion does not repeat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) peak_range_nm: Option<[f64; 2]>,
    pub(super) peak_stress_pa: Option<f64>,
    pub(super) torque_nm: Vec<f64>,
}

impl History {
    pub(super) fn parts(&self) -> impl Iterator<Item = &TorqueHistory> {
        self.springs.iter().chain(&self.meshes).chain(&self.shafts)
    }
}

impl Findings for History {
    fn tables(&self) -> Vec<Table> {
        let rows = self.parts().map(|p| {
            row![
                &p.name,
                p.peak_torque_nm,
                p.peak_stress_pa.map(|stress| 1e-6 * stress),
                p.torque_nm.last().copied()
            ]
        });
        let mut table =
            Table::new("Torsional transient", &["part", "peak N m", "peak MPa", "last N m"], rows);
        table.notes.extend(self.places.iter().filter_map(|place| {
            Some(format!("{} ends at {} rpm.", place.name, short(*place.speed_rpm.last()?)))
        }));
        vec![table.note("Each torque is on its own shaft. That of a spring is elastic, and that of a damper includes the viscous part. The histories are in the JSON and CSV results.").note(self.solver.note())]
    }

    fn charts(&self) -> Vec<Chart> {
        let time = Axis::new("time", "s");
        let torques = self.parts().map(|part| {
            Series::over(&part.name, &self.times_s, 1.0, &part.torque_nm).style(Style::Thin)
        });
        let speeds = self
            .places
            .iter()
            .map(|place| Series::over(&place.name, &self.times_s, 1.0, &place.speed_rpm));
        vec![
            Chart::new("Torque in time", [time.clone(), Axis::new("torque", "N m")], torques)
                .highest()
                .wide(),
            Chart::new("Speed in time", [time, Axis::speed()], speeds).highest().wide(),
        ]
    }

    fn lists(&self) -> Vec<Table> {
        let list = |title: &str, unit, columns: Vec<_>| {
            Table::from_columns(
                format!("{title} in {unit}"),
                [column("time s", &self.times_s)].into_iter().chain(columns).collect(),
            )
            .of_parts_in(unit)
        };
        vec![
            list(
                "Torque",
                "N m",
                self.parts().map(|part| column(&part.name, &part.torque_nm)).collect(),
            ),
            list(
                "Speed",
                "rpm",
                self.places.iter().map(|place| column(&place.name, &place.speed_rpm)).collect(),
            ),
        ]
    }
}
