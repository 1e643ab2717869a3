"""./run gpu-report"""

from __future__ import annotations

import argparse
import sys

from bench.gpu import counts, resources, traffic
from bench.gpu.sheet import Sheet

PARTS = ("resources", "counts", "traffic")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="./run gpu-report",
        description="Judge the kernels' GPU shape without a GPU, and fail on a broken budget.",
    )
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--only", nargs="+", default=[], help="these jobs, programs or targets")
    parser.add_argument(
        "--dimensions", type=int, default=3, choices=range(1, 9), help="compiled for"
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs for the host's time")
    options = parser.parse_args()
    parts = options.parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    sheet = Sheet()
    if "resources" in parts:
        resources.report(sheet, options.dimensions, options.only)
    if "counts" in parts:
        counts.report(sheet, options.repeats, options.only)
    if "traffic" in parts:
        traffic.report(sheet, options.only)
    return sheet.finish()


sys.exit(main())
