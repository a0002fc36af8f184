//! Damping given as one ratio for every mode.

use super::System;
use crate::error::{Error, Result};
use crate::linalg::eigen::Want;

/// Modal damping couples every unknown with every other, so its cost grows as their cube.
pub(super) const MOST_UNKNOWNS: usize = 250;

impl System<'_> {
    /// Adds `sum(2 ratio w (M x)(M x)' / x' M x)` over all the undamped modes.
    pub(super) fn add_modal_damping(&mut self, ratio: f64) -> Result<()> {
        let (pattern, size) = (&self.layout.pattern, self.layout.size());
        if size > MOST_UNKNOWNS {
            let message =
                format!("this serves up to {MOST_UNKNOWNS} unknowns, and the mesh has {size}");
            return Err(Error::input(
                message,
                "set \"elements\" on the sections, or use a loss factor",
            )
            .at("modal_damping"));
        }
        for mode in self.undamped_spectrum(0.0, Want { count: size, ..Want::default() })?.0.modes {
            let shape: Vec<f64> = mode.vector.iter().map(|value| value.re).collect();
            let momentum = self.constant.mass.times(pattern, &shape);
            let scale = 2.0 * ratio * mode.s.im / crate::linalg::vector::dot(&shape, &momentum);
            for row in 0..size {
                for (position, column) in pattern.row(row) {
                    self.constant.damping.add_exactly(
                        pattern,
                        position,
                        (scale * momentum[row] * momentum[column]).into(),
                    );
                }
            }
        }
        self.constant.dissipative[0] = true;
        Ok(())
    }
}
