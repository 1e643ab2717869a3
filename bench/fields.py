"""`reconstruct` beside naturalneighbor, `analyze` beside the direct sum, and `classify`."""

from __future__ import annotations

import json
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bench.harness import Bench, peer, timed

Table = NDArray[np.float64]

OBJECT_ROWS = 3
SPLITS = 5


def save_csv(path: Path, header: str, *columns: Table) -> Path:
    """The columns side by side."""
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")
    return path


def sibson(bench: Bench, count: int) -> None:
    """Random sites in the unit cube. The peer works in memory, and on one core."""
    side = round(128 * bench.scale ** (1 / 3))
    sites = np.random.default_rng(1).random((count, 3))
    values = np.sin(5 * sites).sum(axis=1)
    path = save_csv(bench.folder / "sites.csv", "x,y,z,v", sites, values)
    for name, kind in {"complex": complex, "float": float, "int": int}.items():
        vars(np).setdefault(name, kind)  # names that the peer uses, and NumPy has dropped
    module = peer("naturalneighbor")
    words = ["reconstruct", path, "--values", "v", "--grid", side, "--box", "0:1,0:1,0:1"]
    theirs, ours = bench.compare(
        {
            f"naturalneighbor, {side}³ from {count:,}": timed(
                partial(module.griddata, sites, values, [[0, 1, side * 1j]] * 3)
            )
            if module
            else None,
            f"reconstruct, {side}³ from {count:,}": bench.command(
                *words, "-o", bench.folder / "field.npy"
            ),
        }
    )
    name = f"reconstruct, {count:,} sites: time over naturalneighbor's"
    bench.target(name, ours.seconds, theirs.seconds, 1 / 30)


def spectrum(bench: Bench) -> None:
    """The direct sum is NumPy's, over 4 of the 512 rows of frequencies."""
    path, side, rows = bench.cloud("uniform2", bench.scaled(16_384)), 512, 4
    points, frequencies = np.load(path).astype(float), np.arange(side) - side // 2

    def direct_sum() -> None:
        for first in frequencies[:rows]:
            phases = first * points[:, 0] + np.outer(frequencies, points[:, 1])
            np.exp(-2j * np.pi * phases).sum(axis=1)

    words = ["analyze", path, "--size", side, "--spectrum", bench.folder / "power.npy"]
    theirs, *ours = bench.compare(
        {
            f"direct sum, {rows} of {side} rows": timed(direct_sum),
            f"analyze, {side}² of {len(points):,}": bench.command(*words),
            "the same with auto": bench.command(*words, device="auto"),
        }
    )
    whole = theirs.seconds and theirs.seconds * side / rows
    for name, timing in zip(("analyze", "analyze with auto"), ours, strict=True):
        bench.target(f"{name}: time over the direct sum's", timing.seconds, whole, 1 / 20)


def fields(bench: Bench) -> None:
    """Both of the above."""
    spectrum(bench)
    for count in (10_000, 1000):
        sibson(bench, count)


def count_right(bench: Bench, features: Table, labels: Table, seed: int) -> NDArray[np.int64]:
    """Trains on half the rows. Gives the objects, and how many we and the centroids get right."""
    known = np.random.default_rng(seed).permutation(len(labels)) % 2 == 0
    kinds, models = np.unique(labels), bench.folder / "models"
    table = save_csv(bench.folder / "known.csv", "a,b,c,d,kind", features[known], labels[known])
    line = [str(bench.program), "classify", "--quiet"]
    train = ["--train", str(table), "--label", "kind", "--coords", "a,b,c,d", "--save", str(models)]
    subprocess.run([*line, *train], check=True)
    objects = [
        rows[first : first + OBJECT_ROWS]
        for rows in (np.flatnonzero(~known & (labels == kind)) for kind in kinds)
        for first in range(0, len(rows) - OBJECT_ROWS + 1, OBJECT_ROWS)
    ]
    for index, rows in enumerate(objects):
        line.append(str(save_csv(bench.folder / f"object-{index}.csv", "a,b,c,d", features[rows])))
    done = subprocess.run(
        [*line, "--models", str(models), "--json"], capture_output=True, check=True
    )
    ours = [float(each["class"]) for each in json.loads(done.stdout)["objects"]]
    scaled = features / features[known].std(axis=0)
    centroids = np.array([scaled[known & (labels == kind)].mean(axis=0) for kind in kinds])
    gaps = [np.linalg.norm(centroids - scaled[rows].mean(axis=0), axis=1) for rows in objects]
    truth = labels[[rows[0] for rows in objects]]
    return np.array([len(truth), sum(truth == ours), sum(truth == kinds[np.argmin(gaps, axis=1)])])


def classify(bench: Bench) -> None:
    """Accuracy on the first four features of two of scikit-learn's tables."""
    datasets = peer("sklearn.datasets")
    for name in ("iris", "wine") if datasets else ():
        features, labels = getattr(datasets, f"load_{name}")(return_X_y=True)
        counts = [count_right(bench, features[:, :4], labels, seed) for seed in range(SPLITS)]
        total, ours, centroid = np.sum(counts, axis=0)
        print(f"{name}: of {total} objects, classify gets {ours} right, centroids {centroid}")
