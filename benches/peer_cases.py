"""The peers' side of each comparison, with the same work as a shaftline model.

`python peer_cases.py NAME FILE` runs one case and writes its time, memory, answer and model to FILE.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

Json = dict[str, Any]

LOW, HIGH = 4000 * np.pi / 30, 11000 * np.pi / 30
UNBALANCE, NODE, MODES = 3e-4, 29, 8
STIFFNESS, DAMPING, INERTIA, DRAG = 1e6, 5.0, 0.01, 0.02
COEFFICIENTS = [letter + axes for letter in "kcm" for axes in ("xx", "xy", "yx", "yy")]


@dataclass
class Outcome:
    """The seconds of the peer's bare call, its answer, and the model that does the same work."""

    seconds: float
    answer: list[Any]
    model: Json


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The fastest of some calls, and the last result."""
    best, result = np.inf, None
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def sweep(low: float, high: float, points: int) -> Json:
    """A sweep in rad/s."""
    return {"from": f"{low} rad/s", "to": f"{high} rad/s", "points": points}


def compressor() -> tuple[Any, Json, list[float]]:
    """ROSS's compressor with lateral unknowns only, the same as a model, and the positions of its nodes."""
    import ross

    rotor = ross.compressor_example()
    materials: Json = {}
    sections: dict[int, Json] = {}
    for piece in rotor.shaft_elements:
        material = piece.material
        materials[material.name] = {"young": material.E, "shear": material.G_s, "density": material.rho}
        layer = {"diameter": piece.odl, "bore": piece.idl, "material": material.name}
        if piece.n in sections:
            sections[piece.n].setdefault("layers", []).append(layer)
        else:
            sections[piece.n] = {"length": piece.L, "elements": 1, **layer}
    ordered = [sections[node] for node in sorted(sections)]
    positions = np.cumsum([0] + [section["length"] for section in ordered]).tolist()
    elements: list[Json] = [
        {
            "type": "disk",
            "at": positions[disk.n],
            "mass": disk.m,
            "polar_inertia": disk.Ip,
            "diametral_inertia": disk.Id,
        }
        for disk in rotor.disk_elements
    ]
    for bearing in rotor.bearing_elements:
        tables = {key: list(getattr(bearing, key)) for key in COEFFICIENTS if np.any(getattr(bearing, key))}
        kind = "seal" if isinstance(bearing, ross.SealElement) else "bearing"
        speeds = [f"{speed} rad/s" for speed in bearing.speed]
        elements.append({"type": kind, "at": positions[bearing.n], "speeds": speeds, **tables})
    model = {"materials": materials, "shafts": [{"sections": ordered}], "elements": elements}
    return ross.utils.convert_6dof_to_4dof(rotor), model, positions


def campbell_model(model: Json) -> Json:
    """The Campbell diagram of 100 speeds."""
    return {**model, "analyses": [{"type": "campbell", "speeds": sweep(LOW, HIGH, 100), "count": MODES}]}


def ross_campbell() -> Outcome:
    """The answer is all eight of ROSS's damped frequencies at each speed."""
    rotor, model, _ = compressor()
    rotor.run_campbell(np.array([LOW / 2, HIGH / 3]), frequencies=MODES)
    seconds, result = timed(lambda: rotor.run_campbell(np.linspace(LOW, HIGH, 100), frequencies=MODES))
    return Outcome(seconds, (result.wd / (2 * np.pi)).tolist(), campbell_model(model))


def arpack_campbell() -> Outcome:
    """Shift-and-invert at size n, asking at each speed for just the roots that hold the eight modes."""
    from scipy import sparse

    rotor, model, _ = compressor()
    mass, spin = sparse.csr_matrix(rotor.M()), sparse.csr_matrix(rotor.G())
    size, scale = mass.shape[0], 2000.0
    systems = [
        (
            sparse.csc_matrix(rotor.K(speed)),
            sparse.hstack([sparse.csr_matrix(rotor.C(speed)) + speed * spin, scale * mass]).tocsr(),
        )
        for speed in np.linspace(LOW, HIGH, 100)
    ]

    def roots(stiffness: Any, rest: Any, count: int) -> Any:
        factors = sparse.linalg.splu(stiffness)
        operator = sparse.linalg.LinearOperator(
            (2 * size, 2 * size),
            lambda state: np.concatenate([-scale * factors.solve(rest @ state), state[:size]]),
            dtype=float,
        )
        found = scale / sparse.linalg.eigs(operator, count, v0=np.ones(2 * size), tol=1e-10)[0]
        return found[np.argsort(abs(found))]

    counts = [int(np.flatnonzero(roots(*system, 30).imag)[2 * MODES - 1]) + 1 for system in systems]
    seconds, found = timed(lambda: [roots(*system, count) for system, count in zip(systems, counts, strict=True)], 3)
    return Outcome(seconds, [(row.imag[row.imag > 0] / (2 * np.pi)).tolist() for row in found], campbell_model(model))


def unbalance_model(model: Json, at: float, points: int) -> Json:
    """The response at the place of one unbalance."""
    analysis = {"speeds": sweep(LOW, HIGH, points), "unbalances": [{"at": at, "amount": UNBALANCE}], "probes": [at]}
    return {**model, "analyses": [{"type": "unbalance_response", **analysis}]}


def ross_unbalance() -> Outcome:
    """The amplitude in x at 500 speeds."""
    rotor, model, positions = compressor()
    rotor.run_unbalance_response(NODE, UNBALANCE, 0, np.array([LOW / 2, HIGH / 3]))
    seconds, result = timed(lambda: rotor.run_unbalance_response(NODE, UNBALANCE, 0, np.linspace(LOW, HIGH, 500)))
    return Outcome(seconds, abs(result.forced_resp[4 * NODE]).tolist(), unbalance_model(model, positions[NODE], 500))


def lapack_band() -> Outcome:
    """One zgbsv on the compressor's band, with the matrix ready. The model has 20,000 such points."""
    from scipy.linalg.lapack import zgbsv

    rotor, model, positions = compressor()
    dense = rotor.K(LOW) - LOW**2 * rotor.M() + 1j * LOW * (rotor.C(LOW) + LOW * rotor.G())
    rows, columns = np.nonzero(dense)
    band = np.zeros((22, len(dense)), complex, order="F")
    band[14 + rows - columns, columns] = dense[rows, columns]
    load = np.zeros(len(dense), complex)
    load[4 * NODE : 4 * NODE + 2] = UNBALANCE * LOW**2 * np.array([1, -1j])
    # Both sides are timed over a stretch of calls, since the fastest single call would flatter the peer.
    seconds, result = timed(lambda: [zgbsv(7, 7, band, load)[2][4 * NODE] for _ in range(4000)], 15)
    return Outcome(5 * seconds, [abs(result[0])], unbalance_model(model, positions[NODE], 20_000))


def lapack_fixed_band() -> Outcome:
    """The same with the bearings' coefficients fixed, so that our side reads no tables either."""
    outcome = lapack_band()
    rotor = compressor()[0]
    tabled = [element for element in outcome.model["elements"] if "speeds" in element]
    for element, bearing in zip(tabled, rotor.bearing_elements, strict=True):
        del element["speeds"]
        for letter, matrix in zip("kcm", (bearing.K(LOW), bearing.C(LOW), bearing.M(LOW)), strict=True):
            keys = (key for key in COEFFICIENTS if key[0] == letter)
            element.update(zip(keys, np.asarray(matrix)[:2, :2].ravel().tolist(), strict=True))
    return outcome


def line(count: int) -> tuple[Any, Json]:
    """A damped torsional line of `count` springs, for openTorsion and as a model."""
    import opentorsion

    inertias = [INERTIA * (1 + index % 3) for index in range(count + 1)]
    shafts = [opentorsion.Shaft(index, index + 1, k=STIFFNESS, c=DAMPING) for index in range(count)]
    disks = [opentorsion.Disk(index, inertia, c=DRAG) for index, inertia in enumerate(inertias)]
    elements: list[Json] = [
        {"type": "inertia", "name": f"j{index}", "polar_inertia": inertia, "damping": DRAG}
        for index, inertia in enumerate(inertias)
    ]
    elements += [
        {
            "type": "torsion_spring",
            "between": [f"j{index}", f"j{index + 1}"],
            "stiffness": STIFFNESS,
            "damping": DAMPING,
        }
        for index in range(count)
    ]
    return opentorsion.Assembly(shafts, disks), {"elements": elements}


def torsion_modes() -> Outcome:
    """openTorsion finds all the modes; the answer is the lowest 20."""
    assembly, model = line(1000)
    seconds, (natural, damped, _) = timed(assembly.modal_analysis)
    answer = (natural[damped > 1][:20] / (2 * np.pi)).tolist()
    return Outcome(seconds, answer, {**model, "analyses": [{"type": "torsional_modes", "count": 20}]})


def torsion_response() -> Outcome:
    """The torque in every spring at 2,000 frequencies; the answer is that of the middle one."""
    assembly, model = line(200)
    torques = np.zeros((201, 2000), complex)
    torques[0] = 100
    seconds, (angles, _) = timed(lambda: assembly.ss_response(torques, np.linspace(10, 3000, 2000)))
    analysis = {"speeds": sweep(10, 3000, 2000), "excitations": [{"at": "j0", "order": 1, "amplitude": 100}]}
    answer = (STIFFNESS * abs(angles[100] - angles[101])).tolist()
    return Outcome(seconds, answer, {**model, "analyses": [{"type": "torsional_response", **analysis}]})


CASES = [
    ross_campbell,
    arpack_campbell,
    ross_unbalance,
    lapack_band,
    lapack_fixed_band,
    torsion_modes,
    torsion_response,
]

if __name__ == "__main__":
    outcome = next(case for case in CASES if case.__name__ == sys.argv[1])()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    Path(sys.argv[2]).write_text(json.dumps({**asdict(outcome), "megabytes": megabytes}))
