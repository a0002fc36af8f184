//! A band matrix in blocks of 4 by 4, for real solves that are repeated many thousands of times.
//!
//! A substitution with a band of single numbers waits for one unknown after another. With blocks, each step
//! is a small product that fills a vector register, and there are a quarter as many steps. The four lateral
//! freedoms of a node make a shaft block tridiagonal.
//!
//! - [`layout`] says which blocks are stored, and [`block`] has their arithmetic.
//! - [`factors`] factors `Q(s)` at a real `s`, and solves with it.
//! - [`dense`] is for the products of a reduced model, which has no band.

mod block;
mod dense;
mod factors;
mod layout;

pub(crate) use block::BLOCK;
pub(crate) use dense::DenseMatrix;
pub(crate) use factors::{BlockFactors, BlockPencil};
pub(crate) use layout::BlockLayout;
