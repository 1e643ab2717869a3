"""Void-and-cluster sampling, and what goes with it."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Sequence
from typing import Any, Literal, get_args, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import (
    Floats,
    Rows,
    Seed,
    as_points,
    as_seed,
    attach,
    copied,
    doubles,
    integers,
    whole,
)
from bluegrain._batches import counts_in, unpadded
from bluegrain._devices import Device, run
from bluegrain._source import Count, Folder, Source
from bluegrain._tables import Coords, per_row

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
    seed: Seed, method: Method, effort: Effort, keep: ArrayLike | None
) -> c.bg_sample_options:
    options = c.bg_sample_options(
        seed=as_seed(seed),
        method=_choice(method, "method", Method),
        effort=_choice(effort, "effort", Effort),
    )
    if keep is not None:
        options.keep_count = attach(options, "keep", integers(keep, "keep", np.uint64))
    return options


@overload
def sample(
    points: Any,
    count: Count,
    *,
    coords: Coords = ...,
    by: str | ArrayLike | None = ...,
    each: bool = ...,
    sphere: bool = ...,
    normalize: bool = ...,
    periodic: ArrayLike | None = ...,
    seed: Seed = ...,
    method: Method = ...,
    effort: Effort = ...,
    order: Order = ...,
    importance: ArrayLike | None = ...,
    keep: ArrayLike | None = ...,
    initial: int = ...,
    kernel_size: float = ...,
    return_weights: Literal[False] = ...,
    host_memory: int = ...,
    temp: Folder = ...,
    device: str | Device = ...,
) -> Rows: ...
@overload
def sample(
    points: Any,
    count: Count,
    *,
    coords: Coords = ...,
    by: str | ArrayLike | None = ...,
    each: bool = ...,
    sphere: bool = ...,
    normalize: bool = ...,
    periodic: ArrayLike | None = ...,
    seed: Seed = ...,
    method: Method = ...,
    effort: Effort = ...,
    order: Order = ...,
    importance: ArrayLike | None = ...,
    keep: ArrayLike | None = ...,
    initial: int = ...,
    kernel_size: float = ...,
    return_weights: Literal[True],
    host_memory: int = ...,
    temp: Folder = ...,
    device: str | Device = ...,
) -> tuple[Rows, Floats]: ...
def sample(
    points: Any,
    count: Count,
    *,
    coords: Coords = None,
    by: str | ArrayLike | None = None,
    each: bool = False,
    sphere: bool = False,
    normalize: bool = False,
    periodic: ArrayLike | None = None,
    seed: Seed = 0,
    method: Method = "stratified",
    effort: Effort = "normal",
    order: Order = "progressive",
    importance: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    initial: int = 0,
    kernel_size: float = 0,
    return_weights: bool = False,
    host_memory: int = 0,
    temp: Folder = None,
    device: str | Device = "auto",
) -> Rows | tuple[Rows, Floats]:
    """The numbers of `count` evenly spaced rows that follow the data's density.

    Each row has the chance that it would have in a random sample, and every prefix is a good
    sample too; `order="input"` gives the same rows sorted, and sooner. Rows that are not finite are
    never chosen. The density is multiplied by `importance`, a value for each row. The rows in
    `keep` are included, and first unless sorted. A weight is the number of rows that a sample
    stands for. `effort` trades time for evenness. `initial` and `kernel_size` are for "classic".

    `count` may be a fraction. The points may be a table, whose columns `coords` names; `by` and
    `importance` may then be names too. With `by`, each group of equal labels is sampled on its own;
    they share the count in proportion, or with `each` all get it. A dict has a count or fraction
    for each label, and under "*" one for the others. `sphere` takes longitude and latitude,
    `normalize` scales each axis to its range, and distances wrap around the box `periodic`.

    Arrays that are not in memory, such as those of h5py, are read slice by slice.
    What does not fit in `host_memory` bytes (default: what is available) goes to files in `temp`.
    """
    source = Source(points, coords, sphere, normalize, periodic, device)
    source.limit(host_memory, temp)
    source.group(by, each)
    options = _options(seed, method, effort, keep)
    options.count, options.initial = source.count(count), whole(initial, "initial")
    options.kernel_size, options.order = kernel_size, _choice(order, "order", Order)
    source.give(options, "importance", importance, "importance")
    source.request.with_weights = bool(return_weights)
    with source.choose("sample", options) as picks:
        rows = copied(picks.rows, np.int64, picks.count)
        return (rows, copied(picks.weights, np.float64, picks.count)) if return_weights else rows


def sample_batch(
    clouds: Iterable[ArrayLike],
    count: float | Sequence[float],
    *,
    lengths: ArrayLike | None = None,
    seed: Seed = 0,
    effort: Effort = "normal",
    device: str | Device = "auto",
) -> list[Rows]:
    """A sample of each cloud, as by `sample`. `count` is one for all, or one for each.

    In a padded batch, `lengths` has the number of rows that count in each cloud.
    """
    arrays = unpadded(clouds, lengths)
    counts = counts_in(arrays, count)
    options = _options(seed, "stratified", effort, None)
    samples: dict[int, Rows] = {}
    for wanted in np.unique(counts).tolist():
        options.count = wanted
        numbers = np.flatnonzero(counts == options.count).tolist()
        for number, rows in zip(
            numbers, _sample_each([arrays[each] for each in numbers], options, device), strict=True
        ):
            if len(rows) < options.count:
                raise ValueError(
                    f"cloud {number} has {len(rows)} usable rows, for {wanted} samples"
                )
            samples[number] = rows
    return [samples[number] for number in range(len(arrays))]


def _sample_each(
    arrays: list[NDArray[Any]], options: c.bg_sample_options, device: str | Device
) -> list[Rows]:
    sizes = [len(array) for array in arrays]
    cloud, firsts = as_points(np.concatenate(arrays)), np.cumsum([0, *sizes])
    groups = c.bg_groups(group_count=len(arrays), each=True)
    labels = np.repeat(np.arange(len(arrays), dtype=np.int32), sizes)
    attach(groups, "labels", labels)
    rows, chosen = (
        np.empty(min(options.count * len(arrays), cloud.count), np.int64),
        ctypes.c_uint64(),
    )
    run(device, "bg_sample_groups", cloud, groups, options, rows, None, ctypes.byref(chosen))
    owners = labels[rows[: chosen.value]]
    own_rows = (rows[: chosen.value] - firsts[owners])[np.argsort(owners, kind="stable")]
    return np.split(own_rows, np.cumsum(np.bincount(owners, minlength=len(arrays)))[:-1])


def split(
    points: Any,
    parts: int,
    *,
    coords: Coords = None,
    by: str | ArrayLike | None = None,
    sphere: bool = False,
    normalize: bool = False,
    periodic: ArrayLike | None = None,
    seed: Seed = 0,
    effort: Effort = "normal",
    host_memory: int = 0,
    temp: Folder = None,
    device: str | Device = "auto",
) -> NDArray[np.int32]:
    """Each row's part, from 0 to `parts` - 1, or -1 if the row is not finite.

    There are 2 to 32 parts. Their sizes differ by at most one, and each is an even sample of the
    whole: `points[split(points, 5) == 0]` is a fifth of it. With `by`, each part also has its share
    of each group. The other options are those of `sample`.
    """
    source = Source(points, coords, sphere, normalize, periodic, device)
    source.limit(host_memory, temp)
    source.group(by)
    options = c.bg_split_options(
        seed=as_seed(seed),
        parts=whole(parts, "parts", 32),
        effort=_choice(effort, "effort", Effort),
    )
    with source.choose("split", options) as picks:
        return copied(picks.parts, np.int32, source.rows)


def entropy(
    points: ArrayLike,
    values: ArrayLike,
    count: int = 0,
    *,
    bins: int = 32,
    seed: Seed = 0,
    device: str | Device = "auto",
) -> Floats:
    """An importance for each row that is higher where the values near it are mixed.

    What is near follows from `count`, the samples to come; by default that is 1% of the rows.
    """
    cloud = as_points(points)
    options = c.bg_entropy_options(
        count=whole(count, "count"), seed=as_seed(seed), bins=whole(bins, "bins")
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
    seed: Seed = 0,
    method: Method = "stratified",
    effort: Effort = "normal",
    importance: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    device: str | Device = "auto",
) -> int:
    """A small count at which `sample` has a mean local error of at most `max_error`."""
    cloud, columns, count = as_points(points), as_points(values, "values"), ctypes.c_uint64()
    options = _options(seed, method, effort, keep)
    if method == "classic" and effort != "normal":
        raise ValueError('effort is for method="stratified"')
    if importance is not None:
        attach(
            options, "importance", doubles(per_row(points, importance), "importance", cloud.count)
        )
    limit = ctypes.c_double(max_error)
    run(device, "bg_count_for_error", cloud, columns, options, limit, ctypes.byref(count))
    return count.value
