from fractions import Fraction

import numpy as np
import pytest

from medsym.arithmetic.shortest import shortest_decimals

COUNT = 4000
ROUND = np.concatenate([2.0 ** np.arange(-30, 60), 10.0 ** np.arange(-8, 18)])
KINDS = {
    "any size": lambda rng: rng.normal(size=COUNT) * 10.0 ** rng.integers(-9, 19, COUNT),
    "short": lambda rng: np.array(
        [float(f"{x:.{k % 17}e}") for k, x in enumerate(rng.lognormal(0, 8, COUNT))]
    ),
    # These often lie halfway between two decimals.
    "few bits": lambda rng: (
        rng.integers(-(2**20), 2**20, COUNT) / 2.0 ** rng.integers(0, 40, COUNT)
    ),
    "large": lambda rng: rng.uniform(1e12, 1e16, COUNT),
    "borders": lambda rng: np.concatenate(
        [ROUND + k * np.spacing(ROUND) / 2 for k in range(-9, 9)]
    ),
    "extremes": lambda rng: np.tile([0, -0.0, 5e-324, -1.7e308, 1e-6, 1e15], 10),
}


@pytest.mark.parametrize("kind", KINDS)
def test_they_are_the_decimals_of_repr(kind):
    floats = KINDS[kind](np.random.default_rng(0))
    found = [Fraction(int(x.p), int(x.q)) for x in shortest_decimals(floats)]
    assert found == [Fraction(repr(x)) for x in floats.tolist()]
