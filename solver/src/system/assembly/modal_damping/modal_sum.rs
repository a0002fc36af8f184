//! Modal damping as the sum over all the modes, for a system that is small enough.

use crate::diagnostic::Result;
use crate::numerics::eigen::RootRequest;
use crate::numerics::vector::{add_scaled, dot};
use crate::system::{OperatingPoint, System};

/// The sum is a dense matrix, whose cost grows as the cube of the unknowns. It serves up to this many.
pub(crate) const MOST_DENSE_UNKNOWNS: usize = 250;

/// The damping of one mode: `scale (M x)(M x)'`.
struct ModalDamper {
    momentum: Vec<f64>,
    scale: f64,
}

impl System<'_> {
    /// The same system with the damping that gives every undamped mode the ratio of its options.
    pub(in crate::system) fn with_modal_damping(mut self) -> Result<Self> {
        self.dof_map.refuse_unsymmetric_states(OperatingPoint::new(0.0, 0.0), "modal damping")?;
        let size = self.dof_map.size();
        if size > MOST_DENSE_UNKNOWNS {
            return self.with_damping_fields();
        }
        let pattern = &self.dof_map.pattern;
        for ModalDamper { momentum, scale } in self.modal_dampers()? {
            for row in 0..size {
                for (position, column) in pattern.row(row) {
                    let entry = scale * momentum[row] * momentum[column];
                    self.constant.damping.add_exactly(pattern, position, entry.into());
                }
            }
        }
        self.constant.does_work_at_rest = true;
        Ok(self)
    }

    /// `C v` for each of some velocities `v`, where `C` is the modal damping alone.
    pub(super) fn forces_by_modal_sum(&self, velocities: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
        let dampers = self.modal_dampers()?;
        let force = |velocity: &Vec<f64>| {
            let mut force = vec![0.0; velocity.len()];
            for ModalDamper { momentum, scale } in &dampers {
                add_scaled(&mut force, scale * dot(momentum, velocity), momentum);
            }
            force
        };
        Ok(velocities.iter().map(force).collect())
    }

    fn modal_dampers(&self) -> Result<Vec<ModalDamper>> {
        let ratio = self.dof_map.assembly_options.modal_damping;
        let request = RootRequest { count: self.dof_map.size(), ..RootRequest::default() };
        let modes = self.undamped_spectrum(0.0, request)?.0.modes;
        // The variable elements may have inertia too.
        let mass = self.pencil_at_rest(0.0)?.mass;
        let dampers = modes.iter().map(|mode| {
            let shape: Vec<f64> = mode.vector.iter().map(|value| value.re).collect();
            let momentum = mass.times(&self.dof_map.pattern, &shape);
            ModalDamper { scale: 2.0 * ratio * mode.s.im / dot(&shape, &momentum), momentum }
        });
        Ok(dampers.collect())
    }
}
