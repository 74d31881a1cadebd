"""Coherent states with thermal noise, against calculations that medsym has no part in."""

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm, fractional_matrix_power

import medsym
from medsym import Ensemble
from tests.assertions import assert_encloses
from tests.known import MIXED_CASES

pytestmark = pytest.mark.usefixtures("precise")


def in_fock_space(amplitude, noise, size):
    a = np.diag(np.sqrt(np.arange(1, size)), 1)
    D = expm(amplitude * a.T - np.conj(amplitude) * a)
    return D * (noise / (1 + noise)) ** np.arange(size) / (1 + noise) @ D.conj().T


@pytest.mark.parametrize("case", MIXED_CASES[6:8], ids=lambda case: case["name"])
def test_known_values(case):
    ensemble, known = Ensemble(case["ensemble"]), mpmath.mpf(case["success_probability"])
    solution = medsym.solve(ensemble, case.get("digits", 30))
    reach = mpmath.mpf(10) ** -case["known"]
    assert solution.success_probability.lower - reach < known
    assert known < solution.success_probability.upper + reach
    assert abs(medsym.estimate(ensemble).success_probability - known) < 1e-11


def test_the_estimate_of_16_qam():
    ensemble, known = Ensemble(MIXED_CASES[8]["ensemble"]), MIXED_CASES[8]["success_probability"]
    assert abs(medsym.estimate(ensemble).success_probability - float(known)) < 1e-11


def test_two_modes_without_symmetry_against_helstroms_formula():
    amplitudes, noise = [[0.5, 0.25j], [-0.25, 0.5]], 2**-10
    a, b = (np.kron(*(in_fock_space(z, noise, 16) for z in row)) for row in amplitudes)
    success = (1 + np.abs(np.linalg.eigvalsh(a / 4 - 3 * b / 4)).sum()) / 2
    ensemble = Ensemble.from_family("coherent", [1, 3], amplitudes=amplitudes, noise=noise)
    enclosure = medsym.solve(ensemble, 5).success_probability
    assert enclosure.lower - 1e-13 < success < enclosure.upper + 1e-13


def test_the_pretty_good_measurement():
    sigma = [in_fock_space(z, 0.05, 16) / 3 for z in (0, 0.5, 0.5j)]
    Y = fractional_matrix_power(sum(sigma), -0.5)
    success = sum(np.trace(A @ Y @ A @ Y).real for A in sigma)
    ensemble = Ensemble.from_family("coherent", amplitudes=[0, "1/2", "i/2"], noise="0.05")
    assert abs(medsym.solve(ensemble, 9).pgm_success_probability.value - success) < 1e-9


def test_noise_falling_to_zero_leaves_the_noiseless_family():
    """Noise N moves each state by less than N in trace distance, and can only do harm."""
    clean = medsym.solve(Ensemble.from_family("psk", order=5, photons=1), 70).success_probability
    for exponent in (6, 15, 40):
        noisy = Ensemble.from_family("psk", order=5, photons=1, noise=f"1e-{exponent}")
        success = medsym.solve(noisy, exponent + 5).success_probability
        assert 0 < clean.lower - success.upper < clean.upper - success.lower < 10**-exponent


def test_states_without_signal_are_guessed_blindly():
    ensemble = Ensemble.from_family("psk", order=3, photons=0, noise="0.1")
    assert_encloses(medsym.solve(ensemble, 12).success_probability, mpmath.mpf(1) / 3, 12)


def test_a_tiny_error_keeps_its_digits():
    """It lies between that without noise and the quantum Chernoff bound."""
    noise = mpmath.mpf("1e-6")
    ensemble = Ensemble.from_family("psk", order=2, photons=25, noise="1e-6")
    error = medsym.solve(ensemble, 6).error_probability
    spread = (mpmath.sqrt(noise) + mpmath.sqrt(1 + noise)) ** 2
    assert mpmath.exp(-100) / 4 < error.lower < error.upper < mpmath.exp(-100 / spread) / 2
    assert error.upper - error.lower < error.lower / 10**6


@pytest.fixture(scope="module")
def certificate():
    return medsym.solve(
        Ensemble.from_family("psk", order=3, photons=1, noise="0.01"), 6
    ).certificate()


def test_a_certificate_holds_for_its_own_noise_and_cut_off_alone(certificate):
    medsym.verify(certificate)
    problem, witness = certificate["problem"], certificate["witness"]
    for change in (
        {"problem": problem | {"noise": "0.0101"}},
        {"problem": problem | {"noise": "0"}, "witness": witness},
        {"witness": witness | {"terms": witness["terms"] - 1}},
        {"witness": {key: part for key, part in witness.items() if key != "terms"}},
    ):
        with pytest.raises((medsym.CertificateError, medsym.InputError)):
            medsym.verify(certificate | change)


def test_the_tail_is_part_of_the_bound():
    """One term of two equal states. It has the weight 1/2, and of that a blind guess wins half."""
    half, short = "0.4999999", "0.9999999"
    certificate = {
        "format": "medsym-certificate",
        "version": 2,
        "problem": {"family": "psk", "order": 2, "photons": 0, "noise": 1},
        "witness": {
            "terms": 1,
            "vectors": [["1/2"], ["1/2"]],
            "Z": [[["0.2500001"]]],
            "M": [[short]],
            "outcomes": [1],
        },
    }
    medsym.verify(certificate | {"claims": {"success_probability": {"lower": -1, "upper": "0.76"}}})
    with pytest.raises(medsym.CertificateError):
        medsym.verify(
            certificate | {"claims": {"success_probability": {"lower": -1, "upper": half}}}
        )


def test_too_much_noise_is_refused_at_once():
    with pytest.raises(medsym.InputError, match="fewer digits"):
        medsym.solve(Ensemble.from_family("qam", order=16, photons=1, noise=1000))


def test_the_report_survives_a_pretty_good_measurement_that_is_past_the_limit(monkeypatch):
    solution = medsym.solve(Ensemble.from_family("psk", order=2, photons=1, noise="0.01"), 6)
    monkeypatch.setattr("medsym.limits.MAX_THERMAL_VECTORS", 4)
    assert "Pretty good measurement  left out: these thermal states need" in str(solution)
    assert "pgm_error_probability" not in solution.to_dict()
    with pytest.raises(medsym.InputError, match="fewer digits"):
        _ = solution.pgm_error_probability


@pytest.mark.parametrize(("amplitudes", "terms"), [([0, 1], 750), ([[1] * 1000], 2)])
def test_too_few_vectors_are_rejected_before_any_work(certificate, monkeypatch, amplitudes, terms):
    monkeypatch.delattr("medsym.ensembles.thermal.ThermalStates.gram")
    problem = {"family": "coherent", "amplitudes": amplitudes, "noise": 1}
    witness = certificate["witness"] | {"terms": terms}
    with pytest.raises(medsym.CertificateError, match=r"does not have \d+ vectors"):
        medsym.verify(certificate | {"problem": problem, "witness": witness})


def test_a_state_at_any_distance_is_always_recognised():
    """The other two are equal, so one of the three is missed."""
    problem = {"family": "coherent", "amplitudes": [1, 1, "1e99999"], "noise": "1e-4"}
    solution = medsym.solve(problem, 6)
    assert_encloses(solution.error_probability, mpmath.mpf(1) / 3, 6)
    medsym.verify(solution.certificate())


def test_noise_that_is_null_is_absent():
    pure = {"family": "psk", "order": 2, "photons": 1}
    certificate = medsym.solve(pure, 6).certificate()
    medsym.verify(certificate | {"problem": pure | {"noise": None, "states": None}})
