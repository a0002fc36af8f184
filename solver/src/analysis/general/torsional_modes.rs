//! `torsional_modes`: natural frequencies, damping and shapes in twist.
//!
//! It solves the same problem as [`modes`](super::modes), and has the same result.

use serde::Deserialize;

pub use super::modes::Modes;
use super::modes::{check_case, summarise};
use crate::analysis::shared::options::modal_damping_ratio;
use crate::analysis::torsional::shared::train::warn_of_table_speed;
use crate::analysis::{Analysis, AnalysisContext, Duty};
use crate::diagnostic::{Code, Result, Warning};
use crate::element::{Motion, Place};
use crate::modal::{ModalCase, ModeCount};
use crate::model::Machine;
use crate::system::{AssemblyOptions, CoarsestMesh, DofMap, ModesOfInterest};
use crate::units::{Speed, or_zero};

/// The torsional natural frequencies of the train, with their damping and shapes.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// A damping ratio for every undamped mode, added to the damping of the elements. It is from 0 to
    /// below 1, so 2 % is 0.02. Default: `0`.
    modal_damping: Option<f64>,
    /// The speed at which anything that changes with speed is taken. Default: `"0 rpm"`.
    speed: Option<Speed>,
    /// The place that turns at `speed`. Default: the first shaft.
    reference: Option<Place>,
    /// How many oscillating modes to list, from the lowest. Default: `6`.
    #[serde(default)]
    count: ModeCount,
    /// Whether to list the share of each shaft and element in the strain and kinetic energy of each mode.
    /// Default: `false`.
    #[serde(default)]
    energy: bool,
}

impl Options {
    fn case(&self, machine: &Machine) -> Result<ModalCase> {
        let modal_damping = modal_damping_ratio(self.modal_damping)?;
        let reference = machine.reference(self.reference.as_ref())?;
        let assembly_options = AssemblyOptions {
            modal_damping,
            modes_of_interest: ModesOfInterest::Lowest(self.count.0),
            ..AssemblyOptions::new(Motion::TORSIONAL, reference)
        };
        Ok(ModalCase { assembly_options, speed: or_zero(self.speed), count: self.count })
    }

    /// The eigenproblem, with any warning about the options.
    fn validate(&self, context: &mut AnalysisContext<'_>) -> Result<ModalCase> {
        if self.reference.is_some() && self.speed.is_none() {
            let warning = Warning::new(Code::NoEffect, "has no effect without \"speed\"");
            context.warn(warning.at("reference"));
        }
        self.case(context.machine)
    }
}

impl Analysis for Options {
    type Output = Modes;

    fn check(&self, context: &mut AnalysisContext<'_>) -> Result<()> {
        let case = self.validate(context)?;
        check_case(context, case)?;
        // Which elements change with speed does not depend on the mesh, or on modal damping.
        let options = AssemblyOptions { modal_damping: 0.0, ..case.assembly_options };
        let mesh = CoarsestMesh::new(context.machine, &[]).mesh(|_| 1);
        warn_of_table_speed(context, &DofMap::new(mesh, options), self.speed);
        Ok(())
    }

    fn run(&self, context: &mut AnalysisContext<'_>) -> Result<Modes> {
        let solution = self.validate(context)?.solve(context.machine)?;
        warn_of_table_speed(context, &solution.system.dof_map, self.speed);
        summarise(context, solution, self.energy)
    }
}

impl Duty for Options {
    fn modal_case(&self, machine: &Machine) -> Option<Result<ModalCase>> {
        Some(self.case(machine))
    }
}
