"""Which routes are tried for which ensemble, and in what order.

Each function lists routes. When one gives up, or its witness fails the proof, the next is tried.
All record their loops in `traces`, which become a Solution's `history`.

The interior is where the overlaps have no eigenvalue between zero and 10⁻⁹, and no positive prior
is below 10⁻⁹⁰. For the least error of pure states, the order is this:

- Independent states in the interior: the closed form if G is circulant, Newton on the weights, and
  then the central path. For a circulant G the weights are equal, and C is a multiple of G^½.
- Dependent states in the interior, or over twice as many states as dimensions: the basis by itself
  if the others only repeat likelier states or have prior zero, and then the central path. Pivoted
  Cholesky picks the basis. The weights are finally shrunk a little, so that the POVM is valid in
  spite of rounding.
- Next to the boundary, or when those give up: the central path to the bracket, and then for up to
  16 states the search for any operators. That proves P_s and P_e alone. For the rest, the routes
  above run on first use, with as many digits as the conditioning needs.
"""

from collections.abc import Callable
from functools import partial

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import working_precision
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import problem_near
from medsym.proof.bracket import BracketWitness
from medsym.proof.coordinates import PureWitness
from medsym.proof.tasks.task import Task
from medsym.proof.witness import Witness
from medsym.search.blocks import by_blocks
from medsym.search.conditioning import Survey, has_few_dimensions
from medsym.search.interior.circulant import CirculantRootRoute, CirculantRoute
from medsym.search.interior.optimum import InteriorRootRoute, InteriorRoute, PolishRoute, Start
from medsym.search.iteration import Trace
from medsym.search.placing import Placer
from medsym.search.refinement import GUARD_BITS
from medsym.search.routes import Route, first_candidate
from medsym.search.span.repeats import RepeatsRoute
from medsym.search.span.witnesses import (
    BasisRoute,
    BracketRoute,
    OperatorRoute,
    PairRoute,
    RootRoute,
)
from medsym.search.task_routes import Offer, TaskRoute

# The interior ends where the overlaps have an eigenvalue, or the priors an entry, this small.
_OVERLAP_BITS, _PRIOR_BITS = 30, 300
# The search for any operators costs the sixth power of the rank.
_MOST_OPERATOR_STATES = 16
_FEW_DIMENSIONS, _SOME_DIMENSIONS = 4, 12


def is_near_the_boundary(survey: Survey) -> bool:
    """Then the proofs that divide by small eigenvalues need far more digits than were asked for."""
    if has_few_dimensions(survey.problem):
        return False
    basis = survey.cheap_basis(_OVERLAP_BITS)
    return basis is None or basis.conditioning.prior_bits > _PRIOR_BITS


def to_probabilities(survey: Survey, traces: list[Trace]) -> list[Route[Witness | PureWitness]]:
    """For P_s and P_e alone."""
    brackets: list[Route[Witness | PureWitness]] = [BracketRoute(survey, traces)]
    if survey.problem.size <= _MOST_OPERATOR_STATES:
        brackets.append(OperatorRoute(survey, traces))
    return brackets if is_near_the_boundary(survey) else [*to_optimum(survey, traces), *brackets]


def to_optimum(
    survey: Survey, traces: list[Trace], start: Start | None = None
) -> list[Route[Witness]]:
    """For the measurement too, and for d, q and X. The witness is one of version 1."""
    problem, conditioning = survey.problem, survey.basis.conditioning
    if not survey.is_independent:
        return [RepeatsRoute(survey, traces, to_optimum), BasisRoute(survey, traces)]
    routes: list[Route[Witness]] = []
    if start is not None:
        routes.append(PolishRoute(problem, conditioning, traces, start))
    routes.append(CirculantRoute(problem, conditioning, traces))
    if not is_near_the_boundary(survey):
        routes.append(InteriorRoute(problem, conditioning, traces))
    return [*routes, PairRoute(survey, traces)]


def to_root(survey: Survey) -> list[Route[acb_mat]]:
    """For G^½, of independent states."""
    problem, conditioning = survey.problem, survey.basis.conditioning
    routes: list[Route[acb_mat]] = [CirculantRootRoute(problem, conditioning)]
    if not is_near_the_boundary(survey):
        routes.append(InteriorRootRoute(problem, conditioning))
    return [*routes, RootRoute(survey, [])]


def to_task(placer: Placer, task: Task, traces: list[Trace]) -> list[Route[Offer]]:
    """For the minimum error of mixed states. Other tasks have theirs in multipliers.py."""
    return [TaskRoute(placer, task, partial(_search, turn), traces) for turn in (0, 1)]


def _search(
    turn: int, operators: Callable[[], list[acb_mat]], bits: int, traces: list[Trace]
) -> BracketWitness:
    with working_precision(bits + 3 * GUARD_BITS):
        balls = operators()
    return by_blocks(balls, bits, partial(_search_block, turn, bits), traces)


def _search_block(
    turn: int, bits: int, balls: list[acb_mat], traces: list[Trace]
) -> BracketWitness:
    """The interior-point method costs d⁶, but is sure at ties and quick with many outcomes."""
    size = balls[0].nrows()
    is_small = size <= _FEW_DIMENSIONS or size <= min(len(balls) / 2, _SOME_DIMENSIONS)
    if size == 1 or is_small == (turn == 0):
        from medsym.search.operators.optimum import approx_bracket

        return approx_bracket(lambda: balls, bits, traces)
    from medsym.search.polar.optimum import polar_bracket

    return polar_bracket(lambda: balls, bits, traces)


def approx_optimum(
    problem: Problem, bits: int, traces: list[Trace] | None = None
) -> tuple[acb_mat, list[arb]]:
    """C and w of independent states, with a residual of about 2⁻ᵇⁱᵗˢ and no proof."""
    routes = to_optimum(Survey(problem, 8 * bits).independent(), [] if traces is None else traces)
    witness = first_candidate(routes, bits)
    with working_precision(bits + GUARD_BITS):
        C, w = witness.balls()
    return C.mid(), [weight.mid() for weight in w]


def approx_root(A: acb_mat) -> acb_mat:
    """About A^½ for an A > 0, to the working precision."""
    routes = to_root(Survey(problem_near(A), 4 * ctx.prec).independent())
    return (first_candidate(routes, ctx.prec) * A.trace().real.sqrt()).mid()
