//! Refines an automatic mesh until the peaks of a transient settle.
//!
//! A table or an impact has no one frequency by which to choose the mesh beforehand. So the run is
//! repeated with elements twice as long, and then with shorter ones while that changes a peak. The error of
//! the elements falls with the square of their length, so by Richardson's estimate a third of the last
//! change is left.

use super::result::{TorqueHistory, TorsionalTransient};
use crate::analysis::AnalysisContext;
use crate::diagnostic::{Code, Result, Warning};
use crate::numerics::vector::largest;
use crate::system::{CoarsestMesh, System};

/// The mesh is refined while a peak changes by more than this share.
const SETTLED_CHANGE: f64 = 0.01;
/// A last change above this share, which leaves an error of about 1 %, is a warning.
const DOUBTFUL_CHANGE: f64 = 0.03;
/// A peak below this share of the largest is judged as if it were that large.
const NEGLIGIBLE_PEAK: f64 = 1e-3;
const MOST_HALVINGS: i32 = 3;
/// No finer mesh follows a run of more steps times matrix entries than this; it would take minutes.
const MOST_WORK: f64 = 5e7;

/// Makes one run on a system, and leaves its warnings in the context.
type Solver<'a> = dyn Fn(&mut AnalysisContext<'_>, &System<'_>) -> Result<TorsionalTransient> + 'a;

/// The result of `solve` on `system`, or on a finer mesh if it needs one. Only its warnings are kept.
pub(super) fn solve_until_peaks_settle(
    context: &mut AnalysisContext<'_>,
    coarsest_mesh: &CoarsestMesh<'_>,
    system: &System<'_>,
    solve: &Solver<'_>,
) -> Result<TorsionalTransient> {
    let divisions = divisions(coarsest_mesh, system);
    if !divisions.iter().any(|division| division.is_automatic) {
        return solve(context, system);
    }
    let with_elements_times = |factor: f64| {
        let mesh = coarsest_mesh.mesh(|span| divisions[span].elements_times(factor));
        System::on_mesh(mesh, system.dof_map.assembly_options)
    };
    let earlier_warnings = context.warnings.len();
    let mut solve_afresh = |system: &System<'_>| {
        context.warnings.truncate(earlier_warnings);
        solve(context, system)
    };

    let coarse = solve_afresh(&with_elements_times(0.5)?)?;
    let mut result = solve_afresh(system)?;
    let mut last_change = largest_change(&coarse, &result);
    let mut matrix_entries = system.dof_map.pattern.entries();
    for halvings in 1..=MOST_HALVINGS {
        let work = result.solver.steps as f64 * matrix_entries as f64;
        if last_change <= SETTLED_CHANGE || work > MOST_WORK {
            break;
        }
        // A mesh that is too large for the memory ends in the warning below.
        let Ok(finer_system) = with_elements_times(2_f64.powi(halvings)) else { break };
        let finer = solve_afresh(&finer_system)?;
        last_change = largest_change(&result, &finer);
        matrix_entries = finer_system.dof_map.pattern.entries();
        result = finer;
    }
    if last_change > DOUBTFUL_CHANGE {
        context.warn(unsettled_warning(last_change));
    }
    Ok(result)
}

fn unsettled_warning(change: f64) -> Warning {
    let message = format!(
        "a peak still changed by {:.0} % when the shaft elements were last halved, as sudden torques \
         excite very short waves",
        100.0 * change
    );
    Warning::new(Code::Resolution, message).with_remedy(
        "give the torques their true rise times, add damping, or set \"elements\" on the sections",
    )
}

/// How one span is divided in the first mesh.
struct Division {
    elements: usize,
    /// Whether the mesh of the span is the solver's to choose, and can change a result.
    is_automatic: bool,
}

impl Division {
    fn elements_times(&self, factor: f64) -> usize {
        if self.is_automatic {
            (factor * self.elements as f64).ceil() as usize
        } else {
            self.elements
        }
    }
}

fn divisions(coarsest_mesh: &CoarsestMesh<'_>, system: &System<'_>) -> Vec<Division> {
    let mut beams = system.dof_map.mesh.beams.iter();
    let mut divisions = Vec::new();
    for span in &coarsest_mesh.spans {
        let section = span.beam.section;
        let has_inertia = section.layers.iter().any(|layer| layer.material.density > 0.0);
        // This takes the beams of the span from the iterator, up to the one that ends where the span does.
        let last_beam = beams.position(|(_, beam)| beam.ends[1] >= span.beam.ends[1]);
        divisions.push(Division {
            elements: last_beam.map_or(1, |index| index + 1),
            is_automatic: has_inertia && section.elements.is_none(),
        });
    }
    divisions
}

/// The largest change of a peak between two meshes, as a share of it, beyond the spread of chaotic runs.
fn largest_change(coarse: &TorsionalTransient, fine: &TorsionalTransient) -> f64 {
    let least_size = NEGLIGIBLE_PEAK * largest(fine.parts().map(|part| part.peak_torque_nm));
    let spread = |part: &TorqueHistory| part.peak_range_nm.map_or(0.0, |[low, high]| high - low);
    largest(coarse.parts().zip(fine.parts()).map(|(coarse, fine)| {
        let change = (fine.peak_torque_nm - coarse.peak_torque_nm).abs();
        let size = fine.peak_torque_nm.max(least_size);
        if size > 0.0 { (change - spread(fine) - spread(coarse)).max(0.0) / size } else { 0.0 }
    }))
}
