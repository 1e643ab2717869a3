"""The report as it is printed, and the budgets that it has found broken."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field


@dataclass
class Sheet:
    """A budget fails the report. A target that is only an aim is marked, and does not."""

    broken: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def table(self, title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        cells = [list(heads), *([str(cell) for cell in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        print(f"\n## {title}\n")
        for row in cells:
            padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
            print(f"| {' | '.join(padded)} |", flush=True)

    def at_most(self, name: str, value: float, limit: float) -> str:
        return self._hold(name, value, f"at most {limit:g}", value <= limit)

    def at_least(self, name: str, value: float, limit: float) -> str:
        return self._hold(name, value, f"at least {limit:g}", value >= limit)

    def _hold(self, name: str, value: float, budget: str, holds: bool) -> str:
        shown = f"{value:.0f}" if value >= 100 or value == int(value) else f"{value:.3g}"
        if not holds:
            self.broken.append(f"{name}: {shown}, and the budget is {budget}")
        return f"{shown} ({budget})"

    def finish(self) -> int:
        """Returns the exit status."""
        print()
        for reason in self.skipped:
            print(f"*** SKIPPED: {reason} ***")
        for budget in self.broken:
            print(f"*** BROKEN: {budget} ***")
        if not self.broken:
            print("Every budget that was checked holds.")
        return 1 if self.broken else 0
