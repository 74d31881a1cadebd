"""Both checkers accept whatever medsym writes."""

import random
from fractions import Fraction

import pytest

import medsym
from tests.planted import plant, plant_near_the_boundary, plant_singular
from tests.standalone.verdicts import LIBRARY, ROOT, both, load

STORED = [
    *LIBRARY,
    *sorted(ROOT.glob("tests/data/certificate*.json")),
    *sorted(ROOT.glob("tests/data/version_2/*.json")),
    *sorted(ROOT.glob("tests/release/samples/**/*.certificate.json")),
]
C, W = "exp(-1)", "exp(2*pi*i/3)"
FORMULAS = [
    {"states": [["cos(1)", "sin(1)*exp(i/3)"], ["log(2+i)", "2^pi"], ["(1+i)^(1/3)", "i^i"]]},
    {"states": [["sqrt(-pi)", "log(-exp(1))"], ["(-8)^(1/3)", "sqrt(cos(2))"]]},
    {"states": [["sqrt((i*sqrt(2))^2)", "sqrt(sqrt(2)^2-2)"], ["0^0", "exp(i*pi)^-3"]]},
    {"states": [["1e-300", "2e-300"], ["1e300", "-1e299"]], "priors": ["pi", "-exp(i*pi)"]},
    {"states": [[1, 0], [1, 1], [1, 2]], "priors": [1, "cos(pi/2)", 2]},
    {"states": [["cos(1)", "sin(1)"]]},
    {"weighted_states": [["exp(-200)", 0], [0, 0], ["exp(-200)", "exp(-201)"]]},
    # Orthogonal, which no ball can show.
    {"states": [["cos(1)", "sin(1)", 0], [0, 0, "pi"]], "priors": [1, 2]},
    {"states": [["cos(pi/7)", "sin(pi/7)"], ["-sin(pi/7)", "cos(pi/7)"]]},
    {"states": [[1, "sqrt(2+sqrt(3))"], ["(sqrt(2)+sqrt(6))/2", -1]], "priors": ["sqrt(2)", 1]},
    {"states": [[1, "(1+i)^(1/3)"], ["(1-i)^(1/3)", -1]]},
    {"states": [[1, 0], [1, 1], [0, 1]], "priors": [1, 0, 2]},
    {"gram": [["0.1", 0, 0], [0, 0, 0], [0, 0, "0.3"]]},
    {"gram": [["0.1", 0], [0, "0.3"]]},
    {"family": "change_point", "length": 3, "overlap": "sqrt(2)^2-2"},
    # Typed matrices of lower rank.
    {"overlaps": [[1, "sqrt(1/2)", 0], ["sqrt(1/2)", 1, "sqrt(1/2)"], [0, "sqrt(1/2)", 1]]},
    {"gram": [[2, f"1+{W}", f"1+1/{W}"], [f"1+1/{W}", 2, f"1+{W}"], [f"1+{W}", f"1+1/{W}", 2]]},
    {"overlaps": [[1, 1, C], [1, 1, C], [C, C, 1]], "priors": [1, 2, 3]},
    {"overlaps": [[1, C, C], [C, 1, C], [C, C, 1]], "priors": [1, 0, 3]},
    {"gram": [[1, 1, C, 0], [1, 1, C, 0], [C, C, 3, 0], [0, 0, 0, 0]]},
    {"gram": [[1, 1, 1, 0], [1, "1+1e-400", 1, 0], [1, 1, "1+1e-300", 0], [0, 0, 0, 0]]},
    {"gram": [["2e-500", "1e-500"], ["1e-500", "3e-500"]]},
    # The witness can be exact.
    {"gram": [[5, 3], [3, 5]]},
    {"gram": [[5, 4, 0], [4, 5, 0], [0, 0, 6]]},
    {"gram": [[15, 12, 0], [12, 15, 0], [0, 0, 18]]},
    {"weighted_states": [[3, 1, 0, 0, 0], [3, -1, 0, 0, 0], [0, 0, 2, 2, 2]]},
    {"weighted_states": [[2, 1, 0, 0], [1, 2, 0, 0], [0, 0, 1, 1], [0, 0, 0, 0]]},
    {"states": [[1, 0], [1, 0]]},
    # The families, at the ends of their ranges too.
    {"family": "psk", "order": 1, "photons": "pi"},
    {"family": "psk", "order": 3, "photons": "sqrt(2)^2-2"},
    {"family": "psk", "order": 8, "photons": "1e-30"},
    {"family": "psk", "order": 2, "photons": 200},
    {"family": "qam", "order": 9, "photons": "1e-20"},
    {"family": "qam", "order": 4, "photons": "log(3)", "priors": [1, 2, 3, 4]},
    {"family": "ppm", "order": 3, "photons": 0},
    {"family": "coherent", "amplitudes": [0, "exp(i)", "exp(i)", "1e5"]},
    {"family": "equiangular", "size": 4, "overlap": "-1/3"},
    {"family": "equiangular", "size": 3, "overlap": "cos(2*pi/3)"},
    {"family": "change_point", "length": 4, "overlap": -1},
    {"family": "change_point", "length": 4, "overlap": "-cos(1)"},
    {"family": "gaussian_psf", "positions": [0, "1e-40", "pi", "pi"], "width": "sqrt(2)"},
]


def written(document, digits):
    """Both kinds of certificate for an ensemble."""
    solution = medsym.solve(medsym.Ensemble(document), digits=digits)
    return [solution.certificate(probabilities_only=True), solution.certificate()]


def seeded(seed):
    rng = random.Random(seed)
    size, real = rng.randint(2, 6), rng.random() < 0.3
    planted = [
        lambda: plant(seed, size, spread=rng.choice([0, 40]), real=real),
        lambda: plant(seed, size, least=Fraction(1, 10**30), real=real),
        lambda: plant_singular(seed, size + 2, 2, idle=size % 3, ties=size % 3 // 2, real=real),
        lambda: plant_near_the_boundary(seed, 5),
    ][seed % 4]()
    return planted.document(rng.choice(["gram", "weighted_states"])), rng.choice([3, 12, 40])


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_stored_certificates(path):
    assert both(load(path)) == (0, 0)


@pytest.mark.parametrize("document", FORMULAS, ids=str)
def test_formulas_and_families(document):
    assert [both(certificate) for certificate in written(document, 12)] == [(0, 0)] * 2


@pytest.mark.parametrize("seed", range(24))
def test_seeded_ensembles(seed):
    assert [both(certificate) for certificate in written(*seeded(seed))] == [(0, 0)] * 2
