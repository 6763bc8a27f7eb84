import os
import re
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

import meshio
import numpy as np
from command import DECANT, CommandTest
from PIL import Image

COARSE = ("pour", "--set", "liquid.spacing=0.008")


class Run(CommandTest):
    def test_the_pour_arrives(self):
        self.decant("run", "pour", "--export", "none", "--fps", 2, "--out", "a")
        rows = self.stats("a")
        self.assertEqual([float(row["time"]) for row in rows], [k / 2 for k in range(11)])
        self.assertGreaterEqual(int(rows[0]["particles"]), 3000)
        self.assertGreater(float(rows[-1]["basin.volume"]), 0.95 * float(rows[0]["glass.volume"]))

    def test_every_export_opens_in_other_tools(self):
        options = "--duration 0.1 --fps 10 --export particles,mesh,image --size 161x91 --out a"
        self.decant("run", *COARSE, *options.split())
        particles = meshio.read(self.folder / "a/particles_00001.vtk")
        self.assertEqual(set(particles.point_data), {"id", "velocity", "density", "pressure"})
        self.assertEqual(len(particles.points), int(self.stats("a")[1]["particles"]))
        self.assertGreater(len(meshio.read(self.folder / "a/surface_00001.ply").cells_dict["triangle"]), 100)
        image = np.asarray(Image.open(self.folder / "a/image_00001.png"))
        self.assertEqual(image.shape, (91, 161, 3))
        self.assertGreater(image.std(), 10)

    def test_openexr_holds_the_linear_radiance(self):
        ball = '{"shape": {"type": "sphere"}, "material": "unlit", "color": [1, 0.5, 0], "position": [0, 0.03, 0]}'
        camera = '"camera": {"position": [0, 0, 0.3], "target": [0, 0, 0]}'
        scene = f'{{"version": 1, "environment": "plain", "render": {{"exposure": 4}}, {camera}, "bodies": [{ball}]}}'
        (self.folder / "ball.json").write_text(scene)
        options = "ball.json --duration 0 --export exr --size 64x48 --out a".split()
        self.assertIn("--renderer raytrace", self.decant("run", *options, status=2).stderr)
        self.decant("run", *options, "--renderer", "raytrace", "--set", "render.denoise=false")
        decode = "ffmpeg -v error -i a/image_00000.exr -f rawvideo -pix_fmt gbrpf32le -".split()
        green, blue, red = np.frombuffer(subprocess.check_output(decode, cwd=self.folder), "<f4").reshape(3, 48, 64)
        np.testing.assert_allclose([red[18, 32], green[18, 32], blue[18, 32]], [4, 4 * 0.214, 0], atol=0.01)
        self.assertAlmostEqual(red[30, 32], 4 * 0.214, delta=0.01)

    def test_a_video_has_every_frame(self):
        probe = "ffprobe -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split()
        for fps, size in ((10, "81x45"), (120, "1x3")):
            for name in ("a film.mp4", "b.webm", "c.gif"):
                options = ("--duration", 6 / fps, "--fps", fps, "--size", size, "--quality", "draft", "--overwrite")
                self.decant("run", *COARSE, *options, "--video", name)
                frames = 3 if (name, fps) == ("c.gif", 120) else 7  # a GIF has at most 50 in a second
                self.assertEqual(int(subprocess.check_output([*probe, self.folder / name])), frames, name)
        self.assertIn(".mp4", self.decant("run", *COARSE, "--video", "d.avi", status=2).stderr)

    def test_an_earlier_run_is_kept_unless_overwritten(self):
        self.decant("run", *COARSE, "--duration", 0.1, "--out", "a")
        self.assertIn("--overwrite", self.decant("run", *COARSE, "--duration", 0, "--out", "a", status=2).stderr)
        self.assertEqual(len(self.stats("a")), 4)
        self.decant("run", *COARSE, "--duration", 0, "--out", "a", "--overwrite")
        self.assertEqual(
            sorted(os.listdir(self.folder / "a")), ["particles.vtk.series", "particles_00000.vtk", "stats.csv"]
        )

    def test_a_signal_leaves_whole_files_and_a_checkpoint_that_continues_bit_for_bit(self):
        for stop in (signal.SIGINT, signal.SIGTERM):
            out = self.folder / stop.name
            process = self.start(DECANT, "run", *COARSE, "--duration", 1e5, "--out", out, stderr=subprocess.PIPE)
            while process.poll() is None and not (out / "particles_00005.vtk").exists():
                time.sleep(0.01)
            process.send_signal(stop)
            self.assertIn("--resume", process.communicate()[1])
            frames = len(self.stats(out))
            self.assertEqual(len(os.listdir(out)), frames + 3)
            duration = (frames + 5.5) / 30
            self.decant("run", "--resume", "--out", out, "--duration", duration)
            self.decant(
                "run", *COARSE, "--duration", duration, "--out", "whole", "--overwrite", "--checkpoint-every", 0.1
            )
            last = f"particles_{frames + 5:05}.vtk"
            self.assertEqual((out / last).read_bytes(), (self.folder / "whole" / last).read_bytes())
            self.assertEqual([row["steps"] for row in self.stats(out)], [row["steps"] for row in self.stats("whole")])
            self.assertTrue((self.folder / "whole/checkpoint.decant").exists())

    def test_probes_and_torques_are_the_last_columns(self):
        self.decant("run", *COARSE, "--set", 'probes=[{"name": "p"}]', "--duration", 0.1, "--out", "a")
        self.assertEqual(list(self.stats("a")[0])[-2:], ["table.torque_z", "p.pressure"])

    def test_a_run_of_an_older_release_keeps_its_method_and_its_rows(self):
        stored = Path(__file__).parents[1] / "fixtures/version-1.decant"
        (self.folder / "a").mkdir()
        shutil.copy(stored, self.folder / "a/checkpoint.decant")
        (self.folder / "a/stats.csv").write_text("time,particles\n0,32\n")
        self.decant("run", "--resume", "--out", "a", "--duration", 0.3)
        self.assertIn(b"dfsph", (self.folder / "a/checkpoint.decant").read_bytes())
        first = self.stats("a")[0]
        self.assertEqual((first["particles"], first["potential_energy"]), ("32", "nan"))

    def test_check_and_info(self):
        self.assertRegex(self.decant("check", *COARSE).stdout, r"particles +\d+")
        self.assertIn("pour", self.decant("check", "puor", status=2).stderr)
        self.assertRegex(self.decant("info").stdout, r"cpu .*SIMD lanes")

    def test_the_man_page_and_completion_know_the_options(self):
        self.assertIn("checkpoint\\-every", self.decant("describe", "man").stdout)
        script = self.decant("describe", "bash").stdout
        for line, wanted in (
            ("ru", "run"),
            ("run un", "underwater"),
            ("run --rend", "--renderer"),
            ("--backend e", "emulated"),
        ):
            words = ["decant", *line.split()]
            ask = f"COMP_WORDS=({' '.join(words)}); COMP_CWORD={len(words) - 1}; _decant decant {words[-1]} {words[-2]}"
            answer = subprocess.check_output(["bash", "-c", f"{script}{ask}; echo ${{COMPREPLY[*]}}"], text=True)
            self.assertEqual(answer.strip(), wanted)

    def test_the_self_test_passes_on_the_cuda_path(self):
        backend = "emulated" if re.search(r"cuda +unavailable", self.decant("info").stdout) else "cuda"
        self.assertIn(f"{backend} agrees", self.decant("info", "--self-test", "--backend", backend).stdout)

    def test_the_window_says_what_to_do_with_no_display(self):
        environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
        self.assertIn("--video", self.decant(status=1, env=environment).stderr)


if __name__ == "__main__":
    unittest.main()
