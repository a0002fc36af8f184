"""One row of the table: what was measured, its target, and how far the answers differ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ours import Timing

#: Where both sides solve the same equations, they agree to this.
AGREEMENT = 1e-5

COLUMNS = [
    "",
    "Work and peer",
    "Peer s",
    "Peer MB",
    "Ours ms",
    "MB",
    "Library ms",
    "Result",
    "Target",
    "",
    "Disagreement",
]
HEADING = f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|"


@dataclass
class Target:
    """A measured figure and its bound."""

    figure: float
    bound: float
    unit: str
    is_met: bool


def at_most(figure: float, bound: float, unit: str) -> Target:
    """A target on a cost."""
    return Target(figure, bound, unit, figure <= bound)


def times_faster(ours: Timing, peer: Timing, bound: float) -> Target:
    """A target on the peer's time over ours."""
    ratio = peer.seconds / ours.seconds
    return Target(ratio, bound, "times", ratio >= bound)


@dataclass
class Row:
    """`note` says what is checked, and where the two sides do different work."""

    work: str
    peer: Timing | None
    ours: Timing
    target: Target
    disagreement: float
    note: str
    tolerance: float = AGREEMENT

    @property
    def does_agree(self) -> bool:
        """It does not if the disagreement is not a number."""
        return bool(self.disagreement <= self.tolerance)

    def line(self, number: int) -> str:
        """The row in Markdown."""
        cells = [
            str(number),
            self.work,
            cell(self.peer.seconds if self.peer else None),
            cell(self.peer.megabytes if self.peer else None),
            cell(self.ours.seconds, 1e3),
            cell(self.ours.megabytes),
            cell(self.ours.library_seconds, 1e3),
            f"{cell(self.target.figure)} {self.target.unit}",
            f"{self.target.bound:,g}",
            "met" if self.target.is_met else "missed",
            f"{self.disagreement:.0e}" + ("" if self.does_agree else f", ABOVE {self.tolerance:.0e}"),
        ]
        return f"| {' | '.join(cells)} |"


def cell(value: float | None, scale: float = 1.0) -> str:
    """At least three digits, or nothing."""
    if value is None:
        return ""
    return f"{scale * value:,.0f}" if scale * value >= 100 else f"{scale * value:#.3g}"


def difference(ours: ArrayLike, theirs: ArrayLike, scale: ArrayLike | None = None) -> float:
    """The largest difference, over `scale` or else over their value. It is infinite if the shapes differ."""
    ours, theirs = np.asarray(ours, dtype=complex), np.asarray(theirs, dtype=complex)
    if ours.shape != theirs.shape or ours.size == 0:
        return np.inf
    return float(np.max(abs(ours - theirs) / np.abs(theirs if scale is None else scale)))


def worst(*differences: float) -> float:
    """The largest. Unlike `max`, it keeps one that is not a number."""
    return float(np.max(differences))
