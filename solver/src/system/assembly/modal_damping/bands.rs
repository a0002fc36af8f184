//! Where the undamped modes lie, and how closely each must get its damping ratio.
//!
//! No mode is solved for. The axis of frequency is cut into bands of equal ratio, and the number of modes
//! below each edge `w` is that of the negative eigenvalues of `K - w^2 M`. The edges are the same for every
//! system, so a small change to a model seldom changes the approximation that is made for it.

use super::square_root::Sample;
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::vector::largest;
use crate::numerics::{DoubleDouble, Matrix, Pattern, Scalar, negative_eigenvalues};
use crate::system::assembly::options::ModesOfInterest;

/// The width of a band, in the natural logarithm of the frequency.
const BAND_WIDTH: f64 = 0.5;
/// The search for modes goes down through this many bands, or twenty decades.
const MOST_BANDS: i32 = 92;
/// It starts this many times above the frequency of any unknown by itself. Beyond lie only the infinite
/// roots of a singular mass matrix.
const CEILING_FACTOR: f64 = 1e3;
/// The nodes of an approximation lie several of these steps apart.
const STEPS_PER_BAND: i32 = 32;

/// The relative error in the damping ratio of a mode of interest.
const TOLERANCE_OF_INTEREST: f64 = 1e-6;
/// That holds up to this many times the highest frequency of interest.
const MARGIN_OF_INTEREST: f64 = 2.0;
/// Above that margin the tolerance starts from this, and grows in proportion to the frequency `w_j`. Such a
/// mode responds as a spring, and an error `e` in its ratio `z` changes that by `2 z e w / w_j` at the
/// frequency `w`. So no mode's response is out by more than `1.4e-3 z`.
const TOLERANCE_ABOVE_INTEREST: f64 = 1e-3;
/// The relative error in every ratio, where any mode may ring. It is half of that allowed in a time history.
const TOLERANCE_OF_ALL: f64 = 5e-4;

/// A band of frequency that holds at least one mode.
struct Band {
    /// It runs from the edge of this index to the next.
    index: i32,
    /// The number of modes in it and below it, without the rigid ones.
    modes_up_to: usize,
}

/// The edges are powers of `e`, so that none falls on a mode of a model in round numbers.
fn edge(index: f64) -> f64 {
    (BAND_WIDTH * (index + 0.5)).exp()
}

/// A symmetric `K` and `M` that leave no motion without both stiffness and mass.
pub(super) struct UndampedSystem<'a> {
    pub pattern: &'a Pattern,
    pub stiffness: &'a Matrix,
    pub mass: &'a Matrix,
    pub rigid_count: usize,
}

impl UndampedSystem<'_> {
    /// Frequencies all over the bands that hold a mode, each with the tolerance of a ratio there.
    pub fn samples(&self, interest: ModesOfInterest) -> Result<Vec<Sample>> {
        let bands = self.bands()?;
        let highest_of_interest = match interest {
            ModesOfInterest::All => None,
            ModesOfInterest::UpTo(frequency) => Some(frequency),
            ModesOfInterest::Lowest(count) => {
                let last = bands.iter().find(|band| band.modes_up_to >= count);
                Some(last.map_or(f64::INFINITY, |band| edge(f64::from(band.index + 1))))
            }
        };
        let tolerance = |frequency: f64| match highest_of_interest {
            None => TOLERANCE_OF_ALL,
            Some(highest) => {
                let over_margin = frequency / (MARGIN_OF_INTEREST * highest);
                // The first sample beyond the margin is strict too, so that all before it is covered.
                if over_margin.ln() <= BAND_WIDTH / f64::from(STEPS_PER_BAND) {
                    TOLERANCE_OF_INTEREST
                } else {
                    TOLERANCE_ABOVE_INTEREST * over_margin
                }
            }
        };
        let mut samples = Vec::new();
        for band in &bands {
            for step in 0..=STEPS_PER_BAND {
                let within = f64::from(step) / f64::from(STEPS_PER_BAND);
                let frequency = edge(f64::from(band.index) + within);
                samples.push(Sample { frequency, tolerance: tolerance(frequency) });
            }
        }
        // No ratio falls below zero, so a tolerance of 1 or more asks for nothing.
        let lowest = samples.first().copied();
        samples.retain(|sample| sample.tolerance < 1.0);
        if samples.is_empty() {
            samples.extend(lowest.map(|sample| Sample { tolerance: 1.0, ..sample }));
        }
        Ok(samples)
    }

    /// The bands that hold a mode, ascending.
    fn bands(&self) -> Result<Vec<Band>> {
        let masses = self.mass.diagonal(self.pattern);
        let diagonals = self.stiffness.diagonal(self.pattern).into_iter().zip(masses);
        let squares = diagonals.filter(|&(_, mass)| mass > 0.0).map(|(spring, mass)| spring / mass);
        let ceiling = CEILING_FACTOR * largest(squares).sqrt();
        let mut bands = Vec::new();
        if ceiling == 0.0 {
            return Ok(bands);
        }
        let top = (ceiling.ln() / BAND_WIDTH).ceil() as i32;
        let mut modes_up_to = self.modes_below(edge(top.into()))?;
        for index in (top - MOST_BANDS..top).rev() {
            let modes_below = self.modes_below(edge(index.into()))?;
            if modes_below < modes_up_to {
                bands.push(Band { index, modes_up_to });
            }
            if modes_below == 0 {
                bands.reverse();
                return Ok(bands);
            }
            modes_up_to = modes_below;
        }
        Err(no_undamped_modes())
    }

    /// The number of modes below a frequency, without the rigid ones.
    fn modes_below(&self, frequency: f64) -> Result<usize> {
        // K - w^2 M
        let entry = |position: usize| {
            self.stiffness.entry::<DoubleDouble>(position)
                - self.mass.entry::<DoubleDouble>(position).scaled(frequency * frequency)
        };
        let count = negative_eigenvalues(self.pattern, entry);
        count.and_then(|count| count.checked_sub(self.rigid_count)).ok_or_else(no_undamped_modes)
    }
}

fn no_undamped_modes() -> Error {
    Error::new(
        Code::IllPosed,
        "at rest, some motion has a negative stiffness, or neither stiffness nor inertia",
        "correct that, or damp the elements instead",
    )
}
