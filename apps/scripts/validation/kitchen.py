"""What anyone can try with a glass, a jar and a tap."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from validation.laboratory import first_mode
from validation.runs import Figure, G, Json, Run, body, error, typical

RADIUS, HEIGHT = 0.035, 0.11


def glass(lid: bool = False, **rest: Any) -> Json:
    return body("glass", "glass", {"radius": RADIUS, "height": HEIGHT, "lid": lid}, **rest)


def volume_below(level: float, tilt: float, radius: float = RADIUS, height: float = HEIGHT) -> float:
    """Of a tilted glass, where `level` is the height above its lip."""
    across = radius * np.linspace(-1, 1, 2001)
    depth = np.clip(height + (level - (radius - across) * np.sin(tilt)) / np.cos(tilt), 0, height)
    return float(np.trapz(depth * 2 * np.sqrt(radius**2 - across**2), across))


def tilt(
    plot: Axes, spacing: float = 0.004, degrees: float = 55, fill: float = 2.6e-4, duration: float = 8
) -> list[Figure]:
    """The lip is a parabolic weir. Its flow is 0.6 (π/2) √(g R / sin θ) times the head squared, so it never ends."""
    angle, turning = np.radians(degrees), 1.5
    moves = [{"time": turning, "rotation": [0, 0, -degrees], "ease": "linear"}]
    liquid = {"spacing": spacing, "surface_tension": 0}
    run = Run(duration, 4, keeps_particles=False, liquid=liquid, bodies=[glass(fill=fill, keyframes=moves)])
    time, dt = np.linspace(0.01, duration, round(50 * duration), retstep=True)
    weir, heads = [fill], np.linspace(0, 0.03, 16)
    for now in angle * np.minimum(time[1:] / turning, 1):
        head = np.interp(weir[-1], [volume_below(each, now) for each in heads], heads)
        weir.append(weir[-1] - dt * 0.6 * np.pi / 2 * np.sqrt(G * RADIUS / np.sin(now)) * head**2)
    kept = volume_below(0, angle)
    plot.plot(run["time"], 1e6 * (run["glass.volume"] - kept), label="Decant")
    plot.plot(time, 1e6 * (np.array(weir) - kept), "k--", label="an ideal weir")
    plot.set(xlabel="s", ylabel="ml above the lip", ylim=(0, None))
    return [Figure("more than a weir keeps", 1e6 * (run["glass.volume"][-1] - weir[-1]), -8, 8, "ml")]


def swirl(plot: Axes) -> list[Figure]:
    """A glass moved in a small circle carries a wave around. Its angular momentum decays at twice its damping."""
    depth, hertz = 0.05, 3.2
    moves = [
        {
            "time": t,
            "position": [0.004 * np.sin(2 * np.pi * hertz * t), 0, 0.004 * (1 - np.cos(2 * np.pi * hertz * t))],
            "ease": "linear",
        }
        for t in np.arange(1, 161) / 64
    ]
    run = Run(8, 4, bodies=[glass(fill=np.pi * RADIUS**2 * depth, keyframes=moves)])
    spin = np.array(
        [
            np.cross(x - x.mean(axis=0), v)[:, 1].mean() / (RADIUS**2 / 2)
            for x, v in zip(run.positions, run.velocities, strict=True)
        ]
    )
    plot.plot(run["time"], np.abs(spin), label="stirred for 2.5 s")
    plot.set(xlabel="s", ylabel="mean spin, rad/s")
    natural_hertz, measured = first_mode(RADIUS, depth)
    damping = np.log(spin[16] / spin[32]) / 4 / (4 * np.pi * natural_hertz)
    return [Figure("damping", damping / measured, 0.5, 3, "times the measured")]


def sink_or_swim(plot: Axes) -> list[Figure]:
    """A 30 mm ball is let go in the middle of 80 mm of water."""
    heights = {}
    for density in (1100, 950):
        ball = body("ball", "sphere", {"radius": 0.015}, position=[0, 0.04, 0], density=density)
        run = Run(6, 4, keeps_particles=False, bodies=[glass(fill=np.pi * RADIUS**2 * 0.08 - 1.414e-5), ball])
        heights[density] = 1000 * float(np.median(run["ball.y"][12:]))
    # With a twentieth of its volume above the water, its top is 4.1 mm out.
    return [
        Figure("heavy ball above the floor", heights[1100] - 15, -1, 1, "mm"),
        Figure("light ball from its draft", heights[950] - (80 + 4.1 - 15), -3, 3, "mm"),
    ]


def leaves_floor(
    plot: Axes,
    spacing: float = 0.004,
    kind: str = "box",
    size: tuple[float, float] = (0.025, 0.025),
    density: float = 917,
) -> list[Figure]:
    """A light body, `size` wide and high, starts on the floor in a corner of a tank. It must come to float."""
    width, height = size
    side, level = 2.8 * width, height + 2 * width
    shape: Json = {"size": [width, height, width]} if kind == "box" else {"radius": width / 2, "height": height}
    volume = width**2 * height * (1 if kind == "box" else np.pi / 4)
    corner = (side - width) / 2 - 1e-4
    bodies = [
        body("tank", "tank", {"size": [side, 2 * level, side]}, fill=side**2 * level - volume),
        body("float", kind, shape, position=[corner, height / 2 + 1e-4, corner], density=density),
    ]
    run = Run(5, 10, keeps_particles=False, liquid={"spacing": spacing}, bodies=bodies)
    floating = level - volume * (1 - density / 1000) / side**2 + height * (0.5 - density / 1000)
    return [Figure("from its draft", (run["float.y"][30:].mean() - floating) / spacing, -1, 1, "spacings")]


def free_jar(plot: Axes) -> list[Figure]:
    """A sealed jar falls freely whatever it holds, and stands still on a table."""
    shape = {"radius": 0.024, "height": 0.05, "thickness": 0.002, "lid": True}
    bounds = {"min": [-1] * 3, "max": [1] * 3}
    figures = []
    for viscosity in (0.001, 10, 300):
        jar = body("jar", "glass", shape, density=2500, fill=7e-5)
        run = Run(0.4, 5, keeps_particles=False, liquid={"viscosity": viscosity}, bodies=[jar], bounds=bounds)
        figures.append(error(f"fall at {viscosity:g} Pa s", -run["jar.y"][-1], G * 0.4**2 / 2, 2))
    bodies = [body("jar", "glass", shape, density=2500, fill=7e-5, position=[0, 0.002, 0]), body("table", "plane", {})]
    run = Run(2, 2, keeps_particles=False, liquid={"viscosity": 300}, bodies=bodies)
    return [*figures, Figure("walk on a table", 1000 * np.hypot(run["jar.x"], run["jar.z"]).max(), 0, 0.2, "mm")]


def tube_as_obj(axis: np.ndarray, radius: float) -> str:
    """An open tube around a curve in the plane z = 0."""
    sides = 20
    tangent = np.gradient(axis, axis=0)
    normal = tangent[:, ::-1] * [1, -1] / np.linalg.norm(tangent, axis=1, keepdims=True)
    lines = []
    for centre, across in zip(axis, normal, strict=True):
        for angle in 2 * np.pi * np.arange(sides) / sides:
            x, y = centre + radius * np.cos(angle) * across
            lines.append(f"v {x:.6f} {y:.6f} {radius * np.sin(angle):.6f}")
    for first in range(1, (len(axis) - 1) * sides + 1):
        second = first + 1 - (sides if first % sides == 0 else 0)
        lines.append(f"f {first} {second} {second + sides} {first + sides}")
    return "\n".join(lines) + "\n"


def siphon(plot: Axes) -> list[Figure]:
    """Blocks of water prime a tube over the wall of a tank. What lies outside both falls away."""
    bend = np.linspace(0, np.pi, 15)
    axis = np.concatenate(
        [
            [[0, y] for y in np.arange(0.016, 0.09, 0.008)],
            np.stack([0.04 - 0.04 * np.cos(bend), 0.096 + 0.04 * np.sin(bend)], axis=1),
            [[0.08, y] for y in np.arange(0.088, -0.07, -0.008)],
        ]
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tube.obj"
        path.write_text(tube_as_obj(axis, 0.012))
        run = Run(
            2.5,
            10,
            keeps_particles=False,
            bodies=[
                body("tank", "tank", {"size": [0.08, 0.088, 0.08]}),
                body("tube", "mesh", {"file": str(path), "thickness": 0.002}),
            ],
            blocks=[
                {"min": [-0.04, 0, -0.04], "max": [0.04, 0.088, 0.04]},
                {"min": [-0.016, 0.088, -0.016], "max": [0.096, 0.152, 0.016]},
                {"min": [0.064, -0.064, -0.016], "max": [0.096, 0.088, 0.016]},
            ],
            bounds={"min": [-0.1, -0.12, -0.1], "max": [0.2, 0.2, 0.1]},
        )
    return [Figure("level at the end, with the inlet at 16", 1000 * run["tank.volume"][-1] / 0.08**2, 0, 30, "mm")]


def ceiling(plot: Axes) -> list[Figure]:
    """A slab of water that starts against a ceiling falls from it."""
    roof = body("roof", "box", {"size": [0.2, 0.02, 0.2]}, position=[0, 0.01, 0])
    run = Run(0.3, 10, bodies=[roof], blocks=[{"min": [-0.04, -0.024, -0.04], "max": [0.04, 0, 0.04]}])
    return [
        Figure("still there after 0.3 s", 100 * (run.positions[-1][:, 1] > -0.02).sum() / run["particles"][0], 0, 10)
    ]


def full_jar(plot: Axes, radius: float = 0.022, height: float = 0.0493, flow: float = 7e-5) -> list[Figure]:
    """A tap keeps running in a sealed jar, which by default holds 75 ml."""
    jar = body("jar", "glass", {"radius": radius, "height": height, "lid": True})
    tap = {"position": [0, height - 0.01, 0], "radius": 0.006, "flow": flow}
    volume = np.pi * radius**2 * height
    run = Run(2 * volume / flow, 2, keeps_particles=False, bodies=[jar], emitters=[tap])
    return [
        error("volume put in", run["emitted"][-1] * 0.004**3, volume, 3),
        Figure("warnings", run.warnings, 1, 1, ""),
    ]


def still(plot: Axes) -> list[Figure]:
    """A glass at rest, a kilometre from the origin."""
    run = Run(10, 1, bodies=[glass(fill=2e-4, position=[1000, 0, 1000])])
    energy = run["kinetic_energy"] + run["potential_energy"]
    return [
        Figure("RMS speed", 1000 * max(run.rms_speed(frame) for frame in range(11)), 0, 5, "mm/s"),
        Figure("most energy gained", 100 * (energy.max() / energy[0] - 1), 0, 0.5),
    ]


def settle(plot: Axes, spacing: float = 0.02, length: float = 0.5, depth: float = 0.25) -> list[Figure]:
    """A wide tank is pushed once. Its wave has little damping, so any error that fed it would show within 30 s."""
    moves = [{"time": 0.5}, {"time": 0.9, "position": [0.033, 0, 0]}]
    tank = body("tank", "tank", {"size": [length, length, length / 3]}, fill=length**2 / 3 * depth, keyframes=moves)
    run = Run(30, 10, keeps_particles=False, liquid={"spacing": spacing}, bodies=[tank])
    energies = run["kinetic_energy"][20:300].reshape(4, -1).mean(axis=1)
    return [Figure("most kinetic energy kept over 7 s", 100 * (energies[1:] / energies[:-1]).max(), 0, 100)]


def shallow_settle(plot: Axes, spacing: float = 0.03, length: float = 1.2, depth: float = 0.21) -> list[Figure]:
    """The same in water that is few particles deep, where an error at the surface counts for more."""
    return typical(lambda packed: settle(plot, packed, length, depth), spacing)


def shake(plot: Axes, spacing: float = 0.004, fill: float = 2e-4, tumble_degrees: float = 0) -> list[Figure]:
    """A sealed glass is shaken at 3 m/s along every axis, and then stands."""
    corners = [[0.2, 0, 0], [0, 0.2, 0], [0, 0, 0.2], [0, 0, 0]]
    moves = [
        {"time": 0.14 * (n + 1), "position": corners[n % 4], "rotation": [tumble_degrees * (1 - n % 2), 0, 0]}
        for n in range(8)
    ]
    run = Run(4, 1, liquid={"spacing": spacing}, bodies=[glass(lid=True, fill=fill, keyframes=moves)])
    # Drops that stay on the wall and the lid are no part of the pool.
    pool = run.positions[-1][run.positions[-1][:, 1] < fill / (np.pi * RADIUS**2) + 5 * spacing]
    # The water still sloshes, and a tilted surface raises its centre of mass as it moves that off the axis.
    x, y, z = pool.mean(axis=0)
    level = 2 * y / (1 + 4 * (x**2 + z**2) / RADIUS**2)
    return [
        error("volume", level * np.pi * RADIUS**2, len(pool) * spacing**3, 2),
        Figure("particles that left", run["particles"][0] - round(run["glass.volume"][-1] / spacing**3), 0, 0, ""),
    ]


def tumble(plot: Axes, spacing: float = 0.003, fill: float = 1.1e-4, degrees: float = 80) -> list[Figure]:
    """The same with a glass that also turns, and has little water in it."""
    return typical(lambda packed: shake(plot, packed, fill, degrees), spacing)
