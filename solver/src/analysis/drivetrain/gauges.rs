//! Reads the torque in each spring, mesh and shaft section from a torsional motion.

use std::collections::HashMap;

use crate::element::beam::Totals;
use crate::element::{Freedom, Matrices, StressSection, Term};
use crate::error::Result;
use crate::linalg::Complex;
use crate::system::{Layout, Origin, Part, Point, System, Terms, Treatment, evaluate};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Spring,
    Mesh,
    Shaft,
}

/// The torque at one cut, positive when its first side drives the second.
#[derive(Clone, Default)]
pub(super) struct Cut {
    /// Its stiffness, damping and mass times the unknowns. A spring has the elastic torque alone.
    pub terms: [Terms; 3],
    /// In a rigid mesh: the weights of the torques that are applied at nodes.
    pub applied: Vec<(usize, f64)>,
    /// In a rigid mesh: the weights on the ports of members whose damping depends on frequency.
    varying: Vec<(usize, Vec<f64>)>,
    pub section: Option<StressSection>,
}

/// A spring, a mesh, or a shaft section with a cut at both ends of each of its elements.
pub(super) struct Gauge {
    pub kind: Kind,
    pub name: String,
    pub member: Option<usize>,
    pub is_rigid: bool,
    pub cuts: Vec<Cut>,
}

/// Adds `weights` times the forces of some terms on a part's ports to a cut.
fn add(
    layout: &Layout<'_>,
    cut: &mut Cut,
    part: Part<'_>,
    matrices: &Matrices,
    weights: &[f64],
    terms: &[Term],
) {
    for (block, slot) in matrices.blocks().filter_map(|block| {
        Some((
            block,
            [Term::Stiffness, Term::Damping, Term::Mass]
                .iter()
                .position(|term| *term == block.term && terms.contains(term))?,
        ))
    }) {
        for (i, j, value) in block.entries() {
            let weight: f64 = block.coordinates[i]
                .terms()
                .filter(|term| term.1 == Freedom::Twist)
                .map(|(port, _, factor)| weights[port] * factor)
                .sum();
            let own = layout
                .expand(part.nodes, &block.coordinates[j])
                .into_iter()
                .filter(|_| weight != 0.0);
            cut.terms[slot].extend(own.map(|(unknown, factor)| (unknown, weight * value * factor)));
        }
    }
}

impl Cut {
    /// The torque in a harmonic motion, less what is applied at the nodes of a rigid mesh.
    pub fn read(&self, layout: &Layout<'_>, point: Point, motion: &[Complex]) -> Result<Complex> {
        let mut varied = Self::default();
        for (member, weights) in &self.varying {
            let mut matrices = Matrices::default();
            layout.evaluate(layout.member(*member), Some(point), &mut matrices).0?;
            add(layout, &mut varied, layout.member(*member), &matrices, weights, &[Term::Damping]);
        }
        let [elastic, viscous, inertial] =
            [0, 1, 2].map(|slot| evaluate(&self.terms[slot], motion));
        let loss = if self.applied.is_empty() || point.frequency == 0.0 {
            0.0
        } else {
            layout.setup.loss_factor
        };
        Ok(elastic * Complex::new(1.0, loss)
            + (Complex::I * (viscous + evaluate(&varied.terms[1], motion))
                - inertial * point.frequency)
                * point.frequency)
    }
}

/// The springs and meshes in file order, and then the shaft sections.
pub(super) fn gauges(system: &System<'_>) -> Result<Vec<Gauge>> {
    let (layout, machine) = (&system.layout, system.layout.machine);
    let sense =
        |node: Option<usize>| node.map_or(1.0, |node| machine.sense(layout.mesh.site(node)));
    let (mut members, mut sections) = (Vec::<Option<Gauge>>::new(), Vec::<Gauge>::new());
    for (index, member) in machine.members.iter().enumerate() {
        let connects = member.sites.len() > 1
            && member.element.freedoms().contains(&Freedom::Twist)
            && layout.treatment(index) == Treatment::Keep;
        let is_rigid = !member.element.constraints().is_empty();
        let changes_speed = member.element.gearing().iter().any(|relation| {
            relation.terms().count() > 2 || relation.terms().map(|term| term.2).sum::<f64>() != 0.0
        });
        let (kind, cuts) = (
            if is_rigid || changes_speed { Kind::Mesh } else { Kind::Spring },
            vec![Cut { section: member.element.stress_section(), ..Cut::default() }],
        );
        members.push(connects.then(|| Gauge {
            kind,
            name: machine.label(index),
            member: Some(index),
            is_rigid,
            cuts,
        }));
    }
    // A rigid mesh carries what the parts at its nodes leave unbalanced, with these weights.
    let mut rigid: HashMap<usize, Vec<(usize, f64)>> = HashMap::new();
    for multiplier in layout.multipliers(|member| members[member].is_some())? {
        let (member, factors) = layout.at_first_port(multiplier.constraint);
        let scale = factors.iter().map(|(_, factor)| factor).sum::<f64>()
            * sense(layout.member(member).nodes.iter().flatten().next().copied());
        for (node, _, weight) in multiplier.weights {
            rigid.entry(node).or_default().push((member, -scale * weight));
            members[member]
                .iter_mut()
                .for_each(|gauge| gauge.cuts[0].applied.push((node, scale * weight)));
        }
    }
    let mut last_section = None;
    system.for_each_matrices(Point::default(), |part, matrices| {
        for (port, node) in part.nodes.iter().enumerate() {
            for &(member, weight) in node.and_then(|node| rigid.get(&node)).into_iter().flatten() {
                let Some(Gauge { cuts, .. }) = &mut members[member] else { continue };
                let weights: Vec<f64> = (0..part.nodes.len())
                    .map(|own| if own == port { weight } else { 0.0 })
                    .collect();
                let varies = matches!(part.origin, Origin::Member(own) if system.is_variable(own));
                add(
                    layout,
                    &mut cuts[0],
                    part,
                    matrices,
                    &weights,
                    &[Term::Stiffness, Term::Mass, Term::Damping][..3 - usize::from(varies)],
                );
                if let (Origin::Member(own), true) = (part.origin, varies) {
                    cuts[0].varying.push((own, weights));
                }
            }
        }
        let own = sense(part.nodes.iter().flatten().next().copied());
        match part.origin {
            Origin::Member(member) => {
                let weights: Vec<f64> =
                    (0..part.nodes.len()).map(|port| if port == 0 { own } else { 0.0 }).collect();
                members[member].iter_mut().filter(|gauge| !gauge.is_rigid).for_each(|gauge| {
                    add(layout, &mut gauge.cuts[0], part, matrices, &weights, &[Term::Stiffness])
                });
            }
            Origin::Beam(index) => {
                let (node, beam) = layout.mesh.beams[index];
                if !last_section
                    .replace(beam.section)
                    .is_some_and(|last| std::ptr::eq(last, beam.section))
                {
                    let name = format!("section from {}", machine.describe(layout.mesh.site(node)));
                    sections.push(Gauge {
                        kind: Kind::Shaft,
                        name,
                        member: None,
                        is_rigid: false,
                        cuts: Vec::new(),
                    });
                }
                for (x, weights) in [(0.0, [own, 0.0]), (1.0, [0.0, -own])] {
                    // Layers share the torque as their stiffnesses do.
                    let stiffness = Totals::at(&beam, x).torsion;
                    let layers = beam.layers().map(|layer| {
                        StressSection::new(
                            2.0 * stiffness / (layer.material.shear * layer.ring(x).diameter),
                            layer.ring(x).diameter,
                        )
                    });
                    let mut cut =
                        Cut { section: layers.reduce(StressSection::weaker), ..Cut::default() };
                    add(layout, &mut cut, part, matrices, &weights, &[Term::Stiffness, Term::Mass]);
                    sections.last_mut().into_iter().for_each(|gauge| gauge.cuts.push(cut.clone()));
                }
            }
        }
    })?;
    Ok(members.into_iter().flatten().chain(sections).collect())
}
