//! Follows modes from one speed to another by their shapes.

use super::modal::{self, Whirl};
use crate::error::Result;
use crate::linalg::eigen::{Signature, Spectrum, Want};
use crate::system::System;

/// A mode, reduced to what following it needs.
#[derive(Clone)]
pub(super) struct Seen {
    pub signature: Signature,
    pub whirl: Option<Whirl>,
}

/// The modes at one speed.
#[derive(Clone)]
pub(super) struct Frame {
    pub modes: Vec<Seen>,
}

/// Solves for frames on one system.
pub(super) struct Camera<'a> {
    pub system: &'a System<'a>,
    pub want: Want,
    weights: Vec<f64>,
}

impl<'a> Camera<'a> {
    pub fn new(system: &'a System<'a>, want: Want) -> Self {
        Self { system, want, weights: system.shape_weights() }
    }

    /// The frames at several speeds, solved in parallel.
    pub fn frames(&self, speeds: &[f64]) -> Result<Vec<Frame>> {
        self.system.sweep(speeds, self.want, &|speed, spectrum| self.develop(speed, spectrum))
    }

    pub fn develop(&self, speed: f64, mut spectrum: Spectrum) -> Frame {
        let layout = &self.system.layout;
        modal::choose_shapes(layout, &mut spectrum.modes, speed);
        let modes = spectrum.modes.iter().map(|mode| Seen {
            signature: Signature::of(mode, &self.weights),
            whirl: modal::whirl(layout, &mode.vector, speed),
        });
        Frame { modes: modes.collect() }
    }
}
