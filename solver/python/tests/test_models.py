import html
import json
import multiprocessing
import pickle
import re
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

import shaftline


def test_the_package_is_the_installed_one(root):
    assert not Path(shaftline.__file__).is_relative_to(root / "solver")
    assert (Path(shaftline.__file__).parent / "py.typed").exists()


def test_a_path_and_a_dict_give_what_the_command_gives(root, command):
    path = root / "models/rotors/two_disks.json"
    results = shaftline.run(path)
    assert results == json.loads(command("run", path, "--json").stdout)
    assert results == shaftline.run(json.loads(path.read_text()), threads=1) == pickle.loads(pickle.dumps(results))
    assert results.tables("us") == command("run", path, "--units", "us").stdout


def test_verdicts_say_what_they_covered(root):
    model = json.loads((root / "models/design/exposure.json").read_text())
    results = shaftline.run(model)
    assert results.complete
    assert results.verdicts == [analysis["verdict"] for analysis in results["analyses"]]
    assert shaftline.run(root / "models/texts/bar_free.json").verdicts == [None, None]


def test_arrays_go_in_and_come_out(jeffcott):
    jeffcott["elements"][0]["mass"] = np.float32(10)
    jeffcott["elements"][1] |= {"speeds": ["0 rpm", "1 rpm"], "kxx": np.array([1e5, 2e5])}
    results = shaftline.run(jeffcott)
    np.testing.assert_allclose(2 * np.pi * results.array("/analyses/0/modes/*/natural_hz"), [100, 100], rtol=1e-12)
    np.testing.assert_allclose(results.array("/analyses/0/modes/*/shape/x"), [[1 + 0j], [0]], atol=1e-12)
    assert np.isnan(results.array("/analyses/0/modes/*/mesh_error")).all()
    with pytest.raises(KeyError, match="natural_hz"):
        results.array("/analyses/0/modes/*/natural")


def test_errors_have_the_words_of_the_command(jeffcott, command):
    jeffcott["elements"][1]["kxz"] = 1
    Path("bad.json").write_text(json.dumps(jeffcott, indent=1))
    with pytest.raises(shaftline.InputError) as caught:
        shaftline.run("bad.json")
    assert command("run", "bad.json").stderr == f"error: {caught.value}\n"
    with pytest.raises(ValueError, match=re.escape("<dict>: elements[1].kxz: unknown key")):
        shaftline.run(jeffcott)
    with pytest.raises(shaftline.InputError, match="finite"):
        shaftline.run({"name": np.nan})


def test_an_inaccurate_solve_is_its_own_error():
    inertias = [{"type": "inertia", "name": name, "polar_inertia": 1} for name in "abc"]
    springs = [
        {"type": "torsion_spring", "between": list(ends), "stiffness": k} for ends, k in [("ab", 1e-3), ("bc", 1e35)]
    ]
    with pytest.raises(shaftline.AccuracyError):
        shaftline.run({"elements": inertias + springs, "analyses": [{"type": "torsional_modes"}]})


def test_warnings_reach_python(jeffcott):
    jeffcott["elements"][1]["cxx"] = -10
    with pytest.warns(shaftline.ModelWarning, match="unstable") as caught:
        shaftline.run(jeffcott)
    assert caught[0].filename == __file__


def test_scipy_finds_the_same_modes_from_the_matrices(root):
    model = json.loads((root / "models/rotors/two_disks_damped.json").read_text())
    model["analyses"] = [{"type": "modes", "speed": "400 rad/s", "count": 4}]
    own = shaftline.matrices(model, speed="400 rad/s", count=4)
    mass, damping, stiffness = (matrix.toarray() for matrix in (own.M, own.C + 400 * own.G, own.K + 400 * own.H))
    inverse = np.block([[-np.linalg.solve(stiffness, np.hstack([damping, mass]))], [np.eye(len(mass), 2 * len(mass))]])
    roots = 1 / scipy.linalg.eigvals(inverse)
    expected = np.sort(abs(roots[roots.imag > 0]))[:4] / (2 * np.pi)
    np.testing.assert_allclose(shaftline.run(model).array("/analyses/0/modes/*/natural_hz"), expected, rtol=1e-7)
    assert {share["unknown"] for share in own.unknowns} == set(range(len(mass)))


def test_a_notebook_gets_the_report_of_the_command(root, command):
    path = root / "models/rotors/two_disks.json"
    command("run", path, "--report", "report.html")
    frame = shaftline.run(path).report()._repr_html_()
    is_same = html.unescape(frame.split('srcdoc="')[1].split('"')[0]) == Path("report.html").read_bytes().decode()
    assert is_same


def test_another_thread_runs_during_a_solve(root):
    """With so long a switch interval, the other thread gets a turn only if the solver gives up the GIL."""
    path, turns, go = str(root / "models/studies/audit.json"), [], threading.Event()
    other = threading.Thread(target=lambda: (go.wait(), turns.append(1)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert not turns
        for _ in range(100):
            if not turns:
                shaftline._native.Run(path, None, 1)
        assert turns
    finally:
        sys.setswitchinterval(interval)
        other.join()


def long_run(jeffcott):
    """A response in time that would take many minutes."""
    place = jeffcott["elements"][0]["name"]
    response = {"type": "time_response", "duration": 300, "speed": "3000 rpm", "probes": [place]}
    return {**jeffcott, "analyses": [{**response, "unbalances": [{"at": place, "amount": 1e-4}]}] * 20}


def test_progress_rises_to_one(jeffcott):
    shares = []
    assert shaftline.run(jeffcott, progress=shares.append) == shaftline.run(jeffcott)
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1
    with pytest.raises(shaftline.InputError, match="progress"):
        shaftline.run(jeffcott, progress=True)


def test_an_interrupt_stops_a_run_and_the_next_one_works(jeffcott):
    shares = []

    def interrupt(share):
        shares.append(share)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        shaftline.run(long_run(jeffcott), progress=interrupt)
    assert len(shares) == 1 and shares[0] < 1
    assert shaftline.run(jeffcott)["analyses"]


def test_a_forked_process_can_solve(jeffcott):
    first = shaftline.run(jeffcott)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(shaftline.run, [jeffcott]).get(timeout=60) == first


def test_the_examples_of_the_manual_run(root):
    Path("models").symlink_to(root / "models")
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    names = {}
    for block in (block for block in blocks if "scheduler=" not in block):
        exec(block, names)
    assert names["hertz"].shape == names["lowest"].shape and len(names["rows"]["row"]) == 200
