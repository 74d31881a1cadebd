"""The section on how often an estimate of the radius is within its own `error` of the truth."""

from collections.abc import Iterator, Sequence
from itertools import product
from statistics import median
from typing import NamedTuple

import mpmath

import medsym
from benchmarks import lines
from benchmarks.tables import Cells, Report, verdict
from medsym.paper.radius.coefficients import joint_estimates
from medsym.paper.radius.estimates import METHODS

ORDERS = 40, 80, 150
# The errors were tuned on the seeds from 1000 on. No estimate claims more than 60 digits.
_SEEDS, _DIGITS, _TARGET = 48, 64, 0.95


class Trial(NamedTuple):
    kind: str
    order: int
    radius: mpmath.mpf
    is_proved: bool
    estimates: Sequence[medsym.RadiusEstimate]


def cases(seeds: int = _SEEDS) -> Iterator[tuple[str, int, int]]:
    """The kind, seed and order of each line."""
    return ((kind, seed, ORDERS[seed % 3]) for seed, kind in product(range(seeds), lines.KINDS))


def _trial(kind: str, seed: int, order: int) -> Trial:
    ends = lines.line(kind, seed)
    truth = medsym.radius(*ends, _DIGITS, order=40)
    is_proved = truth.bounds.upper - truth.bounds.lower < truth.value * 10.0 ** (2 - _DIGITS)
    estimates = joint_estimates(lines.series(*ends, order, 640), 120)
    return Trial(kind, order, truth.value, is_proved, estimates)


def _misses(method: str, trials: Sequence[Trial]) -> list[tuple[float, float]]:
    """The true and the stated error, as shares of the radius, wherever the method answers."""
    return [
        (float(abs(e.radius - trial.radius) / trial.radius), float(e.error / trial.radius))
        for trial in trials
        for e in trial.estimates
        if e.method == method
    ]


def _covered(misses: list[tuple[float, float]]) -> int:
    return sum(true <= stated for true, stated in misses)


def _overall(method: str, trials: Sequence[Trial]) -> Cells:
    misses = _misses(method, trials)
    coverage = _covered(misses) / len(misses)
    return {
        "Method": f"`{method}`",
        "Answers": str(len(misses)),
        "Covered": f"{coverage:.1%}",
        "Median `error`": f"{median(stated for _, stated in misses):.0e}",
        "Median true error": f"{median(true for true, _ in misses):.0e}",
        "Target": f"{_TARGET:.0%}",
        "Outcome": verdict(coverage >= _TARGET),
    }


def _part(name: str, trials: Sequence[Trial]) -> Cells:
    misses = {f"`{method}`": _misses(method, trials) for method in METHODS}
    return {"Lines": name} | {key: f"{_covered(m)} of {len(m)}" for key, m in misses.items()}


def report(trials: Sequence[Trial]) -> Report:
    parts = [_part(kind, [t for t in trials if t.kind == kind]) for kind in lines.KINDS]
    parts += [_part(f"order {k}", [t for t in trials if t.order == k]) for k in ORDERS]
    tables = Report.of([_overall(m, trials) for m in METHODS if _misses(m, trials)], parts)
    proved = sum(trial.is_proved for trial in trials)
    rest = ", and located on the rest" * (proved < len(trials))
    summary = f"The radius is proved on {proved} of {len(trials)} lines{rest}."
    return Report(f"{summary}\n\n{tables.text}", tables.missed)


def measure(quick: bool) -> Report:
    """How often each estimate of the radius is within its own error."""
    chosen = [("vanishing weight", 0, 40)] if quick else cases()
    return report([_trial(*case) for case in chosen])
