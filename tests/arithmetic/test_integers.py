"""A matrix over one denominator means the same as its entries, to the problem and to the proof."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, fmpq, fmpz, fmpz_mat

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.integers import ScaledIntegers
from medsym.inputs.ensemble import problem_of
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import check_hermitian


def scaled(real, imag, denominator=6):
    return ScaledIntegers(fmpz_mat(real), fmpz_mat(imag), fmpz(denominator))


def states(real, shape=(9, 16)):
    x, y = np.random.default_rng(0).normal(size=(2, *shape)) * np.logspace(3, -9, shape[1])
    return x if real else x + 1j * y


def test_it_reads_as_rows_and_as_balls():
    A = pickle.loads(pickle.dumps(scaled([[2, 3], [0, -7]], [[0, 1], [6, 0]])))
    expected = [[("1/3", "0"), ("1/2", "1/6")], [("0", "1"), ("-7/6", "0")]]
    rows = [[Rational(fmpq(x), fmpq(y)) for x, y in row] for row in expected]
    assert [list(row) for row in A] == rows
    assert (A[-1][-1], A[1:][0][:1]) == (rows[1][1], (rows[1][0],))
    with working_precision(8):
        balls = A.balls().entries()
    with working_precision(200):
        assert all(map(acb.contains, balls, [z.ball() for row in rows for z in row]))


@pytest.mark.parametrize(
    ("real", "imag", "place"),
    [
        ([[6, 1], [2, 6]], [[0, 1], [-1, 0]], "row 1, entry 2"),
        ([[6, 1], [1, 6]], [[0, 1], [1, 0]], "row 1, entry 2"),
        ([[6, 1], [1, 6]], [[0, 1], [-1, 1]], "row 2, entry 2"),
    ],
)
def test_a_witness_that_is_not_hermitian_is_refused(real, imag, place):
    with pytest.raises(NotProvedError, match=place):
        check_hermitian(scaled(real, imag), 2, "C")


@pytest.mark.parametrize("real", [False, True])
def test_inner_products_conjugate_the_first_state(real):
    A = states(real)
    rows = problem_of(medsym.Ensemble.from_states(A)).rows
    assert isinstance(rows, ScaledIntegers)
    x, y = (
        np.array([[Fraction(repr(t)) for t in r] for r in P.tolist()]) for P in (A.real, A.imag)
    )
    found = [z for row in rows.inner_products() for z in row]
    assert [str(z.real) for z in found] == list(map(str, (x @ x.T + y @ y.T).ravel()))
    assert [str(z.imag) for z in found] == list(map(str, (x @ y.T - y @ x.T).ravel()))


@pytest.mark.parametrize("shape", [(9, 16), (48, 3)])
@pytest.mark.parametrize("kind", ["states", "weighted_states"])
def test_an_array_and_its_lists_are_one_problem(kind, shape):
    A = np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]
    array, lists = medsym.Ensemble({kind: A}), medsym.Ensemble({kind: A.tolist()})
    assert array.to_dict() == lists.to_dict()
    solution = pickle.loads(pickle.dumps(medsym.solve(array, 20)))
    assert str(solution.success_probability) == str(medsym.solve(lists, 20).success_probability)
    certificate = solution.certificate()
    medsym.verify(certificate)
    claim = certificate["claims"]["success_probability"]
    claim["upper"] = claim["lower"]
    with pytest.raises(medsym.CertificateError, match="false"):
        medsym.verify(certificate)


def test_a_zero_row_of_an_array_is_refused():
    A = states(False)
    A[4] = 0
    with pytest.raises(medsym.InputError, match="row 5: the zero vector"):
        medsym.Ensemble.from_states(A)
