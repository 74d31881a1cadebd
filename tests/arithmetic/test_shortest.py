from fractions import Fraction

import numpy as np
import pytest

from medsym.arithmetic.shortest import shortest_decimals, shortest_integers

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


@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize("kind", KINDS)
def test_a_matrix_over_one_denominator_has_the_same_decimals(kind, unit):
    rng = np.random.default_rng(1)
    floats = np.concatenate([KINDS[kind](rng), [0, 1.2345678901234567e-23 * (kind == "any size")]])
    floats = rng.choice(floats[(abs(floats) < 1e15) & (abs(floats) != 5e-324)], (2, 50, 90))
    A = floats[0] + unit * floats[1] if unit == 1j else floats[0]
    found = [(str(z.real), str(z.imag)) for row in shortest_integers(A) for z in row]
    spelt = [(repr(z.real), repr(z.imag)) for z in A.ravel().tolist()]
    assert found == [(str(Fraction(x)), str(Fraction(y))) for x, y in spelt]


@pytest.mark.parametrize("extreme", [5e-324, 1e-30, 1e300])
def test_a_matrix_of_extreme_floats_gets_no_long_denominator(extreme):
    assert shortest_integers(np.array([[1, extreme]])) is None
