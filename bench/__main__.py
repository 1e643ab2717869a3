"""Runs the benchmark, prints its tables, and saves them as JSON."""

from __future__ import annotations

import argparse
import json
import os
import platform
import subprocess
import sys
from collections.abc import Callable
from dataclasses import asdict
from importlib import metadata
from pathlib import Path

from bench import disks, farthest, fields, large, loading, quality, sampling, speed, wrapper
from bench.harness import Bench, Timing

BUILD = Path(__file__).resolve().parent.parent / "build"

# Each suite, and the PyPI packages of its peers.
SUITES: dict[str, tuple[Callable[[Bench], None], list[str]]] = {
    "sample": (speed.sample, ["small_gicp", "meshoptimizer", "open3d", "fpsample"]),
    "quality": (quality.quality, ["laspy", "meshio"]),
    "load": (loading.load, ["open3d", "laspy", "pandas"]),
    "laz": (loading.laz, ["laspy", "lazrs"]),
    "poisson": (disks.poisson, ["open3d", "libigl", "point-cloud-utils", "pymeshlab"]),
    "variants": (sampling.variants, ["open3d"]),
    "farthest": (farthest.farthest, ["fpsample", "scikit-fmm"]),
    "fields": (fields.fields, ["naturalneighbor"]),
    "large": (large.large, []),
    "stream": (large.stream, []),
    "stream-options": (large.stream_options, []),
    "python": (wrapper.overhead, []),
    "classify": (fields.classify, ["scikit-learn"]),
}

# These import NumPy while they build, without declaring that.
BUILT_WITH_NUMPY = {"naturalneighbor"}


def version_of(package: str) -> str | None:
    """The installed version, if there is one."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def install_peer(package: str) -> None:
    """Installs into this virtual environment. A peer that fails to install shows as missing."""
    if not version_of(package) and sys.prefix != sys.base_prefix:
        print(f"installing {package}", file=sys.stderr)
        line = [sys.executable, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        options = ["--no-build-isolation"] if package in BUILT_WITH_NUMPY else []
        subprocess.run([*line, *options, package], stdout=sys.stderr, check=False)


def print_table(rows: list[list[str]]) -> None:
    """Prints a Markdown table whose first row is its heading."""
    widths = [max(len(row[index]) for row in rows) for index in range(len(rows[0]))]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print("| " + " | ".join(cells) + " |")
    print()


def timing_row(timing: Timing) -> list[str]:
    """The cells of one timing."""
    if timing.seconds is None or timing.spread is None:
        return [timing.name, "missing", "", "", ""]
    return [
        timing.name,
        f"{timing.seconds:.3f}",
        "{:.2f} to {:.2f}".format(*timing.spread),
        f"{timing.peak_bytes / 2**20:.0f}" if timing.peak_bytes else "",
        ", ".join(f"{name} {seconds:.2f}" for name, seconds in timing.stages.items()),
    ]


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; default: all")
    parser.add_argument("--device", default="opencl", help="as for the command; default: opencl")
    parser.add_argument("--repeats", type=int, default=5, help="counted runs; default: 5")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes")
    parser.add_argument("--mesh", type=Path, help="to sample, in place of a generated one")
    parser.add_argument("--lidar", type=Path, help="a classified LAS file, for the quality suite")
    parser.add_argument("--particles", type=Path, help="the same: a VTK file with a velocity")
    parser.add_argument("--json", type=Path, default=BUILD / "bench.json", help="where to save")
    parser.add_argument("--no-install", action="store_true", help="use only the peers at hand")
    arguments = parser.parse_args()
    if set(arguments.suites) - set(SUITES) or arguments.repeats < 1:
        parser.error(f"the suites are {', '.join(SUITES)}, and --repeats is at least 1")
    return arguments


def main() -> None:
    """Runs the chosen suites."""
    arguments = parse_arguments()
    folder = BUILD / "bench-data"
    folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(
        BUILD / "bluegrain",
        folder,
        arguments.device,
        arguments.repeats,
        arguments.scale,
        arguments.mesh,
        arguments.lidar,
        arguments.particles,
    )
    peers: dict[str, str] = {}
    for name in arguments.suites or SUITES:
        suite, packages = SUITES[name]
        for package in packages:
            if not arguments.no_install:
                install_peer(package)
            peers[package] = version_of(package) or "missing"
        suite(bench)

    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} processors"
    devices = sorted({timing.device for timing in bench.timings if timing.device})
    print(f"{machine}; devices: {'; '.join(devices)}; peers: {peers}\n")
    heading = ["run", "median s", "range", "peak MiB", "stages, s"]
    for table in ([heading, *map(timing_row, bench.timings)], *bench.tables):
        print_table(table)
    targets = [
        [each.name, f"{each.value:.3g}" if each.value else "", f"{each.limit:.3g}", each.verdict]
        for each in bench.targets
    ]
    print_table([["figure", "measured", "at most", ""], *targets])
    report = {
        "machine": machine,
        "peers": peers,
        "timings": [asdict(timing) for timing in bench.timings],
        "tables": bench.tables,
        "targets": [asdict(target) for target in bench.targets],
    }
    arguments.json.write_text(json.dumps(report, indent=2) + "\n")
    print(f"JSON: {arguments.json}")


main()
