//! The operating point at which an element gives its matrices.

use std::cell::Cell;

use super::{Freedom, Motion};
use crate::error::Result;

/// The operating point. It notes what an element reads, and so learns what the element depends on.
pub struct State<'a> {
    motion: Motion,
    /// The speed of each port over that of the reference.
    ratios: &'a [f64],
    speed: f64,
    frequency: f64,
    load: &'a dyn Fn() -> Result<[f64; 2]>,
    pub(crate) read_speed: Cell<bool>,
    pub(crate) read_frequency: Cell<bool>,
}

impl<'a> State<'a> {
    pub(crate) fn new(
        motion: Motion,
        ratios: &'a [f64],
        [speed, frequency]: [f64; 2],
        load: &'a dyn Fn() -> Result<[f64; 2]>,
    ) -> Self {
        Self {
            motion,
            ratios,
            speed,
            frequency,
            load,
            read_speed: Cell::new(false),
            read_frequency: Cell::new(false),
        }
    }

    /// Whether the analysis has this freedom. Terms in any other are dropped.
    pub fn moves(&self, freedom: Freedom) -> bool {
        self.motion.has(freedom)
    }

    /// The speed of a port in rad/s, positive from x toward y. It is 0 where nothing turns.
    pub fn speed(&self, port: usize) -> f64 {
        self.reference_speed() * self.ratio(port)
    }

    /// The speed that the analysis names, in rad/s.
    pub fn reference_speed(&self) -> f64 {
        self.read_speed.set(true);
        self.speed
    }

    /// The frequency of the vibration, in rad/s.
    pub fn frequency(&self) -> f64 {
        self.read_speed.set(true);
        self.read_frequency.set(true);
        self.frequency
    }

    /// The force in x and y, in N, that the machine's weight puts on a
    /// [`LoadedSupport`](super::Role::LoadedSupport) through port 0.
    pub fn static_load(&self) -> Result<[f64; 2]> {
        self.read_speed.set(true);
        (self.load)()
    }

    pub(crate) fn ratio(&self, port: usize) -> f64 {
        self.ratios.get(port).copied().unwrap_or(0.0)
    }
}

/// One moment of a response in time.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Instant<'a> {
    /// In seconds from the start.
    pub time: f64,
    /// The angle through which port 0 has turned in steady running, in rad.
    pub angle: f64,
    /// The speed of port 0, in rad/s.
    pub speed: f64,
    /// The value of each of the element's nonlinear coordinates.
    pub values: &'a [f64],
    /// Their rates of change.
    pub rates: &'a [f64],
    /// The frequency at which the matrices were read, in rad/s.
    pub(crate) frequency: f64,
}
