"""Both checkers, on certificates of mixed states and of every task."""

import copy
import json
import random

import numpy as np
import pytest

import medsym
from medsym.standalone import check
from tests.standalone import mutants
from tests.standalone.mutants import claiming, solved
from tests.standalone.verdicts import LIBRARY, ROOT, both, load, second

SAMPLES = {path.name.split(".")[0]: path for path in ROOT.glob("tests/data/version_2/*.json")}
STORED = [*(x for x in LIBRARY if x.parent.name != "certificates"), *sorted(SAMPLES.values())]
C = "exp(-1)"
EXCLUSION, UNAMBIGUOUS = {"name": "exclusion"}, {"name": "unambiguous"}


def rounded(seed, dimension, ranks):
    """Density matrices in floats, which medsym has to repair."""
    rng = np.random.default_rng(seed)
    factors = [rng.normal(size=(dimension, r, 2)) @ [1, 1j] for r in ranks]
    return medsym.Ensemble.from_states([a @ a.conj().T for a in factors])


ODD = {
    "one state": {"density_matrices": [[[2, 1], [1, 2]]]},
    "orthogonal": {"density_matrices": [np.diag(x).tolist() for x in ([2, 1, 0], [0, 0, 1])]},
    "zero prior": {"overlaps": [[1, C, C], [C, 1, C], [C, C, 1]], "priors": [1, 0, 3]},
    "formulas": {"density_matrices": [[[1, "sqrt(2)"], ["sqrt(2)", 2]], [["pi", C], [C, 1]]]},
    "tiny": {"density_matrices": [[[1, 0], [0, "1e-40"]], [["1e-50", 0], [0, 1]]]},
    "floats": rounded(0, 4, [2, 2]),
    "complex": {"states": [[1, 0], [1, 2], [1, "-1+2i"], [1, "-1-2i"]]},
    "real": {"states": [[1, 0], ["cos(1)", "sin(1)"], ["cos(2)", "sin(2)"]]},
    "repeated": {"family": "coherent", "amplitudes": [0, "exp(i)", "exp(i)", 3]},
    "modes": {"family": "coherent", "amplitudes": [[1, 0], [0, "i"], ["pi", 1]]},
    "thermal": {"family": "coherent", "amplitudes": [[1, "0.5i"], ["-0.3+i", 1]], "noise": "1e-12"},
    "one thermal": {"family": "psk", "order": 2, "photons": 1, "noise": "1e-9", "priors": [0, 1]},
    "no noise": {"family": "psk", "order": 2, "photons": 1, "noise": "sqrt(2)^2-2"},
}


def tasks(n):
    costs = [[["-1", "sqrt(2)", 3, "1e-9"][(i * i + j) % 4] for j in range(3)] for i in range(n)]
    yield from (None, EXCLUSION, UNAMBIGUOUS, {"name": "minimax"})
    yield from ({"name": "inconclusive", "rate": rate} for rate in (0, "1/pi", 1))
    yield from ({"name": "bayes", "costs": K} for K in (costs, [[0, "pi"]] * n, [[-2]] * n))


@pytest.mark.parametrize("name", ODD)
def test_what_medsym_writes_is_accepted(name):
    problem, rng = ODD[name], random.Random(name)
    ensemble = medsym.Ensemble(problem) if isinstance(problem, dict) else problem
    for task in tasks(len(ensemble)):
        assert both(solved(ensemble, task, digits=rng.choice([1, 4, 8]))) == (0, 0), task


@pytest.fixture(params=STORED, ids=lambda path: path.stem)
def stored(request):
    """A certificate, a seeded generator, and how many rounds of changes its size allows."""
    path = request.param
    return load(path), random.Random(path.stem), 2 if path.stat().st_size < 20000 else 0


def test_a_false_claim_is_rejected(stored):
    certificate, _, _ = stored
    mutants.assert_proves_nothing_false(certificate, truth=certificate)


def test_a_changed_witness_proves_nothing_false(stored):
    certificate, rng, rounds = stored
    changed = [x for _ in range(rounds or 1) for x in mutants.witness_mutants(certificate, rng)]
    for mutant in changed if rounds else rng.sample(changed, 1):
        mutants.assert_proves_nothing_false(mutant, truth=certificate)


@pytest.mark.parametrize(
    "path", [x for x in STORED if x.stat().st_size < 20000], ids=lambda x: x.stem
)
def test_a_witness_proves_nothing_false_of_another_question(path):
    certificate, rng = load(path), random.Random(path.stem)
    for _ in range(2):
        for mutant in mutants.question_mutants(certificate, rng):
            mutants.assert_proves_nothing_false(mutant)


def test_the_cut_off_is_charged():
    """Without its tail, a witness of one term would prove a P_s that is 1 + N times too small."""
    problem = {"family": "psk", "order": 2, "photons": 0, "noise": "0.25"}
    half = "0.6324555320336758663997787089"  # √(1/2 · 4/5)
    witness = {"terms": 1, "vectors": [[half]] * 2, "Z": [[["0.401"]]], "M": [["0.9"]]}
    certificate = load(SAMPLES["thermal"]) | {"problem": problem}
    certificate["witness"] = witness | {"outcomes": [1]}
    assert both(claiming(certificate, "0.19", "0.61")) == (0, 0)
    assert both(claiming(certificate, "0", "0.499")) == (1, 1)


ZERO = {"format": "medsym-certificate", "version": 2, "claims": {"value": {"lower": 0, "upper": 0}}}
TWO = {"states": [[1, 0], [1, 1]]}
NOISY = {"family": "psk", "order": 2, "photons": 1}


def rank(*basis):
    return {"basis": list(basis), "digits": 20}


def share(outcome, C, *basis):
    return {"outcome": outcome, "C": C, "rank": rank(*basis)}


ALONE = [share(1, [[0, 0], [0, 1]], 2), share(2, [[1, 0], [0, 0]], 1)]
INDEFINITE = [share(1, [[0, "1/2"], ["1/2", 1]], 2), share(2, [[1, "1/2"], ["1/2", 0]], 1)]


@pytest.mark.parametrize(
    ("problem", "task", "witness"),
    [
        (TWO, EXCLUSION, {"support": [1, 2], "shares": ALONE}),
        (TWO, EXCLUSION, {"support": [1, 2], "shares": INDEFINITE}),
        (TWO, EXCLUSION, {"support": [1, 2], "shares": [share(1, [[1, 1], [1, 1]], 1, 2)]}),
        (TWO, EXCLUSION, {"support": [2], "shares": [share(1, [[1]], 1)]}),
        (TWO, EXCLUSION, {"ranks": [rank(1, 2)], "M": [[0, 1], [1, -1]], "outcomes": [1, 2]}),
        (TWO, EXCLUSION, {"ranks": [rank(1)], "M": [[1], [1]], "outcomes": [1, 2]}),
        (TWO, UNAMBIGUOUS, {"ranks": [rank(1, 2)], "spans": [[2], [1]]}),
        (TWO, UNAMBIGUOUS, {"ranks": [rank(1, 2)], "spans": [[1, 2], [1, 2]]}),
        (TWO, UNAMBIGUOUS, {}),
        (NOISY | {"noise": 0}, UNAMBIGUOUS, {}),
        (NOISY | {"noise": "sqrt(2)^2-2"}, UNAMBIGUOUS, {}),
        (NOISY | {"noise": "cos(1)^2+sin(1)^2-1"}, UNAMBIGUOUS, {}),
        (NOISY | {"noise": 1, "priors": [0, 1]}, UNAMBIGUOUS, {}),
        (
            {"states": [[1, 0], [0, 1]]},
            {"name": "bayes", "costs": [[1, 0], ["-1e-200", 1]]},
            {"support": [1, 2], "shares": ALONE},
        ),
        (
            {"density_matrices": [[[1, 0], [0, "1e-200"]], [[0, 0], [0, 1]]]},
            EXCLUSION,
            {"ranks": [rank(1), rank(2)], "support": [1, 4], "shares": ALONE},
        ),
    ],
)
def test_a_value_that_is_not_zero_has_no_witness_of_zero(problem, task, witness):
    assert 0 not in both(ZERO | {"problem": problem, "task": task, "witness": witness})


@pytest.mark.parametrize("task", [x for x in tasks(2) if x != UNAMBIGUOUS], ids=str)
@pytest.mark.parametrize("factor", ["0.9", "1.1"])
def test_false_vectors_are_charged(task, factor):
    """With Z scaled to match, only the allowance shows that these are not the states."""
    truth = solved(NOISY, task)
    mutant = copy.deepcopy(truth)
    for part, power in (("vectors", 1), ("Z", 2)):
        for parent, key in mutants.numbers({part: mutant["witness"].get(part, [])}):
            parent[key] = f"({parent[key]})*{factor}^{power}"
    mutants.assert_proves_nothing_false(mutant, truth)


def test_unambiguous_needs_a_positive_z():
    """This Z lies above the states on each Uⱼ, and its trace is below the value, 0.2929."""
    witness = {"ranks": [rank(1, 2)], "spans": [[2, 1], [1, 2]], "M": [[".1", 0]], "outcomes": [1]}
    certificate = ZERO | {"problem": TWO, "task": UNAMBIGUOUS}
    for Z, upper, status in (([[1, 0], [0, 1]], 3, 0), ([["-0.2", -1], [-1, "0.3"]], "0.2", 1)):
        mutant = certificate | {"witness": witness | {"Z": [Z]}}
        assert both(claiming(mutant, 0, upper)) == (status, status)


def test_unambiguous_needs_spans_of_all_other_states():
    """The first axis is orthogonal to the second state, but not to the third."""
    witness = {"ranks": [rank(1, 2)], "spans": [[2, 1], [1, 3], [1, 2]], "outcomes": [1]}
    witness |= {"Z": [[[1, 0], [0, 1]]], "M": [["0.9", 0]]}
    problem = {"states": [[1, 0], [0, 1], [1, 1]]}
    certificate = ZERO | {"problem": problem, "task": UNAMBIGUOUS, "witness": witness}
    assert both(claiming(certificate, "0.1", 3)) == (1, 1)


def test_noise_spoils_a_witness_of_zero():
    certificate = solved({"family": "psk", "order": 3, "photons": 1}, EXCLUSION)
    assert both(claiming(certificate, 0, 0)) == (0, 0)
    certificate["problem"]["noise"] = "1e-300"
    assert 0 not in both(certificate)


def test_the_rule_for_real_operators_is_not_taken_for_complex_ones():
    """Three states off a great circle cannot be excluded, however near to it they are."""
    certificate = solved(ODD["real"], EXCLUSION)
    assert "M" in certificate["witness"]
    assert both(claiming(certificate, 0, 0)) == (0, 0)
    certificate["problem"]["states"][0][1] = "1e-200i"
    assert both(certificate) == (1, 1)


@pytest.mark.parametrize(
    "task",
    [
        None,
        "minimax",
        {"name": "helstrom"},
        {"name": ["minimax"]},
        {"name": "minimax", "rate": 0},
        {"name": "inconclusive"},
        *({"name": "inconclusive", "rate": x} for x in ("-1e-99", "1+1e-99", "i", [0])),
        *({"name": "bayes", "costs": x} for x in ([[1]], [[1], [1, 2]], [["i"], [1]], [], 1)),
    ],
    ids=str,
)
def test_what_is_no_task(task):
    assert both(load(SAMPLES["bayes"]) | {"task": task}) == (2, 2)


@pytest.mark.parametrize(
    "problem",
    [
        {"density_matrices": [[[1]], [[1, 0], [0, 1]]]},
        {"density_matrices": [[[1, 1], [0, 1]], [[1, 0], [0, 1]]]},
        {"density_matrices": [[[0, 0], [0, 0]], [[1, 0], [0, 1]]]},
        {"density_matrices": [[1, 0], [0, 1]]},
        {"density_matrices": [[[1]], [[1]]], "noise": 1},
        {"family": "ppm", "order": 2, "photons": 1, "noise": 1},
        {"family": "coherent", "amplitudes": [[1, 0], [1]]},
        NOISY | {"noise": "-1e-99"},
        NOISY | {"noise": "i"},
    ],
    ids=str,
)
def test_what_is_no_ensemble(problem):
    assert both(load(SAMPLES["density_matrices"]) | {"problem": problem}) == (2, 2)


def test_claims_belong_to_their_question():
    task, plain = load(SAMPLES["minimax"]), load(SAMPLES["density_matrices"])
    assert both(task | {"claims": plain["claims"]}) == (2, 2)
    assert both(plain | {"claims": task["claims"]}) == (2, 2)
    assert 0 not in both(task | {"version": 1})
    assert 0 not in both(plain | {"version": 1})


@pytest.mark.parametrize(
    ("sample", "part", "change", "status"),
    [
        ("thermal", "witness", {"terms": 10**30}, 1),
        ("thermal", "witness", {"vectors": [[1]] * 10**5}, 2),
        ("thermal", "witness", {"M": [[1] * 10**6]}, 2),
        ("thermal", "problem", {"order": 10**6}, 2),
        ("density_matrices", "problem", {"density_matrices": [[[1]]] * 10**4}, 2),
        ("density_matrices", "problem", {"density_matrices": [[[1]] * 10**4] * 2}, 2),
        ("bayes", "task", {"costs": [[1] * 10**5] * 2}, 2),
    ],
    ids=lambda value: str(value)[:30],
)
def test_oversized_input_is_refused(sample, part, change, status):
    certificate = load(SAMPLES[sample])
    assert second(certificate | {part: certificate[part] | change}) == status


@pytest.mark.parametrize(("modes", "status"), [(300, 1), (10**5, 2)])
def test_many_modes_are_refused(modes, status):
    problem = {"family": "coherent", "amplitudes": [[0] * modes, [1] * modes], "noise": 1}
    assert second(load(SAMPLES["thermal"]) | {"problem": problem}) == status


@pytest.mark.parametrize("sample", ["bayes", "inconclusive", "minimax"])
def test_the_report_names_the_task_and_its_parameter(sample):
    certificate = load(SAMPLES[sample])
    report = check.check(json.dumps(certificate).encode())
    stated = report.splitlines()[0].partition("the task ")[2]
    assert json.loads(stated) == certificate["task"]


def test_an_unknown_key_is_refused_at_any_depth(stored):
    mutant, rng = copy.deepcopy(stored[0]), stored[1]
    parent = rng.choice([x for x, _ in mutants.places(mutant) if isinstance(x, dict)])
    parent["purity"] = "1"
    assert both(mutant) == (2, 2)
