"""MuJoCo's geoms as closed surfaces of outward triangles, each an array of (n, 3, 3) in the geom's own frame."""

from pathlib import Path

import mujoco
import numpy as np

from ..worlds import Array

_Geom = mujoco.mjtGeom
_SEGMENTS = 48


def _quads(grid: Array) -> Array:
    """Two triangles for each cell of a grid of points. Its first axis, crossed with its second, points outward."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def _revolved(radii: Array, heights: Array, segments: int = _SEGMENTS, phase: float = 0) -> Array:
    angles = (phase + np.arange(segments + 1) % segments * 2 * np.pi / segments)[:, None]
    return _quads(np.stack([np.cos(angles) * radii, np.sin(angles) * radii, heights + 0 * angles], axis=2))


def _capsule(radius: float, half_length: float) -> Array:
    quarter = np.linspace(0, np.pi / 2, _SEGMENTS // 4 + 1)
    radii, heights = radius * np.sin(quarter), radius * np.cos(quarter) + half_length
    return _revolved(np.concatenate([radii, radii[::-1]]), np.concatenate([-heights, heights[::-1]]))


def _height_field(model: mujoco.MjModel, field: int) -> Array:
    rows, columns, start = model.hfield_nrow[field], model.hfield_ncol[field], model.hfield_adr[field]
    half_x, half_y, height, base = model.hfield_size[field]
    heights = model.hfield_data[start : start + rows * columns].reshape(rows, columns).T * height
    x, y = np.meshgrid(np.linspace(-half_x, half_x, columns), np.linspace(-half_y, half_y, rows), indexing="ij")
    # A border of points at the base makes the sides.
    x, y = np.pad(x, 1, "edge"), np.pad(y, 1, "edge")
    top = np.stack([x, y, np.pad(heights, 1, constant_values=-base)], axis=2)
    bottom = np.stack([x, y, np.full(x.shape, -base)], axis=2)[1:-1, 1:-1]
    return np.concatenate([_quads(top), _quads(bottom[::-1])])


def triangles_of(model: mujoco.MjModel, geom: int) -> Array:
    """For any geom but a plane and a signed distance field."""
    kind, size, asset = _Geom(model.geom_type[geom]), model.geom_size[geom], model.geom_dataid[geom]
    prism = np.array([0.0, 1, 1, 0]), np.array([-1.0, -1, 1, 1])
    if kind == _Geom.mjGEOM_BOX:
        return np.asarray(_revolved(np.sqrt(2) * prism[0], prism[1], 4, np.pi / 4) * size)
    if kind == _Geom.mjGEOM_CYLINDER:
        return np.asarray(_revolved(*prism) * size[[0, 0, 1]])
    if kind in (_Geom.mjGEOM_SPHERE, _Geom.mjGEOM_CAPSULE):
        return _capsule(size[0], size[1] if kind == _Geom.mjGEOM_CAPSULE else 0)
    if kind == _Geom.mjGEOM_ELLIPSOID:
        return np.asarray(_capsule(1, 0) * size)
    if kind == _Geom.mjGEOM_HFIELD:
        return _height_field(model, asset)
    faces = model.mesh_face[model.mesh_faceadr[asset] :][: model.mesh_facenum[asset]]
    return np.asarray(model.mesh_vert[model.mesh_vertadr[asset] + faces], np.float64)


def write_stl(path: Path, triangles: Array) -> None:
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
    facets["corners"] = triangles
    path.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
