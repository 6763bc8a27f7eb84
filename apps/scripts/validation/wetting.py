"""Drops, puddles and streams on solids."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from validation.kitchen import volume_below
from validation.runs import Figure, G, Json, Run, body, error, typical

FLOOR = body("floor", "plane", {})
ROOM = {"min": [-1] * 3, "max": [1] * 3}


def slab(side: float, height: float) -> list[Json]:
    return [{"min": [-side / 2, 0, -side / 2], "max": [side / 2, height, side / 2]}]


def cap(plot: Axes, angles: tuple[int, ...] = (40, 80, 100), side: float = 0.003) -> list[Figure]:
    """With no weight, a drop comes to rest as a spherical cap. The floor has its own contact angle."""
    figures = []
    for degrees in angles:
        liquid = {"spacing": 0.00025, "viscosity": 0.01}
        floor = {**FLOOR, "contact_angle": degrees}
        run = Run(0.2, 40, gravity=[0, 0, 0], liquid=liquid, bodies=[floor], blocks=slab(side, side / 2), bounds=ROOM)
        rise = 1 - np.cos(np.radians(degrees))
        radius = np.cbrt(side**3 / 2 / (np.pi * rise**2 * (1 - rise / 3)))
        centroid = radius * rise * (1 - rise / 4) / (3 - rise)
        figures.append(error(f"height at {degrees}°", run.positions[-1][:, 1].mean(), centroid, 15))
        # A drop twitches now and then, so one frame would say little.
        speed = float(np.mean([run.rms_speed(frame) for frame in range(4, 9)]))
        figures.append(Figure(f"RMS speed at {degrees}°", 1000 * speed, 0, 10, "mm/s"))
    return figures


def puddle(
    plot: Axes,
    spacing: float = 0.001,
    angles: tuple[int, ...] = (60, 100, 140),
    tension: float = 0.072,
    density: float = 1000,
) -> list[Figure]:
    """A wide puddle is 2 sin(θ/2) capillary lengths deep. By default that length is 2.7 spacings."""
    figures = []
    liquid = {"spacing": spacing, "density": density, "viscosity": density / 1e5, "surface_tension": tension}
    for degrees in angles:
        wetting = {"contact_angle": degrees, "contact_hysteresis": 0}
        run = Run(1.5, 2, liquid=liquid | wetting, bodies=[FLOOR], blocks=slab(45 * spacing, 4 * spacing))
        points = run.positions[-1]
        is_central = np.linalg.norm((points - points.mean(axis=0))[:, ::2], axis=1) < 10 * spacing
        theory = 2 * np.sin(np.radians(degrees / 2)) * np.sqrt(tension / (density * G))
        figures.append(error(f"depth at {degrees}°", 2 * points[is_central, 1].mean(), theory, 15))
    return figures


def slope(plot: Axes) -> list[Figure]:
    """Furmidge: with 30° of hysteresis, drops of up to about 40 µl stay on a slope of 30°."""
    gravity = G * np.array([np.sin(np.pi / 6), -np.cos(np.pi / 6), 0])

    def slide(side: float, low: float, high: float, spacing: float) -> list[Figure]:
        liquid = {"spacing": spacing, "contact_hysteresis": 30}
        run = Run(
            0.4, 5, gravity=list(gravity), liquid=liquid, bodies=[FLOOR], blocks=slab(side, side / 2), bounds=ROOM
        )
        travel = run.positions[2][:, 0].mean() - run.positions[1][:, 0].mean()
        return [Figure(f"travel of {1e9 * side**3 / 2:.0f} µl in 0.2 s", 1000 * travel, low, high, "mm")]

    return typical(partial(slide, 0.0022, -0.5, 0.5), 0.000275) + typical(partial(slide, 0.0085, 5, 200), 0.00085)


def clinging(
    run: Run, frames: int, leaps_beyond_m: float, flow: float, degrees: int, low: float, high: float
) -> Figure:
    """The share of the liquid below the glass, in the last frames, that has run back along its outside."""
    points = np.concatenate(run.positions[-frames:])
    share = 100 * np.mean(points[points[:, 1] < -0.05, 0] < leaps_beyond_m)
    return Figure(f"clings at {1e6 * flow:g} ml/s and {degrees}°", share, low, high)


def teapot(plot: Axes) -> list[Figure]:
    """A tap feeds a tilted glass. A slow stream runs back along its outside, unless the glass repels water."""
    figures = []
    for flow, degrees, low, high in ((8e-6, 30, 90, 100), (1e-4, 30, 0, 20), (8e-6, 140, 0, 0)):
        shape = {"radius": 0.02, "height": 0.05, "thickness": 0.003}
        run = Run(
            2,
            10,
            liquid={"spacing": 0.002},
            bodies=[body("glass", "glass", shape, rotation=[0, 0, -60], fill=2.4e-5, contact_angle=degrees)],
            emitters=[{"position": [0.012, 0.014, 0], "radius": 0.008, "flow": flow}],
            bounds={"min": [-0.1, -0.07, -0.1], "max": [0.2, 0.1, 0.1]},
        )
        figures.append(clinging(run, 5, 0.03, flow, degrees, low, high))
    return figures


def coarse_teapot(plot: Axes) -> list[Figure]:
    """The same with a drinking glass, at the default spacing, and also at the default angle."""

    def pour(flow: float, degrees: int, low: float, high: float, spacing: float = 0.004) -> list[Figure]:
        shape = {"radius": 0.032, "height": 0.09}
        run = Run(
            4,
            10,
            liquid={"spacing": spacing},
            bodies=[body("glass", "glass", shape, rotation=[0, 0, -60], fill=1.1e-4, contact_angle=degrees)],
            emitters=[{"position": [0.025, 0.025, 0], "radius": 0.012, "flow": flow}],
            bounds={"min": [-0.1, -0.12, -0.1], "max": [0.25, 0.1, 0.1]},
        )
        return [clinging(run, 15, 0.075, flow, degrees, low, high)]

    return [
        *pour(1.5e-5, 30, 70, 100),
        *pour(1.2e-4, 30, 0, 30),
        *typical(partial(pour, 8e-6, 80, 70, 100), 0.004),
        *pour(6e-5, 80, 0, 30),
        *pour(1.5e-5, 140, 0, 0),
    ]


def mug(plot: Axes, spacing: float, tilt_degrees: float, contact_degrees: int) -> list[Figure]:
    """The same with a wider and thicker vessel. What clings falls nearer to the base than the lip is."""
    radius, height, thickness = 0.04, 0.085, 0.005
    tilt = np.radians(tilt_degrees)
    lip = height * np.sin(tilt) + (radius + thickness) * np.cos(tilt)
    shape = {"radius": radius, "height": height, "thickness": thickness}
    vessel = body("mug", "glass", shape, rotation=[0, 0, -tilt_degrees], contact_angle=contact_degrees)
    fill = volume_below(0, tilt, radius, height)
    figures = []
    for flow, low, high in ((6e-6, 70, 100), (9e-5, 0, 30)):
        run = Run(
            6,
            10,
            liquid={"spacing": spacing},
            bodies=[vessel | {"fill": fill}],
            emitters=[{"position": [0.03, 0.02, 0], "radius": 0.012, "flow": flow}],
            bounds={"min": [-0.1, -0.12, -0.1], "max": [0.25, 0.1, 0.1]},
        )
        figures.append(clinging(run, 25, lip - 0.02, flow, contact_degrees, low, high))
    return figures


def drip(plot: Axes) -> list[Figure]:
    """Tate: a drop hangs from a ceiling until it weighs about as much as the tension around it."""
    roof = body("roof", "box", {"size": [0.06, 0.01, 0.06]}, position=[0, 0.005, 0])
    figures = []
    for side, low, high in ((0.004, 99, 100), (0.01, 0, 50)):
        block = {"min": [-side / 2, -side / 2, -side / 2], "max": [side / 2, 0, side / 2]}
        run = Run(0.6, 5, liquid={"spacing": 0.0005}, bodies=[roof], blocks=[block])
        hanging = 100 * (run.positions[-1][:, 1] > -0.015).sum() / run["particles"][0]
        figures.append(Figure(f"of {1e9 * side**3 / 2:.0f} µl, still hangs", hanging, low, high))
    return figures


def last_drip(plot: Axes) -> list[Figure]:
    """A small glass is emptied and held. A drop stays on the outside of its lip."""
    moves = [{"time": 0.8, "rotation": [0, 0, -100]}]
    shape = {"radius": 0.01, "height": 0.02, "thickness": 0.002}
    glass = body("glass", "glass", shape, fill=3e-6, contact_angle=50, keyframes=moves)
    run = Run(3, 2, liquid={"spacing": 0.001}, bodies=[glass], bounds={"min": [-0.05] * 3, "max": [0.08] * 3})
    lip_height = -0.02 * np.sin(np.radians(10)) - 0.012 * np.cos(np.radians(10))
    return [Figure("hangs below the lip after 2 s", float((run.positions[-1][:, 1] < lip_height).sum()), 5, 200, "µl")]


def coil(plot: Axes) -> list[Figure]:
    """A thread of thick honey buckles where it lands, and so leaves the tap's axis by about its own radius."""
    liquid = {"preset": "honey", "spacing": 0.0015, "viscosity": 30}
    run = Run(
        1.4, 20, liquid=liquid, bodies=[FLOOR], emitters=[{"position": [0, 0.1, 0], "radius": 0.004, "flow": 8e-6}]
    )
    offsets = [np.hypot(*x[np.abs(x[:, 1] - 0.02) < 0.002][:, ::2].mean(axis=0)) for x in run.positions[16:]]
    return [Figure("mean offset 2 cm up", 1000 * float(np.mean(offsets)), 1, 10, "mm")]
