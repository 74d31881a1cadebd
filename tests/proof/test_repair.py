"""At low precision, the balls must still hold answers that are known in closed form."""

import pytest
from flint import acb_mat, arb, fmpq

from medsym.arithmetic.balls import working_precision
from medsym.proof import repair
from medsym.proof.repair import Space


@pytest.fixture(autouse=True)
def _coarse():
    with working_precision(40):
        yield


def assert_holds(balls, numerators, denominator):
    for ball, numerator in zip(balls.entries(), numerators, strict=True):
        assert abs(ball.real.mid().fmpq() - fmpq(numerator, denominator)) <= ball.real.rad().fmpq()
        assert ball.rad() < 1e-4


def test_the_positive_part_of_a_reflection():
    assert_holds(repair.positive_part(acb_mat([[3, 5], [3, -3]])), [8, 4, 4, 2], 2)


def test_the_root_of_a_singular_matrix():
    assert_holds(repair.semidefinite_root(acb_mat([[9, 12], [12, 16]]) / 25), [9, 12, 12, 16], 25)


@pytest.mark.parametrize("length", [0.01, 0.3, 0.9, 1.1, 1.41])
def test_a_repaired_vector_never_takes_more_than_the_whole(length):
    table = repair.repaired_vectors(Space(None, acb_mat([[1]])), acb_mat([[0, length]]), [arb(1)])
    assert not table[1][0].real > 1
    assert (table[0][0] + table[1][0]).contains(1)
    assert length < 0.9 or abs(table[1][0] - 1) < 1e-6
