"""From a caller's objects to the library's structs, and back.

A struct holds on to the arrays that it points into, as attributes that are no fields.
"""

from __future__ import annotations

import ctypes
import math
import operator
from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from bluegrain._structs import MAX_DIMENSIONS, Corner, bg_box, bg_grid, bg_mesh, bg_points

Rows = NDArray[np.int64]
Floats = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.RandomState | None

_TYPES: dict[np.dtype[Any], int] = {np.dtype(np.float32): 1, np.dtype(np.float64): 2}
_PROJECT = "; project them first, as by PCA or UMAP, or choose columns with coords="


def whole(value: SupportsIndex, name: str, bits: int = 64) -> int:
    """ctypes would silently wrap an integer that does not fit."""
    number = operator.index(value)
    if not 0 <= number < 1 << bits:
        raise ValueError(f"{name} must be from 0 to 2**{bits} - 1, not {number}")
    return number


def as_seed(seed: Seed) -> int:
    """None is a fresh seed, and a generator gives its next number."""
    if seed is None or isinstance(seed, (np.random.Generator, np.random.RandomState)):
        return int.from_bytes((seed or np.random.default_rng()).bytes(8), "little")
    return whole(seed, "seed")


def as_array(values: Any) -> NDArray[Any]:
    """A tensor stays where it is, without its gradient."""
    if hasattr(values, "detach"):
        if values.device.type != "cpu":
            raise ValueError(f"a tensor must be on the CPU, not on {values.device}; call .cpu()")
        values = values.detach()
        values = (
            values.float() if values.is_floating_point() and values.element_size() < 4 else values
        )
    elif hasattr(values, "__dlpack__") and not hasattr(values, "__array__"):
        return np.from_dlpack(values)
    return np.asarray(values)


def real(values: ArrayLike, name: str) -> NDArray[Any]:
    """float32 and float64 stay where they are. Masked and missing values become NaN."""
    array = as_array(values)
    if array.dtype == object and hasattr(values, "iloc") and hasattr(values, "to_numpy"):
        array = values.to_numpy(np.float64, na_value=np.nan)
    if array.dtype.kind in "cmMSUV":
        raise ValueError(f"{name} must be real numbers, not {array.dtype}")
    if hasattr(values, "filled") and np.ma.is_masked(values):
        array = np.where(np.ma.getmaskarray(np.asanyarray(values)), np.nan, array)
    return array if array.dtype in _TYPES else array.astype(np.float64)


def doubles(values: ArrayLike, name: str, count: int | None = None) -> Floats:
    """Packed, in C order, and as many as `count` says."""
    array: Floats = np.require(real(values, name), np.float64, ["C", "A"])
    if count is not None and array.shape not in ((count,), (count, 1)):
        raise ValueError(f"{name} must have {count} values, not the shape {array.shape}")
    return array


def integers(values: ArrayLike, name: str, kind: type[np.unsignedinteger[Any]]) -> NDArray[Any]:
    """Packed, in C order, and with the same values."""
    array = as_array(values)
    most = np.iinfo(kind).max
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or int(array.max()) > most):
        raise ValueError(f"{name} must be integers from 0 to {most}")
    return np.require(array, kind, ["C", "A"])


def attach(struct: ctypes.Structure, field: str, array: NDArray[Any]) -> int:
    """Points a field at an array, and returns the array's size."""
    setattr(struct, field, array.ctypes.data)
    setattr(struct, f"_{field}", array)
    return array.size


def as_points(values: ArrayLike, name: str = "points") -> bg_points:
    """Rows by columns, or one column."""
    array = real(values, name)
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or not 1 <= array.shape[1] <= MAX_DIMENSIONS:
        advice = _PROJECT if array.ndim == 2 and array.shape[1] and name == "points" else ""
        raise ValueError(
            f"{name} must have rows of 1 to 8 columns, not the shape {array.shape}{advice}"
        )
    if any(not step and size > 1 for step, size in zip(array.strides, array.shape, strict=True)):
        array = array.copy()  # to the library, a stride of zero is the default
    points = bg_points(None, _TYPES[array.dtype], *array.shape, *array.strides)
    attach(points, "data", array)
    return points


def as_mesh(vertices: ArrayLike, triangles: ArrayLike) -> bg_mesh:
    """Vertices, and three of their rows for each triangle."""
    corners, points = integers(triangles, "triangles", np.uint32), as_points(vertices, "vertices")
    if corners.ndim != 2 or corners.shape[1] != 3:
        raise ValueError(f"triangles must have the shape (n, 3), not {corners.shape}")
    mesh = bg_mesh(points, None, len(corners))
    mesh._vertices = points
    attach(mesh, "triangles", corners)
    return mesh


def as_box(bounds: ArrayLike, periodic: bool = False) -> bg_box:
    """A (low, high) for each axis."""
    sides = np.atleast_2d(doubles(bounds, "box"))
    if sides.shape[1:] != (2,) or not 1 <= len(sides) <= MAX_DIMENSIONS:
        raise ValueError("box must have a (low, high) for each axis")
    return bg_box(len(sides), bool(periodic), Corner(*sides[:, 0]), Corner(*sides[:, 1]))


def as_grid(shape: Sequence[int], bounds: ArrayLike | None) -> bg_grid:
    """Without bounds, the nodes are 1 apart."""
    if not 1 <= len(shape) <= MAX_DIMENSIONS or math.prod(map(int, shape)) >= 1 << 31:
        raise ValueError(f"a grid has 1 to 8 axes and under 2**31 nodes, not the shape {shape}")
    grid = bg_grid(len(shape), tuple(whole(side, "shape") for side in shape))
    if bounds is not None:
        box = as_box(bounds)
        if box.dimensions != len(shape):
            raise ValueError(f"the grid has {len(shape)} axes, and the box {box.dimensions}")
        grid.low, grid.high = box.low, box.high
    return grid


def copied(address: int | None, kind: DTypeLike, *shape: int) -> NDArray[Any]:
    """A copy of an array that the library owns."""
    array = np.empty(shape, kind)
    if address:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array
