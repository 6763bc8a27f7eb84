"""decant/Pour-v0: pour a target amount from a glass into a cup, and spill nothing."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, NamedTuple

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from .errors import InputError
from .world import World

STEPS_PER_SECOND = 30
LIQUIDS = ("water", "milk", "wine", "oil")

CUP_RADIUS_M = 0.05
CUP_HEIGHT_M = 0.09
WALL_M = 0.003
RIM_HEIGHT_M = WALL_M + CUP_HEIGHT_M
CLEARANCE_M = 0.005

# The hand holds the glass by its lip. These are its slide in metres from the cup's axis, its lift in metres, and its
# tilt in radians.
HAND_START = np.array([-0.08, 0, 0])
HAND_LOW = np.array([-0.12, 0, 0])
HAND_HIGH = np.array([0.04, 0.1, math.radians(135)])
HAND_SPEEDS = np.array([0.1, 0.1, math.radians(60)])

MAX_FILL_ML = 1000
M3_PER_ML = 1e-6
FALL_SPEED_M_S = 0.1


@dataclass(frozen=True)
class Task:
    """What a reset draws. `reset(options={...})` fixes any of them."""

    radius_m: float
    height_m: float
    fill_ml: float
    target_ml: float
    liquid: str


class State(NamedTuple):
    """Names the state observation, as `State(*observation)`. Its units keep every number near 1."""

    slide_dm: float
    lift_dm: float
    tilt_rad: float
    target_dl: float
    poured_dl: float
    spilled_dl: float
    falling_dl: float
    in_glass_dl: float
    radius_dm: float
    height_dm: float


_STATE_LOW = np.array([*HAND_LOW * (10, 10, 1), 0, 0, 0, 0, 0, 0, 0], np.float32)
_STATE_HIGH = np.array([*HAND_HIGH * (10, 10, 1), *[2 * MAX_FILL_ML / 100] * 5, 0.6, 2], np.float32)
_SENSED = 4  # a picture comes with the hand's pose and the target, which no camera could give


def _draw_task(random: np.random.Generator, fixed: Mapping[str, Any]) -> Task:
    names = [field.name for field in fields(Task)]
    if unknown := set(fixed) - set(names):
        raise InputError(f"reset has no option {unknown.pop()!r}; it has {', '.join(names)}")

    def drawn(name: str, usual: tuple[float, float], allowed: tuple[float, float]) -> float:
        # Every number is drawn even if it is fixed, so that fixing one leaves the seed's others alone.
        value = _arguments.number(name, fixed.get(name, random.uniform(*usual)))
        if not allowed[0] <= value <= allowed[1]:
            raise InputError(f"{name} must be from {allowed[0]:g} to {allowed[1]:g}, not {value:g}")
        return value

    radius_m = drawn("radius_m", (0.028, 0.036), (0.015, 0.06))
    height_m = drawn("height_m", (0.09, 0.12), (0.04, 0.2))
    room_ml = min(math.pi * radius_m**2 * height_m / M3_PER_ML, MAX_FILL_ML)
    # A target that is fixed must still be in the glass.
    least_ml = min(_arguments.number("target_ml", fixed.get("target_ml", 0)), room_ml)
    fill_ml = drawn("fill_ml", (max(0.4 * room_ml, least_ml), max(0.65 * room_ml, least_ml)), (10, room_ml))
    target_ml = drawn("target_ml", (0.3 * fill_ml, 0.8 * fill_ml), (1, fill_ml))
    liquid = fixed.get("liquid", LIQUIDS[random.integers(len(LIQUIDS))])
    return Task(radius_m, height_m, fill_ml, target_ml, liquid)


def _glass_pose(task: Task, hand: NDArray[np.float64]) -> dict[str, list[float]]:
    """The glass turns about its lip, and rises as far as keeps all of it above the cup's rim."""
    slide_m, lift_m, tilt_rad = (float(item) for item in hand)
    sine, cosine = math.sin(tilt_rad), math.cos(tilt_rad)
    lip_height_m = RIM_HEIGHT_M + CLEARANCE_M + lift_m + (task.height_m + WALL_M) * max(cosine, 0)
    outer_radius_m = task.radius_m + WALL_M
    position = [
        slide_m - outer_radius_m * cosine - task.height_m * sine,
        lip_height_m + outer_radius_m * sine - task.height_m * cosine,
        0,
    ]
    return {"position": position, "rotation": [0, 0, -math.degrees(tilt_rad)]}


def _scene(task: Task, spacing: float) -> dict[str, Any]:
    def glass(radius_m: float, height_m: float) -> dict[str, Any]:
        shape = {"type": "glass", "radius": radius_m, "height": height_m, "thickness": WALL_M, "base": WALL_M}
        return {"shape": shape, "material": "glass"}

    return {
        "version": 1,
        "liquid": {"preset": task.liquid, "spacing": spacing},
        "bounds": {"min": [-0.36, -0.01, -0.15], "max": [0.2, 0.55, 0.15]},
        "bodies": [
            {"name": "glass", "fill": task.fill_ml * M3_PER_ML}
            | glass(task.radius_m, task.height_m)
            | _glass_pose(task, HAND_START),
            {"name": "cup", "position": [0, WALL_M, 0]} | glass(CUP_RADIUS_M, CUP_HEIGHT_M),
            {"name": "table", "shape": {"type": "plane"}, "material": "wood"},
        ],
        "camera": {"position": [-0.04, 0.2, 0.6], "target": [-0.05, 0.12, 0], "fov": 28},
    }


class PourEnv(gymnasium.Env[Any, ArrayLike]):
    """Pour a target amount from a glass into a cup, and spill nothing. A step is 1/30 s.

    An action is three speeds from -1 to 1: slide towards the cup, lift, and tilt. An observation is a `State`, or with
    `observation="picture"` a dict of a picture and the state's first four numbers. The rewards add up to
    1 - (|poured - target| + spilled) / target. The episode ends when the glass is upright again after a pour, and
    nothing is still falling.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": STEPS_PER_SECOND}

    def __init__(
        self,
        observation: str = "state",
        spacing: float = 0.006,
        picture_size: tuple[int, int] = (84, 84),
        render_mode: str | None = None,
        render_size: tuple[int, int] = (480, 480),
        backend: str = "cpu",
    ) -> None:
        if observation not in ("state", "picture"):
            raise _arguments.refusal("observation", '"state" or "picture"', observation)
        if render_mode not in (None, "rgb_array"):
            raise _arguments.refusal("render_mode", 'None or "rgb_array"', render_mode)
        self.render_mode = render_mode
        self._spacing = _arguments.number("spacing", spacing)
        self._picture_size = picture_size if observation == "picture" else None
        self._render_size = render_size
        self._backend = backend
        self._world: World | None = None
        self.action_space = spaces.Box(-1, 1, (3,), np.float32)
        self.observation_space = spaces.Box(_STATE_LOW, _STATE_HIGH)
        if self._picture_size:
            picture = spaces.Box(0, 255, (picture_size[1], picture_size[0], 3), np.uint8)
            sensed = spaces.Box(_STATE_LOW[:_SENSED], _STATE_HIGH[:_SENSED])
            self.observation_space = spaces.Dict({"picture": picture, "state": sensed})

    @property
    def world(self) -> World:
        """The episode's world, with the bodies "glass", "cup" and "table", for measurements of your own."""
        if self._world is None:
            raise gymnasium.error.ResetNeeded("call reset() first")
        return self._world

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        task = _draw_task(self.np_random, options or {})
        self._world = World(_scene(task, self._spacing), backend=self._backend)
        # The glass holds a whole number of particles.
        self._task = replace(task, fill_ml=self._world.statistics().volume / M3_PER_ML)
        self._hand = HAND_START.copy()
        self._measure()
        return self._observe(), self._info() | asdict(self._task)

    def step(self, action: ArrayLike) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        world = self.world
        speeds = np.clip(_arguments.vector("action", action), -1, 1) * HAND_SPEEDS
        self._hand = np.clip(self._hand + speeds / STEPS_PER_SECOND, HAND_LOW, HAND_HIGH)
        pose = _glass_pose(self._task, self._hand)
        world.move_body("glass", pose["position"], pose["rotation"], seconds=1 / STEPS_PER_SECOND)
        world.advance(1 / STEPS_PER_SECOND)
        earlier_cost = self._cost()
        self._measure()
        is_finished = self._hand[2] == 0 and self._poured_ml + self._spilled_ml > 0 and not self._is_falling
        return self._observe(), earlier_cost - self._cost(), bool(is_finished), False, self._info()

    def render(self) -> Any:
        return self.world.render(self._render_size, quality="draft") if self.render_mode else None

    def close(self) -> None:
        self._world = None

    def _measure(self) -> None:
        particles = self.world.particles()
        particle_ml = self._spacing**3 / M3_PER_ML
        poured, in_glass = (round(self.world.volume_in(name) / self._spacing**3) for name in ("cup", "glass"))
        # The cup is all under its rim's height and the glass is all over it, so what else is under it has missed.
        is_high = particles.positions[:, 1] > RIM_HEIGHT_M
        spilled = round(self._task.fill_ml / particle_ml) - poured - int(is_high.sum())
        self._poured_ml = poured * particle_ml
        self._spilled_ml = max(spilled, 0) * particle_ml
        self._in_glass_ml = in_glass * particle_ml
        self._falling_ml = max(int(is_high.sum()) - in_glass, 0) * particle_ml
        # Drops that cling to the glass or the rim are outside both for good.
        self._is_falling = self._falling_ml > 0 and bool((particles.velocities[is_high, 1] < -FALL_SPEED_M_S).any())

    def _cost(self) -> float:
        return (abs(self._poured_ml - self._task.target_ml) + self._spilled_ml) / self._task.target_ml

    def _info(self) -> dict[str, Any]:
        return {"poured_ml": self._poured_ml, "spilled_ml": self._spilled_ml, "target_ml": self._task.target_ml}

    def _observe(self) -> Any:
        task = self._task
        amounts_ml = (task.target_ml, self._poured_ml, self._spilled_ml, self._falling_ml, self._in_glass_ml)
        sizes_dm = (10 * task.radius_m, 10 * task.height_m)
        state = np.array([*self._hand * (10, 10, 1), *np.divide(amounts_ml, 100), *sizes_dm], np.float32)
        if self._picture_size is None:
            return state
        return {"picture": self.world.render(self._picture_size, quality="draft"), "state": state[:_SENSED]}
