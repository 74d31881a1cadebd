"""Answers for density matrices and thermal states, against exact values and closed forms."""

import json

import mpmath
import numpy as np
import pytest
from scipy.io import savemat
from scipy.linalg import expm

import medsym
from medsym import Ensemble, InputError
from medsym.cli.main import main
from tests.assertions import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")
# Bloch vectors (0, 0, 0.6) and (0, 0.8, 0), which are a distance of one apart.
PAIR = Ensemble({"density_matrices": [[[4, 0], [0, 1]], [[5, "-4i"], ["4i", 5]]]})
BEST = np.array([[[0.8, 0.4j], [-0.4j, 0.2]], [[0.2, -0.4j], [0.4j, 0.8]]])
THERMAL = Ensemble.from_family("coherent", [1, 3], amplitudes=["0.5i", 0], noise="0.0001")


def test_the_optimal_povm_has_no_gap():
    found = medsym.certify(PAIR, povm=BEST)
    assert_encloses(found.success_probability, mpmath.fdiv(3, 4), 30)
    assert found.gap.upper < 1e-60
    assert (found.basis, found.X_error) == ("standard", None)


@pytest.mark.parametrize("answer", [np.eye(2), [np.diag([1, 0]), np.diag([0, 1])]])
def test_vectors_and_operators_are_assessed(answer):
    found = medsym.certify(PAIR, answer)
    assert_encloses(found.error_probability, mpmath.fdiv(7, 20), 30)
    assert_encloses(found.gap, mpmath.fdiv(1, 10), 29)


def test_complex_vectors_are_kets():
    found = medsym.certify(PAIR, [["2/sqrt(5)", "-i/sqrt(5)"], ["1/sqrt(5)", "2i/sqrt(5)"]])
    assert_encloses(found.success_probability, mpmath.fdiv(3, 4), 30)


def test_an_answer_that_seems_to_beat_the_optimum_is_repaired():
    found = medsym.certify(PAIR, povm=(BEST * 1.001).round(6))
    assert_encloses(found.face_value, mpmath.fdiv(3003, 4000), 30)
    assert_encloses(found.success_probability, mpmath.fdiv(3, 4), 30)
    assert 0.001 <= found.repair_bound < 0.0011


def test_a_conjugated_answer_gets_a_hint():
    found = medsym.certify(PAIR, povm=BEST.conj())
    assert_encloses(found.success_probability, mpmath.fdiv(43, 100), 30)
    assert "conjugate would achieve about 0.75" in found.notes[-1]


def test_pure_states_as_matrices_agree_with_the_pure_route():
    kets = np.array([[1, 2j, 0], [1, 1, 1], [0, 3, 1 - 1j]])
    matrices = Ensemble({"density_matrices": [np.outer(k, k.conj()) for k in kets]})
    pure = Ensemble({"states": kets})
    answer = medsym.solve(pure, 5).povm.to_numpy().round(3)
    one, other = (medsym.certify(states, povm=answer) for states in (pure, matrices))
    assert str(one) == str(other)


@pytest.mark.parametrize("noise", ["0", "1e-8"])
def test_a_photon_counter_in_the_fock_basis(noise):
    """What the given operators leave goes to the first guess: here, every click."""
    states = Ensemble.from_family("coherent", [1, 3], amplitudes=["0.2i", 0], noise=noise)
    found = medsym.certify(states, povm=[[[0]], [[1]]], basis="fock", digits=3)
    dark = 1 / (1 + mpmath.mpf(noise))
    error = (dark * mpmath.exp(-dark / 25) + 3 * (1 - dark)) / 4
    assert_encloses(found.error_probability, error, 3)
    assert "past the last number state" in found.notes[-1]


def test_photon_counters_on_two_modes():
    states = Ensemble.from_family("coherent", amplitudes=[["0.1", 0], [0, "0.2i"]])
    second = np.diag([0, 1, 0, 0])  # one photon in the second mode, and none in the first
    found = medsym.certify(states, povm=[np.eye(4) - second, second], basis="fock")
    assert_encloses(found.success_probability, (1 + mpmath.exp(-mpmath.mpf(1) / 25) / 25) / 2, 30)


def test_helstroms_measurement_of_thermal_states():
    a, thermal = (
        np.diag(np.sqrt(np.arange(1, 40)), 1),
        np.diag(1e-4 ** np.arange(40) / 1.0001 ** np.arange(1, 41)),
    )
    D = expm(0.5j * (a + a.T))
    values, U = np.linalg.eigh(((D @ thermal @ D.conj().T - 3 * thermal) / 4)[:9, :9])
    first = U[:, values > 0] @ U[:, values > 0].conj().T
    found = medsym.certify(THERMAL, povm=[first, np.eye(9) - first], basis="fock", digits=3)
    assert float(found.face_value) == pytest.approx(0.75 + values[values > 0].sum(), abs=1e-8)
    assert found.gap.upper < 1e-8


@pytest.mark.parametrize(
    ("ensemble", "answer", "cause"),
    [
        (PAIR, {"X": np.eye(2)}, "X is defined for pure states only"),
        (PAIR, {"povm": BEST, "basis": "square_root"}, "for pure states only"),
        (PAIR, {"povm": BEST, "basis": "fock"}, "fock is for psk"),
        (PAIR, {"povm": BEST[:1]}, "one operator for each state"),
        (PAIR, {"povm": BEST / 2}, "about 0.500 times"),
        (Ensemble({"density_matrices": [np.eye(3)] * 2}), {"measurement": np.eye(3)[:2]}, "fill"),
        (THERMAL, {"povm": BEST}, 'the basis "fock"'),
        (THERMAL, {"povm": [np.eye(2, 3)] * 2, "basis": "fock"}, "must be 2 by 3 by 3"),
        (
            Ensemble.from_family("psk", order=2, photons=3, noise=0.1),
            {"povm": BEST, "basis": "fock"},
            "past its last number state",
        ),
        (
            Ensemble.from_family("coherent", amplitudes=[[0, 1], [1, 0]]),
            {"povm": BEST, "basis": "fock"},
            "not that of 2 modes",
        ),
    ],
)
def test_what_has_no_meaning_is_refused(ensemble, answer, cause):
    with pytest.raises(InputError, match=cause):
        medsym.certify(ensemble, **answer)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("name", ["answer.npz", "answer.mat", "cells.mat"])
def test_operators_named_povm_are_found_among_other_arrays(run, name):
    PAIR.save("pair.json")
    np.savez("answer.npz", povm=BEST, priors=[1, 1], other=np.eye(2), basis="standard")
    savemat("answer.mat", {"povm": BEST, "other": np.eye(2)}, do_compression=True)
    cells = np.empty(2, dtype=object)
    cells[:] = list(BEST)
    savemat("cells.mat", {"povm": cells, "basis": "standard"})
    found = json.loads(run(f"certify pair.json {name} --json")[1])
    assert float(found["success_probability"]["value"]) == 0.75


@pytest.mark.parametrize("name", ["answer.npz", "answer.mat"])
def test_the_basis_in_a_binary_file_counts(run, name):
    """In the standard basis, these operators achieve 0.82."""
    Ensemble({"states": [[1, 0], [3, 4]]}).save("pure.json")
    for basis, expected in [("square_root", '"value": "0.9000'), ("polar", "polar"), (7, "basis")]:
        contents = {"povm": [np.diag([1, 0]), np.diag([0, 1])], "basis": basis}
        np.savez("answer.npz", **contents)
        savemat("answer.mat", contents)
        status, out, err = run(f"certify pure.json {name} --json")
        assert expected in (err if status else out.partition('"error_probability"')[0])


@pytest.mark.parametrize("suffix", ["npz", "mat", "json"])
@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ("pair.json", ""),
        ("psk --order 3 --photons 0.2", ""),
        ("two-states-complex", "--basis square_root"),
        ("psk --order 2 --photons 0.1 --noise 1e-8", "--basis fock --cutoff 10"),
    ],
)
def test_what_solve_saves_is_read_back(run, source, flags, suffix):
    PAIR.save("pair.json")
    assert run(f"solve {source} {flags} --digits 6 --out best.{suffix}")[0] == 0
    found = json.loads(run(f"certify {source} best.{suffix} --digits 6 --json")[1])
    assert float(found["gap"]["upper"]) < 1e-12


def test_a_saved_thermal_measurement_is_assessed_on_its_own_states(run):
    source = "psk --order 2 --photons 0.1 --noise 1e-8"
    run(f"solve {source} --digits 6 --out best.npz")
    assert "name it as the ensemble too" in run(f"certify {source} best.npz")[2]
    found = json.loads(run("certify best.npz best.npz --digits 6 --json")[1])
    assert float(found["gap"]["upper"]) < 1e-12
