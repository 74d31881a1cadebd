"""medsym.solve: from an ensemble to a certified solution."""

import mpmath

from medsym import limits
from medsym.arguments import one_of, within_reach
from medsym.ensembles.ensemble import Ensemble, problem_of
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, UndecidedError
from medsym.results.prover import Goal, prove
from medsym.results.solution import Solution
from medsym.solvers.approximation import Approximation
from medsym.solvers.conditioning import approx_conditioning
from medsym.solvers.refinement import OptimumRefinement

METHODS = ("auto", "newton", "taylor", "barrier")
# Past this, more digits are far cheaper by refinement than by a series or a barrier.
_OWN_DIGITS = 30


def solve(
    ensemble: Ensemble,
    digits: int = 30,
    *,
    method: str = "auto",
    as_printed: bool = False,
    max_working_digits: int | None = None,
) -> Solution:
    """Find the optimal measurement for linearly independent states, and prove it.

    P_s, P_e, d and q are enclosed to `digits` significant digits, and matrices to `digits` decimal
    places. The working precision rises by itself, by default up to `digits` + 2000. If that is not
    enough, UndecidedError is raised: an unproved answer is never returned.

    The methods "taylor", "newton" and "barrier" are the paper's Algorithms 1 to 3. `as_printed`
    runs one of the first two without medsym's safeguards. All methods end in the same proof.

    >>> solution = solve(Ensemble.from_states([[1, 0], [1, 1]]), digits=20)
    >>> print(solution.success_probability)
    0.85355339059327376220
    """
    problem, goal = problem_of(ensemble), Goal.of(digits, max_working_digits)
    if one_of("method", method, METHODS) not in ("newton", "taylor") and as_printed:
        raise InputError('"as printed" applies to the methods newton and taylor. Choose one.')
    start = None if method == "auto" else _run(method, problem, goal, as_printed)
    search = OptimumRefinement(problem, goal.max_bits, start)
    return prove(
        search, goal, lambda witness: Solution(ensemble, witness, goal, method, search.history())
    )


def _run(method: str, problem: Problem, goal: Goal, as_printed: bool) -> Approximation:
    most = limits.MAX_BARRIER_STATES if method == "barrier" else limits.MAX_NEWTON_STATES
    within_reach(f"the method {method}", problem.size, most)
    conditioning = approx_conditioning(problem, goal.max_bits)
    own_digits = min(max(goal.digits, 10), _OWN_DIGITS)
    # These imports wait until here because SymPy is slow to load.
    if method == "newton":
        from medsym.solvers.paper_newton import run_newton

        found = run_newton(problem, conditioning, max(goal.digits, own_digits), as_printed)
    elif method == "taylor":
        from medsym.series.continuation import run_taylor

        steps = "paper" if as_printed else "radius"
        found = run_taylor(problem, conditioning, own_digits, steps=steps)
    else:
        from medsym.solvers.barrier import run_barrier

        found = run_barrier(problem, conditioning, own_digits)
    if found.outcome != "optimum":
        wrong = found.outcome == "wrong root"
        fate = (
            "a wrong root, with X not positive definite"
            if wrong
            else "a point short of the optimum"
        )
        remedy = 'Leave out "as printed".' if as_printed else 'Use the method "auto".'
        raise UndecidedError(
            f"the method {method} ended on {fate}, where the sum of d_i^2 is "
            f"{mpmath.nstr(found.success_probability, 6)} ({found.history[0]}). {remedy}"
        )
    return found
