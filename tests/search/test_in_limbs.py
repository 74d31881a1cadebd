from fractions import Fraction

import pytest

import medsym
from medsym.search.interior import optimum
from tests.planted import plant, texts


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(("digits", "spread"), [(5, 0), (50, 0), (50, 6), (200, 2)])
def test_limbs_alone_reach_a_planted_answer(digits, spread, real, monkeypatch):
    monkeypatch.setattr(optimum, "residual", None)
    planted = plant(digits, 9, spread=spread, real=real)
    solution = medsym.solve(medsym.Ensemble.from_gram(texts(planted.G)), digits)
    ends = solution.success_probability.to_dict()
    assert Fraction(ends["lower"]) <= sum(planted.w) <= Fraction(ends["upper"])
