"""Times shaftline beside its peers, checks that the answers agree, and prints a Markdown table.

Run it through `benches/peers`. It exits with 1 if any answer disagrees. A missed target is shown, and is no failure.
"""

import argparse
import sys
import textwrap

from threadpoolctl import threadpool_limits

import rows_of_modes
import rows_of_responses
import rows_of_threads
import rows_of_trains
import rows_of_transients
from bench import Bench
from table import HEADING, Row

# The cases that are timed against A come first, close in time to the measurement of A.
CASES = {
    case.__name__: case
    for case in (
        rows_of_modes.campbell,
        rows_of_modes.critical_speeds,
        rows_of_modes.cross_coupling,
        rows_of_modes.pad_bearings,
        rows_of_modes.ross_campbell,
        rows_of_responses.unbalance,
        rows_of_responses.run_up,
        rows_of_responses.constant_speed,
        rows_of_transients.nonlinear,
        rows_of_transients.long_run_up,
        rows_of_threads.second_thread,
        rows_of_modes.study,
        rows_of_trains.engine,
        rows_of_modes.large_shaft,
        rows_of_responses.band_solves,
        rows_of_trains.torsional_modes,
        rows_of_trains.torsional_response,
    )
}
INTRODUCTION = """\
Ours is the whole process with JSON output, on two threads unless the row says otherwise, and the best of up to 15 runs.
"Library" is the run alone, of a model just read. The peer's time is its bare call, with one BLAS thread or two,
whichever is faster. A is the peer's time for the compressor's Campbell diagram by SciPy's sparse LU and ARPACK.
"""


def main() -> None:
    """Prints each row as soon as it is measured, and then the notes."""
    parser = argparse.ArgumentParser(prog="benches/peers", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}; all by default")
    parser.add_argument("--whole-run-up", action="store_true", help="run all of ROSS's run-up, for about an hour")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case {unknown[0]}; choose from {', '.join(CASES)}")

    # Idle BLAS threads of this process would spin while the two sides are timed.
    threadpool_limits(1)
    bench = Bench(whole_run_up=arguments.whole_run_up)
    rows: list[Row] = []
    print(INTRODUCTION, HEADING, sep="\n", flush=True)
    for name, case in CASES.items():
        if name in arguments.cases or not arguments.cases:
            for row in case(bench):
                rows.append(row)
                print(row.line(len(rows)), flush=True)
    print("\nWhat each row checks, and where the two sides do different work:\n")
    for number, row in enumerate(rows, 1):
        print(textwrap.fill(f"{number}. {row.note}", 120, subsequent_indent="   "))
    agreed = sum(row.does_agree for row in rows)
    print(f"\nOf {len(rows)} rows, {sum(row.target.is_met for row in rows)} meet their targets and {agreed} agree.")
    sys.exit(agreed < len(rows))


if __name__ == "__main__":
    main()
