"""Times decant/Pour-v0 under the scripted controller, and scores the controller: python -m decant.pour_benchmark"""

import argparse
import multiprocessing
import os
import time
from typing import NamedTuple

import gymnasium
import numpy as np

from . import use_threads
from .pour_controller import act


class Episode(NamedTuple):
    reset_seconds: float
    steps: int
    miss_ml: float
    spilled_ml: float


def run_episode(seed: int) -> Episode:
    env = gymnasium.make("decant/Pour-v0")
    started = time.perf_counter()
    observation, info = env.reset(seed=seed)
    reset_seconds = time.perf_counter() - started
    steps, is_over = 0, False
    while not is_over:
        observation, _, terminated, truncated, info = env.step(act(observation))
        steps, is_over = steps + 1, terminated or truncated
    return Episode(reset_seconds, steps, abs(info["poured_ml"] - info["target_ml"]), info["spilled_ml"])


def batch_steps_per_second(count: int, first_seed: int) -> float:
    """For as many steps as the longest episode has. Episodes that end meanwhile start again."""
    steps = 300
    envs = gymnasium.make_vec("decant/Pour-v0", count, vectorization_mode="vector_entry_point")
    started = time.perf_counter()
    observations, _ = envs.reset(seed=first_seed)
    for _ in range(steps):
        observations = envs.step(np.stack([act(row) for row in observations]))[0]
    return count * steps / (time.perf_counter() - started)


def report(title: str, episodes: list[Episode], seconds: float) -> None:
    reset_seconds, steps, miss_ml, spilled_ml = np.transpose(episodes)
    print(
        f"{title}: {steps.sum() / seconds:.0f} steps a second, resets included; "
        f"a reset takes {1000 * reset_seconds.mean():.1f} ms, at most {1000 * reset_seconds.max():.1f}\n"
        f"  missed the target by {miss_ml.mean():.1f} ml, at most {miss_ml.max():.1f}; "
        f"spilled {spilled_ml.mean():.2f} ml, at most {spilled_ml.max():.1f}; {steps.mean():.0f} steps an episode"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--episodes", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    if options.episodes < 1 or options.first_seed < 0:
        parser.error("--episodes must be at least 1, and --first-seed at least 0")
    seeds = range(options.first_seed, options.first_seed + options.episodes)
    cores = len(os.sched_getaffinity(0))

    started = time.perf_counter()
    episodes = [run_episode(seed) for seed in seeds]
    report(f"One environment on {cores} threads", episodes, time.perf_counter() - started)

    started = time.perf_counter()
    with multiprocessing.Pool(cores, use_threads, (1,)) as pool:
        episodes = pool.map(run_episode, seeds, chunksize=1)
    report(f"{cores} processes of one thread", episodes, time.perf_counter() - started)

    count = min(16, options.episodes)
    print(
        f"A batch of {count}: {batch_steps_per_second(count, options.first_seed):.0f} steps a second, resets included"
    )


if __name__ == "__main__":
    main()
