"""Which rows the command samples, and to which files they go."""

import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bluegrain

METHODS = ["sample", "poisson", "farthest"]


def run(line, status=0):
    done = subprocess.run(["bluegrain", *shlex.split(line)], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr


@pytest.fixture
def table(tmp_path, monkeypatch, points):
    monkeypatch.chdir(tmp_path)
    rows = np.arange(len(points))
    made = pd.DataFrame(
        {"x": points[:, 0], "y": points[:, 1], "id": 2**60 + rows, "class": rows % 10}
    )
    made["tree kind"] = np.array(["oak", "red fir", ""])[rows % 3]
    made["day"] = (pd.to_datetime("2024-01-01") + pd.to_timedelta(rows % 60, "D")).strftime(
        "%d %b %Y"
    )
    made["mass"] = np.where(rows % 7, points[:, 2], np.nan)
    made.to_csv("in.csv", index=False)
    return made


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("class==2", lambda t: t["class"] == 2),
        ("class in (2, 9) and x<0.5", lambda t: t["class"].isin([2, 9]) & (t.x < 0.5)),
        ("class not in [0,1] AND mass != 0.5", lambda t: (t["class"] > 1) & t.mass.notna()),
        ("`tree kind` = 'red fir'", lambda t: t["tree kind"] == "red fir"),
        ("'tree kind' != oak", lambda t: t["tree kind"] == "red fir"),
        ("day >= 2024-02-20", lambda t: t.index % 60 >= 50),
        (f"id in {2**60 + 1},{2**60 + 3}", lambda t: t.index.isin([1, 3])),
    ],
)
def test_where_takes_the_rows_that_pandas_would(table, where, expected):
    assert "skipped" not in run(
        f'sample in.csv --where "{where}" -n 100% --order input --indices r.npy'
    )
    assert np.load("r.npy").tolist() == table.index[expected(table)].tolist()


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--where 'class == 77'", 1, "none of the 5000 rows"),
        ("--where 'class == oak'", 2, "holds numbers"),
        ("--where 'class == 1 or x < 2'", 2, 'needs "and"'),
        ("--where 'class in (1'", 2, "closing bracket"),
        ('--where "class == \'a"', 2, "a number or text"),
        ("--where 'height > 1'", 1, 'no column "height"'),
        ("--rest keep", 2, "--where"),
        ("--each", 2, "--by"),
        ("--periodic", 2, "needs --box"),
        ("--coords x,day", 1, "--normalize"),
        ("--follow class", 1, "have the same class"),
        ("--plot p.png --view x,q", 2, "none of the coordinates"),
        ("--plot p.png --slice x", 2, "3 or more"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(table, options, status, words):
    assert words in run(f"sample in.csv -n 50 -o out.csv {options}", status)
    assert os.listdir() == ["in.csv"]


@pytest.mark.parametrize("method", METHODS)
def test_the_rest_passes_through_in_order(table, method):
    run(f"{method} in.csv --where 'class < 5' --rest keep --by class -n 50 -o out.csv")
    out = pd.read_csv("out.csv")
    assert out["class"].value_counts().sort_index().tolist() == [10] * 5 + [500] * 5
    assert out.id.is_monotonic_increasing


def test_weights_hold_with_the_rest_and_when_streaming(table):
    run("sample in.csv --where 'class < 5' --rest keep -n 2% --weights -o out.csv")
    assert pd.read_csv("out.csv").weight.sum() == pytest.approx(5000)
    np.save("big.npy", np.random.default_rng(0).random((3_000_000, 3), np.float32))
    line = "sample big.npy --where 'z < 0.3' --periodic --box 0:1 -n 500"
    run(f"{line} --indices a.npy")
    run(f"{line} --indices b.npy --host-memory 170M")
    assert (np.load("a.npy") == np.load("b.npy")).all()


def test_radii_go_to_the_classes_that_match(table):
    line = "poisson in.csv --where 'class in (3, 8)' --by class -o out.csv --radius"
    assert "3, 8" in run(f"{line} 1,2,3", 2)
    assert "class 8: " in run(f"{line} 8=0.2,3=0.05")
    counts = pd.read_csv("out.csv")["class"].value_counts()
    assert counts[3] > 5 * counts[8] > 0


def test_each_input_gets_its_own_rows_and_columns(table):
    strips = [table[(table.x * 40).astype(int) == number] for number in range(40)]
    for number, strip in enumerate(strips):
        strip.assign(**{f"own{number}": 1} if number < 2 else {}).to_csv(
            f"t{number:02}.csv", index=False
        )
    inputs = " ".join(sorted(path.name for path in Path().glob("t*.csv")))
    run(f"sample {inputs} -n 30 --weights -o thin/{{}}.csv")
    run(f"sample {inputs} -n 30 -o all.csv")
    outs = [pd.read_csv(f"thin/t{number:02}.csv") for number in range(40)]
    assert all(out.id.isin(strip.id).all() for out, strip in zip(outs, strips, strict=True))
    assert sorted(id for out in outs for id in out.id) == sorted(pd.read_csv("all.csv").id)
    assert [name for name in outs[1] if name.startswith("own")] == ["own1"]
    assert "same name" in run("sample t00.csv thin/t00.csv -n 3 -o 'x/{}.csv'", 2)


@pytest.fixture
def series(table):
    for step in range(3):
        moved = table.assign(x=table.x + step / 10).sample(frac=1, random_state=step)
        moved[(moved["class"] > 0) | (step < 2)].to_csv(f"s{step}.csv", index=False)
    return "s0.csv s1.csv s2.csv"


@pytest.mark.parametrize("method", METHODS)
def test_the_same_particles_are_followed(series, method):
    assert "s2.csv lacks" in run(f"{method} {series} --follow id -n 100 -o few/{{}}.csv")
    run(f"{method} s0.csv -n 100 -o alone.csv")
    run(f"{method} {series} --follow id -n 100 -o all.csv")
    first, second, third = (pd.read_csv(f"few/s{step}.csv") for step in range(3))
    assert first.id.tolist() == second.id.tolist() == pd.read_csv("alone.csv").id.tolist()
    assert third.id.tolist() == first.id[first["class"] > 0].tolist()
    assert np.allclose(second.x, first.x + 0.1)
    assert len(pd.read_csv("all.csv")) == 200 + len(third)


def test_files_are_the_steps_of_tracks(series):
    run(f"tracks {series} --id id -n 20 -o out.csv")
    assert pd.read_csv("out.csv").step.value_counts().tolist() == [20, 20, 20]
    run(f"tracks {series} --id id --total 7 -o out.csv --plot out.svg")
    assert pd.read_csv("out.csv").id.nunique() == 7
    assert "--total" in run("tracks in.csv --id id --time class -n 400 -o out.csv")


@pytest.mark.parametrize("method", METHODS)
def test_a_no_data_coordinate_is_skipped_and_counted(table, points, method):
    points[[3, 9], [0, 2]] = -3.4e38, np.finfo(np.float32).max
    np.save("in.npy", points.astype(np.float32))
    assert "skipped 2 of 5000" in run(f"{method} in.npy -n 50% --indices r.npy")
    assert len(set(np.load("r.npy")) - {3, 9}) == 2499


@pytest.mark.parametrize("device", ["cpu", "opencl"])
@pytest.mark.parametrize("mark", [-3.4e38, 9.96921e36, np.finfo(float).max])
def test_the_library_skips_no_data_as_it_does_nan(points, mark, device):
    marked, missing = points.astype(float), points.astype(float)
    marked[[3, 4000], [0, 2]], missing[[3, 4000], [0, 2]] = mark, np.nan
    for call in (
        lambda cloud: bluegrain.sample(cloud, 0.1, device=device),
        lambda cloud: bluegrain.sample(cloud, 0.1, normalize=True),
        lambda cloud: bluegrain.farthest(cloud, 50, device=device),
        lambda cloud: bluegrain.poisson_cloud(cloud, count=50, device=device).sources,
    ):
        assert np.array_equal(call(marked), call(missing))


@pytest.mark.parametrize("style", ["%m/%d/%Y", "%d.%m.%Y"])
@pytest.mark.parametrize("is_iso", [False, True])
def test_dates_are_compared_in_the_order_that_their_column_shows(table, style, is_iso):
    starts = pd.to_datetime(np.where(table.index % 2, "2024-01-01", "2023-02-01"))
    days = starts + pd.to_timedelta(table.index // 400, "D")
    table.assign(day=days.strftime(style)).to_csv("in.csv", index=False)
    limit = pd.Timestamp("2024-01-05")
    text = limit.strftime("%F" if is_iso else style)
    run(f"sample in.csv --where 'day >= {text}' -n 100% --order input --indices rows.npy")
    assert list(np.load("rows.npy")) == list(np.flatnonzero(days >= limit))


def test_an_ambiguous_date_is_refused(table):
    line = "sample in.csv --where 'day >= 01/02/2024' -n 5 -o out.csv"
    assert "--date-order" in run(line, 2)
    run(f"{line} --date-order dmy")
    assert (pd.to_datetime(pd.read_csv("out.csv").day).dt.month == 2).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_kept_row_must_match(table, method):
    np.save("keep.npy", [2, 13])
    line = f"{method} in.csv --where class==2 --keep keep.npy -n 9 -o out.csv"
    assert "row 13, which does not match" in run(line, 1)


def test_a_slab_is_in_the_units_of_the_data(table):
    line = "sample in.csv --coords x,y,class --normalize -n 500 --plot plot.svg -o out.csv --slice"
    assert "no samples" not in run(f"{line} class=6.5:7.5")
    assert "no samples with class from 0.2 to 0.8" in run(f"{line} class=0.2:0.8")


@pytest.mark.parametrize(
    ("name", "text", "axes"),
    [
        ("r.txt", '"y" "x"\n"1" 1.5 2.5\n"2" 3.5 4.5\n', ["x", "y"]),
        ("r.csv", '"y","x"\n"a",1.5,2.5\n"b",3.5,4.5\n', ["x", "y"]),
        ("pandas.csv", ",0,1\n0,2.5,1.5\n1,4.5,3.5\n", ["0", "1"]),
        ("view.csv", '"v","Points:0","Points:1"\n7,2.5,1.5\n8,4.5,3.5\n', ["Points:0", "Points:1"]),
        ("atoms.xyz", "2\n\n8 2.5 1.5 0.0\n1 4.5 3.5 0.0\n", ["x", "y"]),
        ("atoms.xyz", "2\n-76.4\n8 2.5 1.5 0.0\n1 4.5 3.5 0.0\n", ["x", "y"]),
    ],
)
def test_the_coordinates_of_usual_exports_are_found(table, name, text, axes):
    Path(name).write_text(text)
    run(f"sample {name} -n 2 --order input -o out.csv")
    assert pd.read_csv("out.csv")[axes].to_numpy().tolist() == [[2.5, 1.5], [4.5, 3.5]]


def test_dumps_of_one_frame_each_keep_their_timesteps(table):
    for step in 100, 200:
        box = "ITEM: BOX BOUNDS pp pp pp\n" + "0 9\n" * 3
        head = f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n1\n{box}"
        Path(f"{step}.dump").write_text(f"{head}ITEM: ATOMS id x y z\n1 1 2 {step / 100}\n")
    run("sample 100.dump 200.dump -n 2 --order input -o out.csv")
    assert list(pd.read_csv("out.csv").timestep) == [100, 200]


def test_times_in_different_units_do_not_mix(table):
    for name, unit in ("a", "s"), ("b", "s"), ("c", "ms"):
        np.save(f"{name}.npy", np.ones(3, [("x", "f8"), ("y", "f8"), ("t", f"M8[{unit}]")]))
    run("sample a.npy b.npy -n 2 -o out.npy")
    assert "as M8[ms] in c.npy" in run("sample a.npy c.npy -n 2 -o out.npy", 1)
