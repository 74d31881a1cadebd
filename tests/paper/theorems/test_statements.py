from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from flint import acb_mat, arb, fmpq

import medsym
from medsym import Ensemble
from medsym.arithmetic.approx import to_floats
from medsym.arithmetic.balls import scale_both_sides, working_precision
from medsym.paper.continuation import pieces
from medsym.paper.equations.codegen import load_generated
from medsym.paper.theorems import candidate, statements
from medsym.paper.theorems.other_roots import enclose_others
from medsym.paper.theorems.report import Check, TheoremReport, check_candidate, worst_of
from medsym.paper.theorems.statements import STATEMENTS
from medsym.proof.optimum import Optimum
from tests.known import each_known_case, ensemble_of
from tests.planted import plant, to_mpmath


def assert_all_proved(ensemble, digits):
    report = medsym.theorems(ensemble, digits)
    assert [check.status for check in report.checks] == ["proved"] * len(STATEMENTS)
    for check in report.checks:
        assert check.margin or check.residual_bound
        assert Fraction(check.margin or 1) > 0
        assert Fraction(check.residual_bound or 0) <= Fraction(1, 10**digits)
    return {check.name: check for check in report.checks}


@each_known_case
def test_everything_is_proved_on_the_known_cases(case):
    assert_all_proved(ensemble_of(case), 200)


@pytest.mark.parametrize(
    "document",
    [
        {"gram": [[1]]},
        {"gram": [[1, 0], [0, 1]]},
        {"gram": [[2, 1, 1], [1, 2, 1], [1, 1, 2]]},
        plant(0, 4, spread=30).document("states"),
        plant(0, 4, least=Fraction(1, 10**20)).document("gram"),
    ],
    ids=["one state", "orthogonal", "repeated eigenvalues", "skewed", "nearly dependent"],
)
def test_everything_is_proved_on_awkward_ensembles(document):
    assert_all_proved(Ensemble(document), 10)


@pytest.mark.parametrize("seed", range(4))
def test_margins_are_close_below_the_true_ones(seed):
    planted = plant(seed, 3)
    checks = assert_all_proved(Ensemble(planted.document("gram")), 20)
    X, G = to_mpmath(planted.X), to_mpmath(planted.G) / float(planted.trace)
    least = mpmath.eighe(X, eigvals_only=True)[0]
    assert least / 2 < float(checks["theorem_2_positive"].margin) <= least
    assert float(checks["theorem_4_positive_along_path"].margin) <= least

    def f(*x):
        D = mpmath.diag(x[::4])
        Y = D * D
        for i, j in [(0, 1), (0, 2), (1, 2)]:
            Y[i, j] = mpmath.mpc(x[3 * i + j], x[3 * j + i])
            Y[j, i] = Y[i, j].conjugate()
        F = Y * Y - D * G * D
        return [F[i, j].real if i <= j else F[j, i].imag for i in range(3) for j in range(3)]

    x = [
        mpmath.sqrt(X[i, i].real) if i == j else X[i, j].real if i < j else X[j, i].imag
        for i in range(3)
        for j in range(3)
    ]
    with mpmath.workdps(30):
        singular = min(mpmath.svd_r(mpmath.mp.jacobian(f, x), compute_uv=False))
    assert singular / 4 < float(checks["theorem_3_jacobian_regular"].margin) <= singular


def statuses(gram, build):
    solution = medsym.solve(Ensemble.from_gram(gram), 60)
    with working_precision(300):
        optimum = Optimum(solution.ensemble._states, solution._findings.details.witness)
        report = check_candidate(optimum, *build(optimum), 30)
    return {check.name: check.status for check in report.checks}


def named(verdicts, status):
    return {name for name in verdicts if verdicts[name] == status}


def the_indefinite_root(_):
    d = [arb(fmpq(1, 20)).sqrt()] * 2
    return scale_both_sides(acb_mat([[1, 3], [3, 1]]), d), d


def slightly_wrong_weights(optimum):
    return optimum.X + acb_mat([[0, 1e-20], [1e-20, 1e-20]]), [optimum.d[0] + 1e-20, optimum.d[1]]


def a_singular_point(_):
    # For G = I/2, the derivative of f₁₁ by x₁₁ is 4d³ − d.
    return acb_mat([[0.25, 0], [0, 0.25]]), [arb(0.5)] * 2


def test_an_exact_root_that_is_not_positive_fails_just_the_checks_of_optimality():
    verdicts = statuses([[5, 3], [3, 5]], the_indefinite_root)
    assert named(verdicts, "undecided") == set()
    assert named(verdicts, "false") == {
        "theorem_1_pgm_of_R",
        "theorem_2_positive",
        "theorem_2_optimal",
        "theorem_2_unique",
        "theorem_4_positive_along_path",
        "dual_feasible",
        "krawczyk",
    }


def test_an_error_in_the_twentieth_digit_fails_every_identity():
    verdicts = statuses([[7, 2], [2, 3]], slightly_wrong_weights)
    assert named(verdicts, "proved") == {"theorem_2_positive", "theorem_3_jacobian_regular"}
    assert named(verdicts, "undecided") <= {"dual_feasible"}


def test_each_check_comes_out_false_on_some_wrong_candidate():
    falsified = (
        named(statuses([[5, 3], [3, 5]], the_indefinite_root), "false")
        | named(statuses([[7, 2], [2, 3]], slightly_wrong_weights), "false")
        | named(statuses([[1, 0], [0, 1]], a_singular_point), "false")
    )
    assert falsified == set(STATEMENTS)


def test_wide_balls_around_the_optimum_are_undecided_and_never_false():
    def blurred(optimum):
        return optimum.X * arb(1, 1e-10), [d * arb(1, 1e-10) for d in optimum.d]

    verdicts = statuses([[7, 2], [2, 3]], blurred)
    assert named(verdicts, "false") == set()
    assert named(verdicts, "proved") == {"theorem_2_positive", "theorem_3_jacobian_regular"}


def test_a_batch_keeps_the_worst_of_each_check():
    def report(status, residual, margin):
        return TheoremReport((Check("dual_feasible", status, residual, margin),), 5)

    good = [report("proved", "9.0e-400", "0.5"), report("proved", "1.0e-399", "2.0e-9")]
    assert worst_of(good) == report("proved", "1.0e-399", "2.0e-9")
    assert worst_of([*good, report("false", None, None)]) == report("false", None, None)


def test_a_root_with_negative_d_is_not_the_optimum():
    verdicts = statuses([[7, 2], [2, 3]], lambda optimum: (optimum.X, [-d for d in optimum.d]))
    assert verdicts["equation"] == "proved"
    assert verdicts["theorem_2_unique"] == verdicts["krawczyk"] == "false"


THREE = [[5, 2, 1], [2, 4, 1], [1, 1, 3]]
UNIQUE, IDENTITY, PATH = "theorem_2_unique", "theorem_3_identity", "theorem_4_positive_along_path"


def the_optimum(optimum):
    return optimum.X, optimum.d


def test_the_optimum_of_another_gram_matrix_fails_theorems_2_to_4():
    def of_another(_):
        # C = [[1, ⅓], [⅓, 1]] and w = (½, ⅖), so diag X = D² holds exactly.
        d = [arb(fmpq(1, 2)).sqrt(), arb(fmpq(2, 5)).sqrt()]
        return scale_both_sides(acb_mat([[3, 1], [1, 3]]) / 3, d), d

    assert {UNIQUE, IDENTITY, PATH} <= named(statuses([[7, 2], [2, 3]], of_another), "false")


@pytest.mark.parametrize(("row", "column"), [(0, 0), (1, 4), (2, 1), (3, 6), (8, 7)])
def test_any_corrupted_entry_of_the_jacobian_fails_the_identity(row, column, monkeypatch):
    def jacobian(G, x):
        J = load_generated("flint").jacobian(G, x)
        J[row][column] += 1e-25
        return J

    monkeypatch.setattr(candidate, "load_generated", lambda _: SimpleNamespace(jacobian=jacobian))
    assert named(statuses(THREE, the_optimum), "false") == {IDENTITY}


def test_a_second_positive_root_would_refute_uniqueness(monkeypatch):
    monkeypatch.setattr(statements, "enclose_others", lambda G, known: [G])
    assert named(statuses(THREE, the_optimum), "false") == {UNIQUE}


def test_a_corrupted_series_leaves_the_path_undecided(monkeypatch):
    true = pieces.approx_coefficients

    def corrupted(G, Delta, X, d):
        return true(G, Delta, X, [d[0] * 2, *d[1:]])

    monkeypatch.setattr(pieces, "approx_coefficients", corrupted)
    assert named(statuses(THREE, the_optimum), "undecided") == {PATH}


def others_of(gram):
    with working_precision(128):
        G = acb_mat(gram)
        return enclose_others(G / G.trace(), acb_mat(*[len(gram)] * 2).real.tolist())


def test_the_other_root_of_two_states_is_the_known_one():
    (X,) = others_of([[5, 3], [3, 5]])
    with working_precision(200):
        assert X.contains(the_indefinite_root(None)[0])


def test_the_roots_of_three_states_have_the_known_values():
    # P_s is a root of 270x³ − 342x² + 90x − 1, and its conjugates belong to other roots.
    found = [to_floats(X).real for X in others_of([[2, 1, 0], [1, 2, 1], [0, 1, 2]])]
    for value in np.roots([270, -342, 90, -1]):
        assert min(abs(X.trace() - value) for X in found) < 1e-9
    assert sum(np.linalg.eigvalsh(X)[0] > 0 for X in found) == 1


@pytest.mark.parametrize(
    ("ensemble", "text", "on_a_lemma"),
    [
        (Ensemble.from_gram([[1, 0], [0, 2]]), "positive: 0. There are no more.", False),
        (Ensemble.from_gram([[7, "2i"], ["-2i", 3]]), "positive: 1. There are no more.", False),
        (Ensemble.from_gram(THREE), "proved not positive: ", True),
        (Ensemble.random(6, 0), "not sought", True),
    ],
)
def test_every_form_of_the_report_says_what_rests_on_a_lemma(ensemble, text, on_a_lemma):
    report = medsym.theorems(ensemble, 5)
    checks = {check["name"]: check for check in report.to_dict()["checks"]}
    assert text in checks[UNIQUE]["detail"]
    assert {name for name in checks if "lemma" in checks[name]} == (
        {UNIQUE} if on_a_lemma else set()
    )
    for shown in (repr(report), report._repr_html_(), repr(worst_of([report, report]))):
        assert shown.count("rests on a lemma") == shown.count("uniqueness.") == on_a_lemma


def test_a_path_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(statements, "_MOST_PATH_WORK", 1000)
    check = assert_all_proved(Ensemble.from_gram([[1, "1-2e-9"], ["1-2e-9", 1]]), 5)[PATH]
    assert "to t = 1 - " in check.detail
    assert "lemma on positivity" in check.lemma
    assert 0.5e-9 < float(check.margin) <= 1e-9
