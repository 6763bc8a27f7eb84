"""Laws that hold in every scene, and need no measurement. Each case draws its scene from a seed."""

import os
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from validation.runs import Figure, G, Json, Run, body, error


def draws() -> np.random.Generator:
    """DECANT_SEED picks other scenes."""
    return np.random.default_rng(int(os.environ.get("DECANT_SEED", 0)))


def any_liquid(random: np.random.Generator, **keys: float) -> Json:
    return {"spacing": random.uniform(0.0045, 0.006), **keys}


def any_glass(random: np.random.Generator, depth: float = 0.045, **keys: object) -> Json:
    radius = random.uniform(0.03, 0.04)
    return body("glass", "glass", {"radius": radius, "height": 0.12}, fill=np.pi * radius**2 * depth, **keys)


def spinning(radians_per_second: float) -> list[Json]:
    return [{"time": 20, "rotation": [0, np.degrees(20 * radians_per_second), 0], "ease": "linear"}]


def stillness(name: str, velocities: np.ndarray) -> Figure:
    return Figure(name, 1000 * np.sqrt((velocities**2).sum(axis=1).mean()), 0, 3, "mm/s")


def angular_momentum_of(run: Run, frame: int) -> float:
    """About the y axis, for each kilogram of a particle."""
    return float(np.cross(run.positions[frame], run.velocities[frame])[:, 1].sum())


def own_weights(plot: Axes) -> list[Figure]:
    """A film is the hardest liquid to weigh, and its error must not reach a glass that stands elsewhere."""
    random = draws()
    liquid = any_liquid(random)
    film = 0.15 * 0.12 * liquid["spacing"] * random.uniform(1, 2)
    tray = body("tray", "tank", {"size": [0.15, 0.05, 0.12]}, position=[0.25, 0, 0], fill=film)
    run = Run(2.5, 2, keeps_particles=False, liquid=liquid, bodies=[any_glass(random, depth=0.025), tray])
    return [
        error(name, -run[f"{name}.force_y"][-2:].mean(), 1000 * G * run[f"{name}.volume"][-1], 2)
        for name in ("glass", "tray")
    ]


def scale_under_a_pour(plot: Axes) -> list[Figure]:
    random = draws()
    moves = [{"time": 0.8, "rotation": [0, 0, -35]}, {"time": 4, "rotation": [0, 0, -62], "ease": "linear"}]
    glass = any_glass(random, depth=0.09, position=[-0.12, 0.1, 0], keyframes=moves)
    basin = body("basin", "tank", {"size": [0.2, 0.05, 0.14]})
    run = Run(5, 2, keeps_particles=False, liquid=any_liquid(random), bodies=[glass, basin])
    held_kg = 1000 * np.convolve(run["glass.volume"], [0.5, 0.5], "valid")
    missed_kg = np.abs(-run["glass.force_y"][1:] / G - held_kg)[3:]
    return [Figure("the scale's worst error", 1000 * missed_kg.max(), 0, 5, "g")]


def short_steps(plot: Axes) -> list[Figure]:
    """A robot's controller cuts every step short. A shallow glass shows most clearly if that changes its level."""
    random = draws()
    scene = {"liquid": any_liquid(random), "bodies": [any_glass(random, depth=0.022)], "probes": [{"name": "floor"}]}
    hertz = int(random.uniform(1000, 3000))
    slow, fast = (Run(1.2, fps, keeps_particles=False, **scene) for fps in (10, hertz))
    late = fast["time"] > 0.9
    speed = np.sqrt(2 * fast["kinetic_energy"][late].mean() / (1000 * fast["glass.volume"][0]))
    return [
        Figure("RMS speed", 1000 * speed, 0, 3, "mm/s"),
        error("the floor's pressure", fast["floor.pressure"][late].mean(), slow["floor.pressure"][-3:].mean(), 0.6),
    ]


def jet_nearby(plot: Axes) -> list[Figure]:
    random = draws()
    jet = {"position": [-0.25, 0.05, 0], "radius": 0.007, "flow": np.pi * 0.007**2 * random.uniform(4, 6)}
    drain = {"min": [-0.3, -0.1, -0.05], "max": [-0.2, -0.02, 0.05]}
    run = Run(1.5, 2, liquid=any_liquid(random), bodies=[any_glass(random)], emitters=[jet], drains=[drain])
    return [stillness("RMS speed in the glass", run.velocities[-1][run.positions[-1][:, 0] > -0.1])]


def carried_evenly(plot: Axes) -> list[Figure]:
    """Galileo's relativity."""
    random = draws()
    liquid = any_liquid(random)

    def carry(velocity: np.ndarray) -> Run:
        glass = body("glass", "glass", {}, keyframes=[{"time": 2, "position": list(2 * velocity), "ease": "linear"}])
        water = {"min": [-1, 0, -1], "max": [1, 0.04, 1], "container": "glass", "velocity": list(velocity)}
        return Run(1.5, 2, liquid=liquid, bodies=[glass], blocks=[water])

    velocity = random.uniform(2, 6, 3) * random.choice([-1, 1], 3)
    moving, standing = carry(velocity), carry(np.zeros(3))
    return [
        stillness("RMS speed in the glass", moving.velocities[-1] - velocity),
        Figure("steps", moving["steps"][-1] / standing["steps"][-1], 0.5, 1.5, "times those at rest"),
    ]


def turntable(plot: Axes) -> list[Figure]:
    """Liquid comes to turn with its glass, and the glass's torque gives it exactly that spin."""
    random = draws()
    rate, depth = random.uniform(12, 16), 0.04
    liquid = any_liquid(random, viscosity=random.uniform(0.01, 0.04))
    glass = any_glass(random, depth=depth, keyframes=spinning(rate))
    run = Run(14, 1, liquid=liquid, bodies=[glass])
    squares = (run.positions[-1][:, [0, 2]] ** 2).sum(axis=1)
    spin = angular_momentum_of(run, -1)
    # Under a paraboloid the mean of r² is R² / 2 + ω² R⁴ / (24 g H).
    outward = squares.mean() - (run.positions[0][:, [0, 2]] ** 2).sum(axis=1).mean()
    return [
        error("spin", spin / squares.sum(), rate, 3),
        error("the paraboloid", outward, rate**2 * glass["shape"]["radius"] ** 4 / (24 * G * depth), 15),
        error("angular momentum", 1000 * liquid["spacing"] ** 3 * spin, -run["glass.torque_y"][1:].sum(), 3),
    ]


def stirred(plot: Axes) -> list[Figure]:
    """Water's boundary layers take ten seconds or so to stop a swirl."""
    random = draws()
    turns = [
        {"time": 1.5, "rotation": [0, 600, 0], "ease": "linear"},
        {"time": 2, "rotation": [0, 800, 0], "position": [0, 0.2, 0], "ease": "linear"},
    ]
    paddle = body("paddle", "box", {"size": [0.04, 0.1, 0.005]}, position=[0, 0.058, 0], keyframes=turns)
    run = Run(4.5, 2, liquid=any_liquid(random), bodies=[any_glass(random, depth=0.06), paddle])
    return [Figure("spin after 2 s", 100 * angular_momentum_of(run, -1) / angular_momentum_of(run, -5), 60, 100)]


def small_free_bodies(plot: Axes) -> list[Figure]:
    """However thin or light a body is, and however thick its liquid, it can release only its own potential energy."""
    random = draws()
    figures = []
    for viscosity, thickness in ((0.001, 0.0004), (0.05, 0.002), (10, 0.015), (1000, 0.001)):
        density = random.choice([random.uniform(200, 700), random.uniform(1400, 5000)])
        size = [0.022, thickness, 0.018]
        turned = list(random.uniform(-25, 25, 3))
        plate = body("plate", "box", {"size": size}, position=[0, 0.035, 0], rotation=turned, density=density)
        bodies = [any_glass(random, depth=0.07), plate]
        run = Run(1, 20, keeps_particles=False, liquid=any_liquid(random, viscosity=viscosity), bodies=bodies)
        available = abs(density - 1000) * np.prod(size) * G * 0.035 + 0.3 * 0.005**2 / 2  # with jitter of 5 mm/s
        name = f"{1000 * thickness:g} mm and {density:.0f} kg/m³ in {viscosity:g} Pa·s"
        rise = (run["plate.y"][-1] - 0.035) * np.sign(1000 - density)
        figures += [
            Figure(f"{name}: energy", 100 * run["kinetic_energy"].max() / available, 0, 100, "% of its own"),
            Figure(f"{name}: its way as Archimedes says", 1000 * rise, -0.5, 50, "mm"),
        ]
    return figures


def plates_at_the_ends(plot: Axes) -> list[Figure]:
    """A light plate comes up through the surface, and a heavy one lands flat. A splash would come only now and then."""
    random = draws()

    def most_energy(thickness: float, density: float, height: float, duration: float) -> float:
        energies = []
        for _ in range(15):
            size, tilt = [0.022, thickness, 0.022], random.uniform(-20, 20, 3).tolist()
            plate = body("plate", "box", {"size": size}, position=[0, height, 0], density=density, rotation=tilt)
            bodies = [body("glass", "glass", {"radius": 0.035, "height": 0.13}, fill=3e-4), plate]
            run = Run(duration, 60, keeps_particles=False, liquid=any_liquid(random), bodies=bodies)
            energies.append(run["kinetic_energy"].max())
        return float(max(energies))

    sinking_j = 6900 * 0.022**2 * 0.0028 * G * 0.04
    # The light plate weighs less than a particle, so the surface that it uncovers gives more than its rise does.
    # Afloat, it jitters with about as much energy again. A splash gives several times that.
    rising_j = 750 * 0.022**2 * 0.0005 * G * 0.02 + 2 * 0.022**2 * 0.072
    return [
        Figure("the most energy from a heavy one", 100 * most_energy(0.0028, 7900, 0.04, 0.5) / sinking_j, 0, 100),
        Figure("the most energy from a light one", 100 * most_energy(0.0005, 250, 0.06, 1.2) / rising_j, 0, 200),
    ]


def stokes(plot: Axes) -> list[Figure]:
    """A free ball in syrup, with Faxén's correction for a tube."""
    random = draws()
    radius, tube, viscosity, density = 0.011, 0.04, random.uniform(20, 200), random.choice([400, 4000])
    glass = body("glass", "glass", {"radius": tube, "height": 0.14}, fill=np.pi * tube**2 * 0.11)
    ball = body("ball", "sphere", {"radius": radius}, position=[0, 0.055, 0], density=int(density))
    run = Run(0.4, 10, keeps_particles=False, liquid={"viscosity": viscosity}, bodies=[glass, ball])
    near = radius / tube
    speed = 2 / 9 * (1000 - density) * G * radius**2 / viscosity * (1 - 2.104 * near + 2.09 * near**3 - 0.95 * near**5)
    return [error("speed", (run["ball.y"][-1] - run["ball.y"][1]) / 0.3, speed, 20)]


def sharp_corners(plot: Axes) -> list[Figure]:
    """Each vase meets its floor in a wedge of 20° to 35°."""
    random = draws()
    figures = []
    for _ in range(4):
        wide, narrow, rise = random.uniform(0.04, 0.045), random.uniform(0.016, 0.022), random.uniform(0.01, 0.013)
        profile = [[0, 0], [wide, 0], [narrow, rise], [wide, 2 * rise], [narrow, 3 * rise], [wide, 0.11]]
        run = Run(5, 4, liquid={"spacing": 0.004}, bodies=[body("vase", "lathe", {"profile": profile}, fill=1.5e-4)])
        figures.append(stillness("RMS speed in the worst of four", np.concatenate(run.velocities[-4:])))
    return [max(figures, key=lambda figure: figure.value)]


def trickle(plot: Axes) -> list[Figure]:
    """A single file of particles must not stand on itself."""
    random = draws()
    liquid = any_liquid(random)
    radius = 0.55 * liquid["spacing"]
    tap = {"position": [0, 0.12, 0], "radius": radius, "flow": np.pi * radius**2 * random.uniform(0.4, 0.7), "stop": 2}
    run = Run(3, 1, liquid=liquid, bodies=[body("glass", "glass", {})], emitters=[tap])
    return [
        error("volume in the glass", run["glass.volume"][-1], 2 * tap["flow"], 3),
        Figure("the highest particle", run.positions[-1][:, 1].max() / liquid["spacing"], 0, 4, "spacings"),
    ]


def resting_drop(plot: Axes) -> list[Figure]:
    liquid = {"spacing": 0.0004, "contact_angle": draws().uniform(130, 160)}
    drop = {"min": [-0.0014, 0, -0.0014], "max": [0.0014, 0.0028, 0.0014]}
    run = Run(0.6, 5, liquid=liquid, bodies=[body("floor", "plane", {})], blocks=[drop])
    return [Figure("its walk", 1000 * np.hypot(*run.positions[-1].mean(axis=0)[[0, 2]]), 0, 1, "mm")]


def deep_column(plot: Axes) -> list[Figure]:
    """Pressure has far to travel in each solve."""
    height = draws().uniform(1.3, 1.6)
    pipe = body("pipe", "tank", {"size": [0.016, 2, 0.016]}, fill=0.016**2 * height)
    run = Run(0.2, 20, keeps_particles=False, solver={"max_density_error": 0.001}, bodies=[pipe])
    return [Figure("the worst compression", 100 * run["density_error"].max(), 0, 0.1)]


def long_wave(plot: Axes) -> list[Figure]:
    """Friction takes least from the longest wave of a long, shallow tank, so any error that fed it would show there."""
    random = draws()
    spacing = random.uniform(0.015, 0.04)
    length, depth, width = spacing * random.uniform(70, 100), spacing * random.uniform(4, 7), spacing * 10
    push = [{"time": 0.5}, {"time": 0.9, "position": [spacing, 0, 0]}]
    tank = body("tank", "tank", {"size": [length, 3 * depth, width]}, fill=length * depth * width, keyframes=push)
    run = Run(600 * np.sqrt(spacing), 5, keeps_particles=False, liquid={"spacing": spacing}, bodies=[tank])
    _, earlier, later = (part.mean() for part in np.array_split(run["kinetic_energy"], 3))
    return [Figure("kinetic energy in the last third, over that in the second", 100 * later / earlier, 0, 100)]


CASES: list[Callable[[Axes], list[Figure]]] = [
    own_weights,
    scale_under_a_pour,
    short_steps,
    jet_nearby,
    carried_evenly,
    turntable,
    stirred,
    small_free_bodies,
    plates_at_the_ends,
    stokes,
    sharp_corners,
    trickle,
    resting_drop,
    deep_column,
    long_wave,
]
