"""Rules that the command and Python share, and how Python takes tables."""

import io
import json
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from helpers import RANKS, SANITIZER_MIB, Lazy

import bluegrain


def table_of(labels, rows=600):
    x, y = np.random.default_rng(0).random((2, rows))
    return pd.DataFrame({"x": x, "y": y, "k": np.resize(np.array(labels, object), rows)})


def least_distance(points):
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    return apart[np.triu_indices(len(points), 1)].min()


@pytest.mark.filterwarnings("ignore:in by")
def test_labels_that_are_numbers_are_ordered_as_numbers(command):
    table = table_of(["10.0", "2", "2.0"])
    table.to_csv("in.csv", index=False)
    command("poisson in.csv --coords x,y --by k --radius 0.05,0.2 --indices rows.npy")
    chosen = table.iloc[np.load("rows.npy")]
    assert least_distance(chosen[chosen.k == "10.0"][["x", "y"]].to_numpy()) >= 0.2
    assert 0.05 <= least_distance(chosen[chosen.k != "10.0"][["x", "y"]].to_numpy()) < 0.1
    for same in table, table.astype({"k": float}):
        disks = bluegrain.poisson_cloud(same, coords=["x", "y"], by="k", radius=[0.05, 0.2])
        assert np.array_equal(disks.sources, chosen.index)


@pytest.mark.filterwarnings("ignore:in by")
def test_missing_labels_make_one_group(command):
    table = table_of(["a", "", "NA", "NaN", "b"])
    table.to_csv("in.csv", index=False)
    command("sample in.csv --coords x,y --by k --each -n 1 --indices rows.npy")
    assert len(np.load("rows.npy")) == 3
    for same in table, pd.read_csv("in.csv"):
        rows = bluegrain.sample(same, 1, coords=["x", "y"], by="k", each=True)
        assert np.array_equal(rows, np.load("rows.npy"))


@pytest.mark.parametrize(
    "make",
    [
        lambda cells: pa.array(cells).dictionary_encode(),
        lambda cells: pa.chunked_array([cells[:9], cells[9:]]).dictionary_encode(),
        lambda cells: pd.Series(cells, dtype="category"),
        lambda cells: np.ma.masked_array([c or "a" for c in cells], [c is None for c in cells]),
    ],
)
def test_nulls_are_a_group_of_their_own(points, make):
    cells = ["a", "b", None, "a"] * (len(points) // 4)
    rows = bluegrain.sample(points, 5, by=make(cells), each=True)
    assert sorted(str(cells[row]) for row in rows) == ["None"] * 5 + ["a"] * 5 + ["b"] * 5


@pytest.mark.parametrize(("percent", "rows", "count"), [(29, 50, 15), (57, 50, 29), (0.1, 50, 1)])
def test_a_half_rounds_up_everywhere(command, points, percent, rows, count):
    np.save("in.npy", points[:rows])
    for method in "sample", "farthest":
        command(f"{method} in.npy -n {percent}% --indices rows.npy")
        assert len(np.load("rows.npy")) == count
    for fraction in percent / 100, np.float32(percent / 100):
        assert len(bluegrain.sample(points[:rows], fraction)) == count
        assert len(bluegrain.farthest(points[:rows], fraction)) == count
        assert len(bluegrain.farthest_batch([points[:rows]], fraction)[0]) == count


def test_ranks_say_that_a_kept_row_is_hidden(command):
    table_of([1, 2]).to_csv("in.csv", index=False)
    np.save("kept.npy", [501])
    words = "sample in.csv --coords x,y --where k==1 --keep kept.npy -n 5 -o out.csv"
    plain, ranks = (
        subprocess.run(f"{program} {words}".split(), capture_output=True, text=True)
        for program in ("bluegrain", RANKS)
    )
    assert "--where" in plain.stderr and plain.returncode == 1
    assert (ranks.returncode, ranks.stderr) == (1, plain.stderr)


def test_a_series_goes_by_its_index():
    table = table_of([1, 2]).assign(w=lambda own: (own.index < 30) * 1.0)
    moved, axes = table.sort_values("x"), {"coords": ["x", "y"]}
    assert (moved.index[bluegrain.sample(moved, 20, importance=table.w, **axes)] < 30).all()
    assert (moved.k.iloc[bluegrain.farthest(moved, {2: 20}, by=table.k, **axes)] == 2).all()
    with pytest.raises(ValueError, match="lacks 1 of the table's labels, such as 0"):
        bluegrain.sample(moved, 5, importance=table.w[1:], **axes)


@pytest.mark.parametrize("method", [bluegrain.sample, bluegrain.farthest])
def test_coords_are_columns_of_any_array(method):
    wide = np.random.default_rng(0).random((1000, 6))
    expected, table = method(wide[:, :3], 100), pd.DataFrame(wide[:, :3], columns=[*"abc"])
    with h5py.File(io.BytesIO(), "w") as file:
        stored = file.create_dataset("wide", data=wide)
        for array in stored, wide, wide.tolist():
            for coords in [0, 1, 2], np.arange(3), range(3):
                assert np.array_equal(method(array, 0.1, coords=coords), expected)
        file.update({name: table[name] for name in table})
        for named in (
            table,
            file,
            pa.table(table),
            file.create_dataset("r", data=table.to_records()),
        ):
            for coords in table.columns, np.array([*"abc"]), iter("abc"):
                assert np.array_equal(method(named, 0.1, coords=coords), expected)


def test_each_group_gets_its_own_count(command):
    table = table_of(["ground", "trees", "trees", "water"], 4000)
    table.to_csv("in.csv", index=False)
    for words, counts, expected in (
        ("ground=50,trees=1%", {"ground": 50, "trees": 0.01}, {"ground": 50, "trees": 20}),
        ("water=0,*=7", {"water": 0, "*": 7}, {"ground": 7, "trees": 7}),
        ("water=5000", {"water": 5000}, {"water": 1000}),
    ):
        for method in "sample", "farthest":
            command(f"{method} in.csv --coords x,y --by k -n {words} --indices rows.npy")
            rows = getattr(bluegrain, method)(table, counts, coords=["x", "y"], by="k")
            assert np.array_equal(rows, np.load("rows.npy"))
            assert table.k[rows].value_counts().to_dict() == expected
    with pytest.raises(ValueError, match="'tree', which is none of"):
        bluegrain.sample(table, {"tree": 5}, coords=["x", "y"], by="k")
    with pytest.raises(subprocess.CalledProcessError):
        command("sample in.csv --coords x,y --by k -n tree=5 -o out.csv")


def test_text_that_merges_is_told_of_and_ids_never_merge(points):
    versions = np.resize(["1.1", "1.10", "1.2"], len(points))
    with pytest.warns(UserWarning, match="'1.1' and '1.10' are one label"):
        assert len(bluegrain.sample(points, 5, by=versions, each=True)) == 10
    assert (bluegrain.sample_tracks(points[:3], versions[:3], [0, 0, 0], 3) >= 0).all()


@pytest.mark.parametrize(
    ("labels", "key"),
    [
        (np.array([b"a", b"b"]), "b"),
        (np.array([0.5, 0.1], np.float32), 0.1),
        (np.array(["2020-01-01", "2021-01-01"], "M8[ns]"), pd.Timestamp("2021-01-01")),
        (np.array([1, np.nan]), None),
    ],
)
def test_a_count_names_its_label_in_any_usual_way(points, labels, key):
    rows = bluegrain.sample(points, {key: 7}, by=np.resize(labels, len(points)))
    assert (rows % 2).tolist() == [1] * 7


def test_classes_have_the_names_that_the_command_gives(command):
    table_of(["10", "", "2"]).to_csv("in.csv", index=False)
    command("classify --train in.csv --label k --coords x,y --save models")
    for table in pd.read_csv("in.csv"), pd.read_csv("in.csv", keep_default_na=False):
        with pytest.warns(UserWarning, match="skipped 200 rows"):
            models = bluegrain.train_models(table, table.k)
        assert models.classes == bluegrain.open_models("models").classes == ("2", "10")
        assert models.coords == ("x", "y")


def test_the_weights_of_named_groups_give_their_sizes():
    table = table_of(["a", "b", "b"], 3000)
    rows, weights = bluegrain.sample(
        table, {"a": 100, "b": 10}, coords=["x", "y"], by="k", return_weights=True
    )
    sums = pd.Series(weights).groupby(table.k[rows].to_numpy()).sum()
    assert sums.to_dict() == pytest.approx({"a": 1000, "b": 2000})


@pytest.mark.parametrize("space", [{}, {"sphere": True}, {"normalize": True}])
def test_a_lazy_array_is_never_read_whole(tmp_path, space):
    wide = np.random.default_rng(0).random((400_000, 4), np.float32)
    labels = (wide[:, 3] * 3).astype(int)
    options = {"coords": [2, 0], "keep": [3, 399_999], **space}
    lazy, lazy_labels = Lazy(wide), Lazy(labels)
    rows = bluegrain.sample(
        lazy, 5000, by=lazy_labels, host_memory=12 << 20, temp=tmp_path, **options
    )
    assert np.array_equal(rows, bluegrain.sample(wide, 5000, by=labels, **options))
    assert max(lazy.most, lazy_labels.most) < len(wide) / 2


def test_particle_types_stream_and_are_shared_among_ranks(command):
    draw = np.random.default_rng(0)
    with h5py.File("snap.hdf5", "w") as file:
        counts = [200_000, 150_000, 0, 0, 0, 0]
        file.create_group("Header").attrs.update(
            {"NumPart_ThisFile": counts, "NumPart_Total": counts, "MassTable": [0.0] * 6}
        )
        for kind, count in enumerate(counts[:2]):
            file[f"PartType{kind}/Coordinates"] = draw.random((count, 3))
            file[f"PartType{kind}/Masses"] = draw.random(count)
    words = "sample snap.hdf5 --group PartType0,PartType1 -n 7000 --scale Masses -o out.hdf5"
    words, found = f"{words} --json --device cpu", []
    capped = f"{words} --host-memory {45 + SANITIZER_MIB}M"
    for line in f"bluegrain {words}", f"bluegrain {capped}", f"{RANKS} {words}":
        said = subprocess.run(line.split(), capture_output=True, check=True).stdout
        assert json.loads(said)["streamed"] == ("--host-memory" in line)
        with h5py.File("out.hdf5") as file:
            found.append([file[f"PartType{kind}/Masses"][:].tolist() for kind in (0, 1)])
        Path("out.hdf5").unlink()
    assert [*map(len, found[0])] == [4000, 3000] and found[0] == found[1] == found[2]
