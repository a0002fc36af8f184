//! A small dense matrix, stored for fast products.

use super::block::{BLOCK, Segment};
use crate::numerics::simd::vectorised;

/// The most segments in a panel. The sums of so many stay in registers.
const MOST_SEGMENTS: usize = 8;

/// A matrix whose rows fill whole blocks. It is cut into panels of rows, each stored by its columns.
pub(crate) struct DenseMatrix {
    panels: Vec<Panel>,
}

struct Panel {
    /// The number of segments in each column.
    height: usize,
    segments: Vec<AlignedSegment>,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct AlignedSegment(Segment);

impl DenseMatrix {
    /// From its columns, each of `rows` numbers.
    pub fn new(rows: usize, columns: &[Vec<f64>]) -> Self {
        let segment_count = rows / BLOCK;
        let height = segment_count.div_ceil(segment_count.div_ceil(MOST_SEGMENTS).max(1)).max(1);
        let panel = |first: usize| {
            let span = first..segment_count.min(first + height);
            let pieces = columns.iter().flat_map(|column| &column.as_chunks().0[span.clone()]);
            Panel { height: span.len(), segments: pieces.copied().map(AlignedSegment).collect() }
        };
        Self { panels: (0..segment_count).step_by(height).map(panel).collect() }
    }

    /// Sets `product` to the matrix times a vector, which is given in `parts`.
    pub fn times(&self, parts: &[&[f64]], product: &mut [f64]) {
        let product = product.as_chunks_mut::<BLOCK>().0;
        vectorised(
            #[inline(always)]
            || {
                let mut first = 0;
                for panel in &self.panels {
                    let target = &mut product[first..first + panel.height];
                    first += panel.height;
                    match panel.height {
                        1 => panel.times::<1>(parts, target),
                        2 => panel.times::<2>(parts, target),
                        3 => panel.times::<3>(parts, target),
                        4 => panel.times::<4>(parts, target),
                        5 => panel.times::<5>(parts, target),
                        6 => panel.times::<6>(parts, target),
                        7 => panel.times::<7>(parts, target),
                        _ => panel.times::<MOST_SEGMENTS>(parts, target),
                    }
                }
            },
        );
    }
}

impl Panel {
    #[inline(always)]
    fn times<const HEIGHT: usize>(&self, parts: &[&[f64]], product: &mut [Segment]) {
        let mut columns = self.segments.as_chunks::<HEIGHT>().0;
        let mut sums = [[0.0; BLOCK]; HEIGHT];
        for part in parts {
            for (column, &factor) in columns.iter().zip(*part) {
                for (sum, AlignedSegment(segment)) in sums.iter_mut().zip(column) {
                    for i in 0..BLOCK {
                        sum[i] += factor * segment[i];
                    }
                }
            }
            columns = &columns[part.len()..];
        }
        product.copy_from_slice(&sums);
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn every_height_of_panel_agrees_with_nalgebra() {
        for rows in (BLOCK..=80).step_by(BLOCK) {
            let matrix = DMatrix::from_fn(rows, 7, |i, j| ((3 * i + 5 * j) % 11) as f64);
            let columns: Vec<Vec<f64>> =
                matrix.column_iter().map(|column| column.iter().copied().collect()).collect();
            let x = DVector::from_fn(7, |j, _| j as f64 - 2.0);
            let (first, second) = x.as_slice().split_at(3);
            let mut product = vec![f64::NAN; rows];
            DenseMatrix::new(rows, &columns).times(&[first, second], &mut product);
            assert_eq!(product, (matrix * &x).as_slice());
        }
    }
}
