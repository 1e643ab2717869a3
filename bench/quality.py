"""How even and how fair the samples are, beside other ways to choose them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

import bluegrain
from bench import clouds
from bench.harness import Bench, peer
from bench.measures import Judge, Points
from bench.pivotal import local_pivotal

Rows = NDArray[np.int64]
Sampler = Callable[[Points, int, int], Rows]

SHARE = 0.02
RUNS = 3
SEEDS_OF_A_MEAN = 100
SLOW_SEEDS = 20

# For uniform2, uniform3, halos, the Gaussian and LiDAR: the most error, and the least spacing.
TARGETS = {
    "normal": [(0.09, 1.78), (0.18, 1.42), (0.17, 1.30), (0.62, 0), (0.12, 1.65)],
    "high": [(0.06, 1.88), (0.14, 1.45), (0.15, 1.33), (0.58, 0), (0.10, 1.75)],
}


def at_random(points: Points, count: int, seed: int) -> Rows:
    """A simple random sample."""
    return np.random.default_rng(seed).choice(len(points), count, replace=False)


def by_voxels(points: Points, count: int, seed: int) -> Rows:
    """A random row of each voxel, in a shifted grid that has about `count` occupied ones."""
    rng = np.random.default_rng(seed)
    order, shift = rng.permutation(len(points)), rng.random(points.shape[1])
    offsets = points[order] - points.min(axis=0)
    mixer = rng.integers(1 << 62, size=points.shape[1])
    low, high = np.log(offsets.max()) + np.array([-12, 0])
    for _ in range(12):
        middle = (low + high) / 2
        cells = (offsets / np.exp(middle) + shift).astype(np.int64) @ mixer
        firsts = np.unique(cells, return_index=True)[1]
        low, high = (middle, high) if len(firsts) > count else (low, middle)
    return order[firsts]


def ours(effort: Literal["low", "normal", "high"], points: Points, count: int, seed: int) -> Rows:
    """The default sampler."""
    return bluegrain.sample(points, count, seed=seed, effort=effort, device="cpu")


SAMPLERS: dict[str, Sampler] = {
    "random": at_random,
    "voxel filter": by_voxels,
    "farthest points": lambda points, count, seed: bluegrain.farthest(points, count, seed=seed),
    "local pivotal": local_pivotal,
    "low": partial(ours, "low"),
    "normal": partial(ours, "normal"),
    "high": partial(ours, "high"),
}


def read_attributes(bench: Bench) -> dict[str, tuple[Points, Points]]:
    """Clouds with a column of values: a generated one, and the files that were given."""
    halos = clouds.make("halos", bench.scaled(50_000))
    found: dict[str, tuple[Points, Points]] = {"halos, a wave": (halos, np.sin(20 * halos[:, 0]))}
    if bench.lidar and (laspy := peer("laspy")):
        scan = laspy.read(bench.lidar)
        is_ground = np.asarray(scan.classification) == 2
        found["LiDAR, ground share"] = (np.asarray(scan.xyz), is_ground.astype(float))
    if bench.particles and (meshio := peer("meshio")):
        frame = meshio.read(bench.particles)
        speeds = np.linalg.norm(frame.point_data["velocity"].astype(float), axis=1)
        found["particles, speed"] = (frame.points.astype(float), speeds)
    return found


def evenness(bench: Bench, data: dict[str, Points]) -> None:
    """Each cell is error@30 / spacing / the share of the outermost tenth."""
    table = [["error@30 / spacing / outer tenth", *data]]
    judges = [Judge(points) for points in data.values()]
    for name, sampler in SAMPLERS.items():
        table.append([name])
        for index, (kind, judge) in enumerate(zip(data, judges, strict=True)):
            count = round(SHARE * len(judge.data))
            runs = [judge.data[sampler(judge.data, count, seed)] for seed in range(RUNS)]
            error, spacing, outer = (
                float(np.mean([*map(measure, runs)]))
                for measure in (judge.error, judge.spacing, judge.outer_share)
            )
            table[-1].append(f"{error:.3f} / {spacing:.2f} / {outer:.2f}")
            if name in TARGETS and index < len(TARGETS[name]):
                most, least = TARGETS[name][index]
                bench.target(f"{kind}, {name}: error@30", error, 1, most)
                if least:
                    bench.target(f"{kind}, {name}: {least} over the spacing", least, spacing, 1)
    bench.tables.append(table)


def prefixes_and_parts(bench: Bench, data: dict[str, Points]) -> None:
    """The error of the first samples, and of the worst of 8 parts."""
    table = [["error@30", "first 1/2", "first 1/3", "first 1/7", "worst of 8 parts"]]
    for kind, points in data.items():
        judge, count = Judge(points), round(SHARE * len(points))
        runs = [ours("normal", points, count, seed) for seed in range(RUNS)]
        errors = [
            float(np.mean([judge.error(points[rows[: count // divisor]]) for rows in runs]))
            for divisor in (2, 3, 7)
        ]
        parts = bluegrain.split(points, 8, device="cpu")
        worst = max(judge.error(points[parts == part]) for part in range(8))
        table.append([kind, *(f"{error:.2f}" for error in (*errors, worst))])
        if points.shape[1] <= 3:
            bench.target(f"{kind}: error@30 of a prefix", max(errors), 1, 0.35)
            bench.target(f"{kind}: error@30 of a part", worst, 1, 0.25)
    bench.tables.append(table)


def means(bench: Bench, data: dict[str, tuple[Points, Points]]) -> None:
    """The error of a mean and its bias, both in standard errors of a random sample's mean."""
    table = [["error of the mean (its bias)", *data]]
    for name in [*SAMPLERS, "normal, by entropy and weighted"]:
        table.append([name])
        for points, values in data.values():
            count = round(SHARE * len(points))
            unit = values.std() * np.sqrt((1 - SHARE) / count)
            is_slow = name in ("local pivotal", "high")
            estimates = []
            for seed in range(SLOW_SEEDS if is_slow else SEEDS_OF_A_MEAN):
                if name in SAMPLERS:
                    rows, weights = SAMPLERS[name](points, count, seed), None
                else:
                    importance = bluegrain.entropy(points, values, count, seed=seed)
                    rows, weights = bluegrain.sample(
                        points, count, seed=seed, importance=importance, return_weights=True
                    )
                estimates.append(np.average(values[rows], weights=weights))
            errors = (np.array(estimates) - values.mean()) / unit
            table[-1].append(f"{np.sqrt(np.square(errors).mean()):.2f} ({errors.mean():+.2f})")
    bench.tables.append(table)


def quality(bench: Bench) -> None:
    """All of the above, at 2%."""
    size, attributes = bench.scaled(200_000), read_attributes(bench)
    data: dict[str, Points] = {
        kind: clouds.make(kind, size).astype(float) for kind in ("uniform2", "uniform3", "halos")
    }
    data["Gaussian, 6-D"] = np.random.default_rng(1).normal(size=(size, 6))
    if "LiDAR, ground share" in attributes:
        data["LiDAR"] = attributes["LiDAR, ground share"][0]
    evenness(bench, data)
    prefixes_and_parts(bench, data)
    means(bench, attributes)
