"""A batch of worlds that step together."""

import operator
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import FilePath, text
from .errors import InputError
from .snapshot import Snapshot
from .world import Particles, Scene, Statistics, World, _canceller, _file_or_content, _Guarded, _locked

Array = NDArray[np.float64]
Names = str | Sequence[str]
_Source = _core.SceneFile | _core.SceneText | _core.Snapshot


def _source(scene: Scene, overrides: Mapping[str, Any] | None) -> _Source:
    content = _file_or_content(scene)
    if isinstance(content, Snapshot):
        return (World(content, overrides, "cpu").save() if overrides else content)._saved
    if isinstance(content, Mapping):
        return _core.SceneText(_arguments.json_text("scene", content), _arguments.assignments(overrides))
    return _core.SceneFile(content, _arguments.assignments(overrides))


def _sources(scenes: Iterable[Scene], overrides: Mapping[str, Any] | None) -> list[_Source]:
    if isinstance(scenes, str | Mapping) or not isinstance(scenes, Iterable):
        raise _arguments.refusal("scenes", "a list with a scene for each world", scenes)
    listed = list(scenes)
    distinct = {id(scene): scene for scene in listed}
    converted = {key: _source(scene, overrides) for key, scene in distinct.items()}
    return [converted[id(scene)] for scene in listed]


def _names(names: Names) -> list[str]:
    listed: Sequence[Any] = names if isinstance(names, list | tuple) else [names]
    return [text("a name", name) for name in listed]


class Worlds(_Guarded):
    """A batch of worlds, whose scenes may differ. Each gives the bytes that it gives alone.

    Each of `scenes` is as `World` takes it, and `overrides` apply to all. The calls are those of `World`, with a
    leading axis of n worlds on every array. A `mask` is n booleans that choose the worlds to act on; arrays still have
    a row for every world. Where a call takes a body's name it also takes a list of b names, which adds a second axis of
    that size.

    `worlds[k]` is world k as a `World`, for pictures, meshes and whatever else concerns it alone.
    """

    def __init__(
        self, scenes: Iterable[Scene], overrides: Mapping[str, Any] | None = None, backend: str = "auto"
    ) -> None:
        super().__init__()
        sources = _sources(scenes, overrides)
        self._count = len(sources)
        self._backend = text("backend", backend)
        self._worlds = _core.Worlds(sources, backend)
        self._warn(stacklevel=3)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> World:
        world = World.__new__(World)
        world._lock, world._warned, world._backend = self._lock, self._warned, self._backend
        world._world = self._worlds.at(range(self._count)[operator.index(index)])
        return world

    @_locked
    def move_body(
        self,
        name: Names,
        positions: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
        seconds: ArrayLike = 0,
        *,
        rotations: ArrayLike | None = None,
        mask: ArrayLike | None = None,
    ) -> None:
        """Carries a body evenly to a pose in the next `seconds`, which is one number or (n,).

        `positions` are (n, 3). `orientations` are (n, 4), as x, y, z, w. `rotations` are (n, 3) in degrees, in their
        place. What is left out stays as it is now.
        """
        if rotations is not None and orientations is not None:
            raise InputError("give rotations or orientations, not both")
        names = _names(name)
        chosen, times = self._mask(mask), self._each("seconds", seconds)
        places = self._by_name("positions", self.position_of(name) if positions is None else positions, name, 3)
        if rotations is not None:
            move, turns = self._worlds.move_body, self._by_name("rotations", rotations, name, 3)
        else:
            given = self.orientation_of(name) if orientations is None else orientations
            move, turns = self._worlds.move_body_to_orientation, self._by_name("orientations", given, name, 4)
            if not (np.abs(np.linalg.norm(turns[:, chosen], axis=2) - 1) < 0.01).all():
                raise InputError("orientations must be quaternions of length 1, in the order x, y, z, w")
        # The first move checks itself. The others' names are checked before it, so that an error changes nothing.
        for later in names[1:]:
            self._worlds.position_of(later)
        for body, place, turn in zip(names, places, turns, strict=True):
            move(body, place, turn, times, chosen)

    @_locked
    def release_body(self, name: str, *, mask: ArrayLike | None = None) -> None:
        """Lets a body with a density or a mass fall again after `move_body`."""
        self._worlds.release_body(text("name", name), self._mask(mask))

    @_locked
    def apply_force(
        self,
        body: str,
        forces: ArrayLike | None = None,
        torques: ArrayLike | None = None,
        *,
        mask: ArrayLike | None = None,
    ) -> None:
        """Forces at a free body's centre of mass, and torques, each (n, 3). They act until the next call."""
        none = np.zeros((self._count, 3))
        self._worlds.apply_force(
            text("body", body),
            self._by_name("forces", none if forces is None else forces, body, 3)[0],
            self._by_name("torques", none if torques is None else torques, body, 3)[0],
            self._mask(mask),
        )

    @_locked
    def set_gravity(self, gravities: ArrayLike, *, mask: ArrayLike | None = None) -> None:
        """(n, 3), from now on."""
        rows = _arguments.rows("gravities", gravities, (self._count, 3))
        self._worlds.set_gravity(rows.astype(np.float32), self._mask(mask))
        self._warn()

    @_locked
    def set_flow(self, emitter: int, flows: ArrayLike, *, mask: ArrayLike | None = None) -> None:
        """m³/s from now on, as one number or (n,)."""
        self._worlds.set_flow(_arguments.count("emitter", emitter), self._each("flows", flows), self._mask(mask))
        self._warn()

    @_locked
    def set(self, overrides: Mapping[str, Any], *, mask: ArrayLike | None = None) -> None:
        """Edits the running scenes. If any of them refuses the edit, none gets it."""
        self._worlds.set(_arguments.assignments(overrides), self._mask(mask))
        self._warn()

    @_locked
    def add_obstacles(self, file: FilePath, *, mask: ArrayLike | None = None) -> None:
        """Adds the bodies of a file, as --obstacles does."""
        self._worlds.add_obstacles(_arguments.path("file", file), self._mask(mask))
        self._warn()

    @_locked
    def advance(self, seconds: ArrayLike, *, cancel: threading.Event | None = None) -> bool:
        """Simulates `seconds`, which is one number or (n,). Returns False if `cancel` was set before the end.

        If worlds fail, the others still finish, and then a `SimulationError` names them. Later advances pass over the
        worlds in `failed`, until they are reset, replaced or restored.
        """
        is_cancelled = _canceller(cancel)
        finished = not is_cancelled() and self._worlds.advance(self._each("seconds", seconds), is_cancelled)
        self._warn()
        return finished

    @_locked
    def reset(self, mask: ArrayLike | None = None) -> None:
        """The chosen worlds start again."""
        self._worlds.reset(self._mask(mask))

    @_locked
    def replace(self, scenes: Iterable[Scene], mask: ArrayLike | None = None) -> None:
        """The chosen worlds start from new scenes, one for each of them. Later resets go back to those."""
        self._worlds.replace(_sources(scenes, None), self._mask(mask))
        self._warn()

    @_locked
    def save(self, mask: ArrayLike | None = None) -> list[Snapshot]:
        """A snapshot of each chosen world."""
        return [Snapshot(saved) for saved in self._worlds.save(self._mask(mask))]

    @_locked
    def restore(self, saved: Sequence[Snapshot], mask: ArrayLike | None = None) -> None:
        """Takes a snapshot for each chosen world."""
        if not isinstance(saved, Sequence) or not all(isinstance(one, Snapshot) for one in saved):
            raise _arguments.refusal("saved", "a list of snapshots, as Worlds.save() gives", saved)
        self._worlds.restore([one._saved for one in saved], self._mask(mask))

    @property
    @_locked
    def time(self) -> Array:
        """Each world's seconds since its start."""
        return self._worlds.time()

    @property
    @_locked
    def failed(self) -> NDArray[np.bool_]:
        """The mask of the worlds that cannot go on."""
        return np.array(self._worlds.failed())

    @_locked
    def statistics(self) -> Statistics:
        """Each of its fields is an array of (n,)."""
        columns: list[Any] = [np.array(column) for column in zip(*self._worlds.statistics(), strict=True)]
        return Statistics(*columns)

    def position_of(self, body: Names) -> Array:
        """Of the body's origin, as (n, 3)."""
        return self._read(self._worlds.position_of, body)

    def rotation_of(self, body: Names) -> Array:
        """Degrees about x, then y, then z, as (n, 3)."""
        return self._read(self._worlds.rotation_of, body)

    def orientation_of(self, body: Names) -> Array:
        """Quaternions (x, y, z, w), as (n, 4)."""
        return self._read(self._worlds.orientation_of, body)

    def velocity_of(self, body: Names) -> Array:
        """Of the body's origin, as (n, 3)."""
        return self._read(self._worlds.velocity_of, body)

    def angular_velocity_of(self, body: Names) -> Array:
        """Radians a second about the world's axes, as (n, 3)."""
        return self._read(self._worlds.angular_velocity_of, body)

    def force_on(self, body: Names) -> Array:
        """The liquid's mean force over the last advance, as (n, 3)."""
        return self._read(self._worlds.force_on, body)

    def torque_on(self, body: Names) -> Array:
        """The liquid's mean torque about the body's origin over the last advance, as (n, 3)."""
        return self._read(self._worlds.torque_on, body)

    def capacity_of(self, body: Names) -> Array:
        """m³ that the body holds while it is upright, as (n,)."""
        return self._read(self._worlds.capacity_of, body)

    def pressure_at(self, probe: Names) -> Array:
        """The mean pascals above the air's over the last advance, as (n,)."""
        return self._read(self._worlds.pressure_at, probe)

    def volume_in(self, body: Names, liquid: str | None = None) -> Array:
        """m³ inside a container, as (n,): of all liquids, or of the one that is named."""
        if liquid is None:
            return self._read(self._worlds.volume_in, body)
        return self._read(lambda name: self._worlds.volume_of(text("liquid", liquid), name), body)

    def particles(self, index: int) -> Particles:
        """A copy of one world's particles."""
        if _arguments.count("index", index) >= self._count:
            raise InputError(f"there is no worlds[{index}]; the batch has {self._count}")
        return self[index].particles()

    @_locked
    def all_particles(self) -> tuple[Particles, NDArray[np.intp]]:
        """A copy of every world's particles, one world after another, and the index of each particle's world."""
        positions, velocities, ids, counts = self._worlds.particles()
        return Particles(positions, velocities, ids), np.repeat(np.arange(self._count), counts)

    @_locked
    def _read(self, reading: Callable[[str], NDArray[Any]], names: Names) -> Array:
        by_name = np.array([reading(name) for name in _names(names)], np.float64)
        if isinstance(names, str):
            return np.asarray(by_name[0])
        if not names:
            raise InputError("a list of names must not be empty")
        return np.ascontiguousarray(by_name.swapaxes(0, 1))

    def _mask(self, mask: ArrayLike | None) -> NDArray[np.bool_]:
        return _arguments.mask("mask", mask, self._count)

    def _each(self, name: str, value: ArrayLike) -> Array:
        array = _arguments.numbers(name, value, f"a number, or {self._count} of them")
        return _arguments.rows(name, np.full(self._count, array) if array.ndim == 0 else array, (self._count,))

    def _by_name(self, what: str, value: ArrayLike, names: Names, width: int) -> NDArray[np.float32]:
        """The rows as (b, n, width)."""
        count = 1 if isinstance(names, str) else len(names)
        shape = (self._count, width) if isinstance(names, str) else (self._count, count, width)
        rows = _arguments.rows(what, value, shape).reshape(self._count, count, width)
        return np.ascontiguousarray(rows.swapaxes(0, 1), np.float32)

    def _warn(self, stacklevel: int = 4) -> None:
        self._warn_of(self._worlds.warnings(), stacklevel)

    def __reduce__(self) -> tuple[Callable[..., "Worlds"], tuple[list[Snapshot], None, str]]:
        return Worlds, (self.save(), None, self._backend)

    def __repr__(self) -> str:
        return f"<decant.Worlds of {self._count}>"
