import gymnasium
import pytest
from decant.carry_controller import act
from gymnasium.utils.env_checker import check_env
from pytest import approx

NAME = "decant:decant/Carry-v0"


def play(policy, seed, max_steps=300, **options):
    env = gymnasium.make(NAME, max_episode_steps=max_steps)
    observation, first = env.reset(seed=seed, options=options)
    rewards, terminated, truncated = [], False, False
    while not (terminated or truncated):
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        rewards.append(reward)
    return first | info | {"score": sum(rewards), "seconds": len(rewards) / 30, "terminated": terminated}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("observation", ["state", "picture"])
def test_gymnasiums_checker_accepts_it(observation):
    check_env(gymnasium.make(NAME, observation=observation, picture_size=(32, 24), render_size=(32, 24)).unwrapped)


@pytest.mark.parametrize("seed", range(100, 104))
def test_the_scripted_controller_arrives_with_its_liquid(seed):
    result = play(act, seed)
    assert result["terminated"] and result["spilled_ml"] <= 1 and result["distance_m"] <= 0.01
    spilled_share = result["spilled_ml"] / result["fill_ml"]
    assert result["score"] == approx(1 - 0.1 * result["seconds"] - 20 * spilled_share, abs=0.035)


def test_haste_spills():
    result = play(lambda observation: [1, 0, 0], seed=0, max_steps=25, liquid="water")
    assert result["spilled_ml"] > 5 and result["score"] < 0.5
