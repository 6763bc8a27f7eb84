#!/usr/bin/python3
"""Renders a moment of the pour with Decant's path tracer and with Mitsuba 3, for docs/validation.md.

It installs Mitsuba from PyPI into a temporary environment, and runs there.
"""

import argparse
import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT, SAMPLES = 400, 300, 128
SECONDS, TILT_DEGREES = 2.9, -95
WATER, GLASS = 1.333, 1.5
# Of the containers' meshes, m. Each triangle is wet or dry as a whole.
EDGE = 0.0005


def pour() -> dict[str, Any]:
    """The bundled scene, less what Mitsuba lacks: the endless wooden plane, and a tint that depends on the scene."""
    scene = json.loads(re.sub(r"//.*", "", (ROOT / "configs/pour.json").read_text()))
    glass, basin, _ = scene["bodies"]
    glass["keyframes"][2:] = [{"time": SECONDS, "position": [-0.115, 0.14, 0], "rotation": [0, 0, TILT_DEGREES]}]
    table = {"shape": {"type": "box", "size": [1.6, 0.02, 0.4]}, "position": [0, -0.0102, 0], "color": [0.6, 0.5, 0.4]}
    scene["liquid"]["absorption"] = [0, 0, 0]
    scene["camera"]["fov"] = 23
    render = {"environment_file": "lights.hdr", "denoise": False, "samples": SAMPLES}
    return scene | {"bodies": [glass, basin, table], "render": render}


def lights() -> np.ndarray:
    """A striped backdrop and a wide lamp, by latitude and longitude. None is so bright that Decant would clamp it."""
    down, around = np.meshgrid(np.linspace(0, 180, 256), np.linspace(-180, 180, 512), indexing="ij")
    backdrop = (0.5 + 0.2 * np.sin(around / 1.5)) * np.exp(-((around / 35) ** 2) - ((down - 95) / 35) ** 2)
    lamp = 1.4 * np.exp(-(((around + 60) / 60) ** 2) - ((down - 40) / 25) ** 2)
    return (0.05 + backdrop[..., None] * [0.8, 0.9, 1] + lamp[..., None] * [1, 0.9, 0.8]).astype(np.float32)


def patch(points: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """A grid of points as triangles that face along their normals. Each corner is a position and a normal."""
    grid = np.concatenate([points, np.broadcast_to(normals, points.shape)], axis=-1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    triangles = np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 6) for corners in ((a, b, c), (a, c, d))])
    area = np.cross(triangles[:, 1, :3] - triangles[:, 0, :3], triangles[:, 2, :3] - triangles[:, 0, :3])
    facing = (area * triangles[:, 0, 3:]).sum(axis=1)
    return np.concatenate([triangles[facing > 0], triangles[facing < 0, ::-1]])


def line(start: Any, end: Any) -> np.ndarray:
    return np.linspace(start, end, 2 + int(np.linalg.norm(np.subtract(end, start)) / EDGE))


def glass_triangles(body: dict[str, Any]) -> np.ndarray:
    inner, height, wall, base = (body["shape"][key] for key in ("radius", "height", "thickness", "base"))
    outer, top = inner + wall, height - wall / 2
    arc = np.stack([np.cos(np.linspace(0, np.pi, 9)), np.sin(np.linspace(0, np.pi, 9))], axis=1)
    outline: list[tuple[np.ndarray, Any]] = [
        (line([0, -base], [outer, -base]), [[0, -1]]),
        (line([outer, -base], [outer, top]), [[1, 0]]),
        ([inner + wall / 2, top] + arc * wall / 2, arc),
        (line([inner, top], [inner, 0]), [[-1, 0]]),
        (line([inner, 0], [0, 0]), [[0, 1]]),
    ]
    angles, tilt = np.linspace(0, 2 * np.pi, 385), np.radians(TILT_DEGREES)
    turn = np.array([[np.cos(tilt), np.sin(tilt), 0], [-np.sin(tilt), np.cos(tilt), 0], [0, 0, 1]])

    def revolved(profile: Any) -> np.ndarray:
        radius, y = np.transpose(profile)[..., None]
        return np.stack([radius * np.cos(angles), y + 0 * angles, radius * np.sin(angles)], axis=-1) @ turn

    place = body["keyframes"][-1]["position"]
    return np.concatenate([patch(revolved(points) + place, revolved(normals)) for points, normals in outline])


def basin_triangles(body: dict[str, Any]) -> np.ndarray:
    (x, height, z), wall = np.multiply(body["shape"]["size"], [0.5, 1, 0.5]), body["shape"]["thickness"]
    # Each face has two opposite corners, and the sign of its normal.
    faces = [([-x, 0, -z], [x, 0, z], 1), ([-x - wall, -wall, -z - wall], [x + wall, -wall, z + wall], -1)]
    for side in (-1, 1):
        far_x, far_z = side * (x + wall), side * (z + wall)
        faces += [
            ([side * x, 0, -z], [side * x, height, z], -side),
            ([-x, 0, side * z], [x, height, side * z], -side),
            ([far_x, -wall, -far_z], [far_x, height, far_z], side),
            ([-far_x, -wall, far_z], [far_x, height, far_z], side),
            ([side * x, height, -z], [far_x, height, z], 1),
            ([-far_x, height, side * z], [far_x, height, far_z], 1),
        ]
    patches = []
    for low, high, sign in faces:
        steps = np.diag(np.subtract(high, low))
        first, second = (line([0, 0, 0], step) for step in steps if step.any())
        patches.append(patch(np.add(low, body["position"]) + first[:, None] + second, sign * ~steps.any(axis=1)))
    return np.concatenate(patches)


def mitsuba_scene(mi: Any, scene: dict[str, Any], folder: Path) -> Any:
    """Mitsuba has no nested media, so each interface is a mesh of its own: dry glass, wet glass and free surface."""

    def mesh(triangles: np.ndarray, inside: float, outside: float) -> Any:
        properties = mi.Properties()
        properties["bsdf"] = mi.load_dict({"type": "dielectric", "int_ior": float(inside), "ext_ior": float(outside)})
        shape = mi.Mesh("part", 3 * len(triangles), len(triangles), has_vertex_normals=True, props=properties)
        values = mi.traverse(shape)
        values["vertex_positions"] = triangles[..., :3].astype(np.float32).ravel()
        values["faces"] = np.arange(3 * len(triangles), dtype=np.uint32)
        values.update()  # it computes flat normals, which the true ones then replace
        values["vertex_normals"] = triangles[..., 3:].astype(np.float32).ravel()
        values.update()
        return shape

    def are_within(solid: Any, points: np.ndarray, directions: np.ndarray) -> np.ndarray:
        world = mi.load_dict({"type": "scene", "solid": solid})
        rays = (mi.Ray3f(point, way) for point, way in zip(points.tolist(), directions.tolist(), strict=True))
        return np.array([hit.is_valid() and hit.wi.z < 0 for hit in map(world.ray_intersect, rays)])

    glass, basin, table = scene["bodies"]
    exported = mi.load_dict({"type": "ply", "filename": str(folder / "surface_00001.ply")})
    values = mi.traverse(exported)
    vertices = np.hstack([np.reshape(values[key], (-1, 3)) for key in ("vertex_positions", "vertex_normals")])
    faces = np.reshape(values["faces"], (-1, 3))
    walls = np.concatenate([glass_triangles(glass), basin_triangles(basin)])
    middles = walls.mean(axis=1)
    is_wet = are_within(exported, middles[:, :3] + EDGE / 2 * middles[:, 3:], middles[:, 3:])
    # Where the liquid wets a wall, its vertices lie just within the glass.
    is_embedded = are_within(mesh(walls, GLASS, 1), vertices[:, :3], vertices[:, 3:] + 0.01)

    place, camera = mi.ScalarTransform4f, scene["camera"]
    film = {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "filter": {"type": "box"}}
    eye = place().look_at(camera["position"], camera["target"], [0, 1, 0])
    albedo = (((np.array(table["color"]) + 0.055) / 1.055) ** 2.4).tolist()
    return mi.load_dict(
        {
            "type": "scene",
            "integrator": {"type": "path", "max_depth": 40, "rr_depth": 12},
            "sensor": {"type": "perspective", "fov": camera["fov"], "fov_axis": "y", "to_world": eye, "film": film},
            "lights": {
                "type": "envmap",
                "filename": str(folder / "lights.hdr"),
                "to_world": place().rotate([0, 1, 0], 180),
            },
            "table": {
                "type": "cube",
                "to_world": place().translate(table["position"]).scale([side / 2 for side in table["shape"]["size"]]),
                "bsdf": {"type": "diffuse", "reflectance": {"type": "rgb", "value": albedo}},
            },
            "dry": mesh(walls[~is_wet], GLASS, 1),
            "wet": mesh(walls[is_wet], GLASS, WATER),
            "free": mesh(vertices[faces[~is_embedded[faces].all(axis=1)]], WATER, 1),
        }
    )


def compare(folder: Path, picture: Path) -> None:
    mi: Any = importlib.import_module("mitsuba")
    mi.set_variant("scalar_rgb")
    mi.set_log_level(mi.LogLevel.Error)
    scene = pour()
    (folder / "scene.json").write_text(json.dumps(scene))
    mi.Bitmap(lights()).write(str(folder / "lights.hdr"))
    options = f"--duration {SECONDS} --fps {1 / SECONDS} --export state --out ."
    subprocess.run([ROOT / "build/decant", "run", "scene.json", *options.split()], cwd=folder, check=True)
    options = f"--start 1 --export mesh,exr --renderer raytrace --size {WIDTH}x{HEIGHT}"
    subprocess.run([ROOT / "build/decant", "render", ".", *options.split()], cwd=folder, check=True)
    own = np.array(mi.Bitmap(str(folder / "image_00001.exr")), np.float32)
    world = mitsuba_scene(mi, scene, folder)
    halves = [np.array(mi.render(world, spp=SAMPLES // 2, seed=seed)) for seed in (1, 2)]
    other = (halves[0] + halves[1]) / 2

    def tone_mapped(radiance: np.ndarray) -> np.ndarray:
        return np.clip(radiance, 0, 1) ** (1 / 2.2)

    difference = np.abs(tone_mapped(own) - tone_mapped(other))
    noise = (tone_mapped(halves[0]) - tone_mapped(halves[1])) / 2
    print(f"Mean radiance {own.mean() / other.mean() - 1:+.1%} from Mitsuba's")
    print(
        f"RMS difference {np.sqrt(np.mean(difference**2)):.3f}, of which its noise is {np.sqrt(np.mean(noise**2)):.3f}"
    )
    print(f"{np.mean(difference.max(axis=2) > 0.1):.1%} of pixels differ by more than 0.1")
    sheet = np.hstack([tone_mapped(own), tone_mapped(other), np.minimum(4 * difference, 1)])
    mi.Bitmap((255 * sheet + 0.5).astype(np.uint8)).write(str(picture), quality=88 if picture.suffix == ".jpg" else -1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=Path("mitsuba.jpg"))
    picture = parser.parse_args().picture
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if importlib.util.find_spec("mitsuba") is not None:
            return compare(folder, picture)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", "mitsuba==3.9.1", "numpy"], check=True)
        subprocess.run([folder / "bin/python", __file__, *sys.argv[1:]], check=True)


if __name__ == "__main__":
    main()
