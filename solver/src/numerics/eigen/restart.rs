//! Shrinks a [Krylov basis](super::krylov) to its best Ritz vectors, from which it can grow again.
//!
//! With the blocks of `H` as in [`ritz`](super::ritz), let the orthonormal columns of `Y` span some
//! eigenvectors of `H22`, so that `H22 Y = Y T`. The factorisation `A V = V H` then still holds with
//!
//! ```text
//!                                  [ H11  H12 Y ]
//! V <- [ V1  V2 Y  V3 ],      H <- [  0     T   ]
//!                                  [  0   H32 Y ]
//! ```
//!
//! The Ritz pairs that are kept have the same values and errors as before.
//!
//! Sources (not consulted; cited at second hand): Morgan, "On restarting the Arnoldi method for large
//! nonsymmetric eigenvalue problems", 1996; Stewart, "A Krylov-Schur algorithm for large eigenproblems", 2001.

use super::krylov::KrylovBasis;
use super::ritz::RitzPair;
use crate::numerics::vector::{add_scaled, combine, largest, orthonormalise, project};

/// The largest entry that `H22 Y - Y T` may have, over the largest of `H`. It is about what rounding leaves
/// in the dense solve, so a restart adds no error of another order.
const MOST_DEFECT: f64 = 200.0 * f64::EPSILON;

/// Restarts from the `kept` pairs and their conjugates. If their vectors are too nearly dependent, as at a
/// defective root, it leaves the basis as it is and returns false.
pub(super) fn restart(basis: &mut KrylovBasis<'_>, kept: &[RitzPair]) -> bool {
    let y = real_span(kept);
    let Some(images) = images_of(basis, &y) else { return false };
    basis.replace(&y, images);
    true
}

/// The columns of `Y`.
fn real_span(pairs: &[RitzPair]) -> Vec<Vec<f64>> {
    let mut y = Vec::new();
    // Of two conjugates, the one below the axis is listed first. Its two parts span both.
    for pair in pairs.iter().filter(|pair| pair.theta.im <= 0.0) {
        y.push(orthonormalise(pair.multiples.iter().map(|value| value.re).collect(), &y));
        if pair.theta.im < 0.0 {
            y.push(orthonormalise(pair.multiples.iter().map(|value| value.im).collect(), &y));
        }
    }
    y
}

/// The columns of `[H12 Y; T; H32 Y]`. `None` unless `H22 Y = Y T` holds to rounding.
fn images_of(basis: &KrylovBasis<'_>, y: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    let columns = &basis.images[basis.locked..];
    let norm = largest(columns.iter().flatten().map(|entry| entry.abs()));
    let image_of = |multiples: &Vec<f64>| {
        let mut image = vec![0.0; basis.vectors.len()];
        for (&multiple, column) in multiples.iter().zip(columns) {
            add_scaled(&mut image, multiple, column);
        }
        let (above, rest) = image.split_at_mut(basis.locked);
        let (middle, below) = rest.split_at_mut(columns.len());
        let t = project(y, middle);
        combine(middle, -1.0, y, &t);
        let defect = largest(middle.iter().map(|entry| entry.abs()));
        (defect <= MOST_DEFECT * norm).then(|| [&*above, t.as_slice(), &*below].concat())
    };
    y.iter().map(image_of).collect()
}
