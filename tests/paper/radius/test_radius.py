import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
from mpmath import mpf, sqrt

import medsym
from medsym import Ensemble, InputError, UndecidedError
from medsym.paper.radius import analysis

KNOWN = json.loads((Path(__file__).parents[2] / "data" / "known_radii.json").read_text())
gram = Ensemble.from_gram
pytestmark = pytest.mark.usefixtures("precise")


def assert_known(result, case):
    t = mpmath.mpmathify(case["t"].replace("i", "j"))
    assert result.singularity.kind == case["kind"]
    assert abs(result.singularity.t - t) < 1e-30
    assert abs(result.value - mpf(case["radius"])) < 1e-30
    assert result.singularity.swept
    assert_proved(result, 30)
    lower, error = result.bounds.lower, result.bounds.truncation_error
    terms = [
        np.abs(np.array(a.tolist())) * lower**k for k, a in enumerate(result.series.d_coefficients)
    ]
    assert sum(terms[1:]).max() < error(0, lower) < 30 * sum(terms[1:]).max()
    for order in (2, 30, 120):
        tail = sum(term / 2**k for k, term in enumerate(terms) if k > order).max()
        assert tail < error(order, lower / 2)
    assert result.bounds.lower - 1e-31 < mpf(case["radius"]) < result.bounds.upper + 1e-31


def assert_proved(result, digits):
    lower, upper = result.bounds.lower, result.bounds.upper
    assert result.singularity.proved
    assert lower < result.value <= upper < lower * (1 + mpf(10) ** -digits)


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: case["radius"][:8])
def test_known_radii(case):
    result = medsym.radius(gram(case["start"]), gram(case["end"]))
    assert_known(result, case)
    assert abs(result.estimates[0].radius / result.value - 1) < 1e-12
    assert abs(result.estimates[0].exponent - 0.5) < 1e-6


@pytest.mark.parametrize("case", KNOWN[3:5], ids=lambda case: case["radius"][:8])
def test_the_sweep_finds_a_fold_that_no_estimate_saw(case, monkeypatch):
    monkeypatch.setattr(analysis, "seen_singularities", lambda series, digits: [])
    assert_known(medsym.radius(gram(case["start"]), gram(case["end"])), case)


@pytest.mark.parametrize(("start", "digits"), [("near", "2.5677"), ("identity", "0.3532")])
def test_the_papers_example(start, digits):
    result = medsym.radius(start, medsym.load("paper"), 10)
    assert mpmath.nstr(result.value, 10).startswith(digits)
    assert_proved(result, 10)


def grazing_line(seed):
    """Two distorted trines, lifted just off the boundary, with a line that runs nearly along it."""
    rng = np.random.default_rng(seed)
    while True:
        shapes = np.array([[4, 0], [-2, 3], [-2, -3]]) + rng.integers(-2, 3, (2, 3, 2))
        start, end = (10 * A @ A.T + np.eye(3, dtype=int) for A in shapes)
        G = start / np.trace(start)
        Delta = end / np.trace(end) - G
        rates = np.linalg.eigvals(np.linalg.solve(G, Delta))
        if np.abs(rates).max() < 1.3 and np.linalg.norm(Delta) > 0.3:
            return gram(start), gram(end)


# A search of the seeds below 200 found these folds.
@pytest.mark.parametrize("seed", [17, 31, 43, 63, 124, 135, 150, 152, 154, 156, 162])
def test_estimates_agree_with_the_folds_of_a_seeded_search(seed):
    result = medsym.radius(*grazing_line(seed), 15)
    assert result.singularity.kind == "fold"
    assert abs(result.estimates[0].location - result.singularity.t) < 1e-6 * result.value
    assert_proved(result, 15)


@pytest.mark.parametrize(
    ("end", "center", "t", "weights", "success_radius"),
    [
        ([[3, 1], [1, 1]], "0", "-sqrt(2)", (0,), "2"),
        ([[3, "i"], ["-i", 1]], "1.2", "sqrt(2)", (1,), "0.8"),
        ([[3, 1], [1, 1]], "sqrt(2)-1e-20", "sqrt(2)", (1,), "0.5857864376269049512"),
        ([[2, 1], [1, 2]], "1/2", "2", (), "1.5"),
        ([[1, 1], [1, 1]], "0", "-1", (), "1"),
        ([[1, 0], [0, 3]], "1", "2", (0,), "inf"),
    ],
)
def test_two_states_in_closed_form(end, center, t, weights, success_radius):
    result = medsym.radius("identity", gram(end), 60, center=center)
    exact = {"sqrt(2)": sqrt(2), "-sqrt(2)": -sqrt(2)}.get(t) or mpf(t)
    assert abs(result.singularity.t - exact) < mpf("1e-60")
    assert_proved(result, 60)
    assert result.singularity.vanishing_weights == weights
    assert result.singularity.C_is_singular == (weights == ())
    assert abs(result.estimates[0].radius / result.value - 1) < 1e-15
    assert float(result.success_estimates[0].radius) == pytest.approx(
        float(success_radius), rel=1e-12
    )


def test_the_truncation_bound_holds_and_is_not_idle():
    def d_1(t):
        s = sqrt(1 - t * t / 4)
        return sqrt((1 + s) / 4 * (1 + t / 2 / s))

    result = medsym.radius("identity", gram([[3, 1], [1, 1]]))
    constant = mpf(result.to_dict()["truncation_constant"])
    with mpmath.workdps(120):
        coefficients = mpmath.taylor(d_1, 0, 40)
    for text, t in [
        ("-1.1", mpf("-1.1")),
        ("0.5", 0.5),
        ("0.75i", 0.75j),
        ("-1.414", mpf("-1.414")),
    ]:
        for order in (0, 3, 10, 40):
            error = abs(mpmath.polyval(coefficients[order::-1], t) - d_1(mpmath.mpmathify(t)))
            bound = result.bounds.truncation_error(order, text)
            assert error <= bound < 1000 * error
            assert bound <= constant * (abs(t) / result.bounds.lower) ** (order + 1) * 1.001
    assert result.bounds.truncation_error(0, "-1.15") <= constant
    assert 0 < result.bounds.truncation_error(9, result.bounds.lower / 2) < constant / 1000
    assert "for |t| <= r = 1.4142135623730950488016887242096," in repr(result)
    with pytest.raises(InputError, match=r"not within 1\.414"):
        result.bounds.truncation_error(5, 1.4143)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (gram([[2, 1], [1, 2]]), Ensemble.from_overlaps([[1, 0.5], [0.5, 1]])),
        (Ensemble.from_states([[1, 0], [1, 1]]), gram([[1, "1/sqrt(2)"], ["sqrt(1/2)", 1]])),
        ("identity", Ensemble.from_states([[1, 1], [1, -1]])),
        (medsym.load("paper"), medsym.load("paper")),
        ("near", gram([[1]])),
    ],
)
def test_equal_ends_give_an_infinite_radius(start, end):
    result = medsym.radius(start, end)
    assert result.value == result.bounds.lower == result.bounds.upper == mpmath.inf
    assert result.to_dict()["radius"] == {"value": "inf", "lower": "inf", "upper": "inf"}
    assert "infinite" in repr(result)


def test_only_meaningful_digits_are_printed():
    assert "radius = 1\n" in repr(medsym.radius("identity", gram([[3, 1], [1, 1]]), 1))
    at_zero = medsym.radius(gram([[1, 1], [1, 1]]), gram([[3, 1], [1, 1]]), 5, center=0.5)
    assert at_zero.to_dict()["singularity"]["t"] == "0"


def test_ends_that_barely_differ_do_not():
    result = medsym.radius("identity", gram([[1, "1e-40"], ["1e-40", 1]]))
    assert abs(result.value / mpf("1e40") - 1) < 1e-30


def test_ends_that_cannot_be_told_apart_are_undecided():
    with pytest.raises(UndecidedError, match="cannot be told apart"):
        medsym.radius("near", gram([[2, 1], [1, 2]]))


def test_past_the_limit_on_states_there_is_no_lower_bound(monkeypatch):
    monkeypatch.setattr(medsym.limits, "MAX_LOWER_BOUND_STATES", 2)
    result = medsym.radius("identity", gram(np.eye(3) + 1), 10, order=40)
    assert abs(result.value - 1) < 1e-10
    assert (result.bounds.lower, result.to_dict()["truncation_constant"]) == (0, None)
    assert "a lower bound is proved for up to 2 states" in repr(result)
    assert "Located numerically, not proved" in repr(result)
    assert result.to_dict()["singularity"]["proved"] is False


@pytest.mark.parametrize(
    ("start", "options", "message"),
    [
        (gram([[1, 1], [1, 1]]), {}, "the start is not inside"),
        (gram(np.eye(3)), {}, "same size"),
        ("identity", {"center": 3}, "t = 3 is not inside"),
        ("identity", {"center": "i"}, "complex"),
        ("identity", {"center": "0.1+(sqrt(2)^2-2+1e-40)*i"}, "complex"),
        ("identity", {"order": 5}, "order"),
        ("origin", {}, "unknown start"),
        ([[2, 1], [1, 2]], {}, "Ensemble.from_gram"),
    ],
)
def test_bad_lines(start, options, message):
    with pytest.raises(InputError, match=message):
        medsym.radius(start, gram([[3, 1], [1, 1]]), **options)


def test_the_report_and_the_json_name_contradictions(monkeypatch):
    """The d_kl are swapped for a series with a faint pole in front of a strong one."""
    a = [1 + mpf("1e-9") * mpf("-0.95") ** -k for k in range(120)]
    monkeypatch.setattr(analysis, "joint_estimates", lambda *_: medsym.estimate_radius(a, 60))
    result = medsym.radius("identity", gram([[3, 1], [1, 1]]), 5, order=40)
    assert "root contradicts hermite_pade" in repr(result)
    entries = {entry["method"]: entry for entry in result.to_dict()["estimates"]}
    assert "root" in entries["hermite_pade"]["contradicts"]
