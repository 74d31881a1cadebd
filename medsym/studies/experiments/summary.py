"""The counts of a finished experiment."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from medsym import limits
from medsym.arguments import whole_number
from medsym.inputs.ensemble import Ensemble
from medsym.runs.rows import Row, read_rows
from medsym.studies.experiments.algorithm_2 import NOT_CONVERGED, OPTIMUM, OUTCOMES
from medsym.studies.experiments.draws import Draws
from medsym.studies.experiments.trials import PASSED

_PAPER_ITERATIONS = 10
# A wrong answer counts as refuted if it is this far outside the proved bounds on P_s.
_CLEAR_MISS = Decimal("1e-9")
_HEADINGS = {
    "size": "n",
    "draws": "draws",
    **{outcome.replace(" ", "_"): outcome for outcome in OUTCOMES},
    "median_iterations": "median steps",
    "most_iterations": "most steps",
    "over_ten_iterations": "over ten",
    "largest_error": "largest error",
    "certified": "certified",
    "refuted": "refuted",
    "default_failures": "default fails",
}


class Experiment:
    """What Algorithm 2 and the default method did on the draws in the table at `path`."""

    def __init__(self, path: Path, run: str, distribution: str, seed: int) -> None:
        self.path, self.distribution, self.seed, self._run = path, distribution, seed, run
        tallies: defaultdict[int, _Tally] = defaultdict(_Tally)
        for row in self.rows():
            tallies[int(row["size"])].add(row)
        self._sizes = [{"size": size, **tally.counts()} for size, tally in tallies.items()]

    @property
    def default_failures(self) -> int:
        return sum(counts["default_failures"] for counts in self._sizes)

    def rows(self) -> Iterator[dict[str, str]]:
        """The table, one row for each draw."""
        return read_rows(self.path, self._run)

    def ensemble(self, size: int, draw: int) -> Ensemble:
        """The ensemble of one row, to solve or to save."""
        size = whole_number("size", size, 2, limits.MAX_NEWTON_STATES)
        draws = Draws(self.distribution, self.seed, size)
        return draws.ensemble(whole_number("draw", draw, 0, 2**63))

    def to_dict(self) -> dict[str, Any]:
        """What `medsym experiment --json` prints."""
        sizes = [dict(counts) for counts in self._sizes]
        return {"distribution": self.distribution, "seed": self.seed, "sizes": sizes}

    def __repr__(self) -> str:
        lines = [_HEADINGS.values(), ["--:"] * len(_HEADINGS)]
        lines += [[_cell(counts[key]) for key in _HEADINGS] for counts in self._sizes]
        widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(f"| {' | '.join(map(str.rjust, line, widths))} |" for line in lines)

    def _repr_markdown_(self) -> str:
        return repr(self)


def _cell(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:.0e}"


class _Tally:
    def __init__(self) -> None:
        self.events: Counter[str] = Counter()
        self.iterations: Counter[int] = Counter()
        self.largest_error = 0.0

    def add(self, row: Row) -> None:
        self.events[row["outcome"].replace(" ", "_")] += 1
        self.events["default_failures"] += row["default_status"] != PASSED
        self.iterations[int(row["iterations"])] += 1
        if row["outcome"] == OPTIMUM and row["default_status"] == PASSED:
            error = abs(float(row["printed_success"]) - float(row["default_success"]))
            self.largest_error = max(self.largest_error, error)
        if row["success_lower"] and row["outcome"] != OPTIMUM:
            self.events["certified"] += 1
            self.events["refuted"] += row["outcome"] != NOT_CONVERGED and not (
                Decimal(row["success_lower"]) - _CLEAR_MISS
                <= Decimal(row["printed_success"])
                <= Decimal(row["success_upper"]) + _CLEAR_MISS
            )

    def counts(self) -> dict[str, Any]:
        steps = sorted(self.iterations.elements())
        counts = {key: self.events[key] for key in _HEADINGS if key != "size"}
        return counts | {
            "draws": len(steps),
            "median_iterations": steps[len(steps) // 2],
            "most_iterations": steps[-1],
            "over_ten_iterations": sum(count > _PAPER_ITERATIONS for count in steps),
            "largest_error": self.largest_error,
        }
