"""Abstaining on thermal and nearly dependent states, where Z has eigenvalues of many scales."""

import json

import pytest
from mpmath import exp, mpf, sqrt

import medsym
from medsym import Ensemble
from medsym.proof.tasks.inconclusive import Inconclusive
from medsym.search import multipliers
from medsym.search.deep.equations import GradedEquations
from medsym.tasks.others import driver
from tests.assertions import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")


@pytest.fixture(autouse=True)
def deep_path_alone(monkeypatch):
    """So that no slower route can stand in for it."""

    def routes(placer, task, traces):
        assert isinstance(task, Inconclusive)
        return multipliers.routes_to(placer, task, traces)[1:2]

    monkeypatch.setattr(driver, "routes_to", routes)


def solved(ensemble, rate, digits):
    solution = medsym.inconclusive(ensemble, rate, digits)
    medsym.verify(json.loads(json.dumps(solution.certificate())))
    return solution.value


@pytest.mark.parametrize("digits", [10, 40])
@pytest.mark.parametrize("rate", ["0.001", "0.5", "0.99", "0.9999999999"])
def test_two_faint_coherent_states_have_the_closed_form(rate, digits):
    Q, s = mpf(rate), exp(-2 * mpf("1e-12"))
    value = solved(Ensemble.from_family("psk", order=2, photons="1e-12"), rate, digits)
    assert_encloses(value, (1 - Q + sqrt((1 - Q) ** 2 - (s - Q) ** 2)) / 2, digits)


@pytest.mark.parametrize(
    ("amplitudes", "expected"),
    [
        ([0.5, -0.5], 0.494253),
        ([0.5, -0.5, 0.5j, -0.5j], 0.342465),
        ([0.2, 0.5j, -0.2, -0.5j], 0.306517),
        ([0, 0.5, 0.25j], 0.307788),
    ],
    ids=["pair", "cycle out of order", "two orbits", "no symmetry"],
)
def test_thermal_states_agree_with_another_solver(amplitudes, expected):
    """The values are those of SCS through CVXPY, on the first nine Fock states."""
    typed = [f"{complex(x).real}+({complex(x).imag})*i" for x in amplitudes]
    value = solved(Ensemble.from_family("coherent", amplitudes=typed, noise="1e-4"), "0.5", 6)
    assert float(value) == pytest.approx(expected, abs=1e-5)


def test_nearly_dependent_qam_agrees_with_floats_that_use_no_symmetry():
    rough = medsym.estimate("qam16-n1", task="inconclusive", rate="0.6").value
    assert float(solved("qam16-n1", "0.6", 30)) == pytest.approx(rough, abs=1e-7)


def test_the_path_goes_on_in_high_precision_if_refinement_stalls(monkeypatch):
    monkeypatch.setattr(GradedEquations, "is_optimal", lambda *_: False)
    # Three coherent states, whose symmetry is complex. The dense search needs none.
    states = Ensemble.from_family("psk", order=3, photons="0.01")
    deep = medsym.inconclusive(states, "0.5", 30)
    monkeypatch.undo()
    assert "interior point in high precision" in [stage.name for stage in deep.history]
    assert str(deep.value) == str(medsym.inconclusive(states, "0.5", 30).value)
