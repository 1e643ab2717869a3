"""From labels to groups, which the library numbers."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluegrain._arrays import as_array
from bluegrain._library import invoke
from bluegrain._tables import is_lazy, names_of, per_row

Numbers = NDArray[np.int32]


def _or_none(label: Any) -> Any:
    """NaN and NaT differ from themselves, and pandas' NA does not say."""
    return label if isinstance(same := label == label, (bool, np.bool_)) and same else None


def _as_labels(values: Any) -> NDArray[Any]:
    """NumPy loses a mask and a dictionary's nulls, and rounds large integers beside a null."""
    labels = as_array(values)
    has_gaps = np.ma.isMaskedArray(values) or (hasattr(values, "to_pylist") and values.null_count)
    if has_gaps or (labels.dtype.kind == "f" and (np.abs(labels) >= 2.0**53).any()):
        for name in ("to_pylist", "to_list", "tolist"):
            if hasattr(values, name):
                return np.array(getattr(values, name)(), object)
    return labels


def _distinct(labels: NDArray[Any]) -> tuple[NDArray[Any], list[Any]]:
    """Each row's place in a list of the labels."""
    if labels.dtype == object:
        places: dict[Any, int] = {}
        own = np.array([places.setdefault(cell, len(places)) for cell in labels.tolist()], np.intp)
        return own, [_or_none(label) for label in places]
    if labels.dtype.kind in "iu" and labels.size and 0 <= labels.min() <= labels.max() < 1 << 16:
        is_used = np.bincount(labels.astype(np.intp, copy=False)) > 0
        return (np.cumsum(is_used, dtype=np.int32) - 1)[labels], np.flatnonzero(is_used).tolist()
    found, inverse = np.unique(labels, return_inverse=True)
    return inverse, [_or_none(label) for label in found.tolist()]


def _cells(labels: tuple[Any, ...]) -> list[bytes | None]:
    """Text goes as it is, and other values as their ranks."""
    known = set(labels) - {None}
    if all(isinstance(label, str) for label in known):
        cells = {label: label.encode(errors="surrogatepass") for label in known}
    elif all(isinstance(label, bytes) for label in known):
        cells = {label: label for label in known}
    else:
        rising = sorted(known, key=lambda label: (isinstance(label, str), label))
        cells = {label: b"%d" % rank for rank, label in enumerate(rising)}
    return [None if label is None else cells[label].replace(b"\0", b"\xc0\x80") for label in labels]


class Labeller:
    """Takes labels, or the names of their columns. Several names make tuples."""

    def __init__(self, table: Any, by: Any, rows: int, name: str = "by") -> None:
        names = names_of(table) or []
        is_short = isinstance(by, (list, tuple)) and 0 < len(by) <= len(names)
        self.has_tuples = is_short and all(isinstance(each, str) and each in names for each in by)
        columns = [per_row(table, each) for each in (by if self.has_tuples else [by])]
        self.columns = [each if is_lazy(each) else _as_labels(each) for each in columns]
        for shape in (tuple(each.shape) for each in self.columns):
            if shape != (rows,):
                raise ValueError(f"{name} must have the shape ({rows},), not {shape}")
        self.seen: dict[tuple[Any, ...], int] = {}
        self.groups: Numbers = np.empty(0, np.int32)
        self.labels: list[Any] = []

    def read(self, rows: slice) -> Numbers:
        """Numbers for these rows, which `settle` turns into groups."""
        places, found = zip(
            *(_distinct(_as_labels(each[rows])) for each in self.columns), strict=True
        )
        own, keys = places[0], list(zip(found[0]))
        for more, labels in zip(places[1:], found[1:], strict=True):
            own, pairs = _distinct(own.astype(np.int64) * len(labels) + more)
            keys = [(*keys[pair // len(labels)], labels[pair % len(labels)]) for pair in pairs]
        numbers = [self.seen.setdefault(key, len(self.seen)) for key in keys]
        return np.array(numbers, np.int32).take(own)

    def settle(self) -> Numbers:
        """The group of each number. Then `labels` has a label of each group."""
        by_label = zip(*map(_cells, zip(*self.seen, strict=True)), strict=True)
        cells = [cell for label in by_label for cell in label]
        self.groups, count = np.empty(len(self.seen), np.int32), ctypes.c_uint32()
        texts, size = (ctypes.c_char_p * len(cells))(*cells), ctypes.c_uint64(len(self.seen))
        invoke("bg_number_labels", texts, size, len(self.columns), self.groups, ctypes.byref(count))
        firsts: dict[int, Any] = {}
        for key, group in zip(self.seen, self.groups.tolist(), strict=True):
            if group not in firsts or None in key:
                firsts[group] = key if self.has_tuples else key[0]
        self.labels = [firsts[group] for group in range(count.value)]
        return self.groups

    def by_group(self, values: Mapping[Any, Any], name: str) -> dict[int, Any]:
        """The same values under their groups' numbers. "*" stands for all that are not named."""
        named: dict[int, Any] = {}
        for label, value in values.items():
            key = label if self.has_tuples and isinstance(label, tuple) else (label,)
            number = self.seen.get(tuple(map(_or_none, key)))
            if number is None and label != "*":
                raise ValueError(f"{name} names {label!r}, which is none of {self.labels[:20]}")
            if number is not None and named.setdefault(int(self.groups[number]), value) != value:
                raise ValueError(f"{name} names the group of {label!r} twice")
        others = dict.fromkeys(range(len(self.labels)), values["*"]) if "*" in values else {}
        return others | named


def number_labels(table: Any, values: Any, rows: int, name: str) -> tuple[Numbers, list[Any]]:
    """Each row's group, and the labels in rising order, a missing one last as None."""
    labeller = Labeller(table, values, rows, name)
    numbers = labeller.read(slice(None))
    return labeller.settle()[numbers], labeller.labels
