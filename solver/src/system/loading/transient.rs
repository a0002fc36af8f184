//! Unbalances and dynamic loads as fixed shapes on the unknowns, with an amplitude at each time.

use super::applied::load_vector;
use crate::element::Freedom;
use crate::load::TransientLoads;
use crate::load::unbalance::TransientUnbalance;
use crate::numerics::Complex;
use crate::system::solve::transient::{Spin, Tone};
use crate::system::{DofMap, Terms};

/// The right-hand side `f(t)` of the lateral equations of motion.
pub(crate) struct TransientForces<'a> {
    transient_loads: &'a TransientLoads,
    dof_map: &'a DofMap<'a>,
    /// The force of each dynamic load on the unknowns, when its factor is 1.
    pub load_vectors: Vec<Vec<f64>>,
}

impl<'a> TransientForces<'a> {
    pub fn new(transient_loads: &'a TransientLoads, dof_map: &'a DofMap<'a>) -> Self {
        let loads = transient_loads.loads.iter();
        let load_vectors = loads.map(|load| load_vector(&load.placed, dof_map)).collect();
        Self { transient_loads, dof_map, load_vectors }
    }

    /// A unit force along x and one along y for each unbalance, and then each dynamic load.
    pub fn shapes(&self) -> Vec<Terms> {
        let unbalances = self.transient_loads.unbalances.iter();
        let of_unbalances = unbalances.flat_map(|unbalance| self.unit_forces(unbalance));
        of_unbalances.chain(self.load_vectors.iter().map(|vector| sparse(vector))).collect()
    }

    /// Sets the amplitude of each of those shapes at one moment.
    pub fn set_amplitudes(&self, spin: Spin, amplitudes: &mut [f64]) {
        let TransientLoads { unbalances, loads } = self.transient_loads;
        let (of_unbalances, of_loads) = amplitudes.split_at_mut(2 * unbalances.len());
        for (unbalance, force) in unbalances.iter().zip(of_unbalances.as_chunks_mut().0) {
            *force = if spin.time > unbalance.start {
                unbalance.force(spin.angle, spin.speed, spin.acceleration)
            } else {
                [0.0; 2]
            };
        }
        for (load, factor) in loads.iter().zip(of_loads) {
            *factor = load.factor_at(spin.time);
        }
    }

    /// The forces as harmonic loads. Unbalances that turn and start together make one.
    pub fn tones(&self) -> Vec<Tone> {
        let TransientLoads { unbalances, loads } = self.transient_loads;
        let mut tones: Vec<Tone> = Vec::new();
        let mut starts = Vec::new();
        for unbalance in unbalances {
            let is_alike = |(tone, &start): (&Tone, &f64)| {
                tone.order == unbalance.ratio && start == unbalance.start
            };
            let index = tones.iter().zip(&starts).position(is_alike).unwrap_or_else(|| {
                tones.push(Tone { load: Vec::new(), frequency: 0.0, order: unbalance.ratio });
                starts.push(unbalance.start);
                tones.len() - 1
            });
            // The force turns from x toward y, so its part along y lags by a quarter of a turn.
            let [real, imaginary] = unbalance.force(0.0, 1.0, 0.0);
            let along_x = Complex::new(real, imaginary);
            let [x, y] = self.unit_forces(unbalance);
            tones[index].load.extend(scaled(&x, along_x).chain(scaled(&y, -Complex::I * along_x)));
        }
        for (load, vector) in loads.iter().zip(&self.load_vectors) {
            let forces = scaled(&sparse(vector), Complex::ONE).collect();
            tones.push(Tone { load: forces, frequency: load.sinusoid.frequency, order: 0.0 });
        }
        tones
    }

    fn unit_forces(&self, unbalance: &TransientUnbalance) -> [Terms; 2] {
        let node = self.dof_map.mesh.node_at(unbalance.site);
        Freedom::SHIFTS.map(|freedom| self.dof_map.terms(node, freedom))
    }
}

fn sparse(vector: &[f64]) -> Terms {
    vector.iter().copied().enumerate().filter(|&(_, force)| force != 0.0).collect()
}

fn scaled(terms: &Terms, amplitude: Complex) -> impl Iterator<Item = (usize, Complex)> {
    terms.iter().map(move |&(unknown, factor)| (unknown, amplitude * factor))
}
