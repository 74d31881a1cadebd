"""Measurements judged against their targets, as Markdown."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from benchmarks.timing import Timing

Cells = Mapping[str, str]
MISSED, UNDECIDED, SLOWER = "**missed**", "**undecided**", "**medsym is slower**"


@dataclass(frozen=True)
class Report:
    """What a section hands back. `plot` draws its figure into a file."""

    text: str
    missed: bool
    plot: Callable[[Path], None] | None = None

    @classmethod
    def of(cls, *tables: Iterable[Cells], plot: Callable[[Path], None] | None = None) -> "Report":
        text = "\n\n".join(map(markdown, tables))
        return cls(text, MISSED in text or UNDECIDED in text, plot)


@dataclass(frozen=True)
class Comparison:
    """medsym beside a yardstick or a peer. Errors are those of P_s."""

    work: str
    ensemble: str
    ours: Timing
    against: str
    theirs: Timing
    our_error: Fraction | None = None
    their_error: Fraction | None = None
    most_cost: float | None = None  # given for a yardstick, and never for a peer
    least_speed_up: float | None = None
    most_error: float | None = None

    def cells(self) -> Cells:
        cost = self.ours.seconds / self.theirs.seconds
        is_yardstick, timed = self.most_cost is not None, not self.theirs.problem
        finished = not (self.ours.stopped or self.ours.problem)
        outcome = self._outcome(cost) if timed else self.theirs.problem
        return {
            "Work": self.work,
            "Ensemble": self.ensemble,
            "Time": self.ours.problem or duration(self.ours),
            "Error": _error(self.our_error),
            "Against": self.against,
            "Its time": duration(self.theirs),
            "Its error": _error(self.their_error),
            "Cost": figure(cost) if is_yardstick else "",
            "Speed-up": _above(self.theirs) + figure(1 / cost)
            if timed and finished and not is_yardstick
            else "",
            "Target": self._target(),
            "Outcome": outcome if finished else self._unfinished(),
        }

    def _target(self) -> str:
        parts = [
            self.most_cost and f"≤ {self.most_cost:,}",
            self.least_speed_up and f"≥ {self.least_speed_up:,}",
            self.most_error and f"error < {self.most_error:.0e}",
        ]
        return ", ".join(part for part in parts if part)

    def _unfinished(self) -> str:
        beaten = not self.theirs.stopped and self.theirs.seconds < self.ours.seconds
        return ", ".join([MISSED, *[SLOWER] * beaten])

    def _outcome(self, cost: float) -> str:
        if self.most_error and not (
            self.our_error is not None and self.our_error < self.most_error
        ):
            return MISSED
        if self.most_cost:
            return verdict(cost <= self.most_cost)
        enough = 1 / cost >= (self.least_speed_up or 1)
        if self.theirs.stopped and not enough:
            return UNDECIDED if self.least_speed_up else ""
        parts = [self.least_speed_up and verdict(enough), cost > 1 and SLOWER]
        return ", ".join(part for part in parts if part)


def within_limits(
    work: str, timing: Timing, most_seconds: float | None, most_bytes: float | None = None
) -> Cells:
    """A row for work whose target is a plain time, and perhaps a peak memory."""
    finished = not (timing.stopped or timing.problem)
    met = finished and timing.seconds <= (most_seconds or math.inf)
    outcome = verdict(met) if most_seconds or timing.problem else "stopped" * timing.stopped
    if met and most_bytes:
        known = not math.isnan(timing.peak_bytes)
        outcome = verdict(timing.peak_bytes <= most_bytes) if known else UNDECIDED
    targets = [most_seconds and f"{most_seconds} s", most_bytes and memory(most_bytes)]
    return {
        "Work": work,
        "Time": duration(timing),
        "Peak memory": memory(timing.peak_bytes),
        "Target": ", ".join(target for target in targets if target),
        "Outcome": ", ".join(filter(None, [outcome, timing.problem])),
    }


def markdown(rows: Iterable[Cells]) -> str:
    """A table without the columns that are empty in every row."""
    rows = list(rows)
    heads = [head for head in max(rows, key=len) if any(row.get(head) for row in rows)]
    lines = [
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"
        for cells in [heads, *([row.get(head, "") for head in heads] for row in rows)]
    ]
    return "\n".join([lines[0], "|---" * len(heads) + "|", *lines[1:]])


def verdict(met: bool) -> str:
    return "met" if met else MISSED


def figure(number: float) -> str:
    """Three significant digits, with no exponent."""
    rounded = float(f"{number:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(timing: Timing) -> str:
    if timing.problem:
        return ""
    scale, unit = (1, "s") if timing.seconds >= 1 else (1000, "ms")
    return f"{_above(timing)}{figure(timing.seconds * scale)} {unit}"


def memory(size: float) -> str:
    return "" if math.isnan(size) else f"{figure(size / 1e6)} MB"


def _above(timing: Timing) -> str:
    return "> " * timing.stopped


def _error(error: Fraction | None) -> str:
    return "" if error is None else f"{float(error):.0e}" if error else "0"
