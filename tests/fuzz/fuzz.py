#!/usr/bin/python3
"""Runs the fuzzers of the fuzz preset side by side, from seeds of every format. Findings go to build-fuzz."""

import argparse
import gzip
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-fuzz"
PARSERS = ["scene", "particles", "path", "checkpoint"]


def seed_particles(folder):
    points = np.arange(12.0).reshape(4, 3)
    cloud = meshio.Mesh(points, [("vertex", np.arange(4, dtype="i4").reshape(4, 1))], {"velocity": points})
    for binary in (False, True):
        cloud.write(folder / f"old-{binary}.vtk", file_format="vtk42", binary=binary)
        cloud.write(folder / f"{binary}.vtk", binary=binary)
        cloud.write(folder / f"{binary}.vtu", binary=binary, compression=None)
        meshio.Mesh(points, [], {"vx": points[:, 0]}).write(folder / f"{binary}.ply", binary=binary)
    cloud.write(folder / "packed.vtu")
    (folder / "appended.vtu").write_bytes(
        b'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="1"><Points><DataArray '
        b'type="Float32" NumberOfComponents="3" format="appended" offset="0"/></Points></Piece></UnstructuredGrid>'
        b'<AppendedData encoding="raw">_' + struct.pack("<I3f", 12, 1, 2, 3) + b"</AppendedData></VTKFile>"
    )
    bgeo = b"BgeoV" + struct.pack(">9iH", 5, 1, 0, 0, 0, 1, 0, 0, 0, 1) + b"v" + struct.pack(">Hi10f", 3, 5, *range(10))
    (folder / "a.bgeo").write_bytes(bgeo)
    (folder / "a.bgeo.gz").write_bytes(gzip.compress(bgeo))
    (folder / "a.csv").write_text('# run 1\n"x [m]";y;z;vx;vy;vz\r\n1,5;2;3;4;5;6e-1\r\n')
    (folder / "wide.csv").write_text("x,y,z\n1,2,3\n", encoding="utf-16")
    (folder / "a.xyz").write_text("2\ntitle\nO 1 2 3\nO 4 5 6\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--only", nargs="+", default=PARSERS)
    options = parser.parse_args()
    for name in PARSERS:
        (BUILD / name).mkdir(exist_ok=True)
    seed_particles(BUILD / "particles")
    (BUILD / "path/named.csv").write_text("Time [ms];x_mm;y;z;qw;qx;qy;qz\n0;0,5;0;0;1;0;0;0\n9;1;2;3;0;1;0;0\n")
    (BUILD / "path/bare.txt").write_text("# t tx ty tz\n1700000000.5 0 0 0\n1700000001 1 2 3e-1\n")
    for path in ROOT.glob("tests/fixtures/*.decant"):
        shutil.copy(path, BUILD / "checkpoint")
    for path in [*ROOT.glob("configs/*.json"), *ROOT.glob("tests/fixtures/*.json")]:
        # The target passes over scenes that name files.
        lines = [line for line in path.read_text().splitlines() if '"file"' not in line]
        (BUILD / "scene" / path.name).write_text("\n".join(lines))
    limits = [f"-max_total_time={options.seconds}", "-max_len=8192", "-timeout=20", "-print_final_stats=1"]
    runs = {}
    for name in options.only:
        with open(BUILD / f"{name}.log", "w") as log:
            command = [BUILD / f"tests/fuzz/fuzz_{name}", *limits, f"-artifact_prefix={name}-", name]
            runs[name] = subprocess.Popen(command, cwd=BUILD, stderr=log)
    for name, run in runs.items():
        print(f"{name}: {'no finding' if run.wait() == 0 else 'FOUND SOMETHING'}; see {BUILD / name}.log")
    sys.exit(any(run.returncode for run in runs.values()))


if __name__ == "__main__":
    main()
