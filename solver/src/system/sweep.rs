//! The lowest roots at many speeds.

use rayon::prelude::*;

use super::System;
use crate::error::Result;
use crate::linalg::eigen::{Spectrum, Want};

impl System<'_> {
    /// What `read` makes of the spectrum at each speed.
    pub fn sweep<R: Send>(
        &self,
        speeds: &[f64],
        want: Want,
        read: &(impl Fn(f64, Spectrum) -> R + Sync),
    ) -> Result<Vec<R>> {
        let outcomes: Vec<Result<R>> = speeds
            .par_iter()
            .map(|&speed| Ok(read(speed, self.spectrum(speed, &[], want)?.0)))
            .collect();
        outcomes.into_iter().collect()
    }
}
