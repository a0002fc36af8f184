//! The [`Element`] trait, and one file for each built-in type.
//!
//! An element names its places, which become its *ports* 0, 1, ..., and gives its matrices in
//! [`Coordinate`]s of its own choice. The library numbers the unknowns and assembles.
//!
//! ```
//! use shaftline::element::{Coordinate, Element, Freedom, Matrices, Place, State, Term};
//! use shaftline::{Registry, units::Stiffness};
//!
//! /// A magnet that pulls the rotor off centre.
//! #[derive(serde::Deserialize)]
//! struct Magnet {
//!     at: Place,
//!     pull: Stiffness,
//! }
//!
//! impl Element for Magnet {
//!     fn places(&self) -> Vec<(&'static str, Place)> {
//!         vec![("at", self.at.clone())]
//!     }
//!     fn freedoms(&self) -> &[Freedom] {
//!         &[Freedom::X, Freedom::Y]
//!     }
//!     fn matrices(&self, _: &State, out: &mut Matrices) -> shaftline::Result<()> {
//!         for freedom in [Freedom::X, Freedom::Y] {
//!             out.add(Term::Stiffness, &[Coordinate::of(0, freedom)], [[-self.pull.0]]);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut registry = Registry::new();
//! registry.register("magnet", |magnet: Magnet, _| Ok(magnet));
//! let model = registry.parse(r#"{
//!     "elements": [
//!         {"type": "mass", "name": "rotor", "mass": "1 kg"},
//!         {"type": "bearing", "at": "rotor", "kxx": "13 kN/m"},
//!         {"type": "magnet", "at": "rotor", "pull": "3 kN/m"}
//!     ],
//!     "analyses": [{"type": "modes", "count": 1}]
//! }"#)?;
//! let hz = model.run()?.modes(0).unwrap()[0].natural_hz;
//! assert!((hz * std::f64::consts::TAU - 100.0).abs() < 1e-9);
//! # Ok::<(), shaftline::Error>(())
//! ```

pub(crate) mod beam;
mod bearing;
mod belt_and_chain;
mod carried_inertia;
mod context;
mod coordinate;
mod coupling;
mod crack;
mod dampers;
mod disk;
mod gear_mesh;
mod inertia;
mod journal;
mod link;
mod mass;
mod matrices;
mod matrix;
mod place;
mod planetary;
mod rolling_bearing;
mod rub;
mod spring_parts;
mod springs;
mod squeeze_film_damper;
mod state;
mod support;
mod suspension;
pub(crate) mod table;
mod tone;
mod torsion_spring;

pub(crate) use context::MaterialKeys;
#[cfg(feature = "cli")]
pub(crate) use context::named_materials;
pub use context::{Context, Material};
pub(crate) use coordinate::Motion;
pub use coordinate::{Coordinate, Freedom};
pub(crate) use dampers::DamperKeys;
pub(crate) use disk::check_bore;
pub(crate) use matrices::Block;
pub use matrices::{Matrices, Term};
pub(crate) use place::Location;
pub use place::Place;
pub(crate) use rolling_bearing::rolling_tones;
pub(crate) use springs::{Build, Seats, Spring, SpringKeys};
pub(crate) use state::Running;
pub use state::{Instant, State};
pub use tone::Tone;

use crate::{Registry, error::Result};

/// A part of a machine.
pub trait Element: Send + Sync {
    /// Its ports, each with the key of the model file that gave it. The place under `"at"` is the one
    /// that the element's name stands for.
    fn places(&self) -> Vec<(&'static str, Place)>;

    /// The freedoms that it acts on. An analysis that has none of them leaves the element out.
    fn freedoms(&self) -> &[Freedom];

    /// Adds its matrices to `out`.
    ///
    /// It is called once, unless it reads a speed or a frequency from `state`: then it is called
    /// again at each operating point.
    fn matrices(&self, state: &State, out: &mut Matrices) -> Result<()>;

    /// The speeds that the analysis names at which its tables have a knot. `state` is at a speed of 1.
    /// Searches put every knot on their grids, so that no narrow feature of a table is stepped over.
    fn table_speeds(&self, _state: &State) -> Vec<f64> {
        Vec::new()
    }

    /// The frequencies of vibration at which its tables have a knot, in rad/s.
    fn table_frequencies(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Coordinates that it holds at exactly zero.
    fn constraints(&self) -> Vec<Coordinate> {
        Vec::new()
    }

    /// Combinations of [`Freedom::Twist`] that stay zero in steady running. They set shaft speeds.
    fn gearing(&self) -> Vec<Coordinate> {
        Vec::new()
    }

    /// The coordinates along which it has forces that its matrices do not hold. Only analyses in time
    /// use them.
    fn nonlinear_coordinates(&self) -> Vec<Coordinate> {
        Vec::new()
    }

    /// Sets those further forces. They resist as a stiffness does: a spring would give `k * value`.
    fn nonlinear_forces(&self, _instant: &Instant, _forces: &mut [f64]) {}

    /// If those forces come from a contact, how far it has closed: negative while it is open, 0 as it
    /// touches, and 1 once its damping acts in full. Time steps end where this changes sign.
    fn contact_depth(&self, _instant: &Instant) -> Option<f64> {
        None
    }

    /// Whether its nonlinear coordinates include the sag under the machine's weight. Otherwise they are
    /// measured from the static position.
    fn feels_sag(&self) -> bool {
        false
    }

    /// A claim for [the checker](crate::Model::check_elements): `M`, `C` and `K` are symmetric, and `G`
    /// and `H` are skew. The solver itself needs no symmetry.
    fn is_symmetric(&self) -> bool {
        true
    }

    /// A claim for the checker: its forces need not vanish when all its ports move as one body. By
    /// default only an element with one port, which can but act against the ground, is so excused.
    fn resists_rigid_motion(&self) -> bool {
        self.places().len() == 1
    }

    /// The section at which the torque that it carries gives the highest stress, if it has one.
    fn stress_section(&self) -> Option<StressSection> {
        None
    }

    /// The lines that its faults would make in a spectrum, given the speed of each port in rad/s. An error
    /// becomes a warning that they are not known.
    fn tones(&self, _speeds: &[f64]) -> Result<Vec<Tone>> {
        Ok(Vec::new())
    }

    /// Whether it loses contact when the torque through it reverses, as teeth do. A torsional response
    /// checks such an element for that. By default, one with nonlinear forces such as backlash does.
    fn parts_on_reversal(&self) -> bool {
        !self.nonlinear_coordinates().is_empty()
    }

    /// A steady force on its shafts that its matrices leave out, in a few words, such as "belt pull". A
    /// check of strength says that it did not cover it.
    fn omitted_force(&self) -> Option<&'static str> {
        None
    }

    /// How it takes part in carrying steady loads.
    fn role(&self) -> Role {
        Role::Structure
    }
}

/// A cross-section in torsion.
#[derive(Clone, Copy, Debug)]
pub struct StressSection {
    pub(crate) modulus: f64,
    pub(crate) diameter: f64,
}

impl StressSection {
    /// `modulus` is the torque over the largest shear stress, in m^3. `diameter`, in m, is the size
    /// that rules for permissible stress use.
    pub fn new(modulus: f64, diameter: f64) -> Self {
        Self { modulus, diameter }
    }

    pub(crate) fn round(ring: beam::Ring) -> Self {
        Self::new(2.0 * ring.polar_moment() / ring.diameter, ring.diameter)
    }

    pub(crate) fn weaker(self, other: Self) -> Self {
        if other.modulus < self.modulus { other } else { self }
    }
}

/// How an element takes part in carrying steady loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Its stiffness acts and its mass has weight.
    Structure,
    /// It carries load through its stiffness or constraints, and its reaction is reported.
    Support,
    /// It holds port 0 to port 1, or to the ground, under steady load. Its matrices may then depend
    /// on that load, through [`State::static_load`].
    LoadedSupport,
    /// It carries no steady load, as a seal does not.
    Unloaded,
}

pub(crate) fn register_built_in(registry: &mut Registry) {
    registry.add("bearing", bearing::build_bearing);
    registry.add("belt", belt_and_chain::build_belt);
    registry.add("chain", belt_and_chain::build_chain);
    registry.add("coupling", coupling::build);
    registry.add("crack", crack::build);
    registry.add("damper", suspension::build_damper);
    registry.add("disk", disk::build);
    registry.add("gear_mesh", gear_mesh::build);
    registry.add("inertia", inertia::build);
    registry.add("journal_bearing", journal::build);
    registry.add("mass", mass::build);
    registry.add("matrix", matrix::build);
    registry.add("mount", suspension::build_mount);
    registry.add("planetary", planetary::build);
    registry.add("rolling_bearing", rolling_bearing::build);
    registry.add("rotary_damper", suspension::build_rotary_damper);
    registry.add("rub", rub::build);
    registry.add("seal", bearing::build_seal);
    registry.add("spring", suspension::build_spring);
    registry.add("squeeze_film_damper", squeeze_film_damper::build);
    registry.add("support", support::build);
    registry.add("torsion_spring", torsion_spring::build);
    registry.add("translating_mass", carried_inertia::build_mass);
    registry.add("viscous_damper", carried_inertia::build_damper);
}
