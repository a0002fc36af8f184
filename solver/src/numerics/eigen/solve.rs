//! Finds the lowest roots of `Q(s) x = 0`, and searches again until they are accurate and complete.
//!
//! The solve runs in `f64`, and again in extended precision when rounding could move a root by more than
//! [`ROUNDING`](super::ROUNDING). A block of `p` starting vectors finds up to `p` copies of a repeated root,
//! so the block is doubled while some root may have more.

use rayon::prelude::*;

use super::accuracy::{MOST_RESIDUAL, Precision, RootAccuracy, without_spurious_damping};
use super::failure::Failure;
use super::search::{self, Found};
use super::survey::Survey;
use super::{Root, RootRequest, Spectrum, sturm};
use crate::diagnostic::Result;
use crate::numerics::{NullVector, Pencil};

/// The first block. It is the least that can show that a root is not repeated.
const FIRST_BLOCK: usize = 2;
/// The first block where roots come in pairs and no inertia count can show that they are only pairs.
const FIRST_BLOCK_FOR_PAIRS: usize = 3;
/// The most sizes of block that are tried, each twice the one before.
const MOST_BLOCK_SIZES: u32 = 10;

/// Finds the roots other than those of the `rigid` motions, which span the null space of `K`.
pub(crate) fn solve(
    pencil: &Pencil<'_>,
    rigid: &[NullVector],
    request: RootRequest,
) -> Result<Spectrum> {
    if pencil.size() == 0 || (pencil.mass.is_zero() && pencil.damping.is_zero()) {
        return Ok(Spectrum::default());
    }
    let outcome = match attempt(pencil, rigid, request, Precision::Plain) {
        Err(Failure::Precision) => attempt(pencil, rigid, request, Precision::Extended),
        outcome => outcome,
    };
    outcome.map_err(Failure::into_error)
}

fn attempt(
    pencil: &Pencil<'_>,
    rigid: &[NullVector],
    request: RootRequest,
    precision: Precision,
) -> Result<Spectrum, Failure> {
    let survey = Survey::new(pencil, rigid, precision)?;
    let mut block =
        if request.paired && !survey.is_symmetric { FIRST_BLOCK_FOR_PAIRS } else { FIRST_BLOCK };
    for _ in 0..MOST_BLOCK_SIZES {
        let Found { mut spectrum, is_saturated } = search::roots(pencil, &survey, request, block)?;
        let is_complete = if survey.is_symmetric {
            sturm::none_is_missing(pencil, rigid.len(), &spectrum.modes, request, precision)
        } else {
            !is_saturated
        };
        check_modes(pencil, &mut spectrum.modes, request, precision)?;
        if is_complete {
            return Ok(Spectrum {
                zero_roots: survey.zero_roots(),
                has_inertia_count: survey.is_symmetric,
                buckled: survey.is_buckled,
                extended: precision == Precision::Extended,
                ..spectrum
            });
        }
        // The count still disagrees, although a larger block had room for more copies. That is rounding.
        if !is_saturated && block > FIRST_BLOCK {
            break;
        }
        block *= 2;
    }
    Err(Failure::Precision)
}

/// Gives each mode its residual, and fails if any is not accurate.
fn check_modes(
    pencil: &Pencil<'_>,
    modes: &mut [Root],
    request: RootRequest,
    precision: Precision,
) -> Result<(), Failure> {
    let accuracies: Vec<RootAccuracy> =
        modes.par_iter().map(|mode| RootAccuracy::of(pencil, mode.s, &mode.vector)).collect();
    for (mode, accuracy) in modes.iter_mut().zip(accuracies) {
        let has_converged = request.is_for_basis || accuracy.residual <= MOST_RESIDUAL;
        if !(has_converged && accuracy.cancellation <= precision.most_cancellation()) {
            return Err(Failure::Precision);
        }
        mode.residual = accuracy.residual;
        mode.s = without_spurious_damping(pencil, mode.s);
    }
    Ok(())
}
