"""The released commands, options and keys of --json are all still there."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

INPUTS = [
    "generate clusters -n 3000 -o cloud.csv",
    "generate uniform -n 600 --dimensions 2 -o flat.csv",
    "generate pathlines -n 50 --steps 5 -o tracks.csv",
    "mosaic --size 16x16 -o picture.png",
    "classify --train known.csv --label kind --coords x,y --save models",
]
REPORTS = [
    "sample cloud.csv -n 100 -o out.csv",
    "sample cloud.csv -n 100 --method classic -o out.csv",
    "sample cloud.csv --max-error 0.5 --values x -o out.csv",
    "tracks tracks.csv --id id --time time -n 5 -o out.csv",
    "poisson cloud.csv --radius 0.1 -o out.csv",
    "poisson --box 0:1,0:1 --radius 0.1,0.05 -o out.csv",
    "poisson solid.obj -n 20 -o out.csv",
    "farthest cloud.csv -n 10 -o out.csv",
    "farthest solid.obj -n 4 --mesh-out out.ply",
    "farthest picture.png -n 10 --preview out.png",
    "stipple picture.png -n 50 -o out.svg",
    "mosaic --size 8x8 -o out.png",
    "reconstruct known.csv --values v --coords x,y --grid 8 -o out.npy",
    "classify --train known.csv --label kind --coords x,y --save again",
    "classify known.csv --models models",
    "analyze flat.csv",
    "analyze known.csv --of known.csv --values v",
    "info cloud.csv",
    "info solid.obj",
    "devices",
]


def read_manual(run, command):
    """Each subcommand's option names, with whether they take a value."""
    found = set()
    for name in re.findall(r"^  ([a-z]+)  ", run(command, "--help"), re.MULTILINE):
        found.add((name,))
        lines = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)( \S)?", run(command, name, "--help"), re.M)
        for letter, option, value in lines:
            found |= {(name, option, word, bool(value)) for word in (option, letter) if word}
    return found


@pytest.mark.parametrize("program", ["bluegrain", "bluegrain-mpi"])
def test_every_command_and_option_is_there(program, commands, run):
    old, new = (read_manual(run, command.with_name(program)) for command in commands)
    assert {("sample", "--count", "-n", True), ("sample", "--json", "--json", False)} <= old
    assert old - new == set()


def keys_of(value, path=""):
    """The path to each value, with its kind. The stages' names may change with a method."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys_of(inner, f"{path}.{'*' if path == '.stages' else key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys_of(inner, f"{path}[]")
    else:
        yield path, "float" if type(value) is int else type(value).__name__


@pytest.mark.parametrize("words", REPORTS)
def test_json_has_the_released_keys(words, commands, run, tmp_path):
    rows = "".join(f"{row % 7},{row % 11},{row},{'ab'[row % 2]}\n" for row in range(60))
    (tmp_path / "known.csv").write_text(f"x,y,v,kind\n{rows}")
    corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
    (tmp_path / "solid.obj").write_text(f"{corners}f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")
    for making in INPUTS:
        run(commands[0], *making.split())
    old, new = (json.loads(run(command, *words.split(), "--json")) for command in commands)
    assert set(keys_of(old)) and set(keys_of(old)) - set(keys_of(new)) == set()


def test_models_of_version_1_still_classify(run, tmp_path):
    models, command = ROOT / "tests/formats/models/version-1", ROOT / "build/bluegrain"
    for kind, shift in ("left", 0), ("right", 5):
        rows = "".join(f"{x + shift},{y}\n" for x in range(3) for y in range(3))
        (tmp_path / "object.csv").write_text(f"x,y\n{rows}")
        ranking = run(command, "classify", "object.csv", "--models", models, "-o", "-")
        assert ranking.splitlines()[1].split(",")[:3] == ["object.csv", "1", kind]
