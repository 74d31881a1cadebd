"""The sections on `estimate`: its cost, and the race with the fixed-point iteration."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

import medsym
from benchmarks import cases
from benchmarks.cases import Case, error_of
from benchmarks.fixed_point import TOLERANCE, iterate
from benchmarks.tables import Comparison, Report
from benchmarks.timing import Timing, best_time

# Past this, a certified value would take longer than all the rest.
_MOST_CERTIFIED = 200


def cost(quick: bool) -> Report:
    """`estimate` against one eigendecomposition, and a stack against a loop."""
    rows = [_against_eigh(cases.random(size)) for size in ((8,) if quick else (200, 1000))]
    rows.append(_against_loop(10 if quick else 10_000, 5))
    return Report.of(row.cells() for row in rows)


def race(quick: bool) -> Report:
    """`estimate` against the iteration w ← x²/w, on random and hard ensembles."""
    sizes, hard_sizes = ((8,), (6,)) if quick else ((20, 200, 1000), (20, 100))
    ensembles = [
        *map(cases.random, sizes),
        *map(cases.skewed, hard_sizes),
        *map(cases.change_point, hard_sizes),
        *(cases.qam(4 if quick else 16, photons) for photons in ("4", "1")),
    ]
    return Report.of(row.cells() for case in ensembles for row in _against_iteration(case))


def _against_eigh(case: Case) -> Comparison:
    G = case.gram
    ours = best_time(case.estimate, least_runs=2)
    eigh = best_time(lambda: np.linalg.eigh(G), least_runs=3)
    error = error_of(ours.answer, _reference(case))
    return Comparison(
        "`estimate`",
        case.name,
        ours,
        "one `eigh`",
        eigh,
        error,
        most_cost=4.7,
        most_error=TOLERANCE,
    )


def _against_loop(count: int, size: int) -> Comparison:
    stack = cases.gram_of(*cases.random_states(count, size, 2 * size))
    ours = best_time(lambda: medsym.estimate(stack).success_probability, least_runs=2)
    loop = best_time(lambda: [medsym.estimate(G).success_probability for G in stack])
    return Comparison(
        f"`estimate`, a stack of {count:,}",
        f"random, n = {size}",
        ours,
        "a loop over them",
        loop,
        our_error=Fraction(np.abs(ours.answer - loop.answer).max()),
        least_speed_up=10,
        most_error=TOLERANCE,
    )


def _against_iteration(case: Case) -> list[Comparison]:
    reference, rows = _reference(case), []
    ours = best_time(case.estimate)
    for weights_too, goal in (False, "P_s"), (True, "the weights"):
        theirs = _iteration(case, weights_too)
        is_reference = weights_too and len(case.gram) > _MOST_CERTIFIED
        rows.append(
            Comparison(
                "",
                case.name,
                ours,
                f"iteration on {goal}",
                theirs,
                error_of(ours.answer, reference),
                None if is_reference else error_of(theirs.answer, reference),
                least_speed_up=1,
            )
        )
    return rows


@cache
def _iteration(case: Case, weights_too: bool) -> Timing:
    G = case.gram
    timing = best_time(lambda: iterate(G, weights_too))
    value, ended = timing.answer
    return replace(timing, answer=value, stopped=not ended)


def _reference(case: Case) -> Fraction:
    if len(case.gram) <= _MOST_CERTIFIED:
        return case.certified
    return Fraction(_iteration(case, True).answer)
