"""The tests use the installed wheel, in an empty folder. SHAFTLINE names the command that they compare it with."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
COMMAND = Path(os.environ.get("SHAFTLINE", ROOT / "target/debug/shaftline")).resolve()


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def command():
    return lambda *words: subprocess.run([COMMAND, *words], capture_output=True, text=True, timeout=300)


@pytest.fixture
def jeffcott():
    """10 kg on 100 kN/m, which swings at 100 rad/s."""
    return {
        "elements": [
            {"type": "mass", "name": "rotor", "mass": 10},
            {"type": "bearing", "at": "rotor", "kxx": "100 kN/m"},
        ],
        "analyses": [{"type": "modes", "count": 2}],
    }
