#!/usr/bin/python3
"""Measures each `render.refraction` against the ray tracer, for docs/rendering.md."""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

ROOT = Path(__file__).resolve().parents[2]
SIZE = (640, 360)
METHODS = ("virtual-eye", "screen-offset", "traced")
DIRECT_LEVEL = 243  # where the tone curve puts a radiance of 1
Scene = dict[str, Any]


def bundled(name: str) -> Scene:
    return json.loads(re.sub(r"//.*", "", (ROOT / "configs" / f"{name}.json").read_text()))


def knot_scene(folder: Path) -> Scene:
    """A trefoil knot of 100,000 triangles stands in the pool."""
    rings, sides = 1000, 50
    angle = 2 * np.pi * np.arange(rings) / rings
    axis = 0.035 * np.stack(
        [np.sin(angle) + 2 * np.sin(2 * angle), np.cos(angle) - 2 * np.cos(2 * angle), -np.sin(3 * angle)], axis=1
    )
    tangent = np.roll(axis, -1, axis=0) - np.roll(axis, 1, axis=0)
    across = np.cross(tangent, [0, 0, 1])
    other = np.cross(tangent, across)
    across, other = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (across, other))
    turn = 2 * np.pi * np.arange(sides)[:, None] / sides
    points = axis[:, None] + 0.016 * (across[:, None] * np.cos(turn) + other[:, None] * np.sin(turn))
    index = 1 + np.arange(rings * sides).reshape(rings, sides)
    quads = np.stack([np.roll(index, shift, axis=(0, 1)) for shift in ((0, 0), (0, -1), (-1, -1), (-1, 0))], axis=2)
    with (folder / "knot.obj").open("w") as file:
        np.savetxt(file, points.reshape(-1, 3), fmt="v %.6f %.6f %.6f")
        np.savetxt(file, quads.reshape(-1, 4), fmt="f %d %d %d %d")
    scene = bundled("pool")
    shape = {"type": "mesh", "file": str(folder / "knot.obj")}
    knot = {"shape": shape, "position": [0, 0.14, -0.02], "material": "glossy", "color": [0.8, 0.25, 0.12]}
    return scene | {"bodies": [scene["bodies"][0], knot, scene["bodies"][-1]]}


def decant(folder: Path, scene: Scene, *arguments: str) -> None:
    (folder / "scene.json").write_text(json.dumps(scene))
    subprocess.run([ROOT / "build/decant", *arguments], cwd=folder, check=True, capture_output=True)


def photograph(folder: Path, scene: Scene, method: str) -> np.ndarray:
    choice = ["--renderer", "raytrace"] if method == "raytrace" else ["--set", f"render.refraction={method}"]
    with tempfile.TemporaryDirectory(dir=folder) as out:
        run = ["run", "scene.json", "--out", out, "--export", "image", "--duration", "1", "--fps", "1"]
        decant(folder, scene, *run, "--size", "x".join(map(str, SIZE)), *choice)
        return np.asarray(Image.open(Path(out) / "image_00001.png")).astype(int)


def marked(scene: Scene, **render: Any) -> Scene:
    """The scene with its obstacles in unlit magenta, and nothing else in colour."""
    obstacle = {"material": "unlit", "color": [1, 0, 1]}
    bodies = [
        body if body["shape"]["type"] in ("glass", "tank", "plane") else body | obstacle for body in scene["bodies"]
    ]
    return scene | {"bodies": bodies, "environment": "plain", "render": {"samples": 8, "denoise": False, **render}}


def magenta_pixels(image: np.ndarray) -> np.ndarray:
    return np.minimum(image[..., 0], image[..., 2]) - image[..., 1] > 128


def refracted_pixels(image: np.ndarray) -> np.ndarray:
    """An obstacle that is seen directly is pure magenta. The pixels beside those are its anti-aliased outline."""
    is_direct = (image == [DIRECT_LEVEL, 0, DIRECT_LEVEL]).all(axis=2)
    is_near_direct = [np.roll(is_direct, (y, x), axis=(0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    return magenta_pixels(image) & ~np.any(is_near_direct, axis=0)


def displacement(drawn: np.ndarray, true: np.ndarray) -> float:
    """The mean distance in pixels from a pixel of either mask to the nearest of the other."""
    distances: list[float] = []
    for own, other in ((drawn, true), (true, drawn)):
        targets = np.argwhere(other)
        distances += [np.hypot(*(targets - pixel).T).min() for pixel in np.argwhere(own & ~other)]
    return sum(distances) / (drawn.sum() + true.sum())


def refraction_ms(times: dict[str, Any]) -> float:
    """Of the passes that differ between methods. `clear` is the transmission pass."""
    return sum(times["stage_ms"].get(name, 0) for name in ("virtual views", "look up", "pool top", "transmission"))


def best_times(folder: Path, scene: Scene) -> dict[str, Any]:
    """Of each method and quality, the quickest of three runs."""
    runs = []
    for _ in range(3):
        decant(folder, scene, "bench", "refraction", "--scene", "scene.json", "--json", "times.json")
        runs.append(json.loads((folder / "times.json").read_text())["refraction"])
    return {
        method: {quality: min((run[method][quality] for run in runs), key=refraction_ms) for quality in qualities}
        for method, qualities in runs[0].items()
    }


def compare(folder: Path, name: str, scene: Scene) -> dict[str, np.ndarray]:
    """Prints a row of the table for each method, and returns their pictures."""
    pictures = {method: photograph(folder, scene, method) for method in (*METHODS, "raytrace")}
    masks = {method: refracted_pixels(photograph(folder, marked(scene), method)) for method in pictures}
    tinted = photograph(folder, marked(scene, tint_virtual_views=True), "virtual-eye")
    served = (tinted[..., 1] > tinted[..., 0])[masks["virtual-eye"]].mean()
    times = best_times(folder, scene)
    for method in METHODS:
        error = np.sqrt(np.mean((pictures[method] - pictures["raytrace"])[masks["raytrace"]] ** 2)) / 255
        cells = [
            f"`{name}`",
            f"`{method}`",
            "; ".join(f"{refraction_ms(each):.0f}" for each in times[method].values()),
            "; ".join(f"{each['ms_per_frame']:.0f}" for each in times[method].values()),
            f"{served:.0%}" if method == "virtual-eye" else "",
            f"{error:.3f}",
            f"{displacement(masks[method], masks['raytrace']):.2f}",
        ]
        print("|", " | ".join(cells), "|", flush=True)
    return pictures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=Path("refraction.jpg"))
    options = parser.parse_args()
    columns = (*METHODS[:2], "raytrace")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        scenes = {name: bundled(name) for name in ("straw", "pool", "figure")} | {"knot": knot_scene(folder)}
        sheet = Image.new("RGB", (SIZE[0] * len(columns), SIZE[1] * len(scenes)))
        for row, (name, scene) in enumerate(scenes.items()):
            pictures = compare(folder, name, scene)
            for column, method in enumerate(columns):
                tile = Image.fromarray(pictures[method].astype(np.uint8))
                ImageDraw.Draw(tile).text((8, 6), method)
                sheet.paste(tile, (SIZE[0] * column, SIZE[1] * row))
    sheet.save(options.picture, quality=88)


if __name__ == "__main__":
    main()
