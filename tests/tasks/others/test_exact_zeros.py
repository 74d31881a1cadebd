"""A value of zero is claimed with an exact witness, and never without one."""

import copy
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import medsym
from medsym import CertificateError, Ensemble


def equal_overlaps(size, overlap):
    return {"family": "equiangular", "size": size, "overlap": overlap}


def plane(*angles):
    return {"states": [[f"cos({angle})", f"sin({angle})"] for angle in angles]}


def clustered(size, dimension, spread):
    parts = np.random.default_rng(0).normal(size=(2, size, dimension))
    return Ensemble.from_states(
        np.eye(dimension)[0] + spread * (parts[0] + 1j * parts[1])
    ).to_dict()


ZEROS = {
    "trine with phases": {"states": [[1, f"exp({2 * k}*pi*i/3)"] for k in range(3)]},
    "PBR": {"states": [[1, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 1, 1, 1]]},
    "below the threshold": equal_overlaps(4, "2/3-1e-50"),
    "at the threshold": equal_overlaps(8, "6/7"),
    "orthogonal pair": {"states": [["cos(1)", "sin(1)", 0], [0, 0, "pi"], [1, 1, 1]]},
    "zero prior": {"states": [[1, 0], [1, 1]], "priors": [1, 0]},
    "coherent": {"family": "psk", "order": 8, "photons": 1},
    "real qubits": plane(0, 1, 2),
    "tetrahedron": {"states": [[1, 0], *([1, f"sqrt(2)*exp({2 * k}*pi*i/3)"] for k in range(3))]},
    "independent floats": clustered(5, 5, 0.35),
    "dependent floats": clustered(12, 3, 0.4),
    "classical": {"density_matrices": [np.diag(1 - row).tolist() for row in np.eye(3, dtype=int)]},
}


@cache
def solution(name):
    return medsym.exclusion(Ensemble(ZEROS[name]))


def certificate(name):
    return copy.deepcopy(solution(name).certificate())


@pytest.mark.parametrize("name", ZEROS)
def test_zero_is_proved(name):
    assert solution(name).sign == "zero"
    assert "exactly zero" in str(solution(name))
    assert medsym.verify(certificate(name)).claims == {"value": {"lower": "0", "upper": "0"}}


def test_the_measurement_rules_out_what_it_says():
    angles = np.arange(3) * 2 * np.pi / 3
    kets = np.array([[1, np.exp(1j * angle)] for angle in angles])
    povm = np.array(solution("trine with phases").povm, complex)
    assert np.allclose(povm.sum(axis=0), np.eye(2))
    assert np.abs(np.einsum("jab,jb->ja", povm, kets)).max() < 1e-15


def test_mixed_states_in_general_position():
    rng = np.random.default_rng(1)
    factors = rng.integers(-5, 6, (7, 4, 2))
    found = medsym.exclusion(Ensemble({"density_matrices": [(A @ A.T).tolist() for A in factors]}))
    assert found.sign == "zero"
    medsym.verify(found.certificate())


@pytest.mark.parametrize("document", [equal_overlaps(3, "1/2+1e-15"), plane(0, 1, "pi/2-1e-15")])
def test_just_outside_is_positive(document):
    assert medsym.exclusion(Ensemble(document), digits=10).sign == "positive"


def test_too_close_to_tell_is_not_called_zero():
    assert medsym.exclusion(Ensemble(plane(0, "pi/2-1e-200"))).sign != "zero"


def test_bayes_costs():
    rows = [[1, 0, 0], [1, 1, 0], [0, 0, 1]]
    found = medsym.bayes(rows, [[0, "pi"], [0, 7], [2, 0]])
    assert found.sign == "zero"
    document = found.certificate()
    medsym.verify(document)
    for cost, fault in [("-1e-60", "zero or positive"), ("1e-60", "a state that costs")]:
        document["task"]["costs"][0][0] = cost
        with pytest.raises(CertificateError, match=fault):
            medsym.verify(document)


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("at the threshold", equal_overlaps(8, "6/7+1e-90")),
        ("orthogonal pair", {"states": [["cos(1)", "sin(1)", "1e-90"], [0, 0, "pi"], [1, 1, 1]]}),
        ("zero prior", {"states": [[1, 0], [1, 1]], "priors": [1, "1e-90"]}),
        ("PBR", {"states": [[1, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 1, 1, "1-1e-90"]]}),
        # Off the plane of the others, no three qubit states can be ruled out.
        ("real qubits", {"states": [[1, "1e-90i"], *plane(1, 2)["states"]]}),
        ("real qubits", plane(0, 1, "1.5")),
    ],
)
def test_a_witness_does_not_serve_other_states(name, problem):
    with pytest.raises(CertificateError):
        medsym.verify(certificate(name) | {"problem": problem})


def test_shares_must_sum_to_one_and_be_semidefinite():
    document = certificate("below the threshold")
    first, second = (share["C"] for share in document["witness"]["shares"][:2])
    first[3][3] = str(Fraction(first[3][3]) + Fraction(1, 10**40))
    with pytest.raises(CertificateError, match="sum to one"):
        medsym.verify(document)
    second[3][3] = str(Fraction(second[3][3]) - Fraction(1, 10**40))
    with pytest.raises(CertificateError, match="positive"):
        medsym.verify(document)


def test_a_witness_of_zero_serves_no_other_task():
    with pytest.raises(CertificateError, match="takes no witness of zero"):
        medsym.verify(certificate("PBR") | {"task": {"name": "minimax"}})


def test_a_basis_without_a_share_is_refused_before_any_precision_is_spent():
    document = certificate("below the threshold")
    share = document["witness"]["shares"][0]
    barred = document["witness"]["support"].index(share["outcome"]) + 1
    share["rank"]["basis"] = [barred]
    with pytest.raises(CertificateError, match="has no share"):
        medsym.verify(document)
