"""The assembled matrices, for SciPy."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _native
from ._errors import InputError, warn
from ._input import Source, located

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False, kw_only=True)
class Matrices:
    """The matrices of `M q'' + (C + W G) q' + (K + W H) q = f` at one speed `W`, in SI."""

    M: csr_array
    C: csr_array
    G: csr_array
    K: csr_array
    H: csr_array
    unknowns: list[dict[str, Any]]
    """Each says that a `freedom` of a `part`, at `position_m`, moves by `factor` times an `unknown`, from 0."""


def matrices(
    model: Source,
    *,
    motion: Literal["lateral", "torsional", "coupled"] = "lateral",
    speed: str = "0",
    count: int = 6,
) -> Matrices:
    """Assembles a model at a speed such as "3000 rpm". An automatic mesh resolves `count` modes."""
    from scipy.sparse import csr_array

    if not 1 <= count <= 400:
        raise InputError(f"count: {count} is outside its range\n  remedy: give 1 to 400")
    size, terms, unknowns, warnings = json.loads(_native.assemble(*located(model), motion, str(speed), count))
    warn(warnings)

    def sparse(entries: list[list[float]]) -> csr_array:
        rows, columns, values = np.array(entries, dtype=np.float64).reshape(-1, 3).T
        return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=(size, size))

    return Matrices(**dict(zip("MCGKH", map(sparse, terms), strict=True)), unknowns=unknowns)
