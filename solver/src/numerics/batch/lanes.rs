//! Solves `A x = f` in each lane, and measures how well it did.

use std::array::from_fn;
use std::mem::take;
use std::sync::{Mutex, PoisonError};

use super::pack::{add_products, products};
use super::{Entries, LANES, Lane, LanePencil, Pack, Shifted, fill_lanes, lu};
use crate::numerics::simd::{vectorised, vectorised_for};
use crate::numerics::{Complex, Pattern};

/// The most storage that one [`Lanes`] should take, as each thread has its own. A larger system is to be
/// solved one point at a time.
pub(crate) const MOST_LANE_BYTES: usize = 200 << 20;

/// What one solve shows about its accuracy, for each lane. `|.|` is taken entry by entry.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checks {
    /// `|x|' |f - A x|`.
    pub residual: Lane,
    /// About `|x|' |A| |x|`. The diagonal stands for its row, since it is the largest term of a stiffness.
    pub terms: Lane,
    /// `|x|' |f|`.
    pub work: Lane,
    /// The sum of `|weight x|^2`.
    pub weighted_square: Lane,
    /// `log |det A|`.
    pub log_determinant: Lane,
}

/// The storage for a solve, to be used again and again.
pub(crate) struct Lanes<'a> {
    pub(super) pattern: &'a Pattern,
    /// `f`, which the caller fills.
    pub load: Vec<Pack>,
    /// `x`.
    pub solution: Vec<Pack>,
    /// The reciprocal pivots, then `L`, then `U`.
    pub(super) factors: Vec<Pack>,
    /// A residual, or the solution before a step.
    pub(super) scratch: Vec<Pack>,
}

/// The vectors of a [`Lanes`] that was dropped.
#[derive(Debug)]
struct Storage {
    load: Vec<Pack>,
    solution: Vec<Pack>,
    factors: Vec<Pack>,
    scratch: Vec<Pack>,
}

impl Storage {
    fn new(pattern: &Pattern) -> Self {
        let zeros = |count: usize| vec![Pack::default(); count];
        Self {
            load: zeros(pattern.size()),
            solution: zeros(pattern.size()),
            factors: zeros(pattern.symbolic_factors().stored()),
            scratch: zeros(pattern.size()),
        }
    }
}

/// The storage that waits to be used again for one pattern.
#[derive(Debug, Default)]
pub(crate) struct StoragePool(Mutex<Vec<Storage>>);

impl StoragePool {
    fn pop(&self) -> Option<Storage> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop()
    }

    fn push(&self, storage: Storage) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(storage);
    }
}

impl Drop for Lanes<'_> {
    fn drop(&mut self) {
        self.pattern.lane_storage.push(Storage {
            load: take(&mut self.load),
            solution: take(&mut self.solution),
            factors: take(&mut self.factors),
            scratch: take(&mut self.scratch),
        });
    }
}

impl<'a> Lanes<'a> {
    /// Takes up the storage of one that was dropped, if there is any. Its contents are then left over.
    pub fn new(pattern: &'a Pattern) -> Self {
        let Storage { load, solution, factors, scratch } =
            pattern.lane_storage.pop().unwrap_or_else(|| Storage::new(pattern));
        Self { pattern, load, solution, factors, scratch }
    }

    /// The bytes that one of these takes.
    pub fn bytes(pattern: &Pattern) -> usize {
        (3 * pattern.size() + pattern.symbolic_factors().stored()) * size_of::<Pack>()
    }

    /// Factors a matrix, and solves for the load. `weights` are those of [`Checks`].
    pub fn solve(&mut self, matrix: &impl Entries, weights: &[f64]) -> Checks {
        self.solve_on(pulp::Arch::new(), matrix, weights)
    }

    /// The same with a given instruction set.
    pub(super) fn solve_on(
        &mut self,
        processor: pulp::Arch,
        matrix: &impl Entries,
        weights: &[f64],
    ) -> Checks {
        vectorised_for(
            processor,
            #[inline(always)]
            || {
                let log_determinant = lu::factor(self.pattern, matrix, &mut self.factors);
                self.solve_for_load();
                Checks { log_determinant, ..self.check(matrix, weights) }
            },
        )
    }

    /// One step of iterative refinement, `x += A^-1 (f - A x)`, in the `open` lanes. Returns the size of
    /// each lane's correction over that of its solution, with the unknowns scaled by the diagonal.
    pub fn refine(&mut self, matrix: &impl Entries, open: [bool; LANES]) -> Lane {
        vectorised(
            #[inline(always)]
            || {
                self.scratch.copy_from_slice(&self.load);
                matrix.subtract::<true>(self.pattern, &self.solution, &mut self.scratch);
                lu::substitute(self.pattern.symbolic_factors(), &self.factors, &mut self.scratch);
                let mut correction_square = [0.0; LANES];
                let mut solution_square = [0.0; LANES];
                for (row, (x, step)) in self.solution.iter_mut().zip(&self.scratch).enumerate() {
                    let scale = matrix.at(self.pattern.diagonal(row)).size();
                    let x_size = x.size();
                    let step_size = step.size();
                    for l in 0..LANES {
                        correction_square[l] += scale[l] * step_size[l] * step_size[l];
                        solution_square[l] += scale[l] * x_size[l] * x_size[l];
                        x.re[l] = if open[l] { x.re[l] + step.re[l] } else { x.re[l] };
                        x.im[l] = if open[l] { x.im[l] + step.im[l] } else { x.im[l] };
                    }
                }
                from_fn(|l| (correction_square[l] / solution_square[l]).sqrt())
            },
        )
    }

    /// Factors a matrix, and returns the logarithm of the magnitude of its determinant.
    pub fn factor(&mut self, matrix: &Shifted<'_>) -> Lane {
        vectorised(
            #[inline(always)]
            || lu::factor(self.pattern, matrix, &mut self.factors),
        )
    }

    /// `log det Q` at each point. Its imaginary part may be off by any multiple of `2 pi`.
    pub fn log_determinants(
        &mut self,
        pencil: &LanePencil<'_>,
        points: &[Complex],
    ) -> Vec<Complex> {
        let mut logarithms = Vec::with_capacity(points.len());
        for batch in points.chunks(LANES) {
            let in_lanes = self.log_determinant_of(&pencil.at(fill_lanes(batch)));
            logarithms.extend(&in_lanes[..batch.len()]);
        }
        logarithms
    }

    /// The same for the matrix of each lane.
    fn log_determinant_of(&mut self, matrix: &Shifted<'_>) -> [Complex; LANES] {
        let magnitudes = self.factor(matrix);
        // The product of the reciprocal pivots, each scaled to a size of 1, has the opposite phase. Its
        // magnitude falls by at most `sqrt 2` at each, so it is scaled too after every few.
        const PIVOTS_PER_SCALING: usize = 64;
        let of_unit_size = |z: &Pack| z.scaled(z.size().map(f64::recip));
        let product = vectorised(
            #[inline(always)]
            || {
                let mut product = Pack::real([1.0; LANES]);
                for inverses in self.factors[..self.pattern.size()].chunks(PIVOTS_PER_SCALING) {
                    for inverse in inverses {
                        product = product.times(&of_unit_size(inverse));
                    }
                    product = of_unit_size(&product);
                }
                product
            },
        );
        from_fn(|lane| Complex::new(magnitudes[lane], -product.get(lane).arg()))
    }

    /// The checks of the last solution, without the determinant.
    pub fn checks(&mut self, matrix: &Shifted<'_>, weights: &[f64]) -> Checks {
        vectorised(
            #[inline(always)]
            || self.check(matrix, weights),
        )
    }

    /// `x = A^-1 f`, on the last factors.
    #[inline(always)]
    pub(super) fn solve_for_load(&mut self) {
        self.solution.copy_from_slice(&self.load);
        lu::substitute(self.pattern.symbolic_factors(), &self.factors, &mut self.solution);
    }

    #[inline(always)]
    fn check(&mut self, matrix: &impl Entries, weights: &[f64]) -> Checks {
        // scratch = f - A x
        self.scratch.copy_from_slice(&self.load);
        matrix.subtract::<false>(self.pattern, &self.solution, &mut self.scratch);
        let mut checks = Checks::default();
        for (row, (x, weight)) in self.solution.iter().zip(weights).enumerate() {
            let x_size = x.size();
            let residual = self.scratch[row].size();
            let load = self.load[row].size();
            let diagonal = matrix.at(self.pattern.diagonal(row)).size();
            add_products(&mut checks.residual, x_size, residual);
            add_products(&mut checks.terms, products(x_size, x_size), diagonal);
            add_products(&mut checks.work, x_size, load);
            add_products(&mut checks.weighted_square, [weight * weight; LANES], x.square());
        }
        // They are hidden from the optimiser, which would otherwise shuffle the four sums among its vectors.
        std::hint::black_box(checks)
    }
}
