//! `journal_bearing`: the coefficients of an oil film, from its geometry, load and speed.
//!
//! Both theories work in a frame with the load along -y and a positive spin.

mod finite;
mod pad;
mod short;

use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::OnceLock;

use super::Tone;
use super::{Context, Coordinate, Element, Freedom, Matrices, Place, Role, State, Term};
use crate::design::faults::OIL_WHIRL;
use crate::error::{Error, Result, needed, positive, unused};
use crate::units::{Angle, Force, Length, Viscosity};
use finite::{Bush, Chart};

type Square = [[f64; 2]; 2];

/// The thinnest film, over the clearance, for which coefficients are computed.
const THINNEST: f64 = 0.02;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Keys {
    at: Place,
    to: Option<Place>,
    diameter: Length,
    length: Length,
    radial_clearance: Length,
    viscosity: Viscosity,
    load: Option<Force>,
    theory: Option<Theory>,
    pads: Option<u32>,
    pad_arc: Option<Angle>,
    first_pad: Option<Angle>,
    preload: Option<f64>,
    offset: Option<f64>,
    tilting: Option<bool>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Theory {
    Short,
    Finite,
}

/// An oil film between two cylinders.
#[derive(Clone, Copy)]
pub(super) struct Film {
    pub radius: f64,
    pub length: f64,
    pub clearance: f64,
    pub viscosity: f64,
}

/// Stiffness and damping, and whether the film would be thinner than the theory covers.
struct Coefficients {
    stiffness: Square,
    damping: Square,
    is_overloaded: bool,
}

pub(super) struct JournalBearing {
    places: Vec<(&'static str, Place)>,
    film: Film,
    load: Option<f64>,
    /// For the finite-length theory: the bush, and its chart for each sense of spin.
    finite: Option<(Bush, [OnceLock<Option<Chart>>; 2])>,
}

impl Film {
    pub fn new(
        diameter: Length,
        length: Length,
        clearance: Length,
        viscosity: Viscosity,
        context: &mut Context,
    ) -> Result<Self> {
        let film = Self {
            radius: positive("diameter", diameter.0)? / 2.0,
            length: positive("length", length.0)?,
            clearance: positive("radial_clearance", clearance.0)?,
            viscosity: positive("viscosity", viscosity.0)?,
        };
        if film.clearance > 0.05 * film.radius {
            let remedy =
                "it is usually near a thousandth of the radius; a bare number is in metres";
            return Err(
                Error::input("this is too wide for a thin film", remedy).at("radial_clearance")
            );
        }
        context.check_size("diameter", diameter.0, 5.0);
        context.check_size("length", length.0, 5.0);
        if film.viscosity > 3.0 {
            context.warn(
                "viscosity",
                format!(
                    "{} Pa s is very thick; write \"{0} cP\" if that was meant",
                    film.viscosity
                ),
            );
        }
        Ok(film)
    }
}

pub(super) fn build(keys: Keys, context: &mut Context) -> Result<JournalBearing> {
    let film =
        Film::new(keys.diameter, keys.length, keys.radial_clearance, keys.viscosity, context)?;
    let mut bush = Bush {
        half_length: film.length / (2.0 * film.radius),
        pivots: vec![0.0],
        arc: TAU,
        offset: 0.5,
        preload: 0.0,
        tilting: false,
    };
    if let Some(pads) = keys.pads {
        unused(&[("pads", keys.theory == Some(Theory::Short))], "in short-bearing theory")?;
        bush.tilting = keys.tilting.unwrap_or(false);
        bush.arc = needed("pad_arc", keys.pad_arc, "each pad or lobe spans this angle")?.0;
        (bush.offset, bush.preload) = (keys.offset.unwrap_or(0.5), keys.preload.unwrap_or(0.0));
        let ranges = [
            (
                "pads",
                (if bush.tilting { 3 } else { 1 }..=16).contains(&pads),
                "give 1 to 16 fixed pads, or 3 to 16 tilting ones",
            ),
            (
                "pad_arc",
                bush.arc >= 0.17 && bush.arc * f64::from(pads) <= TAU * (1.0 + 1e-9),
                "give 10 deg or more, and 360 deg at most in all",
            ),
            (
                "offset",
                (0.3..=1.0).contains(&bush.offset),
                "give 0.3 to 1; 0.5 is the middle of the pad",
            ),
            ("preload", (0.0..=0.9).contains(&bush.preload), "give 0 to 0.9"),
        ];
        if let Some((key, _, remedy)) = ranges.iter().find(|(_, fits, _)| !fits) {
            return Err(Error::input("this is outside its range", *remedy).at(key));
        }
        let first = keys.first_pad.map_or(-FRAC_PI_2, f64::from);
        bush.pivots = (0..pads).map(|pad| first + TAU * f64::from(pad) / f64::from(pads)).collect();
    } else {
        let of_pads = [
            ("pad_arc", keys.pad_arc.is_some()),
            ("first_pad", keys.first_pad.is_some()),
            ("preload", keys.preload.is_some()),
            ("offset", keys.offset.is_some()),
            ("tilting", keys.tilting.is_some()),
        ];
        unused(&of_pads, "without \"pads\"")?;
    }
    let is_finite = keys.pads.is_some() || keys.theory == Some(Theory::Finite);
    if !is_finite && film.length > 1.000_001 * film.radius {
        context.warn("length", "short-bearing theory overrates a bearing longer than half its diameter; set \"theory\": \"finite\"");
    }
    Ok(JournalBearing {
        places: Place::at_and_to(keys.at, keys.to),
        film,
        load: keys.load.map(f64::from),
        finite: is_finite.then(|| (bush, Default::default())),
    })
}

/// The size of a bearing's load, and the angle by which it is turned from straight down.
pub(super) fn steady_load(given: Option<f64>, state: &State) -> Result<(f64, f64)> {
    let [x, y] = given.map_or_else(|| state.static_load(), |load| Ok([0.0, -load]))?;
    Ok((x.hypot(y), if x.hypot(y) < 1e-9 { 0.0 } else { x.atan2(-y) }))
}

/// Adds a matrix from the frame of the load. A negative `sense` of spin mirrors that frame.
pub(super) fn add_turned(
    out: &mut Matrices,
    term: Term,
    matrix: Square,
    direction: f64,
    sense: f64,
) {
    let (sine, cosine) = direction.sin_cos();
    let axes = [[sense * cosine, -sine], [sense * sine, cosine]];
    let entry = |i: usize, j: usize| {
        (0..4).map(|k| axes[i][k / 2] * matrix[k / 2][k % 2] * axes[j][k % 2]).sum()
    };
    out.add_with(term, &Freedom::SHIFTS.map(Coordinate::relative), entry);
}

impl Element for JournalBearing {
    fn places(&self) -> Vec<(&'static str, Place)> {
        self.places.clone()
    }

    fn freedoms(&self) -> &[Freedom] {
        &Freedom::SHIFTS
    }

    fn matrices(&self, state: &State, out: &mut Matrices) -> Result<()> {
        // Journal and bush both drag the oil into the wedge.
        let speed = state.speed(0) + state.speed(1);
        let ((load, direction), sense) =
            (steady_load(self.load, state)?, if speed < 0.0 { -1.0 } else { 1.0 });
        let coefficients = match &self.finite {
            None => short::coefficients(&self.film, load, speed.abs()),
            Some((bush, charts)) => {
                let chart = charts[usize::from(speed < 0.0)]
                    .get_or_init(|| Chart::new(bush, direction, sense));
                let lost = || {
                    Error::accuracy(
                        "no film was found that carries the load",
                        "check that a pad lies under the load",
                    )
                };
                chart.as_ref().ok_or_else(lost)?.coefficients(&self.film, load, speed.abs())
            }
        };
        if coefficients.is_overloaded {
            out.warn("at low speed its film is thinner than 2 % of the clearance, and the journal may touch; the coefficients at that limit hold");
        }
        add_turned(out, Term::Stiffness, coefficients.stiffness, direction, sense);
        add_turned(out, Term::Damping, coefficients.damping, direction, sense);
        Ok(())
    }

    fn tones(&self, speeds: &[f64]) -> Result<Vec<Tone>> {
        let whirl =
            Tone::within("oil whirl", OIL_WHIRL.map(|share| share * (speeds[0] + speeds[1])));
        Ok(vec![whirl, Tone::new("excess clearance", speeds[0] - speeds[1])])
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn role(&self) -> Role {
        Role::LoadedSupport
    }
}
