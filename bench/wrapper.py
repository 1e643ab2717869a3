"""What the Python package adds to a call of the library."""

from __future__ import annotations

import statistics
import time

import numpy as np

import bluegrain
from bench.harness import Bench


def overhead(bench: Bench) -> None:
    """A warm call on 1,000 points, less the time of the stages that the library reports."""
    points = np.random.default_rng(1).random((1000, 3), dtype=np.float32)
    for method in (bluegrain.sample, bluegrain.farthest):
        added = []
        for _ in range(1000):
            start = time.perf_counter()
            method(points, 100)
            seconds = time.perf_counter() - start
            report = bluegrain.last_report()
            assert report
            added.append(seconds - sum(report.stages.values()))
        name = f"Python's {method.__name__}: microseconds added"
        bench.target(name, statistics.median(added), 1e-6, 100)
