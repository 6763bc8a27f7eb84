"""Includes point only the way that docs/architecture.md allows."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BASICS = ("sim/compute/", "sim/core/error.hpp", "sim/core/noise.hpp")
DATA = (*BASICS, "sim/scene/", "sim/models/", "sim/particles/particles.hpp", "sim/state/state.hpp", "sim/particles/whitewater_particle.hpp")
FILES = ("sim/io/bytes.hpp", "sim/io/files.hpp", "sim/io/text_encoding.hpp")
VIEWS = (*DATA, *FILES, "sim/solids/", "sim/waves/water_field.hpp", "sim/waves/ground.hpp")

# A file may include its own folder, and what the longest prefix of its path has here.
MAY_INCLUDE = {
    "sim/compute/": BASICS,
    "sim/scene/": (*DATA, *FILES),
    "sim/models/": (*DATA, *FILES),
    "sim/solids/": DATA,
    "sim/sph/": (*DATA, "sim/solids/"),
    "sim/waves/": (*DATA, "sim/solids/", "sim/particles/whitewater_store.hpp"),
    "sim/whitewater/": (*DATA, "sim/solids/", "sim/compute/spatial_hash.hpp", "sim/waves/water_field.hpp"),
    "sim/io/": DATA,
    "sim/": ("sim/",),
    "surface/": (*VIEWS, "sim/io/", "sim/sph/smoothing.hpp", "sim/compute/spatial_hash.hpp", "sim/sph/statistics.hpp"),
    "surface/simulated.": ("surface/", "sim/simulation.hpp"),
    "surface/library/": ("surface/", "sim/"),
    "render/": (*VIEWS, "surface/builder.hpp", "surface/view.hpp"),
    "apps/": ("sim/", "surface/", "render/"),
}
ONLY_IN = {"glad/": ("render/",), "EGL/": ("render/",), "GLFW/": ("apps/",), "imgui": ("apps/",)}


class Layers(unittest.TestCase):
    def test_no_include_points_backward(self):
        sources = [path for top in ("sim", "surface", "render", "apps") for path in (ROOT / top).rglob("*.[ch][pu]*")]
        self.assertGreater(len(sources), 100)
        faults = []
        for path in sources:
            name = path.relative_to(ROOT).as_posix()
            layer = max((prefix for prefix in MAY_INCLUDE if name.startswith(prefix)), key=len)
            for quote, header in re.findall(r'^#include (["<])(.+)[">]', path.read_text(), re.MULTILINE):
                homes = [folders for start, folders in ONLY_IN.items() if header.startswith(start)]
                if quote == '"':
                    is_allowed = header.startswith((layer, *MAY_INCLUDE[layer]))
                else:
                    is_allowed = all(name.startswith(folders) for folders in homes)
                if not is_allowed:
                    faults.append(f"{name} includes {header}")
        self.assertEqual(faults, [])


if __name__ == "__main__":
    unittest.main()
