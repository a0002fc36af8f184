//! Tests through the public interface, in one program so that they link once.

mod audits_and_peaks;
mod bad_input;
mod beam_formulations;
#[cfg(feature = "cli")]
mod command_line;
mod common;
mod counted_roots;
mod coverage;
mod design;
mod diagnostics;
mod drivetrains;
mod element_states;
mod extension;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "cli")]
mod input_as_written;
mod jacobians;
mod lateral_modes;
mod layers;
mod matrices_and_faults;
mod modal_damping;
#[cfg(feature = "cli")]
mod outputs;
mod outside_analyses;
mod own_speeds;
mod reduced_bases;
#[cfg(feature = "cli")]
mod regression;
mod report;
mod rotordynamics;
mod schemas;
mod shipped_models;
mod statics;
mod steep_tables;
#[cfg(feature = "cli")]
mod studies;
mod time_steps;
mod torsional_modes;
mod torsional_verdicts;
#[cfg(all(unix, feature = "cli"))]
mod tutorial;
mod typed_models;
#[cfg(feature = "cli")]
mod verdicts_and_verify;
