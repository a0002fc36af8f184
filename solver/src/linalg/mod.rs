//! Factorisations and eigensolvers for `s^2 M + s C + K`. Nothing here knows of rotors.

mod band;
mod determinant;
mod double;
pub(crate) mod eigen;
mod elimination;
mod factor;
pub(crate) mod lanes;
mod matrix;
mod ordering;
mod pattern;
mod pencil;
pub(crate) mod roots;
mod scalar;
pub(crate) mod vector;
pub(crate) mod winding;

pub(crate) use determinant::LongProduct;
pub(crate) use double::Double;
pub(crate) use elimination::{Elimination, NullVector, negative_eigenvalues, null_space};
pub(crate) use factor::Factor;
pub(crate) use matrix::{Matrix, is_semi_definite};
pub(crate) use pattern::Pattern;
pub(crate) use pencil::Pencil;
pub(crate) use scalar::{Complex, ComplexDouble, Real, Scalar};
