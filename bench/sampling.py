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
    """The classic method beside Open3D, and the cost of --entropy."""
    size = bench.scaled(10_000_000)
    cloud, valued = bench.cloud("uniform3", size), bench.folder / f"valued-{size}.npy"
    subprocess.run(
        [bench.program, "generate", "uniform", "-n", str(size), "-o", valued, "-q"], check=True
    )
    words = ["-n", "1%", "--indices", bench.folder / "rows.npy"]
    open3d, classic, plain, entropy = bench.compare(
        {
            "Open3D voxel filter, beside classic": voxel_filter(cloud, size // 100),
            f"classic, uniform3 {size:,}": bench.command(
                "sample", cloud, *words, "--method", "classic"
            ),
            f"sample, generated {size:,}": bench.command("sample", valued, *words),
            "the same with --entropy": bench.command(
                "sample", valued, *words, "--entropy", "value"
            ),
        }
    )
    bench.target("classic: time over Open3D's", classic.seconds, open3d.seconds, 2.5)
    bench.target("entropy: time over the default's", entropy.seconds, plain.seconds, 3)
