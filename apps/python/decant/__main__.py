"""The `decant` command, which hands over to the compiled program."""

import ctypes
import os
import sys
from pathlib import Path

from . import _core


def _has_x11() -> bool:
    try:
        ctypes.CDLL("libX11.so.6")
    except OSError:
        return False
    return True


def main() -> None:
    program = Path(_core.__file__).parent / "libexec" / "decant" / ("decant" if _has_x11() else "decant-headless")
    os.execv(program, ["decant", *sys.argv[1:]])


if __name__ == "__main__":
    main()
