//! Eight complex numbers, worked on together.

use crate::linalg::Complex;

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
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for l in 0..LANES {
            product.re[l] = self.re[l] * other.re[l] - self.im[l] * other.im[l];
            product.im[l] = self.re[l] * other.im[l] + self.im[l] * other.re[l];
        }
        product
    }

    /// `self -= a * b`.
    #[inline(always)]
    pub fn take(&mut self, a: Self, b: Self) {
        let product = a.times(&b);
        for l in 0..LANES {
            self.re[l] -= product.re[l];
            self.im[l] -= product.im[l];
        }
    }

    #[inline(always)]
    pub fn size(&self) -> Lane {
        let mut size = [0.0; LANES];
        for (l, size) in size.iter_mut().enumerate() {
            *size = self.re[l].abs() + self.im[l].abs();
        }
        size
    }

    pub fn of(values: [Complex; LANES]) -> Self {
        Self { re: values.map(|value| value.re), im: values.map(|value| value.im) }
    }

    /// `self += factor * other`.
    #[inline(always)]
    pub fn add_scaled(&mut self, factor: f64, other: Self) {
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
