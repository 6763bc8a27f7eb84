"""The environments as Gymnasium's VectorEnv, on one batch of worlds. It needs Gymnasium 1.1 or later."""

import contextlib
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from .carry_env import Carries
from .episodes import Episodes, Mask, SingleEnv, row_of
from .errors import InputError, SimulationError
from .pour_env import Pours
from .worlds import Array, Worlds


class BatchEnv(VectorEnv[Any, ArrayLike, NDArray[Any]]):
    """`num_envs` episodes that step together. The other keywords are those of the single environment.

    An episode whose simulation fails is truncated, and `info["failed"]` marks it. The others go on.
    """

    metadata = SingleEnv.metadata | {"autoreset_mode": AutoresetMode.NEXT_STEP}
    episodes_type: ClassVar[type[Episodes[Any]]]

    def __init__(
        self,
        num_envs: int = 1,
        max_episode_steps: int | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **keywords: Any,
    ) -> None:
        try:
            self._mode = AutoresetMode(autoreset_mode)
        except ValueError:
            raise _arguments.refusal("autoreset_mode", "a gymnasium.vector.AutoresetMode", autoreset_mode) from None
        self.num_envs = _arguments.count("num_envs", num_envs)
        if self.num_envs == 0:
            raise InputError("num_envs must be at least 1")
        self.metadata = self.metadata | {"autoreset_mode": self._mode}
        self._episodes = self.episodes_type(self.num_envs, **keywords)
        self.render_mode = self._episodes.render_mode
        self.single_action_space = self._episodes.action_space
        self.single_observation_space = self._episodes.observation_space
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self._max_steps = np.inf if max_episode_steps is None else max_episode_steps
        self._randoms: dict[int, np.random.Generator] = {}
        self._steps = np.zeros(self.num_envs, np.int64)
        self._is_over = np.zeros(self.num_envs, np.bool_)

    @property
    def worlds(self) -> Worlds:
        """The episodes' worlds, for measurements of your own."""
        return self._episodes.worlds

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Environment k gets the seed `seed` + k. The option "reset_mask" chooses the environments to reset."""
        fixed = dict(options or {})
        mask = _arguments.mask("reset_mask", fixed.pop("reset_mask", None), self.num_envs)
        if isinstance(seed, Sequence):
            seeds = list(seed)
        else:
            seeds = [None if seed is None else _arguments.count("seed", seed) + k for k in range(self.num_envs)]
        if len(seeds) != self.num_envs:
            raise InputError(f"a list of seeds must have {self.num_envs}, not {len(seeds)}")
        for index in np.flatnonzero(mask).tolist():
            if seeds[index] is not None or index not in self._randoms:
                self._randoms[index] = np_random(seeds[index])[0]
        drawn = self._restart(mask, fixed)
        return self._episodes.observe(), drawn | self._info(mask)

    def step(self, actions: ArrayLike) -> tuple[Any, Array, Mask, Mask, dict[str, Any]]:
        rows = _arguments.rows("actions", actions, (self.num_envs, 3))
        if self._mode == AutoresetMode.DISABLED and self._is_over.any():
            ended = np.flatnonzero(self._is_over).tolist()
            raise InputError(f"the episodes of environments {ended} are over; reset them with the option reset_mask")
        plays = ~self._is_over
        with contextlib.suppress(SimulationError):
            self._episodes.advance(rows, plays)
        failed = self.worlds.failed & plays
        rewards, have_ended = self._episodes.score()
        self._steps += plays
        terminated = have_ended & plays & ~failed
        truncated = failed | (plays & (self._steps >= self._max_steps))
        restarts = ~plays
        self._is_over = terminated | truncated
        info: dict[str, Any] = {"failed": failed, "_failed": failed.copy()} if failed.any() else {}
        if self._mode == AutoresetMode.SAME_STEP and self._is_over.any():
            restarts = self._is_over.copy()
            info |= self._final(restarts)
        info |= self._restart(restarts, {}) | self._info(np.ones(self.num_envs, np.bool_))
        return self._episodes.observe(), np.where(plays, rewards, 0), terminated, truncated, info

    def render(self) -> Any:
        return self._episodes.render()

    def close_extras(self, **keywords: Any) -> None:
        self._episodes.close()

    def _restart(self, mask: Mask, fixed: dict[str, Any]) -> dict[str, Any]:
        """Gives what the new episodes drew, in the form of a vector environment's info."""
        info: dict[str, Any] = {}
        if mask.any():
            randoms = {index: self._randoms[index] for index in np.flatnonzero(mask).tolist()}
            for index, drawn in self._episodes.reset(randoms, fixed).items():
                info = self._add_info(info, drawn, index)
            self._steps[mask] = 0
            self._is_over = self._is_over & ~mask
        return info

    def _info(self, mask: Mask) -> dict[str, Any]:
        values = self._episodes.info()
        return {key: np.where(mask, values[key], 0) for key in values} | {f"_{key}": mask.copy() for key in values}

    def _final(self, mask: Mask) -> dict[str, Any]:
        observations = self._episodes.observe()
        last = np.full(self.num_envs, None, object)
        for index in np.flatnonzero(mask).tolist():
            last[index] = row_of(observations, index)
        return {"final_obs": last, "_final_obs": mask, "final_info": self._info(mask), "_final_info": mask.copy()}


class PourVectorEnv(BatchEnv):
    episodes_type = Pours


class CarryVectorEnv(BatchEnv):
    episodes_type = Carries
