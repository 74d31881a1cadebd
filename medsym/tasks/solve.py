"""medsym.solve: from an ensemble to a certified solution."""

import mpmath

from medsym import limits
from medsym.arguments import one_of, within_reach
from medsym.arithmetic.balls import digits_for
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.progress import Progress, reporting_to
from medsym.proving import Goal
from medsym.results.bases import Basis, chosen_basis
from medsym.results.solution import Solution
from medsym.search.conditioning import Conditioning, Survey
from medsym.search.interior.optimum import Start
from medsym.tasks.solutions.findings import PureFindings

METHODS = ("auto", "newton", "taylor", "barrier")
# Past this, more digits are far cheaper by refinement than by a series or a barrier.
_OWN_DIGITS = 30
# Newton goes as far as the proof needs, so that the witness is its own.
_SPARE_DIGITS = 6


def solve(
    ensemble: Source,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    method: str = "auto",
    as_printed: bool = False,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> Solution:
    """Find the optimal measurement, and prove it.

    `ensemble` is an Ensemble, a name in the library, a path, or a list of states. `priors` replace
    any that it has. `basis` is that of vectors and operators: "square_root" is orthonormal for any
    pure states, and "fock" gives coherent states on `cutoff` number states of each mode.

    P_s and P_e are proved here, and the rest on first use. Probabilities, d and q are enclosed to
    `digits` significant digits, and matrices to `digits` decimal places.

    The working precision rises by itself, up to `max_working_digits`. If that is not enough,
    UndecidedError is raised: an unproved answer is never returned. `progress` is True to print each
    step on standard error, or a function to call with that line.

    The methods "taylor", "newton" and "barrier" are the paper's Algorithms 1 to 3. `as_printed`
    runs one of the first two without medsym's safeguards. All methods end in the same proof.

    >>> solution = solve([[1, 0], [1, 1]], digits=20)
    >>> print(solution.success_probability)
    0.85355339059327376220
    """
    ensemble = as_ensemble(ensemble, priors)
    problem, goal = states_of(ensemble), Goal.of(digits, max_working_digits)
    if one_of("method", method, METHODS) not in ("newton", "taylor") and as_printed:
        raise InputError('"as printed" applies to the methods newton and taylor. Choose one.')
    chosen = chosen_basis(problem, basis, cutoff, may_be_skew=True)
    with reporting_to(progress):
        if not isinstance(problem, Problem):
            return _solve_mixed(ensemble, goal, method, max_working_digits is not None, chosen)
        survey, start = Survey(problem, goal.max_bits), None
        if method != "auto":
            start = _run(method, problem, survey.independent().basis.conditioning, goal, as_printed)
        findings = PureFindings(survey, goal, max_working_digits is not None, start)
    return Solution(ensemble, goal.digits, method, findings, chosen)


def _solve_mixed(
    ensemble: Ensemble, goal: Goal, method: str, is_capped: bool, basis: Basis
) -> Solution:
    from medsym.results.mixed_solution import MixedSolution
    from medsym.tasks.mixed.findings import MixedFindings

    if method != "auto":
        raise InputError(
            f'the method {method} is for pure states only, and these are mixed. Use "auto".'
        )
    findings = MixedFindings(states_of(ensemble), goal, is_capped)
    return MixedSolution(ensemble, goal.digits, findings, basis)


def _run(
    method: str, problem: Problem, conditioning: Conditioning, goal: Goal, as_printed: bool
) -> Start:
    most = limits.MAX_BARRIER_STATES if method == "barrier" else limits.MAX_NEWTON_STATES
    within_reach(f"the method {method}", problem.size, most)
    own_digits = min(max(goal.digits, 10), _OWN_DIGITS)
    # These imports wait until here because SymPy is slow to load.
    from medsym.paper.algorithms.approximation import start_of

    if method == "newton":
        from medsym.paper.algorithms.newton import run_newton

        found = run_newton(
            problem,
            conditioning,
            max(digits_for(goal.bits) + _SPARE_DIGITS, own_digits),
            as_printed,
        )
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
    return start_of(found)
