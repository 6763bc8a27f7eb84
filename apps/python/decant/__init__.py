"""Decant, a real-time liquid sandbox. Units are SI, y is up, and angles are in degrees.

>>> import decant
>>> world = decant.World("pour")
>>> world.advance(5)
True
>>> round(1e6 * world.volume_in("basin"), -1)
200.0

With Gymnasium installed, `gymnasium.make("decant:decant/Pour-v0")` gives the pouring environment.
"""

from importlib import metadata, util

from . import _processor  # noqa: F401 - it must come before any compiled code
from .errors import InputError, SceneWarning, SimulationError, UnavailableError
from .meshes import Mesh, mesh
from .pictures import Camera, DepthPicture, write_png
from .snapshot import Snapshot
from .world import Particles, Statistics, World, scene_names, use_threads

__version__ = metadata.version("decant-sim")
__all__ = [
    "Camera",
    "DepthPicture",
    "InputError",
    "Mesh",
    "Particles",
    "SceneWarning",
    "SimulationError",
    "Snapshot",
    "Statistics",
    "UnavailableError",
    "World",
    "mesh",
    "scene_names",
    "use_threads",
    "write_png",
]

if util.find_spec("gymnasium"):
    import gymnasium

    gymnasium.register("decant/Pour-v0", entry_point="decant.pour_env:PourEnv", max_episode_steps=300)
