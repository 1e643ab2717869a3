"""The local pivotal method, the usual fair and spread sample in surveys.

Grafstrom, Lundstrom and Schelin, "Spatially Balanced Sampling through the Pivotal Method", 2012.
This is their second variant, in which a random undecided row meets its nearest undecided one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from bench.measures import Points

LISTED = 12
TINY = 1e-9


def local_pivotal(points: Points, count: int, seed: int) -> NDArray[np.int64]:
    """The chosen rows. One whose listed neighbours are all decided waits for the next list."""
    rng = np.random.default_rng(seed)
    chances = np.full(len(points), count / len(points))
    while len(undecided := np.flatnonzero((chances > TINY) & (chances < 1 - TINY))) > 1:
        left = points[undecided]
        near = KDTree(left).query(left, min(LISTED, len(left)))[1].tolist()
        own, draws = chances[undecided].tolist(), rng.random(len(left)).tolist()
        for row, draw in zip(rng.integers(len(left), size=len(left)).tolist(), draws, strict=True):
            if not TINY < own[row] < 1 - TINY:
                continue
            other = next((at for at in near[row] if at != row and TINY < own[at] < 1 - TINY), None)
            if other is not None:
                high = min(own[row] + own[other], 1)
                low = own[row] + own[other] - high
                wins = draw * (high - low) < own[row] - low
                own[row], own[other] = (high, low) if wins else (low, high)
        chances[undecided] = own
    return np.flatnonzero(chances > 0.5)
