//! Divides the shafts into beam elements, with a node wherever something is attached.

use std::ops::Range;

use crate::diagnostic::Result;
use crate::element::Motion;
use crate::element::shaft::beam::{Beam, Section};
use crate::model::{Machine, Site};
use crate::numerics::memory::{self, Reservation};
use crate::system::{AssemblyOptions, DofMap, System};

/// A node of a fixed mesh moves to an attachment that is within this share of an element, so that no
/// sliver of an element is left between them.
const NUDGE: f64 = 1e-3;
/// The most bytes that a system takes for each entry of its matrices (the pattern, up to five matrices, the
/// pencil and a factorisation in extended precision), and for each node (the mesh and the numbering).
const BYTES_PER_ENTRY: usize = 120;
const BYTES_PER_NODE: usize = 300;

/// A stretch of one section with nothing attached inside it.
#[derive(Clone, Copy)]
pub(crate) struct Span<'m> {
    pub shaft: usize,
    pub beam: Beam<'m>,
}

/// The points that every mesh of a machine must have, as the spans between them.
pub(crate) struct CoarsestMesh<'m> {
    pub machine: &'m Machine,
    pub spans: Vec<Span<'m>>,
}

/// The nodes and beam elements of a machine.
///
/// The nodes run along each shaft in turn. One for each body follows, and those that hold states are last.
#[derive(Clone)]
pub(crate) struct Mesh<'m> {
    pub machine: &'m Machine,
    /// Each beam, with its left node.
    pub beams: Vec<(usize, Beam<'m>)>,
    /// The nodes of each shaft.
    pub shafts: Vec<Range<usize>>,
    /// The position of each node of a shaft, from the left end of that shaft.
    positions: Vec<f64>,
    /// The memory for the system that is built on it.
    memory: Reservation,
}

impl<'m> CoarsestMesh<'m> {
    /// `extra` holds the places that an analysis names.
    pub fn new(machine: &'m Machine, extra: &[Site]) -> Self {
        let mut attachments = vec![Vec::new(); machine.shafts.len()];
        for site in machine.elements.iter().flat_map(|placed| &placed.sites).chain(extra) {
            if let Site::Shaft { shaft, position } = *site {
                attachments[shaft].push(position);
            }
        }
        let mut spans = Vec::new();
        for (shaft, positions) in attachments.iter_mut().enumerate() {
            let tolerance = machine.tolerance(shaft);
            positions.sort_by(f64::total_cmp);
            positions.dedup_by(|later, earlier| *later - *earlier <= tolerance);
            for section in &machine.shafts[shaft].sections {
                let first = positions.partition_point(|&at| at <= section.start + tolerance);
                let end = positions.partition_point(|&at| at < section.end() - tolerance);
                for ends in required_nodes(section, &positions[first..end.max(first)]).windows(2) {
                    spans.push(Span { shaft, beam: Beam { section, ends: [ends[0], ends[1]] } });
                }
            }
        }
        Self { machine, spans }
    }

    /// Divides each span into the number of equal elements that `count` gives for its index.
    pub fn mesh(&self, count: impl Fn(usize) -> usize) -> Mesh<'m> {
        let mut mesh = Mesh {
            machine: self.machine,
            beams: Vec::new(),
            shafts: Vec::new(),
            positions: Vec::new(),
            memory: Reservation::default(),
        };
        for (index, span) in self.spans.iter().enumerate() {
            mesh.add_span(span, count(index).max(1));
        }
        mesh
    }
}

/// The ends of a section, the attachments inside it, and the nodes of its fixed mesh, ascending.
fn required_nodes(section: &Section, attachments: &[f64]) -> Vec<f64> {
    let count = section.elements.unwrap_or(1);
    let near = NUDGE * section.length / count as f64;
    let is_clear = |node: &f64| {
        let next = attachments.partition_point(|&at| at < node - near);
        attachments.get(next).is_none_or(|&at| at > node + near)
    };
    let even = (1..count).map(|i| section.start + section.length * i as f64 / count as f64);
    let mut nodes: Vec<f64> = even.filter(is_clear).collect();
    nodes.extend_from_slice(attachments);
    nodes.extend([section.start, section.end()]);
    nodes.sort_by(f64::total_cmp);
    nodes
}

impl Span<'_> {
    /// Whether one element has the exact static shape: no layers that share load, and in bending no
    /// preload and no formulation but the built-in one.
    pub fn is_statically_exact(&self, motion: Motion) -> bool {
        let section = self.beam.section;
        let bends_inexactly = section.is_preloaded() || section.formulation.is_some();
        section.layers.len() == 1 && !(motion.bends() && bends_inexactly)
    }
}

impl<'m> System<'m> {
    /// The system on a mesh. One that would not fit in the memory at hand is refused before it is built.
    pub fn on_mesh(mesh: Mesh<'m>, assembly_options: AssemblyOptions) -> Result<Self> {
        Self::new(DofMap::on_mesh(mesh, assembly_options)?)
    }
}

impl<'m> DofMap<'m> {
    /// The numbering of a mesh, with the memory reserved for it and for its system.
    pub fn on_mesh(mut mesh: Mesh<'m>, assembly_options: AssemblyOptions) -> Result<Self> {
        // A node's freedoms of one family meet each other, and those of the node on either side.
        let family_entries =
            |family: Motion| 3 * family.and(assembly_options.motion).iter().count().pow(2);
        let entries: usize = Motion::FAMILIES.into_iter().map(family_entries).sum();
        let bytes = mesh.node_count() * (BYTES_PER_NODE + entries * BYTES_PER_ENTRY);
        mesh.memory =
            memory::reserve(bytes, || format!("a mesh of {} elements", mesh.beams.len()))?;
        Ok(Self::new(mesh, assembly_options))
    }
}

impl<'m> Mesh<'m> {
    /// Adds the next span, as `count` equal elements.
    fn add_span(&mut self, &Span { shaft, beam }: &Span<'m>, count: usize) {
        if self.shafts.len() == shaft {
            self.shafts.push(self.positions.len()..0);
            self.positions.push(0.0);
        }
        // The last node is the end itself, free of rounding.
        let position = |i: usize| {
            if i == count {
                beam.ends[1]
            } else {
                beam.ends[0] + beam.length() * i as f64 / count as f64
            }
        };
        for i in 0..count {
            let element = Beam { section: beam.section, ends: [position(i), position(i + 1)] };
            self.beams.push((self.positions.len() - 1, element));
            self.positions.push(position(i + 1));
        }
        self.shafts[shaft].end = self.positions.len();
    }

    /// The number of nodes, with those that hold states.
    pub fn node_count(&self) -> usize {
        self.positions.len() + self.machine.bodies.len()
    }

    /// The nodes that are points of the machine.
    pub fn physical_nodes(&self) -> Range<usize> {
        0..self.node_count() - self.machine.state_count()
    }

    /// The nodes that hold the state variables of the elements.
    pub fn state_nodes(&self) -> Range<usize> {
        self.physical_nodes().end..self.node_count()
    }

    /// The index of the element whose state a node holds. `None` for any other node.
    #[inline]
    pub fn state_owner(&self, node: usize) -> Option<usize> {
        let body = &self.machine.bodies[node.checked_sub(self.positions.len())?];
        body.state.map(|_| body.owner)
    }

    /// The node at a site. The ground has none.
    pub fn node(&self, site: Site) -> Option<usize> {
        match site {
            Site::Ground => None,
            Site::Body(body) => Some(self.positions.len() + body),
            Site::Shaft { shaft, position } => Some(self.nearest_node(shaft, position)),
        }
    }

    fn nearest_node(&self, shaft: usize, position: f64) -> usize {
        let nodes = self.shafts[shaft].clone();
        let before = self.positions[nodes.clone()].partition_point(|&at| at < position);
        let right = (nodes.start + before).clamp(nodes.start + 1, nodes.end - 1);
        let left = right - 1;
        if position - self.positions[left] <= self.positions[right] - position {
            left
        } else {
            right
        }
    }

    /// The node at a site that is known to move.
    pub fn node_at(&self, site: Site) -> usize {
        self.node(site).expect("the ground was refused when the place was read")
    }

    /// The site of a node.
    pub fn site(&self, node: usize) -> Site {
        match self.positions.get(node) {
            Some(&position) => Site::Shaft {
                shaft: self.shafts.partition_point(|nodes| nodes.end <= node),
                position,
            },
            None => Site::Body(node - self.positions.len()),
        }
    }

    /// The indices of the beams between two sites of one shaft.
    pub fn beams_between(&self, ends: [Site; 2]) -> Range<usize> {
        let [first, end] =
            ends.map(|site| self.beams.partition_point(|(node, _)| *node < self.node_at(site)));
        first..end
    }

    /// The indices of one shaft's beams. Each shaft has one beam fewer than it has nodes.
    pub fn beams_of(&self, shaft: usize) -> Range<usize> {
        self.shafts[shaft].start - shaft..self.shafts[shaft].end - shaft - 1
    }
}
