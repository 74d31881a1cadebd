from fractions import Fraction

import mpmath
import pytest
from flint import acb_mat, arb, fmpq

import medsym
from medsym import Ensemble
from medsym.arithmetic.balls import scale_both_sides, working_precision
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
        optimum = Optimum(solution.ensemble._problem, solution._findings.details.witness)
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
