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
        """The table, one row for each draw.

        Its columns are `size`, `draw`, `outcome`, `iterations`, `printed_success`,
        `default_success`, `default_status`, the proved `success_lower` and `success_upper` where
        there are any, and a sweep's `point` and `check`.
        """
        return read_rows(self.path, self._run)

    def ensemble(self, size: int, draw: int) -> Ensemble:
        """The ensemble of one row, to solve or to save."""
        size = whole_number("size", size, 2, limits.MAX_NEWTON_STATES)
        draws = Draws(self.distribution, self.seed, size)
        return draws.ensemble(whole_number("draw", draw, 0, 2**63))

    def to_dict(self) -> dict[str, Any]:
        """What `medsym experiment --json` prints.

        It has `distribution`, `seed`, and for each of the `sizes` its `size`, `draws` and these:

        - `optimum`: ‖f‖ < 10⁻⁹ with X > 0, and the overlaps that X and D imply are within 10⁻³ of
          the true ones.
        - `wrong_root`: ‖f‖ < 10⁻⁹, but X is not positive definite.
        - `stopped_short`: ‖f‖ < 10⁻⁹ with X > 0, but the overlaps are further off. f weights each
          overlap by dᵢdⱼ and the priors, so it hides those of a state with a tiny dᵢ.
        - `not_converged`: 200 steps, an overflow or a singular Jacobian.
        - `median_iterations`, `most_iterations` and `over_ten_iterations`, over all draws.
        - `largest_error`: the most by which Σdᵢ² differs from the default method's P_s, where the
          outcome is the optimum.
        - `certified`: draws with another outcome whose P_s was proved by `solve`. They include the
          first of each outcome in every 250 draws.
        - `refuted`: those of them on which Algorithm 2 stopped over 10⁻⁹ outside the proved bounds.
        - `default_failures`: draws on which the default method missed P_s by 10⁻⁹, or gave up.
        """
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
