"""Poisson-disk sampling."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import (
    Floats,
    Rows,
    Seed,
    as_box,
    as_mesh,
    as_seed,
    attach,
    copied,
    doubles,
    integers,
    real,
)
from bluegrain._devices import Device, run
from bluegrain._labels import Labeller
from bluegrain._library import library
from bluegrain._source import Source, is_fraction
from bluegrain._tables import Coords


@dataclass(frozen=True)
class Disks:
    """Samples, in an order whose prefixes have the classes in proportion.

    `sources` are their rows of a cloud or triangles of a mesh, and `barycentric` their places in
    those triangles. `radii` is the least distance for each pair of classes. `fill` is the least
    share of its target count that a class reached.
    """

    points: Floats
    classes: NDArray[np.uint8]
    sources: Rows | None
    barycentric: Floats | None
    radii: Floats
    fill: float


def _options(
    radius: ArrayLike | None,
    count: ArrayLike | None,
    r_matrix: ArrayLike | None,
    rho: float,
    seed: Seed,
) -> c.bg_poisson_options:
    options = c.bg_poisson_options(seed=as_seed(seed), rho=rho)
    if r_matrix is not None:
        shape = np.shape(r_matrix)
        if radius is not None or count is not None:
            raise ValueError("r_matrix gives all distances, and goes with neither radius nor count")
        if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
            raise ValueError(f"r_matrix must be square, not of the shape {shape}")
        attach(options, "r_matrix", doubles(np.ravel(r_matrix), "r_matrix"))
        options.class_count = shape[0]
        return options
    if radius is not None and count is None:
        options.class_count = attach(options, "radii", doubles(radius, "radius"))
    elif count is not None and radius is None:
        options.class_count = attach(options, "counts", integers(count, "count", np.uint64))
    if not options.class_count or np.asarray(count if radius is None else radius).ndim > 1:
        raise ValueError("give either a radius or a count, or one for each class")
    return options


def _disks(made: c.bg_poisson_result) -> Disks:
    return Disks(
        copied(made.points, np.float64, made.count, made.dimensions),
        copied(made.classes, np.uint8, made.count),
        made.sources and copied(made.sources, np.int64, made.count),
        made.barycentric and copied(made.barycentric, np.float64, made.count, 3),
        copied(made.radii, np.float64, made.class_count, made.class_count),
        made.fill,
    )


def _throw(
    device: str | Device,
    name: str,
    domain: Sequence[ctypes.Structure],
    options: c.bg_poisson_options,
) -> Disks:
    pointer = ctypes.POINTER(c.bg_poisson_result)()
    try:
        run(device, name, *domain, options, ctypes.byref(pointer))
        return _disks(pointer.contents)
    finally:
        library.bg_poisson_free(pointer)


def poisson_box(
    box: ArrayLike,
    *,
    radius: ArrayLike | None = None,
    count: ArrayLike | None = None,
    r_matrix: ArrayLike | None = None,
    periodic: bool = False,
    density: ArrayLike | None = None,
    equal_between_classes: bool = False,
    rho: float = 0,
    seed: Seed = 0,
    device: str | Device = "auto",
) -> Disks:
    """Samples that keep a least distance, in a box with a (low, high) for each of 1 to 6 axes.

    One `radius` without `rho` fills the box. A `count` is met exactly. A list of either gives
    classes, whose counts or radii follow from `rho`, 0.67 by default. In their place, `r_matrix`
    gives the least distance for each pair of classes. `density` is an image of values from 0 to 1
    over a 2-D box, as [y, x] or [y, x, class]; radii are divided by its root.
    """
    options = _options(radius, count, r_matrix, rho, seed)
    options.equal_between_classes = bool(equal_between_classes)
    if density is not None:
        pixels = np.require(real(density, "density"), np.float32, ["C", "A"])
        if pixels.ndim not in (2, 3):
            raise ValueError(f"density must have 2 or 3 axes, not the shape {pixels.shape}")
        height, width, channels = np.atleast_3d(pixels).shape
        options.density = ctypes.pointer(c.bg_density(pixels.ctypes.data, width, height, channels))
    return _throw(device, "bg_poisson_box", [as_box(box, periodic)], options)


def poisson_mesh(
    vertices: ArrayLike,
    triangles: ArrayLike,
    *,
    radius: ArrayLike | None = None,
    count: ArrayLike | None = None,
    r_matrix: ArrayLike | None = None,
    scales: ArrayLike | None = None,
    rho: float = 0,
    seed: Seed = 0,
    device: str | Device = "auto",
) -> Disks:
    """As `poisson_box`, on a mesh. `scales` has a factor on the radii for each vertex."""
    mesh, options = as_mesh(vertices, triangles), _options(radius, count, r_matrix, rho, seed)
    if scales is not None:
        attach(options, "radius_scales", doubles(scales, "scales", mesh.vertices.count))
    return _throw(device, "bg_poisson_mesh", [mesh], options)


def _order_radii(options: c.bg_poisson_options, radii: Mapping[Any, float], by: Labeller) -> None:
    own = by.by_group(radii, "radius")
    if len(own) < len(by.labels):
        raise ValueError(f"radius must have an entry for each class of by: {by.labels}")
    rising = doubles([own[group] for group in sorted(own)], "radius")
    options.class_count = attach(options, "radii", rising)


def poisson_cloud(
    points: Any,
    *,
    radius: ArrayLike | Mapping[Any, float] | None = None,
    count: ArrayLike | Mapping[Any, float] | None = None,
    r_matrix: ArrayLike | None = None,
    scales: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    prefer: str | ArrayLike | None = None,
    coords: Coords = None,
    by: str | ArrayLike | None = None,
    each: bool = False,
    sphere: bool = False,
    normalize: bool = False,
    periodic: ArrayLike | None = None,
    rho: float = 0,
    seed: Seed = 0,
    device: str | Device = "auto",
) -> Disks:
    """As `poisson_box`, among a cloud's rows. `scales` has a factor on the radii for each row.

    The rows in `keep` come first, and the higher value of `prefer` wins a conflict. With `by`, one
    radius or count samples each group on its own. A radius for each label, in their rising order or
    as a dict, makes them the classes. The other options are those of `sample`; the result's points
    are in the space that they make.
    """
    source = Source(points, coords, sphere, normalize, periodic, device)
    source.group(by, each)
    counts: Any = count
    if isinstance(counts, Mapping) or is_fraction(counts):
        counts = source.count(counts) or 1
    options = _options(
        list(radius.values()) if isinstance(radius, Mapping) else radius,
        counts,
        r_matrix,
        rho,
        seed,
    )
    if isinstance(radius, Mapping) and by is None:
        raise ValueError("a dict of radii needs by")
    if isinstance(radius, Mapping):
        source.on_labels = partial(_order_radii, options, radius)
    source.give(options, "radius_scales", scales, "scales")
    source.give(options, "preferences", prefer, "prefer")
    if keep is not None:
        options.keep_count = attach(options, "keep", integers(keep, "keep", np.uint64))
    with source.choose("poisson", options) as picks:
        return _disks(picks.poisson.contents)
