"""Density matrices that rounding has spoilt, against the exact ones that they came from."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import qutip
from flint import fmpq, fmpq_mat

import medsym
from medsym import Ensemble, InputError
from medsym.arithmetic.grammar import parse_number


def planted(spectrum, seed=0, is_real=False):
    size, rng = len(spectrum), np.random.default_rng(seed)
    Z = rng.normal(size=(size, size)) + (0 if is_real else 1j * rng.normal(size=(size, size)))
    U = np.linalg.qr(Z).Q
    return (U * spectrum) @ U.conj().T / sum(spectrum)


def read(matrix):
    """The ensemble, and the exact rank and the floats of the matrix in it."""
    ensemble = Ensemble.from_states(
        [matrix, np.diag([Fraction(1, len(matrix))] * len(matrix))], [0.5, 0.5]
    )
    rows = [list(map(parse_number, row)) for row in ensemble.to_dict()["density_matrices"][0]]
    real = [[z.real for z in row] + [-z.imag for z in row] for row in rows]
    real += [[z.imag for z in row] + [z.real for z in row] for row in rows]
    floats = np.array([[complex(z.real, z.imag) for z in row] for row in rows])
    return ensemble, fmpq_mat(real).rank() // 2, floats


def assert_solved_like(ensemble, rho, tolerance):
    """Helstrom's formula. Solving also proves the matrix semidefinite."""
    expected = 0.5 + abs(np.linalg.eigvalsh(rho) - 1 / len(rho)).sum() / 4
    found = float(medsym.solve(ensemble, 16).success_probability)
    assert found == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("is_real", [False, True])
@pytest.mark.parametrize(
    ("spoil", "tolerance"),
    [
        (lambda A: A, 1e-14),
        (lambda A: A.tolist(), 1e-14),
        (lambda A: A.astype(np.complex64), 1e-6),
        (lambda A: A.round(8), 1e-7),
        (lambda A: [[f"{z:.5f}" for z in row] for row in A], 1e-4),
    ],
)
@pytest.mark.parametrize("spectrum", [[2, 1, 0], [3, 2, 0, 0, 0], [5, 4, 3, 2, 1] + [0] * 7])
def test_the_planted_rank_comes_back(spectrum, spoil, tolerance, is_real):
    for seed in range(3):
        rho = planted(spectrum, seed, is_real)
        ensemble, rank, floats = read(spoil(rho))
        assert abs(floats - rho).max() < tolerance
        if "taken as typed" not in ensemble.notes[0]:
            assert rank == np.count_nonzero(spectrum)
            assert f"of rank {rank}" in " ".join(ensemble.notes)
        else:
            assert tolerance in (1e-7, 1e-4), "floats are always repaired"
            assert np.linalg.eigvalsh(floats)[0] > 0
    if len(rho) == 3:
        assert_solved_like(ensemble, rho, tolerance)


def test_a_small_eigenvalue_above_the_noise_is_kept():
    assert read(planted([1, 1e-8, 0, 0]))[1] == 2
    assert read(planted([1, 1e-8, 1e-8, 1e-8]))[1] == 4


def test_the_stated_move_is_a_bound():
    rho = planted([3, 1, 0, 0])
    ensemble, _, _ = read(rho)
    stated = Fraction(ensemble.notes[-2].rpartition(" ")[2].rstrip("."))
    for row, typed in zip(ensemble.to_dict()["density_matrices"][0], rho.tolist(), strict=True):
        for z, w in zip(map(parse_number, row), typed, strict=True):
            gaps = (
                Fraction(str(z.real)) - Fraction(repr(w.real)),
                Fraction(str(z.imag)) - Fraction(repr(w.imag)),
            )
            assert max(map(abs, gaps)) <= stated < 1e-15


def test_noise_in_an_empty_level_goes_and_the_rest_stays():
    ensemble, _, floats = read(np.diag([0.3, -1e-17, 0.7]))
    assert (floats == np.diag([0.3, 0, 0.7])).all()
    assert "moved by more than 1e-17" in ensemble.notes[0]


def test_blocks_stay_apart():
    rho = np.zeros((7, 7), complex)
    rho[0:6:2, 0:6:2], rho[1:6:2, 1:6:2] = planted([1, 1, 0]), planted([1, 0, 0], 1)
    _, rank, floats = read(rho)
    assert rank == 3
    assert ((floats == 0) == (rho == 0)).all()


@pytest.mark.parametrize(
    "matrix",
    [
        np.diag([0.5, 0.5, 1e-30]),
        np.diag(0.01 ** np.arange(14)),
        [[0.25, 0.25, 0], [0.25, 0.25, 0], [0, 0, 0.5]],
        [[0.25, 0.25, 0, 0], [0.25, 0.25, 0, 0], [0, 0, 0.5, 0], [0, 0, 0, 1e-30]],
        [["0.5", "0.49999999999999999999"], ["0.49999999999999999999", "0.5"]],
        [["0.5", "0.499999999999999"], ["0.499999999999999", "0.5"]],
        [["0.5001", "0.5"], ["0.5", "0.5"]],
    ],
)
def test_what_is_valid_as_typed_is_left(matrix):
    ensemble, _, _ = read(matrix)
    assert (
        ensemble.to_dict()["density_matrices"][0]
        == (Ensemble({"density_matrices": [matrix]}).to_dict()["density_matrices"][0])
    )


def test_a_spectrum_without_a_gap_keeps_full_rank():
    D = qutip.displace(14, 0.5j)
    rho = (D * qutip.thermal_dm(14, 0.02) * D.dag()).full()
    U = np.linalg.qr(np.random.default_rng(0).normal(size=(14, 14))).Q
    ensemble, rank, floats = read(rho := U @ rho @ U.T)
    assert rank == 14
    assert "shows no rank" in ensemble.notes[1]
    assert abs(floats - rho).max() < 1e-14
    assert_solved_like(ensemble, rho, 1e-13)


def test_fifty_digits_are_repaired_at_fifty_digits():
    with mpmath.workdps(50):
        B = mpmath.matrix(5, 2)
        for k in range(10):
            B[k // 2, k % 2] = mpmath.expj(k * k) / mpmath.sqrt(10)
        ensemble, rank, _ = read((B * B.H).tolist())
    assert rank == 2
    moved = next(note for note in ensemble.notes if "moved" in note).rpartition(" ")[2]
    assert float(moved.rstrip(".")) < 1e-48


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (planted([1, 1, -1e-12]), "eigenvalue near -5e-13"),
        (planted([1, 1, -1e-3]).round(5), "eigenvalue near -0.000[45]"),
        ([[0.5, 0.6], [0.6, 0.5]], "eigenvalue near -0.1"),
        (planted([1, 1, 1]) + np.eye(3, k=1) * 1e-12, "not Hermitian"),
        ([["0.5", "0.1234"], ["0.1237", "0.5"]], "not Hermitian"),
        ([[fmpq(1, 3), 0, 0], [0, 1, 0], [0, 0, -1e-17]], "is negative"),
    ],
)
def test_what_rounding_cannot_explain_is_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        read(matrix)


def test_no_repair_and_documents_take_the_matrix_as_typed(tmp_path):
    states = [np.diag([0.3, -1e-17, 0.7]), np.eye(3) / 3]
    np.save(path := tmp_path / "rho.npy", states)
    assert "rank 2" in medsym.load(path).notes[0]
    with pytest.raises(InputError, match="is negative"):
        medsym.load(path, repair=False)
    with pytest.raises(InputError, match="is negative"):
        Ensemble({"density_matrices": states})


def test_many_states_share_their_notes():
    notes = Ensemble.from_states([planted([3, 1, 0], seed) for seed in range(9)]).notes
    assert len(notes) == 3
    assert "states 1, 2, 3, 4, 5, 6 and 3 more is singular" in notes[1]


def test_positive_noise_in_an_empty_level_shows_by_not_being_hermitian():
    assert read(np.diag([1 / 3, 3e-17 + 1e-17j, 2 / 3]))[1] == 2
