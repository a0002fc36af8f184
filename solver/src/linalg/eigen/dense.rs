//! The judge of the fast solver: every root, from the dense companion form.

use nalgebra::DMatrix;

use crate::linalg::{Complex, Matrix, Pencil};

/// All the roots with `|s - shift|` below `1e4 shift`, ascending in magnitude.
pub(crate) fn roots(pencil: &Pencil<'_>, shift: f64) -> Vec<Complex> {
    let n = pencil.size();
    let scale: Vec<f64> = pencil.sizes(shift).iter().map(|size| size.sqrt().recip()).collect();
    let dense = |matrix: &Matrix, factor: f64| {
        DMatrix::from_fn(n, n, |i, j| {
            pencil.pattern.position(i, j).map_or(0.0, |p| matrix.get(p))
                * factor
                * scale[i]
                * scale[j]
        })
    };
    // With s = shift * t: A z = t B z for z = [q; t q], and (A - B)^-1 B has eigenvalues 1 / (t - 1).
    let (mut a, mut b) = (DMatrix::zeros(2 * n, 2 * n), DMatrix::identity(2 * n, 2 * n));
    a.view_mut((0, n), (n, n)).fill_with_identity();
    a.view_mut((n, 0), (n, n)).copy_from(&dense(&pencil.stiffness, -1.0));
    a.view_mut((n, n), (n, n)).copy_from(&dense(&pencil.damping, -shift));
    b.view_mut((n, n), (n, n)).copy_from(&dense(&pencil.mass, shift * shift));
    let inverted = (a - &b).full_piv_lu().solve(&b).expect("the shift is not a root");
    let values = super::ritz::view(&inverted).eigenvalues().expect("the QR iteration converges");
    let mut roots: Vec<Complex> = values
        .iter()
        .filter(|theta| theta.norm() > 1e-4)
        .map(|theta| shift * (theta.inv() + 1.0))
        .collect();
    roots.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
    roots
}
