"""The sections on the cost of a certified answer, in Python and from the command line."""

import subprocess
import sys
from functools import partial

import flint

import medsym
from benchmarks import ROOT, cases
from benchmarks.cases import Array, Case
from benchmarks.tables import Comparison, Report
from benchmarks.timing import Timing, best_time

# The number of states, the digits, and the most products that a solve may cost.
_TARGETS = (100, 50, 10), (200, 50, 7), (20, 1000, 27), (5, 10_000, 18)
_CERTIFYING = "`solve` and its certificate"
_IMPORTS = "import numpy, mpmath, flint"


def cost(quick: bool) -> Report:
    """`solve` against one product of ball matrices, and `verify` against making its certificate."""
    solves, checks = [], []
    for size, digits, target in ((5, 50, 30),) if quick else _TARGETS:
        case = cases.random(size)
        solve = best_time(partial(_success_probability, case, digits), budget=8)
        product = _product(case.gram, digits)
        certify = best_time(partial(_certificate, case, digits), budget=2)
        verify = best_time(partial(medsym.verify, certify.answer), budget=2)
        work, yardstick = f"{digits:,} digits", "one `acb_mat` product"
        solves.append(
            Comparison(f"`solve`, {work}", case.name, solve, yardstick, product, most_cost=target)
        )
        checks.append(
            Comparison(f"`verify`, {work}", case.name, verify, _CERTIFYING, certify, most_cost=1)
        )
    return Report.of(row.cells() for row in solves + checks)


def startup(quick: bool) -> Report:
    """The whole process of `medsym solve paper` against importing its libraries."""
    # Taking turns exposes both to the same drift in the machine's speed.
    turns = [
        (_process("-m", "medsym", "solve", "paper"), _process("-c", _IMPORTS))
        for _ in range(1 if quick else 10)
    ]
    ours, theirs = (Timing(min(times)) for times in zip(*turns, strict=True))
    yardstick = f'`python -c "{_IMPORTS}"`'
    row = Comparison("`medsym solve paper`", "", ours, yardstick, theirs, most_cost=2)
    return Report.of([row.cells()])


def _success_probability(case: Case, digits: int) -> object:
    return case.solve(digits).success_probability


def _certificate(case: Case, digits: int) -> object:
    return case.solve(digits).certificate()


def _product(G: Array, digits: int) -> Timing:
    with flint.ctx.workdps(digits):
        # This fills every mantissa with irregular bits. FLINT multiplies short ones faster.
        A = (flint.acb_mat(G.tolist()) * flint.acb(1, 1).exp()).mid()
        return best_time(lambda: A * A, least_runs=3)


def _process(*arguments: str) -> float:
    command = [sys.executable, *arguments]
    run = partial(subprocess.run, command, cwd=ROOT, check=True, capture_output=True)
    return best_time(run, budget=0).seconds
