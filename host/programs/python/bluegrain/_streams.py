"""Points that are read slice by slice: memory maps, h5py and Zarr arrays, and their like."""

from __future__ import annotations

import ctypes
import os
from typing import Any

import numpy as np

from bluegrain._arrays import as_points, real, whole
from bluegrain._structs import bg_stream

_READ = ctypes.CFUNCTYPE(
    ctypes.c_int,
    ctypes.c_void_p,
    ctypes.c_uint64,
    ctypes.c_uint64,
    ctypes.c_void_p,
    ctypes.c_void_p,
)
_SIGNS_OF_MEMORY = ("__array_interface__", "__dlpack__", "to_numpy")


def is_lazy(values: object) -> bool:
    """Whether these have a shape and can be sliced, but are not in memory."""
    if isinstance(values, np.ndarray):
        return isinstance(values, np.memmap)
    is_held = any(hasattr(type(values), sign) for sign in _SIGNS_OF_MEMORY)
    return hasattr(values, "shape") and hasattr(values, "__getitem__") and not is_held


def _copy(source: Any, first: int, count: int, address: int, kind: Any, width: int) -> None:
    block = real(source[first : first + count], "a slice")
    if block.size != count * width:
        raise ValueError(f"a slice of {count} rows has the shape {block.shape}")
    packed = np.ascontiguousarray(block, kind)
    ctypes.memmove(address, packed.ctypes.data, packed.nbytes)


class Stream:
    """A bg_stream, for a `with` block, whose end raises what reading has raised."""

    def __init__(
        self, points: Any, importance: Any, memory: int, temp: str | os.PathLike[str] | None
    ) -> None:
        points = points if is_lazy(points) else real(points, "points")
        first_row = as_points(points[0:1])
        self.rows = int(points.shape[0])
        if importance is not None and not is_lazy(importance):
            importance = real(importance, "importance")
        if importance is not None and tuple(importance.shape) not in ((self.rows,), (self.rows, 1)):
            raise ValueError(
                f"importance must have {self.rows} values, not the shape {importance.shape}"
            )
        self.points, self.importance = points, importance
        self.failure: BaseException | None = None
        self.callback = _READ(self.read)
        self.struct = bg_stream(
            count=self.rows,
            dimensions=first_row.dimensions,
            type=first_row.type,
            read=ctypes.cast(self.callback, ctypes.c_void_p),
            has_importance=importance is not None,
            memory=whole(memory, "host_memory"),
            temp_folder=None if temp is None else os.fsencode(temp),
        )

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        if self.failure:
            raise self.failure from None

    def read(self, _: object, first: int, count: int, points: int, importance: int | None) -> int:
        """The library's callback."""
        try:
            kind = np.float32 if self.struct.type == 1 else np.float64
            _copy(self.points, first, count, points, kind, self.struct.dimensions)
            if importance:
                _copy(self.importance, first, count, importance, np.float64, 1)
        except BaseException as cause:
            self.failure = cause
            return 1
        return 0
