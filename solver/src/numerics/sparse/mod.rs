//! Sparse matrices that share one pattern.
//!
//! A [`pattern`] says where the entries are, with the unknowns in an [`ordering`] that suits a
//! factorisation. A [`matrix`] is then only a list of values, and a [`pencil`] is three of those.
//! A large matrix keeps its values in [`pages`], which leave out the zeros. [`products`] multiplies
//! either kind by a vector.

pub(crate) mod matrix;
pub(crate) mod ordering;
mod pages;
pub(crate) mod pattern;
pub(crate) mod pencil;
mod products;
