"""A scene that runs on its own clock."""

import json
import tempfile
import threading
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, pictures
from ._arguments import FilePath, number, text, vector
from .errors import InputError, SceneWarning, UnavailableError
from .meshes import Mesh
from .pictures import Camera, DepthPicture
from .snapshot import Snapshot

Vector = NDArray[np.float64]
Scene = FilePath | Mapping[str, Any] | Snapshot
_Owner = TypeVar("_Owner", bound="_Guarded")
_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Particles:
    """A copy of the liquid. `positions` and `velocities` are (n, 3). The order changes, but a particle keeps its id."""

    positions: NDArray[np.float32]
    velocities: NDArray[np.float32]
    ids: NDArray[np.uint32]

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Statistics:
    """The columns of stats.csv that describe the liquid as a whole, with its volume in m³ and its mass in kg.

    `emitted`, `drained`, `lost` and `steps` are totals since time 0. `density_error` is of the last advance.
    """

    particles: int
    emitted: int
    drained: int
    lost: int
    steps: int
    density_error: float
    kinetic_energy: float
    potential_energy: float
    volume: float
    mass: float


class _Guarded:
    """The compiled world works without the GIL, and takes one call at a time."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._warned: set[str] = set()

    def _warn_of(self, messages: list[str], stacklevel: int) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, SceneWarning, stacklevel=stacklevel + 1)


def _locked(
    method: Callable[Concatenate[_Owner, _Parameters], _Result],
) -> Callable[Concatenate[_Owner, _Parameters], _Result]:
    @wraps(method)
    def call(owner: _Owner, /, *args: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        with owner._lock:
            return method(owner, *args, **keywords)

    return call


def _file_or_content(scene: Scene) -> str | Mapping[str, Any] | Snapshot:
    """A checkpoint's file is read, and any other path becomes a string."""
    if isinstance(scene, Mapping | Snapshot):
        return scene
    path = _arguments.path("scene, unless it is a dict or a Snapshot,", scene)
    return Snapshot.read(path) if path.endswith(".decant") else path


def _canceller(cancel: threading.Event | None) -> Callable[[], bool]:
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise _arguments.refusal("cancel", "a threading.Event", cancel)
    return cancel.is_set if cancel is not None else lambda: False


class World(_Guarded):
    """A scene that runs on its own clock. Units are SI, y is up, and angles are in degrees.

    `scene` is a bundled scene's name, a scene file, a dict of what such a file holds, a checkpoint file or a
    `Snapshot`. `overrides` are as the command line's --set, such as {"liquid.spacing": 0.006}, and `backend` is as
    --backend.

    Worlds share nothing, so each may have a thread or a process of its own. A world can be pickled and copied.
    """

    def __init__(
        self,
        scene: Scene,
        overrides: Mapping[str, Any] | None = None,
        backend: str = "auto",
    ) -> None:
        assignments = _arguments.assignments(overrides)
        self._backend = text("backend", backend)
        super().__init__()
        scene = _file_or_content(scene)
        if isinstance(scene, Snapshot):
            self._world = _core.World.from_snapshot(scene._saved, backend)
            if assignments:
                self._world.set(assignments)
        elif isinstance(scene, Mapping):
            self._world = _core.World.from_text(_arguments.json_text("scene", scene), assignments, backend)
        else:
            self._world = _core.World.load(scene, assignments, backend)
        self._warn(stacklevel=3)

    @_locked
    def move_body(
        self,
        name: str,
        position: ArrayLike | None = None,
        rotation: ArrayLike | None = None,
        seconds: float = 0,
        *,
        orientation: ArrayLike | None = None,
    ) -> None:
        """Takes a body off its keyframes, and carries it evenly to a pose in the next `seconds`, where it stays.

        `rotation` is about x, then y, then z. `orientation` is a quaternion (x, y, z, w) in its place. What is left
        out stays as it is now. The body turns the short way round, and no time passes until `advance`. A move takes at
        least a millisecond, and one so quick flings the liquid.
        """
        name, seconds = text("name", name), number("seconds", seconds)
        place = self._world.position_of(name) if position is None else vector("position", position)
        if rotation is None:
            turn = self._world.orientation_of(name) if orientation is None else vector("orientation", orientation, 4)
            self._world.move_body_to_orientation(name, place, turn, seconds)
        elif orientation is None:
            self._world.move_body(name, place, vector("rotation", rotation), seconds)
        else:
            raise InputError("give a rotation or an orientation, not both")

    @_locked
    def release_body(self, name: str) -> None:
        """Lets a body with a density or a mass fall again after `move_body`."""
        self._world.release_body(text("name", name))

    @_locked
    def apply_force(self, body: str, force: ArrayLike = (0, 0, 0), torque: ArrayLike = (0, 0, 0)) -> None:
        """A force at a free body's centre of mass, and a torque. They act until the next call for that body."""
        self._world.apply_force(text("body", body), vector("force", force), vector("torque", torque))

    @_locked
    def set_gravity(self, gravity: ArrayLike) -> None:
        """From now on, in place of the scene's."""
        self._world.set_gravity(vector("gravity", gravity))
        self._warn()

    @_locked
    def set_flow(self, emitter: int, flow: float) -> None:
        """m³/s from now on, in place of the flow, start and stop of the scene's emitter of that index."""
        self._world.set_flow(_arguments.count("emitter", emitter), number("flow", flow))
        self._warn()

    @_locked
    def set(self, overrides: Mapping[str, Any]) -> None:
        """Edits the running scene, as in {"liquid.viscosity": 5}. An edit that needs a fresh start is refused."""
        self._world.set(_arguments.assignments(overrides))
        self._warn()

    @_locked
    def add_obstacles(self, file: FilePath) -> None:
        """Adds the bodies of a file, as --obstacles does. The liquid makes way for them."""
        self._world.add_obstacles(_arguments.path("file", file))
        self._warn()

    @_locked
    def advance(self, seconds: float, *, cancel: threading.Event | None = None) -> bool:
        """Simulates `seconds` without the GIL. Returns False if another thread set `cancel` before the end.

        After that or Ctrl-C, the world stands at the end of a step and can go on.
        """
        is_cancelled = _canceller(cancel)
        finished = not is_cancelled() and self._world.advance(number("seconds", seconds), is_cancelled)
        self._warn()
        return finished

    @_locked
    def save(self) -> Snapshot:
        """The scene and the state as they are now."""
        return Snapshot(self._world.save())

    @_locked
    def restore(self, saved: Snapshot) -> None:
        """Brings back the scene as well as the state. The same calls then give the same bytes."""
        if not isinstance(saved, Snapshot):
            raise _arguments.refusal("saved", "what World.save() or Snapshot.read() gave", saved)
        self._world.restore(saved._saved)

    @property
    @_locked
    def time(self) -> float:
        """Seconds since the start."""
        return self._world.time()

    @property
    @_locked
    def longest_step(self) -> float:
        """Seconds in one step of particles at rest. A shorter advance costs as much as this one."""
        return self._world.longest_step()

    @property
    @_locked
    def scene(self) -> dict[str, Any]:
        """A copy of the scene with every edit, less the keys that have their defaults."""
        return dict(json.loads(self._world.scene_json()))

    @property
    @_locked
    def body_names(self) -> list[str]:
        """In the scene's order. A body with no name has an empty one."""
        return self._world.body_names()

    @_locked
    def statistics(self) -> Statistics:
        """Counts, energies and the volume of the liquid."""
        return Statistics(*self._world.statistics())

    @_locked
    def position_of(self, body: str) -> Vector:
        """Of the body's origin."""
        return np.array(self._world.position_of(text("body", body)))

    @_locked
    def rotation_of(self, body: str) -> Vector:
        """Degrees about x, then y, then z, as in a scene."""
        return np.array(self._world.rotation_of(text("body", body)))

    @_locked
    def orientation_of(self, body: str) -> Vector:
        """The same as a quaternion (x, y, z, w)."""
        return np.array(self._world.orientation_of(text("body", body)))

    @_locked
    def velocity_of(self, body: str) -> Vector:
        """Of the body's origin."""
        return np.array(self._world.velocity_of(text("body", body)))

    @_locked
    def angular_velocity_of(self, body: str) -> Vector:
        """Radians a second, about the world's axes."""
        return np.array(self._world.angular_velocity_of(text("body", body)))

    @_locked
    def force_on(self, body: str) -> Vector:
        """The liquid's force in newtons, as a mean over the last advance."""
        return np.array(self._world.force_on(text("body", body)))

    @_locked
    def torque_on(self, body: str) -> Vector:
        """The liquid's torque about the body's origin in N·m, as a mean over the last advance."""
        return np.array(self._world.torque_on(text("body", body)))

    @_locked
    def pressure_at(self, probe: str) -> float:
        """Pascals above the air's at one of the scene's probes, as a mean over the last advance."""
        return self._world.pressure_at(text("probe", probe))

    @_locked
    def extent_of(self, body: str) -> Vector:
        """The least and the greatest corner of the box around a body, in its own frame, as (2, 3)."""
        return np.array(self._world.extent_of(text("body", body)))

    @_locked
    def capacity_of(self, body: str) -> float:
        """m³ that a body holds while it is upright, or 0 if it is no container."""
        return self._world.capacity_of(text("body", body))

    @_locked
    def volume_in(self, body: str, liquid: str | None = None) -> float:
        """m³ inside a container: of all liquids, or of "main" or one of the scene's `liquids`."""
        if liquid is None:
            return self._world.volume_in(text("body", body))
        return self._world.volume_of(text("liquid", liquid), text("body", body))

    @_locked
    def particles(self) -> Particles:
        """A copy, which later calls do not change. A scene with waves has none."""
        return Particles(*self._world.particles())

    @_locked
    def fractions_of(self, liquid: str) -> NDArray[np.float32]:
        """One liquid's share of each particle, in the order of `particles`."""
        return self._world.fractions_of(text("liquid", liquid))

    @_locked
    def export_particles(self, path: FilePath) -> None:
        """Writes the VTK file of --export particles."""
        self._world.export_particles(_arguments.path("path", path))

    @_locked
    def surface(self, builder: str = "marching-cubes") -> Mesh:
        """The liquid's surface, by "marching-cubes", "height-field" or "screen-space"."""
        return Mesh(*self._world.surface(text("builder", builder)))

    @_locked
    def render(
        self,
        size: tuple[int, int] = (1280, 720),
        *,
        camera: Camera | None = None,
        renderer: str = "raster",
        quality: str = "fine",
        surface: str = "marching-cubes",
    ) -> NDArray[np.uint8]:
        """An sRGB picture of (height, width, 3) for a `size` of (width, height), top row first.

        The "raster" renderer needs OpenGL but no display, and its `quality` may be "draft". "raytrace" needs neither.
        """
        return self._world.render(pictures._options(size, camera, surface, renderer, quality))

    @_locked
    def render_depth(
        self, size: tuple[int, int] = (1280, 720), *, camera: Camera | None = None, surface: str = "marching-cubes"
    ) -> DepthPicture:
        """Depths and body ids that match `render` pixel for pixel. It needs no OpenGL."""
        depths, body_ids = self._world.render_depth(pictures._options(size, camera, surface))
        return DepthPicture(depths.reshape(size[1], size[0]), body_ids.reshape(size[1], size[0]))

    def _warn(self, stacklevel: int = 4) -> None:
        self._warn_of(self._world.warnings(), stacklevel)

    def __reduce__(self) -> tuple[type["World"], tuple[Snapshot, None, str]]:
        return World, (self.save(), None, self._backend)

    def __repr__(self) -> str:
        return f"<decant.World at {self.time:g} s: {self.statistics().particles} particles, bodies {self.body_names}>"

    def _repr_png_(self) -> bytes:
        """How a notebook shows the world."""
        size = (640, 360)
        try:
            picture = self.render(size)
        except UnavailableError:
            picture = self.render(size, renderer="raytrace")
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "world.png")
            pictures.write_png(file, picture)
            return file.read_bytes()


def scene_names() -> list[str]:
    """The bundled scenes, whose names `World` takes in place of a file."""
    return _core.scene_names()


def use_threads(count: int) -> None:
    """As --threads, for the whole process; 0 means every core. Results do not depend on it.

    One world at a time gets the threads, and the others step on their callers' own.
    """
    _core.use_threads(_arguments.count("count", count))
