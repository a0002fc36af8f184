//! Finite-element solver for the lateral and torsional vibration of shafts, rotors and gear trains.
//!
//! ```
//! let model: shaftline::Model = r#"{
//!     "materials": {"steel": {"young": "211 GPa", "poisson": 0.3, "density": 7810}},
//!     "shafts": [{"material": "steel", "sections": [{"length": "2 m", "diameter": "50 mm"}]}],
//!     "elements": [{"type": "support", "at": 0}, {"type": "support", "at": "2 m"}],
//!     "analyses": [{"type": "modes", "speed": "3000 rpm", "count": 4}]
//! }"#.parse()?;
//! let results = model.run()?;
//! println!("{results}");
//! assert_eq!(results.modes(0).unwrap()[0].whirl(), Some(shaftline::Whirl::Backward));
//! # Ok::<(), shaftline::Error>(())
//! ```
//!
//! [`Model::load`] reads a file, [`Results::to_json`] holds every result, and [`element`] shows how to
//! add an element type. [`design`] has the closed forms of machine design.

// Some of what the modules offer serves the command line alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

// Data flows one way: a module uses only those in the groups above it.
mod error;
mod finite;
mod input;
mod memory;
mod output;
mod progress;
pub mod units;

mod linalg;

pub mod design;

pub mod element;

mod model;

mod system;

mod analysis;

#[cfg(feature = "cli")]
mod import;
mod report;
mod results;
mod run;
mod schema;
#[cfg(feature = "cli")]
mod snapshot;
mod study;

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod testing;

pub use analysis::{Mode, Whirl};
pub use error::{Error, ErrorKind, Result};
pub use model::Registry;
pub use report::Units;
pub use results::Results;
pub use run::{Model, Movement};
pub use system::{Assembly, Share};
