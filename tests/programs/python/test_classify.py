import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bluegrain

ROOT = Path(__file__).parents[3]
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:skipped .* no label")


def fruit(count, grams, sugar, seed=0):
    rows = np.random.default_rng(seed).normal([grams, sugar], [10, 0.5], (count, 2)).round(3)
    return pd.DataFrame(rows, columns=["grams", "sugar"]).assign(price=float(sugar))


@pytest.fixture
def known():
    kinds = [fruit(200, 150, 10).assign(kind="apple"), fruit(99, 190, 12, 1).assign(kind="päron")]
    return pd.concat([*kinds, fruit(5, 100, 9).assign(kind=None)], ignore_index=True)


@pytest.fixture
def models(known):
    return bluegrain.train_models(known, "kind", coords=["grams", "sugar"], shape=12)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("values", [None, "price"])
def test_the_command_and_python_open_each_others_models(command, known, values):
    baskets = [fruit(5, 190, 12, 2), fruit(7, 150, 10, 3)]
    for name, table in zip(["known", "a", "b"], [known, *baskets], strict=True):
        table.to_csv(f"{name}.csv", index=False)
    flags = f"--values {values}" if values else ""
    command(f"classify --train known.csv --label kind --coords grams,sugar --save theirs {flags}")
    theirs = bluegrain.open_models("theirs")
    ours = bluegrain.train_models(known, "kind", coords=["grams", "sugar"], values=values)
    np.testing.assert_equal(vars(ours), vars(theirs))
    assert (ours.classes, ours.rows) == (("apple", "päron"), (200, 99))

    ours.save("ours")
    command("classify a.csv b.csv --models ours -o ranks.csv")
    ranks = pd.read_csv("ranks.csv", converters={"distance": float})
    ranking = bluegrain.classify(baskets, theirs)
    assert ranking.classes == [["päron", "apple"], ["apple", "päron"]]
    assert ranks["class"].tolist() == ["päron", "apple", "apple", "päron"]
    assert ranks["distance"].tolist() == ranking.distances.ravel().tolist()


def test_plain_arrays_train_models_that_the_command_applies_to_arrays(command):
    points = np.random.default_rng(0).random((300, 4))
    labels = np.where(points[:, 3] < 0.1, np.nan, points[:, 0] > 0.5)
    models = bluegrain.train_models(points, labels, shape=[9, 3, 3, 3], box=[(-1, 2)] * 4)
    assert models.classes == ("0", "1")
    assert sum(models.rows) == (points[:, 3] >= 0.1).sum()
    models.save("models")
    np.save("object.npy", points[points[:, 0] > 0.8])
    command("classify object.npy --models models -o ranks.csv")
    assert pd.read_csv("ranks.csv")["class"][0] == 1
    assert bluegrain.classify([np.load("object.npy")], models).classes == [["1", "0"]]


def test_values_may_be_arrays_and_coords_default_to_the_other_columns(known):
    by_name = bluegrain.train_models(known, "kind", values="price", shape=9)
    rows = known[["grams", "sugar"]].to_numpy()
    plain = bluegrain.train_models(rows, known["kind"], values=known["price"], shape=9)
    assert (by_name.coords, plain.coords) == (("grams", "sugar"), ("x", "y"))
    np.testing.assert_array_equal(by_name.fields, plain.fields)
    ranking = bluegrain.classify([rows[:5]], plain, values=[np.full(5, 11.5)])
    np.testing.assert_allclose(ranking.distances, [[0.5, 1.5]], 1e-4)


def test_models_of_version_one_are_opened():
    models = bluegrain.open_models(ROOT / "tests/formats/models/version-1")
    assert (models.classes, models.rows, models.values) == (("left", "right"), (9, 12), None)
    assert models.fields[0, 1, 2] == 0.2168883812257534
    objects = [{"y": [1, 2], "x": [x, x]} for x in (1, 6)]
    assert [own[0] for own in bluegrain.classify(objects, models).classes] == ["left", "right"]


def test_strays_and_far_objects_are_warned_of(known, models):
    with pytest.warns(UserWarning, match="object 1 goes beyond .* in sugar, and overlaps no class"):
        bluegrain.classify([fruit(3, 150, 10), fruit(3, 150, 99)], models)
    known.loc[0, "grams"] = -99999
    with pytest.warns(UserWarning, match="most of grams"):
        bluegrain.train_models(known, "kind", coords=["grams", "sugar"], shape=9)


def test_wrong_calls_are_refused(known, models):
    with pytest.raises(TypeError, match="single one"):
        bluegrain.classify(known, models)
    with pytest.raises(ValueError, match="take no values"):
        bluegrain.classify([known], models, values="price")
    with pytest.raises(ValueError, match="object 0: it has 3 coordinates"):
        bluegrain.classify([np.ones((2, 3))], models)
    with pytest.raises(ValueError, match="classes, not 0"):
        bluegrain.train_models(known[-5:], "kind")
    with pytest.raises(ValueError, match="each of 3 features"):
        bluegrain.train_models(known, "kind", shape=[9, 9])
    known.loc[known["kind"] == "apple", "grams"] = np.nan
    with pytest.raises(ValueError, match='class "apple"'):
        bluegrain.train_models(known, "kind")


@pytest.mark.parametrize("failing", range(3))
def test_earlier_models_stay_whole_until_the_new_ones_are(
    known, models, tmp_path, monkeypatch, failing
):
    models.save(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before, calls = contents(tmp_path), iter(range(9))
    later = bluegrain.train_models(known, "kind", shape=5)

    def fill_the_disk(_):
        if next(calls) == failing:
            raise OSError("no space")

    monkeypatch.setattr(os, "fsync", fill_the_disk)
    with pytest.raises(OSError, match="no space"):
        later.save(tmp_path)
    assert contents(tmp_path) == before
    later.save(tmp_path)
    later.save(tmp_path)
    assert len(contents(tmp_path)) == 4
    np.testing.assert_equal(vars(bluegrain.open_models(tmp_path)), vars(later))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a manifest"),
        ({"version": 99}, "version 99"),
        ({"bandwidth": "wide"}, '"bandwidth"'),
        ({"axes": [{"column": "x", "nodes": 2, "low": 1, "high": 0}]}, '"axes"'),
        ({"classes": [{"name": "a", "file": "../a.npy"}]}, '"classes"'),
        ({"classes": [7]}, '"classes"'),
    ],
)
def test_a_bad_manifest_is_neither_opened_nor_replaced(models, tmp_path, change, message):
    models.save(tmp_path)
    path = tmp_path / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | change))
    before = contents(tmp_path)
    for step in bluegrain.open_models, models.save:
        with pytest.raises(ValueError, match=message):
            step(tmp_path)
    assert contents(tmp_path) == before


def test_bad_files_are_named(models, tmp_path):
    with pytest.raises(FileNotFoundError, match="manifest"):
        bluegrain.open_models(tmp_path)
    models.save(tmp_path)
    path = next(tmp_path.glob("class-1-*"))
    whole = path.read_bytes()
    for length in 0, 20, len(whole) - 1:
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match=f"{path.name} is not a whole"):
            bluegrain.open_models(tmp_path)
    np.save(path, np.zeros(3))
    with pytest.raises(ValueError, match="shape that the manifest gives"):
        bluegrain.open_models(tmp_path)
    (tmp_path / "manifest.json").write_text("{")
    with pytest.raises(ValueError, match="not valid JSON"):
        bluegrain.open_models(tmp_path)
