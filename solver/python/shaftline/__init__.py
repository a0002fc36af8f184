"""Lateral and torsional vibration of shafts, rotors and gear trains. The solver itself is in Rust."""

from ._errors import AccuracyError, Error, InputError, ModelWarning
from ._matrices import Matrices, matrices
from ._native import VERSION
from ._results import Report, Results, run
from ._study import read_rows, study

__version__ = VERSION
__all__ = [
    "AccuracyError",
    "Error",
    "InputError",
    "Matrices",
    "ModelWarning",
    "Report",
    "Results",
    "matrices",
    "read_rows",
    "run",
    "study",
]
