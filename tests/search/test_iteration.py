"""The driver's rules for stopping, on errors that are given in advance."""

import math

import mpmath
import pytest
from flint import arb

from medsym.progress import reporting_to
from medsym.search.iteration import Step, Trace, iterate, iterate_from


@pytest.mark.parametrize("number", [float, mpmath.mpf, arb])
@pytest.mark.parametrize(
    ("errors", "rules", "converged", "taken"),
    [
        ([8, 1, 0.5, 0.1], {}, True, 3),
        ([8, 4], {}, False, 2),
        ([8, 4, 0], {"most_steps": 2}, False, 2),
        ([math.nan, math.inf], {}, False, 2),
        ([99, 9, 2, 1.5, 0], {"noise": 10}, True, 4),
        ([8, 7, 3, 4, 2, 0], {"patience": 2}, False, 5),
        ([8, 7, 3, 4, 2, 0], {"patience": 3}, True, 6),
    ],
)
def test_when_it_stops(number, errors, rules, converged, taken):
    steps, trace = (Step(number(error)) for error in errors), Trace("test", "error")
    assert iterate(steps, trace, **{"tolerance": 1, "most_steps": 9, **rules}) is converged
    assert trace.stage().iterations == taken
    assert len(list(steps)) == len(errors) - taken


def test_history_and_progress_run_on_over_several_loops():
    trace, lines = Trace("test", "gap"), []
    with reporting_to(lines.append):
        iterate([Step(0, arb((1, -5000)))], trace, tolerance=1, most_steps=9)
        iterate([Step(0.5)], trace, tolerance=1, most_steps=9)
    assert trace.stage().residuals == (mpmath.ldexp(1, -5000), 0.5)
    assert lines == ["test: step 1", "test: step 2"]


def heron(x):
    while x:
        x = (x + 2 / x) / 2
        yield x, Step(abs(x * x - 2))


@pytest.mark.parametrize(
    ("start", "most", "last", "converged"),
    [(1, 9, 577 / 408, True), (1, 2, 17 / 12, False), (0, 9, 0, False)],
)
def test_the_last_iterate_is_returned(start, most, last, converged):
    ending = iterate_from(start, heron, tolerance=1e-5, most_steps=most)
    assert ending == (pytest.approx(last, rel=1e-15), converged)
