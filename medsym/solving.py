"""medsym.solve: from an ensemble to a certified solution."""

import numbers

from medsym import limits
from medsym.ensembles.ensemble import Ensemble
from medsym.errors import InputError, quoted
from medsym.results.prover import Goal, prove
from medsym.results.solution import Solution
from medsym.solvers.refinement import OptimumRefinement

METHODS = ("auto",)


def solve(
    ensemble: Ensemble,
    digits: int = 30,
    *,
    method: str = "auto",
    max_working_digits: int | None = None,
) -> Solution:
    """Find the optimal measurement for linearly independent states, and prove it.

    P_s, P_e, d and q are enclosed to `digits` significant digits, and matrices to `digits` decimal
    places. The working precision rises by itself, by default up to `digits` + 2000. If that is not
    enough, UndecidedError is raised: an unproved answer is never returned.

    >>> solution = solve(Ensemble.from_states([[1, 0], [1, 1]]), digits=20)
    >>> print(solution.success_probability)
    0.85355339059327376220
    """
    if not isinstance(ensemble, Ensemble):
        raise InputError(
            f"expected an Ensemble, found a value of type {type(ensemble).__name__}. Build one "
            "with Ensemble.from_states, Ensemble.from_gram or medsym.load."
        )
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}. Choose from: {', '.join(METHODS)}.")
    digits = _whole_number("digits", digits, 1, limits.MAX_DIGITS)
    if max_working_digits is None:
        max_working_digits = digits + limits.DEFAULT_EXTRA_DIGITS
    most = _whole_number(
        "max_working_digits", max_working_digits, digits, limits.MAX_WORKING_DIGITS
    )
    goal = Goal(digits, most)
    search = OptimumRefinement(ensemble._problem, goal.max_bits)
    return prove(search, goal, lambda witness: Solution(ensemble, witness, goal))


def _whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
        if least <= whole <= most:
            return whole
    raise InputError(f"{name} is {quoted(value)}. Give a whole number from {least} to {most:,}.")
