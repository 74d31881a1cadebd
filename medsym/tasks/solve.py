"""medsym.solve: from an ensemble to a certified solution."""

import math

import mpmath
from flint import acb_mat, arb

from medsym import limits
from medsym.arguments import one_of, within_reach
from medsym.arithmetic.approx import approx_log2, approx_norm
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.paper.algorithms.approximation import Approximation
from medsym.progress import Progress, reporting_to
from medsym.proving import Goal, prove
from medsym.results.solution import Solution
from medsym.search.conditioning import Conditioning, approx_basis, independent
from medsym.search.interior.circulant import default_search
from medsym.search.interior.optimum import OptimumRefinement
from medsym.search.span.optimum import DependentSearch
from medsym.tasks.solutions.dependent import DependentSolution
from medsym.tasks.solutions.independent import IndependentSolution

METHODS = ("auto", "newton", "taylor", "barrier")
# Past this, more digits are far cheaper by refinement than by a series or a barrier.
_OWN_DIGITS = 30
_USUAL_EXTRA_BITS = 120


def solve(
    ensemble: Ensemble,
    digits: int = 30,
    *,
    method: str = "auto",
    as_printed: bool = False,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> Solution:
    """Find the optimal measurement, and prove it.

    P_s, P_e, d and q are enclosed to `digits` significant digits, and matrices to `digits` decimal
    places. The working precision rises by itself, up to `max_working_digits`. If that is not
    enough, UndecidedError is raised: an unproved answer is never returned. `progress` is True to
    print each step on standard error, or a function to call with that line.

    The methods "taylor", "newton" and "barrier" are the paper's Algorithms 1 to 3. `as_printed`
    runs one of the first two without medsym's safeguards. All methods end in the same proof.

    >>> solution = solve(Ensemble.from_states([[1, 0], [1, 1]]), digits=20)
    >>> print(solution.success_probability)
    0.85355339059327376220
    """
    problem, goal = problem_of(ensemble), Goal.of(digits, max_working_digits)
    if one_of("method", method, METHODS) not in ("newton", "taylor") and as_printed:
        raise InputError('"as printed" applies to the methods newton and taylor. Choose one.')
    with reporting_to(progress):
        error_bits = _approx_error_bits(problem, goal)
        if max_working_digits is None:
            goal = goal.allowing(error_bits)
        basis = approx_basis(problem, goal.max_bits)
        if max_working_digits is None:
            goal = goal.allowing(goal.bits + 4 * basis.conditioning.bits)
        if len(basis.states) == problem.size or method != "auto":
            return solve_independent(
                ensemble, goal, independent(problem, basis), method, as_printed, error_bits
            )
        search = DependentSearch(problem, basis, goal.max_bits)
        return prove(
            search,
            goal,
            lambda witness: DependentSolution(ensemble, witness, goal, basis, search.history()),
            error_bits=error_bits,
        )


def solve_independent(
    ensemble: Ensemble,
    goal: Goal,
    conditioning: Conditioning,
    method: str = "auto",
    as_printed: bool = False,
    error_bits: int = 0,
) -> IndependentSolution:
    problem = ensemble._problem
    if method == "auto":
        search = default_search(problem, goal.max_bits, conditioning)
    else:
        start = _run(method, problem, conditioning, goal, as_printed)
        search = OptimumRefinement(problem, goal.max_bits, conditioning, start)
    return prove(
        search,
        goal,
        lambda witness: IndependentSolution(ensemble, witness, goal, method, search.history()),
        error_bits=error_bits,
    )


def _approx_error_bits(problem: Problem, goal: Goal) -> int:
    """About −log₂ P_e, or more. P_e is at least the sum of |Gᵢⱼ|² over the pairs i < j."""
    if problem.size > 2 * (problem.dimension or problem.size):
        return 0
    # For most ensembles this precision serves the proof too, so G is evaluated only once.
    with working_precision(min(goal.bits, goal.max_bits) + _USUAL_EXTRA_BITS):
        G = acb_mat(problem.gram())
    if problem.is_orthogonal:
        return 0
    for i in range(problem.size):
        G[i, i] = 0
    place = -2 * approx_log2(approx_norm(G).min(arb(1)))
    if place > bits_for(limits.MAX_WORKING_DIGITS):
        raise UndecidedError(
            f"P_e is below about 1e-{limits.MAX_WORKING_DIGITS}, past the limit on working digits. "
            "These states are as good as orthogonal."
        )
    return max(0, math.ceil(place))


def _run(
    method: str, problem: Problem, conditioning: Conditioning, goal: Goal, as_printed: bool
) -> Approximation:
    most = limits.MAX_BARRIER_STATES if method == "barrier" else limits.MAX_NEWTON_STATES
    within_reach(f"the method {method}", problem.size, most)
    own_digits = min(max(goal.digits, 10), _OWN_DIGITS)
    # These imports wait until here because SymPy is slow to load.
    if method == "newton":
        from medsym.paper.algorithms.newton import run_newton

        found = run_newton(problem, conditioning, max(goal.digits, own_digits), as_printed)
    elif method == "taylor":
        from medsym.paper.algorithms.taylor import run_taylor

        steps = "paper" if as_printed else "radius"
        found = run_taylor(problem, conditioning, own_digits, steps=steps)
    else:
        from medsym.paper.algorithms.barrier import run_barrier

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
