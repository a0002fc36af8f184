//! Orders the unknowns so that a factorisation fills little.
//!
//! The graph has a vertex for each unknown, and an edge for each entry of a symmetric pattern.
//!
//! Sources (not consulted; cited at second hand): George and Liu, *Computer Solution of Large Sparse
//! Positive Definite Systems*, for the reverse Cuthill-McKee method; Amestoy, Davis and Duff, "An
//! approximate minimum degree ordering algorithm", 1996.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use nalgebra_sparse::pattern::SparsityPattern;

/// The new number of each unknown, by the reverse Cuthill-McKee method, which makes the band narrow.
pub(crate) fn reverse_cuthill_mckee(graph: &SparsityPattern) -> Vec<usize> {
    let n = graph.major_dim();
    let mut order = Vec::with_capacity(n);
    let mut visited = vec![false; n];
    // Each seed starts one connected component.
    for seed in 0..n {
        if visited[seed] {
            continue;
        }
        // The last unknown that a search reaches is at a far end, so the search is made again from there.
        let component_start = order.len();
        breadth_first(graph, seed, &mut visited, &mut order);
        let far_end = order[order.len() - 1];
        for unknown in order.drain(component_start..) {
            visited[unknown] = false;
        }
        breadth_first(graph, far_end, &mut visited, &mut order);
    }
    let mut numbers = vec![0; n];
    for (number, unknown) in order.into_iter().rev().enumerate() {
        numbers[unknown] = number;
    }
    numbers
}

/// Appends to `order` every unknown that `start` leads to. The neighbours of each come by rising degree.
fn breadth_first(
    graph: &SparsityPattern,
    start: usize,
    visited: &mut [bool],
    order: &mut Vec<usize>,
) {
    let mut next = order.len();
    visited[start] = true;
    order.push(start);
    while let Some(&unknown) = order.get(next) {
        let first_added = order.len();
        for &neighbour in graph.lane(unknown) {
            if !visited[neighbour] {
                visited[neighbour] = true;
                order.push(neighbour);
            }
        }
        order[first_added..].sort_by_key(|&neighbour| graph.lane(neighbour).len());
        next += 1;
    }
}

/// The new number of each unknown, by approximate minimum degree. It suits a graph with no narrow band.
pub(crate) fn minimum_degree(graph: &SparsityPattern) -> Option<Vec<usize>> {
    let n = graph.major_dim();
    let mut order = vec![0; n];
    let mut numbers = vec![0; n];
    let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(n, graph.nnz()));
    let stack = MemStack::new(&mut scratch);
    amd::order(&mut order, &mut numbers, symbolic(graph), amd::Control::default(), stack).ok()?;
    Some(numbers)
}

/// faer's view of a symmetric pattern.
fn symbolic(graph: &SparsityPattern) -> SymbolicSparseColMatRef<'_, usize> {
    let n = graph.major_dim();
    SymbolicSparseColMatRef::new_checked(n, n, graph.major_offsets(), None, graph.minor_indices())
}

/// The largest distance of an entry from the diagonal, once the unknowns take these numbers.
pub(crate) fn half_band(graph: &SparsityPattern, numbers: &[usize]) -> usize {
    graph.entries().map(|(row, column)| numbers[row].abs_diff(numbers[column])).max().unwrap_or(0)
}
