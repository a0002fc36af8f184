//! Places unbalances where they excite each forward mode most.

use std::ops::Range;

use crate::analysis::modal::{self, Whirl};
use crate::element::{Freedom, Role, Term};
use crate::error::{Error, Result};
use crate::linalg::eigen::Spectrum;
use crate::linalg::{Complex, vector::largest};
use crate::system::{Point, System, port_forces, statics::load_on};
use crate::units::GRAVITY;

/// A lobe of a shape gets an unbalance if its peak is this share of the largest.
const SIGNIFICANT: f64 = 0.3;
const MOST_CASES: usize = 6;

/// The nodes that get an unbalance, each with the load in kg that sizes it, signed by its phase.
pub(super) struct Placement {
    pub frequency: f64,
    pub loads: Vec<(usize, f64)>,
}

/// One rotor: its nodes, the mass at each, and the node and load in kg of each journal.
pub(super) struct Rotor {
    nodes: Range<usize>,
    masses: Vec<f64>,
    pub journals: Vec<(usize, f64)>,
}

impl Rotor {
    pub fn new(system: &System<'_>, shaft: usize, speed: f64) -> Result<Self> {
        let (layout, machine) = (&system.layout, system.layout.machine);
        let nodes = layout.mesh.shafts[shaft].clone();
        let mut journals: Vec<(usize, f64)> = Vec::new();
        for (index, member) in
            machine.members.iter().enumerate().filter(|(_, member)| member.is_support())
        {
            if let Some(node) =
                layout.mesh.node(member.sites[0]).filter(|node| nodes.contains(node))
            {
                journals.push((node, load_on(machine, index)?[1].abs() / GRAVITY));
            }
        }
        let heaviest = largest(journals.iter().map(|journal| journal.1));
        journals.retain(|journal| journal.1 > 1e-9 * heaviest);
        journals.sort_by_key(|journal| journal.0);
        if journals.is_empty() {
            return Err(Error::input(
                "no bearing carries the weight of this shaft",
                "give it mass and bearings, or name another \"shaft\"",
            ));
        }
        let mut masses = vec![0.0; layout.mesh.node_count()];
        system.for_each_matrices(Point::synchronous(speed), |part, matrices| {
            let weight =
                |term| f64::from(term == Term::Mass && part.element.role() == Role::Structure);
            for (node, forces) in
                part.nodes.iter().zip(port_forces(part, matrices, weight, |_, freedom| {
                    f64::from(freedom == Freedom::Y)
                }))
            {
                node.iter().for_each(|&node| masses[node] += forces[Freedom::Y as usize]);
            }
        })?;
        Ok(Self { nodes, masses, journals })
    }

    /// One case for each forward mode up to `highest`, and for the first in any event.
    pub fn placements(
        &self,
        system: &System<'_>,
        spectrum: &Spectrum,
        speed: f64,
        highest: f64,
    ) -> Vec<Placement> {
        let (layout, mut placements) = (&system.layout, Vec::<Placement>::new());
        for mode in spectrum
            .modes
            .iter()
            .filter(|mode| modal::whirl(layout, &mode.vector, speed) != Some(Whirl::Backward))
        {
            // The forward circle at each node, projected on the phase of the largest.
            let circle = |node: usize| {
                let [x, y] = modal::pair(layout, &mode.vector, node, Freedom::SHIFTS);
                x + Complex::I * y
            };
            let top = self
                .nodes
                .clone()
                .map(circle)
                .reduce(|a, b| if b.norm() > a.norm() * (1.0 + 1e-6) { b } else { a })
                .unwrap_or_default();
            let moves = top.norm()
                > 1e-3 * largest((0..layout.mesh.node_count()).map(|node| circle(node).norm()));
            if moves
                && (mode.s.im <= highest || placements.is_empty())
                && placements.len() < MOST_CASES
            {
                let loads = self.lobes(
                    &self
                        .nodes
                        .clone()
                        .map(|node| (node, (circle(node) / top).re))
                        .collect::<Vec<_>>(),
                );
                if placements.iter().all(|known| known.loads != loads) {
                    placements.push(Placement { frequency: mode.s.im, loads });
                }
            }
        }
        placements
    }

    /// A lone lobe takes the whole weight, an overhung one its own mass, and any other the load of the
    /// nearest journal.
    fn lobes(&self, shape: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let span = self.journals[0].0..=self.journals[self.journals.len() - 1].0;
        let peak = |lobe: &[(usize, f64)]| largest(lobe.iter().map(|(_, value)| value.abs()));
        let lobes: Vec<_> = shape
            .chunk_by(|a, b| a.1 * b.1 > 0.0)
            .filter(|lobe| peak(lobe) >= SIGNIFICANT)
            .collect();
        // Of the nodes near the peak, the one with most mass: an unbalance belongs on a disk.
        let places = lobes.iter().filter_map(|lobe| {
            let near = lobe.iter().filter(|(_, value)| value.abs() >= 0.95 * peak(lobe));
            near.copied().reduce(|a, b| {
                if self.masses[b.0] * b.1.abs() > self.masses[a.0] * a.1.abs() * (1.0 + 1e-6) {
                    b
                } else {
                    a
                }
            })
        });
        let places: Vec<(usize, f64)> = places.collect();
        let inside = places.iter().filter(|(node, _)| span.contains(node)).count();
        let load = |node: usize| {
            let nearest = self
                .journals
                .iter()
                .min_by_key(|journal| journal.0.abs_diff(node))
                .map_or(0.0, |journal| journal.1);
            let overhung: f64 = self.masses[if node < *span.start() {
                self.nodes.start..*span.start()
            } else {
                span.end() + 1..self.nodes.end
            }]
            .iter()
            .sum();
            let covers_span = |lobe: &&[(usize, f64)]| {
                [span.start(), span.end()].iter().all(|end| lobe.iter().any(|(own, _)| own == *end))
            };
            match (span.contains(&node), inside) {
                (true, 1) => self.journals.iter().map(|journal| journal.1).sum(),
                (false, _) if places.len() == 1 && lobes.iter().any(covers_span) => {
                    self.journals.iter().map(|journal| journal.1).sum()
                }
                (false, 0) if places.len() > 1 => nearest.max(overhung),
                (false, _) => overhung,
                (true, _) => nearest,
            }
        };
        places
            .iter()
            .map(|&(node, value)| (node, load(node) * value.signum() * places[0].1.signum()))
            .filter(|(_, load)| *load != 0.0)
            .collect()
    }
}
