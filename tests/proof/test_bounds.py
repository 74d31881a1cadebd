"""The bounds hold for rough witnesses too. A polished one would hide a bound that is too small."""

import random
from fractions import Fraction

import mpmath
import pytest
from flint import acb, acb_mat, arb, fmpq

import medsym
from medsym.arithmetic.balls import exact_bounds, working_precision
from medsym.arithmetic.exact import Rational
from medsym.proof import positivity
from medsym.proof.maps import pgm_success_probability, square_root
from medsym.proof.operators import Operators
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound
from medsym.proof.witness import Witness
from tests.planted import adjoint, diagonal, fraction, matrix, number, plant, to_mpf, to_mpmath


@pytest.fixture(autouse=True)
def _precision(precise):
    with working_precision(400):
        yield


def rational(x):
    return fmpq(int(x.numerator), int(x.denominator))


def balls(A):
    return acb_mat([[acb(rational(z.x), rational(z.y)) for z in row] for row in A.to_list()])


def upper(ball):
    return to_mpf(exact_bounds(ball)[1])


def inside(x, ball):
    lower, upper = exact_bounds(ball)
    return lower <= rational(x) <= upper


def matrix_inside(A, enclosure):
    pairs = zip(A.to_list_flat(), enclosure.entries(), strict=True)
    return all(inside(z.x, ball.real) and inside(z.y, ball.imag) for z, ball in pairs)


@pytest.mark.parametrize("seed", range(60))
def test_a_rough_witness_still_encloses_the_optimum(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 6)
    least = Fraction(rng.choice([1, 100, 990]), 1000)
    planted = plant(seed, size, spread=rng.choice([0, 0, 4]), least=least, real=seed % 3 == 0)
    noise = min(planted.w) ** 2 * least**3 / 10**6

    def shake(active):
        return rng.randint(-9, 9) * noise * active

    moves_C, moves_w = [(1, 0), (0, 1), (1, 1), (1, 1)][seed % 4]
    E = matrix(
        [
            [
                number(shake(moves_C * (i < j)), shake(moves_C * (i < j) * (seed % 5 > 0)))
                for j in range(size)
            ]
            for i in range(size)
        ]
    )
    C, w = planted.C + E + adjoint(E), [x + shake(moves_w) for x in planted.w]
    rows = tuple(tuple(Rational(rational(z.x), rational(z.y)) for z in r) for r in C.to_list())
    problem = medsym.Ensemble(planted.document("states"))._states
    proof = Operators(problem, Witness(rows, tuple(map(rational, w))))

    assert inside(sum(planted.w), proof.success_probability)
    assert all(map(inside, planted.w, proof.w))
    assert all(map(inside, planted.q, proof.q))
    assert matrix_inside(planted.C, proof.C)
    assert matrix_inside(planted.X, proof.X)
    assert matrix_inside(planted.Q.transpose(), proof.measurement(problem.frame()))
    assert matrix_inside(planted.Q * planted.X * adjoint(planted.Q), proof.Z(problem.frame()))
    D = mpmath.diag([mpmath.sqrt(to_mpf(x)) for x in w])
    X, G = D * to_mpmath(C) * D, to_mpmath(planted.G) / to_mpf(planted.trace)
    assert mpmath.mnorm(X * X - D * G * D, "f") <= upper(proof.residual)
    assert mpmath.mnorm(X - to_mpmath(planted.X), "f") <= upper(proof.X_error)
    assert mpmath.mnorm(to_mpmath(E + adjoint(E)), "f") <= upper(proof.delta)


def test_the_bounds_are_those_of_the_documented_theorems():
    # G − CWC is 0.001·[[1/9, 1/3], [1/3, 1]], of norm 1/900.
    C = tuple(tuple(Rational(fmpq(1, 1 if i == j else 3)) for j in range(2)) for i in range(2))
    problem = medsym.Ensemble.from_gram([[5, 3], [3, 5]])._states
    proof = Operators(problem, Witness(C, (fmpq(450, 1000), fmpq(449, 1000))))
    rho, mu = 1 / 900, 0.9 * 2 / 3
    epsilon = rho / (mu**2 * 0.449)
    delta = (2 / (mu * ((1 - epsilon) * 0.449) ** 0.5)) ** 0.5 * rho / (mu * 0.449)
    found = proof.success_probability.rad(), proof.delta, proof.w[0].rad(), proof.residual
    expected = epsilon * 0.899, delta, (rho + 2 * mu * delta * 0.45) / (mu - delta) ** 2, rho * 0.45
    assert list(map(float, found)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("exponent", [1, 8, 15, 17, 30, 90])
def test_the_least_eigenvalue_is_bounded_closely_from_below(exponent):
    least = Fraction(1, 10**exponent)
    C = plant(exponent, 7, least=least).C
    assert least / 4 < fraction(least_eigenvalue_bound(balls(C), "C").fmpq()) <= least
    for excess in (0, least):
        with pytest.raises(NotProvedError):
            least_eigenvalue_bound(balls(C - diagonal([least + excess] * 7)), "C")


def test_a_false_guess_proves_nothing(monkeypatch):
    monkeypatch.setattr(positivity, "_guesses", lambda A: [(arb(1), acb_mat(2, 2))])
    with pytest.raises(NotProvedError):
        least_eigenvalue_bound(acb_mat([[1, 3], [3, 1]]), "C")


@pytest.mark.parametrize("seed", range(8))
def test_a_rough_root_still_encloses_the_pretty_good_measurement(seed):
    root = plant(seed, 4, least=Fraction(1, 50)).X
    exact = sum(fraction(z.x) ** 2 for z in root.diagonal())
    rough = root + diagonal([Fraction(k, 10**7) for k in range(4)])
    assert inside(exact, pgm_success_probability(square_root(balls(root * root), balls(rough))))
    with pytest.raises(NotProvedError):
        square_root(balls(root * root), -balls(root))
