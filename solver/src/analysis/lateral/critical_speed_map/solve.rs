//! Solves the map for each laterally connected group of shafts, and merges their critical speeds.

use rayon::prelude::*;

use super::supports::{MapSupports, treatment};
use super::whirl_speeds::{critical_speeds, whirl_spectrum};
use super::{CriticalSpeedCurve, CriticalSpeedMap, WhirlDirection};
use crate::analysis::AnalysisContext;
use crate::analysis::lateral::bearing_coefficients::Curves;
use crate::diagnostic::Result;
use crate::element::{Freedom, Motion};
use crate::input::Sweep;
use crate::model::Reference;
use crate::numerics::eigen::RootRequest;
use crate::numerics::linspace;
use crate::numerics::parallel::LongTasks;
use crate::present::span;
use crate::system::{
    AssemblyOptions, CoarsestMesh, DofMap, OperatingPoint, solve_on_refined_mesh_with,
};
use crate::units::{Stiffness, rpm};

/// The bearings' own curves have this many speeds, unless those are given.
const DEFAULT_BEARING_SPEEDS: usize = 20;

/// The options, checked against the machine.
pub(super) struct Problem<'a, 'm> {
    pub coarsest_mesh: CoarsestMesh<'m>,
    pub reference: Reference,
    pub request: RootRequest,
    pub supports: MapSupports,
    /// One shaft of each group that is solved. The group whirls at its speed.
    pub leading_shafts: Vec<usize>,
    pub whirl: WhirlDirection,
    pub stiffnesses: &'a Sweep<Stiffness>,
    pub bearing_speeds: Option<&'a [f64]>,
}

/// The one plane in which the map is solved.
pub(super) fn vertical_plane() -> Motion {
    Motion::of(&[Freedom::Y, Freedom::TiltY])
}

impl Problem<'_, '_> {
    /// How the map sees the group of one leading shaft.
    pub fn assembly_options(&self, shaft: usize) -> AssemblyOptions {
        let reference = Reference::turning_at(self.coarsest_mesh.machine.shafts[shaft].ratio);
        let whirl = match self.whirl {
            WhirlDirection::Forward => 1.0,
            WhirlDirection::Backward => -1.0,
        };
        AssemblyOptions {
            treatment,
            whirl: Some(whirl),
            connected_to: Some(shaft),
            ..AssemblyOptions::new(vertical_plane(), reference)
        }
    }

    pub fn solve(&self, context: &mut AnalysisContext<'_>) -> Result<CriticalSpeedMap> {
        let at_stiffnesses = self.solve_all_groups(context)?;
        let curve = |rank: usize| CriticalSpeedCurve {
            speed_rpm: at_stiffnesses
                .iter()
                .map(|speeds| speeds.get(rank).copied().map(rpm))
                .collect(),
        };
        let curve_count = at_stiffnesses.iter().map(Vec::len).max().unwrap_or(0);
        let highest = at_stiffnesses.iter().flatten().copied().fold(0.0, f64::max);
        let speeds = match self.bearing_speeds {
            Some(speeds) => speeds.to_vec(),
            None => {
                linspace(highest / DEFAULT_BEARING_SPEEDS as f64, highest, DEFAULT_BEARING_SPEEDS)
            }
        };
        Ok(CriticalSpeedMap {
            whirl: self.whirl,
            stiffnesses_n_per_m: self.stiffnesses.values.clone(),
            critical_speeds: (0..curve_count).map(curve).collect(),
            bearings: self.bearing_curves(&speeds)?,
            speeds_rpm: speeds.into_iter().map(rpm).collect(),
        })
    }

    /// At each stiffness, the lowest critical speeds of the whole machine, as speeds of the reference.
    fn solve_all_groups(&self, context: &mut AnalysisContext<'_>) -> Result<Vec<Vec<f64>>> {
        let machine = context.machine;
        let stiffness_count = self.stiffnesses.values.len();
        machine.progress.expect(self.leading_shafts.len() * stiffness_count);
        let mut merged = vec![Vec::new(); stiffness_count];
        for &shaft in &self.leading_shafts {
            let to_reference = self.reference.ratio() / machine.shafts[shaft].ratio.abs();
            for (speeds, of_group) in merged.iter_mut().zip(self.solve_group(context, shaft)?) {
                speeds.extend(of_group.into_iter().map(|speed| to_reference * speed));
                speeds.sort_by(f64::total_cmp);
                speeds.truncate(self.request.count);
            }
        }
        Ok(merged)
    }

    /// At each stiffness, the critical speeds of one shaft's group, as speeds of that shaft.
    fn solve_group(
        &self,
        context: &mut AnalysisContext<'_>,
        shaft: usize,
    ) -> Result<Vec<Vec<f64>>> {
        let Self { supports, request, .. } = self;
        // One mesh serves the softest and the stiffest bearings.
        let extremes = self.stiffnesses.ends();
        let system = solve_on_refined_mesh_with(
            &self.coarsest_mesh,
            self.assembly_options(shaft),
            extremes.len(),
            *request,
            |system, case, request| {
                system.without_warnings(|| {
                    whirl_spectrum(system, supports, extremes[case], 0.0, request)
                })
            },
        )?
        .system;
        let progress = &context.machine.progress;
        let solve_stiffness = |&stiffness: &f64| {
            progress.advance(1);
            critical_speeds(&system, supports, stiffness, *request)
        };
        let stiffnesses = &self.stiffnesses.values;
        let solved: Vec<Result<_>> = system.without_warnings(|| {
            stiffnesses.par_iter().one_by_one().map(solve_stiffness).collect()
        });
        let solved: Vec<Vec<f64>> = solved.into_iter().collect::<Result<_>>()?;

        // The searches read tables at trial speeds. Only the speeds that they end at deserve a warning.
        let [lowest, highest] = span(solved.iter().flatten().copied());
        for speed in [lowest, highest].into_iter().filter(|speed| speed.is_finite()) {
            context.warnings.extend(supports.warnings_at(&system.dof_map, speed)?);
            system.note_warnings(OperatingPoint::synchronous(speed))?;
        }
        context.collect_warnings(&system, highest.max(0.0));
        Ok(solved)
    }

    /// The true coefficients of each bearing at these speeds.
    fn bearing_curves(&self, speeds: &[f64]) -> Result<Vec<Curves>> {
        let options = AssemblyOptions::new(Motion::LATERAL, self.reference);
        let dof_map = DofMap::on_mesh(self.coarsest_mesh.mesh(|_| 1), options)?;
        self.supports
            .bearings
            .iter()
            .map(|&bearing| Curves::new(&dof_map, bearing, speeds))
            .collect()
    }
}
