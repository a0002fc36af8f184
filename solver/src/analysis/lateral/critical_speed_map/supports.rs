//! The supports whose matrices the map supplies itself, in place of those that the assembly would give.

use crate::analysis::AnalysisContext;
use crate::analysis::shared::bearings;
use crate::diagnostic::{Code, Error, Result, Warning};
use crate::element::{Coordinate, Freedom, Matrices, Role, Term};
use crate::model::{Machine, PlacedElement, Site};
use crate::system::{DofMap, ExtraMatrices, OperatingPoint, Treatment};

/// The assembly leaves out seals and dampers, and the supports that the map supplies.
pub(super) fn treatment(machine: &Machine, placed: &PlacedElement) -> Treatment {
    if placed.element.role() == Role::Unloaded || is_supplied(machine, placed) {
        Treatment::Omit
    } else {
        Treatment::Keep
    }
}

/// Whether an element joins a turning shaft to something by a stiffness in both planes, as a pedestal's
/// spring, a damper or a spring along one line does not.
fn is_supplied(machine: &Machine, placed: &PlacedElement) -> bool {
    let is_on_rotor =
        |&site: &Site| matches!(site, Site::Shaft { .. }) && machine.ratio(site) != 0.0;
    if !placed.sites.iter().any(is_on_rotor) || !placed.is_support() {
        return false;
    }
    let mut matrices = Matrices::default();
    let varies = placed.matrices_at_rest(&mut matrices).unwrap_or(true);
    let stiffnesses = matrices.blocks().filter(|block| block.term == Term::Stiffness);
    varies || stiffnesses.map(|block| block.size()).sum::<usize>() > 1
}

/// The indices of the elements that the map supplies, each list in file order.
pub(super) struct MapSupports {
    /// The true bearings. They take the stiffness of the map, and keep their own in tilt.
    pub bearings: Vec<usize>,
    /// The rest, such as a magnetic pull, which keep their own matrices in the vertical plane.
    others: Vec<usize>,
}

/// What one support keeps of its own matrices at a speed.
struct KeptMatrices {
    matrices: Matrices,
    depends_on_speed: bool,
}

impl MapSupports {
    /// Tells the bearings from the other supports. A model with no bearing is refused.
    pub fn new(context: &mut AnalysisContext<'_>) -> Result<Self> {
        let machine = context.machine;
        let mut carrying = Vec::new();
        let mut negligible = Vec::new();
        for shaft in (0..machine.shafts.len()).filter(|&shaft| machine.shafts[shaft].ratio != 0.0) {
            let supports = bearings::of_shaft(machine, shaft);
            carrying.extend(supports.bearings.iter().map(|bearing| bearing.element_index));
            negligible.extend(supports.negligible);
        }
        let (bearings, others): (Vec<usize>, Vec<usize>) = (0..machine.elements.len())
            .filter(|&element| is_supplied(machine, &machine.elements[element]))
            .partition(|element| carrying.contains(element));
        if bearings.is_empty() {
            return Err(Error::new(
                Code::IllPosed,
                "the model has no bearing whose stiffness could vary",
                "carry the rotor on bearings in place of supports",
            ));
        }
        for &element in others.iter().filter(|element| negligible.contains(element)) {
            context.warn(bearings::negligible_warning(element));
        }
        Ok(Self { bearings, others })
    }

    fn elements(&self) -> impl Iterator<Item = usize> {
        self.bearings.iter().chain(&self.others).copied()
    }

    /// The matrices of them all, with every bearing at `stiffness` and every table read at `speed`.
    pub fn matrices(
        &self,
        dof_map: &DofMap<'_>,
        stiffness: f64,
        speed: f64,
    ) -> Result<Vec<ExtraMatrices>> {
        let mut extra = Vec::new();
        for element in self.elements() {
            let mut matrices = self.kept_matrices(dof_map, element, speed)?.matrices;
            if self.bearings.contains(&element) {
                let share = stiffness / self.count_side_by_side(dof_map, element) as f64;
                matrices.add_between(Term::Stiffness, &[Freedom::Y], share);
            }
            let nodes = dof_map.meshed_element(element).nodes.to_vec();
            extra.push(ExtraMatrices { nodes, ratio: 0.0, matrices });
        }
        Ok(extra)
    }

    /// Those of which anything that is kept depends on the speed.
    pub fn variable(&self, dof_map: &DofMap<'_>) -> Vec<usize> {
        let is_variable = |&element: &usize| {
            self.kept_matrices(dof_map, element, 0.0).is_ok_and(|kept| kept.depends_on_speed)
        };
        self.elements().filter(is_variable).collect()
    }

    /// What those that take part in a system have to say about being used at a speed.
    pub fn warnings_at(&self, dof_map: &DofMap<'_>, speed: f64) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        for element in self.elements() {
            if !dof_map.machine.elements[element].sites.iter().any(|&site| dof_map.includes(site)) {
                continue;
            }
            for (message, code) in self.kept_matrices(dof_map, element, speed)?.matrices.warnings {
                let warning = Warning::new(code, message);
                warnings.push(warning.at_item("elements", element).anchored());
            }
        }
        Ok(warnings)
    }

    /// A bearing keeps its terms in tilt alone, and any other support those of the vertical plane.
    fn kept_matrices(
        &self,
        dof_map: &DofMap<'_>,
        element: usize,
        speed: f64,
    ) -> Result<KeptMatrices> {
        let meshed = dof_map.meshed_element(element);
        let is_bearing = self.bearings.contains(&element);
        let mut kept = Matrices::default();
        if is_bearing && !meshed.element.freedoms().contains(&Freedom::TiltY) {
            return Ok(KeptMatrices { matrices: kept, depends_on_speed: false });
        }
        let mut whole = Matrices::default();
        let (outcome, read) =
            dof_map.evaluate(meshed, Some(OperatingPoint::synchronous(speed)), &mut whole);
        outcome?;
        let is_kept = |coordinate: &Coordinate| {
            let has = |wanted| coordinate.terms().any(|(_, freedom, _)| freedom == wanted);
            if is_bearing {
                has(Freedom::TiltY) && !has(Freedom::Y)
            } else {
                has(Freedom::TiltY) || has(Freedom::Y)
            }
        };
        for block in whole.blocks() {
            kept.add_with(block.term, block.coordinates, |i, j| {
                let are_both_kept =
                    is_kept(&block.coordinates[i]) && is_kept(&block.coordinates[j]);
                if are_both_kept { block.get(i, j) } else { 0.0 }
            });
        }
        // Its warnings matter only if some of its matrices are used.
        if kept.blocks().next().is_some() {
            kept.warnings = whole.warnings;
        }
        Ok(KeptMatrices { matrices: kept, depends_on_speed: read.speed })
    }

    /// The number of bearings between the same two places as this one. Together they are one bearing.
    fn count_side_by_side(&self, dof_map: &DofMap<'_>, bearing: usize) -> usize {
        let ends = dof_map.meshed_element(bearing).nodes;
        let has_same_ends = |&&other: &&usize| {
            let other_ends = dof_map.meshed_element(other).nodes;
            other_ends.iter().eq(ends) || other_ends.iter().rev().eq(ends)
        };
        self.bearings.iter().filter(has_same_ends).count()
    }
}
