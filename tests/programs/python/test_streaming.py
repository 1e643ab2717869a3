"""Data that does not fit the memory that it is given."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from helpers import RANKS, SANITIZER_MIB, Lazy

import bluegrain

CAP = f"--host-memory {64 + SANITIZER_MIB}M"


def shell(line, status=0):
    done = subprocess.run(["bash", "-c", line], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture
def big(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell("bluegrain generate clusters -n 1.5M -o big.ply")
    return "big.ply"


def assert_streams_alike(words, capped=f"bluegrain sample {CAP}"):
    for program, name in ("bluegrain sample", "whole"), (capped, "streamed"):
        said = shell(f"{program} {words} -n 5000 --weights -o {name}.csv --json").stdout
        assert json.loads(said)["streamed"] == (name == "streamed")
    assert Path("streamed.csv").read_text() == Path("whole.csv").read_text()


@pytest.mark.parametrize("kind", ["npy", "las", "laz", "ply", "h5", "csv"])
def test_each_format_streams(tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    shell(f"bluegrain generate clusters -n 1.5M -o big.{kind}")
    assert_streams_alike(f"big.{kind} --importance cluster")


@pytest.mark.parametrize("option", ["--normalize", "--coords x,y --sphere", "--scale value"])
def test_options_stream(big, option):
    assert_streams_alike(f"{big} {option}")


def test_ranks_stream(big):
    assert_streams_alike(f"{big} {big} --normalize --importance cluster", f"{RANKS} sample {CAP}")


def test_many_files_stream(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, tile in enumerate(np.random.default_rng(0).random((2000, 700, 3))):
        np.save(f"tile-{number}.npy", tile)
    assert_streams_alike("tile-*.npy", f"ulimit -n 256; bluegrain sample {CAP}")


@pytest.mark.parametrize(
    ("words", "part"),
    [
        ("farthest -n 9", "farthest cannot stream"),
        ("poisson --radius 0.1", "poisson cannot stream"),
        ("sample -n 9 --method classic", "the classic method cannot stream"),
        ("sample -n 50%", "even streamed"),
        ("sample -n 9000 --temp nowhere", "cannot keep temporary files in nowhere"),
    ],
)
def test_what_cannot_fit_is_refused(big, words, part):
    assert part in shell(f"bluegrain {words} {big} {CAP} -o out.csv", 1).stderr


def test_a_full_disk_or_a_kill_leaves_nothing(big):
    Path("temp").mkdir()
    Path("out.csv").write_text("earlier")
    line = f"bluegrain sample {big} -n 5000 {CAP} --temp temp -o out.csv"
    assert "cannot write a temporary file in temp" in shell(f"ulimit -f 4000; {line}", 1).stderr
    with subprocess.Popen([*line.split(), "--effort", "high"]) as job:
        while "/temp/" not in shell(f"ls -l /proc/{job.pid}/fd || true").stdout:
            assert job.poll() is None
            time.sleep(0.002)
        job.send_signal(signal.SIGKILL)
    assert sorted(os.listdir()) == ["big.ply", "out.csv", "temp"] and not os.listdir("temp")
    assert Path("out.csv").read_text() == "earlier"


def test_python_reads_slices(tmp_path):
    points = np.random.default_rng(0).random((600_000, 3), np.float32)
    expected = bluegrain.sample(points, 4000, importance=points[:, 0], return_weights=True)
    np.save(tmp_path / "points.npy", points)
    lazy = Lazy(points)
    for source in lazy, np.load(tmp_path / "points.npy", mmap_mode="r"):
        options = {"importance": Lazy(points[:, 0]), "host_memory": 12 << 20, "temp": tmp_path}
        found = bluegrain.sample(source, 4000, return_weights=True, **options)
        assert np.array_equal(found, expected)
    assert lazy.most < len(points) / 2
    with pytest.raises(OSError, match="the bucket is gone"):
        bluegrain.sample(Lazy(points, fails=True), 10)
