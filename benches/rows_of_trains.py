"""The rows of torsional vibration."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import ours
import peer_cases
from bench import Bench, run_peer
from compressor import Json, sweep
from peer_cases import DAMPING, DRAG, LINE_FREQUENCIES, LINE_TORQUE, STIFFNESS, line_inertias
from rows_of_modes import root_of
from table import Row, at_most, difference, times_faster, worst

ENGINE = "models/trains/six_cylinder_engine.json"
ENGINE_RUNS = 7
#: A value below this share of the largest in its list is compared on the scale of that share.
SMALL_SHARE = 1e-6


def differences(new: Any, old: Any) -> Iterator[float]:
    """Compares each number or list of numbers in an old result with the new. Anything else must be equal."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(new[key], value) if key in new else [np.inf]
    elif isinstance(old, list) and any(old) and all(isinstance(value, float) for value in old):
        sizes = np.abs(old)
        yield difference(new, old, scale=np.maximum(sizes, SMALL_SHARE * sizes.max()))
    elif isinstance(old, list) and isinstance(new, list) and len(new) == len(old):
        for pair in zip(new, old, strict=True):
            yield from differences(*pair)
    elif isinstance(old, float) and isinstance(new, float):
        yield difference(new, old, scale=abs(old) or 1)
    else:
        yield 0 if new == old else np.inf


def engine(_: Bench) -> Iterator[Row]:
    """The shipped model, against release 1."""
    release_1 = ours.release_1()
    # The two take turns, so that a slow spell of the machine falls on both.
    runs = [
        (ours.processor_time(ours.benches(), ENGINE), ours.processor_time(release_1, ENGINE))
        for _ in range(ENGINE_RUNS)
    ]
    (seconds, new), (old_seconds, old) = (min(side, key=lambda run: run[0]) for side in zip(*runs, strict=True))
    note = (
        "Both times are processor seconds of the whole process. Every value in release 1's analyses is compared. We "
        "also give verdicts, which it does not."
    )
    yield Row(
        "The six-cylinder engine: release 1",
        ours.Timing(old_seconds),
        ours.Timing(seconds),
        at_most(seconds / old_seconds, 0.1, "of it"),
        worst(*differences(new["analyses"], old["analyses"])),
        note,
    )


def line_model(springs: int, analysis: Json) -> Json:
    """The damped line that openTorsion is given."""
    inertias = [
        {"type": "inertia", "name": f"j{index}", "polar_inertia": inertia, "damping": DRAG}
        for index, inertia in enumerate(line_inertias(springs))
    ]
    spring = {"type": "torsion_spring", "stiffness": STIFFNESS, "damping": DAMPING}
    joints = [{**spring, "between": [f"j{index}", f"j{index + 1}"]} for index in range(springs)]
    return {"elements": inertias + joints, "analyses": [analysis]}


def torsional_modes(_: Bench) -> Iterator[Row]:
    """The damped modes of a long line."""
    springs, count = 1000, 20
    peer, roots = run_peer(partial(peer_cases.torsional_modes, springs))
    timing, result = ours.timed(line_model(springs, {"type": "torsional_modes", "count": count}))
    found = [root_of(mode["damped_hz"], mode["log_dec"]) for mode in result["modes"]]
    note = (
        f"openTorsion finds all {springs:,} modes and we find the lowest {count}, whose complex roots are compared. "
        "The ratio is what a user who wants those gains, and is no comparison of eigensolvers."
    )
    work = "Damped modes of a 1,000-element line: openTorsion"
    yield Row(work, peer, timing, times_faster(timing, peer, 300), difference(found, roots[:count]), note)


def torsional_response(_: Bench) -> Iterator[Row]:
    """The torques of a line that is shaken at one end."""
    springs = 200
    peer, torques = run_peer(partial(peer_cases.torsional_response, springs))
    excitations = [{"at": "j0", "order": 1, "amplitude": LINE_TORQUE}]
    analysis = {"type": "torsional_response", "speeds": sweep(LINE_FREQUENCIES), "excitations": excitations}
    timing, result = ours.timed(line_model(springs, analysis))
    disagreement = difference([spring["torque_nm"] for spring in result["springs"]], torques)
    note = (
        "openTorsion solves a dense matrix at each frequency and gives angles, while we also write 400,000 torques as "
        "JSON. All of those are compared."
    )
    work = "Torsional response, 200 elements, 2,000 frequencies: openTorsion"
    yield Row(work, peer, timing, times_faster(timing, peer, 500), disagreement, note)
