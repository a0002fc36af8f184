//! `Q(s) = s^2 M + s C + K`, with a different `s` in each lane.

use super::{Entries, LANES, Pack};
use crate::numerics::{Complex, Pattern, Pencil};

/// A pencil in plain precision, laid out once for all the work in lanes that follows.
pub(crate) struct LanePencil<'a> {
    pattern: &'a Pattern,
    /// `m`, `c` and `k` side by side at each position.
    entries: Vec<[f64; 3]>,
}

/// One row of `M x`, `C x` and `K x`.
#[derive(Default)]
pub(super) struct RowProducts {
    pub mass: Pack,
    pub damping: Pack,
    pub stiffness: Pack,
}

impl<'a> LanePencil<'a> {
    pub fn new(pencil: &Pencil<'a>) -> Self {
        let count = pencil.pattern.entries();
        let [mass, damping, stiffness] =
            [&pencil.mass, &pencil.damping, &pencil.stiffness].map(|matrix| matrix.values(count));
        let entries = mass.iter().zip(&*damping).zip(&*stiffness).map(|((&m, &c), &k)| [m, c, k]);
        Self { pattern: pencil.pattern, entries: entries.collect() }
    }

    /// `Q(s)` for the `s` of each lane.
    pub fn at(&self, s: [Complex; LANES]) -> Shifted<'_> {
        Shifted { pencil: self, shifts: Shifts::new(s) }
    }

    /// One row of each matrix times `x`. Nearly every entry of a shaft has either `c` alone, where it joins
    /// the two planes of bending, or `m` and `k`.
    #[inline(always)]
    pub(super) fn times(&self, row: usize, x: &[Pack]) -> RowProducts {
        let mut sums = RowProducts::default();
        let entries = &self.entries[self.pattern.span(row)];
        for (&[mass, damping, stiffness], &column) in entries.iter().zip(self.pattern.columns(row))
        {
            let x = &x[column];
            if damping.to_bits() != 0 {
                sums.damping.add_scaled(damping, *x);
            }
            if (mass.to_bits() | stiffness.to_bits()) != 0 {
                sums.mass.add_scaled(mass, *x);
                sums.stiffness.add_scaled(stiffness, *x);
            }
        }
        sums
    }
}

/// The value of `s` in each lane, and its square.
#[derive(Clone, Copy)]
pub(crate) struct Shifts {
    pub(super) s: Pack,
    squares: Pack,
}

impl Shifts {
    pub fn new(s: [Complex; LANES]) -> Self {
        Self { s: Pack::of(s), squares: Pack::of(s.map(|s| s * s)) }
    }

    /// `s^2 m + s c + k`.
    #[inline(always)]
    pub fn entry(&self, [mass, damping, stiffness]: [f64; 3]) -> Pack {
        let mut value = Pack::default();
        for l in 0..LANES {
            value.re[l] = stiffness + damping * self.s.re[l] + mass * self.squares.re[l];
            value.im[l] = damping * self.s.im[l] + mass * self.squares.im[l];
        }
        value
    }
}

/// The matrix `Q(s)` of each lane.
pub(crate) struct Shifted<'a> {
    pub(super) pencil: &'a LanePencil<'a>,
    pub(super) shifts: Shifts,
}

impl Entries for Shifted<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> Pack {
        self.shifts.entry(self.pencil.entries[position])
    }

    /// Subtracts `K x + s C x + s^2 M x`, which takes real products in place of complex ones.
    #[inline(always)]
    fn subtract<const EXACT: bool>(&self, _: &Pattern, x: &[Pack], residual: &mut [Pack]) {
        for (row, residual) in residual.iter_mut().enumerate() {
            let RowProducts { mass, damping, stiffness } = self.pencil.times(row, x);
            let mut rest = *residual;
            rest.add_scaled(-1.0, stiffness);
            rest.subtract_product(self.shifts.s, damping);
            rest.subtract_product(self.shifts.squares, mass);
            *residual = rest;
        }
    }
}
