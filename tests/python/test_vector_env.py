import decant
import gymnasium
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode


def make(name, mode, native):
    keywords = {"autoreset_mode": mode} if native else {"vector_kwargs": {"autoreset_mode": mode}}
    way = "vector_entry_point" if native else "sync"
    return gymnasium.make_vec(f"decant:decant/{name}-v0", 3, way, max_episode_steps=4, **keywords)


@pytest.mark.parametrize("name", ["Pour", "Carry"])
@pytest.mark.parametrize("mode", AutoresetMode)
def test_it_plays_and_resets_as_gymnasiums_own_does(name, mode):
    def play(envs):
        envs.action_space.seed(0)
        rows = [envs.reset(seed=8)[0]]
        for step in range(11):
            if step == 1:
                rows.append(envs.reset(options={"reset_mask": np.array([False, True, False])})[0])
            *results, info = envs.step(envs.action_space.sample())
            rows += [*results, info["spilled_ml"], *(one for one in info.get("final_obs", []) if one is not None)]
            if mode == AutoresetMode.DISABLED and results[3].any():
                rows.append(envs.reset(options={"reset_mask": results[3]})[0])
        return [row.tolist() for row in rows]

    assert play(make(name, mode, native=True)) == play(make(name, mode, native=False))


def test_wrong_actions_are_refused():
    envs = make("Pour", AutoresetMode.DISABLED, native=True)
    envs.reset(seed=0)
    with pytest.raises(decant.InputError, match="actions"):
        envs.step(np.zeros((2, 3)))
    for _ in range(4):
        envs.step(np.zeros((3, 3)))
    with pytest.raises(decant.InputError, match="reset_mask"):
        envs.step(np.zeros((3, 3)))
