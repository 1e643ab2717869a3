"""Timing the command and its peers in turns, and the figures derived from that."""

from __future__ import annotations

import importlib
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from bench import clouds

LONG_RUN = 15  # seconds
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n")
FIGURES = ("device_memory", "pieces", "bytes_exchanged", "launches", "round_trips")


@dataclass
class Run:
    """One timed run."""

    seconds: float
    peak_bytes: int | None = None
    stages: dict[str, float] = field(default_factory=dict)
    device: str | None = None
    figures: dict[str, int] = field(default_factory=dict)


Trial = Callable[[], Run]


@dataclass
class Timing:
    """The medians of a trial's runs; `seconds` is None for a missing peer."""

    name: str
    seconds: float | None = None
    spread: tuple[float, float] | None = None
    peak_bytes: int | None = None
    stages: dict[str, float] = field(default_factory=dict)
    device: str | None = None
    figures: dict[str, int] = field(default_factory=dict)


@dataclass
class Target:
    """A figure and its upper limit; `value` is None where a peer is missing."""

    name: str
    value: float | None
    limit: float
    verdict: str


def summarise(name: str, runs: list[Run]) -> Timing:
    """The medians over the runs, and the highest peak."""
    seconds = [run.seconds for run in runs]
    stages = {key: statistics.median(run.stages[key] for run in runs) for key in runs[0].stages}
    peak = max(run.peak_bytes or 0 for run in runs) or None
    spread = (min(seconds), max(seconds))
    return Timing(
        name, statistics.median(seconds), spread, peak, stages, runs[0].device, runs[0].figures
    )


def timed(call: Callable[[], object]) -> Trial:
    """A trial that times a call in this process."""

    def trial() -> Run:
        start = time.perf_counter()
        call()
        return Run(time.perf_counter() - start)

    return trial


def peer(name: str) -> ModuleType | None:
    """The peer's module, or None if it is missing or does not load."""
    try:
        return importlib.import_module(name)
    except (ImportError, OSError) as cause:
        print(f"{name} is missing: {cause}", file=sys.stderr)
        return None


@dataclass
class Bench:
    """The settings of one benchmark run, and what it has measured so far."""

    program: Path
    folder: Path
    device: str
    repeats: int
    scale: float
    mesh: Path | None
    lidar: Path | None
    particles: Path | None
    tables: list[list[list[str]]] = field(default_factory=list)
    timings: list[Timing] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    def scaled(self, count: int) -> int:
        """A size of the full benchmark, under --scale."""
        return max(1, round(count * self.scale))

    def cloud(self, kind: str, count: int) -> Path:
        """The NPY file of a cloud, made on first use."""
        path = self.folder / f"{kind}-{count}.npy"
        if not path.exists():
            np.save(path, clouds.make(kind, count))
        return path

    def report(self, *words: object) -> Any:
        """The JSON report of one run that is not timed."""
        line = [str(word) for word in (self.program, *words, "--json", "--quiet")]
        return json.loads(subprocess.run(line, stdout=subprocess.PIPE, check=True).stdout)

    def command(
        self, *words: object, device: str | None = None, stage: str = "", ranks: int = 0
    ) -> Trial:
        """A trial of the whole command from start to exit, or of one stage of it."""
        peak_file = self.folder / "peak"
        # A child of this process would inherit its peak memory; one of GNU time does not.
        line = ["time", "-f", "%M", "-o", peak_file, self.program, *words]
        if ranks:
            line[5:6] = [*MPIRUN, ranks, f"{self.program}-mpi"]
        line += ["--device", device or self.device, "--json", "--quiet"]

        def trial() -> Run:
            start = time.perf_counter()
            done = subprocess.run([str(word) for word in line], stdout=subprocess.PIPE, check=True)
            seconds = time.perf_counter() - start
            report = json.loads(done.stdout)
            seconds = report["stages"][stage] if stage else seconds
            peak = report.get("peak_memory") or 1024 * int(peak_file.read_text())
            figures = {name: report[name] for name in FIGURES if name in report}
            return Run(seconds, peak, report["stages"], report["device_name"], figures)

        return trial

    def compare(self, trials: dict[str, Trial | None]) -> list[Timing]:
        """Runs the trials in turns, so that a change in the machine's load falls on all alike.

        The first round warms the caches and is not counted. A peer that takes very long in it is
        not run again, and that run counts.
        """
        runs: dict[str, list[Run]] = {name: [] for name in trials}
        for _ in range(1 + self.repeats):
            for name, trial in trials.items():
                done = runs[name]
                if trial and not (done and done[0].seconds > LONG_RUN and not done[0].device):
                    done.append(trial())
                    print(f"{name}: {done[-1].seconds:.3f} s", file=sys.stderr)
        timings = [
            summarise(name, done[1:] or done) if done else Timing(name)
            for name, done in runs.items()
        ]
        self.timings += timings
        return timings

    def target(self, name: str, part: float | None, whole: float | None, limit: float) -> None:
        """Records that `part / whole` should be at most `limit`."""
        value = part / whole if part and whole else None
        verdict = "missing" if value is None else "met" if value <= limit else "SHORT"
        self.targets.append(Target(name, value, limit, verdict))
