//! Stores the Krylov basis of a companion form in half the space, by two-level orthogonal Arnoldi (TOAR).
//!
//! The operator maps `[q; v]` to `[r; q]`, so each step brings only one new vector `r` of size `n`. Both
//! halves of every state then lie in the span of one set of columns:
//!
//! ```text
//! [q; v] = [Q a; Q b]
//!
//! Q       n x m    orthonormal columns, one more for each step
//! a, b    m        the coordinates of a state
//! ```
//!
//! Coordinates have the same inner products as their states, so the Arnoldi process runs on them unchanged.
//! They are listed as `a1, b1, a2, b2, ...`, which lets a new column add two zeros at the end.
//!
//! Sources (not consulted; cited at second hand): Lu, Su and Bai, "Stability analysis of the two-level
//! orthogonal Arnoldi procedure", 2016; Kressner and Roman, "Memory-efficient Arnoldi algorithms for
//! linearizations of matrix polynomials in Chebyshev basis", 2014, for the compression after a restart.

use super::failure::Failure;
use crate::numerics::vector::{
    PIECE, add_scaled, combine, dot, orthonormalise, project, recombine,
};

/// The most passes of Gram-Schmidt after the first. A vector that the last still shortens lies in the span.
const MOST_REPEATS: usize = 3;
/// A direction in which no state of unit length reaches further than this holds only rounding.
const ROUNDING_ONLY: f64 = 50.0 * f64::EPSILON;

/// `Q`.
pub(super) struct SharedColumns {
    /// `n`.
    length: usize,
    /// `m`.
    count: usize,
    /// The columns of each slab of [`PIECE`] rows. A slab stays in the cache while it is used twice, and its
    /// short columns fill any gap that longer vectors have left in the heap.
    slabs: Vec<Vec<Vec<f64>>>,
}

/// `a` and `b`.
fn halves(coordinates: &[f64]) -> [Vec<f64>; 2] {
    [0, 1].map(|half| coordinates.iter().skip(half).step_by(2).copied().collect())
}

impl SharedColumns {
    pub fn new(length: usize) -> Self {
        Self { length, count: 0, slabs: vec![Vec::new(); length.div_ceil(PIECE)] }
    }

    /// The coordinates with this `a` and `b`, either of which may lack its last zeros.
    fn interleave(&self, a: &[f64], b: &[f64]) -> Vec<f64> {
        let of_column = |j: usize| [a, b].map(|half| half.get(j).copied().unwrap_or(0.0));
        (0..self.count).flat_map(of_column).collect()
    }

    /// The state with these coordinates.
    pub fn state(&self, coordinates: &[f64]) -> Vec<f64> {
        let [a, b] = halves(coordinates);
        let mut state = vec![0.0; 2 * self.length];
        let (q, v) = state.split_at_mut(self.length);
        for ((q, v), slab) in q.chunks_mut(PIECE).zip(v.chunks_mut(PIECE)).zip(&self.slabs) {
            combine(q, 1.0, slab, &a);
            combine(v, 1.0, slab, &b);
        }
        state
    }

    /// The coordinates of any state. It adds up to two columns.
    pub fn coordinates(&mut self, state: &[f64]) -> Result<Vec<f64>, Failure> {
        let (q, v) = state.split_at(self.length);
        let a = self.absorb(q.to_vec())?;
        let b = self.absorb(v.to_vec())?;
        Ok(self.interleave(&a, &b))
    }

    /// The coordinates of the image `[r; q]`, given those of its `source`, which is `[q; v]`.
    pub fn image(&mut self, source: &[f64], r: Vec<f64>) -> Result<Vec<f64>, Failure> {
        let [of_q, _] = halves(source);
        let of_r = self.absorb(r)?;
        Ok(self.interleave(&of_r, &of_q))
    }

    /// Adds what is new in `x` as a column, and returns the whole of `x` as multiples of the columns.
    fn absorb(&mut self, mut x: Vec<f64>) -> Result<Vec<f64>, Failure> {
        let mut multiples = self.subtract_and_project(&mut x, &[]);
        let mut pending = multiples.clone();
        for _ in 0..MOST_REPEATS {
            pending = self.subtract_and_project(&mut x, &pending);
            add_scaled(&mut multiples, 1.0, &pending);
            let square = dot(&x, &x);
            if !square.is_finite() {
                return Err(Failure::Precision);
            }
            if square <= f64::EPSILON.powi(2) * dot(&multiples, &multiples) {
                break;
            }
            // A pass that leaves more than it removes makes the vector orthogonal to working precision.
            if square > 2.0 * dot(&pending, &pending) {
                multiples.push(self.push_remainder(x, &pending));
                break;
            }
        }
        Ok(multiples)
    }

    /// `x <- x - Q h`, and then `Q' x`. Doing both to each slab in turn reads `Q` from memory only once.
    fn subtract_and_project(&self, x: &mut [f64], h: &[f64]) -> Vec<f64> {
        let mut products = vec![0.0; self.count];
        for (piece, slab) in x.chunks_mut(PIECE).zip(&self.slabs) {
            combine(piece, -1.0, slab, h);
            add_scaled(&mut products, 1.0, &project(slab, piece));
        }
        products
    }

    /// Makes a new column of the unit vector along `x - Q h`, and returns the length of that.
    fn push_remainder(&mut self, mut x: Vec<f64>, h: &[f64]) -> f64 {
        for (piece, slab) in x.chunks_mut(PIECE).zip(&self.slabs) {
            combine(piece, -1.0, slab, h);
        }
        let length = dot(&x, &x).sqrt();
        let reciprocal = length.recip();
        for (piece, slab) in x.chunks(PIECE).zip(&mut self.slabs) {
            slab.push(piece.iter().map(|value| value * reciprocal).collect());
        }
        self.count += 1;
        length
    }

    /// Keeps only as many columns as these states need, and gives them their new coordinates. With an
    /// orthonormal basis `W` of all their `a` and `b`, that is `Q <- Q W`, `a <- W' a` and `b <- W' b`.
    pub fn compress(&mut self, states: &mut [Vec<f64>]) {
        let needed = span(states.iter().flat_map(|state| halves(state)).collect());
        for slab in &mut self.slabs {
            recombine(slab, &needed);
        }
        self.count = needed.len();
        for state in states {
            let [a, b] = halves(state).map(|half| project(&needed, &half));
            *state = self.interleave(&a, &b);
        }
    }
}

/// An orthonormal basis of some vectors, by Gram-Schmidt with the longest remainder as each pivot.
fn span(mut remainders: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for _ in 0..remainders.first().map_or(0, Vec::len) {
        let squares = remainders.iter().map(|remainder| dot(remainder, remainder)).enumerate();
        let longest = squares.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((pivot, _)) = longest.filter(|&(_, square)| square > ROUNDING_ONLY.powi(2)) else {
            break;
        };
        let direction = orthonormalise(remainders.swap_remove(pivot), &basis);
        for remainder in &mut remainders {
            let component = dot(&direction, remainder);
            add_scaled(remainder, -component, &direction);
        }
        basis.push(direction);
    }
    basis
}
