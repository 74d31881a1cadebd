"""The polar iteration, on operators whose optimum is planted."""

import numpy as np
import pytest

from medsym.arithmetic.approx import to_floats
from medsym.search.iteration import iterate
from medsym.search.polar.optimum import ascent_for
from tests.planted_operators import plant_operators


def test_an_outcome_that_was_dropped_comes_back_before_the_rest_has_settled():
    plant = plant_operators(1, [3, 2, 2])
    ascent = ascent_for([to_floats(A) + 4 * np.eye(7) for A in plant.operators()])
    ascent._keep(ascent.point.owners != 1)
    # No step is below the tolerance zero, so only the looks on the way can find it.
    iterate(ascent.steps(0), tolerance=0, most_steps=80)
    assert np.bincount(ascent.point.owners).tolist() == [3, 2, 2]
    assert ascent.point.z.sum() == pytest.approx(float(plant.optimum) + 28, abs=1e-10)
