"""decant/Carry-v0: carry a full glass to a goal as fast as possible, and spill nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .episodes import STEPS_PER_SECOND, Draws, Episodes, Mask, SingleEnv
from .vessels import plain_glass
from .worlds import Array

# The hand moves the glass forward and up, and tilts it about the middle of its liquid's surface.
MAX_ACCELERATION_M_S2 = 4
MAX_TILT_RATE_RAD_S = math.radians(120)
MAX_TILT_RAD = math.radians(45)
MAX_SPEED_M_S = 2
HAND_LOW_M = np.array([-0.5, -0.05])
HAND_HIGH_M = np.array([2.5, 1])
START_HEIGHT_M = 0.3

GOAL_RADIUS_M = 0.01
ARRIVAL_SPEED_M_S = 0.02
ARRIVAL_TILT_RAD = math.radians(3)
# Liquid that still climbs this fast may yet go over the rim.
ARRIVAL_RISE_M_S = 0.15
COST_PER_SECOND = 0.1
COST_OF_SPILLING_ALL = 20


@dataclass(frozen=True)
class Task:
    """What a reset draws. `reset(options={...})` fixes any of them. The headroom is from the liquid up to the rim."""

    radius_m: float
    height_m: float
    headroom_m: float
    goal_forward_m: float
    goal_up_m: float
    liquid: str


class State(NamedTuple):
    """Names the state observation, as `State(*observation)`.

    The goal is counted from the glass. The slosh is the forward offset of the liquid's centre from the glass's axis.
    """

    goal_forward_m: float
    goal_up_m: float
    forward_m_s: float
    up_m_s: float
    tilt_rad: float
    slosh_cm: float
    slosh_dm_s: float
    spilled_dl: float
    radius_dm: float
    headroom_cm: float


class Carries(Episodes[Task]):
    sensed = 5
    state_low = np.array([-3, -1.1, *[-MAX_SPEED_M_S] * 2, -MAX_TILT_RAD, -10, -50, 0, 0, 0], np.float32)
    state_high = np.array([3, 1.1, *[MAX_SPEED_M_S] * 2, MAX_TILT_RAD, 10, 50, 25, 0.6, 3], np.float32)

    def __init__(self, count: int, *arguments: Any, **keywords: Any) -> None:
        super().__init__(count, *arguments, **keywords)
        self._places_m, self._speeds_m_s, self._goals_m, self._sizes = np.zeros((4, count, 2))
        self._tilts_rad, self._levels_m, self._fill_particles = np.zeros((3, count))

    def draw(self, random: np.random.Generator, fixed: Mapping[str, Any]) -> Task:
        draws = Draws(random, fixed, (field.name for field in fields(Task)))
        return Task(
            draws.number("radius_m", (0.028, 0.036), (0.015, 0.06)),
            draws.number("height_m", (0.07, 0.09), (0.05, 0.2)),
            draws.number("headroom_m", (0.006, 0.012), (0.002, 0.03)),
            draws.number("goal_forward_m", (0.3, 0.8), (0.05, 2)),
            draws.number("goal_up_m", (0, 0.2), (0, 0.8)),
            draws.liquid(),
        )

    def scene(self, task: Task) -> dict[str, Any]:
        level_m = task.height_m - task.headroom_m
        glass = {"name": "glass", "position": [0, START_HEIGHT_M - level_m, 0]}
        middle = [task.goal_forward_m / 2, START_HEIGHT_M + task.goal_up_m / 2 - 0.05, 0]
        return {
            "version": 1,
            "liquid": {"preset": task.liquid},
            # Spilled liquid is removed before it reaches the table.
            "bounds": {"min": [-1, 0.005, -0.5], "max": [3, 2, 0.5]},
            "bodies": [
                glass | {"fill": math.pi * task.radius_m**2 * level_m} | plain_glass(task.radius_m, task.height_m).body,
                {"name": "table", "shape": {"type": "plane"}, "material": "wood"},
            ],
            "camera": {"position": np.add(middle, [0, 0.2, 2 * task.goal_forward_m + 0.4]), "target": middle},
        }

    def begin(self, tasks: Mapping[int, Task], mask: Mask) -> None:
        self._places_m[mask] = self._speeds_m_s[mask] = self._tilts_rad[mask] = 0
        for index, task in tasks.items():
            self._goals_m[index] = task.goal_forward_m, task.goal_up_m
            self._sizes[index] = 10 * task.radius_m, 100 * task.headroom_m
            self._levels_m[index] = task.height_m - task.headroom_m
            self._fill_particles[index] = self.worlds[index].statistics().particles
        self._measure()

    def act(self, actions: Array, mask: Mask) -> None:
        seconds = 1 / STEPS_PER_SECOND
        speeds = self._speeds_m_s + actions[:, :2] * MAX_ACCELERATION_M_S2 * seconds
        places = self._places_m + np.clip(speeds, -MAX_SPEED_M_S, MAX_SPEED_M_S) * seconds
        places = np.clip(places, HAND_LOW_M, HAND_HIGH_M)
        tilts = np.clip(self._tilts_rad + actions[:, 2] * MAX_TILT_RATE_RAD_S * seconds, -MAX_TILT_RAD, MAX_TILT_RAD)
        self._speeds_m_s[mask] = ((places - self._places_m) / seconds)[mask]
        self._places_m[mask], self._tilts_rad[mask] = places[mask], tilts[mask]
        origins = self._places_m + [0, START_HEIGHT_M] - self._axes() * self._levels_m[:, None]
        rotations = np.outer(-np.degrees(self._tilts_rad), [0, 0, 1])
        positions = np.pad(origins, ((0, 0), (0, 1)))
        self.worlds.move_body("glass", positions, rotations=rotations, seconds=seconds, mask=mask)

    def score(self) -> tuple[Array, Mask]:
        earlier_cost = self._cost
        self._measure()
        has_arrived = (
            (self._distances_m <= GOAL_RADIUS_M)
            & (np.linalg.norm(self._speeds_m_s, axis=1) <= ARRIVAL_SPEED_M_S)
            & (np.abs(self._tilts_rad) <= ARRIVAL_TILT_RAD)
            & self._is_calm
        )
        return earlier_cost - self._cost - COST_PER_SECOND / STEPS_PER_SECOND, has_arrived

    def state(self) -> NDArray[np.float32]:
        motion = [self._goals_m - self._places_m, self._speeds_m_s, self._tilts_rad]
        liquid = [100 * self._slosh_m, 10 * self._slosh_m_s, self._spilled_ml / 100]
        state = np.column_stack([*motion, *liquid, self._sizes]).astype(np.float32)
        return np.clip(state, self.state_low, self.state_high)

    def info(self) -> dict[str, Array]:
        return {"distance_m": self._distances_m, "spilled_ml": self._spilled_ml}

    def _axes(self) -> Array:
        return np.column_stack([np.sin(self._tilts_rad), np.cos(self._tilts_rad)])

    def _measure(self) -> None:
        particles, owners = self.worlds.all_particles()
        axes = self._axes()[owners]
        offsets = particles.positions[:, :2] - (self._places_m + [0, START_HEIGHT_M])[owners]
        velocities = particles.velocities[:, :2] - self._speeds_m_s[owners]
        forward_m = offsets[:, 0] * axes[:, 1] - offsets[:, 1] * axes[:, 0]
        # Liquid over the mouth may fall back in, so only what is outside the wall or under the glass is spilled.
        is_kept = np.hypot(forward_m, particles.positions[:, 2]) < self._sizes[owners, 0] / 10
        is_kept &= (offsets * axes).sum(axis=1) > -self._levels_m[owners]

        def total(values: Any) -> Array:
            return np.bincount(owners, values * is_kept, self.count).astype(np.float64)

        kept = total(1.0)
        self._slosh_m = total(forward_m) / np.maximum(kept, 1)
        self._slosh_m_s = total(velocities[:, 0]) / np.maximum(kept, 1)
        self._is_calm = total(velocities[:, 1] > ARRIVAL_RISE_M_S) == 0
        self._spilled_ml: Array = (self._fill_particles - kept) * self.particle_ml
        self._distances_m: Array = np.linalg.norm(self._goals_m - self._places_m, axis=1)
        left = self._distances_m / np.linalg.norm(self._goals_m, axis=1)
        self._cost: Array = left + COST_OF_SPILLING_ALL * (1 - kept / self._fill_particles)


class CarryEnv(SingleEnv):
    """Carry a full glass to a goal as fast as possible, and spill nothing. A step is 1/30 s.

    An action is three numbers from -1 to 1: the forward and the upward acceleration, and the speed of tilting forward.
    An observation is a `State`, or with `observation="picture"` a dict of a picture and the state's first five numbers.
    The rewards add up to the share of the way that was covered, less 0.1 for each second and 0.2 for each percent that
    is spilled. The episode ends when the glass stands upright at the goal, and its liquid no longer leaps.
    """

    episodes_type = Carries
