//! `torsion_spring`: a massless spring and damper in twist.

use serde::Deserialize;

use super::{Context, Coordinate, Element, Freedom, Matrices, Place, State, Term};
use crate::error::{Result, not_negative};
use crate::units::{AngularDamping, AngularStiffness};

#[derive(Deserialize)]
pub(super) struct TorsionSpring {
    between: [Place; 2],
    stiffness: AngularStiffness,
    #[serde(default)]
    damping: AngularDamping,
}

pub(super) fn build(spring: TorsionSpring, _: &mut Context) -> Result<TorsionSpring> {
    not_negative("stiffness", spring.stiffness.0)?;
    not_negative("damping", spring.damping.0)?;
    Ok(spring)
}

impl Element for TorsionSpring {
    fn places(&self) -> Vec<(&'static str, Place)> {
        Place::between(&self.between)
    }

    fn freedoms(&self) -> &[Freedom] {
        &[Freedom::Twist]
    }

    fn matrices(&self, _: &State, out: &mut Matrices) -> Result<()> {
        let twist = [Coordinate::relative(Freedom::Twist)];
        out.add(Term::Stiffness, &twist, [[self.stiffness.0]]);
        out.add(Term::Damping, &twist, [[self.damping.0]]);
        Ok(())
    }

    /// A spring to the ground acts on the vibration alone; it does not stop the train.
    fn gearing(&self) -> Vec<Coordinate> {
        if self.between.iter().any(Place::is_ground) {
            Vec::new()
        } else {
            vec![Coordinate::relative(Freedom::Twist)]
        }
    }
}
