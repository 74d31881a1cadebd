import random
from fractions import Fraction

import mpmath
import pytest

import medsym
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.planted import adjoint, diagonal, plant, to_mpf, to_mpmath

pytestmark = pytest.mark.usefixtures("precise")


def check_every_output(planted, kind, digits):
    solution = medsym.solve(medsym.Ensemble(planted.document(kind)), digits)
    assert_encloses(solution.success_probability, to_mpf(sum(planted.w)), digits)
    assert_encloses(solution.error_probability, to_mpf(1 - sum(planted.w)), digits)
    for d, q, exact_w, exact_q in zip(solution.d, solution.q, planted.w, planted.q, strict=True):
        assert_encloses(d, mpmath.sqrt(to_mpf(exact_w)), digits)
        assert_encloses(q, to_mpf(exact_q), digits)
    assert_encloses_matrix(solution.X, to_mpmath(planted.X), digits)

    scale = to_mpf(planted.trace)
    inverse = (diagonal(planted.roots) * planted.C).inv()
    if kind == "gram":
        vectors, Z = to_mpmath(inverse) * mpmath.sqrt(scale), to_mpmath(planted.C.inv())
        dual = to_mpmath(planted.G.inv()) * scale
    else:
        vectors, Z = to_mpmath(planted.Q), to_mpmath(planted.Q * planted.X * adjoint(planted.Q))
        dual = to_mpmath(planted.Q * adjoint(inverse)) * mpmath.sqrt(scale)
    assert_encloses_matrix(solution.measurement, vectors.T, digits)
    assert_encloses_matrix(solution.Z, Z, digits)
    assert_encloses_matrix(solution.dual_vectors, dual.T, digits)
    for i, element in enumerate(solution.povm):
        if kind == "gram":
            exact = to_mpmath(inverse[:, i] * adjoint(inverse[:, i])) * scale
        elif i == 0:
            others = planted.Q[:, 1:]
            exact = to_mpmath(diagonal([1] * vectors.rows) - others * adjoint(others))
        else:
            exact = to_mpmath(planted.Q[:, i] * adjoint(planted.Q[:, i]))
        assert_encloses_matrix(element, exact, digits)
    assert set(medsym.verify(solution.certificate()).claims) >= {"success_probability", "d", "q"}
    return solution


@pytest.mark.parametrize("seed", range(44))
def test_every_output_contains_the_planted_answer(seed):
    rng = random.Random(seed)
    size = 2 + seed % 11
    planted = plant(
        seed, size, spread=rng.choice([0, 2, 8]), real=seed >= 33, extra_dimensions=seed % 3
    )
    kind = rng.choice(["gram", "states", "weighted_states"])
    solution = check_every_output(planted, kind, rng.randint(1, 150))
    if size <= 6:
        with mpmath.workdps(200):
            values, U = mpmath.eighe(to_mpmath(planted.G) / to_mpf(planted.trace))
            root = U * mpmath.diag(values.apply(mpmath.sqrt)) * U.H
            pgm = sum(root[i, i].real ** 2 for i in range(size))
        assert_encloses(solution.pgm_success_probability, pgm, solution.digits)


@pytest.mark.parametrize(("size", "spread"), [(12, 8), (7, 8), (6, 32), (3, 240)])
def test_skewed_priors(size, spread):
    planted = plant(spread, size, spread=spread)
    assert max(planted.priors) / min(planted.priors) > 10 ** (spread - 2)
    check_every_output(planted, "states", 30)


@pytest.mark.parametrize("kind", ["gram", "states"])
@pytest.mark.parametrize("exponent", [4, 7, 9, 20, 60])
def test_precision_rises_by_itself_for_nearly_dependent_states(exponent, kind):
    check_every_output(plant(exponent, 5, least=Fraction(1, 10**exponent)), kind, 30)


def test_a_size_that_uses_conjugate_gradients():
    planted = plant(1, 28, least=Fraction(1, 2))
    solution = medsym.solve(medsym.Ensemble(planted.document("gram")), 50)
    assert_encloses(solution.success_probability, to_mpf(sum(planted.w)), 50)
    assert_encloses_matrix(solution.X, to_mpmath(planted.X), 50)
