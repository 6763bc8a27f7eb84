"""What the environments share. A task is written once, over a batch, and one environment is a batch of one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any, ClassVar, Generic, TypeVar

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from .errors import InputError
from .world import World, use_threads
from .worlds import Array, Worlds

STEPS_PER_SECOND = 30
M3_PER_ML = 1e-6
LIQUIDS = ("water", "milk", "wine", "oil")
LIQUID_PROPERTIES = ("density", "viscosity", "surface_tension", "contact_angle")

Mask = NDArray[np.bool_]
Range = tuple[float, float]
TaskT = TypeVar("TaskT")


class Draws:
    """Draws the numbers of a task, except those that the options of a reset fix."""

    def __init__(self, random: np.random.Generator, fixed: Mapping[str, Any], names: Iterable[str]) -> None:
        self.random = random
        self.fixed = fixed
        known = list(names)
        if unknown := set(fixed) - set(known):
            raise InputError(f"reset has no option {unknown.pop()!r}; it has {', '.join(known)}")

    def number(self, name: str, usual: Range, allowed: Range) -> float:
        # Every number is drawn even if it is fixed, so that fixing one leaves the seed's others alone.
        value = _arguments.number(name, self.fixed.get(name, self.random.uniform(*usual)))
        if not allowed[0] <= value <= allowed[1]:
            raise InputError(f"{name} must be from {allowed[0]:g} to {allowed[1]:g}, not {value:g}")
        return value

    def liquid(self) -> Any:
        return self.fixed.get("liquid", LIQUIDS[self.random.integers(len(LIQUIDS))])


def _checked_ranges(ranges: Mapping[str, Range]) -> dict[str, list[float]]:
    if not isinstance(ranges, Mapping):
        raise _arguments.refusal("liquid_ranges", 'a dict such as {"viscosity": (0.001, 1)}', ranges)
    if unknown := set(ranges) - set(LIQUID_PROPERTIES):
        raise InputError(f"liquid_ranges has no key {unknown.pop()!r}; it has {', '.join(LIQUID_PROPERTIES)}")
    checked = {key: _arguments.vector(f"the range of {key}", ends, 2) for key, ends in ranges.items()}
    for key, (low, high) in checked.items():
        if not 0 < low <= high:
            raise InputError(f"the range of {key} must rise from above 0, not go from {low:g} to {high:g}")
    return checked


class Episodes(ABC, Generic[TaskT]):
    """An episode of one kind in each of `count` worlds. A task is a dataclass of what its reset drew."""

    observations: ClassVar[tuple[str, ...]] = ("state", "picture")
    state_low: NDArray[np.float32]
    state_high: NDArray[np.float32]
    sensed: ClassVar[int]  # how many of the state's first numbers come with a picture, since no camera could give them

    def __init__(
        self,
        count: int,
        observation: str = "state",
        spacing: float = 0.006,
        picture_size: tuple[int, int] = (84, 84),
        render_mode: str | None = None,
        render_size: tuple[int, int] = (480, 480),
        backend: str = "cpu",
        *,
        liquid_ranges: Mapping[str, Range] | None = None,
        threads: int | None = None,
    ) -> None:
        if observation not in self.observations:
            raise _arguments.refusal("observation", " or ".join(f'"{one}"' for one in self.observations), observation)
        if render_mode not in (None, "rgb_array"):
            raise _arguments.refusal("render_mode", 'None or "rgb_array"', render_mode)
        self.count = count
        self.observation = observation
        self.spacing = _arguments.number("spacing", spacing)
        self.particle_ml = self.spacing**3 / M3_PER_ML
        self.render_mode = render_mode
        self.action_space = spaces.Box(-1, 1, (3,), np.float32)
        self._picture_size = picture_size
        self._render_size = render_size
        self._backend = backend
        self._liquid_ranges = _checked_ranges({} if liquid_ranges is None else liquid_ranges)
        self._worlds: Worlds | None = None
        if threads is not None:
            use_threads(threads)

    @abstractmethod
    def draw(self, random: np.random.Generator, fixed: Mapping[str, Any]) -> TaskT: ...

    @abstractmethod
    def scene(self, task: TaskT) -> dict[str, Any]:
        """Its `liquid` gets the spacing and any drawn properties afterwards."""

    @abstractmethod
    def begin(self, tasks: Mapping[int, TaskT], mask: Mask) -> None:
        """The worlds of these tasks have just started."""

    @abstractmethod
    def act(self, actions: Array, mask: Mask) -> None:
        """Sets the chosen worlds' bodies moving for one step. The actions are from -1 to 1."""

    @abstractmethod
    def score(self) -> tuple[Array, Mask]:
        """Measures the worlds after a step, and gives their rewards and whether their episodes have ended."""

    @abstractmethod
    def state(self) -> NDArray[np.float32]: ...

    @abstractmethod
    def info(self) -> dict[str, Array]: ...

    @property
    def worlds(self) -> Worlds:
        if self._worlds is None:
            raise gymnasium.error.ResetNeeded("call reset() first")
        return self._worlds

    @property
    def observation_space(self) -> spaces.Space[Any]:
        if self.observation != "picture":
            return spaces.Box(self.state_low, self.state_high)
        picture = spaces.Box(0, 255, (self._picture_size[1], self._picture_size[0], 3), np.uint8)
        sensed = spaces.Box(self.state_low[: self.sensed], self.state_high[: self.sensed])
        return spaces.Dict({"picture": picture, "state": sensed})

    def reset(self, randoms: Mapping[int, np.random.Generator], fixed: Mapping[str, Any]) -> dict[int, dict[str, Any]]:
        """Starts a new episode in each world that has a generator, and gives what each one drew."""
        tasks: dict[int, Any] = {index: self.draw(random, fixed) for index, random in sorted(randoms.items())}
        properties = {index: self._draw_properties(randoms[index]) for index in tasks}
        scenes = [self.scene(task) for task in tasks.values()]
        for scene, own in zip(scenes, properties.values(), strict=True):
            scene["liquid"] |= {"spacing": self.spacing} | own
        mask = np.isin(np.arange(self.count), list(tasks))
        if mask.all():
            self._worlds = Worlds(scenes, backend=self._backend)
        else:
            self.worlds.replace(scenes, mask)
        self.begin(tasks, mask)
        # A glass holds a whole number of particles.
        fills_ml = {index: self.worlds[index].statistics().volume / M3_PER_ML for index in tasks}
        return {index: asdict(task) | {"fill_ml": fills_ml[index]} | properties[index] for index, task in tasks.items()}

    def advance(self, actions: Array, mask: Mask) -> None:
        worlds = self.worlds
        self.act(np.clip(actions, -1, 1), mask)
        worlds.advance(mask / STEPS_PER_SECOND)

    def observe(self) -> Any:
        if self.observation != "picture":
            return self.state()
        return {"picture": np.stack(self._pictures(self._picture_size)), "state": self.state()[:, : self.sensed]}

    def render(self) -> tuple[NDArray[np.uint8], ...] | None:
        return self._pictures(self._render_size) if self.render_mode else None

    def close(self) -> None:
        self._worlds = None

    def _pictures(self, size: tuple[int, int]) -> tuple[NDArray[np.uint8], ...]:
        return tuple(self.worlds[index].render(size, quality="draft") for index in range(self.count))

    def _draw_properties(self, random: np.random.Generator) -> dict[str, float]:
        """A viscosity may span powers of ten, so each of those is equally likely."""
        return {
            key: float(
                np.exp(random.uniform(*np.log([low, high]))) if key == "viscosity" else random.uniform(low, high)
            )
            for key, (low, high) in self._liquid_ranges.items()
        }


def row_of(observations: Any, index: int) -> Any:
    if isinstance(observations, dict):
        return {key: value[index] for key, value in observations.items()}
    return observations[index]


class SingleEnv(gymnasium.Env[Any, ArrayLike]):
    """One episode at a time. Its arguments are those of its `episodes_type`, less the count."""

    metadata = {"render_modes": ["rgb_array"], "render_fps": STEPS_PER_SECOND}
    episodes_type: ClassVar[type[Episodes[Any]]]

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._episodes = self.episodes_type(1, *arguments, **keywords)
        self.render_mode = self._episodes.render_mode
        self.action_space = self._episodes.action_space
        self.observation_space = self._episodes.observation_space

    @property
    def world(self) -> World:
        """The episode's world, for measurements of your own."""
        return self._episodes.worlds[0]

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        drawn = self._episodes.reset({0: self.np_random}, options or {})
        return row_of(self._episodes.observe(), 0), self._info() | drawn[0]

    def step(self, action: ArrayLike) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        self._episodes.advance(np.array([_arguments.vector("action", action)]), np.ones(1, np.bool_))
        rewards, have_ended = self._episodes.score()
        return row_of(self._episodes.observe(), 0), float(rewards[0]), bool(have_ended[0]), False, self._info()

    def render(self) -> Any:
        pictures = self._episodes.render()
        return None if pictures is None else pictures[0]

    def close(self) -> None:
        self._episodes.close()

    def _info(self) -> dict[str, Any]:
        return {key: float(values[0]) for key, values in self._episodes.info().items()}
