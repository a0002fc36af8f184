//! What the search needs to know first: the kind of pencil, the scale of its roots, and the roots at zero.
//!
//! The lowest root is estimated by inverse iteration on
//!
//! ```text
//! Kg x = lambda W x
//!
//! Kg    n x n    the stiffness, with its rigid motions held by springs
//! W     n x n    a diagonal with the sizes of the columns of M, or of C if there is no mass
//! ```
//!
//! so that `|s|` is about `sqrt(lambda)`, or `lambda` if there is no mass.

use super::accuracy::Precision;
use super::drift::{self, Drift};
use super::failure::Failure;
use super::grounded::GroundedStiffness;
use crate::numerics::vector::largest;
use crate::numerics::{NullVector, Pencil};

/// No finite root is sought beyond this many times the fastest root of any unknown by itself. What lies
/// beyond is an infinite root of a singular `M`, which rounding has made finite.
const CEILING_FACTOR: f64 = 1e3;
/// A root of the rigid motions below this share of the lowest elastic one sets the scale instead.
const FAR_SLOWER: f64 = 1e-3;
/// Only the order of magnitude is wanted, which a few steps of inverse iteration give.
const INVERSE_ITERATIONS: usize = 3;
/// The start of that iteration is random but always the same, so that results repeat.
const SEED: u64 = 1;

/// What is known of a pencil before its roots are sought.
pub(super) struct Survey<'a> {
    pub precision: Precision,
    /// It is undamped and has no negative stiffness, so that the roots are `+-i w`.
    pub is_symmetric: bool,
    /// It conserves energy, and its stiffness has a negative eigenvalue.
    pub is_buckled: bool,
    /// It is so large that the search must spare memory.
    pub is_large: bool,
    /// About the magnitude of the lowest root that is not zero.
    pub scale: f64,
    /// No finite root lies beyond this.
    pub ceiling: f64,
    /// The size of each unknown's column of `M`.
    pub mass: Vec<f64>,
    /// The same for `C`. It is empty if every unknown has mass.
    damping: Vec<f64>,
    pub rigid: &'a [NullVector],
    /// The rigid motions that nothing resists. They are not listed for a symmetric pencil, where all are.
    pub drifts: Vec<Drift>,
}

impl<'a> Survey<'a> {
    /// Fails if more cancels in `K` than the precision can bear.
    pub fn new(
        pencil: &Pencil<'_>,
        rigid: &'a [NullVector],
        precision: Precision,
    ) -> Result<Self, Failure> {
        let mass = pencil.mass.column_sizes(pencil.pattern);
        let damping = pencil.damping.column_sizes(pencil.pattern);
        let stiffness = pencil.stiffness.column_sizes(pencil.pattern);
        let rates = (0..pencil.size()).map(|i| fastest_root(mass[i], damping[i], stiffness[i]));
        let ceiling = CEILING_FACTOR * largest(rates);

        let grounded = GroundedStiffness::new(pencil, rigid, stiffness, precision)
            .ok_or(Failure::Precision)?;
        let has_mass = mass.iter().any(|&size| size > 0.0);
        let lowest = LowestMode::estimate(&grounded, if has_mass { &mass } else { &damping });
        // |x|' |Kg| |x| / x' Kg x
        let cancellation = grounded.energy_terms(&lowest.shape) / lowest.eigenvalue;
        if !(lowest.eigenvalue.is_normal() && cancellation <= precision.most_cancellation()) {
            return Err(Failure::Precision);
        }

        let negative_count =
            if pencil.conservative { grounded.negative_eigenvalues() } else { None };
        let mut survey = Self {
            precision,
            is_symmetric: negative_count == Some(0) && pencil.damping.is_zero(),
            is_buckled: negative_count.is_some_and(|count| count > 0),
            is_large: pencil.pattern.is_large(),
            scale: if has_mass { lowest.eigenvalue.sqrt() } else { lowest.eigenvalue },
            ceiling,
            damping: if mass.iter().all(|&size| size > 0.0) { Vec::new() } else { damping },
            mass,
            rigid,
            drifts: Vec::new(),
        };
        if !survey.is_symmetric && !rigid.is_empty() {
            survey.add_rigid_roots(pencil, &grounded, cancellation)?;
        }
        Ok(survey)
    }

    /// The weight of an unknown in the inner product, for roots near `scale`.
    pub fn weight(&self, unknown: usize, scale: f64) -> f64 {
        if self.mass[unknown] > 0.0 { self.mass[unknown] } else { self.damping[unknown] / scale }
    }

    /// The number of roots at zero: one for each rigid motion, and a second for each that drifts.
    pub fn zero_roots(&self) -> usize {
        self.rigid.len() + if self.is_symmetric { self.rigid.len() } else { self.drifts.len() }
    }

    /// Finds the drifts. The other rigid motions have roots, such as nutation, that can be far slower than
    /// any elastic mode. Those suffer more from the `cancellation` in `K`, by the square of the ratio.
    fn add_rigid_roots(
        &mut self,
        pencil: &Pencil<'_>,
        grounded: &GroundedStiffness<'_>,
        cancellation: f64,
    ) -> Result<(), Failure> {
        let weights: Vec<f64> = (0..pencil.size()).map(|i| self.weight(i, self.scale)).collect();
        let roots = drift::rigid_roots(pencil, self.rigid, grounded, &weights, self.precision)
            .ok_or(Failure::Precision)?;
        self.drifts = roots.drifts;
        if roots.slowest < FAR_SLOWER * self.scale {
            if cancellation * (self.scale / roots.slowest).powi(2)
                > self.precision.most_cancellation()
            {
                return Err(Failure::Precision);
            }
            self.scale = roots.slowest;
        }
        Ok(())
    }
}

/// A bound on the finite roots of `m s^2 + c s + k = 0`.
fn fastest_root(mass: f64, damping: f64, stiffness: f64) -> f64 {
    if mass != 0.0 {
        (stiffness / mass).sqrt() + damping / mass
    } else if damping != 0.0 {
        stiffness / damping
    } else {
        0.0
    }
}

/// About the lowest `lambda`, and its `x` with `x' W x = 1`.
struct LowestMode {
    eigenvalue: f64,
    shape: Vec<f64>,
}

impl LowestMode {
    fn estimate(grounded: &GroundedStiffness<'_>, weights: &[f64]) -> Self {
        let mut random = fastrand::Rng::with_seed(SEED);
        let mut shape: Vec<f64> = weights.iter().map(|_| random.f64()).collect();
        let mut growth = 0.0;
        for _ in 0..INVERSE_ITERATIONS {
            // y = Kg^-1 W x
            let load: Vec<f64> = shape.iter().zip(weights).map(|(x, weight)| x * weight).collect();
            let image = grounded.solve(&load);
            // x = y / sqrt(y' W y)
            let square: f64 = image.iter().zip(weights).map(|(y, weight)| weight * y.powi(2)).sum();
            growth = square.sqrt();
            shape = image.into_iter().map(|y| y / growth).collect();
        }
        Self { eigenvalue: growth.recip(), shape }
    }
}
