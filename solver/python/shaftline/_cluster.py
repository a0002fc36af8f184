"""Spreads the rows of a study over the workers of a Dask scheduler. Only this process writes."""

import os
from collections import deque

from distributed import Client, Future

from . import _native
from ._errors import InputError

MOST_ROWS_IN_A_TASK = 64
TASKS_FOR_A_THREAD = 4
SECONDS_BETWEEN_CHECKS = 2


def compute(path: str, text: str, fingerprint: int, start: int, stop: int) -> str:
    """Runs on a worker. The study and the model come with the task, and any data files from its own disk."""
    study = _native.Study(path, text)
    if study.fingerprint() != fingerprint:
        raise InputError(
            "a worker has another release of shaftline, or not the same data files\n"
            "  remedy: install one release everywhere, and keep the files that the model names at one path"
        )
    return study.lines(start, stop)


def _threads(client: Client, timeout: float) -> int:
    """The number of threads of the workers, once there is one."""
    client.wait_for_workers(1, timeout=timeout)
    return max(1, sum(client.nthreads().values()))


def fill(sheet: _native.Sheet, study: _native.Study, scheduler: str, timeout: float) -> None:
    """Keeps a few tasks for each thread under way, and writes them in order. Dask repeats those of a lost worker."""
    start, stop = sheet.missing()
    (path, text), fingerprint = study.portable(), study.fingerprint()
    with Client(scheduler, timeout=timeout, set_as_default=False) as client:
        pending: deque[Future[str]] = deque()
        while start < stop or pending:
            window = TASKS_FOR_A_THREAD * _threads(client, timeout)
            while start < stop and len(pending) < window:
                end = start + min(MOST_ROWS_IN_A_TASK, max(1, (stop - start) // window))
                pending.append(client.submit(compute, os.fspath(path), text, fingerprint, start, end, pure=False))
                start = end
            try:
                lines = pending[0].result(timeout=SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                continue
            sheet.append(lines)
            pending.popleft()
