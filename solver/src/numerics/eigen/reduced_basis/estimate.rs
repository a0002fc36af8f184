//! The roots of a reduced pencil, of size `r`.
//!
//! With a scale `g` and `theta = g / s`, the roots of `(s^2 Mr + s Cr + Kr) y = 0` come from the eigenvalues
//! of the companion matrix, of size `2 r`:
//!
//! ```text
//! [ -g Kr^-1 Cr    -g^2 Kr^-1 Mr ]
//! [      I               0       ]
//! ```

use faer::linalg::solvers::Solve;
use nalgebra::DMatrix;

use crate::numerics::Complex;
use crate::numerics::dense_pencil::DensePencil;
use crate::numerics::eigen::schur::Schur;
use crate::numerics::eigen::view::faer_view;

/// The finite roots, one for each conjugate pair. `scale` is `g`, about the size of those that are wanted.
pub(crate) fn estimate_roots(pencil: &DensePencil, scale: f64) -> Option<Vec<Complex>> {
    let size = pencil.stiffness.nrows();
    // Kr^-1 Cr and Kr^-1 Mr
    let stiffness = faer_view(&pencil.stiffness).partial_piv_lu();
    let damping = stiffness.solve(faer_view(&pencil.damping));
    let mass = stiffness.solve(faer_view(&pencil.mass));
    let companion = DMatrix::from_fn(2 * size, 2 * size, |i, j| match (i < size, j < size) {
        (true, true) => -scale * damping[(i, j)],
        (true, false) => -scale * scale * mass[(i, j - size)],
        (false, _) => f64::from(i == j + size),
    });
    if !companion.iter().all(|value| value.is_finite()) {
        return None;
    }
    // s = g / theta
    let roots = Schur::values(companion)?.into_iter().map(|theta| scale / theta);
    Some(roots.filter(|s| s.is_finite() && s.im >= 0.0).collect())
}
