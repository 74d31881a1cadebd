"""The bracket holds a planted optimum, and each of its conditions is checked."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import acb_mat, arb, fmpq

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.proof.bracket import BracketWitness, HermitianOperators, RankOneOperators, bracket
from medsym.proof.positivity import NotProvedError
from tests.planted import adjoint, diagonal, matrix, number
from tests.planted_operators import plant_operators, rational

SLIGHT = Fraction(1, 10**40)
PLANTED = plant_operators(1, [1, 0, 2, 1])


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(256):
        yield


def rows(A):
    return tuple(tuple(Rational(rational(z.x), rational(z.y)) for z in row) for row in A.to_list())


def witness(planted=PLANTED, margin=SLIGHT, lengths=None):
    size = len(planted.owners)
    M = planted.U * diagonal(lengths or [1 - margin] * size)
    Z = planted.Z + diagonal([margin] * size)
    return BracketWitness((rows(Z),), rows(M.transpose()), tuple(planted.owners))


def proved(offer, planted=PLANTED):
    return bracket(HermitianOperators(planted.operators()), offer)


@pytest.mark.parametrize("margin", [SLIGHT, Fraction(1, 1000), Fraction(1, 2)])
@pytest.mark.parametrize("seed", range(4))
def test_a_witness_of_any_quality_holds_the_optimum(seed, margin):
    planted = plant_operators(seed, [1, 0, 2, 1], slack=[0] * seed, real=seed == 1)
    ball = proved(witness(planted, margin), planted)
    assert ball.contains(arb(planted.optimum))
    assert ball.rad() < 10 * float(margin)


def test_wrong_outcomes_lower_only_the_lower_end():
    ball = proved(replace(witness(), outcomes=(1, 1, 0, 2)))
    assert ball.lower() < PLANTED.optimum - fmpq(1, 10)
    assert PLANTED.optimum < ball.upper() < PLANTED.optimum + fmpq(1, 10**6)


@pytest.mark.parametrize(
    ("row", "column", "change"), [(0, 1, (1, 0)), (3, 2, (0, 1)), (2, 2, (0, 1))]
)
def test_z_must_be_hermitian(row, column, change):
    entries = (PLANTED.Z + diagonal([SLIGHT] * 4)).to_list()
    entries[row][column] += number(*change) * number(SLIGHT**2)
    with pytest.raises(NotProvedError, match="not Hermitian"):
        proved(replace(witness(), Z=(rows(matrix(entries)),)))


@pytest.mark.parametrize("k", range(4))
def test_z_must_lie_above_each_operator(k):
    u = PLANTED.U[:, k]
    Z = PLANTED.Z + diagonal([SLIGHT] * 4) - u * adjoint(u) * number(SLIGHT * Fraction(101, 100))
    with pytest.raises(NotProvedError, match=f"operator {PLANTED.owners[k] + 1} "):
        proved(replace(witness(), Z=(rows(Z),)))


def test_z_must_lie_above_an_operator_that_is_never_used():
    planted = plant_operators(1, [2, 0], slack=[-2 * SLIGHT, 1])
    with pytest.raises(NotProvedError, match="operator 2 "):
        proved(witness(planted), planted)


@pytest.mark.parametrize("k", range(4))
def test_the_measurement_must_not_exceed_the_identity(k):
    lengths = [1 + SLIGHT if i == k else 1 - SLIGHT for i in range(4)]
    with pytest.raises(NotProvedError, match="leaves of the identity"):
        proved(witness(lengths=lengths))


GOOD = witness()


@pytest.mark.parametrize(
    "change",
    [
        {"Z": ()},
        {"Z": GOOD.Z * 2},
        {"Z": (GOOD.Z[0][:3],)},
        {"Z": (tuple(row[:3] for row in GOOD.Z[0][:3]),)},
        {"M": (*GOOD.M[:3], GOOD.M[3][:3])},
        {"M": tuple((*row, row[0]) for row in GOOD.M)},
        {"outcomes": (0, 2, 2)},
        {"outcomes": (0, 2, 2, 3, 3)},
        {"outcomes": (0, 2, 2, 4)},
        {"outcomes": (0, 2, 2, -1)},
    ],
)
def test_shapes_and_outcomes_are_checked(change):
    with pytest.raises(NotProvedError, match=r"size|dimension|outcomes"):
        proved(replace(GOOD, **change))


def scalars(Z, m):
    return BracketWitness((rows(diagonal([Z])),), rows(diagonal([m])), (1,))


def test_what_is_left_over_is_charged_to_the_outcome_of_the_first_row():
    """Every POVM loses at least 1 here. To measure less than everything must not lose less."""
    operators = HermitianOperators([acb_mat([[-3]]), acb_mat([[-1]])])
    witness = scalars(-1 + SLIGHT, 1 - SLIGHT)
    idle = rows(diagonal([0]))
    ball = bracket(operators, replace(witness, M=(*idle, *witness.M), outcomes=(0, 1)))
    achieved = -((1 - SLIGHT) ** 2) - 3 * (1 - (1 - SLIGHT) ** 2)
    assert ball.contains(arb(rational(achieved)))
    assert ball.contains(-1)
    assert ball.rad() < 3 * float(SLIGHT)


def test_blocks_of_z_do_not_hide_what_lies_between_them():
    operators = HermitianOperators([acb_mat([[0, 1], [1, 0]])])

    def split(z):
        return BracketWitness((rows(diagonal([z])),) * 2, rows(diagonal([0, 0])), (0, 0))

    # With U = diag(1, −1) the orbit is ±σₓ, whose optimum is 2.
    assert bracket(operators, split(1 + SLIGHT), in_orbits=True).contains(2)
    with pytest.raises(NotProvedError, match="operator 1 "):
        bracket(operators, split(1 - SLIGHT), in_orbits=True)
    with pytest.raises(NotProvedError, match="no symmetry"):
        bracket(operators, split(1 + SLIGHT))


def test_z_must_lie_above_each_pure_state():
    operators = RankOneOperators(acb_mat([[1], [2j]]))
    assert bracket(operators, scalars(4 + SLIGHT, 1 - SLIGHT)).contains(4)
    with pytest.raises(NotProvedError, match="above every state"):
        bracket(operators, scalars(4 - SLIGHT, 1 - SLIGHT))
