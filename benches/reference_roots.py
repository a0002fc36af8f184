"""The roots of `(s^2 M + s C + K) x = 0` on ROSS's matrices, by SciPy, and the results that follow from them."""

from itertools import pairwise

import numpy as np
from scipy import optimize, sparse

from compressor import NODE, Array, Compressor

#: Roots are scaled by this rate in rad/s, which is near those of the lowest modes.
SCALE = 2000.0
#: This many of the compressor's roots hold its eight lowest modes, and all that cross below 15,000 rpm.
ROOTS = 30
#: shaftline leaves out critical speeds with a larger damping ratio, and first forward modes with a larger one.
MOST_CRITICAL_DAMPING, MOST_FORWARD_DAMPING = 0.968, 0.7
#: A root that crosses with that damping has four times the speed as its magnitude. Roots are followed a little beyond.
FOLLOWED = 5


class Pencil:
    """The matrices at one speed, ready for shift-and-invert about zero with a factorisation of size n."""

    def __init__(self, mass: Array, stiffness: Array, damping: Array) -> None:
        self.stiffness = sparse.csc_matrix(stiffness)
        self.rest = sparse.hstack([sparse.csr_matrix(damping), SCALE * sparse.csr_matrix(mass)]).tocsr()

    def modes(self, count: int = ROOTS) -> tuple[Array, Array]:
        """The roots nearest zero in order of magnitude, and their shapes as columns."""
        size = self.stiffness.shape[0]
        factors = sparse.linalg.splu(self.stiffness)
        operator = sparse.linalg.LinearOperator(
            (2 * size, 2 * size),
            lambda state: np.concatenate([-SCALE * factors.solve(self.rest @ state), state[:size]]),
            dtype=float,
        )
        inverses, states = sparse.linalg.eigs(operator, count, v0=np.ones(2 * size), tol=1e-10)
        order = np.argsort(-abs(inverses))
        return SCALE / inverses[order], states[:size, order]


def oscillating(roots: Array) -> Array:
    """One root of each complex pair."""
    return roots[roots.imag > 0]


def roots_at(compressor: Compressor, speed: float) -> Array:
    """The roots nearest zero."""
    return Pencil(compressor.mass, *compressor.matrices(speed)).modes()[0]


def nearest(roots: Array, guess: complex) -> complex:
    """The root nearest a guess."""
    return roots[np.argmin(abs(roots - guess))]


def critical_roots(compressor: Compressor, speeds: Array) -> Array:
    """The roots whose damped frequency equals the speed, in order of that.

    The roots are paired with those at the next of the `speeds` by least squares. Brent's method finds each crossing.
    """

    def crossing(ends: list[float], roots: list[complex]) -> complex:
        def root_at(speed: float) -> complex:
            return nearest(roots_at(compressor, speed), complex(np.interp(speed, ends, roots)))

        return root_at(optimize.brentq(lambda speed: root_at(speed).imag - speed, *ends, rtol=1e-10))

    found = []
    for (low, before), (high, after) in pairwise((speed, roots_at(compressor, speed)) for speed in speeds):
        followed = before[abs(before) < FOLLOWED * high]
        _, matches = optimize.linear_sum_assignment(abs(followed[:, None] - after) ** 2)
        for root, moved in zip(followed, after[matches], strict=True):
            if (root.imag > low) != (moved.imag > high):
                found.append(crossing([low, high], [root, moved]))
    crossings = np.array(sorted(found, key=lambda root: root.imag))
    return crossings[-crossings.real <= MOST_CRITICAL_DAMPING * abs(crossings)]


def cross_coupled_modes(compressor: Compressor, speed: float, coupling: float) -> tuple[Array, Array]:
    """The roots and shapes with `kxy = Q` and `kyx = -Q` at the node of the unbalance."""
    stiffness, damping = compressor.matrices(speed)
    stiffness[4 * NODE, 4 * NODE + 1] += coupling
    stiffness[4 * NODE + 1, 4 * NODE] -= coupling
    return Pencil(compressor.mass, stiffness, damping).modes()


def forward_log_decs(compressor: Compressor, speed: float, coupling: float) -> tuple[float, float]:
    """That of the first forward mode, and the least among it and the forward modes below the speed."""
    roots, shapes = cross_coupled_modes(compressor, speed, coupling)
    # A quarter turn multiplies a forward circle by i, and a backward one by -i.
    turned = np.kron(np.eye(len(shapes) // 2), [[0, -1], [1, 0]]) @ shapes
    forward_energy = np.sum(shapes.conj() * (compressor.mass @ turned), axis=0).imag
    forward = oscillating(roots[forward_energy >= 0])
    log_decs = -2 * np.pi * forward.real / forward.imag
    first = log_decs[-forward.real < MOST_FORWARD_DAMPING * abs(forward)][0]
    return first, min([first, *log_decs[forward.imag < speed]])


def threshold_of_coupling(compressor: Compressor, speed: float, largest: float) -> float:
    """The cross-coupling at which a root starts to grow."""
    return optimize.brentq(lambda coupling: cross_coupled_modes(compressor, speed, coupling)[0].real.max(), 0, largest)
