"""A task's certificate proves its own value, and nothing near it."""

import copy
import pickle
from fractions import Fraction
from functools import cache

import pytest

import medsym
from medsym import CertificateError, InputError

STATES = {"overlaps": [[1, "0.8", "0.7i"], ["0.8", 1, "0.7i"], ["-0.7i", "-0.7i", 1]]}
PARAMETERS = {
    "exclusion": {},
    "bayes": {"costs": [[0, 4], [1, -2], [5, 0]]},
    "inconclusive": {"rate": "1/5"},
    "minimax": {},
}
each_task = pytest.mark.parametrize("task", PARAMETERS)


@cache
def solution(task):
    return getattr(medsym, task)(STATES, **PARAMETERS[task])


def certificate(task):
    return copy.deepcopy(solution(task).certificate())


def rejected(document, reason="", kind=CertificateError):
    with pytest.raises(kind, match=reason or None):
        medsym.verify(document)


@each_task
@pytest.mark.parametrize("shift", [1, -1])
def test_a_claim_beside_the_value_is_false(task, shift):
    document = certificate(task)
    claim = document["claims"]["value"]
    step = (Fraction(claim["upper"]) - Fraction(claim["lower"])) * 2 * shift
    document["claims"]["value"] = {end: str(Fraction(x) + step) for end, x in claim.items()}
    rejected(document, "the claim on value is false")


@each_task
def test_slightly_other_states_are_rejected(task):
    """Only the allowance for the witness's vectors can notice this."""
    document = certificate(task)
    rows = document["problem"]["overlaps"]
    rows[0][1] = rows[1][0] = "0.8+1e-28"
    rejected(document, "does not follow")


@pytest.mark.parametrize(
    ("task", "other"),
    [
        ("inconclusive", {"name": "inconclusive", "rate": "1/5+1e-28"}),
        ("inconclusive", {"name": "inconclusive", "rate": "1/5-1e-28"}),
        ("inconclusive", {"name": "inconclusive", "rate": "1"}),
        ("bayes", {"name": "bayes", "costs": [[0, 4], [1, "-2-1e-28"], [5, 0]]}),
        ("bayes", {"name": "bayes", "costs": [[0, 4], [1, "-2+1e-28"], [5, 0]]}),
        ("bayes", {"name": "bayes", "costs": [[0], [1], [5]]}),
        ("exclusion", {"name": "minimax"}),
        ("minimax", {"name": "exclusion"}),
        ("minimax", {"name": "inconclusive", "rate": "0"}),
    ],
)
def test_another_task_is_rejected(task, other):
    rejected(certificate(task) | {"task": other})


@pytest.mark.parametrize(
    ("task", "multipliers"),
    [
        ("minimax", [0, 0, 0]),
        ("minimax", ["-1", "0.1", "0.1"]),
        ("minimax", [1, 1]),
        ("inconclusive", ["-0.1"]),
        ("inconclusive", [1, 1]),
        ("exclusion", [1, 1, 1]),
    ],
)
def test_multipliers_must_fit(task, multipliers):
    document = certificate(task)
    document["witness"]["multipliers"] = multipliers
    rejected(document, "multiplier")


@pytest.mark.parametrize("task", ["minimax", "inconclusive"])
def test_z_must_cover_the_scaled_operators(task):
    document = certificate(task)
    multipliers = document["witness"]["multipliers"]
    multipliers[0] = str(Fraction(multipliers[0]) + Fraction(1, 10**30))
    rejected(document, "Z minus operator")


def test_a_task_and_its_claim_go_together():
    document = certificate("exclusion")
    rejected(document | {"version": 1}, "unknown key 'task'", InputError)
    claims = {"error_probability": document["claims"]["value"]}
    rejected(document | {"claims": claims}, "unknown key 'error_probability'", InputError)
    abstaining = certificate("inconclusive")
    rejected(abstaining | {"claims": {"rate": {"lower": 0, "upper": 1}}}, "key 'rate'", InputError)
    for task in (
        "exclusion",
        {"name": "min_error"},
        {"name": "exclusion", "rate": 0},
        {"name": []},
    ):
        rejected(document | {"task": task}, "^task: ", InputError)
    mixed = medsym.solve({"density_matrices": [[[2, 0], [0, 1]], [[1, 0], [0, 1]]]}).certificate()
    claims = {"value": mixed["claims"]["success_probability"]}
    rejected(mixed | {"claims": claims}, "unknown key 'value'", InputError)


def test_the_verification_names_the_task():
    verification = medsym.verify(certificate("inconclusive"))
    assert verification.task == {"name": "inconclusive", "rate": "0.2"}
    assert "value (inconclusive, at the rate 0.2)" in repr(verification)


@each_task
def test_a_solution_survives_pickling(task):
    copied = pickle.loads(pickle.dumps(solution(task)))
    assert copied.to_dict() == solution(task).to_dict()
    assert copied.certificate() == solution(task).certificate()
    assert str(copied.value) in copied._repr_html_()


def test_a_povm_may_have_more_rows_than_the_limit_on_states():
    """Of two equal states, any POVM rules out the one that was sent half the time."""
    witness = {"Z": [[["0.501"]]], "M": [["0.001"]] * 5001, "outcomes": [2] * 5001}
    claims = {"value": {"lower": "0.498", "upper": "0.501"}}
    changes = {"problem": {"states": [[1], [1]]}, "witness": witness, "claims": claims}
    medsym.verify(certificate("exclusion") | changes)
