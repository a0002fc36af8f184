//! Results as people read them.

mod text;

pub(crate) use text::write_table;
