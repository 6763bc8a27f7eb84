"""A program loses no liquid and no reading unawares."""

import pickle
from pathlib import Path

import decant
import pytest


def test_what_falls_out_of_the_scene_is_a_warning(cup):
    world = decant.World(cup | {"blocks": [{"min": [0.1, 0, 0], "max": [0.12, 0.02, 0.02]}]})
    with pytest.warns(decant.SceneWarning, match="liquid has fallen"):
        world.advance(1)


def test_a_checkpoint_keeps_the_last_readings(cup):
    world = decant.World(cup, {"probes": [{"name": "floor"}]})
    world.advance(0.2)
    world.save().write("a.decant")
    for copy in (decant.World("a.decant"), pickle.loads(pickle.dumps(world))):
        assert tuple(copy.force_on("cup")) == tuple(world.force_on("cup"))
        assert copy.pressure_at("floor") == world.pressure_at("floor") > 100


def test_a_checkpoint_holds_the_files_that_its_world_was_made_of(cup):
    Path("path.csv").write_text("time,x,y,z\n0,0,0,0\n1,0.02,0,0\n")
    world = decant.World(cup, {"bodies.cup.path": {"file": str(Path("path.csv").absolute())}})
    Path("path.csv").write_text("time,x,y,z\n0,5,0,0\n")
    world.save().write("a.decant")
    with pytest.warns(decant.SceneWarning, match="has changed"):
        copy = decant.World("a.decant")
    copy.advance(0.5)
    assert copy.position_of("cup")[0] == pytest.approx(0.01)
