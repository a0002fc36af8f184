//! The dimensions of a film, and the shape of the bore that encloses it.

use std::f64::consts::{PI, TAU};

/// The angle in the load axes at which the grid of a plain bore closes. The film diverges there under every
/// load, so it has mostly ruptured, which is the cheapest to solve.
const SEAM_ANGLE: f64 = PI / 3.0;

/// An oil film between two cylinders, in SI.
#[derive(Clone, Copy)]
pub(crate) struct Film {
    /// The radius of the journal, `R`.
    pub radius: f64,
    /// The length along the axis, `L`.
    pub length: f64,
    /// The radial clearance as assembled, `c`.
    pub clearance: f64,
    /// The dynamic viscosity, `mu`.
    pub viscosity: f64,
}

/// The shape of a bore of equal pads or lobes. Angles are in radians.
#[derive(Clone, PartialEq)]
pub(crate) struct BoreGeometry {
    /// Half the length over the radius, which is `L / D`.
    pub half_length: f64,
    /// Whether it is a whole cylinder with no groove.
    pub is_plain: bool,
    /// The angle of each pad's pivot, from x toward y. A fixed pad has its least clearance there.
    pub pivots: Vec<f64>,
    /// The angle that each pad spans.
    pub arc: f64,
    /// The share of the arc that lies before the pivot, in the sense of rotation.
    pub offset: f64,
    /// One less the ratio of the assembled to the machined clearance.
    pub preload: f64,
    /// Whether the pads are free to tilt about their pivots.
    pub is_tilting: bool,
}

impl BoreGeometry {
    /// A whole cylinder round this film.
    pub fn plain(film: &Film) -> Self {
        Self {
            half_length: film.length / (2.0 * film.radius),
            is_plain: true,
            pivots: vec![SEAM_ANGLE - PI],
            arc: TAU,
            offset: 0.5,
            preload: 0.0,
            is_tilting: false,
        }
    }
}

/// How the load axes lie in the axes of the machine.
///
/// In the load axes the load acts along -y, and the journal turns from x toward y.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LoadAxes {
    /// The angle by which the load is turned from straight down, from x toward y.
    pub direction: f64,
    /// 1 if the journal turns from x toward y. Otherwise it is -1, and the x axis is mirrored.
    pub sense: f64,
}

impl LoadAxes {
    /// The axes of the machine itself.
    pub const UPRIGHT: Self = Self { direction: 0.0, sense: 1.0 };

    /// The angle in the load axes of a line at `angle` in the axes of the machine.
    pub fn angle_of(self, angle: f64) -> f64 {
        let turned = angle - self.direction;
        if self.sense < 0.0 { PI - turned } else { turned }
    }
}
