"""A route that fails in any way hands over to the next."""

from fractions import Fraction

import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.search import refinement
from medsym.search.history import GaveUpError
from medsym.search.interior.optimum import InteriorRoute
from medsym.search.span import optimum
from medsym.search.span.witnesses import BasisRoute, BracketRoute, PairRoute
from tests.planted import plant, plant_singular


def assert_solved(planted, digits=30):
    solution = medsym.solve(Ensemble(planted.document("weighted_states")), digits)
    ends = solution.success_probability.to_dict()
    assert Fraction(ends["lower"]) <= sum(planted.w) <= Fraction(ends["upper"])
    return solution


def failing(error):
    def fail(*arguments):
        raise error

    return fail


@pytest.mark.parametrize(
    "error", [GaveUpError, np.linalg.LinAlgError, ZeroDivisionError, OverflowError]
)
@pytest.mark.parametrize(("count", "version"), [(1, 1), (3, 2), (4, 2)])
def test_the_next_route_takes_over(error, count, version, monkeypatch):
    for route in (InteriorRoute, PairRoute, BasisRoute, BracketRoute)[:count]:
        monkeypatch.setattr(route, "candidate", failing(error))
    solution = assert_solved(plant(3, 4))
    assert medsym.verify(solution.certificate(probabilities_only=True)).version == version
    # The first route's loop is in the history too.
    assert solution.history[0].name == "Newton on the weights"
    assert any("central path" in stage.name for stage in solution.history) == (count < 4)


@pytest.mark.parametrize("shape", [{"idle": 2, "ties": 1}, {"idle": 1, "spread": 30}])
def test_the_search_for_any_operators_takes_dependent_states(shape, monkeypatch):
    for route in BasisRoute, BracketRoute:
        monkeypatch.setattr(route, "candidate", failing(GaveUpError))
    assert_solved(plant_singular(1, 5, 3, **shape))


def test_the_path_in_flint_alone(monkeypatch):
    for name in "FloatPoint", "SharpPoint":
        monkeypatch.setattr(optimum, name, failing(OverflowError))
    planted = plant(2, 4, least=Fraction(1, 10**20))
    solution = assert_solved(planted)
    assert "digits" in solution.history[-2].name
    assert float(solution.pgm_success_probability) <= float(solution.success_probability)


@pytest.mark.parametrize("least", [Fraction(1, 10), Fraction(1, 10**20)])
def test_nested_corrections_need_few_rounds_at_full_length(least, monkeypatch):
    monkeypatch.setattr(refinement, "_NESTED_SIZE", 4)
    solution = assert_solved(plant(5, 4, least=least), 700)
    # In floats alone, that is more than 50 rounds.
    assert solution.history[-1].iterations < 22
