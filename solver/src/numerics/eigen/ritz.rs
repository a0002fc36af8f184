//! Approximate eigenpairs of the operator, from its small matrix in a [Krylov basis](super::krylov).
//!
//! With `l` locked vectors, `k` further ones that have their images, and `p` that do not yet:
//!
//! ```text
//!     [ H11  H12 ]    l        H22 y2 = theta y2                  k x k
//! H = [  0   H22 ]    k        y1 = (theta I - H11)^-1 H12 y2     l x l
//!     [  0   H32 ]    p        z = V [y1; y2]                     the Ritz vector
//! ```
//!
//! The residual `A z - theta z` has the norm `|H32 y2|`, which needs no work at the size of a state.

use faer::Side;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::failure::Failure;
use super::krylov::KrylovBasis;
use super::schur::Schur;
use super::view::faer_view;
use crate::numerics::Complex;
use crate::numerics::vector::largest;

/// An approximate eigenvalue of the operator, with its vector.
pub(super) struct RitzPair {
    pub theta: Complex,
    /// `|H32 y2|`.
    pub error: f64,
    /// `y2`, of unit length.
    pub multiples: Vec<Complex>,
}

/// Every Ritz pair, by falling `|theta|`.
pub(super) fn pairs(basis: &KrylovBasis<'_>, is_symmetric: bool) -> Result<Vec<RitzPair>, Failure> {
    let first = basis.locked;
    let size = basis.images.len() - first;
    let mut projected = DMatrix::from_fn(size, size, |i, j| basis.entry(first + i, first + j));
    // Both dense solvers want a norm near 1.
    let norm = largest(projected.iter().map(|value| value.abs()));
    if norm == 0.0 {
        return Ok(Vec::new());
    }
    projected /= norm;

    let mut pairs = Vec::with_capacity(size);
    if is_symmetric {
        let eigen = faer_view(&projected)
            .self_adjoint_eigen(Side::Lower)
            .map_err(|_| Failure::Precision)?;
        for k in 0..size {
            let vector = eigen.U().col(k).iter().map(Complex::from).collect();
            pairs.push(RitzPair::new(basis, Complex::from(eigen.S()[k]) * norm, vector));
        }
    } else {
        let schur = Schur::new(projected).ok_or(Failure::Precision)?;
        // The vector of one of each conjugate pair gives that of the other.
        for k in (0..size).filter(|&k| schur.values[k].im >= 0.0) {
            let pair = RitzPair::new(basis, schur.values[k] * norm, schur.vector(k));
            if pair.theta.im > 0.0 {
                pairs.push(pair.conjugate());
            }
            pairs.push(pair);
        }
    }
    if !pairs.iter().all(|pair| pair.theta.is_finite() && pair.error.is_finite()) {
        return Err(Failure::Precision);
    }
    pairs.sort_by(|a, b| b.theta.norm_sqr().total_cmp(&a.theta.norm_sqr()));
    Ok(pairs)
}

/// The eigenvectors of the pencil for some pairs. One more solve restores the unknowns that have no mass.
pub(super) fn shapes(
    basis: KrylovBasis<'_>,
    pairs: &[&RitzPair],
) -> Result<Vec<Vec<Complex>>, Failure> {
    // The operator is real, so it takes the real and the imaginary part of `z = V y` in turn.
    let parts = pairs.iter().map(|pair| pair.parts(&basis)).collect::<Result<Vec<_>, _>>()?;
    if basis.is_large {
        // On one thread, each shape can take the memory that the basis has given up.
        let combinations = parts.concat();
        let mut motions = basis.into_motions(&combinations);
        return Ok(parts.iter().map(|parts| join(motions.by_ref().take(parts.len()))).collect());
    }
    Ok(parts.par_iter().map(|parts| join(parts.iter().map(|part| basis.motion(part)))).collect())
}

/// A complex vector from its real part and any imaginary part.
fn join(mut parts: impl Iterator<Item = Vec<f64>>) -> Vec<Complex> {
    let real = parts.next().unwrap_or_default();
    match parts.next() {
        Some(imaginary) => {
            real.iter().zip(imaginary).map(|(&re, im)| Complex::new(re, im)).collect()
        }
        None => real.iter().map(Complex::from).collect(),
    }
}

impl RitzPair {
    /// From an eigenvalue of `H22`, and its vector at any scale.
    fn new(basis: &KrylovBasis<'_>, theta: Complex, mut multiples: Vec<Complex>) -> Self {
        let length = multiples.iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
        for value in &mut multiples {
            *value /= length;
        }
        let rows_of_h32 = basis.images.len()..basis.vectors.len();
        let square: f64 = rows_of_h32.map(|row| row_times(basis, row, &multiples).norm_sqr()).sum();
        Self { theta, error: square.sqrt(), multiples }
    }

    fn conjugate(&self) -> Self {
        let multiples = self.multiples.iter().map(Complex::conj).collect();
        Self { theta: self.theta.conj(), error: self.error, multiples }
    }

    /// The real part of `[y1; y2]`, and then its imaginary part unless that is zero.
    fn parts(&self, basis: &KrylovBasis<'_>) -> Result<Vec<Vec<f64>>, Failure> {
        let mut multiples = self.locked_multiples(basis).ok_or(Failure::Precision)?;
        multiples.extend(&self.multiples);
        let mut parts = vec![multiples.iter().map(|value| value.re).collect()];
        if multiples.iter().any(|value| value.im != 0.0) {
            parts.push(multiples.iter().map(|value| value.im).collect());
        }
        Ok(parts)
    }

    /// `y1 = (theta I - H11)^-1 H12 y2`.
    fn locked_multiples(&self, basis: &KrylovBasis<'_>) -> Option<Vec<Complex>> {
        let count = basis.locked;
        if count == 0 {
            return Some(Vec::new());
        }
        let shifted = DMatrix::from_fn(count, count, |i, j| {
            self.theta * f64::from(i == j) - basis.entry(i, j)
        });
        let coupling = DVector::from_fn(count, |row, _| row_times(basis, row, &self.multiples));
        shifted.lu().solve(&coupling).map(|solution| solution.as_slice().to_vec())
    }
}

/// One row of `H`, without its locked columns, times `y2`.
fn row_times(basis: &KrylovBasis<'_>, row: usize, multiples: &[Complex]) -> Complex {
    multiples.iter().zip(basis.locked..).map(|(y, column)| y * basis.entry(row, column)).sum()
}
