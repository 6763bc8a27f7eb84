"""What the tests of the command line share."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

DECANT = os.path.abspath(os.environ.get("DECANT", "build/decant"))


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def decant(self, *words, status=0, **options):
        done = subprocess.run([DECANT, *map(str, words)], capture_output=True, text=True, cwd=self.folder, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def start(self, *words, **options):
        process = self.enterContext(subprocess.Popen([*map(str, words)], text=True, cwd=self.folder, **options))
        self.addCleanup(process.terminate)
        return process

    def stats(self, out):
        with open(self.folder / out / "stats.csv") as file:
            return list(csv.DictReader(file))
