"""Void-and-cluster sampling, and what goes with it."""

from __future__ import annotations

import ctypes
from contextlib import nullcontext
from os import PathLike
from typing import Literal, get_args, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import Floats, Rows, as_points, attach, doubles, integers, whole
from bluegrain._devices import Device, run
from bluegrain._streams import Stream, is_lazy

Method = Literal["stratified", "classic"]
Effort = Literal["normal", "low", "high"]
Order = Literal["progressive", "input"]


def _choice(value: str, name: str, kind: object) -> int:
    """The number that a word has in the C enumeration, which lists them in the same order."""
    words = get_args(kind)
    if value not in words:
        raise ValueError(f"{name} must be one of {words}, not {value!r}")
    return words.index(value)


def _options(
    rows: int,
    seed: int,
    method: Method,
    effort: Effort,
    importance: ArrayLike | None,
    keep: ArrayLike | None,
) -> c.bg_sample_options:
    options = c.bg_sample_options(
        seed=whole(seed, "seed"),
        method=_choice(method, "method", Method),
        effort=_choice(effort, "effort", Effort),
    )
    if method == "classic" and effort != "normal":
        raise ValueError('effort is for method="stratified"')
    if importance is not None:
        attach(options, "importance", doubles(importance, "importance", rows))
    if keep is not None:
        options.keep_count = attach(options, "keep", integers(keep, "keep", np.uint64))
    return options


@overload
def sample(
    points: ArrayLike,
    count: int,
    *,
    seed: int = ...,
    method: Method = ...,
    effort: Effort = ...,
    order: Order = ...,
    importance: ArrayLike | None = ...,
    keep: ArrayLike | None = ...,
    initial: int = ...,
    kernel_size: float = ...,
    return_weights: Literal[False] = ...,
    host_memory: int = ...,
    temp: str | PathLike[str] | None = ...,
    device: str | Device = ...,
) -> Rows: ...
@overload
def sample(
    points: ArrayLike,
    count: int,
    *,
    seed: int = ...,
    method: Method = ...,
    effort: Effort = ...,
    order: Order = ...,
    importance: ArrayLike | None = ...,
    keep: ArrayLike | None = ...,
    initial: int = ...,
    kernel_size: float = ...,
    return_weights: Literal[True],
    host_memory: int = ...,
    temp: str | PathLike[str] | None = ...,
    device: str | Device = ...,
) -> tuple[Rows, Floats]: ...
def sample(
    points: ArrayLike,
    count: int,
    *,
    seed: int = 0,
    method: Method = "stratified",
    effort: Effort = "normal",
    order: Order = "progressive",
    importance: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    initial: int = 0,
    kernel_size: float = 0,
    return_weights: bool = False,
    host_memory: int = 0,
    temp: str | PathLike[str] | None = None,
    device: str | Device = "auto",
) -> Rows | tuple[Rows, Floats]:
    """The numbers of `count` evenly spaced rows that follow the data's density.

    Each row has the chance that it would have in a random sample, and every prefix is a good
    sample too; `order="input"` gives the same rows sorted, and sooner. Rows that are not finite are
    never chosen. The density is multiplied by `importance`, a value for each row. The rows in
    `keep` are included, and first unless sorted. A weight is the number of rows that a sample
    stands for. `effort` trades time for evenness. `initial` and `kernel_size` are for "classic".

    Points and importance that are not in memory, such as an h5py array, are read slice by slice.
    What does not fit in `host_memory` bytes (default: what is available) goes to files in `temp`.
    """
    streams = (is_lazy(points) or host_memory > 0) and method == "stratified" and keep is None
    if host_memory and not streams:
        raise ValueError('host_memory is for method="stratified", without rows to keep')
    stream = Stream(points, importance, host_memory, temp) if streams else None
    cloud = stream.struct if stream else as_points(points)
    options = _options(cloud.count, seed, method, effort, None if stream else importance, keep)
    options.count, options.initial = whole(count, "count"), whole(initial, "initial")
    options.kernel_size, options.order = kernel_size, _choice(order, "order", Order)
    if method != "classic" and (initial or kernel_size):
        raise ValueError('initial and kernel_size are for method="classic"')
    # The library refuses a count above the rows before it writes anything.
    rows = np.empty(min(options.count, cloud.count), np.int64)
    weights = np.empty(len(rows)) if return_weights else None
    with stream or nullcontext():
        run(device, "bg_sample_stream" if stream else "bg_sample", cloud, options, rows, weights)
    return rows if weights is None else (rows, weights)


def split(
    points: ArrayLike,
    parts: int,
    *,
    seed: int = 0,
    effort: Effort = "normal",
    device: str | Device = "auto",
) -> NDArray[np.int32]:
    """Each row's part, from 0 to `parts` - 1, or -1 if the row is not finite.

    There are 2 to 32 parts. Their sizes differ by at most one, and each is an even sample of the
    whole: `points[split(points, 5) == 0]` is a fifth of it.
    """
    cloud = as_points(points)
    options = c.bg_split_options(
        seed=whole(seed, "seed"),
        parts=whole(parts, "parts", 32),
        effort=_choice(effort, "effort", Effort),
    )
    labels = np.empty(cloud.count, np.int32)
    run(device, "bg_split", cloud, options, labels)
    return labels


def entropy(
    points: ArrayLike,
    values: ArrayLike,
    count: int = 0,
    *,
    bins: int = 32,
    seed: int = 0,
    device: str | Device = "auto",
) -> Floats:
    """An importance for each row that is higher where the values near it are mixed.

    What is near follows from `count`, the samples to come; by default that is 1% of the rows.
    """
    cloud = as_points(points)
    options = c.bg_entropy_options(
        count=whole(count, "count"), seed=whole(seed, "seed"), bins=whole(bins, "bins")
    )
    importance = np.empty(cloud.count)
    run(device, "bg_entropy", cloud, as_points(values, "values"), options, importance)
    return importance


def local_error(
    points: ArrayLike,
    values: ArrayLike,
    rows: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    device: str | Device = "auto",
) -> Floats:
    """For each sample, from 0 to 1: how far the nearby samples' values are from the data's."""
    subset = c.bg_subset()
    subset.count = attach(subset, "indices", integers(rows, "rows", np.uint64))
    if weights is not None:
        attach(subset, "weights", doubles(weights, "weights", subset.count))
    errors = np.empty(subset.count)
    run(device, "bg_local_error", as_points(points), as_points(values, "values"), subset, errors)
    return errors


def count_for_error(
    points: ArrayLike,
    values: ArrayLike,
    max_error: float,
    *,
    seed: int = 0,
    method: Method = "stratified",
    effort: Effort = "normal",
    importance: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    device: str | Device = "auto",
) -> int:
    """A small count at which `sample` has a mean local error of at most `max_error`."""
    cloud, columns, count = as_points(points), as_points(values, "values"), ctypes.c_uint64()
    options = _options(cloud.count, seed, method, effort, importance, keep)
    limit = ctypes.c_double(max_error)
    run(device, "bg_count_for_error", cloud, columns, options, limit, ctypes.byref(count))
    return count.value


def sample_tracks(
    points: ArrayLike,
    ids: ArrayLike,
    times: ArrayLike,
    count: int,
    *,
    seed: int = 0,
    swaps: int = 0,
    step: float = 0,
    device: str | Device = "auto",
) -> Rows:
    """Shows `count` evenly spread tracks at each time; `ids` are equal for the rows of one track.

    Gives each row the number of the unbroken stretch in which it is shown, or -1. `step` bins the
    times, and `swaps` is how many tracks may be exchanged at each.
    """
    cloud, names = as_points(points), np.asarray(ids)
    if names.shape != (cloud.count,):
        raise ValueError(f"ids must have the shape ({cloud.count},), not {names.shape}")
    tracks = c.bg_tracks(cloud)
    attach(tracks, "ids", np.unique(names, return_inverse=True)[1].astype(np.uint64))
    attach(tracks, "times", doubles(times, "times", cloud.count))
    options = c.bg_tracks_options(
        count=whole(count, "count"),
        seed=whole(seed, "seed"),
        swaps=whole(swaps, "swaps"),
        step=step,
    )
    segments = np.empty(cloud.count, np.int64)
    run(device, "bg_sample_tracks", tracks, options, segments)
    return segments
