//! What a machine shares with its revisions: prepare once, solve often.
//!
//! A study reads the same model many times with a few values changed. Each revision takes from the
//! earlier machine every element whose keys are the same, and they all use one store of bearing tables,
//! sparsity patterns and sums of beams. Each of these depends on its key alone, so it changes no result.
//!
//! The earlier machine may also leave its modes, from which a revision starts its own search. Those then agree
//! with the modes of a model that is read afresh to the accuracy of the solver, and not to the last bit.

use std::any::{Any, TypeId};
use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::{Machine, PlacedElement};
use crate::film::SharedTables;
use crate::numerics::Pattern;
use crate::numerics::memo::Memo;

/// Nothing is kept of a larger system, since it would take much memory.
pub(crate) const MOST_KEPT_UNKNOWNS: usize = 10_000;

/// The arguments of [`Pattern::coupling`].
#[derive(Clone, PartialEq)]
struct Couplings {
    size: usize,
    offsets: Vec<usize>,
    unknowns: Vec<usize>,
}

/// A pattern, which keeps its symbolic factors, and the number that it gives each unknown.
type NumberedPattern = (Arc<Pattern>, Vec<usize>);

/// A value whose type only the module that made it knows.
type Kept = Arc<dyn Any + Send + Sync>;

/// The type of a kept value, and all that it depends on besides the shafts.
#[derive(Clone, PartialEq)]
struct KeptKey {
    kind: TypeId,
    parts: [Arc<[u64]>; 2],
}

#[derive(Clone, Default)]
pub(crate) struct Prepared {
    pub film_tables: Arc<SharedTables>,
    patterns: Arc<Memo<Couplings, NumberedPattern>>,
    /// A machine that is solved once keeps no patterns.
    is_revision: bool,
    /// It is a revision whose shafts and materials are those of the earlier machine.
    pub has_same_shafts: bool,
    of_shafts: Arc<Memo<KeptKey, Kept>>,
    /// What the earlier machine has left for its revisions to start from.
    origin: Arc<OnceLock<Kept>>,
}

impl Prepared {
    pub(super) fn for_a_revision(&self, has_same_shafts: bool) -> Self {
        let of_shafts = if has_same_shafts { Arc::clone(&self.of_shafts) } else { Arc::default() };
        Self { is_revision: true, has_same_shafts, of_shafts, ..self.clone() }
    }

    /// A value that depends on nothing but the shafts and the `parts` of its key. Revisions with the same
    /// shafts share it. `make` must not use the thread pool.
    pub fn of_shafts<T: Any + Clone + Send + Sync>(
        &self,
        parts: [Arc<[u64]>; 2],
        make: &dyn Fn() -> T,
    ) -> T {
        let key = KeptKey { kind: TypeId::of::<T>(), parts };
        let kept = self.of_shafts.get_or_make(&key, || Arc::new(make()));
        kept.downcast_ref().cloned().unwrap_or_else(make)
    }

    /// Leaves something for the revisions to start from. It must come before any of them, and only once.
    pub fn set_origin<T: Any + Send + Sync>(&self, value: T) {
        self.origin.get_or_init(|| Arc::new(value));
    }

    /// What was left for them.
    pub fn origin<T: Any>(&self) -> Option<&T> {
        self.origin.get()?.downcast_ref()
    }

    /// What [`Pattern::coupling`] gives.
    pub fn pattern(
        &self,
        size: usize,
        offsets: Vec<usize>,
        unknowns: Vec<usize>,
    ) -> NumberedPattern {
        let make = |offsets, unknowns| {
            let (pattern, numbers) = Pattern::coupling(size, offsets, unknowns);
            (Arc::new(pattern), numbers)
        };
        if !self.is_revision || size > MOST_KEPT_UNKNOWNS {
            return make(offsets, unknowns);
        }
        let key = Couplings { size, offsets, unknowns };
        self.patterns.get_or_make(&key, || make(key.offsets.clone(), key.unknowns.clone()))
    }
}

/// A machine of which a revision is being read, and the file that it came from.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub root: &'a Value,
    pub machine: &'a Machine,
}

impl Earlier<'_> {
    /// Whether `root` leaves the shafts and the materials as they are.
    pub(super) fn has_same_shafts(&self, root: &Value) -> bool {
        ["materials", "shafts"].into_iter().all(|key| root[key] == self.root[key])
    }

    /// For each of its elements, the same one if `root` changes nothing that it was built from.
    pub(super) fn unchanged_elements(
        &self,
        root: &Value,
        has_same_shafts: bool,
    ) -> Vec<Option<PlacedElement>> {
        let unchanged = |(index, placed): (usize, &PlacedElement)| {
            let has_same_keys = root["elements"][index] == self.root["elements"][index];
            (has_same_keys && (has_same_shafts || !placed.reads_the_machine))
                .then(|| placed.unplaced())
        };
        self.machine.elements.iter().enumerate().map(unchanged).collect()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::api::{Model, Registry};

    #[test]
    fn a_revision_keeps_what_is_unchanged_and_gives_the_results_of_a_fresh_model() {
        let original = json!({
            "materials": {"alloy": {"young": 2e11, "poisson": 0.3, "density": 7800}},
            "shafts": [{"material": "alloy", "sections": [{"length": 1, "diameter": 0.05, "elements": 6}]}],
            "elements": [
                {"type": "disk", "at": 0.5, "material": "alloy", "width": 0.05, "diameter": 0.3},
                {"type": "bearing", "at": 0, "kxx": 1e7},
                {"type": "journal_bearing", "at": 1, "diameter": 0.05, "length": 0.04,
                 "radial_clearance": 5e-5, "viscosity": 0.02},
            ],
            "analyses": [{"type": "modes", "speed": "3000 rpm", "count": 4}],
        });
        let model: Model = original.to_string().parse().unwrap();
        model.run().unwrap();
        for (pointer, value, expected_to_be_kept) in [
            ("/elements/1/kxx", 2e7, [true, false, true]),
            ("/elements/0/at", 0.3, [false, true, true]),
            ("/materials/alloy/density", 2700.0, [false, true, true]),
            ("/shafts/0/sections/0/diameter", 0.06, [false, true, true]),
            ("/elements/2/viscosity", 0.03, [true, true, false]),
        ] {
            let mut root = original.clone();
            *root.pointer_mut(pointer).unwrap() = value.into();
            let fresh: Model = root.to_string().parse().unwrap();
            let revised = model.revised(root, &Registry::new()).unwrap();
            assert_eq!(
                revised.run().unwrap().to_json(),
                fresh.run().unwrap().to_json(),
                "{pointer}"
            );

            let is_kept = |index: usize| {
                Arc::ptr_eq(
                    &revised.machine.elements[index].element,
                    &model.machine.elements[index].element,
                )
            };
            assert_eq!([0, 1, 2].map(is_kept), expected_to_be_kept, "{pointer}");
        }
    }

    #[test]
    fn revisions_share_a_pattern() {
        let first = Prepared::default().for_a_revision(true);
        let pattern =
            |prepared: &Prepared, unknowns: Vec<usize>| prepared.pattern(3, vec![0, 2], unknowns).0;
        let kept = pattern(&first, vec![0, 1]);
        assert!(Arc::ptr_eq(&kept, &pattern(&first.for_a_revision(true), vec![0, 1])));
        assert!(!Arc::ptr_eq(&kept, &pattern(&first, vec![1, 2])));
    }
}
