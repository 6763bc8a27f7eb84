#!/usr/bin/python3
"""Times Decant beside SPlisHSPlasH and splashsurf, which it installs from PyPI into a temporary environment."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

DECANT = str(Path(__file__).resolve().parents[2] / "build/decant")
# SPlisHSPlasH 2.19.0 is slower here, and does not finish the large case.
PEERS = ["pysplishsplash==2.16.1", "pysplashsurf"]
THREADS = len(os.sched_getaffinity(0))
# The wheel's own launcher wants a display, and its copy of libGLdispatch crashes unless the system's is loaded first.
SIMULATOR = """
import ctypes, sys
ctypes.CDLL("libGL.so.1", ctypes.RTLD_GLOBAL)
import pysplishsplash
simulator = pysplishsplash.Exec.SimulatorBase()
simulator.init(sys.argv, "race")
simulator.run()
"""


def seconds_of(*command: object) -> float:
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, capture_output=True)
    return time.perf_counter() - start


def own_dam(folder: Path, spacing: float, duration: float) -> float:
    scene = {
        "version": 1,
        "liquid": {"spacing": spacing},
        "bodies": [{"shape": {"type": "tank", "size": [4, 3, 1]}}],
        "blocks": [{"min": [-2, 0, -0.5], "max": [-1, 1, 0.5]}],
    }
    (folder / "own.json").write_text(json.dumps(scene))
    options = ["--backend", "cpu", "--fps", 25, "--export", "none", "--out", folder / "own", "--overwrite"]
    return seconds_of(DECANT, "run", folder / "own.json", "--duration", duration, *options)


def peer_dam(folder: Path, spacing: float, duration: float) -> float:
    """DFSPH with volume maps at the same tolerance. Its blocks and walls are given half a spacing further out."""
    corners = "".join(f"v {x} {y} {z}\n" for z in (-0.5, 0.5) for y in (-0.5, 0.5) for x in (-0.5, 0.5))
    sides = [(1, 3, 4, 2), (5, 6, 8, 7), (1, 2, 6, 5), (3, 7, 8, 4), (1, 5, 7, 3), (2, 4, 8, 6)]
    (folder / "tank.obj").write_text(corners + "".join(f"f {a} {b} {c}\nf {a} {c} {d}\n" for a, b, c, d in sides))
    margin = np.full(3, spacing / 2)
    solver = {"maxError": 0.1, "maxErrorV": 0.1, "minIterations": 2, "maxIterations": 100, "maxIterationsV": 100}
    settings = {"simulationMethod": 4, "boundaryHandlingMethod": 2, "DFSPH": solver, "particleRadius": spacing / 2}
    stepping = {
        "stopAt": max(duration, 1e-4),
        "timeStepSize": 0.001,
        "cflMethod": 1,
        "cflFactor": 1,
        "cflMaxTimeStepSize": 0.005,
    }
    tank: dict[str, Any] = {"geometryFile": str(folder / "tank.obj"), "translation": [0, 1.5, 0], "isWall": True}
    tank |= {"scale": list([4, 3, 1] + 2 * margin), "mapInvert": True, "mapThickness": 0, "mapResolution": [40, 30, 15]}
    scene = {
        "Configuration": settings | stepping,
        "Materials": [{"id": "Fluid", "viscosityMethod": 1, "Standard viscosity": {"viscosity": 0.001}}],
        "RigidBodies": [tank],
        "FluidBlocks": [{"start": list([-2, 0, -0.5] - margin), "end": list([-1, 1, 0.5] + margin)}],
    }
    (folder / "peer.json").write_text(json.dumps(scene))
    (folder / "simulator.py").write_text(SIMULATOR)
    options = ["--no-gui", "--no-initial-pause", "--output-dir", folder / "peer"]
    return seconds_of(folder / "env/bin/python", folder / "simulator.py", *options, folder / "peer.json")


def race_dam(folder: Path, per_metre: int, duration: float) -> None:
    peer_dam(folder, 1 / per_metre, 0)  # fills its cache of distance fields
    own, peer = (
        (run(folder, 1 / per_metre, duration) - run(folder, 1 / per_metre, 0)) / duration for run in (own_dam, peer_dam)
    )
    print(
        f"Dam break, {per_metre**3} particles: {own:.2f} s against {peer:.2f} s per simulated second, {peer / own:.1f}x"
    )


def race_mesh(folder: Path) -> None:
    """A wavy pool of a million particles. Both splat to 2.4 spacings on cells of half a spacing, with no smoothing."""
    points = np.mgrid[:200, :25, :200].reshape(3, -1).T + np.random.default_rng(1).uniform(-0.2, 0.2, (10**6, 3))
    points[:, 1] += 5 * np.sin(points[:, 0] / 12) * np.cos(points[:, 2] / 17)
    pool = folder / "pool.xyz"
    (points * 0.01).astype("<f4").tofile(pool)
    options = "--backend cpu --radius 0.005 --cell-size 0.5 --smoothing 0"
    own = seconds_of(DECANT, "mesh", pool, *options.split(), "--out", folder / "own.ply")
    options = f"-r 0.005 -l 2.4 -c 1 -t 0.5 -n {THREADS} --normals=on"
    peer = seconds_of(folder / "env/bin/pysplashsurf", "reconstruct", pool, *options.split(), "-o", folder / "peer.ply")
    print(f"Mesh, 1000000 particles: {own:.2f} s against {peer:.2f} s, {peer / own:.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=["small", "large", "mesh"], default=["small", "large", "mesh"])
    cases = parser.parse_args().only
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
        subprocess.run([folder / "env/bin/pip", "install", "--quiet", *PEERS], check=True)
        print(subprocess.check_output([folder / "env/bin/pip", "freeze"], text=True), end="")
        library = next(folder.glob("env/lib/*/site-packages/pysplishsplash*.so"))
        has_avx = b"%ymm" in subprocess.check_output(["objdump", "-d", library])
        print(f"SPlisHSPlasH is built {'with' if has_avx else 'without'} AVX; {THREADS} threads")
        if "small" in cases:
            race_dam(folder, 22, 2)
        if "large" in cases:
            race_dam(folder, 40, 1)
        if "mesh" in cases:
            race_mesh(folder)


if __name__ == "__main__":
    main()
