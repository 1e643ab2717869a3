"""Judging a sample."""

from __future__ import annotations

import ctypes
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bluegrain import _structs as c
from bluegrain._arrays import Floats, as_box, as_points, doubles, whole
from bluegrain._devices import Device, run
from bluegrain._library import invoke
from bluegrain._source import bounds_of

_MAX_SIDE = 4096


@dataclass(frozen=True)
class Rings:
    """For each ring of a spectrum: its cycles a unit of length, mean power and anisotropy in dB."""

    frequencies: Floats
    mean: Floats
    anisotropy: Floats


@dataclass(frozen=True)
class Spacing:
    """The least and the mean distance to the nearest other point, and the relative radius.

    `pairs` counts pairs in even bins of distance up to `reach`, and `correlation` is that over
    what random points have.
    """

    least: float
    mean_nearest: float
    rho: float
    reach: float
    pairs: Floats
    correlation: Floats


@dataclass(frozen=True)
class Coverage:
    """The largest distance to a sample, and the error in density over that of random sampling.

    The last two are the samples' share of the data's outermost 1% and 10%, where 1 is fair.
    """

    radius: float
    density_error: float
    outer_hundredth: float = math.nan
    outer_tenth: float = math.nan


def power_spectrum(
    points: ArrayLike, box: ArrayLike, side: int = 256, *, device: str | Device = "auto"
) -> Floats:
    """The periodogram on the first two axes, with zero at the centre; white noise has 1."""
    side = whole(side, "side", 31)
    power = np.empty((min(side, _MAX_SIDE),) * 2)
    run(device, "bg_power_spectrum", as_points(points), as_box(box), side, power)
    return power


def spectrum_rings(power: ArrayLike, box: ArrayLike) -> Rings:
    """Sums up a spectrum, or the mean of several, in rings around its centre."""
    values, count = doubles(power, "power"), ctypes.c_uint32()
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise ValueError(f"power must be square, not of the shape {values.shape}")
    rings = np.empty((len(values) // 2, 3))
    invoke("bg_spectrum_rings", values, as_box(box), len(values), rings, ctypes.byref(count))
    return Rings(*rings[: count.value].T)


def spacing(
    points: ArrayLike,
    box: ArrayLike | None = None,
    *,
    periodic: bool = False,
    reach: float = 0,
    device: str | Device = "auto",
) -> Spacing:
    """The distances between points in a box, which by default is their bounds."""
    domain = as_box(bounds_of(points) if box is None else box, periodic)
    found = c.bg_spacing(reach=reach)
    run(device, "bg_measure_spacing", as_points(points), domain, found)
    curves = np.array(found.pairs), np.array(found.correlation)
    return Spacing(found.least, found.mean_nearest, found.rho, found.reach, *curves)


def coverage(data: ArrayLike, samples: ArrayLike, *, device: str | Device = "auto") -> Coverage:
    """How well the points in `samples` stand for those in `data`."""
    found = c.bg_coverage()
    run(
        device, "bg_measure_coverage", as_points(data, "data"), as_points(samples, "samples"), found
    )
    return Coverage(found.radius, found.density_error, found.outer_hundredth, found.outer_tenth)
