//! `shaft_strength`: every criterion at every point of the static solution.

mod result;

pub(crate) use result::Strength;

use schemars::JsonSchema;
use serde::Deserialize;

use super::joints::{JointKeys, Kind, Seat};
use crate::analysis::loads::{self, Drive, Load};
use crate::analysis::statics::{self, Diagram, Inside, Point};
use crate::analysis::{Job, each};
use crate::design::strength::{
    self, KEYWAY_FACTOR, asme_diameter, asme_stress, bending_diameter, principal_stresses,
};
use crate::element::{Freedom, Place};
use crate::error::{Error, Result, needed, positive, unused};
use crate::model::{Machine, Site};
use crate::units::{Acceleration, Angle, Length, Pressure, Speed, TwistRate, or_zero};
use result::{Cut, Shaft};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Options {
    /// The name of the `static` analysis whose loads are meant.
    #[serde(rename = "static")]
    case: Option<String>,
    loads: Option<Vec<Load>>,
    drives: Option<Vec<Drive>>,
    gravity: Option<Acceleration>,
    speed: Option<Speed>,
    reference: Option<Place>,
    /// By default every shaft is checked.
    shaft: Option<String>,
    allowable_shear: Option<Pressure>,
    bending_factor: Option<f64>,
    torsion_factor: Option<f64>,
    column_length: Option<Length>,
    end_factor: Option<f64>,
    #[serde(default)]
    keyways: Vec<Stretch>,
    #[serde(default)]
    joints: Vec<JointKeys>,
    fatigue: Option<Fatigue>,
    allowable_bending: Option<Pressure>,
    twist_limit: Option<TwistRate>,
    slope_limit: Option<Angle>,
    deflection_limit: Option<Length>,
    required_safety_factor: Option<f64>,
    #[serde(default)]
    enforce: bool,
}

#[derive(Deserialize, JsonSchema)]
struct Stretch {
    from: Place,
    to: Place,
}

#[derive(Deserialize, JsonSchema)]
struct Fatigue {
    /// Of a smooth specimen.
    base_strength: Pressure,
    finish_factor: Option<f64>,
    #[serde(default)]
    notches: Vec<Notch>,
}

#[derive(Deserialize, JsonSchema)]
struct Notch {
    at: Place,
    factor: Option<f64>,
    concentration: Option<f64>,
    share: Option<f64>,
}

impl Notch {
    fn read(&self, machine: &Machine) -> Result<(Site, f64)> {
        let factor = match (self.factor, self.concentration, self.share) {
            (Some(factor), None, None) => crate::error::within("factor", factor, 0.01..=1.0)?,
            (None, Some(concentration), share) => {
                strength::notch_factor(concentration, share.unwrap_or(1.0))?
            }
            _ => {
                return Err(Error::input(
                    "the size of this notch is not clear",
                    "give \"factor\", or \"concentration\" with any \"share\"",
                ));
            }
        };
        Ok((machine.moving_site(&self.at, Freedom::TiltY).map_err(|error| error.at("at"))?, factor))
    }
}

/// The places that weaken the shafts.
struct Features {
    keyways: Vec<[Site; 2]>,
    notches: Vec<(Site, f64)>,
    joints: Vec<Site>,
}

fn position(site: Site, on: usize) -> Option<f64> {
    match site {
        Site::Shaft { shaft, position } if shaft == on => Some(position),
        _ => None,
    }
}

impl Options {
    /// Its own loads, or else those of a `static` analysis of the model.
    fn loading(&self, job: &Job<'_>) -> Result<statics::Options> {
        let own = [
            ("loads", self.loads.is_some()),
            ("drives", self.drives.is_some()),
            ("gravity", self.gravity.is_some()),
            ("speed", self.speed.is_some()),
            ("reference", self.reference.is_some()),
        ];
        let cases: Vec<_> = job
            .static_cases()
            .filter(|(name, _)| self.case.is_none() || *name == self.case.as_deref())
            .collect();
        if self.case.is_some() {
            unused(&own, "beside \"static\"")?;
        } else if cases.is_empty() || own.iter().any(|(_, given)| *given) {
            let (loads, drives) =
                (self.loads.clone().unwrap_or_default(), self.drives.clone().unwrap_or_default());
            return Ok(statics::Options {
                gravity: self.gravity,
                loads,
                drives,
                probes: Vec::new(),
                speed: self.speed.unwrap_or_default(),
                reference: self.reference.clone(),
            });
        }
        match cases[..] {
            [(_, case)] => Ok(case.clone()),
            _ => Err(Error::input(
                format!("{} static analyses could be meant", cases.len()),
                "give one a \"name\", and put that name here",
            )
            .at("static")),
        }
    }

    fn features(&self, machine: &Machine, shafts: &[usize]) -> Result<Features> {
        let checked = |site: Site| {
            let is_checked = shafts.iter().any(|&shaft| position(site, shaft).is_some());
            is_checked.then_some(site).ok_or_else(|| {
                Error::input(
                    "this is not on the shaft that is checked",
                    "move it, or leave out \"shaft\"",
                )
            })
        };
        let joints = each("joints", &self.joints, |joint| {
            checked(
                machine
                    .moving_site(
                        needed("at", joint.at.as_ref(), "a joint is somewhere on the shaft")?,
                        Freedom::TiltY,
                    )
                    .map_err(|error| error.at("at"))?,
            )
        })?;
        let mut keyways = each("keyways", &self.keyways, |keyway| {
            loads::stretch(machine, &keyway.from, &keyway.to)
                .and_then(|ends| checked(ends[0]).map(|_| ends))
        })?;
        for (joint, &site) in self.joints.iter().zip(&joints) {
            if let (Kind::Key, Site::Shaft { shaft, position }) = (joint.kind, site) {
                let end = |side: f64| {
                    (position + side * or_zero(joint.length).abs() / 2.0)
                        .clamp(0.0, machine.shafts[shaft].length)
                };
                keyways.push([-1.0, 1.0].map(|side| Site::Shaft { shaft, position: end(side) }));
            }
        }
        let notches = self.fatigue.as_ref().map_or(&[][..], |fatigue| &fatigue.notches);
        let notches = each("notches", notches, |notch| {
            notch.read(machine).and_then(|own| checked(own.0).map(|_| own))
        });
        Ok(Features { keyways, notches: notches.map_err(|error| error.at("fatigue"))?, joints })
    }

    fn cut(
        &self,
        machine: &Machine,
        shaft: usize,
        features: &Features,
        point: &Point,
        inside: &Inside,
    ) -> Result<Cut> {
        let (here, (ring, material), slack) =
            (or_zero(point.position_m), inside.core, machine.tolerance(shaft));
        let (bore_ratio, turns) = (ring.bore / ring.diameter, machine.shafts[shaft].ratio != 0.0);
        let (moment, torque, force) = (
            inside.bending_moment_nm.hypot(inside.bending_moment_x_nm),
            inside.torque_nm,
            inside.axial_force_n,
        );
        let [bending, shear] =
            [moment, torque.abs() / 2.0].map(|load| load * ring.diameter / ring.polar_moment());
        let (axial, steady) =
            (force / ring.area(), (force / ring.area()).hypot(3.0_f64.sqrt() * shear));
        let normal = axial + bending.copysign(axial + 0.0);

        let covers = |ends: &[Site; 2]| {
            position(ends[0], shaft)
                .zip(position(ends[1], shaft))
                .is_some_and(|(from, to)| (from - slack..=to + slack).contains(&here))
        };
        let allowable = super::allowable(self.allowable_shear, Some(material))?
            * if features.keyways.iter().any(covers) { KEYWAY_FACTOR } else { 1.0 };
        let [on_bending, on_torsion] =
            super::shock_factors(self.bending_factor, self.torsion_factor, turns)?;
        let length = self.column_length.map_or(machine.shafts[shaft].length, f64::from);
        let loads = |diameter: f64| {
            Ok([
                on_bending * moment,
                on_torsion * torque,
                force
                    * super::column_factor(
                        force,
                        length,
                        [diameter, bore_ratio],
                        self.end_factor,
                        Some(material),
                    )?,
            ])
        };

        let notches = features
            .notches
            .iter()
            .filter(|(site, _)| machine.same(*site, Site::Shaft { shaft, position: here }));
        let limit = |fatigue: &Fatigue| {
            strength::fatigue_limit(
                fatigue.base_strength.0,
                fatigue.finish_factor.unwrap_or(1.0),
                notches.map(|(_, factor)| factor).product(),
            )
        };
        let fatigue_limit = self
            .fatigue
            .as_ref()
            .filter(|_| turns)
            .map(limit)
            .transpose()
            .map_err(|error| error.at("fatigue"))?;
        // Soderberg's line: bending reverses with each turn, and the other loads are steady.
        let soderberg = |limit: f64| {
            let elastic = needed(
                "yield_strength",
                material.yield_strength,
                "fatigue needs it of the shaft's material",
            )
            .map_err(|error| error.at("materials").anchored())?;
            Ok::<_, Error>(bending / limit + steady / elastic)
        };

        let (twist, slope, deflection) = (
            torque.abs() / inside.torsional_rigidity,
            point.slope_x_rad.hypot(point.slope_y_rad),
            point.x_m.hypot(point.y_m),
        );
        let over = |key: &str, value: f64, limit: Option<f64>| {
            limit.map(|limit| Ok::<_, Error>(value / positive(key, limit)?)).transpose()
        };
        let von_mises = normal.hypot(3.0_f64.sqrt() * shear);
        let usages = [
            Some(asme_stress(ring.diameter, bore_ratio, loads(ring.diameter)?)? / allowable),
            material.yield_strength.map(|elastic| von_mises / elastic),
            fatigue_limit.map(soderberg).transpose()?,
            over("allowable_bending", bending, self.allowable_bending.map(f64::from))?,
            over("twist_limit", twist, self.twist_limit.map(f64::from))?,
            over("slope_limit", slope, self.slope_limit.map(f64::from))?,
            over("deflection_limit", deflection, self.deflection_limit.map(f64::from))?,
        ];
        let [largest, smallest, radius] = principal_stresses(normal, shear);
        Ok(Cut {
            section: machine.shafts[shaft]
                .sections
                .partition_point(|section| section.start < inside.section_start),
            usages,
            position_m: here,
            diameter_m: ring.diameter,
            bending_moment_nm: moment,
            torque_nm: torque,
            axial_force_n: force,
            normal_stress_pa: normal,
            torsional_stress_pa: shear,
            largest_principal_stress_pa: largest,
            smallest_principal_stress_pa: smallest,
            largest_shear_stress_pa: radius,
            von_mises_stress_pa: von_mises,
            allowable_shear_pa: allowable,
            asme_diameter_m: asme_diameter(allowable, bore_ratio, loads)?,
            equal_strength_diameter_m: self
                .allowable_bending
                .map(|stress| bending_diameter(moment, stress.0, bore_ratio))
                .transpose()?,
            fatigue_limit_pa: fatigue_limit,
            twist_rad_per_m: twist,
            slope_rad: slope,
            deflection_m: deflection,
        })
    }

    /// The torque that enters or leaves the shaft at a site, and the least diameter there.
    fn seat(machine: &Machine, diagrams: &[Diagram], site: Site, required: f64) -> Result<Seat> {
        let Site::Shaft { shaft, position } = site else {
            unreachable!("joints were placed on shafts")
        };
        let is_here = |point: &&Point| {
            machine.same(site, Site::Shaft { shaft, position: or_zero(point.position_m) })
        };
        let sides: Vec<&Inside> = diagrams[shaft]
            .points
            .iter()
            .filter(is_here)
            .filter_map(|point| point.inside.as_ref())
            .collect();
        let torque = match sides[..] {
            [left, .., right] => right.torque_nm - left.torque_nm,
            _ => sides.iter().map(|side| side.torque_nm).sum(),
        };
        if torque.abs() <= 1e-9 * sides.iter().map(|side| side.torque_nm.abs()).sum::<f64>() + 1e-12
        {
            return Err(Error::input(
                format!("no torque enters or leaves the shaft at {position} m"),
                "put the joint where a drive or a torque acts",
            )
            .at("at"));
        }
        Ok(Seat {
            name: machine.describe(site),
            torque,
            diameter: sides.iter().map(|side| side.core.0.diameter).reduce(f64::min),
            required,
        })
    }

    /// Says what the criteria leave out.
    fn warn(&self, job: &mut Job<'_>, features: &Features, shafts: &[(usize, Vec<Cut>)]) {
        let machine = job.machine;
        let is_twisted = |site: &Site| {
            shafts.iter().any(|(shaft, cuts)| {
                position(*site, *shaft).is_some()
                    && cuts.iter().any(|cut| cut.torque_nm.abs() > 1e-9)
            })
        };
        for (index, member) in machine
            .members
            .iter()
            .enumerate()
            .filter(|(_, member)| member.sites.iter().any(is_twisted))
        {
            let ratios: Vec<f64> = member
                .sites
                .iter()
                .filter(|&&site| site != Site::Ground)
                .map(|&site| machine.ratio(site))
                .collect();
            if ratios.iter().any(|&ratio| ratio != ratios[0])
                && !member.element.gearing().is_empty()
                && !member.element.freedoms().contains(&Freedom::X)
            {
                job.warn(format!("{} passes torque but puts no side force on its shafts; add its tooth force or belt pull to the loads", machine.label(index)));
            }
        }
        let Some(fatigue) = &self.fatigue else { return };
        let sections = shafts.iter().flat_map(|(shaft, _)| &machine.shafts[*shaft].sections);
        if sections
            .filter_map(|section| section.layers[0].material.tensile_strength)
            .any(|tensile| fatigue.base_strength.0 > 0.6 * tensile)
        {
            job.warn("the base strength in fatigue is over 0.6 of the tensile strength; smooth steel specimens reach about half");
        }
        let is_notched = |[from, to]: &[Site; 2], shaft: usize| {
            let within = |at: f64| {
                position(*from, shaft)
                    .zip(position(*to, shaft))
                    .is_some_and(|(from, to)| (from..=to).contains(&at))
            };
            features.notches.iter().filter_map(|(site, _)| position(*site, shaft)).any(within)
        };
        if !features
            .keyways
            .iter()
            .all(|ends| shafts.iter().any(|(shaft, _)| is_notched(ends, *shaft)))
        {
            job.warn("a keyway has no notch in \"fatigue\", so its fatigue limit is that of a smooth shaft");
        }
    }

    pub fn run(&self, job: &mut Job<'_>) -> Result<Strength> {
        let machine = job.machine;
        let chosen: Vec<usize> = match (&self.shaft, machine.shafts.len()) {
            (None, count @ 1..) => (0..count).collect(),
            (name, _) => {
                vec![machine.find_shaft(name.as_deref()).map_err(|error| error.at("shaft"))?]
            }
        };
        let (features, required) = (
            self.features(machine, &chosen)?,
            positive("required_safety_factor", self.required_safety_factor.unwrap_or(1.0))?,
        );
        unused(
            &[(
                "fatigue",
                self.fatigue.is_some()
                    && chosen.iter().all(|&shaft| machine.shafts[shaft].ratio == 0.0),
            )],
            "on a shaft that does not turn",
        )?;
        let marks: Vec<Site> = features
            .keyways
            .iter()
            .flatten()
            .chain(features.notches.iter().map(|(site, _)| site))
            .chain(&features.joints)
            .copied()
            .collect();
        let diagrams = self.loading(job)?.solve(job, &marks)?.shafts;
        let cuts_of = |shaft: usize| {
            let points = diagrams[shaft]
                .points
                .iter()
                .filter_map(|point| Some((point, point.inside.as_ref()?)));
            Ok((
                shaft,
                points
                    .map(|(point, inside)| self.cut(machine, shaft, &features, point, inside))
                    .collect::<Result<Vec<Cut>>>()?,
            ))
        };
        let shafts = chosen.into_iter().map(cuts_of).collect::<Result<Vec<_>>>()?;
        let is_pressed =
            shafts.iter().flat_map(|(_, cuts)| cuts).any(|cut| cut.axial_force_n < 0.0);
        unused(
            &[
                ("column_length", self.column_length.is_some() && !is_pressed),
                ("end_factor", self.end_factor.is_some() && !is_pressed),
            ],
            "without compression",
        )?;
        self.warn(job, &features, &shafts);
        let placed: Vec<_> = self.joints.iter().zip(&features.joints).collect();
        let joints = each("joints", &placed, |(keys, site)| {
            keys.check(job, Self::seat(machine, &diagrams, **site, required)?)
        })?;
        let shafts = shafts
            .into_iter()
            .map(|(shaft, cuts)| Shaft::new(machine.shaft_label(shaft), cuts, required))
            .collect();
        Ok(Strength::new(shafts, joints, required, self.enforce))
    }
}
