"""What the methods on clouds share: coordinates, their space, groups, counts and batches."""

from __future__ import annotations

import ctypes
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import as_box, attach, bounds_of, doubles, integers, is_usable, real, whole
from bluegrain._streams import is_lazy
from bluegrain._tables import Coords, coordinates, number_groups

_EARTH_RADIUS = 6371008.8
_PROBED_ROWS = 256
_SLICE_ROWS = 1 << 20
_LATITUDE = re.compile(r"(decimal)?lat(itude)?([\W_].*)?", re.IGNORECASE)

# Ratios of ranges beyond which units look mixed, as in the command.
_HEIGHT_RATIO, _LONGEST_RATIO, _SHORTEST_RATIO = 30, 1e3, 1e7


def on_globe(degrees: NDArray[Any]) -> NDArray[Any]:
    """From longitude and latitude to places in metres."""
    if degrees.ndim != 2 or degrees.shape[1] != 2:
        raise ValueError("sphere=True takes two coordinates: longitude, then latitude")
    degrees = np.where(is_usable(degrees), degrees, np.nan).astype(np.float64)
    if (np.abs(degrees) > [360, 90]).any():
        raise ValueError("sphere=True needs degrees, with the longitude first")
    east, north = np.radians(np.where(degrees > 180, degrees - 360, degrees)).T
    ring = _EARTH_RADIUS * np.cos(north)
    return np.column_stack(
        [ring * np.cos(east), ring * np.sin(east), _EARTH_RADIUS * np.sin(north)]
    )


def _mixed_axes(low: list[float], high: list[float]) -> tuple[int, int] | None:
    """The longest axis, and one that seems to be in another unit."""
    spans = sorted(
        (b - a, axis) for axis, (a, b) in enumerate(zip(low, high, strict=True)) if b > a
    )
    if len(spans) < 2:
        return None
    (shortest, thinnest), (second, beside), (longest, axis) = spans[0], spans[-2], spans[-1]
    fits_globe = low[0] >= -180 and high[0] <= 360 and low[1] >= -90 and high[1] <= 90
    if longest > (_HEIGHT_RATIO if fits_globe and axis == 2 else _LONGEST_RATIO) * second:
        return axis, beside
    return (axis, thinnest) if longest > _SHORTEST_RATIO * shortest else None


def _warn_of_units(array: NDArray[Any], coords: Coords) -> None:
    """A few rows settle it for most clouds."""
    if array.ndim != 2 or not len(array) or not 1 < array.shape[1] <= c.MAX_DIMENSIONS:
        return
    probe = np.ascontiguousarray(array[:: len(array) // _PROBED_ROWS + 1].T)
    if not _mixed_axes(np.fmin.reduce(probe, 1).tolist(), np.fmax.reduce(probe, 1).tolist()):
        return
    usable = array[is_usable(array).all(axis=1)]
    low, high = bounds_of(usable).T.tolist() if len(usable) else ([], [])
    if axes := _mixed_axes(low, high):
        spans = [
            f"column {coords[axis] if coords else axis!r} spans {high[axis] - low[axis]:.3g}"
            for axis in axes
        ]
        warnings.warn(
            f"the units look mixed: {' and '.join(spans)}; consider normalize=True or sphere=True",
            stacklevel=4,
        )


def count_in(points: Any, wanted: float) -> int:
    """A float is a fraction of the usable rows, rounded and at least 1."""
    if not isinstance(wanted, (float, np.floating)):
        return whole(wanted, "count")
    if not 0 < wanted <= 1:
        raise TypeError(f"count must be an integer, or a fraction up to 1.0, not {wanted}")
    usable = 0
    for first in range(0, points.shape[0], _SLICE_ROWS):
        block = real(points[first : first + _SLICE_ROWS], "points")
        fit = is_usable(block.reshape(len(block), -1))
        usable += len(block) if fit.all() else int(fit.all(axis=1).sum())
    return max(int(wanted * usable + 0.5), 1)


class Cloud:
    """A caller's points in the space that distances are measured in."""

    def __init__(
        self,
        table: Any,
        coords: Coords,
        sphere: bool,
        normalize: bool,
        periodic: ArrayLike | None = None,
    ) -> None:
        if sphere and (normalize or periodic is not None):
            raise ValueError("sphere goes with neither normalize nor periodic")
        if isinstance(periodic, bool):
            raise ValueError("periodic is the box: a (low, high) for all axes, or one for each")
        self.table, self.points = table, table
        self.box = None if periodic is None else np.atleast_2d(doubles(periodic, "periodic"))
        if sphere and coords is not None and len(coords) == 2:
            coords = sorted(coords, key=lambda name: bool(_LATITUDE.fullmatch(str(name))))
        if coords is not None:
            self.points = coordinates(table, coords, normalize or len(coords) == 1)
        if sphere:
            self.points = on_globe(real(self.points, "points"))
        elif normalize:
            self._normalize()
        elif not is_lazy(self.points):
            self.points = real(self.points, "points")
            _warn_of_units(self.points, coords)

    def _normalize(self) -> None:
        points = real(self.points, "points")
        low, high = bounds_of(points).T / 2
        ranges = np.where(high > low, high - low, 1)
        points = np.where(is_usable(points), points, np.nan)
        self.points = (points.reshape(len(points), -1) * np.float64(0.5) - low) / ranges
        if self.box is not None:
            self.box = (self.box / 2 - low[:, np.newaxis]) / ranges[:, np.newaxis]

    def wrap(self, options: ctypes.Structure, dimensions: int) -> None:
        """Gives the options the periodic box, if there is one."""
        if self.box is not None:
            sides = np.repeat(self.box, dimensions, axis=0) if len(self.box) == 1 else self.box
            options.periodic_box = ctypes.pointer(as_box(sides, periodic=True))

    def count(self, wanted: float) -> int:
        """A float is a fraction of the usable rows."""
        return count_in(self.points, wanted)

    def groups(self, by: Any, each: bool = False) -> tuple[c.bg_groups | None, list[Any]]:
        """The groups that some labels or a column of them make, and their labels."""
        if by is None:
            if each:
                raise ValueError("each=True needs by")
            return None, []
        numbers, labels = number_groups(self.table, by, self.points.shape[0])
        groups = c.bg_groups(group_count=len(labels), each=bool(each))
        attach(groups, "labels", numbers)
        return groups, labels


def unpadded(clouds: Iterable[ArrayLike], lengths: ArrayLike | None) -> list[NDArray[Any]]:
    """The clouds of a batch, each cut to its length."""
    arrays = [real(cloud, "clouds") for cloud in clouds]
    if any(array.ndim != 2 for array in arrays):
        raise ValueError("each of the clouds must have rows and columns")
    if lengths is None:
        return arrays
    sizes = integers(lengths, "lengths", np.uint64)
    if sizes.shape != (len(arrays),) or (sizes > [len(array) for array in arrays]).any():
        raise ValueError("lengths must have one number for each cloud, and none above its rows")
    return [array[:size] for array, size in zip(arrays, sizes.tolist(), strict=True)]


def counts_in(clouds: list[NDArray[Any]], count: float | Sequence[float]) -> NDArray[Any]:
    """The count for each cloud of a batch, from one for all or one for each."""
    wanted = np.broadcast_to(count, len(clouds))
    if wanted.dtype.kind == "f" and (wanted <= 1).all():
        wanted = np.array([count_in(*pair) for pair in zip(clouds, wanted, strict=True)])
    return integers(wanted, "count", np.uint64)
