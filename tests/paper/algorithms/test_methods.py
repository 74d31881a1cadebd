"""Every one of the paper's algorithms, on every kind of problem."""

from fractions import Fraction

import mpmath
import pytest

import medsym
from medsym import Ensemble, InputError, UndecidedError
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.known import CASES, each_known_case, ensemble_of
from tests.planted import plant, to_mpf, to_mpmath

pytestmark = pytest.mark.usefixtures("precise")
each_method = pytest.mark.parametrize("method", ["newton", "taylor", "barrier"])
PLANTED = [
    {"seed": 0, "size": 2},
    {"seed": 1, "size": 3, "real": True},
    {"seed": 2, "size": 4},
    {"seed": 3, "size": 6},
    {"seed": 4, "size": 3, "spread": 6},
    {"seed": 1, "size": 4, "least": Fraction(1, 10**4)},
    {"seed": 2, "size": 4, "least": Fraction(1, 10**12)},
]


def by_itself(method, ensemble, digits):
    """The method's own iteration, with nothing from any other."""
    found = getattr(medsym, method)(ensemble, digits=digits)
    assert found.outcome == "optimum"
    assert len(found.history) == 1
    return found


@each_method
@each_known_case
def test_own_iteration_reaches_the_known_value(method, case):
    found = by_itself(method, ensemble_of(case), 30)
    assert abs(found.success_probability - mpmath.mpf(case["success_probability"])) < 1e-30
    assert mpmath.mnorm(found.X - medsym.solve(ensemble_of(case)).X.to_mpmath(), "f") < 1e-30
    assert found.residual < 1e-30


@each_method
@pytest.mark.parametrize("options", PLANTED, ids=str)
def test_own_iteration_reaches_the_planted_answer(method, options):
    planted = plant(**options)
    found = by_itself(method, Ensemble(planted.document("states")), 20)
    X = to_mpmath(planted.X)
    assert abs(found.success_probability - to_mpf(sum(planted.w))) < 1e-20
    assert mpmath.mnorm(found.X - X, "f") < 1e-20
    assert abs(found.d[1] ** 2 / X[1, 1] - 1) < 1e-19
    assert abs(mpmath.mpc(found.x[0, 1], found.x[1, 0]) - X[0, 1]) < 1e-20


@each_method
@pytest.mark.parametrize("options", [PLANTED[2], PLANTED[-1]], ids=str)
def test_every_method_ends_in_the_same_proof(method, options):
    planted = plant(**options)
    solution = medsym.solve(Ensemble(planted.document("gram")), 80, method=method)
    assert_encloses(solution.success_probability, to_mpf(sum(planted.w)), 80)
    assert_encloses_matrix(solution.X, to_mpmath(planted.X), 80)
    assert medsym.verify(solution.certificate())
    own, polish = solution.history
    assert method in own.name.lower()
    assert own.iterations > 0
    assert own.residuals[-1] < 1e-29
    assert (solution.method, polish.name) == (method, "refinement")


@each_method
@pytest.mark.parametrize(
    "gram", [[[3]], [[1, 0], [0, 3]], [[2, 1, 1], [1, 2, 1], [1, 1, 2]]], ids=len
)
def test_trivial_and_symmetric_ensembles(method, gram):
    success = mpmath.mpf(8) / 9 if len(gram) == 3 else 1
    assert (
        abs(by_itself(method, Ensemble.from_gram(gram), 15).success_probability - success) < 1e-15
    )


@each_method
def test_a_size_out_of_reach_is_refused_with_the_method_to_use(method):
    large = Ensemble.random(25)
    with pytest.raises(InputError, match=r'limited to .* states.*"auto"'):
        medsym.solve(large, method=method)
    with pytest.raises(InputError, match='"auto"'):
        getattr(medsym, method)(large)


@each_method
def test_mpmath_precision_is_neither_used_nor_changed(method):
    with mpmath.workdps(4):
        found = getattr(medsym, method)(ensemble_of(CASES[2]), digits=30)
        success, X = found.success_probability, found.X
        assert mpmath.mp.dps == 4
    assert abs(success - mpmath.mpf(CASES[2]["success_probability"])) < 1e-30
    assert abs(X[0, 0] + X[1, 1] - success) < 1e-30


def test_newton_converges_quadratically_to_any_precision():
    found = by_itself("newton", Ensemble.from_gram([[13, 0, 3], [0, 1, 0], [3, 0, 1]]), 600)
    assert abs(mpmath.polyval([75, -80, 8], found.success_probability)) < mpmath.mpf("1e-598")
    assert found.history[0].iterations < 25


@pytest.mark.parametrize("seed", range(20))
def test_safeguarded_newton_finds_the_positive_root_for_skewed_priors(seed):
    planted = plant(
        seed, 3 + seed % 3, spread=2 * (seed % 8), least=Fraction(1, 10 ** (1 + seed % 2))
    )
    found = by_itself("newton", Ensemble(planted.document("gram")), 15)
    assert mpmath.mnorm(found.X - to_mpmath(planted.X), "f") < 1e-15


def test_safeguarded_newton_says_when_it_needs_the_default_start():
    planted = plant(1, 4, least=Fraction(1, 10**20))
    found = medsym.newton(Ensemble(planted.document("gram")))
    assert mpmath.mnorm(found.X - to_mpmath(planted.X), "f") < 1e-30
    assert "Newton on the weights along the central path" in [stage.name for stage in found.history]


@pytest.mark.parametrize("case", CASES[3:], ids=lambda case: case["name"][-36:])
def test_newton_as_printed_reports_a_wrong_root(case):
    found = medsym.newton(ensemble_of(case), as_printed=True)
    assert found.outcome == "wrong root"
    assert found.residual < 2e-9
    assert mpmath.eighe(found.X, eigvals_only=True)[0] < 0
    with pytest.raises(UndecidedError, match="wrong root, with X not positive definite"):
        medsym.solve(ensemble_of(case), method="newton", as_printed=True)


def test_newton_as_printed_solves_the_papers_example(paper):
    solution = medsym.solve(paper.ensemble, method="newton", as_printed=True)
    residuals = solution.history[0].residuals
    assert residuals[-1] < 1e-9 <= residuals[-2]
    assert len(residuals) <= 10
    assert str(solution.success_probability) == str(paper.success_probability)


def test_newton_as_printed_stops_at_a_singular_jacobian():
    # At the start, the derivative of f₁₁ by x₁₁ is 4/8 − G₁₁, and the rest of its row is zero.
    gram = [[4, 0, 0, 0], [0, 2, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    assert medsym.newton(Ensemble.from_gram(gram), as_printed=True).outcome == "not converged"


def test_as_printed_needs_a_method_that_has_a_printed_form(paper):
    with pytest.raises(InputError, match="newton and taylor"):
        medsym.solve(paper.ensemble, as_printed=True)


def test_the_default_method_reports_its_history(paper):
    newton, refinement = paper.history
    for stage in (newton, refinement):
        assert list(stage.residuals) == sorted(stage.residuals, reverse=True)
    assert newton.residuals[-1] < 1e-12
    assert refinement.residuals[-1] < 1e-40


def test_newton_as_printed_returns_positive_d_and_the_matching_X():
    ensemble = Ensemble.from_states([[2, 2, 3], [-1, -3, -1], [1, -3, 0]], [10, 2, 1])
    found, solution = medsym.newton(ensemble, as_printed=True), medsym.solve(ensemble)
    assert mpmath.norm(found.d - solution.d.to_mpmath()) < 1e-6
    assert mpmath.mnorm(found.X - solution.X.to_mpmath(), "f") < 1e-6


@pytest.mark.parametrize(("prior", "digits"), [("1e-6", 1), ("1e-25", 10), ("1e-70", 30)])
def test_newton_does_not_stop_at_a_tiny_first_step(prior, digits):
    found = by_itself("newton", Ensemble.from_states([[1, 0], [1, 1]], [1, prior]), digits)
    # The rare state is guessed on the vector orthogonal to the other one.
    assert abs(found.d[1] ** 2 / mpmath.mpf(prior) - 0.5) < 1e-3


@pytest.mark.parametrize("digits", [30, 300])
def test_the_witness_keeps_newtons_own_digits(paper, digits):
    newton, polish = medsym.solve(paper.ensemble, digits, method="newton").history
    assert newton.residuals[-1] < mpmath.mpf(10) ** -digits
    assert polish.iterations <= 4
    assert all(residual < mpmath.mpf(10) ** -digits for residual in polish.residuals)
