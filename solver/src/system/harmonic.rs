//! The steady response `Q(i w) x = f` over a sweep.
//!
//! Eight points are solved at once without pivoting. One that fails its checks is solved again with
//! pivoting, and then in extended precision. Each point's result depends on that point alone.

use rayon::prelude::*;

use super::assembly::{Assembled, Routes, is_per_speed};
use super::{Point, System};
use crate::element::{Matrices, Term};
use crate::error::{Error, Result};
use crate::linalg::eigen::{ROUNDING, ROUNDING_LIMIT};
use crate::linalg::lanes::{Entries, LANES, Lane, Lanes, Pack};
use crate::linalg::{Complex, ComplexDouble, Elimination, Pencil, Scalar};
use crate::units::{hz, short};

/// Larger systems are solved one point at a time, to bound the memory.
pub(super) const MOST_LANE_BYTES: usize = 200 << 20;
/// A response whose load does less than this share of its inertial work is at an undamped resonance.
const RESONANT: f64 = 1e-11;

/// The unknowns that are loaded, and their complex amplitudes.
pub(crate) type Load = Vec<(usize, Complex)>;

/// The entries of a vector that are not zero.
pub(crate) fn sparse(vector: Vec<Complex>) -> Load {
    vector.into_iter().enumerate().filter(|(_, force)| *force != Complex::ZERO).collect()
}

/// The response at one point. The frequency may be negative, for motion as `exp(i w t)` all the same.
pub(crate) struct Sample<'a> {
    pub index: usize,
    pub point: Point,
    pub motion: &'a [Complex],
    /// The logarithm of `|det Q|`, which dips at every resonance, excited or not.
    pub log_determinant: f64,
}

/// How a solution bears on its own accuracy: the work of the load, of inertia, and of rounding.
struct Works {
    load: f64,
    inertia: f64,
    error: f64,
}

impl Works {
    /// The inertial share keeps an antiresonance at the load from counting as a loss of accuracy.
    fn is_within(&self, limit: f64) -> bool {
        self.error <= limit * (self.load + 1e-2 * self.inertia)
            && self.load > RESONANT * self.inertia
    }
}

struct Workspace<'a> {
    lanes: Option<Lanes<'a>>,
    dynamic: Dynamic<'a>,
    loads: [Load; LANES],
    motion: Vec<Complex>,
}

/// `K + W H - w^2 M + i w (C + W G)` at eight points.
struct Dynamic<'a> {
    /// The entries of `K`, `H`, `M`, `C` and `G` at each position.
    constant: &'a [[f64; 5]],
    /// What multiplies each of `H`, `M`, `C` and `G`.
    weights: [Lane; 4],
    loss_factor: f64,
    /// What the variable members add, and for each position its index there. Index 0 holds zeros.
    patches: Vec<Pack>,
    patch_at: Vec<u32>,
    matrices: Matrices,
    routes: Routes,
}

impl Entries for Dynamic<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> Pack {
        let ([k, h, m, c, g], [speed, square, rate, spin]) =
            (self.constant[position], &self.weights);
        let (mut entry, loss) =
            (self.patches[self.patch_at[position] as usize], self.loss_factor * k);
        for l in 0..LANES {
            entry.re[l] += k + speed[l] * h - square[l] * m;
            entry.im[l] += loss + rate[l] * c + spin[l] * g;
        }
        entry
    }
}

impl System<'_> {
    /// Solves at each point and gives what `read` makes of it, or that point's own error.
    pub fn respond<R: Send>(
        &self,
        points: &[Point],
        load: &(impl Fn(usize, &mut Load) + Sync),
        read: &(impl Fn(Sample<'_>) -> Result<R> + Sync),
    ) -> Vec<Result<R>> {
        if points.is_empty() {
            return Vec::new();
        }
        let pattern = &self.layout.pattern;
        let masses = self.constant.mass.diagonal(pattern);
        let fits = Lanes::bytes(pattern) <= MOST_LANE_BYTES;
        let constant = self.interleaved.get_or_init(|| {
            let Assembled { stiffness, circulatory, mass, damping, gyroscopic, .. } =
                &self.constant;
            let entries = |position| {
                [stiffness, circulatory, mass, damping, gyroscopic]
                    .map(|matrix| matrix.get(position))
            };
            (0..if fits { pattern.entries() } else { 0 }).map(entries).collect()
        });
        let batches = points.len().div_ceil(LANES);
        // A few long runs, so that each workspace is made once and stays in the cache.
        let run = LANES
            * batches
                .div_ceil(rayon::current_num_threads() * if batches > 256 { 8 } else { 1 })
                .max(4);
        let solve_run = |(number, points): (usize, &[Point])| {
            let lanes = fits.then(|| Lanes::new(pattern));
            let dynamic = Dynamic {
                constant,
                weights: [[0.0; LANES]; 4],
                loss_factor: self.layout.setup.loss_factor,
                patches: vec![Pack::default()],
                patch_at: vec![0; constant.len()],
                matrices: Matrices::default(),
                routes: Routes::default(),
            };
            let mut space =
                Workspace { lanes, dynamic, loads: Default::default(), motion: Vec::new() };
            let mut results = Vec::with_capacity(points.len());
            for (first, batch) in (number * run..).step_by(LANES).zip(points.chunks(LANES)) {
                for (lane, own) in space.loads.iter_mut().enumerate().take(batch.len()) {
                    own.clear();
                    load(first + lane, own);
                }
                let checks = space.lanes.as_mut().and_then(|lanes| {
                    self.fill(&mut space.dynamic, batch).ok()?;
                    lanes.load.fill(Pack::default());
                    for (lane, own) in space.loads.iter().enumerate() {
                        own.iter()
                            .for_each(|&(unknown, force)| lanes.load[unknown].add(lane, force));
                    }
                    Some(lanes.solve(&space.dynamic))
                });
                for (lane, &point) in batch.iter().enumerate() {
                    let fast =
                        checks.as_ref().zip(space.lanes.as_ref()).and_then(|(checks, lanes)| {
                            space.motion.clear();
                            space.motion.extend(lanes.solution.iter().map(|pack| pack.get(lane)));
                            let error =
                                checks.residual[lane] + 4.0 * f64::EPSILON * checks.terms[lane];
                            let works = Works {
                                load: checks.work[lane],
                                inertia: inertial_work(&masses, &space.motion, point),
                                error,
                            };
                            works.is_within(ROUNDING).then_some(checks.log_determinant[lane])
                        });
                    let log_determinant = fast.map_or_else(
                        || self.solve_carefully(point, &space.loads[lane], &mut space.motion),
                        Ok,
                    );
                    results.push(log_determinant.and_then(|log_determinant| {
                        read(Sample {
                            index: first + lane,
                            point,
                            motion: &space.motion,
                            log_determinant,
                        })
                    }));
                }
            }
            results
        };
        points.par_chunks(run).enumerate().flat_map_iter(solve_run).collect()
    }

    /// Sets the matrix to that of these points. Spare lanes repeat the last, without its patches.
    fn fill(&self, dynamic: &mut Dynamic<'_>, batch: &[Point]) -> Result<()> {
        let weights: [fn(Point) -> f64; 4] = [
            |p| p.speed,
            |p| p.frequency * p.frequency,
            |p| p.frequency,
            |p| p.frequency * p.speed,
        ];
        dynamic.weights = weights
            .map(|weight| std::array::from_fn(|lane| weight(batch[lane.min(batch.len() - 1)])));
        let Dynamic { patches, patch_at, matrices, routes, loss_factor, .. } = dynamic;
        patches.fill(Pack::default());
        for (lane, &point) in batch.iter().enumerate() {
            self.for_each_variable(point, matrices, |part, matrices| {
                for block in matrices.blocks() {
                    let weight = impedance(block.term, point, part.ratios[0])
                        * Complex::new(
                            1.0,
                            if block.term == Term::Stiffness { *loss_factor } else { 0.0 },
                        );
                    for &(index, position, factor) in routes.of(&self.layout, part, block) {
                        if patch_at[position] == 0 {
                            patch_at[position] = patches.len() as u32;
                            patches.push(Pack::default());
                        }
                        patches[patch_at[position] as usize]
                            .add(lane, weight * (factor * block.values[index]));
                    }
                }
            })?;
        }
        Ok(())
    }

    fn solve_carefully(&self, point: Point, load: &Load, motion: &mut Vec<Complex>) -> Result<f64> {
        let mut force = vec![Complex::ZERO; self.layout.size()];
        load.iter().for_each(|&(unknown, value)| force[unknown] += value);
        let mut equations = self.equations(point, &[])?;
        if force.iter().all(|&value| value == Complex::ZERO) {
            *motion = force;
            return Ok(f64::NAN);
        }
        let unresisted = equations
            .free
            .idle
            .iter()
            .chain(equations.free.rigid.iter().filter(|_| point.frequency == 0.0));
        let unresisted: Vec<_> = unresisted.cloned().collect();
        for part in [|value: &Complex| value.re, |value: &Complex| value.im] {
            self.layout.refuse_loaded(&unresisted, &force.iter().map(part).collect::<Vec<_>>())?;
        }
        if point.frequency == 0.0 {
            equations.pencil.hold(&equations.free.rigid);
        } else if self.layout.setup.loss_factor > 0.0 {
            let Pencil { pattern, damping, stiffness, .. } = &mut equations.pencil;
            damping.to_mut().add_scaled(
                pattern,
                self.layout.setup.loss_factor / point.frequency,
                stiffness,
            );
        }
        let pencil = &equations.pencil;
        let solved = solve::<Complex>(pencil, point, &force, ROUNDING)
            .or_else(|| solve::<ComplexDouble>(pencil, point, &force, ROUNDING_LIMIT));
        let (solution, log_determinant) = solved.ok_or_else(|| {
            let message = format!(
                "the response at {} Hz is unbounded, or lost in rounding",
                short(hz(point.frequency.abs()))
            );
            Error::accuracy(message, "add damping, or move this point off the undamped resonance")
        })?;
        *motion = solution;
        Ok(log_determinant)
    }
}

/// What multiplies a matrix in `Q(i w)`, for a part that turns at `ratio` times the reference.
pub(crate) fn impedance(term: Term, point: Point, ratio: f64) -> Complex {
    let own = match term {
        Term::Mass => Complex::from(-point.frequency.powi(2)),
        Term::Damping | Term::Gyroscopic => Complex::new(0.0, point.frequency),
        Term::Stiffness | Term::Circulatory => Complex::ONE,
    };
    if is_per_speed(term) { own * (ratio * point.speed) } else { own }
}

fn inertial_work(masses: &[f64], motion: &[Complex], point: Point) -> f64 {
    point.frequency.powi(2)
        * masses.iter().zip(motion).map(|(mass, x)| mass * x.norm_sqr()).sum::<f64>()
}

fn solve<T: Scalar>(
    pencil: &Pencil<'_>,
    point: Point,
    force: &[Complex],
    limit: f64,
) -> Option<(Vec<Complex>, f64)> {
    let s = T::from_complex(Complex::new(0.0, point.frequency));
    let mut x: Vec<T> = force.iter().map(|&value| T::from_complex(value)).collect();
    pencil.factor(s)?.solve(&mut x);
    let motion: Vec<Complex> = x.iter().map(|value| value.to_complex()).collect();
    let mut works = Works {
        load: 0.0,
        inertia: inertial_work(&pencil.mass.diagonal(pencil.pattern), &motion, point),
        error: 0.0,
    };
    for (row, (own, size)) in motion.iter().zip(pencil.sizes(point.frequency.abs())).enumerate() {
        let residual =
            pencil.pattern.row(row).fold(T::from_complex(force[row]), |sum, (position, column)| {
                sum - pencil.entry(position, s) * x[column]
            });
        works.load += own.l1_norm() * force[row].l1_norm();
        works.error += own.l1_norm() * (residual.size() + 4.0 * T::EPSILON * size * own.l1_norm());
    }
    works.is_within(limit).then(|| {
        let mut log_determinant = 0.0;
        Elimination::new(
            pencil.pattern,
            |position| pencil.entry(position, s),
            |_, pivot: T| {
                log_determinant += pivot.to_complex().norm().ln();
                pivot.inverse()
            },
        );
        (motion, log_determinant)
    })
}
