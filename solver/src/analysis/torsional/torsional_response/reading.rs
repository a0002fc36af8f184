//! Sums the orders at each cut, and keeps the worst cut of each gauge.

use smallvec::SmallVec;

use super::family::Samples;
use super::stress_limit::StressLimit;
use super::waveform::Waveform;
use crate::numerics::Complex;
use crate::system::recover::gauges::{Cut, Gauge};

/// One gauge at one speed. A shaft section gives the worst of its cuts.
#[derive(Clone, Default)]
pub(super) struct Reading {
    /// The peak of the summed orders, without the mean.
    pub peak_torque: f64,
    /// The peak stress at the cut that comes nearest to its limit.
    pub peak_stress: f64,
    /// What the limit judges at that cut: the peak, or half the range.
    pub judged_stress: f64,
    /// The limit at that cut. Where there is none it is 1, so that the cuts are ranked by their stress.
    pub permissible_stress: f64,
    pub mean_torque: f64,
    /// The swing of the torque against the mean, toward the other flank.
    pub reverse_swing: f64,
    /// Each order alone, if there are several and they are asked for.
    pub orders: Box<[OrderAmplitude]>,
}

/// The largest amplitudes of one order over the cuts of a gauge.
#[derive(Clone, Copy, Default)]
pub(super) struct OrderAmplitude {
    pub torque: f64,
    pub stress: f64,
}

impl Reading {
    /// The stress over its limit.
    pub fn utilisation(&self) -> f64 {
        self.judged_stress / self.permissible_stress
    }
}

/// A torque for each cut of the gauges that are read, in turn. A search reads one gauge, most often a spring.
pub(super) type AtCuts = SmallVec<[Complex; 1]>;

/// The torques at one speed.
pub(super) struct CutTorques<'a> {
    pub speed: f64,
    /// A list of complex amplitudes for each order.
    pub by_order: &'a [AtCuts],
    pub means: Option<&'a [Complex]>,
}

impl CutTorques<'_> {
    fn mean(&self, cut_index: usize) -> f64 {
        self.means.map_or(0.0, |means| means[cut_index].re)
    }
}

/// How much a reading holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// The sum of the orders, which is all that a limit judges.
    Sum,
    /// Each order alone as well.
    EachOrder,
}

/// Turns the torques at the cuts into readings.
pub(super) struct GaugeReader<'a> {
    waveform: &'a Waveform,
    detail: Detail,
    /// The complex amplitude of each order at the cut that is being read.
    amplitudes: Vec<Complex>,
    samples: Samples,
}

impl<'a> GaugeReader<'a> {
    pub fn new(waveform: &'a Waveform, detail: Detail) -> Self {
        Self { waveform, detail, amplitudes: Vec::new(), samples: Samples::default() }
    }

    /// The reading of each gauge. `limits` has an item for each.
    pub fn read_all(
        &mut self,
        gauges: &[Gauge],
        limits: &[Option<StressLimit>],
        torques: &CutTorques<'_>,
    ) -> Vec<Reading> {
        let mut readings = Vec::with_capacity(gauges.len());
        let mut first_cut = 0;
        for (gauge, limit) in gauges.iter().zip(limits) {
            readings.push(self.read(gauge, limit.as_ref(), torques, first_cut));
            first_cut += gauge.cuts.len();
        }
        readings
    }

    #[inline]
    fn read(
        &mut self,
        gauge: &Gauge,
        limit: Option<&StressLimit>,
        torques: &CutTorques<'_>,
        first_cut: usize,
    ) -> Reading {
        // One order through a spring with no section is the commonest case, and the simplest.
        if let [only_order] = torques.by_order
            && let [Cut { section: None, .. }] = gauge.cuts[..]
        {
            let amplitude = only_order[first_cut].norm_sqr().sqrt();
            return Reading {
                peak_torque: amplitude,
                reverse_swing: amplitude,
                mean_torque: torques.mean(first_cut),
                ..Reading::default()
            };
        }
        let order_count = torques.by_order.len();
        let listed_orders =
            if order_count > 1 && self.detail == Detail::EachOrder { order_count } else { 0 };
        let mut reading = Reading {
            permissible_stress: 1.0,
            orders: vec![OrderAmplitude::default(); listed_orders].into(),
            ..Reading::default()
        };
        for (offset, cut) in gauge.cuts.iter().enumerate() {
            self.include_cut(&mut reading, cut, limit, torques, first_cut + offset);
        }
        reading
    }

    /// Takes into the reading whatever is worse at this cut than at those before it.
    #[inline]
    fn include_cut(
        &mut self,
        reading: &mut Reading,
        cut: &Cut,
        limit: Option<&StressLimit>,
        torques: &CutTorques<'_>,
        cut_index: usize,
    ) {
        self.amplitudes.clear();
        self.amplitudes.extend(torques.by_order.iter().map(|order| order[cut_index]));
        let mean = torques.mean(cut_index);
        if mean.abs() > reading.mean_torque.abs() {
            reading.mean_torque = mean;
        }
        // With no section, the stress reads as zero.
        let modulus = cut.section.map_or(f64::INFINITY, |section| section.modulus);
        let permissible_stress = match (limit, cut.section) {
            (Some(limit), Some(section)) => limit.permissible_stress(section, torques.speed),
            _ => 1.0,
        };

        for (largest, amplitude) in reading.orders.iter_mut().zip(&self.amplitudes) {
            let torque = amplitude.norm_sqr().sqrt();
            largest.torque = largest.torque.max(torque);
            largest.stress = largest.stress.max(torque / modulus);
        }

        // The sum of the amplitudes bounds the peak, which spares most cuts of a shaft the search for it.
        let worst_utilisation = reading.utilisation();
        let is_worse = |torque: f64| torque / (modulus * permissible_stress) >= worst_utilisation;
        if self.amplitudes.len() > 1 && reading.peak_torque > 0.0 {
            let bound: f64 = self.amplitudes.iter().map(|order| order.norm_sqr().sqrt()).sum();
            if bound < reading.peak_torque && !is_worse(bound) {
                return;
            }
        }
        let extremes = self.waveform.extremes(&self.amplitudes, &mut self.samples);
        let judged_torque = limit.map_or(extremes.peak(), |limit| limit.judged_value(extremes));
        if is_worse(judged_torque) {
            reading.peak_stress = extremes.peak() / modulus;
            reading.judged_stress = judged_torque / modulus;
            reading.permissible_stress = permissible_stress;
        }
        reading.peak_torque = reading.peak_torque.max(extremes.peak());
        reading.reverse_swing = if mean < 0.0 { extremes.height } else { extremes.depth };
    }
}
