"""For pure states, neither checker accepts a false claim, and they agree on damaged files."""

import copy
import json
import random
from fractions import Fraction

import pytest

import medsym
from tests.standalone.mutants import numbers, places
from tests.standalone.verdicts import LIBRARY, both, load

SMALL = [x for x in LIBRARY if x.parent.name == "certificates" and x.stat().st_size < 25000]
VERSION_2 = [
    {"family": "qam", "order": 4, "photons": "1e-200"},
    {"family": "coherent", "amplitudes": [0, "1e-150", "-1e-150", 1, -1]},
    {"gram": [[1, 1, 1, 0], [1, "1+1e-400", 1, 0], [1, 1, "1+1e-300", 0], [0, 0, 0, 0]]},
    {"overlaps": [[1, "1-1e-400", "0.5"], ["1-1e-400", 1, "0.5"], ["0.5", "0.5", 1]]},
]


@pytest.fixture(scope="module", params=[*SMALL, *VERSION_2], ids=lambda x: getattr(x, "stem", None))
def certificate(request):
    if isinstance(request.param, dict):
        solution = medsym.solve(medsym.Ensemble(request.param), digits=15)
        written = solution.certificate(probabilities_only=True)
        assert written["version"] == 2
        return written
    return load(request.param)


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


def beside(bounds, units):
    """Bounds that miss these, by a few units in their last place."""
    lower, upper = Fraction(bounds["lower"]), Fraction(bounds["upper"])
    step = units * (upper - lower or Fraction(1, 10**60))
    moved = (upper + step / 2, upper + step) if units > 0 else (lower + step, lower + step / 2)
    return {"lower": str(moved[0]), "upper": str(moved[1])}


def test_moved_claims_are_rejected(certificate, rng):
    for name, claim in certificate["claims"].items():
        if name in ("residual", "X_error"):
            continue
        moved, units = copy.deepcopy(claim), rng.choice([-3, -1, 1, 3])
        if isinstance(claim, list):
            i = rng.randrange(len(claim))
            moved[i] = beside(claim[i], units)
        else:
            moved = beside(claim, units)
        assert both(certificate | {"claims": {name: moved}}) == (1, 1), (name, moved)


def test_a_changed_witness_proves_no_false_claim(certificate, rng):
    for size in ("1e-70", "1e-40", "1e-3"):
        mutant, units = copy.deepcopy(certificate), rng.choice([-1, 1])
        parent, key = rng.choice(numbers(mutant["witness"]))
        parent[key] = f"{parent[key]}{rng.choice('+-')}{size}"
        claim = beside(certificate["claims"]["success_probability"], units)
        assert both(mutant | {"claims": {"success_probability": claim}}) == (1, 1), mutant


@pytest.mark.parametrize("factor", ["1.000001", "0.999999"])
def test_a_witness_that_is_scaled_with_its_claim_is_rejected(certificate, factor):
    """The claim is false, and it is what the witness gives if one inequality is not checked."""
    mutant = copy.deepcopy(certificate)
    witness, claim = mutant["witness"], mutant["claims"]["success_probability"]
    scaled = {key: witness[key] for key in ("w", "Z", "M") if key in witness}
    for parent, key in numbers(scaled):
        parent[key] = f"({parent[key]})*{factor}"
    nearer = (1 + 3 * Fraction(factor)) / 4
    false = {"lower": 0, "upper": 2} | (
        {"lower": f"{claim['upper']}*{nearer}"}
        if nearer > 1
        else {"upper": f"{claim['lower']}*{nearer}"}
    )
    assert both(mutant | {"claims": {"success_probability": false}}) == (1, 1)


def test_claims_that_are_accepted_for_a_changed_problem_are_true(certificate, rng):
    for size in ("1e-75", "1e-20", "0.1"):
        mutant = copy.deepcopy(certificate)
        claim = mutant["claims"]["success_probability"]
        mutant["claims"] = {"success_probability": claim}
        parent, key = rng.choice(numbers(mutant["problem"]))
        parent[key] = f"{parent[key]}+{size}"
        if 0 in both(mutant):
            truth = medsym.solve(medsym.Ensemble(mutant["problem"]), digits=70)
            bounds = truth.certificate(probabilities_only=True)["claims"]["success_probability"]
            assert Fraction(claim["lower"]) <= Fraction(bounds["upper"])
            assert Fraction(bounds["lower"]) <= Fraction(claim["upper"])


def test_an_unknown_key_is_refused_at_any_depth(certificate, rng):
    mutant = copy.deepcopy(certificate)
    parent = rng.choice([parent for parent, _ in places(mutant) if isinstance(parent, dict)])
    parent["purity"] = rng.choice(["1", {"lower": "0", "upper": "1"}, [["1"]]])
    assert both(mutant) == (2, 2)


def test_changed_shapes_get_one_verdict(certificate, rng):
    for _ in range(4):
        mutant = copy.deepcopy(certificate)
        parent, key = rng.choice(list(places(mutant)))
        change = rng.choice(["drop", "repeat", "wrap", "replace"])
        if change == "drop":
            del parent[key]
        elif change == "repeat" and isinstance(parent, list):
            parent.append(parent[key])
        else:
            parent[key] = [parent[key]] if change == "wrap" else rng.choice([[], {}, True, "x"])
        first, second = both(mutant)
        assert (first == 0) == (second == 0), json.dumps(mutant)
