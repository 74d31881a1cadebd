"""The search for the nearest singularity, and the coefficients that it starts from."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb

from medsym import Ensemble
from medsym.arithmetic.balls import working_precision
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.radius.coefficients import expand, joint_estimates
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.radius.line import Line
from medsym.paper.radius.locating import FoldSearch, seen_singularities

FACES = json.loads((Path(__file__).parents[2] / "data" / "radii_near_a_face.json").read_text())
BITS = 900


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(BITS):
        yield


def series_of(start, end, order):
    G, Delta = Line(Ensemble.from_gram(start), Ensemble.from_gram(end)).balls()
    return expand(PolynomialSystem(BITS), G, Delta, arb(0), order), G, Delta


def search_of(start, end, order=60):
    series, G, Delta = series_of(start, end, order)
    return series, FoldSearch(series, G, Delta, abs(approx_crossings(G, Delta)[0].offset))


def random_gram(size, seed):
    A = np.random.default_rng(seed).integers(-3, 4, (size, size, 2)) @ [1, 1j]
    return A @ A.conj().T + np.eye(size)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (random_gram(4, 1), random_gram(4, 2)),
        (np.eye(3), random_gram(3, 3)),
        (np.eye(4) + 1, np.eye(4) + 3),
        (FACES[2]["start"], FACES[2]["end"]),
    ],
)
def test_the_coefficients_are_those_of_the_papers_recursion(start, end):
    ours = series_of(start, end, 25)[0]
    papers = Expansion(ours.system, ours.G, ours.Delta, ours.center, ours.x[0], 25)
    for a, b, size in zip(ours.x, papers.x, papers.sizes, strict=True):
        assert np.abs(np.subtract(a, b)).max() < 1e-150 * size


@pytest.mark.parametrize("is_blind", [False, True])
@pytest.mark.parametrize("case", FACES, ids=lambda case: case["name"])
def test_folds_along_a_face(case, is_blind):
    series, search = search_of(case["start"], case["end"])
    search.try_sightings([] if is_blind else seen_singularities(series, 60))
    assert search.sweep(1e-6)
    real, _, imag = case["t"][:-1].partition("+")
    assert abs(search.fold / acb(real, imag) - 1) < 1e-40


@pytest.mark.parametrize("case", FACES[:2], ids=lambda case: case["name"])
def test_estimates_along_a_face_cover_the_radius(case):
    """A real fold of another sheet is nearer: at t = 0.1829 for the first."""
    estimates = joint_estimates(series_of(case["start"], case["end"], 100)[0], 100)
    assert estimates[0].error < 1e-20
    for estimate in estimates:
        assert abs(arb(estimate.radius) - arb(case["radius"])) < arb(estimate.error) + 1e-42


def test_a_fold_of_another_sheet_deep_inside_the_disc_is_passed_over():
    case, center = FACES[1], "0.00068"
    line = Line(Ensemble.from_gram(case["start"]), Ensemble.from_gram(case["end"]), center)
    best = joint_estimates(expand(PolynomialSystem(BITS), *line.balls(), arb(0), 48), 40)[0]
    radius = abs(complex(case["t"].replace("i", "j")) - float(center))
    assert abs(best.radius - radius) < best.error + 1e-18 < radius / 100


def test_tied_folds_are_all_found():
    """Two copies of a line, orthogonal to each other, of which one runs backwards."""
    start, end = (np.array(FACES[0][key], object) for key in ("start", "end"))
    start, end = (np.vectorize(Fraction)(A) for A in (start, end))
    start, end, zero = start / start.trace(), end / end.trace(), np.zeros((3, 3), int)
    both = np.block([[start, zero], [zero, start]])
    change = np.block([[end - start, zero], [zero, start - end]]) / 10
    series, search = search_of(both.tolist(), (both + change).tolist(), 100)
    search.try_sightings(seen_singularities(series, 100), 1.1)
    first, second = search.folds
    assert abs(first.t + second.t.conjugate()) < 1e-40
    assert abs(search.reach / arb(FACES[0]["radius"]) - 10) < 1e-38
