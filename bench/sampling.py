"""The command's other ways to sample."""

from __future__ import annotations

import subprocess
from pathlib import Path

import numpy as np

from bench import speed
from bench.harness import Bench, Trial, peer, timed


def voxel_filter(path: Path, count: int) -> Trial | None:
    """Open3D on a cloud in memory that fills the unit cube, reduced to about `count` points."""
    module = peer("open3d")
    return timed(speed.open3d(module, np.load(path), count)) if module else None


def variants(bench: Bench) -> None:
    """The classic method beside Open3D, and the cost of --entropy, --by and --periodic."""
    size = bench.scaled(10_000_000)
    cloud, valued = bench.cloud("uniform3", size), bench.folder / f"valued-{size}.npy"
    subprocess.run(
        [bench.program, "generate", "uniform", "-n", str(size), "-o", valued, "-q"], check=True
    )
    words = ["-n", "1%", "--indices", bench.folder / "rows.npy"]
    labelled = bench.folder / f"labelled-{size}.npy"
    table = np.empty(size, [("x", "f4"), ("y", "f4"), ("z", "f4"), ("label", "u1")])
    table["x"], table["y"], table["z"] = np.load(cloud).T
    table["label"] = np.random.default_rng(0).integers(10, size=size)
    np.save(labelled, table)
    open3d, classic, plain, entropy, whole, grouped, _ = bench.compare(
        {
            "Open3D voxel filter, beside classic": voxel_filter(cloud, size // 100),
            f"classic, uniform3 {size:,}": bench.command(
                "sample", cloud, *words, "--method", "classic"
            ),
            f"sample, generated {size:,}": bench.command("sample", valued, *words),
            "the same with --entropy": bench.command(
                "sample", valued, *words, "--entropy", "value"
            ),
            f"sample, labelled {size:,}": bench.command("sample", labelled, *words),
            "the same by 10 groups": bench.command("sample", labelled, *words, "--by", "label"),
            "the same, periodic": bench.command(
                "sample", labelled, *words, "--periodic", "--box", "0:1"
            ),
        }
    )
    bench.target("classic: time over Open3D's", classic.seconds, open3d.seconds, 2.5)
    bench.target("entropy: time over the default's", entropy.seconds, plain.seconds, 3)
    bench.target("10 groups: time over one's", grouped.seconds, whole.seconds, 1.5)
