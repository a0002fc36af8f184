//! A bearing of finite length: the journal's equilibrium on its pads, charted against the load.
//!
//! With constant viscosity the coefficients depend on one number, the load over `6 mu W R^4 / c^2`.
//! They are solved once over its range and interpolated, which makes a sweep cheap.

use nalgebra::{Matrix2, Vector2, Vector3};
use std::f64::consts::{PI, TAU};

use super::pad::{Grid, Pad, Reaction};
use super::{Coefficients, Film, THINNEST};
use crate::element::table::{Axis, Curve};
use crate::linalg::Complex;

/// The step of the chart in the logarithm of the load, and its most steps down and up.
const STEP: f64 = 0.25;
const LIGHTER: i32 = 26;
const HEAVIER: i32 = 60;

/// The geometry, with lengths over the radius.
pub(super) struct Bush {
    pub half_length: f64,
    pub pivots: Vec<f64>,
    pub arc: f64,
    pub offset: f64,
    pub preload: f64,
    pub tilting: bool,
}

/// The eight coefficients against the logarithm of the load.
pub(super) struct Chart {
    axis: Axis,
    curves: Vec<Curve>,
}

/// The journal among its pads, which remembers its last position as the next first guess.
#[derive(Clone)]
struct Journal<'a> {
    grid: &'a Grid,
    tilting: bool,
    pads: Vec<(Pad, f64)>,
    position: Vector2<f64>,
}

/// The sum over the pads.
struct Total {
    force: Vector2<f64>,
    /// With the pads following the journal at rest.
    slope: Matrix2<f64>,
    /// `K + i C`, with massless pads following it at the running speed.
    impedance: Matrix2<Complex>,
    thinnest: f64,
}

/// Finds the tilt at which a pad has no moment, by Newton's method within a bracket.
fn settle(pad: &mut Pad, tilt: &mut f64, grid: &Grid, position: Vector2<f64>) -> Option<Reaction> {
    let [mut low, mut high] = pad.tilt_range(position.x, position.y);
    let margin = 1e-3 * (high - low);
    (low, high) = (low + margin, high - margin);
    for _ in 0..60 {
        if !(low..=high).contains(tilt) {
            *tilt = (low + high) / 2.0;
        }
        let reaction = pad.react(grid, Vector3::new(position.x, position.y, *tilt))?;
        let (moment, load) = (reaction.force.z, reaction.force.xy().norm());
        if (load > 0.0 && moment.abs() <= 1e-9 * load) || high - low < 1e-4 * margin {
            return Some(reaction);
        }
        // With no pressure the wedge must close further. If every wedge pushes it open, the pad is idle.
        *(if moment >= 0.0 { &mut low } else { &mut high }) = *tilt;
        let spring = reaction.stiffness[(2, 2)];
        let newton = *tilt + moment / spring;
        *tilt =
            if spring > 0.0 && newton > low && newton < high { newton } else { (low + high) / 2.0 };
    }
    None
}

impl Journal<'_> {
    fn total(&mut self) -> Option<Total> {
        let mut total = Total {
            force: Vector2::zeros(),
            slope: Matrix2::zeros(),
            impedance: Matrix2::zeros(),
            thinnest: f64::INFINITY,
        };
        for (pad, tilt) in &mut self.pads {
            let reaction = if self.tilting {
                settle(pad, tilt, self.grid, self.position)
            } else {
                pad.react(self.grid, self.position.push(0.0))
            }?;
            let reduced = |rate: f64| {
                let z =
                    reaction.stiffness.zip_map(&reaction.damping, |k, c| Complex::new(k, rate * c));
                let follows = self.tilting && z[(2, 2)].norm() > 0.0;
                Matrix2::from_fn(|i, j| {
                    z[(i, j)]
                        - if follows { z[(i, 2)] * z[(2, j)] / z[(2, 2)] } else { Complex::ZERO }
                })
            };
            total.force += reaction.force.xy();
            total.slope += reduced(0.0).map(|value| value.re);
            total.impedance += reduced(1.0);
            total.thinnest = total.thinnest.min(reaction.thinnest);
        }
        Some(total)
    }

    /// Moves the journal until the film carries `load`, by Newton's method in steps that stay in the film.
    fn balance(&mut self, load: f64) -> Option<Total> {
        for _ in 0..60 {
            let total = self.total()?;
            let unbalanced = total.force - Vector2::new(0.0, load);
            if unbalanced.norm() <= 1e-5 * load {
                return Some(total);
            }
            // A single loaded tilting pad has no stiffness across the load.
            let step = (total.slope + Matrix2::identity() * (1e-6 * total.slope.norm()))
                .try_inverse()?
                * unbalanced;
            self.position += step * (0.4 * total.thinnest / step.norm()).min(1.0);
        }
        None
    }
}

impl Chart {
    /// `direction` and `sense` carry the pads into the frame of the load.
    pub fn new(bush: &Bush, direction: f64, sense: f64) -> Option<Self> {
        let grid = Grid::new(
            bush.arc,
            bush.half_length,
            bush.arc >= TAU && bush.preload == 0.0 && bush.pivots == [0.0],
        );
        let pad = |pivot: &f64| {
            let turned = if sense < 0.0 { PI - (pivot - direction) } else { pivot - direction };
            (Pad::new(&grid, turned, bush.offset, bush.preload), 0.0)
        };
        let position = if bush.tilting { Vector2::new(0.0, -0.4) } else { Vector2::new(0.3, -0.2) };
        let mut middle = Journal {
            grid: &grid,
            tilting: bush.tilting,
            pads: bush.pivots.iter().map(pad).collect(),
            position,
        };
        let first = middle.total()?.force.norm().ln();
        let mut rows = vec![(first, middle.balance(first.exp())?.impedance)];
        for (way, steps) in [(-1.0, LIGHTER), (1.0, HEAVIER)] {
            let (mut journal, mut before) = (middle.clone(), middle.position);
            for load in (1..=steps).map(|step| first + way * STEP * f64::from(step)) {
                // Half of the last move is a better guess than none, and never leaves the film.
                let last = std::mem::replace(&mut before, journal.position);
                journal.position += 0.5 * (journal.position - last);
                let Some(total) = journal.balance(load.exp()) else { break };
                rows.push((load, total.impedance));
                if total.thinnest < THINNEST {
                    break;
                }
            }
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let axis = Axis::new(rows.iter().map(|(load, _)| *load).collect()).ok()?;
        let curve = |index: usize| {
            let part = |z: Complex| if index < 4 { z.re } else { z.im };
            axis.curve(
                &rows.iter().map(|(_, z)| part(z[(index / 2 % 2, index % 2)])).collect::<Vec<_>>(),
            )
            .ok()
        };
        Some(Self { curves: (0..8).map(curve).collect::<Option<_>>()?, axis })
    }

    /// Under lighter loads than the chart's the journal is all but centred, and the first row holds.
    pub fn coefficients(&self, film: &Film, load: f64, speed: f64) -> Coefficients {
        let unit = 6.0 * film.viscosity * film.radius.powi(4) / film.clearance.powi(2);
        let slowest = load / (unit * self.axis.ends()[1].exp());
        let (is_overloaded, speed) = (speed < slowest, speed.max(slowest));
        let lookup =
            self.axis.find(if load > 0.0 { (load / (unit * speed)).ln() } else { f64::MIN });
        let matrix = |first: usize, scale: f64| {
            [0, 2].map(|row| {
                [0, 1].map(|column| {
                    scale * unit / film.clearance * self.curves[first + row + column].at(&lookup)
                })
            })
        };
        Coefficients { stiffness: matrix(0, speed), damping: matrix(4, 1.0), is_overloaded }
    }
}
