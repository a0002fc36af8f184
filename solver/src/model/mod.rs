//! The machine that a model file describes: materials, shafts, elements and their speeds.
//!
//! `read` makes a [`Machine`] from the file. `places` then resolves where each element is attached, and
//! `speeds` finds how fast each part turns.

mod differentials;
mod gearing;
mod machine;
mod places;
mod prepared;
pub(crate) mod progress;
mod read;
mod reference;
mod shaft;
mod speeds;

pub(crate) use machine::{Body, Machine, PlacedElement};
pub(crate) use places::Site;
pub(crate) use prepared::{Earlier, MOST_KEPT_UNKNOWNS};
pub(crate) use reference::Reference;
#[cfg(test)]
pub(crate) use shaft::ShaftKeys;
pub(crate) use shaft::{MOST_ELEMENTS, Shaft};
