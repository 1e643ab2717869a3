"""`bluegrain sample` beside Open3D's voxel filter."""

from __future__ import annotations

import subprocess
from pathlib import Path

import numpy as np

from bench.harness import Bench, Trial, peer, timed


def voxel_filter(path: Path, count: int) -> Trial | None:
    """Open3D on a cloud in memory that fills the unit cube, reduced to about `count` points."""
    open3d = peer("open3d")
    if not open3d:
        return None
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(np.load(path).astype(float)))
    # Its grid starts half a voxel outside the data. Rounding down favours the peer.
    voxel = 1 / (int(count ** (1 / 3)) - 1 + 0.25)
    return timed(lambda: cloud.voxel_down_sample(voxel))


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


def sample(bench: Bench) -> None:
    """The default sampler at 1%, on even and on clustered data."""
    size = bench.scaled(10_000_000)

    def ours(kind: str, count: int, device: str | None = None) -> Trial:
        words = ["sample", bench.cloud(kind, count), "-n", "1%"]
        return bench.command(*words, "--indices", bench.folder / "rows.npy", device=device)

    trials = {
        f"Open3D voxel filter, uniform3 {size:,}": voxel_filter(
            bench.cloud("uniform3", size), size // 100
        )
    }
    for kind in ("uniform3", "halos"):
        trials[f"sample, {kind} {size:,}"] = ours(kind, size)
        trials[f"sample, {kind} {size // 10:,}"] = ours(kind, size // 10)
    trials[f"sample in C, uniform3 {size:,}"] = ours("uniform3", size, "cpu")
    open3d, *timings = bench.compare(trials)
    for kind, (large, small) in {"uniform3": timings[0:2], "halos": timings[2:4]}.items():
        bench.target(f"sample, {kind}: time over Open3D's", large.seconds, open3d.seconds, 1)
        bench.target(f"sample, {kind}: peak bytes a point", large.peak_bytes, size, 64)
        bench.target(f"sample, {kind}: time over a tenth's", large.seconds, small.seconds, 12)
