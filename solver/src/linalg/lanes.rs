//! Solves eight complex systems of one pattern at once, one in each lane of a vector.
//!
//! There are no row exchanges, so each solution comes with the evidence to accept or refuse it. The
//! loops are plain arithmetic on arrays, which the compiler vectorises for the instruction set found at
//! run time. With no fused operations, every instruction set gives the same bits.

use std::array::from_fn;

use super::{Complex, Pattern, elimination::Plan};

pub(crate) const LANES: usize = 8;
pub(crate) type Lane = [f64; LANES];

/// One complex number in each lane.
#[derive(Clone, Copy, Default)]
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

/// The storage for a solve, to be used again and again.
pub(crate) struct Lanes<'a> {
    pattern: &'a Pattern,
    /// The matrix, by position in the pattern.
    pub matrix: Vec<Pack>,
    pub load: Vec<Pack>,
    pub solution: Vec<Pack>,
    factors: Vec<Pack>,
}

impl<'a> Lanes<'a> {
    pub fn new(pattern: &'a Pattern) -> Self {
        let zeros = |count| vec![Pack::default(); count];
        let size = pattern.size();
        Self {
            pattern,
            matrix: zeros(pattern.entries()),
            load: zeros(size),
            solution: zeros(size),
            factors: zeros(pattern.plan().stored()),
        }
    }

    /// The bytes that one of these takes.
    pub fn bytes(pattern: &Pattern) -> usize {
        (pattern.entries() + pattern.plan().stored()) * size_of::<Pack>()
    }

    pub fn solve(&mut self) -> Checks {
        self.solve_on(pulp::Arch::new())
    }

    fn solve_on(&mut self, processor: pulp::Arch) -> Checks {
        processor.dispatch(
            #[inline(always)]
            || {
                let log_determinant = self.factor();
                self.substitute();
                Checks { log_determinant, ..self.check() }
            },
        )
    }

    /// Works row and column `k` out from the earlier ones, so that each entry is written once.
    #[inline(always)]
    fn factor(&mut self) -> Lane {
        let plan: &Plan = self.pattern.plan();
        let (n, recipe) = (self.pattern.size(), self.pattern.recipe());
        let (mut product, mut logarithm) = ([1.0; LANES], [0.0; LANES]);
        let (mut steps, mut pairs) = (recipe.steps.iter(), recipe.pairs.as_slice());
        for k in 0..n {
            let mut inverse = Pack::default();
            for (index, step) in steps.by_ref().take(1 + 2 * plan.column(k).len()).enumerate() {
                let mut value = self.matrix.get(step.source as usize).copied().unwrap_or_default();
                let (own, rest) = pairs.split_at(step.pairs as usize);
                pairs = rest;
                for &[lower, upper] in own {
                    value.take(self.factors[lower as usize], self.factors[upper as usize]);
                }
                if index == 0 {
                    for l in 0..LANES {
                        let square = value.re[l] * value.re[l] + value.im[l] * value.im[l];
                        let reciprocal = 1.0 / square;
                        (inverse.re[l], inverse.im[l]) =
                            (value.re[l] * reciprocal, -value.im[l] * reciprocal);
                        // The exponent moves into the logarithm, which keeps the product in range.
                        let bits = (product[l] * square).to_bits();
                        logarithm[l] += f64::from((bits >> 52) as i32 - 1023);
                        product[l] = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
                    }
                    value = inverse;
                } else if index % 2 == 1 {
                    value = value.times(&inverse);
                }
                self.factors[step.target as usize] = value;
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
    fn check(&self) -> Checks {
        let mut checks = Checks::default();
        for (row, own) in self.solution.iter().enumerate() {
            let mut residual = self.load[row];
            for (&entry, &column) in
                self.matrix[self.pattern.span(row)].iter().zip(self.pattern.columns(row))
            {
                residual.take(entry, self.solution[column]);
            }
            let (own, residual, load) = (own.size(), residual.size(), self.load[row].size());
            let diagonal = self.matrix[self.pattern.diagonal(row)].size();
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
    /// For each `k`: the pivot, then each lower entry followed by its mirror in the upper factor.
    steps: Vec<Step>,
    pairs: Vec<[u32; 2]>,
}

#[derive(Debug)]
struct Step {
    /// A position in the pattern; past its end for an entry that is fill.
    source: u32,
    target: u32,
    pairs: u32,
}

impl Recipe {
    pub fn new(pattern: &Pattern) -> Self {
        let (plan, n) = (pattern.plan(), pattern.size());
        let upper = (plan.stored() - n) as u32 / 2;
        // For each row, the earlier columns that reach it and where its entry in them is stored.
        let mut reaching: Vec<Vec<(u32, u32)>> = vec![Vec::new(); n];
        let (mut recipe, mut shared) = (Self::default(), Vec::new());
        for k in 0..n {
            let source = |row, column| {
                pattern.position(row, column).map_or(u32::MAX, |position| position as u32)
            };
            recipe.pairs.extend(reaching[k].iter().map(|&(_, slot)| [slot, slot + upper]));
            recipe.steps.push(Step {
                source: source(k, k),
                target: k as u32,
                pairs: reaching[k].len() as u32,
            });
            for (offset, i) in plan.column(k).iter().map(|&row| row as usize).enumerate() {
                let slot = (n + plan.start(k) + offset) as u32;
                shared.clear();
                shared.extend(reaching[k].iter().filter_map(|&(j, own)| {
                    reaching[i]
                        .binary_search_by_key(&j, |&(column, _)| column)
                        .ok()
                        .map(|found| (reaching[i][found].1, own))
                }));
                recipe.pairs.extend(shared.iter().map(|&(far, own)| [far, own + upper]));
                recipe.pairs.extend(shared.iter().map(|&(far, own)| [own, far + upper]));
                let pairs = shared.len() as u32;
                recipe.steps.extend([
                    Step { source: source(i, k), target: slot, pairs },
                    Step { source: source(k, i), target: slot + upper, pairs },
                ]);
                reaching[i].push((k as u32, slot));
            }
            reaching[k] = Vec::new();
        }
        recipe
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Factor;

    #[test]
    fn each_lane_matches_the_pivoted_solve_and_the_portable_path() {
        let ring = (0..60).flat_map(|i| [i, (i + 1) % 60, (i + 7) % 60]).collect();
        let (pattern, _) = Pattern::coupling(60, (0..=60).map(|group| 3 * group).collect(), ring);
        let (mut lanes, mut random) = (Lanes::new(&pattern), fastrand::Rng::with_seed(1));
        for pack in lanes.matrix.iter_mut().chain(&mut lanes.load) {
            (0..LANES).for_each(|lane| {
                pack.add(lane, Complex::new(random.f64() - 0.5, random.f64() - 0.5))
            });
        }
        (0..60).for_each(|row| lanes.matrix[pattern.diagonal(row)].re = [4.0; LANES]);
        let bits = |lanes: &Lanes<'_>| {
            lanes.solution.iter().map(|pack| (pack.re, pack.im)).collect::<Vec<_>>()
        };
        let (checks, fastest) = (lanes.solve(), bits(&lanes));
        let mut processors = vec![pulp::Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        processors.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
        for processor in processors {
            lanes.solve_on(processor);
            assert_eq!(bits(&lanes), fastest);
        }
        for lane in 0..LANES {
            let entry = |position: usize| lanes.matrix[position].get(lane);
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
