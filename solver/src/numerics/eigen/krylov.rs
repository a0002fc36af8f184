//! The block Arnoldi factorisation, grown one vector at a time.
//!
//! ```text
//! A V_k = V_{k+p} H
//!
//! A          N x N          the operator
//! V_{k+p}    N x (k + p)    orthonormal columns in the operator's inner product; V_k is the first k
//! H          (k + p) x k    upper Hessenberg with p subdiagonals, for a block of p starting vectors
//! ```
//!
//! Each step applies `A` to column `k + 1`, and orthogonalises the result against all the columns. The
//! first columns span the roots at zero, which are known beforehand and so are deflated exactly.
//!
//! For a large pencil the columns are kept in a [`compact`](super::compact) form where the operator allows
//! it. A [`restart`](super::restart) fills the leading block of `H`.
//!
//! Sources (not consulted; cited at second hand): Saad, *Numerical Methods for Large Eigenvalue Problems*,
//! for Ruhe's variant of block Arnoldi; Daniel, Gragg, Kaufman and Stewart, "Reorthogonalization and stable
//! algorithms for updating the Gram-Schmidt QR factorization", 1976.

use super::compact::SharedColumns;
use super::failure::Failure;
use super::operator::Operator;
use crate::numerics::vector::{combine, dot, project, recombine};

/// A vector that loses all but this share of its length to the basis brings nothing new.
const BREAKDOWN: f64 = 1e-13;
/// Most of a new state lies along the last few vectors. The first pass starts this many before its source.
const RECENT_VECTORS: usize = 6;
/// The most passes over the whole basis. A state that the third still shortens lies within the basis.
const MOST_PASSES: usize = 3;
/// The starting vectors are random but always the same, so that results repeat.
const SEED: u64 = 2;

/// `V` and `H`.
pub(super) struct KrylovBasis<'a> {
    pub operator: &'a dyn Operator,
    /// The columns of `V`, or their coordinates if the basis is compact.
    pub vectors: Vec<Vec<f64>>,
    /// How many of the first vectors span the roots at zero.
    pub locked: usize,
    /// The columns of `H`, without their trailing zeros: `A vectors[j]` as multiples of the vectors.
    pub images: Vec<Vec<f64>>,
    /// The number of entries of a state that take part. The basis cannot have more vectors.
    pub dimension: usize,
    /// `N`, the number of entries of a whole state.
    pub state_length: usize,
    /// Memory counts for more than the number of solves.
    pub is_large: bool,
    compact: Option<Compact<'a>>,
}

/// What a compact basis needs beside its coordinates.
struct Compact<'a> {
    columns: SharedColumns,
    /// See [`Operator::companion_scales`].
    scales: &'a [f64],
}

impl<'a> KrylovBasis<'a> {
    /// Starts from `block` random states, which finds up to that many copies of each root.
    pub fn new(operator: &'a dyn Operator, block: usize, is_large: bool) -> Result<Self, Failure> {
        let mask = operator.mask();
        let scales = if is_large { operator.companion_scales() } else { None };
        let mut basis = Self {
            operator,
            vectors: Vec::new(),
            locked: 0,
            images: Vec::new(),
            dimension: mask.iter().filter(|&&is_active| is_active).count(),
            state_length: mask.len(),
            is_large,
            compact: scales
                .map(|scales| Compact { columns: SharedColumns::new(scales.len()), scales }),
        };

        // The operator maps the roots at zero among themselves, so their images add no vector.
        for state in operator.zero_states() {
            let state = basis.store(state)?;
            basis.append(state)?;
        }
        basis.locked = basis.vectors.len();
        for j in 0..basis.locked {
            let image = basis.image_of_vector(j)?;
            basis.images.push(basis.components(&image, 0));
        }

        // Applying the operator once takes a random state into its range, clear of the infinite roots.
        let mut random = fastrand::Rng::with_seed(SEED);
        for _ in 0..block.min(basis.dimension) {
            let state =
                mask.iter().map(|&is_active| f64::from(is_active) * (random.f64() - 0.5)).collect();
            let mut state = basis.store(state)?;
            basis.orthogonalise(&mut state, 0);
            let image = basis.image(&state)?;
            basis.append(image)?;
        }
        basis.compress();
        Ok(basis)
    }

    /// The numbers that each further vector takes.
    pub fn numbers_per_vector(&self) -> usize {
        self.compact.as_ref().map_or(self.state_length, |compact| compact.scales.len())
    }

    /// A whole state in the form of the vectors.
    fn store(&mut self, state: Vec<f64>) -> Result<Vec<f64>, Failure> {
        let Some(compact) = &mut self.compact else { return Ok(state) };
        let coordinates = compact.columns.coordinates(&state)?;
        self.pad_vectors(coordinates.len());
        Ok(coordinates)
    }

    /// `A state`, with both in the form of the vectors.
    fn image(&mut self, state: &[f64]) -> Result<Vec<f64>, Failure> {
        let Some(Compact { columns, scales }) = &mut self.compact else {
            return Ok(self.operator.apply(state));
        };
        let mut upper_half = self.operator.motion(columns.state(state));
        for (value, scale) in upper_half.iter_mut().zip(*scales) {
            *value *= scale;
        }
        let coordinates = columns.image(state, upper_half)?;
        self.pad_vectors(coordinates.len());
        Ok(coordinates)
    }

    fn image_of_vector(&mut self, index: usize) -> Result<Vec<f64>, Failure> {
        match self.compact {
            Some(_) => self.image(&self.vectors[index].clone()),
            None => Ok(self.operator.apply(&self.vectors[index])),
        }
    }

    /// Gives the vectors of a compact basis their zeros along its new columns.
    fn pad_vectors(&mut self, length: usize) {
        for vector in &mut self.vectors {
            vector.resize(length, 0.0);
        }
    }

    /// Frees the columns of a compact basis that its vectors do not need.
    fn compress(&mut self) {
        if let Some(compact) = &mut self.compact {
            compact.columns.compress(&mut self.vectors);
        }
    }

    /// Replaces the vectors that have images, other than the locked ones, by some combinations of them
    /// with these `images`.
    pub fn replace(&mut self, combinations: &[Vec<f64>], images: Vec<Vec<f64>>) {
        let without_images = self.vectors.split_off(self.images.len());
        let mut replaced = self.vectors.split_off(self.locked);
        recombine(&mut replaced, combinations);
        self.vectors.extend(replaced.into_iter().chain(without_images));
        self.images.truncate(self.locked);
        self.images.extend(images);
        self.compress();
    }

    /// The [`Operator::motion`] of one combination of the vectors.
    pub fn motion(&self, combination: &[f64]) -> Vec<f64> {
        let mut state = vec![0.0; self.vectors.first().map_or(0, Vec::len)];
        combine(&mut state, 1.0, &self.vectors, combination);
        self.motion_of_stored(state)
    }

    /// The same for several in turn. The rest of the basis is freed first, to make room for them.
    pub fn into_motions(mut self, combinations: &[Vec<f64>]) -> impl Iterator<Item = Vec<f64>> {
        recombine(&mut self.vectors, combinations);
        self.compress();
        std::mem::take(&mut self.vectors).into_iter().map(move |state| self.motion_of_stored(state))
    }

    fn motion_of_stored(&self, state: Vec<f64>) -> Vec<f64> {
        self.operator.motion(match &self.compact {
            Some(compact) => compact.columns.state(&state),
            None => state,
        })
    }

    /// Whether the operator maps the basis into itself, which makes every Ritz pair exact.
    pub fn is_invariant(&self) -> bool {
        self.images.len() == self.vectors.len()
    }

    /// Applies the operator until `size` vectors beyond the locked ones have their images.
    pub fn grow(&mut self, size: usize) -> Result<(), Failure> {
        while self.images.len() < self.locked + size && !self.is_invariant() {
            let image = self.image_of_vector(self.images.len())?;
            let multiples = self.append(image)?;
            self.images.push(multiples);
        }
        Ok(())
    }

    /// An entry of `H`.
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.images[column].get(row).copied().unwrap_or(0.0)
    }

    /// Adds what is new in `state` as a vector, and returns the whole state as multiples of the vectors.
    fn append(&mut self, mut state: Vec<f64>) -> Result<Vec<f64>, Failure> {
        let first_recent = self.images.len().saturating_sub(RECENT_VECTORS).min(self.vectors.len());
        let mut multiples = vec![0.0; first_recent];
        multiples.extend(self.orthogonalise(&mut state, first_recent));

        // One pass over all the vectors is then enough, unless it removes more of the state than it leaves.
        let mut square_left = 0.0;
        for _ in 0..MOST_PASSES {
            let removed = self.orthogonalise(&mut state, 0);
            for (multiple, removed) in multiples.iter_mut().zip(&removed) {
                *multiple += removed;
            }
            square_left =
                dot(&state, self.operator.metric_times(&state).as_deref().unwrap_or(&state));
            if square_left > dot(&removed, &removed) {
                break;
            }
        }
        if !square_left.is_finite() {
            return Err(Failure::Precision);
        }

        let is_new = square_left > BREAKDOWN.powi(2) * dot(&multiples, &multiples);
        if is_new && self.vectors.len() < self.dimension {
            // v = w / |w|
            let length = square_left.sqrt();
            let reciprocal = length.recip();
            for value in &mut state {
                *value *= reciprocal;
            }
            self.vectors.push(state);
            multiples.push(length);
        }
        Ok(multiples)
    }

    /// The inner products `h` of a state with the vectors from `first` on.
    fn components(&self, state: &[f64], first: usize) -> Vec<f64> {
        project(
            &self.vectors[first..],
            self.operator.metric_times(state).as_deref().unwrap_or(state),
        )
    }

    /// One pass of classical Gram-Schmidt, `w <- w - V h`, over the vectors from `first` on. Returns `h`.
    fn orthogonalise(&self, state: &mut [f64], first: usize) -> Vec<f64> {
        let components = self.components(state, first);
        combine(state, -1.0, &self.vectors[first..], &components);
        components
    }
}
