"""Runs scenes through the command line, and states what a case measures."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import meshio
import numpy as np

DECANT = os.path.abspath(os.environ.get("DECANT", Path(__file__).resolve().parents[3] / "build/decant"))
G = 9.81
Json = dict[str, Any]


@cache
def backend() -> str:
    """DECANT_TEST_BACKEND, or else CUDA wherever a card ought to work. Unlike `auto`, it never falls back."""
    if "DECANT_TEST_BACKEND" in os.environ:
        return os.environ["DECANT_TEST_BACKEND"]
    machine = subprocess.run([DECANT, "info"], capture_output=True, text=True, check=True).stdout
    return "cpu" if re.search(r"cuda +unavailable: (built without|this machine has no)", machine) else "cuda"


@dataclass
class Figure:
    """A measured value, and the range in which it must lie."""

    name: str
    value: float
    low: float
    high: float
    unit: str = "%"

    def holds(self) -> bool:
        return self.low <= self.value <= self.high

    def __str__(self) -> str:
        return f"{self.name} {self.value:.3g} {self.unit} (from {self.low:g} to {self.high:g})"


def error(name: str, value: float, reference: float, percent: float) -> Figure:
    return Figure(name, 100 * (value / reference - 1), -percent, percent)


def typical(case: Callable[[float], list[Figure]], spacing: float, packings: int = 5) -> list[Figure]:
    """The medians of a chaotic case. The last digit of the spacing changes its course, as another processor does."""
    runs = [case(spacing * (1 - 1e-6 * k)) for k in range(packings)]
    return [sorted(figures, key=lambda figure: figure.value)[packings // 2] for figures in zip(*runs, strict=True)]


def body(name: str, kind: str, shape: Json, **rest: Any) -> Json:
    return {"name": name, "shape": {"type": kind, **shape}, **rest}


class Run:
    """The columns of stats.csv by name, and each frame's particles if `keeps_particles`."""

    def __init__(self, duration: float, fps: float, keeps_particles: bool = True, **scene: Any) -> None:
        # Liquid that slept would pass any test of stillness.
        scene["solver"] = {"sleep": False, **scene.get("solver", {})}
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "scene.json").write_text(json.dumps({"version": 1, "duration": duration, **scene}))
            export = "particles" if keeps_particles else "none"
            command = [DECANT, "run", "scene.json", "--fps", str(fps), "--export", export, "--out", "."]
            command += ["--backend", backend(), "--threads", "1"]  # cases run side by side
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            if done.returncode != 0:
                raise RuntimeError(done.stderr)
            self.warnings = done.stderr.count("warning")
            self.stats: Any = np.genfromtxt(folder / "stats.csv", delimiter=",", names=True, deletechars="")
            frames = [meshio.read(path) for path in sorted(folder.glob("particles_*.vtk"))]
        self.positions = [frame.points.astype(float) for frame in frames]
        self.velocities = [frame.point_data["velocity"].astype(float) for frame in frames]
        self.point_data = [frame.point_data for frame in frames]

    def scalars(self, name: str, frame: int) -> np.ndarray:
        return self.point_data[frame][name].ravel().astype(float)

    def __getitem__(self, column: str) -> np.ndarray:
        return self.stats[column]

    def rms_speed(self, frame: int) -> float:
        return float(np.sqrt((self.velocities[frame] ** 2).sum(axis=1).mean()))


def fit_oscillation(signal: np.ndarray, interval: float) -> tuple[float, float]:
    """The frequency and damping ratio of a decaying wave, sampled about four times in a period, by Prony's method."""
    history = np.stack([signal[1:-1], signal[:-2], np.ones(len(signal) - 2)], axis=1)
    first, second, _ = np.linalg.lstsq(history, signal[2:], rcond=None)[0]
    exponent = np.log(np.roots([1, -first, -second]).astype(complex)[0]) / interval
    return abs(exponent.imag) / (2 * np.pi), -exponent.real / abs(exponent.imag)
