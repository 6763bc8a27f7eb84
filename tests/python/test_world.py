"""Making, steering, reading and storing a world."""

import copy
import csv
import json
import pickle
from pathlib import Path

import decant
import numpy as np
import pytest
from pytest import approx

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
SPACE = {"version": 1, "gravity": [0, 0, 0], "liquid": {"spacing": 0.01}, "bounds": {"min": [-2] * 3, "max": [2] * 3}}
BALL = {"name": "ball", "shape": {"type": "sphere", "radius": 0.05}, "mass": 0.5}


def state_of(world):
    particles = world.particles()
    poses = [(*world.position_of(name), *world.orientation_of(name)) for name in world.body_names if name]
    return world.time, particles.positions.tobytes(), particles.velocities.tobytes(), poses


def test_a_dict_a_path_and_the_command_line_give_one_result(cup, python):
    cup["probes"] = [{"name": "floor", "position": [0, 0.005, 0]}]
    Path("cup.json").write_text(json.dumps(cup))
    python("-m", "decant", "run", "cup.json", "--duration", 0.25, "--fps", 4, "--out", "out")
    row = list(csv.DictReader(Path("out/stats.csv").read_text().splitlines()))[-1]
    for scene in (cup, "cup.json", Path("cup.json")):
        world = decant.World(scene)
        world.advance(0.25)
        world.export_particles("mine.vtk")
        assert Path("mine.vtk").read_bytes() == Path("out/particles_00001.vtk").read_bytes()
        assert world.force_on("cup")[1] == approx(float(row["cup.force_y"]), rel=1e-5)
        assert world.pressure_at("floor") == approx(float(row["floor.pressure"]), rel=1e-5)
        assert world.statistics().potential_energy == approx(float(row["potential_energy"]), rel=1e-5)


def test_readings_are_those_of_statics(cup):
    world = decant.World(cup, {"probes": [{"name": "floor", "position": np.array([0, 0.005, 0])}]})
    world.advance(0.5)
    world.advance(0.5)
    assert world.volume_in("cup") == world.statistics().volume == approx(1e-4)
    assert world.force_on("cup") == approx([0, -0.981, 0], abs=0.03)
    assert world.pressure_at("floor") == approx(9810 * (1e-4 / (np.pi * 0.03**2) - 0.005), rel=0.15)
    world.set_gravity((0, -2, 0))
    world.advance(0.5)
    world.advance(0.5)
    assert world.force_on("cup")[1] == approx(-0.2, rel=0.05)


def test_a_body_goes_where_it_is_sent_by_angles_or_a_quaternion():
    world = decant.World(SPACE | {"bodies": [BALL]})
    world.move_body("ball", (0.2, 0, 0), (0, 0, 90), seconds=2)
    world.advance(1)
    assert world.position_of("ball") == approx([0.1, 0, 0], abs=1e-6)
    assert world.rotation_of("ball") == approx([0, 0, 45], abs=1e-3)
    assert world.velocity_of("ball") == approx([0.1, 0, 0], abs=1e-4)
    assert world.angular_velocity_of("ball") == approx([0, 0, np.pi / 4], abs=1e-3)
    world.move_body("ball", orientation=(0.6, 0, 0, 0.8), seconds=1)
    world.advance(2)
    assert world.position_of("ball") == approx([0.1, 0, 0], abs=1e-6)
    assert world.orientation_of("ball") == approx([0.6, 0, 0, 0.8], abs=1e-6)
    world.set_gravity((0, -1, 0))
    world.release_body("ball")
    world.advance(1)
    assert world.position_of("ball")[1] == approx(-0.5, abs=0.02)


def test_a_force_and_a_torque_act_until_they_are_replaced():
    world = decant.World(SPACE | {"bodies": [BALL]})
    inertia = 0.4 * 0.5 * 0.05**2
    world.apply_force("ball", (1, 0, 0), torque=(0, inertia, 0))
    world.advance(0.25)
    world.advance(0.25)
    world.apply_force("ball")
    world.advance(0.25)
    assert world.velocity_of("ball") == approx([1, 0, 0], abs=0.01)
    assert world.angular_velocity_of("ball") == approx([0, 0.5, 0], abs=0.02)


def test_a_tap_that_is_set_at_every_frame_gives_what_was_asked():
    world = decant.World(SPACE | {"emitters": [{"radius": 0.02, "flow": 1e-3, "start": 5}]})
    flows = [0] * 5 + list(np.linspace(1e-4, 1e-3, 20)) + [0] * 5
    for flow in flows:
        world.set_flow(0, flow)
        world.advance(0.02)
    assert world.statistics().emitted * 1e-6 == approx(0.02 * sum(flows), abs=13e-6)


def test_a_liquid_and_obstacles_change_while_it_runs(cup):
    world = decant.World(cup)
    world.advance(0.3)
    world.set({"liquid.density": 2000})
    world.advance(0.5)
    assert world.force_on("cup")[1] == approx(-1.962, rel=0.05)
    assert world.scene["liquid"]["density"] == 2000
    Path("more.json").write_text(json.dumps({"bodies": [BALL | {"position": [0.2, 0, 0]}]}))
    world.add_obstacles("more.json")
    assert world.body_names == ["cup", "ball"]
    assert world.time == approx(0.8) and world.volume_in("cup") == approx(1e-4)


def test_each_liquid_is_counted(cup):
    oil = {"min": [-0.01, 0.05, -0.01], "max": [0.01, 0.07, 0.01], "liquid": "oil"}
    world = decant.World(cup | {"liquids": {"oil": {"preset": "oil"}}, "blocks": [oil]})
    assert world.volume_in("cup", "oil") == approx(8e-6) and world.volume_in("cup", "main") == approx(1e-4)
    assert np.array_equal(world.fractions_of("oil") == 1, world.particles().positions[:, 1] > 0.045)


@pytest.mark.parametrize("scene", ["ice", "sparkling", "cocktail", "pond"])
def test_every_kind_of_copy_goes_on_as_the_original_does(scene):
    world = decant.World(scene, {} if scene == "pond" else {"liquid.spacing": 0.006})
    name = next(name for name in world.body_names if name)
    world.move_body(name, world.position_of(name) + 0.01, seconds=0.3)
    world.advance(0.1)
    saved = world.save()
    saved.write("saved.decant")
    copies = [decant.World(saved), decant.World("saved.decant"), copy.copy(world), pickle.loads(pickle.dumps(world))]
    world.advance(0.1)
    expected = state_of(world), world.surface().positions.tobytes()
    world.set({"liquid.viscosity": 1})
    world.advance(0.1)
    world.restore(saved)
    for other in [world, *copies]:
        assert other.time == saved.time
        other.advance(0.1)
        assert (state_of(other), other.surface().positions.tobytes()) == expected


def test_the_command_line_resumes_a_snapshot(cup, python):
    world = decant.World(cup | {"duration": 0.2})
    world.advance(0.1)
    world.save().write("cup.decant")
    python("-m", "decant", "run", "--resume", "cup.decant")
    assert sorted(path.name for path in Path().glob("*.vtk")) == [f"particles_0000{frame}.vtk" for frame in (4, 5, 6)]


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.decant")), ids=lambda path: path.stem)
def test_a_checkpoint_of_any_version_opens_and_is_stored_again(path):
    world = decant.World(path)
    again = pickle.loads(pickle.dumps(world))
    for one in (world, again):
        one.advance(0.02)
    assert world.statistics().volume > 0 and state_of(world) == state_of(again)


def test_arrays_outlive_the_world_and_may_be_empty(cup):
    world = decant.World(cup)
    positions = world.particles().positions
    before = positions.copy()
    world.advance(0.1)
    del world
    assert np.array_equal(positions, before) and positions.shape == (800, 3)
    dry = decant.World(SPACE | {"bodies": [BALL]})
    assert dry.particles().positions.shape == dry.surface().triangles.shape == (0, 3)


def test_a_doubtful_scene_warns_at_the_callers_line(cup):
    with pytest.warns(decant.SceneWarning) as caught:
        decant.World(cup | {"blocks": [{"min": [-0.03, 0, -0.03], "max": [0.03, 0.05, 0.03]}]})
    assert caught[0].filename == __file__


WRONG_CALLS = [
    ("spaceing", lambda world: decant.World({"version": 1, "liquid": {"spaceing": 1}})),
    ("pour", lambda world: decant.World("pur")),
    ("finite", lambda world: decant.World({"version": 1, "duration": float("nan")})),
    ("holds a set", lambda world: decant.World({"version": 1, "bodies": {1}})),
    ("a path", lambda world: decant.World(None)),
    ("a path", lambda world: decant.World("pour\0")),
    ("xff", lambda world: decant.World(b"\xff.json")),
    ("a dict", lambda world: decant.World("pour", ["liquid.spacing=1"])),
    ("cpu", lambda world: decant.World("pour", backend="cpuu")),
    ("absent.decant", lambda world: decant.World("absent.decant")),
    ('"cup"', lambda world: world.volume_in("cupp")),
    ("a string", lambda world: world.position_of(0)),
    ("no probe", lambda world: world.pressure_at("floor")),
    ("no liquid", lambda world: world.volume_in("cup", "oil")),
    ("not negative", lambda world: world.advance(-1)),
    ("a number", lambda world: world.advance("1")),
    ("3 finite", lambda world: world.move_body("cup", (0, 1))),
    ("3 finite", lambda world: world.move_body("cup", (0, 1e300, 0))),
    ("length 1", lambda world: world.move_body("cup", orientation=(0, 0, 0, 0))),
    ("not both", lambda world: world.move_body("cup", rotation=(0, 0, 0), orientation=(0, 0, 0, 1))),
    ("mass or a density", lambda world: world.apply_force("cup", (1, 0, 0))),
    ("gravity", lambda world: world.set_gravity((0, 1e9, 0))),
    ("emitters", lambda world: world.set_flow(0, 1e-4)),
    ("spacing", lambda world: world.set({"liquid.spacing": 0.004})),
    ("viscosity", lambda world: world.set({"liquid.viscosity": -1})),
    ("saved", lambda world: world.restore("cup.decant")),
    (".vtk", lambda world: world.export_particles("a.csv")),
    ("marching-cubes", lambda world: world.surface("cubes")),
    ("8192", lambda world: world.render((0, 10))),
    ("whole number", lambda world: world.render((10.5, 10))),
    ("raytrace", lambda world: world.render(renderer="raytracer")),
    ("differ", lambda world: world.render_depth(camera=decant.Camera((0, 0, 0), (0, 0, 0)))),
    ("(n, 3)", lambda world: decant.mesh(np.zeros((5, 2)), 0.01)),
    ("points[1]", lambda world: decant.mesh([[0, 0, 0], [0, np.inf, 0]], 0.01)),
    ("radius", lambda world: decant.mesh(np.zeros((5, 3)), -1)),
    ("radius", lambda world: decant.mesh(np.zeros((5, 3)))),
    ("threads", lambda world: decant.use_threads(10**6)),
]


@pytest.mark.parametrize(("words", "call"), WRONG_CALLS, ids=[words for words, _ in WRONG_CALLS])
def test_bad_input_names_its_cause_and_changes_nothing(cup, words, call):
    world = decant.World(cup)
    before = pickle.dumps(world)
    with pytest.raises(decant.InputError) as caught:
        call(world)
    assert words in str(caught.value) and pickle.dumps(world) == before


def test_an_error_has_the_command_lines_message(python):
    Path("typo.json").write_text('{"version": 1,\n "liquid": {"spaceing": 1}}')
    with pytest.raises(ValueError) as caught:
        decant.World("typo.json")
    assert str(caught.value) == python("-m", "decant", "check", "typo.json", status=2).strip()
