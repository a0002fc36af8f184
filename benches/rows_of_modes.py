"""The rows that find lateral modes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import ours
import peer_cases
import reference_roots
from bench import Bench, run_peer
from compressor import (
    CAMPBELL_SPEEDS,
    COEFFICIENTS,
    HIGH,
    LOW,
    MODES,
    NODE,
    RPM,
    RUNNING,
    Array,
    Compressor,
    Json,
    Support,
    sweep,
)
from reference_pads import PadBearing
from reference_roots import nearest, oscillating, roots_at
from table import Row, at_most, difference, times_faster, worst

#: ROSS picks its eight modes by damped frequency from the 40 roots nearest the origin.
ROSS_CANDIDATES = 20
#: They differ in shape and in the direction of their load, so that neither can use the other's solution. Every
#: pad stays loaded over the range: where one unloads the damping jumps, and shaftline's chart rounds that off.
PAD_BEARINGS = [
    PadBearing(length=0.05, arc=60, preload=0.3, first_pad=-54, load=2000),
    PadBearing(length=0.06, arc=56, preload=0.45, first_pad=-90, load=5000),
]
#: The accuracy that docs/bearings.md gives for the larger coefficients.
FILM_ACCURACY = 0.02
STUDY_ROWS, CHECKED_STUDY_ROWS = 10_000, 100


def root_of(damped_hz: float, log_dec: float) -> complex:
    """The root of a mode, in rad/s."""
    return damped_hz * (2j * np.pi - log_dec)


def tracked_roots(campbell: Json) -> list[Array]:
    """The roots of a Campbell diagram at each speed, in order of magnitude."""

    def at(index: int) -> Array:
        modes = [(track["damped_hz"][index], track["log_dec"][index]) for track in campbell["tracks"]]
        return np.array(sorted((root_of(*mode) for mode in modes if mode[0] is not None), key=abs))

    return [at(index) for index in range(len(campbell["speeds_rpm"]))]


def lowest_modes_differ(campbell: Json, expected: Array) -> float:
    """Compares the lowest modes of a Campbell diagram with those expected, one for one at every speed."""
    pairs = zip(tracked_roots(campbell), expected, strict=True)
    return worst(*(difference(found[:MODES], roots) for found, roots in pairs))


def campbell_of(speeds: Array, count: int = MODES) -> Json:
    """The options of a Campbell diagram."""
    return {"type": "campbell", "speeds": sweep(speeds), "count": count}


def row_against_a(bench: Bench, work: str, timing: ours.Timing, bound: float, disagreement: float, note: str) -> Row:
    """A row whose target is a share of A."""
    peer, _ = bench.arpack
    return Row(f"{work}: A", peer, timing, at_most(timing.seconds / peer.seconds, bound, "A"), disagreement, note)


def campbell(bench: Bench) -> Iterator[Row]:
    """The like-for-like comparison."""
    _, roots = bench.arpack
    timing, result = ours.timed(bench.compressor.model(campbell_of(CAMPBELL_SPEEDS)))
    note = (
        "Like for like: both find the same eight modes by a sparse method, and all 800 complex roots are compared. "
        "SciPy's matrices are ready. We also assemble ours, track the modes, and count growing roots over the range."
    )
    yield row_against_a(bench, "Campbell, 100 speeds, 8 modes", timing, 0.05, lowest_modes_differ(result, roots), note)


def ross_campbell(bench: Bench) -> Iterator[Row]:
    """The same diagram against ROSS."""
    compressor = bench.compressor
    peer, roots = run_peer(peer_cases.ross_campbell)
    timing, _ = ours.timed(compressor.model(campbell_of(CAMPBELL_SPEEDS)))
    candidates = tracked_roots(ours.solve(compressor.model(campbell_of(CAMPBELL_SPEEDS, ROSS_CANDIDATES))))
    found = [[nearest(ours, root) for root in theirs] for ours, theirs in zip(candidates, roots, strict=True)]
    note = (
        "ROSS finds 40 roots of a dense matrix at each speed and picks eight by damped frequency, while we pick by "
        f"natural frequency. So all 800 of its complex roots are compared with a run of ours for {ROSS_CANDIDATES} "
        "modes, which is not timed."
    )
    target = times_faster(timing, peer, 600)
    yield Row("Campbell, 100 speeds, 8 modes: ROSS", peer, timing, target, difference(found, roots), note)


def critical_speeds(bench: Bench) -> Iterator[Row]:
    """Every crossing of the running speed."""
    timing, result = ours.timed(
        bench.compressor.model({"type": "critical_speeds", "from": "1000 rpm", "to": "15000 rpm"})
    )
    expected = reference_roots.critical_roots(bench.compressor, np.linspace(1000, 15000, 141) * RPM)
    found = [root_of(crossing["speed_rpm"] / 60, crossing["log_dec"]) for crossing in result["critical_speeds"]]
    note = (
        f"A is only a yardstick. The number of crossings ({len(expected)}), their speeds and their damping are checked "
        "by SciPy on ROSS's matrices, in steps of 100 rpm. Beyond a table both hold its end value."
    )
    yield row_against_a(bench, "Critical speeds, 1,000 to 15,000 rpm", timing, 0.1, difference(found, expected), note)


def cross_coupling(bench: Bench) -> Iterator[Row]:
    """From none to four times the threshold."""
    compressor, speed, couplings = bench.compressor, 10_000 * RPM, np.linspace(0, 1e8, 30)
    place = {"at": compressor.positions[NODE], "speed": f"{speed} rad/s"}
    timing, result = ours.timed(
        compressor.model({"type": "cross_coupling", **place, "stiffnesses": couplings.tolist()})
    )
    log_decs = np.transpose([reference_roots.forward_log_decs(compressor, speed, coupling) for coupling in couplings])
    disagreement = worst(
        difference([result["first_forward_log_dec"], result["log_dec"]], log_decs, scale=1),
        difference(
            result["threshold_n_per_m"], reference_roots.threshold_of_coupling(compressor, speed, couplings[-1])
        ),
    )
    note = (
        "A is only a yardstick. Both log decs at every value, and the threshold, are checked by SciPy on ROSS's "
        "matrices."
    )
    yield row_against_a(bench, "`cross_coupling`, 30 values", timing, 0.06, disagreement, note)


def pad_bearings(bench: Bench) -> Iterator[Row]:
    """The compressor on two tilting-pad bearings in place of its own: their coefficients, and its Campbell diagram."""
    compressor, speeds = bench.compressor, np.linspace(LOW, HIGH, 11)
    nodes = [support.node for support in compressor.supports if support.kind == "bearing"]
    seals = [support for support in compressor.supports if support.kind == "seal"]

    def model(analysis: Json) -> Json:
        keys = replace(compressor, supports=seals).model(analysis)
        bearings = [
            bearing.element(compressor.positions[node]) for bearing, node in zip(PAD_BEARINGS, nodes, strict=True)
        ]
        return {**keys, "elements": bearings + keys["elements"]}

    timing, result = ours.timed(model({"type": "bearing_coefficients", "speeds": sweep(speeds)}))
    campbell_timing, diagram = ours.timed(model(campbell_of(speeds)))

    keys = [key + ("_n_per_m" if key[0] == "k" else "_ns_per_m") for key in COEFFICIENTS]
    tables = np.array([np.transpose([bearing[key] for key in keys]) for bearing in result["bearings"][: len(nodes)]])
    expected = np.array([bearing.coefficients(speeds) for bearing in PAD_BEARINGS]).reshape(-1, 4)
    disagreement = difference(tables.reshape(-1, 4), expected, scale=abs(expected).max(axis=1, keepdims=True))
    note = (
        "A is only a yardstick. The bearings differ in shape and load. All eight coefficients of each, at every speed, "
        "are checked on the finer grid of validation/reynolds.py, over the largest term of their matrix."
    )
    row = row_against_a(bench, "Two five-pad bearings, 11 speeds", timing, 0.2, disagreement, note)
    yield replace(row, tolerance=FILM_ACCURACY)

    films = [Support(node, "bearing", speeds, table) for node, table in zip(nodes, tables, strict=True)]
    on_films = replace(compressor, supports=seals + films)
    roots = np.array([oscillating(roots_at(on_films, speed))[:MODES] for speed in speeds])
    note = (
        "The time includes solving both bearings. All 88 complex roots are checked by SciPy, on ROSS's matrices with "
        "the coefficients of the row before."
    )
    work = "The compressor's Campbell diagram on those bearings, 11 speeds"
    yield row_against_a(bench, work, campbell_timing, 0.2, lowest_modes_differ(diagram, roots), note)


def scaled_supports(compressor: Compressor, row: dict[str, str]) -> list[Support]:
    """The supports of one row of the study, whose columns are named by their paths."""

    def scaled(index: int, support: Support) -> Support:
        factors = [float(row.get(f"/elements/{index}/{key}", 1)) for key in COEFFICIENTS]
        return replace(support, table=support.table * factors)

    return [scaled(index, support) for index, support in enumerate(compressor.supports)]


def study(bench: Bench) -> Iterator[Row]:
    """Varies the stiffness and damping of both bearings by a tenth."""
    compressor = bench.compressor
    bearings = [index for index, support in enumerate(compressor.supports) if support.kind == "bearing"]
    paths = [f"/elements/{index}/{key}" for index in bearings for key in ("kxx", "cxx")]
    recorded = [f"{mode}/{key}" for mode in range(MODES) for key in ("damped_hz", "log_dec")]
    keys = {
        "model": compressor.model({"type": "modes", "speed": f"{RUNNING} rad/s", "count": MODES}),
        "vary": [{"path": path, "uniform": [0.9, 1.1], "scale": True} for path in paths],
        "sampling": "latin_hypercube",
        "record": {name: f"/analyses/0/modes/{name}" for name in recorded},
    }
    timing, cold, rows = ours.study({**keys, "samples": STUDY_ROWS})
    shorter, _, _ = ours.study({**keys, "samples": STUDY_ROWS // 10})

    def disagreement(row: dict[str, str]) -> float:
        found = [root_of(float(row[f"{mode}/damped_hz"]), float(row[f"{mode}/log_dec"])) for mode in range(MODES)]
        varied = replace(compressor, supports=scaled_supports(compressor, row))
        return difference(found, oscillating(roots_at(varied, RUNNING))[:MODES])

    are_all_solved = len(rows) == STUDY_ROWS and not any(row["error"] for row in rows)
    checked = rows[:: STUDY_ROWS // CHECKED_STUDY_ROWS]
    note = (
        f"One thread on each side. Ours is a process of {STUDY_ROWS:,} rows, over that number; with a tenth of them it "
        f"takes {shorter.megabytes:.0f} MB. A cold solve is the mean library run of a model just read, without the "
        f"reading. Every row must be solved, and all eight roots of {len(checked)} are checked by SciPy."
    )
    yield Row(
        "A study row, 8 modes, bearings varied: a cold solve",
        cold,
        timing,
        at_most(timing.seconds / cold.seconds, 0.25, "of it"),
        worst(*map(disagreement, checked)) if are_all_solved else np.inf,
        note,
    )


def large_shaft(_: Bench) -> Iterator[Row]:
    """A pinned Timoshenko shaft, at rest and spinning."""
    young, shear, density, length, diameter = 211e9, 81.2e9, 7810.0, 2.0, 0.05
    area, moment, poisson = np.pi * diameter**2 / 4, np.pi * diameter**4 / 64, young / (2 * shear) - 1
    shear_stiffness = 6 * (1 + poisson) / (7 + 6 * poisson) * shear * area

    def exact_hz(half_waves: int, spin: float) -> float:
        """The lowest positive root of the frequency equation. A negative spin gives the backward mode."""
        wavenumber = half_waves * np.pi / length
        deflection = [-density * area, 0, shear_stiffness * wavenumber**2]
        rotation = [-density * moment, 2 * density * moment * spin, young * moment * wavenumber**2 + shear_stiffness]
        roots = np.roots(np.polysub(np.polymul(deflection, rotation), [(shear_stiffness * wavenumber) ** 2])).real
        return roots[roots > 0].min() / (2 * np.pi)

    for rpm in (0, 3000):
        model = {
            "materials": {"steel": {"young": young, "shear": shear, "density": density}},
            "shafts": [
                {"material": "steel", "sections": [{"length": length, "diameter": diameter, "elements": 100_000}]}
            ],
            "elements": [{"type": "support", "at": 0}, {"type": "support", "at": length}],
            "analyses": [{"type": "modes", "speed": f"{rpm} rpm", "count": 6}],
        }
        timing, result = ours.timed(model, with_library=False)
        expected = [exact_hz(half_waves, sense * rpm * RPM) for half_waves in (1, 2, 3) for sense in (-1, 1)]
        yield Row(
            f"Six modes on 100,000 elements, {rpm:,} rpm",
            None,
            timing,
            at_most(timing.megabytes or np.inf, 300, "MB"),
            difference([mode["natural_hz"] for mode in result["modes"]], expected),
            "There is no peer. All six frequencies are checked against the closed form of a pinned Timoshenko shaft.",
        )
