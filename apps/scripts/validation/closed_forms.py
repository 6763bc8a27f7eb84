"""Cases that have a solution in closed form."""

import numpy as np
from matplotlib.axes import Axes

from validation.runs import Figure, G, Run, body, error


def archimedes(plot: Axes) -> list[Figure]:
    fill, raft, stone = 0.3 * 0.2 * 0.12, 0.12 * 0.06 * 0.12, 4 / 3 * np.pi * 0.025**3
    bodies = [
        body("tank", "tank", {"size": [0.3, 0.3, 0.2]}, fill=fill),
        body("raft", "box", {"size": [0.12, 0.06, 0.12]}, position=[-0.06, 0.16, 0], density=500),
        body("stone", "sphere", {"radius": 0.025}, position=[0.08, 0.16, 0], density=2500),
    ]
    run = Run(6, 20, keeps_particles=False, liquid={"spacing": 0.01}, bodies=bodies)
    level = (fill + raft / 2 + stone) / (0.3 * 0.2)
    plot.plot(run["time"], 1000 * run["raft.y"], label="a raft of half water's density")
    plot.axhline(1000 * level, color="k", linestyle="--", label="Archimedes")
    plot.set(xlabel="s", ylabel="height of its centre, mm")
    late = run["time"] >= 4
    weight = -sum(run[f"{each['name']}.force_y"][late].mean() for each in bodies)
    return [
        Figure("draft", 1000 * (run["raft.y"][late].mean() - level), -3, 3, "mm"),
        error("weight", weight, 1000 * G * fill, 1),
    ]


def lift(plot: Axes, spacing: float = 0.004) -> list[Figure]:
    """Archimedes' force on a sunken cube that lies askew to the particles."""
    side = 0.032
    bodies = [
        body("tank", "tank", {"size": [0.08, 0.12, 0.08]}, fill=0.08**3),
        body("cube", "box", {"size": [side] * 3}, position=[0.002, 0.041, 0], rotation=[10, 25, 15]),
    ]
    run = Run(1.5, 20, keeps_particles=False, liquid={"spacing": spacing}, bodies=bodies)
    return [error("lift", run["cube.force_y"][15:].mean(), 1000 * G * side**3, 3)]


def huppert(plot: Axes) -> list[Figure]:
    run = Run(
        2,
        10,
        liquid={"spacing": 0.004, "density": 1400, "viscosity": 14, "surface_tension": 0},
        bodies=[body("floor", "plane", {})],
        blocks=[{"min": [-0.06, 0, -0.06], "max": [0.06, 0.068, 0.06]}],
    )
    radius = np.array([np.quantile(np.hypot(x[:, 0], x[:, 2]), 0.995) + 0.002 for x in run.positions])
    theory = 0.894 * (G * (run["particles"] * 0.004**3) ** 3 * run["time"] / (3 * 0.01)) ** (1 / 8)
    plot.plot(run["time"], 100 * radius, label="Decant")
    plot.plot(run["time"][1:], 100 * theory[1:], "k--", label="Huppert")
    plot.set(xlabel="s", ylabel="radius, cm")
    return [error("radius at 2 s", radius[-1], theory[-1], 5)]


def torricelli(plot: Axes, spacing: float = 0.004, hole: float = 0.016, radius: float = 0.05) -> list[Figure]:
    below = 0.02
    tank = body("tank", "lathe", {"profile": [[hole, 0], [radius, 0], [radius, 0.2]]}, fill=np.pi * radius**2 * 0.15)
    run = Run(0.8, 40, liquid={"spacing": spacing}, bodies=[tank])
    steady = np.flatnonzero(run["time"] >= 0.25)
    speed = np.array([-run.velocities[k][np.abs(run.positions[k][:, 1] + below) < 0.005, 1].mean() for k in steady])
    # Bernoulli, with the speed of the falling surface.
    sinking = np.gradient(run["tank.volume"], run["time"]) / (np.pi * radius**2)
    theory = np.sqrt(2 * G * (run["tank.volume"] / (np.pi * radius**2) + below) + sinking**2)[steady]
    plot.plot(run["time"][steady], speed, label="Decant")
    plot.plot(run["time"][steady], theory, "k--", label="Torricelli")
    plot.set(xlabel="s", ylabel="jet speed, m/s", ylim=(0, 2))
    return [error("speed", (speed / theory).mean(), 1, 8)]


def rolling(plot: Axes) -> list[Figure]:
    """A solid cylinder rolls down a slope with two thirds of the acceleration of sliding."""
    slope = np.radians(10)
    bodies = [
        body("floor", "plane", {}, friction=1),
        body(
            "roller",
            "cylinder",
            {"radius": 0.02, "height": 0.06},
            position=[0, 0.02, 0],
            rotation=[90, 0, 0],
            density=1000,
            friction=1,
        ),
    ]
    gravity = [G * np.sin(slope), -G * np.cos(slope), 0]
    run = Run(0.8, 10, keeps_particles=False, gravity=gravity, bodies=bodies, bounds={"min": [-1] * 3, "max": [1] * 3})
    return [error("distance", run["roller.x"][-1], G * np.sin(slope) * 0.8**2 / 3, 2)]
