//! The analyses of gear trains and reciprocating machines.

pub(super) mod campbell;
mod crank;
pub(super) mod crank_balance;
mod cycle;
mod drives;
mod excitation;
mod gauges;
mod harmonic;
pub(super) mod holzer;
mod limits;
pub(super) mod mechanism;
mod mesh_order;
pub(super) mod reduction;
mod resonances;
pub(super) mod response;
mod simplify;
mod train;
pub(super) mod transient;
mod waveform;

pub(super) use excitation::bladed;
pub(super) use train::warn_of_table_speed;
