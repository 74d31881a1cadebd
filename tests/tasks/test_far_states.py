"""Overlaps like exp(−10¹²), which no fraction could hold, beyond `solve`."""

import math

import pytest

import medsym
from medsym import Ensemble


@pytest.mark.parametrize(
    ("family", "parameters", "near_overlap"),
    [
        ("coherent", {"amplitudes": [0, 0, "1e6"]}, 1),
        ("coherent", {"amplitudes": [0, 1, "1e200"]}, math.exp(-1 / 2)),
        ("gaussian_psf", {"positions": [0, 1, "1e7"], "width": 1}, math.exp(-1 / 8)),
    ],
)
def test_a_far_state_beside_a_pair(family, parameters, near_overlap):
    # The far state is never missed, and the pair has Helstrom's bound.
    expected = pytest.approx((2 + math.sqrt(1 - near_overlap**2)) / 3)
    ensemble = Ensemble.from_family(family, **parameters)
    assessment = medsym.certify(ensemble, medsym.solve(ensemble).measurement.to_strings())
    assert float(assessment.success_probability) == expected
    assert medsym.estimate(ensemble).success_probability == expected
    value = medsym.exact(ensemble, max_degree=2, max_digits=100)
    assert float(value.success_probability) == expected


def test_a_sweep_goes_on_past_a_point_that_is_as_good_as_orthogonal(tmp_path):
    family = {"family": "ppm", "order": 3, "photons": ["1e12", 1]}
    far, near = medsym.sweep(family, tmp_path / "t.csv", workers=1, progress=False).rows()
    assert (far["status"].partition(":")[0], near["status"]) == ("undecided", "certified")
