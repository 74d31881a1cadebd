"""The minimum error of density matrices, against planted optima and closed forms."""

import copy
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.arithmetic.exact import ONE, ZERO
from medsym.proof.bracket import BracketWitness
from medsym.search.history import GaveUpError
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.known import MIXED_CASES
from tests.planted import diagonal, number, texts, to_mpf, to_mpmath
from tests.planted_operators import plant_operators

pytestmark = pytest.mark.usefixtures("precise")


def planted(seed, ranks, **kind):
    """The ensemble, its P_s and its Z. Adding a multiple of I to every Rⱼ makes them states."""
    plant = plant_operators(seed, ranks, **kind)
    lift = diagonal([4] * sum(ranks))
    R = [A + lift for A in plant.R]
    traces = [sum(z.x for z in A.diagonal()) for A in R]
    document = {"density_matrices": list(map(texts, R)), "priors": list(map(str, traces))}
    Z = (plant.Z + lift) * number(Fraction(str(1 / sum(traces))))
    return Ensemble(document), to_mpf(sum(z.x for z in Z.diagonal())), to_mpmath(Z)


def wishart(seed, count, size, rank):
    """Exact in floats."""
    parts = np.random.default_rng(seed).integers(-9, 10, (2, count, size, rank))
    A = parts[0] + 1j * parts[1]
    return A @ A.conj().swapaxes(1, 2)


def of_matrices(matrices, priors=None):
    return Ensemble({"density_matrices": [A.tolist() for A in matrices], "priors": priors})


def weighted(matrices, priors):
    return [
        mpmath.matrix(A.tolist()) * p / sum(priors) / mpmath.mpf(A.trace().real)
        for A, p in zip(matrices, priors, strict=True)
    ]


def helstrom(a, b):
    with mpmath.workdps(130):
        return (1 + sum(map(abs, mpmath.eighe(a - b, eigvals_only=True)))) / 2


@pytest.mark.parametrize("case", MIXED_CASES[:6], ids=lambda case: case["name"])
def test_known_values(case):
    solution = medsym.solve(Ensemble(case["ensemble"]), 36)
    known = to_mpf(Fraction(case["success_probability"]))
    assert abs(solution.success_probability.value - known) < 1e-36
    assert medsym.verify(solution.certificate()).version == 2


@pytest.mark.parametrize(
    ("ranks", "kind"),
    [
        ([2, 1, 0], {}),
        ([3, 0, 2, 2], {}),
        ([3, 2, 2], {"real": True}),
        ([3, 2, 2], {"spread": 3}),
        ([3, 2, 2, 0], {"slack": [0]}),
        ([3, 2, 2, 0], {"slack": [Fraction(1, 10**7)]}),
        ([3, 2, 2, 0], {"slack": [Fraction(1, 10**20)]}),
        ([3, 2, 2], {"commuting": True}),
        ([3, 2, 2, 0], {"commuting": True, "slack": [0, 0, 0]}),
    ],
    ids=str,
)
def test_planted_optima(ranks, kind):
    ensemble, success, _ = planted(1, ranks, **kind)
    solution = medsym.solve(ensemble, 40)
    assert_encloses(solution.success_probability, success, 40)
    assert_encloses(solution.error_probability, 1 - success, 40)
    assert abs(medsym.estimate(ensemble).success_probability - success) < 1e-11
    if "slack" not in kind:
        assert solution.never_guessed == tuple(j for j, rank in enumerate(ranks) if not rank)


def test_Z_is_the_planted_one_and_the_povm_achieves_its_trace():
    ensemble, success, Z = planted(2, [2, 2, 0, 1])
    solution = medsym.solve(ensemble, 25)
    assert_encloses_matrix(solution.Z, Z, 25)
    E, rho = solution.povm.to_numpy(), solution.density_matrices.to_numpy()
    assert np.allclose(E.sum(axis=0), np.eye(5), atol=1e-14)
    assert np.linalg.eigvalsh(E).min() > -1e-14
    assert abs(np.einsum("i,iab,iba", solution.priors.to_numpy(), rho, E) - success) < 1e-14


def test_the_interior_point_method_takes_over(monkeypatch):
    def give_up(*_):
        raise GaveUpError

    monkeypatch.setattr("medsym.search.polar.optimum.polar_bracket", give_up)
    ensemble, success, _ = planted(3, [3, 2, 1])
    assert_encloses(medsym.solve(ensemble).success_probability, success, 30)


@pytest.mark.parametrize(("size", "rank"), [(3, 3), (6, 6), (7, 4), (9, 2)])
def test_helstroms_formula(size, rank):
    matrices = wishart(size, 2, size, rank)
    solution = medsym.solve(of_matrices(matrices, [2, 5]), 60)
    assert_encloses(solution.success_probability, helstrom(*weighted(matrices, [2, 5])), 60)


def test_a_tiny_error_keeps_its_digits():
    """Two states on orthogonal subspaces, each with 2⁻⁴⁰ of the other's: P_e is that fraction."""
    a, b = (np.pad(A, pad) for A, pad in zip(wishart(0, 2, 3, 2), [(0, 3), (3, 0)], strict=True))
    a, b = a * b.trace().real, b * a.trace().real
    solution = medsym.solve(of_matrices([a + b * 2.0**-40, b + a * 2.0**-40]), 25)
    exact = 1 / (1 + mpmath.mpf(2) ** 40)
    assert abs(solution.error_probability.value / exact - 1) < 1e-12
    tiny = {"density_matrices": [[[1, 0], [0, "1e-200"]], [["1e-200", 0], [0, 1]]]}
    error = medsym.solve(Ensemble(tiny)).error_probability
    assert_encloses(error, 1 / (1 + mpmath.mpf(10) ** 200), 30)


@pytest.mark.parametrize(("count", "size"), [(3, 6), (5, 5), (9, 5)])
def test_pure_states_as_matrices_agree_with_the_pure_route(count, size):
    vectors = np.random.default_rng(count).integers(-9, 10, (count, size, 2)) @ [1, 1j]
    priors = list(range(1, count + 1))
    pure = medsym.solve(Ensemble({"states": vectors.tolist(), "priors": priors}), 45)
    mixed = medsym.solve(of_matrices([np.outer(v, v.conj()) for v in vectors], priors), 30)
    assert_encloses(mixed.success_probability, pure.success_probability.value, 30)
    assert_encloses(mixed.pgm_error_probability, pure.pgm_error_probability.value, 30)


def test_the_pretty_good_measurement():
    matrices, priors = wishart(4, 3, 5, 3), [1, 2, 4]
    with mpmath.workdps(70):
        sigma = weighted(matrices, priors)
        values, V = mpmath.eighe(sum(sigma))
        Y = V * mpmath.diag([x**-0.5 for x in values]) * V.H
        success = sum(sum((A * Y * A * Y)[k, k] for k in range(5)) for A in sigma).real
    solution = medsym.solve(of_matrices(matrices, priors), 40)
    assert_encloses(solution.pgm_success_probability, success, 40)


@pytest.mark.parametrize(
    ("diagonals", "priors", "success"),
    [
        ([[1, 2, 3, 4, 5]], None, 1),
        ([[1, 2, 0, 0, 0], [0, 0, 1, 1, 0]], None, 1),
        ([[1, 2, 3, 4, 5]] * 4, None, 0.25),
        ([[1, 2, 3, 4, 5]] * 2, [1, 3], 0.75),
        ([[1, 1, 0, 0, 0], [1, 1, 1, 1, 1], [0, 1, 1, 0, 0]], [1, 0, 1], 0.75),
    ],
)
def test_degenerate_ensembles(diagonals, priors, success):
    ensemble = of_matrices(list(map(np.diag, diagonals)), priors)
    solution = medsym.solve(ensemble)
    assert solution.success_probability.lower <= success <= solution.success_probability.upper
    assert (solution.error_probability.upper == 0) == (success == 1)
    assert medsym.estimate(ensemble).success_probability == pytest.approx(success, abs=1e-12)
    assert "P_s" in str(solution)
    medsym.verify(solution.certificate())


@pytest.mark.parametrize("name", ["success_probability", "error_probability"])
@pytest.mark.parametrize("units", [-3, 3])
def test_a_claim_moved_by_three_units_in_the_last_place_is_rejected(name, units):
    certificate = medsym.solve(of_matrices(wishart(5, 3, 5, 2)), 20).certificate()
    unit = Fraction(1, 10 ** len(certificate["claims"][name]["upper"].partition(".")[2]))
    for side, end in certificate["claims"][name].items():
        certificate["claims"][name][side] = str(Fraction(end) + units * unit)
    with pytest.raises(medsym.CertificateError):
        medsym.verify(certificate)


def test_no_witness_proves_a_matrix_with_a_hidden_negative_eigenvalue():
    good = {"density_matrices": [[[1, 1], [1, 1]], [[2, 0], [0, 1]]]}
    certificate = medsym.solve(Ensemble(good), 10).certificate()
    bad = copy.deepcopy(certificate)
    bad["problem"]["density_matrices"][0][1][1] = "1-1e-80"
    medsym.verify(certificate)
    with pytest.raises((medsym.CertificateError, medsym.InputError), match="semidefinite"):
        medsym.verify(bad)
    with pytest.raises(medsym.InputError, match=r"state 1.*not positive semidefinite"):
        medsym.solve(Ensemble(bad["problem"]))


def test_what_has_no_meaning_says_so():
    ensemble = of_matrices(wishart(6, 2, 2, 2))
    solution = pickle.loads(pickle.dumps(medsym.solve(ensemble)))
    for result, name in [(solution, "d"), (solution, "X"), (medsym.estimate(ensemble), "q")]:
        with pytest.raises(medsym.InputError, match=f"{name} is defined for pure states only"):
            getattr(result, name)
    with pytest.raises(medsym.InputError, match="pure states only"):
        medsym.exact(ensemble)
    with pytest.raises(medsym.InputError, match="pure states only"):
        medsym.solve(ensemble, method="newton")


def test_a_poor_povm_is_not_passed_off_as_achieving_certainty(monkeypatch):
    blind = BracketWitness((((ONE, ZERO), (ZERO, ONE)),), ((ZERO, ZERO),), (0,))
    monkeypatch.setattr("medsym.search.plan._search", lambda *_: blind)
    with pytest.raises(medsym.UndecidedError, match="P_s is too wide"):
        medsym.solve({"density_matrices": [[[1, 0], [0, 0]], [[0, 0], [0, 1]]]}, 8)
