"""Farthest-point sampling."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import (
    Floats,
    Rows,
    Seed,
    as_grid,
    as_mesh,
    as_points,
    as_seed,
    attach,
    copied,
    doubles,
    integers,
    real,
    whole,
)
from bluegrain._batches import counts_in, unpadded
from bluegrain._devices import Device, run
from bluegrain._library import library
from bluegrain._source import Count, Source
from bluegrain._tables import Coords


@dataclass(frozen=True)
class Farthest:
    """Samples in the order of choosing, each with its distance from those before it.

    `indices` are rows, vertices, or a grid's nodes in C order. `radius` is the largest distance
    that is left. With `cells=True`, `labels` has each element's nearest sample as a place in
    `indices`, or -1, and `field` the distance to it. `triangles` is the decimated surface of a
    mesh or level set, over places in `indices`, and `points` the samples on a level set.
    """

    indices: Rows
    distances: Floats
    radius: float
    labels: Rows | None
    field: Floats | None
    triangles: NDArray[np.uint32] | None
    points: Floats | None


def _options(
    count: int, radius: float, seed: Seed, keep: ArrayLike | None, cells: bool
) -> c.bg_farthest_options:
    options = c.bg_farthest_options(
        count=whole(count, "count"), radius=radius, seed=as_seed(seed), with_cells=bool(cells)
    )
    if keep is not None:
        options.keep_count = attach(options, "keep", integers(keep, "keep", np.uint64))
    return options


def _result(
    made: c.bg_farthest_result, shape: Sequence[int], options: c.bg_farthest_options
) -> Farthest:
    triangles = copied(made.triangles, np.uint32, made.triangle_count, 3)
    return Farthest(
        copied(made.indices, np.int64, made.count),
        copied(made.distances, np.float64, made.count),
        made.radius,
        made.labels and copied(made.labels, np.int64, *shape),
        made.field and copied(made.field, np.float64, *shape),
        triangles if options.with_triangles else None,
        made.points and copied(made.points, np.float64, made.count, 3),
    )


def _choose(
    device: str | Device,
    name: str,
    domain: Sequence[object],
    shape: Sequence[int],
    options: c.bg_farthest_options,
    costs: ArrayLike | None = None,
) -> Farthest:
    if costs is not None:
        if np.shape(costs) != tuple(shape):
            raise ValueError(f"costs must have the shape {tuple(shape)}, not {np.shape(costs)}")
        attach(options, "costs", doubles(costs, "costs"))
    pointer = ctypes.POINTER(c.bg_farthest_result)()
    try:
        run(device, name, *domain, options, ctypes.byref(pointer))
        return _result(pointer.contents, shape, options)
    finally:
        library.bg_farthest_free(pointer)


def farthest(
    points: Any,
    count: Count = 0,
    *,
    coords: Coords = None,
    by: str | ArrayLike | None = None,
    each: bool = False,
    sphere: bool = False,
    normalize: bool = False,
    periodic: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    device: str | Device = "auto",
) -> Rows:
    """The numbers of rows of which each is the farthest from all before it.

    It stops at `count`, or once no row is farther than `radius` from a sample. `keep` is the first
    row, or rows; by default the seed draws one. The other options are those of `sample`.
    """
    source = Source(points, coords, sphere, normalize, periodic, device)
    source.group(by, each)
    options = _options(source.count(count), radius, seed, keep, False)
    with source.choose("farthest", options) as picks:
        return copied(picks.rows, np.int64, picks.count)


def farthest_cloud(
    points: Any,
    count: Count = 0,
    *,
    coords: Coords = None,
    by: str | ArrayLike | None = None,
    each: bool = False,
    sphere: bool = False,
    normalize: bool = False,
    periodic: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    cells: bool = False,
    device: str | Device = "auto",
) -> Farthest:
    """As `farthest`, with the distances and the Voronoi cells."""
    source = Source(points, coords, sphere, normalize, periodic, device)
    source.group(by, each)
    options = _options(source.count(count), radius, seed, keep, cells)
    with source.choose("farthest", options) as picks:
        return _result(picks.farthest.contents, [source.rows], options)


def farthest_batch(
    clouds: Iterable[ArrayLike],
    count: float | Sequence[float],
    *,
    lengths: ArrayLike | None = None,
    seed: Seed = 0,
    starts: ArrayLike | None = None,
    device: str | Device = "auto",
) -> list[Rows]:
    """`farthest` of each cloud, in one call. `count` is one for all, or one for each.

    In a padded batch, `lengths` has the number of rows that count in each cloud.
    """
    arrays = unpadded(clouds, lengths)
    views, counts = [as_points(array) for array in arrays], counts_in(arrays, count)
    sizes = [min(int(own), view.count) for own, view in zip(counts, views, strict=True)]
    batch = c.bg_batch((c.bg_points * len(views))(*views), len(views))
    attach(batch, "counts", counts)
    if starts is not None:
        attach(batch, "starts", integers(np.broadcast_to(starts, len(views)), "starts", np.uint64))
    rows, options = np.empty(sum(sizes), np.int64), c.bg_farthest_options(seed=as_seed(seed))
    if not views:
        return []
    run(device, "bg_farthest_batch", batch, options, rows, None)
    return np.split(rows, np.cumsum(sizes)[:-1])


def farthest_grid(
    shape: Sequence[int],
    count: int = 0,
    *,
    box: ArrayLike | None = None,
    costs: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    cells: bool = False,
    device: str | Device = "auto",
) -> Farthest:
    """By the shortest path through a grid of 1 to 3 axes. Higher `costs` draw more samples."""
    options = _options(count, radius, seed, keep, cells)
    return _choose(device, "bg_farthest_grid", [as_grid(shape, box)], shape, options, costs)


def farthest_mesh(
    vertices: ArrayLike,
    triangles: ArrayLike,
    count: int = 0,
    *,
    costs: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    cells: bool = False,
    device: str | Device = "auto",
) -> Farthest:
    """Vertices, by the shortest path over a mesh."""
    mesh, options = as_mesh(vertices, triangles), _options(count, radius, seed, keep, cells)
    options.with_triangles = True
    return _choose(device, "bg_farthest_mesh", [mesh], [mesh.vertices.count], options, costs)


def farthest_surface(
    points: ArrayLike,
    count: int = 0,
    *,
    cell_size: float = 0,
    costs: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    cells: bool = False,
    device: str | Device = "auto",
) -> Farthest:
    """Rows, by the shortest path over the surface that they lie on."""
    cloud, options = as_points(points), _options(count, radius, seed, keep, cells)
    options.cell_size = cell_size
    return _choose(device, "bg_farthest_surface", [cloud], [cloud.count], options, costs)


def farthest_level_set(
    volume: ArrayLike,
    level: float,
    count: int = 0,
    *,
    box: ArrayLike | None = None,
    costs: ArrayLike | None = None,
    radius: float = 0,
    seed: Seed = 0,
    keep: ArrayLike | None = None,
    cells: bool = False,
    device: str | Device = "auto",
) -> Farthest:
    """By the shortest path over the surface on which a 3-D array equals `level`."""
    values, options = real(volume, "volume"), _options(count, radius, seed, keep, cells)
    options.with_triangles = True
    domain = [as_grid(values.shape, box), as_points(values.ravel()), ctypes.c_double(level)]
    return _choose(device, "bg_farthest_level_set", domain, values.shape, options, costs)


def gradient_cost(
    image: ArrayLike, *, channels: bool = False, sigma: float = 2, device: str | Device = "auto"
) -> Floats:
    """Costs that are higher where an image or volume changes, over about `sigma` nodes.

    With `channels`, the last axis holds the colours.
    """
    values = real(image, "image")
    shape = values.shape[:-1] if channels else values.shape
    grid, costs = as_grid(shape, None), np.empty(shape)
    columns = as_points(
        values.reshape(math.prod(shape), values.shape[-1] if channels else 1), "image"
    )
    run(device, "bg_gradient_cost", grid, columns, ctypes.c_double(sigma), costs)
    return costs
