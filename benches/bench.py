"""What the rows share: ROSS's compressor, the time A, and the way in which a peer is run."""

import multiprocessing
import os
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import peer_cases
from compressor import Compressor, read_from_ross
from ours import THREADS, Timing

#: The seconds of a peer's bare call, and its answer.
PeerCase = Callable[[], tuple[float, Any]]


@dataclass
class Bench:
    """Each property is found when it is first needed, and then kept for the run."""

    whole_run_up: bool

    @cached_property
    def compressor(self) -> Compressor:
        """ROSS's matrices, so that the peers that do not need ROSS need not load it."""
        return in_own_process(read_from_ross)

    @cached_property
    def arpack(self) -> tuple[Timing, Any]:
        """A, and the roots of that Campbell diagram."""
        return run_peer(partial(peer_cases.arpack_campbell, self.compressor))


def run_peer(case: PeerCase, threads: int = THREADS) -> tuple[Timing, Any]:
    """Times a peer in a process of its own, so that its peak memory is its own."""
    return in_own_process(partial(faster_run, case, threads))


def faster_run(case: PeerCase, threads: int) -> tuple[Timing, Any]:
    """The faster of a run with a single BLAS thread and one with `threads`. The memory is that of the first."""
    with threadpool_limits(1):
        seconds, answer = case()
    kibibytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if threads > 1:
        with threadpool_limits(threads):
            seconds = min(seconds, case()[0])
    return Timing(seconds, kibibytes * 1024 / 1e6), answer


def in_own_process(work: Callable[[], Any]) -> Any:
    """The result of a call in a fresh interpreter."""
    # A pinned OpenBLAS kernel would slow the peer.
    for key in [key for key in os.environ if key.startswith("OPENBLAS_")]:
        del os.environ[key]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=silence) as pool:
        return pool.submit(work).result()


def silence() -> None:
    """ROSS prints as it loads and as it runs, which would break the table."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    warnings.filterwarnings("ignore", module="ccp")
    # The calls that warm ROSS up are at other speeds than the timed ones, so that it can keep nothing of use.
    warnings.filterwarnings("ignore", "Extrapolating the coefficients")
