//! The sizes that a Krylov basis takes in turn. They decide the cost, and not which roots are found.
//!
//! The basis of a small pencil only grows, which takes the fewest solves. That of a large one would then
//! take most of the memory, so it starts smaller and is [restarted](super::restart) when it is full.

use super::krylov::KrylovBasis;

/// The most vectors in a basis. The work of the dense problem grows as their cube.
const MOST_VECTORS: usize = 4200;
/// The most numbers that a basis may hold: 8 GB.
const MOST_NUMBERS: usize = 1 << 30;
/// A restart keeps at least this many Ritz vectors beyond those that are wanted. Their roots are the
/// nearest of the others, which would slow the convergence most.
const LEAST_SPARE: usize = 4;
/// There is room for at least this many steps between restarts.
const LEAST_STEPS: usize = 8;
/// Roots that are well apart converge in half as many restarts. Crowded ones need a larger basis, which
/// from then on only grows.
const MOST_RESTARTS: usize = 16;

pub(super) struct BasisSizes {
    pub current: usize,
    cap: usize,
    block: usize,
    restarts_left: usize,
}

/// The Ritz vectors that a restart keeps, when so many eigenvalues are wanted.
fn with_spare(wanted: usize) -> usize {
    wanted + LEAST_SPARE.max(wanted / 3)
}

/// The steps that should follow a restart that keeps so many vectors.
fn steps_after(kept: usize, block: usize) -> usize {
    LEAST_STEPS.max(kept / 3).max(2 * block)
}

impl BasisSizes {
    /// A basis that only grows starts with two or three vectors for each eigenvalue that is wanted. The cap
    /// allows eight, and some hundreds more for real roots and clusters, which are not counted among those.
    pub fn new(basis: &KrylovBasis<'_>, modes: usize, is_symmetric: bool, block: usize) -> Self {
        let modes = modes.min(basis.dimension);
        // The quadratic operator has a conjugate pair of eigenvalues for each mode.
        let eigenvalues = if is_symmetric { modes } else { 2 * modes };
        let cap = (8 * eigenvalues + 12 * block + 600)
            .min(MOST_VECTORS)
            .min(MOST_NUMBERS / basis.numbers_per_vector());
        let (first, restarts_left) = if basis.is_large {
            let kept = with_spare(eigenvalues);
            (kept + steps_after(kept, block), MOST_RESTARTS)
        } else {
            let vectors_for_each = if is_symmetric { 2 } else { 3 };
            (vectors_for_each * eigenvalues + 5 * block + 6, 0)
        };
        Self { current: first.min(cap), cap, block, restarts_left }
    }

    /// How many Ritz vectors to restart from. `None` if the basis should grow instead. `wanted` counts the
    /// Ritz values that stand for wanted roots.
    pub fn next_restart(&mut self, wanted: impl FnOnce() -> usize) -> Option<usize> {
        if self.restarts_left == 0 {
            return None;
        }
        let kept = with_spare(wanted());
        let has_room = kept + steps_after(kept, self.block) / 2 <= self.current;
        self.restarts_left -= usize::from(has_room);
        has_room.then_some(kept)
    }

    pub fn is_at_cap(&self) -> bool {
        self.current >= self.cap
    }

    /// Grows by a fifth, so that the dense problem is solved only a few times.
    pub fn grow(&mut self) {
        self.current = (self.current + self.current / 5 + 2 * self.block).min(self.cap);
    }
}
