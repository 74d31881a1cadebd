"""Exclusion, Bayes costs, abstaining and minimax, against answers that medsym did not produce."""

import json
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from mpmath import mpf, sqrt

import medsym
from medsym import Ensemble
from tests.assertions import assert_encloses
from tests.planted import diagonal
from tests.planted_operators import plant_operators

pytestmark = pytest.mark.usefixtures("precise")
CASES = json.loads((Path(__file__).parents[2] / "data" / "known_task_values.json").read_text())
SLOW_SEARCH = "interior point in high precision"


def solved(task, ensemble, **options):
    solution = getattr(medsym, task)(ensemble, **options)
    assert medsym.verify(json.loads(json.dumps(solution.certificate()))).task["name"] == task
    return solution


def estimated(task, ensemble, **options):
    return medsym.estimate(ensemble, task=task, **options).value


def exactly(text):
    return mpf(Fraction(text).numerator) / Fraction(text).denominator


def equiangular(size, overlap):
    return Ensemble.from_family("equiangular", size=size, overlap=overlap)


def stages(solution):
    return [stage.name for stage in solution.history]


def drawn(seed, count, size, rank):
    """Density matrices of small whole numbers, with priors, and the weighted states in floats."""
    rng = np.random.default_rng(seed)
    A = rng.integers(-5, 6, (count, size, rank)) + 1j * rng.integers(-5, 6, (count, size, rank))
    rho, p = A @ A.conj().swapaxes(1, 2), rng.integers(1, 9, count)
    weights = p / p.sum() / np.trace(rho, axis1=1, axis2=2).real
    return Ensemble({"density_matrices": list(rho), "priors": p}), rho * weights[:, None, None]


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_known_values(case):
    parameters = {name: case[name] for name in ("rate", "costs") if name in case}
    value, truth = (
        solved(case["task"], case["ensemble"], **parameters).value,
        exactly(case["value"]),
    )
    assert value.lower - 1e-41 <= truth <= value.upper + 1e-41
    assert value.upper - value.lower < (truth or 1) * mpf(10) ** -30
    assert abs(estimated(case["task"], case["ensemble"], **parameters) - truth) < 1e-9


@pytest.mark.parametrize(
    ("size", "excess"), [(2, "1/3"), (3, "1/7"), (9, "1/100"), (3, "1e-12"), (3, "1e-30")]
)
def test_exclusion_past_the_threshold_keeps_its_relative_digits(size, excess):
    overlap = Fraction(size - 2, size - 1) + Fraction(excess)
    c, solution = exactly(overlap), solved("exclusion", equiangular(size, overlap))
    truth = (sqrt(1 + (size - 1) * c) - (size - 1) * sqrt(1 - c)) ** 2 / size**2
    assert_encloses(solution.value, truth, 30)
    assert solution.sign == "positive"


@pytest.mark.parametrize("size", [3, 8])
def test_exclusion_at_the_threshold_needs_no_slow_search(size):
    solution = solved("exclusion", equiangular(size, Fraction(size - 2, size - 1)))
    assert solution.value.lower == 0 <= solution.value.upper < mpf(10) ** -30
    assert SLOW_SEARCH not in stages(solution)


def test_a_value_that_is_too_small_to_see_is_not_called_zero():
    solution = solved("exclusion", equiangular(3, "1/2+1e-60"), digits=5)
    assert solution.sign == solution.to_dict()["sign"] == "undecided"
    assert solution.value.lower == 0 < solution.value.upper < 1e-5
    assert "not told from zero at 5 digits" in str(solution)


@pytest.mark.parametrize(
    "rate", ["0", "1e-50", "1e-8", "0.2", "0.5999", "0.6", "0.8", Fraction(10**40 - 1, 10**40)]
)
def test_two_states_along_the_whole_curve(rate):
    Q, s = exactly(rate), exactly("0.6")
    truth = (1 - Q + sqrt((1 - Q) ** 2 - (s - Q) ** 2)) / 2 if s >= Q else 1 - Q
    ensemble = equiangular(2, "0.6")
    solution = solved("inconclusive", ensemble, rate=rate)
    assert solution.value.lower - mpf(10) ** -600 <= truth <= solution.value.upper + mpf(10) ** -600
    assert solution.value.upper - solution.value.lower < truth * mpf(10) ** -30
    assert abs(estimated("inconclusive", ensemble, rate=rate) - truth) < 1e-9


def test_never_answering_is_worth_exactly_nothing():
    solution = solved("inconclusive", [[1, 0], [3, 4]], rate=1)
    assert solution.sign == "zero"
    assert np.array_equal(solution.povm.to_numpy(), [np.zeros((2, 2))] * 2 + [np.eye(2)])


def test_a_corner_of_the_curve():
    """Outcomes 1 and 2 of a classical source are right 3 times in 4, and outcome 3 is a toss."""
    states = {"density_matrices": [np.diag([3, 1, 4]), np.diag([1, 3, 4])]}
    for rate, truth in [("1/4", "1/2"), ("1/2", "3/8"), ("3/4", "3/16")]:
        assert_encloses(solved("inconclusive", states, rate=rate).value, exactly(truth), 30)


def planted_states(planted, sign):
    """The states 100·I ± Rⱼ, weighted by their traces, and the sum of those."""
    size = planted.Z.shape[0]
    matrices = [diagonal([100] * size) + (R if sign > 0 else -R) for R in planted.R]
    traces = [Fraction(str(sum(z.x for z in A.diagonal()))) for A in matrices]
    typed = [[[f"{z.x}+({z.y})*i" for z in row] for row in A.to_list()] for A in matrices]
    return {"density_matrices": typed, "priors": traces}, traces


@pytest.mark.parametrize("kind", [{}, {"real": True}, {"slack": [0]}])
def test_planted_exclusion_and_costs(kind):
    planted = plant_operators(5, [1, 0, 2], **kind)
    best = Fraction(str(planted.optimum))
    states, traces = planted_states(planted, -1)
    assert_encloses(solved("exclusion", states).value, exactly((300 - best) / sum(traces)), 30)

    # A fee for each state, a reward for naming it in another order, and a decision that is worse.
    states, traces = planted_states(planted, 1)
    fees = [1, -2, 3]
    costs = [[fee - 7 * (i == j) for j in (2, 0, 1)] + [fee + 1] for i, fee in enumerate(fees)]
    truth = (np.dot(fees, traces) - 7 * (300 + best)) / sum(traces)
    solution = solved("bayes", states, costs=costs)
    assert_encloses(solution.value, exactly(truth), 30)
    assert (solution.sign, solution.povm.shape) == ("negative", (4, 3, 3))


@pytest.mark.parametrize("scale", ["1e-80", "1e80", "pi"])
def test_costs_of_any_scale(scale):
    factor = mpmath.pi if scale == "pi" else mpf(scale)
    solution = solved("bayes", equiangular(2, "0.6"), costs=[[0, scale], [f"3*{scale}", 0]])
    assert_encloses(solution.value, factor * (1 - sqrt(mpf(73) / 100)), 30)


def test_a_cost_of_zero_by_cancellation_is_narrow_in_absolute_terms():
    solution = solved("bayes", equiangular(2, "0.6"), costs=[["-1e20", "9e20"], ["9e20", "-1e20"]])
    assert -(mpf(10) ** -31) < solution.value.lower < 0 < solution.value.upper < mpf(10) ** -31


def test_minimax_reports_the_priors_and_each_success():
    states = {"density_matrices": [np.diag([1, 0]), np.diag([1, 3])], "priors": [0, 1]}
    solution = solved("minimax", states)
    assert_encloses(solution.value, mpf(1) / 5, 30)
    assert [f"{p:.20f}" for p in solution.least_favourable_priors] == [
        text + "0" * 19 for text in ("0.2", "0.8")
    ]
    assert [f"{p:.20f}" for p in solution.success_probabilities] == ["0.8" + "0" * 19] * 2
    assert "Minimax ignores the priors." in solution.notes


@pytest.mark.parametrize(
    "states",
    [
        {"states": [[1, 0, 0], [3, 4, 0], [0, 0, 1]]},
        {"gram": [[1, "0.6e-20"], ["0.6e-20", "1e-40"]]},
        {"weighted_states": [[100, 0], [3, 4]]},
    ],
)
def test_minimax_sees_the_closest_pair_whatever_its_weights(states):
    assert_encloses(solved("minimax", states).value, mpf(1) / 10, 30)
    assert estimated("minimax", states) == pytest.approx(0.1, abs=1e-9)


@pytest.mark.parametrize("task", ["minimax", "exclusion", "bayes"])
def test_distant_states_keep_their_relative_digits(task):
    options = {"costs": [[0, 1], [1, 0]]} if task == "bayes" else {}
    solution = solved(task, Ensemble.from_family("psk", order=2, photons=100), **options)
    assert_encloses(solution.value, (1 - sqrt(1 - mpmath.exp(-400))) / 2, 30)


def test_a_single_state():
    assert solved("minimax", [[1, 2]]).sign == "zero"
    assert 1 in solved("exclusion", [[1, 2]]).value
    assert Fraction(3, 4) in solved("inconclusive", [[1, 2]], rate=0.25).value
    assert -2 in solved("bayes", [[1, 2]], costs=[[5, -2]]).value


def test_a_few_states_in_a_large_space_are_searched_on_their_span():
    rows = np.zeros((2, 40), int)
    rows[0, :25], rows[1, 10:35] = 1, 1
    solution = solved("inconclusive", rows, rate="0.2", digits=20)
    assert_encloses(solution.value, (4 + sqrt(12)) / 10, 20)
    assert solution.povm.shape == (3, 40, 40)


@pytest.mark.parametrize(("seed", "shape"), [(0, (3, 3, 3)), (1, (5, 2, 1)), (2, (3, 4, 2))])
def test_relations_between_the_tasks(seed, shape):
    ensemble, _ = drawn(seed, *shape)
    least, unit = medsym.solve(ensemble, 40), np.eye(len(ensemble), dtype=int)
    error = least.error_probability.value
    assert_encloses(solved("bayes", ensemble, costs=1 - unit).value, error, 30)
    assert_encloses(solved("inconclusive", ensemble, rate=0).value, 1 - error, 30)
    excluding = medsym.exclusion(ensemble, 40).value
    assert excluding.value in solved("bayes", ensemble, costs=unit).value
    worst = solved("minimax", ensemble)
    assert worst.value.lower > error
    priors = [p.to_dict()["value"] for p in worst.least_favourable_priors]
    assert abs(medsym.solve(ensemble, 40, priors=priors).error_probability - worst.value) < 1e-30


def test_a_high_enough_rate_is_unambiguous():
    ensemble = Ensemble.random(3, seed=1)
    silence = 1 - medsym.unambiguous(ensemble).value
    above, below = (round(Fraction(float(silence)) + Fraction(k, 1000), 6) for k in (1, -1))
    assert 1 - above in solved("inconclusive", ensemble, rate=above).value
    assert solved("inconclusive", ensemble, rate=below).value < 1 - below


def test_exclusion_beside_toqito_on_rounded_states():
    from toqito.state_opt import state_exclusion

    sigma = drawn(7, 4, 3, 3)[1]
    priors = np.trace(sigma, axis1=1, axis2=2).real
    states = list(sigma / priors[:, None, None])
    theirs = state_exclusion(states, list(priors))[0]
    assert abs(float(solved("exclusion", states, priors=priors).value) - theirs) < 1e-7


@pytest.mark.parametrize("task", ["inconclusive", "minimax", "bayes"])
def test_the_povm_achieves_what_a_general_solver_finds(task):
    import cvxpy

    ensemble, sigma = drawn(3, 3, 3, 2)
    costs, priors = np.array([[0, 4], [1, -2], [5, 0]]), np.trace(sigma, axis1=1, axis2=2).real
    options = {"inconclusive": {"rate": 0.3}, "minimax": {}, "bayes": {"costs": costs}}[task]
    solution = solved(task, ensemble, **options)
    povm = solution.povm.to_numpy()
    E = [cvxpy.Variable((3, 3), hermitian=True) for _ in povm]
    P = cvxpy.bmat([[cvxpy.real(cvxpy.trace(state @ e)) for e in E] for state in sigma])
    conditions = [sum(E) == np.eye(3), *(e >> 0 for e in E)]
    if task == "inconclusive":
        aim, conditions = cvxpy.Maximize(cvxpy.trace(P[:, :3])), [*conditions, sum(P[:, 3]) == 0.3]
    elif task == "minimax":
        aim = cvxpy.Minimize(1 - cvxpy.min(cvxpy.diag(P) / priors))
    else:
        aim = cvxpy.Minimize(cvxpy.sum(cvxpy.multiply(costs, P)))
    value = float(solution.value)
    assert cvxpy.Problem(aim, conditions).solve("SCS", eps=1e-9) == pytest.approx(value, abs=1e-7)
    assert estimated(task, ensemble, **options) == pytest.approx(value, abs=1e-9)
    for variable, element in zip(E, povm, strict=True):
        variable.value = element
    assert aim.value == pytest.approx(value, abs=1e-13)
    assert all(np.max(condition.violation()) < 1e-13 for condition in conditions)


def test_two_thermal_states_have_one_value_for_three_tasks():
    ensemble = Ensemble.from_family("psk", order=2, photons="0.5", noise="0.001")
    error = medsym.solve(ensemble, 12).error_probability.value
    for task in ("exclusion", "minimax"):
        assert_encloses(solved(task, ensemble, digits=6).value, error, 6)
        assert abs(estimated(task, ensemble) - error) < 1e-8


def test_multipliers_are_found_for_states_that_floats_cannot_hold():
    ensemble = Ensemble.from_family("coherent", amplitudes=[0, 1, "1.5i"], noise="0.001")
    solution = solved("minimax", ensemble, digits=6)
    assert "multipliers around the polar search" in stages(solution)
    priors = [str(p) for p in solution.least_favourable_priors]
    assert abs(medsym.solve(ensemble, 6, priors=priors).error_probability - solution.value) < 1e-6
    assert abs(estimated("minimax", ensemble) - solution.value.value) < 1e-8


def test_estimates_in_a_large_space():
    size, c = 34, mpf("0.98")
    truth = (sqrt(1 + (size - 1) * c) - (size - 1) * sqrt(1 - c)) ** 2 / size**2
    assert abs(estimated("exclusion", equiangular(size, "0.98")) - truth) < 1e-9


def test_estimates_tell_close_states_apart():
    states = Ensemble.from_states([[1, "1e-8"], [1, "-1e-8"]])
    assert estimated("minimax", states) == pytest.approx(0.5 - 1e-8, abs=1e-10)


def test_a_search_that_would_take_too_long_is_refused(monkeypatch):
    monkeypatch.setattr("medsym.search.operators.optimum._MOST_UNKNOWNS", 1)
    with pytest.raises(medsym.UndecidedError, match=r"in dimension 2 .* would take too long"):
        medsym.inconclusive(equiangular(2, "0.6"), "1e-50")


@pytest.mark.parametrize("weight", ["1e-60", "1e-400"])
def test_the_minimax_povm_names_an_orthogonal_state_however_light(weight):
    """The value is zero without any POVM, so that cannot vouch for the one that is returned."""
    solution = solved("minimax", {"gram": [[1, 0], [0, weight]]}, digits=8)
    assert solution.sign == "zero"
    for success in solution.success_probabilities:
        assert_encloses(success, 1, 8)
