//! Judges the response to the unbalances of one case: separation margins, vibration and clearances.

use super::placement::{Placement, TestUnbalance};
use super::result::{Case, Placed};
use super::rules::Verdict;
use super::{Plan, SLOWEST};
use crate::analysis::Job;
use crate::analysis::response::peaks::Peaks;
use crate::analysis::response::{Curve, Faults, Probe};
use crate::error::Result;
use crate::linalg::Complex;
use crate::system::System;
use crate::units::{hz, rpm};

/// The largest amplitude of one curve within a range. `None` if it is unbounded there.
fn largest_within(peaks: &Peaks, curve: usize, [from, to]: [f64; 2]) -> Option<f64> {
    let readings = peaks.readings.iter().filter(|reading| (from..=to).contains(&reading.x));
    let maxima = peaks.of_curves[curve].iter().filter(|peak| (from..=to).contains(&peak.x));
    readings
        .map(|reading| Some(reading.amplitudes[curve]))
        .chain(maxima.map(|peak| peak.amplitude))
        .try_fold(0.0, |top: f64, own| Some(top.max(own?)))
}

impl Plan<'_> {
    /// In kg m, with its sign.
    fn amount(&self, unbalance: &TestUnbalance) -> f64 {
        self.rules.unbalance(unbalance.load, self.speeds.top)
    }

    /// The curves of the probes, and then those of the clearances.
    pub fn respond(
        &self,
        job: &mut Job<'_>,
        system: &System<'_>,
        placement: &Placement,
    ) -> Result<Peaks> {
        let unbalance =
            |own: &TestUnbalance| (self.rotor.site(own.position), Complex::from(self.amount(own)));
        let faults = Faults::of_unbalances(placement.unbalances.iter().map(unbalance).collect());
        let rotating = faults.on(&system.layout)?;
        let curve = Curve {
            system,
            sensors: self.all_probes().map(|probe| probe.sensor(&system.layout)).collect(),
            point: &|speed| rotating.point(speed),
            load: &|speed, load| rotating.load(speed, load),
        };
        let speeds = self.speeds;
        let fixed = [SLOWEST * speeds.least, speeds.least, speeds.top, speeds.trip, speeds.highest];
        curve.peaks(job, curve.readings(&fixed)?)
    }

    /// The verdicts on the response of the case with this number.
    pub fn judge(&self, case: usize, peaks: &Peaks) -> Vec<Verdict> {
        let (rules, top) = (self.rules, self.speeds.top);
        let (range, mut verdicts) = ([self.speeds.least, top], Vec::new());
        for (probe, own) in self.probes.iter().zip(&peaks.of_curves) {
            for peak in own {
                let subject =
                    format!("case {case}, {}, peak at {:.0} rpm", probe.name, rpm(peak.x));
                let amplification =
                    peak.amplitude.map_or(Some(f64::INFINITY), |_| peak.amplification());
                verdicts.push(rules.separation(subject, peak.x, amplification, range));
            }
        }
        if !peaks.has_converged {
            let reason = format!("a peak of case {case} may be missing; see the warnings");
            verdicts.push(Verdict::unchecked("separation", &reason));
        }
        let reading = (0..self.probes.len())
            .try_fold(0.0, |most: f64, probe| Some(most.max(largest_within(peaks, probe, range)?)));
        verdicts.push(rules.vibration_verdict(format!("case {case}, largest probe"), reading, top));
        for (gap, curve) in self.gaps.iter().zip(self.probes.len()..) {
            verdicts.push(rules.clearance(
                format!("case {case}, {}", gap.probe.name),
                largest_within(peaks, curve, [0.0, self.speeds.trip]),
                rules.scale(reading, top),
                gap.diametral,
            ));
        }
        verdicts
    }

    pub fn describe(&self, job: &Job<'_>, placement: &Placement, peaks: &Peaks) -> Case {
        let placed = |own: &TestUnbalance| Placed {
            at: job.machine.describe(self.rotor.site(own.position)),
            amount_kgm: self.amount(own).abs(),
            phase_deg: if own.load < 0.0 { 180.0 } else { 0.0 },
        };
        let curve = |(index, probe): (usize, &Probe)| {
            let points = peaks.readings.iter().map(|own| [rpm(own.x), 2e6 * own.amplitudes[index]]);
            (probe.name.clone(), points.collect())
        };
        Case {
            mode_hz: hz(placement.frequency),
            unbalances: placement.unbalances.iter().map(placed).collect(),
            curves: self.probes.iter().enumerate().map(curve).collect(),
        }
    }
}
