//! The steady position of a journal among its pads.
//!
//! Lengths are over the clearance, and forces over `6 mu W R^4 / c^2`. Under a load `F` along -y, the
//! position `u` satisfies `f(u) = (0, F)`, where `f` is the sum of the forces of the pads. Newton's step is
//!
//! ```text
//! du = K^-1 (f(u) - (0, F)),    K = -df/du
//! ```

use nalgebra::{Matrix2, Vector2};

use super::grid::Grid;
use super::pad::{FilmForce, Pad};
use super::tilting_pad::TiltingPad;
use super::{BoreGeometry, LoadAxes};

/// The force that may stay unbalanced, over the load.
const FORCE_TOLERANCE: f64 = 1e-5;
/// The cap on Newton's steps.
const MOST_STEPS: usize = 60;
/// A step of the journal is at most this share of the thinnest film, so that it stays in the film.
const LONGEST_STEP: f64 = 0.4;
/// This share of the stiffness is added all round, since one loaded tilting pad has none across the load.
const REGULARISATION: f64 = 1e-6;

/// The journal among its pads, which keeps its last position as the next first guess.
#[derive(Clone)]
pub(super) struct Journal<'a> {
    bore: &'a BoreGeometry,
    pads: Vec<MountedPad>,
    /// In the load axes.
    pub position: Vector2<f64>,
}

#[derive(Clone)]
enum MountedPad {
    /// The columns of `axes` are the normal and the tangent at its pivot.
    Fixed {
        pad: Pad,
        axes: Matrix2<f64>,
    },
    Tilting(TiltingPad),
}

impl<'a> Journal<'a> {
    /// A journal at `position`, with the pads of the bore turned into the load `axes`.
    pub fn new(bore: &'a BoreGeometry, axes: LoadAxes, position: Vector2<f64>) -> Self {
        let grid = Grid::new(bore.arc, bore.half_length, bore.is_plain);
        let pad = Pad::new(grid, bore.offset, bore.preload);
        let mount = |&pivot: &f64| {
            let (sin, cos) = axes.angle_of(pivot).sin_cos();
            if bore.is_tilting {
                MountedPad::Tilting(TiltingPad::new(pad.clone(), Vector2::new(cos, sin)))
            } else {
                MountedPad::Fixed { pad: pad.clone(), axes: Matrix2::new(cos, -sin, sin, cos) }
            }
        };
        Self { bore, pads: bore.pivots.iter().map(mount).collect(), position }
    }

    /// The sum over the pads. `None` if the journal touches one, or one finds no balance.
    pub fn film_force(&mut self) -> Option<FilmForce> {
        let mut total = FilmForce::unloaded(f64::INFINITY);
        for mounted in &mut self.pads {
            let of_pad = match mounted {
                MountedPad::Fixed { pad, axes } => {
                    FilmForce::of_fixed_pad(&pad.reaction(axes.transpose() * self.position)?, axes)
                }
                MountedPad::Tilting(pad) => pad.balance(self.bore, self.position)?,
            };
            total.add(&of_pad);
        }
        Some(total)
    }

    /// Moves the journal until the film carries `load`, by Newton's method in steps that stay in the film.
    /// `None` if it finds no such position.
    ///
    /// The force has a kink wherever a pad takes up load, and Newton's method can cycle across one. So a
    /// step that turns back is at most half as long as the one before.
    pub fn balance(&mut self, load: f64) -> Option<FilmForce> {
        let mut last_step = Vector2::zeros();
        for _ in 0..MOST_STEPS {
            let film = self.film_force()?;
            let unbalanced = film.force - Vector2::new(0.0, load);
            if unbalanced.norm() <= FORCE_TOLERANCE * load {
                return Some(film);
            }
            let added_stiffness = REGULARISATION * film.static_stiffness.norm().max(load);
            let stiffness = film.static_stiffness + Matrix2::identity() * added_stiffness;
            let step = stiffness.try_inverse()? * unbalanced;
            let mut longest = LONGEST_STEP * film.thinnest;
            if step.dot(&last_step) < 0.0 {
                longest = longest.min(last_step.norm() / 2.0);
            }
            last_step = step * (longest / step.norm()).min(1.0);
            self.position += last_step;
        }
        None
    }
}
