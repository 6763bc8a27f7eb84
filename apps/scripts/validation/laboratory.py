"""Cases that have been measured in a laboratory."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from validation.runs import Figure, G, Run, body, error, fit_oscillation, typical


def dam_break(plot: Axes) -> list[Figure]:
    """Martin and Moyce 1952: a column twice as high as its width a."""
    times = np.array([0.832, 1.219, 1.997, 2.547, 3.345, 4.034, 4.418, 5.091])
    fronts = np.array([1.217, 1.474, 2.292, 2.995, 4.134, 4.944, 5.881, 6.980])
    a = 0.05715
    rate = np.sqrt(2 * G / a)
    figures = []
    for method in ("isph", "dfsph", "mueller"):
        run = Run(
            5.5 / rate,
            20 * rate,
            liquid={"spacing": a / 16},
            solver={"method": method},
            bodies=[body("tank", "tank", {"size": [10 * a, 3 * a, 0.75 * a]}, position=[5 * a, 0, 0])],
            blocks=[{"min": [0, 0, -0.375 * a], "max": [a, 2 * a, 0.375 * a]}],
        )
        front = [np.quantile(x[:, 0], 0.995) / a for x in run.positions]
        plot.plot(run["time"] * rate, front, label=method)
        figures.append(
            Figure(method, 100 * np.abs(np.interp(times, run["time"] * rate, front) / fronts - 1).mean(), 0, 7)
        )
    plot.plot(times, fronts, "ko", label="Martin and Moyce")
    plot.set(xlabel="t √(2g/a)", ylabel="front / a")
    return figures


def sloshing(plot: Axes, measurements: Path | None = None) -> list[Figure]:
    """Faltinsen et al. 2000: the height 5 cm from the wall of a shaken tank."""
    length, depth, amplitude, rate = 1.73, 0.6, 0.032, 2 * np.pi / 1.3
    spacing = length / 86
    width, reach = 6 * spacing, 0.15
    moves = [
        {"time": t, "position": [amplitude * np.cos(rate * t), 0, 0], "ease": "linear"} for t in np.arange(1, 660) / 100
    ]
    tank = body(
        "tank",
        "tank",
        {"size": [length, 1.2, width]},
        position=[amplitude, 0, 0],
        fill=length * depth * width,
        keyframes=moves,
    )
    run = Run(6.5, 20, liquid={"spacing": spacing}, bodies=[tank])
    time = run["time"]
    # A weight that falls linearly from the wall. A plain count in a slab would jump by whole columns of particles.
    weights = np.array(
        [
            np.maximum(1 - (x[:, 0] - wall + length / 2) / reach, 0).sum()
            for x, wall in zip(run.positions, run["tank.x"], strict=True)
        ]
    )
    height = (weights - weights[0]) * spacing**3 / (reach / 2 * width)
    # The tank's linear modes, started from rest and averaged with the same weight.
    k = np.arange(1, 40, 2)[:, None] * np.pi / length
    natural = np.sqrt(G * k * np.tanh(k * depth))
    gain = 4 * amplitude * np.tanh(k * depth) / (k * length) * rate**2 / (natural**2 - rate**2)
    theory = (gain * np.sinc(k * reach / (2 * np.pi)) ** 2 * (np.cos(natural * time) - np.cos(rate * time))).sum(axis=0)
    plot.plot(time, 100 * height, label="Decant")
    plot.plot(time, 100 * theory, "k--", label="linear theory")
    plot.set(xlabel="s", ylabel="height at the wall, cm")
    figures = [Figure("RMS from linear theory", 100 * np.sqrt(np.mean((height - theory) ** 2)), 0, 2, "cm")]
    if measurements:
        measured = np.loadtxt(measurements, delimiter=",", skiprows=1)
        when, seen = measured[measured[:, 0] <= time[-1]].T
        rms = np.sqrt(np.mean((np.interp(when, time, height) - seen) ** 2))
        figures.append(Figure("RMS from the measurements", 100 * rms, 0, 2, "cm"))
    return figures


def first_mode(radius: float, depth: float) -> tuple[float, float]:
    """Lamb's frequency for water in a cylinder, and the damping ratio that Mikishev and Dorozhkin 1961 measured."""
    k = 1.8412 / radius
    hertz = np.sqrt((G * k + 0.072 / 1000 * k**3) * np.tanh(k * depth)) / (2 * np.pi)
    floor = 0.318 / np.sinh(k * depth) * (1 + (1 - depth / radius) / np.cosh(k * depth))
    return hertz, 0.79 * np.sqrt(1e-6 / np.sqrt(G * radius**3)) * (1 + floor)


def nudge(plot: Axes, spacing: float = 0.004, radius: float = 0.04, depth: float = 0.056) -> list[Figure]:
    """A glass is moved by an eighth of its radius, and its water rocks."""
    frames_per_period = 12
    hertz, measured = first_mode(radius, depth)
    moves = [{"time": 1 / hertz}, {"time": 1.5 / hertz, "position": [radius / 8, 0, 0]}]
    shape = {"radius": radius, "height": 3 * radius}
    glass = body("glass", "glass", shape, fill=np.pi * radius**2 * depth, keyframes=moves)
    run = Run(14 / hertz, frames_per_period * hertz, liquid={"spacing": spacing}, bodies=[glass])
    offset = np.array([x[:, 0].mean() for x in run.positions]) - run["glass.x"]
    plot.plot(run["time"], 1000 * offset, label="Decant")
    free = slice(2 * frames_per_period, None)
    decay = np.abs(offset[free]).max() * np.exp(-2 * np.pi * hertz * measured * (run["time"][free] - 2 / hertz))
    plot.plot(run["time"][free], 1000 * decay, "k--", label="Mikishev and Dorozhkin")
    plot.set(xlabel="s", ylabel="centre of mass, mm")
    frequency, damping = fit_oscillation(offset[free][:: frames_per_period // 4], 1 / (4 * hertz))
    return [
        error("frequency", frequency, hertz, 3),
        Figure("damping", damping / measured, 0.5, 3, "times the measured"),
    ]


def nudged_pan(plot: Axes) -> list[Figure]:
    """The same with coarse particles in shallow water, where an error at the surface counts for more."""
    return typical(lambda spacing: nudge(plot, spacing, radius=0.11, depth=0.064), 0.008)


def nudged_bucket(plot: Axes) -> list[Figure]:
    """Real water in a bucket has so little damping that the solver's own shows most here."""
    frequency, damping = typical(lambda spacing: nudge(plot, spacing, radius=0.13, depth=0.19), 0.012)
    return [frequency, Figure(damping.name, damping.value, 0.5, 4, damping.unit)]


def kleefsman(plot: Axes) -> list[Figure]:
    """Kleefsman et al. 2005: a dam break hits a box, whose sensor P1 peaks at 11.2 kPa at 0.415 s."""
    run = Run(
        0.8,
        200,
        keeps_particles=False,
        liquid={"spacing": 0.55 / 28},
        bodies=[
            body("tank", "tank", {"size": [3.22, 1, 1]}, position=[1.61, 0, 0]),
            body("box", "box", {"size": [0.161, 0.161, 0.403]}, position=[0.744, 0.0805, 0]),
        ],
        blocks=[{"min": [1.992, 0, -0.5], "max": [3.22, 0.55, 0.5]}],
        probes=[{"name": "P1", "position": [0.8245, 0.021, 0]}],
    )
    peak = run["P1.pressure"].argmax()
    plot.plot(run["time"], run["P1.pressure"] / 1000, label="Decant")
    plot.plot(0.415, 11.2, "ko", label="the measured peak")
    plot.set(xlabel="s", ylabel="pressure at P1, kPa")
    return [error("the peak", run["P1.pressure"][peak], 11200, 40), error("its time", run["time"][peak], 0.415, 10)]


def kramer(plot: Axes) -> list[Figure]:
    """Kramer et al. 2021: a sphere that floats half under is let go above its rest."""
    radius, drop, depth, basin, period = 0.15, 0.09, 0.9, 0.9, 0.756
    measured = np.array([-0.848, 0.640, -0.457])
    fill = np.pi * basin**2 * depth - 2 / 3 * np.pi * radius**3
    run = Run(
        1.3,
        100,
        keeps_particles=False,
        liquid={"spacing": 0.025},
        bodies=[
            body("basin", "glass", {"radius": basin, "height": 1.3, "thickness": 0.05}, fill=fill),
            body("sphere", "sphere", {"radius": radius}, position=[0, depth + drop, 0], density=500),
        ],
    )
    time, heave = run["time"], (run["sphere.y"] - depth) / drop
    peaks = [
        np.where(np.abs(time / period - (n + 1) / 2) < 0.2, heave / measured[n], -np.inf).argmax() for n in range(3)
    ]
    plot.plot(time, heave, label="Decant")
    plot.plot(np.arange(1, 4) * period / 2, measured, "ko", label="Kramer et al.")
    plot.set(xlabel="s", ylabel="heave / drop")
    return [
        error("period", time[peaks[2]] - time[peaks[0]], period, 5),
        *(
            Figure(f"extreme {n + 1}", 100 * (heave[peaks[n]] - measured[n]), -10, 10, "% of the drop")
            for n in range(3)
        ),
    ]
