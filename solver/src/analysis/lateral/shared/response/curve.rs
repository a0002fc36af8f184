//! The amplitudes at some sensors as functions of one variable, which is a speed or a frequency.
//!
//! At the speed `W`, the load `Re(f exp(i w t))` gives the steady motion `Re(q exp(i w t))`, where
//!
//! ```text
//! (K + W H - w^2 M + i w (C + W G)) q = f
//! ```
//!
//! `q` and `f` are complex, with an entry for each unknown. [`System::harmonic_responses`] solves this at many
//! points together. See Friswell, Penny, Garvey and Lees, *Dynamics of Rotating Machines* (not
//! consulted; cited at second hand).

use std::cell::OnceCell;

use super::Sensor;
use super::peaks::{self, Peaks, Reading};
use crate::analysis::AnalysisContext;
use crate::diagnostic::{Code, Error, ErrorKind, Result, Warning};
use crate::model::Site;
use crate::numerics::vector::largest;
use crate::present::span;
use crate::system::solve::harmonic::{HarmonicLoad, PointResponse};
use crate::system::{
    AssemblyOptions, CoarsestMesh, OperatingPoint, System, refined_system, roots_up_to,
};

/// The automatic mesh resolves the modes up to this many times the highest excitation.
const RESOLVED_MULTIPLE: f64 = 2.0;

/// A system whose mesh serves a response at `sites`, at these speeds and up to a frequency.
pub(crate) fn system_for_response<'m>(
    context: &AnalysisContext<'m>,
    assembly_options: AssemblyOptions,
    sites: &[Site],
    speeds: &[f64],
    frequency: f64,
) -> Result<System<'m>> {
    let coarsest_mesh = CoarsestMesh::new(context.machine, sites);
    let request = roots_up_to(&coarsest_mesh, frequency, RESOLVED_MULTIPLE);
    refined_system(&coarsest_mesh, assembly_options, speeds, request)
}

/// A steady response as a function of an abscissa `x`, which is a speed or a frequency in rad/s.
pub(crate) struct Curve<'a> {
    pub system: &'a System<'a>,
    pub sensors: Vec<Sensor>,
    /// The speed and the frequency at an abscissa.
    pub point: &'a (dyn Fn(f64) -> OperatingPoint + Sync),
    /// Adds the load at an abscissa to its second argument.
    pub load: &'a (dyn Fn(f64, &mut HarmonicLoad) + Sync),
}

impl Curve<'_> {
    /// Solves at each abscissa, and gives what `read` makes of the solution there.
    pub fn solve<R: Send>(
        &self,
        xs: &[f64],
        read: impl Fn(f64, PointResponse<'_>) -> Result<R> + Sync,
    ) -> Vec<Result<R>> {
        let points: Vec<OperatingPoint> = xs.iter().map(|&x| (self.point)(x)).collect();
        self.system.harmonic_responses(
            &points,
            &|index, load| (self.load)(xs[index], load),
            &|sample| read(xs[sample.index], sample),
        )
    }

    /// The amplitude at every sensor, at each abscissa.
    pub fn readings(&self, xs: &[f64]) -> Result<Vec<Reading>> {
        self.try_readings(xs).into_iter().collect()
    }

    fn try_readings(&self, xs: &[f64]) -> Vec<Result<Reading>> {
        self.solve(xs, |x, sample| Ok(self.reading(x, &sample)))
    }

    pub(super) fn reading(&self, x: f64, sample: &PointResponse<'_>) -> Reading {
        let amplitude = |sensor: &Sensor| sensor.amplitude(sensor.orbit(sample.motion));
        Reading {
            x,
            log_determinant: sample.log_determinant,
            largest_motion: largest(sample.motion.iter().map(|value| value.l1_norm())),
            amplitudes: self.sensors.iter().map(amplitude).collect(),
        }
    }

    /// The abscissas at which some table has a knot. The speed and the frequency are each constant, or
    /// proportional to the abscissa.
    fn knots(&self) -> Vec<f64> {
        let [at_zero, at_one] = [0.0, 1.0].map(self.point);
        let speeds = self.system.table_speeds().into_iter();
        let frequencies = self.system.table_frequencies().into_iter().flat_map(|w| [w, -w]);
        let of_speeds = speeds.map(|speed| speed / (at_one.speed - at_zero.speed));
        let of_frequencies = frequencies.map(|w| w / (at_one.frequency - at_zero.frequency));
        of_speeds.chain(of_frequencies).filter(|x| x.is_finite() && *x != 0.0).collect()
    }

    /// The resolved curves between the ends of some readings, and the peaks of each. It warns if the
    /// search was not complete.
    pub fn peaks(
        &self,
        context: &mut AnalysisContext<'_>,
        readings: Vec<Reading>,
    ) -> Result<Peaks> {
        let [from, to] = span(readings.iter().map(|reading| reading.x));
        // The search also tries points beyond the sweep, where a failure hides no peak.
        let first_failure = OnceCell::new();
        let solve = |xs: &[f64]| {
            let keep = |(x, reading): (&f64, Result<Reading>)| match reading {
                Err(error) if !is_resonance(&error) && (from..=to).contains(x) => {
                    first_failure.get_or_init(|| error);
                    None
                }
                reading => reading.ok(),
            };
            xs.iter().zip(self.try_readings(xs)).map(keep).collect()
        };
        // Of all the points that are tried, only those that are reported give cause for warnings.
        let mut peaks =
            self.system.without_warnings(|| peaks::find(readings, &self.knots(), &solve));
        for peak in peaks.of_curves.iter().flatten() {
            for x in peak.half_power.into_iter().flatten().chain([peak.x]) {
                self.system.note_warnings((self.point)(x))?;
            }
        }
        if let Some(error) = first_failure.get() {
            let message = format!(
                "a peak may be missing, since part of the sweep could not be solved: {}",
                error.message()
            );
            context.warn(Warning::new(Code::NotChecked, message));
        }
        if !peaks.has_converged {
            let message = "the search for peaks did not converge, so one may be missing or inexact";
            context.warn(Warning::new(Code::NotConverged, message).with_remedy("narrow the sweep"));
        }
        peaks.has_converged &= first_failure.get().is_none();
        Ok(peaks)
    }
}

/// Whether an error is that of a point on an undamped resonance, which no element is to blame for.
fn is_resonance(error: &Error) -> bool {
    error.kind() == ErrorKind::Accuracy && error.path().is_empty()
}
