"""Triangle meshes, and the mesher for any solver's particles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import FilePath
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Mesh:
    """`positions` and `normals` are (n, 3). `triangles` is (m, 3), and they wind anticlockwise seen from outside."""

    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    triangles: NDArray[np.uint32]

    def __repr__(self) -> str:
        return f"<decant.Mesh of {len(self.positions)} vertices and {len(self.triangles)} triangles>"

    def write(self, path: FilePath) -> None:
        """Writes PLY, OBJ, STL, VTK, glTF or GLB by the path's ending."""
        _core.export_mesh(self.positions, self.normals, self.triangles, _arguments.path("path", path))


def mesh(
    points: ArrayLike,
    radius: float | None = None,
    *,
    cell_size: float = 0.5,
    smoothing: int = 12,
    backend: str = "auto",
) -> Mesh:
    """The surface around (n, 3) particle centres, as `decant mesh` builds it.

    `radius` is half the particle spacing, and is estimated if it is None. `cell_size` is in particle spacings, from
    0.2 to 1, and `smoothing` counts rounds.
    """
    centres = _arguments.numbers("points", points, "an array of numbers")
    if centres.ndim != 2 or centres.shape[1] != 3:
        raise InputError(f"points must have the shape (n, 3), not {centres.shape}")
    return Mesh(
        *_core.mesh_points(
            centres,
            None if radius is None else _arguments.number("radius", radius),
            _arguments.number("cell_size", cell_size),
            _arguments.count("smoothing", smoothing),
            _arguments.text("backend", backend),
        )
    )
