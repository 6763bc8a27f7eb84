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
SECONDS = {"straw": 1.0, "pool": 1.0, "figure": 1.0}
METHODS = ("virtual-eye", "screen-offset", "traced")


def photograph(scene: dict[str, Any], seconds: float, method: str) -> np.ndarray:
    choice = ["--renderer", "raytrace"] if method == "raytrace" else ["--set", f"render.refraction={method}"]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "scene.json").write_text(json.dumps(scene))
        command = [str(ROOT / "build/decant"), "run", "scene.json", "--out", ".", "--export", "image", *choice]
        command += ["--duration", str(seconds), "--fps", str(1 / seconds), "--size", "x".join(map(str, SIZE))]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return np.asarray(Image.open(Path(folder) / "image_00001.png"))


def marked(scene: dict[str, Any]) -> dict[str, Any]:
    """The scene with its obstacles in unlit magenta, and nothing else in colour."""
    obstacle = {"material": "unlit", "color": [1, 0, 1]}
    bodies = [
        body if body["shape"]["type"] in ("glass", "tank", "plane") else body | obstacle for body in scene["bodies"]
    ]
    return scene | {"bodies": bodies, "environment": "plain", "render": {"samples": 8}}


def magenta_pixels(image: np.ndarray) -> np.ndarray:
    red, green, blue = image.astype(int).transpose(2, 0, 1)
    return np.minimum(red, blue) - green > 128


def displacement(drawn: np.ndarray, true: np.ndarray) -> float:
    """The mean distance in pixels from a pixel of either mask to the nearest of the other."""
    distances: list[float] = []
    for own, other in ((drawn, true), (true, drawn)):
        targets = np.argwhere(other)
        distances += [np.hypot(*(targets - pixel).T).min() for pixel in np.argwhere(own & ~other)]
    return sum(distances) / (drawn.sum() + true.sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=Path("refraction.jpg"))
    options = parser.parse_args()
    columns = (*METHODS[:2], "raytrace")
    sheet = Image.new("RGB", (SIZE[0] * len(columns), SIZE[1] * len(SECONDS)))
    for row, (name, seconds) in enumerate(SECONDS.items()):
        scene = json.loads(re.sub(r"//.*", "", (ROOT / "configs" / f"{name}.json").read_text()))
        pictures = {method: photograph(scene, seconds, method) for method in (*METHODS, "raytrace")}
        masks = {method: magenta_pixels(photograph(marked(scene), seconds, method)) for method in pictures}
        for method in METHODS:
            error = np.sqrt(np.mean((pictures[method] / 255 - pictures["raytrace"] / 255) ** 2))
            shift = displacement(masks[method], masks["raytrace"])
            print(f"{name}, {method}: image error {error:.3f}, displacement {shift:.2f} px", flush=True)
        for column, method in enumerate(columns):
            tile = Image.fromarray(pictures[method])
            ImageDraw.Draw(tile).text((8, 6), method)
            sheet.paste(tile, (SIZE[0] * column, SIZE[1] * row))
    sheet.save(options.picture, quality=88)


if __name__ == "__main__":
    main()
