"""Errors and warnings. Their messages are those of the command line."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """There is no result. The message names the place and the remedy."""

    __module__ = "shaftline"


class InputError(Error, ValueError):
    """The input is wrong, or a file could not be read or written."""

    __module__ = "shaftline"


class AccuracyError(Error, ArithmeticError):
    """The solver could not reach its accuracy."""

    __module__ = "shaftline"


class ModelWarning(UserWarning):
    """A doubt about the input or the results."""

    __module__ = "shaftline"


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called the package."""
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=3)
