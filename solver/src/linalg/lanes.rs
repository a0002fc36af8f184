//! Solves eight complex systems of one pattern at once, one in each lane of a vector.
//!
//! There are no row exchanges, so each solution comes with the evidence to accept or refuse it. The
//! loops are plain arithmetic on arrays, which the compiler vectorises for the instruction set found at
//! run time. With no fused operations, every instruction set gives the same bits.

use std::array::from_fn;
use std::sync::PoisonError;

use super::vector::{vectorised, vectorised_for};
use super::{Complex, Pattern, Pencil, elimination::Plan};

pub(crate) const LANES: usize = 8;
pub(crate) type Lane = [f64; LANES];

/// One complex number in each lane.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Pack {
    pub re: Lane,
    pub im: Lane,
}

impl Pack {
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for l in 0..LANES {
            product.re[l] = self.re[l] * other.re[l] - self.im[l] * other.im[l];
            product.im[l] = self.re[l] * other.im[l] + self.im[l] * other.re[l];
        }
        product
    }

    /// `self -= a * b`.
    #[inline(always)]
    fn take(&mut self, a: Self, b: Self) {
        let product = a.times(&b);
        for l in 0..LANES {
            self.re[l] -= product.re[l];
            self.im[l] -= product.im[l];
        }
    }

    #[inline(always)]
    fn size(&self) -> Lane {
        let mut size = [0.0; LANES];
        for (l, size) in size.iter_mut().enumerate() {
            *size = self.re[l].abs() + self.im[l].abs();
        }
        size
    }

    fn of(values: [Complex; LANES]) -> Self {
        Self { re: values.map(|value| value.re), im: values.map(|value| value.im) }
    }

    /// `self += factor * other`.
    #[inline(always)]
    fn add_scaled(&mut self, factor: f64, other: Self) {
        for l in 0..LANES {
            self.re[l] += factor * other.re[l];
            self.im[l] += factor * other.im[l];
        }
    }

    pub fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    pub fn add(&mut self, lane: usize, value: Complex) {
        self.re[lane] += value.re;
        self.im[lane] += value.im;
    }
}

/// What one solve shows about its own accuracy, for each lane.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checks {
    /// `|x|' |f - A x|`.
    pub residual: Lane,
    /// `|x|' |A| |x|`.
    pub terms: Lane,
    /// `|x|' |f|`.
    pub work: Lane,
    pub log_determinant: Lane,
}

/// The storage for a solve, to be used again and again. The matrix is never stored: its entries are
/// worked out as they are needed, which is faster than fetching eight of each.
pub(crate) struct Lanes<'a> {
    pattern: &'a Pattern,
    pub load: Vec<Pack>,
    pub solution: Vec<Pack>,
    factors: Vec<Pack>,
}

/// A matrix in each lane.
pub(crate) trait Entries {
    /// The entry at a position of the pattern. It must be `#[inline(always)]`.
    fn at(&self, position: usize) -> Pack;
}

/// `Q(s)`, with its own `s` in each lane.
pub(crate) struct Shifted<'a> {
    pencil: &'a Pencil<'a>,
    s: Pack,
    square: Pack,
}

impl<'a> Shifted<'a> {
    pub fn new(pencil: &'a Pencil<'a>, s: [Complex; LANES]) -> Self {
        Self { pencil, s: Pack::of(s), square: Pack::of(s.map(|s| s * s)) }
    }
}

impl Entries for Shifted<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> Pack {
        let mut value = Pack { re: [self.pencil.stiffness.get(position); LANES], im: [0.0; LANES] };
        value.add_scaled(self.pencil.damping.get(position), self.s);
        value.add_scaled(self.pencil.mass.get(position), self.square);
        value
    }
}

impl Drop for Lanes<'_> {
    fn drop(&mut self) {
        let storage = [&mut self.load, &mut self.solution, &mut self.factors].map(std::mem::take);
        self.pattern.spare.lock().unwrap_or_else(PoisonError::into_inner).push(storage);
    }
}

impl<'a> Lanes<'a> {
    /// Takes up the storage of one that was dropped, if there is any. Its contents are then left over.
    pub fn new(pattern: &'a Pattern) -> Self {
        let spare = pattern.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let sizes = [pattern.size(), pattern.size(), pattern.plan().stored()];
        let [load, solution, factors] =
            spare.unwrap_or_else(|| sizes.map(|size| vec![Pack::default(); size]));
        Self { pattern, load, solution, factors }
    }

    /// The bytes that one of these takes.
    pub fn bytes(pattern: &Pattern) -> usize {
        (2 * pattern.size() + pattern.plan().stored()) * size_of::<Pack>()
    }

    pub fn solve(&mut self, matrix: &impl Entries) -> Checks {
        self.solve_on(pulp::Arch::new(), matrix)
    }

    /// Factors a matrix, and returns the logarithm of the magnitude of its determinant.
    pub fn form(&mut self, matrix: &Shifted<'_>) -> Lane {
        vectorised(
            #[inline(always)]
            || self.factor(matrix),
        )
    }

    /// Replaces the solution `x` by `y = Q(s)^-1 Q'(s) x`, on the factors of [`Self::form`] and with `x`
    /// scaled to unit length. Returns the multiple of `y` that is nearest to `x`.
    pub fn iterate(
        &mut self,
        &Shifted { pencil, s, .. }: &Shifted<'_>,
        weights: &[f64],
    ) -> [Complex; LANES] {
        vectorised(
            #[inline(always)]
            || {
                let before = self.solution.clone();
                let length = Self::inner(&before, &before, weights).re.map(f64::sqrt);
                let unit = Pack { re: length.map(f64::recip), im: [0.0; LANES] };
                for (row, load) in self.load.iter_mut().enumerate() {
                    let (mut momentum, mut force) = (Pack::default(), Pack::default());
                    for (position, column) in self.pattern.row(row) {
                        momentum.add_scaled(-2.0 * pencil.mass.get(position), before[column]);
                        force.add_scaled(pencil.damping.get(position), before[column]);
                    }
                    force.take(momentum, s);
                    *load = force.times(&unit);
                }
                self.substitute();
                let (along, square) = (
                    Self::inner(&self.solution, &before, weights),
                    Self::inner(&self.solution, &self.solution, weights),
                );
                from_fn(|l| along.get(l) / (square.re[l] * length[l]))
            },
        )
    }

    /// `sum(conj(a) weight^2 b)`.
    #[inline(always)]
    fn inner(a: &[Pack], b: &[Pack], weights: &[f64]) -> Pack {
        let mut sum = Pack::default();
        for ((a, b), weight) in a.iter().zip(b).zip(weights) {
            sum.add_scaled(weight * weight, Pack { re: a.re, im: a.im.map(|part| -part) }.times(b));
        }
        sum
    }

    /// The checks of the last solution.
    pub fn checks(&self, matrix: &Shifted<'_>) -> Checks {
        vectorised(
            #[inline(always)]
            || self.check(matrix),
        )
    }

    fn solve_on(&mut self, processor: pulp::Arch, matrix: &impl Entries) -> Checks {
        vectorised_for(
            processor,
            #[inline(always)]
            || {
                let log_determinant = self.factor(matrix);
                self.substitute();
                Checks { log_determinant, ..self.check(matrix) }
            },
        )
    }

    /// Works row and column `k` out from the earlier ones, so that each entry is written once.
    #[inline(always)]
    fn factor(&mut self, matrix: &impl Entries) -> Lane {
        let (plan, n): (&Plan, _) = (self.pattern.plan(), self.pattern.size());
        let Recipe { steps, pairs } = self.pattern.recipe();
        let (diagonal, rest) = self.factors.split_at_mut(n);
        let (lower, upper) = rest.split_at_mut(rest.len() / 2);
        let (mut product, mut logarithm, mut pairs) =
            ([1.0; LANES], [0.0; LANES], pairs.as_slice());
        for (k, inverse) in diagonal.iter_mut().enumerate() {
            let first = plan.start(k);
            let (own, mut pivot) =
                (&steps[k + first..][..=plan.column(k).len()], matrix.at(self.pattern.diagonal(k)));
            for &[slot, _] in pairs.split_off(..own[0].pairs as usize).unwrap_or_default() {
                pivot.take(lower[slot as usize], upper[slot as usize]);
            }
            let square: Lane =
                pivot.times(&Pack { re: pivot.re, im: pivot.im.map(|part| -part) }).re;
            for (l, square) in square.iter().enumerate() {
                let reciprocal = 1.0 / square;
                (pivot.re[l], pivot.im[l]) = (pivot.re[l] * reciprocal, -pivot.im[l] * reciprocal);
            }
            // The exponent moves into the logarithm, which keeps the product in range.
            for l in 0..LANES {
                let bits = (product[l] * square[l]).to_bits();
                logarithm[l] += f64::from((bits >> 52) as i32 - 1023);
                product[l] = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
            }
            *inverse = pivot;
            for (slot, step) in (first..).zip(&own[1..]) {
                let (mut below, mut right) = (Pack::default(), Pack::default());
                if let Some([under, over]) = step.sources {
                    (below, right) = (matrix.at(under as usize), matrix.at(over as usize));
                }
                for &[far, near] in pairs.split_off(..step.pairs as usize).unwrap_or_default() {
                    below.take(lower[far as usize], upper[near as usize]);
                    right.take(lower[near as usize], upper[far as usize]);
                }
                (lower[slot], upper[slot]) = (below.times(&pivot), right);
            }
        }
        from_fn(|l| (logarithm[l] * std::f64::consts::LN_2 + product[l].ln()) / 2.0)
    }

    #[inline(always)]
    fn substitute(&mut self) {
        let (plan, x) = (self.pattern.plan(), &mut self.solution);
        let (diagonal, rest) = self.factors.split_at(x.len());
        let (lower, upper) = rest.split_at(rest.len() / 2);
        x.copy_from_slice(&self.load);
        for k in 0..x.len() {
            let known = x[k];
            for (&row, &factor) in plan.column(k).iter().zip(&lower[plan.start(k)..]) {
                x[row as usize].take(factor, known);
            }
        }
        for k in (0..x.len()).rev() {
            let mut sum = x[k];
            for (&column, &factor) in plan.column(k).iter().zip(&upper[plan.start(k)..]).rev() {
                sum.take(factor, x[column as usize]);
            }
            x[k] = sum.times(&diagonal[k]);
        }
    }

    /// The diagonal stands for its row in `terms`: it is the largest term of a stiffness.
    #[inline(always)]
    fn check(&self, matrix: &impl Entries) -> Checks {
        let mut checks = Checks::default();
        for (row, own) in self.solution.iter().enumerate() {
            let mut residual = self.load[row];
            for (position, column) in self.pattern.row(row) {
                residual.take(matrix.at(position), self.solution[column]);
            }
            let (own, residual, load) = (own.size(), residual.size(), self.load[row].size());
            let diagonal = matrix.at(self.pattern.diagonal(row)).size();
            for l in 0..LANES {
                checks.residual[l] += own[l] * residual[l];
                checks.terms[l] += own[l] * own[l] * diagonal[l];
                checks.work[l] += own[l] * load[l];
            }
        }
        checks
    }
}

/// The factorisation written out: for each entry of the factors in turn, the products that it loses.
#[derive(Debug, Default)]
pub(super) struct Recipe {
    /// For each `k`: the pivot, then each entry below it, which serves its mirror too.
    steps: Vec<Step>,
    /// For an earlier column: where it stores the row of the entry, and row `k`.
    pairs: Vec<[u32; 2]>,
}

#[derive(Debug)]
struct Step {
    /// The positions in the pattern of the entry and its mirror; none for fill.
    sources: Option<[u32; 2]>,
    pairs: u32,
}

impl Recipe {
    pub fn new(pattern: &Pattern) -> Self {
        let (plan, n) = (pattern.plan(), pattern.size());
        // For each row, the earlier columns that reach it and where its entry in them is stored.
        let (mut recipe, mut reaching) = (Self::default(), vec![Vec::<(u32, u32)>::new(); n]);
        for k in 0..n {
            let own = std::mem::take(&mut reaching[k]);
            recipe.pairs.extend(own.iter().map(|&(_, slot)| [slot; 2]));
            recipe.steps.push(Step { sources: None, pairs: own.len() as u32 });
            for (slot, i) in (plan.start(k)..).zip(plan.column(k).iter().map(|&row| row as usize)) {
                let shared = |&(j, near): &(u32, u32)| {
                    reaching[i]
                        .binary_search_by_key(&j, |&(column, _)| column)
                        .ok()
                        .map(|found| [reaching[i][found].1, near])
                };
                let before = recipe.pairs.len();
                recipe.pairs.extend(own.iter().filter_map(shared));
                let sources = pattern
                    .position(i, k)
                    .zip(pattern.position(k, i))
                    .map(|(under, over)| [under as u32, over as u32]);
                recipe.steps.push(Step { sources, pairs: (recipe.pairs.len() - before) as u32 });
                reaching[i].push((k as u32, slot as u32));
            }
        }
        recipe
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Factor;

    impl Entries for Vec<Pack> {
        fn at(&self, position: usize) -> Pack {
            self[position]
        }
    }

    #[test]
    fn each_lane_matches_the_pivoted_solve_and_the_portable_path() {
        let ring = (0..60).flat_map(|i| [i, (i + 1) % 60, (i + 7) % 60]).collect();
        let (pattern, _) = Pattern::coupling(60, (0..=60).map(|group| 3 * group).collect(), ring);
        let (mut lanes, mut random) = (Lanes::new(&pattern), fastrand::Rng::with_seed(1));
        let mut matrix = vec![Pack::default(); pattern.entries()];
        for pack in matrix.iter_mut().chain(&mut lanes.load) {
            (0..LANES).for_each(|lane| {
                pack.add(lane, Complex::new(random.f64() - 0.5, random.f64() - 0.5))
            });
        }
        (0..60).for_each(|row| matrix[pattern.diagonal(row)].re = [4.0; LANES]);
        let bits = |lanes: &Lanes<'_>| {
            lanes.solution.iter().map(|pack| (pack.re, pack.im)).collect::<Vec<_>>()
        };
        let (checks, fastest) = (lanes.solve(&matrix), bits(&lanes));
        let mut processors = vec![pulp::Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        processors.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
        for processor in processors {
            lanes.solve_on(processor, &matrix);
            assert_eq!(bits(&lanes), fastest);
        }
        for lane in 0..LANES {
            let entry = |position: usize| matrix[position].get(lane);
            let mut x: Vec<Complex> = lanes.load.iter().map(|pack| pack.get(lane)).collect();
            Factor::new(&pattern, &[1.0; 60], entry).unwrap().solve(&mut x);
            assert!(
                x.iter().zip(&lanes.solution).all(|(x, pack)| (x - pack.get(lane)).norm() < 1e-14)
            );
            let dense = nalgebra::DMatrix::from_fn(60, 60, |i, j| {
                pattern.position(i, j).map_or(Complex::ZERO, entry)
            });
            assert!((dense.determinant().norm().ln() - checks.log_determinant[lane]).abs() < 1e-11);
            assert!(checks.residual[lane] < 1e-15 * checks.terms[lane]);
        }
    }
}
