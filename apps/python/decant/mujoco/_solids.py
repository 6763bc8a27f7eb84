"""Chooses which of a model's geoms the liquid meets, and describes them as Decant's bodies."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from .. import _arguments, _core
from ..errors import InputError
from ..worlds import Array
from ._frames import to_decant
from ._triangles import triangles_of, write_stl

_Geom = mujoco.mjtGeom
_ANALYTIC = (_Geom.mjGEOM_PLANE, _Geom.mjGEOM_BOX, _Geom.mjGEOM_SPHERE, _Geom.mjGEOM_CAPSULE, _Geom.mjGEOM_CYLINDER)
_SUPPORTED = (*_ANALYTIC, _Geom.mjGEOM_ELLIPSOID, _Geom.mjGEOM_HFIELD, _Geom.mjGEOM_MESH)
_UNBOUNDED = (_Geom.mjGEOM_PLANE, _Geom.mjGEOM_HFIELD)

_TRIAL_SPACINGS = 32  # across geoms that are tried for a hollow
_MIN_HOLLOW = 0.03  # of the box around them; a smaller one is a screw's hole or a dent


@dataclass(frozen=True, eq=False)
class Solid:
    """One of Decant's bodies. `keys` describe it in a scene, and its pose is in the frame of MuJoCo's `body`."""

    body: int
    keys: dict[str, Any]
    position: Array
    quaternion: Array


def body_named(model: mujoco.MjModel, name: str) -> int:
    body = int(mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_BODY, _arguments.text("a body's name", name)))
    if body < 0:
        near = difflib.get_close_matches(name, [model.body(index).name for index in range(model.nbody)], 1)
        raise InputError(f'the model has no body named "{name}"' + (f'; did you mean "{near[0]}"?' if near else ""))
    return body


def name_of_body(model: mujoco.MjModel, body: int) -> str:
    return str(model.body(body).name or f"body {body}")


def _ignored_geoms(model: mujoco.MjModel, names: Iterable[str]) -> set[int]:
    if isinstance(names, str):
        raise _arguments.refusal("ignore", "a list of names", names)
    ignored = set()
    for name in names:
        geom = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_GEOM, _arguments.text("a name to ignore", name))
        body = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_BODY, name)
        if geom < 0 and body < 0:
            raise InputError(f'the model has no geom or body named "{name}" to ignore')
        ignored |= {geom, *np.flatnonzero(model.geom_bodyid == body).tolist()}
    return ignored


class SolidFinder:
    """`data` has the poses in which hollows count as upright. Meshes are written to `folder`.

    After `find`, `hollows` has the solid and the m³ of each body that can hold liquid.
    """

    def __init__(self, model: mujoco.MjModel, data: mujoco.MjData, spacing: float, folder: Path) -> None:
        self._model, self._data, self._spacing, self._folder = model, data, spacing, folder
        self.hollows: dict[int, tuple[Solid, float]] = {}
        self._kinds = [_Geom(kind) for kind in model.geom_type]
        self._collides = (model.geom_contype | model.geom_conaffinity) != 0
        self._collides[model.pair_geom1] = self._collides[model.pair_geom2] = True

    def find(self, filled: Iterable[int], ignore: Iterable[str]) -> list[Solid]:
        ignored, wanted = _ignored_geoms(self._model, ignore), set(filled)
        solids = []
        for body in range(self._model.nbody):
            geoms = [geom for geom in np.flatnonzero(self._model.geom_bodyid == body).tolist() if geom not in ignored]
            solids += self._solids_of(body, geoms, body in wanted)
        return solids

    def _solids_of(self, body: int, geoms: list[int], is_filled: bool) -> list[Solid]:
        """A hollow is one mesh, so that its seams are closed. Other geoms stay apart, and as exact as they can be."""
        kinds = self._kinds
        for geom in geoms:
            if self._collides[geom] and kinds[geom] not in _SUPPORTED:
                kind = kinds[geom].name.removeprefix("mjGEOM_").lower()
                raise InputError(
                    f'the geom "{self._name_of(geom)}" is of the type {kind}, which liquid cannot meet; '
                    "replace it with a mesh, or name it or its body in ignore"
                )
        colliding = [geom for geom in geoms if self._collides[geom]]
        visual = [geom for geom in geoms if not self._collides[geom] and kinds[geom] in _SUPPORTED]
        # The world's geoms are unrelated things.
        for group in (visual, colliding) if body != 0 or is_filled else ():
            bounded = [geom for geom in group if kinds[geom] not in _UNBOUNDED]
            if capacity_m3 := self._capacity_m3(bounded, 0 if is_filled else _MIN_HOLLOW):
                hollow = self._mesh(body, bounded, name_of_body(self._model, body))
                self.hollows[body] = hollow, capacity_m3
                return [hollow, *(self._single(body, geom) for geom in colliding if kinds[geom] in _UNBOUNDED)]
        return [self._single(body, geom) for geom in colliding]

    def _capacity_m3(self, geoms: list[int], min_share: float) -> float:
        """Any geom but a mesh is convex, and it takes three of those to hold anything."""
        if len(geoms) < 3 and all(self._kinds[geom] != _Geom.mjGEOM_MESH for geom in geoms):
            return 0
        triangles = self._triangles(geoms)
        sides = np.ptp(triangles.reshape(-1, 3), axis=0)
        path = self._folder / f"trial {geoms[0]}.stl"
        write_stl(path, to_decant(triangles - triangles.mean(axis=(0, 1))))
        # The hollow of a body that is to be filled may be small, so it gets the liquid's own spacing.
        spacing = max(self._spacing, sides.max() / _TRIAL_SPACINGS) if min_share > 0 else self._spacing
        body = {"name": "trial", "shape": {"type": "mesh", "file": path}}
        scene = _arguments.json_text("scene", {"version": 1, "liquid": {"spacing": spacing}, "bodies": [body]})
        capacity_m3 = _core.World.from_text(scene, [], "cpu").capacity_of("trial")
        path.unlink()
        return capacity_m3 if capacity_m3 > max(min_share * sides.prod(), self._spacing**3) else 0

    def _triangles(self, geoms: list[int]) -> Array:
        """In the world's frame."""
        axes, origins = self._data.geom_xmat.reshape(-1, 3, 3), self._data.geom_xpos
        return np.concatenate([triangles_of(self._model, geom) @ axes[geom].T + origins[geom] for geom in geoms])

    def _mesh(self, body: int, geoms: list[int], name: str) -> Solid:
        """Its own axes are the world's as the body stands now, since Decant finds a hollow with y up."""
        triangles = self._triangles(geoms)
        centre = (triangles.min(axis=(0, 1)) + triangles.max(axis=(0, 1))) / 2
        path = self._folder / f"geom {geoms[0]}.stl"
        write_stl(path, to_decant(triangles - centre))
        keys = {"name": f"{name} ({geoms[0]})", "shape": {"type": "mesh", "file": str(path)}} | self._look(geoms[0])
        position = (centre - self._data.xpos[body]) @ self._data.xmat[body].reshape(3, 3)
        return Solid(body, keys, position, self._data.xquat[body] * [1, -1, -1, -1])

    def _single(self, body: int, geom: int) -> Solid:
        kind, (x, y, z) = self._kinds[geom], self._model.geom_size[geom]
        if kind not in _ANALYTIC:
            return self._mesh(body, [geom], self._name_of(geom))
        shape = {
            _Geom.mjGEOM_PLANE: {"type": "plane"},
            _Geom.mjGEOM_BOX: {"type": "box", "size": [2 * x, 2 * z, 2 * y]},
            _Geom.mjGEOM_SPHERE: {"type": "sphere", "radius": x},
            _Geom.mjGEOM_CAPSULE: {"type": "capsule", "radius": x, "height": 2 * y},
            _Geom.mjGEOM_CYLINDER: {"type": "cylinder", "radius": x, "height": 2 * y},
        }[kind]
        keys = {"name": f"{self._name_of(geom)} ({geom})", "shape": shape} | self._look(geom)
        return Solid(body, keys, self._model.geom_pos[geom].copy(), self._model.geom_quat[geom].copy())

    def _name_of(self, geom: int) -> str:
        return str(
            self._model.geom(geom).name or f"a geom of {name_of_body(self._model, self._model.geom_bodyid[geom])}"
        )

    def _look(self, geom: int) -> dict[str, Any]:
        """A geom that collides for a visual one takes that one's colour, since its own is often a marker's."""
        model = self._model
        visual = np.flatnonzero((model.geom_bodyid == model.geom_bodyid[geom]) & ~self._collides)
        shown = visual[0] if self._collides[geom] and model.geom_bodyid[geom] != 0 and len(visual) > 0 else geom
        rgba = model.geom_rgba[shown]
        if model.geom_matid[shown] >= 0 and (rgba == [0.5, 0.5, 0.5, 1]).all():
            rgba = model.mat_rgba[model.geom_matid[shown]]
        finish = "matte" if self._kinds[geom] in _UNBOUNDED else "glossy"
        return {"material": "glass"} if 0 < rgba[3] < 1 else {"material": finish, "color": np.clip(rgba[:3], 0, 1)}
