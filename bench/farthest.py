"""`bluegrain farthest` beside fpsample and scikit-fmm."""

from __future__ import annotations

from functools import partial

import numpy as np

import bluegrain
from bench.disks import make_hills
from bench.harness import Bench, peer, timed

BUCKET_HEIGHTS = (7, 9, 11)


def in_cloud(bench: Bench, size: int) -> None:
    """The whole command beside the best of fpsample's bucket modes, which works in memory."""
    path, count, fpsample = bench.cloud("uniform3", size), bench.scaled(100_000), peer("fpsample")
    points = np.load(path)
    trials = {
        f"fpsample, height {height}, {size:,}": timed(
            partial(fpsample.bucket_fps_kdline_sampling, points, count, h=height)
        )
        if fpsample
        else None
        for height in BUCKET_HEIGHTS
    }
    words = ["farthest", path, "-n", count, "--indices", bench.folder / "rows.npy"]
    *theirs, ours = bench.compare({**trials, f"farthest, uniform3 {size:,}": bench.command(*words)})
    best = min((each.seconds for each in theirs if each.seconds), default=None)
    bench.target(f"farthest, {size:,}: time over fpsample's best", ours.seconds, best, 1 / 4)


def in_batch(bench: Bench) -> None:
    """Many small clouds, all in memory."""
    batch = np.random.default_rng(1).random((bench.scaled(256), 8192, 3), dtype=np.float32)
    fpsample = peer("fpsample")

    def each_cloud(height: int) -> None:
        assert fpsample
        for cloud in batch:
            fpsample.bucket_fps_kdline_sampling(cloud, 1024, h=height)

    trials = {
        f"fpsample, height {height}, batch": timed(partial(each_cloud, height))
        if fpsample
        else None
        for height in (3, 5, 7)
    }
    call = timed(lambda: bluegrain.farthest_batch(batch, 1024, device=bench.device))
    *theirs, ours = bench.compare({**trials, f"farthest, {len(batch)} clouds of 8,192": call})
    best = min((each.seconds for each in theirs if each.seconds), default=None)
    bench.target("farthest, batch: time over fpsample's best", ours.seconds, best, 1)


def marching(bench: Bench) -> None:
    """Images of the paper's sizes, and a mesh. These run on the host."""
    skfmm, out = peer("skfmm"), ["--indices", bench.folder / "rows.npy"]
    for side, count in ((256, 30_000), (348, 40_000), (512, 50_000)):
        path, start = bench.folder / f"grid-{side}.npy", np.ones((side, side))
        np.save(path, start)
        start[side // 3, side // 2] = 0
        theirs, ours = bench.compare(
            {
                f"scikit-fmm, one march of {side}²": timed(partial(skfmm.distance, start, order=1))
                if skfmm
                else None,
                f"farthest, {count:,} of {side}²": bench.command(
                    "farthest", path, "-n", count, *out, device="auto"
                ),
            }
        )
        if side == 512:
            bench.target("farthest, 512²: time over one march", ours.seconds, theirs.seconds, 8)
    words = ["farthest", bench.mesh or make_hills(bench), "-n", 30_000, *out]
    bench.compare({"farthest, 30,000 on the mesh": bench.command(*words, device="auto")})


def farthest(bench: Bench) -> None:
    """All of the above."""
    for size in (1_000_000, 10_000_000):
        in_cloud(bench, bench.scaled(size))
    in_batch(bench)
    marching(bench)
