"""What the package accepts, and how it refuses the rest."""

import ctypes
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pandas
import pytest

import bluegrain
from bluegrain import _structs


def unaligned(points):
    records = np.zeros(len(points), [("flag", "u1"), ("xyz", "f8", 3)])
    records["xyz"] = points
    return records["xyz"]


class Tensor:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


VIEWS = [
    np.asfortranarray,
    unaligned,
    lambda points: points[::-1, ::-1].copy()[::-1, ::-1],
    lambda points: np.repeat(points, 2, axis=1)[:, ::2],
    lambda points: points.astype(np.float32),
    Tensor,
]
COPIES = [pandas.DataFrame, np.ndarray.tolist, lambda p: p.astype(">f8"), lambda p: p.astype(int)]


@pytest.mark.parametrize("arrange", VIEWS + COPIES)
def test_the_layout_does_not_change_the_rows(points, arrange):
    points = np.round(points * 1000)
    assert np.array_equal(bluegrain.sample(arrange(points), 99), bluegrain.sample(points, 99))


@pytest.mark.parametrize("arrange", VIEWS)
def test_floats_are_not_copied(points, arrange):
    view = arrange(points)
    bluegrain.sample(view, 10)
    tracemalloc.start()
    bluegrain.sample(view, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < points.nbytes / 8


def test_a_broadcast_column_is_constant(points):
    twice = np.broadcast_to(points[:, :1], (len(points), 2))
    assert np.array_equal(bluegrain.farthest(twice, 50), bluegrain.farthest(twice.copy(), 50))


@pytest.mark.parametrize(
    "values",
    [
        np.ma.masked_equal([4, -99, 5, 6], -99),
        np.ma.masked_equal(np.float16([4, -99, 5, 6]), -99),
        pandas.DataFrame({"x": [4, None, 5, 6], "y": [1, 2, 3, 4]}, dtype="Float64"),
    ],
)
def test_missing_rows_are_skipped(values):
    assert sorted(bluegrain.sample(values, 3)) == [0, 2, 3]
    assert bluegrain.last_report().skipped == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: bluegrain.sample(p, 10**15), "from 5000 usable rows"),
        (lambda p: bluegrain.sample(p, -1), "count must be"),
        (lambda p: bluegrain.sample(p, 0), "at least 1"),
        (lambda p: bluegrain.sample(p[:0], 1), "from 0 usable rows"),
        (lambda p: bluegrain.sample(p.T, 1), "1 to 8 columns"),
        (lambda p: bluegrain.sample(p * 1j, 1), "real numbers"),
        (lambda p: bluegrain.sample(p, 5, importance=[1, 2]), "5000 values"),
        (lambda p: bluegrain.sample(p, 5, keep=[1.5]), "integers"),
        (lambda p: bluegrain.sample(p, 5, method="best"), "method"),
        (lambda p: bluegrain.sample(p, 5, device="gpu"), "no device"),
        (lambda p: bluegrain.entropy(p, p[:9]), "row"),
        (lambda p: bluegrain.local_error(p, p[:9], [0]), "row"),
        (lambda p: bluegrain.farthest_batch([p, p[:3]], 4), "cloud 1"),
        (lambda p: bluegrain.farthest_mesh(p, [[0, 1, 2**32]], 1), "triangles"),
        (lambda p: bluegrain.farthest_grid((4, 5), 2, costs=np.ones((5, 4))), "shape"),
        (lambda p: bluegrain.poisson_cloud(p), "radius or a count"),
        (lambda p: bluegrain.reconstruct(p, p[:9], (2, 2, 2)), "a row for each site"),
        (lambda p: bluegrain.sample(p, 5, importance=p[:2500, :2]), "5000 values"),
        (lambda p: bluegrain.sample(p, 5, kernel_size=0.1), "classic"),
        (lambda p: bluegrain.poisson_cloud(p, radius=np.ones((2, 2))), "one for each class"),
        (lambda p: bluegrain.farthest_batch(p, 2), "rows and columns"),
        (lambda p: bluegrain.spacing(p[:0]), "no row"),
        (lambda p: bluegrain.nearest(p, p, 17), "16"),
    ],
)
def test_wrong_input_is_a_value_error(points, call, message):
    with pytest.raises(ValueError, match=message):
        call(points)


def test_a_missing_device_is_a_device_error(points):
    with pytest.raises(bluegrain.DeviceError, match="opencl:63"):
        bluegrain.sample(points, 5, device="opencl:63")


def test_the_structs_are_those_of_the_header():
    lines = ["#include <bluegrain.h>"]
    for name, struct in vars(_structs).items():
        if name.startswith("bg_"):
            lines.append(f'_Static_assert(sizeof({name}) == {ctypes.sizeof(struct)}, "");')
            for field, _ in struct._fields_:
                offset = getattr(struct, field).offset
                lines.append(f'_Static_assert(offsetof({name}, {field}) == {offset}, "");')
    include = Path(__file__).parents[3] / "include"
    line = ["cc", "-fsyntax-only", "-I", include, "-x", "c", "-"]
    assert len(lines) > 100
    subprocess.run(line, input="\n".join(lines), text=True, check=True)
