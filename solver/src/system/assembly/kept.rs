//! What the rows of a study keep of one another's assembly.
//!
//! While the shafts, their mesh and the numbering stay the same, so does all that comes from the beams.

use std::any::Any;
use std::sync::Arc;

use crate::element::Freedom;
use crate::model::MOST_KEPT_UNKNOWNS;
use crate::system::DofMap;

/// Ends a list within a key.
const END_MARK: u64 = u64::MAX;

/// Equal for two meshes of the same shafts only if their beams give the same matrices, on the same unknowns.
pub(in crate::system) struct BeamKey(Option<Arc<[u64]>>);

impl BeamKey {
    pub fn new(dof_map: &DofMap<'_>) -> Self {
        let options = &dof_map.assembly_options;
        // A whirl brings in the sense of other shafts, and modal damping may number the unknowns again.
        let can_be_kept = dof_map.machine.prepared.has_same_shafts
            && dof_map.size() <= MOST_KEPT_UNKNOWNS
            && options.whirl.is_none()
            && options.modal_damping == 0.0;
        Self(can_be_kept.then(|| describe(dof_map).into()))
    }

    /// Whether anything is kept.
    pub fn is_some(&self) -> bool {
        self.0.is_some()
    }

    /// What `make` gives, which must depend on nothing but the beams and what `rest` describes.
    pub fn kept<T: Any + Clone + Send + Sync>(
        &self,
        dof_map: &DofMap<'_>,
        rest: &[u64],
        make: &dyn Fn() -> T,
    ) -> T {
        match &self.0 {
            Some(key) => dof_map.machine.prepared.of_shafts([Arc::clone(key), rest.into()], make),
            None => make(),
        }
    }
}

/// The motion, the beams, the speed and the unknowns of each node, and the pattern.
fn describe(dof_map: &DofMap<'_>) -> Vec<u64> {
    let options = &dof_map.assembly_options;
    let mut key: Vec<u64> = options.motion.iter().map(|freedom| freedom as u64).collect();
    key.extend([END_MARK, options.reference.ratio().to_bits()]);
    for (node, beam) in &dof_map.mesh.beams {
        key.extend([*node as u64, beam.ends[0].to_bits(), beam.ends[1].to_bits()]);
    }
    key.push(END_MARK);
    for node in 0..dof_map.mesh.node_count() {
        key.push(dof_map.ratio(node).to_bits());
        for freedom in Freedom::ALL {
            for (unknown, factor) in dof_map.terms(node, freedom) {
                key.extend([unknown as u64, factor.to_bits()]);
            }
            key.push(END_MARK);
        }
    }
    for row in 0..dof_map.size() {
        key.extend(dof_map.pattern.row(row).map(|(_, column)| column as u64));
        key.push(END_MARK);
    }
    key
}
