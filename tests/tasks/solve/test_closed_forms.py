"""The weights of two states, and orbits of groups that are not cyclic."""

from itertools import permutations

import mpmath
import numpy as np
import pytest
from mpmath import mpf, sqrt

import medsym
from medsym import Ensemble
from tests.assertions import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")


@pytest.mark.parametrize(
    ("p", "real", "imag"),
    [
        ("0.5", "0.3", "0"),
        ("0.9", "0.1", "-0.2"),
        ("0.2", "0", "0.3999999"),
        ("1e-30", "1e-16", "0"),
    ],
)
def test_the_weights_of_two_states(p, real, imag):
    gram = [[p, f"{real}+({imag})*i"], [f"{real}-({imag})*i", f"1-{p}"]]
    solution = medsym.solve(Ensemble.from_gram(gram))
    s = sqrt(1 - 4 * (mpf(real) ** 2 + mpf(imag) ** 2))
    assert_encloses(solution.success_probability, (1 + s) / 2, 30)
    for d, sign in zip(solution.d, (1, -1), strict=True):
        assert_encloses(d, sqrt((1 + s) / 4 * (1 + sign * (2 * mpf(p) - 1) / s)), 30)


def regular_orbit(seed):
    """Under the six permutations of three things, acting on themselves."""
    group = list(permutations(range(3)))
    return [[seed[group.index(tuple(g[k] for k in h))] for h in group] for g in group]


def pauli_orbit(seed):
    """Under the Pauli operators on the first of two qubits."""
    paulis = [[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]
    return [(np.kron(pauli, np.eye(2)) @ seed).tolist() for pauli in paulis]


@pytest.mark.parametrize(
    ("states", "rank"),
    [
        (regular_orbit([5, 1, 2j, -1, 3 + 1j, 0]), 6),
        (pauli_orbit([3, 1j, 1, 2]), 4),
        (list(permutations([1, 2j, 4])), 3),
        (list(permutations([0, 1, 3, 7])), 4),
    ],
)
def test_the_pretty_good_measurement_is_optimal_for_an_orbit(states, rank):
    solution, rows = medsym.solve(Ensemble.from_states(states)), mpmath.matrix(states)
    trace_of_root = sum(mpmath.svd(rows, compute_uv=False)) / mpmath.mnorm(rows, "f")
    assert solution.rank == rank
    assert_encloses(solution.success_probability, trace_of_root**2 / len(states), 30)
    assert_encloses(solution.pgm_success_probability, trace_of_root**2 / len(states), 30)
