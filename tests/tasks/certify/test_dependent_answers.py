"""Answers for dependent and ill-conditioned ensembles, some from a real SDP solver."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.cli.main import main
from tests.assertions import assert_encloses
from tests.planted import plant_singular, texts, to_mpf

TRINE = [[1, 0], [-1, "sqrt(3)"], [-1, "-sqrt(3)"]]
BB84 = [[1, 0], [0, 1], [1, 1], [1, -1]]
SAMPLE = Path(__file__).parents[2] / "data" / "answer_v1.json"


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(200):
        yield


def function_of(A, f):
    values, U = mpmath.eigh((A + A.H) / 2)
    return U * mpmath.diag([f(x) for x in values]) * U.H


def repaired_success(povm, states, priors):
    """With mpmath alone."""
    typed = ([[mpmath.mpc(str(z.real), str(z.imag)) for z in row] for row in E] for E in povm)
    positive = [function_of(mpmath.matrix(E), lambda x: max(x, 0)) for E in typed]
    N = function_of(sum(positive), lambda x: x**-0.5)
    kets = [N * mpmath.matrix(state) / mpmath.norm(mpmath.matrix(state)) for state in states]
    terms = zip(priors, kets, positive, strict=True)
    return sum(p * (v.H * E * v)[0].real for p, v, E in terms) / sum(priors)


def by_scs(weighted_states):
    cvxpy = pytest.importorskip("cvxpy")
    side = weighted_states.shape[1]
    povm = [cvxpy.Variable((side, side), hermitian=True) for _ in weighted_states]
    success = sum(v.conj() @ E @ v for v, E in zip(weighted_states, povm, strict=True))
    constraints = [sum(povm) == np.eye(side), *(E >> 0 for E in povm)]
    value = cvxpy.Problem(cvxpy.Maximize(cvxpy.real(success)), constraints).solve("SCS")
    return [E.value for E in povm], value


def test_a_stored_answer_of_scs(tmp_path, capsys):
    Ensemble.from_states(TRINE, [5, 4, 1]).save(tmp_path / "trine.json")
    assert main(["certify", str(tmp_path / "trine.json"), str(SAMPLE), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    root = mpmath.sqrt(3)
    povm = json.loads(SAMPLE.read_text())["povm"]
    success = repaired_success(povm, [[1, 0], [-1, root], [-1, -root]], [5, 4, 1])
    gap = (9 + mpmath.sqrt(61)) / 20 - success
    for key, truth in [("success_probability", success), ("gap", gap)]:
        lower, upper = (mpmath.mpf(found[key][end]) for end in ("lower", "upper"))
        assert lower <= truth <= upper < lower + 1e-29


@pytest.mark.parametrize(("states", "optimum"), [(BB84, 2), ([*BB84, [1, 1j], [1, -1j]], 3)])
def test_scs_on_qubit_states(states, optimum):
    units = np.array(states) / np.linalg.norm(states, axis=1)[:, None]
    povm, claimed = by_scs(units / np.sqrt(len(states)))
    assessment = medsym.certify(Ensemble.from_states(states), povm=povm)
    success = repaired_success(povm, states, [1] * len(states))
    assert float(assessment.face_value) == pytest.approx(claimed, abs=1e-9)
    assert_encloses(assessment.success_probability, success, 29)
    assert assessment.gap.lower <= 1 / mpmath.mpf(optimum) - success + 1e-190
    assert 1 / mpmath.mpf(optimum) - success <= assessment.gap.upper < 1e-3


def test_scs_on_a_family_that_is_singular_in_floats():
    ensemble = Ensemble.from_family("psk", order=8, photons="0.001")
    values, U = np.linalg.eigh(ensemble.approx_gram())
    povm, claimed = by_scs((U * np.sqrt(values.clip(0)) @ U.conj().T).T)
    assessment = medsym.certify(ensemble, povm=povm, basis="square_root")
    assert float(assessment.face_value) == pytest.approx(claimed, abs=1e-6)
    assert 0 < assessment.gap.lower < 1e-3


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_povm_has_a_gap_around_zero(seed):
    planted = plant_singular(seed, 5, 2, idle=2, ties=seed)
    ensemble = Ensemble(planted.document("weighted_states"))
    assessment = medsym.certify(ensemble, texts(planted.Q.transpose()))
    assert_encloses(assessment.success_probability, to_mpf(sum(planted.w)), 30)
    assert assessment.gap.lower == 0 < assessment.gap.upper < 1e-60


def test_always_guessing_one_state_achieves_its_prior():
    ensemble = Ensemble.from_states(BB84, [0, 3, 1, 1])
    assessment = medsym.certify(ensemble, povm=np.multiply.outer([0, 0, 1, 0], np.eye(2)))
    assert_encloses(assessment.success_probability, mpmath.mpf(1) / 5, 30)


@pytest.mark.parametrize(
    ("basis", "rows"), [("square_root", np.eye(3)), (None, np.sqrt(2) * np.eye(3))]
)
def test_a_singular_gram_matrix(basis, rows):
    trine = Ensemble.from_gram([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]])
    assessment = medsym.certify(trine, rows, basis=basis)
    assert_encloses(assessment.success_probability, mpmath.mpf(2) / 3, 30)
    assert assessment.repair_bound < 1e-15


def test_bright_states_keep_the_digits_of_their_error():
    # Turning the optimal basis by an angle a multiplies 1 − 2P_e by cos 2a.
    slope = mpmath.mpf(10) ** -20
    ensemble = Ensemble.from_family("psk", order=2, photons=30)
    assessment = medsym.certify(ensemble, [[1, "1e-20"], ["-1e-20", 1]], basis="square_root")
    contrast = mpmath.sqrt(1 - mpmath.exp(-120))
    error = (1 - contrast * mpmath.cos(2 * mpmath.atan(slope))) / 2
    assert_encloses(assessment.error_probability, error, 30)
    assert_encloses(assessment.gap, error - (1 - contrast) / 2, 29)
