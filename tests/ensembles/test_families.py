"""The families against their definitions and closed forms, evaluated in mpmath."""

import json
import pickle

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.cli.main import main
from tests.assertions import assert_encloses
from tests.closed_forms import equal_overlaps, psk_success

pytestmark = pytest.mark.usefixtures("precise")


def coherent_overlaps(amplitudes):
    """From the states' own expansion in photon numbers."""
    counts = np.arange(60)
    roots = np.sqrt([float(mpmath.factorial(k)) for k in counts])
    states = np.array([np.exp(-(abs(a) ** 2) / 2) * a**counts / roots for a in amplitudes])
    return states.conj() @ states.T


def psf_overlaps(positions, width):
    """From the amplitude of a point spread function whose intensity has this width."""
    x = np.linspace(-30, 30, 6001)
    waves = np.array([np.exp(-((x - at) ** 2) / (4 * width**2)) for at in positions])
    return waves @ waves.T / (waves[0] @ waves[0])


GRID = np.array([x + 1j * y for x in (-3, -1, 1, 3) for y in (-3, -1, 1, 3)])
DEFINITIONS = [
    ("psk", {"order": 5, "photons": 2}, coherent_overlaps(2**0.5 * 1j ** (np.arange(5) * 0.8))),
    ("psk", {"order": 8, "photons": 1}, coherent_overlaps(1j ** (np.arange(8) / 2))),
    ("qam", {"order": 16, "photons": "pi"}, coherent_overlaps(GRID * (np.pi / 10) ** 0.5)),
    ("ppm", {"order": 2, "photons": 0.5}, [[1, np.exp(-0.5)], [np.exp(-0.5), 1]]),
    (
        "coherent",
        {"amplitudes": [0, "1+i", "-sqrt(2)*i"]},
        coherent_overlaps([0j, 1 + 1j, -1j * 2**0.5]),
    ),
    ("equiangular", {"size": 3, "overlap": "-1/2"}, 1.5 * np.eye(3) - 0.5),
    (
        "change_point",
        {"length": 3, "overlap": -0.5},
        [[1, -0.5, 0.25], [-0.5, 1, -0.5], [0.25, -0.5, 1]],
    ),
    ("gaussian_psf", {"positions": [0, 1, -2.5], "width": 1.5}, psf_overlaps([0, 1, -2.5], 1.5)),
]


@pytest.mark.parametrize(("family", "parameters", "overlaps"), DEFINITIONS)
def test_overlaps_follow_the_definition_through_a_file(family, parameters, overlaps, tmp_path):
    priors = np.arange(1, len(overlaps) + 1)
    Ensemble.from_family(family, priors, **parameters).save(tmp_path / "family.json")
    ensemble = pickle.loads(pickle.dumps(medsym.load(tmp_path / "family.json")))
    expected = np.sqrt(np.outer(priors, priors)) * overlaps / priors.sum()
    assert np.abs(ensemble.approx_gram() - expected).max() < 1e-14


@pytest.mark.parametrize(
    ("family", "parameters", "success"),
    [
        ("psk", {"order": 3, "photons": 1}, lambda: psk_success(3, 1)),
        ("psk", {"order": 12, "photons": "1/8"}, lambda: psk_success(12, mpmath.mpf(1) / 8)),
        ("psk", {"order": 2, "photons": 300}, lambda: psk_success(2, 300)),
        ("qam", {"order": 4, "photons": 3}, lambda: psk_success(4, 3)),
        ("ppm", {"order": 7, "photons": 40}, lambda: equal_overlaps(7, mpmath.exp(-40))),
        (
            "equiangular",
            {"size": 5, "overlap": "-1/sqrt(17)"},
            lambda: equal_overlaps(5, -1 / mpmath.sqrt(17)),
        ),
    ],
)
def test_closed_forms(family, parameters, success):
    solution = medsym.solve(Ensemble.from_family(family, **parameters), 40)
    assert_encloses(solution.success_probability, success(), 40)
    assert_encloses(solution.error_probability, 1 - success(), 40)
    assert_encloses(solution.pgm_success_probability, success(), 40)
    medsym.verify(json.loads(json.dumps(solution.certificate())))


def test_a_long_change_point_nears_its_limit_like_one_over_n():
    m = mpmath.mpf("0.36")
    limit = 4 * (1 - m) * mpmath.ellipk(m) ** 2 / mpmath.pi**2
    short, long = (
        medsym.solve(Ensemble.from_family("change_point", length=n, overlap=0.6), 15)
        for n in (20, 40)
    )
    extrapolated = 2 * long.success_probability.value - short.success_probability.value
    assert abs(long.success_probability.value - limit) > 1e-3
    assert abs(extrapolated - limit) < 1e-6


def test_a_family_on_the_command_line(capsys):
    flags = ["--amplitudes=-1,sqrt(2)*i", "--priors", "3,1", "--json"]
    assert main(["solve", "coherent", *flags]) == 0
    bounds = json.loads(capsys.readouterr().out)["success_probability"]
    helstrom = (1 + mpmath.sqrt(1 - mpmath.exp(-3) * 3 / 4)) / 2
    assert mpmath.mpf(bounds["lower"]) < helstrom < mpmath.mpf(bounds["upper"])
    assert main(["solve", "psk"]) == 2
    assert "Give order and photons" in capsys.readouterr().err
    assert main(["solve", "paper", "--order", "2"]) == 2
    assert "'paper' is none" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"family": "ask"}, "unknown family 'ask'. Choose from: psk"),
        ({"family": "psk", "order": 2}, "psk: give order and photons; found order"),
        ({"family": "ppm", "order": 2, "photons": 1, "width": 1}, "found order and photons and w"),
        ({"family": "psk", "order": 2.5, "photons": 1}, "order is '2.5'. Give a whole number"),
        ({"family": "psk", "order": 10**9, "photons": 1}, "from 1 to 5,000"),
        ({"family": "psk", "order": 2, "photons": "-1e-900"}, "Give a number of 0 or more"),
        ({"family": "psk", "order": 2, "photons": "i"}, "not real"),
        ({"family": "psk", "order": 2, "photons": [1, 2]}, "use medsym sweep"),
        ({"family": "qam", "order": 32, "photons": 1}, "needs a square"),
        ({"family": "equiangular", "size": 4, "overlap": "-0.3334"}, "from -1/3 to 1"),
        ({"family": "change_point", "length": 4, "overlap": "1+exp(-99)"}, "from -1 to 1"),
        ({"family": "gaussian_psf", "positions": [0, "i"], "width": 1}, "positions: '1i' is not"),
        ({"family": "gaussian_psf", "positions": [0, 1], "width": 0}, "Give a positive number"),
        ({"family": "coherent", "amplitudes": [0, 1], "priors": [1]}, "number of states is 2"),
        ({"gram": [[1]], "photons": 1}, "photons is a parameter of a family"),
    ],
)
def test_bad_parameters_name_the_cause(document, message):
    with pytest.raises(medsym.InputError, match=message):
        Ensemble(document)
