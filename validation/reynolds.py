"""Independent values for the finite-length journal bearings of the validation table.

It shares no method with the solver beyond Reynolds's equation: the grid is finer and cell-centred
across the length, and the coefficients are central differences of the nonlinear forces. Run it with
NumPy and SciPy. It prints kxx, kxy, kyx, kyy, cxx, cxy, cyx and cyy in SI for each bearing.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

Vector = NDArray[np.float64]

RADIUS, CLEARANCE, VISCOSITY, SPEED = 0.05, 1e-4, 0.03, 100 * np.pi
ACROSS = 24


@dataclass
class Pad:
    """One pad, with its angles in radians. It keeps its last film as the next first guess."""

    pivot: float
    arc: float
    length: float
    preload: float
    wet: NDArray[np.bool_] | None = field(default=None, init=False)

    def forces(self, motion: Vector, rate: Vector) -> Vector:
        """The forces along x, y and tilt, for a motion and its rate in metres."""
        is_ring = self.arc > 6.28
        steps = round(np.degrees(self.arc) * 1.5)
        step, width = self.arc / steps, self.length / 2 / ACROSS
        angles = self.pivot - self.arc / 2 + step * np.arange(0 if is_ring else 1, steps)

        def shapes(at: Vector) -> Vector:
            return np.array([np.cos(at), np.sin(at), np.sin(at - self.pivot)])

        def film(at: Vector) -> Vector:
            return CLEARANCE * (1 - self.preload * np.cos(at - self.pivot)) / (1 - self.preload) - motion @ shapes(at)

        after, before = film(angles + step / 2), film(angles - step / 2)
        around = sparse.diags([after**3 + before**3, -(after[:-1] ** 3), -(after[:-1] ** 3)], [0, 1, -1]).tolil()
        if is_ring:
            around[0, -1] = around[-1, 0] = -(before[0] ** 3)
        across = sparse.diags([np.r_[1, np.full(ACROSS - 2, 2.0), 3], -1.0, -1.0], [0, 1, -1], shape=(ACROSS, ACROSS))
        matrix = sparse.kron(around / (RADIUS * step) ** 2, sparse.eye(ACROSS))
        matrix = (matrix + sparse.kron(sparse.diags(film(angles) ** 3), across / width**2)).tocsr()
        source = np.repeat(6 * VISCOSITY * (2 * rate @ shapes(angles) - SPEED * (after - before) / step), ACROSS)
        wet = source > 0 if self.wet is None else self.wet
        for _ in range(300):
            pressure = np.zeros(len(source))
            if wet.any():
                pressure[wet] = sparse.linalg.spsolve(matrix[wet][:, wet].tocsc(), source[wet])
            self.wet = np.where(wet, pressure >= 0, matrix @ pressure - source < -1e-14)
            if (self.wet == wet).all():
                return -shapes(angles) @ pressure.reshape(-1, ACROSS).sum(axis=1) * 2 * width * RADIUS * step
            wet = self.wet
        raise RuntimeError("the film did not settle")

    def touching_tilt(self, height: float) -> float:
        """The tilt at which the trailing edge meets the journal."""
        edge = (1 - self.preload * np.cos(self.arc / 2)) / (1 - self.preload) - height * np.sin(
            self.pivot + self.arc / 2
        )
        return float(edge / np.sin(self.arc / 2))

    def settle(self, height: float) -> tuple[float, float]:
        """The tilt at which the film has no moment, and its upward force. An idle pad has none."""

        def forces(tilt: float) -> Vector:
            return self.forces(CLEARANCE * np.array([0, height, tilt]), np.zeros(3))

        tilts = np.linspace(0.95 * self.touching_tilt(height), -height * np.cos(self.pivot), 30)
        for steeper, tilt in pairwise(tilts):
            if forces(tilt)[2] > 0:
                tilt = optimize.brentq(lambda tilt: forces(tilt)[2], tilt, steeper, xtol=1e-9)
                return tilt, forces(tilt)[1]
        return 0.0, 0.0


def coefficients(pads: list[Pad], load: float, guess: list[float]) -> list[float]:
    """`guess` holds x and y over the clearance, and then the tilt of each pad if they tilt."""
    size = len(guess)

    def forces(motion: Vector, rate: Vector) -> Vector:
        total = np.zeros(size)
        for index, pad in enumerate(pads):
            pick = np.eye(2 + len(pads))[[0, 1, 2 + index], :size]
            total += pick.T @ pad.forces(CLEARANCE * pick @ motion, CLEARANCE * SPEED * pick @ rate)
        return total

    still, nudges = np.zeros(size), 2e-3 * np.eye(size)
    rest = optimize.root(
        lambda motion: forces(motion, still) / load - np.eye(size)[1],
        guess,
        tol=1e-6,
        options={"factor": 0.1, "eps": 1e-8},
    )
    if not rest.success:
        raise RuntimeError(rest.message)
    changes = [
        forces(rest.x - nudge, still)
        - forces(rest.x + nudge, still)
        + 1j * (forces(rest.x, -nudge) - forces(rest.x, nudge))
        for nudge in nudges
    ]
    whole = np.array(changes).T / (4e-3 * CLEARANCE)
    reduced = whole[:2, :2] - whole[:2, 2:] @ np.linalg.solve(whole[2:, 2:], whole[2:, :2])
    return [float(f"{value:.4g}") for value in np.r_[reduced.real.ravel(), reduced.imag.ravel() / SPEED]]


def main() -> None:
    """Prints the three bearings."""
    print("plain", coefficients([Pad(0, 2 * np.pi, 0.1, 0)], 1e4, [0.28, -0.1]))
    lobes = [Pad(np.radians(pivot), np.radians(160), 0.05, 0.5) for pivot in (-90, 90)]
    print("two lobes", coefficients(lobes, 5e3, [0.75, -0.35]))
    pads = [Pad(np.radians(72 * index - 54), np.radians(60), 0.05, 0.3) for index in range(5)]
    height = optimize.brentq(lambda height: sum(pad.settle(height)[1] for pad in pads) - 5e3, -0.7, -0.1, xtol=1e-6)
    loaded = [pad for pad in pads if pad.settle(height)[1] != 0]
    print("five tilting pads", coefficients(loaded, 5e3, [0, height, *(pad.settle(height)[0] for pad in loaded)]))


if __name__ == "__main__":
    main()
