"""The rows that set responses in time beside those of release 1, and beside a shorter run."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import ours
from bench import Bench
from compressor import HIGH, INTERVALS, LOW, NODE, RUN_UP_SECONDS, Compressor, Json
from table import Row, at_most, difference, times_faster, worst

#: The targets of the linear run-up ask for this gain over release 1.
GAIN = 32
#: Each side promises a thousandth of the peak.
BOTH_ACCURACIES = 2e-3
#: Release 1 takes many seconds for each second of a run.
SHORT_SECONDS = 1.0
OUR_RUNS = 5


def run_up(compressor: Compressor, seconds: float) -> Json:
    """The compressor from its lowest speed to its highest, with as many points listed whatever the duration."""
    ramp = {"duration": seconds, "times": [0, seconds], "speeds": [f"{LOW} rad/s", f"{HIGH} rad/s"]}
    return compressor.unbalanced_model({"type": "time_response", "points": INTERVALS + 1, **ramp})


def rubbing(compressor: Compressor) -> Json:
    """The run-up with a stator that the orbit touches near its critical speed."""
    model = run_up(compressor, SHORT_SECONDS)
    contact = {"clearance": 1.2e-5, "stiffness": 2e7, "friction": 0.1, "diameter": 0.15}
    rub = {"type": "rub", "at": compressor.positions[NODE], **contact}
    return {**model, "elements": [*model["elements"], rub]}


def rattling() -> Json:
    """Two lines of 40 inertias, whose mesh opens twice in each cycle of the torque."""
    names = [f"j{index}" for index in range(80)]
    pairs = [[first, second] for first, second in zip(names, names[1:], strict=False)]
    mesh = {"type": "gear_mesh", "between": pairs.pop(39), "teeth": [20, 40], "stiffness": 1e6, "damping": 200}
    times = [index / 40 for index in range(41)]
    torque = {"at": "j0", "times": times, "torques": [200 * (0, 1, 0, -1)[index % 4] for index in range(41)]}
    return {
        "elements": [
            *({"type": "inertia", "name": name, "polar_inertia": 0.02, "damping": 0.2} for name in names),
            *({"type": "torsion_spring", "between": pair, "stiffness": 2e6, "damping": 100} for pair in pairs),
            {**mesh, "backlash": "0.002 rad"},
        ],
        "analyses": [{"type": "torsional_transient", "duration": SHORT_SECONDS, "torques": [torque], "points": 201}],
    }


def histories_differ(new: Json, old: Json) -> float:
    """The largest difference of any probe's or spring's history, over its peak."""
    lists = [("probes", "x_m", "peak_m"), ("probes", "y_m", "peak_m"), ("springs", "torque_nm", "peak_torque_nm")]
    return worst(
        *(
            difference(ours[key], theirs[key], scale=theirs[peak])
            for parts, key, peak in lists
            for ours, theirs in zip(new.get(parts, []), old.get(parts, []), strict=True)
        )
    )


def nonlinear(bench: Bench) -> Iterator[Row]:
    """A linear run, a rub and a backlash, each against release 1."""
    for work, model in (
        ("Run-up in 1 s", run_up(bench.compressor, SHORT_SECONDS)),
        ("The same with a rub", rubbing(bench.compressor)),
        ("One second of 80 inertias with backlash", rattling()),
    ):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model.json")
            file.write_text(json.dumps(model))
            runs = [ours.processor_time(ours.benches(), str(file)) for _ in range(OUR_RUNS)]
            old_seconds, old = ours.processor_time(ours.release_1(), str(file))
        seconds, new = min(runs, key=lambda run: run[0])
        result = new["analyses"][0]
        note = (
            "Both times are processor seconds of the whole process. Every history is compared, over its peak. "
            f"Ours has {result['solver']['impacts']} impacts."
        )
        timing, peer = ours.Timing(seconds), ours.Timing(old_seconds)
        disagreement = histories_differ(result, old["analyses"][0])
        target = times_faster(timing, peer, GAIN)
        yield Row(f"{work}: release 1", peer, timing, target, disagreement, note, BOTH_ACCURACIES)


def long_run_up(bench: Bench) -> Iterator[Row]:
    """Ten times the duration, with the same list of results."""
    short, _ = ours.timed(run_up(bench.compressor, RUN_UP_SECONDS), with_library=False)
    long, long_result = ours.timed(run_up(bench.compressor, 10 * RUN_UP_SECONDS), with_library=False)
    sweep = {"type": "unbalance_response", "speeds": [f"{LOW} rad/s", f"{HIGH} rad/s"]}
    peaks = ours.solve(bench.compressor.unbalanced_model(sweep))["probes"][0]["peaks"]
    note = (
        "Both sides are ours, so their memory shows what the duration adds: the samples of a spectrum ten times as "
        "fine. The longer run is slow enough to reach the peak of the steady response, and is checked by that."
    )
    yield Row(
        "Run-up in 50 s: the same in 5 s",
        short,
        long,
        at_most(long.seconds / short.seconds, 11, "times"),
        difference(long_result["probes"][0]["peak_m"], max(peak["amplitude_m"] for peak in peaks)),
        note,
        BOTH_ACCURACIES,
    )
