"""Models of classes: training them, ranking by them, and their folder."""

from __future__ import annotations

import contextlib
import ctypes
import hashlib
import io
import json
import math
import os
import secrets
import warnings
from collections.abc import Hashable, Iterable, Sequence
from ctypes import POINTER, c_char_p
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bluegrain import _structs as c
from bluegrain._arrays import Floats, as_box, as_grid, as_points, attach, copied, doubles, real
from bluegrain._devices import Device, run
from bluegrain._labels import number_labels
from bluegrain._library import library
from bluegrain._tables import Coords, column, per_row

_FORMAT, _VERSION, _MANIFEST = "bluegrain models", 1, "manifest.json"
_MAX_AXES, _MAX_CLASSES, _MAX_MANIFEST_BYTES = 6, 4096, 1 << 22
_DOUBT_NO_OVERLAP = 1 << 8

# What the command calls the columns of a plain array.
_ARRAY_COLUMNS = ("x", "y", "z", "x3", "x4", "x5", "x6", "x7")


@dataclass(frozen=True, eq=False)
class Models:
    """A field for each class, from `train_models` or `open_models`.

    `fields` is indexed by class and then by node, and `box` has the first and last node of each of
    `coords`. `rows` counts each class's training rows. `values` names the modelled column; it is
    None for densities, which have a `bandwidth`.
    """

    classes: tuple[str, ...]
    rows: tuple[int, ...]
    coords: tuple[str, ...]
    values: str | None
    bandwidth: float
    box: Floats
    fields: Floats = field(repr=False)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the folder that `open_models` and `bluegrain classify --models` read.

        Earlier models in it stay whole until these are. Other files are left alone.
        """
        folder = Path(folder)
        earlier = _read_manifest(folder)["classes"] if (folder / _MANIFEST).exists() else []
        folder.mkdir(exist_ok=True)
        files: list[str] = []
        try:
            for index, values in enumerate(self.fields):
                array = io.BytesIO()
                np.save(array, np.ascontiguousarray(values, "<f8"))
                files.append(
                    f"class-{index}-{hashlib.sha256(array.getvalue()).hexdigest()[:16]}.npy"
                )
                _replace(folder / files[-1], array.getvalue())
            text = json.dumps(_manifest_of(self, files), indent=2, ensure_ascii=False).encode()
            _parse_manifest(text + b"\n", folder / _MANIFEST)
            _replace(folder / _MANIFEST, text + b"\n")
        finally:
            _remove_unused(folder, [*files, *(each["file"] for each in earlier)])


@dataclass(frozen=True, eq=False)
class Ranking:
    """For each object, the names of the classes and their distances from it, nearest first."""

    classes: list[list[str]]
    distances: Floats


def _columns_of(table: Any) -> list[Hashable]:
    """A plain array has none."""
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    names = getattr(table, "column_names", None) or getattr(table, "columns", ())
    return list(table if isinstance(table, dict) else names)


def _features(table: Any, coords: Sequence[Hashable]) -> c.bg_points:
    if not len(coords):
        return as_points(table)
    return as_points(np.column_stack([real(column(table, n), f"column {n!r}") for n in coords]))


def _number_classes(table: Any, labels: Any, rows: int) -> tuple[c.bg_groups, tuple[str, ...]]:
    numbers, found = number_labels(table, labels, rows, "labels")
    if found and found[-1] is None:
        found = found[:-1]
        warnings.warn(
            f"skipped {(numbers == len(found)).sum()} rows that have no label", stacklevel=3
        )
        numbers = np.where(numbers < len(found), numbers, -1).astype(np.int32)
    if not 1 <= len(found) <= _MAX_CLASSES:
        raise ValueError(f"labels must name 1 to {_MAX_CLASSES} classes, not {len(found)}")
    groups = c.bg_groups(group_count=len(found))
    attach(groups, "labels", numbers)
    names = (int(each) if isinstance(each, float) and each.is_integer() else each for each in found)
    return groups, tuple(map(str, names))


def train_models(
    points: Any,
    labels: ArrayLike | str,
    *,
    coords: Coords = None,
    values: ArrayLike | str | None = None,
    shape: int | Sequence[int] | None = None,
    box: ArrayLike | None = None,
    bandwidth: float = 0,
    device: str | Device = "auto",
) -> Models:
    """Models each class by the density of its rows, or by their `values`, over 1 to 6 features.

    `labels` and `values` may name columns of a table, whose other columns are the default `coords`.
    Rows without a label are skipped. The grid has `shape` nodes over `box`, and `bandwidth` is a
    share of its sides; by default the rows decide all three.
    """
    if coords is None:
        taken = [getattr(each, "name", each) for each in (labels, values)]
        taken = [name for name in taken if isinstance(name, str)]
        coords = [name for name in _columns_of(points) if name not in taken]
    coords = [coords] if isinstance(coords, str) else list(coords)
    features = _features(points, coords)
    axes = features.dimensions
    if _columns_of(points) and len(coords) != axes:
        raise ValueError("each of coords must be a column of single numbers")
    groups, classes = _number_classes(points, labels, features.count)
    options = c.bg_train_options(bandwidth=bandwidth)
    options.names = (c_char_p * len(classes))(*(name.encode() for name in classes))
    if values is not None:
        options.values = ctypes.pointer(as_points(per_row(points, values), "values"))
    if box is not None:
        options.box = ctypes.pointer(as_box(box))
    if shape is not None:
        sides = [shape] * axes if isinstance(shape, (int, np.integer)) else shape
        if len(sides) != axes or 0 in sides:
            raise ValueError(f"shape must have a positive length for each of {axes} features")
        options.shape = as_grid(sides, None).shape
    result = POINTER(c.bg_models)()
    try:
        run(device, "bg_train_models", features, groups, options, ctypes.byref(result))
        made = result.contents
        models = Models(
            classes,
            tuple(copied(made.rows, np.uint64, len(classes)).tolist()),
            tuple(map(str, coords)) if _columns_of(points) else _ARRAY_COLUMNS[:axes],
            values if values is None or isinstance(values, str) else "value",
            made.bandwidth,
            np.column_stack([made.grid.low[:axes], made.grid.high[:axes]]),
            copied(made.fields, np.float64, len(classes), *made.grid.shape[:axes]),
        )
        crowded = list(zip(models.coords, made.crowded_low, made.crowded_high, strict=False))
    finally:
        library.bg_models_free(result)
    for name, low, high in crowded:
        if low < high:
            warnings.warn(
                f"most of {name} lies from {low:g} to {high:g}, which the grid cannot resolve; "
                "leave out stray rows, or pass box=",
                stacklevel=2,
            )
    return models


def _object_features(table: Any, coords: Coords, models: Models) -> c.bg_points:
    if coords is None:
        columns = {str(name): name for name in _columns_of(table)}
        coords = [columns.get(name, name) for name in models.coords] if columns else []
    return _features(table, [coords] if isinstance(coords, str) else list(coords))


def _warn_of_doubts(doubts: Iterable[int], models: Models) -> None:
    for index, bits in enumerate(doubts):
        reasons = [
            f"goes beyond the models' {low:g} to {high:g} in {models.coords[axis]}"
            for axis, (low, high) in enumerate(models.box)
            if bits >> axis & 1
        ]
        if bits & _DOUBT_NO_OVERLAP:
            reasons.append("overlaps no class, so its ranking means little")
        if reasons:
            warnings.warn(f"object {index} {', and '.join(reasons)}", stacklevel=3)


def classify(
    objects: Iterable[Any],
    models: Models,
    *,
    coords: Coords = None,
    values: Iterable[ArrayLike] | str | None = None,
    device: str | Device = "auto",
) -> Ranking:
    """Ranks the classes for each object, which is an array or a table of rows.

    A table's `coords` and `values` are by default the columns that the models were trained on.
    `values` may also be an array for each object.
    """
    if _columns_of(objects) or getattr(objects, "ndim", 3) != 3:
        raise TypeError("objects must be a list of arrays or tables; pass a single one as [rows]")
    objects = list(objects)
    count, classes = len(objects), len(models.classes)
    points = [_object_features(each, coords, models) for each in objects]
    asked = c.bg_objects(count=count, points=(c.bg_points * count)(*points))
    values = models.values if values is None else values
    if values is not None:
        given = [values] * count if isinstance(values, str) else list(values)
        if len(given) != count:
            raise ValueError(f"values must name a column, or hold {count} arrays")
        columns = [as_points(per_row(*pair), "values") for pair in zip(objects, given, strict=True)]
        asked.values = (c.bg_points * count)(*columns)
    fields = doubles(models.fields, "fields")
    if not len(fields) == len(models.rows) == classes:
        raise ValueError("the models need rows and a field for each class")
    known = c.bg_models(grid=as_grid(fields.shape[1:], models.box), class_count=classes)
    known.bandwidth = models.bandwidth if models.values is None else 0
    attach(known, "rows", np.array(models.rows, np.uint64))
    attach(known, "fields", fields)
    order, distances = np.empty((count, classes), np.uint32), np.empty((count, classes))
    doubts = np.empty(count, np.uint32)
    run(device, "bg_classify", known, asked, order, distances, doubts)
    _warn_of_doubts(doubts.tolist(), models)
    return Ranking([[models.classes[kind] for kind in own] for own in order.tolist()], distances)


def _manifest_of(models: Models, files: list[str]) -> dict[str, Any]:
    axes = zip(models.coords, models.fields.shape[1:], models.box.tolist(), strict=True)
    classes = zip(models.classes, models.rows, files, strict=True)
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "values": models.values,
        "bandwidth": models.bandwidth,
        "axes": [{"column": name, "nodes": n, "low": a, "high": b} for name, n, (a, b) in axes],
        "classes": [{"name": name, "rows": rows, "file": file} for name, rows, file in classes],
    }


def _number_at(item: dict[str, Any], key: str) -> float:
    """NaN if there is none."""
    number = item.get(key)
    return number if isinstance(number, float) else math.nan


def _count_at(item: dict[str, Any], key: str) -> int:
    """Zero if there is none."""
    number = _number_at(item, key)
    return int(number) if 1 <= number < 2**53 and number.is_integer() else 0


def _is_axis(item: dict[str, Any]) -> bool:
    side, nodes = _number_at(item, "high") - _number_at(item, "low"), _count_at(item, "nodes")
    is_spanned = 0 < side < math.inf or (side == 0 and nodes == 1)
    return isinstance(item.get("column"), str) and nodes > 0 and is_spanned


def _is_class(item: dict[str, Any]) -> bool:
    """A file's name cannot lead out of the folder."""
    name, file = item.get("name"), item.get("file")
    return isinstance(name, str) and isinstance(file, str) and Path(file).name == file


def _parse_manifest(text: bytes, path: Path) -> dict[str, Any]:
    """All its numbers become floats."""
    if len(text) > _MAX_MANIFEST_BYTES:
        raise ValueError(f"{path} is above the limit of {_MAX_MANIFEST_BYTES} bytes")
    try:
        root = json.loads(text, parse_int=float)
    except (ValueError, RecursionError) as cause:
        raise ValueError(f"{path} is not valid JSON in UTF-8: {cause}") from None
    if not (
        isinstance(root, dict) and root.get("format") == _FORMAT and _count_at(root, "version")
    ):
        raise ValueError(f"{path} is not a manifest of bluegrain's models")
    if root["version"] > _VERSION:
        raise ValueError(
            f"{path} has format version {root['version']:.0f}, and this bluegrain reads up to "
            f"{_VERSION}; upgrade it"
        )
    for key, most, is_valid in ("axes", _MAX_AXES, _is_axis), ("classes", _MAX_CLASSES, _is_class):
        items = root[key] if isinstance(root.get(key), list) else []
        if not 1 <= len(items) <= most or not all(
            isinstance(x, dict) and is_valid(x) for x in items
        ):
            raise ValueError(f'{path}: "{key}" is missing or not valid')
    if not isinstance(root.get("values"), str) and not 1e-9 <= _number_at(root, "bandwidth") <= 1e9:
        raise ValueError(f'{path}: "bandwidth" is missing or not valid')
    return root


def _read_manifest(folder: Path) -> dict[str, Any]:
    with (folder / _MANIFEST).open("rb") as file:
        return _parse_manifest(file.read(_MAX_MANIFEST_BYTES + 1), folder / _MANIFEST)


def _read_field(path: Path, shape: tuple[int, ...]) -> Floats:
    """Mapping the file checks its header before anything is allocated."""
    try:
        array = np.lib.format.open_memmap(path, "r")
    except (ValueError, EOFError) as cause:
        raise ValueError(f"{path} is not a whole NPY file: {cause}") from None
    if array.dtype.str[1:] != "f8" or array.shape != shape:
        raise ValueError(f"{path} is not a float64 array of the shape that the manifest gives")
    return np.array(array, np.float64, order="C")


def open_models(folder: str | os.PathLike[str]) -> Models:
    """Reads what `Models.save` or `bluegrain classify --save` wrote."""
    root = _read_manifest(Path(folder))
    axes, classes, values = root["axes"], root["classes"], root.get("values")
    shape = tuple(_count_at(axis, "nodes") for axis in axes)
    return Models(
        tuple(each["name"] for each in classes),
        tuple(_count_at(each, "rows") for each in classes),
        tuple(axis["column"] for axis in axes),
        values if isinstance(values, str) else None,
        0.0 if isinstance(values, str) else root["bandwidth"],
        np.array([(axis["low"], axis["high"]) for axis in axes]),
        np.stack([_read_field(Path(folder, each["file"]), shape) for each in classes]),
    )


def _replace(path: Path, data: bytes) -> None:
    """The file changes at once, and only when the data is on the disk. Links and modes stay."""
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(f"{path} is write-protected")
    temporary = target.with_name(f".bluegrain-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                temporary.chmod(target.stat().st_mode & 0o777)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _remove_unused(folder: Path, files: list[str]) -> None:
    """Goes by the manifest that is there now, wherever saving stopped."""
    with contextlib.suppress(OSError, ValueError):
        classes = _read_manifest(folder)["classes"] if (folder / _MANIFEST).exists() else []
        for name in set(files) - {each["file"] for each in classes}:
            if name.startswith("class-"):
                (folder / name).unlink(missing_ok=True)
