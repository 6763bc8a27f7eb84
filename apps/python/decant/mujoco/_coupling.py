"""Hands the liquid's loads to one MjData, so that even a body far lighter than its liquid stays stable.

The liquid takes a step every few of MuJoCo's, and its load acts until its next. Part of that load is the inertia of the
liquid that the body must carry along, its added mass. If that part came a step late, a light body would overshoot
further each time. So the added mass is measured, taken out of the late load, and tied to the body by a spring and a
damper that are as stiff as MuJoCo's own step allows.
"""

import warnings
from dataclasses import dataclass, field

import mujoco
import numpy as np
from numpy.typing import NDArray

from ..errors import SceneWarning
from ..world import World
from ..worlds import Array, Worlds
from ._frames import from_decant
from ._rig import Rig

# A motion in which the whole liquid is less than this share of the bodies' own mass needs no added mass.
_STABLE_MASS_RATIO = 0.5
# Too little added mass damps a motion, and too much would feed it.
_TRUSTED_SHARE = 0.9
# The spring repays this share of its impulse in each of MuJoCo's steps. It rings above 0.25.
_SPRING_SHARE = 0.1
# An added mass that answers a longer step late would stretch the spring, so that step's forces are found beforehand.
_MAX_LATE_S = 0.0015
_TRIAL_M_S2 = 2
_KEPT_SHARE = 0.5  # of the last added mass, where a new measurement finds less
# The added mass is measured again after this time in motion, or when an unforeseen load gives this acceleration.
_MAX_AGE_S = 0.5
_STILL_M_S = 0.005
_MAX_SURPRISE_M_S2 = 10


class SharedForces:
    """Adds to an array of applied forces that the user writes to as well."""

    def __init__(self, forces: Array) -> None:
        self.own = forces.copy()
        self.left = forces.copy()

    def is_untouched(self, forces: Array) -> bool:
        return forces.tobytes() == self.left.tobytes()

    def take_changes(self, forces: Array) -> NDArray[np.bool_]:
        """Finds the user's own part of `forces`, and gives the items that they have assigned to."""
        changed: NDArray[np.bool_] = forces != self.left
        # A sum that holds the liquid's load is never a round number, but what `+=` has added to it may be.
        added = forces - self.left
        is_added = np.isclose(added, added.round(6), 0, 1e-11) & ~np.isclose(forces, forces.round(6), 0, 1e-11)
        self.own = np.where(is_added, self.own + added.round(6), np.where(changed, forces, self.own))
        return changed & ~is_added

    def add(self, ours: Array) -> Array:
        self.left = self.own + ours
        return self.left


@dataclass(eq=False)
class Coupling:
    """The state between one MjData and its world. The added mass is the product of `added` and its transpose."""

    time_s: float
    qvel: Array
    body_forces: SharedForces
    joint_forces: SharedForces
    jacobian: Array
    mean_qvel: Array
    travel: Array  # the integral of qvel since the liquid's last step
    wrench: Array  # that acts now
    late_wrench: Array  # the liquid's last, less what its added mass explains
    owed: Array  # the sum, over MuJoCo's steps, of what should have acted and did not
    overwrites: NDArray[np.int64]  # for each item of the wrench, in how many steps in a row the user has erased it
    added: Array
    history: Array  # the wrench and the bodies' accelerations in each of the liquid's last two steps
    pending_s: float = 0
    measured_age_s: float = np.inf
    has_floater: bool = False
    was_wet: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, np.bool_))
    added_jacobian: Array = field(default_factory=lambda: np.zeros((0, 0)))
    yielding: Array = field(default_factory=lambda: np.zeros((0, 0)))

    @staticmethod
    def start(rig: Rig, data: mujoco.MjData) -> "Coupling":
        size, joints = 6 * len(rig.bodies), rig.model.nv
        shared = SharedForces(data.xfrc_applied[rig.bodies].ravel()), SharedForces(data.qfrc_applied)
        return Coupling(
            data.time,
            data.qvel.copy(),
            *shared,
            jacobian=np.zeros((size, joints)),
            mean_qvel=np.zeros(joints),
            travel=np.zeros(joints),
            wrench=np.zeros(size),
            late_wrench=np.zeros(size),
            owed=np.zeros(size),
            overwrites=np.zeros(size, np.int64),
            added=np.zeros((size, 0)),
            history=np.zeros((2, 2, size)),
        )

    def follow(self, data: mujoco.MjData) -> tuple[float, Array]:
        """Takes in MuJoCo's steps since the last call. Gives their seconds, and the change of qvel."""
        seconds, change = data.time - self.time_s, data.qvel - self.qvel
        self.time_s, self.qvel = data.time, data.qvel.copy()
        self.pending_s += seconds
        self.travel += self.qvel * seconds
        return seconds, change

    def take_load(self, rig: Rig, data: mujoco.MjData, wrench: Array, world: World, liquid_kg: float) -> None:
        """The liquid has caught up, and `wrench` is its mean load on the way."""
        seconds, mean_qvel = self.pending_s, self.travel / self.pending_s
        acceleration = (mean_qvel - self.mean_qvel) / seconds
        self.mean_qvel, self.travel, self.pending_s = mean_qvel, np.zeros(len(mean_qvel)), 0
        is_wet = np.asarray(wrench.reshape(-1, 6).any(axis=1))
        self.jacobian = rig.jacobian(data)
        twist_rate, twists = self.jacobian @ acceleration, self.jacobian @ data.qvel * rig.scale
        wet = np.flatnonzero(is_wet.repeat(6))
        scale = rig.scale[wet]
        wet_jacobian = self.jacobian[wet] * scale[:, None]
        responses = _solve_mass(rig, data, wet_jacobian)
        mobility = wet_jacobian @ responses.T

        def accelerations_by(load: Array) -> Array:
            return np.reshape(mobility @ (self._passed(load)[wet] / scale), (-1, 6))

        self.measured_age_s += seconds * bool(np.abs(twists[wet]).max(initial=0) > _STILL_M_S)
        has_light_body = mobility.trace() * liquid_kg >= _STABLE_MASS_RATIO
        if not has_light_body:
            self.added, self.measured_age_s = np.zeros((len(wrench), 0)), np.inf
        self._prepare(rig, data)
        surprise = accelerations_by(wrench + self.added @ (self.added.T @ twist_rate) - self.late_wrench)
        is_stale = self.measured_age_s > _MAX_AGE_S or is_wet.tobytes() != self.was_wet.tobytes()
        if has_light_body and (is_stale or np.vdot(surprise, surprise) > _MAX_SURPRISE_M_S2**2):
            mobilities, directions = np.linalg.eigh(mobility)
            is_light = mobilities * liquid_kg > _STABLE_MASS_RATIO
            wrenches = np.zeros((len(wrench), is_light.sum()))
            wrenches[wet] = directions[:, is_light] * scale[:, None]
            trials = directions[:, is_light].T @ responses / mobilities[is_light, None]
            self._measure(rig, data, world, seconds, trials, wrenches)
            self._prepare(rig, data)
        self.was_wet = is_wet
        earlier = accelerations_by(self.late_wrench)

        def limited(load: Array) -> Array:
            shares = _allowed_shares(accelerations_by(load), earlier, twists[wet], world, seconds)
            cut = load.copy()
            cut[wet] *= shares.repeat(6)
            return cut

        inertia = self.added @ (self.added.T @ twist_rate)
        latest = np.array([limited(wrench + inertia) - inertia, twist_rate])
        # A load that came a step late would feed every oscillation, so it is carried on along its slope. Taken over two
        # steps, that slope is blind to a load that alternates.
        coming_wrench, coming_rate = latest + (latest - self.history[0]) / 2
        self.history = np.array([self.history[1], latest])
        self.late_wrench = limited(coming_wrench + self.added @ (self.added.T @ coming_rate))
        is_lifted = self.history[:, 0].reshape(-1, 6)[:, :3] @ rig.model.opt.gravity < 0
        self.has_floater = self.added.size > 0 and bool(is_lifted.any())

    def apply(self, rig: Rig, data: mujoco.MjData, seconds: float, qvel_change: Array) -> None:
        """Sets the loads for MuJoCo's next step."""
        if self.added.size == 0:
            self.wrench = self.late_wrench
            self.owed.fill(0)
        else:
            shortfall = self._shortfall(qvel_change / seconds)
            self.owed += shortfall
            if seconds > _MAX_LATE_S:
                shortfall = self._shortfall(rig.coming_acceleration(data))
            spring = self.added @ (_SPRING_SHARE * (self.yielding @ self.owed))
            self.wrench = self.wrench + self._passed(shortfall + spring)
        self._write(rig, data)

    def withdraw(self, rig: Rig, data: mujoco.MjData) -> None:
        """Leaves only the user's own forces."""
        self.wrench, self.overwrites = np.zeros_like(self.wrench), np.zeros_like(self.overwrites)
        self._write(rig, data)

    def _write(self, rig: Rig, data: mujoco.MjData) -> None:
        forces = data.xfrc_applied.take(rig.bodies, axis=0).ravel()
        if not self.joint_forces.is_untouched(data.qfrc_applied):
            self.joint_forces.take_changes(data.qfrc_applied)
        is_assigned = None if self.body_forces.is_untouched(forces) else self.body_forces.take_changes(forces)
        on_bodies = self.wrench
        if (
            is_assigned is not None
            and is_assigned.any()
            and (self.overwrites.max() > 1 or self._has_acted(data, forces))
        ):
            # A program that assigns its forces before every mj_step erases ours, which must then go to the joints.
            self.overwrites = (self.overwrites + 1) * is_assigned
            is_erased = self.overwrites > 1
            if self.overwrites.max() == 2:
                warnings.warn(
                    "xfrc_applied is assigned before every mj_step, so the liquid's load goes to qfrc_applied, which "
                    "force sensors do not feel; assign it between mj_step and Liquid.step instead",
                    SceneWarning,
                    stacklevel=5,
                )
            data.qfrc_applied = self.joint_forces.add((self.wrench * is_erased) @ self.jacobian)
            # A trace of the load stays, to show whether the assignments go on.
            on_bodies = np.where(is_erased, 1e-9 * self.wrench, self.wrench)
        else:
            self.overwrites.fill(0)
            data.qfrc_applied = self.joint_forces.left = self.joint_forces.own
        data.xfrc_applied[rig.bodies] = self.body_forces.add(on_bodies).reshape(-1, 6)

    def _has_acted(self, data: mujoco.MjData, forces: Array) -> bool:
        """Whether MuJoCo's last step had these forces, and not those that we had left."""
        acted = data.qfrc_smooth + data.qfrc_bias - data.qfrc_passive - data.qfrc_applied - data.qfrc_actuator
        misses = [np.linalg.norm(acted - each @ self.jacobian) for each in (forces, self.body_forces.left)]
        return bool(misses[0] < misses[1])

    def _shortfall(self, acceleration: Array) -> Array:
        """What the wrench lacks of the liquid's load under these accelerations of the joints."""
        return self.late_wrench - self.added @ (self.added_jacobian @ acceleration) - self.wrench

    def _passed(self, wrench: Array) -> Array:
        """The part of a change of load that is left for the bodies, once their added mass has taken its own."""
        return wrench - self.added @ (self.yielding @ wrench)

    def _prepare(self, rig: Rig, data: mujoco.MjData) -> None:
        """By Woodbury's identity, since the added mass has few directions."""
        self.added_jacobian = self.added.T @ self.jacobian
        if self.added.size == 0:
            self.yielding = self.added.T
            return
        responses = _solve_mass(rig, data, self.added_jacobian)
        total = np.eye(len(responses)) + responses @ self.added_jacobian.T
        self.yielding = np.linalg.solve(total, responses @ self.jacobian.T).astype(np.float64)

    def _measure(
        self, rig: Rig, data: mujoco.MjData, world: World, seconds: float, trials: Array, wrenches: Array
    ) -> None:
        """Steps copies of the world with the joints' accelerations changed, both ways, by each row of `trials`.

        Each column of `wrenches` is the load that gives its trial's acceleration to a mass of 1 kg.
        """
        self.measured_age_s = 0
        earlier, self.added = self.added, wrenches
        if len(trials) == 0:
            return
        poses = []
        for trial in np.concatenate([trials, -trials]):
            qpos = data.qpos.copy()
            mujoco.mj_integratePos(rig.model, qpos, self.mean_qvel + _TRIAL_M_S2 * seconds * trial, seconds)
            poses.append(rig.pose(data, qpos))
        # The copies would repeat the world's own warnings.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SceneWarning)
            copies = Worlds([world.save()] * len(poses), backend=world._backend)
            ahead, behind = np.split(rig.advance(copies, poses, np.full(len(poses), seconds)), 2)
        response = (behind - ahead) / (2 * _TRIAL_M_S2) @ (wrenches / rig.scale[:, None] ** 2)
        response = (response + response.T) / 2
        # Liquid does not pull, so a trial in a splash can miss most of the mass. It therefore only fades.
        remembered = earlier.T @ (wrenches / rig.scale[:, None] ** 2)
        lacking_kg, axes = np.linalg.eigh(_KEPT_SHARE * remembered.T @ remembered - response)
        masses_kg, axes = np.linalg.eigh(response + axes * np.maximum(lacking_kg, 0) @ axes.T)
        self.added = wrenches @ axes * np.sqrt(_TRUSTED_SHARE * np.maximum(masses_kg, 0))


def _allowed_shares(new: Array, old: Array, twists: Array, world: World, seconds: float) -> Array:
    """The share of each wet body's new load that may act. `new` and `old` are the loads' accelerations, as (b, 6).

    A solid strikes the liquid as if nothing could slow it, so the whole load of a slap could fling a light body away. A
    load may therefore stop a body that moves against it, and beyond that it may only grow by a set step.
    """
    sizes = np.sqrt((new * new).sum(axis=1)) + 1e-12
    allowed = np.maximum((old * new).sum(axis=1) / sizes, 0) + _MAX_SURPRISE_M_S2
    if (sizes > allowed).any():
        velocities = world.particles().velocities
        drift = np.append(from_decant(velocities.sum(axis=0)) / max(len(velocities), 1), np.zeros(3))
        allowed += np.maximum(((drift - twists.reshape(-1, 6)) * new).sum(axis=1) / sizes, 0) / seconds
    return np.asarray(np.minimum(allowed / sizes, 1))


def _solve_mass(rig: Rig, data: mujoco.MjData, forces: Array) -> Array:
    """The joints' accelerations under each row of forces, if nothing held them back."""
    accelerations = np.zeros(forces.shape)
    if forces.size > 0:
        mujoco.mj_solveM(rig.model, data, accelerations, np.ascontiguousarray(forces))
    return accelerations
