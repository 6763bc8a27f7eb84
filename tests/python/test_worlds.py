import pickle

import decant
import numpy as np
import pytest
from pytest import approx


def glass(radius_m, preset="water"):
    body = {"name": "cup", "shape": {"type": "glass", "radius": radius_m}, "fill": 8e-5}
    table = {"name": "table", "shape": {"type": "plane"}, "position": [0, -0.06, 0]}
    return {"version": 1, "liquid": {"spacing": 0.006, "preset": preset}, "bodies": [body, table]}


SCENES = [glass(0.03), glass(0.025, "honey"), glass(0.035, "oil")]
TILTS = np.outer([20, 60, 100], [0, 0, 1])


def bytes_of(worlds):
    return [worlds.particles(index).positions.tobytes() for index in range(len(worlds))]


def test_each_world_gives_the_bytes_of_one_alone():
    worlds, seconds = decant.Worlds(SCENES), [0.5, 0.2, 0.6]
    worlds.move_body("cup", rotations=TILTS, seconds=0.4)
    worlds.advance(seconds)
    for index, scene in enumerate(SCENES):
        alone = decant.World(scene)
        alone.move_body("cup", rotation=TILTS[index], seconds=0.4)
        alone.advance(seconds[index])
        assert alone.particles().positions.tobytes() == bytes_of(worlds)[index]
        assert worlds.volume_in("cup")[index] == alone.volume_in("cup")
        assert worlds.force_on(["table", "cup"])[index, 1] == approx(alone.force_on("cup"))
    particles, owners = worlds.all_particles()
    assert worlds.time == approx(seconds) and particles.positions[owners == 1].tobytes() == bytes_of(worlds)[1]


def test_a_subset_is_reset_saved_restored_and_replaced():
    worlds, middle = decant.Worlds(SCENES), np.array([False, True, False])
    start = bytes_of(worlds)
    worlds.advance(0.05)
    early, saved = bytes_of(worlds), worlds.save(middle)
    worlds.advance(0.05)
    late = bytes_of(worlds)
    worlds.reset(middle)
    assert bytes_of(worlds) == [late[0], start[1], late[2]]
    worlds.restore(saved, middle)
    assert bytes_of(pickle.loads(pickle.dumps(worlds))) == [late[0], early[1], late[2]]
    worlds.replace([SCENES[2]], middle)
    assert bytes_of(worlds) == [late[0], start[2], late[2]]


def test_wrong_input_changes_nothing():
    worlds, untouched = decant.Worlds(SCENES), decant.Worlds(SCENES)
    for call, message in [
        (lambda: worlds.move_body("cup", np.zeros((2, 3))), "positions"),
        (lambda: worlds.move_body("cup", [[1, 0, 0], [1, 0, 0], [np.nan, 0, 0]]), "positions"),
        (lambda: worlds.move_body(["cup", "mug"], np.ones((3, 2, 3)), rotations=np.ones((3, 2, 3))), "mug"),
        (lambda: worlds.move_body("cup", orientations=np.ones((3, 4))), "length 1"),
        (lambda: worlds.advance([0.1, 0.1, -1]), "seconds"),
        (lambda: worlds.reset([0, 2]), "mask"),
        (lambda: worlds.set({"liquid.spacing": 0.004}), "spacing"),
        (lambda: worlds.restore(worlds.save()[:2]), "snapshots"),
    ]:
        with pytest.raises(decant.InputError, match=message):
            call()
    for each in (worlds, untouched):
        each.advance(0.05)
    assert bytes_of(worlds) == bytes_of(untouched)


def test_a_batch_that_cannot_fit_is_refused_with_the_size_that_would():
    large = {"version": 1, "liquid": {"spacing": 0.002}, "blocks": [{"min": [0, 0, 0], "max": [0.2, 0.2, 0.2]}]}
    with pytest.raises(decant.InputError, match=r"100000 worlds will not fit.*the first \d+ would"):
        decant.Worlds([large] * 100_000)


def test_worlds_trap_air_as_each_does_alone():
    names = ["bottle", "pipette"]
    worlds = decant.Worlds(names)
    worlds.advance(1.6)
    for index, name in enumerate(names):
        alone, airless = (decant.World(name, {"solver.traps_air": traps}) for traps in (True, False))
        alone.advance(1.6)
        airless.advance(1.6)
        assert alone.particles().positions.tobytes() == bytes_of(worlds)[index]
        assert airless.particles().positions.tobytes() != bytes_of(worlds)[index]
