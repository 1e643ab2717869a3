"""Compiling a program for GPUs that are not there, and reading what each kernel takes."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

CLANG = "clang-15"
NVIDIA_BUILTINS = Path("/usr/lib/clc/nvptx64--nvidiacl.bc")
# Older parts have one space for a whole thread, whose size is rounded up to a power of two.
INTEL_PRIVATE = r"usage: +(?:private|single)_space\s+size: +(\d+)(\s+is_simt)?"
AMD_BUILTINS = "*/amdgcn/bitcode/ocml.bc"


@dataclass
class Usage:
    """Bytes are a work-item's, but for `local`. Intel gives a SIMD width for the registers."""

    registers: str
    private: int
    spilled: int
    local: int
    fuses: bool


@dataclass
class Compiler:
    """`missing` says what is, if anything."""

    target: str
    missing: str | None
    build: Callable[[Path, list[str], str, Path], dict[str, Usage]]


def _run(*words: str | Path, **variables: str) -> str:
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | variables)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, words))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def _number(pattern: str, text: str, default: int | None = None) -> int:
    found = re.search(pattern, text)
    if found:
        return int(found[1])
    if default is None:
        raise RuntimeError(f"the compiler's output has nothing like {pattern}")
    return default


def _sections(start: str, text: str) -> dict[str, str]:
    """The text from each match of `start`, which captures a kernel's name, to the next."""
    parts = re.split(start, text, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def _clang(source: Path, options: list[str], output: Path, *target: str | Path) -> str:
    version = "-D__OPENCL_VERSION__=120"
    _run(CLANG, "-x", "cl", "-O3", "-S", version, *options, *target, source, "-o", output)
    return output.read_text()


def _nvidia(source: Path, options: list[str], target: str, folder: Path) -> dict[str, Usage]:
    """ptxas may fuse a multiplication or an addition unless that names its rounding."""
    ptx = folder / "program.ptx"
    features = ("-Xclang", "-target-feature", "-Xclang", "+ptx64", "-march=sm_75")
    builtins = ("-Xclang", "-mlink-builtin-bitcode", "-Xclang", str(NVIDIA_BUILTINS))
    text = _clang(source, options, ptx, "-target", "nvptx64-nvidia-nvcl", *features, *builtins)
    code = _sections(r"\.entry (\w+)\(", text)
    log = _run("ptxas", "-v", f"-arch={target}", ptx, "-o", folder / "program.cubin")
    return {
        name: Usage(
            str(_number(r"Used (\d+) registers", facts)),
            _number(r"(\d+) bytes stack frame", facts),
            _number(r"(\d+) bytes spill stores", facts),
            _number(r"(\d+) bytes smem", facts, 0),
            bool(re.search(r"\b((fma|mad)\.\S*f32|(mul|add|sub)(\.ftz)?\.f32)", code[name])),
        )
        for name, facts in _sections(r"Compiling entry function '(\w+)'", log).items()
    }


def _amd(source: Path, options: list[str], target: str, folder: Path) -> dict[str, Usage]:
    """Scalar registers spill to lanes of vector registers, which is no traffic and is not counted.

    A division of integers is made of a reciprocal and fused steps. Those have a power of two as one
    factor, which makes the product exact, or add zero; any other counts.
    """
    builtins = f"--rocm-device-lib-path={next(Path('/usr/lib').glob(AMD_BUILTINS)).parent}"
    machine = ("-target", "amdgcn-amd-amdhsa", f"-mcpu={target}", builtins)
    text = _clang(source, options, folder / "program.s", *machine)
    notes = _sections(r"^ +\.name: +(\w+)$", text)
    return {
        name: Usage(
            str(_number(r"; NumVgprs: (\d+)", code)),
            _number(r"; ScratchSize: (\d+)", code),
            4 * _number(r"\.vgpr_spill_count: +(\d+)", notes[name]),
            _number(r"; LDSByteSize: (\d+)", code),
            any(
                not re.search(r"0x[4c]f800000|, 0,", line)
                for line in re.findall(r"v_(?:pk_)?fma\w*_f32.*", code)
            ),
        )
        for name, code in _sections(r"^(\w+): +; @\w+$", text).items()
        if name in notes
    }


def _intel_usage(facts: str, code: str) -> Usage:
    width = _number(r"simd_size: +(\d+)", facts)
    private = 0
    for size, is_each in re.findall(INTEL_PRIVATE, facts):
        private += int(size) // (1 if is_each else width)
    return Usage(
        f"SIMD{width}",
        private,
        -(-_number(r"\.spill size (\d+)", code, 0) // width),
        _number(r"slm_size: +(\d+)", facts, 0),
        bool(re.search(r"\bmad \(.*:f\b", code)) and "math.inv" not in code,
    )


def _intel(source: Path, options: list[str], target: str, folder: Path) -> dict[str, Usage]:
    """Division is made of fused steps, so a kernel that divides integers is not checked for them.

    The compiler may try several widths and settings for a kernel, and keeps the last of a width.
    """
    dump = {"IGC_ShaderDumpEnable": "1", "IGC_DumpToCustomDir": str(folder)}
    words = ("-file", source, "-device", target, "--format", "zebin", "-out_dir", folder)
    _run("ocloc", "compile", *words, "-options", " ".join(options), **dump)
    listings = {}
    for path in sorted(folder.glob("*simd*.asm"), key=lambda path: path.stat().st_mtime_ns):
        code = path.read_text()
        for name in _sections(r"\.kernel (\w+)", code):
            listings[name, _number(r"simd(\d+)", path.name)] = code
    binary = next(folder.glob(f"{source.stem}*.bin")).read_text(errors="replace")
    return {
        name: _intel_usage(facts, listings[name, _number(r"simd_size: +(\d+)", facts)])
        for name, facts in _sections(r"^  - name: +(\w+)\n(?= +execution_env)", binary).items()
        if not name.startswith("Intel_Symbol")
    }


def _lacking(*programs: str, builtins: bool = True) -> str | None:
    absent = [program for program in programs if not shutil.which(program)]
    return " and ".join(absent) or (None if builtins else "the library of built-in functions")


def find_compilers() -> list[Compiler]:
    nvidia = _lacking(CLANG, "ptxas", builtins=NVIDIA_BUILTINS.exists())
    amd = _lacking(CLANG, builtins=any(Path("/usr/lib").glob(AMD_BUILTINS)))
    intel = _lacking("ocloc")
    return [
        Compiler("sm_86", nvidia, _nvidia),
        Compiler("gfx1030", amd, _amd),
        Compiler("gfx90a", amd, _amd),
        Compiler("tgllp", intel, _intel),
        Compiler("dg2", intel, _intel),
    ]
