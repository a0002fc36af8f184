//! The symmetric sparsity pattern that all the matrices of one system share.
//!
//! Entries are stored row by row, and the *position* of an entry is its index in that list. In a
//! shaft line the columns of a row are consecutive, so all such rows share the one list `0, 1, 2, ...`.

use std::ops::Range;
use std::sync::OnceLock;

use nalgebra_sparse::ops::serial::spmm_csr_pattern;
use nalgebra_sparse::pattern::SparsityPattern;

use super::ordering;
use crate::numerics::batch::{StoragePool, UpdateList};
use crate::numerics::factor::symbolic::SymbolicFactors;

/// A band up to this half-width is always factored as a band, however sparse it is inside.
const NARROW_HALF_BAND: usize = 24;
/// A wider band never is. The band factors hold distances of up to twice this in 16 bits.
const WIDEST_HALF_BAND: usize = u16::MAX as usize / 2;
/// From this many unknowns on, the forms that save memory are about as fast as the plain ones. That is a
/// shaft of 1,250 elements in bending.
const LARGE_SIZE: usize = 5000;

/// Where the entries of one row are.
#[derive(Clone, Copy, Debug, PartialEq)]
struct RowExtent {
    first_position: u32,
    length: u32,
    /// The position of its diagonal entry.
    diagonal: u32,
    /// Where its columns start in the lists of columns.
    list_start: u32,
}

/// Where the entries of a matrix are. It always has the diagonal.
#[derive(Debug)]
pub(crate) struct Pattern {
    rows: Vec<RowExtent>,
    /// The numbers `0..n`, and then the columns of each row that has gaps between them.
    column_lists: Vec<usize>,
    entries: usize,
    /// The half-bandwidth, if it is narrow enough for a band factorisation.
    pub half_band: Option<usize>,
    /// What the factorisations derive from the pattern alone. Each is found when it is first needed.
    symbolic_factors: OnceLock<SymbolicFactors>,
    update_list: OnceLock<UpdateList>,
    /// Storage for solves in lanes, kept between them so that a sweep does not allocate it again.
    pub(in crate::numerics) lane_storage: StoragePool,
}

/// Sets of unknowns that are all coupled to each other, such as those of one finite element.
struct Groups {
    /// The number of unknowns.
    size: usize,
    /// Group `g` is `unknowns[offsets[g]..offsets[g + 1]]`.
    offsets: Vec<usize>,
    unknowns: Vec<usize>,
}

impl Groups {
    /// The pattern once the unknowns take these numbers. It is that of `E' E`, where the incidence matrix
    /// `E` has a row for each group.
    fn graph(&self, numbers: &[usize]) -> SparsityPattern {
        let mut renumbered: Vec<usize> =
            self.unknowns.iter().map(|&unknown| numbers[unknown]).collect();
        for group in self.offsets.windows(2) {
            renumbered[group[0]..group[1]].sort_unstable();
        }
        let incidence = SparsityPattern::try_from_offsets_and_indices(
            self.offsets.len() - 1,
            self.size,
            self.offsets.clone(),
            renumbered,
        )
        .expect("groups are sorted, in range and free of repeats");
        spmm_csr_pattern(&incidence.transpose(), &incidence)
    }
}

/// The order of the unknowns that suits a graph.
struct Ordering {
    /// The new number of each unknown, unless they keep their order.
    numbers: Option<Vec<usize>>,
    half_band: Option<usize>,
}

impl Ordering {
    /// `natural` numbers the unknowns as they are.
    fn choose(graph: &SparsityPattern, natural: &[usize]) -> Self {
        let size = natural.len();
        let mut numbers = None;
        let mut width = ordering::half_band(graph, natural);

        // A chain of equal elements has rows of `3 (width + 1) / 2` entries, and no order is narrower.
        let longest_row = (0..size).map(|row| graph.lane(row).len()).max().unwrap_or(0);
        if 3 * (width + 1) > 2 * longest_row {
            let reordered = ordering::reverse_cuthill_mckee(graph);
            let reordered_width = ordering::half_band(graph, &reordered);
            if reordered_width < width {
                width = reordered_width;
                numbers = Some(reordered);
            }
        }

        // A wider band serves too if it is well filled, with a half-width of at most twice the mean row.
        if width <= (2 * graph.nnz() / size.max(1)).clamp(NARROW_HALF_BAND, WIDEST_HALF_BAND) {
            Self { numbers, half_band: Some(width) }
        } else {
            Self { numbers: ordering::minimum_degree(graph).or(numbers), half_band: None }
        }
    }
}

impl Pattern {
    /// The pattern in which the unknowns of each group are all coupled, and the number that it gives
    /// each unknown. Group `g` is `unknowns[offsets[g]..offsets[g + 1]]`, without repeats.
    pub fn coupling(size: usize, offsets: Vec<usize>, unknowns: Vec<usize>) -> (Self, Vec<usize>) {
        let mut groups = Groups { size, offsets, unknowns };
        // Each unknown is also a group by itself, which puts the whole diagonal in the pattern.
        for unknown in 0..size {
            groups.unknowns.push(unknown);
            groups.offsets.push(groups.unknowns.len());
        }

        let natural: Vec<usize> = (0..size).collect();
        let mut graph = groups.graph(&natural);
        let Ordering { numbers, half_band } = Ordering::choose(&graph, &natural);
        if let Some(numbers) = &numbers {
            graph = groups.graph(numbers);
        }

        (Self::of_graph(&graph, half_band), numbers.unwrap_or(natural))
    }

    fn of_graph(graph: &SparsityPattern, half_band: Option<usize>) -> Self {
        let narrow = |index: usize| u32::try_from(index).expect("no mesh has 2^32 entries");
        let size = graph.major_dim();
        let mut column_lists: Vec<usize> = (0..size).collect();
        let mut rows = Vec::with_capacity(size);
        for (row, &first_position) in graph.major_offsets()[..size].iter().enumerate() {
            let columns = graph.lane(row);
            let mut list_start = columns[0];
            if columns[columns.len() - 1] - columns[0] >= columns.len() {
                list_start = column_lists.len();
                column_lists.extend_from_slice(columns);
            }
            rows.push(RowExtent {
                first_position: narrow(first_position),
                length: narrow(columns.len()),
                diagonal: narrow(first_position + columns.partition_point(|&column| column < row)),
                list_start: narrow(list_start),
            });
        }
        column_lists.shrink_to_fit();
        Self {
            rows,
            column_lists,
            entries: graph.nnz(),
            half_band,
            symbolic_factors: OnceLock::new(),
            update_list: OnceLock::new(),
            lane_storage: StoragePool::default(),
        }
    }

    /// Whether both have their entries in the same places.
    pub fn is_like(&self, other: &Self) -> bool {
        self.rows == other.rows && self.column_lists == other.column_lists
    }

    /// The number of unknowns.
    #[inline]
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The number of stored entries.
    #[inline]
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// Whether its matrices, determinants and Krylov bases take the forms that save memory.
    #[inline]
    pub(in crate::numerics) fn is_large(&self) -> bool {
        self.size() >= LARGE_SIZE
    }

    /// The positions of one row's entries.
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        let RowExtent { first_position, length, .. } = self.rows[row];
        first_position as usize..first_position as usize + length as usize
    }

    /// The position and the column of each entry of a row.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        self.span(row).zip(self.columns(row).iter().copied())
    }

    /// The columns of one row's entries, ascending.
    #[inline]
    pub fn columns(&self, row: usize) -> &[usize] {
        &self.column_lists[self.list(row)]
    }

    /// The same as a range, if there are no gaps between them.
    #[inline]
    pub(super) fn consecutive_columns(&self, row: usize) -> Option<Range<usize>> {
        Some(self.list(row)).filter(|list| list.start < self.size())
    }

    /// Where the columns of a row are in the lists of columns.
    #[inline]
    fn list(&self, row: usize) -> Range<usize> {
        let RowExtent { list_start, length, .. } = self.rows[row];
        list_start as usize..list_start as usize + length as usize
    }

    /// The position of an entry, if the pattern has it.
    #[inline]
    pub fn position(&self, row: usize, column: usize) -> Option<usize> {
        let offset = match self.consecutive_columns(row) {
            Some(columns) => columns.contains(&column).then(|| column - columns.start),
            None => self.columns(row).binary_search(&column).ok(),
        };
        Some(self.span(row).start + offset?)
    }

    /// The row and the column of a position.
    pub fn place(&self, position: usize) -> [usize; 2] {
        let row = self.rows.partition_point(|row| row.first_position as usize <= position) - 1;
        [row, self.columns(row)[position - self.span(row).start]]
    }

    /// The position of a diagonal entry.
    #[inline]
    pub fn diagonal(&self, row: usize) -> usize {
        self.rows[row].diagonal as usize
    }

    pub(in crate::numerics) fn symbolic_factors(&self) -> &SymbolicFactors {
        self.symbolic_factors.get_or_init(|| SymbolicFactors::new(self))
    }

    pub(in crate::numerics) fn update_list(&self) -> &UpdateList {
        self.update_list.get_or_init(|| UpdateList::new(self))
    }
}
