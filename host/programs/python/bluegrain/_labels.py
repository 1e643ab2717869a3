"""From labels to groups, which the library numbers."""

from __future__ import annotations

import ctypes
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluegrain._arrays import as_array
from bluegrain._library import invoke
from bluegrain._tables import is_lazy, names_of, per_row

Numbers = NDArray[np.int32]


def _plain(label: Any) -> Any:
    """None if it is missing: NaN and NaT differ from themselves, and pandas' NA does not say."""
    if isinstance(label, bytes):
        return label.decode(errors="surrogateescape")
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
        return own, [_plain(label) for label in places]
    if labels.dtype.kind in "iu" and labels.size and 0 <= labels.min() <= labels.max() < 1 << 16:
        is_used = np.bincount(labels.astype(np.intp, copy=False)) > 0
        return (np.cumsum(is_used, dtype=np.int32) - 1)[labels], np.flatnonzero(is_used).tolist()
    found, inverse = np.unique(labels, return_inverse=True)
    return inverse, [_plain(label) for label in found.tolist()]


def _cells(labels: tuple[Any, ...], are_ids: bool) -> list[bytes | None]:
    """Text goes as it is, and ids and other values as their ranks."""
    known = set(labels) - {None}
    if not are_ids and all(isinstance(label, str) for label in known):
        cells = {text: text.replace("\0", " ").encode(errors="surrogatepass") for text in known}
    else:
        rising = sorted(known, key=lambda label: (isinstance(label, str), label))
        cells = {label: b"%d" % rank for rank, label in enumerate(rising)}
    return [cells.get(label) for label in labels]


def _like(label: Any, kind: np.dtype[Any]) -> Any:
    """As a column of that type has it."""
    if kind.kind in "fmM" and label is not None:
        with suppress(TypeError, ValueError):
            label = np.array(label, kind).item()
    return _plain(label)


class Labeller:
    """Takes labels, or the names of their columns. Several names make tuples."""

    def __init__(self, table: Any, by: Any, rows: int, name: str = "by") -> None:
        self.name = name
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
        return np.asarray(np.array(numbers, np.int32)[own], np.int32)

    def settle(self, are_ids: bool = False) -> Numbers:
        """The group of each number. Then `labels` has a label of each. Ids are never merged."""
        keys = [*self.seen, (None,) * len(self.columns)]  # to see which group is the missing one
        by_column = (_cells(column, are_ids) for column in zip(*keys, strict=True))
        cells = [cell for label in zip(*by_column, strict=True) for cell in label]
        groups, count = np.empty(len(keys), np.int32), ctypes.c_uint32()
        texts, size = (ctypes.c_char_p * len(cells))(*cells), ctypes.c_uint64(len(keys))
        invoke("bg_number_labels", texts, size, len(self.columns), groups, ctypes.byref(count))
        self.groups, firsts = groups[:-1], self._first_keys(groups[:-1].tolist())
        if groups[-1] in firsts:
            firsts[groups[-1]] = keys[-1]
        self.labels = [key if self.has_tuples else key[0] for _, key in sorted(firsts.items())]
        return self.groups

    def _first_keys(self, groups: list[int]) -> dict[int, tuple[Any, ...]]:
        firsts: dict[int, tuple[Any, ...]] = {}
        pairs = ((firsts.setdefault(g, key), key) for key, g in zip(self.seen, groups, strict=True))
        if merged := [
            pair for pair in pairs if pair[0] != pair[1] and None not in pair[0] + pair[1]
        ]:
            first, other = (", ".join(map(repr, key)) for key in merged[0])
            warnings.warn(
                f"in {self.name}, {first} and {other} are one label, as the same number or as "
                "words for no value; pass integer codes to keep them apart",
                stacklevel=2,
            )
        return firsts

    def by_group(self, values: Mapping[Any, Any], name: str) -> dict[int, Any]:
        """The same values under their groups' numbers. "*" stands for all that are not named."""
        named: dict[int, Any] = {}
        for label, value in values.items():
            key = label if self.has_tuples and isinstance(label, tuple) else (label,)
            kinds = (_as_labels(each[0:1]).dtype for each in self.columns)
            number = (
                self.seen.get(tuple(map(_like, key, kinds)))
                if len(key) == len(self.columns)
                else None
            )
            if number is None and not (isinstance(label, str) and label == "*"):
                raise ValueError(f"{name} names {label!r}, which is none of {self.labels[:20]}")
            if number is not None and named.setdefault(int(self.groups[number]), value) != value:
                raise ValueError(f"{name} names the group of {label!r} twice")
        others = dict.fromkeys(range(len(self.labels)), values["*"]) if "*" in values else {}
        return others | named


def number_labels(
    table: Any, values: Any, rows: int, name: str, are_ids: bool = False
) -> tuple[Numbers, list[Any]]:
    """Each row's group, and the labels in rising order, a missing one last as None."""
    labeller = Labeller(table, values, rows, name)
    numbers = labeller.read(slice(None))
    return labeller.settle(are_ids)[numbers], labeller.labels
