"""Where a model's solids are, and how the liquid's loads on them reach MuJoCo's bodies."""

from dataclasses import dataclass

import mujoco
import numpy as np
from numpy.typing import ArrayLike

from ..worlds import Array, Worlds
from ._frames import from_decant, quaternions_to_decant, right_product, to_decant
from ._solids import Solid

WHOLE_STATE = mujoco.mjtState.mjSTATE_INTEGRATION
# np.cross takes several times as long on so few vectors.
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3))


def state_of(model: mujoco.MjModel, data: mujoco.MjData) -> Array:
    state = np.empty(mujoco.mj_stateSize(model, WHOLE_STATE))
    mujoco.mj_getState(model, data, state, WHOLE_STATE)
    return state


@dataclass(frozen=True, eq=False)
class Pose:
    """Of every solid, in Decant's frame. `lever_arms` are from its body's centre of mass, in MuJoCo's frame."""

    positions: Array
    orientations: Array
    lever_arms: Array


class Rig:
    """`bodies` are MuJoCo's that have solids, less the world. A wrench is a force and a torque for each of them."""

    def __init__(self, model: mujoco.MjModel, solids: list[Solid]) -> None:
        self.model = model
        self.solids = solids
        self._owners = np.array([solid.body for solid in solids])
        self._offsets = np.array([solid.position for solid in solids])
        self._turns = np.array([right_product(solid.quaternion) for solid in solids])
        self._carried = np.flatnonzero(self._owners != 0)
        self._names = [solids[index].keys["name"] for index in self._carried]
        self.bodies = np.unique(self._owners[self._carried])
        self._membership = (self.bodies[:, None] == self._owners[self._carried]).astype(np.float64)
        reach = model.geom_rbound + np.linalg.norm(model.geom_pos - model.body_ipos[model.geom_bodyid], axis=1)
        radii_m = [max(reach[model.geom_bodyid == body].max(), 1e-3) for body in self.bodies]
        # Times a twist, this gives units in which a turn counts as the speed of the body's outline.
        self.scale = np.array([[1, 1, 1, radius_m, radius_m, radius_m] for radius_m in radii_m]).ravel()
        # The user's data is never changed by our kinematics.
        self.scratch = mujoco.MjData(model)

    def place(self, data: mujoco.MjData, qpos: Array | None = None) -> mujoco.MjData:
        """mj_step leaves the poses from before its step, so they are found anew."""
        self.scratch.qpos = data.qpos if qpos is None else qpos
        self.scratch.mocap_pos, self.scratch.mocap_quat = data.mocap_pos, data.mocap_quat
        mujoco.mj_kinematics(self.model, self.scratch)
        return self.scratch

    def coming_acceleration(self, data: mujoco.MjData) -> Array:
        """Of the joints in the next step, if the controls and the applied forces stay."""
        mujoco.mj_setState(self.model, self.scratch, state_of(self.model, data), WHOLE_STATE)
        mujoco.mj_forward(self.model, self.scratch)
        return np.asarray(self.scratch.qacc)

    def pose(self, data: mujoco.MjData, qpos: Array | None = None) -> Pose:
        placed, owners = self.place(data, qpos), self._owners
        positions = placed.xpos[owners] + (placed.xmat[owners].reshape(-1, 3, 3) @ self._offsets[..., None])[..., 0]
        quaternions = (self._turns @ placed.xquat[owners][..., None])[..., 0]
        return Pose(to_decant(positions), quaternions_to_decant(quaternions), positions - placed.xipos[owners])

    def advance(self, worlds: Worlds, poses: list[Pose], seconds: ArrayLike) -> Array:
        """Carries each world's solids to its pose in its seconds. Gives the liquid's mean wrenches, as (n, 6 b)."""
        if not self._names:
            worlds.advance(seconds)
            return np.zeros((len(poses), 0))
        positions = np.array([pose.positions[self._carried] for pose in poses])
        orientations = np.array([pose.orientations[self._carried] for pose in poses])
        worlds.move_body(self._names, positions, orientations, seconds, mask=np.greater(seconds, 0))
        worlds.advance(seconds)
        forces = from_decant(worlds.force_on(self._names))
        arms = np.array([pose.lever_arms[self._carried] for pose in poses])
        torques = from_decant(worlds.torque_on(self._names)) + np.einsum("ijk,nbj,nbk->nbi", _CROSS, arms, forces)
        return np.asarray(self._membership @ np.concatenate([forces, torques], axis=2)).reshape(len(poses), -1)

    def jacobian(self, data: mujoco.MjData) -> Array:
        """From the joints' velocities to the bodies' twists about their centres of mass, as (6 b, nv)."""
        rows = np.zeros((len(self.bodies), 2, 3, self.model.nv))
        for body, (linear, angular) in zip(self.bodies, rows, strict=True):
            mujoco.mj_jacBodyCom(self.model, data, linear, angular, body)
        return rows.reshape(6 * len(self.bodies), self.model.nv)
