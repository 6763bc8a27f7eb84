"""Decant, a real-time liquid sandbox. Units are SI, y is up, and angles are in degrees.

>>> import decant
>>> world = decant.World("pour")
>>> world.advance(5)
True
>>> round(1e6 * world.volume_in("basin"), -1)
200.0

With Gymnasium installed, `gymnasium.make("decant:decant/Pour-v0")` gives the pouring environment, and
"decant:decant/Carry-v0" the carrying one. With MuJoCo installed, `decant.mujoco.Liquid` adds liquid to its models.
"""

from importlib import metadata, util

from . import _processor  # noqa: F401 - it must come before any compiled code
from .errors import InputError, SceneWarning, SimulationError, UnavailableError
from .meshes import Mesh, mesh
from .pictures import Camera, DepthPicture, write_png
from .snapshot import Snapshot
from .world import Particles, Statistics, World, scene_names, use_threads
from .worlds import Worlds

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
    "Worlds",
    "mesh",
    "scene_names",
    "use_threads",
    "write_png",
]

if util.find_spec("gymnasium"):
    import gymnasium

    for _task in ("Pour", "Carry"):
        gymnasium.register(
            f"decant/{_task}-v0",
            entry_point=f"decant.{_task.lower()}_env:{_task}Env",
            vector_entry_point=f"decant.vector_env:{_task}VectorEnv",
            max_episode_steps=300,
        )
