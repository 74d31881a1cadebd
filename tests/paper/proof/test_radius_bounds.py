"""Each test removes one thing that the lower bound needs."""

import mpmath
import numpy as np
import pytest
from flint import acb_mat, arb, arb_poly, fmpq

from medsym.arithmetic.balls import working_precision
from medsym.paper.equations.codegen import load_generated
from medsym.paper.proof import radius_bounds
from medsym.paper.proof.radius_bounds import distance_to_series, lipschitz_bound, upper_bound
from medsym.proof.positivity import NotProvedError


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200), mpmath.workdps(70):
        yield


def diagonal_line(r, terms, signs=(1, 1)):
    """G = diag(1 + rτ, 1 − rτ)/2 has dᵢ = √Gᵢᵢ, which converge for r ≤ 1."""

    def root(slope, sign):
        return arb_poly(
            [sign * arb(mpmath.binomial(0.5, k) * slope**k / mpmath.sqrt(2)) for k in range(terms)]
        )

    r = mpmath.mpf(r)
    x = [[root(r, signs[0]), arb_poly()], [arb_poly(), root(-r, signs[1])]]
    return acb_mat([[1, 0], [0, 1]]) / 2, acb_mat([[arb(r), 0], [0, -arb(r)]]) / 2, x


@pytest.mark.parametrize(("r", "terms"), [(0.25, 10), (0.5, 20), (0.875, 150)])
def test_the_distance_covers_the_missing_tail(r, terms):
    tail = mpmath.fsum(
        abs(mpmath.binomial(0.5, k)) * r**k for k in range(terms, 2000)
    ) / mpmath.sqrt(2)
    assert tail <= float(distance_to_series(*diagonal_line(r, terms))) < 1e4 * tail


@pytest.mark.parametrize("terms", [3, 20, 200])
@pytest.mark.parametrize("r", [1.001, 1.25])
def test_no_radius_past_the_true_one_is_proved(r, terms):
    with pytest.raises(NotProvedError):
        distance_to_series(*diagonal_line(r, terms))


def test_a_short_series_is_refused():
    with pytest.raises(NotProvedError, match="near a root"):
        distance_to_series(*diagonal_line(0.5, 4))


def test_a_false_inverse_is_refused(monkeypatch):
    zero = [[arb_poly() for _ in range(4)] for _ in range(4)]
    monkeypatch.setattr(radius_bounds, "_guess_inverse", lambda J, length: zero)
    with pytest.raises(NotProvedError, match="invert"):
        distance_to_series(*diagonal_line(1.25, 20))


def test_another_sheet_is_refused():
    with pytest.raises(NotProvedError, match="positive"):
        distance_to_series(*diagonal_line(0.5, 40, signs=(1, -1)))


@pytest.mark.parametrize("seed", range(20))
def test_the_lipschitz_bound_against_the_generated_jacobian(seed):
    rng, code = np.random.default_rng(seed), load_generated("numpy")
    size, scale = 1 + seed % 4, rng.choice([0.1, 1, 10])
    x, y = rng.choice([-scale, scale], (size, size)) * rng.uniform(0.9, 1, (2, size, size))
    A = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
    G = (A + A.conj().T) * rng.choice([0.1, 1000])
    change = np.abs(code.jacobian(G, x) - code.jacobian(G, y)).sum(axis=1).max()
    assert (
        change
        <= float(lipschitz_bound(size, arb(scale), arb(np.abs(G).max()))) * np.abs(x - y).max()
    )


def test_any_vector_gives_an_upper_bound_but_only_inside_the_cone():
    G, Delta, _ = diagonal_line(0.5, 1)
    assert upper_bound(G, Delta, acb_mat([[1], [0]])) == 2
    assert upper_bound(G, Delta, acb_mat([[2], [1]])).contains(fmpq(10, 3))
    with pytest.raises(NotProvedError):
        upper_bound(G, Delta, acb_mat([[1], [1]]))
    with pytest.raises(NotProvedError):
        upper_bound(G + Delta * 3, Delta, acb_mat([[1], [0]]))
