"""How even a sample is, measured without the library. docs/methods.md defines the figures."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

Points = NDArray[np.floating[Any]]

PROBES = 1000
PROBE_SAMPLES = 30


class Judge:
    """Scores samples of one cloud. They need not be rows of it, as a voxel filter's are not."""

    def __init__(self, data: Points) -> None:
        self.data = data
        self.tree = KDTree(data, balanced_tree=False)
        self.rng = np.random.default_rng(2)

    def error(self, samples: Points) -> float:
        """The error in the mass under bumps that hold 30 samples, over random sampling's."""
        rows_each = len(self.data) / len(samples)
        centres = self.data[self.rng.choice(len(self.data), PROBES)]
        of_data, _ = self.tree.query(centres, round(PROBE_SAMPLES * rows_each), workers=-1)
        radii, sample_tree = of_data[:, -1], KDTree(samples)
        squared_error = random_variance = 0.0
        for centre, radius, distances in zip(centres, radii, of_data, strict=True):
            if radius > 0:
                inside = samples[sample_tree.query_ball_point(centre, radius)]
                found = np.square(1 - np.square(inside - centre).sum(axis=1) / radius**2).sum()
                weights = np.square(1 - np.square(distances / radius))
                squared_error += (rows_each * found - weights.sum()) ** 2
                random_variance += (rows_each - 1) * np.square(weights).sum()
        return float(np.sqrt(squared_error / random_variance))

    def spacing(self, samples: Points) -> float:
        """The geometric mean distance to the nearest sample, over random sampling's."""
        drawn = (self.rng.choice(self.data, len(samples), replace=False) for _ in range(5))
        return float(np.exp(mean_log_gap(samples) - np.mean([*map(mean_log_gap, drawn)])))

    def outer_share(self, samples: Points) -> float:
        """The share of the samples in the tenth of the data that is farthest out; 1 is fair."""
        middle = np.median(self.data, axis=0)
        limit = np.quantile(np.linalg.norm(self.data - middle, axis=1), 0.9)
        return float(10 * np.mean(np.linalg.norm(samples - middle, axis=1) > limit))


def mean_log_gap(points: Points) -> float:
    """Of the distances to the nearest other point, where those are not zero."""
    gaps = KDTree(points).query(points, [2])[0]
    return float(np.log(gaps[gaps > 0]).mean())
