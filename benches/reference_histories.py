"""The compressor's motion from rest under its unbalance, on ROSS's whole matrices, by SciPy.

At a constant speed it is exact: the steady orbit, plus a free motion from the exponential of the state matrix. The
run-up takes Newmark's average acceleration with three lengths of step. Its error goes as the square of the step, so
Richardson's extrapolation of each two gives a far better history, and the two of those judge each other.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg.blas import dgbmv
from scipy.linalg.lapack import dgbsv

from compressor import HIGH, INTERVALS, LOW, NODE, RUN_UP_SECONDS, RUNNING, UNBALANCE, Array, Compressor, shifts_of

HALF_BAND = 7
#: The steps in each interval of the three runs.
NEWMARK_STEPS = (20, 40, 80)
#: The sudden start rings the high modes. So this many intervals have steps that are shorter by this factor.
STARTING_INTERVALS, STARTING_REFINEMENT = 24, 16
#: The exact motion is sampled this often in an interval, for its peaks.
SAMPLES = 20


@dataclass
class History:
    """`shifts` is by time, node and axis, at the ends of the intervals. `peaks` is each node's largest radius."""

    shifts: Array
    peaks: Array

    def error_of(self, shifts: Array, nodes: slice = slice(None)) -> float:
        """The largest error of x or y over the peak of its node. `shifts` may end early."""
        return float(np.max(abs(shifts - self.shifts[: len(shifts), nodes]) / self.peaks[nodes, None]))


@dataclass
class RunUp:
    """The converged history, a bound on its error, and that of plain Newmark's method at the shortest step."""

    history: History
    error: float
    newmark_error: float

    def newmark_steps(self, accuracy: float) -> int:
        """The steps in each interval that Newmark's method needs for this accuracy at the unbalance."""
        return int(np.ceil(NEWMARK_STEPS[-1] * np.sqrt(self.newmark_error / accuracy)))


def banded(matrix: Array) -> Array:
    """LAPACK's band storage, with room above for the fill of pivoting."""
    rows, columns = np.nonzero(matrix)
    band = np.zeros((3 * HALF_BAND + 1, len(matrix)), matrix.dtype, order="F")
    band[2 * HALF_BAND + rows - columns, columns] = matrix[rows, columns]
    return band


def radii(unknowns: Array) -> Array:
    """The distance of each node from its place of rest."""
    return np.hypot(unknowns[..., 0::4], unknowns[..., 1::4])


def constant_speed(compressor: Compressor) -> History:
    """One second at the running speed."""
    stiffness, damping = compressor.matrices(RUNNING)
    mass, size = compressor.mass, len(compressor.mass)
    orbit = linalg.solve(stiffness - RUNNING**2 * mass + 1j * RUNNING * damping, compressor.unbalance_load(RUNNING))
    state_matrix = np.block(
        [[np.zeros_like(mass), np.eye(size)], [-linalg.solve(mass, np.hstack([stiffness, damping]))]]
    )
    balanced, scaling = linalg.matrix_balance(state_matrix, permute=False)
    scales = np.diag(scaling)
    times = np.linspace(0, 1, SAMPLES * INTERVALS + 1)
    transition = linalg.expm(balanced * times[1])
    free = -np.concatenate([orbit, 1j * RUNNING * orbit]).real / scales
    motion = np.empty((len(times), size))
    for index, time in enumerate(times):
        motion[index] = (scales * free)[:size] + (orbit * np.exp(1j * RUNNING * time)).real
        free = transition @ free
    return History(shifts_of(motion[::SAMPLES]), radii(motion).max(axis=0))


def newmark(compressor: Compressor, steps_per_interval: int) -> History:
    """The run-up: `M q'' + (C + W G) q' + (K + W' G) q = f`, with the tables read at each step."""
    size, rate = len(compressor.mass), (HIGH - LOW) / RUN_UP_SECONDS
    mass, gyroscopic = banded(compressor.mass), banded(compressor.gyroscopic)
    shaft_stiffness = banded(compressor.stiffness + rate * compressor.gyroscopic)
    # Where the xx, xy, yx and yy of each support lie in a band.
    rows = np.tile(2 * HALF_BAND + np.array([0, -1, 1, 0]), len(compressor.supports))
    columns = np.concatenate([4 * support.node + np.array([0, 1, 0, 1]) for support in compressor.supports])

    def product(band: Array, vector: Array) -> Array:
        return dgbmv(size, size, HALF_BAND, 2 * HALF_BAND, 1.0, band, vector)

    def load_at(time: float) -> Array:
        force = UNBALANCE * ((LOW + rate * time) ** 2 - 1j * rate) * np.exp(1j * (LOW + rate * time / 2) * time)
        load = np.zeros(size)
        load[4 * NODE : 4 * NODE + 2] = force.real, force.imag
        return load

    position, velocity, acceleration = np.zeros(size), np.zeros(size), linalg.solve(compressor.mass, load_at(0))
    listed, peaks = [position], radii(position)
    for interval in range(INTERVALS):
        steps = steps_per_interval * (STARTING_REFINEMENT if interval < STARTING_INTERVALS else 1)
        step = RUN_UP_SECONDS / INTERVALS / steps
        times = step * (interval * steps + np.arange(1, steps + 1))
        tables = np.stack([support.at(LOW + rate * times) for support in compressor.supports], axis=1)
        for time, table in zip(times, tables, strict=True):
            stiffness, damping = shaft_stiffness.copy(order="F"), (LOW + rate * time) * gyroscopic
            stiffness[rows, columns] += table[:, :4].ravel()
            damping[rows, columns] += table[:, 4:].ravel()
            position = position + step * velocity + step**2 / 4 * acceleration
            velocity = velocity + step / 2 * acceleration
            unbalanced = load_at(time) - product(damping, velocity) - product(stiffness, position)
            matrix = mass + step / 2 * damping + step**2 / 4 * stiffness
            acceleration = dgbsv(HALF_BAND, HALF_BAND, matrix, unbalanced, overwrite_ab=True)[2]
            position += step**2 / 4 * acceleration
            velocity += step / 2 * acceleration
            peaks = np.maximum(peaks, radii(position))
        listed.append(position)
    return History(shifts_of(np.array(listed)), peaks)


def extrapolated(coarse: History, fine: History) -> History:
    """Richardson's extrapolation, for steps of which one is half the other."""
    return History((4 * fine.shifts - coarse.shifts) / 3, (4 * fine.peaks - coarse.peaks) / 3)


def run_up(compressor: Compressor) -> RunUp:
    """The run-up, converged."""
    coarse, middle, fine = (newmark(compressor, steps) for steps in NEWMARK_STEPS)
    best = extrapolated(middle, fine)
    at_unbalance = slice(NODE, NODE + 1)
    newmark_error = best.error_of(fine.shifts[:, at_unbalance], at_unbalance)
    return RunUp(best, best.error_of(extrapolated(coarse, middle).shifts), newmark_error)
