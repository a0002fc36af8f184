//! How the roots of a modal analysis move with a parameter of the model.
//!
//! At a root, `Q(s) x = 0` and `y' Q(s) = 0`. To first order, a change `dQ` of the pencil moves the root by
//!
//! ```text
//! ds = -(y' dQ x) / (y' Q'(s) x)
//! ```
//!
//! where `Q'` is the derivative in `s`. For a root with `r` copies, `X` and `Y` have `r` columns, and the
//! values of `-ds / s` are the eigenvalues of the `r` by `r` matrix
//!
//! ```text
//! (Y' s Q'(s) X)^-1 (Y' dQ X)
//! ```
//!
//! See Lancaster, *Lambda-Matrices and Vibrating Systems*, 1966 (not consulted; cited at second hand).
//!
//! `Y` is never found. Just beside the root, `Q^-1` is all but `X A Y'` for some regular `A`, so `X* Q^-1`
//! stands in for `Y'`. Each rate is checked against finite differences of the roots themselves, on the same
//! mesh.

use nalgebra::DMatrix;

use super::{ModalCase, ModalSolution};
use crate::diagnostic::Result;
use crate::model::Machine;
use crate::numerics::eigen::{Root, RootRequest, is_same_root};
use crate::numerics::{Complex, ComplexDouble, Factor, Pencil, Scalar};
use crate::system::{CoarsestMesh, Equations, OperatingPoint, System};

/// The relative change of a parameter for differences of the matrices, whose terms cancel on a fine mesh.
const MATRIX_STEP: f64 = 1e-6;
/// The same for differences of the roots, which are known to fewer digits.
const ROOT_STEP: f64 = 1e-4;
/// The relative changes at which a model must be built. All are on one side, since a repeated root may split.
pub(crate) const PARAMETER_STEPS: [f64; 5] =
    [MATRIX_STEP, 2.0 * MATRIX_STEP, ROOT_STEP, 2.0 * ROOT_STEP, 4.0 * ROOT_STEP];
/// The weights of a one-sided difference of second order, on the values after 0, 1 and 2 steps.
const DIFFERENCE_WEIGHTS: [f64; 3] = [-1.5, 2.0, -0.5];
/// The relative distance from a root at which `Q` is factored. It is singular at the root itself.
const OFFSET_FROM_ROOT: f64 = 1e-8;
/// Two rates agree if they differ by less than this share of the first.
const AGREEMENT: f64 = 1e-3;
/// This share of the root counts with the rate in that test, so that two rates near zero can agree.
const SMALL_RATE: f64 = 0.01;
/// The iterations that the eigenvalues of the small matrix may take.
const MOST_SCHUR_ITERATIONS: usize = 1000;

/// A machine, and the eigenproblem that an analysis sets on it.
pub(crate) type ModalProblem<'m> = (&'m Machine, ModalCase);

/// The relative change of the natural and of the damped frequency, over that of the parameter.
pub(crate) type Sensitivity = [f64; 2];

/// The modes of one analysis, on the mesh that it chose.
pub(crate) struct Baseline<'m> {
    unchanged: SystemAtSpeed<'m>,
    request: RootRequest,
    roots: Vec<Root>,
}

/// A system with the speed of its analysis, which the parameter may change too.
struct SystemAtSpeed<'m> {
    system: System<'m>,
    speed: f64,
}

impl SystemAtSpeed<'_> {
    fn equations(&self) -> Result<Equations<'_>> {
        self.system.equations(OperatingPoint::synchronous(self.speed), &[])
    }

    fn modes(&self, request: RootRequest) -> Result<Vec<Root>> {
        let (spectrum, _) = self.system.spectrum(self.speed, &[], request)?;
        Ok(spectrum.modes)
    }
}

impl<'m> Baseline<'m> {
    pub fn new((machine, case): ModalProblem<'m>) -> Result<Self> {
        let ModalSolution { system, speed, request, roots } = case.solve_afresh(machine)?;
        Ok(Self {
            unchanged: SystemAtSpeed { system, speed },
            request,
            roots: roots.spectrum.modes,
        })
    }

    /// The sensitivity of each mode, given the problem after each of the [`PARAMETER_STEPS`]. `sense` is -1 if they
    /// lower the parameter. A mode has none if its check fails.
    pub fn sensitivities<'n>(
        &self,
        stepped: impl Iterator<Item = ModalProblem<'n>>,
        sense: f64,
    ) -> Result<Vec<Option<Sensitivity>>> {
        let stepped =
            stepped.map(|problem| self.on_same_mesh(problem)).collect::<Result<Vec<_>>>()?;
        let perturbed_rates = self.rates_by_perturbation(&stepped)?;
        let after_one = stepped[2].modes(self.request)?;
        let after_two = stepped[3].modes(self.request)?;
        let checks = self.rates_by_differences(&after_one, &after_two, ROOT_STEP);
        let rates = match perturbed_rates {
            Some(rates) => rates,
            // Without a perturbation, differences over two lengths of step check each other.
            None => {
                let after_four = stepped[4].modes(self.request)?;
                self.rates_by_differences(&after_two, &after_four, 2.0 * ROOT_STEP)
            }
        };
        let sensitivity = |(index, root): (usize, &Root)| {
            let rate = rates[index]?;
            let slack = AGREEMENT * (rate.norm() + SMALL_RATE * root.s.norm());
            // d|s| / |s| = Re(ds / s). Adding zero turns a negative zero into a plain one.
            let natural = sense * (rate / root.s).re + 0.0;
            let damped = sense * (rate.im / root.s.im) + 0.0;
            ((rate - checks[index]?).norm() <= slack).then_some([natural, damped])
        };
        Ok(self.roots.iter().enumerate().map(sensitivity).collect())
    }

    /// The system of a machine that differs a little, with as many beams in each span as the baseline has.
    fn on_same_mesh<'n>(&self, (machine, case): ModalProblem<'n>) -> Result<SystemAtSpeed<'n>> {
        let coarsest_mesh = CoarsestMesh::new(machine, &[]);
        let baseline_mesh = &self.unchanged.system.dof_map.mesh;
        let beam_count = |span_index: usize| {
            let span = coarsest_mesh.spans[span_index];
            let beams = &baseline_mesh.beams[baseline_mesh.beams_of(span.shaft)];
            // A beam goes by its middle, which a small change of length leaves within its span.
            let beams_before = |position: f64| {
                beams.partition_point(|(_, beam)| beam.ends[0] + beam.ends[1] < 2.0 * position)
            };
            beams_before(span.beam.ends[1]) - beams_before(span.beam.ends[0])
        };
        let system = System::on_mesh(coarsest_mesh.mesh(beam_count), case.assembly_options)?;
        Ok(SystemAtSpeed { system, speed: case.speed })
    }

    /// The rate of each root with the relative change of the parameter, by perturbation. There are none if a
    /// step adds a node, or if the coefficients depend on frequency.
    fn rates_by_perturbation(
        &self,
        stepped: &[SystemAtSpeed<'_>],
    ) -> Result<Option<Vec<Option<Complex>>>> {
        let unchanged = self.unchanged.equations()?;
        let has_same_pattern = |other: &SystemAtSpeed<'_>| {
            other.system.dof_map.pattern.is_like(unchanged.pencil.pattern)
        };
        if unchanged.uses_frequency || !stepped.iter().all(has_same_pattern) {
            return Ok(None);
        }
        let after_one = stepped[0].equations()?;
        let after_two = stepped[1].equations()?;
        let pencils = [&unchanged.pencil, &after_one.pencil, &after_two.pencil];
        let mut rates = Vec::with_capacity(self.roots.len());
        for copies in self.roots.chunk_by(|a, b| is_same_root(a.s, b.s)) {
            match changes_in_one_step(copies, pencils) {
                Some(changes) => {
                    rates.extend(changes.iter().map(|change| Some(change / MATRIX_STEP)))
                }
                None => rates.extend(copies.iter().map(|_| None)),
            }
        }
        Ok(Some(rates))
    }

    /// The same rates from the roots after one and two steps. A root that either list lacks has none.
    fn rates_by_differences(
        &self,
        after_one: &[Root],
        after_two: &[Root],
        step: f64,
    ) -> Vec<Option<Complex>> {
        let rate = |(index, root): (usize, &Root)| {
            let values = [root.s, after_one.get(index)?.s, after_two.get(index)?.s];
            let terms = values.into_iter().zip(DIFFERENCE_WEIGHTS).map(|(s, weight)| s * weight);
            Some(terms.sum::<Complex>() / step)
        };
        self.roots.iter().enumerate().map(rate).collect()
    }
}

/// One term, `weight Q(s)`, of a finite difference of pencils.
struct DifferenceTerm<'a> {
    weight: f64,
    pencil: &'a Pencil<'a>,
    s: Complex,
}

/// The change `ds` of each copy of a root, by ascending magnitude after it. The pencils are those after 0,
/// 1 and 2 steps. `None` if the root is defective, or if a factorisation fails.
fn changes_in_one_step(copies: &[Root], pencils: [&Pencil<'_>; 3]) -> Option<Vec<Complex>> {
    let s = copies[0].s;
    let unchanged = pencils[0];
    let beside_root =
        unchanged.factor(ComplexDouble::from_complex(s * (1.0 + OFFSET_FROM_ROOT)))?;
    // Y' dQ X
    let difference = [0, 1, 2].map(|steps| DifferenceTerm {
        weight: DIFFERENCE_WEIGHTS[steps],
        pencil: pencils[steps],
        s,
    });
    let change = project(copies, &beside_root, &difference);
    // Y' s Q'(s) X. Since Q is quadratic, s Q'(s) is exactly (Q(2 s) - Q(0)) / 2.
    let derivative = [
        DifferenceTerm { weight: 0.5, pencil: unchanged, s: 2.0 * s },
        DifferenceTerm { weight: -0.5, pencil: unchanged, s: Complex::ZERO },
    ];
    let slope = project(copies, &beside_root, &derivative);
    let schur = slope.lu().solve(&change)?.try_schur(f64::EPSILON, MOST_SCHUR_ITERATIONS)?;
    let mut relative_changes: Vec<Complex> =
        schur.eigenvalues()?.iter().map(|value| -value).collect();
    relative_changes.sort_by(|a, b| a.re.total_cmp(&b.re));
    Some(relative_changes.into_iter().map(|relative| relative * s).collect())
}

/// `X* Q^-1 A X`, where `X` holds the shapes of the copies, `factor` is that of `Q`, and `A` is the sum of
/// the terms.
fn project(
    copies: &[Root],
    factor: &Factor<'_, ComplexDouble>,
    terms: &[DifferenceTerm<'_>],
) -> DMatrix<Complex> {
    let mut columns = Vec::with_capacity(copies.len());
    for copy in copies {
        let mut column = vec![ComplexDouble::ZERO; copy.vector.len()];
        for term in terms {
            for (sum, force) in column.iter_mut().zip(times(term.pencil, term.s, &copy.vector)) {
                *sum = *sum + force.scaled(term.weight);
            }
        }
        factor.solve(&mut column);
        columns.push(column);
    }
    DMatrix::from_fn(copies.len(), copies.len(), |i, j| {
        let products = copies[i].vector.iter().zip(&columns[j]);
        products.map(|(x, y)| x.conj() * y.to_complex()).sum::<Complex>()
    })
}

/// `Q(s) x`, in extended precision.
fn times(pencil: &Pencil<'_>, s: Complex, x: &[Complex]) -> Vec<ComplexDouble> {
    let s = ComplexDouble::from_complex(s);
    let mut product = vec![ComplexDouble::ZERO; pencil.size()];
    for (row, sum) in product.iter_mut().enumerate() {
        for (position, column) in pencil.pattern.row(row) {
            *sum = *sum + pencil.entry(position, s) * ComplexDouble::from_complex(x[column]);
        }
    }
    product
}
