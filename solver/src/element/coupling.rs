//! `coupling`: a flexible coupling between two shaft ends.

use serde::Deserialize;

use super::disk::RigidBody;
use super::{Context, Coordinate, Element, Freedom, Matrices, Place, State, Term};
use crate::error::{Error, Result, not_negative};
use crate::units::{AngularDamping, AngularStiffness, Damping, Inertia, Mass, Stiffness, or_zero};

#[derive(Deserialize)]
pub(super) struct Keys {
    between: [Place; 2],
    stiffness: AngularStiffness,
    damping: Option<AngularDamping>,
    loss_factor: Option<f64>,
    lateral_stiffness: Option<Stiffness>,
    lateral_damping: Option<Damping>,
    tilt_stiffness: Option<AngularStiffness>,
    tilt_damping: Option<AngularDamping>,
    mass: Option<Mass>,
    polar_inertia: Option<Inertia>,
    diametral_inertia: Option<Inertia>,
}

pub(super) struct Coupling {
    between: [Place; 2],
    /// Stiffness and damping in twist, in shift and in tilt.
    springs: [[f64; 2]; 3],
    loss_factor: f64,
    body: RigidBody,
}

pub(super) fn build(keys: Keys, _: &mut Context) -> Result<Coupling> {
    if keys.between.iter().any(Place::is_ground) {
        return Err(Error::input("a coupling cannot join the ground", "use a torsion_spring or a bearing").at("between"));
    }
    Ok(Coupling {
        between: keys.between,
        springs: [
            [not_negative("stiffness", keys.stiffness.0)?, not_negative("damping", or_zero(keys.damping))?],
            [not_negative("lateral_stiffness", or_zero(keys.lateral_stiffness))?, not_negative("lateral_damping", or_zero(keys.lateral_damping))?],
            [not_negative("tilt_stiffness", or_zero(keys.tilt_stiffness))?, not_negative("tilt_damping", or_zero(keys.tilt_damping))?],
        ],
        loss_factor: not_negative("loss_factor", or_zero(keys.loss_factor))?,
        body: RigidBody::new(keys.mass, keys.polar_inertia, keys.diametral_inertia)?,
    })
}

/// The viscous damping that loses as much in a cycle as a loss factor does.
pub(super) fn hysteretic(stiffness: f64, loss_factor: f64, state: &State) -> f64 {
    if loss_factor > 0.0 && state.frequency() > 0.0 { loss_factor * stiffness / state.frequency() } else { 0.0 }
}

impl Element for Coupling {
    fn places(&self) -> Vec<(&'static str, Place)> {
        Place::between(&self.between)
    }

    fn freedoms(&self) -> &[Freedom] {
        &Freedom::ALL
    }

    fn matrices(&self, state: &State, out: &mut Matrices) -> Result<()> {
        for (freedoms, [stiffness, damping]) in [&[Freedom::Twist][..], &Freedom::SHIFTS, &Freedom::TILTS].into_iter().zip(self.springs) {
            out.add_between(Term::Stiffness, freedoms, stiffness);
            out.add_between(Term::Damping, freedoms, damping);
        }
        if state.moves(Freedom::Twist) {
            out.add_between(Term::Damping, &[Freedom::Twist], hysteretic(self.springs[0][0], self.loss_factor, state));
        }
        (0..2).for_each(|port| self.body.add(0.5, port, state, out));
        Ok(())
    }

    fn gearing(&self) -> Vec<Coordinate> {
        vec![Coordinate::relative(Freedom::Twist)]
    }
}
