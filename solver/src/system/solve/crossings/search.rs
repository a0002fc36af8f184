//! Samples the roots, halves the intervals that are in doubt, and converges on each crossing.

use rayon::prelude::*;

use super::interval::{Interval, SAME_MODE_MAC, Sample};
use crate::diagnostic::{Code, Error, Result};
use crate::numerics::eigen::{
    Pair, Root, RootRequest, Signature, converge_root, orthonormal_signatures, pair,
};
use crate::numerics::parallel::LongTasks;
use crate::numerics::roots::bracket::bracketed;
use crate::system::{FrozenSolver, OperatingPoint};
use crate::units::{hz, rpm};

/// An interval of the grid is halved at most this often. A doubt that outlasts that comes from a jump.
const MOST_HALVINGS: usize = 16;
/// The relative accuracy of a crossing.
const TOLERANCE: f64 = 1e-10;
/// Roots within this relative distance of each other, or of the line, coincide. A search that ends further
/// from the line has closed in on a jump, and not on a crossing.
const COINCIDENT: f64 = 1e-6;
/// Shapes with a modal assurance criterion above this are one mode, and not two copies of a repeated root.
const IDENTICAL_MAC: f64 = 1.0 - 1e-8;

/// A mode whose damped frequency is that of the operating point.
pub(crate) struct Crossing {
    pub parameter: f64,
    pub root: Root,
    /// The mode passes from below the line to above it, as the parameter grows.
    pub is_rising: bool,
    /// The solves needed extended precision.
    pub extended: bool,
}

/// A line of operating points, along which crossings are sought.
pub(crate) struct CrossingSearch<'a> {
    pub solver: &'a FrozenSolver<'a>,
    /// The operating point at a value of the parameter.
    pub point: &'a (dyn Fn(f64) -> OperatingPoint + Sync),
    /// The magnitude up to which roots are followed at a value of the parameter.
    pub radius: &'a (dyn Fn(f64) -> f64 + Sync),
    /// The weight of each unknown when shapes are compared.
    pub weights: Vec<f64>,
}

impl CrossingSearch<'_> {
    /// Every crossing between the ends of an ascending grid, in order.
    pub fn find(&self, grid: &[f64]) -> Result<Vec<Crossing>> {
        let progress = &self.solver.system.dof_map.machine.progress;
        progress.expect(grid.len() + grid.len().saturating_sub(1));
        // Every outcome is kept, so that the error reported is the first on any number of threads.
        let samples: Vec<Result<Sample>> = grid
            .par_iter()
            .one_by_one()
            .map(|&parameter| self.sample(parameter))
            .inspect(|_| progress.advance(1))
            .collect();
        let samples = samples.into_iter().collect::<Result<Vec<_>>>()?;
        let by_interval: Vec<Result<Vec<Crossing>>> = samples
            .par_windows(2)
            .one_by_one()
            .map(|ends| self.crossings_within(&Interval::new(&ends[0], &ends[1])))
            .inspect(|_| progress.advance(1))
            .collect();
        let mut crossings = Vec::new();
        for found in by_interval {
            crossings.extend(found?);
        }
        crossings.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        Ok(crossings)
    }

    fn sample(&self, parameter: f64) -> Result<Sample> {
        let point = (self.point)(parameter);
        let radius = (self.radius)(parameter);
        let spectrum =
            self.solver.solve(point, RootRequest { radius, ..RootRequest::default() })?;
        let mut modes = spectrum.modes;
        modes.retain(|mode| mode.s.norm() <= radius);
        let signatures = orthonormal_signatures(&mut modes, &self.weights);
        let real_roots = spectrum.real_roots.iter().filter(|root| root.abs() <= radius).count();
        Ok(Sample {
            parameter,
            line: point.frequency,
            radius,
            extended: spectrum.extended,
            modes,
            signatures,
            real_roots: real_roots + spectrum.zero_roots,
        })
    }

    fn crossings_within(&self, interval: &Interval<'_>) -> Result<Vec<Crossing>> {
        let Interval { left, right, .. } = interval;
        let is_shortest = interval.depth == MOST_HALVINGS;
        if (is_shortest || !interval.is_in_doubt())
            && let Some(crossings) = self.converge_all(interval, is_shortest)?
            && !interval.has_lost_a_mode()
        {
            return Ok(crossings);
        }
        if is_shortest {
            // Coefficients may jump where the speed or the frequency leaves zero.
            let is_at_zero = left.parameter == 0.0;
            return if is_at_zero { Ok(Vec::new()) } else { Err(self.unresolved(right.parameter)) };
        }
        let middle = self.sample((left.parameter + right.parameter) / 2.0)?;
        let [first, second] = interval.halves(&middle);
        let mut crossings = self.crossings_within(&first)?;
        crossings.extend(self.crossings_within(&second)?);
        Ok(crossings)
    }

    fn unresolved(&self, parameter: f64) -> Error {
        let point = (self.point)(parameter);
        let message = format!(
            "the mode near {:.1} Hz at {:.0} rpm could not be followed to a frequency of its own",
            hz(point.frequency),
            rpm(point.speed)
        );
        let remedy = "smooth any step in a table over speed or frequency";
        Error::new(Code::NotConverged, message, remedy)
    }

    /// The crossing of each mode whose ends lie on opposite sides of the line. `None` if a mode jumps to
    /// another root on the way, or if two end on the same one.
    fn converge_all(
        &self,
        interval: &Interval<'_>,
        is_shortest: bool,
    ) -> Result<Option<Vec<Crossing>>> {
        let mut crossings = Vec::new();
        let mut signatures: Vec<Signature> = Vec::new();
        for mode in interval.pairs.iter().filter(|mode| interval.crosses(mode)) {
            let Some(crossing) = self.converge(interval, mode)? else {
                // A mode that is about to turn real may have been paired with another of like shape.
                if interval.is_overdamped_at_both_ends(mode)
                    || (is_shortest && interval.is_overdamped_at_either_end(mode))
                {
                    continue;
                }
                return Ok(None);
            };
            let signature = Signature::of(&crossing.root, &self.weights);
            let is_duplicate = signatures.iter().any(|other| {
                (other.s - signature.s).norm() <= COINCIDENT * signature.s.norm()
                    && other.shape.mac(&signature.shape) > IDENTICAL_MAC
            });
            // If both ends of the shortest interval show two such roots, the root is a defective one.
            if is_duplicate && !is_shortest {
                return Ok(None);
            }
            signatures.push(signature);
            crossings.push(crossing);
        }
        Ok(Some(crossings))
    }

    /// Solves `Im s(p) - w(p) = 0` for one mode. `None` if the mode does not come to the line.
    fn converge(&self, interval: &Interval<'_>, mode: &Pair) -> Result<Option<Crossing>> {
        let Interval { left, right, .. } = interval;
        let [left_height, right_height] = interval.heights(mode);
        let mut best = Crossing {
            parameter: right.parameter,
            root: right.modes[mode.new].clone(),
            is_rising: left_height < 0.0,
            extended: interval.is_extended(),
        };
        let mut least_distance = right_height.abs();
        // A height of zero ends the search, and leaves the best so far to be judged.
        let height_at = |parameter: f64| {
            let Some(root) = self.follow(interval, mode, &best, parameter)? else { return Ok(0.0) };
            let height = root.s.im - (self.point)(parameter).frequency;
            let is_settled = height.abs() <= TOLERANCE * root.s.im;
            if height.abs() < least_distance {
                least_distance = height.abs();
                best.parameter = parameter;
                best.root = root;
            }
            Ok(if is_settled { 0.0 } else { height })
        };
        bracketed(
            [left.parameter, left_height],
            [right.parameter, right_height],
            TOLERANCE,
            height_at,
        )?;
        Ok((least_distance <= COINCIDENT * best.root.s.norm()).then_some(best))
    }

    /// A mode of an interval's ends, at a value of the parameter between them. Newton's method starts from
    /// the `best` point so far, moved along the slope of the chord. If it ends on another mode, all the roots are
    /// solved and the mode is picked by its shape.
    fn follow(
        &self,
        interval: &Interval<'_>,
        mode: &Pair,
        best: &Crossing,
        parameter: f64,
    ) -> Result<Option<Root>> {
        let Interval { left, right, .. } = interval;
        let [start, end] = interval.ends(mode);
        let share = (parameter - best.parameter) / (right.parameter - left.parameter);
        let estimate = Root { s: best.root.s + (end.s - start.s) * share, ..best.root.clone() };
        let expected = Signature::of(&estimate, &self.weights);
        let pencil = self.solver.equations((self.point)(parameter))?.pencil;
        if let Some(root) = converge_root(&pencil, &estimate, &self.weights, interval.is_extended())
        {
            let allowed_distance = (end.s - start.s).norm() + COINCIDENT * start.s.norm();
            let mac = Signature::of(&root, &self.weights).shape.mac(&expected.shape);
            if (root.s - estimate.s).norm() <= allowed_distance && mac >= SAME_MODE_MAC {
                return Ok(Some(root));
            }
        }
        let mut sample = self.sample(parameter)?;
        let matches = pair([&expected], &sample.signatures);
        Ok(matches.first().map(|found| sample.modes.swap_remove(found.new)))
    }
}
