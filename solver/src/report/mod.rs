//! Results as people read them.

pub(crate) mod csv;
mod display;
mod drawing;
mod figure;
mod html;
mod text;

pub use display::Units;
pub(crate) use html::{Page, Section};
pub(crate) use text::write_table;
