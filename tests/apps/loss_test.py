"""No film, file or name is lost under default settings."""

import json
import signal
import struct
import subprocess
import time
import unittest

import numpy as np
from command import DECANT, CommandTest
from PIL import Image

COARSE = ("pour", "--set", "liquid.spacing=0.01")
FILM = (*COARSE, "--renderer", "raytrace", "--samples", 1, "--size", "32x24")
GLASS = {"name": "glass", "shape": {"type": "glass"}, "fill": 1e-4}


class LossTest(CommandTest):
    def write_scene(self, **keys):
        (self.folder / "scene.json").write_text(json.dumps({"version": 1, "liquid": {"spacing": 0.008}, **keys}))

    def frame_times(self, video):
        command = ["ffprobe", "-v", "error", "-show_entries", "frame=pts_time", "-of", "json", self.folder / video]
        return [float(frame["pts_time"]) for frame in json.loads(subprocess.check_output(command))["frames"]]

    def start_until(self, file, *words):
        process = self.start(DECANT, *words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        while not (self.folder / file).exists():
            self.assertIsNone(process.poll())
            time.sleep(0.005)
        return process


class Films(LossTest):
    def test_a_run_that_is_stopped_or_killed_resumes_to_one_whole_video_and_animation(self):
        for stop, video, animation in ((signal.SIGTERM, "a.mp4", "a.glb"), (signal.SIGKILL, "a.webm", "a.usd")):
            out = stop.name
            options = ["run", *FILM, "--export", "particles", "--checkpoint-every", 0.1]
            films = ["--out", out, "--video", f"{out}/{video}", "--animation", animation]
            process = self.start_until(f"{out}/particles_00008.vtk", *options, *films, "--duration", 1000)
            process.send_signal(stop)
            process.wait()
            frames = len(self.stats(out)) + 5
            duration = (frames - 1) / 30
            (self.folder / out).rename(self.folder / "moved")
            self.decant("run", "--resume", "--out", "moved", "--duration", duration)
            np.testing.assert_allclose(self.frame_times(f"moved/{video}"), np.arange(frames) / 30, atol=0.003)
            self.decant(*options, "--duration", duration, "--out", f"{out}-whole", "--animation", f"whole-{animation}")
            self.assertTrue((self.folder / animation).read_bytes() == (self.folder / f"whole-{animation}").read_bytes())
            self.assertEqual(list(self.folder.glob("**/*_from_*")), [])
            (self.folder / "moved").rename(self.folder / out)

    def test_a_finished_run_is_lengthened_and_a_lone_checkpoint_replaces_no_video(self):
        self.decant("run", *FILM, "--duration", 0.2, "--checkpoint-every", 0.1, "--out", "a", "--video", "a.gif")
        self.decant("run", "--resume", "--out", "a", "--duration", 0.3)
        self.assertEqual(len(self.frame_times("a.gif")), 10)
        (self.folder / "a/checkpoint.decant").rename(self.folder / "checkpoint.decant")
        self.decant("run", "--resume", "checkpoint.decant", "--duration", 0.4)
        self.assertEqual([len(self.frame_times(name)) for name in ("a.gif", "a_from_00010.gif")], [10, 3])

    def test_a_video_with_no_room_is_an_error_and_can_be_made_later(self):
        """The stand-in for ffmpeg sends the whole video, and not its parts, to a device that is always full."""
        tools = self.folder / "tools"
        tools.mkdir()
        (tools / "ffmpeg").write_text(
            '#!/bin/bash\nPATH=/usr/bin\n[[ ${!#} == *.mp4 ]] && ln -s /dev/full "${!#}"\nexec ffmpeg "$@"\n'
        )
        (tools / "ffmpeg").chmod(0o755)
        (self.folder / "a.mp4").write_text("earlier")
        options = ["run", *FILM, "--duration", 0.1, "--out", "a", "--video", "a.mp4", "--overwrite"]
        self.assertIn("a.mp4: ffmpeg could not", self.decant(*options, status=1, env={"PATH": str(tools)}).stderr)
        self.assertEqual((self.folder / "a.mp4").read_text(), "earlier")
        self.decant("run", "--resume", "--out", "a")
        self.assertEqual(len(self.frame_times("a.mp4")), 4)

    def test_the_liquid_of_a_glb_stays_after_its_last_frame(self):
        self.decant("run", *COARSE, "--duration", 0.1, "--animation", "a.glb")
        file = (self.folder / "a.glb").read_bytes()
        end = 20 + struct.unpack_from("<I", file, 12)[0]
        gltf = json.loads(file[20:end])
        animation = gltf["animations"][0]
        last_scales = {}
        for channel in animation["channels"]:
            view = gltf["bufferViews"][
                gltf["accessors"][animation["samplers"][channel["sampler"]]["output"]]["bufferView"]
            ]
            last = struct.unpack_from("<f", file, end + 8 + view.get("byteOffset", 0) + view["byteLength"] - 4)[0]
            if channel["target"]["path"] == "scale":
                last_scales[gltf["nodes"][channel["target"]["node"]]["name"]] = last
        self.assertEqual([name for name, scale in last_scales.items() if scale], ["liquid 00003"])


class Files(LossTest):
    def test_runs_that_start_together_get_a_folder_each(self):
        runs = [self.start(DECANT, "run", *COARSE, "--duration", 0.2, stdout=subprocess.DEVNULL) for _ in range(8)]
        self.assertEqual([run.wait() for run in runs], [0] * 8)
        self.assertEqual(len(list(self.folder.glob("out/*/particles_00006.vtk"))), 8)

    def test_a_folder_that_a_run_is_writing_to_is_refused(self):
        self.start_until("a/particles_00001.vtk", "run", *COARSE, "--duration", 1000, "--fps", 1, "--out", "a")
        for words in ((*COARSE, "--overwrite"), ("--resume",)):
            self.assertIn(
                "another run is writing", self.decant("run", *words, "--out", "a", status=2, timeout=60).stderr
            )

    def test_mesh_replaces_a_file_only_if_asked(self):
        self.decant("run", *COARSE, "--duration", 0.04, "--out", ".")
        other = self.folder / "particles_00001.vtk"
        before = other.read_bytes()
        self.assertIn("--overwrite", self.decant("mesh", "particles_00000.vtk", "--out", other, status=2).stderr)
        self.assertEqual(other.read_bytes(), before)
        self.decant("mesh", "particles_00000.vtk", "--out", other, "--overwrite")
        self.assertNotEqual(other.read_bytes(), before)

    def test_a_checkpoint_goes_on_with_its_own_files_unless_asked(self):
        (self.folder / "path.csv").write_text("time,x,y,z\n0,0,0,0\n1,0.02,0,0\n")
        self.write_scene(bodies=[{**GLASS, "path": {"file": "path.csv"}}])
        self.decant("run", "scene.json", "--duration", 0.5, "--fps", 2, "--checkpoint-every", 1, "--out", "a")
        (self.folder / "path.csv").write_text("time,x,y,z\n0,0,0,0\n0.5,0.01,0,0\n1,0,0,0\n")
        for out, asked, x in (("stored", [], 0.02), ("reread", ["--reread-files"], 0)):
            self.decant("run", "--resume", "a", "--out", out, "--duration", 1, *asked)
            self.assertAlmostEqual(float(self.stats(out)[-1]["glass.x"]), x)

    def test_no_two_columns_have_one_name(self):
        names = ["=a", "'=a", "a\tb", "a b", "'c", "glass.volume"]
        bodies = [{"name": name, "position": [k, 0, 0]} for k, name in enumerate(names, 1)]
        self.write_scene(bodies=[GLASS, *bodies], liquids={"x": {"preset": "oil"}})
        self.decant("run", "scene.json", "--duration", 0, "--out", "a")
        row = self.stats("a")[0]
        columns = ["'=a.x", "''=a.x", "a b.x", "a b.x_2", "'c.x", "glass.volume.x", "glass.volume.x_2"]
        self.assertEqual([float(row[column]) for column in columns], [1, 2, 3, 4, 5, 6, 0])


class Pictures(LossTest):
    def test_a_spill_is_drawn_however_far_it_runs(self):
        table = {"shape": {"type": "plane"}, "color": [0, 1, 0]}
        splash = {"min": [0.05, 0.02, -0.03], "max": [0.11, 0.06, 0.03], "velocity": [0, 2, -2]}
        camera = {"position": [0.08, 0.5, -0.9], "target": [0.08, 0, -1.1], "fov": 80}
        ink = {"preset": "honey", "spacing": 0.008, "absorption": [1e4] * 3}
        self.write_scene(liquid=ink, bodies=[GLASS, table], blocks=[splash], camera=camera)
        for renderer in ("raster", "raytrace"):
            options = ["--duration", 1, "--fps", 1, "--size", "96x96", "--export", "image", "--quality", "draft"]
            self.decant("run", "scene.json", *options, "--renderer", renderer, "--out", renderer)
            before, after = (
                np.asarray(Image.open(self.folder / renderer / f"image_0000{frame}.png")).astype(int)
                for frame in (0, 1)
            )
            is_table = [picture[..., 1] > picture[..., 0] + 100 for picture in (before, after)]
            self.assertEqual(is_table[0].sum(), 0)
            self.assertGreater(is_table[1].sum(), 1000)
            # The spill hides some of the table within a row that the table otherwise fills.
            self.assertTrue(any(0.5 < row.mean() < 0.97 for row in is_table[1]))


if __name__ == "__main__":
    unittest.main()
