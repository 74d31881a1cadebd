"""A stored file of each kind that mixed states and tasks brought. Never write these again."""

from pathlib import Path

import numpy as np
import pytest

import medsym

DATA = Path(__file__).parents[1] / "data"
# By Helstrom's formula, and the closed forms for two states with the overlap 3/5.
VALUES = {
    "bayes": ("bayes", 1 - 0.73**0.5),
    "density_matrices": ("min_error", 0.78),
    "exclusion": ("exclusion", 0.1),
    "exclusion_zero_by_shares": ("exclusion", 0),
    "exclusion_zero_by_vectors": ("exclusion", 0),
    "inconclusive": ("inconclusive", 0.3 + 0.08**0.5),
    "minimax": ("minimax", 1 / 3),
    "thermal": ("min_error", (1 + (1 - np.exp(-2)) ** 0.5) / 2),  # its noise is 1e-10
    "unambiguous": ("unambiguous", 0.4),
    "unambiguous_thermal": ("unambiguous", 0),
    "unambiguous_zero": ("unambiguous", 0),
}


@pytest.mark.parametrize("name", VALUES)
def test_each_kind_of_witness_is_verified(name):
    (task, value), path = VALUES[name], DATA / "version_2" / f"{name}.certificate.json"
    proved = medsym.verify(path)
    assert (proved.version, proved.task["name"]) == (2, task)
    claim = proved.claims["success_probability" if task == "min_error" else "value"]
    lower, upper = float(claim["lower"]), float(claim["upper"])
    assert lower <= value <= upper <= lower * 1.0001


def test_a_file_of_density_matrices_is_read():
    ensemble = medsym.load(DATA / "ensemble_density_matrices.json")
    assert (ensemble.is_mixed, ensemble.dimension, ensemble.labels) == (True, 2, ("pure", "noisy"))
    difference = np.array([[3, -3j], [3j, 3]]) / 8 - np.array([[3, 2**0.5], [2**0.5, 1]]) / 16
    helstrom = (1 + np.abs(np.linalg.eigvalsh(difference)).sum()) / 2
    assert float(medsym.solve(ensemble, 12).success_probability) == pytest.approx(helstrom, 1e-12)


def test_a_file_with_noise_in_two_modes_is_read():
    """A beam splitter and a displacement leave two states in one mode, as far apart as before."""
    one_mode = medsym.Ensemble.from_family(
        "coherent", [3, 1], amplitudes=[0, "sqrt(3/2)"], noise="0.01"
    )
    read, same = (medsym.estimate(e) for e in (DATA / "ensemble_noise.json", one_mode))
    assert read.success_probability == pytest.approx(same.success_probability, abs=1e-9)
