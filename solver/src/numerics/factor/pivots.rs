//! The pivots of an elimination with no exchanges, for a caller that needs no factors.
//!
//! Their product is the determinant, and their signs give the inertia. A band is eliminated in a moving
//! [`window`](super::window), which keeps nothing of the rows that are finished.

use std::array::from_fn;

use super::determinant::LongProduct;
use super::window::{RowWriter, Window, row_writer};
use crate::numerics::batch::{LANES, Pack, Shifts, fill_lanes};
use crate::numerics::simd::vectorised;
use crate::numerics::{Complex, Elimination, Pattern, Pencil, Scalar};

/// Eliminates the matrix with this `entry` at each position of the pattern. `invert` is given the index and
/// the value of each pivot in turn, and returns its reciprocal.
pub(super) fn for_each_pivot<T: Scalar>(
    pattern: &Pattern,
    entry: impl Fn(usize) -> T,
    invert: &mut dyn FnMut(usize, T) -> T,
) {
    match pattern.half_band {
        Some(half) => eliminate_band(pattern, half, &row_writer(pattern, half, entry), invert),
        None => drop(Elimination::new(pattern, &entry as &dyn Fn(usize) -> T, invert)),
    }
}

#[inline(never)]
fn eliminate_band<T: Scalar>(
    pattern: &Pattern,
    half: usize,
    write_row: RowWriter<'_, T>,
    invert: &mut dyn FnMut(usize, T) -> T,
) {
    let mut window = Window::new(pattern, half, write_row, T::ZERO);
    for k in 0..pattern.size() {
        let rows_below = window.advance(k);
        let inverse = invert(k, window.get(k, k));
        for row in rows_below {
            window.eliminate(k, row, inverse);
        }
    }
}

/// `log det Q` at each point, eight at a time, for a band so large that its factors would not stay in the
/// cache. `None` for any other pattern.
pub(super) fn log_determinants_of_large_band(
    pencil: &Pencil<'_>,
    points: &[Complex],
) -> Option<Vec<Complex>> {
    let half = pencil.pattern.half_band.filter(|_| pencil.pattern.is_large())?;
    let of_batch = |batch: &[Complex]| {
        let products = determinants(pencil, half, fill_lanes(batch));
        products.into_iter().take(batch.len()).map(LongProduct::logarithm)
    };
    Some(points.chunks(LANES).flat_map(of_batch).collect())
}

/// The product of the pivots in each lane.
fn determinants(pencil: &Pencil<'_>, half: usize, s: [Complex; LANES]) -> [LongProduct; LANES] {
    let Pencil { pattern, mass, damping, stiffness, .. } = pencil;
    let shifts = Shifts::new(s);
    let entry = |at: usize| shifts.entry([mass.get(at), damping.get(at), stiffness.get(at)]);
    let write_row = row_writer(pattern, half, entry);
    let mut window = Window::new(pattern, half, &write_row, Pack::default());
    let mut products = [LongProduct::ONE; LANES];
    vectorised(
        #[inline(always)]
        || {
            for k in 0..pattern.size() {
                let rows_below = window.advance(k);
                let pivot = window.get(k, k);
                for (lane, product) in products.iter_mut().enumerate() {
                    product.multiply(pivot.get(lane));
                }
                let inverse = Pack::of(from_fn(|lane| pivot.get(lane).inv()));
                for row in rows_below {
                    let entry = window.get(row, k);
                    if entry.size() == [0.0; LANES] {
                        continue;
                    }
                    let factor = entry.times(&inverse);
                    let (targets, sources) = window.targets_and_sources(k, row);
                    for (target, &source) in targets.iter_mut().zip(sources) {
                        target.subtract_product(factor, source);
                    }
                }
            }
        },
    );
    products
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use super::*;
    use crate::numerics::Matrix;

    /// The elimination that keeps its factors is the judge.
    #[test]
    fn a_window_gives_the_pivots_of_the_whole_elimination() {
        const SIZE: usize = 60;
        let groups: Vec<usize> = (0..SIZE - 5).flat_map(|i| [i, i + 1, i + 2 + i % 4]).collect();
        let offsets = (0..=SIZE - 5).map(|group| 3 * group).collect();
        let (pattern, _) = Pattern::coupling(SIZE, offsets, groups);
        let mut random = fastrand::Rng::with_seed(1);
        let [mass, damping, stiffness] = from_fn(|_| {
            let mut matrix = Matrix::default();
            (0..pattern.entries()).for_each(|at| matrix.add(&pattern, at, random.f64() - 0.5));
            Cow::Owned(matrix)
        });
        let pencil = Pencil { pattern: &pattern, mass, damping, stiffness, conservative: false };
        let points: [Complex; LANES] = from_fn(|lane| Complex::new(0.3, 1.0 + lane as f64));
        let half = pattern.half_band.unwrap();
        let in_lanes = determinants(&pencil, half, points);
        for (s, determinant) in points.into_iter().zip(in_lanes) {
            let entry = |position| pencil.entry(position, s);
            let mut expected = Vec::new();
            Elimination::new(&pattern, entry, |_, pivot: Complex| {
                expected.push(pivot);
                pivot.inv()
            });
            for_each_pivot(&pattern, entry, &mut |k, pivot: Complex| {
                assert!((pivot / expected[k] - 1.0).norm() < 1e-9);
                pivot.inv()
            });
            let product: Complex = expected.iter().product();
            assert!((determinant.logarithm().exp() / product - 1.0).norm() < 1e-8);
        }
    }
}
