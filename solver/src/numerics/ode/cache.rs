//! Keeps the factors of the stage matrices that were used last.

use std::rc::Rc;

use super::Node;
use super::settings::CacheSettings;
use crate::diagnostic::Result;

/// All that the stage matrix `s^2 M + s C + K` depends on.
#[derive(Clone, Copy)]
pub(super) struct StageKey {
    pub node: Node,
    /// `s`.
    pub shift: f64,
}

/// Factors for several nodes and shifts. When it is full, the least recently used go.
pub(super) struct FactorCache<Factors> {
    settings: CacheSettings,
    /// The most recently used comes first.
    entries: Vec<(StageKey, Rc<Factors>)>,
}

impl<Factors> FactorCache<Factors> {
    pub fn new(settings: CacheSettings) -> Self {
        Self { settings, entries: Vec::new() }
    }

    /// The factors for a key, made by `factor` unless they are kept.
    pub fn get_or_factor(
        &mut self,
        key: StageKey,
        factor: impl FnOnce() -> Result<Factors>,
    ) -> Result<Rc<Factors>> {
        let is_same = |kept: &StageKey| {
            kept.node == key.node
                && (kept.shift - key.shift).abs() < self.settings.same_shift * key.shift
        };
        match self.entries.iter().position(|(kept, _)| is_same(kept)) {
            Some(index) => self.entries[..=index].rotate_right(1),
            None => {
                self.entries.truncate(self.settings.capacity - 1);
                self.entries.insert(0, (key, Rc::new(factor()?)));
            }
        }
        Ok(Rc::clone(&self.entries[0].1))
    }
}
