"""The search over any Hermitian operators, against planted optima and closed forms."""

from fractions import Fraction
from unittest.mock import Mock

import mpmath
import pytest
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.balls import adjoint, largest, norm_bound, working_precision
from medsym.proof.bracket import HermitianOperators, RankOneOperators, bracket
from medsym.search.history import GaveUpError
from medsym.search.operators.optimum import approx_bracket
from medsym.search.operators.stacks import InFlint
from tests.planted import diagonal, plant, to_mpmath
from tests.planted_operators import balls, plant_operators, rational

TINY = Fraction(1, 10**20)


def solved(operators, value, bits=140):
    """The witness and the loops, once the bracket is seen to be narrow and to hold value()."""
    traces = []
    witness = approx_bracket(operators, bits, traces)
    with working_precision(bits + 64):
        R = operators()
        ball = bracket(HermitianOperators(R), witness)
        assert 2 * ball.rad() < largest([norm_bound(A) for A in R]) * arb(2) ** -bits
    with working_precision(2 * bits + 64):
        assert ball.contains(arb(value()))
    return witness, traces


def solved_planted(planted, bits=140):
    return solved(planted.operators, lambda: planted.optimum, bits)


def projectors(vectors):
    return [acb_mat([row]).transpose() * acb_mat([row]).conjugate() for row in vectors.tolist()]


@pytest.mark.parametrize("kind", [{}, {"real": True}, {"commuting": True}, {"spread": 5}])
@pytest.mark.parametrize("ranks", [[1], [3], [0, 1, 0], [1, 1], [2, 0, 1], [0, 3, 2, 1]])
def test_a_regular_optimum_is_refined_with_its_ranks(ranks, kind):
    planted = plant_operators(1, ranks, **kind)
    witness, traces = solved_planted(planted)
    assert list(witness.outcomes) == planted.owners
    assert [trace.name for trace in traces] == ["interior point in float64", "refinement"]


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(
    "kind",
    [
        {"slack": [0]},
        {"slack": [0] * 5, "commuting": True},
        {"slack": [TINY, 0, TINY**2]},
        {"spread": 60},
    ],
)
def test_ties_and_near_ties(kind, real):
    solved_planted(plant_operators(2, [2, 0, 1], real=real, **kind))


def with_a_close_loser():
    planted = plant_operators(3, [1, 2])
    planted.R.append(planted.Z - diagonal([TINY / 100] * 3))
    return planted


def test_an_outcome_that_only_just_loses_has_no_rows():
    witness, traces = solved_planted(with_a_close_loser(), 200)
    assert witness.outcomes == (0, 1, 1)
    assert traces[-1].name == "interior point in high precision"


def test_repeated_operators():
    planted = plant_operators(4, [1, 2, 0])
    planted.R *= 2
    solved_planted(planted)


def test_zero_operators():
    witness = approx_bracket(lambda: [acb_mat(2, 2)] * 3, 100, [])
    with working_precision(164):
        ball = bracket(HermitianOperators([acb_mat(2, 2)] * 3), witness)
    assert ball.contains(0)
    assert ball.rad() < 2.0**-100


@pytest.mark.parametrize("exponent", [-500, -20, 100])
def test_any_scale(exponent):
    solved_planted(plant_operators(5, [1, 2], scale=Fraction(10) ** exponent))


@pytest.mark.parametrize("bits", [1, 30, 1000])
def test_the_decimals_follow_the_bits(bits):
    witness, _ = solved_planted(plant_operators(6, [2, 1, 1]), bits)
    rows = [*witness.Z[0], *witness.M]
    assert max(z.real.q.bit_length() for row in rows for z in row) <= bits + 20


def test_a_system_large_enough_for_scipy():
    def operators():
        return [
            acb_mat([[(i == j) * (i % 3 == k) * (i + 1) for j in range(30)] for i in range(30)])
            for k in range(3)
        ]

    solved(operators, lambda: 30 * 31 // 2, 60)


def test_helstroms_formula(precise):
    first, second = plant_operators(7, [2, 2]).R[0], plant_operators(8, [2, 2]).R[1]
    A, B = to_mpmath(first), to_mpmath(second)
    distance = sum(map(abs, mpmath.eigh(A - B, eigvals_only=True)))
    value = (sum((A + B)[i, i].real for i in range(4)) + distance) / 2
    solved(lambda: [balls(first), balls(second)], lambda: mpmath.nstr(value, 200))


@pytest.mark.parametrize("overlap", [fmpq(1, 4), fmpq(1, 2), fmpq(1, 2) + fmpq(1, 10**15)])
def test_exclusion_on_both_sides_of_its_threshold(overlap):
    def roots():
        return arb(1 + 2 * overlap).sqrt(), arb(1 - overlap).sqrt()

    def operators():
        a, b = roots()
        states = acb_mat([[(a - b) / 3 + b * (i == j) for j in range(3)] for i in range(3)])
        return [-A / 3 for A in projectors(states)]

    def value():
        a, b = roots()
        return -((a - 2 * b) ** 2) / 9 if overlap > fmpq(1, 2) else 0

    solved(operators, value)


@pytest.mark.parametrize(
    "kind", [{}, {"least": TINY}, {"spread": 60}, {"extra_dimensions": 1, "real": True}]
)
def test_pure_states_pass_the_proof_for_rank_one(kind):
    planted = plant(9, 3, **kind)
    value = rational(sum(root**2 for root in planted.roots))
    witness, _ = solved(lambda: projectors(balls(planted.Psi.transpose())), lambda: value)
    with working_precision(2 * 140 + 64):
        ball = bracket(RankOneOperators(balls(planted.Psi.transpose())), witness)
        assert ball.contains(arb(value))
        assert ball.rad() < arb(value) * 2.0**-140


@pytest.mark.parametrize("exponent", [4, 20, 60])
def test_two_nearly_parallel_states(exponent):
    def operators():
        sine, cosine = (arb(10) ** -exponent).sin_cos()
        turn = acb_mat([[3, 4j], [4j, 3]]) / 5
        return projectors(acb_mat([[1, 0], [cosine, acb(0, sine)]]) * turn)

    solved(operators, lambda: 1 + (arb(10) ** -exponent).sin())


def test_wide_balls_widen_the_bracket_and_are_still_proved():
    planted = plant_operators(10, [1, 1])

    def operators():
        blur = acb_mat([[arb(0, 1e-10)] * 2] * 2)
        return [A + blur + adjoint(blur) for A in planted.operators()]

    witness = approx_bracket(operators, 140, [])
    with working_precision(204):
        ball = bracket(HermitianOperators(operators()), witness)
        assert ball.contains(arb(planted.optimum))
        assert ball.rad() < 1e-8


def test_a_gap_that_does_not_close_is_given_up(monkeypatch):
    monkeypatch.setattr(InFlint, "solver", Mock(side_effect=ZeroDivisionError))
    with pytest.raises(GaveUpError):
        approx_bracket(with_a_close_loser().operators, 140, [])
