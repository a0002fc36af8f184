//! `isolation`: a rigid machine on its mounts, as it is and as it would have to be.

mod mounts;
mod result;

pub(crate) use result::Isolation;

use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_2, SQRT_2};

use crate::analysis::{Job, Summary};
use crate::design::isolation::{inertia_block, least_ratio, magnification, transmissibility};
use crate::design::mounting;
use crate::element::SpringKeys;
use crate::error::{Error, Result, needed, not_negative, positive, unused, within};
use crate::input::{Sweep, even};
use crate::units::{Angle, GRAVITY, Inertia, Length, Mass, Unbalance, hz, or_zero, rpm};
use mounts::Mount;
use result::{Check, Curves, Design, RigidMode};

const MOST_MOUNTS: usize = 1000;
/// This share of a stiffness moves a frequency by about half as much.
const NOTICEABLE: f64 = 0.05;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Options {
    /// By default, that of the model.
    mass: Option<Mass>,
    inertia_block: Option<Mass>,
    /// What every mount is.
    mount: Option<SpringKeys>,
    /// One for each position, where they differ.
    mounts: Option<Vec<SpringKeys>>,
    count: Option<usize>,
    /// x, y and z of each mount, with y up.
    positions: Option<Vec<[Length; 3]>>,
    centre_of_gravity: Option<[Length; 3]>,
    /// About x, y and z through the centre of gravity, with any block.
    inertias: Option<[Inertia; 3]>,
    /// The integrals of xy, yz and zx over the mass.
    products: Option<[Inertia; 3]>,
    /// From the vertical, toward the middle in x.
    inclination: Option<Angle>,
    damping_ratio: f64,
    speeds: Sweep,
    unbalance: Option<Unbalance>,
    /// With `eccentricity`, in place of `unbalance`.
    rotating_mass: Option<Mass>,
    eccentricity: Option<Length>,
    transmissibility_limit: Option<f64>,
    /// The largest sag of rubber over its height.
    strain_limit: Option<f64>,
    #[serde(default)]
    enforce: bool,
}

impl Options {
    fn mounts(&self, job: &mut Job<'_>, weight: f64) -> Result<Vec<Mount>> {
        unused(
            &[("count", self.count.is_some() && self.positions.is_some())],
            "beside \"positions\"",
        )?;
        unused(&[("mount", self.mount.is_some() && self.mounts.is_some())], "beside \"mounts\"")?;
        let placed = [
            ("mounts", self.mounts.is_some()),
            ("centre_of_gravity", self.centre_of_gravity.is_some()),
            ("inertias", self.inertias.is_some()),
        ];
        unused(
            &placed.map(|(key, given)| (key, given && self.positions.is_none())),
            "without \"positions\"",
        )?;
        let count = needed(
            "count",
            self.positions.as_ref().map(Vec::len).or(self.count),
            "or give the \"positions\" of the mounts",
        )?;
        within(
            if self.count.is_some() { "count" } else { "positions" },
            count as f64,
            1.0..=MOST_MOUNTS as f64,
        )?;
        let springs = job.read(|context| match &self.mounts {
            Some(list) if list.len() == count => list
                .iter()
                .enumerate()
                .map(|(index, keys)| {
                    context.within("mounts", index, |context| keys.build(true, context))
                })
                .collect(),
            Some(list) => Err(Error::input(
                format!("there are {} mounts for {count} positions", list.len()),
                "give one for each",
            )
            .at("mounts")),
            None => {
                let keys = needed(
                    "mount",
                    self.mount.as_ref(),
                    "such as {\"type\": \"rubber\", \"shore\", \"diameter\", \"height\"}",
                )?;
                Ok(vec![context.under("mount", |context| keys.build(true, context))?; count])
            }
        })?;
        let centre = self.centre_of_gravity.unwrap_or_default();
        let positions = self.positions.as_ref().map(|list| {
            list.iter()
                .map(|own| [0, 1, 2].map(|axis| own[axis].0 - centre[axis].0))
                .collect::<Vec<_>>()
        });
        mounts::load(
            springs,
            positions.as_deref(),
            within("inclination", or_zero(self.inclination), 0.0..=FRAC_PI_2)?,
            weight,
        )
    }

    fn rigid_modes(&self, mass: f64, mounts: &[Mount]) -> Result<Vec<RigidMode>> {
        unused(
            &[("products", self.products.is_some() && self.inertias.is_none())],
            "without \"inertias\"",
        )?;
        let Some([xx, yy, zz]) = self.inertias.map(|own| own.map(f64::from)) else {
            return Ok(Vec::new());
        };
        let [xy, yz, zx] = self.products.unwrap_or_default().map(|product| -product.0);
        let modes = mounting::rigid_body_modes(
            mass,
            [[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]],
            &mounts::matrices(mounts)?,
        )?;
        Ok(modes
            .into_iter()
            .map(|(frequency, shares)| RigidMode::new(hz(frequency), shares))
            .collect())
    }

    fn unbalance(&self) -> Result<Option<f64>> {
        match (self.unbalance, self.rotating_mass, self.eccentricity) {
            (amount, None, None) => {
                amount.map(|amount| positive("unbalance", amount.0)).transpose()
            }
            (None, Some(mass), Some(offset)) => {
                Ok(Some(positive("rotating_mass", mass.0)? * positive("eccentricity", offset.0)?))
            }
            _ => Err(Error::input(
                "the unbalance is not clear",
                "give \"unbalance\", or \"rotating_mass\" and \"eccentricity\"",
            )),
        }
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Isolation> {
        let own = self.mass.map_or_else(
            || Summary::new(job.machine).map(|summary| summary.mass_kg),
            |mass| Ok(mass.0),
        )?;
        let (own, damping) =
            (positive("mass", own)?, within("damping_ratio", self.damping_ratio, 1e-4..=1.0)?);
        let (mass, [low, high]) =
            (own + not_negative("inertia_block", or_zero(self.inertia_block))?, self.speeds.ends());
        positive("speeds", low)?;
        let (mounts, unbalance) = (self.mounts(job, mass * GRAVITY)?, self.unbalance()?);
        let strain_limit = within("strain_limit", self.strain_limit.unwrap_or(0.2), 0.01..=0.9)?;
        unused(
            &[(
                "strain_limit",
                self.strain_limit.is_some() && !mounts.iter().any(Mount::is_rubber),
            )],
            "without rubber",
        )?;
        let stiffness: f64 = mounts.iter().map(|mount| mount.vertical).sum();
        let natural = (stiffness / mass).sqrt();
        let curves = |speeds: &[f64]| {
            let list = |value: &dyn Fn(f64) -> f64| {
                speeds.iter().map(|&speed| value(speed)).collect::<Vec<f64>>()
            };
            let (passed_on, swing) = (
                |speed: f64| transmissibility(speed / natural, damping),
                |speed: f64| magnification(speed / natural, damping),
            );
            Curves {
                speeds_rpm: list(&rpm),
                frequency_ratio: list(&|speed| speed / natural),
                transmissibility: list(&passed_on),
                magnification: self
                    .rotating_mass
                    .map(|rotating| list(&|speed| rotating.0 / mass * swing(speed))),
                amplitude_m: unbalance.map(|amount| list(&|speed| amount / mass * swing(speed))),
                transmitted_force_n: unbalance
                    .map(|amount| list(&|speed| amount * speed * speed * passed_on(speed))),
            }
        };
        // The peak counts if it lies between the speeds, whatever their grid.
        let peak =
            natural * ((1.0 + 8.0 * damping * damping).sqrt() - 1.0).sqrt() / (2.0 * damping);
        let worst = transmissibility(peak.clamp(low, high) / natural, damping);
        let rigid_modes = self.rigid_modes(mass, &mounts)?;
        let toppling = self.positions.as_ref().map_or(0.0, |_| mounts::toppling_share(&mounts));
        if toppling.abs() > NOTICEABLE && !rigid_modes.is_empty() {
            job.warn(format!(
                "the weight changes the stiffness in rocking by {:+.0} %, which the rigid-body modes leave out",
                -100.0 * toppling
            ));
        }

        let mut checks = vec![Check::at_most(
            "transmissibility",
            "the speed range",
            worst,
            self.transmissibility_limit.unwrap_or(1.0),
        )];
        checks.extend(rigid_modes.last().map(|mode| {
            Check::at_least(
                "lowest speed over frequency",
                "the highest rigid-body mode",
                hz(low) / mode.natural_hz,
                SQRT_2,
            )
        }));
        checks.extend((toppling > 0.0).then(|| {
            Check::at_most("toppling over restoring moment", "the machine", toppling, 1.0)
        }));
        let is_alike = self.positions.is_none();
        let shown = &mounts[..if is_alike { 1 } else { mounts.len() }];
        let label = |index: usize| {
            if is_alike { "each mount".to_owned() } else { format!("mount {}", index + 1) }
        };
        for (index, mount) in shown.iter().enumerate() {
            checks.extend(mount.checks(&label(index), strain_limit));
        }
        for check in checks[1..].iter().filter(|check| !check.passed) {
            job.warn(check.words());
        }
        let design = |limit: f64| {
            let scale = (low / least_ratio(limit, damping)? / natural).powi(2);
            Ok::<_, Error>(Design {
                natural_hz: hz(natural * scale.sqrt()),
                sag_m: GRAVITY / (scale * natural * natural),
                inertia_block_kg: inertia_block(own, stiffness, low, limit, damping)?,
                undamped_inertia_block_kg: inertia_block(own, stiffness, low, limit, 0.0)?,
                mounts: shown.iter().map(|mount| mount.resized(scale, strain_limit)).collect(),
            })
        };
        Ok(Isolation {
            passed: checks.iter().all(|check| check.passed),
            mass_kg: mass,
            count: mounts.len(),
            stiffness_n_per_m: stiffness,
            sag_m: mass * GRAVITY / stiffness,
            natural_hz: hz(natural),
            largest_transmissibility: worst,
            mounts: shown
                .iter()
                .enumerate()
                .map(|(index, mount)| mount.describe(label(index)))
                .collect(),
            curves: curves(&self.speeds.values),
            rigid_body_modes: rigid_modes,
            design: self.transmissibility_limit.map(design).transpose()?,
            checks,
            overview: curves(
                &even(0.01, 1.0, 400)
                    .iter()
                    .map(|share| share * share * 1.2 * high.max(2.0 * natural))
                    .chain([peak])
                    .collect::<Vec<_>>(),
            ),
            enforce: self.enforce,
        })
    }
}
