import os
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cup():
    """100 ml of water at rest in a glass."""
    glass = {"name": "cup", "shape": {"type": "glass", "radius": 0.03, "height": 0.1}, "fill": 1e-4}
    return {"version": 1, "liquid": {"spacing": 0.005}, "bodies": [glass]}


@pytest.fixture
def python():
    """Runs a fresh interpreter, and gives what it printed."""

    def run(*words, status=0, **environment):
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600, env=os.environ | environment)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run
