"""Tables, tensors, fractions, seeds, dates and batches."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import bluegrain


@pytest.fixture
def frame(points):
    table = pd.DataFrame(points * [300, 160, 1] - [150, 80, 0], columns=["lon", "lat", "value"])
    table["kind"] = np.where(points[:, 2] < 0.2, "a", "b")
    table["day"] = pd.to_datetime("2024-01-01") + pd.to_timedelta(np.arange(5000) % 50, "D")
    return table


@pytest.mark.parametrize(
    ("line", "options"),
    [
        (
            "--coords lon,lat --by kind --each",
            {"coords": ["lon", "lat"], "by": "kind", "each": True},
        ),
        (
            "--sphere --importance value",
            {"coords": ["lon", "lat"], "sphere": True, "importance": "value"},
        ),
        ("--coords day,value --normalize", {"coords": ["day", "value"], "normalize": True}),
        (
            "--periodic --box=-150:150,-80:80",
            {"coords": ["lon", "lat"], "periodic": [(-150, 150), (-80, 80)]},
        ),
    ],
)
def test_a_table_gives_the_rows_of_the_command(frame, command, line, options):
    frame.to_csv("in.csv", index=False)
    command(f"sample in.csv -n 100 --indices rows.npy {line}")
    assert (bluegrain.sample(frame, 100, **options) == np.load("rows.npy")).all()


def test_missing_labels_are_one_group(frame):
    frame["kind"] = frame["kind"].astype("string").where(frame["value"] < 0.9)
    rows = bluegrain.sample(frame, 7, coords=["lon", "lat"], by="kind", each=True)
    assert frame["kind"].iloc[rows].value_counts(dropna=False).tolist() == [7, 7, 7]


def test_a_fraction_is_of_the_usable_rows(points):
    points[:1000, 0] = np.nan
    assert len(bluegrain.sample(points, 0.1)) == len(bluegrain.farthest(points, 0.1)) == 400
    assert len(bluegrain.sample(points, 1.0)) == 4000


def test_a_seed_may_be_fresh_or_come_from_a_generator(points):
    one, other = np.random.default_rng(5), np.random.default_rng(5)
    first = bluegrain.sample(points, 50, seed=one)
    assert (first == bluegrain.sample(points, 50, seed=other)).all()
    assert set(first) != set(bluegrain.sample(points, 50, seed=one))
    assert set(bluegrain.sample(points, 50, seed=None)) != set(
        bluegrain.sample(points, 50, seed=None)
    )


def test_times_may_be_dates(frame):
    frame["id"], days = np.arange(5000) // 50, np.arange(5000) % 50
    expected = bluegrain.sample_tracks(frame[["lon", "lat"]], frame["id"], days, 9, step=2, swaps=1)
    for times in frame["day"], frame["day"].dt.tz_localize("UTC"):
        found = bluegrain.sample_tracks(
            frame, "id", times, 9, coords=["lon", "lat"], step=np.timedelta64(2, "D"), swaps=1
        )
        assert (found == expected).all()


class Tensor:
    def __init__(self, values, place, has_gradient=True):
        self.values, self.has_gradient = values, has_gradient
        self.device = SimpleNamespace(type=place)

    def detach(self):
        return Tensor(self.values, self.device.type, False)

    def is_floating_point(self):
        return True

    def element_size(self):
        return self.values.itemsize

    def __array__(self, dtype=None, copy=None):
        assert not self.has_gradient
        return self.values


def test_a_tensor_is_read_without_its_gradient(points):
    assert (bluegrain.sample(Tensor(points, "cpu"), 9) == bluegrain.sample(points, 9)).all()
    with pytest.raises(ValueError, match="CPU"):
        bluegrain.sample(Tensor(points, "cuda"), 9)


@pytest.mark.parametrize("method", [bluegrain.sample_batch, bluegrain.farthest_batch])
def test_padding_is_never_chosen(method, points):
    batch, lengths = points.reshape(5, 1000, 3), [1000, 40, 300, 32, 999]
    chosen = method(batch, [32, 32, 8, 32, 8], lengths=lengths)
    assert [len(set(rows)) for rows in chosen] == [32, 32, 8, 32, 8]
    assert all(
        0 <= rows.min() <= rows.max() < size for rows, size in zip(chosen, lengths, strict=True)
    )
    with pytest.raises(ValueError, match="32"):
        method(batch, 33, lengths=lengths)


def test_mistakes_are_named(frame, points):
    with pytest.warns(UserWarning, match="units look mixed"):
        bluegrain.sample(points * [1, 1, 1e5], 9)
    with pytest.raises(ValueError, match="project them"):
        bluegrain.sample(np.zeros((50, 9)), 9)
    with pytest.raises(ValueError, match="no column 'x'"):
        bluegrain.sample(frame, 9, coords=["x"])
    with pytest.raises(ValueError, match="normalize=True"):
        bluegrain.sample(frame, 9, coords=["day", "lon"])


def test_the_latitude_may_be_named_first(frame):
    frame["lon"] /= 2
    rows = [
        bluegrain.sample(frame, 50, coords=names, sphere=True)
        for names in (["lon", "lat"], ["lat", "lon"])
    ]
    assert np.array_equal(*rows)


def test_several_columns_make_groups(frame):
    rows = bluegrain.sample(frame, 2, coords=["lon", "lat"], by=["kind", "day"], each=True)
    assert list(frame.iloc[rows].groupby(["kind", "day"]).size()) == [2] * 100


@pytest.mark.parametrize("method", [bluegrain.sample_batch, bluegrain.farthest_batch])
def test_a_fraction_is_of_each_cloud_of_a_batch(points, method):
    samples = method(points.reshape(2, -1, 3), 0.1, lengths=[2500, 300])
    assert [len(rows) for rows in samples] == [250, 30]
