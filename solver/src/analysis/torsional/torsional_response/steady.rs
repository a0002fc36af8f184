//! Solves a train order by order, and reads the torque at each cut.
//!
//! At the speed `W` of the reference, the order `k` has the frequency `w = k W`, and the twists
//! `Re(q exp(i w t))` follow from
//!
//! ```text
//! (K - w^2 M + i w C) q = f
//! ```
//!
//! The mean torques twist the train statically, as `K q = f`. A free train can carry them only if their power
//! balances.

use std::ops::Range;

use rayon::prelude::*;

use super::loads::{NodalLoads, OrderLoads};
use super::reading::{AtCuts, CutTorques, Detail, GaugeReader, Reading};
use super::stress_limit::StressLimit;
use super::waveform::Waveform;
use crate::diagnostic::Result;
use crate::numerics::parallel::LongTasks;
use crate::numerics::{Complex, Scalar};
use crate::system::recover::gauges::{Gauge, GaugeKind};
use crate::system::solve::harmonic::{HarmonicLoad, PointResponse};
use crate::system::{OperatingPoint, System, evaluate};

/// A batch of speeds holds about this many complex torques, so that a long sweep needs little memory.
const TORQUES_PER_BATCH: usize = 1 << 14;
/// The most speeds in a batch, which leaves several batches to share among the threads.
const MOST_SPEEDS_PER_BATCH: usize = 32;
/// The speeds in a batch are a multiple of this, since the solver takes several frequencies at once.
const BATCH_MULTIPLE: usize = 8;
/// At rest a free train has no steady response. That at this frequency, in rad/s, stands for its limit.
const FREQUENCY_AT_REST: f64 = 1e-3;

/// The reading of each gauge at one speed.
pub(super) type ReadingsAtSpeed = Vec<Reading>;

/// Gives the readings of the gauges at any speed.
pub(super) struct SteadySolver<'a> {
    pub system: &'a System<'a>,
    pub loads: OrderLoads<'a>,
    pub gauges: &'a [Gauge],
    /// One for each gauge.
    pub limits: &'a [Option<StressLimit>],
    /// Whether there are mean torques and the train can carry them. If not, every mean reads as zero.
    pub carries_mean_torques: bool,
    waveform: Waveform,
}

impl<'a> SteadySolver<'a> {
    /// The mean torques are tried at both ends of the sweep, `low` and `high`, and at its middle.
    pub fn new(
        system: &'a System<'a>,
        loads: OrderLoads<'a>,
        gauges: &'a [Gauge],
        limits: &'a [Option<StressLimit>],
        [low, high]: [f64; 2],
    ) -> Self {
        let waveform = Waveform::new(&loads.orders);
        let mut solver =
            Self { system, loads, gauges, limits, carries_mean_torques: false, waveform };
        solver.carries_mean_torques = solver.loads.has_mean_torques()
            && [low, high, (low + high) / 2.0]
                .into_iter()
                .all(|speed| solver.mean_torques(speed, gauges).is_ok());
        solver
    }

    /// Frequencies over the speed of the reference, ascending.
    pub fn orders(&self) -> &[f64] {
        &self.loads.orders
    }

    /// Splits the speeds into batches, and gives what `process` makes of each. They run in parallel.
    pub fn map_batches<R: Send>(
        &self,
        speeds: &[f64],
        process: &(dyn Fn(&[f64]) -> Result<R> + Sync),
    ) -> Result<Vec<R>> {
        let cuts: usize = self.gauges.iter().map(|gauge| gauge.cuts.len()).sum();
        let torques_per_speed = (self.orders().len() * cuts).max(1);
        let batch_size = (TORQUES_PER_BATCH / torques_per_speed)
            .clamp(1, MOST_SPEEDS_PER_BATCH)
            .next_multiple_of(BATCH_MULTIPLE);
        let progress = &self.system.dof_map.machine.progress;
        progress.expect(speeds.len());
        // Every batch is collected first, so that the error that is reported does not depend on the threads.
        let outcomes: Vec<Result<R>> = speeds
            .par_chunks(batch_size)
            .one_by_one()
            .inspect(|batch| progress.advance(batch.len()))
            .map(process)
            .collect();
        outcomes.into_iter().collect()
    }

    /// The readings at each of a few speeds.
    pub fn read(&self, speeds: &[f64], detail: Detail) -> Result<Vec<ReadingsAtSpeed>> {
        self.read_some(speeds, 0..self.gauges.len(), detail)
    }

    /// The reading of one gauge at one speed.
    pub fn read_gauge(&self, speed: f64, gauge_index: usize) -> Result<Reading> {
        Ok(self.read_some(&[speed], gauge_index..gauge_index + 1, Detail::Sum)?.remove(0).remove(0))
    }

    fn read_some(
        &self,
        speeds: &[f64],
        chosen: Range<usize>,
        detail: Detail,
    ) -> Result<Vec<ReadingsAtSpeed>> {
        let gauges = &self.gauges[chosen.clone()];
        let limits = &self.limits[chosen];
        let torques = self.vibratory_torques(speeds, gauges)?;
        let mut reader = GaugeReader::new(&self.waveform, detail);
        let mut rows = Vec::with_capacity(speeds.len());
        for (&speed, by_order) in speeds.iter().zip(torques.chunks(self.orders().len())) {
            let means =
                self.carries_mean_torques.then(|| self.mean_torques(speed, gauges)).transpose()?;
            let torques = CutTorques { speed, by_order, means: means.as_deref() };
            rows.push(reader.read_all(gauges, limits, &torques));
        }
        Ok(rows)
    }

    /// For each speed and, within it, each order: the complex amplitudes of the torques in some gauges.
    fn vibratory_torques(&self, speeds: &[f64], gauges: &[Gauge]) -> Result<Vec<AtCuts>> {
        let count = speeds.len() * self.orders().len();
        let mut points = Vec::with_capacity(count);
        let mut loads = Vec::with_capacity(count);
        for &speed in speeds {
            for (order_index, order) in self.orders().iter().enumerate() {
                let frequency = if speed == 0.0 { FREQUENCY_AT_REST } else { order * speed };
                points.push(OperatingPoint::new(speed, frequency));
                loads.push(self.loads.of_order(order_index, speed)?);
            }
        }
        let assemble_load = |index: usize, out: &mut HarmonicLoad| {
            loads[index].add_to(&self.system.dof_map, out);
        };
        let read_cuts = |sample: PointResponse<'_>| {
            self.torques_at_cuts(gauges, &loads[sample.index], sample.point, sample.motion)
        };
        self.system.harmonic_responses(&points, &assemble_load, &read_cuts).into_iter().collect()
    }

    /// The mean torques in some gauges, as the real parts of complex numbers.
    fn mean_torques(&self, speed: f64, gauges: &[Gauge]) -> Result<AtCuts> {
        let dof_map = &self.system.dof_map;
        let loads = self.loads.mean(speed)?;
        let mut forces = HarmonicLoad::new();
        loads.add_to(dof_map, &mut forces);
        let mut load_vector = vec![0.0; dof_map.size()];
        for (unknown, force) in forces {
            load_vector[unknown] += force.re;
        }
        let point = OperatingPoint::new(speed, 0.0);
        let twists = self.system.static_displacements(point, &load_vector)?;
        let motion: Vec<Complex> = twists.into_iter().map(Scalar::to_complex).collect();
        self.torques_at_cuts(gauges, &loads, point, &motion)
    }

    /// The torque at every cut of some gauges, in a motion under some loads.
    fn torques_at_cuts(
        &self,
        gauges: &[Gauge],
        loads: &NodalLoads<'_>,
        point: OperatingPoint,
        motion: &[Complex],
    ) -> Result<AtCuts> {
        let mut torques = AtCuts::with_capacity(gauges.len());
        for gauge in gauges {
            // The commonest case is a spring whose torque is a constant stiffness times its twist.
            if gauge.kind == GaugeKind::Spring
                && loads.imposed.is_empty()
                && gauge.cuts[0].is_constant()
            {
                torques.push(evaluate(&gauge.cuts[0].terms[0], motion));
                continue;
            }
            let imposed = loads
                .imposed
                .iter()
                .filter(|imposed| Some(imposed.element_index) == gauge.element_index);
            let imposed: Complex = imposed.map(|imposed| imposed.torque).sum();
            for cut in &gauge.cuts {
                // A rigid mesh also carries a share of the torques that are applied at its nodes.
                let mut applied = Complex::ZERO;
                for &(node, weight) in &cut.applied {
                    for load in loads.torques().filter(|load| load.node == node) {
                        applied += load.torque * weight;
                    }
                }
                torques.push(cut.read(&self.system.dof_map, point, motion)? + applied - imposed);
            }
        }
        Ok(torques)
    }
}
