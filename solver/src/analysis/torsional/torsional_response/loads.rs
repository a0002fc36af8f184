//! The torques that the excitations put on the nodes, for each order and for the mean.
//!
//! Most excitations are torques. A transmission error or a Cardan joint instead imposes an angle `u` across
//! an element, which then acts on its twist less that angle. At the frequency `w`, with the loss factor `eta`
//! of the analysis, that is the same as applying the torques
//!
//! ```text
//! f = ((1 + i eta) K + i w C) u
//! ```
//!
//! at its ports, where `K` and `C` are the element's matrices. Its elastic torque is then less by `K u`.

use crate::diagnostic::{Code, Error, Result};
use crate::element::{Freedom, Matrices, Term};
use crate::load::order::harmonic::{Harmonic, SpeedDependence};
use crate::model::Site;
use crate::numerics::Complex;
use crate::system::recover::gauges::running_sense;
use crate::system::solve::harmonic::HarmonicLoad;
use crate::system::{DofMap, OperatingPoint, port_forces};

/// Orders that agree to this share are one, although they come through different gear ratios.
const SAME_ORDER: f64 = 1e-9;

/// The harmonics of all the excitations, gathered by their frequency.
pub(super) struct OrderLoads<'a> {
    dof_map: &'a DofMap<'a>,
    /// Frequencies over the speed of the reference, ascending.
    pub orders: Vec<f64>,
    /// The harmonics of each of those orders.
    harmonics_by_order: Vec<PlacedHarmonics<'a>>,
    /// The harmonics of order zero.
    mean_torques: PlacedHarmonics<'a>,
    /// The place that takes up the mean torque that is left over.
    load: Option<Site>,
}

/// The harmonics of one order, or of the mean, on the mesh.
struct PlacedHarmonics<'a> {
    groups: Vec<TorqueGroup<'a>>,
    /// Those that impose an angle, each after the index of the element that it is across.
    imposed_angles: Vec<(usize, &'a Harmonic)>,
}

/// Torques that change with the speed by one factor, such as those of the gas in all the cylinders.
struct TorqueGroup<'a> {
    speed_dependence: &'a SpeedDependence,
    /// The size of the speed of their places, over that of the reference.
    speed_ratio: f64,
    /// The torques where that factor is 1.
    torques: Vec<NodalTorque>,
    /// The same on the unknowns.
    forces: HarmonicLoad,
}

/// What one order, or the mean, applies at one speed.
pub(super) struct NodalLoads<'a> {
    groups: &'a [TorqueGroup<'a>],
    /// That of the reference.
    speed: f64,
    /// The torques of imposed angles, and that of the load.
    further: Vec<NodalTorque>,
    pub imposed: Vec<ImposedTorque>,
}

#[derive(Clone, Copy)]
pub(super) struct NodalTorque {
    pub node: usize,
    /// The complex amplitude of the torque about z.
    pub torque: Complex,
}

/// `K u`: the elastic torque that an imposed angle takes from an element.
pub(super) struct ImposedTorque {
    pub element_index: usize,
    pub torque: Complex,
}

impl NodalTorque {
    fn add_to(self, dof_map: &DofMap<'_>, forces: &mut HarmonicLoad) {
        let twist = dof_map.terms(self.node, Freedom::Twist);
        forces.extend(twist.into_iter().map(|(unknown, factor)| (unknown, self.torque * factor)));
    }
}

impl TorqueGroup<'_> {
    fn factor(&self, speed: f64) -> f64 {
        self.speed_dependence.at(speed * self.speed_ratio)
    }
}

impl<'a> PlacedHarmonics<'a> {
    fn new(dof_map: &DofMap<'_>, harmonics: &[&'a Harmonic]) -> Self {
        let mut groups: Vec<TorqueGroup<'a>> = Vec::new();
        let mut imposed_angles = Vec::new();
        for &harmonic in harmonics {
            if let Some(element_index) = harmonic.across {
                imposed_angles.push((element_index, harmonic));
                continue;
            }
            let node = dof_map.mesh.node_at(harmonic.site);
            let speed_dependence = &harmonic.speed_dependence;
            let speed_ratio = dof_map.ratio(node).abs();
            let belongs = |group: &mut TorqueGroup<'a>| {
                group.speed_ratio == speed_ratio && group.speed_dependence.is_same(speed_dependence)
            };
            let mut group = groups.pop_if(belongs).unwrap_or(TorqueGroup {
                speed_dependence,
                speed_ratio,
                torques: Vec::new(),
                forces: Vec::new(),
            });
            let torque = harmonic.amount * dof_map.machine.sense(harmonic.site);
            let applied = NodalTorque { node, torque };
            applied.add_to(dof_map, &mut group.forces);
            group.torques.push(applied);
            groups.push(group);
        }
        Self { groups, imposed_angles }
    }
}

impl NodalLoads<'_> {
    /// Every torque, with its node.
    pub fn torques(&self) -> impl Iterator<Item = NodalTorque> {
        let of_groups = self.groups.iter().flat_map(|group| {
            let factor = group.factor(self.speed);
            let torques = group.torques.iter();
            torques.map(move |applied| NodalTorque { torque: applied.torque * factor, ..*applied })
        });
        of_groups.chain(self.further.iter().copied())
    }

    /// Adds them all to a list of forces on the unknowns.
    pub fn add_to(&self, dof_map: &DofMap<'_>, forces: &mut HarmonicLoad) {
        for group in self.groups {
            let factor = group.factor(self.speed);
            forces.extend(group.forces.iter().map(|&(unknown, force)| (unknown, force * factor)));
        }
        for applied in &self.further {
            applied.add_to(dof_map, forces);
        }
    }
}

impl<'a> OrderLoads<'a> {
    pub fn new(
        dof_map: &'a DofMap<'a>,
        harmonics: &'a [Harmonic],
        load: Option<Site>,
    ) -> Result<Self> {
        let (mean_torques, mut varying): (Vec<&Harmonic>, Vec<&Harmonic>) =
            harmonics.iter().partition(|harmonic| harmonic.order == 0.0);
        if varying.is_empty() {
            let remedy = "give a pressure, a mass or an amplitude";
            let error = Error::new(Code::NoEffect, "these have no varying torque", remedy);
            return Err(error.at("excitations"));
        }
        let reference_order = |harmonic: &Harmonic| {
            harmonic.order * dof_map.ratio(dof_map.mesh.node_at(harmonic.site)).abs()
        };
        varying.sort_by(|a, b| reference_order(a).total_cmp(&reference_order(b)));
        let is_same_order = |lower: &&Harmonic, higher: &&Harmonic| {
            reference_order(higher) - reference_order(lower) <= SAME_ORDER * reference_order(higher)
        };
        let by_order = || varying.chunk_by(is_same_order);
        Ok(Self {
            dof_map,
            orders: by_order().map(|same| reference_order(same[0])).collect(),
            harmonics_by_order: by_order()
                .map(|same| PlacedHarmonics::new(dof_map, same))
                .collect(),
            mean_torques: PlacedHarmonics::new(dof_map, &mean_torques),
            load,
        })
    }

    pub fn has_mean_torques(&self) -> bool {
        !(self.mean_torques.groups.is_empty() && self.mean_torques.imposed_angles.is_empty())
    }

    /// The loads of one order at a speed of the reference.
    pub fn of_order(&self, order_index: usize, speed: f64) -> Result<NodalLoads<'_>> {
        self.of_harmonics(&self.harmonics_by_order[order_index], speed)
    }

    /// The mean torques at a speed of the reference, with that of the load which balances their power.
    pub fn mean(&self, speed: f64) -> Result<NodalLoads<'_>> {
        let mut loads = self.of_harmonics(&self.mean_torques, speed)?;
        let ratio = |node: usize| self.dof_map.ratio(node);
        if let Some(node) = self.load.map(|site| self.dof_map.mesh.node_at(site))
            && ratio(node) != 0.0
        {
            // The sum of T n over all the torques is zero, with n the speed ratio of each.
            let power: Complex =
                loads.torques().map(|applied| applied.torque * ratio(applied.node)).sum();
            loads.further.push(NodalTorque { node, torque: -power / ratio(node) });
        }
        Ok(loads)
    }

    #[inline]
    fn of_harmonics<'h>(
        &self,
        harmonics: &'h PlacedHarmonics<'_>,
        speed: f64,
    ) -> Result<NodalLoads<'h>> {
        let groups = &harmonics.groups;
        let mut loads = NodalLoads { groups, speed, further: Vec::new(), imposed: Vec::new() };
        for &(element_index, harmonic) in &harmonics.imposed_angles {
            let node = self.dof_map.mesh.node_at(harmonic.site);
            let shaft_speed = speed * self.dof_map.ratio(node).abs();
            let about_z = harmonic.at(shaft_speed) * self.dof_map.machine.sense(harmonic.site);
            let point = OperatingPoint::new(speed, harmonic.order * shaft_speed);
            self.impose_angle(&mut loads, element_index, node, about_z, point)?;
        }
        Ok(loads)
    }

    /// Adds the loads that make an element act as if its port at `lagging_node` lagged by `angle`.
    fn impose_angle(
        &self,
        loads: &mut NodalLoads<'_>,
        element_index: usize,
        lagging_node: usize,
        angle: Complex,
        point: OperatingPoint,
    ) -> Result<()> {
        let element = self.dof_map.meshed_element(element_index);
        let mut matrices = Matrices::default();
        self.dof_map.evaluate(element, Some(point), &mut matrices).0?;
        let imposed_motion = |node: usize, freedom: Freedom| {
            if node == lagging_node && freedom == Freedom::Twist { angle } else { Complex::ZERO }
        };
        // (a K + b C) u, at each port
        let port_torques = |on_stiffness: Complex, on_damping: Complex| {
            let weight = |term: Term| match term {
                Term::Stiffness => on_stiffness,
                Term::Damping => on_damping,
                _ => Complex::ZERO,
            };
            let forces = port_forces(element, &matrices, weight, imposed_motion);
            forces.into_iter().map(|at_port| at_port[Freedom::Twist as usize])
        };

        let loss_factor = self.dof_map.assembly_options.loss_factor;
        let whole =
            port_torques(Complex::new(1.0, loss_factor), Complex::new(0.0, point.frequency));
        for (node, torque) in element.nodes.iter().zip(whole) {
            if let Some(node) = *node {
                loads.further.push(NodalTorque { node, torque });
            }
        }
        if let Some(on_first_port) = port_torques(Complex::ONE, Complex::ZERO).next() {
            let torque = on_first_port * running_sense(element);
            loads.imposed.push(ImposedTorque { element_index, torque });
        }
        Ok(())
    }
}
