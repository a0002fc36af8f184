//! Which elements act, on which nodes and unknowns, and the pattern of entries that they make.

use std::sync::Arc;

use super::modal_damping::MOST_DENSE_UNKNOWNS;
use super::numbering::{Numbering, Terms, dof_index};
pub(crate) use super::options::{AssemblyOptions, Treatment};
use crate::diagnostic::Result;
use crate::element::{Coordinate, Element, Freedom, Motion};
use crate::model::{Machine, PlacedElement, Site};
use crate::numerics::{Pattern, Scalar};
use crate::system::{LateralGroups, Mesh};

/// An index into the beams of the mesh, or into the elements of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Beam(usize),
    Element(usize),
}

/// An element on its nodes.
#[derive(Clone, Copy)]
pub(crate) struct MeshedElement<'a> {
    pub origin: Origin,
    pub element: &'a dyn Element,
    /// The node of each port; the ground has none. The nodes of any states follow, in the order that
    /// [`Coordinate::node_terms`] expects.
    pub nodes: &'a [Option<usize>],
    /// The speed of each of those nodes over that of the reference.
    pub ratios: &'a [f64],
}

/// How one element of the machine is joined to the mesh.
pub(super) struct Attachment {
    nodes: Vec<Option<usize>>,
    ratios: Vec<f64>,
    treatment: Treatment,
    /// The first port that is not on the ground, yet has none of the freedoms of the analysis.
    pub immobile_port: Option<usize>,
}

/// The map from the freedoms of a mesh's nodes to the unknowns of one analysis.
pub(crate) struct DofMap<'m> {
    pub machine: &'m Machine,
    pub mesh: Mesh<'m>,
    pub assembly_options: AssemblyOptions,
    /// The entries that the matrices may have.
    pub pattern: Arc<Pattern>,
    /// Each exact constraint, over [`dof_index`], after the index of the element that sets it.
    pub constraints: Vec<(usize, Terms)>,
    /// The indices of the gear meshes whose load is on the other flank than their driver would put it.
    pub reversed_flanks: Vec<usize>,
    numbering: Numbering,
    /// One for each element of the machine.
    pub(super) attachments: Vec<Attachment>,
    /// Found only if the options need them.
    pub(super) groups: Option<LateralGroups<'m>>,
}

/// The part of a mesh that an analysis lets move.
struct Scope<'a> {
    mesh: &'a Mesh<'a>,
    options: &'a AssemblyOptions,
    groups: Option<&'a LateralGroups<'a>>,
}

impl Scope<'_> {
    fn includes(&self, site: Site) -> bool {
        let chosen = self.options.connected_to.zip(self.groups);
        chosen.is_none_or(|(shaft, groups)| groups.connects(shaft, site))
    }

    /// The freedoms of a site that the analysis solves for.
    fn motion(&self, site: Site) -> Motion {
        if self.includes(site) {
            self.mesh.machine.motion(site).and(self.options.motion)
        } else {
            Motion::NONE
        }
    }

    /// Whether the analysis has a freedom of a node. It has a state just when it keeps its element.
    fn has(&self, attachments: &[Attachment], node: usize, freedom: Freedom) -> bool {
        match self.mesh.state_owner(node) {
            Some(owner) => {
                freedom == Freedom::STATE_SLOT && attachments[owner].treatment == Treatment::Keep
            }
            None => self.motion(self.mesh.site(node)).has(freedom),
        }
    }

    fn attach(&self, placed: &PlacedElement) -> Attachment {
        let machine = self.mesh.machine;
        let takes_part =
            placed.sites.iter().any(|&site| self.motion(site).overlaps(placed.motion()));
        let treatment =
            if takes_part { (self.options.treatment)(machine, placed) } else { Treatment::Omit };
        let is_immobile = |&site: &Site| {
            site != Site::Ground && !machine.motion(site).overlaps(self.options.motion)
        };
        let of_states = placed.state_bodies.clone().rev().map(Site::Body);
        let sites = placed.sites.iter().copied().chain(of_states);
        Attachment {
            nodes: sites.clone().map(|site| self.mesh.node(site)).collect(),
            ratios: sites
                .map(|site| self.options.reference.relative(machine.ratio(site)))
                .collect(),
            treatment,
            immobile_port: placed.sites.iter().position(is_immobile),
        }
    }

    /// The constraints that hold some freedom of the analysis, each after the index of its element.
    fn constraints(&self, attachments: &[Attachment]) -> Vec<(usize, Terms)> {
        let mut constraints = Vec::new();
        for (index, attachment) in attachments.iter().enumerate() {
            let held = match attachment.treatment {
                Treatment::Keep => self.mesh.machine.elements[index].element.constraints(),
                Treatment::Omit => Vec::new(),
                Treatment::Pin => Freedom::SHIFTS.map(Coordinate::relative).into(),
            };
            for coordinate in held {
                let terms: Terms = on_nodes(&attachment.nodes, &coordinate)
                    .filter(|&(node, freedom, _)| self.has(attachments, node, freedom))
                    .map(|(node, freedom, factor)| (dof_index(node, freedom), factor))
                    .collect();
                if !terms.is_empty() {
                    constraints.push((index, terms));
                }
            }
        }
        constraints
    }

    /// The pattern in which each beam and element couples all its unknowns, and the number that each
    /// unknown has in it.
    fn pattern(
        &self,
        attachments: &[Attachment],
        numbering: &Numbering,
    ) -> (Arc<Pattern>, Vec<usize>) {
        let mut sets = CoupledSets { offsets: vec![0], unknowns: Vec::new() };
        for &(node, _) in &self.mesh.beams {
            for family in Motion::FAMILIES {
                let freedoms = family.and(self.options.motion);
                sets.add(numbering, [node, node + 1].into_iter().map(|node| (node, freedoms)));
            }
        }
        // Omitted elements keep their place in the pattern, so that an analysis can stand in for them.
        for (placed, attachment) in self.mesh.machine.elements.iter().zip(attachments) {
            let freedoms = |node: usize| match self.mesh.state_owner(node) {
                Some(_) => (node, Motion::of(&[Freedom::STATE_SLOT])),
                None => (node, placed.motion()),
            };
            sets.add(numbering, attachment.nodes.iter().flatten().copied().map(freedoms));
        }
        if self.options.modal_damping > 0.0 && numbering.count <= MOST_DENSE_UNKNOWNS {
            sets.unknowns.extend(0..numbering.count);
            sets.offsets.push(sets.unknowns.len());
        }
        self.mesh.machine.prepared.pattern(numbering.count, sets.offsets, sets.unknowns)
    }
}

/// Sets of unknowns that are all coupled to one another. Set `i` is `unknowns[offsets[i]..offsets[i + 1]]`.
struct CoupledSets {
    offsets: Vec<usize>,
    unknowns: Vec<usize>,
}

impl CoupledSets {
    /// Adds the set of the unknowns behind some freedoms of some nodes.
    fn add(&mut self, numbering: &Numbering, nodes: impl Iterator<Item = (usize, Motion)>) {
        let mut set = Vec::new();
        for (node, freedoms) in nodes {
            for freedom in freedoms.iter() {
                let terms = numbering.terms(dof_index(node, freedom));
                set.extend(terms.iter().map(|&(unknown, _)| unknown));
            }
        }
        set.sort_unstable();
        set.dedup();
        self.unknowns.extend(set);
        self.offsets.push(self.unknowns.len());
    }
}

/// The node, freedom and factor of each term of a coordinate. Those of the ground drop out.
#[inline]
fn on_nodes(
    nodes: &[Option<usize>],
    coordinate: &Coordinate,
) -> impl Iterator<Item = (usize, Freedom, f64)> {
    coordinate
        .node_terms(nodes.len())
        .filter_map(|(position, freedom, factor)| Some(((*nodes.get(position)?)?, freedom, factor)))
}

impl<'m> DofMap<'m> {
    pub fn new(mesh: Mesh<'m>, assembly_options: AssemblyOptions) -> Self {
        let machine = mesh.machine;
        let groups = match assembly_options.whirl {
            Some(_) => Some(LateralGroups::without_meshes(machine)),
            None => assembly_options.connected_to.map(|_| LateralGroups::new(machine)),
        };
        let scope = Scope { mesh: &mesh, options: &assembly_options, groups: groups.as_ref() };
        let attachments: Vec<Attachment> =
            machine.elements.iter().map(|placed| scope.attach(placed)).collect();
        let constraints = scope.constraints(&attachments);
        let rows: Vec<Terms> = constraints.iter().map(|(_, terms)| terms.clone()).collect();
        let exists = |node, freedom| scope.has(&attachments, node, freedom);
        let mut numbering = Numbering::new(mesh.node_count(), exists, &rows);
        let (pattern, numbers) = scope.pattern(&attachments, &numbering);
        numbering.renumber(&numbers);
        Self {
            machine,
            mesh,
            assembly_options,
            pattern,
            constraints,
            reversed_flanks: Vec::new(),
            numbering,
            attachments,
            groups,
        }
    }

    /// Gives each unknown its number in a larger pattern, whose other unknowns belong to no node.
    pub(super) fn embed(&mut self, pattern: Arc<Pattern>, numbers: &[usize]) {
        self.numbering.renumber(numbers);
        self.pattern = pattern;
    }

    /// Whether a site takes part, as all do unless the options name a shaft in `connected_to`.
    pub fn includes(&self, site: Site) -> bool {
        Scope { mesh: &self.mesh, options: &self.assembly_options, groups: self.groups.as_ref() }
            .includes(site)
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.pattern.size()
    }

    /// Whether the analysis has bending.
    pub fn is_lateral(&self) -> bool {
        self.assembly_options.motion.bends()
    }

    /// The speed of a node over that of the reference.
    pub fn ratio(&self, node: usize) -> f64 {
        self.assembly_options.reference.relative(self.machine.ratio(self.mesh.site(node)))
    }

    /// An element of the machine on its nodes, whatever its treatment.
    pub fn meshed_element(&self, index: usize) -> MeshedElement<'_> {
        let Attachment { nodes, ratios, .. } = &self.attachments[index];
        MeshedElement {
            origin: Origin::Element(index),
            element: self.machine.elements[index].element.as_ref(),
            nodes,
            ratios,
        }
    }

    /// What the analysis does with an element. One that acts on none of its freedoms is omitted.
    pub fn treatment(&self, element_index: usize) -> Treatment {
        self.attachments[element_index].treatment
    }

    /// The indices of the elements that are kept.
    pub fn kept_elements(&self) -> impl Iterator<Item = usize> {
        (0..self.attachments.len()).filter(|&index| self.treatment(index) == Treatment::Keep)
    }

    /// Visits every beam, then every element that is kept.
    pub fn for_each_element(
        &self,
        mut visit: impl FnMut(MeshedElement<'_>) -> Result<()>,
    ) -> Result<()> {
        self.for_each_beam(&mut visit)?;
        self.kept_elements().try_for_each(|index| visit(self.meshed_element(index)))
    }

    pub fn for_each_beam(
        &self,
        mut visit: impl FnMut(MeshedElement<'_>) -> Result<()>,
    ) -> Result<()> {
        for (index, (node, beam)) in self.mesh.beams.iter().enumerate() {
            visit(MeshedElement {
                origin: Origin::Beam(index),
                element: beam,
                nodes: &[Some(*node), Some(node + 1)],
                ratios: &[self.ratio(*node); 2],
            })?;
        }
        Ok(())
    }

    /// A coordinate of an element on these nodes, in terms of the unknowns: one row of `B`.
    #[inline]
    pub fn expand(&self, nodes: &[Option<usize>], coordinate: &Coordinate) -> Terms {
        let terms = on_nodes(nodes, coordinate);
        self.numbering
            .combine(terms.map(|(node, freedom, factor)| (dof_index(node, freedom), factor)))
    }

    /// A freedom of a node, in terms of the unknowns.
    pub fn terms(&self, node: usize, freedom: Freedom) -> Terms {
        self.numbering.terms(dof_index(node, freedom))
    }

    /// The value of a freedom of a node in the solution `x`.
    pub fn value<T: Scalar>(&self, x: &[T], node: usize, freedom: Freedom) -> T {
        self.numbering.value(x, dof_index(node, freedom))
    }
}

/// The value of a combination in the solution `x`.
#[inline]
pub(crate) fn evaluate<T: Scalar>(terms: &Terms, x: &[T]) -> T {
    terms.iter().fold(T::ZERO, |sum, &(unknown, factor)| sum + x[unknown].scaled(factor))
}
