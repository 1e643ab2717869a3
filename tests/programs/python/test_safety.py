"""Nothing is lost, and a doubtful reading is pointed out."""

import gzip
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROWS = "x,y\n" + "".join(f"{row % 7},{row // 7}\n" for row in range(49))


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(ROWS)

    def run(line, status=0):
        done = subprocess.run(["bash", "-c", line], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run


def test_an_input_that_is_replaced_stays_beside_the_output(shell):
    assert "a.original.csv" in shell("bluegrain sample a.csv -n 9 -o ./a.csv").stderr
    shell("ln -s a.csv link.csv; bluegrain farthest link.csv -n 3 -o a.csv")
    shell("bluegrain sample - -n 2 -o a.csv <a.csv")
    shell("bluegrain sample a.csv -n 1 -o a.csv --in-place")
    assert Path("a.original.csv").read_text() == ROWS
    sizes = {path.name: len(pd.read_csv(path)) for path in Path().glob("a.*")}
    assert sizes == {"a.csv": 1, "a.original.csv": 49, "a.original-2.csv": 9, "a.original-3.csv": 3}


def test_so_do_row_numbers_and_pictures(shell):
    np.save("rows.npy", [5])
    shell("bluegrain sample a.csv -n 4 --keep rows.npy --indices rows.npy")
    assert list(np.load("rows.original.npy")) == [5]
    shell("bluegrain mosaic --size 9x9 -o p.png")
    picture = Path("p.png").read_bytes()
    shell("bluegrain stipple p.png -n 9 -o p.png")
    assert Path("p.original.png").read_bytes() == picture


@pytest.mark.parametrize("kind", ["csv", "csv.gz", "ply", "las", "pcd", "npy", "vtk", "vtu", "h5"])
def test_a_format_is_told_by_its_content(shell, kind):
    shell(f"bluegrain sample a.csv -n 49 -o b.{kind}; cp b.{kind} bare; cp bare b.dat")
    expected = shell(f"bluegrain sample b.{kind} -n 5 -o -").stdout
    ways = ["bare", "b.dat"] + ["- <bare", "<(cat bare)"] * (kind != "h5")
    for way in ways:
        assert shell(f"bluegrain sample -n 5 -o - {way}").stdout == expected


@pytest.mark.parametrize(
    ("kind", "remedy"),
    [("parquet", "read_parquet"), ("e57", "pdal"), ("npz", "zipfile"), ("bin", "fromfile")],
)
def test_a_foreign_format_is_refused_with_a_remedy(shell, kind, remedy):
    np.arange(400, dtype="f4").tofile(f"a.{kind}")
    assert remedy in shell(f"bluegrain info a.{kind}", 2).stderr


def test_a_table_whose_first_name_is_a_signature_is_a_table(shell):
    Path("wood.dat").write_bytes(gzip.compress(b"ply,x,y\n3,1,2\n"))
    Path("wood").write_text("ply,x,y\n3,1,2\n")
    assert json.loads(shell("bluegrain info wood wood.dat --json").stdout)["rows"] == 2


def test_doubtful_readings_get_a_warning(shell):
    Path("sites.csv").write_text(ROWS.replace("x,y", "lon,lat"))
    np.save("wide.npy", np.random.default_rng(0).random((30, 6)))
    np.save("features.npy", np.random.default_rng(0).random((90, 80)))
    for line, option in [
        ("poisson sites.csv --radius 500", "--sphere"),
        ("farthest a.csv --radius 500", "--sphere"),
        ("sample wide.npy -n 5", "--coords x,y,z"),
        ("farthest features.npy -n 4", "--grid"),
    ]:
        assert option in shell(f"bluegrain {line} -q --indices rows.npy").stderr
        assert shell(f"bluegrain {line} {option} -q --indices rows.npy").stderr == ""


def test_scaled_columns_keep_their_totals(shell):
    table = pd.read_csv("a.csv").assign(mass=3, heat=0.5)
    table.to_csv("b.csv", index=False)
    shell("bluegrain sample b.csv -n 10 --scale mass,heat -o out.csv")
    assert np.allclose(pd.read_csv("out.csv")[["mass", "heat"]].sum(), [147, 24.5])
    assert "coordinate" in shell("bluegrain sample b.csv -n 10 --scale x -o out.csv", 2).stderr


def test_each_class_is_compared_with_its_own_rows(shell):
    places = np.random.default_rng(0).random((2000, 2))
    table = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], "class": places[:, 0] > 0.5})
    table.to_csv("all.csv", index=False)
    shell("bluegrain sample all.csv -n 200 -o few.csv")
    report = json.loads(shell("bluegrain analyze few.csv --of all.csv --json").stdout)
    assert len(report["sets"]) == 3
    assert max(each["covering_radius"] for each in report["sets"]) < 0.15
