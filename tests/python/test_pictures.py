"""Pictures, meshes and the animation for film tools."""

import json
import multiprocessing
import sys
from pathlib import Path

import decant
import numpy as np
import pytest
from pxr import Gf, Usd, UsdGeom, UsdShade, UsdValidation
from pytest import approx

SIZE = (64, 48)


def volume_of(positions, triangles):
    a, b, c = np.asarray(positions, float)[np.reshape(triangles, (-1, 3)).T]
    return np.sum(a * np.cross(b, c)) / 6


@pytest.fixture
def still_life():
    """A red box at the upper left and a block of liquid at the lower right, seen from 1 m along z."""
    box = {"name": "box", "shape": {"type": "box", "size": [0.1] * 3}, "position": [-0.15, 0.1, 0]}
    return {
        "version": 1,
        "liquid": {"spacing": 0.01},
        "environment": "plain",
        "bodies": [box | {"material": "unlit", "color": [1, 0, 0]}],
        "blocks": [{"min": [0.1, -0.15, -0.05], "max": [0.2, -0.05, 0.05]}],
        "camera": {"position": [0, 0, 1], "target": [0, 0, 0], "fov": 30},
    }


@pytest.mark.parametrize("renderer", ["raster", "raytrace"])
def test_colour_depth_and_ids_agree(still_life, renderer):
    world = decant.World(still_life)
    picture, depth = world.render(SIZE, renderer=renderer), world.render_depth(SIZE)
    assert picture.shape == (48, 64, 3) and picture.dtype == np.uint8
    is_red, is_box = picture[..., 0] > picture[..., 1] + 100.0, depth.body_ids == world.body_names.index("box")
    assert is_box[:24, :32].sum() == is_box.sum() > 80 and (is_red != is_box).sum() < 0.2 * is_box.sum()
    is_liquid = depth.body_ids == depth.LIQUID
    assert is_liquid[24:, 32:].sum() == is_liquid.sum() > 80
    assert np.median(depth.depths[is_box]) == approx(0.95, abs=1e-5)
    assert np.median(depth.depths[is_liquid]) == approx(0.95, abs=0.005)
    assert np.array_equal(np.isinf(depth.depths), depth.body_ids == depth.NOTHING)


def test_a_camera_replaces_the_scenes(still_life):
    depth = decant.World(still_life).render_depth(SIZE, camera=decant.Camera((-0.15, 0.6, 0), (-0.15, 0, 0)))
    assert depth.depths[24, 32] == approx(0.45, abs=1e-5)


def test_a_picture_is_the_command_lines_and_follows_edits(cup, python):
    Path("cup.json").write_text(json.dumps(cup))
    python("-m", "decant", "run", "cup.json", "--duration", 0, "--export", "image", "--size", "64x48", "--out", "out")
    world = decant.World(cup)
    saved, first = world.save(), world.render(SIZE)
    decant.write_png("mine.png", first)
    assert Path("mine.png").read_bytes() == Path("out/image_00000.png").read_bytes()
    world.set({"bodies.cup.color": [0, 0, 1]})
    assert not np.array_equal(world.render(SIZE), first)
    world.restore(saved)
    assert np.array_equal(world.render(SIZE), first)
    assert world._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("missing", ["library", "driver"])
def test_without_opengl_only_raster_pictures_fail_and_they_say_so(still_life, python, missing):
    Path("libEGL.so.1").write_text("")
    hidden = {"LD_LIBRARY_PATH": "."} if missing == "library" else {"__EGL_VENDOR_LIBRARY_DIRS": "."}
    program = f"""
import decant, pytest
world = decant.World({still_life})
print(world.render((8, 6), renderer="raytrace").shape, world.render_depth((8, 6)).depths.shape)
with pytest.raises(decant.UnavailableError, match="OpenGL.*libegl"):
    world.render((8, 6))"""
    assert "(6, 8, 3) (6, 8)" in python("-c", program, **hidden)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_that_is_forked_after_a_picture_is_told_and_does_not_hang(still_life):
    world = decant.World(still_life)
    world.render(SIZE)
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(decant.UnavailableError, match="spawn"):
        pool.apply_async(decant.World.render, [world, SIZE]).get(120)


@pytest.mark.parametrize("radius", [0.005, None])
def test_the_mesher_takes_any_array_and_matches_the_command(python, radius):
    points = np.mgrid[:10, :10, :10].reshape(3, -1).T * 0.01
    mesh = decant.mesh(np.asfortranarray(points), radius)
    assert volume_of(mesh.positions, mesh.triangles) == approx(1e-3, rel=0.1)
    mesh.write("mine.ply")
    np.savetxt("points.csv", points)
    python("-m", "decant", "mesh", "points.csv", "--out", "its.ply", *(["--radius", radius] if radius else []))
    assert Path("mine.ply").read_bytes() == Path("its.ply").read_bytes()


def test_usd_keeps_similar_names_apart_and_blends_no_two_meshes(python):
    drop = {"min": [0, 0, 0], "max": [0.01] * 3, "liquid": "a-b", "velocity": [0.06, 0, 0]}
    liquid = {"spacing": 0.01, "surface_tension": 0}
    scene = {"version": 1, "gravity": [0, 0, 0], "liquid": liquid, "blocks": [drop]}
    scene["liquids"] = {name: {"surface_tension": 0} for name in ("a-b", "a_b")}
    Path("scene.json").write_text(json.dumps(scene))
    # It moves by whole cells, so each frame has the same mesh in another place.
    python("-m", "decant", "run", "scene.json", "--duration", 0.3, "--fps", 10, "--animation", "a.usd")
    stage = Usd.Stage.Open("a.usd")
    mesh = UsdGeom.Mesh(stage.GetPrimAtPath("/scene/liquid"))
    for frame in range(3):
        assert len(mesh.GetPointsAttr().Get(frame)) > 0
        assert mesh.GetPointsAttr().Get(frame + 0.5) == mesh.GetPointsAttr().Get(frame)
    shares = [np.mean(UsdGeom.PrimvarsAPI(mesh).GetPrimvar(f"fraction_{name}").Get(3)) for name in ("a_b", "a_b_2")]
    assert shares == approx([0, 1])


def test_binary_usd_holds_the_same_as_text_in_less_room(python):
    run = ("-m", "decant", "run", "wine", "--duration", 0.2, "--fps", 10, "--animation")
    assert "usd-core" in python(*run, "a.usdc", status=2, PATH="")
    python(*run, "a.usda", "--out", "text")
    python(*run, "a.usdc", "--out", "binary", PATH=str(Path(sys.executable).parent))
    assert Path("a.usdc").read_bytes().startswith(b"PXR-USDC")
    assert Path("a.usdc").stat().st_size < Path("a.usda").stat().st_size / 2
    text, binary = Usd.Stage.Open("a.usda"), Usd.Stage.Open("a.usdc")
    for name in ("points", "faceVertexIndices", "userProperties:absorption"):
        path = f"/scene/liquid.{name}"
        assert binary.GetAttributeAtPath(path).Get(2) == text.GetAttributeAtPath(path).Get(2)
    assert list(binary.GetAttributeAtPath(path).Get()) == [22, 190, 130]
    assert not list(Path().glob(".*"))


def test_pixars_library_reads_the_animation(still_life, python):
    scene = still_life | {"gravity": [0, 0, 0], "liquids": {"oil": {"preset": "oil"}}}
    scene["blocks"][0]["velocity"] = [0, 1, 0]
    scene["emitters"] = [{"position": [0, 0, -0.3], "radius": 0.02, "flow": 1e-3, "start": 0.1, "liquid": "oil"}]
    scene["bodies"][0]["keyframes"] = [{"time": 0.2, "position": [-0.2, 0.1, 0], "rotation": [0, 0, 90]}]
    scene["bodies"] += [{"name": name, "position": [k, 0, -1]} for k, name in enumerate(["liquid", "2-b", "2_b"])]
    Path("scene.json").write_text(json.dumps(scene))
    python("-m", "decant", "run", "scene.json", "--duration", 0.2, "--fps", 10, "--animation", "a.usd")
    stage = Usd.Stage.Open("a.usd")
    validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
    # usd-core ships no definitions of shaders.
    problems = UsdValidation.ValidationContext(validators).Validate(stage)
    assert [problem.GetMessage() for problem in problems if "sdrRegistry" not in problem.GetMessage()] == []
    assert (stage.GetEndTimeCode(), stage.GetTimeCodesPerSecond(), UsdGeom.GetStageMetersPerUnit(stage)) == (2, 10, 1)
    meshes = {prim.GetName(): UsdGeom.Mesh(prim) for prim in stage.Traverse() if prim.IsA(UsdGeom.Mesh)}
    assert len(meshes) == 6
    for mesh in meshes.values():
        assert UsdShade.MaterialBindingAPI(mesh).ComputeBoundMaterial()[0]
        for frame in range(3):
            points, corners = mesh.GetPointsAttr().Get(frame), mesh.GetFaceVertexIndicesAttr().Get(frame)
            assert UsdGeom.Mesh.ValidateTopology(corners, mesh.GetFaceVertexCountsAttr().Get(frame), len(points))[0]
            assert len(mesh.GetNormalsAttr().Get(frame)) == len(points)

    liquid, oil = meshes["liquid"], meshes["oily"]
    points = np.array(liquid.GetPointsAttr().Get(1))
    assert volume_of(points, liquid.GetFaceVertexIndicesAttr().Get(1)) == approx(1e-3, rel=0.1)
    assert points.mean(axis=0) == approx([0.15, 0, 0], abs=0.005)
    # Between frames, a renderer moves the points by their velocities.
    assert np.mean(liquid.ComputePointsAtTime(1.25, 1) - points, axis=0) == approx([0, 0.025, 0], abs=0.002)
    assert len(oil.GetVelocitiesAttr().Get(0)) == 0 < len(oil.GetVelocitiesAttr().Get(2))
    assert np.mean(UsdGeom.PrimvarsAPI(oil).GetPrimvar("fraction_oil").Get(2)) == approx(1)
    corner = meshes["box"].ComputeLocalToWorldTransform(2).Transform(Gf.Vec3d(0.05, 0, 0))
    assert list(corner) == approx([-0.2, 0.15, 0], abs=1e-6)
    frustum = UsdGeom.Camera(stage.GetPrimAtPath("/scene/camera")).GetCamera(0).frustum
    assert [*frustum.position, *frustum.ComputeViewDirection(), frustum.GetFOV(True)] == approx([0, 0, 1, 0, 0, -1, 30])
