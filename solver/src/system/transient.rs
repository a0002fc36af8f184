//! The response in time, by the L-stable implicit Runge-Kutta method SDIRK4 of Hairer and Wanner.
//!
//! It is of fourth order and unconditionally stable, and it needs no initial acceleration, so a singular
//! mass matrix is no obstacle. Each stage solves with `Q(s)` at `s = 4 / step`.

use nalgebra::{DMatrix, DVector};
use smallvec::SmallVec;

use super::{Origin, Point, System, Terms, evaluate, statics};
use crate::element::Instant;
use crate::error::{Error, Result};
use crate::linalg::{Double, Factor, Pencil, Real};

const DIAGONAL: f64 = 0.25;
/// Each stage's share of the step, and its weights on the earlier stages.
const STAGES: [(f64, &[f64]); 5] = [
    (0.25, &[]),
    (0.75, &[0.5]),
    (0.55, &[17.0 / 50.0, -1.0 / 25.0]),
    (0.5, &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0]),
    (1.0, &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0]),
];

/// The steady turning of the reference at one time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spin {
    pub angle: f64,
    pub speed: f64,
    pub acceleration: f64,
}

/// Resisting forces along some coordinates, as any function of them.
pub(crate) struct Law<'a> {
    pub coordinates: Vec<Terms>,
    /// The speed of its own shaft over that of the reference.
    pub ratio: f64,
    pub forces: Forces<'a>,
}

type Forces<'a> = Box<dyn Fn(&Instant<'_>, &mut [f64]) + Sync + 'a>;

pub(crate) struct Transient<'a> {
    pub system: &'a System<'a>,
    /// Ascending times from the start to the end. A step ends on each, so a load may jump there.
    pub breaks: Vec<f64>,
    pub spin: &'a (dyn Fn(f64) -> Spin + Sync),
    /// Adds the applied forces at a time to a vector over the unknowns.
    pub force: &'a (dyn Fn(f64, &mut [f64]) + Sync),
    /// The frequency, for a given speed, at which coefficients that depend on it are read.
    pub frequency: &'a (dyn Fn(f64) -> f64 + Sync),
    pub laws: Vec<Law<'a>>,
    /// Displacements and velocities.
    pub initial: [Vec<f64>; 2],
    pub watched: Vec<Terms>,
    pub extended: bool,
}

/// The value and the rate of each watched coordinate after every step.
pub(crate) struct Record {
    pub times: Vec<f64>,
    pub series: Vec<Vec<[f64; 2]>>,
}

/// The factored equations of a stage, which serve for as long as the spin and the step stay the same.
struct Stage<'a, T> {
    key: [f64; 3],
    pencil: Pencil<'a>,
    factor: Factor<'a, T>,
    /// The motion for a unit force along each nonlinear coordinate.
    influences: Vec<Vec<f64>>,
}

impl System<'_> {
    /// The nonlinear forces of the elements. Sag is that under `gravity`, with bearings read at `speed`.
    pub fn laws(&self, gravity: f64, speed: f64) -> Result<Vec<Law<'_>>> {
        let (layout, mut laws) = (&self.layout, Vec::new());
        let mut sags = statics::sags(layout.machine, layout.setup.reference, speed, gravity)?;
        layout.for_each_part(|part| {
            let coordinates: Vec<Terms> = part
                .element
                .nonlinear_coordinates()
                .iter()
                .map(|coordinate| layout.expand(part.nodes, coordinate))
                .collect();
            if let (Origin::Member(member), true) =
                (part.origin, coordinates.iter().any(|terms| !terms.is_empty()))
            {
                let element = layout.member(member).element;
                let forces: Forces<'_> = match sags.remove(&member) {
                    Some(sag) => Box::new(move |instant, forces| {
                        let sums = instant.values.iter().zip(&sag).map(|(value, sag)| value + sag);
                        let values: SmallVec<[f64; 8]> = sums.collect();
                        element.nonlinear_forces(&Instant { values: &values, ..*instant }, forces);
                    }),
                    None => Box::new(|instant, forces| element.nonlinear_forces(instant, forces)),
                };
                laws.push(Law { coordinates, ratio: part.ratios[0], forces });
            }
            Ok(())
        })?;
        Ok(laws)
    }
}

impl<'a> Transient<'a> {
    /// The number of steps that [`Self::run`] takes.
    pub fn steps(&self, step: f64, split: usize) -> f64 {
        self.breaks
            .windows(2)
            .map(|span| split as f64 * ((span[1] - span[0]) / step - 1e-9).ceil().max(1.0))
            .sum()
    }

    /// Divides each span between breaks into equal steps of at most `step`, and each of those in `split`.
    pub fn run(&self, step: f64, split: usize) -> Result<Record> {
        if self.extended {
            self.integrate::<Double>(step, split)
        } else {
            self.integrate::<f64>(step, split)
        }
    }

    fn integrate<T: Real>(&self, step: f64, split: usize) -> Result<Record> {
        let [mut q, mut v] = self.initial.clone();
        let mut record = Record { times: Vec::new(), series: vec![Vec::new(); self.watched.len()] };
        let mut note =
            |time: f64, q: &[f64], v: &[f64]| {
                record.times.push(time);
                record.series.iter_mut().zip(&self.watched).for_each(|(series, terms)| {
                    series.push([evaluate(terms, q), evaluate(terms, v)])
                });
            };
        note(self.breaks[0], &q, &v);
        let progress = &self.system.layout.machine.progress;
        progress.expect(self.steps(step, split) as usize);
        let (mut stage, mut forces) =
            (None::<Stage<'_, T>>, DVector::zeros(self.coordinates().count()));
        for span in self.breaks.windows(2) {
            let count = split * ((span[1] - span[0]) / step - 1e-9).ceil().max(1.0) as usize;
            let h = (span[1] - span[0]) / count as f64;
            for index in 1..=count {
                let end = if index == count { span[1] } else { span[0] + h * index as f64 };
                let (mut slopes, s) = (Vec::<[Vec<f64>; 2]>::new(), 1.0 / (DIAGONAL * h));
                let start = [q.clone(), v.clone()];
                for (share, weights) in STAGES {
                    let time = end - (1.0 - share) * h;
                    let mut known = start.clone();
                    for (slope, weight) in slopes.iter().zip(weights) {
                        known.iter_mut().zip(slope).for_each(|(sum, slope)| {
                            crate::linalg::vector::add_scaled(sum, h * weight, slope)
                        });
                    }
                    let spin = (self.spin)(time);
                    let stage = match stage.take() {
                        Some(old)
                            if old.key[..2] == [spin.speed, spin.acceleration]
                                && (old.key[2] / s - 1.0).abs() < 1e-12 =>
                        {
                            stage.insert(old)
                        }
                        _ => stage.insert(self.stage(spin, s)?),
                    };
                    q = self.displace(stage, time, spin, &known, &mut forces)?;
                    v = q.iter().zip(&known[0]).map(|(q, known)| s * (q - known)).collect();
                    slopes.push([
                        v.clone(),
                        v.iter().zip(&known[1]).map(|(v, known)| s * (v - known)).collect(),
                    ]);
                }
                if !q.iter().all(|value| value.abs() < 1e100) {
                    return Err(Error::accuracy(
                        format!("the motion has grown without bound by {end:.3} s"),
                        "the machine is unstable: check its modes, or shorten the run",
                    ));
                }
                note(end, &q, &v);
                progress.advance(1);
            }
        }
        Ok(record)
    }

    fn coordinates(&self) -> impl Iterator<Item = &Terms> {
        self.laws.iter().flat_map(|law| &law.coordinates)
    }

    fn stage<T: Real>(&self, spin: Spin, s: f64) -> Result<Stage<'a, T>> {
        let mut pencil = self
            .system
            .equations(Point::new(spin.speed, (self.frequency)(spin.speed)), &[])?
            .pencil;
        // The rate of change of the spin's angular momentum, as the section tilts.
        if spin.acceleration != 0.0 {
            pencil.stiffness.to_mut().add_scaled(
                pencil.pattern,
                spin.acceleration,
                &self.system.constant.gyroscopic,
            );
        }
        let factor = pencil.factor(T::real(s)).ok_or_else(|| {
            Error::accuracy(
                "the equations of a time step are singular",
                "check for negative coefficients",
            )
        })?;
        let influence = |terms: &Terms| {
            let mut x = vec![T::ZERO; pencil.size()];
            terms.iter().for_each(|&(unknown, factor)| x[unknown] = T::real(factor));
            factor.solve(&mut x);
            x.into_iter().map(T::value).collect()
        };
        let influences = self.coordinates().map(influence).collect();
        Ok(Stage { key: [spin.speed, spin.acceleration, s], pencil, factor, influences })
    }

    /// Solves `Q(s) q = f + s C q0 + s M (s q0 + v0) - B' g` for a stage that starts from `[q0, v0]`.
    fn displace<T: Real>(
        &self,
        stage: &Stage<'_, T>,
        time: f64,
        spin: Spin,
        [q0, v0]: &[Vec<f64>; 2],
        forces: &mut DVector<f64>,
    ) -> Result<Vec<f64>> {
        let (Pencil { pattern, mass, damping, .. }, s) = (&stage.pencil, stage.key[2]);
        let mut load = vec![0.0; q0.len()];
        (self.force)(time, &mut load);
        let start: Vec<T> = q0.iter().map(|&q| T::real(q) * T::real(s)).collect();
        let moving: Vec<T> =
            start.iter().zip(v0).map(|(&start, &v)| (start + T::real(v)) * T::real(s)).collect();
        let total = |row: usize| {
            T::real(load[row])
                + damping.row_times(pattern, row, &start)
                + mass.row_times(pattern, row, &moving)
        };
        let mut x: Vec<T> = (0..q0.len()).map(total).collect();
        stage.factor.solve(&mut x);
        let mut q: Vec<f64> = x.into_iter().map(T::value).collect();
        if !forces.is_empty() {
            self.balance(stage, time, spin, [q0, &q], forces)?;
            stage.influences.iter().zip(forces.iter()).for_each(|(influence, force)| {
                crate::linalg::vector::add_scaled(&mut q, -force, influence)
            });
        }
        Ok(q)
    }

    /// Newton's method on the nonlinear coordinates alone: `y = y_linear - W g(y)`.
    fn balance<T>(
        &self,
        stage: &Stage<'_, T>,
        time: f64,
        spin: Spin,
        [q0, linear]: [&[f64]; 2],
        forces: &mut DVector<f64>,
    ) -> Result<()> {
        let (coordinates, count): (Vec<&Terms>, _) = (self.coordinates().collect(), forces.len());
        let along = |x: &[f64]| DVector::from_fn(count, |i, _| evaluate(coordinates[i], x));
        let (start, free) = (along(q0), along(linear));
        let flexibility =
            DMatrix::from_fn(count, count, |i, j| evaluate(coordinates[i], &stage.influences[j]));
        let resist = |values: &DVector<f64>| {
            let (rates, mut forces, mut first) =
                ((values - &start) * stage.key[2], DVector::zeros(count), 0);
            for law in &self.laws {
                let own = first..first + law.coordinates.len();
                let (values, rates) =
                    (&values.as_slice()[own.clone()], &rates.as_slice()[own.clone()]);
                first = own.end;
                (law.forces)(
                    &Instant {
                        time,
                        angle: law.ratio * spin.angle,
                        speed: law.ratio * spin.speed,
                        values,
                        rates,
                        frequency: (self.frequency)(spin.speed),
                    },
                    &mut forces.as_mut_slice()[own],
                );
            }
            forces
        };
        let gap = |values: &DVector<f64>| values - &free + &flexibility * resist(values);
        let mut values = &free - &flexibility * &*forces;
        for _ in 0..100 {
            *forces = resist(&values);
            let (error, moved) =
                (gap(&values), (flexibility.abs() * forces.abs()) + (&free - &start).abs());
            let size = |i: usize| moved[i] + 1e-4 * free[i].abs() + 1e-30;
            if (0..count).all(|i| error[i].abs() <= 1e-10 * size(i)) {
                return Ok(());
            }
            let mut slope = DMatrix::zeros(count, count);
            for j in 0..count {
                let mut nudged = values.clone();
                nudged[j] += 1e-6 * size(j);
                slope.set_column(j, &((gap(&nudged) - &error) / (1e-6 * size(j))));
            }
            let Some(step) = slope.lu().solve(&error) else { break };
            // A full step can jump to and fro across a gap, so it is halved until it helps.
            let mut trials = (0..30).map(|halvings| &values - &step * 0.5_f64.powi(halvings));
            values = trials
                .find(|trial| gap(trial).norm() < error.norm())
                .unwrap_or_else(|| &values - &step);
        }
        Err(Error::accuracy(
            format!("the nonlinear forces did not balance at {time:.6} s"),
            "shorten the \"step\", and give inertia to the parts that they act on",
        ))
    }
}

impl Record {
    /// The value and rate of a watched coordinate at any time, by cubic Hermite interpolation.
    pub fn at(&self, series: usize, time: f64) -> [f64; 2] {
        let right =
            self.times.partition_point(|&known| known < time).clamp(1, self.times.len() - 1);
        let h = self.times[right] - self.times[right - 1];
        let (t, [a, da], [b, db]) = (
            (time - self.times[right - 1]) / h,
            self.series[series][right - 1],
            self.series[series][right],
        );
        let (square, cube) = (3.0 * (b - a) - h * (2.0 * da + db), h * (da + db) - 2.0 * (b - a));
        [a + t * (h * da + t * (square + t * cube)), da + t * (2.0 * square + 3.0 * t * cube) / h]
    }
}
