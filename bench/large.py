"""The default sampler in pieces, at ten times the usual size, and over MPI."""

from __future__ import annotations

import filecmp
from pathlib import Path

import numpy as np

from bench.harness import Bench, Trial
from bench.loading import make_file


def check_same(bench: Bench, first: str, second: str) -> None:
    """A time means nothing if the rows differ."""
    if not filecmp.cmp(bench.folder / first, bench.folder / second, shallow=False):
        raise SystemExit(f"{first} and {second} differ")


def in_pieces(bench: Bench) -> None:
    """With a tenth of the device memory that the job would use."""
    size = bench.scaled(10_000_000)
    words = ["sample", bench.cloud("halos", size), "-n", "1%", "--indices"]
    plain = bench.command(*words, bench.folder / "rows.npy")
    tenth = plain().figures["device_memory"] // 10
    if not tenth:
        return
    limited = bench.command(*words, bench.folder / "pieces.npy", "--memory", tenth)
    whole, cut = bench.compare(
        {f"whole, halos {size:,}": plain, f"within {tenth:,} bytes": limited}
    )
    check_same(bench, "rows.npy", "pieces.npy")
    bench.target("a tenth of the memory: time over the whole's", cut.seconds, whole.seconds, 1.5)


def ten_times(bench: Bench, kind: str) -> None:
    """100M points beside 10M."""
    sizes = [bench.scaled(10_000_000), bench.scaled(100_000_000)]
    words = ["-n", "1%", "--indices", bench.folder / "rows.npy"]
    usual, huge = bench.compare(
        {
            f"large, {kind} {size:,}": bench.command("sample", bench.cloud(kind, size), *words)
            for size in sizes
        }
    )
    bench.target(f"{kind} {sizes[1]:,}: peak bytes a point", huge.peak_bytes, sizes[1], 36)
    bench.target(f"{kind} {sizes[1]:,}: time over a tenth's", huge.seconds, usual.seconds, 11)


def over_ranks(bench: Bench) -> None:
    """Four ranks on this machine."""
    size = bench.scaled(40_000_000)
    words = ["sample", bench.cloud("halos", size), "-n", "1%", "--indices"]
    plain, ranks = bench.compare(
        {
            f"one process, halos {size:,}": bench.command(*words, bench.folder / "rows.npy"),
            "4 ranks": bench.command(*words, bench.folder / "ranks.npy", ranks=4),
        }
    )
    check_same(bench, "rows.npy", "ranks.npy")
    print(f"4 ranks exchange {ranks.figures['bytes_exchanged'] / size:.2f} bytes a point")
    bench.target(
        "4 ranks: highest peak over one process's", ranks.peak_bytes, plain.peak_bytes, 0.4
    )


def streamed_run(bench: Bench, path: Path, count: str, cap: int, words: str = "") -> Trial:
    """Sampling within a cap on the host's memory."""
    output = bench.folder / f"few{path.suffix}"
    return bench.command(
        "sample", path, "-n", count, "-o", output, "--host-memory", cap, *words.split()
    )


def uniform_file(bench: Bench, size: int) -> Path:
    """`uniform3`, made on first use and a block at a time."""
    path = bench.folder / f"streamed-{size}.npy"
    if not path.exists():
        with path.open("wb") as file:
            header = {"descr": "<f4", "fortran_order": False, "shape": (size, 3)}
            np.lib.format.write_array_header_1_0(file, header)
            random = np.random.default_rng(0)
            for first in range(0, size, 1 << 22):
                file.write(random.random((min(1 << 22, size - first), 3), np.float32).data)
    return path


def stream(bench: Bench) -> None:
    """300M points within 1 GiB beside 100M in memory, and 50M rows of CSV within 500 MiB."""
    held, size, rows = map(bench.scaled, (100_000_000, 300_000_000, 50_000_000))
    count, few = str(bench.scaled(1_000_000)), str(bench.scaled(100_000))
    whole, streamed, text = bench.compare(
        {
            f"in memory, {held:,}": streamed_run(bench, uniform_file(bench, held), count, 1 << 40),
            f"streamed, {size:,}": streamed_run(bench, uniform_file(bench, size), count, 1 << 30),
            f"streamed CSV, {rows:,}": streamed_run(
                bench, make_file(bench, "csv", rows), few, 500 << 20
            ),
        }
    )
    bench.target("streamed: peak over 1 GiB", streamed.peak_bytes, 1 << 30, 1)
    bench.target("streamed CSV: peak over 500 MiB", text.peak_bytes, 500 << 20, 1)
    as_many = whole.seconds and whole.seconds * size / held
    bench.target("streamed: time a point over that in memory", streamed.seconds, as_many, 2)


def classed_file(bench: Bench, size: int) -> Path:
    """`uniform3` with 10 classes, of which the first has 34% of the rows and the last 3%."""
    path = bench.folder / f"classed-{size}.npy"
    if not path.exists():
        kinds = [("x", "<f4"), ("y", "<f4"), ("z", "<f4"), ("kind", "u1")]
        table = np.lib.format.open_memmap(path, "w+", kinds, (size,))
        random, shares = np.random.default_rng(0), 1 / np.arange(1, 11)
        for first in range(0, size, 1 << 22):
            block = table[first : first + (1 << 22)]
            block["x"], block["y"], block["z"] = random.random((3, len(block)), np.float32)
            block["kind"] = random.choice(10, len(block), p=shares / shares.sum())
        table.flush()
    return path


def stream_options(bench: Bench) -> None:
    """100M rows within 1 GiB: by class, and with the rows that do not match kept."""
    path = classed_file(bench, bench.scaled(100_000_000))
    for count in ("0.1%", "1%"):
        options = ["", "--by kind --weights", "--where kind!=1 --rest keep"]
        plain, by_class, with_rest = bench.compare(
            {
                f"streamed {count} {words}": streamed_run(bench, path, count, 1 << 30, words)
                for words in options
            }
        )
        if plain.seconds and with_rest.seconds:
            with_rest_alone = with_rest.seconds - with_rest.stages["write"] + plain.stages["write"]
            bench.target(
                f"{count}, by class: time over plain", by_class.seconds, plain.seconds, 1.5
            )
            bench.target(
                f"{count}, rest, but for writing it: time over plain",
                with_rest_alone,
                plain.seconds,
                1.5,
            )
        highest = max(each.peak_bytes or 0 for each in (plain, by_class, with_rest))
        bench.target(f"{count}, with options: peak over 1 GiB", highest, 1 << 30, 1)


def large(bench: Bench) -> None:
    """All of the above."""
    in_pieces(bench)
    for kind in ("uniform3", "halos"):
        ten_times(bench, kind)
    over_ranks(bench)
