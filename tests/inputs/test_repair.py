"""Matrices that rounding has spoilt are mended, and no others."""

import json
import re
from fractions import Fraction

import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputError

# G₁ of Singal and Ghosh, with its digits as printed. Entries (2,4) and (4,2) differ in length.
PRINTED = """
0.15257 0.13405-i0.017665 0.13285+i0.021068 0.11811-i0.010337 0.098267+i0.0026888
0.13405+i0.017665 0.23744 0.18316+i0.051216 0.14883+i0.02325 0.13487+i0.034111
0.13285-i0.021068 0.18316-i0.051216 0.24489 0.15659-i0.020010 0.13850+i0.013294
0.11811+i0.010337 0.14883-i0.023258 0.15659+i0.020010 0.20017 0.12067+i0.016377
0.098267-i0.0026888 0.13487-i0.034111 0.13850-i0.013294 0.12067-i0.016377 0.16492
"""
ANGLES = 2 * np.pi * np.arange(3) / 3
TRINE = np.stack([np.cos(ANGLES), np.sin(ANGLES)], axis=1)


def trusted_decimals(notes):
    """In any case, and if the rank is right."""
    pattern = r"estimated (\d+) decimals? of the minimum error[^.]*?(?:, or (\d+).*)?\."
    found = re.search(pattern, " ".join(notes))
    return int(found[1]), int(found[2] or found[1])


def test_the_papers_printed_matrix(tmp_path, paper):
    (tmp_path / "G1.txt").write_text(PRINTED)
    solution = medsym.solve(medsym.load(tmp_path / "G1.txt"))
    assert any("averaged with its conjugate transpose" in note for note in solution.notes)
    decimals, _ = trusted_decimals(solution.notes)
    assert decimals >= 3
    error = float(solution.success_probability) - float(paper.success_probability)
    assert abs(error) < 10.0**-decimals
    certificate = solution.certificate()
    gram = certificate["problem"]["gram"]
    assert (gram[1][3], gram[3][1]) == ("0.14883+0.023254i", "0.14883-0.023254i")
    assert medsym.verify(certificate).ensemble.to_dict()["gram"] == gram
    with pytest.raises(InputError, match=r"row 2, entry 4.*not Hermitian"):
        medsym.load(tmp_path / "G1.txt", repair=False)
    gram[1][3], gram[3][1] = "0.14883+0.02325i", "0.14883-0.023258i"
    with pytest.raises(InputError, match="not Hermitian"):
        medsym.verify(certificate)


@pytest.mark.parametrize(
    "ensemble",
    [
        lambda: Ensemble.from_gram(TRINE @ TRINE.T / 3),
        lambda: Ensemble.from_overlaps(TRINE @ TRINE.T),
        lambda: Ensemble.from_gram(np.round(TRINE @ TRINE.T / 3, 4)),
    ],
)
def test_the_rounded_trine_gets_rank_two(ensemble, tmp_path):
    solution = medsym.solve(ensemble())
    assert solution.rank == 2
    assert any("rank 2" in note for note in solution.notes)
    error = Fraction(solution.success_probability.to_dict()["value"]) - Fraction(2, 3)
    assert abs(error) < 10.0 ** -trusted_decimals(solution.notes)[1]
    assert not medsym.verify(solution.certificate()).independent
    solution.ensemble.save(tmp_path / "e.json")
    assert medsym.load(tmp_path / "e.json").to_dict() == solution.ensemble.to_dict()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("spelling", ["{!r}", "{:.5f}", "{:.8g}"])
def test_rounded_dependent_states_keep_the_decimals_that_are_promised(seed, spelling, tmp_path):
    rng = np.random.default_rng(seed)
    size, rank = 4 + seed % 3, 2 + seed % 2
    states = rng.normal(size=(size, rank)) + 1j * rng.normal(size=(size, rank)) * (seed > 1)
    G = states.conj() @ states.T / np.linalg.norm(states) ** 2
    text = "\n".join(",".join(map(spelling.format, row)) for row in G.tolist())
    (tmp_path / "G.csv").write_text(text)
    solution = medsym.solve(medsym.load(tmp_path / "G.csv"), digits=20)
    truth = medsym.solve(Ensemble.from_weighted_states(states), digits=20).success_probability
    decimals = trusted_decimals(solution.notes)[solution.rank == rank]
    assert abs(solution.success_probability.value - truth.value) < 10.0**-decimals
    assert solution.rank == rank or spelling != "{!r}"


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, "0.50000"], ["0.50003", 1]], "row 1, entry 2.*not Hermitian"),
        ([[1, 0.5], [0.4, 1]], "not Hermitian"),
        ([[1, "0.12345i"], ["0.12345i", 1]], "not Hermitian"),
        ([[1, "1/3"], ["0.33333333", 1]], "not Hermitian"),
        ([[1, 1.001], [1.001, 1]], "eigenvalue near -0.001"),
        ([[1, 1.0000000001], [1.0000000001, 1]], "eigenvalue near -1e-10"),
        (np.where(np.eye(3), 1, -0.501), "eigenvalue near -0.002"),
        (TRINE @ TRINE.T - 1e-12 * np.eye(3), "eigenvalue near -1e-12"),
    ],
)
def test_a_real_violation_is_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        Ensemble.from_gram(matrix)


@pytest.mark.parametrize("overlap", ["0.999", "0.9999999999", "0." + "9" * 40, "1"])
def test_a_valid_matrix_is_kept_as_typed(overlap, tmp_path):
    document = {"overlaps": [["1", overlap], [overlap, "1"]]}
    (tmp_path / "e.json").write_text(json.dumps(document))
    assert medsym.load(tmp_path / "e.json").to_dict() == document
