"""Loading files beside Open3D, laspy and pandas. Ours is the command's `read` stage."""

from __future__ import annotations

import subprocess
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np

from bench import clouds
from bench.harness import Bench, peer, timed

# For each format, the peer and how it gets the coordinates into memory.
READERS: dict[str, tuple[str, Callable[[ModuleType, Path], object]]] = {
    "ply": ("open3d", lambda open3d, path: open3d.io.read_point_cloud(str(path))),
    "las": ("laspy", lambda laspy, path: scaled_coordinates(laspy.read(path))),
    "csv": ("pandas", lambda pandas, path: pandas.read_csv(path)),
}


def scaled_coordinates(las: object) -> list[object]:
    """laspy scales its integers only when they are asked for."""
    return [np.asarray(getattr(las, axis)) for axis in "xyz"]


def make_file(bench: Bench, extension: str, size: int) -> Path:
    """Generated terrain with two attributes, made on first use."""
    path = bench.folder / f"terrain-{size}.{extension}"
    if not path.exists():
        line = [str(bench.program), "generate", "terrain", "-n", str(size), "-o", str(path), "-q"]
        subprocess.run(line, check=True)
    return path


def compare_format(bench: Bench, extension: str, size: int) -> None:
    """One format beside its peer."""
    name, read = READERS[extension]
    path, module = make_file(bench, extension, size), peer(name)
    words = ["sample", path, "-n", "100", "--indices", bench.folder / "rows.npy"]
    theirs, ours = bench.compare(
        {
            f"{name}, {extension} {size:,}": timed(lambda: read(module, path)) if module else None,
            f"read, {extension} {size:,}": bench.command(*words, device="cpu", stage="read"),
        }
    )
    bench.target(f"read, {extension}: time over {name}'s", ours.seconds, theirs.seconds, 1)


def sample_laz(bench: Bench, point_format: int, size: int) -> None:
    """The whole command, beside laspy's reading alone, with lazrs on all threads."""
    laspy, path = peer("laspy"), bench.folder / f"scan{point_format}-{size}.laz"
    if not laspy or not peer("lazrs"):
        return
    if not path.exists():
        clouds.airborne_scan(laspy, point_format, size).write(path)
    name = f"LAZ {point_format}"
    theirs, ours = bench.compare(
        {
            f"laspy, {name} {size:,}": timed(
                lambda: laspy.read(path, laz_backend=laspy.LazBackend.LazrsParallel)
            ),
            f"sample 1%, {name} {size:,}": bench.command(
                "sample", path, "-n", "1%", "-o", bench.folder / "few.laz", device="auto"
            ),
        }
    )
    bench.target(f"sample, {name}: time over laspy's reading", ours.seconds, theirs.seconds, 1)


def laz(bench: Bench) -> None:
    """20M points, in a point format without layers and in one with them."""
    for point_format in (3, 7):
        sample_laz(bench, point_format, bench.scaled(20_000_000))


def load(bench: Bench) -> None:
    """Binary PLY, LAS and CSV of 10M rows."""
    for extension in READERS:
        compare_format(bench, extension, bench.scaled(10_000_000))
