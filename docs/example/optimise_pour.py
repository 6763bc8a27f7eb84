"""Learns to pour from nothing, by the cross-entropy method (Rubinstein 1999) over a linear policy."""

import argparse
import multiprocessing
import time

import decant
import gymnasium
import numpy as np
from decant.pour_env import State
from numpy.typing import NDArray

Weights = NDArray[np.float64]
WEIGHT_COUNT = 6


def act(weights: Weights, state: State) -> list[float]:
    missing_dl = state.target_dl - state.poured_dl
    features = [1, np.tanh(5 * missing_dl), missing_dl, 5 * state.falling_dl, state.tilt_rad]
    aim_dm = 0.3 * weights[-1]
    return [10 * (aim_dm - state.slide_dm), 0, 0.5 * float(weights[:-1] @ features)]


def play(weights: Weights, seed: int) -> tuple[float, float, float]:
    """The episode's return, and the millilitres by which it missed and that it spilled."""
    env = gymnasium.make("decant/Pour-v0")
    observation, info = env.reset(seed=seed)
    score, is_over = 0.0, False
    while not is_over:
        observation, reward, terminated, truncated, info = env.step(act(weights, State(*observation)))
        score, is_over = score + float(reward), terminated or truncated
    return score, abs(info["poured_ml"] - info["target_ml"]), info["spilled_ml"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=12)
    parser.add_argument("--population", type=int, default=24)
    parser.add_argument("--trials", type=int, default=30, help="episodes that test the result")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    mean, spread = np.zeros(WEIGHT_COUNT), np.ones(WEIGHT_COUNT)
    started = time.perf_counter()
    with multiprocessing.Pool(initializer=decant.use_threads, initargs=(1,)) as pool:
        for number in range(options.rounds):
            population = random.normal(mean, spread, (options.population, WEIGHT_COUNT))
            # All meet the same two tasks, so that luck does not rank them.
            jobs = [(weights, 2 * number + task) for weights in population for task in range(2)]
            scores = np.array(pool.starmap(play, jobs, chunksize=1))[:, 0].reshape(-1, 2).mean(axis=1)
            elite = population[np.argsort(-scores)[: max(2, options.population // 5)]]
            # Measuring the spread about the old mean keeps it wide for as long as the mean moves.
            mean, spread = elite.mean(axis=0), np.sqrt(((elite - mean) ** 2).mean(axis=0))
            print(f"round {number + 1}, {time.perf_counter() - started:.0f} s: mean return {scores.mean():.2f}")
        score, miss_ml, spilled_ml = np.transpose(pool.starmap(play, [(mean, 1000 + k) for k in range(options.trials)]))
    print(f"weights {mean.round(2)}")
    print(
        f"on {options.trials} unseen tasks: return {score.mean():.2f}, missed by {miss_ml.mean():.1f} ml "
        f"(at most {miss_ml.max():.1f}), spilled {spilled_ml.mean():.1f} ml"
    )


if __name__ == "__main__":
    main()
