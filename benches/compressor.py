"""ROSS's compressor: its matrices, the same machine as a shaftline model, and the work that is asked of both.

The unknowns of node `n` are `4 n` to `4 n + 3`: x, y, and the tilts about x and y. Speeds are in rad/s.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

Json = dict[str, Any]
Array = NDArray[Any]

RPM = np.pi / 30
LOW, HIGH = 4000 * RPM, 11000 * RPM
#: The speed of the study, and of the response at a constant speed.
RUNNING = 9000 * RPM
#: The unbalance in kg m, and the node near midspan that has it.
UNBALANCE, NODE = 3e-4, 29
MODES = 8
CAMPBELL_SPEEDS = np.linspace(LOW, HIGH, 100)
RESPONSE_SPEEDS = np.linspace(LOW, HIGH, 500)
RUN_UP_SECONDS = 5.0
#: A history is compared at the ends of this many equal intervals.
INTERVALS = 2000
COEFFICIENTS = [letter + axes for letter in "kc" for axes in ("xx", "xy", "yx", "yy")]


@dataclass
class Support:
    """A bearing or a seal. `table` has a row of the eight `COEFFICIENTS` for each speed, which may be one."""

    node: int
    kind: str
    speeds: Array
    table: Array

    @cached_property
    def curves(self) -> Any:
        """Monotone cubics through the table, as both ROSS and shaftline take."""
        return PchipInterpolator(self.speeds, self.table)

    def at(self, speeds: float | Array) -> Array:
        """Its coefficients. Beyond the table the end values hold, as in shaftline; ROSS would extrapolate."""
        if len(self.speeds) == 1:
            return self.table[0]
        return self.curves(np.clip(speeds, self.speeds[0], self.speeds[-1]))

    def element(self, position: float) -> Json:
        """The same in a model."""
        if len(self.speeds) == 1:
            return {"type": self.kind, "at": position, **dict(zip(COEFFICIENTS, self.table[0].tolist(), strict=True))}
        tables = dict(zip(COEFFICIENTS, self.table.T.tolist(), strict=True))
        return {"type": self.kind, "at": position, "speeds": [f"{speed} rad/s" for speed in self.speeds], **tables}


@dataclass
class Compressor:
    """The matrices, `disks` and `shaft` are those of the rotor alone, without its `supports`."""

    mass: Array
    gyroscopic: Array
    stiffness: Array
    supports: list[Support]
    positions: list[float]
    shaft: Json
    disks: list[Json]

    def matrices(self, speed: float) -> tuple[Array, Array]:
        """`K` and `C + W G` of the whole machine."""
        stiffness, damping = self.stiffness.copy(), speed * self.gyroscopic
        for support in self.supports:
            shifts = slice(4 * support.node, 4 * support.node + 2)
            springs, dampers = support.at(speed).reshape(2, 2, 2)
            stiffness[shifts, shifts] += springs
            damping[shifts, shifts] += dampers
        return stiffness, damping

    def unbalance_load(self, speed: float) -> Array:
        """The complex amplitudes of the force of the unbalance at a steady speed."""
        load = np.zeros(len(self.mass), complex)
        load[4 * NODE : 4 * NODE + 2] = UNBALANCE * speed**2 * np.array([1, -1j])
        return load

    def model(self, analysis: Json) -> Json:
        """The model with one analysis. The supports are its first elements."""
        supports = [support.element(self.positions[support.node]) for support in self.supports]
        return {**self.shaft, "elements": supports + self.disks, "analyses": [analysis]}

    def unbalanced_model(self, analysis: Json, every_node: bool = False) -> Json:
        """The same under the unbalance, with a probe there or at every node."""
        at = self.positions[NODE]
        probes = self.positions if every_node else [at]
        return self.model({**analysis, "unbalances": [{"at": at, "amount": UNBALANCE}], "probes": probes})


def sweep(speeds: Array) -> Json:
    """Even speeds, as a model gives them."""
    return {"from": f"{speeds[0]} rad/s", "to": f"{speeds[-1]} rad/s", "points": len(speeds)}


def shifts_of(unknowns: Array) -> Array:
    """Turns a last axis over the unknowns into one over the nodes and one over x and y."""
    return unknowns.reshape(*unknowns.shape[:-1], -1, 4)[..., :2]


def ross_rotor() -> Any:
    """ROSS's own object, with lateral unknowns only."""
    import ross

    return ross.utils.convert_6dof_to_4dof(ross.compressor_example())


def read_from_ross() -> Compressor:
    """Takes the matrices and tables, and checks that they add up to ROSS's."""
    import ross

    rotor = ross_rotor()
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
    disks = [
        {
            "type": "disk",
            "at": positions[disk.n],
            "mass": disk.m,
            "polar_inertia": disk.Ip,
            "diametral_inertia": disk.Id,
        }
        for disk in rotor.disk_elements
    ]
    supports = [
        Support(
            bearing.n,
            "seal" if isinstance(bearing, ross.SealElement) else "bearing",
            np.array(bearing.speed),
            np.array([getattr(bearing, key) for key in COEFFICIENTS]).T,
        )
        for bearing in rotor.bearing_elements
    ]
    shaft = {"materials": materials, "shafts": [{"sections": ordered}]}
    stiffness = ross.utils.remove_dofs(rotor.K0)
    compressor = Compressor(rotor.M(), rotor.G(), stiffness, supports, positions, shaft, disks)
    for speed in np.linspace(LOW, HIGH, 4):
        expected = (rotor.K(speed), rotor.C(speed) + speed * rotor.G())
        np.testing.assert_allclose(compressor.matrices(speed), expected, rtol=1e-12)
    return compressor
