"""A CUDA toolkit that cannot compile leaves a build for the CPU, and says why."""

import os
import subprocess
import unittest
from pathlib import Path

from command import CommandTest

ROOT = Path(__file__).resolve().parents[2]
NVCC = """#!/bin/sh
[ "$1" = --version ] && echo "Cuda compilation tools, release {release}" && exit
echo "host_config.h:143:2: error: unsupported GNU version" >&2
exit 1
"""


class Toolkit(CommandTest):
    def test_a_toolkit_that_cannot_compile_is_left_out(self):
        nvcc = self.folder / "bin/nvcc"
        nvcc.parent.mkdir()
        for release, cause in {"12.4": "unsupported GNU version", "11.8": "older than CUDA 12"}.items():
            nvcc.write_text(NVCC.format(release=release))
            nvcc.chmod(0o755)
            command = ["cmake", "-G", "Ninja", "-S", ROOT, "-B", self.folder / "build", "-DDECANT_TESTS=OFF"]
            environment = os.environ | {"CUDA_PATH": str(self.folder)}
            done = subprocess.run(command, capture_output=True, text=True, env=environment)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertIn(cause, " ".join(done.stderr.split()))
            self.assertNotRegex(done.stdout, "back ends: .*cuda")


if __name__ == "__main__":
    unittest.main()
