"""Learns to pour from nothing, by CMA-ES over a linear policy. Each generation plays in one vector environment."""

import argparse
import time
from typing import Any

import cma
import gymnasium
import numpy as np
from decant.pour_env import State
from numpy.typing import NDArray

Array = NDArray[np.float64]
WEIGHT_COUNT = 6
TASKS = 2  # that every candidate of a generation meets, so that luck does not rank them


def act(weights: Array, observations: NDArray[np.float32]) -> Array:
    """Each environment has a row of weights."""
    state: Any = State(*observations.T)
    missing_dl = state.target_dl - state.poured_dl
    features = [np.ones(len(weights)), np.tanh(5 * missing_dl), missing_dl, 5 * state.falling_dl, state.tilt_rad]
    tilt = 0.5 * (weights[:, :-1] * np.column_stack(features)).sum(axis=1)
    aim_dm = 0.3 * weights[:, -1]
    return np.column_stack([10 * (aim_dm - state.slide_dm), np.zeros(len(weights)), tilt])


def play(weights: Array, seeds: list[int]) -> tuple[Array, Array, Array]:
    """Each first episode's return, and the millilitres by which it missed and that it spilled."""
    envs: Any = gymnasium.make_vec("decant:decant/Pour-v0", len(weights), vectorization_mode="vector_entry_point")
    observations, _ = envs.reset(seed=seeds)
    scores, miss_ml, spilled_ml = np.zeros((3, len(weights)))
    plays = np.ones(len(weights), bool)
    while plays.any():
        observations, rewards, terminated, truncated, info = envs.step(act(weights, observations))
        scores += rewards * plays
        miss_ml[plays] = np.abs(info["poured_ml"] - info["target_ml"])[plays]
        spilled_ml[plays] = info["spilled_ml"][plays]
        plays &= ~(terminated | truncated)
    return scores, miss_ml, spilled_ml


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=32)
    parser.add_argument("--population", type=int, default=12)
    parser.add_argument("--trials", type=int, default=30, help="episodes that test the result")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    settings = {"popsize": options.population, "seed": options.seed, "verbose": -9}
    search = cma.CMAEvolutionStrategy(np.zeros(WEIGHT_COUNT), 1, settings)
    started = time.perf_counter()
    for number in range(options.rounds):
        candidates = search.ask()
        seeds = [TASKS * number + task for _ in candidates for task in range(TASKS)]
        scores = play(np.repeat(candidates, TASKS, axis=0), seeds)[0].reshape(-1, TASKS).mean(axis=1)
        search.tell(candidates, list(-scores))
        print(f"round {number + 1}, {time.perf_counter() - started:.0f} s: mean return {scores.mean():.2f}")
    scores, miss_ml, spilled_ml = play(np.tile(search.mean, (options.trials, 1)), [*range(1000, 1000 + options.trials)])
    print(f"weights {search.mean.round(2)}")
    print(
        f"on {options.trials} unseen tasks: return {scores.mean():.2f}, missed by {miss_ml.mean():.1f} ml "
        f"(at most {miss_ml.max():.1f}), spilled {spilled_ml.mean():.1f} ml"
    )


if __name__ == "__main__":
    main()
