import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import shaftline
from shaftline import _cluster


@pytest.fixture
def study(root):
    """Some of its samples have a negative width, and fail."""
    return {
        "model": str(root / "models/rotors/two_disks.json"),
        "vary": [
            {"path": "/analyses/0/count", "values": [2, 4]},
            {"name": "width", "path": "/elements/0/width", "normal": {"mean": "70 mm", "deviation": "30 mm"}},
        ],
        "samples": 1500,
        "seed": 5,
        "record": {"first": "/analyses/0/modes/0/natural_hz"},
    }


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def cluster():
    """A scheduler on loopback, and a function that starts a worker in a process and a folder of its own."""
    processes, file = [], Path("scheduler.json").resolve()
    private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*words):
        folder = Path(f"process{len(processes)}")
        folder.mkdir()
        processes.append(subprocess.Popen([sys.executable, "-m", "dask", *words, *private], cwd=folder))
        return processes[-1]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("\n}"))
        address = json.loads(file.read_text())["address"]
        yield address, lambda name: start("worker", address, "--no-nanny", "--nthreads", "1", "--name", name)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_python_writes_the_rows_of_the_command_and_numpy_agrees_on_the_percentiles(study, command):
    study["samples"] = 150
    Path("study.json").write_text(json.dumps(study))
    command("study", "study.json", "--out", "command.csv")
    with pytest.warns(shaftline.ModelWarning, match="rows failed"):
        rows = shaftline.read_rows(shaftline.study(study, "python.csv"))
    assert Path("python.csv").read_bytes() == Path("command.csv").read_bytes()
    assert ((rows["error"] != "") == (rows["width (mm)"] < 0)).all()
    summary, first = shaftline.read_rows("python.percentiles.csv"), rows["first"].reshape(2, -1)
    np.testing.assert_allclose(
        [summary[name] for name in ("p5", "p50", "p95")], np.nanpercentile(first, [5, 50, 95], axis=1), rtol=1e-14
    )
    np.testing.assert_allclose(summary["deviation"], np.nanstd(first, axis=1, ddof=1), rtol=1e-11)


@pytest.mark.filterwarnings("ignore::shaftline.ModelWarning")
def test_dask_gives_the_same_rows_though_a_worker_is_killed(study, cluster, command):
    address, start_worker = cluster
    doomed, _ = start_worker("doomed"), start_worker("lasting")
    Path("study.json").write_text(json.dumps(study))
    with Client(address, set_as_default=False) as client, ThreadPoolExecutor(1) as thread:
        client.wait_for_workers(2, timeout=120)
        [its_address] = [own for own, info in client.scheduler_info()["workers"].items() if info["name"] == "doomed"]
        running = thread.submit(shaftline.study, "study.json", "dask.csv", scheduler=address)
        written = lambda: sum(len(path.read_text().splitlines()[1:]) for path in Path().glob("*.partial"))  # noqa: E731
        wait_for(lambda: running.done() or written() > 0 and client.processing()[its_address])
        doomed.kill()
        assert not running.done() and 0 < written() < 3000
        running.result(timeout=300)
        assert len(client.nthreads()) == 1
    command("study", "study.json", "--out", "local.csv")
    for ending in (".csv", ".percentiles.csv"):
        assert Path("dask" + ending).read_bytes() == Path("local" + ending).read_bytes()


def test_a_scheduler_with_no_worker_is_not_waited_on_for_ever(study, cluster):
    with pytest.raises(TimeoutError):
        shaftline.study(study, "rows.csv", scheduler=cluster[0], timeout=3)
    assert not list(Path().glob("rows*"))


def test_a_worker_with_other_data_files_is_refused(jeffcott):
    market = "%%MatrixMarket matrix array real general\n1 1\n"
    Path("k.mtx").write_text(market + "1e3\n")
    jeffcott["elements"].append(
        {"type": "matrix", "rows": [{"at": "rotor", "freedom": "x"}], "stiffness": {"file": "k.mtx"}}
    )
    own = shaftline._native.Study(
        "here", json.dumps({"model": jeffcott, "vary": [], "record": {"mass": "/model/mass_kg"}})
    )
    task = (*own.portable(), own.fingerprint(), 0, 1)
    assert _cluster.compute(*task) == "1,10.0,,\n"
    Path("k.mtx").write_text(market + "2e3\n")
    with pytest.raises(shaftline.InputError, match="data files"):
        _cluster.compute(*task)
