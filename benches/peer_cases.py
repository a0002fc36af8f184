"""The peers' side of each comparison. Each case gives the seconds of its bare call, and its answer."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgbsv, zgbsv

from compressor import (
    CAMPBELL_SPEEDS,
    HIGH,
    INTERVALS,
    LOW,
    MODES,
    NODE,
    RESPONSE_SPEEDS,
    RUN_UP_SECONDS,
    RUNNING,
    UNBALANCE,
    Array,
    Compressor,
    ross_rotor,
    shifts_of,
)
from reference_histories import HALF_BAND, banded
from reference_roots import Pencil, oscillating

#: The springs, inertias and dampers of the torsional line, in SI.
STIFFNESS, DAMPING, INERTIA, DRAG = 1e6, 5.0, 0.01, 0.02
LINE_TORQUE = 100.0
LINE_FREQUENCIES = np.linspace(10, 3000, 2000)
#: LAPACK is timed over a stretch of calls, since the fastest single call would flatter it.
BATCH, BATCHES = 4000, 15


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The fastest of some calls, and the last result."""
    best, result = np.inf, None
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def arpack_campbell(compressor: Compressor) -> tuple[float, Array]:
    """The roots of the eight modes at each speed. It asks ARPACK for just as many roots as hold those."""
    pencils = [Pencil(compressor.mass, *compressor.matrices(speed)) for speed in CAMPBELL_SPEEDS]
    counts = [int(np.flatnonzero(pencil.modes()[0].imag)[2 * MODES - 1]) + 1 for pencil in pencils]
    seconds, found = timed(lambda: [pencil.modes(count)[0] for pencil, count in zip(pencils, counts, strict=True)], 3)
    return seconds, np.array([oscillating(roots) for roots in found])


def ross_campbell() -> tuple[float, Array]:
    """The roots of ROSS's eight modes at each speed."""
    rotor = ross_rotor()
    rotor.run_campbell(np.array([LOW / 2, HIGH / 3]), frequencies=MODES)
    seconds, result = timed(lambda: rotor.run_campbell(CAMPBELL_SPEEDS, frequencies=MODES))
    return seconds, result.wd * (1j - result.log_dec / (2 * np.pi))


def ross_unbalance() -> tuple[float, Array]:
    """The complex amplitudes, by speed, node and axis."""
    rotor = ross_rotor()
    rotor.run_unbalance_response(NODE, UNBALANCE, 0, np.array([LOW / 2, HIGH / 3]))
    seconds, result = timed(lambda: rotor.run_unbalance_response(NODE, UNBALANCE, 0, RESPONSE_SPEEDS))
    return seconds, shifts_of(result.forced_resp.T)


def ross_history(speeds: float | Array, times: Array) -> tuple[float, Array]:
    """The motion from rest by time, node and axis. ROSS takes Newmark's steps if the speed varies, or else `lsim`."""
    rotor = ross_rotor()
    force = rotor.unbalance_force_over_time([NODE], [UNBALANCE], [0], speeds, times).T
    # The first call compiles ROSS's steps.
    rotor.run_time_response(speeds[:3] if isinstance(speeds, np.ndarray) else speeds / 2, force[:3], times[:3])
    seconds, result = timed(lambda: rotor.run_time_response(speeds, force, times))
    return seconds, shifts_of(result.yout)


def ross_run_up(steps_per_interval: int, intervals: int) -> tuple[float, Array]:
    """The first `intervals` of the run-up, with the seconds scaled to the whole."""
    times = np.linspace(0, RUN_UP_SECONDS * intervals / INTERVALS, steps_per_interval * intervals + 1)
    seconds, history = ross_history(LOW + (HIGH - LOW) * times / RUN_UP_SECONDS, times)
    return seconds * INTERVALS / intervals, history[::steps_per_interval]


def ross_constant_speed(steps_per_interval: int) -> tuple[float, Array]:
    """One second at the running speed."""
    seconds, history = ross_history(RUNNING, np.linspace(0, 1, steps_per_interval * INTERVALS + 1))
    return seconds, history[::steps_per_interval]


def dynamic_stiffness(compressor: Compressor, speed: float) -> Array:
    """`K - W^2 M + i W (C + W G)`, as LAPACK's band solvers take it."""
    stiffness, damping = compressor.matrices(speed)
    return banded(stiffness - speed**2 * compressor.mass + 1j * speed * damping)


def complex_band_solves(compressor: Compressor, calls: int) -> tuple[float, None]:
    """The time of so many calls of zgbsv, with the matrix ready."""
    band, load = dynamic_stiffness(compressor, LOW), compressor.unbalance_load(LOW)
    seconds, _ = timed(lambda: [zgbsv(HALF_BAND, HALF_BAND, band, load)[3] for _ in range(BATCH)], BATCHES)
    return seconds * calls / BATCH, None


def real_band_solves(compressor: Compressor, calls: int) -> tuple[float, None]:
    """The same for dgbsv, on the matrix of an implicit step that divides the run-up into so many."""
    stiffness, damping = compressor.matrices(RUNNING)
    rate = 2 * calls / RUN_UP_SECONDS
    band, load = banded(stiffness + rate * damping + rate**2 * compressor.mass), np.ones(len(stiffness))
    seconds, _ = timed(lambda: [dgbsv(HALF_BAND, HALF_BAND, band, load)[3] for _ in range(BATCH)], BATCHES)
    return seconds * calls / BATCH, None


def line_inertias(springs: int) -> list[float]:
    """The inertias of a torsional line."""
    return [INERTIA * (1 + index % 3) for index in range(springs + 1)]


def line_assembly(springs: int) -> Any:
    """That line in openTorsion."""
    import opentorsion

    shafts = [opentorsion.Shaft(index, index + 1, k=STIFFNESS, c=DAMPING) for index in range(springs)]
    disks = [opentorsion.Disk(index, inertia, c=DRAG) for index, inertia in enumerate(line_inertias(springs))]
    return opentorsion.Assembly(shafts, disks)


def torsional_modes(springs: int) -> tuple[float, Array]:
    """The roots of all the modes that oscillate."""
    seconds, (natural, damped, ratios) = timed(line_assembly(springs).modal_analysis)
    return seconds, (1j * damped - ratios * natural)[damped > 1]


def torsional_response(springs: int) -> tuple[float, Array]:
    """The torque in every spring at every frequency."""
    assembly = line_assembly(springs)
    torques = np.zeros((springs + 1, len(LINE_FREQUENCIES)), complex)
    torques[0] = LINE_TORQUE
    seconds, (angles, _) = timed(lambda: assembly.ss_response(torques, LINE_FREQUENCIES))
    return seconds, STIFFNESS * abs(np.diff(angles, axis=0))
