"""Runs a model, and shows its results."""

import html
import json
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, warn
from ._input import Source, located, thread_count

Units = Literal["si", "us"]


class Report(str):
    """The report, as the text of one HTML page. A notebook shows it in a frame."""

    def _repr_html_(self) -> str:
        style = "width:100%;height:720px;border:0;background:white"
        sandbox = "allow-scripts allow-downloads allow-modals"
        return f'<iframe title="Report" sandbox="{sandbox}" style="{style}" srcdoc="{html.escape(self)}"></iframe>'

    def __repr__(self) -> str:
        return f"<report of {len(self)} characters>"


def _gather(value: Any, steps: list[str]) -> Any:
    if not steps:
        if isinstance(value, dict) and value.keys() == {"re", "im"}:
            return np.asarray(value["re"]) + 1j * np.asarray(value["im"])
        return value
    step, *rest = steps
    if isinstance(value, list) and step == "*":
        return [_gather(item, rest) for item in value]
    if isinstance(value, list) and step.isdecimal() and int(step) < len(value):
        return _gather(value[int(step)], rest)
    if isinstance(value, dict) and step in value:
        return _gather(value[step], rest)
    known = (
        ", ".join(value) if isinstance(value, dict) else f"{len(value)} items" if isinstance(value, list) else "none"
    )
    raise KeyError(f"the result has no {step!r} here; it has {known}")


class Results(dict[str, Any]):
    """The result JSON as a dict. `run` makes it; a copy or a pickle of it is a plain dict."""

    def __init__(self, native: _native.Run) -> None:
        super().__init__(json.loads(native.json()))
        self._native = native

    @property
    def passed(self) -> bool:
        """Whether every criterion that the model enforces was met."""
        return self._native.passed()

    @property
    def complete(self) -> bool:
        """Whether every criterion was checked. If not, `passed` speaks for the others only."""
        return bool(self["complete"])

    @property
    def verdicts(self) -> list[dict[str, Any] | None]:
        """The `verdict` of each analysis, or None for one that tests no criterion."""
        return [analysis.get("verdict") for analysis in self["analyses"]]

    def array(self, pointer: str) -> NDArray[Any]:
        """The values at a JSON pointer, in which `*` runs over a list. Shapes are complex, and a null is NaN."""
        values = np.asarray(_gather(self, pointer.removeprefix("/").split("/")))
        is_numeric = values.dtype == object and all(isinstance(own, float | int | None) for own in values.flat)
        return values.astype(float) if is_numeric else values

    def tables(self, units: Units = "si") -> str:
        """The tables that the command line prints."""
        return self._native.tables(units)

    def report(self, units: Units = "si") -> Report:
        """The report. `units` are those in which it opens."""
        return Report(self._native.report(units))

    def __str__(self) -> str:
        return self.tables()

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.tables())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def run(model: Source, *, threads: int | None = None, progress: Callable[[float], object] | None = None) -> Results:
    """Runs every analysis of a model, which is a dict or the path of a file.

    An interrupt stops the run at once. `progress` is called ten times a second with the share of the work that is
    done, and last with 1. An exception from it stops the run too.
    """
    if progress is not None and not callable(progress):
        raise InputError("progress: this cannot be called\n  remedy: give a function of one number, such as print")
    results = Results(_native.Run(*located(model), thread_count(threads), progress))
    warn(results["warnings"])
    return results
