"""Labels, the materials of glTF models, and liquids that are no clear ones, in both renderers."""

import base64
import json
import shutil
import unittest

import numpy as np
from PIL import Image, ImageOps
from shot_test import AHEAD, IN_THE_DARK, RENDERERS, ShotTest, marker

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
CLOSE = {**AHEAD, "fov": 12}
CYLINDER = {"type": "glass", "radius": 0.04, "height": 0.08}
BLACK_WALL = {"shape": {"type": "box", "size": [1, 1, 0.01]}, "position": [0, 0, -0.3], "color": [0, 0, 0]}
BLACK_WALL["material"] = "unlit"


def hue(pixel):
    return tuple(255 * int(channel > 0.6 * max(pixel)) for channel in pixel)


def quarters(image, offset=12):
    return [hue(image[48 + down, 48 + right]) for down in (-offset, offset) for right in (-offset, offset)]


class LookTest(ShotTest):
    def setUp(self):
        super().setUp()
        quartered = Image.fromarray(np.array([[RED, GREEN], [BLUE, YELLOW]], np.uint8))
        quartered.resize((64, 64), Image.NEAREST).save(self.folder / "four colours.png")


class Labels(LookTest):
    def labelled(self, shape=CYLINDER, material="glass", **label):
        label = {"file": "four colours.png", **label}
        return {"shape": shape, "position": [0, -0.04, 0], "material": material, "label": label}

    def test_it_reads_the_right_way_round_on_any_material_and_has_its_width(self):
        for renderer in RENDERERS:
            for material in ("glass", "wood", "glossy"):
                image = self.picture(renderer, bodies=[self.labelled(material=material, width=0.05)], camera=CLOSE)
                self.assertEqual(quarters(image), [RED, GREEN, BLUE, YELLOW], (renderer, material))
            half_angle = 0.025 / 0.043
            expected = 2 * 48 / np.tan(np.radians(6)) * 0.043 * np.sin(half_angle) / (0.5 - 0.043 * np.cos(half_angle))
            self.assertAlmostEqual(np.count_nonzero(np.ptp(image[36], axis=1) > 50), expected, delta=2)

    def test_a_photograph_is_turned_as_its_orientation_tag_says(self):
        stored, exif = Image.open(self.folder / "four colours.png").resize((64, 48)), Image.Exif()
        for orientation in range(1, 9):
            exif[0x0112] = orientation
            stored.save(self.folder / "photo.jpg", exif=exif)
            shown = np.asarray(ImageOps.exif_transpose(Image.open(self.folder / "photo.jpg")))
            image = self.picture("raster", bodies=[self.labelled(file="photo.jpg", width=0.05)], camera=CLOSE)
            self.assertEqual(quarters(image), [hue(shown[y, x]) for y in (0, -1) for x in (0, -1)], orientation)

    def test_glass_shows_its_blank_back_and_its_clear_parts(self):
        Image.new("RGBA", (8, 8), (255, 0, 0, 0)).save(self.folder / "clear.png")
        for renderer in RENDERERS:
            back, clear = (
                self.picture(renderer, bodies=[self.labelled(**label), BLACK_WALL], camera=CLOSE)[40:44, 38:42]
                for label in ({"angle": 180}, {"file": "clear.png"})
            )
            self.assertGreater(back.mean(), clear.mean() + 25, renderer)
            self.assertLess(np.ptp(back.mean(axis=(0, 1))), 10, renderer)
            self.assertLess(np.ptp(clear.mean(axis=(0, 1))), 10, renderer)

    def test_a_bad_picture_is_refused_at_its_line(self):
        (self.folder / "cut.png").write_bytes((self.folder / "four colours.png").read_bytes()[:90])
        for file, cause in (("gone.png", "no file"), ("cut.png", "cut short"), ("bundled:x.png", "built in")):
            refusal = self.run_scene(bodies=[self.labelled(file=file)], status=2).stderr
            self.assertRegex(refusal, rf"shot.json:18:.*{cause}")
        self.assertIn("no side", self.run_scene(bodies=[self.labelled({"type": "plane"})], status=2).stderr)


class OwnLooks(LookTest):
    def model(self, *materials, mirrored=False, **body):
        """A square sheet for each material, side by side."""
        arrays = [[[-1, 1, 0], [-1, -1, 0], [1, 1, 0], [1, -1, 0]], [[0, 0], [0, 1], [1, 0], [1, 1]]]
        data = base64.b64encode(b"".join(np.array(each, "<f4").tobytes() for each in arrays)).decode()
        sheet = {"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "mode": 5}
        count = len(materials)
        gltf = {
            "asset": {"version": "2.0"},
            "buffers": [{"uri": "data:;base64," + data, "byteLength": 80}],
            "bufferViews": [{"buffer": 0, "byteLength": 48}, {"buffer": 0, "byteOffset": 48, "byteLength": 32}],
            "accessors": [{"bufferView": k, "componentType": 5126, "count": 4, "type": f"VEC{3 - k}"} for k in (0, 1)],
            "images": [{"uri": "four%20colours.png"}],
            "textures": [{"source": 0}],
            "materials": materials,
            "meshes": [{"primitives": [{**sheet, "material": k}]} for k in range(count)],
            "nodes": [
                {"mesh": k, "translation": [2.2 * k - 1.1 * (count - 1), 0, 0], "scale": [-1 if mirrored else 1, 1, 1]}
                for k in range(count)
            ],
        }
        (self.folder / "sheet.gltf").write_text(json.dumps(gltf))
        return {"shape": {"type": "mesh", "file": "sheet.gltf", "scale": 0.03 / count, "thickness": 0.002}, **body}

    textured = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}

    def test_a_texture_follows_its_triangles_and_the_body_can_override_it(self):
        for renderer in RENDERERS:
            for options, colours in (
                ({}, [RED, GREEN, BLUE, YELLOW]),
                ({"mirrored": True}, [GREEN, RED, YELLOW, BLUE]),
                ({"color": [0, 0, 1]}, [BLUE] * 4),
            ):
                image = self.picture(renderer, bodies=[self.model(self.textured, **options)], camera=CLOSE)
                self.assertEqual(quarters(image), colours, (renderer, options))

    def test_one_model_has_paint_glass_and_metal(self):
        paint = {"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1], "metallicFactor": 0}}
        glass = {"pbrMetallicRoughness": {"roughnessFactor": 0}}
        glass["extensions"] = {"KHR_materials_transmission": {"transmissionFactor": 1}}
        metal = {"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 1], "roughnessFactor": 0}}
        behind = {**BLACK_WALL, "color": [1, 0, 0]}
        before = {**BLACK_WALL, "color": [0, 0, 1], "position": [0, 0, 0.6]}
        for renderer in RENDERERS:
            image = self.picture(renderer, bodies=[self.model(paint, glass, metal), behind, before], camera=CLOSE)
            self.assertEqual([hue(image[48, column]) for column in (28, 48, 68)], [GREEN, RED, BLUE], renderer)

    def test_a_texture_is_seen_over_open_water(self):
        water = {"waves": {"level": -0.2}, "render": {"refraction": "height-trace"}, "liquid": {"spacing": 0.02}}
        image = self.picture("raster", bodies=[self.model(self.textured)], camera=CLOSE, **water)
        self.assertEqual(quarters(image), [RED, GREEN, BLUE, YELLOW])

    def test_a_checkpoint_keeps_a_texture_and_a_lost_one_is_only_a_warning(self):
        scene = {"bodies": [self.model(self.textured)], "camera": CLOSE}
        self.run_scene("--duration", 0, "--export", "state", **scene)
        shutil.move(self.folder / "a", self.folder / "kept")
        (self.folder / "four colours.png").unlink()
        self.assertRegex(self.run_scene("--duration", 0, **scene).stderr, "warning: .*four colours.png")
        (self.folder / "sheet.gltf").unlink()
        self.decant("render", "kept", "--export", "image", "--size", "96x96")
        image = np.asarray(Image.open(self.folder / "kept/image_00000.png")).astype(float)
        self.assertEqual(quarters(image), [RED, GREEN, BLUE, YELLOW])


class Liquids(ShotTest):
    def test_mercury_mirrors_what_is_before_it_alone_and_among_other_liquids(self):
        block = {"min": [-0.04, -0.04, -0.02], "max": [0.04, 0.04, 0]}
        bodies = [marker(0.3, position=[0, 0, 0.9])]
        for renderer in RENDERERS:
            for liquids in (
                {"liquid": {"preset": "mercury"}, "blocks": [block]},
                {"liquids": {"metal": {"preset": "mercury"}}, "blocks": [{**block, "liquid": "metal"}]},
            ):
                image = self.picture(renderer, bodies=bodies, camera=CLOSE, **liquids)
                np.testing.assert_allclose(image[48, 48], [229, 0, 0], atol=6, err_msg=renderer)

    def test_milk_that_is_lit_from_behind_glows_where_it_is_thin(self):
        light = {"position": [0, 0, -1], "size": [0.05, 0.05]}
        greys = []
        for thickness in (0.004, 0.06):
            block = {"min": [-0.04, -0.04, -thickness], "max": [0.04, 0.04, 0]}
            liquid = {"preset": "milk", "spacing": 0.002}
            scene = {"blocks": [block], "liquid": liquid, "lights": [light], "camera": CLOSE, "render": IN_THE_DARK}
            greys.append(self.radiance(**scene)[40:56, 40:56].mean())
        # By diffusion, a slab of twelve free paths lets about an eighth through.
        self.assertAlmostEqual(greys[0], 0.12, delta=0.05)
        self.assertLess(greys[1], greys[0] / 10)


if __name__ == "__main__":
    unittest.main()
