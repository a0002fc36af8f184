//! The shapes that a reduced basis must hold, and those that it may.
//!
//! | Shapes | Why |
//! |---|---|
//! | The steady response to each tone, over the speeds of the run | They are the forced motion |
//! | The same for a force along each nonlinear coordinate, and its static shape | A contact or a crack is a load too |
//! | Every mode up to twice the highest frequency, roughly | A resonance that no snapshot met must still arise, and then fail the check |
//! | Those modes and a few more, accurately | They are the free vibration, and are dropped once it has died |
//!
//! Lengths are measured by energy, in the metric `A = Ks + w^2 M`. `Ks` is the symmetric part of the
//! stiffness, and `w` is the highest frequency.

use crate::numerics::basis::{Basis, Snapshots, product};
use crate::numerics::eigen::{Root, RootRequest};
use crate::numerics::ode::Node;
use crate::numerics::vector::dot;
use crate::numerics::{
    Complex, ComplexDouble, DoubleDouble, Factor, Matrix, Pattern, Pencil, Scalar,
    negative_eigenvalues,
};
use crate::system::solve::harmonic::HarmonicLoad;
use crate::system::solve::transient::Transient;
use crate::system::{FrozenSolver, Terms};

/// A model with fewer unknowns is solved as fast without a basis.
const LEAST_UNKNOWNS: usize = 40;
/// A step on `r` vectors costs about as much as one on `r^2` over this many unknowns of a shaft. A basis
/// must take a third or less of the time.
const SQUARE_OF_VECTORS_PER_UNKNOWN: usize = 14;
/// The most vectors of any basis.
const MOST_VECTORS: usize = 96;
/// More tones than these would fill a basis.
const MOST_TONES: usize = 24;
/// The most speeds at which the steady response is taken.
const MOST_SPEEDS: usize = 17;
/// The modes up to this many times the highest frequency can resonate.
const RESONANT_MULTIPLE: f64 = 2.0;
/// The share of each that may lie outside the basis. Its frequency is then right to the square of this.
const ROUGHLY: f64 = 0.05;
/// At least this many of the lowest modes may take part in the free vibration.
const FREE_MODES: usize = 8;

/// What drives a response in time.
pub(crate) struct Excitation {
    pub tones: Vec<Tone>,
    /// The highest frequency that is known to matter, in rad/s.
    pub highest_frequency: f64,
    /// The modes up to twice that frequency, at the least and the greatest speed.
    pub modes: Vec<Root>,
}

/// The load `Re(load exp(i w t))` at the signed frequency `w = frequency + order speed`.
pub(crate) struct Tone {
    pub load: HarmonicLoad,
    pub frequency: f64,
    pub order: f64,
}

/// The metric `A`.
pub(super) struct EnergyNorm<'a> {
    /// `w`.
    pub frequency: f64,
    pattern: &'a Pattern,
    matrix: Matrix,
    mass: Matrix,
    factor: Factor<'a, f64>,
    extended: bool,
}

/// The snapshots of one problem, which all its runs share.
pub(in crate::system::solve::transient) struct ReductionShapes<'a> {
    pub(super) norm: EnergyNorm<'a>,
    forced: Snapshots,
    resonant: Snapshots,
    free: Snapshots,
}

impl<'a> EnergyNorm<'a> {
    /// `None` unless the metric is positive definite.
    fn new(pencil: &Pencil<'a>, frequency: f64, extended: bool) -> Option<Self> {
        let pattern = pencil.pattern;
        let entry = |position: usize| {
            pencil.stiffness.entry::<DoubleDouble>(position)
                + pencil.mass.entry::<DoubleDouble>(position).scaled(frequency * frequency)
        };
        let mut matrix = Matrix::default();
        for row in 0..pattern.size() {
            for (position, column) in pattern.row(row) {
                let mirror = pattern.position(column, row)?;
                matrix.add_exactly(
                    pattern,
                    position,
                    (entry(position) + entry(mirror)).scaled(0.5),
                );
            }
        }
        if negative_eigenvalues::<f64>(pattern, |position| matrix.get(position)) != Some(0) {
            return None;
        }
        let factor =
            Factor::new(pattern, &matrix.diagonal(pattern), |position| matrix.get(position))?;
        let mass = pencil.mass.clone().into_owned();
        Some(Self { frequency, pattern, matrix, mass, factor, extended })
    }

    /// `A x`.
    fn times(&self, x: &[f64]) -> Vec<f64> {
        product(self.pattern, &self.matrix, x, self.extended)
    }

    /// `sqrt(q' A q + v' M v)`, for the displacements `q` and any velocities `v`.
    pub fn length(&self, values: &[f64], rates: Option<&[f64]>) -> f64 {
        let kinetic = rates.map_or(0.0, |rates| dot(rates, &self.mass.times(self.pattern, rates)));
        (dot(values, &self.times(values)) + kinetic).abs().sqrt()
    }

    /// The natural size of each unknown's stiffness.
    pub fn diagonal(&self) -> Vec<f64> {
        self.matrix.diagonal(self.pattern)
    }

    /// Replaces a load by `A^-1 load`.
    fn solve(&self, load: &mut [f64]) {
        self.factor.solve(load);
    }
}

impl<'a> ReductionShapes<'a> {
    /// For a run over these ascending speeds. `None` if the model is too small or can move rigidly, or if any
    /// of the shapes cannot be found. The run then stays on the whole model, and meets any fault there.
    pub fn new(transient: &Transient<'a>, speeds: &[f64]) -> Option<Self> {
        let Excitation { tones, highest_frequency, modes } = transient.excitation.as_ref()?;
        if transient.system.dof_map.size() < LEAST_UNKNOWNS || tones.len() > MOST_TONES {
            return None;
        }
        let middle_speed = speeds[speeds.len() / 2];
        let middle = steady_pencil(transient, middle_speed)?;
        let norm = EnergyNorm::new(&middle, *highest_frequency, transient.extended)?;
        let radius = RESONANT_MULTIPLE * highest_frequency;
        let (forced, of_modes) = rayon::join(
            || forced_snapshots(transient, tones, &evenly_among(speeds, MOST_SPEEDS), &norm),
            || mode_snapshots(transient, radius, middle_speed, modes, &norm),
        );
        let [resonant, free] = of_modes?;
        Some(Self { norm, forced: forced?, resonant, free })
    }

    /// A basis that holds the shapes to a `tolerance`, and the number of its first vectors that must always
    /// be in use. `None` if those are too many to gain by.
    pub(super) fn basis(&self, tolerance: f64) -> Option<(Basis, usize)> {
        let metric = |x: &[f64]| self.norm.times(x);
        let most = (SQUARE_OF_VECTORS_PER_UNKNOWN * self.norm.pattern.size()).isqrt();
        let most = most.min(MOST_VECTORS);
        let mut basis = Basis::default();
        let holds_what_it_must = basis.capture(&self.forced, &metric, tolerance, most)
            && basis.capture(&self.resonant, &metric, ROUGHLY, most);
        let least_size = basis.size();
        // Whatever does not fit of the free vibration keeps the run on the whole model until it has died.
        basis.capture(&self.free, &metric, tolerance, most);
        (holds_what_it_must && least_size > 0).then_some((basis, least_size))
    }
}

/// Up to `count` of some values, evenly spread, with the first and the last.
fn evenly_among(values: &[f64], count: usize) -> Vec<f64> {
    if values.len() <= count {
        return values.to_vec();
    }
    (0..count).map(|index| values[index * (values.len() - 1) / (count - 1)]).collect()
}

fn steady_pencil<'a>(transient: &Transient<'a>, speed: f64) -> Option<Pencil<'a>> {
    transient.pencil(Node { speed, acceleration: 0.0 }).ok()
}

fn forced_snapshots(
    transient: &Transient<'_>,
    tones: &[Tone],
    speeds: &[f64],
    norm: &EnergyNorm<'_>,
) -> Option<Snapshots> {
    let metric = |x: &[f64]| norm.times(x);
    let as_load = |terms: &Terms| terms.iter().map(|&(i, factor)| (i, factor.into())).collect();
    let coordinates = transient.nonlinear_forces.iter().flat_map(|source| &source.coordinates);
    let nonlinear_loads: Vec<HarmonicLoad> = coordinates.map(as_load).collect();
    let mut snapshots = Snapshots::default();
    // With the shape `A^-1 b` in the basis, moving a motion onto it does not change the coordinate `b' q`.
    for load in &nonlinear_loads {
        let mut shape: Vec<f64> = dense::<f64>(load, norm.pattern.size());
        norm.solve(&mut shape);
        snapshots.add(&shape.into_iter().map(Complex::from).collect::<Vec<_>>(), &metric);
    }
    for &speed in speeds {
        let pencil = steady_pencil(transient, speed)?;
        for tone in tones {
            let s = Complex::new(0.0, tone.frequency + tone.order * speed);
            let loads: Vec<&HarmonicLoad> = nonlinear_loads.iter().chain([&tone.load]).collect();
            let responses = if transient.extended {
                steady_responses::<ComplexDouble>(&pencil, s, &loads)
            } else {
                steady_responses::<Complex>(&pencil, s, &loads)
            };
            for response in responses? {
                snapshots.add(&response, &metric);
            }
        }
    }
    Some(snapshots)
}

fn dense<T: Scalar>(load: &HarmonicLoad, size: usize) -> Vec<T> {
    let mut vector = vec![T::ZERO; size];
    for &(unknown, force) in load {
        vector[unknown] = vector[unknown] + T::from_complex(force);
    }
    vector
}

/// `Q(s)^-1 f` for each load. `None` if `Q(s)` is singular.
fn steady_responses<T: Scalar>(
    pencil: &Pencil<'_>,
    s: Complex,
    loads: &[&HarmonicLoad],
) -> Option<Vec<Vec<Complex>>> {
    let factor = pencil.factor(T::from_complex(s))?;
    let response = |load: &&HarmonicLoad| {
        let mut x = dense::<T>(load, pencil.size());
        factor.solve(&mut x);
        x.into_iter().map(T::to_complex).collect()
    };
    Some(loads.iter().map(response).collect())
}

/// The shapes of the modes within a radius, and those of the free vibration: from the `known` modes, and from
/// those at one more speed. `None` if there is a rigid motion.
fn mode_snapshots(
    transient: &Transient<'_>,
    radius: f64,
    speed: f64,
    known: &[Root],
    norm: &EnergyNorm<'_>,
) -> Option<[Snapshots; 2]> {
    let system = transient.system;
    let radius = radius.min(system.radius_below_cluster());
    let count = FREE_MODES.min(system.modes_below_cluster(speed).ok()?);
    let request = RootRequest { count, radius, is_for_basis: true, ..RootRequest::default() };
    let spectrum =
        FrozenSolver::new(system, &[]).solve(transient.spin.point(speed), request).ok()?;
    if spectrum.zero_roots > 0 {
        return None;
    }
    let metric = |x: &[f64]| norm.times(x);
    let mut resonant = Snapshots::default();
    let mut free = Snapshots::default();
    for mode in spectrum.modes.iter().chain(known) {
        free.add(&mode.vector, &metric);
        if mode.s.norm() <= radius {
            resonant.add(&mode.vector, &metric);
        }
    }
    for shape in &spectrum.real_shapes {
        free.add(shape, &metric);
    }
    Some([resonant, free])
}
