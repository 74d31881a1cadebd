"""Certificates of version 2: each condition is broken very slightly, and must be noticed."""

import copy
import json
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from flint import acb_mat, arb, fmpq

import medsym
from medsym import CertificateError, Ensemble, InputError
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.proof.coordinates import Coordinates, Cycle, NearbyStates
from medsym.proof.positivity import NotProvedError

SAMPLE = Path(__file__).parents[1] / "data" / "certificate_v2.json"
SLIGHT = Fraction(1, 10**40)
# The states (7, ±1)/10 have P_s = 16/25, with Z = diag(14, 2)/25 and m = (1, ±1)/√2.
SUCCESS = Fraction(16, 25)
ROOT_HALF = Fraction(70710678118654752440084436210484903928483593768847, 10**50)
WITNESS = {
    "vectors": [["0.7", "0.1"], ["0.7", "-0.1"]],
    "Z": [[[Fraction(14, 25) + SLIGHT, 0], [0, Fraction(2, 25) + SLIGHT]]],
    "M": [[ROOT_HALF, ROOT_HALF], [ROOT_HALF, -ROOT_HALF]],
    "outcomes": [1, 2],
}
IN_ORBITS = {
    "symmetry": {"order": 2, "charges": [0, 1], "orbits": [[1, 2]]},
    "vectors": [["0.7", "0.1"]],
    "Z": [[[Fraction(14, 25) + SLIGHT]], [[Fraction(2, 25) + SLIGHT]]],
    "M": [[1 - SLIGHT, 1 - SLIGHT]],
    "outcomes": [1],
}
STATES = {"weighted_states": [[7, 1], [7, -1]]}


def certificate(witness=WITNESS, problem=STATES, lower=0, upper=1, **changes):
    return {
        "format": "medsym-certificate",
        "version": 2,
        "claims": {"success_probability": {"lower": lower, "upper": upper}},
        "problem": problem,
        "witness": copy.deepcopy(witness) | changes,
    }


def assert_rejected(document, message):
    with pytest.raises(CertificateError, match=message):
        medsym.verify(document)


@pytest.mark.parametrize("witness", [WITNESS, IN_ORBITS])
def test_a_claim_must_hold_the_bracket(witness):
    near = 10 * SLIGHT
    verification = medsym.verify(certificate(witness, lower=SUCCESS - near, upper=SUCCESS + near))
    assert (verification.version, verification.independent) == (2, False)
    assert_rejected(certificate(witness, lower=SUCCESS + near), "is false")
    assert_rejected(certificate(witness, upper=SUCCESS - near), "is false")
    assert_rejected(certificate(witness, upper=SUCCESS + SLIGHT / 10), "does not follow")


def test_the_stored_sample_still_verifies():
    claim = medsym.verify(SAMPLE).claims["success_probability"]
    with mpmath.workdps(80):
        # The eigenvalues of G for 12-PSK are Poisson's probabilities, summed modulo 12.
        photons = mpmath.mpf(1) / 100
        poisson = [mpmath.exp(-photons) * photons**k / mpmath.factorial(k) for k in range(48)]
        success = sum(mpmath.sqrt(sum(poisson[q::12])) for q in range(12)) ** 2 / 12
        assert mpmath.mpf(claim["lower"]) < success < mpmath.mpf(claim["upper"])


@pytest.mark.parametrize(
    ("witness", "changes", "message"),
    [
        (WITNESS, {"Z": [[[Fraction(14, 25) - SLIGHT, 0], [0, "0.08"]]]}, "above every state"),
        (WITNESS, {"Z": [[[1, SLIGHT], [0, 1]]]}, "not Hermitian"),
        (WITNESS, {"Z": [[[1, 1 + SLIGHT], [1 + SLIGHT, 1]]]}, "Z is not proved to be positive"),
        (WITNESS, {"Z": [[[1, 0], [0, -SLIGHT]]]}, "diagonal of Z"),
        (WITNESS, {"M": [[ROOT_HALF + SLIGHT, ROOT_HALF], WITNESS["M"][1]]}, "leaves of the"),
        (WITNESS, {"outcomes": [1, 3]}, "one of the 2 outcomes"),
        (WITNESS, {"vectors": [["0.7", "0.1"]]}, "do not fit"),
        # Blocks with no symmetry would let M count twice.
        (WITNESS, {"Z": [[[1]], [[1]]], "M": [["0.99", "0.99"]], "outcomes": [1]}, "do not fit"),
        (IN_ORBITS, {"M": [[1 + SLIGHT, 0]]}, "leaves of the"),
        (IN_ORBITS, {"Z": [[[Fraction(14, 25) - SLIGHT]], [["0.08"]]]}, "above every state"),
    ],
)
def test_a_witness_that_is_slightly_infeasible(witness, changes, message):
    assert_rejected(certificate(witness, **changes), message)


@pytest.mark.parametrize(
    ("symmetry", "message"),
    [
        ({"charges": [0, 2]}, "same charge"),
        ({"charges": [0]}, "do not fit"),
        ({"orbits": [[1, 1]]}, "each of the 2 states once"),
        ({"orbits": [[1, 2, 3]]}, "each of the 2 states once"),
        ({"order": 0}, "order"),
        ({"order": 1}, "order"),
        ({"order": 10**9}, "order"),
    ],
)
def test_a_symmetry_of_the_wrong_form(symmetry, message):
    assert_rejected(certificate(IN_ORBITS, symmetry=IN_ORBITS["symmetry"] | symmetry), message)


def test_an_orbit_must_close():
    symmetry = IN_ORBITS["symmetry"] | {"orbits": [[1], [2]]}
    forgery = certificate(IN_ORBITS, symmetry=symmetry, vectors=WITNESS["vectors"])
    assert_rejected(forgery, "does not close")


def test_what_is_cut_off_costs_its_square_root():
    # The witness sees one state twice, which gives ½. The true P_s is ½ + 1e-20 + ...
    witness = {"vectors": [[ROOT_HALF]] * 2, "Z": [[["0.5"]]], "M": [[1 - SLIGHT]], "outcomes": [1]}
    problem, half = {"states": [[1, "1e-20"], [1, "-1e-20"]]}, Fraction(1, 2)
    medsym.verify(certificate(witness, problem, upper=half + Fraction(21, 10**21)))
    assert_rejected(certificate(witness, problem, upper=half + Fraction(99, 10**22)), "not follow")


def test_a_symmetry_that_is_slightly_broken_widens_the_bracket():
    # Its P_s is above 16/25 by about 1e-30.
    problem = {"weighted_states": [[7, 1], [7, "-1-1e-29"]]}
    assert_rejected(certificate(IN_ORBITS, problem, upper=SUCCESS + 10 * SLIGHT), "not follow")


def test_a_typed_matrix_must_be_proved_semidefinite():
    gram, rank = {"gram": [[50, 48], [48, 50]]}, {"basis": [1, 2], "digits": 20}
    medsym.verify(certificate(problem=gram, rank=rank))
    assert_rejected(certificate(problem=gram), "needs a basis")
    assert_rejected(certificate(problem=gram, rank=rank | {"basis": [1, 3]}), "needs a basis")
    indefinite = {"gram": [[1, 1], [1, "1-1e-90"]]}
    assert_rejected(certificate(problem=indefinite, rank=rank | {"digits": 200}), "on the basis")
    assert_rejected(certificate(problem=indefinite, rank=rank | {"basis": [1]}), "semidefinite")


def test_only_the_probabilities_can_be_claimed():
    document = certificate() | {"claims": {"residual": {"upper": 1}}}
    assert_rejected(document, "no claim on residual")


@pytest.mark.parametrize(
    "changes",
    [
        {"Z": []},
        {"outcomes": [0, 1]},
        {"vectors": [["sqrt(2)", 0], [1, 0]]},
        {"rank": {"basis": [1], "digits": 10**9}},
        {"symmetry": {"order": "1.5", "charges": [0], "orbits": [[1], [2]]}},
        {"C": [[1]]},
    ],
)
def test_a_malformed_witness(changes):
    with pytest.raises(InputError, match="witness"):
        medsym.verify(certificate(**changes))


def test_a_rough_guess_still_encloses_the_pretty_good_measurement():
    vectors = tuple((Rational(fmpq(7, 10)), Rational(fmpq(sign, 10))) for sign in (1, -1))
    with working_precision(300):
        states = NearbyStates(
            Ensemble(STATES)._states, Coordinates(vectors, (2,), Cycle.trivial(2))
        )

        def enclosed(first, second):
            Y = acb_mat([[first / arb("0.98").sqrt(), 0], [0, second / arb("0.02").sqrt()]])
            return states.pgm_success_probability([Y.mid()])

        assert enclosed(1, 1).rad() < 1e-40
        for first, second in (1, 1), (1 + 1e-9, 1), (1, 0.5), (2, 3):
            assert enclosed(first, second).contains(fmpq(16, 25))
        with pytest.raises(NotProvedError):
            enclosed(1, -1)


def test_written_claims_moved_by_three_units_are_rejected():
    ensemble = Ensemble.from_family("qam", order=16, photons="0.01")
    written = json.loads(json.dumps(medsym.solve(ensemble).certificate(probabilities_only=True)))
    assert (written["version"], written["witness"]["symmetry"]["order"]) == (2, 4)
    medsym.verify(written)
    for name, claim in written["claims"].items():
        unit = Fraction(1, 10 ** len(claim["lower"].partition(".")[2]))
        for shift in 3 * unit, -3 * unit:
            moved = {side: Fraction(end) + shift for side, end in claim.items()}
            assert_rejected(written | {"claims": {name: moved}}, "is false")


def test_a_wide_bracket_keeps_its_lower_end():
    medsym.verify(certificate(Z=[[[1, 0], [0, 1]]], lower="0.6399", upper="2.01"))


def test_a_short_certificate_cannot_ask_for_much():
    size, gram = 150, {"gram": [[50, 48], [48, 50]]}
    symmetry = {"order": size, "charges": [0], "orbits": [[i + 1] for i in range(size)]}
    witness = {"vectors": [["0.05"]] * size, "Z": [[[1]]], "M": [["0.5"]], "outcomes": [1]}
    problem = {"family": "equiangular", "size": size, "overlap": "1/2"}
    assert_rejected(certificate(witness, problem, symmetry=symmetry), "does not follow")
    repeated = {"basis": [1] * 8000, "digits": 20}
    assert_rejected(certificate(problem=gram, rank=repeated), "different states")
