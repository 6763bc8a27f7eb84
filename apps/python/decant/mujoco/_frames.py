"""MuJoCo has z up and quaternions as w, x, y, z. Decant has y up and quaternions as x, y, z, w."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..worlds import Array

_TO_DECANT = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_QUATERNION_TO_DECANT = np.array([[0.0, 0, 0, 1], [1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0]])


def to_decant(vectors: NDArray[Any]) -> Array:
    return np.asarray(vectors @ _TO_DECANT)


def from_decant(vectors: NDArray[Any]) -> Array:
    return np.asarray(vectors @ _TO_DECANT.T)


def quaternions_to_decant(quaternions: Array) -> Array:
    return np.asarray(quaternions @ _QUATERNION_TO_DECANT)


def right_product(quaternion: Array) -> Array:
    """The matrix that takes any of MuJoCo's quaternions q to the product of q and this one."""
    w, x, y, z = quaternion
    return np.array([[w, -x, -y, -z], [x, w, z, -y], [y, -z, w, x], [z, y, -x, w]])


def degrees_of(quaternion: Array) -> list[float]:
    """One of Decant's quaternions as a scene's rotation, which is about x, then y, then z."""
    x, y, z, w = quaternion
    # Half angles stay exact even where the turn about y is a right angle.
    total, difference = np.arctan2(x + z, w - y), np.arctan2(z - x, w + y)
    about_y = 2 * np.arctan2(np.hypot(w + y, z - x), np.hypot(w - y, x + z)) - np.pi / 2
    return [float(angle) for angle in np.degrees([total - difference, about_y, total + difference])]
