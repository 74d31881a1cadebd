"""P_s and P_e, of the optimum and of the pretty good measurement."""

import math
from typing import Protocol

from flint import acb_mat, arb, ctx

from medsym import limits
from medsym.arithmetic.approx import approx_log2, approx_norm
from medsym.arithmetic.balls import bits_for, norm_squared, working_precision
from medsym.ensembles.problem import Problem
from medsym.proof.coordinates import Coordinates, NearbyStates, PureWitness
from medsym.proof.maps import pgm_success_probability
from medsym.proof.span import Span
from medsym.proof.span_operators import span_pgm_success_probability
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove, prove_from_root
from medsym.results.enclosure import Enclosure
from medsym.results.findings import Probabilities, enclose_claim
from medsym.search import plan
from medsym.search.conditioning import Survey, has_few_dimensions
from medsym.search.routes import Settled
from medsym.search.span.witnesses import PrettyGoodRoute

_USUAL_EXTRA_BITS = 120


class Proof(Protocol):
    @property
    def success_probability(self) -> arb: ...
    @property
    def error_probability(self) -> arb: ...


def enclosed(
    proof: Proof, witness: Witness | PureWitness, goal: Goal, with_error: bool
) -> Probabilities:
    goal.require_relative("P_s", [proof.success_probability])
    goal.require_relative("P_e", [proof.error_probability] * with_error)
    error = enclose_claim(proof.error_probability, goal.digits) if with_error else None
    return Probabilities(enclose_claim(proof.success_probability, goal.digits), error, witness)


def approx_error_bits(problem: Problem, goal: Goal) -> int | None:
    """About −log₂ P_e or more, or None if that is past every limit.

    P_e is at least the sum of |Gᵢⱼ|² over the pairs i < j.
    """
    if has_few_dimensions(problem):
        return 0
    # For most ensembles this precision serves the proof too, so G is evaluated only once.
    with working_precision(min(goal.bits, goal.max_bits) + _USUAL_EXTRA_BITS):
        G = acb_mat(problem.gram())
    if problem.is_orthogonal:
        return 0
    for i in range(problem.size):
        G[i, i] = 0
    place = -2 * approx_log2(approx_norm(G))
    return None if place > bits_for(limits.MAX_WORKING_DIGITS) else math.ceil(max(0, place))


def prove_pgm(survey: Survey, goal: Goal, error_bits: int) -> tuple[Enclosure, Enclosure]:
    def narrow(success: arb, error: arb | None = None) -> tuple[Enclosure, Enclosure]:
        error = 1 - success if error is None else error
        goal.require_relative("the pretty good measurement's P_s or P_e", [success, error])
        return enclose_claim(success, goal.digits), enclose_claim(error, goal.digits)

    def nearby(found: tuple[Coordinates, list[acb_mat]]) -> tuple[Enclosure, Enclosure]:
        with working_precision(2 * ctx.prec):
            return narrow(NearbyStates(survey.problem, found[0]).pgm_success_probability(found[1]))

    def from_root(root: acb_mat) -> tuple[Enclosure, Enclosure]:
        # Summing the confusions keeps the digits that 1 − P_s loses when it is small.
        above = [z for i, row in enumerate(root.tolist()) for z in row[i + 1 :]]
        return narrow(pgm_success_probability(root), 2 * norm_squared(above))

    def on_basis(basis: tuple[int, ...]) -> tuple[Enclosure, Enclosure]:
        return narrow(span_pgm_success_probability(Span(survey.problem, basis), plan.approx_root))

    if plan.is_near_the_boundary(survey):
        return prove([PrettyGoodRoute(survey, [])], goal, nearby, error_bits=error_bits)
    if survey.is_independent:
        return prove_from_root(survey, goal, from_root)
    loss = error_bits + 2 * survey.basis.conditioning.bits
    return prove([Settled(survey.basis.states)], goal, on_basis, error_bits=loss)
