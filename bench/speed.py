"""`bluegrain.sample` beside the fastest peers, all in memory and with the same threads."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from functools import partial
from types import ModuleType

import numpy as np

import bluegrain
from bench.harness import Bench, Run, Timing, Trial, peer, timed
from bench.measures import Judge, Points

KINDS = ("uniform3", "halos")
THREADS = len(os.sched_getaffinity(0))
SMALL_CALLS = 200

# Reduces a cloud that it was built for, and gives the points when asked.
Reducer = Callable[[], Callable[[], Points]]


def reported(call: Callable[[], object]) -> Trial:
    """A trial of a call of the library, with its stages and the serial part of them."""

    def trial() -> Run:
        start = time.perf_counter()
        call()
        seconds, report = time.perf_counter() - start, bluegrain.last_report()
        assert report
        stages = {**report.stages, "(serial)": report.serial_seconds}
        return Run(seconds, stages=stages, device=report.device_name)

    return trial


def small_gicp(module: ModuleType, points: Points, count: int) -> Reducer:
    """Its grid starts at the origin, so this many voxels fill the unit cube."""
    cloud, voxel = module.PointCloud(points.astype(float)), 1 / round(count ** (1 / 3))

    def reduce() -> Callable[[], Points]:
        found = module.voxelgrid_sampling(cloud, voxel, num_threads=THREADS)
        return lambda: np.asarray(found.points())[:, :3]

    return reduce


def open3d(module: ModuleType, points: Points, count: int) -> Reducer:
    """Its grid starts half a voxel outside the data. Rounding down favours the peer."""
    cloud = module.geometry.PointCloud(module.utility.Vector3dVector(points.astype(float)))

    def reduce() -> Callable[[], Points]:
        found = cloud.voxel_down_sample(1 / (int(count ** (1 / 3)) - 0.75))
        return lambda: np.asarray(found.points)

    return reduce


def meshoptimizer(module: ModuleType, points: Points, count: int) -> Reducer:
    """It searches for the grid by itself."""
    rows = np.empty(count, np.uint32)

    def reduce() -> Callable[[], Points]:
        found = module.simplify_points(rows, points, target_vertex_count=count)
        return lambda: points[rows[:found]]

    return reduce


PEERS = {"small_gicp": small_gicp, "meshoptimizer": meshoptimizer, "open3d": open3d}


def beside_peers(
    bench: Bench, judges: dict[str, Judge], count: int, limits: dict[str, float]
) -> None:
    """`limits` has the most time over small_gicp's for each order."""
    trials: dict[str, Trial | None] = {}
    errors, cube = [[f"to {count:,}", "points", "error@30"]], judges[KINDS[0]]
    for name, prepare in PEERS.items():
        reduce = prepare(module, cube.data, count) if (module := peer(name)) else None
        trials[f"{name}, {KINDS[0]} to {count:,}"] = timed(reduce) if reduce else None
        if reduce:
            found = reduce()()
            errors.append([f"{name}, {KINDS[0]}", f"{len(found):,}", f"{cube.error(found):.2f}"])
    wanted = {}
    for kind, judge in judges.items():
        found = judge.data[bluegrain.sample(judge.data, count, device="cpu")]
        errors.append([f"sample, {kind}", f"{count:,}", f"{judge.error(found):.2f}"])
        for device in dict.fromkeys(("cpu", bench.device)):
            call = partial(bluegrain.sample, judge.data, count, device=device)
            for order, limit in limits.items():
                name = f"sample on {device}, {kind} to {count:,}, {order} order"
                trials[name] = reported(partial(call, order="input") if order == "input" else call)
                wanted[name] = limit
    fastest, *others = bench.compare(trials)
    for timing in others[len(PEERS) - 1 :]:
        name = f"{timing.name}: time over small_gicp's"
        bench.target(name, timing.seconds, fastest.seconds, wanted[timing.name])
    bench.tables.append(errors)


def small_clouds(bench: Bench, kind: str, points: Points) -> None:
    """8,192 points to 1,024, as in a training loop."""
    rng, fpsample = np.random.default_rng(1), peer("fpsample")
    batch = [points[rng.integers(len(points), size=8192)] for _ in range(SMALL_CALLS)]

    def each(call: Callable[[Points, int], object]) -> Trial:
        return timed(lambda: [call(cloud, 1024) for cloud in batch])

    trials = {
        f"fpsample, height {height}, {SMALL_CALLS} of {kind}": each(
            partial(fpsample.bucket_fps_kdline_sampling, h=height)
        )
        if fpsample
        else None
        for height in (3, 5, 7)
    }
    *theirs, own = bench.compare(
        {**trials, f"sample, {SMALL_CALLS} of {kind}": each(bluegrain.sample)}
    )
    best = min((timing.seconds for timing in theirs if timing.seconds), default=None)
    bench.target(f"8,192 of {kind} to 1,024: time over fpsample's best", own.seconds, best, 1)


def serial_seconds(timing: Timing) -> float | None:
    """Of a trial made by `reported`."""
    return timing.stages.get("(serial)")


def errors_and_threads(bench: Bench, kind: str, points: Points, count: int) -> None:
    """The local error, the search for a count, and one thread, each beside plain sampling in C."""
    values = np.sin(20 * points[:, 0]) + points[:, 1]
    rows = bluegrain.sample(points, count, device="cpu")
    measure = partial(bluegrain.local_error, points, values, rows, device="cpu")
    search = partial(bluegrain.count_for_error, points, values, measure().mean(), device="cpu")
    found = search()

    def sampling(samples: int, threads: int) -> Trial:
        device = bluegrain.Device("cpu", threads)
        return reported(partial(bluegrain.sample, points, samples, device=device))

    plain, error, at_found, searched, one, two = bench.compare(
        {
            f"sample, {kind} to {count:,}": sampling(count, 0),
            f"its local error, {kind}": reported(measure),
            f"sample, {kind} to the {found:,} found": sampling(found, 0),
            f"the search for them, {kind}": reported(search),
            f"one thread, {kind}": sampling(count, 1),
            f"two threads, {kind}": sampling(count, 2),
        }
    )
    bench.target(f"{kind}: the local error over sampling", error.seconds, plain.seconds, 1.5)
    bench.target(f"{kind}: the search over sampling", searched.seconds, at_found.seconds, 6)
    bench.target(f"{kind}: two threads' time over one's", two.seconds, one.seconds, 1 / 1.8)
    bench.target(f"{kind}: serial share of the time", serial_seconds(two), two.seconds, 0.03)


def sample(bench: Bench) -> None:
    """All of the above, on 10M points."""
    size = bench.scaled(10_000_000)
    judges = {kind: Judge(np.load(bench.cloud(kind, size))) for kind in KINDS}
    beside_peers(bench, judges, size // 100, {"progressive": 0.9})
    beside_peers(bench, judges, size // 10, {"progressive": 3, "input": 2.2})
    for kind, judge in judges.items():
        small_clouds(bench, kind, judge.data)
        errors_and_threads(bench, kind, judge.data, size // 100)
