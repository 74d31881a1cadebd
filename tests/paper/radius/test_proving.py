"""The whole proof, with no help from the search for the singularity."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import arb
from mpmath import mpc, mpf

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.paper.proof.disc import Disc
from medsym.paper.proof.singularities import candidates
from medsym.paper.radius import proving
from medsym.paper.radius.bounds import RadiusBounds
from medsym.paper.radius.findings import Singularity
from medsym.paper.radius.line import Line
from medsym.paper.radius.locating import FoldSearch
from medsym.paper.radius.patches import Patches
from medsym.proof.positivity import NotProvedError

DATA = Path(__file__).parents[2] / "data"
FOLD = json.loads((DATA / "known_radii.json").read_text())[3]
WRONG = Singularity("boundary", mpc(5), mpf(5), vanishing_weights=(0,))
gram = medsym.Ensemble.from_gram
pytestmark = pytest.mark.usefixtures("precise")


def proved(start, end, center=0, digits=30):
    bounds, singularity = proving.prove_radius(Line(start, end, center), digits, WRONG)
    return RadiusBounds(bounds), singularity


def assert_tight(bounds, radius):
    assert bounds.lower < radius <= bounds.upper < bounds.lower * (1 + mpf("1e-30"))


@pytest.fixture(scope="module")
def fold():
    """The answer on a line with a fold, and the arguments from which its kind was proved."""
    seen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proving, "candidates", lambda *a: seen.extend(a) or candidates(*a))
        return *proved(gram(FOLD["start"]), gram(FOLD["end"])), *seen


def test_a_wrong_position_and_kind_are_replaced(fold):
    bounds, singularity, *_ = fold
    assert (singularity.kind, singularity.proved, bounds.obstacle) == ("fold", True, None)
    assert abs(singularity.t - mpmath.mpmathify(FOLD["t"].replace("i", "j"))) < 1e-31


def test_a_cover_proves_nothing_past_its_fold(fold):
    *_, disc, crossings, upper = fold
    with working_precision(300):
        with pytest.raises(NotProvedError, match="branch point may lie"):
            Disc(disc.G, disc.Delta, disc.first, disc.sectors, upper * (1 + arb(1e-28)))
        with pytest.raises(NotProvedError, match="end before"):
            candidates(disc, crossings, abs(crossings[0]))


def test_the_truncation_error_holds_on_the_edge_at_a_singular_C():
    """For two states with equal priors, d² = (1 + √(1 − t²))/4."""
    bounds, _ = proved("identity", gram([[1, 1], [1, 1]]))

    def d(t):
        return (mpmath.sqrt(1 + t) + mpmath.sqrt(1 - t)) / mpmath.sqrt(8)

    terms = [mpmath.binomial(0.5, k) * (1 + (-1) ** k) / mpmath.sqrt(8) for k in range(301)]
    for order, t in [(0, bounds.lower), (300, bounds.lower), (5, mpf(0.5)), (21, mpf(-0.875))]:
        error = abs(mpmath.polyval(terms[order::-1], t) - d(t))
        assert error <= bounds.truncation_error(order, t) < (10 * error if t < 0.9 else 3)


def test_a_fold_along_a_face():
    case = json.loads((DATA / "radii_near_a_face.json").read_text())[1]
    bounds, singularity = proved(gram(case["start"]), gram(case["end"]))
    assert_tight(bounds, mpf(case["radius"]))
    assert abs(singularity.t / mpmath.mpmathify(case["t"].replace("i", "j")) - 1) < 1e-32


def test_a_fold_with_no_chart_is_enclosed_by_a_loop_and_not_called_proved(monkeypatch):
    def refuse(*_):
        raise NotProvedError

    monkeypatch.setattr(Patches, "fold_near", refuse)
    bounds, singularity = proved(gram(FOLD["start"]), gram(FOLD["end"]), digits=3)
    assert bounds.lower < mpf(FOLD["radius"]) < bounds.upper < 1.001 * bounds.lower
    assert singularity is WRONG
    assert "near t = -0.18412" in bounds.obstacle


def test_the_limit_on_work_leaves_true_bounds(monkeypatch):
    monkeypatch.setattr(proving, "_MOST_WORK", 3e5)
    bounds, singularity = proved(gram(FOLD["start"]), gram(FOLD["end"]))
    assert 0.3 < bounds.lower < mpf(FOLD["radius"])
    assert abs(bounds.upper - mpf(FOLD["boundary_distance"])) < 1e-30
    assert singularity is WRONG
    assert "limit on work" in bounds.obstacle


def test_a_tie_is_named_and_a_near_tie_is_decided():
    bounds, singularity = proved("identity", gram([[3, 1], [1, 1]]))
    assert_tight(bounds, mpmath.sqrt(2))
    assert "t = -1.41421 and 1.41421 tie" in bounds.obstacle
    bounds, singularity = proved("identity", gram([[3, 1], [1, 1]]), "-1e-28")
    assert_tight(bounds, mpmath.sqrt(2) - mpf("1e-28"))
    assert (bounds.obstacle, singularity.vanishing_weights) == (None, (0,))


def test_a_double_eigenvalue_is_simple_within_its_symmetry():
    bounds, singularity = proved(gram(np.eye(3) + 1), gram(np.ones((3, 3))))
    assert_tight(bounds, 1)
    assert (singularity.proved, singularity.C_is_singular) == (True, True)


def test_two_weights_that_vanish_together_are_not_proved():
    bounds, singularity = proved("identity", gram(np.diag([1, 1, 2])), 2, digits=5)
    assert 1.9999 < bounds.lower < 2 <= bounds.upper < 2.0001
    assert singularity is WRONG
    assert "not simple" in bounds.obstacle


def test_a_complex_line_of_floats_about_another_center():
    A = np.random.default_rng(2).normal(size=(2, 3, 8)).view(complex)
    start, end = ((B + B.conj().T) / 2 for B in A @ A.conj().transpose(0, 2, 1))
    bounds, singularity = proved(gram(start), gram(end), "0.3")
    Delta = end / np.trace(end) - start / np.trace(start)
    rates = np.linalg.eigvals(np.linalg.solve(start / np.trace(start) + 0.3 * Delta, Delta))
    assert float(singularity.t.real) == pytest.approx(0.3 - 1 / max(rates, key=abs).real)
    assert_tight(bounds, singularity.distance)


def test_a_weight_far_below_the_others():
    """det G(t) = 0 at t = −2·10⁻⁶⁰, to 59 digits."""
    bounds, singularity = proved(gram([[1, 0], [0, "1e-60"]]), gram([[2, 1], [1, 2]]))
    assert abs(bounds.lower / mpf("2e-60") - 1) < 1e-30
    assert (singularity.proved, singularity.vanishing_weights) == (True, (1,))


def test_many_states_get_a_lower_bound_from_one_cell():
    bounds, singularity = proved("identity", gram(np.eye(9) + 1))
    assert 0.1 < bounds.lower < 0.25 <= bounds.upper < 0.2501
    assert singularity is WRONG


def test_a_rough_guess_at_the_fold_proves_none_of_its_digits(monkeypatch):
    honest = Patches.fold_near

    def rough(self, cell, bits):
        (t, Y), place = honest(self, cell, bits)
        Y, (i, j) = Y * 1, divmod(place, self.size)
        Y[j, i] = Y[i, j] = Y[i, j] + arb(1e-9)
        return (t, Y.mid()), place

    monkeypatch.setattr(Patches, "fold_near", rough)
    bounds, singularity = proved(gram(FOLD["start"]), gram(FOLD["end"]))
    assert bounds.lower < mpf(FOLD["radius"]) < bounds.upper
    assert singularity is WRONG
    assert "not enclosed to these digits" in bounds.obstacle


def test_the_proof_finds_a_fold_that_the_search_has_lost(monkeypatch):
    def lost(self, margin):
        raise medsym.UndecidedError

    monkeypatch.setattr(FoldSearch, "sweep", lost)
    result = medsym.radius(gram(FOLD["start"]), gram(FOLD["end"]), 10, order=40)
    assert (result.singularity.kind, result.singularity.proved) == ("fold", True)
    assert result.bounds.lower < mpf(FOLD["radius"]) < result.bounds.upper
