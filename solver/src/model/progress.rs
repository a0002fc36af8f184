//! How much of a run is done, for whoever watches it and may want to stop it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::diagnostic::{Code, Error, Result};

/// Steps of work. More may be expected as a run learns what it needs.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    done: AtomicU64,
    expected: AtomicU64,
    is_interrupted: AtomicBool,
}

impl Progress {
    /// Adds steps that are still to do.
    pub fn expect(&self, steps: usize) {
        self.expected.fetch_add(steps as u64, Relaxed);
    }

    /// Counts steps as done.
    pub fn advance(&self, steps: usize) {
        self.done.fetch_add(steps as u64, Relaxed);
    }

    /// Asks the run to stop. Whatever it gives from then on is to be thrown away.
    #[cfg(feature = "python")]
    pub fn interrupt(&self) {
        self.is_interrupted.store(true, Relaxed);
    }

    /// An error once the run has been asked to stop.
    pub fn stop_if_interrupted(&self) -> Result<()> {
        if self.is_interrupted.load(Relaxed) {
            return Err(Error::new(Code::Other, "the run was interrupted", "run it again"));
        }
        Ok(())
    }

    /// The steps done and the steps expected.
    pub fn read(&self) -> [u64; 2] {
        [self.done.load(Relaxed), self.expected.load(Relaxed)]
    }
}
