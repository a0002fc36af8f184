//! Eight complex numbers, worked on together.
//!
//! Each operation is a plain loop over the lanes, which the compiler turns into vector instructions.

use crate::numerics::Complex;

/// The number of systems that are solved at once. Eight `f64` fill one AVX-512 register.
pub(crate) const LANES: usize = 8;

/// One real number in each lane.
pub(crate) type Lane = [f64; LANES];

/// Up to [`LANES`] values, with the last repeated in any lanes that are left.
pub(crate) fn fill_lanes(values: &[Complex]) -> [Complex; LANES] {
    std::array::from_fn(|lane| values[lane.min(values.len() - 1)])
}

/// `a * b`.
#[inline(always)]
pub(crate) fn products(mut a: Lane, b: Lane) -> Lane {
    for l in 0..LANES {
        a[l] *= b[l];
    }
    a
}

/// `sum += a * b`.
#[inline(always)]
pub(crate) fn add_products(sum: &mut Lane, a: Lane, b: Lane) {
    for l in 0..LANES {
        sum[l] += a[l] * b[l];
    }
}

/// One complex number in each lane.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Pack {
    pub re: Lane,
    pub im: Lane,
}

impl Pack {
    /// `self * other`.
    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for l in 0..LANES {
            product.re[l] = self.re[l] * other.re[l] - self.im[l] * other.im[l];
            product.im[l] = self.re[l] * other.im[l] + self.im[l] * other.re[l];
        }
        product
    }

    /// `self` times a real factor in each lane.
    #[inline(always)]
    pub fn scaled(&self, factors: Lane) -> Self {
        Self { re: products(self.re, factors), im: products(self.im, factors) }
    }

    /// `self -= a * b`.
    #[inline(always)]
    pub fn subtract_product(&mut self, a: Self, b: Self) {
        let product = a.times(&b);
        for l in 0..LANES {
            self.re[l] -= product.re[l];
            self.im[l] -= product.im[l];
        }
    }

    /// The cheap norm `|re| + |im|`.
    #[inline(always)]
    pub fn size(&self) -> Lane {
        let mut size = [0.0; LANES];
        for (l, size) in size.iter_mut().enumerate() {
            *size = self.re[l].abs() + self.im[l].abs();
        }
        size
    }

    /// The squares of the magnitudes.
    #[inline(always)]
    pub fn square(&self) -> Lane {
        let mut square = products(self.re, self.re);
        add_products(&mut square, self.im, self.im);
        square
    }

    /// Real numbers.
    #[inline(always)]
    pub fn real(re: Lane) -> Self {
        Self { re, im: [0.0; LANES] }
    }

    /// One value in each lane.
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

    /// The number in one lane.
    pub fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    /// Adds to the number in one lane.
    pub fn add(&mut self, lane: usize, value: Complex) {
        self.re[lane] += value.re;
        self.im[lane] += value.im;
    }
}
