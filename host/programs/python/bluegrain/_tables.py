"""Columns of arrays and of pandas, Polars and Arrow tables, none of which needs to be installed.

What is not in memory, such as a memory map or an h5py or Zarr array, stays so until it is sliced.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluegrain._arrays import Floats, as_array, real

Coords = Iterable[Hashable] | None

_SIGNS_OF_MEMORY = ("__array_interface__", "__dlpack__", "to_numpy")
_LATITUDE = re.compile(r"(decimal)?lat(itude)?([\W_].*)?", re.IGNORECASE)


def is_lazy(values: object) -> bool:
    """Whether these have a shape and can be sliced, but are not in memory."""
    if isinstance(values, np.ndarray):
        return isinstance(values, np.memmap)
    is_held = any(hasattr(type(values), sign) for sign in _SIGNS_OF_MEMORY)
    return hasattr(values, "shape") and hasattr(values, "__getitem__") and not is_held


class Derived:
    """A lazy array, whose rows a function makes."""

    def __init__(self, rows: int, make: Callable[[slice], Any]) -> None:
        self.make, first = make, as_array(make(slice(0, 1)))
        self.shape, self.dtype = (rows, *first.shape[1:]), first.dtype

    def __getitem__(self, rows: slice) -> Any:
        return self.make(rows)

    def __array__(self, *_: object, **__: object) -> NDArray[Any]:
        return as_array(self[:])


def names_of(table: Any) -> list[Hashable] | None:
    """Of its columns, if it says."""
    names = getattr(table, "column_names", None) or getattr(table, "columns", None)
    names = getattr(getattr(table, "dtype", None), "names", None) if names is None else names
    return None if names is None else list(names)


def column(table: Any, name: Hashable) -> Any:
    """By its name, or in a plain array by its number."""
    names = names_of(table)
    if names is not None and name not in names:
        raise ValueError(f"the table has no column {name!r}; it has {names}")
    if is_lazy(table):
        return Derived(table.shape[0], lambda rows: _held_column(table[rows], name))
    return _held_column(table, name)


def _held_column(table: Any, name: Any) -> Any:
    if names_of(table) is not None or not (hasattr(table, "dtype") or isinstance(table, Sequence)):
        return table[name]
    array = table if isinstance(table, np.ndarray) else as_array(table)
    width = array.shape[1] if array.ndim == 2 else 0
    if not isinstance(name, (int, np.integer)):
        raise ValueError(f"the points are no table, and have no column {name!r}")
    if not -width <= name < width:
        raise IndexError(f"the points have {width} columns, and no column {name}")
    return array[:, name]


def _aligned(series: Any, index: Any) -> Any:
    if series.index.equals(index):
        return series
    if not series.index.is_unique:
        raise ValueError("a Series goes with the table by its index, which has a label twice")
    lacking = index[~index.isin(series.index)]
    if len(lacking):
        raise ValueError(
            f"a Series goes with the table by its index, which lacks {len(lacking)} of the "
            f"table's labels, such as {lacking[0]}; .to_numpy() goes by position"
        )
    return series.reindex(index)


def per_row(table: Any, values: Any) -> Any:
    """The table's column if `values` names one, and else the values in the table's order."""
    if isinstance(values, str):
        return column(table, values)
    is_indexed = all(hasattr(each, "iloc") for each in (table, values))
    return _aligned(values, table.index) if is_indexed else values


def as_times(values: Any) -> NDArray[Any] | None:
    """As datetime64 or timedelta64; None if they are neither."""
    if getattr(getattr(values, "dtype", None), "tz", None) is not None:
        return np.asarray(values, "datetime64[ns]")
    array = as_array(values)
    return array if array.dtype.kind in "mM" else None


def seconds(times: NDArray[Any]) -> Floats:
    """From the earliest, so that nanoseconds are not rounded away. NaT becomes NaN."""
    if np.datetime_data(times.dtype)[0] in "YM" and times.dtype.kind == "M":
        times = times.astype("datetime64[D]")
    known = times[~np.isnat(times)]
    if not known.size:
        return np.full(times.shape, np.nan)
    return np.asarray((times - known.min()) / np.timedelta64(1, "s"), np.float64)


def axis_names(coords: Iterable[Hashable], sphere: bool = False) -> list[Hashable]:
    """On the globe, a latitude comes second."""
    given = [coords] if isinstance(coords, str) else coords
    names = [name.item() if isinstance(name, np.generic) else name for name in given]
    if not names:
        raise ValueError("coords must name at least one column")
    return sorted(names, key=lambda name: sphere and bool(_LATITUDE.fullmatch(str(name))))


def _axis(values: Any, name: Hashable, takes_dates: bool) -> Any:
    if is_lazy(values) and as_times(values[0:1]) is None:
        return values
    times = as_times(values)
    if times is not None and not takes_dates:
        raise ValueError(
            f"{name!r} holds times, whose unit is not the others'; pass normalize=True"
        )
    return real(values, f"column {name!r}") if times is None else seconds(times)


def coordinates(table: Any, names: list[Hashable], takes_dates: bool) -> Any:
    """The named columns, side by side."""
    axes = [_axis(column(table, name), name, takes_dates) for name in names]
    if len({axis.shape[:1] for axis in axes}) > 1:
        raise ValueError(f"the columns {names} differ in length")

    def stack(rows: slice) -> NDArray[Any]:
        if is_lazy(table) and all(map(is_lazy, axes)):
            block = table[rows]  # once for all columns
            parts = [_held_column(block, name) for name in names]
        else:
            parts = [axis[rows] for axis in axes]
        pairs = zip(parts, names, strict=True)
        return np.column_stack([real(part, f"column {name!r}") for part, name in pairs])

    return Derived(axes[0].shape[0], stack) if any(map(is_lazy, axes)) else stack(slice(None))
