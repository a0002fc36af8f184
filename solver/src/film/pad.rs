//! The force of the film on one pad, and the derivatives of that force.
//!
//! The symbols are those of [`flow`](super::flow). Forces are over `6 mu W R^4 / c^2`.
//!
//! **The film.** A pad has axes of its own: the normal `n` from the centre of the bearing to its pivot, and the
//! tangent `t`, in the sense of rotation. The motion `u` of the journal against the pad is along these, over `c`.
//! A tilt of the pad changes the film as a motion along `t` does, by its angle times `R / c`. With the preload
//! `m`, and the angle `a` measured from the pivot,
//!
//! ```text
//! H = (1 - m cos a) / (1 - m) - g . u,    g = (cos a, sin a)
//! ```
//!
//! **Force and coefficients.** The force on the journal is `f_i = -integral(P g_i) = -w_i' P`, where `w_i` holds
//! `g_i` times the weight of each node. The equation is differentiated with the full cells held fixed. `A` is
//! symmetric, so the two adjoint fields `L_i = A^-1 w_i` give all eight coefficients:
//!
//! ```text
//! K_ij = sum over the faces of (L_i before - L_i after) g_j d(flow)/dH
//! C_ij = sum over the cells of 2 share L_i g_j
//! ```
//!
//! Source: J. W. Lund and K. K. Thomsen, "A calculation method and data for the dynamic coefficients of
//! oil-lubricated journal bearings", 1978 (not consulted; cited at second hand).

use std::sync::Arc;

use nalgebra::{Matrix2, Vector2};

use super::cavitation::{FullFilm, SteadyFilm};
use super::flow::Faces;
use super::grid::{CELL_SHARES, Grid, Station, axial_drop, difference, dot, scaled, sum};
use crate::numerics::Complex;

/// Below this film, over the clearance, the journal is taken to touch the pad.
const TOUCHING_FILM: f64 = 1e-4;
/// A point whose lever about the pivot is shorter than this, in radii, sets no limit to the tilt.
const LEAST_LEVER: f64 = 1e-9;
/// The limit of the tilt on a side where no part of the pad could touch, as when the pivot is at an edge.
const LARGEST_TILT: f64 = 1e3;
/// A conductance grows as this power of the film.
const CONDUCTANCE_EXPONENT: f64 = 3.0;

/// One pad or lobe in its own axes, which keeps its last region of full film as the next first guess.
#[derive(Clone)]
pub(super) struct Pad {
    grid: Grid,
    /// At each half step, from the leading edge.
    profile: Arc<[ProfilePoint]>,
    full_film: FullFilm,
}

struct ProfilePoint {
    /// `H` with the journal centred and no tilt.
    centred_film: f64,
    /// `g`: how much a unit of each motion closes the film.
    closure: Vector2<f64>,
}

/// The force of a pad's film on the journal along `n` and `t`, and its derivatives.
pub(super) struct Reaction {
    pub force: Vector2<f64>,
    /// `-df/du`.
    pub stiffness: Matrix2<f64>,
    /// `-df/du'`, where `u' = du/dT`.
    pub damping: Matrix2<f64>,
    /// The least `H`.
    pub thinnest: f64,
}

/// What the film of one pad, or of all, does to the journal, in the load axes.
pub(super) struct FilmForce {
    pub force: Vector2<f64>,
    /// The stiffness against a slow motion, which tilting pads follow freely.
    pub static_stiffness: Matrix2<f64>,
    /// `K + i C` for a motion at the running speed.
    pub impedance: Matrix2<Complex>,
    /// The least `H`.
    pub thinnest: f64,
}

impl FilmForce {
    /// That of a film with no pressure.
    pub fn unloaded(thinnest: f64) -> Self {
        Self {
            force: Vector2::zeros(),
            static_stiffness: Matrix2::zeros(),
            impedance: Matrix2::zeros(),
            thinnest,
        }
    }

    /// That of a pad that cannot tilt. The columns of `axes` are its `n` and `t`.
    pub fn of_fixed_pad(reaction: &Reaction, axes: &Matrix2<f64>) -> Self {
        let stiffness = axes * reaction.stiffness * axes.transpose();
        let damping = axes * reaction.damping * axes.transpose();
        Self {
            force: axes * reaction.force,
            static_stiffness: stiffness,
            impedance: stiffness.zip_map(&damping, Complex::new),
            thinnest: reaction.thinnest,
        }
    }

    /// Adds that of another pad.
    pub fn add(&mut self, other: &Self) {
        self.force += other.force;
        self.static_stiffness += other.static_stiffness;
        self.impedance += other.impedance;
        self.thinnest = self.thinnest.min(other.thinnest);
    }
}

impl Pad {
    /// A pad with the share `offset` of its arc before its pivot.
    pub fn new(grid: Grid, offset: f64, preload: f64) -> Self {
        let half_steps = 2 * grid.arc_intervals;
        let point = |half_step: usize| {
            let angle = grid.arc_step / 2.0 * (half_step as f64 - offset * half_steps as f64);
            ProfilePoint {
                centred_film: (1.0 - preload * angle.cos()) / (1.0 - preload),
                closure: Vector2::new(angle.cos(), angle.sin()),
            }
        };
        let profile = (0..=half_steps).map(point).collect();
        Self { grid, profile, full_film: FullFilm::default() }
    }

    /// The tilts between which the pad does not touch a journal that has moved by `approach` along `n`.
    pub fn tilt_range(&self, approach: f64) -> [f64; 2] {
        let mut low = -LARGEST_TILT;
        let mut high = LARGEST_TILT;
        for ProfilePoint { centred_film, closure } in self.profile.iter() {
            let lever = closure.y;
            let film = centred_film - closure.x * approach;
            if lever < -LEAST_LEVER {
                low = low.max(film / lever);
            } else if lever > LEAST_LEVER {
                high = high.min(film / lever);
            }
        }
        [low, high]
    }

    /// The reaction to the motion `u`. `None` if the journal touches the pad, or the pressure is not found.
    pub fn reaction(&mut self, motion: Vector2<f64>) -> Option<Reaction> {
        let film_at = |point: &ProfilePoint| point.centred_film - point.closure.dot(&motion);
        let film: Vec<f64> = self.profile.iter().map(film_at).collect();
        if !film.iter().all(|&film| (TOUCHING_FILM..f64::INFINITY).contains(&film)) {
            return None;
        }
        let faces = Faces::laminar(self.grid, &film);
        let SteadyFilm { pressure, factor } = self.full_film.solve(&faces)?;
        let weights = self.grid.weights();
        let adjoints = [0, 1].map(|axis| {
            let at_stations = self.profile.iter().step_by(2);
            let source = at_stations.map(|point| scaled(point.closure[axis], &weights));
            factor.solve(&source.collect::<Vec<_>>())
        });
        let mut force = Vector2::zeros();
        let mut damping = Matrix2::zeros();
        for station in 1..=self.grid.arc_intervals {
            let closure = self.profile[2 * station].closure;
            force -= closure * dot(&weights, &pressure[station]);
            let squeeze = per_axis(&adjoints, |adjoint| 2.0 * dot(&CELL_SHARES, &adjoint[station]));
            damping += squeeze * closure.transpose();
        }
        let stiffness = self.stiffness(&faces, &film, &pressure, &adjoints);
        let thinnest = film.iter().copied().fold(f64::INFINITY, f64::min);
        Some(Reaction { force, stiffness, damping, thinnest })
    }

    /// `K`, from the derivative of each face's flow at a fixed pressure:
    /// `d(flow)/dH = (3 conductance (P_i - P_j) + shear flow) / H`.
    fn stiffness(
        &self,
        faces: &Faces,
        film: &[f64],
        pressure: &[Station],
        adjoints: &[Vec<Station>; 2],
    ) -> Matrix2<f64> {
        let mut stiffness = Matrix2::zeros();
        let mut add = |half_step: usize, sums: Vector2<f64>| {
            stiffness += sums / film[half_step] * self.profile[half_step].closure.transpose();
        };
        for station in 0..self.grid.arc_intervals {
            let next = station + 1;
            let driven = scaled(CONDUCTANCE_EXPONENT, &faces.pressure_flow(station, pressure));
            let along_arc = sum(&driven, &faces.shear_flow[station]);
            let over_arc_faces = |adjoint: &[Station]| {
                dot(&along_arc, &difference(&adjoint[station], &adjoint[next]))
            };
            add(2 * station + 1, per_axis(adjoints, over_arc_faces));

            let along_axis = scaled(CONDUCTANCE_EXPONENT, &faces.axial_flow(next, pressure));
            let over_axial_faces =
                |adjoint: &[Station]| dot(&along_axis, &axial_drop(&adjoint[next]));
            add(2 * next, per_axis(adjoints, over_axial_faces));
        }
        stiffness
    }
}

/// One number from each of the adjoint fields.
#[inline]
fn per_axis(adjoints: &[Vec<Station>; 2], number: impl Fn(&[Station]) -> f64) -> Vector2<f64> {
    Vector2::new(number(&adjoints[0]), number(&adjoints[1]))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    /// The judge is the central difference of the force, over a step too short to move the rupture.
    #[test]
    fn the_stiffness_is_the_derivative_of_the_force() {
        let lobe = Pad::new(Grid::new(2.5, 0.5, false), 0.6, 0.4);
        let ring = Pad::new(Grid::new(TAU, 1.0, true), 0.5, 0.0);
        // The ring's film is full at its seam under the first motion, and has ruptured there under the second.
        for mut pad in [lobe, ring] {
            for motion in [Vector2::new(0.2, -0.5), Vector2::new(0.3, 0.4)] {
                let stiffness = pad.reaction(motion).unwrap().stiffness;
                for axis in 0..2 {
                    let mut nudge = Vector2::zeros();
                    nudge[axis] = 1e-6;
                    let behind = pad.reaction(motion - nudge).unwrap().force;
                    let ahead = pad.reaction(motion + nudge).unwrap().force;
                    let error = (behind - ahead) / 2e-6 - stiffness.column(axis);
                    assert!(error.norm() < 1e-4 * stiffness.norm(), "{error}");
                }
            }
        }
    }

    /// A plain bore looks the same from every side, so the place of its seam can change nothing.
    #[test]
    fn the_seam_of_a_plain_bore_leaves_no_trace() {
        let mut ring = Pad::new(Grid::new(TAU, 1.0, true), 0.5, 0.0);
        let motion = Vector2::new(0.31, 0.43);
        let one = ring.reaction(motion).unwrap();
        let opposite = ring.reaction(-motion).unwrap();
        assert!((one.force + opposite.force).norm() < 1e-9 * one.force.norm());
        assert!((one.stiffness - opposite.stiffness).norm() < 1e-9 * one.stiffness.norm());
        assert!((one.damping - opposite.damping).norm() < 1e-9 * one.damping.norm());
    }

    /// A short half film round a centred journal has the damping `pi mu R L^3 / (2 c^3)`, by Ocvirk's theory.
    #[test]
    fn a_short_pad_has_the_damping_of_the_closed_form() {
        let length: f64 = 0.01;
        let mut half = Pad::new(Grid::new(PI, length / 2.0, false), 0.5, 0.0);
        let damping = half.reaction(Vector2::new(0.0, 1e-4)).unwrap().damping;
        let expected = PI * length.powi(3) / 12.0;
        assert!((damping[(0, 0)] / expected - 1.0).abs() < 1e-3, "{damping}");
    }
}
