//! Gathers the readings of each part into lists over the speeds of the sweep.
//!
//! Each batch of speeds is turned into lists as soon as it is solved, and the lists are joined at the end.

use rayon::prelude::*;

use super::reading::{Detail, Reading};
use super::result::{OrderResponse, PartResponse};
use super::steady::{ReadingsAtSpeed, SteadySolver};
use super::stress_limit::StressLimit;
use crate::diagnostic::Result;
use crate::system::recover::gauges::GaugeKind;

pub(super) struct PartLists {
    pub springs: Vec<PartResponse>,
    pub meshes: Vec<PartResponse>,
    pub shafts: Vec<PartResponse>,
}

/// The response of every part at these speeds.
pub(super) fn sweep(solver: &SteadySolver<'_>, speeds: &[f64]) -> Result<PartLists> {
    let gauges = solver.gauges;
    let batches: Vec<Vec<PartResponse>> = solver.map_batches(speeds, &|batch| {
        let rows = solver.read(batch, Detail::EachOrder)?;
        Ok((0..gauges.len()).map(|index| lists_of_batch(solver, &rows, index)).collect())
    })?;
    let over_all_speeds = |gauge_index: usize| {
        let pieces: Vec<&PartResponse> = batches.iter().map(|batch| &batch[gauge_index]).collect();
        join(&gauges[gauge_index].name, &pieces)
    };
    let parts_of_kind = |kind: GaugeKind| {
        let indices = (0..gauges.len()).into_par_iter();
        indices.filter(|&index| gauges[index].kind == kind).map(over_all_speeds).collect()
    };
    let lists = PartLists {
        springs: parts_of_kind(GaugeKind::Spring),
        meshes: parts_of_kind(GaugeKind::Mesh),
        shafts: parts_of_kind(GaugeKind::Shaft),
    };
    // They are so many that freeing them on one thread would hold the others up.
    batches.into_par_iter().for_each(drop);
    Ok(lists)
}

/// The lists of one gauge over the speeds of one batch. It has no name yet.
fn lists_of_batch(
    solver: &SteadySolver<'_>,
    rows: &[ReadingsAtSpeed],
    gauge_index: usize,
) -> PartResponse {
    let readings = Readings { rows, gauge_index };
    let is_stressed = solver.gauges[gauge_index].is_stressed();
    let limit = solver.limits[gauge_index];
    let is_marine = matches!(limit, Some(StressLimit::Marine(_)));
    let order = |index: usize| OrderResponse {
        torque_nm: readings.list(|reading| reading.orders[index].torque),
        stress_pa: is_stressed.then(|| readings.list(|reading| reading.orders[index].stress)),
    };
    PartResponse {
        name: String::new(),
        torque_nm: readings.list(|reading| reading.peak_torque),
        stress_pa: is_stressed.then(|| readings.list(|reading| reading.peak_stress)),
        alternating_stress_pa: is_marine.then(|| readings.list(|reading| reading.judged_stress)),
        limit_pa: limit.map(|_| readings.list(|reading| reading.permissible_stress)),
        mean_torque_nm: solver
            .carries_mean_torques
            .then(|| readings.list(|reading| reading.mean_torque)),
        orders: (0..rows[0][gauge_index].orders.len()).map(order).collect(),
    }
}

/// The readings of one gauge over some speeds.
struct Readings<'a> {
    rows: &'a [ReadingsAtSpeed],
    gauge_index: usize,
}

impl Readings<'_> {
    fn list(&self, value: impl Fn(&Reading) -> f64) -> Vec<f64> {
        self.rows.iter().map(|row| value(&row[self.gauge_index])).collect()
    }
}

/// The lists of one part over several batches, one after another.
fn join(name: &str, pieces: &[&PartResponse]) -> PartResponse {
    let joined = |list: &dyn Fn(&PartResponse) -> Option<&[f64]>| {
        let lists: Option<Vec<&[f64]>> = pieces.iter().map(|piece| list(piece)).collect();
        lists.map(|lists| lists.concat())
    };
    let order = |index: usize| OrderResponse {
        torque_nm: joined(&|piece| Some(&piece.orders[index].torque_nm)).unwrap_or_default(),
        stress_pa: joined(&|piece| piece.orders[index].stress_pa.as_deref()),
    };
    PartResponse {
        name: name.to_owned(),
        torque_nm: joined(&|piece| Some(&piece.torque_nm)).unwrap_or_default(),
        stress_pa: joined(&|piece| piece.stress_pa.as_deref()),
        alternating_stress_pa: joined(&|piece| piece.alternating_stress_pa.as_deref()),
        limit_pa: joined(&|piece| piece.limit_pa.as_deref()),
        mean_torque_nm: joined(&|piece| piece.mean_torque_nm.as_deref()),
        orders: (0..pieces[0].orders.len()).map(order).collect(),
    }
}
