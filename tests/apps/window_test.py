"""Drives the real window with a real pointer. It waits on the window's own reports, never on the clock."""

import json
import os
import subprocess
import unittest

from command import DECANT, CommandTest

LEFT, RIGHT = 1, 3


class Window(CommandTest):
    def setUp(self):
        super().setUp()
        server = self.start(
            "Xvfb", "-displayfd", 1, "-screen", 0, "960x540x24", "-nolisten", "tcp", stdout=subprocess.PIPE
        )
        self.environment = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}"}
        self.window = self.start(
            DECANT, "view", "--size", "960x540", "--report", stdout=subprocess.PIPE, env=self.environment
        )
        self.state = self.until(lambda state: True)

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)

    def until(self, holds):
        for _ in range(3000):
            self.state = json.loads(self.window.stdout.readline())
            if holds(self.state):
                return self.state
        self.fail(f"it never came about: {self.state}")

    def simulate(self, seconds):
        end = self.state["time"] + seconds
        self.until(lambda state: state["time"] >= end)

    def pixel(self, body):
        return [round(value) for value in self.state["bodies"][body]["pixel"]]

    def volume(self, body):
        return self.state["bodies"][body]["volume"]

    def drag(self, button, start, shift, seconds):
        self.xdotool("mousemove", *start, "mousedown", button)
        for step in range(1, 9):
            self.xdotool("mousemove", start[0] + shift[0] * step // 8, start[1] + shift[1] * step // 8)
            self.simulate(seconds / 8)
        self.xdotool("mouseup", button)

    def test_the_mouse_pours_the_glass_into_the_basin(self):
        self.simulate(0.6)
        full, start = self.volume("glass"), self.pixel("glass")
        self.assertEqual(self.volume("basin"), 0)
        self.drag(LEFT, start, (0, -150), 0.4)
        self.drag(LEFT, (start[0], start[1] - 150), (110, 0), 0.5)
        self.simulate(0.4)
        self.assertLess(self.pixel("glass")[1], start[1] - 100)
        self.drag(RIGHT, self.pixel("glass"), (200, 0), 1.6)
        self.simulate(1)
        self.assertGreater(self.volume("basin"), 0.8 * full)

        self.xdotool("key", "r")
        self.until(lambda state: state["bodies"]["glass"]["volume"] == full)
        self.assertEqual(self.pixel("glass"), start)

    def test_keys_and_camera(self):
        self.xdotool("mousemove", 50, 50, "key", "space", "key", "1")
        self.until(lambda state: state["paused"] and "height-field" in state["triangles"])
        self.xdotool("key", "r", "key", "3")
        self.until(lambda state: state["time"] == 0 and "screen-space" in state["triangles"])
        self.xdotool("key", "2", "key", "s", "key", "w")
        self.assertEqual(self.until(lambda state: len(state["triangles"]) == 2)["time"], 0)
        self.xdotool("key", "s", "key", "period")
        self.until(lambda state: abs(state["time"] - 1 / 60) < 1e-9 and len(state["triangles"]) == 1)

        home = self.state["bodies"]["glass"]["pixel"]
        self.xdotool("click", 4)
        zoomed = self.until(lambda state: state["bodies"]["glass"]["pixel"][0] < home[0] - 5)["bodies"]["glass"][
            "pixel"
        ]
        self.xdotool("mousedown", LEFT, "mousemove", 300, 50, "mouseup", LEFT)
        self.until(lambda state: state["bodies"]["glass"]["pixel"][0] > zoomed[0] + 50)
        self.xdotool("key", "c", "key", "p")
        self.until(lambda state: not state["paused"] and state["bodies"]["glass"]["pixel"][1] < home[1] - 20)
        self.xdotool("key", "q")
        self.window.communicate()
        self.assertEqual(self.window.returncode, 0)


if __name__ == "__main__":
    unittest.main()
