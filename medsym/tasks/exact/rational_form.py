"""Bring an ensemble to rational numbers, by rescaling its states and changing their phases."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb, fmpq

from medsym.arithmetic import exact
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.problem import Problem
from medsym.proof.algebraic_optimum import RationalEnsemble
from medsym.tasks.exact.relations import RelationSearch

_GUESSING_BITS = 2048


@dataclass(frozen=True)
class RationalForm:
    """The problem's `states`, which are those with a positive prior, times the factors `gauge`."""

    ensemble: RationalEnsemble
    states: Sequence[int]
    gauge: Sequence[Exact]

    def factors(self) -> list[acb]:
        """The g with Gᵢⱼ = conj(gᵢ)·Aᵢⱼ·gⱼ."""
        balls = [z.ball() for z in self.gauge]
        return [arb(t).sqrt() * abs(z) / z for t, z in zip(self.ensemble.t, balls, strict=True)]


class _NotRationalError(Exception):
    """A number is not proved to be rational."""


def rational_form(problem: Problem) -> RationalForm | None:
    """A form that is proved to have the problem's P_s. None proves nothing."""
    states = [i for i in problem.possible_states() if not is_zero(problem.inner_product(i, i))]
    typed = [[problem.inner_product(i, j) for j in states] for i in states]
    if problem.takes_priors:
        shares = [problem.weights[i] if problem.weights else exact.ONE for i in states]
    else:
        shares = [row[i] for i, row in enumerate(typed)]
    is_plain = all(isinstance(entry, Rational) for row in typed for entry in row)
    gauge: list[Exact] = [exact.ONE] * len(states) if is_plain else _tree_gauge(typed)
    try:
        priors = [_rational(exact.divide(share, exact.add(*shares))).real for share in shares]
        A = [
            [
                _rational(_gauged(left, entry, right))
                for entry, right in zip(row, gauge, strict=True)
            ]
            for left, row in zip(gauge, typed, strict=True)
        ]
    except _NotRationalError:
        return None
    if not all(prior > 0 and A[i][i].real > 0 for i, prior in enumerate(priors)):
        return None
    t = [prior / A[i][i].real for i, prior in enumerate(priors)]
    return RationalForm(RationalEnsemble(A, t), states, gauge)


def _gauged(left: Exact, entry: Exact, right: Exact) -> Exact:
    return exact.multiply(exact.multiply(exact.conjugate(left), entry), right)


def _tree_gauge(typed: list[list[Exact]]) -> list[Exact]:
    """Nonzero factors that make the inner products 1 along a spanning forest.

    What remains does not depend on lengths or phases, so it is rational if any choice is.
    """
    gauge: dict[int, Exact] = {}
    for root in range(len(typed)):
        if root in gauge:
            continue
        gauge[root] = exact.divide(exact.ONE, exact.power(typed[root][root], exact.HALF))
        reached = [root]
        for i in reached:
            for j, entry in enumerate(typed[i]):
                if j not in gauge and is_zero(entry) is False:
                    gauge[j] = exact.divide(exact.ONE, _gauged(gauge[i], entry, exact.ONE))
                    reached.append(j)
    return [gauge[i] for i in range(len(typed))]


def _rational(number: Exact) -> Rational:
    if isinstance(number, Rational):
        return number
    with working_precision(_GUESSING_BITS):
        ball = exact.evaluate(number)
        guess = Rational(_approx_fraction(ball.real), _approx_fraction(ball.imag))
    if not is_zero(exact.subtract(number, guess)):
        raise _NotRationalError
    return guess


def _approx_fraction(x: arb) -> fmpq:
    relation = RelationSearch(2).find([arb(1), -x]) if x.is_finite() else None
    if relation is None or relation[1] == 0:
        raise _NotRationalError
    return fmpq(*relation)
