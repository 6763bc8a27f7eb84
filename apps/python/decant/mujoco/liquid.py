"""Liquid inside a MuJoCo model."""

import copy
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mujoco
import numpy as np
from numpy.typing import NDArray

from .. import _arguments
from ..errors import InputError
from ..pictures import Camera
from ..snapshot import Snapshot
from ..world import Particles
from ..worlds import Array, Worlds
from ._coupling import Coupling
from ._frames import degrees_of, from_decant, to_decant
from ._rig import WHOLE_STATE, Rig, state_of
from ._solids import SolidFinder, body_named


@dataclass(frozen=True, eq=False)
class SavedState:
    """MuJoCo's state and the liquid's at one time, from `Liquid.save`. It can be pickled."""

    mujoco_states: list[Array]
    snapshots: list[Snapshot]
    couplings: list[Coupling]


class Liquid:
    """Liquid that meets the model's geoms and pushes its bodies. Everything is in MuJoCo's frame and in SI units.

    `data` is an MjData, or a list of them that share one batch of worlds. With a list, readings have a leading axis.
    `fills` are the m³ in each body, by name. `liquid` is a preset's name, or a dict of a scene's keys for a liquid.
    `spacing` is the particles'. `ignore` names geoms or bodies that the liquid passes through.
    """

    def __init__(
        self,
        model: mujoco.MjModel,
        data: mujoco.MjData | Sequence[mujoco.MjData],
        fills: Mapping[str, float],
        *,
        liquid: str | Mapping[str, Any] = "water",
        spacing: float = 0.004,
        ignore: Iterable[str] = (),
        backend: str = "auto",
    ) -> None:
        self._is_batch = isinstance(data, Sequence)
        self._datas = list(data) if isinstance(data, Sequence) else [data]
        if not isinstance(model, mujoco.MjModel):
            raise _arguments.refusal("model", "a mujoco.MjModel", model)
        if not self._datas or not all(isinstance(one, mujoco.MjData) for one in self._datas):
            raise _arguments.refusal("data", "a mujoco.MjData, or a list of them", data)
        sizes = {(len(one.qpos), len(one.xpos)) for one in self._datas}
        if sizes != {(model.nq, model.nbody)} or len({id(one) for one in self._datas}) < len(self._datas):
            raise InputError("each MjData must be of this model, and must be listed only once")
        if not isinstance(fills, Mapping) or not fills:
            raise _arguments.refusal("fills", 'a dict such as {"cup": 2e-4}', fills)
        if not 0 < _arguments.number("spacing", spacing) < np.inf:
            raise InputError(f"spacing must be above 0, not {spacing}")
        if model.nflex > 0:
            raise InputError("the model has a flex, which liquid cannot meet; take it out, or make it a rigid mesh")
        self._model = model
        self._keys: dict[str, Any] = ({"preset": liquid} if isinstance(liquid, str) else dict(liquid)) | {
            "spacing": spacing
        }
        self._folder = tempfile.TemporaryDirectory(prefix="decant-mujoco-")
        placed = copy.copy(self._datas[0])
        mujoco.mj_kinematics(model, placed)
        filled = [body_named(model, name) for name in fills]
        finder = SolidFinder(model, placed, spacing, Path(self._folder.name))
        solids = finder.find(filled, ignore)
        self._fills = {}
        for name, body in zip(fills, filled, strict=True):
            if body not in finder.hollows:
                raise _holds_nothing(name)
            solid, capacity_m3 = finder.hollows[body]
            self._fills[solid] = _arguments.number(f'the fill of "{name}"', fills[name])
            if not 0 <= self._fills[solid] <= capacity_m3:
                raise InputError(f'"{name}" holds up to {capacity_m3:.3g} m³, not {fills[name]}; 1 litre is 0.001 m³')
        self._rig = Rig(model, solids)
        self.worlds = Worlds([self._scene(one) for one in self._datas], backend=backend)
        self._couplings = [Coupling.start(self._rig, one) for one in self._datas]
        self._step_s = self.worlds[0].longest_step
        self._mass_kg = self.worlds[0].statistics().mass

    def step(self) -> None:
        """Catches up with `data.time`, and applies the liquid's loads. Call it after each `mj_step`.

        The liquid's own step is a few milliseconds, so it may stay that far behind. If the time has gone back, as
        `mj_resetData` makes it, the liquid starts again.
        """
        self._follow_resets()
        changes = [coupling.follow(data) for coupling, data in zip(self._couplings, self._datas, strict=True)]
        due_s = [self._due_s(self._couplings[index], seconds) for index, (seconds, _) in enumerate(changes)]
        if any(due_s):
            wrenches = self._rig.advance(self.worlds, [self._rig.pose(data) for data in self._datas], due_s)
        for index, (seconds, qvel_change) in enumerate(changes):
            coupling, data = self._couplings[index], self._datas[index]
            if due_s[index]:
                coupling.take_load(self._rig, data, wrenches[index], self.worlds[index], self._mass_kg)
            if seconds > 0:
                coupling.apply(self._rig, data, seconds, qvel_change)

    def reset(self, mask: NDArray[np.bool_] | None = None) -> None:
        """Fills the bodies again where they now stand. It is for moves by hand that do not set the time back."""
        chosen = _arguments.mask("mask", mask, len(self._datas))
        indices = np.flatnonzero(chosen).tolist()
        self.worlds.replace([self._scene(self._datas[index]) for index in indices], chosen)
        for index in indices:
            self._couplings[index].withdraw(self._rig, self._datas[index])
            self._couplings[index] = Coupling.start(self._rig, self._datas[index])

    def save(self) -> SavedState:
        """MuJoCo's state together with the liquid's."""
        self._follow_resets()
        states = [state_of(self._model, data) for data in self._datas]
        return SavedState(states, self.worlds.save(), copy.deepcopy(self._couplings))

    def restore(self, saved: SavedState) -> None:
        """Brings back both. The same steps then give the same bytes."""
        if not isinstance(saved, SavedState):
            raise _arguments.refusal("saved", "what Liquid.save() gave", saved)
        size = mujoco.mj_stateSize(self._model, WHOLE_STATE)
        if [len(state) for state in saved.mujoco_states] != [size] * len(self._datas):
            raise InputError("this state was saved with another model, or with another number of MjData")
        self.worlds.restore(saved.snapshots)
        self._couplings = copy.deepcopy(saved.couplings)
        for data, state in zip(self._datas, saved.mujoco_states, strict=True):
            mujoco.mj_setState(self._model, data, state, WHOLE_STATE)
            mujoco.mj_forward(self._model, data)
            # mj_forward changes the solver's warm start.
            mujoco.mj_setState(self._model, data, state, WHOLE_STATE)

    def volume_in(self, body: str) -> Any:
        """m³ of liquid in a body's hollow."""
        self._follow_resets()
        owner = body_named(self._model, body)
        names = [solid.keys["name"] for solid in self._rig.solids if solid.body == owner]
        if not names or not self.worlds.capacity_of(names).any():
            raise _holds_nothing(body)
        volumes = self.worlds.volume_in(names).sum(axis=1)
        return volumes if self._is_batch else float(volumes[0])

    def force_on(self, body: str) -> Array:
        """The liquid's force that acts on a body now, in newtons."""
        return self._wrench_on(body)[..., :3]

    def torque_on(self, body: str) -> Array:
        """The liquid's torque about the body's centre of mass, in N·m."""
        return self._wrench_on(body)[..., 3:]

    def particles(self, index: int = 0) -> Particles:
        """A copy of the liquid. With a list of MjData, `index` chooses one."""
        self._follow_resets()
        own = self.worlds.particles(index)
        positions, velocities = (from_decant(each).astype(np.float32) for each in (own.positions, own.velocities))
        return Particles(positions, velocities, own.ids)

    def draw(self, scene: mujoco.MjvScene, index: int = 0, rgba: Sequence[float] = (0.25, 0.55, 0.95, 1)) -> None:
        """Adds the liquid, as spheres, to a viewer's `user_scn` or to a renderer's `scene`.

        If the scene has too little room, fewer and larger spheres stand for it.
        """
        colour = np.array(_arguments.vector("rgba", rgba, 4), np.float32)
        particles = self.particles(index)
        room = scene.maxgeom - scene.ngeom
        if room == 0:
            raise InputError(
                "this scene has no room for more geoms; in a viewer, set user_scn.ngeom to 0 before each draw"
            )
        # Choosing by id keeps the same particles from frame to frame.
        stride = max(1, -(-len(particles) // room))
        positions = particles.positions[np.argsort(particles.ids)[::stride]].astype(np.float64)
        # Spheres of this radius just cover their share of the volume.
        size, axes = np.full(3, 0.7 * self._keys["spacing"] * stride ** (1 / 3)), np.eye(3).ravel()
        geoms, first = scene.geoms, scene.ngeom
        for offset, position in enumerate(positions):
            mujoco.mjv_initGeom(geoms[first + offset], mujoco.mjtGeom.mjGEOM_SPHERE, size, position, axes, colour)
        scene.ngeom = first + len(positions)

    def render(
        self,
        size: tuple[int, int] = (640, 480),
        camera: str | mujoco.MjvCamera | None = None,
        *,
        index: int = 0,
        renderer: str = "raster",
        quality: str = "fine",
    ) -> NDArray[np.uint8]:
        """Decant's picture of the solids and the liquid, with refraction, as (height, width, 3).

        `camera` is the name of one of the model's, or an MjvCamera. By default it is the model's free camera.
        """
        self._follow_resets()
        if _arguments.count("index", index) >= len(self._datas):
            raise InputError(f"there is no MjData {index}; the liquid has {len(self._datas)}")
        view = self._camera(self._datas[index], camera)
        return self.worlds[index].render(size, camera=view, renderer=renderer, quality=quality)

    def _due_s(self, coupling: Coupling, seconds: float) -> float:
        """The liquid steps now if another of MuJoCo's steps would take it past its own longest."""
        # A light body bobs too fast for a whole step.
        step_s = self._step_s / 2 if coupling.has_floater else self._step_s
        return coupling.pending_s if seconds > 0 and coupling.pending_s + seconds > step_s else 0

    def _follow_resets(self) -> None:
        gone_back = [data.time < coupling.time_s for coupling, data in zip(self._couplings, self._datas, strict=True)]
        if any(gone_back):
            self.reset(np.array(gone_back))

    def _scene(self, data: mujoco.MjData) -> dict[str, Any]:
        pose = self._rig.pose(data)
        bodies = [
            solid.keys | {"position": position, "rotation": degrees_of(turn), "fill": self._fills.get(solid, 0)}
            for solid, position, turn in zip(self._rig.solids, pose.positions, pose.orientations, strict=True)
        ]
        return {"version": 1, "gravity": to_decant(self._model.opt.gravity), "liquid": self._keys, "bodies": bodies}

    def _wrench_on(self, body: str) -> Array:
        self._follow_resets()
        owner = body_named(self._model, body)
        if owner == 0:
            raise InputError("the liquid's load on the world is not kept; put those geoms into a body of their own")
        wrenches = np.array([coupling.wrench for coupling in self._couplings]).reshape(len(self._datas), -1, 6)
        own = wrenches[:, self._rig.bodies == owner].sum(axis=1)
        return np.asarray(own if self._is_batch else own[0])

    def _camera(self, data: mujoco.MjData, camera: str | mujoco.MjvCamera | None) -> Camera:
        chosen = camera if isinstance(camera, mujoco.MjvCamera) else mujoco.MjvCamera()
        if camera is None:
            mujoco.mjv_defaultFreeCamera(self._model, chosen)
        elif not isinstance(camera, mujoco.MjvCamera):
            chosen.type = mujoco.mjtCamera.mjCAMERA_FIXED
            chosen.fixedcamid = mujoco.mj_name2id(
                self._model, mujoco.mjtObj.mjOBJ_CAMERA, _arguments.text("camera", camera)
            )
            if chosen.fixedcamid < 0:
                raise InputError(f'the model has no camera named "{camera}"')
        placed = self._rig.place(data)
        mujoco.mj_comPos(self._model, placed)
        mujoco.mj_camlight(self._model, placed)
        scene = mujoco.MjvScene(self._model, 0)
        mujoco.mjv_updateCamera(self._model, placed, chosen, scene)
        left, right = scene.camera
        position = (left.pos + right.pos) / 2
        fov = 2 * np.degrees(np.arctan((left.frustum_top - left.frustum_bottom) / 2 / left.frustum_near))
        return Camera(to_decant(position), to_decant(position + left.forward), float(fov), to_decant(left.up))


def _holds_nothing(name: str) -> InputError:
    return InputError(
        f'the body "{name}" holds nothing: as it stands, neither its visual geoms nor its colliding ones form a hollow'
    )
