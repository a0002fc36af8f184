//! The block LU factors of `Q(s) = s^2 M + s C + K` at a real `s`, in Crout's form.
//!
//! Row `i` is eliminated by the rows above it, which leaves the blocks `L_ik` and the pivot block `D_i`. The
//! whole row is then multiplied by `D_i^-1`, so that a solve has one product in each step that must wait:
//!
//! ```text
//! z_i = D_i^-1 b_i - sum_{k < i} (D_i^-1 L_ik) z_k
//! x_i = z_i - sum_{j > i} U_ij x_j
//! ```
//!
//! There are no exchanges. A machine's `Q(s)` has a positive definite symmetric part at a large positive
//! `s`, so it needs none, and the pivots show when that fails.
//!
//! Source: Golub and Van Loan, *Matrix Computations*, on block tridiagonal systems and on unsymmetric
//! positive definite ones (not consulted; cited at second hand).

use std::ops::Range;
use std::rc::Rc;

use super::block::{BLOCK, Block, Segment, difference};
use super::layout::BlockLayout;
use crate::numerics::Pencil;
use crate::numerics::simd::vectorised;
use crate::numerics::vector::add_scaled;

/// The size that a pivot may have, over its entry of the diagonal. A smaller one has lost half its digits,
/// and a larger one shows that entries have grown. Either calls for exchanges.
const SOUND_PIVOTS: Range<f64> = 1e-8..1e3;

/// `M`, `C` and `K` in blocks. The unknowns are filled up to whole blocks with some that stay at zero.
pub(crate) struct BlockPencil<'a> {
    layout: &'a BlockLayout,
    /// The number of unknowns before they were filled up.
    size: usize,
    mass: Vec<Block>,
    damping: Vec<Block>,
    stiffness: Vec<Block>,
}

/// The factors of a [`BlockPencil`] at one `s`.
pub(crate) struct BlockFactors<'a> {
    pencil: Rc<BlockPencil<'a>>,
    /// `D_i^-1 L_ik`, then `D_i^-1`, then `U_ij`, row by row.
    blocks: Vec<Block>,
}

impl<'a> BlockPencil<'a> {
    /// The layout must be that of the pencil's pattern.
    pub fn new(layout: &'a BlockLayout, pencil: &Pencil<'_>) -> Self {
        Self {
            layout,
            size: pencil.size(),
            mass: layout.blocks_of(pencil.pattern, &pencil.mass),
            damping: layout.blocks_of(pencil.pattern, &pencil.damping),
            stiffness: layout.blocks_of(pencil.pattern, &pencil.stiffness),
        }
    }

    /// `Q(s)`, with 1 on the diagonal for the unknowns that fill the last block.
    #[inline(always)]
    fn at(&self, s: f64) -> Vec<Block> {
        let mut sum = vec![Block::default(); self.layout.count];
        for (factor, matrix) in [(s * s, &self.mass), (s, &self.damping), (1.0, &self.stiffness)] {
            for (sum, block) in sum.iter_mut().zip(matrix) {
                add_scaled(sum.0.as_flattened_mut(), factor, block.0.as_flattened());
            }
        }
        if let Some(last) = sum.last_mut() {
            for filler in self.size..self.size.next_multiple_of(BLOCK) {
                last.0[filler % BLOCK][filler % BLOCK] = 1.0;
            }
        }
        sum
    }
}

impl<'a> BlockFactors<'a> {
    /// `None` if the matrix needs exchanges.
    pub fn new(pencil: &Rc<BlockPencil<'a>>, s: f64) -> Option<Self> {
        let blocks = vectorised(
            #[inline(always)]
            || {
                let mut blocks = pencil.at(s);
                factor(pencil.layout, &mut blocks).then_some(blocks)
            },
        )?;
        Some(Self { pencil: Rc::clone(pencil), blocks })
    }

    /// Replaces `load` by `Q^-1 (load - K values - C rates)`. Each vector must fill whole blocks.
    pub fn solve_unbalanced(&self, load: &mut [f64], values: &[f64], rates: &[f64]) {
        let BlockPencil { layout, damping, stiffness, .. } = &*self.pencil;
        let x = load.as_chunks_mut::<BLOCK>().0;
        let values = values.as_chunks::<BLOCK>().0;
        let rates = rates.as_chunks::<BLOCK>().0;
        vectorised(
            #[inline(always)]
            || {
                for (i, row) in layout.rows.iter().enumerate() {
                    // b_i = load - K values - C rates
                    let mut unbalanced = x[i];
                    for (matrix, vector) in [(stiffness, values), (damping, rates)] {
                        let blocks = matrix.get(row.blocks()).unwrap_or_default();
                        unbalanced = subtract(unbalanced, blocks, &vector[row.columns.start..]);
                    }
                    // z_i = D_i^-1 b_i - sum (D_i^-1 L_ik) z_k
                    let scaled = self.blocks[row.index(i)].times(&unbalanced);
                    let lower = &self.blocks[row.first..row.index(i)];
                    x[i] = subtract(scaled, lower, &x[row.columns.start..]);
                }
                // x_i = z_i - sum U_ij x_j. The newest unknowns come last, so that the others need not wait.
                for (i, row) in layout.rows.iter().enumerate().rev() {
                    let upper = &self.blocks[row.index(i) + 1..row.blocks().end];
                    let mut sum = x[i];
                    for (block, known) in upper.iter().zip(&x[i + 1..row.columns.end]).rev() {
                        sum = difference(sum, block.times(known));
                    }
                    x[i] = sum;
                }
            },
        );
    }
}

/// `from - sum_k A_k x_k`.
#[inline(always)]
fn subtract(mut from: Segment, blocks: &[Block], x: &[Segment]) -> Segment {
    for (block, segment) in blocks.iter().zip(x) {
        from = difference(from, block.times(segment));
    }
    from
}

/// Replaces a matrix by its factors, and says whether every pivot is sound.
#[inline(always)]
fn factor(layout: &BlockLayout, blocks: &mut [Block]) -> bool {
    for (i, row) in layout.rows.iter().enumerate() {
        let diagonal = blocks[row.index(i)].diagonal();
        // A_ij -= L_ik U_kj
        for k in row.columns.start..i {
            let lower = blocks[row.index(k)];
            let above = &layout.rows[k];
            for j in k + 1..above.columns.end {
                let product = lower.times_block(&blocks[above.index(j)]);
                blocks[row.index(j)] = blocks[row.index(j)].less(&product);
            }
        }
        let (inverse, pivots) = blocks[row.index(i)].invert();
        let is_sound =
            |k: usize| diagonal[k] > 0.0 && SOUND_PIVOTS.contains(&(pivots[k] / diagonal[k]));
        if !(0..BLOCK).all(is_sound) {
            return false;
        }
        for block in &mut blocks[row.blocks()] {
            *block = inverse.times_block(block);
        }
        blocks[row.index(i)] = inverse;
    }
    true
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use super::*;
    use crate::numerics::{Matrix, Pattern};

    /// A chain of overlapping groups of `width` unknowns, with random entries and a dominant diagonal.
    fn chain(size: usize, width: usize) -> (Pattern, [Matrix; 3]) {
        let groups: Vec<Range<usize>> =
            (0..size).step_by(width / 2).map(|first| first..size.min(first + width)).collect();
        let mut offsets = vec![0];
        for group in &groups {
            offsets.push(offsets[offsets.len() - 1] + group.len());
        }
        let (pattern, _) = Pattern::coupling(size, offsets, groups.into_iter().flatten().collect());
        let mut random = fastrand::Rng::with_seed(3);
        let matrices = [(); 3].map(|()| {
            let mut matrix = Matrix::default();
            for row in 0..size {
                for (position, column) in pattern.row(row) {
                    let dominant = if row == column { width as f64 } else { 0.0 };
                    matrix.add(&pattern, position, dominant + random.f64() - 0.5);
                }
            }
            matrix
        });
        (pattern, matrices)
    }

    fn pencil<'a>(pattern: &'a Pattern, matrices: &'a [Matrix; 3]) -> Pencil<'a> {
        let [mass, damping, stiffness] = matrices.each_ref().map(Cow::Borrowed);
        Pencil { pattern, mass, damping, stiffness, conservative: false }
    }

    #[test]
    fn blocks_agree_with_the_band_solver_that_has_exchanges() {
        for (size, width) in [(1, 2), (7, 2), (40, 8), (41, 6), (30, 20)] {
            let (pattern, matrices) = chain(size, width);
            let pencil = pencil(&pattern, &matrices);
            let layout = BlockLayout::new(&pattern).unwrap();
            let factors = BlockFactors::new(&Rc::new(BlockPencil::new(&layout, &pencil)), 3.0);
            let [mut load, values, rates] = [1.0, 2.0, 3.0].map(|rate: f64| {
                let entry = |i: usize| if i < size { (rate * i as f64).cos() } else { 0.0 };
                (0..size.next_multiple_of(BLOCK)).map(entry).collect::<Vec<f64>>()
            });
            let mut expected = load[..size].to_vec();
            add_scaled(&mut expected, -1.0, &pencil.stiffness.times(&pattern, &values[..size]));
            add_scaled(&mut expected, -1.0, &pencil.damping.times(&pattern, &rates[..size]));
            pencil.factor(3.0).unwrap().solve(&mut expected);
            expected.resize(load.len(), 0.0);
            factors.unwrap().solve_unbalanced(&mut load, &values, &rates);
            assert!(load.iter().zip(expected).all(|(x, y)| (x - y).abs() < 1e-14), "{size}");
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_is_left_to_exchanges() {
        let (pattern, mut matrices) = chain(12, 4);
        matrices[2].add(&pattern, pattern.diagonal(5), -1e3);
        let layout = BlockLayout::new(&pattern).unwrap();
        let blocks = Rc::new(BlockPencil::new(&layout, &pencil(&pattern, &matrices)));
        assert!(BlockFactors::new(&blocks, 1.0).is_none());
        assert!(BlockFactors::new(&blocks, 100.0).is_some());
    }
}
