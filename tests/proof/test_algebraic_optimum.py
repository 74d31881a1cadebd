"""Witnesses worked out by hand, and one fault for each step of the proof."""

from dataclasses import replace

import pytest
from flint import arb, fmpq, fmpq_poly, fmpz_poly

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.proof.algebraic_optimum import (
    AlgebraicWitness,
    RationalEnsemble,
    prove_minimal_polynomial,
)
from medsym.proof.number_field import FieldMatrix, NumberField
from medsym.proof.positivity import NotProvedError

THETA = fmpq_poly([0, 1])


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(128):
        yield


def ensemble(A, t):
    return RationalEnsemble([[Rational(fmpq(x)) for x in row] for row in A], [*map(fmpq, t)])


def witness(field, basis, B, v):
    zeros = [[fmpq_poly()] * len(B) for _ in B]
    real = [[fmpq_poly(x) for x in row] for row in B]
    return AlgebraicWitness(field, basis, FieldMatrix(real, zeros), [*map(fmpq_poly, v)])


def root_of_three(sign):
    return NumberField(fmpz_poly([-3, 0, 1]), arb(1.7 * sign, 0.1))


def pair(sign=1):
    """The overlap is ½, so C has the entry 2 − √3, and P_s = (2 + √3)/4."""
    c, w = 2 - THETA, (2 + THETA) / 8
    found = witness(root_of_three(sign), [0, 1], [[4, 4 * c], [4 * c, 4]], [w / 4, w / 4])
    return ensemble([[2, 1], [1, 2]], ["1/4", "1/4"]), found


def repeated(B, v):
    """One state twice, with the priors ¾ and ¼."""
    return ensemble([[1, 1], [1, 1]], ["3/4", "1/4"]), witness(root_of_three(1), [0], [[B]], v)


def refused(cause, problem, found, polynomial):
    with pytest.raises(NotProvedError, match=cause):
        prove_minimal_polynomial(problem, found, fmpz_poly(polynomial))


def test_only_the_true_polynomial_is_proved():
    prove_minimal_polynomial(*pair(), fmpz_poly([1, -16, 16]))
    refused("not a root", *pair(), [2, -16, 15])
    refused("not irreducible", *pair(), [0, 1, -16, 16])
    refused("not irreducible", *pair(), [2, -32, 32])


def test_the_conjugate_solution_is_refused():
    refused("positive definite", *pair(-1), [1, -16, 16])


def test_a_tiny_error_is_refused():
    problem, found = pair()
    v = [found.v[0] + fmpq(1, 10**500), found.v[1]]
    refused("do not solve", problem, replace(found, v=v), [1, -16, 16])


def test_a_skew_matrix_is_refused():
    problem, found = pair()
    B = FieldMatrix(found.B.real, found.B.real)
    refused("not Hermitian", problem, replace(found, B=B), [1, -16, 16])


def test_the_basis_must_be_one():
    problem, found = repeated(fmpq(4, 3), [fmpq(9, 16), 0])
    refused("does not span", pair()[0], found, [-3, 4])
    refused("dependent", problem, replace(found, basis=[0, 1]), [-3, 4])


def test_only_the_likelier_copy_of_a_state_may_be_guessed():
    prove_minimal_polynomial(*repeated(fmpq(4, 3), [fmpq(9, 16), 0]), fmpz_poly([-3, 4]))
    refused("state 1", *repeated(4, [0, fmpq(1, 16)]), [-1, 4])
    refused("state 2", *repeated(fmpq(4, 3), [fmpq(1, 2), fmpq(1, 16)]), [-11, 12])


def test_negative_weights_are_refused():
    problem = ensemble([[1, 1], [1, 1]], ["1/2", "1/2"])
    found = witness(root_of_three(1), [0], [[2]], [fmpq(1, 2), fmpq(-1, 4)])
    refused("state 2", problem, found, [-1, 2])


@pytest.mark.parametrize(
    ("modulus", "near"), [([-4, 0, 1], arb(2)), ([1, 0, 1], arb(0, 2)), ([-3, 0, 1], arb(0, 2))]
)
def test_a_field_needs_one_real_root_of_an_irreducible_polynomial(modulus, near):
    with pytest.raises(NotProvedError):
        NumberField(fmpz_poly(modulus), near)
