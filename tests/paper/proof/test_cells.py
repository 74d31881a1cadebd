"""Cells and charts on a line with a closed form. Each refusal removes one hypothesis.

For G = [[1, t], [t, 1]]/2 and s = ±√(1 − t²), the roots are w = (1 + s)/4 and C₁₂ = t/(1 + s).
"""

import mpmath
import numpy as np
import pytest
from flint import acb, acb_mat, arb

import medsym
from medsym.arithmetic.approx import from_floats, to_floats
from medsym.arithmetic.balls import norm_bound, working_precision
from medsym.inputs.ensemble import problem_of
from medsym.paper.proof.cell import Cell
from medsym.paper.proof.chart import Chart
from medsym.paper.proof.disc import Disc, Sector
from medsym.paper.proof.linearisation import coercive_bound, dense_bound
from medsym.paper.proof.pattern import Pattern, pattern_of
from medsym.paper.proof.singularities import crossing, loop_bound
from medsym.proof.positivity import NotProvedError

G, DELTA = acb_mat([[0.5, 0], [0, 0.5]]), acb_mat([[0, 0.5], [0.5, 0]])
EVEN = Pattern(2, [0, 1, 1, 0])
SECTORS = [Sector(k / 16, (k + 1) / 16, ()) for k in range(16)]


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200), mpmath.workdps(70):
        yield


def taylor(f, terms):
    """From values on the unit circle."""
    values = [f(acb(k / 64).exp_pi_i()) for k in range(128)]
    return [z.mid() / 128 for z in acb.dft(values)[:terms]]


def matrices(w, c):
    return [acb_mat([[a, b], [b, a]]) for a, b in zip(w, c, strict=True)]


def cell(center, radius, sign=1, terms=40, **options):
    def s(tau):
        t, at = center + radius * tau, acb(center)
        return sign * (1 - at * at).sqrt() * ((1 - t * t) / (1 - at * at)).sqrt()

    w = taylor(lambda tau: (1 + s(tau)) / 4, terms)
    c = taylor(lambda tau: (center + radius * tau) / (1 + s(tau)), terms)
    Y = matrices(w, c) if acb(center).imag != 0 else [acb_mat(Y.real) for Y in matrices(w, c)]
    return Cell(G, DELTA, acb(center), arb(radius), Y, EVEN, **options)


def chart(center=1, step=0.125, shift=0, pattern=EVEN, terms=30):
    """With c = C₁₂ as the parameter, w = 1/(2 + 2c²) and t = 2c/(1 + c²)."""
    c = [acb(center), acb(step), *[acb(0)] * (terms - 2)]
    w = taylor(lambda tau: 1 / (2 + 2 * (center + step * tau) ** 2), terms)
    t = taylor(lambda tau: 2 / (center + step * tau + 1 / (center + step * tau)), terms)
    return Chart(G, DELTA, [t[0] + shift, *t[1:]], matrices(w, c), 1, pattern)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("t", [0, 0.5, -0.25 + 0.375j])
def test_a_cell_holds_the_root(t, dense):
    Y, error = cell(0, 0.5, terms=16, dense=dense).at(acb(t))
    s = (1 - acb(t) ** 2).sqrt()
    assert norm_bound(Y - matrices([(1 + s) / 4], [t / (1 + s)])[0]) < error < 1e-4


@pytest.mark.parametrize(("radius", "terms"), [(1.001, 100), (0.5, 4)])
def test_no_cell_over_a_singularity_or_with_too_few_terms(radius, terms):
    with pytest.raises(NotProvedError):
        cell(0, radius, terms=terms)


def test_no_cell_over_a_point_where_only_the_jacobian_is_singular():
    """The root is exactly C = I and w = (t, 2t), and J vanishes on E₁₂ at t = 0."""
    Delta = acb_mat([[1, 0], [0, 2]])

    def about_one(radius):
        return Cell(G * 0, Delta, acb(1), arb(radius), [Delta, Delta * radius, *[G * 0] * 20])

    assert about_one(0.5).error() == 0
    with pytest.raises(NotProvedError, match="regular"):
        about_one(1.001)


def test_cells_join_only_on_one_branch():
    first = cell(0, 0.5)
    assert first.joins(cell(0.625, 0.1875))
    assert first.joins(cell(0.5j, 0.25))
    assert not first.joins(cell(0.625, 0.1875, sign=-1))
    assert not first.joins(cell(0.75, 0.125))


def test_only_the_optimum_is_positive():
    assert cell(0.5, 0.125).is_positive()
    assert not cell(0.5, 0.125, sign=-1).is_positive(0)
    assert not cell(0.5j, 0.125).is_positive(0)


def jacobian_by_differences(Y):
    def F(Y):
        C = Y - np.diag(np.diag(Y)) + np.eye(len(Y))
        return (C * np.diag(Y)) @ C

    steps = 1e-5 * np.eye(Y.size).reshape(-1, *Y.shape)
    return np.array([(F(Y + E) - F(Y - E)).ravel() / 2e-5 for E in steps]).T


@pytest.mark.parametrize("seed", range(12))
def test_both_bounds_on_the_inverse_hold(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 3
    noise = (rng.normal(size=(2, n, n)) + 1j * rng.normal(size=(2, n, n))) / n
    w = 10.0 ** rng.uniform(-2, 0, n)
    Y = [0.05 * noise[0] + 0.4, 0.08 * noise[1]]
    np.fill_diagonal(Y[0], w)
    np.fill_diagonal(Y[1], 0.5 * w * np.exp(1j * rng.uniform(0, 7, n)))
    worst = max(
        np.linalg.norm(np.linalg.inv(jacobian_by_differences(Y[0] + tau * Y[1])), 2)
        for tau in np.exp(1j * np.arange(20))
    )
    terms = [*map(from_floats, Y), *[acb_mat(n, n)] * 4]
    assert worst < dense_bound(terms, Pattern(n)) < 100 * worst
    assert worst < coercive_bound(terms)


def test_a_pattern_is_kept_by_the_equations():
    def pattern(*grams):
        return pattern_of([problem_of(medsym.Ensemble.from_gram(gram)) for gram in grams])

    path = [[2, 1, 0], [1, 2, 1], [0, 1, 2]]
    found = pattern(np.eye(3), path)
    assert found.labels == [0, 1, 2, 1, 3, 1, 2, 1, 0]
    Y = to_floats(found.filled([acb(0.3), acb(0.7j), acb(-0.2), acb(0.9)]))
    image = jacobian_by_differences(Y) @ Y.ravel()
    assert np.allclose(image, image[found.leaders][found.labels])
    path[2][2] = "2+1e-90"
    assert pattern(np.eye(3), path).labels == [0, 1, 2, 1, 3, 4, 2, 4, 5]
    assert pattern([[2, "i"], ["-i", 2]]).labels == [0, 1, 2, 0]


@pytest.mark.parametrize(("center", "width"), [(1, 1e-25), (1.001, 1e-4)])
def test_a_chart_encloses_its_branch_point(center, width):
    singular = chart(center).singular
    assert singular.contains(1)
    assert singular.rad() < width


def test_a_chart_at_a_slightly_wrong_position_still_encloses_the_right_one():
    assert chart(shift=1e-20).singular.contains(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shift": 0.01}, "near enough"),
        ({"center": 0.75}, "turn back"),
        ({"step": 0.375}, "turn back"),
        ({"pattern": Pattern(2)}, "Jacobian"),
    ],
)
def test_false_charts(options, message):
    with pytest.raises(NotProvedError, match=message):
        chart(**options)


def test_a_chart_holds_both_its_branches_and_nothing_else():
    at_one, t = chart(), 1 - 2**-10
    assert all(at_one.holds(cell(t, 2**-12, sign), acb(t)) for sign in (1, -1))
    assert not at_one.holds(cell(0.9, 0.03), acb(0.9))
    # At this t the line of another Δ has a root with the same C, and other weights.
    near = cell(t, 2**-12)
    scaled = [acb_mat([[2 * Y[0, 0], Y[0, 1]], [Y[1, 0], 2 * Y[1, 1]]]) for Y in near.Y]
    assert not at_one.holds(Cell(G * 2, DELTA * 2, near.center, near.radius, scaled, EVEN), acb(t))


def test_false_discs():
    first = cell(0, 0.5)
    assert Disc(G, DELTA, first, SECTORS, arb(0.46)).charts() == []

    def through(patch):
        return [SECTORS[0]._replace(steps=((arb(0.45), patch),)), *SECTORS[1:]]

    Disc(G, DELTA, first, through(cell(0.5, 0.25)), arb(0.46))
    for start, sectors, radius, message in [
        (first, SECTORS, 0.47, "leaves its patch"),
        (first, SECTORS, 1.001, "edge of the disc"),
        (first, SECTORS[:7] + SECTORS[8:], 0.4, "do not fill"),
        (first, SECTORS[:-1], 0.4, "do not fill"),
        (first, through(cell(0.5, 0.25, sign=-1, terms=60)), 0.46, "one branch"),
        (cell(0.01, 0.5), SECTORS, 0.4, "optimum"),
    ]:
        with pytest.raises(NotProvedError, match=message):
            Disc(G, DELTA, start, sectors, arb(radius))


def test_a_disc_must_start_at_the_optimum():
    other = cell(0.5, 0.125, sign=-1)
    moved = Cell(G + DELTA / 2, DELTA, acb(0), other.radius, other.Y, EVEN)
    with pytest.raises(NotProvedError, match="optimum"):
        Disc(G + DELTA / 2, DELTA, moved, SECTORS, arb(0.1))


def test_a_loop_round_nothing_bounds_nothing():
    disc = Disc(G, DELTA, cell(0, 0.5), SECTORS, arb(0.4))
    with pytest.raises(NotProvedError, match="another root"):
        loop_bound(disc, SECTORS[0], [cell(0.25j, 0.375), cell(0.25, 0.25)])
    with pytest.raises(NotProvedError, match="one branch"):
        loop_bound(disc, SECTORS[0], [cell(0.25j, 0.375), cell(0.375, 0.125, sign=-1)])


def test_a_crossing_needs_the_right_vector():
    slack = arb(1e-20)
    assert crossing(G, DELTA, acb_mat([[1], [1]]), slack).contains(-1)
    assert crossing(G, DELTA, acb_mat([[1], [-1]]), slack).contains(1)
    for gram, v in [(G, [[1], [1.001]]), (G, [[1], [0]]), (G + DELTA * 2, [[1], [1]])]:
        with pytest.raises(NotProvedError):
            crossing(gram, DELTA, acb_mat(v), slack)
