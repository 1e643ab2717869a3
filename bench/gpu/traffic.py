"""Coalescing, active lanes and passes over the records, from small jobs under Oclgrind."""

from __future__ import annotations

import json
import shutil
import subprocess
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from bench.gpu.counts import run_bench
from bench.gpu.sheet import Sheet

LLVM_HEADERS = Path("/usr/lib/llvm-14/include")
RECORD_BYTES = 16

# Of each job's size. At its scale, `sample` has buckets as large as at full size.
SCALES = {"sample": 0.004, "farthest": 0.004, "batch": 0.02, "poisson": 0.005}

# Kernels are held to the budgets, heaviest first, until they make up this share of the traffic.
HEAVY_SHARE = 0.8
LEAST_EFFICIENCY, LEAST_LANES = 60, 70
# Darts search a hashed grid, where neighbours share no order. They fall short, which is shown.
ONLY_AIMING = ("poisson",)
MOST_PASSES = {"sample": 30}


def _build_plugin(folder: Path) -> Path:
    plugin = folder / "warps.so"
    flags = ("-std=c++17", "-O2", "-fPIC", "-shared", "-fno-rtti", f"-isystem{LLVM_HEADERS}")
    source = Path(__file__).with_name("warps.cpp")
    subprocess.run(["g++", *flags, source, "-loclgrind", "-o", plugin], check=True)
    return plugin


def _simulate(job: str, plugin: Path) -> tuple[int, dict[str, Counter[str]]]:
    """The job's rows, and each kernel's sums. Oclgrind cannot run what LLVM's optimiser makes."""
    log = plugin.with_name(f"{job}.json")
    oclgrind = ("oclgrind", "--plugins", str(plugin), "--build-options", "-O0 -DOCLGRIND")
    words = (job, "--repeats", "1", "--scale", str(SCALES[job]))
    ((_, shaped),) = run_bench(words, oclgrind, BLUEGRAIN_WARPS=str(log), BLUEGRAIN_KERNEL_CACHE="")
    kernels: dict[str, Counter[str]] = defaultdict(Counter)
    for launch in map(json.loads, log.read_text().splitlines()):
        kernels[launch.pop("kernel").removeprefix("run_")].update(launch)
    del kernels["probe"]
    return shaped["rows"], kernels


def _traffic(sums: Counter[str]) -> int:
    return sums["loaded"] + sums["stored"]


def _percentages(sums: Counter[str]) -> dict[str, int]:
    pairs = {
        "loads": ("loaded_useful", "loaded"),
        "stores": ("stored_useful", "stored"),
        "lanes": ("active", "lanes"),
    }
    return {
        name: 100 * sums[part] // sums[whole] if sums[whole] else 100
        for name, (part, whole) in pairs.items()
    }


def _report_job(sheet: Sheet, job: str, rows: int, kernels: dict[str, Counter[str]]) -> None:
    total, passed, lines = sum(map(_traffic, kernels.values())), 0, []
    for kernel, sums in sorted(kernels.items(), key=lambda entry: -_traffic(entry[1])):
        cells: list[object] = [kernel, f"{_traffic(sums) / total:.1%}"]
        for name, value in _percentages(sums).items():
            least = LEAST_LANES if name == "lanes" else LEAST_EFFICIENCY
            if passed >= HEAVY_SHARE * total:
                cells.append(value)
            elif job in ONLY_AIMING:
                cells.append(f"{value} (aim {least}{', SHORT' if value < least else ''})")
            else:
                cells.append(sheet.at_least(f"{name} of {kernel}", value, least))
        lines.append([*cells, f"{sums['lanes'] / 32:.2g}"])
        passed += _traffic(sums)
    heads = ["kernel", "traffic", "loads, %", "stores, %", "active lanes, %", "steps of warps"]
    sheet.table(f"Traffic of {job}, at {SCALES[job]:g} of its size", heads, lines)
    print(f"\nIn all, {total / 1e6:.1f} MB.")
    if job in MOST_PASSES:
        passes = sum(sums["loaded"] for sums in kernels.values()) / (rows * RECORD_BYTES)
        shown = sheet.at_most(f"passes of {job}", passes, MOST_PASSES[job])
        print(f"All loads, as passes over the records: {shown}.")


def report(sheet: Sheet, only: list[str]) -> None:
    headers = (LLVM_HEADERS, Path("/usr/include/oclgrind"))
    if not (shutil.which("oclgrind") and shutil.which("g++") and all(map(Path.exists, headers))):
        sheet.skipped.append("the traffic, for lack of g++, Oclgrind, or its or LLVM's headers")
        return
    with tempfile.TemporaryDirectory() as folder:
        plugin = _build_plugin(Path(folder))
        for job in [job for job in SCALES if job in only] or SCALES:
            _report_job(sheet, job, *_simulate(job, plugin))
