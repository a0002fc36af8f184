//! The test of whether rounding has spoilt a response.
//!
//! Forces and moments have different units, so errors are compared as work. With `|.|` taken entry by
//! entry and `eps` the precision of the arithmetic, a computed `x` has
//!
//! ```text
//! load    = |x|' |f|
//! inertia = w^2 sum_i M_ii |x_i|^2
//! error   = |x|' |f - Q x| + 4 eps |x|' |Q| |x|
//! ```
//!
//! The error is the residual, plus what rounding may hide of it. This follows the componentwise bounds
//! of Higham, *Accuracy and Stability of Numerical Algorithms*, 2002 (not consulted; cited at second hand).

/// The rounding in one term of `Q x`, in units of the precision: the 4 of the formula above.
pub(super) const ROUNDINGS_PER_TERM: f64 = 4.0;
/// A solution with a larger relative error is not refined. Its factors are too far from the matrix for a
/// small correction to be evidence of accuracy.
pub(super) const MOST_REFINABLE_ERROR: f64 = 1e-2;
/// This share of the inertial work counts with that of the load. It keeps an antiresonance at the load,
/// where the load does no work, from passing for a loss of accuracy.
const INERTIAL_SHARE: f64 = 1e-2;
/// A frequency within about this share of an undamped mode is at resonance. The load then does less than
/// this share of the inertial work, as it also does where an undamped absorber holds its point still.
pub(super) const RESONANT_SHARE: f64 = 1e-11;

/// The three amounts of work by which a solution is judged.
pub(super) struct EnergyBalance {
    pub load: f64,
    pub inertia: f64,
    pub error: f64,
}

impl EnergyBalance {
    /// Whether the response has a relative error within `limit`, and its work shows it to be bounded.
    pub fn is_within(&self, limit: f64) -> bool {
        self.is_accurate(limit) && self.load_does_work()
    }

    /// Whether the relative error is within `limit`, provided that the response is bounded.
    pub fn is_accurate(&self, limit: f64) -> bool {
        self.error <= limit * (self.load + INERTIAL_SHARE * self.inertia)
    }

    /// Whether the load does enough work to rule out an undamped resonance.
    pub fn load_does_work(&self) -> bool {
        self.load > RESONANT_SHARE * self.inertia
    }
}
