"""Sampling trajectories."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bluegrain import _structs as c
from bluegrain._arrays import Rows, Seed, as_seed, attach, doubles, whole
from bluegrain._devices import Device, run
from bluegrain._labels import number_labels
from bluegrain._source import Source
from bluegrain._tables import Coords, as_times, per_row, seconds


def sample_tracks(
    points: Any,
    ids: str | ArrayLike,
    times: str | ArrayLike,
    count: int = 0,
    *,
    total: int = 0,
    coords: Coords = None,
    sphere: bool = False,
    normalize: bool = False,
    seed: Seed = 0,
    swaps: int = 0,
    step: float | timedelta | np.timedelta64 = 0,
    device: str | Device = "auto",
) -> Rows:
    """Shows `count` evenly spread tracks at each time, or `total` whole tracks in all.

    `ids` are equal for the rows of one track. Gives each row the number of the unbroken stretch in
    which it is shown, or -1. `step` bins the times; for datetime64 it is a timedelta. `swaps` is
    how many tracks may be exchanged at each. The other options are those of `sample`.
    """
    source = Source(points, coords, sphere, normalize, device=device)
    moments = per_row(points, times)
    dates = as_times(moments)
    if step and isinstance(step, (timedelta, np.timedelta64)) != (dates is not None):
        raise ValueError("step is a timedelta if the times are dates, and else a number")
    if isinstance(step, (timedelta, np.timedelta64)):
        step = float(np.timedelta64(step) / np.timedelta64(1, "s"))
    tracks = c.bg_tracks()
    attach(
        tracks,
        "ids",
        number_labels(points, ids, source.rows, "ids", are_ids=True)[0].astype(np.uint64),
    )
    attach(
        tracks, "times", doubles(moments if dates is None else seconds(dates), "times", source.rows)
    )
    options = c.bg_tracks_options(
        count=whole(count, "count"),
        total=whole(total, "total"),
        seed=as_seed(seed),
        swaps=whole(swaps, "swaps"),
        step=step,
    )
    segments = np.empty(source.rows, np.int64)
    with source.open() as opened:
        source.warn_of_units(stacklevel=2)
        tracks.points = opened.points
        run(device, "bg_sample_tracks", tracks, options, segments)
    return segments
