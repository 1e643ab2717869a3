"""From scattered values to grids."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bluegrain import _structs as c
from bluegrain._arrays import Floats, Rows, as_grid, as_points, doubles, whole
from bluegrain._devices import Device, run
from bluegrain._source import bounds_of

_MAX_NEAREST = 16


def _options(
    max_distance: float, normalize: bool, sphere: bool, refine: int
) -> c.bg_reconstruct_options:
    return c.bg_reconstruct_options(
        max_distance=max_distance,
        normalize=bool(normalize),
        sphere=bool(sphere),
        refine=whole(refine, "refine"),
    )


def reconstruct(
    sites: ArrayLike,
    values: ArrayLike,
    shape: int | Sequence[int],
    *,
    box: ArrayLike | None = None,
    max_distance: float = 0,
    normalize: bool = False,
    sphere: bool = False,
    refine: int = 0,
    device: str | Device = "auto",
) -> Floats:
    """Discrete Sibson interpolation onto a grid, indexed [x, y, z], and then by column of values.

    The nodes include both ends of `box`, by default the sites' bounds. Those farther than
    `max_distance` from every site become NaN. `normalize` counts each side of the box as 1. With
    `sphere` the axes are longitude and latitude, and distances are in metres. `refine=1` sums over
    the grid as given, and more over a raster so many times as fine; by default the sites decide.
    """
    if isinstance(shape, (int, np.integer)):
        shape = [shape] * as_points(sites, "sites").dimensions
    grid = as_grid(shape, bounds_of(sites) if box is None else box)
    for axis, nodes in enumerate(shape):
        if nodes == 1 and box is None:
            grid.low[axis] = grid.high[axis] = grid.low[axis] / 2 + grid.high[axis] / 2
    columns = as_points(values, "values")
    field = np.empty((*shape, *np.shape(values)[1:]))
    options = _options(max_distance, normalize, sphere, refine)
    run(device, "bg_reconstruct", as_points(sites, "sites"), columns, grid, options, field)
    return field


def reconstruct_at(
    sites: ArrayLike,
    values: ArrayLike,
    places: ArrayLike,
    *,
    max_distance: float = 0,
    normalize: bool = False,
    sphere: bool = False,
    refine: int = 0,
    device: str | Device = "auto",
) -> Floats:
    """As `reconstruct`, at any places. `normalize` counts each side of the sites' bounds as 1."""
    asked, columns = as_points(places, "places"), as_points(values, "values")
    field, options = (
        np.empty((asked.count, *np.shape(values)[1:])),
        _options(max_distance, normalize, sphere, refine),
    )
    run(device, "bg_reconstruct_at", as_points(sites, "sites"), columns, asked, options, field)
    return field


def density_field(
    points: ArrayLike,
    shape: Sequence[int],
    box: ArrayLike,
    bandwidth: float,
    *,
    device: str | Device = "auto",
) -> Floats:
    """Each node's share of the points. `bandwidth` is the finest detail, as a share of a side."""
    grid, field = as_grid(shape, box), np.empty(shape)
    run(device, "bg_density_field", as_points(points), grid, ctypes.c_double(bandwidth), field)
    return field


def field_distances(
    objects: ArrayLike, models: ArrayLike, *, device: str | Device = "auto"
) -> Floats:
    """The root mean square difference of each of a stack of fields from each of another."""
    stacks = doubles(objects, "objects"), doubles(models, "models")
    if stacks[0].shape[1:] != stacks[1].shape[1:] or min(each.ndim for each in stacks) < 2:
        raise ValueError("objects and models must be stacks of fields of one shape")
    distances = np.empty([len(each) for each in stacks])
    fields = [c.bg_fields(each.ctypes.data, len(each), each[:1].size) for each in stacks]
    run(device, "bg_field_distances", *fields, distances)
    return distances


def nearest(
    sites: ArrayLike, queries: ArrayLike, count: int = 1, *, device: str | Device = "auto"
) -> tuple[Rows, Floats]:
    """The rows of each query's `count` nearest sites, up to 16, and their distances."""
    asked, count = as_points(queries, "queries"), whole(count, "count", 31)
    rows = np.empty((asked.count, min(count, _MAX_NEAREST)), np.int64)
    distances = np.empty(rows.shape)
    run(device, "bg_nearest", as_points(sites, "sites"), asked, count, rows, distances)
    return rows, distances
