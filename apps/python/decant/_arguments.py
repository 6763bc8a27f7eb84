"""Turns what a caller gives into what the compiled module takes, or raises an InputError that names it."""

import json
import operator
import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

FilePath = str | os.PathLike[str]


def refusal(name: str, expected: str, value: object) -> InputError:
    return InputError(f"{name} must be {expected}, not {reprlib.repr(value)}")


def numbers(name: str, value: ArrayLike, expected: str) -> NDArray[np.float64]:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        raise refusal(name, expected, value) from None
    if array.dtype.kind not in "fiu":
        raise refusal(name, expected, value)
    return array.astype(np.float64, order="C", copy=False)


def vector(name: str, value: ArrayLike, length: int = 3) -> list[float]:
    expected = f"{length} finite numbers"
    array = numbers(name, value, expected)
    if array.shape != (length,) or not np.abs(array).max() <= np.finfo(np.float32).max:
        raise refusal(name, expected, value)
    return [float(item) for item in array]


def rows(name: str, value: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    array = numbers(name, value, f"an array of numbers with the shape {shape}")
    if array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    if not (np.abs(array) <= np.finfo(np.float32).max).all():
        raise InputError(f"{name} must be finite")
    return array


def mask(name: str, value: ArrayLike | None, length: int) -> NDArray[np.bool_]:
    """None chooses all."""
    if value is None:
        return np.ones(length, np.bool_)
    try:
        array = np.ascontiguousarray(value)
        if array.dtype == np.bool_ and array.shape == (length,):
            return array
    except (TypeError, ValueError):
        pass
    raise refusal(name, f"an array of {length} booleans", value)


def number(name: str, value: float) -> float:
    array = numbers(name, value, "a number")
    if array.shape != ():
        raise refusal(name, "a number", value)
    return float(array)


def count(name: str, value: int) -> int:
    try:
        if 0 <= operator.index(value) <= np.iinfo(np.int32).max:
            return operator.index(value)
    except TypeError:
        pass
    raise refusal(name, "a whole number from 0 to 2³¹", value)


def text(name: str, value: str) -> str:
    if not isinstance(value, str) or value != value.encode(errors="replace").decode():
        raise refusal(name, "a string", value)
    return str(value)


def path(name: str, value: FilePath) -> str:
    if not isinstance(value, str | bytes | os.PathLike) or "\0" in os.fsdecode(value):
        raise refusal(name, "a path", value)
    return os.fsdecode(value)


def _json_default(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it holds a {type(value).__name__}")


def json_text(name: str, value: object) -> str:
    """One line of JSON. NumPy's arrays and numbers, and paths, may stand anywhere in the value."""
    try:
        return json.dumps(value, default=_json_default, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{name} must hold only finite numbers, strings, lists and dicts: {error}") from None


def assignments(overrides: Mapping[str, Any] | None) -> list[str]:
    """As the command line's --set takes them."""
    if overrides is None:
        return []
    if not isinstance(overrides, Mapping):
        raise refusal("overrides", 'a dict such as {"liquid.spacing": 0.006}', overrides)
    return [f"{text('a key of overrides', key)}={json_text(key, value)}" for key, value in overrides.items()]
