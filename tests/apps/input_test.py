"""Scenes, obstacles and models as people save them, and as they get them wrong."""

import json
import os
import re
import resource
import struct
import subprocess
import unittest
from pathlib import Path

import jsonschema
from command import CommandTest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
CORNERS = "".join(f"v {x} {y} {z}\n" for x in (-0.05, 0.05) for y in (0, 0.1) for z in (-0.05, 0.05))
CUBE = CORNERS + "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
BRIEF = ("pour", "--set", "liquid.spacing=0.008", "--duration", 0.1)


class Input(CommandTest):
    def scene_with(self, **shape):
        block = {"min": [-0.1, 0, -0.1], "max": [0.1, 0.2, 0.1]}
        scene = {"version": 1, "liquid": {"spacing": 0.01}, "blocks": [block], "bodies": [{"shape": shape}]}
        (self.folder / "scene.json").write_text(json.dumps(scene))
        return "scene.json"

    def particles_around(self, file):
        return int(
            re.search(r"particles +(\d+)", self.decant("check", self.scene_with(type="mesh", file=file)).stdout)[1]
        )

    def write_every_format(self):
        (self.folder / "cube.obj").write_text(CUBE)
        formats = {
            "a.stl": "stl",
            "b.stl": "stlb",
            "a.ply": "ply",
            "b.ply": "plyb",
            "a.gltf": "gltf2",
            "a.glb": "glb2",
            "a.fbx": "fbxa",
        }
        for name, kind in formats.items():
            subprocess.run(
                ["assimp", "export", "cube.obj", name, f"-f{kind}", "-tri"],
                cwd=self.folder,
                check=True,
                capture_output=True,
            )
        return ["cube.obj", *formats]

    def test_every_mesh_format_displaces_the_same(self):
        (self.folder / "Meine Würfel").mkdir()
        (self.folder / "Meine Würfel/A.OBJ").write_text(CUBE, encoding="utf-16", newline="\r\n")
        for name in (*self.write_every_format(), "Meine Würfel\\A.OBJ"):
            self.assertEqual(self.particles_around(name), 7000, name)

    def test_a_damaged_mesh_is_named_with_its_place_in_the_scene(self):
        for name in self.write_every_format():
            path = self.folder / name
            path.write_bytes(path.read_bytes()[:100])
            message = self.decant("check", self.scene_with(type="mesh", file=name), status=2).stderr
            self.assertRegex(message, rf"^scene.json:1:\d+: .*{name}(:\d+)?: ")

    def test_limits_are_refused_with_the_number(self):
        (self.folder / "a.ply").write_text("ply\nformat ascii 1.0\nelement face 6000000\nend_header\n")
        self.assertIn("5000000", self.decant("check", self.scene_with(type="mesh", file="a.ply"), status=2).stderr)
        with open(self.folder / "a.stl", "wb") as file:
            file.write(bytes(80) + struct.pack("<I", 1))
            file.truncate(2 << 30)
        self.assertIn("1024 MiB", self.decant("check", self.scene_with(type="mesh", file="a.stl"), status=2).stderr)
        Image.new("L", (20000, 2)).save(self.folder / "a.png")
        self.assertIn("16384", self.decant("check", self.scene_with(type="terrain", file="a.png"), status=2).stderr)

    def test_obstacles_join_the_scene_and_its_checkpoint_and_their_names_stay_text(self):
        names = ["glass", '=cmd|"a,b"\n$(touch x)']
        bodies = [{"name": name, "position": [1 + k, 0, 0]} for k, name in enumerate(names)]
        (self.folder / "more.json").write_text(json.dumps({"bodies": bodies}))
        self.decant("run", *BRIEF, "--obstacles", "more.json", "--out", "a", "--checkpoint-every", 1)
        (self.folder / "more.json").write_text('{"bodies": [\n{"shap": {}}]}')
        self.decant("run", "--resume", "--out", "a", "--duration", 0.2)
        row = self.stats("a")[6]
        self.assertEqual((row["glass-2.x"], row['\'=cmd|"a,b" $(touch x).x']), ("1", "2"))
        self.assertIn("more.json:2:2", self.decant("check", "--obstacles", "more.json", status=2).stderr)

    def test_a_machine_that_lacks_something_says_what(self):
        def fill_the_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

        self.assertIn(
            "cannot write", self.decant("run", *BRIEF, "--out", "a", status=1, preexec_fn=fill_the_disk).stderr
        )
        self.assertEqual(os.listdir(self.folder / "a"), ["stats.csv"])
        self.assertIn("cannot make the folder", self.decant("run", *BRIEF, "--out", "a/stats.csv/b", status=1).stderr)
        no_ffmpeg = {**os.environ, "PATH": str(self.folder)}
        self.assertIn(
            "needs ffmpeg",
            self.decant("run", *BRIEF, "--size", "16x9", "--video", "a.mp4", status=1, env=no_ffmpeg).stderr,
        )
        no_driver = {**os.environ, "__EGL_VENDOR_LIBRARY_DIRS": str(self.folder / "a")}
        self.assertIn("OpenGL", self.decant("run", *BRIEF, "--export", "image", status=1, env=no_driver).stderr)

    def test_the_schema_takes_every_bundled_scene_and_the_manual_is_current(self):
        schema = json.loads(self.decant("schema").stdout)
        for path in (ROOT / "configs").glob("*.json"):
            jsonschema.validate(json.loads(re.sub(r"//.*", "", path.read_text())), schema)
        with self.assertRaises(jsonschema.ValidationError):
            jsonschema.validate({"version": 1, "bodies": [{"shape": {"type": "sphere", "size": [1, 1, 1]}}]}, schema)
        self.assertEqual(self.decant("schema", "--markdown").stdout, (ROOT / "docs/scene-keys.md").read_text())


if __name__ == "__main__":
    unittest.main()
