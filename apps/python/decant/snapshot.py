"""A world at one time, in memory or as a checkpoint."""

from collections.abc import Callable

from . import _arguments, _core
from ._arguments import FilePath


class Snapshot:
    """A world's scene and state, from `World.save`. It never changes, and it can be pickled."""

    def __init__(self, saved: _core.Snapshot) -> None:
        if not isinstance(saved, _core.Snapshot):
            raise TypeError("a snapshot comes from World.save() or Snapshot.read(path)")
        self._saved = saved

    @staticmethod
    def read(path: FilePath) -> "Snapshot":
        """Reads a checkpoint of this or any earlier release."""
        return Snapshot(_core.Snapshot.read(_arguments.path("path", path)))

    def write(self, path: FilePath) -> None:
        """Writes a checkpoint, which `decant run --resume` also takes."""
        self._saved.write(_arguments.path("path", path))

    @property
    def time(self) -> float:
        """The world's time when it was saved, in seconds."""
        return self._saved.time()

    def __reduce__(self) -> tuple[Callable[[bytes], "Snapshot"], tuple[bytes]]:
        return _from_bytes, (self._saved.to_bytes(),)

    def __repr__(self) -> str:
        return f"<decant.Snapshot at {self.time:g} s>"


# Stored pickles name this function, so it must keep its name and its place.
def _from_bytes(checkpoint: bytes) -> Snapshot:
    return Snapshot(_core.Snapshot.from_bytes(checkpoint))
