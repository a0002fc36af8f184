//! `cross_coupling`: how much applied cross-coupled stiffness a rotor can bear.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::chart::log_dec_chart;
use super::threshold::modes_to_list;
use super::{AppliedCrossCoupling, Evidence};
use crate::analysis::chart::{Axis, Chart};
use crate::analysis::modes::Count;
use crate::analysis::table::{Table, column};
use crate::analysis::{Findings, Job, Judgement};
use crate::element::{Freedom, Motion, Place};
use crate::error::{Result, not_negative, positive};
use crate::input::Sweep;
use crate::system::{Outline, resolve};
use crate::units::{Speed, Stiffness, rpm, short};

#[derive(Deserialize, JsonSchema)]
pub(in crate::analysis) struct CouplingOptions {
    at: Place,
    speed: Speed,
    stiffnesses: Sweep<Stiffness>,
    count: Option<Count>,
    reference: Option<Place>,
}

#[derive(Debug, Serialize)]
pub(in crate::analysis) struct CrossCoupling {
    speed_rpm: f64,
    stiffnesses_n_per_m: Vec<f64>,
    log_dec: Vec<Option<f64>>,
    first_forward_log_dec: Vec<Option<f64>>,
    threshold_n_per_m: Option<f64>,
    stability: Evidence,
}

impl CouplingOptions {
    pub fn run(&self, job: &mut Job<'_>) -> Result<CrossCoupling> {
        let (speed, stiffnesses) = (positive("speed", self.speed.0)?, &self.stiffnesses.values);
        not_negative("stiffnesses", self.stiffnesses.ends()[0])?;
        let site = job.machine.moving_site(&self.at, Freedom::Y).map_err(|error| error.at("at"))?;
        let outline = Outline::new(job.machine, &[site]);
        let setup = job.setup(Motion::LATERAL, self.reference.as_ref())?;
        let want = modes_to_list(&outline, setup, self.count, speed)?;
        let system = resolve(&outline, setup, &[speed], want)?;
        let applied = AppliedCrossCoupling::new(&system, site, speed)?;
        let (modes, threshold): (Vec<Result<_>>, _) = rayon::join(
            || stiffnesses.par_iter().map(|&stiffness| applied.forward_modes(stiffness)).collect(),
            || applied.find_threshold(),
        );
        let (modes, threshold) = (modes.into_iter().collect::<Result<Vec<_>>>()?, threshold?);
        job.heed(&system, want.radius);
        if threshold.stiffness == Some(0.0) {
            job.warn("unstable: a root grows with no applied cross-coupling");
        }
        threshold.evidence.gap().into_iter().for_each(|gap| job.warn(gap));
        Ok(CrossCoupling {
            speed_rpm: rpm(speed),
            stiffnesses_n_per_m: stiffnesses.clone(),
            log_dec: modes.iter().map(|own| own.map(|own| own.least)).collect(),
            first_forward_log_dec: modes.iter().map(|own| own.map(|own| own.first)).collect(),
            threshold_n_per_m: threshold.stiffness,
            stability: threshold.evidence,
        })
    }
}

impl Findings for CrossCoupling {
    fn tables(&self) -> Vec<Table> {
        let columns = vec![
            column("cross-coupling N/m", &self.stiffnesses_n_per_m),
            column("log dec", &self.log_dec),
            column("first forward log dec", &self.first_forward_log_dec),
        ];
        let verdict = self
            .threshold_n_per_m
            .map_or("No cross-coupling here makes it unstable".to_owned(), |threshold| {
                format!("A root grows above {} N/m", short(threshold))
            });
        let title = format!("Applied cross-coupling at {} rpm", short(self.speed_rpm));
        let table = Table::from_columns(title, columns)
            .note("kxy = Q and kyx = -Q, in the shaft's own sense.")
            .note("The log dec is the least among the first forward mode and those below running speed.");
        vec![table.note(format!("{verdict}; {}.", self.stability.words()))]
    }

    fn charts(&self) -> Vec<Chart> {
        vec![log_dec_chart(
            "Log dec against cross-coupling",
            Axis::new("cross-coupling", "N/m"),
            &self.stiffnesses_n_per_m,
            &self.log_dec,
            self.threshold_n_per_m,
        )]
    }

    fn judgements(&self) -> Vec<Judgement> {
        let unstable = (self.threshold_n_per_m == Some(0.0)).then(|| {
            (
                Some(false),
                format!(
                    "A root grows at {} rpm with no cross-coupling applied",
                    short(self.speed_rpm)
                ),
            )
        });
        let gap = self.stability.gap().map(|gap| (None, format!("Applied cross-coupling: {gap}")));
        unstable.into_iter().chain(gap).collect()
    }
}
