//! From the roots of an eigenproblem to the result: the counts that check them, the modes and the verdicts.

use super::{Modes, SolverDetails};
use crate::analysis::AnalysisContext;
use crate::analysis::shared::stability::{RangeStability, stability_at};
use crate::diagnostic::{Code, Result, Warning, format_number};
use crate::element::Freedom;
use crate::modal::{self, ModalSolution, Mode, RootCount, Shape, Station, energy};
use crate::numerics::eigen::Spectrum;
use crate::present::Verdict;
use crate::system::DofMap;
use crate::units::{hz, rpm};

/// Counts the roots of a solution, judges its stability and lists its modes. Warnings go to the context.
pub(in crate::analysis::general) fn summarise(
    context: &mut AnalysisContext<'_>,
    mut solution: ModalSolution<'_>,
    with_energy: bool,
) -> Result<Modes> {
    let system = &solution.system;
    let dof_map = &system.dof_map;
    let speed = solution.speed;
    let spectrum = &mut solution.roots.spectrum;
    let root_count = system.confirm_roots(speed, spectrum)?;
    // An inertia count serves only an undamped machine with a positive stiffness, in which no root grows.
    let stability = (!spectrum.has_inertia_count)
        .then(|| stability_at(system, speed, spectrum).unwrap_or_else(RangeStability::not_checked));
    modal::choose_shapes(dof_map, &mut spectrum.modes, speed);

    let spectrum = &solution.roots.spectrum;
    let stations = modal::stations(dof_map);
    let modes = list_modes(&solution, &stations, with_energy)?;
    context.collect_warnings(system, spectrum.modes.last().map_or(0.0, |root| root.s.norm()));
    if spectrum.modes.is_empty() {
        context.warn(no_modes_warning(dof_map));
    }
    let title = title(dof_map, speed);
    let verdicts = judge(context, &title, spectrum, root_count, stability.as_ref());
    Ok(Modes {
        title,
        speed_rpm: dof_map.is_lateral().then(|| rpm(speed)),
        rigid_body_modes: solution.roots.rigid_body_modes,
        modes,
        real_roots: spectrum.real_roots.clone(),
        stations,
        solver: SolverDetails {
            elements: dof_map.mesh.beams.len(),
            unknowns: dof_map.size(),
            half_bandwidth: dof_map.pattern.half_band,
            extended_precision: spectrum.extended,
            inertia_count: spectrum.has_inertia_count,
        },
        root_count,
        growing_roots: growing_roots(stability.as_ref()),
        stability: stability.map(|stability| stability.evidence),
        verdicts,
    })
}

fn title(dof_map: &DofMap<'_>, speed: f64) -> String {
    if !dof_map.is_lateral() {
        return "Torsional modes".to_owned();
    }
    let is_coupled = dof_map.assembly_options.motion.has(Freedom::Twist);
    let motion = if is_coupled { "Coupled lateral and torsional" } else { "Lateral" };
    format!("{motion} modes at {} rpm", format_number(rpm(speed)))
}

/// As many modes as were asked for. The spectrum may have more, if the last one is repeated.
fn list_modes(
    solution: &ModalSolution<'_>,
    stations: &[Station],
    with_energy: bool,
) -> Result<Vec<Mode>> {
    let ModalSolution { system, speed, request, roots } = solution;
    let dof_map = &system.dof_map;
    let all_roots = &roots.spectrum.modes;
    let mut modes = Vec::new();
    for (index, root) in all_roots.iter().take(request.count).enumerate() {
        let copies = all_roots.iter().filter(|other| modal::is_same_root(root.s, other.s));
        modes.push(Mode {
            natural_hz: hz(root.s.norm()),
            damped_hz: hz(root.s.im),
            damping_ratio: modal::damping_ratio(root.s),
            log_dec: modal::log_dec(root.s),
            whirl: dof_map.is_lateral().then(|| modal::whirl(dof_map, &root.vector, *speed)),
            residual: root.residual,
            mesh_error: roots.errors.get(index).copied(),
            multiplicity: copies.count(),
            energy: if with_energy { energy::shares(system, *speed, root)? } else { Vec::new() },
            shape: Shape::new(dof_map, stations, &root.vector),
        });
    }
    Ok(modes)
}

/// The number of growing roots, if it is known. A machine that needed no judgement has none.
fn growing_roots(stability: Option<&RangeStability>) -> Option<usize> {
    let Some(RangeStability { onset, evidence }) = stability else { return Some(0) };
    evidence.is_complete().then(|| onset.as_ref().map_or(0, |onset| onset.growing_roots))
}

fn no_modes_warning(dof_map: &DofMap<'_>) -> Warning {
    let motion = if dof_map.is_lateral() { "lateral" } else { "torsional" };
    Warning::new(Code::Finding, format!("the model has no oscillating {motion} mode"))
        .with_remedy("one needs both inertia and stiffness, and less than critical damping")
}

/// Gives both a verdict and a warning for each instability, and for each thing that could not be checked.
fn judge(
    context: &mut AnalysisContext<'_>,
    title: &str,
    spectrum: &Spectrum,
    root_count: Option<RootCount>,
    stability: Option<&RangeStability>,
) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    for instability in instabilities(spectrum, stability) {
        verdicts.push(Verdict::failed(format!("{title}: {instability}")));
        let message = format!("unstable: {}", instability.message());
        context.warn(Warning::new(Code::Unstable, message).with_remedy(instability.remedy()));
    }
    let stability_gap = stability.and_then(|stability| stability.evidence.gap_warning());
    for doubt in [doubt_about_list(spectrum, root_count), stability_gap].into_iter().flatten() {
        verdicts.push(Verdict::not_checked(format!("{title}: {doubt}")));
        context.warn(doubt);
    }
    verdicts
}

/// The ways in which the machine is unstable: by the roots that were found or, failing that, by the count.
fn instabilities(spectrum: &Spectrum, stability: Option<&RangeStability>) -> Vec<Warning> {
    let mut found = Vec::new();
    if let Some(mode) = modal::growing(spectrum) {
        let message = format!("the mode at {:.2} Hz has negative damping", hz(mode.s.im));
        found.push(Warning::new(Code::Unstable, message));
    }
    if modal::diverges(spectrum) {
        let message = "the machine buckles or diverges without oscillating";
        let remedy = "check axial forces and negative coefficients";
        found.push(Warning::new(Code::Unstable, message).with_remedy(remedy));
    }
    if found.is_empty()
        && let Some(onset) = stability.and_then(|stability| stability.onset.as_ref())
    {
        let message = format!("{}, though none of the roots listed does", onset.words());
        found.push(Warning::new(Code::Unstable, message));
    }
    found
}

/// A warning unless a count has shown that no mode was missed.
fn doubt_about_list(spectrum: &Spectrum, root_count: Option<RootCount>) -> Option<Warning> {
    let has_roots = !(spectrum.modes.is_empty() && spectrum.real_roots.is_empty());
    match root_count {
        Some(count) if !count.agrees() => {
            let message = format!(
                "{} roots were found where a count gives {}, so the list may lack a mode",
                count.found, count.counted
            );
            let remedy = "smooth the tables over frequency";
            Some(Warning::new(Code::NotChecked, message).with_remedy(remedy))
        }
        None if has_roots && !spectrum.has_inertia_count => {
            let message = "rounding defeated the count that would show that no mode was missed";
            Some(Warning::new(Code::NotChecked, message))
        }
        _ => None,
    }
}
