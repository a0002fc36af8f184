//! `gear_mesh`: a pair of gears, rigid or elastic.

use serde::Deserialize;

use super::{Context, Coordinate, Element, Freedom, Matrices, Place, State, Term};
use crate::error::{Error, Result, not_negative, positive, unused};
use crate::units::{AngularDamping, AngularStiffness, Length, or_zero};

#[derive(Deserialize)]
pub(super) struct Keys {
    between: [Place; 2],
    teeth: Option<[u32; 2]>,
    radii: Option<[Length; 2]>,
    #[serde(default)]
    internal: bool,
    stiffness: Option<AngularStiffness>,
    damping: Option<AngularDamping>,
}

pub(super) struct GearMesh {
    between: [Place; 2],
    /// The transmission error, as an angle of the first gear.
    error: Coordinate,
    stiffness: Option<f64>,
    damping: f64,
}

pub(super) fn build(keys: Keys, _: &mut Context) -> Result<GearMesh> {
    if keys.between.iter().any(Place::is_ground) {
        return Err(Error::input(
            "a gear cannot mesh with the ground",
            "name two places that turn",
        )
        .at("between"));
    }
    let (key, sizes) = match (keys.teeth, keys.radii) {
        (Some(teeth), None) => ("teeth", teeth.map(f64::from)),
        (None, Some(radii)) => ("radii", radii.map(f64::from)),
        _ => {
            return Err(Error::input(
                "a gear mesh needs one of \"teeth\" and \"radii\"",
                "give just one",
            ));
        }
    };
    let ratio = positive(key, sizes[1])? / positive(key, sizes[0])?;
    unused(
        &[("damping", keys.damping.is_some() && keys.stiffness.is_none())],
        "on a mesh with no \"stiffness\"",
    )?;
    Ok(GearMesh {
        between: keys.between,
        error: Coordinate::of(0, Freedom::Twist).plus(
            if keys.internal { -ratio } else { ratio },
            1,
            Freedom::Twist,
        ),
        stiffness: keys
            .stiffness
            .map(|stiffness| positive("stiffness", stiffness.0))
            .transpose()?,
        damping: not_negative("damping", or_zero(keys.damping))?,
    })
}

impl Element for GearMesh {
    fn places(&self) -> Vec<(&'static str, Place)> {
        Place::between(&self.between)
    }

    fn freedoms(&self) -> &[Freedom] {
        &[Freedom::Twist]
    }

    fn matrices(&self, _: &State, out: &mut Matrices) -> Result<()> {
        let error = [self.error.clone()];
        out.add(Term::Stiffness, &error, [[self.stiffness.unwrap_or(0.0)]]);
        out.add(Term::Damping, &error, [[self.damping]]);
        Ok(())
    }

    fn constraints(&self) -> Vec<Coordinate> {
        if self.stiffness.is_some() { Vec::new() } else { self.gearing() }
    }

    fn gearing(&self) -> Vec<Coordinate> {
        vec![self.error.clone()]
    }
}
