"""The coefficients of tilting-pad bearings, from the films of `validation/reynolds.py`.

That has a finer grid than shaftline, and differences the nonlinear forces. A pad that is free to tilt feels only how
far the journal approaches its pivot. So one pad is solved over that approach, and splines serve every pad and speed.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize
from scipy.interpolate import CubicSpline

from compressor import Array, Json
from reynolds import CLEARANCE, RADIUS, SPEED, VISCOSITY, Pad

PADS = 5
#: The nearest approach that is solved, over the clearance, and the number of approaches.
NEAREST, APPROACHES = 0.6, 12
#: The farthest stays this much short of that at which the film is parallel, and carries nothing.
LEAST_WORKING_PRELOAD = 0.02
#: The step of the central differences, over the clearance.
NUDGE = 1e-3


@dataclass
class PadBearing:
    """Five centrally pivoted pads that lie symmetrically about a downward load. Angles are in degrees."""

    length: float
    arc: float
    preload: float
    first_pad: float
    load: float

    def element(self, position: float) -> Json:
        """The same in a model."""
        film = {"diameter": 2 * RADIUS, "length": self.length, "radial_clearance": CLEARANCE, "viscosity": VISCOSITY}
        pads = {"pads": PADS, "pad_arc": f"{self.arc} deg", "first_pad": f"{self.first_pad} deg", "tilting": True}
        return {"type": "journal_bearing", "at": position, "load": self.load, "preload": self.preload, **film, **pads}

    def coefficients(self, speeds: Array) -> Array:
        """For each speed, the synchronous kxx, kxy, kyx, kyy, cxx, cxy, cyx and cyy."""
        parallel = -self.preload / (1 - self.preload)
        approaches = np.linspace(max(parallel + LEAST_WORKING_PRELOAD, -NEAREST), NEAREST, APPROACHES)
        pad = Pad(0.0, np.radians(self.arc), self.length, self.preload)
        states = np.array([balanced(pad, approach, approach - parallel) for approach in approaches])
        # The splines leave out the growth as the film closes, which goes as its cube.
        spline = CubicSpline(approaches, states * (1 - approaches[:, None]) ** 3)
        angles = np.radians(self.first_pad + 360 / PADS * np.arange(PADS))
        normals = np.column_stack([np.cos(angles), np.sin(angles)])

        def pads_at(sinking: float) -> Array:
            approach = -sinking * normals[:, 1:]
            return np.where(approach > parallel, spline(approach[:, 0]) / (1 - approach) ** 3, 0)

        def at(speed: float) -> Array:
            # Forces and stiffnesses are proportional to the speed.
            load = self.load * SPEED / speed
            sinking = optimize.brentq(lambda sinking: -pads_at(sinking)[:, 0] @ normals[:, 1] - load, 0, NEAREST)
            _, stiffnesses, dampings = pads_at(sinking).T
            matrices = [normals.T * values @ normals for values in (stiffnesses * speed / SPEED, dampings)]
            return np.ravel(matrices)

        return np.array([at(speed) for speed in speeds])


def balanced(pad: Pad, approach: float, working_preload: float) -> list[float]:
    """The load, stiffness and damping along the normal of a pad whose pivot is on the x axis, once it has no moment."""

    def forces(motion: Array, rate: Array) -> Array:
        return pad.forces(CLEARANCE * np.insert(motion, 1, 0), CLEARANCE * SPEED * np.insert(rate, 1, 0))[[0, 2]]

    def centre_of_pressure(tilt: float) -> float:
        force, moment = forces(np.array([approach, tilt]), still)
        return moment / force

    still = np.zeros(2)
    guess = 0.5 * np.sqrt(working_preload * (1 - approach))
    rest = np.array([approach, optimize.newton(centre_of_pressure, guess, x1=1.1 * guess, tol=1e-6)])
    changes = [
        forces(rest - nudge, still) - forces(rest + nudge, still) + 1j * (forces(rest, -nudge) - forces(rest, nudge))
        for nudge in NUDGE * np.eye(2)
    ]
    whole = np.array(changes).T / (2 * NUDGE * CLEARANCE)
    condensed = whole[0, 0] - whole[0, 1] * whole[1, 0] / whole[1, 1]
    return [-forces(rest, still)[0], condensed.real, condensed.imag / SPEED]
