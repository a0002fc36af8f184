//! Closed-form machine design, as plain functions in SI.

pub mod frequency;
