"""The rows that find the compressor's response to its unbalance."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.linalg.lapack import zgbsv

import ours
import peer_cases
import reference_histories
from bench import Bench, run_peer
from compressor import (
    HIGH,
    INTERVALS,
    LOW,
    NODE,
    RESPONSE_SPEEDS,
    RUN_UP_SECONDS,
    RUNNING,
    Array,
    Compressor,
    Json,
    shifts_of,
    sweep,
)
from reference_histories import HALF_BAND, History
from table import Row, at_most, difference, times_faster, worst

#: Both sides' histories must be this accurate, over the peak of each.
TIME_ACCURACY = 1e-3
#: The reference must be better than that by this factor.
REFERENCE_MARGIN = 5
#: The intervals of the run-up that ROSS is timed on, unless the whole is asked for.
ROSS_INTERVALS = 8
#: `lsim` joins the samples of the force by lines, which loses (W h)^2 / 12 of it. With one step fewer in each
#: interval, that would exceed the accuracy.
LSIM_STEPS = 5
AT_UNBALANCE = slice(NODE, NODE + 1)


def amplitudes(response: Json) -> Array:
    """Our complex amplitudes, by speed, probe and axis."""

    def along(probe: Json, axis: str) -> Array:
        return np.array(probe[f"{axis}_amplitude_m"]) * np.exp(1j * np.radians(probe[f"{axis}_phase_deg"]))

    return np.transpose([[along(probe, axis) for axis in "xy"] for probe in response["probes"]], (2, 0, 1))


def unbalance(bench: Bench) -> Iterator[Row]:
    """The steady response over the range."""
    compressor, analysis = bench.compressor, {"type": "unbalance_response", "speeds": sweep(RESPONSE_SPEEDS)}
    peer, expected = run_peer(peer_cases.ross_unbalance)
    timing, result = ours.timed(compressor.unbalanced_model(analysis))
    everywhere = ours.solve(compressor.unbalanced_model(analysis, every_node=True))
    disagreement = worst(
        difference(amplitudes(result), expected[:, AT_UNBALANCE]), difference(amplitudes(everywhere), expected)
    )
    note = (
        "ROSS inverts a dense matrix at each speed, and gives every node. We give one probe and the bearings' forces, "
        "and also find the peaks and count growing roots over the range. Amplitude and phase in x and y are compared "
        "at every speed: for that probe, and for all 56 nodes in a run that is not timed."
    )
    yield Row(
        "Unbalance response, 500 speeds: ROSS", peer, timing, times_faster(timing, peer, 1500), disagreement, note
    )


def timed_history(compressor: Compressor, options: Json, reference: History) -> tuple[ours.Timing, float]:
    """Our time with one probe, and the largest error of that run and of one with a probe at every node."""

    def error(result: Json, nodes: slice) -> float:
        shifts = np.transpose([[probe["x_m"], probe["y_m"]] for probe in result["probes"]], (2, 0, 1))
        peaks = [probe["peak_m"] for probe in result["probes"]]
        return worst(
            difference(shifts, reference.shifts[:, nodes], scale=reference.peaks[nodes, None]),
            difference(peaks, reference.peaks[nodes]),
        )

    analysis = {"type": "time_response", "points": INTERVALS + 1, **options}
    timing, result = ours.timed(compressor.unbalanced_model(analysis))
    everywhere = ours.solve(compressor.unbalanced_model(analysis, every_node=True))
    return timing, worst(error(result, AT_UNBALANCE), error(everywhere, slice(None)))


def run_up(bench: Bench) -> Iterator[Row]:
    """From 4,000 to 11,000 rpm, against LAPACK and against ROSS."""
    compressor, work = bench.compressor, "Run-up, 4,000 to 11,000 rpm in 5 s"
    reference = reference_histories.run_up(compressor)
    if not reference.error < TIME_ACCURACY / REFERENCE_MARGIN:
        raise RuntimeError(f"the reference for the run-up has converged only to {reference.error:.0e}")
    lapack, _ = run_peer(partial(peer_cases.real_band_solves, compressor, 22_000), threads=1)
    ramp = {"duration": RUN_UP_SECONDS, "times": [0, RUN_UP_SECONDS], "speeds": [f"{LOW} rad/s", f"{HIGH} rad/s"]}
    timing, error = timed_history(compressor, ramp, reference.history)
    note = (
        "dgbsv is only a yardstick, with 224 unknowns and a half-band of 7. Our time includes our own check of the "
        f"error. x and y at {INTERVALS + 1:,} times, and the peak, are checked over each probe's own peak: for the "
        "timed probe, and for all 56 nodes in a run that is not timed. The reference is Newmark's method in SciPy on "
        f"ROSS's whole matrices, extrapolated to a step of zero, and converged to {reference.error:.0e}."
    )
    target = at_most(timing.seconds / lapack.seconds, 0.25, "of it")
    yield Row(f"{work}: 22,000 dgbsv", lapack, timing, target, error, note, TIME_ACCURACY)

    steps, intervals = reference.newmark_steps(TIME_ACCURACY), INTERVALS if bench.whole_run_up else ROSS_INTERVALS
    peer, history = run_peer(partial(peer_cases.ross_run_up, steps, intervals))
    peer_error = reference.history.error_of(history[:, AT_UNBALANCE], AT_UNBALANCE)
    extent = (
        "It ran them all"
        if bench.whole_run_up
        else f"Its time is scaled from the first {steps * intervals} of them, and --whole-run-up runs them all"
    )
    note = (
        f"ROSS takes equal Newmark steps on dense matrices, keeps every node, and does not check its error. That "
        f"method needs {steps * INTERVALS:,} steps for 0.1 % at the probe. {extent}. There it is within "
        f"{peer_error:.0e} of the reference. The disagreement is the larger of that and ours."
    )
    peer_name = "ROSS" if bench.whole_run_up else "ROSS, scaled from a stretch"
    yield Row(
        f"{work}: {peer_name}",
        peer,
        timing,
        times_faster(timing, peer, 1500),
        worst(error, peer_error),
        note,
        TIME_ACCURACY,
    )


def constant_speed(bench: Bench) -> Iterator[Row]:
    """One second from rest."""
    reference = reference_histories.constant_speed(bench.compressor)
    peer, history = run_peer(partial(peer_cases.ross_constant_speed, LSIM_STEPS))
    timing, error = timed_history(bench.compressor, {"duration": 1, "speed": f"{RUNNING} rad/s"}, reference)
    peer_error = reference.error_of(history)
    note = (
        f"ROSS takes its default, SciPy's lsim, with the {LSIM_STEPS * INTERVALS:,} steps that 0.1 % needs. It keeps "
        "every node, and does not check its error. Both sides are checked as in the run-up, at all 56 nodes, against "
        f"the exact motion from a matrix exponential. ROSS is within {peer_error:.0e} of that, and we are within "
        f"{error:.0e}."
    )
    target = times_faster(timing, peer, 100)
    yield Row("One second at 9,000 rpm: ROSS", peer, timing, target, worst(error, peer_error), note, TIME_ACCURACY)


def band_solves(bench: Bench) -> Iterator[Row]:
    """A long sweep on one thread, with the bearings' tables and with their coefficients fixed."""
    speeds, stride = np.linspace(LOW, HIGH, 20_000), 100
    tabled = bench.compressor
    peer, _ = run_peer(partial(peer_cases.complex_band_solves, tabled, len(speeds)), threads=1)
    held = [
        replace(support, speeds=support.speeds[:1], table=support.at(np.array([LOW]))) for support in tabled.supports
    ]
    for work, compressor in (
        ("20,000 complex band solves on one thread", tabled),
        ("The same with constant bearings", replace(tabled, supports=held)),
    ):
        analysis = {"type": "unbalance_response", "speeds": sweep(speeds)}
        timing, result = ours.timed(compressor.unbalanced_model(analysis), threads=1)
        expected = [
            zgbsv(
                HALF_BAND, HALF_BAND, peer_cases.dynamic_stiffness(compressor, speed), compressor.unbalance_load(speed)
            )[2]
            for speed in speeds[::stride]
        ]
        disagreement = difference(amplitudes(result)[::stride], shifts_of(np.array(expected))[:, AT_UNBALANCE])
        note = (
            "zgbsv solves one ready matrix again and again. Ours is a whole unbalance response at 20,000 speeds. "
            f"Amplitude and phase in x and y are checked by zgbsv at every {stride}th speed."
        )
        yield Row(f"{work}: zgbsv", peer, timing, times_faster(timing, peer, 5), disagreement, note)
