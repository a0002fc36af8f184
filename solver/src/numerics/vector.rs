//! Dense vector kernels. Sums keep a fixed order, so every processor gives the same bits.

use super::Complex;
use super::simd::vectorised;

/// A dot product keeps this many partial sums, so that its additions need not wait for each other.
const PARTIAL_SUMS: usize = 16;
/// The same for each of four dot products that are taken together.
const PARTIAL_SUMS_OF_FOUR: usize = 8;
/// Long vectors are worked in pieces of this length, so that one operand stays in the cache.
pub(crate) const PIECE: usize = 2048;

/// `sum(a b)`.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<PARTIAL_SUMS>();
    let (b_blocks, b_rest) = b.as_chunks::<PARTIAL_SUMS>();
    let mut sums = [0.0; PARTIAL_SUMS];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..PARTIAL_SUMS {
            sums[lane] += a[lane] * b[lane];
        }
    }
    // They are hidden from the optimiser, which would otherwise narrow the loop above to suit this sum.
    let mut sums = std::hint::black_box(sums);
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
    }
    sums[0] + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The dot products of `x` with four vectors, which fetches `x` once and keeps four streams going.
#[inline(always)]
fn four_dots(x: &[f64], others: [&[f64]; 4]) -> [f64; 4] {
    const WIDTH: usize = PARTIAL_SUMS_OF_FOUR;
    let (blocks, rest) = x.as_chunks::<WIDTH>();
    let [a, b, c, d] = others.map(|other| &other.as_chunks::<WIDTH>().0[..blocks.len()]);
    let mut sums = [[0.0; WIDTH]; 4];
    for (i, x) in blocks.iter().enumerate() {
        for (sums, other) in sums.iter_mut().zip([&a[i], &b[i], &c[i], &d[i]]) {
            for lane in 0..WIDTH {
                sums[lane] += x[lane] * other[lane];
            }
        }
    }
    let sums = std::hint::black_box(sums);
    std::array::from_fn(|k| {
        let tail = rest.iter().zip(&others[k][WIDTH * blocks.len()..]).map(|(a, b)| a * b);
        sums[k].iter().sum::<f64>() + tail.sum::<f64>()
    })
}

/// `target += factor * source`.
#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// `V' x`: the dot product of `x` with each of the `columns` of `V`.
pub(crate) fn project(columns: &[Vec<f64>], x: &[f64]) -> Vec<f64> {
    let mut products = vec![0.0; columns.len()];
    vectorised(
        #[inline(always)]
        || {
            for (index, piece) in x.chunks(PIECE).enumerate() {
                let start = index * PIECE;
                let (column_fours, last_columns) = columns.as_chunks::<4>();
                let (product_fours, last_products) = products.as_chunks_mut::<4>();
                for (products, columns) in product_fours.iter_mut().zip(column_fours) {
                    let dots = four_dots(piece, [0, 1, 2, 3].map(|k| &columns[k][start..]));
                    for (product, dot) in products.iter_mut().zip(dots) {
                        *product += dot;
                    }
                }
                for (product, column) in last_products.iter_mut().zip(last_columns) {
                    *product += dot(piece, &column[start..][..piece.len()]);
                }
            }
        },
    );
    products
}

/// `target += sign V factors`, over as many of the `columns` of `V` as have a factor.
pub(crate) fn combine(target: &mut [f64], sign: f64, columns: &[Vec<f64>], factors: &[f64]) {
    for (index, piece) in target.chunks_mut(PIECE).enumerate() {
        combine_piece(piece, index * PIECE, sign, columns, factors);
    }
}

/// [`combine`] for one piece of the target, which begins at the row `start`.
fn combine_piece(
    piece: &mut [f64],
    start: usize,
    sign: f64,
    columns: &[Vec<f64>],
    factors: &[f64],
) {
    let factors = &factors[..factors.len().min(columns.len())];
    vectorised(
        #[inline(always)]
        || {
            let piece = &mut *piece;
            let length = piece.len();
            // Four columns at a time pass over the target a quarter as often.
            let (factor_fours, last_factors) = factors.as_chunks::<4>();
            for (factors, columns) in factor_fours.iter().zip(columns.as_chunks::<4>().0) {
                let [a, b, c, d] = [0, 1, 2, 3].map(|k| &columns[k][start..][..length]);
                let factors = factors.map(|factor| sign * factor);
                for i in 0..length {
                    piece[i] += (factors[0] * a[i] + factors[1] * b[i])
                        + (factors[2] * c[i] + factors[3] * d[i]);
                }
            }
            for (factor, column) in last_factors.iter().zip(&columns[4 * factor_fours.len()..]) {
                add_scaled(piece, sign * factor, &column[start..]);
            }
        },
    );
}

/// `V <- V Y`, where `factors` holds the columns of `Y`. It works a piece at a time, in the memory of `V`.
pub(crate) fn recombine(columns: &mut Vec<Vec<f64>>, factors: &[Vec<f64>]) {
    let length = columns.first().map_or(0, Vec::len);
    columns.resize_with(columns.len().max(factors.len()), || vec![0.0; length]);
    let mut pieces = vec![Vec::new(); factors.len()];
    for start in (0..length).step_by(PIECE) {
        for (piece, factors) in pieces.iter_mut().zip(factors) {
            piece.clear();
            piece.resize(PIECE.min(length - start), 0.0);
            combine_piece(piece, start, 1.0, columns, factors);
        }
        for (column, piece) in columns.iter_mut().zip(&pieces) {
            column[start..][..piece.len()].copy_from_slice(piece);
        }
    }
    columns.truncate(factors.len());
}

/// The unit vector along what is left of `x` beside an orthonormal `basis`, by two passes of Gram-Schmidt.
pub(crate) fn orthonormalise(mut x: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for _ in 0..2 {
        let components = project(basis, &x);
        combine(&mut x, -1.0, basis, &components);
    }
    let length = dot(&x, &x).sqrt();
    x.into_iter().map(|value| value / length).collect()
}

/// The largest of some numbers that are not negative; NaN if any of them is, and 0 if there are none.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |top, value| if value > top || value.is_nan() { value } else { top })
}

/// `sum(conj(a) weight^2 b)`.
pub(crate) fn weighted_inner(a: &[Complex], b: &[Complex], weights: &[f64]) -> Complex {
    a.iter().zip(b).zip(weights).map(|((a, b), weight)| a.conj() * b * weight * weight).sum()
}

/// `sqrt(sum(|x|^2 weight^2))`.
pub(crate) fn weighted_norm(x: &[Complex], weights: &[f64]) -> f64 {
    x.iter().zip(weights).map(|(x, weight)| x.norm_sqr() * weight * weight).sum::<f64>().sqrt()
}
