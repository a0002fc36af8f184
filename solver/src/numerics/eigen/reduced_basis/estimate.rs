//! The roots and the shapes of a reduced pencil, of size `r`.
//!
//! With a scale `g` and `theta = g / s`, the roots of `(s^2 Mr + s Cr + Kr) y = 0` come from the eigenvalues
//! of the companion matrix, of size `2 r`:
//!
//! ```text
//! [ -g Kr^-1 Cr    -g^2 Kr^-1 Mr ]
//! [      I               0       ]
//! ```
//!
//! The shape `y` of each root that is wanted comes from one step of inverse iteration at that root, and `V y`
//! estimates the shape on the whole model. That tells apart roots which lie closer together than their errors,
//! as those of two like bearings do.

use faer::linalg::solvers::Solve;
use nalgebra::DMatrix;

use super::refine::{Seed, converged_count};
use crate::numerics::basis::Basis;
use crate::numerics::batch::{LANES, LanePencil, Lanes, Pack, fill_lanes};
use crate::numerics::dense_pencil::DensePencil;
use crate::numerics::eigen::RootRequest;
use crate::numerics::eigen::newton::SHIFT_OFFSET;
use crate::numerics::eigen::schur::Schur;
use crate::numerics::eigen::view::faer_view;
use crate::numerics::{Complex, Pattern};

/// The first shape is random but always the same, so that results repeat.
const SEED: u64 = 1;

/// Estimates the roots of any pencil that is projected on one basis.
pub(crate) struct Estimator {
    /// The pattern of those pencils.
    pattern: Pattern,
    /// `g`, about the size of the wanted roots.
    scale: f64,
}

impl Estimator {
    /// For a basis of `size` vectors.
    pub fn new(size: usize, scale: f64) -> Self {
        Self { pattern: DensePencil::pattern(size), scale }
    }

    /// Every root, ascending in magnitude. Those that are to be converged for the request have their shapes.
    pub fn seeds(
        &self,
        pencil: &DensePencil,
        basis: &Basis,
        request: RootRequest,
    ) -> Option<Vec<Seed>> {
        let mut roots = roots(pencil, self.scale)?;
        roots.sort_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        let mut seeds: Vec<Seed> = roots.iter().copied().map(Seed::without_shape).collect();
        let sparse = pencil.leading(&self.pattern);
        let sparse = LanePencil::new(&sparse);
        let mut lanes = Lanes::new(&self.pattern);
        let mut random = fastrand::Rng::with_seed(SEED);
        let wanted = &roots[..converged_count(&roots, request)?];
        for (batch, seeds) in wanted.chunks(LANES).zip(seeds.chunks_mut(LANES)) {
            lanes.factor(&sparse.at(fill_lanes(batch).map(|s| s * (1.0 + SHIFT_OFFSET))));
            lanes.solution.fill_with(|| Pack::real([0.5 + random.f64(); LANES]));
            lanes.inverse_iteration(&vec![1.0; basis.size()]);
            for (lane, seed) in seeds.iter_mut().enumerate().take(batch.len()) {
                let coordinates: Vec<Complex> =
                    lanes.solution.iter().map(|pack| pack.get(lane)).collect();
                seed.shape = basis.expand_complex(&coordinates);
            }
        }
        Some(seeds)
    }
}

/// The finite roots, one for each conjugate pair.
fn roots(pencil: &DensePencil, scale: f64) -> Option<Vec<Complex>> {
    let size = pencil.stiffness.nrows();
    // Kr^-1 Cr and Kr^-1 Mr
    let stiffness = faer_view(&pencil.stiffness).partial_piv_lu();
    let damping = stiffness.solve(faer_view(&pencil.damping));
    let mass = stiffness.solve(faer_view(&pencil.mass));
    let companion = DMatrix::from_fn(2 * size, 2 * size, |i, j| match (i < size, j < size) {
        (true, true) => -scale * damping[(i, j)],
        (true, false) => -scale * scale * mass[(i, j - size)],
        (false, _) => f64::from(i == j + size),
    });
    if !companion.iter().all(|value| value.is_finite()) {
        return None;
    }
    // s = g / theta
    let roots = Schur::values(companion)?.into_iter().map(|theta| scale / theta);
    Some(roots.filter(|s| s.is_finite() && s.im >= 0.0).collect())
}
