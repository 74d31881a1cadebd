"""The entries beyond the default listing, against values that medsym did not find."""

import json
import shutil
from decimal import Decimal
from functools import reduce
from pathlib import Path

import mpmath
import numpy as np
import pytest
from mpmath import exp, mpf, sqrt
from scipy.linalg import expm
from scipy.optimize import linprog

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.inputs.ensemble import states_of
from medsym.inputs.names import MIXED, SHIPPED, TASKS, shipped
from medsym.references.reference import PURE_TAGS, TAGS
from medsym.references.regeneration import regenerate
from medsym.references.shelf import CERTIFICATES
from tests.assertions import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")
LIBRARY = medsym.library(*sorted(shipped(MIXED, TASKS)))
ENSEMBLES = [name for name, entry in LIBRARY.items() if entry.task == "min_error"]
THERMAL = [name for name in ENSEMBLES if name.startswith("thermal")]
KNOWN = json.loads((Path(__file__).parents[1] / "data" / "known_mixed_values.json").read_text())


def known(name):
    (case,) = (case for case in KNOWN if case["name"] == name)
    return mpf(case["success_probability"])


def weighted(name):
    with working_precision(600):
        operators = states_of(medsym.load(name)).operators()
        return [
            mpmath.matrix([list(map(mpmath.mpc, row)) for row in A.tolist()]) for A in operators
        ]


def trace(A):
    return sum(A[i, i] for i in range(A.rows)).real


def best_of_two(A, B):
    """Helstrom's greatest tr(AE) + tr(B(I − E))."""
    return (trace(A + B) + sum(map(abs, mpmath.eigh(A - B, eigvals_only=True)))) / 2


def least_cost(sigma, costs):
    risks = (sum(k * A for k, A in zip(K, sigma, strict=True)) for K in zip(*costs, strict=True))
    return -best_of_two(*(-risk for risk in risks))


def noisy_trine():
    return 2 * (1 + mpf("1e-12")) / (3 + 6 * mpf("1e-12"))


def least_psk4_eigenvalue():
    """The overlaps have the eigenvalues 2(cosh N ± cos N)/e^N and 2(sinh N ± sin N)/e^N."""
    return 2 * (mpmath.sinh(1) - mpmath.sin(1)) / exp(1)


CLOSED_FORMS = {
    "mixed-two-states": lambda: best_of_two(*weighted("mixed-two-states")),
    "mixed-tiny-error": lambda: best_of_two(*weighted("mixed-tiny-error")),
    "mixed-pure-and-noise": lambda: mpf(3) / 4,
    "mixed-never-guessed": lambda: mpf(1) / 2,
    "mixed-tie": lambda: mpf(1) / 2,
    "mixed-commuting": lambda: mpf(6 + 4 + 3 + 5) / 30,
    "mixed-subspaces": lambda: (1 + (mpf(4) / 5 + mpf(24) / 25) / 2) / 2,
    "mixed-planted": lambda: mpf(1600) / 1979,
    "mixed-nearly-pure": noisy_trine,
    "psk4-n1-unambiguous": least_psk4_eigenvalue,
    "mixed-subspaces-unambiguous": lambda: 1 - (mpf(3) / 5 + mpf(7) / 25) / 2,
    "ppm4-n0.1-exclusion": lambda: (
        (sqrt(1 + 3 * exp(mpf("-0.1"))) - 3 * sqrt(1 - exp(mpf("-0.1")))) ** 2 / 16
    ),
    "two-states-inconclusive": lambda: (
        (mpf("0.8") + sqrt(mpf("0.64") - (sqrt(0.5) - mpf("0.2")) ** 2)) / 2
    ),
    "psk2-n1-inconclusive": lambda: mpf(3) / 4,
    "mixed-nearly-pure-inconclusive": lambda: mpf("0.7") * noisy_trine(),
    "two-states-bayes": lambda: least_cost(
        [mpmath.diag([1, 0]) / 2, mpmath.ones(2) / 4], [[0, 1], [3, 0]]
    ),
    "bb84-bayes": lambda: (1 - sqrt(0.5)) / 2,
    "mixed-generic-3-bayes": lambda: least_cost(
        weighted("mixed-generic-3"), [[-1, 4], [1, 2], [5, 0]]
    ),
    "trine-minimax": lambda: mpf(1) / 3,
    "mixed-pure-and-noise-minimax": lambda: mpf(1) / 3,
    # The vertex of a linear program, which is solved below.
    "mixed-commuting-minimax": lambda: mpf(5) / 12,
}
ZERO = ["trine-unambiguous", "trine-exclusion", "pbr-exclusion"]
GENERIC = {
    "mixed-generic-3": "3 states of rank 3 in dimension 3",
    "mixed-generic-independent": "3 states of rank 2 in dimension 6",
    "mixed-generic-5": "5 states of rank 2 in dimension 4",
}


def test_every_entry_has_an_independent_value_and_a_small_certificate():
    assert sorted([*CLOSED_FORMS, *ZERO, *GENERIC, *THERMAL]) == list(LIBRARY)
    assert set(medsym.library(everything=True)) == {*LIBRARY, *shipped("")}
    assert len(list(SHIPPED.rglob("*.json"))) == len(LIBRARY) + len(shipped(""))
    assert {tag for entry in LIBRARY.values() for tag in entry.tags} >= {*TAGS} - {*PURE_TAGS}
    sizes = [path.stat().st_size for path in CERTIFICATES.glob("*/*.json")]
    assert max(sizes) < 300_000
    assert sum(sizes) < 1_000_000


@pytest.mark.parametrize("entry", LIBRARY.values(), ids=LIBRARY)
def test_the_checker_proves_the_value_for_the_problem_of_that_name(entry):
    proved, source = medsym.verify(entry.certificate()), {"ensemble": entry.name}
    if entry.task != "min_error":
        source = json.loads(shipped(TASKS)[entry.name].read_text())
    assert proved.ensemble.to_dict() == medsym.load(source["ensemble"]).to_dict()
    assert entry.task == proved.task["name"] == source.get("task", "min_error")
    assert entry.rate == proved.task.get("rate") == source.get("rate")
    assert entry.costs == proved.task.get("costs") == source.get("costs")
    assert entry.description == source.get("description", proved.ensemble.description)
    assert entry.digits == (10 if entry.name in THERMAL else 50)
    for name, claim in proved.claims.items():
        shown = getattr(entry, name)
        assert shown.lower <= mpf(claim["lower"]) <= mpf(claim["upper"]) <= shown.upper
        assert len(Decimal(str(shown)).as_tuple().digits) >= entry.digits or entry.name in ZERO


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    entry, value = LIBRARY[name], CLOSED_FORMS[name]()
    assert_encloses(entry.value, value, 50)
    if name in ENSEMBLES:
        assert_encloses(entry.success_probability, value, 50)
        assert_encloses(entry.error_probability, 1 - value, 50)


def test_commuting_states_in_floats_give_a_linear_program():
    rho = LIBRARY["mixed-commuting-minimax"].approx_density_matrices()
    U = np.linalg.eigh(rho[0]).eigenvectors
    chances = [np.diag(U.T @ A @ U) for A in rho]
    # The unknowns are the chance of each guess on each eigenvector, and the least success.
    successes = [[*-np.kron(np.eye(3)[j], chances[j]), 1] for j in range(3)]
    sums = np.c_[np.tile(np.eye(4), 3), np.zeros(4)]
    best = linprog([0] * 12 + [-1], successes, np.zeros(3), sums, np.ones(4))
    assert 1 + best.fun == pytest.approx(5 / 12, abs=1e-9)


def test_the_zeros_are_exact():
    assert [name for name, entry in LIBRARY.items() if "zero" in entry.tags] == sorted(ZERO)
    assert all(LIBRARY[name].value.lower == LIBRARY[name].value.upper == 0 for name in ZERO)


@pytest.mark.parametrize("name", GENERIC)
def test_generic_states_agree_with_a_separate_solver(name):
    assert abs(LIBRARY[name].value.value - known(GENERIC[name])) < 1e-40


def in_the_fock_basis(amplitudes, noise, levels):
    a = np.diag(np.sqrt(np.arange(1, 2 * levels)), 1)
    thermal = np.diag((noise / (1 + noise)) ** np.arange(2 * levels) / (1 + noise))

    def of_mode(alpha):
        D = expm(alpha * a.T - np.conj(alpha) * a)
        return (D @ thermal @ D.conj().T)[:levels, :levels]

    return np.array([reduce(np.kron, map(of_mode, row)) for row in amplitudes])


def float_bounds(rho, priors, steps=300):
    """A POVM from the polar iteration, and a Z that is lifted until it is above every state."""
    sigma = rho * np.array(priors)[:, None, None]
    values, U = np.linalg.eigh(sigma.sum(axis=0))
    U = U[:, values > 1e-15]
    sigma = U.conj().T @ sigma @ U
    M = np.array([np.eye(U.shape[1])] * len(sigma))
    for _ in range(steps):
        left, _, right = np.linalg.svd(np.hstack(sigma @ M), full_matrices=False)
        M = np.array(np.hsplit(left @ right, len(sigma)))
    Z = (sigma @ M @ M.conj().transpose(0, 2, 1)).sum(axis=0)
    excess = np.linalg.eigvalsh(sigma - (Z + Z.conj().T) / 2)
    return Z.trace().real, Z.trace().real + excess[excess > 0].sum()


@pytest.mark.parametrize(
    ("name", "amplitudes", "noise", "levels", "priors"),
    [
        ("thermal-psk2-n1", [[1], [-1]], 0.1, 32, [1 / 2] * 2),
        ("thermal-psk3-n0.5", 0.5**0.5 * 1j ** (np.c_[:3] * 4 / 3), 0.01, 20, [1 / 3] * 3),
        ("thermal-psk4-n1", [[1], [1j], [-1], [-1j]], 0.1, 32, [1 / 4] * 4),
        ("thermal-two-modes", [[1, 0], [0, 0.8], [-0.5, 0.5]], 1e-5, 17, [0.5, 0.3, 0.2]),
    ],
    ids=THERMAL,
)
def test_thermal_states_agree_with_floats_in_the_fock_basis(
    name, amplitudes, noise, levels, priors
):
    entry, rho = LIBRARY[name], in_the_fock_basis(amplitudes, noise, levels)
    assert float_bounds(rho, priors) == pytest.approx([float(entry.value)] * 2, abs=1e-11)
    own = entry.approx_density_matrices()
    assert np.allclose(*(np.einsum("iab,jba", A, A) for A in (rho, own)), 0, 1e-13)


@pytest.mark.parametrize("name", ENSEMBLES)
def test_an_ensemble_is_solved_by_name_and_from_its_floats(name):
    entry = LIBRARY[name]
    solved = medsym.solve(name, 1 if name in THERMAL else 20).error_probability
    assert solved.lower <= entry.error_probability.value <= solved.upper
    rho, priors = entry.approx_density_matrices(), entry.approx_priors()
    assert np.array_equal(rho, rho.conj().transpose(0, 2, 1))
    assert np.allclose(np.trace(rho, axis1=1, axis2=2), 1, 0, 1e-14)
    lower, upper = float_bounds(rho, priors, 30)
    assert lower - 1e-11 < float(entry.value) < upper + 1e-11 < lower + 0.01


def test_pure_states_have_density_matrices_too():
    rho = medsym.library("sic-2")["sic-2"].approx_density_matrices()
    states = medsym.library("sic-2")["sic-2"].approx_states()
    assert np.allclose(np.einsum("iab,ib->ia", rho, states), states, 0, 1e-15)


@pytest.mark.parametrize("name", [name for name in LIBRARY if name not in ENSEMBLES])
def test_a_task_takes_the_name_of_its_own_entry_and_nothing_else_does(name):
    entry = LIBRARY[name]
    given = [parameter for parameter in (entry.rate, entry.costs) if parameter is not None]
    solved = getattr(medsym, entry.task)(name, *given, digits=8).value
    assert solved.lower <= entry.value.value <= solved.upper
    other = medsym.minimax if entry.task == "exclusion" else medsym.exclusion
    for function in (medsym.load, medsym.solve, medsym.estimate, other):
        with pytest.raises(medsym.InputError, match=f"{entry.task}.*: {entry.ensemble.name}"):
            function(name)


def test_a_file_hides_the_name_of_a_task(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SHIPPED / "two-states.json", "trine-exclusion")
    assert medsym.exclusion("trine-exclusion", 5).sign == "positive"


def test_what_an_entry_lacks_says_what_to_use():
    assert not hasattr(LIBRARY["bb84-bayes"], "error_probability")
    with pytest.raises(medsym.InputError, match=r"task bayes.*its value, or the entry bb84"):
        _ = LIBRARY["bb84-bayes"].success_probability
    for method in (LIBRARY["mixed-tie"].approx_states, LIBRARY["mixed-tie"].approx_gram):
        with pytest.raises(medsym.InputError, match="approx_density_matrices"):
            method()


@pytest.mark.parametrize(
    ("name", "tags"),
    [
        ("mixed-never-guessed", "never-guessed mixed"),
        ("mixed-tiny-error", "tiny-error mixed"),
        ("thermal-psk4-n1", "family complex mixed thermal"),
        ("pbr-exclusion", "independent exclusion zero"),
        ("mixed-generic-3-bayes", "complex mixed bayes"),
    ],
)
def test_tags(name, tags):
    assert LIBRARY[name].tags == tuple(tags.split())


def test_regenerating_keeps_what_still_proves_its_entry_and_replaces_the_rest(tmp_path):
    source, stored = tmp_path / "source", tmp_path / "stored"
    kept, missing = ["two-states.json", "mixed/mixed-tie.json"], "mixed/thermal-psk3-n0.5.json"
    changed = "tasks/two-states-inconclusive.json"
    for name in [*kept, missing, changed]:
        for origin, folder in ((SHIPPED, source), (CERTIFICATES, stored)):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text((origin / name).read_text() + " ")
    (stored / missing).rename(stored / "mixed" / "withdrawn.json")
    (source / changed).write_text((SHIPPED / changed).read_text().replace("0.2", "0.75"))
    regenerate(source, stored, print)
    assert all((stored / name).read_text().endswith(" ") for name in kept)
    assert not (stored / "mixed" / "withdrawn.json").exists()
    assert str(medsym.Reference(stored / missing).value) == str(LIBRARY[Path(missing).stem].value)
    assert_encloses(medsym.Reference(stored / changed).value, mpf(1) / 4, 50)
