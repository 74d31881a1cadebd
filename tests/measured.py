"""Results of every kind, and what a user does with their floats."""

from functools import cache

import numpy as np
import pytest

import medsym

family = medsym.Ensemble.from_family
COSTS = [[0, 1], [3, 0], [1, 1]]
MIXED = {
    "density_matrices": [
        [[2, "i", 0], ["-i", 1, 0], [0, 0, 0]],
        [[1, 1, 0], [1, 3, 0], [0, 0, 0]],
        [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    ],
    "priors": [3, 2, 0],
}


def long_kets(count=3, dimension=70):
    rng = np.random.default_rng(5)
    return rng.integers(-9, 10, (count, dimension)) + 1j * rng.integers(-9, 10, (count, dimension))


def thermal(priors=None):
    return family("coherent", priors, amplitudes=["0.3", "0.2+0.6i"], noise="1e-6")


def _repeats():
    return family("coherent", [1, 2, 3, 0], amplitudes=[0, "i/2", "i/2", "1/3"])


CASES = {
    "kets": lambda: medsym.solve("paper", 8),
    "kets in the root basis": lambda: medsym.solve("generic-wide-3", 8, basis="square_root"),
    "dependent kets": lambda: medsym.solve("never-guessed", 8),
    "dependent kets in the root basis": lambda: medsym.solve("sic-2", 8, basis="square_root"),
    "a zero prior": lambda: medsym.solve("zero-prior", 8, basis="square_root"),
    "one state": lambda: medsym.solve("single-state", 8, basis="square_root"),
    "16-QAM at 0.1 photons": lambda: medsym.solve("qam16-n0.1", 8, basis="square_root"),
    "a tiny prior": lambda: medsym.solve(
        family("psk", [1, "1e-60", 2], order=3, photons=1), 8, basis="square_root"
    ),
    "a dependent family": lambda: medsym.solve(_repeats(), 8, basis="square_root"),
    "Fock": lambda: medsym.solve(_repeats(), 8, basis="fock"),
    "mixed": lambda: medsym.solve(MIXED, 8),
    "thermal": lambda: medsym.solve(thermal(), 3),
    "thermal, Fock": lambda: medsym.solve(thermal([1, 2]), 3, basis="fock"),
    "exclusion of a family": lambda: medsym.exclusion(family("psk", order=3, photons="0.1"), 8),
    "no answer, in the root basis": lambda: medsym.inconclusive(
        [[1, 0], [1, "i"], [1, 2]], "0.2", 8, basis="square_root"
    ),
    "Bayes, long kets": lambda: medsym.bayes(long_kets(), COSTS, 8),
    "unambiguous": lambda: medsym.unambiguous(family("psk", order=3, photons="1/2"), 8),
    "unambiguous, mixed": lambda: medsym.unambiguous([np.diag([2, 1, 0]), np.ones((3, 3))], 8),
    "minimax, Fock": lambda: medsym.minimax(
        family("coherent", amplitudes=[0, "1/2", "i/3"]), 8, basis="fock"
    ),
}
every_case = pytest.mark.parametrize("name", CASES)


@cache
def result(name):
    return CASES[name]()


def projectors(kets):
    return np.einsum("ia,ib->iab", kets, np.conj(kets))


def born(povm, rho):
    """P(j | i), with a row for each state."""
    return np.einsum("jab,iba->ij", povm, rho).real


def assert_achieves(solution, povm, rho, priors):
    """It is a POVM, and its value is the solution's, from the definition of the task."""
    assert np.abs(povm.sum(axis=0) - np.eye(povm.shape[1])).max() < 1e-12
    assert np.linalg.eigvalsh(povm).min() > -1e-12
    assert np.abs(np.einsum("iaa->i", rho) - 1).max() < 1e-12
    table, task = born(povm, rho), getattr(solution, "task", "min_error")
    if task == "bayes":
        achieved = priors @ (table * COSTS).sum(axis=1)
    else:
        achieved = 1 - table.diagonal().min() if task == "minimax" else priors @ table.diagonal()
    value = solution.success_probability if task == "min_error" else solution.value
    assert achieved == pytest.approx(float(value), abs=1e-12)
    if task == "inconclusive":
        assert priors @ table[:, -1] == pytest.approx(0.2, abs=1e-12)
    if task == "unambiguous":
        assert np.abs(table[:, :-1] - np.diag(table.diagonal())).max() < 1e-12
