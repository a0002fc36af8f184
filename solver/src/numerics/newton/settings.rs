//! The tolerances and limits of Newton's method, and the counts of its work.

/// When Newton's method stops, and when it gives up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NewtonSettings {
    /// The residual at which it stops, over the terms of the equation. It is close to rounding, so that
    /// what is left does not show in the error estimate of a time step.
    pub tolerance: f64,
    /// The same for a residual that a full correction fails to halve. A stiff contact magnifies
    /// rounding, which can put `tolerance` out of reach.
    pub stalled_tolerance: f64,
    /// The share of an equation's offset that is lost to rounding, which no iteration can improve on.
    pub rounding: f64,
    /// An earlier Jacobian is kept while each correction leaves at most this share of the residual.
    pub chord_contraction: f64,
    /// An iteration that has not converged after this many corrections is taken to cycle or diverge.
    pub most_iterations: usize,
    /// The most lengths of one correction that are tried, each half of the one before.
    pub most_trials: i32,
}

impl Default for NewtonSettings {
    fn default() -> Self {
        Self {
            tolerance: 1e-12,
            stalled_tolerance: 1e-8,
            rounding: 1e-14,
            chord_contraction: 1e-3,
            most_iterations: 60,
            most_trials: 30,
        }
    }
}

/// The work of Newton's method, summed over any number of solves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct NewtonStatistics {
    pub solves: usize,
    /// The solves that did not converge.
    pub failures: usize,
    /// Each takes one dense factorisation.
    pub iterations: usize,
    /// How often a correction was halved.
    pub halvings: usize,
}
