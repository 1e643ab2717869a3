"""The default sampler in pieces, at ten times the usual size, and over MPI."""

from __future__ import annotations

import filecmp

from bench.harness import Bench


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


def large(bench: Bench) -> None:
    """All of the above."""
    in_pieces(bench)
    for kind in ("uniform3", "halos"):
        ten_times(bench, kind)
    over_ranks(bench)
