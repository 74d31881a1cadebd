import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputError
from tests.assertions import assert_encloses
from tests.planted import adjoint, plant, texts, to_mpf, to_mpmath

PLANTED = plant(0, 3, extra_dimensions=1)
STATES = Ensemble(PLANTED.document("weighted_states"))
GRAM = Ensemble(PLANTED.document("gram"))
OPTIMUM = sum(PLANTED.w)


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(120):
        yield


def floats(A):
    return np.array(A.tolist(), dtype=complex)


def as_typed(array):
    return mpmath.matrix([[mpmath.mpc(str(z.real), str(z.imag)) for z in row] for row in array])


def noise(shape, size):
    rng = np.random.default_rng(0)
    return size * (rng.normal(size=shape) + 1j * rng.normal(size=shape))


def weighted_states():
    return to_mpmath(PLANTED.Psi) / mpmath.sqrt(to_mpf(PLANTED.trace))


def vectors():
    return floats(to_mpmath(PLANTED.Q)).T


def coefficients():
    Psi = weighted_states()
    return floats((Psi.H * Psi) ** -1 * Psi.H * to_mpmath(PLANTED.Q)).T


def projectors(rows):
    return np.einsum("ij,ik->ijk", rows, rows.conj())


def function_of(A, f):
    values, U = mpmath.eigh((A + A.H) / 2)
    return U * mpmath.diag([f(x) for x in values]) * U.H


def table(operators):
    Psi = weighted_states()
    return mpmath.matrix([[(Psi.H * E * Psi)[j, j] for j in range(3)] for E in operators])


def assert_matches_the_textbook_repair(assessment, given, positive):
    """With T^-½ on the support of T, from which the six steps differ by far less than 10⁻⁶⁰."""
    N = function_of(sum(positive), lambda x: 1 / mpmath.sqrt(x) if x > 0.5 else 0)
    repaired = [N * E * N for E in positive]
    repaired[0] += mpmath.eye(4) - sum(repaired)
    before, after = table(given), table(repaired)
    success = sum(after[i, i].real for i in range(3))
    assert_encloses(assessment.face_value, sum(before[i, i].real for i in range(3)), 29)
    assert_encloses(assessment.success_probability, success, 29)
    assert_encloses(assessment.error_probability, 1 - success, 29)
    assert_encloses(assessment.gap, to_mpf(OPTIMUM) - success, 5)
    change = sum(abs(z) for z in after - before)
    assert change <= assessment.repair_bound < change * 1.001


@pytest.mark.parametrize("size", [0, 1e-8, 1e-3])
def test_vectors_that_span_only_the_states(size):
    rows = vectors() + noise((3, 4), size)
    V = as_typed(rows).T
    operators = [V[:, i] * V[:, i].H for i in range(3)]
    assert_matches_the_textbook_repair(medsym.certify(STATES, rows), operators, operators)


@pytest.mark.parametrize("size", [0, 1e-8, 1e-3])
def test_operators_that_are_skew_indefinite_and_incomplete(size):
    povm = projectors(vectors())
    povm[1] += np.eye(4) - povm.sum(axis=0)
    povm += noise(povm.shape, size)
    given = [as_typed(E) for E in povm]
    positive = [function_of(E, lambda x: max(x, 0)) for E in given]
    assert_matches_the_textbook_repair(medsym.certify(STATES, povm=povm), given, positive)


def test_coefficients_of_the_weighted_states():
    rows = coefficients() + noise((3, 3), 1e-4)
    V = weighted_states() * as_typed(rows).T
    operators = [V[:, i] * V[:, i].H for i in range(3)]
    assert_matches_the_textbook_repair(medsym.certify(GRAM, rows), operators, operators)
    assert medsym.certify(STATES, rows, basis="weighted_states").gap.lower > 0
    as_operators = medsym.certify(GRAM, povm=projectors(rows))
    assert float(as_operators.gap) == pytest.approx(float(medsym.certify(GRAM, rows).gap), 1e-4)


@pytest.mark.parametrize(
    "answer",
    [
        {"measurement": texts(PLANTED.Q.transpose())},
        {"X": texts(PLANTED.X)},
        {"povm": [texts(PLANTED.Q[:, i] * adjoint(PLANTED.Q[:, i])) for i in range(3)]},
    ],
)
def test_an_exactly_optimal_answer_has_a_gap_around_zero(answer):
    assessment = medsym.certify(STATES, **answer)
    assert assessment.gap.lower == 0 < assessment.gap.upper < 1e-60
    assert assessment.repair_bound < 1e-60
    assert_encloses(assessment.success_probability, to_mpf(OPTIMUM), 30)
    assert "gap to the optimum is at most" in repr(assessment)


def test_the_axes_of_the_square_root_are_the_pretty_good_measurement():
    Psi = weighted_states()
    root = function_of(Psi.H * Psi, mpmath.sqrt)
    assessment = medsym.certify(GRAM, np.eye(3), basis="square_root")
    assert_encloses(assessment.success_probability, sum(root[i, i].real ** 2 for i in range(3)), 30)


def test_an_answer_in_the_coordinates_of_the_square_root():
    Psi = weighted_states()
    rows = floats(function_of(Psi.H * Psi, lambda x: x**-0.5) * Psi.H * to_mpmath(PLANTED.Q)).T
    assert 0 < medsym.certify(GRAM, rows, basis="square_root").gap.upper < 1e-28


def test_the_arrays_of_other_libraries():
    qutip, cvxopt = pytest.importorskip("qutip"), pytest.importorskip("cvxopt")
    povm = projectors(vectors())
    plain = medsym.certify(STATES, povm=povm).to_dict()
    for wrap in (qutip.Qobj, cvxopt.matrix):
        assert medsym.certify(STATES, povm=[wrap(E) for E in povm]).to_dict() == plain
    assert medsym.certify(STATES, [qutip.Qobj(row) for row in vectors()]).gap.upper < 1e-28


def test_orthogonal_states_with_an_irrational_answer():
    r = "sqrt(1/2)"
    assessment = medsym.certify(Ensemble.from_states([[1, 1], [1, -1]]), [[r, r], [r, "-" + r]])
    assert assessment.error_probability.lower == 0 <= assessment.gap.upper < 1e-60


def test_a_tiny_error_probability_keeps_its_digits():
    # The states are (1, 0) and (c, s), and the answer is the standard basis.
    c = Fraction(1, 10**40)
    ensemble = Ensemble.from_states([[1, 0], [c, f"sqrt(1 - {c**2})"]])
    assessment = medsym.certify(ensemble, np.eye(2))
    error, best = to_mpf(c) ** 2 / 2, (1 - mpmath.sqrt(1 - to_mpf(c) ** 2)) / 2
    assert_encloses(assessment.error_probability, error, 30)
    assert_encloses(assessment.gap, error - best, 28)


def test_the_distance_of_X():
    X = floats(to_mpmath(PLANTED.X)) + noise((3, 3), 1e-9)
    assessment = medsym.certify(GRAM, X=X)
    assert_encloses(assessment.X_error, mpmath.mnorm(as_typed(X) - to_mpmath(PLANTED.X), "f"), 20)
    assert 0 < assessment.gap.lower < 1e-14
    assert not any("wrong root" in note for note in assessment.notes)


def test_a_wrong_root_is_exposed():
    # For G = [[5, 3], [3, 5]]/10 this X has X² = DGD. It achieves 1/10, and the optimum 9/10.
    X = [["1/20", "3/20"], ["3/20", "1/20"]]
    assessment = medsym.certify(Ensemble.from_gram([[5, 3], [3, 5]]), X=X)
    assert assessment.repair_bound < 1e-30
    assert_encloses(assessment.gap, mpmath.mpf(8) / 10, 29)
    assert "wrong root" in assessment.notes[-1]


def test_a_solution_is_taken_in_all_its_forms(paper):
    kets = paper.measurement.to_numpy()[:, :, None]
    for answer in (paper.measurement, paper.measurement.to_mpmath(), paper.povm, list(kets)):
        assert medsym.certify(paper.ensemble, answer, digits=10).gap.upper < 1e-25


@pytest.mark.parametrize(
    ("mix_up", "name"), [(np.transpose, "transpose"), (np.conj, "complex conjugate")]
)
def test_a_valid_basis_in_another_convention_gets_a_note(paper, mix_up, name):
    assessment = medsym.certify(paper.ensemble, mix_up(paper.measurement.to_numpy()))
    assert assessment.gap.lower > 1e-4
    assert assessment.notes[-1].startswith(f"Its {name} would achieve about 0.679164")


@pytest.mark.parametrize(
    ("ensemble", "answer", "cause"),
    [
        (STATES, dict, "found none"),
        (STATES, lambda: {"povm": [], "X": []}, "found povm and X"),
        (STATES, lambda: {"measurement": vectors().T}, "4 by 3, and must be 3 by 4.*transposed"),
        (STATES, lambda: {"measurement": vectors()[:2]}, "one row for each state"),
        (GRAM, lambda: {"measurement": vectors()}, "no coordinates"),
        (GRAM, lambda: {"measurement": coefficients().T}, "Its transpose is one"),
        (GRAM, lambda: {"measurement": coefficients().conj()}, "Its complex conjugate is one"),
        (GRAM, lambda: {"measurement": np.eye(3)}, "give the basis square_root"),
        (GRAM, lambda: {"measurement": np.eye(3), "basis": "standard"}, "no standard basis"),
        (GRAM, lambda: {"measurement": np.eye(3), "basis": "root"}, "square_root"),
        (STATES, lambda: {"measurement": vectors() / 2}, "about 0.250 times"),
        (STATES, lambda: {"measurement": vectors() * 1e300}, "far more than the identity"),
        (STATES, lambda: {"measurement": vectors() * 0}, "do not sum to the identity"),
        (STATES, lambda: {"measurement": vectors() * np.nan}, "row 1, entry 1"),
        (STATES, lambda: {"measurement": "file.json"}, "expected a list"),
        (STATES, lambda: {"povm": vectors()}, "one matrix"),
        (STATES, lambda: {"povm": projectors(vectors()).T}, "transposed"),
        (STATES, lambda: {"povm": [np.eye(4), np.eye(3), np.eye(4)]}, "operator 2 is 3 by 3"),
        (STATES, lambda: {"povm": -projectors(vectors())}, "1 is far from positive"),
        (STATES, lambda: {"povm": 1j * projectors(vectors())}, "1 is far from Hermitian"),
        (STATES, lambda: {"povm": 0 * projectors(vectors())}, "do not sum to the identity"),
        (STATES, lambda: {"povm": [[["1e999"] * 4] * 4] * 3}, "far more than the identity"),
        (GRAM, lambda: {"X": floats(to_mpmath(PLANTED.X)) * 4}, "Scale G to trace one"),
        (GRAM, lambda: {"X": np.ones((3, 3))}, "singular"),
        (GRAM, lambda: {"X": -np.eye(3)}, "must be positive"),
    ],
)
def test_what_is_far_from_a_measurement_is_refused(ensemble, answer, cause):
    with pytest.raises(InputError, match=cause):
        medsym.certify(ensemble, **answer())


def test_the_result_prints_and_pickles():
    assessment = medsym.certify(Ensemble.from_states([[1, 0], [1, 1]]), np.eye(2), digits=8)
    assert str(assessment).splitlines()[0] == "Gap to the optimum  0.103553"
    assert "0.85355339" in str(assessment)
    assert "0.75000000</td>" in assessment._repr_html_()
    assert pickle.loads(pickle.dumps(assessment)).to_dict() == assessment.to_dict()


def test_an_X_that_is_not_Hermitian_is_judged_as_given():
    ensemble = Ensemble.from_gram([["0.5", "0.3"], ["0.3", "0.5"]])
    # The Hermitian part of each is the optimum.
    with pytest.raises(InputError, match="far from a measurement"):
        medsym.certify(ensemble, X=[["0.45", "5.15"], ["-4.85", "0.45"]])
    X, G = np.array([[0.45, 0.16], [0.14, 0.45]]), np.array([[0.5, 0.3], [0.3, 0.5]])
    joint = (G @ np.linalg.inv(X) * 0.45**0.5) ** 2
    assessment = medsym.certify(ensemble, X=X)
    assert assessment.gap.lower > 1e-5
    assert assessment.repair_bound >= np.abs(joint.sum(axis=1) - 0.5).sum() > 0.001


def test_a_tiny_error_is_not_shown_as_zero():
    assessment = medsym.certify(Ensemble.from_states(np.eye(2)), [[1, "1e-40"], ["-1e-40", 1]])
    repaired = next(line for line in str(assessment).splitlines() if line.startswith("Repaired"))
    assert "at most" in repaired
