"""Drives the real window with a real pointer. It waits on the window's own reports, never on the clock."""

import json
import os
import select
import subprocess
import unittest

from command import DECANT, CommandTest
from desktop import Desktop
from PIL import Image

LEFT, RIGHT = 1, 3
TETRAHEDRON = "v 500 0 0\nv 600 0 0\nv 500 100 0\nv 500 0 100\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


class WindowTest(CommandTest):
    scale = 1

    def setUp(self):
        super().setUp()
        server = self.start(
            "Xvfb", "-displayfd", 1, "-screen", 0, "960x540x24", "-nolisten", "tcp", stdout=subprocess.PIPE
        )
        self.environment = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}"}
        self.desktop = Desktop(self.environment["DISPLAY"])
        self.addCleanup(self.desktop.display.close)
        self.desktop.set_dots_per_inch(96 * self.scale)
        size = f"{960 // self.scale}x{540 // self.scale}"
        self.window = self.start(
            DECANT, "view", "--size", size, "--report", stdout=subprocess.PIPE, env=self.environment
        )
        self.state = self.until(lambda state: True)

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)

    def until(self, holds):
        for _ in range(10000):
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

    def press(self, *keys):
        self.xdotool("mousemove", 50, 50, "key", *keys)

    def give_file(self, key, name):
        self.press(key)
        self.until(lambda state: state["dialog"] == "file")
        self.xdotool("type", name)
        self.press("Return")
        self.until(lambda state: state["dialog"] != "file")


class Window(WindowTest):
    def until_bodies(self, *added):
        return self.until(lambda state: set(state["bodies"]) == {"glass", "basin", "table", *added})

    def write_obstacle(self, name):
        shape = {"type": "sphere", "radius": 0.015}
        (self.folder / "more.json").write_text(
            json.dumps({"bodies": [{"name": name, "shape": shape, "position": [0, 0.02, 0]}]})
        )

    def test_obstacles_are_loaded_watched_undone_saved_and_opened_again(self):
        self.simulate(0.3)
        self.write_obstacle("ball")
        self.give_file("ctrl+l", "more.json")
        self.assertGreater(self.until_bodies("ball")["time"], 0.3)

        (self.folder / "broken.json").write_text('{"bodies": [{"shape": {"type": "spere"}}]}')
        self.give_file("ctrl+l", "broken.json")
        self.assertIn('"sphere"', self.until(lambda state: "broken.json:1:" in state["notice"])["notice"])
        self.simulate(0.1)
        self.assertEqual(len(self.state["bodies"]), 4)

        self.write_obstacle("marble")
        self.until_bodies("marble")
        self.press("ctrl+z")
        self.until_bodies("ball")
        self.press("ctrl+z")
        self.assertFalse(self.until_bodies()["unsaved"])
        self.press("ctrl+y")
        self.until_bodies("ball")

        # To move scenery is an edit.
        self.drag(LEFT, self.pixel("ball"), (0, -120), 0.3)
        self.simulate(1)
        lifted = self.state["bodies"]["ball"]["position"]
        self.assertGreater(lifted[1], 0.06)
        self.press("ctrl+d")
        self.until_bodies("ball", "ball-2")
        self.press("q")
        self.until(lambda state: state["dialog"] == "question")
        self.press("Escape")
        self.until(lambda state: state["dialog"] == "")
        self.give_file("ctrl+s", "mine")
        self.until(lambda state: state["scene"].endswith("mine.json") and not state["unsaved"])

        self.press("Delete")
        self.until_bodies("ball")
        self.give_file("ctrl+o", "mine.json")
        self.until(lambda state: state["dialog"] == "question")
        self.press("d")
        self.until_bodies("ball", "ball-2")
        for now, then in zip(self.state["bodies"]["ball"]["position"], lifted, strict=True):
            self.assertAlmostEqual(now, then, delta=5e-4)

    def open_scene(self, text, body):
        (self.folder / "mine.json").write_text(text)
        self.give_file("ctrl+o", "mine.json")
        self.until(lambda state: body in state["bodies"])

    def test_liquid_makes_way_for_an_obstacle_and_a_saved_scene_keeps_its_comments(self):
        cup = {"name": "cup", "shape": {"type": "glass"}, "fill": 2e-4}
        self.open_scene(f'{{"version": 1,\n"bodies": [{json.dumps(cup)}] // Grandma\'s glass\n}}', "cup")
        full = self.volume("cup")
        self.write_obstacle("ball")
        self.give_file("ctrl+l", "more.json")
        self.until(lambda state: "ball" in state["bodies"])
        self.simulate(0.3)
        self.assertEqual(self.volume("cup"), full)
        self.press("ctrl+s")
        self.until(lambda state: not state["unsaved"])
        self.assertRegex((self.folder / "mine.json").read_text(), r"// Grandma's glass\n *\"bodies\"(.|\n)*ball")

    def test_a_glass_that_is_pushed_against_a_wall_stays_there_when_paused(self):
        self.simulate(0.3)
        particles = self.state["particles"]
        start = self.pixel("glass")
        self.xdotool("mousemove", *start, "mousedown", LEFT)
        for step in range(1, 9):
            self.xdotool("mousemove", start[0] + 40 * step, start[1])
            self.simulate(0.1)
        self.simulate(0.3)
        held_back = self.state["bodies"]["glass"]["position"]
        self.assertLess(held_back[0], -0.09)
        self.xdotool("key", "space", "mouseup", LEFT)
        self.until(lambda state: state["paused"] and state["refined"])
        self.press("space")
        self.simulate(0.3)
        self.assertAlmostEqual(self.state["bodies"]["glass"]["position"][0], held_back[0], delta=0.002)
        self.assertEqual((self.state["particles"], self.state["unsaved"]), (particles, False))

    def test_liquid_that_falls_out_of_the_scene_is_named(self):
        block = {"min": [0.1, 0, 0], "max": [0.12, 0.02, 0.02]}
        self.open_scene(json.dumps({"version": 1, "bodies": [{"name": "shelf"}], "blocks": [block]}), "shelf")
        self.until(lambda state: "liquid has fallen" in state["notice"] or state["time"] > 2)
        self.assertIn("liquid has fallen", self.state["notice"])

    def test_another_liquid_is_poured_refilled_and_stirred_with_a_spoon(self):
        cup = {"name": "cup", "shape": {"type": "glass"}, "material": "glass", "fill": 1.5e-4}
        scene = {"version": 1, "liquid": {"spacing": 0.007}, "liquids": {"oil": {"preset": "oil"}}, "bodies": [cup]}
        (self.folder / "cup.json").write_text(json.dumps(scene))
        self.give_file("ctrl+o", "cup.json")
        self.until(lambda state: "cup" in state["bodies"])
        self.press("n", "t")
        self.until(lambda state: state["bodies"]["cup"]["liquids"]["oil"] > 1e-5)
        self.assertAlmostEqual(self.state["bodies"]["cup"]["liquids"]["main"], 1.5e-4, delta=2e-6)
        self.press("t", "f")
        self.until(lambda state: state["bodies"]["cup"]["liquids"]["main"] == 0)
        self.assertGreater(self.state["bodies"]["cup"]["liquids"]["oil"], 1.4e-4)

        self.press("o")
        self.until(lambda state: "spoon" in state["bodies"])
        self.simulate(2)
        calm = self.state["kinetic_energy"]
        self.drag(LEFT, self.pixel("spoon"), (40, 0), 0.2)
        self.assertGreater(self.state["bodies"]["spoon"]["position"][0], 0.002)
        self.assertGreater(self.state["kinetic_energy"], 3 * calm)

    def test_open_water_is_touched_with_the_pointer(self):
        scene = {"version": 1, "liquid": {"spacing": 0.02}, "waves": {}, "render": {"refraction": "height-trace"}}
        (self.folder / "pool.json").write_text(json.dumps(scene))
        self.give_file("ctrl+o", "pool.json")
        self.assertEqual(self.until(lambda state: "highest_column" in state)["highest_column"], 0)
        # In a small window, frames outrun the ticks of the simulation, and a click fits between two of them.
        self.xdotool("search", "--name", "Decant", "windowsize", 700, 140)
        for _ in range(5):
            self.simulate(0.3)
            self.xdotool("mousemove", 350, 70, "click", LEFT)
            self.until(lambda state: state["highest_column"] > 0.001)
            self.xdotool("key", "r")
            self.until(lambda state: state["highest_column"] == 0)

    def test_a_model_of_any_size_is_fitted_into_the_basin(self):
        (self.folder / "tetra.obj").write_text(TETRAHEDRON)
        self.give_file("ctrl+l", "tetra.obj")
        self.until_bodies("tetra")
        self.assertAlmostEqual(self.pixel("tetra")[0], self.pixel("basin")[0], delta=5)

    def test_the_window_goes_on_while_a_model_loads(self):
        self.give_file("ctrl+l", "missing.obj")
        self.until(lambda state: "missing.obj" in state["notice"] and "Loading" not in state["notice"])
        (self.folder / "tetra.obj").write_text(TETRAHEDRON)
        self.press("ctrl+l")
        self.until(lambda state: state["dialog"] == "file")
        self.xdotool("type", "tetra.obj")
        self.press("Return")
        self.assertNotIn("tetra", self.until(lambda state: "Loading" in state["notice"])["bodies"])
        self.assertIn("Added tetra", self.until_bodies("tetra")["notice"])

    def test_the_window_goes_on_while_the_shaders_of_an_edit_are_compiled(self):
        self.write_obstacle("ball")
        self.desktop.drop(self.folder / "more.json")
        began = self.until(lambda state: "ball" in state["bodies"])
        self.assertTrue(began["picture_behind"])
        self.assertEqual(began["notice"], f"Loaded {self.folder / 'more.json'}")
        self.assertGreater(self.until(lambda state: not state["picture_behind"])["time"], began["time"])
        # On a slow machine that notice has expired by now, but an error from the compiler would have stayed.
        self.assertIn(self.until(lambda state: state["refined"])["notice"], (began["notice"], ""))

    def test_dropped_files_are_added(self):
        paths = [self.folder / "a b.obj", self.folder / "c.obj"]
        for path in paths:
            path.write_text(TETRAHEDRON)
        self.write_obstacle("ball")
        self.desktop.drop(*paths, self.folder / "more.json")
        self.until_bodies("a b", "c", "ball")

    def test_the_window_goes_on_after_it_was_minimised(self):
        home = self.pixel("glass")
        self.desktop.set_minimised(True)
        # It stops drawing, so its reports end.
        os.set_blocking(self.window.stdout.fileno(), False)
        for _ in range(200):
            if not select.select([self.window.stdout], [], [], 1)[0]:
                break
            self.window.stdout.buffer.read()
        else:
            self.fail("it kept drawing")
        os.set_blocking(self.window.stdout.fileno(), True)
        self.desktop.set_minimised(False)
        self.window.stdout.readline()  # it may have been read in part
        self.simulate(0.3)
        self.assertEqual((self.pixel("glass"), self.state["notice"]), (home, ""))

    def test_the_picture_is_refined_at_rest_and_when_paused(self):
        self.until(lambda state: state["refined"])
        self.press("p")
        self.until(lambda state: state["kinetic_energy"] > 1e-4)
        self.assertFalse(self.state["refined"])
        self.press("space")
        self.until(lambda state: state["refined"] and state["paused"])

    def test_the_tap_stirring_refill_and_capture(self):
        full = self.volume("glass")
        self.press("t")
        self.until(lambda state: state["bodies"]["basin"]["volume"] > 1e-5)
        self.press("t", "Tab", "t")
        self.until(lambda state: state["bodies"]["glass"]["volume"] > full + 1e-5)
        # With the clock stopped, nothing that is in the air can fall into the refilled glass.
        self.press("space", "f")
        self.until(lambda state: state["paused"] and state["bodies"]["glass"]["volume"] == full)
        self.press("r", "space")
        self.until(lambda state: state["bodies"]["basin"]["volume"] == 0 and state["kinetic_energy"] < 1e-5)
        x, y = self.pixel("glass")
        self.xdotool("keydown", "ctrl", "mousemove", x, y + 30, "mousedown", LEFT, "mousemove", x, y - 170)
        self.until(lambda state: state["kinetic_energy"] > 2e-4)
        self.xdotool("mouseup", LEFT, "keyup", "ctrl")
        self.press("4", "i", "v")
        self.until(lambda state: "decant.png" in state["notice"])
        self.simulate(0.2)
        self.press("v")
        self.until(lambda state: "decant.mp4" in state["notice"])
        with Image.open(self.folder / "decant.png") as screenshot:
            self.assertEqual(screenshot.size, (960, 540))
        self.assertGreater((self.folder / "decant.mp4").stat().st_size, 1000)

    def test_a_pour_by_the_keyboard_is_recorded_and_replays_in_batch(self):
        self.press("k")
        self.until(lambda state: "Recording" in state["notice"])
        for keys in (["Up"] * 14, ["Right"] * 10, ["d"] * 15, ["d"] * 7, ["d"] * 7):
            self.press(*keys)
            self.simulate(0.6)
        self.simulate(0.6)
        poured = self.volume("basin")
        self.assertGreater(poured, 1.5e-4)
        self.press("k")
        self.until(lambda state: state["unsaved"])
        self.give_file("ctrl+s", "by-hand.json")
        self.press("space")
        self.decant("run", "by-hand.json", "--set", "liquid.spacing=0.0035", "--export", "none", "--out", "a")
        self.assertAlmostEqual(float(self.stats("a")[-1]["basin.volume"]), poured, delta=2e-5)

    def test_the_window_can_be_resized(self):
        self.xdotool("search", "--name", "Decant", "windowsize", 480, 270)
        home = self.pixel("glass")
        self.until(lambda state: abs(state["bodies"]["glass"]["pixel"][1] - home[1] / 2) < 2)
        self.xdotool("search", "--name", "Decant", "windowsize", 640, 360)
        self.until(lambda state: abs(state["bodies"]["glass"]["pixel"][1] - home[1] * 2 / 3) < 2)
        self.simulate(0.3)
        self.assertTrue(self.state["panel_fits"])

    def test_a_sideways_drag_keeps_its_depth_and_a_plumb_line_shows_what_is_below(self):
        start, (_, _, depth) = self.pixel("glass"), self.state["bodies"]["glass"]["position"]
        self.xdotool("mousemove", *start, "mousedown", LEFT, "mousemove", start[0], start[1] - 170)
        self.simulate(0.6)
        self.assertAlmostEqual(self.state["plumb"][1], 0, delta=1e-3)
        self.xdotool("mousemove", self.pixel("basin")[0], start[1] - 170)
        self.simulate(1)
        x, _, z = self.state["bodies"]["glass"]["position"]
        self.assertAlmostEqual(z, depth, delta=1e-4)
        self.assertAlmostEqual(self.state["plumb"][0], x, delta=1e-3)
        self.assertAlmostEqual(self.state["plumb"][1], self.state["bodies"]["basin"]["position"][1], delta=1e-3)

    def test_a_scale_weighs_a_cup_with_what_floats_and_sinks_in_it(self):
        cup = {"name": "cup", "shape": {"type": "glass"}, "fill": 2e-4}
        stone = {"shape": {"type": "box", "size": [0.02] * 3}, "position": [0, 0.011, 0], "mass": 0.05}
        cork = {"shape": {"type": "sphere", "radius": 0.015}, "position": [0, 0.06, 0], "mass": 0.008}
        self.open_scene(json.dumps({"version": 1, "bodies": [cup, stone, cork]}), "cup")
        self.press("b")
        self.simulate(3)
        self.assertAlmostEqual(self.state["scale"], 1000 * self.volume("cup") + 0.058, delta=0.004)
        self.press("b")
        self.until(lambda state: "scale" not in state)

    def test_the_import_dialog_offers_what_it_can_read(self):
        self.write_obstacle("ball")
        (self.folder / "package.json").write_text('{"name": "other"}')
        (self.folder / "a.obj").write_text(TETRAHEDRON)
        self.press("ctrl+l")
        offered = self.until(lambda state: state["dialog"] == "file")["offered"]
        self.assertEqual(offered, ["bundled:pegs.json", "../", "a.obj", "more.json"])
        self.xdotool("type", offered[0])
        self.press("Return")
        self.until(lambda state: len(state["bodies"]) > 3)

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

    def test_undo_takes_back_a_spill(self):
        self.simulate(0.6)
        full, start = self.volume("glass"), self.pixel("glass")
        self.press("ctrl+z")
        self.until(lambda state: "nothing to undo" in state["notice"])
        self.drag(LEFT, start, (0, -120), 0.4)
        self.simulate(1.5)
        lifted = self.pixel("glass")
        self.drag(RIGHT, lifted, (220, 0), 0.6)
        self.simulate(0.8)
        self.assertLess(self.volume("glass"), full / 2)
        self.press("ctrl+z")
        self.until(lambda state: state["bodies"]["glass"]["volume"] == full)
        self.simulate(0.5)
        self.assertEqual((self.volume("glass"), self.pixel("glass")), (full, lifted))
        self.press("ctrl+z")
        self.until(lambda state: self.pixel("glass") == start)

    def test_the_timeline_goes_back_and_the_pour_goes_on_from_there(self):
        self.press("p")
        self.until(lambda state: state["bodies"]["basin"]["volume"] > 1e-4)
        self.press("space")
        latest = self.until(lambda state: state["paused"])["time"]
        while self.volume("basin") > 0:
            before = self.state["time"]
            self.press("comma")
            self.until(lambda state, before=before: state["time"] < before - 0.1)
        self.assertGreaterEqual(self.state["latest_time"], latest)
        self.assertGreater(self.volume("glass"), 1.5e-4)
        self.press("space")
        self.until(lambda state: state["latest_time"] < latest)
        self.until(lambda state: state["bodies"]["basin"]["volume"] > 1e-4)

    def test_the_camera_plays_its_keyframes_until_the_user_moves_it(self):
        camera = {"position": [0, 0, 1], "target": [0, 0, 0]}
        camera["keyframes"] = [{"time": 1000, "position": [100, 0, 1], "target": [100, 0, 0], "ease": "linear"}]
        ball = {"name": "ball", "shape": {"type": "sphere", "radius": 0.01}}
        (self.folder / "shot.json").write_text(json.dumps({"version": 1, "bodies": [ball], "camera": camera}))
        self.give_file("ctrl+o", "shot.json")
        self.until(lambda state: "ball" in state["bodies"])
        self.simulate(0.3)
        self.assertEqual(self.pixel("ball"), [480, 270])
        self.press("p")
        self.until(lambda state: self.pixel("ball")[0] < 440)
        self.press("c")
        self.until(lambda state: self.pixel("ball") == [480, 270])
        self.simulate(0.3)
        self.assertEqual(self.pixel("ball"), [480, 270])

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


class DenseDisplay(WindowTest):
    scale = 2

    def test_the_window_has_twice_the_pixels_and_the_pointer_finds_the_glass(self):
        geometry = self.desktop.window().get_geometry()
        self.assertEqual((geometry.width, geometry.height), (960, 540))
        start = self.pixel("glass")
        self.drag(LEFT, start, (0, -100), 0.4)
        self.simulate(0.4)
        self.assertAlmostEqual(self.pixel("glass")[1], start[1] - 100, delta=10)


if __name__ == "__main__":
    unittest.main()
