//! The signs of the eigenvalues of a symmetric matrix, and its null space, from the pivots of `L D L'`.
//!
//! By Sylvester's law of inertia, `D` has as many negative, zero and positive entries as the matrix has
//! eigenvalues of each kind.

use super::pivots::for_each_pivot;
use crate::numerics::{DoubleDouble, Elimination, Matrix, Pattern, Real, Scalar};

/// A pivot below this share of its diagonal entry is zero. True pivots stay above 1e-14 at a million
/// elements, and rounding stays below 1e-24.
const ZERO_PIVOT: f64 = 1e-20;

/// The number of negative eigenvalues of the symmetric matrix with this `entry` at each position. `None` if
/// a pivot vanishes.
pub(crate) fn negative_eigenvalues<T: Real>(
    pattern: &Pattern,
    entry: impl Fn(usize) -> T,
) -> Option<usize> {
    let mut count = 0;
    let mut is_regular = true;
    for_each_pivot(pattern, entry, &mut |_, pivot: T| {
        is_regular &= pivot.value().is_normal();
        count += usize::from(pivot.value() < 0.0);
        pivot.inverse()
    });
    is_regular.then_some(count)
}

/// A vector that a matrix maps to zero. It is 1 at its pivot, and 0 at the pivots of the others.
#[derive(Clone, Debug)]
pub(crate) struct NullVector {
    /// The unknown at which the elimination met a pivot of zero.
    pub pivot: usize,
    pub vector: Vec<f64>,
}

/// The null space of a symmetric semi-definite matrix whose terms are all of a size near 1. `None` if
/// it has more than `most` dimensions.
///
/// In such a matrix a zero pivot comes with a row of zeros, so its unknown is free. Setting it to 1 and
/// solving `U x = 0` in the rows above gives a null vector.
pub(crate) fn null_space(
    pattern: &Pattern,
    matrix: &Matrix,
    most: usize,
) -> Option<Vec<NullVector>> {
    let entry = |position: usize| matrix.entry::<DoubleDouble>(position);
    let is_held =
        |k: usize, pivot: DoubleDouble| pivot.high > ZERO_PIVOT * matrix.get(pattern.diagonal(k));
    // A reciprocal of zero holds the unknown at zero.
    let invert = |k: usize, pivot: DoubleDouble| {
        if is_held(k, pivot) { pivot.inverse() } else { DoubleDouble::ZERO }
    };

    // Most matrices have no null space, which the pivots show without the memory for the factors.
    let mut zero_pivots = Vec::new();
    for_each_pivot(pattern, entry, &mut |k, pivot| {
        zero_pivots.extend((!is_held(k, pivot)).then_some(k));
        invert(k, pivot)
    });
    if zero_pivots.is_empty() {
        return Some(Vec::new());
    }
    if zero_pivots.len() > most {
        return None;
    }
    let factors = Elimination::new(pattern, entry, invert);
    let null_vector = |pivot: usize| {
        let mut x = vec![DoubleDouble::ZERO; pattern.size()];
        x[pivot] = 1.0.into();
        factors.back_substitute(&mut x, pivot);
        NullVector { pivot, vector: x.iter().map(|value| value.high).collect() }
    };
    Some(zero_pivots.into_iter().map(null_vector).collect())
}
