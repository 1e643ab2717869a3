"""The clouds that the benchmark samples."""

from __future__ import annotations

from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cloud = NDArray[np.float32]

HALO_COUNT = 300
BOUND_SHARE = 0.85


def halos(count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Plummer spheres with Pareto masses, cut at 98% of their mass, over a uniform background."""
    points = rng.random((count, 3))
    bound = points[: int(count * BOUND_SHARE)]
    shares = 1 / (1 - rng.random(HALO_COUNT))
    shares /= shares.sum()
    halo = rng.choice(HALO_COUNT, len(bound), p=shares)
    core = 0.004 * np.cbrt(HALO_COUNT * shares)
    inside = np.cbrt(0.98 * rng.random(len(bound)))
    offsets = rng.standard_normal(bound.shape)
    lengths = core[halo] * inside / np.sqrt(1 - inside**2)
    offsets *= (lengths / np.linalg.norm(offsets, axis=1))[:, np.newaxis]
    bound[:] = rng.random((HALO_COUNT, 3))[halo] + offsets
    return points


def make(kind: str, count: int) -> Cloud:
    """`uniform2`, `uniform3` or `halos`, always the same."""
    rng = np.random.default_rng(1)
    if kind == "halos":
        return halos(count, rng).astype(np.float32)
    return rng.random((count, int(kind[-1])), dtype=np.float32)


def airborne_scan(laspy: ModuleType, point_format: int, count: int) -> Any:
    """Zigzag scan lines over hills, with some trees, and noise in every field that has it."""
    random = np.random.default_rng(0)
    line, step = np.divmod(np.arange(count), 4000)
    across = np.where(line % 2, 4000 - step, step) / 4000
    scan = laspy.create(point_format=point_format)
    scan.x = 1200 * across + random.normal(0, 0.03, count)
    scan.y = 0.3 * line + random.normal(0, 0.03, count)
    is_tree = random.random(count) < 0.2
    hills = 20 * np.sin(9 * across) * np.cos(line / 700)
    scan.z = hills + random.normal(0, 0.04, count) + is_tree * random.uniform(2, 15, count)
    scan.classification = np.where(is_tree, 5, 2)
    scan.return_number = np.ones(count, np.uint8)
    scan.number_of_returns = 1 + is_tree
    scan.intensity = random.integers(80, 200, count)
    scan.gps_time = 3e5 + np.arange(count) * 1e-5
    shade = (120 + 3 * hills + random.integers(0, 12, count)).astype(np.uint16)
    scan.red, scan.green, scan.blue = 256 * shade, 256 * (shade + 20 * is_tree), 256 * (shade - 30)
    return scan
