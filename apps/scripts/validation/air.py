"""Trapped air. No constant was chosen on these sizes. One that is used so needs a new size here."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from validation.runs import Figure, G, Json, Run, body, error, typical

ATMOSPHERE_PA = 101325
HEAT_CAPACITY_RATIO = 1.4
DRAINS = [{"min": [-1, -0.4, -1], "max": [1, -0.12, 1]}]
UPSIDE_DOWN = [0, 0, 180]


def water(spacing: float) -> Json:
    return {"preset": "water", "spacing": spacing}


def tank(width: float, height: float, level: float) -> Json:
    return body("tank", "tank", {"size": [width, height, width]}, fill=width**2 * level)


def filling(container: str, low: float, high: float) -> Json:
    return {"min": [-1, low, -1], "max": [1, high, 1], "container": container}


def lowered_bell(radius: float, height: float, depth: float, spacing: float, seconds: float) -> tuple[float, Run]:
    """An upturned glass goes down until its rim is `depth` under. Gives the part of it that is air."""
    level = depth + 3 * spacing
    bell = body("bell", "glass", {"radius": radius, "height": height, "thickness": spacing / 2}, rotation=UPSIDE_DOWN)
    bell["position"] = [0, level + height + 2 * spacing, 0]
    bell["keyframes"] = [{"time": seconds, "position": [0, level - depth + height, 0]}]
    probes = [{"name": "air", "position": [0, level - depth + 0.8 * height, 0]}]
    bodies = [tank(4 * radius, level + 2 * height, level), bell]
    run = Run(seconds + 1, 4, False, liquid=water(spacing), bodies=bodies, probes=probes)
    return 1 - run["bell.volume"][-3:].mean() / (np.pi * radius**2 * height), run


def upturned_glass(_: Axes, radius: float = 0.029, height: float = 0.056) -> list[Figure]:
    def case(spacing: float) -> list[Figure]:
        air, run = lowered_bell(radius, height, 0.09, spacing, 1.5)
        outside = np.pi * (radius + spacing / 2) ** 2 * (height + spacing / 2)
        displaced = outside - np.pi * radius**2 * height * (1 - air)
        lift = error("lift", run["bell.force_y"][-3:].mean(), 1000 * G * displaced, 10)
        return [Figure("the part that stays dry", 100 * air, 88, 100), lift]

    return typical(case, 0.0054, 3)


def diving_bell(_: Axes, radius: float = 0.51, height: float = 1.25, depth: float = 6.3) -> list[Figure]:
    """The air ends at the pressure of the water's surface in the bell, and has exchanged no heat."""

    def case(spacing: float) -> list[Figure]:
        air, run = lowered_bell(radius, height, depth, spacing, 10)
        # The bell's air raises the level in the tank.
        head = depth + air * np.pi * height / 4**2 - (1 - air) * height
        adiabatic = (1 + 1000 * G * head / ATMOSPHERE_PA) ** (-1 / HEAT_CAPACITY_RATIO)
        pressure = error("the air's pressure", run["air.pressure"][-3:].mean(), 1000 * G * head, 5)
        return [error("the air's volume", air, adiabatic, 12), pressure]

    return typical(case, 0.118, 3)


def piston(_: Axes, radius: float = 0.034, gap: float = 0.05, stroke: float = 0.015) -> list[Figure]:
    """A piston compresses the air over the water in a jar."""
    level, thickness = 0.03, 0.012
    jar = body("jar", "glass", {"radius": radius, "height": 0.11}, fill=np.pi * radius**2 * level)
    start = level + gap + thickness / 2
    plug = body("piston", "cylinder", {"radius": radius + 0.001, "height": thickness}, position=[0, start, 0])
    plug["keyframes"] = [{"time": 0.1}, {"time": 0.5, "position": [0, start - stroke, 0]}]
    probes = [{"name": "air", "position": [0, level + gap / 3, 0]}]
    run = Run(0.8, 10, False, liquid=water(0.005), bodies=[jar, plug], probes=probes)
    pressure = ATMOSPHERE_PA * ((gap / (gap - stroke)) ** HEAT_CAPACITY_RATIO - 1)
    force = error("the force on the piston", run["piston.force_y"][-1], pressure * np.pi * radius**2, 10)
    return [error("the air's pressure", run["air.pressure"][-1], pressure, 10), force]


def emptying_time(run: Run) -> tuple[float, np.ndarray]:
    """Seconds in which the bottle would empty at the pace of its first 80%, and what leaves in each of those frames."""
    left = run["bottle.volume"] / run["bottle.volume"][0]
    end = int(np.argmax(left <= 0.2)) or len(left) - 1
    return run["time"][end] / (1 - left[end]), -np.diff(left[: end + 1])


def glugging_bottle(_: Axes, diameter: float = 0.068, hole: float = 0.031, length: float = 0.13) -> list[Figure]:
    """Clanet and Searby 2004: a cylinder with a hole in its floor empties in 3 L / √(g D) (D / d)^2.5."""
    expected = 3 * length / np.sqrt(G * diameter) * (diameter / hole) ** 2.5
    thickness, top = 0.002, length + 0.012
    # The wall's round end narrows the hole by its thickness.
    profile = [[0, 0], [diameter / 2, 0], [diameter / 2, top], [(hole + thickness) / 2, top]]
    bottle = body("bottle", "lathe", {"profile": profile, "thickness": thickness}, position=[0, top, 0])
    bottle["rotation"] = UPSIDE_DOWN
    blocks = [filling("bottle", 0, length)]

    def case(spacing: float) -> list[Figure]:
        run = Run(1.5 * expected, 50, False, liquid=water(spacing), bodies=[bottle], blocks=blocks, drains=DRAINS)
        seconds, flow = emptying_time(run)
        surges = np.diff((flow > flow.mean()).astype(int)) == 1
        return [Figure("time", 100 * (seconds / expected - 1), -30, 40), Figure("glugs", surges.sum(), 6, 40, "")]

    return typical(case, 0.004, 3)


def plunging_bell(_: Axes, radius: float = 0.39, height: float = 0.95, depth: float = 4.4) -> list[Figure]:
    """It goes down so quickly that cavities open beside its rim. They must not carry its air off."""

    def case(spacing: float) -> list[Figure]:
        adiabatic = (1 + 1000 * G * depth / ATMOSPHERE_PA) ** (-1 / HEAT_CAPACITY_RATIO)
        return [error("the air's volume", lowered_bell(radius, height, depth, spacing, 4)[0], adiabatic, 12)]

    return typical(case, 0.094, 3)


def taylor_bubble(_: Axes, diameter: float = 0.05, length: float = 0.3) -> list[Figure]:
    """Dumitrescu 1943: air rises into a closed tube at 0.351 √(g D), and the tube empties at that pace."""
    tube = body("bottle", "glass", {"radius": diameter / 2, "height": length, "thickness": 0.002})
    tube |= {"position": [0, length, 0], "rotation": UPSIDE_DOWN}
    run = Run(1, 20, False, liquid=water(0.004), bodies=[tube], blocks=[filling("bottle", 0, length)], drains=DRAINS)
    speed = -np.polyfit(run["time"][8:], run["bottle.volume"][8:], 1)[0] / (np.pi * diameter**2 / 4)
    return [error("the bubble's speed", speed, 0.351 * np.sqrt(G * diameter), 20)]


def void_in(positions: np.ndarray, half_width: float, top: float, spacing: float) -> np.ndarray:
    """The nodes of a grid of half a spacing, around the axis, that have no particle within a spacing."""
    step = spacing / 2
    across = np.arange(-half_width, half_width, step)
    void = []
    for height in np.arange(spacing, top, step):
        near = positions[np.abs(positions[:, 1] - height) < spacing]
        nodes = np.stack(np.meshgrid(across, [height], across), axis=-1).reshape(-1, 3)
        void.append(nodes[np.linalg.norm(nodes[:, None] - near, axis=2).min(axis=1) > spacing])
    return np.concatenate(void)


def rising_bubble(_: Axes, diameter: float = 0.044, radius: float = 0.064, spacing: float = 0.0054) -> list[Figure]:
    """Davies and Taylor 1950: it rises at 0.71 √(g d), less Wallis's allowance for the wall, at any frame rate."""
    speed = 0.71 * np.sqrt(G * diameter) * 1.13 * np.exp(-diameter / (2 * radius))
    glass = body("glass", "glass", {"radius": radius, "height": 0.3}, fill=np.pi * radius**2 * 0.24)
    tap = {"air": True, "position": [0, 0.03, 0], "direction": [0, 1, 0], "stop": 0.1}
    tap["flow"] = np.pi / 6 * diameter**3 / 0.1
    figures = []
    for fps in (20, 500):
        run = Run(0.4, fps, liquid=water(spacing), bodies=[glass], emitters=[tap])
        voids = [void_in(run.positions[k * fps // 10], 0.7 * radius, 0.23, spacing) for k in (2, 3, 4)]
        # The void ends half a spacing short of the surface.
        width = np.cbrt(6 / np.pi * np.mean([len(void) for void in voids])) * spacing / 2 + spacing
        rise = voids[2][:, 1].mean() - voids[0][:, 1].mean()
        figures += [error(f"its size at {fps} Hz", width, diameter, 15), error("its speed", rise / 0.2, speed, 25)]
    return figures


def finger_on_straw(_: Axes, radius: float = 0.005, depth: float = 0.047, spacing: float = 0.0024) -> list[Figure]:
    foot, length, lift = 0.007, 0.085, 0.08
    straw = body("straw", "lathe", {"profile": [[radius, 0], [radius, length]], "thickness": 0.001})
    straw |= {"position": [0, foot, 0], "keyframes": [{"time": 0.7}, {"time": 1.7, "position": [0, foot + lift, 0]}]}
    away, closed = [0, length + 0.02, 0], [0, length + 0.0045, 0]
    finger = body("finger", "cylinder", {"radius": 2 * radius, "height": 0.01}, parent="straw", position=away)
    finger["keyframes"] = [{"time": 0.2}, {"time": 0.6, "position": closed}, {"time": 3}]
    finger["keyframes"] += [{"time": 3.2, "position": away}]
    cup = body("cup", "glass", {"radius": 0.017, "height": 0.07})
    run = Run(4, 1, liquid=water(spacing), bodies=[cup, straw, finger], blocks=[filling("cup", 0, foot + depth)])
    column = np.pi * radius**2 * depth / spacing**3
    held, left = (100 * (run.positions[frame][:, 1] > lift).sum() / column for frame in (3, 4))
    return [Figure("held under the finger", held, 70, 120), Figure("left without it", left, 0, 25)]


def pythagorean_cup(_: Axes, radius: float = 0.038, bore: float = 0.014) -> list[Figure]:
    """Once its siphon is full, the cup drains to the rim of the bell over its pipe."""
    rim, outside = 0.012, bore / 2 + 0.002
    cup = body("cup", "lathe", {"profile": [[outside, 0], [radius, 0], [radius, 0.1]], "thickness": 0.002})
    pipe = body("pipe", "lathe", {"profile": [[bore / 2, -0.06], [bore / 2, 0.04]], "thickness": 0.002})
    bell = body("bell", "glass", {"radius": outside + 0.009, "height": 0.05 - rim, "thickness": 0.002})
    bell |= {"position": [0, 0.05, 0], "rotation": UPSIDE_DOWN}
    blocks = [filling("cup", 0, 0.07), filling("pipe", -0.06, 0)]

    def case(spacing: float) -> list[Figure]:
        run = Run(9, 5, False, liquid=water(spacing), bodies=[cup, pipe, bell], blocks=blocks, drains=DRAINS)
        level = run["particles"][-1] * spacing**3 / (np.pi * (radius**2 - outside**2))
        return [Figure("the level over the bell's rim", 1000 * (level - rim), -5, 10, "mm")]

    return typical(case, 0.0037, 3)


def blown_air(_: Axes, flow: float = 3.8e-5, seconds: float = 1.3) -> list[Figure]:
    """A tap blows bubbles into a glass that stands full and upside down under water, as a chemist collects a gas."""
    glass = body("glass", "glass", {"radius": 0.03, "height": 0.05, "thickness": 0.002}, position=[0, 0.085, 0])
    glass["rotation"] = UPSIDE_DOWN
    tap = {"air": True, "position": [0, 0.012, 0], "direction": [0, 1, 0], "radius": 0.005, "flow": flow}
    tap |= {"start": 0.2, "stop": 0.2 + seconds}

    def case(spacing: float) -> list[Figure]:
        run = Run(seconds + 1.5, 5, False, liquid=water(spacing), bodies=[tank(0.09, 0.14, 0.1), glass], emitters=[tap])
        return [error("the air collected", run["glass.volume"][0] - run["glass.volume"][-1], flow * seconds, 15)]

    return typical(case, 0.004, 3)


def cartesian_diver(_: Axes, spacing: float = 0.0053) -> list[Figure]:
    """A piston squeezes the air of a floating diver to about half. It sinks, and comes up when the piston goes back."""
    radius, level, gap = 0.04, 0.135, 0.045
    jar = body("jar", "glass", {"radius": radius, "height": 0.21, "thickness": 0.003}, fill=np.pi * radius**2 * 0.12)
    up, down = [0, level + gap + 0.006, 0], [0, level + 0.35 * gap + 0.006, 0]
    plug = body("piston", "cylinder", {"radius": radius + 0.001, "height": 0.012}, position=up)
    plug["keyframes"] = [{"time": 1}, {"time": 1.4, "position": down}, {"time": 3.5}, {"time": 3.9, "position": up}]
    diver = body("diver", "glass", {"radius": 0.02, "height": 0.07, "thickness": 0.002}, rotation=UPSIDE_DOWN)
    diver |= {"position": [0, 0.13, 0], "density": 2800, "air": 5.2e-5}

    def case(packed: float) -> list[Figure]:
        run = Run(6, 2, False, liquid=water(packed), bodies=[jar, plug, diver])
        afloat, sunk, back = 1000 * run["diver.y"][[2, 7, 12]]
        sinks = Figure("it sinks by", afloat - sunk, 40, 80, "mm")
        return [sinks, Figure("it comes back to", back - afloat, -8, 8, "mm")]

    return typical(case, spacing, 3)


CASES: list[Callable[..., list[Figure]]] = [
    diving_bell,
    plunging_bell,
    cartesian_diver,
    glugging_bottle,
    pythagorean_cup,
    finger_on_straw,
    blown_air,
    upturned_glass,
    taylor_bubble,
    rising_bubble,
    piston,
]
