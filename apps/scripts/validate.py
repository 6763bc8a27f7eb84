#!/usr/bin/python3
"""Runs the cases of docs/validation.md through build/decant, prints their errors and plots them."""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.axes import Axes

ROOT = Path(__file__).resolve().parents[2]
G = 9.81
Json = dict[str, Any]


def body(name: str, kind: str, shape: Json, **rest: Any) -> Json:
    return {"name": name, "shape": {"type": kind, **shape}, **rest}


def simulate(
    duration: float, fps: float, probe: Callable[[float, np.ndarray, np.ndarray], float], **scene: Any
) -> tuple[np.ndarray, np.ndarray]:
    """The table of stats.csv, and `probe(time, positions, velocities)` of every frame."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "scene.json").write_text(json.dumps({"version": 1, "duration": duration, **scene}))
        command = [str(ROOT / "build/decant"), "run", "scene.json", "--fps", str(fps), "--out", "."]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        stats: Any = np.genfromtxt(folder / "stats.csv", delimiter=",", names=True, deletechars="")
        frames = (meshio.read(path) for path in sorted(folder.glob("particles_*.vtk")))
        values = [
            probe(time, frame.points, frame.point_data["velocity"])
            for time, frame in zip(stats["time"], frames, strict=True)
        ]
        return stats, np.array(values)


def dam_break(plot: Axes, options: argparse.Namespace) -> str:
    # Martin and Moyce 1952, a column twice as high as its width a.
    times = np.array([0.832, 1.219, 1.997, 2.547, 3.345, 4.034, 4.418, 5.091])
    fronts = np.array([1.217, 1.474, 2.292, 2.995, 4.134, 4.944, 5.881, 6.980])
    a = 0.05715
    rate = np.sqrt(2 * G / a)
    errors = []
    for method in ("dfsph", "mueller"):
        stats, front = simulate(
            5.5 / rate,
            20 * rate,
            lambda _, x, v: np.quantile(x[:, 0], 0.995) / a,
            liquid={"spacing": a / 16},
            solver={"method": method},
            bodies=[body("tank", "tank", {"size": [10 * a, 3 * a, 0.75 * a]}, position=[5 * a, 0, 0])],
            blocks=[{"min": [0, 0, -0.375 * a], "max": [a, 2 * a, 0.375 * a]}],
        )
        plot.plot(stats["time"] * rate, front, label=method)
        errors.append(f"{method} {np.abs(np.interp(times, stats['time'] * rate, front) / fronts - 1).mean():.1%}")
    plot.plot(times, fronts, "ko", label="Martin and Moyce")
    plot.set(xlabel="t √(2g/a)", ylabel="front / a")
    return "mean error " + ", ".join(errors)


def sloshing(plot: Axes, options: argparse.Namespace) -> str:
    length, depth, amplitude, rate = 1.73, 0.6, 0.032, 2 * np.pi / 1.3
    spacing = length / 86
    width, slab = 6 * spacing, 5 * spacing
    moves = [
        {"time": t, "position": [amplitude * np.cos(rate * t), 0, 0], "ease": "linear"} for t in np.arange(1, 660) / 100
    ]
    stats, count = simulate(
        6.5,
        20,
        lambda t, x, v: (x[:, 0] < amplitude * np.cos(rate * t) - length / 2 + slab).sum(),
        liquid={"spacing": spacing},
        bodies=[
            body(
                "tank",
                "tank",
                {"size": [length, 1.2, width]},
                position=[amplitude, 0, 0],
                fill=length * depth * width,
                keyframes=moves,
            )
        ],
    )
    time, height = stats["time"], (count - count[0]) * spacing**3 / (slab * width)
    # The tank's linear modes, started from rest and averaged over the same slab.
    k = np.arange(1, 40, 2)[:, None] * np.pi / length
    natural = np.sqrt(G * k * np.tanh(k * depth))
    gain = (
        4 * amplitude * np.tanh(k * depth) / (k * length) * rate**2 / (natural**2 - rate**2) * np.sinc(k * slab / np.pi)
    )
    theory = (gain * (np.cos(natural * time) - np.cos(rate * time))).sum(axis=0)
    plot.plot(time, 100 * height, label="Decant")
    plot.plot(time, 100 * theory, "k--", label="linear theory")
    plot.set(xlabel="s", ylabel="height at the wall, cm")
    figures = f"RMS {100 * np.sqrt(np.mean((height - theory) ** 2)):.2f} cm from linear theory"
    if options.sloshing_data:
        measured = np.loadtxt(options.sloshing_data, delimiter=",", skiprows=1)
        when, seen = measured[measured[:, 0] <= 6.5].T
        for name, series in (("Decant", height), ("linear theory", theory)):
            error = np.sqrt(np.mean((np.interp(when, time, series) - seen) ** 2))
            figures += f"; {name} {100 * error:.2f} cm from the measurement"
    return figures


def archimedes(plot: Axes, options: argparse.Namespace) -> str:
    fill, raft, stone, fixed = 0.4 * 0.2 * 0.16, 0.12 * 0.06 * 0.12, 4 / 3 * np.pi * 0.025**3, 0.08**3
    bodies = [
        body("tank", "tank", {"size": [0.4, 0.35, 0.2]}, fill=fill),
        body("raft", "box", {"size": [0.12, 0.06, 0.12]}, position=[-0.11, 0.21, 0], density=500),
        body("stone", "sphere", {"radius": 0.025}, position=[0.02, 0.21, 0], density=2500),
        body("fixed", "box", {"size": [0.08] * 3}, position=[0.12, 0.08, 0]),
    ]
    stats, _ = simulate(6, 20, lambda *_: 0, liquid={"spacing": 0.01}, bodies=bodies)
    level = (fill + raft / 2 + stone + fixed) / (0.4 * 0.2)
    plot.plot(stats["time"], 1000 * stats["raft.y"], label="a raft of half water's density")
    plot.axhline(1000 * level, color="k", linestyle="--", label="Archimedes")
    plot.set(xlabel="s", ylabel="height of its centre, mm")
    late = stats[stats["time"] >= 4]
    weight = -sum(late[f"{each['name']}.force_y"].mean() for each in bodies)
    draft = late["raft.y"].mean() - level
    lift = late["fixed.force_y"].mean() / (1000 * G * fixed)
    return f"draft {1000 * draft:+.1f} mm, buoyancy {lift - 1:+.1%}, weight {weight / (1000 * G * fill) - 1:+.1%}"


def huppert(plot: Axes, options: argparse.Namespace) -> str:
    stats, radius = simulate(
        2,
        10,
        lambda _, x, v: np.quantile(np.hypot(x[:, 0], x[:, 2]), 0.995) + 0.002,
        liquid={"spacing": 0.004, "density": 1400, "viscosity": 14, "surface_tension": 0},
        bodies=[body("floor", "plane", {})],
        blocks=[{"min": [-0.06, 0, -0.06], "max": [0.06, 0.068, 0.06]}],
    )
    theory = 0.894 * (G * (stats["particles"] * 0.004**3) ** 3 * stats["time"] / (3 * 0.01)) ** (1 / 8)
    plot.plot(stats["time"], 100 * radius, label="Decant")
    plot.plot(stats["time"][1:], 100 * theory[1:], "k--", label="Huppert")
    plot.set(xlabel="s", ylabel="radius, cm")
    return f"radius {radius[-1] / theory[-1] - 1:+.1%} at 2 s"


def torricelli(plot: Axes, options: argparse.Namespace) -> str:
    radius, hole, below = 0.06, 0.016, 0.02

    def jet_speed(time: float, x: np.ndarray, v: np.ndarray) -> float:
        in_jet = np.abs(x[:, 1] + below) < 0.005
        return -v[in_jet, 1].mean() if in_jet.any() else np.nan

    tank = body("tank", "lathe", {"profile": [[hole, 0], [radius, 0], [radius, 0.25]]}, fill=np.pi * radius**2 * 0.2)
    stats, speed = simulate(1.5, 40, jet_speed, liquid={"spacing": 0.005}, bodies=[tank])
    theory = np.sqrt(2 * G * (stats["tank.volume"] / (np.pi * radius**2) + below))
    plot.plot(stats["time"], speed, label="Decant")
    plot.plot(stats["time"], theory, "k--", label="Torricelli")
    plot.set(xlabel="s", ylabel="jet speed, m/s", ylim=(0, None))
    return f"speed {(speed / theory)[stats['time'] >= 0.3].mean() - 1:+.1%}"


def rayleigh(plot: Axes, options: argparse.Namespace) -> str:
    spacing, half = 0.0005, np.array([0.004, 0.0055, 0.004])
    period = 2 * np.pi * np.sqrt(1000 * 6 * half.prod() / np.pi / (8 * 0.072))
    stats, stretch = simulate(
        2.4 * period,
        60 / period,
        lambda _, x, v: 2 * x[:, 1].std() / (x[:, 0].std() + x[:, 2].std()),
        gravity=[0, 0, 0],
        liquid={"spacing": spacing},
        blocks=[{"min": list(-half), "max": list(half)}],
    )
    time = stats["time"] / period
    # It is round twice in each period.
    before = np.flatnonzero(np.diff(stretch > 1))
    rounds = time[before] + (1 - stretch[before]) / np.diff(stretch)[before] / 60
    plot.plot(time, stretch, label="Decant")
    plot.plot(time, 1 + (stretch[0] - 1) * np.cos(2 * np.pi * time), "k--", label="Rayleigh, undamped")
    plot.set(xlabel="Rayleigh's periods", ylabel="length / width", ylim=(0.55, 1.6))
    return f"period {rounds[2] - rounds[0] - 1:+.1%}"


def main() -> None:
    cases = {case.__name__: case for case in (dam_break, sloshing, archimedes, huppert, torricelli, rayleigh)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(cases), default=list(cases))
    parser.add_argument("--plot", type=Path, default=Path("validation.png"))
    parser.add_argument("--sloshing-data", type=Path, help="a CSV file of seconds and metres, under one header line")
    options = parser.parse_args()
    figure, plots = plt.subplots(2, 3, figsize=(13, 7), layout="constrained")
    for name, plot in zip(options.only, plots.flat, strict=False):
        print(f"{name}: {cases[name](plot, options)}", flush=True)
        plot.set_title(name.replace("_", " ").capitalize())
        plot.legend(frameon=False)
    figure.savefig(options.plot, dpi=90)


if __name__ == "__main__":
    main()
