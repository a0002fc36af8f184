"""A model or a study, as the native module takes it."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError

Source = Mapping[str, Any] | str | os.PathLike[str]


def _plain(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a {type(value).__name__} has no form in JSON")


def located(source: Source) -> tuple[str, str | None]:
    """The path, and for a dict its JSON text. A dict's files are sought in the working folder."""
    if not isinstance(source, Mapping):
        return os.fspath(source), None
    try:
        return "<dict>", json.dumps(source, default=_plain, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"<dict>: {error}\n  remedy: use finite numbers, text, lists and dicts") from None


def thread_count(threads: int | None) -> int:
    """The native module takes 0 for one thread on each processor."""
    if threads is not None and not 1 <= threads <= 1024:
        raise InputError(f"threads: {threads} is outside its range\n  remedy: give 1 to 1024")
    return threads or 0
