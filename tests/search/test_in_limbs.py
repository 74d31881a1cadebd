from fractions import Fraction

import pytest

import medsym
from medsym.inputs.ensemble import problem_of
from medsym.search.conditioning import Survey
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


@pytest.mark.parametrize("real", [False, True])
def test_more_bits_carry_on_from_the_limbs(real):
    planted = plant(3, 9, spread=2, real=real)
    problem = problem_of(medsym.Ensemble.from_gram(texts(planted.G)))
    route = optimum.InteriorRoute(problem, Survey(problem, 4000).basis.conditioning, [])
    for bits in 200, 201, 1200:
        witness = route.candidate(bits)
        assert real == all(z.imag == 0 for row in witness.C for z in row)
        for found, w in zip(witness.w, planted.w, strict=True):
            assert abs(Fraction(str(found)) - w) < Fraction(1, 2 ** (bits - 16))


@pytest.mark.parametrize("overlap", ["0", "1e-25", "1e-50i"])
def test_a_start_that_is_exact_or_nearly_so_stays_in_limbs(overlap, monkeypatch):
    monkeypatch.setattr(optimum, "residual", None)
    priors = [16, 16, 16, 4, 4, 4, 1, 1, 1, 1]
    G = [[p * (i == j) for j in range(10)] for i, p in enumerate(priors)]
    G[0][1], G[1][0] = overlap, "-" * overlap.endswith("i") + overlap
    problem = problem_of(medsym.Ensemble.from_gram(G))
    witness = optimum.InteriorRoute(
        problem, Survey(problem, 4000).basis.conditioning, []
    ).candidate(500)
    # Two equally likely states have w² − pw + |G₁₂|²/4 = 0.
    w, between = Fraction(str(witness.w[0])), Fraction(overlap.rstrip("i")) / 64
    assert abs(w * w - w / 4 + between**2 / 4) < Fraction(1, 2**490)
