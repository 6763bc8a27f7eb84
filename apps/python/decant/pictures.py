"""Cameras and pictures."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import FilePath
from .errors import InputError


@dataclass(frozen=True)
class Camera:
    """A pinhole at `position` that looks at `target`. `fov` is the angle from the picture's bottom to its top.

    The picture's top is as near to the direction `up` as it can be.
    """

    position: ArrayLike
    target: ArrayLike
    fov: float = 35
    up: ArrayLike = (0, 1, 0)


@dataclass(frozen=True, eq=False)
class DepthPicture:
    """The first surface behind each pixel, clear or not. Both arrays are (height, width), top row first.

    `depths` are along the camera's axis, and infinite where there is nothing. Each of `body_ids` is an index into
    `World.body_names`, or `NOTHING`, or `LIQUID`.
    """

    NOTHING: ClassVar[int] = -1
    LIQUID: ClassVar[int] = -2

    depths: NDArray[np.float32]
    body_ids: NDArray[np.int32]


def write_png(path: FilePath, picture: NDArray[np.uint8]) -> None:
    """Writes what `World.render` gave."""
    if not isinstance(picture, np.ndarray) or picture.dtype != np.uint8 or picture.shape[2:] != (3,):
        raise InputError("picture must be an array of uint8 with the shape (height, width, 3)")
    _core.export_picture(np.ascontiguousarray(picture), _arguments.path("path", path))


def _viewpoint(camera: Camera) -> _core.Viewpoint:
    if not isinstance(camera, Camera):
        raise _arguments.refusal("camera", "a decant.Camera", camera)
    return _core.Viewpoint(
        _arguments.vector("a camera's position", camera.position),
        _arguments.vector("a camera's target", camera.target),
        _arguments.number("a camera's fov", camera.fov),
        _arguments.vector("a camera's up", camera.up),
    )


def _options(
    size: tuple[int, int], camera: Camera | None, surface: str, renderer: str = "raster", quality: str = "fine"
) -> _core.PictureOptions:
    _arguments.vector("size", size, 2)
    return _core.PictureOptions(
        _arguments.count("a picture's width", size[0]),
        _arguments.count("a picture's height", size[1]),
        None if camera is None else _viewpoint(camera),
        _arguments.text("renderer", renderer),
        _arguments.text("quality", quality),
        _arguments.text("surface", surface),
    )
