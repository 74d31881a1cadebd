"""The standard quantum limit, against closed forms and a sum over a fine grid of outcomes."""

import mpmath
import numpy as np
import pytest

from medsym.ensembles.statement import read_statement
from medsym.studies.sweeps.receivers import approx_standard_limit

pytestmark = pytest.mark.usefixtures("precise")
PHOTONS = [1e-30, 0.01, 1, 7, 150, 5000]


def limit(family, **parameters):
    return approx_standard_limit(read_statement({"family": family, **parameters}).states)


def tail(x):
    with mpmath.workdps(30):
        return mpmath.erfc(x / mpmath.sqrt(2)) / 2


def agrees(found, receiver, error):
    return found == (receiver, pytest.approx(float(mpmath.log10(error)), rel=1e-9, abs=1e-9))


@pytest.mark.parametrize("photons", PHOTONS)
@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize("p", [0.5, 0.0625])
def test_binary_psk(photons, noise, p):
    distance = 4 * mpmath.sqrt(photons / (1 + 2 * noise))
    shift = mpmath.log(p / (1 - p)) / distance
    error = p * tail(distance / 2 + shift) + (1 - p) * tail(distance / 2 - shift)
    found = limit("psk", order=2, photons=photons, noise=noise, priors=[p, 1 - p])
    assert agrees(found, "homodyne", error)


@pytest.mark.parametrize("photons", PHOTONS)
@pytest.mark.parametrize("noise", [0, 2])
@pytest.mark.parametrize(("family", "side"), [("psk", 2), ("qam", 2), ("qam", 4), ("qam", 8)])
def test_square_grids(photons, noise, family, side):
    x = mpmath.sqrt(3 * photons / (side**2 - 1) / (1 + noise))
    miss = 2 * (1 - 1 / side) * tail(x)
    found = limit(family, order=side**2, photons=photons, noise=noise)
    assert agrees(found, "heterodyne", miss * (2 - miss))


@pytest.mark.parametrize(("order", "photons"), [(3, 0.2), (8, 4), (16, 100)])
def test_psk_obeys_craigs_formula(order, photons):
    with mpmath.workdps(15):
        size, end = photons * mpmath.sinpi(1 / order) ** 2, mpmath.pi * (1 - 1 / order)
        error = mpmath.quad(
            lambda t: mpmath.exp(-size / mpmath.sin(t) ** 2), mpmath.linspace(0, end, 9)
        )
    assert agrees(limit("psk", order=order, photons=photons), "heterodyne", error / mpmath.pi)


@pytest.mark.parametrize("photons", [0, 1, 5000])
def test_pulse_positions_are_counted(photons):
    found = limit("ppm", order=4, photons=photons, priors=[1, 5, 0, 2])
    assert agrees(found, "direct detection", mpmath.exp(-photons) * 3 / 8)


@pytest.mark.parametrize("seed", range(6))
def test_any_constellation_with_skewed_priors(seed):
    rng = np.random.default_rng(seed)
    points, priors = rng.normal(size=(7, 2)) @ [0.7, 0.7j], rng.dirichlet([0.6] * 7)
    points[1], priors[2] = points[0], 0
    x = np.linspace(-8, 8, 801)
    densities = (
        np.exp(-(np.abs((x + 1j * x[:, None])[..., None] - points) ** 2) / 1.25) / 1.25 / np.pi
    )
    success = (densities * priors / priors.sum()).max(axis=-1).sum() * 0.02**2
    found = limit("coherent", amplitudes=points, priors=priors, noise=0.25)
    assert (found.receiver, 10**found.log10_error) == (
        "heterodyne",
        pytest.approx(1 - success, 1e-4),
    )


def test_points_on_any_line_take_homodyne_detection():
    slanted = limit("coherent", amplitudes=["1+i", "1.6+1.8i", "2.2+2.6i"])
    assert agrees(slanted, "homodyne", tail(1) * 4 / 3)
    # At these priors the three boundaries coincide, and the middle state is never guessed.
    tied = limit("coherent", amplitudes=[-1, 0, 1], priors=[1, "exp(-2)", 1])
    assert agrees(tied, "homodyne", (2 * tail(2) + mpmath.exp(-2)) / (2 + mpmath.exp(-2)))
    modes = limit("coherent", amplitudes=[[1, "i", 0], [0, 0, "1+i"]])
    assert agrees(modes, "homodyne", tail(2))
    assert agrees(limit("qam", order=16, photons=0), "heterodyne", 15 / 16)


def test_there_is_none_without_a_usual_receiver():
    assert limit("equiangular", size=3, overlap=0.5) is None
    assert limit("coherent", amplitudes=np.eye(4).tolist()) is None
    assert limit("psk", order=1, photons=1) is None
