//! What is asked of the eigensolver, and what it gives.

use crate::numerics::Complex;

/// Roots closer than this, relative to their size, count as one repeated root.
pub(crate) const REPEATED: f64 = 1e-8;

/// A damping ratio below this is growth, and not rounding.
pub(crate) const GROWING: f64 = -1e-8;

/// `-Re s / |s|`.
pub(crate) fn damping_ratio(s: Complex) -> f64 {
    // Adding zero turns the -0 of an undamped root into 0.
    -s.re / s.norm() + 0.0
}

/// Which roots to find.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RootRequest {
    /// At least this many oscillating modes, if they exist.
    pub count: usize,
    /// Every root with `|s|` up to this.
    pub radius: f64,
    /// A hint that roots come in equal pairs, which saves a second search.
    pub paired: bool,
    /// The shapes are only to make a reduced basis. A few digits then do, the real roots need their
    /// shapes too, and some roots further out are taken as well.
    pub is_for_basis: bool,
}

/// A root with its shape. Unless it is said otherwise, it is an oscillating mode, with `Im s > 0`.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub s: Complex,
    /// The shape `x`, at any scale.
    pub vector: Vec<Complex>,
    /// How far `Q(s) x` is from zero, relative to its terms.
    pub residual: f64,
}

/// The roots that were asked for, and any copies of the last one, ascending in magnitude.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spectrum {
    /// One of each conjugate pair.
    pub modes: Vec<Root>,
    /// Those on the real axis, other than the roots at zero.
    pub real_roots: Vec<f64>,
    /// Their shapes, if the request was for a reduced basis.
    pub real_shapes: Vec<Vec<Complex>>,
    /// How many roots lie at zero, from the rigid motions.
    pub zero_roots: usize,
    /// Set if each mode is solved at its own frequency: the solutions, listed or not, whose damped
    /// frequency rises faster than the frequency at which the coefficients are taken.
    pub rising: Option<Vec<Complex>>,
    /// An inertia count proved that none was missed.
    pub has_inertia_count: bool,
    /// A count by the argument principle has shown that none is missing up to this magnitude, with the
    /// coefficients of one frequency. It is 0 if none was made.
    pub counted_within: f64,
    /// The stiffness is symmetric and has a negative eigenvalue.
    pub buckled: bool,
    /// The solve needed extended precision.
    pub extended: bool,
}

impl Spectrum {
    /// Whether a count has shown that it holds every root up to a magnitude.
    pub fn is_counted_up_to(&self, radius: f64) -> bool {
        self.rising.is_none() && radius <= self.counted_within
    }
}
