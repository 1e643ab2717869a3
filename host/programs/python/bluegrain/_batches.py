"""Many clouds at once."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluegrain._arrays import integers, real
from bluegrain._library import library
from bluegrain._source import as_amount, survey

library.bg_amount_count.restype = ctypes.c_uint64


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


def _count_in(cloud: NDArray[Any], fraction: float) -> int:
    return int(library.bg_amount_count(as_amount(fraction), ctypes.c_uint64(survey(cloud)[0])))


def counts_in(clouds: list[NDArray[Any]], count: float | Sequence[float]) -> NDArray[Any]:
    """The count for each cloud of a batch, from one for all or one for each."""
    wanted = np.broadcast_to(count, len(clouds))
    if wanted.dtype.kind == "f" and (wanted <= 1).all():
        wanted = np.array([_count_in(*pair) for pair in zip(clouds, wanted, strict=True)])
    return integers(wanted, "count", np.uint64)
