"""Runs shaftline: the build under test, which `SHAFTLINE_BENCHES` names, and release 1."""

import csv
import hashlib
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

RELEASE_1 = "4311af39b651e9d2a793df0329b05f16d925ca69"
#: With this variable set, shaftline-benches behaves as the shaftline command.
AS_COMMAND = {"SHAFTLINE_BENCH_CHILD": "1"}
THREADS = 2


@dataclass
class Timing:
    """What one side took."""

    seconds: float
    megabytes: float | None = None
    library_seconds: float | None = None


def output(command: list[str], text: str = "", variables: dict[str, str] | None = None) -> Json:
    """The JSON that a command prints, given `text` on its standard input."""
    environment = {**os.environ, **(variables or {})}
    done = subprocess.run(command, input=text, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def benches() -> str:
    """The build under test."""
    return os.environ["SHAFTLINE_BENCHES"]


def solve(model: Json) -> Json:
    """The result of a model's first analysis, not timed."""
    return output([benches(), "run", "-", "--json"], json.dumps(model), AS_COMMAND)["analyses"][0]


def timed(model: Json, threads: int = THREADS, with_library: bool = True) -> tuple[Timing, Json]:
    """The best time of the whole process, and the result of the model's first analysis."""
    text = json.dumps(model)
    process = output([benches(), "time", str(threads)], text)
    library = output([benches(), "library", str(threads)], text)["seconds"] if with_library else None
    return Timing(process["seconds"], process["megabytes"], library), process["result"]["analyses"][0]


def processor_time(binary: str, file: str) -> tuple[float, Json]:
    """The user and system seconds of one run of a model file, and its whole result."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = output([binary, "run", file, "--json", "--threads", str(THREADS)], variables=AS_COMMAND)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result


def elapsed_time(model: str, threads: int) -> tuple[float, str]:
    """The seconds of one run of a model's text, and a digest of its JSON. That goes to a file, which takes no core."""
    command = [benches(), "run", "-", "--json", "--threads", str(threads)]
    environment = {**os.environ, **AS_COMMAND}
    with tempfile.TemporaryFile() as file:
        start = time.perf_counter()
        subprocess.run(command, input=model.encode(), env=environment, stdout=file, stderr=subprocess.PIPE, check=True)
        seconds = time.perf_counter() - start
        file.seek(0)
        return seconds, hashlib.sha256(file.read()).hexdigest()


def study(keys: Json) -> tuple[Timing, Timing, list[dict[str, str]]]:
    """A study on one thread: the time of a row, that of a cold solve of its model, and the rows."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "study.json"), Path(folder, "rows.csv")
        file.write_text(json.dumps(keys))
        times = output([benches(), "study", str(file), str(out)])
        rows = list(csv.DictReader(out.read_text().splitlines()))
    return Timing(times["seconds"] / keys["samples"], times["megabytes"]), Timing(times["cold_seconds"]), rows


def release_1() -> str:
    """The command of release 1: that in `SHAFTLINE_RELEASE_1`, or else one that is built from git and kept."""
    if named := os.environ.get("SHAFTLINE_RELEASE_1"):
        return named
    folder = Path(os.environ.get("CARGO_TARGET_DIR", "target"), "release-1").resolve()
    binary = folder / "target/release/shaftline"
    if not binary.exists():
        print(f"Building release 1 in {folder}, which takes some minutes.", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE_1])
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        build = ["cargo", "build", "--release", "--locked", "--package", "shaftline", "--target-dir", "target"]
        subprocess.run(build, cwd=folder, check=True)
    return str(binary)
