//! Finds where a damped frequency equals the frequency at which the coefficients are taken.
//!
//! A parameter `p` moves the operating point, and so sets the frequency `w(p)` of the coefficients. That is
//! "the line", as on a Campbell diagram. A mode with the root `s(p)` crosses it where its height is zero:
//!
//! ```text
//! Im s(p) - w(p) = 0
//! ```
//!
//! For critical speeds `p` is the speed, and `w` is a multiple of it. For modes whose coefficients depend
//! on frequency, `p` is `w` itself. Either way the coefficients are known at each `p`, so no iteration on
//! modes is needed.
//!
//! `search` solves for the roots on a grid, which must hold every knot of every table. `grading`
//! adds to that grid where a table spans decades. The search halves each
//! `interval` until every mode near the line is known at both ends and can cross at most once. It then
//! follows each mode that does cross to its zero.

mod grading;
mod interval;
mod search;

pub(crate) use grading::graded_grid;
pub(crate) use interval::SLOWER_THAN_THE_LINE;
pub(crate) use search::{Crossing, CrossingSearch};
