"""The clouds that the benchmark samples."""

from __future__ import annotations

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
