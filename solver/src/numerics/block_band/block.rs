//! The arithmetic of blocks. There are no fused operations, so every processor gives the same bits.

use std::array::from_fn;

/// The number of rows and of columns in a block. Four `f64` fill one AVX2 register.
pub(crate) const BLOCK: usize = 4;

/// The entries of a vector that belong to one row of blocks.
pub(super) type Segment = [f64; BLOCK];

/// A block, by its columns.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Block(pub [Segment; BLOCK]);

/// `a - b`.
#[inline(always)]
pub(super) fn difference(a: Segment, b: Segment) -> Segment {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
}

impl Block {
    /// `A x`.
    #[inline(always)]
    pub fn times(&self, x: &Segment) -> Segment {
        let [a, b, c, d] = &self.0;
        let mut product = [0.0; BLOCK];
        for (i, sum) in product.iter_mut().enumerate() {
            *sum = (a[i] * x[0] + b[i] * x[1]) + (c[i] * x[2] + d[i] * x[3]);
        }
        product
    }

    /// `A B`.
    #[inline(always)]
    pub fn times_block(&self, other: &Self) -> Self {
        let [a, b, c, d] = &other.0;
        Self([self.times(a), self.times(b), self.times(c), self.times(d)])
    }

    /// `A - B`.
    #[inline(always)]
    pub fn less(&self, other: &Self) -> Self {
        Self(from_fn(|j| difference(self.0[j], other.0[j])))
    }

    pub fn diagonal(&self) -> Segment {
        from_fn(|i| self.0[i][i])
    }

    /// The inverse and the pivots, by Gauss-Jordan elimination on the columns with no exchanges.
    #[inline(always)]
    pub fn invert(mut self) -> (Self, Segment) {
        let mut pivots = [0.0; BLOCK];
        for (k, pivot) in pivots.iter_mut().enumerate() {
            *pivot = self.0[k][k];
            let reciprocal = pivot.recip();
            self.0[k][k] = 1.0;
            let pivot_column = self.0[k].map(|entry| entry * reciprocal);
            self.0[k] = pivot_column;
            for j in (0..BLOCK).filter(|&j| j != k) {
                let factor = std::mem::take(&mut self.0[j][k]);
                self.0[j] = difference(self.0[j], pivot_column.map(|entry| entry * factor));
            }
        }
        (self, pivots)
    }
}
