//! The strength of round shafts, after the ASME code for transmission shafting.

use std::f64::consts::PI;

use super::all_positive;
use crate::error::{Error, Result, needed, not_negative, positive, within};
use crate::linalg::roots::bracketed;

/// The slenderness from which a shaft is a long column.
const LONG_COLUMN: f64 = 115.0;

/// The principal stresses and the largest shear stress, where one normal and one shear stress act.
pub fn principal_stresses(normal: f64, shear: f64) -> [f64; 3] {
    let radius = (normal / 2.0).hypot(shear);
    [normal / 2.0 + radius, normal / 2.0 - radius, radius]
}

/// The code's allowable shear stress: 30 % of the yield strength, and at most 18 % of the tensile.
pub fn allowable_shear(yield_strength: f64, tensile_strength: f64) -> Result<f64> {
    all_positive(&[("yield_strength", yield_strength), ("tensile_strength", tensile_strength)])?;
    Ok((0.3 * yield_strength).min(0.18 * tensile_strength))
}

/// What a keyway leaves of the allowable stress.
pub const KEYWAY_FACTOR: f64 = 0.75;

/// The factor on a compressive force. `slenderness` is the length over the radius of gyration.
///
/// `end_factor` is 1 for hinged ends, 1.6 for bearings and 2.25 for fixed ends. It and `yield_strain`, the
/// yield strength over Young's modulus, matter from a slenderness of 115.
pub fn column_factor(slenderness: f64, end_factor: f64, yield_strain: Option<f64>) -> Result<f64> {
    within("end_factor", end_factor, 0.25..=4.0)?;
    if not_negative("slenderness", slenderness)? < LONG_COLUMN {
        return Ok(1.0 / (1.0 - 0.0044 * slenderness));
    }
    let strain = needed(
        "yield_strength",
        yield_strain,
        "the material of a long column in compression needs it",
    )?;
    Ok((positive("yield_strength", strain)? * slenderness.powi(2) / (PI * PI * end_factor))
        .max(1.0))
}

/// The shear stress that the code compares with the allowable one.
///
/// `loads` are the bending moment, the torque and the axial force, each already times its shock or
/// column factor. `bore_ratio` is the bore over the diameter.
pub fn asme_stress(
    diameter: f64,
    bore_ratio: f64,
    [moment, torque, force]: [f64; 3],
) -> Result<f64> {
    let square = within("bore_ratio", bore_ratio, 0.0..=0.999)?.powi(2);
    let bending =
        moment.abs() + force.abs() * positive("diameter", diameter)? * (1.0 + square) / 8.0;
    Ok(16.0 * bending.hypot(torque) / (PI * diameter.powi(3) * (1.0 - square * square)))
}

/// The least diameter from which [`asme_stress`] stays within `allowable`.
///
/// `loads` gives the loads at a diameter, since the column factor depends on it.
pub fn asme_diameter(
    allowable: f64,
    bore_ratio: f64,
    loads: impl Fn(f64) -> Result<[f64; 3]>,
) -> Result<f64> {
    let excess = |diameter: f64| {
        Ok::<_, Error>(
            asme_stress(diameter, bore_ratio, loads(diameter)?)?
                / positive("allowable_shear", allowable)?
                - 1.0,
        )
    };
    let mut safe = [1e3, excess(1e3)?];
    if safe[1] > 0.0 {
        return Err(Error::input(
            "no shaft under a kilometre thick carries these loads",
            "check their units",
        ));
    }
    if safe[1] == -1.0 && loads(1.0)? == [0.0; 3] {
        return Ok(0.0);
    }
    // It comes down from above: the column factor jumps, so a thinner shaft may pass where this one fails.
    for _ in 0..600 {
        let step = if safe[1] < -0.9 { 0.6 } else { 0.98 };
        let next = [step * safe[0], excess(step * safe[0])?];
        if next[1] > 0.0 {
            return bracketed(safe, next, 1e-13, excess);
        }
        safe = next;
    }
    Ok(safe[0])
}

/// The diameter at which a torque twists a shaft by `twist` radians in each metre.
pub fn twist_diameter(torque: f64, shear_modulus: f64, twist: f64, bore_ratio: f64) -> Result<f64> {
    all_positive(&[("shear_modulus", shear_modulus), ("twist_limit", twist)])?;
    Ok((32.0 * torque.abs() / (PI * shear_modulus * twist * hollow_shares(bore_ratio)?[1]))
        .powf(0.25))
}

/// The diameter at which a moment gives the `allowable` bending stress. Along an axle, this is the
/// profile of equal strength.
pub fn bending_diameter(moment: f64, allowable: f64, bore_ratio: f64) -> Result<f64> {
    Ok((32.0 * moment.abs()
        / (PI * positive("allowable_bending", allowable)? * hollow_shares(bore_ratio)?[1]))
        .cbrt())
}

/// The weight and the strength of a hollow shaft, over those of a solid one of the same diameter.
pub fn hollow_shares(bore_ratio: f64) -> Result<[f64; 2]> {
    let square = within("bore_ratio", bore_ratio, 0.0..=0.999)?.powi(2);
    Ok([1.0 - square, 1.0 - square * square])
}

/// What a notch leaves of the fatigue limit: `1 / (1 + (concentration - 1) share)`.
///
/// `concentration` is Lehr's beta for the fillet, and `share` is Klingelnberg's lambda for the step.
pub fn notch_factor(concentration: f64, share: f64) -> Result<f64> {
    Ok(1.0
        / (1.0
            + (within("concentration", concentration, 1.0..=20.0)? - 1.0)
                * within("share", share, 0.0..=1.0)?))
}

/// The strength of a smooth specimen, times the factors for the finish and for a notch.
pub fn fatigue_limit(base_strength: f64, finish_factor: f64, notch_factor: f64) -> Result<f64> {
    Ok(positive("base_strength", base_strength)?
        * within("finish_factor", finish_factor, 0.01..=1.0)?
        * within("notch_factor", notch_factor, 0.01..=1.0)?)
}
