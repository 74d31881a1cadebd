"""Ensembles at or next to the boundary, which must be solved with no option set."""

import json
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.cli.main import main
from medsym.search.span.witnesses import PairRoute
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.planted import plant, to_mpf, to_mpmath

pytestmark = pytest.mark.usefixtures("precise")
DATA = Path(__file__).parents[2] / "data"
CASES = json.loads((DATA / "known_hard_values.json").read_text())
BOUNDARY = json.loads((DATA / "known_boundary_values.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_reference_values(case):
    solution = medsym.solve(Ensemble(case["ensemble"]))
    error = mpmath.mpf(case["error_probability"])
    assert_encloses(solution.success_probability, 1 - error, 30)
    assert_encloses(solution.error_probability, error, 30)
    medsym.verify(solution.certificate())


@pytest.mark.parametrize(
    ("seed", "size", "exponent", "spread"),
    [
        (1, 4, 40, 0),
        (2, 9, 40, 0),
        (3, 12, 12, 0),
        (4, 3, 100, 0),
        (5, 10, 100, 0),
        (6, 10, 20, 30),
    ],
)
def test_planted_near_the_boundary(seed, size, exponent, spread):
    planted = plant(seed, size, least=Fraction(1, 10**exponent), spread=spread)
    solution = medsym.solve(Ensemble(planted.document("gram")))
    assert_encloses(solution.success_probability, to_mpf(sum(planted.w)), 30)
    assert_encloses_matrix(solution.X, to_mpmath(planted.X), 30)
    for d, w in zip(solution.d, planted.w, strict=True):
        assert_encloses(d, mpmath.sqrt(to_mpf(w)), 30)


def test_a_graded_factor_keeps_the_search_in_floats():
    solution = medsym.solve(Ensemble.from_family("qam", order=16, photons="0.1"))
    assert not any("digits" in stage.name for stage in solution.history)
    # The corners alone are 4-PSK with 0.18 photons, and the other states are hardly ever guessed.
    corners = medsym.solve(Ensemble.from_family("psk", order=4, photons="0.18"))
    assert 0 < solution.success_probability.lower - corners.success_probability.upper / 4 < 1e-3
    X, d = solution.X.to_mpmath(), solution.d.to_mpmath()
    points = [mpmath.mpc(x, y) / 10 for x in (-3, -1, 1, 3) for y in (-3, -1, 1, 3)]
    G = mpmath.matrix(
        [
            [mpmath.exp(a.conjugate() * b - (abs(a) ** 2 + abs(b) ** 2) / 2) for b in points]
            for a in points
        ]
    )
    assert mpmath.mnorm(X * X - mpmath.diag(d) * G * mpmath.diag(d) / 16, 1) < 1e-30


@pytest.mark.parametrize("photons", [1000, 5000])
def test_an_error_probability_far_below_the_default_working_digits(photons):
    solution = medsym.solve(Ensemble.from_family("psk", order=2, photons=photons))
    overlap_squared = mpmath.exp(-4 * photons)
    error = overlap_squared / (2 + 2 * mpmath.sqrt(1 - overlap_squared))
    assert_encloses(solution.error_probability, error, 30)
    medsym.verify(solution.certificate())


def test_an_error_probability_past_every_limit():
    solution = medsym.solve(Ensemble.from_family("psk", order=2, photons="1e30"))
    assert str(solution.success_probability) == "1." + "0" * 29
    with pytest.raises(medsym.UndecidedError, match="as good as orthogonal"):
        _ = solution.error_probability
    assert "error_probability" not in medsym.verify(solution.certificate()).claims


def test_one_far_state_among_near_ones():
    solution = medsym.solve(Ensemble.from_family("gaussian_psf", positions=[0, 2, "1e9"], width=1))
    assert_encloses(solution.error_probability, (1 - mpmath.sqrt(1 - mpmath.exp(-1))) / 3, 30)
    assert solution.to_dict()["X"][0][2] == "0"
    medsym.verify(solution.certificate())


def test_progress_names_each_stage():
    stages = []
    medsym.solve(Ensemble.from_family("qam", order=9, photons="0.001"), progress=stages.append)
    assert {stage.split()[0] for stage in stages} == {
        "factorising",
        "Newton",
        "refining:",
        "proving",
    }


def test_an_ensemble_that_is_circulant_to_only_sixty_digits():
    ensemble = medsym.Ensemble.from_overlaps([[1, 0.6], [0.6, 1]], [1, "1 + 1e-60"])
    with mpmath.workdps(220):
        p = 1 / (2 + mpmath.mpf(10) ** -60)
        helstrom = (1 + mpmath.sqrt(1 - 4 * p * (1 - p) * mpmath.mpf("0.36"))) / 2
        for digits in 10, 30, 200:
            success = medsym.solve(ensemble, digits).success_probability
            assert success.lower <= helstrom <= success.upper


def test_dependent_states_whose_weights_span_many_orders():
    rng = np.random.default_rng(18)
    states = rng.normal(size=(7, 4)) * 1e-14 ** np.arange(4)
    priors = rng.dirichlet([1] * 7)
    solution = medsym.solve(medsym.Ensemble.from_states(states, priors), 15)
    # The states are parallel to 14 digits, so guessing the likeliest is all but optimal.
    assert float(solution.success_probability) == pytest.approx(priors.max(), abs=1e-13)
    assert solution.history[0].iterations < 200


@pytest.mark.parametrize("priors", [[1, 1], [1, 1, 0]])
def test_the_pretty_good_measurement_keeps_a_tiny_error(priors):
    amplitudes = [10, -10, 1][: len(priors)]
    solution = medsym.solve(medsym.Ensemble.from_family("coherent", priors, amplitudes=amplitudes))
    with mpmath.workdps(300):
        # For two equally likely states it is optimal.
        helstrom = (1 - mpmath.sqrt(1 - mpmath.exp(-400))) / 2
        error = solution.pgm_error_probability
        assert helstrom * (1 - mpmath.mpf("1e-30")) < error.lower <= helstrom <= error.upper


def test_graded_floats_suffice_for_weights_far_below_their_priors():
    solution = medsym.solve(medsym.Ensemble.from_family("qam", order=36, photons="0.5"), 10)
    assert min(weight.upper for weight in solution.d) < 1e-12
    assert [stage.name for stage in solution.history if "digits" in stage.name] == []


QUICK = [case for case in BOUNDARY if case["seconds"] < 5 or "six states" in case["name"]]


@pytest.mark.parametrize("case", QUICK, ids=[case["name"] for case in QUICK])
def test_known_values_at_the_boundary(case):
    solution = medsym.solve(Ensemble(case["ensemble"]))
    name = "success_probability" if "success_probability" in case else "error_probability"
    known = mpmath.mpf(case[name])
    assert abs(getattr(solution, name).value / known - 1) < mpmath.mpf(10) ** -case.get("known", 30)
    medsym.verify(solution.certificate(probabilities_only=True))


def test_the_rest_waits_for_its_first_use(monkeypatch):
    monkeypatch.setattr(PairRoute, "candidate", None)
    solution = medsym.solve(Ensemble.from_family("qam", order=16, photons="0.01"))
    assert set(solution.to_dict(probabilities_only=True)) >= {"error_probability", "history"}
    assert (solution.independent, solution.rank, solution.never_guessed) == (True, 16, ())
    with pytest.raises(TypeError):
        _ = solution.d


def test_success_is_proved_where_the_error_is_not_told_from_zero(capsys, tmp_path):
    ensemble = Ensemble({"states": [["cos(1)", "sin(1)"], ["-sin(1)", "cos(1)"]]})
    ensemble.save(path := tmp_path / "rotated.json")
    assert main(["solve", str(path), "--digits", "5"]) == 3
    out, err = capsys.readouterr()
    assert out == "Success probability  P_s = 1.0000\n"
    assert "P_e cannot be told from zero" in err


def test_the_flag_for_the_probabilities_alone(capsys, tmp_path):
    line, path = (
        ["solve", "psk", "--order", "12", "--photons", "0.01", "--digits", "8"],
        str(tmp_path / "c.json"),
    )
    assert main(line) == 0
    whole = capsys.readouterr().out
    assert main([*line, "--probabilities-only", "--certificate", path]) == 0
    brief = capsys.readouterr().out
    assert brief.splitlines()[:2] == whole.splitlines()[:2]
    assert (whole.count("Success probability"), "Pretty good" in whole) == (1, True)
    assert "Pretty good" not in brief
    assert main(["verify", path]) == 0
    assert capsys.readouterr().out.startswith("Verified: G >= 0, and every claim")


def test_an_operator_too_large_for_the_memory_is_refused():
    solution = medsym.solve(Ensemble.from_states(np.eye(2, 100_000) + np.eye(2, 100_000, 1)), 5)
    with pytest.raises(medsym.UndecidedError, match="dimension 100,000"):
        _ = solution.Z
