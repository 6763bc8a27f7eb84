#!/usr/bin/python3
"""Plays with the window at random, and fails on a crash, a leak from a closed glass, or growth."""

import argparse
import json
import random
import shutil
import sys
import time
import unittest
from pathlib import Path

from window_test import LEFT, RIGHT, WindowTest

JAR = {
    "version": 1,
    "liquid": {"spacing": 0.005, "froth": 1},
    "bodies": [
        {"name": "glass", "shape": {"type": "glass", "lid": True}, "material": "glass", "fill": 0.0002},
        {"name": "ball", "shape": {"type": "sphere", "radius": 0.01}, "position": [0, 0.08, 0], "density": 500},
        {"name": "table", "shape": {"type": "plane"}, "material": "wood", "position": [0, -0.003, 0]},
    ],
    "camera": {"position": [0, 0.25, 0.6], "target": [0, 0.1, 0]},
}


class Soak(WindowTest):
    minutes = 20

    def open(self, name):
        self.give_file("ctrl+o", f"{name}.json")
        self.until(lambda state: state["scene"].endswith(f"{name}.json"))
        self.press("r")
        self.frames(6)

    def frames(self, count):
        for _ in range(count):
            self.until(lambda state: True)

    def shake(self, dice):
        x, y = self.pixel("glass")
        button = dice.choice([LEFT, RIGHT])
        self.xdotool("mousemove", min(max(x, 0), 600), min(max(y, 0), 539), "mousedown", button)
        for _ in range(4):
            self.xdotool("mousemove", dice.randint(100, 600), dice.randint(60, 450))
            self.frames(dice.randint(1, 3))
        self.xdotool("mouseup", button)

    def test_nothing_crashes_leaks_or_grows(self):
        dice = random.Random(1)
        (self.folder / "jar.json").write_text(json.dumps(JAR))
        shutil.copytree(Path(__file__).resolve().parents[2] / "configs", self.folder, dirs_exist_ok=True)
        rounds = []
        end = time.monotonic() + 60 * self.minutes
        while time.monotonic() < end:
            self.open(dice.choice(["pour", "straw", "wheel", "ocean", "pond", "river"]))
            self.open("jar")
            # The window names a scene before the simulation has taken it up.
            self.until(lambda state: set(state["bodies"]) == {body["name"] for body in JAR["bodies"]})
            self.until(lambda state: not state["picture_behind"])
            rounds.append((self.resident_mib(), self.state["gl_objects"]))
            full = self.volume("glass")
            for _ in range(8):
                self.shake(dice)
                self.press(dice.choice("1234ws"))
                self.assertEqual(self.volume("glass"), full)
            print(f"{rounds[-1][0]} MiB, {rounds[-1][1]} GL objects, {self.state['time']:.1f} s shaken", flush=True)
        # Caches fill in the first half.
        earlier, later = rounds[: len(rounds) // 2], rounds[len(rounds) // 2 :]
        self.assertLess(max(mib for mib, _ in later), 1.1 * max(mib for mib, _ in earlier))
        self.assertLessEqual(max(count for _, count in later), max(count for _, count in earlier) + 5)

    def resident_mib(self):
        return int(Path(f"/proc/{self.window.pid}/statm").read_text().split()[1]) // 256


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=Soak.minutes)
    Soak.minutes = parser.parse_args().minutes
    unittest.main(argv=sys.argv[:1], defaultTest="Soak")
