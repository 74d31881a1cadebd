"""The section on how time and memory grow with the number of states."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

import medsym
from benchmarks import cases, plots
from benchmarks.tables import Cells, Report, duration, memory, verdict
from benchmarks.timing import Timing, Work, in_child

_LIMIT_SECONDS = 600
# Fixed costs lower a fitted exponent, so the last step is judged too, with this room for noise.
_NOISE = 0.3


def measure(quick: bool) -> Report:
    """Time and memory up to 500 states certified and 2,000 in float64, with fitted exponents."""
    runs = {
        work: {
            n: in_child(prepare, n, limit=_LIMIT_SECONDS) for n in ((20, 40) if quick else sizes)
        }
        for work, prepare, sizes in (
            ("`solve`, 50 digits", _solve, (50, 100, 200, 500)),
            ("`estimate`", _estimate, (50, 100, 200, 500, 1000, 2000)),
        )
    }
    points = (
        {
            "Work": work,
            "n": f"{n:,}",
            "Time": duration(timing),
            "Added memory": memory(timing.added_bytes),
            "Peak memory": memory(timing.peak_bytes),
            "Outcome": timing.problem,
        }
        for work, timings in runs.items()
        for n, timing in timings.items()
    )
    fits = (row for work, timings in runs.items() for row in _fits(work, timings))
    return Report.of(points, fits, plot=partial(plots.growth, runs))


def exponent(sizes: Sequence[int], values: Sequence[float]) -> float:
    """The k of the least-squares fit of values ∝ sizeᵏ, or nan if a value is missing."""
    if not all(value > 0 for value in values):
        return math.nan
    return float(np.polyfit(np.log(sizes), np.log(values), 1)[0])


def _fits(work: str, timings: dict[int, Timing]) -> Iterator[Cells]:
    sizes = list(timings)
    for quantity, target, values in (
        ("time", 3, [math.nan if run.stopped else run.seconds for run in timings.values()]),
        ("added memory", 2, [run.added_bytes for run in timings.values()]),
    ):
        fitted = round(exponent(sizes, values), 1)
        last = round(exponent(sizes[-2:], values[-2:]), 1)
        yield {
            "Work": work,
            "Quantity": quantity,
            "Fitted exponent": f"{fitted:.1f}",
            "Over the last step": f"{last:.1f}",
            "Target": f"≤ {target}, and ≤ {target + _NOISE}",
            "Outcome": verdict(fitted <= target and last <= target + _NOISE),
        }


def _solve(size: int) -> Work:
    case = cases.random(size)
    return lambda: case.solve(50).digits


def _estimate(size: int) -> Work:
    G = cases.gram_of(*cases.random_states(size, 2 * size))
    return lambda: medsym.estimate(G).success_probability
