"""Columns of pandas, Polars and Arrow tables, none of which needs to be installed."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluegrain._arrays import Floats, as_array, real

Coords = Sequence[Hashable] | None


def _names_of(table: Any) -> list[Hashable] | None:
    names = getattr(table, "column_names", None) or getattr(table, "columns", None)
    return None if names is None else list(names)


def column(table: Any, name: Hashable) -> Any:
    """By its name, or in a plain array by its number."""
    if (isinstance(table, np.ndarray) and table.dtype.names is None) or hasattr(table, "detach"):
        if not isinstance(name, int):
            raise ValueError(f"the points are no table, and have no column {name!r}")
        return table[:, name]
    names = _names_of(table)
    if names is not None and name not in names:
        raise ValueError(f"the table has no column {name!r}; it has {names}")
    return table[name]


def per_row(table: Any, values: Any) -> Any:
    """The table's column if `values` names one, and else the values themselves."""
    return column(table, values) if isinstance(values, str) else values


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


def coordinates(table: Any, coords: Sequence[Hashable], takes_dates: bool) -> NDArray[Any]:
    """The named columns, side by side."""
    axes = []
    for name in [coords] if isinstance(coords, str) else coords:
        values = column(table, name)
        times = as_times(values)
        if times is not None and not takes_dates:
            raise ValueError(
                f"{name!r} holds times, whose unit is not the others'; pass normalize=True"
            )
        axes.append(real(values, f"column {name!r}") if times is None else seconds(times))
    if not axes:
        raise ValueError("coords must name at least one column")
    return np.column_stack(axes)


def _is_missing(label: Any) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA does not say."""
    return label is None or not isinstance(same := label == label, (bool, np.bool_)) or not same


def _as_labels(values: Any) -> NDArray[Any]:
    """Beside a missing one, NumPy makes floats of a table's integers, and so rounds large ones."""
    labels = as_array(values)
    if labels.dtype.kind == "f" and (np.abs(labels) >= 2.0**53).any():
        for name in ("to_pylist", "to_list"):
            if hasattr(values, name):
                return np.array(getattr(values, name)(), object)
    return labels


def number_labels(values: Any, rows: int, name: str) -> tuple[NDArray[np.int32], list[Any]]:
    """Each row's place among the distinct labels, and those in rising order, a missing one last."""
    labels = _as_labels(values)
    if labels.shape != (rows,):
        raise ValueError(f"{name} must have the shape ({rows},), not {labels.shape}")
    if labels.dtype == object:
        cells = labels.tolist()
        distinct = set(cells)
        known = sorted(
            (each for each in distinct if not _is_missing(each)),
            key=lambda each: (isinstance(each, str), each),
        )
        places = {label: place for place, label in enumerate(known)}
        numbers = np.array([places.get(cell, len(known)) for cell in cells], np.int32)
        return numbers, known + [None] * (len(known) < len(distinct))
    if labels.dtype.kind in "iu" and rows and labels.min() >= 0 and labels.max() < max(rows, 256):
        is_used = np.bincount(labels.astype(np.intp, copy=False)) > 0
        return (np.cumsum(is_used, dtype=np.int32) - 1)[labels], np.flatnonzero(is_used).tolist()
    found, inverse = np.unique(labels, return_inverse=True)
    return inverse.astype(np.int32), found.tolist()


def _names_columns(table: Any, by: Any) -> bool:
    """Whether these are names of the table's columns, and so no label for each row."""
    names = _names_of(table) or []
    is_list = isinstance(by, (list, tuple)) and 0 < len(by) <= len(names)
    return is_list and all(isinstance(name, str) and name in names for name in by)


def number_groups(table: Any, by: Any, rows: int) -> tuple[NDArray[np.int32], list[Any]]:
    """As `number_labels`, for labels or the names of columns. Several names give tuples."""
    if not _names_columns(table, by):
        return number_labels(per_row(table, by), rows, "by")
    numbers, labels = zip(*(number_labels(table[name], rows, "by") for name in by), strict=True)
    found, inverse = np.unique(np.column_stack(numbers), axis=0, return_inverse=True)
    tuples = [tuple(own[at] for own, at in zip(labels, row, strict=True)) for row in found.tolist()]
    return inverse.reshape(-1).astype(np.int32), tuples
