//! Which blocks of a matrix are stored.

use std::ops::Range;

use super::block::{BLOCK, Block};
use crate::numerics::{Matrix, Pattern};

/// Blocks may hold this many numbers for each entry of a pattern. A wider profile is mostly zeros.
const MOST_NUMBERS_PER_ENTRY: usize = 8;
/// So few blocks cost little, however empty they are.
const FEW_BLOCKS: usize = 36;

/// A profile of blocks that holds a pattern and its factors. The blocks of each row lie side by side.
pub(crate) struct BlockLayout {
    pub(super) rows: Vec<BlockRow>,
    /// The number of blocks in all the rows.
    pub(super) count: usize,
}

pub(super) struct BlockRow {
    /// The columns of its blocks.
    pub columns: Range<usize>,
    /// The index of its first block.
    pub first: usize,
}

impl BlockRow {
    /// The indices of its blocks.
    #[inline(always)]
    pub fn blocks(&self) -> Range<usize> {
        self.first..self.first + (self.columns.end - self.columns.start)
    }

    /// The index of its block in a column.
    #[inline(always)]
    pub fn index(&self, column: usize) -> usize {
        self.first + column - self.columns.start
    }
}

impl BlockLayout {
    /// `None` if the profile of the pattern is too wide.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        let row_count = pattern.size().div_ceil(BLOCK);
        let mut columns: Vec<Range<usize>> = (0..row_count).map(|row| row..row + 1).collect();
        for row in 0..pattern.size() {
            let span = &mut columns[row / BLOCK];
            for (_, column) in pattern.row(row) {
                *span = span.start.min(column / BLOCK)..span.end.max(column / BLOCK + 1);
            }
        }
        let mut layout = Self { rows: Vec::with_capacity(row_count), count: 0 };
        let mut end = 0;
        for span in columns {
            // Elimination fills a row as far to the right as any row above it reaches.
            end = span.end.max(end);
            layout.rows.push(BlockRow { columns: span.start..end, first: layout.count });
            layout.count += end - span.start;
        }
        let most_blocks = MOST_NUMBERS_PER_ENTRY * pattern.entries() / (BLOCK * BLOCK);
        (layout.count <= most_blocks.max(FEW_BLOCKS)).then_some(layout)
    }

    /// The blocks of a matrix. Those of a matrix of zeros are left out.
    pub(super) fn blocks_of(&self, pattern: &Pattern, matrix: &Matrix) -> Vec<Block> {
        if matrix.is_zero() {
            return Vec::new();
        }
        let mut blocks = vec![Block::default(); self.count];
        for row in 0..pattern.size() {
            let block_row = &self.rows[row / BLOCK];
            for (position, column) in pattern.row(row) {
                let block = &mut blocks[block_row.index(column / BLOCK)];
                block.0[column % BLOCK][row % BLOCK] = matrix.get(position);
            }
        }
        blocks
    }
}
