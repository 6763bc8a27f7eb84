#!/usr/bin/python3
"""Runs the fuzzers of the fuzz preset side by side, from seeds of every format. Findings go to build-fuzz."""

import argparse
import gzip
import json
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-fuzz"
PARSERS = ["scene", "particles", "table", "mesh", "picture", "path", "checkpoint"]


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
    cloud.write(folder / "lzma.vtu", compression="lzma")
    (folder / "lz4.vtu").write_bytes((folder / "packed.vtu").read_bytes().replace(b"ZLib", b"LZ4"))
    for encoding in ("ASCII", "BINARY"):
        (folder / f"{encoding}.vtk").write_bytes(
            f"# vtk DataFile\n\n{encoding}\nPOINTS 0 float\nMETADATA\nCOMPONENT_NAMES\n\n\n\n\nPOINT_DATA 0\n".encode()
            + b"TENSORS6 t float\nFIELD f 2\nb 1 1 bit\n1\ns 1 1 string\n\xc1a\n"
        )


def seed_tables(folder):
    (folder / "a.csv").write_text('# run 1\n"x [m]";y;z;vx;vy;vz\r\n1,5;2;3;4;5;6e-1\r\n')
    (folder / "wide.csv").write_text("x,y,z\n1,2,3\n", encoding="utf-16")
    (folder / "a.xyz").write_text("2\ntitle\nO 1 2 3\nO 4 5 6\n1\nProperties=pos:R:3\n1 2 3\n")
    (folder / "words.txt").write_text(
        "# columns: id x (m) y (m) z (m) velocity x y z\n1 1 2 3 4 5 6\nTotal 1 2 3 4 5 6\n"
    )
    (folder / "raw.csv").write_text('"a","Points:0","Points:1","Points:2"\n\1,1,2,3\n,,4,5,6\n')
    (folder / "bare.csv").write_text("0,1,2,3\n" + "".join(f"{k},{k}.5,2.{k},3.{k}\n" for k in range(9)))
    (folder / "a.dat").write_text('VARIABLES = "X"\n"Y"\n"Z"\nZONE SOLUTIONTIME=1\n1 2 3\n')
    (folder / "a.dump").write_text(
        "ITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS\n0 1 0\n0 1 0\n0 1 0\nITEM: ATOMS id xs ys zs\n1 0 0 1\n"
    )


def seed_meshes(folder):
    (folder / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\n")
    (folder / "b.obj").write_text("v 0 0 0\nv 1 0 0 1\nv .5 1 0 # c\nv 0 0 1\nf 1 2/1 \\\n3\nf -1 -2 -3 -4\n")
    for form, name in (("stl", "a.stl"), ("stlb", "b.stl"), ("ply", "a.ply"), ("plyb", "b.ply"), ("glb2", "a.glb")):
        subprocess.run(["assimp", "export", "a.obj", name, f"-f{form}"], cwd=folder, check=True, capture_output=True)
    packing = {"buffer": 0, "byteOffset": 24, "byteLength": 45, "byteStride": 12, "count": 3, "mode": "ATTRIBUTES"}
    sparse = {"count": 1, "indices": {"bufferView": 0, "componentType": 5121}, "values": {"bufferView": 0}}
    vectors = {"bufferView": 0, "componentType": 5122, "normalized": True, "type": "VEC3", "count": 3}
    instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0, "SCALE": 0}}}
    document = {
        "asset": {},
        "nodes": [{"children": [1], "scale": [1, 2, 3]}, {"mesh": 0, "extensions": instancing}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": k}, "mode": 5 + k} for k in range(2)]}],
        "accessors": [vectors | {"sparse": sparse}, vectors | {"bufferView": 1}],
        "bufferViews": [{"buffer": 0, "byteLength": 24}, {"extensions": {"EXT_meshopt_compression": packing}}],
        "buffers": [{"uri": "data:;base64," + "A" * 32 + "oAAA" + "A" * 80}],
    }
    (folder / "a.gltf").write_text(json.dumps(document))


def seed_pictures(folder):
    for ending in ("png", "jpg", "bmp", "tga", "pgm"):
        Image.linear_gradient("L").resize((8, 8)).save(folder / f"a.{ending}")
    (folder / "text.pgm").write_text("P2 # a\n2 1 1000 3 999")
    row = bytes([2, 2, 0, 8]) + bytes([136, 128]) * 4
    (folder / "a.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n" + row * 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--only", nargs="+", default=PARSERS)
    options = parser.parse_args()
    for name in PARSERS:
        (BUILD / name).mkdir(exist_ok=True)
    seed_particles(BUILD / "particles")
    seed_tables(BUILD / "table")
    seed_meshes(BUILD / "mesh")
    seed_pictures(BUILD / "picture")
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
