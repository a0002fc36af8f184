"""Times shaftline beside its peers, checks that the answers agree, and prints a Markdown table.

Usage: compare.py BENCHES_BINARY [CASE...]. Run it through `benches/peers`. The case `study` times a study of
the compressor, and runs only when it is named.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]
AGREEMENT = 1e-5
# ROSS picks its eight modes by damped frequency from the 40 roots nearest the origin, and we pick the eight nearest.
ROSS_CANDIDATES = 20


class Case(NamedTuple):
    """One row. `errors` compares our analysis with the peer's answer."""

    name: str
    work: str
    target: float
    errors: Callable[[Json, list[Any]], list[float]]
    threads: int = 2
    #: The modes of a further run of ours, not timed, if the peer may pick others than the timed run.
    compared_modes: int | None = None


def among_tracks(analysis: Json, answer: list[Any]) -> list[float]:
    """The distance of each of the peer's frequencies from our nearest at that speed."""
    return [
        min(abs(track["damped_hz"][index] / frequency - 1) for track in analysis["tracks"] if track["damped_hz"][index])
        for index, frequencies in enumerate(answer)
        for frequency in frequencies
    ]


def in_order(select: Callable[[Json], list[float]]) -> Callable[[Json, list[Any]], list[float]]:
    """Compares one of our lists with the peer's, item by item."""
    return lambda analysis, answer: [abs(select(analysis)[index] / theirs - 1) for index, theirs in enumerate(answer)]


AMPLITUDES = in_order(lambda analysis: analysis["probes"][0]["x_amplitude_m"])
FREQUENCIES = in_order(lambda analysis: [mode["natural_hz"] for mode in analysis["modes"]])
TORQUES = in_order(lambda analysis: analysis["springs"][100]["torque_nm"])
CASES = [
    Case("ross_campbell", "Campbell, 100 speeds, 8 modes: ROSS", 300, among_tracks, compared_modes=ROSS_CANDIDATES),
    Case("arpack_campbell", "The same: SciPy sparse LU and ARPACK", 10, among_tracks),
    Case("ross_unbalance", "Unbalance response, 500 speeds: ROSS", 1500, AMPLITUDES),
    Case("lapack_band", "20,000 complex band solves on one core: zgbsv", 5, AMPLITUDES, threads=1),
    Case("lapack_fixed_band", "The same with constant bearings: zgbsv", 5, AMPLITUDES, threads=1),
    Case(
        "torsion_modes", "Damped modes of a 1,000-element line, our 20 against all 1,000: openTorsion", 300, FREQUENCIES
    ),
    Case("torsion_response", "Torsional response, 200 elements, 2,000 frequencies: openTorsion", 500, TORQUES),
]


def run_peer(case: Case, file: Path) -> Json:
    """The peer's faster run, of one with a single BLAS thread and one with all that the case allows."""
    runs: list[Json] = []
    for threads in sorted({1, case.threads}):
        # A pinned OpenBLAS kernel would slow the peer.
        environment = {key: value for key, value in os.environ.items() if not key.startswith("OPENBLAS_")}
        environment["OMP_NUM_THREADS"] = str(threads)
        command = [sys.executable, "-B", str(Path(__file__).with_name("peer_cases.py")), case.name, str(file)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(done.stderr)
        runs.append(json.loads(file.read_text()))
    return min(runs, key=lambda run: run["seconds"])


def run_ours(model: Json, file: Path, threads: int) -> Json:
    """Our times, memory and result."""
    file.write_text(json.dumps(model))
    ours: Json = json.loads(subprocess.check_output([sys.argv[1], "time", str(file), str(threads)]))
    return ours


def main() -> None:
    """Exits with 1 if any answer disagrees. A missed target of speed is shown, and is no failure."""
    print("| Work and peer | Peer s | Peer MB | Process ms | MB | Ratio | Library ms | Ratio | Target | Disagreement |")
    print("|---" * 10 + "|")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for case in (case for case in CASES if case.name in sys.argv[2:] or len(sys.argv) == 2):
            file = Path(folder, "case.json")
            peer = run_peer(case, file)
            ours = compared = run_ours(peer["model"], file, case.threads)
            if case.compared_modes:
                analysis = {**peer["model"]["analyses"][0], "count": case.compared_modes}
                compared = run_ours({**peer["model"], "analyses": [analysis]}, file, case.threads)
            error = max(case.errors(compared["result"]["analyses"][0], peer["answer"]))
            worst = max(worst, error)
            process, library = ours["seconds"], ours["library_seconds"]
            print(
                f"| {case.work} | {peer['seconds']:.2f} | {peer['megabytes']:.0f} "
                f"| {1e3 * process:.1f} | {ours['megabytes']:.0f} | {peer['seconds'] / process:.1f} "
                f"| {1e3 * library:.1f} | {peer['seconds'] / library:.1f} | {case.target} | {error:.0e} |",
                flush=True,
            )
        if "study" in sys.argv[2:]:
            from peer_cases import compressor

            Path(folder, "model.json").write_text(json.dumps(compressor()[1]))
            subprocess.run([sys.argv[1], "study", Path(folder, "model.json")], check=False)
    sys.exit(worst > AGREEMENT)


if __name__ == "__main__":
    main()
