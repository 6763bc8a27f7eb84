"""decant/Pour-v0: pour a target amount from a glass into a cup, and spill nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _arguments
from .episodes import M3_PER_ML, STEPS_PER_SECOND, Draws, Episodes, Mask, SingleEnv
from .errors import InputError
from .vessels import MeshSource, Vessel, plain_glass, vessel_of
from .worlds import Array

CUP_RADIUS_M = 0.05
CUP_HEIGHT_M = 0.09
CLEARANCE_M = 0.005

# The hand holds the glass by its lip. These are its slide in metres from the cup's axis, its lift in metres, and its
# tilt in radians.
HAND_START = np.array([-0.08, 0, 0])
HAND_LOW = np.array([-0.12, 0, 0])
HAND_HIGH = np.array([0.04, 0.1, math.radians(135)])
HAND_SPEEDS = np.array([0.1, 0.1, math.radians(60)])

MAX_FILL_ML = 1000
RADII_M = (0.015, 0.06)
HEIGHTS_M = (0.04, 0.2)
FALL_SPEED_M_S = 0.1
MAX_WEIGHT_HG = 200.0
NEWTONS_PER_HG = 0.981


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


class ScaleState(NamedTuple):
    """Names the observation of `observation="scale"`. The scale is under the cup, and reads hectograms."""

    slide_dm: float
    lift_dm: float
    tilt_rad: float
    target_hg: float
    scale_hg: float


_HAND_UNITS = np.array([10, 10, 1])


class Pours(Episodes[Task]):
    observations = ("state", "picture", "scale")
    sensed = 4

    def __init__(
        self,
        count: int,
        *arguments: Any,
        glass_mesh: MeshSource | None = None,
        cup_mesh: MeshSource | None = None,
        **keywords: Any,
    ) -> None:
        super().__init__(count, *arguments, **keywords)
        self._glass = None if glass_mesh is None else vessel_of("glass_mesh", glass_mesh, self.spacing)
        self._cup = plain_glass(CUP_RADIUS_M, CUP_HEIGHT_M)
        if cup_mesh is not None:
            self._cup = vessel_of("cup_mesh", cup_mesh, self.spacing)
        self._has_meshes = glass_mesh is not None or cup_mesh is not None
        self._rim_height_m = self._cup.high[1] - self._cup.low[1]
        if self.observation == "scale":
            low, high = [0, -MAX_WEIGHT_HG], [MAX_WEIGHT_HG] * 2
        else:
            low, high = [0] * 7, [*[2 * MAX_FILL_ML / 100] * 5, 10 * RADII_M[1], 10 * HEIGHTS_M[1]]
        self.state_low = np.array([*HAND_LOW * _HAND_UNITS, *low], np.float32)
        self.state_high = np.array([*HAND_HIGH * _HAND_UNITS, *high], np.float32)
        self._hands = np.tile(HAND_START, (count, 1))
        self._sizes_m = np.zeros((count, 2))
        self._outlines_m = np.zeros((count, 4))
        self._target_ml, self._hg_per_ml, self._fill_particles = np.ones((3, count))

    def draw(self, random: np.random.Generator, fixed: Mapping[str, Any]) -> Task:
        draws = Draws(random, fixed, (field.name for field in fields(Task)))
        if self._glass is None:
            radius_m = draws.number("radius_m", (0.028, 0.036), RADII_M)
            height_m = draws.number("height_m", (0.09, 0.12), HEIGHTS_M)
        elif "radius_m" in fixed or "height_m" in fixed:
            raise InputError("radius_m and height_m are those of glass_mesh, and cannot be fixed")
        else:
            radius_m = draws.number("radius_m", (self._glass.radius_m, self._glass.radius_m), RADII_M)
            height_m = draws.number("height_m", (self._glass.height_m, self._glass.height_m), HEIGHTS_M)
        room_ml = min(math.pi * radius_m**2 * height_m / M3_PER_ML, MAX_FILL_ML)
        # A target that is fixed must still be in the glass.
        least_ml = min(_arguments.number("target_ml", fixed.get("target_ml", 0)), room_ml)
        usual_ml = (max(0.4 * room_ml, least_ml), max(0.65 * room_ml, least_ml))
        fill_ml = draws.number("fill_ml", usual_ml, (10, room_ml))
        target_ml = draws.number("target_ml", (0.3 * fill_ml, 0.8 * fill_ml), (1, fill_ml))
        return Task(radius_m, height_m, fill_ml, target_ml, draws.liquid())

    def scene(self, task: Task) -> dict[str, Any]:
        glass, cup = self._glass_of(task), self._cup
        positions, _ = self._glass_poses(_outline(glass)[None], HAND_START[None])
        cup_position = [-cup.centre[0], -cup.low[1], -cup.centre[2]]
        # Spilled liquid is removed once it is out of the way. The user's vessels may need any room.
        bounds = {} if self._has_meshes else {"bounds": {"min": [-0.36, -0.01, -0.15], "max": [0.2, 0.55, 0.15]}}
        return bounds | {
            "version": 1,
            "liquid": {"preset": task.liquid},
            "bodies": [
                {"name": "glass", "fill": task.fill_ml * M3_PER_ML, "position": positions[0]} | glass.body,
                {"name": "cup", "position": cup_position} | cup.body,
                {"name": "table", "shape": {"type": "plane"}, "material": "wood"},
            ],
            "camera": {"position": [-0.04, 0.2, 0.6], "target": [-0.05, 0.12, 0], "fov": 28},
        }

    def begin(self, tasks: Mapping[int, Task], mask: Mask) -> None:
        self._hands[mask] = HAND_START
        for index, task in tasks.items():
            liquid = self.worlds[index].statistics()
            self._sizes_m[index] = task.radius_m, task.height_m
            self._outlines_m[index] = _outline(self._glass_of(task))
            self._target_ml[index] = task.target_ml
            self._fill_particles[index] = liquid.particles
            self._hg_per_ml[index] = 10 * liquid.mass / liquid.volume * M3_PER_ML
        self._measure()

    def act(self, actions: Array, mask: Mask) -> None:
        moved = self._hands + actions * HAND_SPEEDS / STEPS_PER_SECOND
        self._hands[mask] = np.clip(moved, HAND_LOW, HAND_HIGH)[mask]
        positions, rotations = self._glass_poses(self._outlines_m, self._hands)
        self.worlds.move_body("glass", positions, rotations=rotations, seconds=1 / STEPS_PER_SECOND, mask=mask)

    def score(self) -> tuple[Array, Mask]:
        earlier_cost = self._cost()
        self._measure()
        has_poured = self._poured_ml + self._spilled_ml > 0
        return earlier_cost - self._cost(), (self._hands[:, 2] == 0) & has_poured & ~self._is_falling

    def state(self) -> NDArray[np.float32]:
        if self.observation == "scale":
            weights_hg = [self._target_ml * self._hg_per_ml, -self.worlds.force_on("cup")[:, 1] / NEWTONS_PER_HG]
            readings = [*np.clip(weights_hg, -MAX_WEIGHT_HG, MAX_WEIGHT_HG)]
        else:
            amounts_ml = [self._target_ml, self._poured_ml, self._spilled_ml, self._falling_ml, self._in_glass_ml]
            readings = [*np.divide(amounts_ml, 100), *10 * self._sizes_m.T]
        return np.column_stack([self._hands * _HAND_UNITS, *readings]).astype(np.float32)

    def info(self) -> dict[str, Array]:
        return {"poured_ml": self._poured_ml, "spilled_ml": self._spilled_ml, "target_ml": self._target_ml}

    def _glass_of(self, task: Task) -> Vessel:
        return self._glass or plain_glass(task.radius_m, task.height_m)

    def _glass_poses(self, outlines_m: Array, hands: Array) -> tuple[Array, Array]:
        """Positions and rotations. A glass turns about its lip, and rises as far as keeps it above the cup's rim."""
        slide_m, lift_m, tilt_rad = hands.T
        lip_x, lip_y, bottom_y, centre_z = outlines_m.T
        sine, cosine = np.sin(tilt_rad), np.cos(tilt_rad)
        lip_height_m = self._rim_height_m + CLEARANCE_M + lift_m + (lip_y - bottom_y) * np.maximum(cosine, 0)
        positions = [
            slide_m - lip_x * cosine - lip_y * sine,
            lip_height_m + lip_x * sine - lip_y * cosine,
            0 - centre_z,
        ]
        return np.column_stack(positions), np.outer(-np.degrees(tilt_rad), [0, 0, 1])

    def _measure(self) -> None:
        particles, owners = self.worlds.all_particles()
        poured, in_glass = np.round(self.worlds.volume_in(["cup", "glass"]) / self.spacing**3).T
        # The cup is all under its rim's height and the glass is all over it, so what else is under it has missed.
        is_high = particles.positions[:, 1] > self._rim_height_m
        high = np.bincount(owners[is_high], minlength=self.count)
        self._poured_ml: Array = poured * self.particle_ml
        self._spilled_ml: Array = np.maximum(self._fill_particles - poured - high, 0) * self.particle_ml
        self._in_glass_ml: Array = in_glass * self.particle_ml
        self._falling_ml: Array = np.maximum(high - in_glass, 0) * self.particle_ml
        # Drops that cling to the glass or the rim are outside both for good.
        falls = is_high & (particles.velocities[:, 1] < -FALL_SPEED_M_S)
        self._is_falling = (self._falling_ml > 0) & (np.bincount(owners[falls], minlength=self.count) > 0)

    def _cost(self) -> Array:
        return (np.abs(self._poured_ml - self._target_ml) + self._spilled_ml) / self._target_ml


def _outline(glass: Vessel) -> Array:
    """The x and y of the lip, the y of the bottom and the z of the middle, in the glass's own frame."""
    return np.array([glass.high[0], glass.high[1], glass.low[1], glass.centre[2]])


class PourEnv(SingleEnv):
    """Pour a target amount from a glass into a cup, and spill nothing. A step is 1/30 s.

    An action is three speeds from -1 to 1: slide towards the cup, lift, and tilt. An observation is a `State`, or with
    `observation="picture"` a dict of a picture and the state's first four numbers. The rewards add up to
    1 - (|poured - target| + spilled) / target. The episode ends when the glass is upright again after a pour, and
    nothing is still falling. The bodies of `world` are "glass", "cup" and "table".
    """

    episodes_type = Pours
