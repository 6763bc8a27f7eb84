import decant
import gymnasium
import numpy as np
import pytest
from decant.pour_controller import act
from decant.pour_env import State
from gymnasium.utils.env_checker import check_env
from pytest import approx

NAME = "decant:decant/Pour-v0"


def play(policy, seed, **options):
    env = gymnasium.make(NAME)
    observation, first = env.reset(seed=seed, options=options)
    score, terminated, truncated = 0, False, False
    while not (terminated or truncated):
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        assert observation in env.observation_space
        score += reward
    return first | info | {"score": score, "terminated": terminated, "state": State(*observation)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("observation", ["state", "picture"])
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
