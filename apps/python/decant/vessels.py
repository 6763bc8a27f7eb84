"""The glasses and cups of the environments."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments
from ._arguments import FilePath
from .errors import InputError
from .world import World
from .worlds import Array

WALL_M = 0.003
MAX_SIDE_M = 0.5

MeshSource = FilePath | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Vessel:
    """`body` has its keys in a scene. `low` and `high` are the corners of its box, in its own frame.

    `radius_m` and `height_m` are those of the cylinder that is as tall and holds as much.
    """

    body: dict[str, Any]
    low: Array
    high: Array
    radius_m: float
    height_m: float

    @property
    def centre(self) -> Array:
        return (self.low + self.high) / 2


def plain_glass(radius_m: float, height_m: float) -> Vessel:
    shape = {"type": "glass", "radius": radius_m, "height": height_m, "thickness": WALL_M, "base": WALL_M}
    outer_m = radius_m + WALL_M
    corners = np.array([[-outer_m, -WALL_M, -outer_m], [outer_m, height_m, outer_m]])
    return Vessel({"shape": shape, "material": "glass"}, corners[0], corners[1], radius_m, height_m)


def vessel_of(name: str, source: MeshSource, spacing: float) -> Vessel:
    """`source` is a mesh file, or a dict with the keys of a scene's mesh, such as "file", "scale" and "up"."""
    keys = source if isinstance(source, Mapping) else {"file": _arguments.path(name, source)}
    body = {"shape": {"type": "mesh", **keys}, "material": "glass"}
    world = World({"version": 1, "liquid": {"spacing": spacing}, "bodies": [{"name": name} | body]}, backend="cpu")
    low, high = world.extent_of(name)
    if (side_m := (high - low).max()) > MAX_SIDE_M:
        raise InputError(f'{name} is {side_m:g} m across; if its unit is not the metre, give a dict with a "scale"')
    if (capacity_m3 := world.capacity_of(name)) == 0:
        raise InputError(f'{name} holds no liquid as it stands; give a dict with its "up" axis or a "thickness"')
    height_m = float(high[1] - low[1])
    return Vessel(body, low, high, math.sqrt(capacity_m3 / (math.pi * height_m)), height_m)
