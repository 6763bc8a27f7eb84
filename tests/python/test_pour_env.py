from pathlib import Path

import decant
import gymnasium
import numpy as np
import pytest
from decant.pour_controller import act
from decant.pour_env import ScaleState, State
from gymnasium.utils.env_checker import check_env
from pytest import approx

NAME = "decant:decant/Pour-v0"


def play(policy, seed, arguments=None, **options):
    env = gymnasium.make(NAME, **arguments or {})
    observation, first = env.reset(seed=seed, options=options)
    score, terminated, truncated = 0, False, False
    while not (terminated or truncated):
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        assert observation in env.observation_space
        score += reward
    return first | info | {"score": score, "terminated": terminated, "state": State(*observation)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("observation", ["state", "picture", "scale"])
def test_gymnasiums_checker_accepts_it(observation):
    check_env(gymnasium.make(NAME, observation=observation, picture_size=(32, 24), render_size=(32, 24)).unwrapped)


def test_seeds_vary_the_task_and_options_fix_it():
    env = gymnasium.make(NAME)
    tasks = [env.reset(seed=seed)[1] for seed in range(12)]
    for key in ("radius_m", "height_m", "fill_ml", "target_ml", "liquid"):
        assert len({task[key] for task in tasks}) > 2
    assert env.reset(seed=3, options={"liquid": "honey"})[1] == tasks[3] | {"liquid": "honey"}
    assert env.reset(seed=3, options={"target_ml": 200})[1]["fill_ml"] >= 200
    for wrong in ({"target": 50}, {"fill_ml": 5000}, {"liquid": "lava"}):
        with pytest.raises(decant.InputError):
            env.reset(options=wrong)
    with pytest.raises(decant.InputError, match="action"):
        env.step([0, np.nan, 0])


@pytest.mark.parametrize("seed", range(100, 108))
def test_the_scripted_controller_pours_within_ten_millilitres(seed):
    result = play(act, seed)
    miss_ml = abs(result["poured_ml"] - result["target_ml"])
    assert miss_ml <= 10 and result["spilled_ml"] <= 2 and result["terminated"]
    assert result["score"] == approx(1 - (miss_ml + result["spilled_ml"]) / result["target_ml"])


def test_what_misses_the_cup_is_spilled():
    result = play(lambda observation: [-1, 0, 1], seed=0, liquid="water")
    assert result["spilled_ml"] > 0.9 * result["fill_ml"] and result["score"] < -1 and not result["terminated"]
    state = result["state"]
    assert 100 * (state.poured_dl + state.spilled_dl + state.falling_dl + state.in_glass_dl) == approx(
        result["fill_ml"]
    )


def test_vector_environments_give_what_one_alone_does():
    def last_observation(env, actions):
        env.reset(seed=5)
        observation = [env.step(actions)[0] for _ in range(40)][-1]
        env.close()
        return observation

    action = np.array([0.5, 0, 1], np.float32)
    alone = last_observation(gymnasium.make(NAME), action)
    for mode in ("sync", "async"):
        both = last_observation(gymnasium.make_vec(NAME, 2, vectorization_mode=mode), np.array([action] * 2))
        assert np.array_equal(both[0], alone) and not np.array_equal(both[1], alone)


def write_square_cup(path, half_width, height, wall, corner):
    """An OBJ file with z up, whose origin is `corner` away from the middle of its bottom."""
    inner = half_width - wall
    rings = [(0, 0), (half_width, 0), (half_width, height), (inner, height), (inner, wall), (0, wall)]
    points = [np.add([x * r, y * r, z], corner) for r, z in rings for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
    sides = [(row + k, row + (k + 1) % 4) for row in range(1, 21, 4) for k in range(4)]
    lines = [f"v {x} {y} {z}" for x, y, z in points] + [f"f {a} {b} {b + 4} {a + 4}" for a, b in sides]
    Path(path).write_text("\n".join(lines))
    return {"file": path, "up": "z"}


def test_the_users_own_vessels_are_poured_from_and_into():
    glass = write_square_cup("glass.obj", 30, 100, 4, [200, -50, 70]) | {"scale": 0.001}
    cup = write_square_cup("cup.obj", 0.06, 0.06, 0.004, [1, 1, -1])
    result = play(act, 1, {"glass_mesh": glass, "cup_mesh": cup}, liquid="water")
    assert result["poured_ml"] == approx(result["target_ml"], abs=10) and result["spilled_ml"] < 3
    with pytest.raises(decant.InputError, match="cup_mesh"):
        gymnasium.make(NAME, cup_mesh=glass | {"scale": 0.01})


def test_the_scale_reads_what_was_poured_of_a_drawn_liquid():
    ranges = {"density": (1200, 1400), "viscosity": (1e-3, 0.1)}
    env = gymnasium.make(NAME, observation="scale", liquid_ranges=ranges)
    drawn = env.reset(seed=2)[1]
    assert 1200 < drawn["density"] < 1400 and drawn["viscosity"] != env.reset(seed=3)[1]["viscosity"]
    env.reset(seed=2)
    for step in range(130):
        observation, *_, info = env.step([1 if step < 20 else 0, 0, 1 if step < 40 else 0 if step < 55 else -0.3])
    state, hg_per_ml = ScaleState(*observation), drawn["density"] / 1e5
    assert info["poured_ml"] > 20 and state.scale_hg == approx(info["poured_ml"] * hg_per_ml, rel=0.03)
    assert state.target_hg == approx(info["target_ml"] * hg_per_ml)
    with pytest.raises(decant.InputError, match="colour"):
        gymnasium.make(NAME, liquid_ranges={"colour": (0, 1)})


@pytest.mark.parametrize("name", ["Pour", "Carry"])
def test_an_environment_sets_its_threads(python, name):
    code = (
        "import decant, gymnasium, os, sys; count = lambda: len(os.listdir('/proc/self/task')); before = count();"
        f"env = gymnasium.make('decant/{name}-v0', threads=int(sys.argv[1]), spacing=0.003); env.reset();"
        "env.step([0, 0, 0]); print(count() - before)"
    )
    assert [int(python("-c", code, threads)) for threads in (1, 3)] == [0, 2]
