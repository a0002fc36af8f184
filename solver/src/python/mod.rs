//! `shaftline._native`, the module behind the Python package. Values cross as JSON text.

mod model;
mod module;
mod study;
mod support;
mod watch;
