"""Certificates with a basis: each condition of the checker, broken one at a time."""

import copy
import random
from fractions import Fraction
from pathlib import Path

import pytest

import medsym
from medsym import CertificateError, Ensemble, InputError
from medsym.arithmetic.balls import exact_bounds, working_precision
from medsym.proof.certificate import read_certificate
from medsym.proof.rank import is_spanned_by
from medsym.proof.span import SpanBracket
from tests.planted import fraction, plant_singular

# The trine, whose P_s is 2/3, with a witness written by hand.
TRINE = {
    "format": "medsym-certificate",
    "version": 1,
    "claims": {"success_probability": {"lower": "0.659", "upper": "0.667"}},
    "problem": {"gram": [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]},
    "witness": {"basis": [1, 2], "C": [[1, "-1/2"], ["-1/2", 1]], "w": ["0.22"] * 3},
}


def changed(**parts):
    certificate = copy.deepcopy(TRINE)
    for name, value in parts.items():
        (certificate if name in certificate else certificate["witness"])[name] = value
    return certificate


def test_a_witness_by_hand():
    assert medsym.verify(TRINE).never_guessed == ()


def test_the_stored_sample_still_opens():
    verification = medsym.verify(Path(__file__).parents[1] / "data" / "certificate_v1_basis.json")
    assert verification.never_guessed == (0,)
    assert verification.claims["success_probability"]["lower"].startswith("0.78541019662")


ANYTHING = {"success_probability": {"lower": -100, "upper": 100}}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"w": ["0.23"] * 3}, "leaves of the identity"),
        ({"w": ["0.22", "0.22", "-0.01"]}, "negative entry"),
        ({"w": [0, 0, 0]}, "no positive one"),
        ({"w": ["0.22"] * 2}, "size of the problem"),
        ({"C": [[1, -2], [-2, 1]], "w": ["0.001"] * 3}, "C is not proved to be positive"),
        ({"C": [[1, "-1/2"], ["-0.49", 1]]}, "not Hermitian"),
        ({"C": [[1]]}, "C does not have the size"),
        ({"basis": [1, 1]}, "G on the basis"),
        ({"basis": [1, 4]}, "size of the problem"),
        ({"basis": [1], "C": [[1]]}, "not proved to be positive semidefinite"),
        ({"problem": {"gram": [[2, -1, -1], [-1, 2, -1], [-1, -1, "2-1e-99"]]}}, "semidefinite"),
        ({"claims": {"X_error": {"upper": 100}}}, "no claim on X_error"),
        ({"claims": {"success_probability": {"lower": "0.661", "upper": 1}}}, "does not follow"),
        ({"claims": {"success_probability": {"lower": 0, "upper": "0.666"}}}, "does not follow"),
        ({"claims": {"error_probability": {"lower": 0, "upper": "0.3"}}}, "is false"),
        (
            {"problem": {"gram": [[1, 0], [0, 1]]}, "C": [[1, 0], [0, 1]], "w": ["0.4", 0]},
            "zero just where the priors are",
        ),
    ],
)
def test_a_broken_condition_is_rejected(parts, message):
    with pytest.raises(CertificateError, match=message):
        medsym.verify(changed(**{"claims": ANYTHING, **parts}))


@pytest.mark.parametrize("basis", [[0, 1], [1, "3/2"], [], "1", [1, "pi"]])
def test_a_malformed_basis(basis):
    with pytest.raises(InputError, match="witness"):
        medsym.verify(changed(basis=basis))


@pytest.mark.parametrize("seed", range(12))
def test_a_rough_witness_still_brackets_the_optimum(seed):
    """Its basis may be too small, so that states stick out of the span."""
    rng, planted = random.Random(seed), plant_singular(seed, 6, 3, idle=seed % 3, real=True)
    rank = 1 + seed % 3
    scale = Fraction(rng.randint(5, 20), 10)
    witness = {
        "basis": [6 - k for k in range(rank)],
        "C": [[scale * (i == j) + Fraction(i + j, 40) for j in range(rank)] for i in range(rank)],
        "w": [Fraction(rng.randint(1, 9), 1000) for _ in range(6)],
    }
    parsed = read_certificate(changed(problem=planted.document("weighted_states"), witness=witness))
    with working_precision(200):
        bracket = SpanBracket(parsed.statement.problem, parsed.witness)
        low, high = (fraction(end) for end in exact_bounds(bracket.success_probability))
    assert exact_bounds(bracket.achieved)[0] > 0
    assert low <= sum(planted.w) <= high


@pytest.mark.parametrize(
    ("document", "is_spanned"),
    [
        ({"states": [[1, "sqrt(2)"], ["sqrt(3)", "sqrt(6)"]]}, True),
        ({"states": [[1, "sqrt(2)"], ["sqrt(3)", "sqrt(6)+1e-200"]]}, False),
        ({"states": [[1, "sqrt(2)"], [1, "665857/470832"]]}, False),
        ({"states": [[1, "i"], ["i", -1]]}, True),
        ({"states": [[1, "i"], [1, "-i"]]}, False),
        ({"gram": [[1, 1, 1], [1, 1, "1+sqrt(2)*1e-99"], [1, "1+sqrt(2)*1e-99", 1]]}, False),
        ({"family": "psk", "order": 3, "photons": "1e-900"}, False),
        ({"family": "gaussian_psf", "positions": ["sqrt(4)", 2], "width": 1}, True),
    ],
)
def test_whether_the_first_state_spans_the_rest(document, is_spanned):
    assert is_spanned_by(Ensemble(document)._states, [0]) is is_spanned
