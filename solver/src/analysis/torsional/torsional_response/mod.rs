//! `torsional_response`: vibratory torque and stress over a range of speeds.
//!
//! `steady` solves the train for each order under the torques from `loads`. `reading` sums the orders in each
//! part, with `waveform` and `family`, and `lists` gathers those readings over the sweep. `limits` gives each
//! part its `stress_limit`, and `criteria` finds with `ranges` and `hump` the speeds at which a part fails.

mod criteria;
mod display;
mod family;
mod hump;
mod limits;
mod lists;
mod loads;
mod options;
mod ranges;
mod reading;
mod result;
mod solve;
mod steady;
mod stress_limit;
mod waveform;

pub(crate) use options::Options;
pub use result::{ForbiddenRange, OrderResponse, PartResponse, SpeedRange, TorsionalResponse};
