//! Newton's method on scalar equations with known roots.

use nalgebra::DMatrix;

use super::*;
use crate::diagnostic::Result;

/// `function(x) = 0`, with terms of a size near 1.
struct ScalarEquation {
    function: fn(f64) -> f64,
    slope: fn(f64) -> f64,
}

/// An equation, with the point at which it was last evaluated.
struct Evaluated {
    equation: ScalarEquation,
    x: f64,
    earlier_slope: Option<f64>,
}

impl NonlinearEquations for Evaluated {
    fn evaluate(&mut self, unknowns: &[f64], residual: &mut [f64]) {
        self.x = unknowns[0];
        residual[0] = (self.equation.function)(self.x);
    }

    fn jacobian(&mut self, matrix: &mut DMatrix<f64>) -> Result<()> {
        matrix.fill((self.equation.slope)(self.x));
        Ok(())
    }

    fn earlier_jacobian(&self, matrix: &mut DMatrix<f64>) -> bool {
        self.earlier_slope.inspect(|&slope| matrix.fill(slope)).is_some()
    }

    fn scale(&self, _: usize) -> ResidualScale {
        ResidualScale { terms: 1.0, offset: 0.0 }
    }
}

fn root_from(guess: f64, equation: ScalarEquation) -> (Option<f64>, NewtonStatistics) {
    root_with_earlier_slope(guess, equation, None)
}

fn root_with_earlier_slope(
    guess: f64,
    equation: ScalarEquation,
    earlier_slope: Option<f64>,
) -> (Option<f64>, NewtonStatistics) {
    let mut statistics = NewtonStatistics::default();
    let mut evaluated = Evaluated { equation, x: f64::NAN, earlier_slope };
    let mut newton = Newton::new(1, NewtonSettings::default());
    newton.unknowns[0] = guess;
    let has_converged = newton.solve(&mut evaluated, &mut statistics).unwrap();
    assert!(!has_converged || evaluated.x == newton.unknowns[0]);
    (has_converged.then_some(evaluated.x), statistics)
}

#[test]
fn a_good_earlier_slope_needs_no_new_one_and_a_bad_one_does_no_harm() {
    let without_slope = ScalarEquation { function: |x| 3.0 * x - 6.0, slope: |_| f64::NAN };
    let (root, _) = root_with_earlier_slope(0.0, without_slope, Some(3.0001));
    assert!((root.unwrap() - 2.0).abs() < 1e-12);
    for bad_slope in [-2.0, 0.0, 1e-300, 50.0] {
        let equation = ScalarEquation { function: |x| x * x - 2.0, slope: |x| 2.0 * x };
        let (root, _) = root_with_earlier_slope(1.0, equation, Some(bad_slope));
        assert!((root.unwrap() - 2.0_f64.sqrt()).abs() < 1e-12, "{bad_slope}");
    }
}

#[test]
fn a_square_root_converges_quadratically() {
    let equation = ScalarEquation { function: |x| x * x - 2.0, slope: |x| 2.0 * x };
    let (root, statistics) = root_from(1.0, equation);
    assert!((root.unwrap() - 2.0_f64.sqrt()).abs() < 1e-15);
    // The residuals are 1, 0.25, 7e-3, 6e-6, 5e-12 and rounding.
    assert_eq!(statistics, NewtonStatistics { solves: 1, failures: 0, iterations: 5, halvings: 0 });
}

#[test]
fn halving_rescues_a_start_from_which_full_corrections_diverge() {
    // Full corrections diverge from any start beyond 1.39.
    let equation = ScalarEquation { function: f64::atan, slope: |x| 1.0 / (1.0 + x * x) };
    let (root, statistics) = root_from(10.0, equation);
    assert!(root.unwrap().abs() <= 1e-12);
    assert!(statistics.halvings > 0);
}

#[test]
fn a_residual_that_stalls_is_accepted_only_if_it_is_small() {
    // Each has a jump in place of a root, which leaves a residual of half the jump.
    let small = ScalarEquation { function: |x| x + 1e-10_f64.copysign(x), slope: |_| 1.0 };
    assert!(root_from(1.0, small).0.unwrap().abs() < 1e-9);
    let large = ScalarEquation { function: |x| x + 1e-3_f64.copysign(x), slope: |_| 1.0 };
    assert_eq!(root_from(1.0, large).0, None);
}

#[test]
fn an_equation_with_no_root_fails() {
    // From 1 it meets a slope of zero, and from 3 it wanders.
    for guess in [1.0, 3.0] {
        let equation = ScalarEquation { function: |x| x * x + 1.0, slope: |x| 2.0 * x };
        let (root, statistics) = root_from(guess, equation);
        assert_eq!(root, None);
        assert_eq!(statistics.failures, 1);
    }
}
