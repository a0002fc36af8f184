//! Keeps modal damping from acting across a gap while it is open.

use nalgebra::DMatrix;

use crate::diagnostic::{Code, Error, Result};
use crate::element::{Element, Instant};
use crate::numerics::vector::add_scaled;
use crate::system::solve::statics;
use crate::system::solve::transient::NonlinearForce;
use crate::system::{OperatingPoint, System, Terms, evaluate};

/// Gaps whose openings depend on one another to this share count as one.
const DEPENDENT: f64 = 1e-10;

impl System<'_> {
    /// For each gap, the motion that opens it by one, leaves the others, and strains the train least:
    /// the columns of `U = K^-1 B' (B K^-1 B')^-1`. In a train with no loop it turns one side as a whole.
    fn openings(&self, gaps: &[&Terms]) -> Result<Vec<Vec<f64>>> {
        let size = self.dof_map.size();
        let influence = |terms: &&Terms| {
            let mut load = vec![0.0; size];
            for &(unknown, factor) in *terms {
                load[unknown] = factor;
            }
            let twist = statics::solve_displacements(self, OperatingPoint::new(0.0, 0.0), &load)?;
            Ok(twist.iter().map(|value| value.high).collect())
        };
        let influences: Vec<Vec<f64>> = gaps.iter().map(influence).collect::<Result<_>>()?;
        let flexibility = |i: usize, j: usize| evaluate(gaps[i], &influences[j]);
        // Scaling the diagonal to 1 makes the test of dependence the same for stiff gaps and soft ones.
        let weight = |i: usize| flexibility(i, i).sqrt().recip();
        let scaled = DMatrix::from_fn(gaps.len(), gaps.len(), |i, j| {
            weight(i) * flexibility(i, j) * weight(j)
        });
        let inverse = scaled
            .pseudo_inverse(DEPENDENT)
            .map_err(|reason| Error::new(Code::Inaccurate, reason, ""))?;
        let opening = |j: usize| {
            let mut shape = vec![0.0; size];
            for (i, influence) in influences.iter().enumerate() {
                add_scaled(&mut shape, weight(i) * inverse[(i, j)] * weight(j), influence);
            }
            shape
        };
        Ok((0..gaps.len()).map(opening).collect())
    }

    /// The forces that keep the modal damping `C` from acting across the gaps among some nonlinear
    /// forces while they are open. `None` if there is no such damping or no gap.
    ///
    /// With some gaps open, the damping is `P' C P`, where `P = I - U B` takes their opening out of the
    /// motion. Each side then keeps the damping of its vibration, and no torque crosses. The forces
    /// are the difference from `C`, along the gaps `y = B q` and along `z = U' C q`. A gap that is seating
    /// counts as open for the same share as it does for its own damper.
    pub fn modal_damping_of_gaps<'a>(
        &self,
        nonlinear_forces: &[NonlinearForce<'a>],
    ) -> Result<Option<NonlinearForce<'a>>> {
        let ratio = self.dof_map.assembly_options.modal_damping;
        let gaps: Vec<&NonlinearForce<'a>> =
            nonlinear_forces.iter().filter(|force| force.is_elastic_gap()).collect();
        if ratio == 0.0 || gaps.is_empty() {
            return Ok(None);
        }
        let mut coordinates: Vec<Terms> =
            gaps.iter().map(|gap| gap.coordinates[0].clone()).collect();
        let openings = self.openings(&coordinates.iter().collect::<Vec<_>>())?;
        let damping_forces = match &self.damping_fields {
            Some(fields) => openings.iter().map(|v| self.force_by_fields(fields, v)).collect(),
            None => self.forces_by_modal_sum(&openings)?,
        };
        for force in damping_forces {
            let acting = force.into_iter().enumerate().filter(|&(_, factor)| factor != 0.0);
            coordinates.push(acting.collect());
        }
        let count = gaps.len();
        let relief = GapRelief {
            elements: gaps
                .iter()
                .filter_map(|gap| gap.element)
                .map(|(_, element)| element)
                .collect(),
            damping: DMatrix::from_fn(count, count, |i, j| {
                evaluate(&coordinates[count + i], &openings[j])
            }),
        };
        let forces = move |now: &Instant<'_>, forces: &mut [f64]| relief.forces(now, forces);
        let forces = Box::new(forces);
        Ok(Some(NonlinearForce {
            coordinates,
            ratio: 0.0,
            forces,
            element: None,
            controls_step: false,
        }))
    }
}

/// The forces that take modal damping away across open gaps. Their coordinates are `y` and then `z`.
struct GapRelief<'a> {
    /// The element of each gap.
    elements: Vec<&'a dyn Element>,
    /// `D = U' C U`.
    damping: DMatrix<f64>,
}

impl GapRelief<'_> {
    /// With `a` the share by which each gap is open, and a prime for a rate:
    ///
    /// ```text
    /// along z_i:  -a_i y_i'
    /// along y_i:  a_i (D_ii y_i' + sum(D_ij a_j y_j', j != i) - z_i')
    /// ```
    fn forces(&self, now: &Instant<'_>, forces: &mut [f64]) {
        let count = self.damping.nrows();
        let (on_gaps, on_sides) = forces.split_at_mut(count);
        // This pass leaves `a` in `on_gaps`.
        for (i, element) in self.elements.iter().enumerate() {
            let of_gap = Instant { values: &now.values[i..=i], rates: &now.rates[i..=i], ..*now };
            on_gaps[i] = 1.0 - element.contact_depth(&of_gap).unwrap_or(1.0).clamp(0.0, 1.0);
            on_sides[i] = -on_gaps[i] * now.rates[i];
        }
        for (i, force) in on_gaps.iter_mut().enumerate() {
            let rate = |j: usize| if i == j { now.rates[i] } else { -on_sides[j] };
            let returned: f64 = (0..count).map(|j| self.damping[(i, j)] * rate(j)).sum();
            *force *= returned - now.rates[count + i];
        }
    }
}
