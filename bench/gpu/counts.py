"""Launches, round trips, bytes and the host's share of each job, in the GPU shape on PoCL."""

from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Sequence
from typing import Any

from bench.gpu.sheet import Sheet

# Launches, round trips and megabytes moved. The host's share is a time, and so only an aim.
BUDGETS = {
    "sample": (500, 12, 130, 0.02),
    "farthest": (600, 40, 14, 0.04),
    "batch": (4, 3, 7, 0.04),
    "poisson": (200, 30, 60, 0.05),
}
LEAST_MEAN_THROW = 65536


def run_bench(
    words: Sequence[str], before: Sequence[str] = (), **variables: str
) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """Each job's figures in C, and in the GPU shape on the first device, on one host thread."""
    fixed = ("--json", "--shape", "gpu", "--device", "opencl:0", "--threads", "1")
    command = [*before, "bluegrain", "bench", *fixed, *words]
    text = subprocess.check_output(command, env=os.environ | variables, text=True)
    rows = json.loads(text)
    pairs = list(zip(rows[: len(rows) // 2], rows[len(rows) // 2 :], strict=True))
    if any(shaped["verdict"] != "same" for _, shaped in pairs):
        raise RuntimeError(f"a job did not run on the device:\n{text}")
    return pairs


def report(sheet: Sheet, repeats: int, only: list[str]) -> None:
    jobs = [job for job in BUDGETS if job in only]
    rows = []
    for in_c, shaped in run_bench([*jobs, "--repeats", str(repeats)], OCL_ICD_VENDORS="pocl.icd"):
        job = shaped["job"]
        launches, trips, megabytes, share = BUDGETS[job]
        throw = shaped["kernels"].get("throw_abreast")
        mean = throw["work_items"] / throw["launches"] if throw else 0
        rows.append(
            [
                job,
                sheet.at_most(f"launches of {job}", shaped["launches"], launches),
                sheet.at_most(f"round trips of {job}", shaped["round_trips"], trips),
                sheet.at_most(f"MB moved by {job}", shaped["bytes_transferred"] / 1e6, megabytes),
                f"{shaped['serial_seconds'] / in_c['seconds']:.1%} (aim {share:.0%})",
                sheet.at_least("the mean throw", mean, LEAST_MEAN_THROW)
                if job == "poisson"
                else "",
            ]
        )
    heads = ["job", "launches", "round trips", "MB moved", "host's time over C's", "mean throw"]
    sheet.table("Counts", heads, rows)
