//! Fluid films, as plain functions of geometry. Nothing here knows of elements, ports or model files.
//!
//! Every film is thin, laminar, incompressible and of constant viscosity `mu`, so that its pressure `p`
//! obeys Reynolds' equation. Between a journal of radius `R` that turns at `W` and a bore at rest,
//!
//! ```text
//! 1/R^2 d/da (h^3 dp/da) + d/dz (h^3 dp/dz) = 6 mu W dh/da + 12 mu dh/dt
//! ```
//!
//! where `a` is the angle in the sense of rotation, `z` runs along the axis, and `h` is the thickness of
//! the film. The pressure is zero at the edges, and is nowhere negative.
//!
//! | Module | What it solves |
//! |---|---|
//! | [`short_bearing`] | The equation without its first term, in closed form |
//! | [`squeeze_film`] | The same with no spin, for a centred circular orbit; also its long form |
//! | `grid`, `flow` | The whole equation on one pad, by finite volumes |
//! | `block_factor`, `cavitation` | Its pressure, and where its film ruptures |
//! | `pad` | The force on that pad, with its stiffness and damping |
//! | `tilting_pad` | The tilt at which a pad has no moment about its pivot |
//! | `equilibrium` | The position at which the pads together carry a load |
//! | [`finite_bearing`] | Stiffness and damping over the whole range of load |
//!
//! Results are in the *load axes*: the load on the journal acts along -y, and the journal turns from x
//! toward y.
//!
//! Source: O. Reynolds, "On the theory of lubrication", Phil. Trans. R. Soc. 177, 1886 (not consulted;
//! cited at second hand).

mod block_factor;
mod cavitation;
mod coefficients;
mod equilibrium;
pub(crate) mod finite_bearing;
mod flow;
mod geometry;
mod grid;
mod pad;
mod shared_tables;
pub(crate) mod short_bearing;
pub(crate) mod squeeze_film;
mod tilting_pad;

pub(crate) use coefficients::{Coefficients, PlaneMatrix, Validity};
pub(crate) use geometry::{BoreGeometry, Film, LoadAxes};
pub(crate) use shared_tables::SharedTables;
