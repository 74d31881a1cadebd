"""Seeded ensembles next to the boundary. Set MEDSYM_SEEDS=5000 for the long run."""

import os
from fractions import Fraction

import numpy as np
import pytest

import medsym
from medsym import Ensemble
from tests.planted import plant_near_the_boundary, to_mpmath

SEEDS = range(int(os.environ.get("MEDSYM_SEEDS", "60")))


def ends(enclosure):
    texts = enclosure.to_dict()
    return Fraction(texts["lower"]), Fraction(texts["upper"])


def assert_holds(enclosure, truth, slack=0):
    lower, upper = ends(enclosure)
    assert lower - slack <= truth <= upper + slack
    assert upper - lower <= upper / 10**30


@pytest.mark.usefixtures("precise")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_planted_value_is_enclosed(seed):
    planted = plant_near_the_boundary(seed)
    success, kind = sum(planted.w), ("gram", "weighted_states", "floats")[seed % 3]
    if kind == "floats":
        states = np.array(to_mpmath(planted.Psi).T.tolist(), dtype=complex)
        solution = medsym.solve(Ensemble({"weighted_states": states}))
        # The square root of P_s moves no further than the states do.
        assert_holds(solution.success_probability, success, Fraction(2, 10**15))
    else:
        solution = medsym.solve(Ensemble(planted.document(kind)))
        assert_holds(solution.success_probability, success)
        assert_holds(solution.error_probability, 1 - success)
    medsym.verify(solution.certificate(probabilities_only=True))
    if seed % 5 == 0:
        claims = medsym.verify(solution.certificate()).claims
        lower, upper = ends(solution.success_probability)
        assert Fraction(claims["success_probability"]["lower"]) <= upper
        assert lower <= Fraction(claims["success_probability"]["upper"])
        assert solution.pgm_success_probability.lower <= solution.success_probability.upper
        if solution.independent and kind != "floats":
            for d, w in zip(solution.d, planted.w, strict=True):
                assert ends(d)[0] ** 2 <= w <= ends(d)[1] ** 2
