#!/usr/bin/python3
"""Makes the manual's pictures of scenes, and its gallery page."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs/images"
SIZE = (800, 450)
SECONDS = {"pour": 2.9, "wine": 2.6, "ice": 3, "straw": 0.5, "honey": 2, "tower": 4, "wheel": 2, "boat": 0.75}
SECONDS |= {"pool": 0.35, "pillars": 0.5, "sparkling": 1.5}
SECONDS |= {"bottle": 2.3, "bell": 4.2, "pipette": 2.5, "siphon": 4.5, "diver": 2.4, "blow": 1.5, "turntable": 6}
SECONDS |= {"whisky": 2.2, "cocktail": 5, "vinaigrette": 3.6, "tea": 0.8, "beer": 5}
SECONDS |= {"ocean": 4.5, "underwater": 3, "shore": 6.5, "pond": 1.3, "river": 6}
# These are coarse enough for a small machine's window, and too coarse to show billows, spray and foam.
SPACINGS = {"cocktail": 0.002, "tea": 0.002, "pillars": 0.011, "shore": 0.12, "whisky": 0.002}
RAY_TRACED = {"whisky"}


def run(scene: str, folder: str, *options: object) -> None:
    words = [ROOT / "build/decant", "run", scene, "--out", folder, "--overwrite", *options]
    subprocess.run([str(word) for word in words], check=True)


def still(scene: str, seconds: float, *options: object) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        size = f"{2 * SIZE[0]}x{2 * SIZE[1]}"  # the edges of glass need more than four rays to a pixel
        run(scene, folder, "--duration", seconds, "--fps", 1 / seconds, "--export", "image", "--size", size, *options)
        return Image.open(f"{folder}/image_00001.png").convert("RGB").reduce(2)


def film_pour() -> None:
    """One palette for all frames lets a GIF leave out whatever stands still."""
    with tempfile.TemporaryDirectory() as folder:
        run("pour", folder, "--fps", 20, "--export", "image", "--size", "1280x720")
        colours = "scale=640:-1:flags=area,split[a][b];[a]palettegen[palette];"
        colours += "[b][palette]paletteuse=dither=bayer:bayer_scale=4"
        frames = ["-framerate", "20", "-i", f"{folder}/image_%05d.png"]
        subprocess.run(["ffmpeg", "-v", "error", "-y", *frames, "-vf", colours, str(IMAGES / "pour.gif")], check=True)


def film_whisky() -> None:
    with tempfile.TemporaryDirectory() as folder:
        options = ("--renderer", "raytrace", "--samples", 8, "--fps", 24, "--size", "960x540")
        finer = ("--set", f"liquid.spacing={SPACINGS['whisky']}")
        run("whisky", folder, *options, *finer, "--video", IMAGES / "whisky.mp4")


def compare_builders() -> None:
    strip = Image.new("RGB", (3 * SIZE[0], SIZE[1]))
    for place, builder in enumerate(["height-field", "marching-cubes", "screen-space"]):
        strip.paste(still("pour", 3, "--surface", builder), (place * SIZE[0], 0))
    strip.save(IMAGES / "builders.jpg", quality=88)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(SECONDS), default=list(SECONDS), help="the scenes to draw")
    drawn = parser.parse_args().only
    if "pour" in drawn:
        film_pour()
        compare_builders()
    if "whisky" in drawn:
        film_whisky()
    cells = []
    for scene, seconds in SECONDS.items():
        finer = ["--set", f"liquid.spacing={SPACINGS[scene]}"] if scene in SPACINGS else []
        renderer = ["--renderer", "raytrace"] if scene in RAY_TRACED else []
        if scene in drawn:
            still(scene, seconds, *finer, *renderer).save(IMAGES / f"{scene}.jpg", quality=88)
        remark = f", with a spacing of {1000 * SPACINGS[scene]:g} mm" if finer else ""
        remark += ", by the ray tracer" if renderer else ""
        cells.append(f"![The {scene} scene](images/{scene}.jpg) `{scene}`, at {seconds} s{remark}")
    rows = "".join(f"| {left} | {right} |\n" for left, right in zip(cells[::2], cells[1::2], strict=True))
    opening = "# Gallery\n\nBundled scenes from the raster renderer. `apps/scripts/gallery.py` makes this page.\n\n"
    (ROOT / "docs/gallery.md").write_text(f"{opening}| | |\n|---|---|\n{rows}")


if __name__ == "__main__":
    main()
