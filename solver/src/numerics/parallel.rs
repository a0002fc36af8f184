//! Shares long tasks evenly among the threads.

use rayon::iter::{IndexedParallelIterator, MaxLen};

/// Rayon cuts a list into a few pieces for each thread, and a piece that has begun cannot be shared. A thread
/// that ends early then waits for up to half the work of another.
pub(crate) trait LongTasks: IndexedParallelIterator {
    /// Lets any thread take each item. That suits items of tens of microseconds or more.
    fn one_by_one(self) -> MaxLen<Self> {
        self.with_max_len(1)
    }
}

impl<I: IndexedParallelIterator> LongTasks for I {}
