"""Runs a study, and reads its rows."""

import csv
import os
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, warn
from ._input import Source, located, thread_count


def study(
    source: Source,
    out: str | os.PathLike[str],
    *,
    shard: str | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
    timeout: float = 300,
) -> Path:
    """Writes the rows of a study, which is a dict or the path of a file, to `out`, and returns that path.

    A study that was stopped goes on where it was. `shard` is "I/N". With the address of a Dask `scheduler`, its
    workers compute the rows; `timeout` is how many seconds to wait while there is no scheduler or no worker.
    """
    if scheduler is not None and threads is not None:
        raise InputError("threads: has no effect with a scheduler\n  remedy: set it on the workers")
    count, native = thread_count(threads), _native.Study(*located(source))
    with closing(_native.Sheet(native, os.fspath(out), shard)) as sheet:
        if scheduler is not None:
            from ._cluster import fill

            fill(sheet, native, scheduler, timeout)
        while range(*sheet.missing()):
            sheet.advance(count)
        warn(sheet.finish())
    return Path(out)


def _column(cells: list[str]) -> NDArray[Any]:
    if cells and set(cells) <= {"true", "false"}:
        return np.array([cell == "true" for cell in cells])
    try:
        return np.array([cell or "nan" for cell in cells], dtype=float)
    except ValueError:
        return np.array(cells)


def read_rows(path: str | os.PathLike[str]) -> dict[str, NDArray[Any]]:
    """The columns of a study's rows, or of its percentiles. Among numbers, an empty cell is NaN."""
    with open(path, encoding="utf-8-sig", newline="") as file:
        header, *rows = list(csv.reader(file)) or [[]]
    # A study's last two columns are its warnings and its error, which stay text even when all are empty.
    notes = 2 if header and header[-1] in ("error", "_error") else 0
    columns = ([row[index] for row in rows] for index in range(len(header)))
    return {
        name: _column(cells) if index < len(header) - notes else np.array(cells, dtype=str)
        for index, (name, cells) in enumerate(zip(header, columns, strict=True))
    }
