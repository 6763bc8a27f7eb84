"""Long jobs: split over machines, killed, and opened in other programs."""

import json
import os
import shutil
import struct
import subprocess
import time
import unittest

import meshio
from command import DECANT, CommandTest

POUR = ("pour", "--set", "liquid.spacing=0.008")
RIVER = ("river", "--set", "liquid.spacing=0.3")
SMALL = ("--fps", 5, "--duration", 1, "--size", "96x54", "--quality", "draft")

READ_WITH_VTK = """
import json, sys, vtk
for series, reader in (("particles.vtk", vtk.vtkUnstructuredGridReader()), ("surface.ply", vtk.vtkPLYReader())):
    for entry in json.load(open(f"a/{series}.series"))["files"]:
        reader.SetFileName("a/" + entry["name"])
        reader.Update()
        assert reader.GetOutput().GetNumberOfCells() > 300, entry
"""
READ_WITH_BLENDER = """
import bpy, json
# With its default shading, Debian 12's Blender stumbles over its own NumPy on any glTF file.
bpy.ops.import_scene.gltf(filepath="pour.glb", import_shading="SMOOTH")
shown = []
for frame in (0, 5, 14, 24):
    bpy.context.scene.frame_set(frame)
    liquid = [each.name for each in bpy.data.objects["liquid"].children if each.scale.x > 0.5]
    shown.append([liquid, bpy.data.objects["glass"].location.z])
json.dump(shown, open("shown.json", "w"))
"""


class Farm(CommandTest):
    def frames_in(self, out):
        names = [name for name in os.listdir(self.folder / out) if not name.startswith(("stat", "checkpoint"))]
        return {name: (self.folder / out / name).read_bytes() for name in names}

    def test_split_output_equals_unsplit(self):
        for scene in (POUR, RIVER):
            whole, split = f"{scene[0]}-whole", f"{scene[0]}-split"
            self.decant("run", *scene, *SMALL, "--export", "particles,mesh,image", "--out", whole)
            self.decant("run", *scene, *SMALL, "--export", "state", "--out", split)
            for start in (4, 0, 8):
                self.decant("render", split, "--start", start, "--end", start + 3, "--export", "particles,mesh,image")
            self.assertEqual(len(self.frames_in(whole)), 3 * 6 + 2)
            self.assertTrue(self.frames_in(split) == self.frames_in(whole))

    def test_render_names_what_is_missing_and_replaces_nothing(self):
        self.decant("run", *POUR, *SMALL, "--out", "a")
        self.assertIn("--export state", self.decant("render", "a", status=2).stderr)
        self.decant("run", *POUR, *SMALL, "--export", "state,mesh", "--out", "b")
        self.assertIn("--overwrite", self.decant("render", "b", "--export", "mesh", status=2).stderr)
        (self.folder / "b/state_00002.decant").unlink()
        self.assertIn("state_00002", self.decant("render", "b", status=2).stderr)

    def test_a_run_that_is_killed_leaves_whole_files_and_resumes(self):
        options = (*POUR, "--export", "particles,mesh", "--duration", 3)
        self.decant("run", *options, "--out", "whole")
        for out, more in (("plain", ()), ("often", ("--checkpoint-every", 0.1))):
            process = self.start(DECANT, "run", *options, *more, "--out", out)
            while process.poll() is None and not (self.folder / out / "particles_00008.vtk").exists():
                time.sleep(0.002)
            process.kill()
            process.wait()
            whole = self.frames_in("whole")
            for name, content in self.frames_in(out).items():
                self.assertTrue(name.startswith(".partial-") or content == whole[name], name)
            self.decant("run", "--resume", "--out", out)
            self.assertTrue(self.frames_in(out) == whole)
            self.assertEqual([row["steps"] for row in self.stats(out)], [row["steps"] for row in self.stats("whole")])

    def test_waves_export_whitewater_and_count_their_water(self):
        self.decant("run", *RIVER, "--duration", 2, "--fps", 1, "--export", "particles", "--out", "a")
        spray = meshio.read(self.folder / "a/whitewater_00002.vtk")
        self.assertEqual(set(spray.point_data), {"kind", "velocity", "radius"})
        first, _, last = ({key: float(value) for key, value in row.items()} for row in self.stats("a"))
        self.assertEqual(len(spray.points), last["whitewater"])
        gained = last["water_volume"] - first["water_volume"]
        self.assertAlmostEqual(gained, last["water_emitted"] - last["water_drained"], places=5)

    def test_the_index_has_true_times_and_the_animation_is_whole(self):
        self.decant("run", *POUR, *SMALL, "--export", "particles", "--animation", "pour.glb", "--out", "a")
        files = json.loads((self.folder / "a/particles.vtk.series").read_text())["files"]
        self.assertEqual(files, [{"name": f"particles_{k:05}.vtk", "time": k / 5} for k in range(6)])
        animation = (self.folder / "pour.glb").read_bytes()
        self.assertEqual(struct.unpack_from("<4sII", animation), (b"glTF", 2, len(animation)))
        report = subprocess.check_output(["assimp", "info", self.folder / "pour.glb"], text=True)
        self.assertRegex(report, r"Animations: +1")
        self.assertIn(".glb", self.decant("run", *POUR, "--animation", "pour.abc", status=2).stderr)

    @unittest.skipUnless(shutil.which("blender"), "needs Debian's blender and python3-vtk9")
    def test_exports_open_in_vtk_and_blender(self):
        self.decant("run", *POUR, *SMALL, "--export", "particles,mesh", "--animation", "pour.glb", "--out", "a")
        subprocess.run(["/usr/bin/python3", "-c", READ_WITH_VTK], cwd=self.folder, check=True)
        blender = ["blender", "--background", "--factory-startup", "--python-exit-code", "1"]
        environment = {**os.environ, "PATH": "/usr/bin:/bin"}  # it takes its Python from there
        subprocess.run([*blender, "--python-expr", READ_WITH_BLENDER], cwd=self.folder, env=environment, check=True)
        shown = json.loads((self.folder / "shown.json").read_text())
        self.assertEqual([liquid for liquid, _ in shown], [[f"liquid {k:05}"] for k in (0, 1, 3, 5)])
        self.assertAlmostEqual(shown[-1][1], float(self.stats("a")[5]["glass.y"]), places=5)


if __name__ == "__main__":
    unittest.main()
