"""Every combination of options gives the same picks on every route, or the same refusal.

The combinations are seeded covering arrays: any two values of two factors meet in one of them.
Without BLUEGRAIN_TEST_THOROUGH, only every fourth runs.
"""

import inspect
import itertools
import json
import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import RANKS, Lazy

import bluegrain

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="there is no command for Windows"),
    pytest.mark.filterwarnings("ignore:the units look mixed"),
]

ROWS, KEPT = 240_000, [7, 150_001, 12]
IS_THOROUGH = "BLUEGRAIN_TEST_THOROUGH" in os.environ

# Each value of a factor: its words, and its arguments in Python, or None if Python has no such.
VALUES = {
    "": ("", {}),
    "count": ("-n 3000", {"count": 3000}),
    "percent": ("-n 1.3%", {"count": 0.013}),
    "radius": ("--radius 4", {"radius": 4}),
    "by": ("-n 3000 --by kind", {"count": 3000, "by": "kind"}),
    "by-two": ("-n 1% --by kind,tag", {"count": 0.01, "by": ["kind", "tag"]}),
    "each": ("-n 900 --by kind --each", {"count": 900, "by": "kind", "each": True}),
    "named": ("-n 2=900,*=1% --by kind", {"count": {2: 900, "*": 0.01}, "by": "kind"}),
    "groups": ("--by kind", {"by": "kind"}),
    "plain": ("--coords x,y,z", {"coords": ["x", "y", "z"]}),
    "normalize": ("--coords x,y,id --normalize", {"coords": ["x", "y", "id"], "normalize": True}),
    "sphere": ("--coords x,y --sphere", {"coords": ["x", "y"], "sphere": True}),
    "periodic": (
        "--coords x,y,z --periodic --box 0:40,0:40,0:40",
        {"coords": ["x", "y", "z"], "periodic": (0, 40)},
    ),
    "keep": ("--keep ../kept.npy", {"keep": KEPT}),
    "importance": ("--importance w", {"importance": "w"}),
    "prefer": ("--prefer w", {"prefer": "w"}),
    "entropy": ("--entropy v", None),
    "where": ("--where 'w < 2.5'", {"hidden": True}),
    "rest": ("--where 'w < 2.5' --rest keep", None),
    "follow": ("--follow id", None),
    "weights": ("--weights", {"return_weights": True}),
    "scale": ("--scale v", {}),
    "error": ("--values v --error", {}),
    "plot": ("--plot plot.png --colour-by kind", {}),
    "input": ("--order input", {"order": "input"}),
    "low": ("--effort low", {"effort": "low"}),
    "classic": ("--method classic", {"method": "classic"}),
    "npy": ("../all.npy -o out.npy", {}),
    "csv": ("../a.npy ../b.npy -o out.csv", {}),
    "pattern": ("../a.npy ../b.npy -o {}.ply", {}),
}
METHODS = {
    "sample": ("sample", bluegrain.sample, {}),
    "parts": ("sample --parts 3", bluegrain.split, {"parts": 3}),
    "poisson": ("poisson", bluegrain.poisson_cloud, {}),
    "farthest": ("farthest", bluegrain.farthest, {}),
}
COUNTS = ["count", "percent", "by", "by-two", "each", "named"]
SPACES, FILES = ["plain", "normalize", "sphere", "periodic"], ["npy", "csv", "pattern"]
ROW_SETS = ["", "where", "rest", "follow"]
FACTORS = {
    "sample": [
        COUNTS,
        SPACES,
        FILES,
        ROW_SETS,
        ["", "keep"],
        ["", "importance", "entropy"],
        ["weights", "scale", "error", "plot"],
        ["", "input", "low"],
    ],
    "parts": [["", "groups"], ["plain", "sphere", "periodic"], FILES, ["", "where"], ["low"]],
    "poisson": [["radius", "by", "named"], ["plain", "periodic"], FILES, ROW_SETS, ["", "prefer"]],
    "farthest": [["percent", "each", "named"], SPACES, FILES, ["", "rest"], ["", "keep", "plot"]],
}
MEANINGLESS = [
    ("sample", "count", "periodic", "classic", "npy"),
    ("sample", "count", "plain", "classic", "low", "npy"),
    ("sample", "count", "sphere", "normalize", "npy"),
    ("sample", "count", "plain", "rest", "follow", "csv"),
    ("parts", "plain", "keep", "npy"),
    ("farthest", "count", "sphere", "periodic", "npy"),
]


def cover(factors, seed):
    """Greedily: of some random combinations, the one with the most pairs that are still lacking."""
    draw, numbered = (
        random.Random(seed),
        [[*itertools.product([n], f)] for n, f in enumerate(factors)],
    )
    lacking = {p for two in itertools.combinations(numbered, 2) for p in itertools.product(*two)}
    while lacking:
        start = dict(min(lacking))
        tries = [
            [(n, start.get(n, draw.choice(f))) for n, f in enumerate(factors)] for _ in range(200)
        ]
        best = max(tries, key=lambda one: len(lacking & {*itertools.combinations(one, 2)}))
        lacking -= {*itertools.combinations(best, 2)}
        yield [value for _, value in best if value]


COMBINATIONS = [
    (method, *values)
    for method, factors in FACTORS.items()
    for values in [*cover(factors, seed=0)][:: 1 if IS_THOROUGH else 4]
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two files with the same ids, and both as one."""
    made, draw = tmp_path_factory.mktemp("routes"), np.random.default_rng(0)
    kinds = [*zip("xyzvw", ["f8"] * 5, strict=True), ("kind", "u1"), ("tag", "i2"), ("id", "i4")]
    table = np.empty(ROWS, kinds)
    table["x"], table["y"], table["z"] = 40 * draw.random((3, ROWS)) ** [[1], [2], [1]]
    table["v"], table["w"] = np.sin(table["x"]) + draw.random(ROWS), 1 + 2 * draw.random(ROWS)
    table["kind"], table["tag"] = draw.choice([2, 7, 10], ROWS), np.arange(ROWS) // 100_000
    table["id"] = np.arange(ROWS) % (ROWS // 2)
    table["x"][5::1001], table["w"][KEPT] = np.nan, 1
    for name, rows in ("all", table), ("a", table[: ROWS // 2]), ("b", table[ROWS // 2 :]):
        np.save(made / f"{name}.npy", rows)
    np.save(made / "kept.npy", KEPT)
    return made


def run(folder, program, words):
    """The status, the message of a failure or else the files that were written, and the report."""
    work = folder / "work"
    work.mkdir(exist_ok=True)
    line = shlex.split(f"{program} {words} --seed 5 --json")
    done = subprocess.run(line, cwd=work, capture_output=True, text=True, timeout=600)
    files = {path.name: path.read_bytes() for path in work.iterdir()}
    for name in files:
        (work / name).unlink()
    if done.returncode:
        assert not files
        return done.returncode, done.stderr.rpartition("bluegrain: ")[2].split("\n")[0], None
    return 0, files, json.loads(done.stdout)


def run_within_the_least_memory(folder, words):
    for mebibytes in (int(20 * 1.15**step) for step in range(20)):
        done = run(folder, "bluegrain", f"{words} --device cpu --host-memory {mebibytes}M")
        if not done[0] or "--host-memory is" not in done[1]:
            break
    return done


def words_of(method, values):
    indices = "" if method == "parts" else "--indices rows.npy"
    return " ".join([METHODS[method][0], *(VALUES[value][0] for value in values), indices])


def call_in_python(folder, method, values, lazily):
    """None if Python cannot say it."""
    _, function, arguments = METHODS[method]
    if any(VALUES[value][1] is None for value in values):
        return None
    for value in values:
        arguments = arguments | VALUES[value][1]
    table, parameters = np.load(folder / "all.npy"), inspect.signature(function).parameters
    if arguments.pop("hidden", False):
        table["x"][table["w"] >= 2.5] = np.nan
    if not arguments.keys() <= parameters.keys():
        return None
    if lazily and "host_memory" in parameters:
        arguments = arguments | {"host_memory": 14 << 20, "temp": folder}
    return function(Lazy(table) if lazily else table, **arguments, seed=5, device="cpu")


def assert_python_agrees(folder, method, values, files):
    for name, content in files.items():
        (folder / f"found-{name}").write_bytes(content)
    for lazily in False, True:
        found = call_in_python(folder, method, values, lazily)
        if found is None:
            return
        if method == "parts":
            if "out.npy" in files:
                assert np.array_equal(np.load(folder / "found-out.npy")["part"], found)
            continue
        rows, weights = found if "weights" in values else (getattr(found, "sources", found), None)
        assert np.array_equal(np.load(folder / "found-rows.npy"), rows)
        if weights is not None and "out.npy" in files:
            assert np.array_equal(np.load(folder / "found-out.npy")["weight"], weights)


@pytest.mark.parametrize("combination", COMBINATIONS, ids="+".join)
def test_all_routes_choose_alike(folder, combination):
    method, *values = combination
    words = words_of(method, values)
    if "follow" in values:
        words = words.replace("../all.npy", "../a.npy ../b.npy").replace("kept", "kept-first")
        np.save(folder / "kept-first.npy", [row for row in KEPT if row < ROWS // 2])
    status, files, report = run(folder, "bluegrain", f"{words} --device cpu")
    assert status == 0, files
    routes = {"capped": run_within_the_least_memory(folder, words)}
    if any(device.problem is None for device in bluegrain.devices()):
        routes["OpenCL"] = run(folder, "bluegrain", f"{words} --device opencl")
    if words.startswith("sample"):
        routes["MPI"] = run(folder, RANKS, f"{words} --device cpu")
    for route, (status, found, _) in routes.items():
        assert status == 0, f"{route}: {found}"
        assert [name for name in files | found if files.get(name) != found.get(name)] == [], route
    if words.startswith("sample") and "follow" not in values:
        assert routes["capped"][2]["streamed"] and not report["streamed"]
    assert_python_agrees(folder, method, values, files)


@pytest.mark.parametrize("kind", ["las", "laz", "ply", "pcd", "vtu", "h5", "csv"])
def test_ranks_pass_on_the_rows_of_every_format(tmp_path, kind):
    for name, seed in ("a", 1), ("b", 2):
        made = f"bluegrain generate clusters -n 900 -q --seed {seed} -o {name}.{kind}"
        subprocess.run(made.split(), cwd=tmp_path, check=True)
    for options in (
        "--follow id -o {}.csv",
        "--by cluster --plot p.png --where id>9 --rest keep -o o.ply",
    ):
        words = f"sample ../a.{kind} ../b.{kind} -n 300 --device cpu {options}"
        status, files, _ = run(tmp_path, "bluegrain", words)
        assert status == 0, files
        assert run(tmp_path, RANKS, words)[:2] == (0, files)


@pytest.mark.parametrize("combination", MEANINGLESS, ids="+".join)
def test_all_routes_refuse_alike_before_reading(folder, tmp_path, combination):
    method, *values = combination
    words = words_of(method, values).replace("--coords x,y --sphere --coords", "--sphere --coords")
    status, message, _ = refusal = run(tmp_path, "bluegrain", words)
    assert status == 2
    assert run(tmp_path, "bluegrain", f"{words} --device opencl --host-memory 20M") == refusal
    reason = message.rpartition(": ")[2]
    assert reason in Path(__file__).parents[3].joinpath("docs/combinations.md").read_text()
    if words.startswith("sample"):
        assert run(tmp_path, RANKS, words) == refusal
    if {"rest", "keep"}.isdisjoint(values):
        with pytest.raises(ValueError, match=reason):
            call_in_python(folder, method, values, lazily=True)


def test_the_manual_has_the_table_of_refusals():
    table = subprocess.run(["bluegrain", "--combinations"], capture_output=True, text=True).stdout
    assert table.count("\n") > 50
    assert Path(__file__).parents[3].joinpath("docs/combinations.md").read_text().endswith(table)
