"""What a newcomer types first either works or says what to type."""

import json
import os
import resource
import shutil
import subprocess
import unittest

import meshio
import numpy as np
from command import CommandTest
from PIL import Image, ImageSequence

TETRAHEDRON = "v 0 0 0\nv 0.03 0 0\nv 0 0.03 0\nv 0 0 0.03\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
SMALL = "--duration", 0.1, "--size", "64x48", "--quality", "draft"
POINTS = np.mgrid[:4, :4, :4].reshape(3, -1).T * 0.25


class UsageHints(CommandTest):
    def refusal(self, *words):
        return self.decant(*words, status=2).stderr

    def test_a_model_is_added_to_the_scene(self):
        (self.folder / "model.obj").write_text(TETRAHEDRON.replace("0.03", "30"))
        for words in (["model.obj"], ["pour", "--obstacles", "model.obj"]):
            done = self.decant("run", *words, "--duration", 0, "--out", "out", "--overwrite")
            self.assertIn("at a scale of", done.stderr)
            self.assertIn("model.x", self.stats("out")[0])

    def test_other_files_are_recognised(self):
        for name, content, answer in (
            ("dam.json", '{"Configuration": {"particleRadius": 0.025}, "FluidBlocks": []}', "SPlisHSPlasH"),
            ("frame.vtk", "# vtk DataFile Version 3.0\n", "decant mesh frame.vtk"),
            ("a.decant", "DECANTCP", "decant run --resume a.decant"),
            ("cup.blend", "BLENDER", "export it as"),
            ("notes.md", "Hello", "not a scene"),
        ):
            (self.folder / name).write_text(content)
            self.assertIn(answer, self.refusal("check", name))
            self.assertIn(answer, self.refusal("check", "pour", "--obstacles", name))

    def test_help_and_slips_in_commands_and_options(self):
        self.assertEqual(self.decant("help").stdout, self.decant("--help").stdout)
        self.assertIn("--radius", self.decant("help", "mesh").stdout)
        self.assertIn("is valid", self.decant("--threads", 1, "check", "pour").stdout)
        self.assertIn('did you mean "run"', self.refusal("rnu", "pour"))
        self.assertIn('did you mean "pour"', self.refusal("puor"))
        self.assertIn("--video is an option of decant run", self.refusal("view", "--video", "a.mp4"))
        self.assertIn('did you mean "--duration"', self.refusal("run", "--duraton", 1))
        self.assertIn('did you mean "--out"', self.refusal("run", "-o", "here"))

    def test_a_video_is_made_however_it_is_asked_for_and_is_tagged(self):
        self.decant("pour", "--video", "a.webm", *SMALL)
        self.decant("run", "pour", "--out", "a.mp4", *SMALL)
        for name in ("a.webm", "a.mp4"):
            probe = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", self.folder / name]
            stream = json.loads(subprocess.check_output(probe))["streams"][0]
            tags = [stream.get(f"color_{tag}") for tag in ("space", "primaries", "transfer", "range")]
            self.assertEqual(tags, ["bt709", "bt709", "iec61966-2-1", "tv"])
        self.assertIn("--export image", self.refusal("run", "--out", "a.png"))
        self.decant("run", "--out", "b.mp4/", "--duration", 0)
        self.assertTrue((self.folder / "b.mp4/stats.csv").exists())

    def test_a_fast_gif_plays_in_real_time(self):
        self.decant("run", "--video", "a.gif", "--fps", 120, *SMALL[2:], "--duration", 0.5)
        with Image.open(self.folder / "a.gif") as gif:
            delays_ms = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
        self.assertGreaterEqual(min(delays_ms), 20)
        self.assertAlmostEqual(sum(delays_ms), 510, delta=20)

    def test_mesh_questions_a_format_and_takes_columns_and_frames(self):
        frames = [f"64\nframe\n{''.join(f'O {x + k} {y} {z}{os.linesep}' for x, y, z in POINTS)}" for k in range(3)]
        (self.folder / "a.xyz").write_text("".join(frames))
        self.assertIn("--out a.obj", self.refusal("mesh", "a.xyz", "--out", "a.ply", "--format", "obj"))
        self.assertIn("frame 2 of its 3", self.decant("mesh", "a.xyz", "--start", 2, "--out", "a.ply").stdout)
        self.assertAlmostEqual(meshio.read(self.folder / "a.ply").points[:, 0].mean(), 2.375, delta=0.01)
        self.decant("mesh", "a.xyz", "--end", 1, "--out", "out")
        self.assertEqual(sorted(os.listdir(self.folder / "out")), ["surface_a_00000.ply", "surface_a_00001.ply"])
        np.savetxt(self.folder / "b.txt", np.hstack([POINTS * 0 + 7.5, POINTS]))
        done = self.decant("mesh", "--columns", "4,5,6,1,2,3", "b.txt", "--out", "b.ply")
        self.assertIn("position from columns 4, 5, 6; velocity from columns 1, 2, 3", done.stdout)

    def test_a_cut_environment_fails_the_check(self):
        row = bytes([2, 2, 0, 64]) + bytes([192, 128]) * 4
        (self.folder / "sky.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 32 +X 64\n" + (row * 32)[:198])
        (self.folder / "a.json").write_text('{"version": 1, "render": {"environment_file": "sky.hdr"}}')
        self.assertIn("sky.hdr: the picture is cut short", self.refusal("check", "a.json"))

    @unittest.skipIf("ASAN_OPTIONS" in os.environ, "the address sanitizer cannot start under ulimit -v")
    def test_a_lack_of_memory_names_its_cause_and_remedy(self):
        def fail(*words):
            limit = (1500 << 20,) * 2
            options = {"status": 1, "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, limit)}
            return self.decant("run", "--backend", "cpu", "--threads", 2, "--duration", 0.01, *words, **options).stderr

        scene = {"version": 1, "liquid": {"spacing": 0.005}, "blocks": [{"min": [0, 0, 0], "max": [0.9, 0.9, 0.9]}]}
        (self.folder / "a.json").write_text(json.dumps(scene))
        self.assertRegex(
            fail("a.json"), r"out of memory.* ulimit -v allows 1.5 GiB: 583\d+ particles .*spacing to 0.008"
        )
        picture = "--export", "image", "--renderer", "raytrace", "--size", "8000x8000"
        self.assertRegex(fail(*picture), "out of memory.*8000x8000.*lower --size")


class MovedJobs(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "job/models").mkdir(parents=True)
        # The comment makes it too large to be repeated in every state.
        (self.folder / "job/models/stone.obj").write_text(TETRAHEDRON + "#" * 300_000)
        (self.folder / "job/path.csv").write_text("t,x,y,z\n0,0,0.02,0\n1,0.01,0.02,0\n")
        bodies = [
            {"shape": {"type": "tank", "size": [0.1, 0.1, 0.1]}, "fill": 2e-4},
            {"shape": {"type": "mesh", "file": "models/stone.obj"}, "path": {"file": "path.csv"}},
        ]
        self.write_scene(bodies)

    def write_scene(self, bodies):
        scene = {"version": 1, "liquid": {"spacing": 0.01}, "bodies": bodies}
        (self.folder / "job/scene.json").write_text(json.dumps(scene))

    def run_job(self, out, duration):
        words = "--duration", duration, "--export", "state,particles", "--checkpoint-every", 1, "--out", out
        self.decant("run", "job/scene.json", *words)

    def test_results_resume_and_render_without_the_files_that_they_name(self):
        self.run_job("whole", 0.2)
        self.run_job("half", 0.1)
        shutil.rmtree(self.folder / "job")
        self.assertLess((self.folder / "half/state_00001.decant").stat().st_size, 100_000)
        self.decant("render", "half", "--export", "mesh")
        (self.folder / "alone").mkdir()
        (self.folder / "half/checkpoint.decant").rename(self.folder / "alone/checkpoint.decant")
        self.decant("run", "--resume", "--out", "alone", "--duration", 0.2)
        last = "particles_00006.vtk"
        self.assertEqual((self.folder / "alone" / last).read_bytes(), (self.folder / "whole" / last).read_bytes())

    def test_the_moved_scene_is_still_the_same_scene(self):
        self.run_job("job/out", 0.1)
        (self.folder / "job").rename(self.folder / "moved")
        self.decant("run", "moved/scene.json", "--resume", "--out", "moved/out", "--duration", 0.2)

    def test_a_lone_state_finds_its_model_nearby_and_a_changed_model_is_named(self):
        self.run_job("job/out", 0.1)
        (self.folder / "job/path.csv").write_text("t,x,y,z\n0,0,0.02,0\n1,0.02,0.02,0\n")
        self.assertIn("path.csv has changed", self.decant("render", "job/out", "--export", "none").stderr)
        (self.folder / "job").rename(self.folder / "moved")
        for name in ("state_00000.decant", "checkpoint.decant"):
            (self.folder / "moved/out" / name).unlink()
        done = self.decant("render", "moved/out", "--start", 1, "--export", "mesh")
        self.assertIn("moved/models/stone.obj is used", done.stderr)

    def test_a_gltf_file_takes_its_buffer_along(self):
        job = self.folder / "job"
        (job / "a.obj").write_text(TETRAHEDRON)
        subprocess.run(["assimp", "export", "a.obj", "stone.gltf", "-fgltf2"], cwd=job, check=True, capture_output=True)
        self.assertTrue((job / "stone.bin").exists())
        self.write_scene([{"shape": {"type": "mesh", "file": "stone.gltf"}}])
        self.run_job("out", 0.1)
        shutil.rmtree(job)
        self.decant("run", "--resume", "--out", "out", "--duration", 0.2)


if __name__ == "__main__":
    unittest.main()
