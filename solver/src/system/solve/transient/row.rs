//! A linear combination of the unknowns, stored as suits the whole model or a reduced basis.

use std::array::from_fn;

use crate::numerics::block_band::BLOCK;
use crate::numerics::vector::add_scaled;
use crate::system::Terms;

/// A row `c'`, whose value for the unknowns `x` is `c' x`.
pub(super) enum Row {
    Sparse(Terms),
    /// A factor for every unknown, in whole blocks.
    Dense(Vec<f64>),
}

impl Row {
    /// Its value for some unknowns.
    #[inline]
    pub fn times(&self, x: &[f64]) -> f64 {
        self.sum(x, |term| term)
    }

    /// Adds to each sum its value for one of several vectors. A sparse row is read once for them all.
    #[inline(always)]
    pub fn add_values<const N: usize>(&self, vectors: &[&[f64]; N], sums: &mut [f64; N]) {
        let values: [f64; N] = match self {
            Self::Sparse(terms) if terms.is_empty() => return,
            Self::Sparse(terms) => terms.iter().fold([0.0; N], |values, &(unknown, factor)| {
                from_fn(|index| values[index] + factor * vectors[index][unknown])
            }),
            Self::Dense(_) => from_fn(|index| self.times(vectors[index])),
        };
        *sums = from_fn(|index| sums[index] + values[index]);
    }

    /// The sum of what `of_term` makes of each of its terms.
    #[inline(always)]
    pub fn sum(&self, x: &[f64], of_term: impl Fn(f64) -> f64) -> f64 {
        match self {
            Self::Sparse(terms) => {
                terms.iter().fold(0.0, |sum, &(unknown, factor)| sum + of_term(factor * x[unknown]))
            }
            Self::Dense(factors) => {
                let mut sums = [0.0; BLOCK];
                for (factors, x) in
                    factors.as_chunks::<BLOCK>().0.iter().zip(x.as_chunks::<BLOCK>().0)
                {
                    for i in 0..BLOCK {
                        sums[i] += of_term(factors[i] * x[i]);
                    }
                }
                (sums[0] + sums[2]) + (sums[1] + sums[3])
            }
        }
    }

    /// Adds the load `force c` of a force along it.
    pub fn add_load(&self, force: f64, load: &mut [f64]) {
        match self {
            Self::Sparse(terms) => {
                for &(unknown, factor) in terms {
                    load[unknown] += force * factor;
                }
            }
            Self::Dense(factors) => add_scaled(load, force, factors),
        }
    }
}
