"""Properties that the optimum must have, on ensembles whose answer is not known."""

import random

import mpmath
import pytest

import medsym
from tests.planted import matrix, number, random_vector, texts, to_mpmath, unitary

TOLERANCE = mpmath.mpf("1e-38")
pytestmark = [pytest.mark.usefixtures("precise"), pytest.mark.parametrize("seed", range(6))]


def draw(seed):
    rng = random.Random(seed)
    size = 2 + seed
    states = matrix([random_vector(rng, size + seed % 2, real=False) for _ in range(size)])
    return rng, states, [rng.randint(1, 9) * 10 ** rng.randint(0, 3) for _ in range(size)]


def solve(states, priors):
    return medsym.solve(medsym.Ensemble.from_states(texts(states), priors), 40)


def assert_close(A, B):
    assert mpmath.mnorm(A - B, "f") < TOLERANCE


def test_a_unitary_turns_the_measurement_and_changes_nothing_else(seed):
    rng, states, priors = draw(seed)
    U = unitary(rng, states.shape[1])
    before, after = solve(states, priors), solve(states * U, priors)
    assert str(after.success_probability) == str(before.success_probability)
    assert after.X.to_strings() == before.X.to_strings()
    assert_close(after.measurement.to_mpmath(), before.measurement.to_mpmath() * to_mpmath(U))


def test_a_permutation_permutes_the_answer(seed):
    rng, states, priors = draw(seed)
    order = rng.sample(range(len(priors)), len(priors))
    before = solve(states, priors)
    after = solve(matrix([states.to_list()[i] for i in order]), [priors[i] for i in order])
    assert str(after.error_probability) == str(before.error_probability)
    assert after.q.to_strings() == [str(before.q[i]) for i in order]
    assert after.X.to_strings() == [[str(before.X[i, j]) for j in order] for i in order]
    assert after.measurement.to_strings() == [before.measurement[i].to_strings() for i in order]


def test_phases_and_lengths_of_the_states_do_not_matter(seed):
    rng, states, priors = draw(seed)
    factors = [number(rng.randint(1, 9), rng.randint(-9, 9)) for _ in priors]
    scaled = [[z * f for z in row] for row, f in zip(states.to_list(), factors, strict=True)]
    before, after = solve(states, priors), solve(matrix(scaled), priors)
    assert after.d.to_strings() == before.d.to_strings()
    for A, B in zip(after.povm.to_mpmath(), before.povm.to_mpmath(), strict=True):
        assert_close(A, B)


def test_the_holevo_yuen_conditions(seed):
    _, states, priors = draw(seed)
    solution = solve(states, priors)
    kets = [to_mpmath(states[i, :]).T for i in range(len(priors))]
    rho = [
        k * k.H / mpmath.norm(k) ** 2 * p / sum(priors) for k, p in zip(kets, priors, strict=True)
    ]
    povm, dimension = solution.povm.to_mpmath(), states.shape[1]
    zero = mpmath.zeros(dimension)
    Z = sum((r * E for r, E in zip(rho, povm, strict=True)), zero)
    assert_close(sum(povm, zero), mpmath.eye(dimension))
    assert_close(Z, Z.H)
    assert_close(Z, solution.Z.to_mpmath())
    assert (
        abs(sum(Z[k, k] for k in range(dimension)) - solution.success_probability.value) < TOLERANCE
    )
    for r, E in zip(rho, povm, strict=True):
        assert_close(E * E.H, E)
        assert_close((Z - r) * E, zero)
        with mpmath.workdps(60):
            assert mpmath.eighe((Z + Z.H) / 2 - r, eigvals_only=True)[0] > -TOLERANCE
    assert solution.pgm_success_probability.upper < solution.success_probability.lower
