//! Numerical methods. Nothing here knows of shafts.
//!
//! Most of them work on the matrix polynomial `Q(s) = s^2 M + s C + K`, which a [`Pencil`] holds. Its
//! matrices are real, sparse and `n x n`. In the formulas, `A'` is a transpose and `x*` a conjugate one.
//!
//! | Module | What it has |
//! |---|---|
//! | [`scalar`] | Real and complex numbers, in plain and in extended precision |
//! | [`vector`], [`simd`] | Dense kernels, compiled for the processor at hand |
//! | [`sparse`] | Patterns, matrices and pencils |
//! | [`factor`] | Band and sparse LU, determinants, inertia and null spaces |
//! | [`batch`] | Eight complex factorisations at once |
//! | [`block_band`], [`gauss`] | Real solves for the inner loop of a time step |
//! | [`basis`], [`dense_pencil`] | Reduced bases, and the projection of matrices on them |
//! | [`eigen`] | The lowest roots of `det Q(s) = 0`, with their shapes |
//! | [`newton`] | Newton's method for small systems |
//! | [`ode`] | Integration in time |
//! | [`roots`] | Roots of one function: finding a real one, and counting the complex ones |
//! | [`interpolate`] | Grids and tables |
//! | [`parallel`] | An even share of long tasks among the threads |
//! | [`memory`] | A check that large work will fit |

pub(crate) mod basis;
pub(crate) mod batch;
pub(crate) mod block_band;
pub(crate) mod dense_pencil;
pub(crate) mod eigen;
mod factor;
mod gauss;
pub(crate) mod interpolate;
mod magnitude;
pub(crate) mod memo;
pub(crate) mod memory;
pub(crate) mod newton;
pub(crate) mod ode;
pub(crate) mod parallel;
pub(crate) mod roots;
mod scalar;
mod simd;
mod sparse;
pub(crate) mod vector;

pub(crate) use factor::choice::Factor;
pub(crate) use factor::definite::is_semi_definite;
pub(crate) use factor::determinant::divide_out_roots;
pub(crate) use factor::elimination::Elimination;
pub(crate) use factor::inertia::{NullVector, negative_eigenvalues, null_space};
pub(crate) use interpolate::spacing::{linspace, linspace_point};
pub(crate) use magnitude::largest_magnitude;
pub(crate) use scalar::complex_double::ComplexDouble;
pub(crate) use scalar::double_double::DoubleDouble;
pub(crate) use scalar::field::{Complex, Real, Scalar};
pub(crate) use simd::vectorised;
pub(crate) use sparse::matrix::Matrix;
pub(crate) use sparse::pattern::Pattern;
pub(crate) use sparse::pencil::Pencil;
