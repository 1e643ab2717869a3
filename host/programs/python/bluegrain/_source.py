"""A caller's rows as the library's source, from which every method on clouds chooses."""

from __future__ import annotations

import ctypes
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from bluegrain import _structs as c
from bluegrain._arrays import Floats, as_box, as_points, attach, doubles, real, whole
from bluegrain._devices import Device, run
from bluegrain._labels import Labeller
from bluegrain._library import library
from bluegrain._tables import Coords, axis_names, coordinates, is_lazy, per_row

Count = float | Mapping[Any, float]
Folder = str | os.PathLike[str] | None

_READ = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(c.bg_block))
_SLICE_ROWS = 1 << 18


def is_fraction(count: object) -> bool:
    """Any float is."""
    return isinstance(count, (float, np.floating))


def as_amount(count: Any) -> c.bg_amount:
    """A float32 stands for the decimal that it is printed as."""
    if not is_fraction(count):
        return c.bg_amount(whole(count, "count"), 0)
    if not 0 < count <= 1:
        raise TypeError(f"count must be an integer, or a fraction up to 1.0, not {count}")
    return c.bg_amount(0, float(str(count)))


def _view(address: int, kind: DTypeLike, count: int) -> NDArray[Any]:
    size = count * np.dtype(kind).itemsize
    return np.frombuffer(memoryview((ctypes.c_char * size).from_address(address)), kind)


def _fill(address: int, kind: DTypeLike, block: Any, count: int, width: int) -> None:
    values = real(block, "a slice")
    if values.size != count * width:
        raise ValueError(f"a slice of {count} rows has the shape {values.shape}")
    _view(address, kind, values.size).reshape(values.shape)[...] = values


class Source:
    """Rows in the space that distances are measured in, and what is asked of them.

    A method says what else it needs, and then chooses.
    """

    def __init__(
        self,
        table: Any,
        coords: Coords = None,
        sphere: bool = False,
        normalize: bool = False,
        periodic: ArrayLike | None = None,
        device: str | Device = "cpu",
    ) -> None:
        if isinstance(periodic, bool):
            raise ValueError("periodic is the box: a (low, high) for all axes, or one for each")
        self.box = None if periodic is None else ctypes.pointer(as_box(periodic, periodic=True))
        self.names = None if coords is None else axis_names(coords, sphere)
        points = table
        if self.names:
            points = coordinates(table, self.names, normalize or len(self.names) == 1)
        self.points = points if is_lazy(points) else real(points, "points")
        shape = as_points(self.points[0:1] if is_lazy(points) else self.points)
        self.options = c.bg_source_options(
            points=shape, sphere=bool(sphere), normalize=bool(normalize)
        )
        self.held = shape  # which holds its array
        if is_lazy(points):
            self.options.points.data, self.options.points.count = None, int(points.shape[0])
        self.table, self.device, self.rows = table, device, self.options.points.count
        self.request, self.groups = c.bg_request(), c.bg_groups()
        self.labeller: Labeller | None = None
        self.counts: Mapping[Any, float] | None = None
        self.lazy_values: list[tuple[ctypes.Structure, str, Any]] = []
        self.on_labels: Callable[[Labeller], None] | None = None  # once they are known
        self.failure: BaseException | None = None
        self.opened = ctypes.POINTER(c.bg_source)()

    def limit(self, memory: int, temp: Folder) -> None:
        """What does not fit in so many bytes goes to files in that folder."""
        self.options.memory = whole(memory, "host_memory")
        self.options.temp_folder = None if temp is None else os.fsencode(temp)

    def group(self, by: Any, each: bool = False) -> None:
        """By labels, or the names of their columns."""
        if by is not None:
            self.labeller = Labeller(self.table, by, self.rows)
            self.options.has_labels, self.groups.each = True, bool(each)
            self.request.groups = ctypes.pointer(self.groups)
        elif each:
            raise ValueError("each=True needs by")

    def count(self, wanted: Count) -> int:
        """What a method's options get, once the groups are set."""
        if not isinstance(wanted, Mapping):
            amount = as_amount(wanted)
            self.request.fraction = amount.fraction
            return int(amount.count)
        if not self.labeller or self.groups.each:
            raise ValueError('a dict of counts needs by, and has "*" in place of each=True')
        amounts = [as_amount(each) for each in wanted.values()]
        self.counts = wanted
        self.request.fraction = max((each.fraction for each in amounts), default=0)
        return max(min(sum(each.count for each in amounts), self.rows), 1)

    def give(self, options: ctypes.Structure, field: str, values: Any, name: str) -> None:
        """Points a field at a value for each row, or at the column that `values` names."""
        values = per_row(self.table, values)
        if is_lazy(values) and tuple(values.shape) in ((self.rows,), (self.rows, 1)):
            self.lazy_values.append((options, field, values))
            self.options.value_count = len(self.lazy_values)
        elif values is not None:
            attach(options, field, doubles(values, name, self.rows))

    def _read(self, _: object, pointer: Any) -> int:
        try:
            block, shape = pointer.contents, self.options.points
            rows = slice(block.first, block.first + block.count)
            if block.points:
                kind = np.float32 if shape.type == 1 else np.float64
                _fill(block.points, kind, self.points[rows], block.count, shape.dimensions)
            for index, (_, _, values) in enumerate(self.lazy_values):
                address = block.values + 8 * index * block.value_step
                _fill(address, np.float64, values[rows], block.count, 1)
            if self.labeller:
                _view(block.labels, np.int32, block.count)[:] = self.labeller.read(rows)
        except BaseException as cause:
            self.failure = cause
            return 1
        return 0

    def _settle_groups(self, labeller: Labeller, address: int) -> None:
        groups = labeller.settle()
        for first in range(0, self.rows, _SLICE_ROWS):
            labels = _view(address + 4 * first, np.int32, min(_SLICE_ROWS, self.rows - first))
            labels[:] = groups[labels]
            library.bg_source_shed(self.opened)
        self.groups.labels, self.groups.group_count = address, len(labeller.labels)
        if self.counts is not None:
            self.groups.amounts = (c.bg_amount * len(labeller.labels))()
            for group, count in labeller.by_group(self.counts, "count").items():
                self.groups.amounts[group] = as_amount(count)

    @contextmanager
    def open(self) -> Iterator[c.bg_source]:
        """Reads the rows."""
        options, callback = self.options, _READ(self._read)
        if is_lazy(self.points) or self.lazy_values or self.labeller or options.memory:
            options.read = ctypes.cast(callback, ctypes.c_void_p)
        try:
            try:
                run(self.device, "bg_source_open", options, ctypes.byref(self.opened))
            finally:
                if self.failure:
                    raise self.failure from None
            source = self.opened.contents
            for index, (owner, field, _) in enumerate(self.lazy_values):
                setattr(owner, field, source.values and source.values + 8 * index * self.rows)
            if self.labeller:
                self._settle_groups(self.labeller, source.labels)
            yield source
        finally:
            options.read = None
            library.bg_source_close(self.opened)

    def warn_of_units(self, stacklevel: int) -> None:
        """If the open source's axes seem to have different ones."""
        source = self.opened.contents
        spans = [
            f"column {self.names[axis] if self.names else axis!r} spans "
            f"{source.bounds.high[axis] - source.bounds.low[axis]:.3g}"
            for axis in source.mixed_axes
        ]
        if source.mixed_axes[0] != source.mixed_axes[1]:
            advice = "consider normalize=True or sphere=True"
            message = f"the units look mixed: {' and '.join(spans)}; {advice}"
            warnings.warn(message, stacklevel=stacklevel + 1)

    @contextmanager
    def choose(
        self, method: str, options: ctypes.Structure, stacklevel: int = 2
    ) -> Iterator[c.bg_picks]:
        """Reads the rows, and runs a method on them."""
        options.periodic_box = self.box
        setattr(self.request, method, ctypes.pointer(options))
        self.options.request = ctypes.pointer(self.request)
        picks = ctypes.POINTER(c.bg_picks)()
        with self.open():
            self.warn_of_units(stacklevel + 2)
            if self.on_labels and self.labeller:
                self.on_labels(self.labeller)
            try:
                run(self.device, "bg_choose", self.opened, self.request, ctypes.byref(picks))
                yield picks.contents
            finally:
                library.bg_picks_free(picks)


def survey(points: NDArray[Any]) -> tuple[int, Floats]:
    """The number of usable rows, and a (low, high) of each of their axes."""
    with Source(np.asarray(points)).open() as source:
        box = source.bounds
        return source.usable, np.column_stack([box.low, box.high])[: box.dimensions]


def bounds_of(points: ArrayLike) -> Floats:
    """The box of the usable rows."""
    usable, bounds = survey(real(points, "points"))
    if not usable:
        raise ValueError("no row of the points is finite")
    return bounds
