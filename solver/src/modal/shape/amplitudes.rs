//! The shape of a mode, as results give it.

use schemars::JsonSchema;
use serde::Serialize;

use super::orbit::{is_of_states_alone, longest_shaft};
use crate::element::Freedom;
use crate::modal::Station;
use crate::numerics::Complex;
use crate::numerics::vector::largest;
use crate::system::DofMap;

/// An angle counts as the displacement that it makes over this share of the longest shaft.
const LEVER_SHARE: f64 = 0.01;
/// The least such lever for twist, in m, so that twist counts in a machine with no shaft.
const LEAST_TWIST_LEVER: f64 = 1e-3;
/// Peaks within this share of each other are equal.
const EQUAL_PEAKS: f64 = 1e-6;

/// A mode's motion at each station of its result, in each freedom that the analysis has.
///
/// A station moves as `Re((re + i im) e^(s t))`, where `s` is the root of the mode. The scale is arbitrary:
/// the largest motion is 1 and real. Where there is bending, an angle counts in that as the displacement
/// that it makes over a hundredth of the longest shaft.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Shape {
    /// The tilt in the sense of a positive dx/dz, in rad.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tilt_x: Option<Amplitudes>,
    /// The tilt in the sense of a positive dy/dz, in rad.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tilt_y: Option<Amplitudes>,
    /// The twist in the running direction of each station, in rad.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twist: Option<Amplitudes>,
    /// The horizontal displacement, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<Amplitudes>,
    /// The upward displacement, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<Amplitudes>,
    /// The axial displacement, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<Amplitudes>,
}

/// The complex amplitude of one freedom at each station.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Amplitudes {
    /// The real parts.
    pub re: Vec<f64>,
    /// The imaginary parts.
    pub im: Vec<f64>,
}

impl Shape {
    /// The shape of the mode with this vector of unknowns. It is zero if only state variables move.
    pub(crate) fn new(dof_map: &DofMap<'_>, stations: &[Station], vector: &[Complex]) -> Self {
        let is_still = is_of_states_alone(dof_map, vector);
        let mut lists = Vec::new();
        for freedom in dof_map.assembly_options.motion.iter() {
            let value = |station: &Station| {
                let site = dof_map.mesh.site(station.node);
                let sense =
                    if freedom == Freedom::Twist { dof_map.machine.sense(site) } else { 1.0 };
                if is_still {
                    Complex::ZERO
                } else {
                    dof_map.value(vector, station.node, freedom) * sense
                }
            };
            lists.push((freedom, stations.iter().map(value).collect::<Vec<_>>()));
        }
        let peak = peak(dof_map, &lists);
        let mut shape = Self::default();
        for (freedom, values) in lists {
            // Adding zero turns -0 into 0.
            let scaled = values.iter().map(|value| value / peak);
            let (re, im) = scaled.map(|value| (value.re + 0.0, value.im + 0.0)).unzip();
            let field = match freedom {
                Freedom::X => &mut shape.x,
                Freedom::Y => &mut shape.y,
                Freedom::TiltX => &mut shape.tilt_x,
                Freedom::TiltY => &mut shape.tilt_y,
                Freedom::Twist => &mut shape.twist,
                Freedom::Z => &mut shape.z,
            };
            *field = Some(Amplitudes { re, im });
        }
        shape
    }

    /// The real and imaginary part at each station, of the freedom with this name in files.
    pub(crate) fn get(&self, key: &str) -> Option<Vec<[f64; 2]>> {
        let field = match Freedom::ALL.into_iter().find(|freedom| freedom.key() == key)? {
            Freedom::X => &self.x,
            Freedom::Y => &self.y,
            Freedom::TiltX => &self.tilt_x,
            Freedom::TiltY => &self.tilt_y,
            Freedom::Twist => &self.twist,
            Freedom::Z => &self.z,
        };
        let Amplitudes { re, im } = field.as_ref()?;
        Some(re.iter().zip(im).map(|(&re, &im)| [re, im]).collect())
    }
}

/// The factor that makes a freedom comparable with the others of its analysis.
fn weight(dof_map: &DofMap<'_>, freedom: Freedom) -> f64 {
    let lever = LEVER_SHARE * longest_shaft(dof_map);
    match freedom {
        Freedom::TiltX | Freedom::TiltY => lever,
        Freedom::Twist if dof_map.is_lateral() => lever.max(LEAST_TWIST_LEVER),
        Freedom::X | Freedom::Y | Freedom::Z | Freedom::Twist => 1.0,
    }
}

/// The largest weighted value, or 1 if nothing moves. Of equal peaks it is the first, so that rounding does
/// not choose the sign of a symmetric shape.
fn peak(dof_map: &DofMap<'_>, lists: &[(Freedom, Vec<Complex>)]) -> Complex {
    let mut weighted = Vec::new();
    for (freedom, values) in lists {
        let weight = weight(dof_map, *freedom);
        weighted.extend(values.iter().map(|value| value * weight));
    }
    let top = largest(weighted.iter().map(Complex::norm_sqr));
    let is_peak =
        |value: &Complex| top > 0.0 && value.norm_sqr() >= top * (1.0 - EQUAL_PEAKS).powi(2);
    weighted.into_iter().find(is_peak).unwrap_or(Complex::ONE)
}
