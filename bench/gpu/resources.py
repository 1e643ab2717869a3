"""Registers, private memory, spills and fused operations of every kernel, on every target."""

from __future__ import annotations

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.gpu.compilers import Compiler, Usage, find_compilers
from bench.gpu.sheet import Sheet

ROOT = Path(__file__).parents[2]
MOST_PRIVATE = 1024
MOST_LOCAL = 32768  # what OpenCL promises

# The checks must see each of these faults, or they have stopped understanding a compiler.
FAULTY = """
__kernel void run_fused(__global float *x) { x[0] = fma(x[1], x[2], x[3]); }
__kernel void run_large(__global uint *x) {
    uint own[400];
    for (uint i = 0; i < 400; i++) own[x[i] % 400] = x[i + get_global_id(0)];
    x[0] = own[x[1] % 400];
}
__kernel void run_spilling(__global uint *x) {
    volatile __global uint *mine = x + get_global_id(0);
    uint own[300];
    _Pragma("unroll") for (uint i = 0; i < 300; i++) own[i] = mine[64 * i];
    _Pragma("unroll") for (uint i = 0; i < 300; i++) mine[64 * i] = own[299 - i];
}
"""


def _build(compiler: Compiler, source: Path, dimensions: int, weighted: int) -> dict[str, Usage]:
    macros = (f"DIMENSIONS={dimensions}", f"WEIGHTED={weighted}", "GPU_SHAPE=1", "GUARD_LOOPS=0")
    options = ["-cl-std=CL1.2", "-w", f"-I{ROOT}", *(f"-D{macro}" for macro in macros)]
    with tempfile.TemporaryDirectory() as folder:
        found = compiler.build(source, options, compiler.target, Path(folder))
    if not found:
        raise RuntimeError(f"found no kernel of {source.name} for {compiler.target}")
    return {name.removeprefix("run_"): usage for name, usage in found.items()}


def _faults(usage: Usage) -> list[str]:
    checks = {
        f"spills {usage.spilled} bytes": usage.spilled > 0,
        f"has {usage.private} bytes of private memory": usage.private > MOST_PRIVATE,
        f"has {usage.local} bytes of local memory": usage.local > MOST_LOCAL,
        "fuses a multiplication and an addition": usage.fuses,
    }
    return [fault for fault, is_found in checks.items() if is_found]


def _try_checks(sheet: Sheet, compiler: Compiler) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "faulty.cl"
        source.write_text(FAULTY)
        found = _build(compiler, source, 3, 0)
    for kernel, word in (("fused", "fuses"), ("large", "private"), ("spilling", "spills")):
        if not any(word in fault for fault in _faults(found[kernel])):
            sheet.broken.append(f"the check misses the {kernel} kernel on {compiler.target}")


def _cell(usage: Usage) -> str:
    spilled = f", {usage.spilled} B spilled" if usage.spilled else ""
    return f"{usage.registers}, {usage.private} B{spilled}"


def report(sheet: Sheet, dimensions: int, only: list[str]) -> None:
    """`only` names programs or targets; where it names none of a kind, all are taken."""
    compilers = find_compilers()
    compilers = [each for each in compilers if each.target in only] or compilers
    sheet.skipped += [
        f"{each.target}, for lack of {each.missing}" for each in compilers if each.missing
    ]
    compilers = [each for each in compilers if not each.missing]
    sources = sorted((ROOT / "kernels").rglob("*_program.cl"))
    sources = [
        source for source in sources if source.stem.removesuffix("_program") in only
    ] or sources
    variants = [(source, 0) for source in sources]
    variants += [(source, 1) for source in sources if source.stem == "stratified_program"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda compiler: _try_checks(sheet, compiler), compilers))
        builds = [
            (weighted, each.target, pool.submit(_build, each, source, dimensions, weighted))
            for source, weighted in variants
            for each in compilers
        ]
    table: dict[str, dict[str, Usage]] = {}
    for weighted, target, build in builds:
        for kernel, usage in build.result().items():
            name = f"{kernel}, weighted" if weighted else kernel
            table.setdefault(name, {})[target] = usage
            faults = (f"{name} {fault} on {target}" for fault in _faults(usage))
            sheet.broken += [fault for fault in faults if fault not in sheet.broken]
    sheet.table(
        f"Registers and private memory, in {dimensions} dimensions",
        ["kernel", *(each.target for each in compilers), "local memory"],
        (
            [name, *map(_cell, row.values()), max(usage.local for usage in row.values())]
            for name, row in sorted(table.items())
        ),
    )
