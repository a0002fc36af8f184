"""The rows that set two threads beside one, on long sweeps of the compressor."""

import json
import statistics
from collections.abc import Iterator

import numpy as np

import ours
from bench import Bench
from compressor import HIGH, LOW, sweep
from rows_of_modes import campbell_of
from table import Row, times_faster

PAIRS = 9


def second_thread(bench: Bench) -> Iterator[Row]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    response = {"type": "unbalance_response", "speeds": sweep(np.linspace(LOW, HIGH, 50_000))}
    for work, model in (
        ("Campbell, 3,000 speeds", bench.compressor.model(campbell_of(np.linspace(LOW, HIGH, 3000)))),
        ("Unbalance response, 50,000 speeds", bench.compressor.unbalanced_model(response)),
    ):
        text = json.dumps(model)
        runs = [ours.elapsed_time(text, threads) for _ in range(PAIRS) for threads in (1, 2)]
        one, two = (ours.Timing(statistics.median(seconds for seconds, _ in runs[side::2])) for side in (0, 1))
        are_identical = len({digest for _, digest in runs}) == 1
        note = f"Each time is the median of {PAIRS} runs that write to a file. All the files must have the same bytes."
        yield Row(f"{work}: one thread", one, two, times_faster(two, one, 1.7), 0 if are_identical else np.inf, note)
