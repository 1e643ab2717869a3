"""Delimited text, against pandas."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

POINTS = np.random.default_rng(1).random((200, 3))


def sample(command, name, options="-n 20"):
    command(f"sample {name} {options} --device cpu --indices rows.npy -o out.csv")
    return np.load("rows.npy"), pd.read_csv("out.csv")


@pytest.mark.parametrize("coords", ["", "--coords 0,1", "--coords x,y"])
def test_a_frame_without_names_keeps_its_header(command, coords):
    pd.DataFrame(POINTS).to_csv("in.csv", index=False)
    rows, chosen = sample(command, "in.csv", f"-n 20 {coords}")
    assert chosen.equals(pd.read_csv("in.csv").iloc[rows].reset_index(drop=True))


@pytest.mark.parametrize("count", ["20", "100%"])
def test_empty_rows_count_but_change_no_choice(command, count):
    frame = pd.DataFrame(POINTS, columns=list("xyz"))
    frame.iloc[::7] = np.nan
    frame.to_csv("gaps.csv", index=False)
    frame.dropna().to_csv("clean.csv", index=False)
    rows, chosen = sample(command, "gaps.csv", f"-n {count}")
    assert chosen.equals(pd.read_csv("gaps.csv").iloc[rows].reset_index(drop=True))
    assert chosen.equals(sample(command, "clean.csv", f"-n {count}")[1])


@pytest.mark.parametrize(("encoding", "name"), [("koi8-r", "дуб"), ("cp932", "表"), ("gbk", "松")])
def test_code_pages_become_utf8(command, encoding, name):
    pd.DataFrame({"x": [1], "y": [2], name: [name]}).to_csv("in.csv", encoding=encoding)
    assert sample(command, "in.csv", f"-n 1 --encoding {encoding}")[1][name][0] == name


def train(command, labels):
    frame = pd.DataFrame(POINTS[: 4 * len(labels), :2], columns=["a", "b"])
    frame.assign(kind=labels * 4).to_csv("in.csv", index=False)
    done = command("classify --train in.csv --label kind --coords a,b --save m --device cpu")
    manifest = json.loads(next(Path("m").glob("*.json")).read_text())
    return [entry["name"] for entry in manifest["classes"]], done.stderr


def test_labels_that_look_alike_are_one(command):
    oaks = ["red\u00a0oak", "red oak", " red  oak\u200b"]
    names, messages = train(command, [*oaks, "e\u0301rable", "\u00e9rable"])
    assert names == ["red oak", "\u00e9rable"]
    assert "letter case" not in messages


def test_labels_in_another_case_get_a_warning(command):
    names, messages = train(command, ["\u00c9rable", "\u00e9rable", "pine"])
    assert len(names) == 3
    assert "differ only in letter case" in messages


def test_tracks_take_month_names_and_pass_empty_rows(command):
    lines = ["id,t,x,y", ",,,", "1,1 Feb 2024,2,0", '1,"Jan 31, 2024",1,0', "1,30-Jan-24,0,0"]
    Path("in.csv").write_text("\n".join(lines))
    command("tracks in.csv --id id --time t -n 1 --device cpu --indices rows.npy")
    assert np.load("rows.npy").tolist() == [3, 2, 1]
