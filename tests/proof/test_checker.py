"""Each forgery breaks one condition, and would be accepted or misreported without it."""

import copy
import subprocess
import sys
from decimal import Context, Decimal
from pathlib import Path

import pytest

import medsym
from medsym import CertificateError, InputError
from medsym.arithmetic.balls import working_precision
from medsym.proof.certificate import read_certificate
from medsym.proof.optimum import Optimum

SAMPLE = Path(__file__).parents[1] / "data" / "certificate_v1.json"
# Its optimum is C₁₂ = 1/3 and w = (0.45, 0.45).
GRAM = [["0.5", "0.3"], ["0.3", "0.5"]]
OPTIMAL_C = [[1, "1/3"], ["1/3", 1]]
ANYTHING = {"lower": "-1e9", "upper": "1e9"}


def near(value):
    return {"lower": f"{value}-1e-15", "upper": f"{value}+1e-15"}


def certificate(gram=GRAM, C=OPTIMAL_C, w=("0.45", "0.45"), **claims):
    return {
        "format": "medsym-certificate",
        "version": 1,
        "problem": {"gram": gram},
        "witness": {"C": C, "w": w},
        "claims": claims or {"success_probability": near("0.9")},
    }


def assert_rejected(forgery, reason):
    with pytest.raises(CertificateError, match=reason):
        medsym.verify(forgery)


def test_a_certificate_written_without_medsym():
    honest = certificate(
        success_probability=near("0.9"),
        error_probability=near("0.1"),
        q=[near("0.5"), near("0.5")],
        residual={"upper": "1e-300"},
        X_error={"upper": "1e-300"},
    )
    verification = medsym.verify(honest)
    assert verification.claims["error_probability"]["upper"] == "0.100000000000001"
    assert verification.ensemble.to_dict() == {"gram": GRAM}


def test_the_stored_sample_of_version_1():
    claims = medsym.verify(SAMPLE).claims
    assert list(claims) == [
        "success_probability",
        "error_probability",
        "residual",
        "X_error",
        "d",
        "q",
    ]
    assert claims["success_probability"]["lower"] == "0.67916436143537037871859034557709"


def test_an_exact_root_with_indefinite_C():
    # CWC is exactly G here, with C₁₂ = 3: the worst measurement, not the best.
    forgery = certificate(C=[[1, 3], [3, 1]], w=["0.05", "0.05"], success_probability=near("0.1"))
    assert_rejected(forgery, "C is not proved to be positive definite")


@pytest.mark.parametrize("entry", ["1", "1+1e-30", "(3+4i)/5"])
def test_a_C_on_or_just_past_the_boundary(entry):
    C = [[1, entry], [entry.replace("+4i", "-4i"), 1]]
    assert_rejected(certificate(C=C, success_probability=ANYTHING), "positive definite")


def test_an_exact_root_without_unit_diagonal():
    C = [[2, "2/3"], ["2/3", 2]]
    forgery = certificate(C=C, w=["0.1125", "0.1125"], success_probability=near("0.225"))
    assert_rejected(forgery, "diagonal of C is not 1 in row 1")


@pytest.mark.parametrize("lower_entry", ["1/3+1e-40", "1/3+1e-40i"])
def test_a_C_that_is_not_hermitian(lower_entry):
    assert_rejected(certificate(C=[[1, "1/3+1e-40i"], [lower_entry, 1]]), "C is not Hermitian")


@pytest.mark.parametrize("w", [["0.5", "-0.5"], ["0.9", "0"]])
def test_weights_that_are_not_positive(w):
    assert_rejected(certificate(w=w, success_probability=near("0")), "entry 2 of w is not positive")


@pytest.mark.parametrize(
    "parts", [{"w": ["0.9"]}, {"C": [[1]]}, {"C": [[1, "1/3", 0], ["1/3", 1, 0]]}, {"C": [[1, 0]]}]
)
def test_a_witness_of_another_size(parts):
    assert_rejected(certificate(**parts), "size of the problem")


def test_a_singular_problem_is_not_passed_as_positive_definite():
    forgery = certificate(gram=[[1, 1], [1, 1]], success_probability=ANYTHING)
    assert_rejected(forgery, "too far from solving")


def test_another_problem(paper):
    forgery = paper.certificate()
    forgery["problem"]["weighted_states"][0][0] = "0.3204570000000000000000000001"
    assert_rejected(forgery, "success_probability does not follow")


def test_a_rough_witness_proves_the_value_but_not_the_matrix():
    rough = {"w": ["0.45", "0.48"]}
    assert medsym.verify(certificate(**rough, success_probability={"lower": 0, "upper": 2}))
    assert_rejected(certificate(w=["0.45", "0.53"], d=[ANYTHING] * 2), "locate the optimal C")
    assert_rejected(certificate(**rough, d=[ANYTHING] * 2), "locate the optimal w")
    assert_rejected(certificate(w=["0.45", "0.464"], q=[ANYTHING] * 2), "no bound on entry 1 of q")


def moved(text, units):
    number = Decimal(text)
    return str(Context(prec=200).add(number, Decimal(units).scaleb(number.as_tuple().exponent)))


@pytest.mark.parametrize(("side", "units"), [("lower", 1), ("upper", -1)])
@pytest.mark.parametrize("name", ["success_probability", "error_probability", "d", "q"])
def test_a_claim_moved_in_its_last_digit(paper, name, side, units):
    honest = paper.certificate()
    for index in range(5) if name in ("d", "q") else [None]:
        for direction in (units, -units):
            changed = copy.deepcopy(honest)
            claim = changed["claims"][name] if index is None else changed["claims"][name][index]
            claim[side] = moved(claim[side], direction)
            if direction == units:
                assert_rejected(changed, f"{name} is false")
            else:
                assert medsym.verify(changed)


@pytest.mark.parametrize("name", ["residual", "X_error"])
def test_a_norm_claimed_too_small(name):
    # Both norms are above 4e-11 for this witness.
    w = ["0.45", "0.4500000001"]
    assert medsym.verify(certificate(w=w, **{name: {"upper": "1e-8"}}))
    assert_rejected(certificate(w=w, **{name: {"upper": "4e-11"}}), f"{name} does not follow")


def test_a_true_claim_that_the_witness_does_not_prove():
    assert_rejected(certificate(w=["0.45", "0.4500001"]), "does not follow from the witness")


@pytest.mark.parametrize("count", [1, 3])
def test_a_list_claim_of_the_wrong_length(count):
    assert_rejected(certificate(q=[near("0.5")] * count), "one entry for each state")


@pytest.mark.parametrize("entry", ["1e-300", "sqrt(2)*1e-300", "sqrt(1+1e-900)-1"])
def test_no_zero_error_for_states_that_are_not_quite_orthogonal(entry):
    forgery = certificate(
        gram=[[1, entry], [entry, 1]],
        C=[[1, 0], [0, 1]],
        w=["0.5", "0.5"],
        error_probability={"lower": "0", "upper": "0"},
    )
    assert_rejected(forgery, "error_probability does not follow")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a certificate"),
        ({"version": 3}, "Upgrade medsym"),
        ({"version": True}, "version"),
        ({"comment": "x"}, "unknown key 'comment'"),
        ({"claims": {"mu": ANYTHING}}, "claims: unknown key 'mu'"),
        ({"claims": {}}, "nothing to prove"),
        ({"claims": {"success_probability": {"lower": "0"}}}, "'upper' is missing"),
        ({"claims": {"success_probability": {**ANYTHING, "value": "5"}}}, "unknown key 'value'"),
        ({"claims": {"residual": ANYTHING}}, "unknown key 'lower'"),
        ({"claims": {"residual": {"upper": "nan"}}}, "not a finite number"),
        ({"claims": {"d": ANYTHING}}, "expected a list"),
        ({"witness": {"C": OPTIMAL_C}}, "witness: the key 'w' is missing"),
        ({"witness": {"C": OPTIMAL_C, "w": ["0.45", "0.45+i"]}}, "is complex"),
        ({"witness": {"C": OPTIMAL_C, "w": ["0.45", "sqrt(0.2)"]}}, "is a formula"),
        ({"problem": "paper"}, "problem: expected an object"),
    ],
)
def test_malformed_certificates(change, message):
    with pytest.raises(InputError, match=message):
        medsym.verify(certificate() | change)


def test_the_checker_loads_no_solver():
    program = (
        "import sys; from medsym.cli.main import main; main(['verify', sys.argv[1]]);"
        "print(*sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program, SAMPLE], text=True)
    assert output.startswith("Verified")
    assert "medsym.proof.optimum" in output
    assert not [name for name in output.split() if name.startswith(("medsym.search", "medsym.res"))]


def test_no_zero_error_when_cancellation_hides_an_overlap():
    forgery = certificate(
        C=[[1, 0], [0, 1]], w=["0.5", "0.5"], error_probability={"lower": 0, "upper": 0}
    )
    forgery["problem"] = {"states": [["1/3", "1/7"], [3, "1e-300-7"]]}
    assert_rejected(forgery, "error_probability does not follow")


def test_a_real_witness_does_not_make_a_complex_optimum_real():
    problem = medsym.Ensemble.from_gram([[5, "3+1e-9i"], ["3-1e-9i", 5]])._states
    witness = read_certificate(certificate()).witness
    # C₁₂ = G₁₂/P_s for two equally likely states.
    assert Optimum(problem, witness).C[0, 1].imag.contains(1e-10 / 0.9)


def test_the_checker_raises_its_precision_for_a_short_ill_conditioned_witness():
    c = "(1-1e-40)"
    gram = [[f"1+{c}^2", f"2*{c}"], [f"2*{c}", f"1+{c}^2"]]
    w = [f"1/(2+2*{c}^2)"] * 2
    assert medsym.verify(certificate(gram, [[1, c], [c, 1]], w, X_error={"upper": "1e-80"}))


def test_another_writer_may_spell_the_version_as_a_float():
    assert medsym.verify(certificate() | {"version": 1.0})


def test_exponents_in_claims_are_limited(paper, monkeypatch):
    monkeypatch.setattr("medsym.limits.MAX_EXPANDED_DIGITS", 20_000)
    claims = {"d": [{"lower": "1e-9999", "upper": "1"}] * 5}
    with pytest.raises(InputError, match="exponents and powers are past the limit"):
        medsym.verify(paper.certificate() | {"claims": claims})


def test_one_long_claim_does_not_set_the_precision(paper, monkeypatch):
    used = []
    monkeypatch.setattr(
        "medsym.proof.checker.working_precision",
        lambda bits: used.append(bits) or working_precision(bits),
    )
    medsym.verify(paper.certificate() | {"claims": {"residual": {"upper": "1e99999"}}})
    assert max(used) < 5000


def test_the_trusted_base_is_small():
    program = (
        "import sys, medsym; medsym.verify(sys.argv[1]);"
        "print(*(m.__file__ for name, m in sys.modules.items() if name.startswith('medsym')))"
    )
    files = subprocess.check_output([sys.executable, "-c", program, SAMPLE], text=True).split()
    assert sum(len(Path(name).read_text("utf-8").splitlines()) for name in files) <= 2500
    assert not [name for name in files if {"inputs", "search"} & set(Path(name).parts[-3:])]
