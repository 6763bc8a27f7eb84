"""What a user sees when the GPU is of no use, or fails."""

import os
import re
import unittest

from command import CommandTest

COARSE = ("pour", "--set", "liquid.spacing=0.01", "--duration", 3, "--fps", 1, "--overwrite", "--out", "a")


def machine(traits):
    return {"env": os.environ | {"DECANT_EMULATED_GPU": traits}}


class Gpu(CommandTest):
    def test_auto_takes_a_sound_gpu_without_a_word(self):
        done = self.decant("run", *COARSE, **machine("sound"))
        self.assertIn("on emulated", done.stdout)
        self.assertNotIn("warning", done.stderr)

    def test_auto_gives_the_cause_and_the_cpu(self):
        for traits, cause in {
            "old-driver": "too old",
            "new-card": "cannot compile",
            "watchdog=6000": "watchdog",
        }.items():
            done = self.decant("run", *COARSE, "--export", "mesh", **machine(traits))
            self.assertIn("on cpu", done.stdout)
            self.assertEqual(done.stderr.count(cause), 1, done.stderr)
            self.assertEqual([row["particles"] for row in self.stats("a")], ["200"] * 4)
            self.assertEqual(len(list(self.folder.glob("a/surface_*.ply"))), 4)

    def test_a_named_back_end_that_fails_leaves_a_checkpoint_for_the_cpu(self):
        done = self.decant("run", *COARSE, "--backend", "emulated", status=1, **machine("illegal-address=6000"))
        self.assertRegex(done.stderr, "the GPU failed in .*--backend cpu")
        self.decant("run", "--resume", "--out", "a", "--backend", "cpu")
        self.assertEqual(len(self.stats("a")), 4)

    def test_particles_are_meshed_on_the_cpu_if_the_gpu_is_too_small(self):
        points = [f"{x} {y} {z}\n" for x in range(20) for y in range(20) for z in range(20)]
        (self.folder / "a.xyz").write_text("".join(points))
        self.assertIn("out of memory", self.decant("mesh", "a.xyz", "--out", "a.ply", **machine("memory=1")).stderr)
        self.assertGreater((self.folder / "a.ply").stat().st_size, 100_000)

    def test_pictures_are_drawn_on_the_card_that_simulates(self):
        for traits, order in {"sound": ["0", "1", "-1"], "two-cards": ["1", "0", "-1"]}.items():
            environment = machine(traits)["env"] | {"LD_LIBRARY_PATH": os.environ["DECANT_MOCK_EGL"]}
            done = self.decant("run", *COARSE, "--export", "image", status=1, env=environment)
            self.assertEqual(re.findall(r"EGL device (\S+)", done.stderr), order)

    def test_the_self_test_reports_why_there_is_no_gpu(self):
        self.decant("info", "--self-test", "--backend", "emulated", status=1, **machine("old-driver"))
        self.assertRegex(
            (self.folder / "decant-self-test.txt").read_text(), "(?s)too old.*OpenGL.*nothing was compared"
        )

    def test_the_self_test_goes_on_after_a_failure(self):
        self.decant(
            "info", "--self-test", "--backend", "emulated", "--out", "r.txt", status=1, **machine("watchdog=99")
        )
        self.assertGreater((self.folder / "r.txt").read_text().count("watchdog"), 5)


if __name__ == "__main__":
    unittest.main()
