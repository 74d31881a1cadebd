"""States as other packages hold them, and the mistakes that their users meet."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import qutip
import scipy.sparse
import sympy
from qiskit.quantum_info import DensityMatrix, Statevector
from toqito.matrix_ops import vectors_to_gram_matrix
from toqito.state_opt import state_distinguishability

import medsym
from medsym import Ensemble, InputError
from tests.assertions import assert_encloses

# The product of their three overlaps is not real, so a conjugation cannot hide in their phases.
STATES = np.array([[1, 0, 0], [0.6, 0.8j, 0], [0.48, 0.6, 0.64j]])
OVERLAPS = np.array([[np.vdot(a, b) for b in STATES] for a in STATES])
PRIORS = [0.5, 0.3, 0.2]


def assert_same_states(ensemble):
    S = 3 * ensemble.approx_gram()
    assert np.allclose(abs(S), abs(OVERLAPS), rtol=0, atol=1e-7)
    loops = [A[0, 1] * A[1, 2] * A[2, 0] for A in (S, OVERLAPS)]
    assert loops[0] == pytest.approx(loops[1], abs=1e-7)


def floats(array):
    return np.array([[[complex(z) for z in row] for row in matrix] for matrix in array])


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        np.array,
        lambda v: v[:, None],
        lambda v: v[None, :],
        lambda v: v[:, None].tolist(),
        lambda v: np.outer(v, v.conj()),
        lambda v: np.outer(v, v.conj()).astype(np.complex64),
        sympy.Matrix,
        lambda v: sympy.Matrix(v).applyfunc(sympy.nsimplify),
        lambda v: mpmath.matrix(v.tolist()),
        lambda v: flint.acb_mat(v[:, None].tolist()),
        qutip.Qobj,
        lambda v: qutip.Qobj(v).dag(),
        lambda v: qutip.ket2dm(qutip.Qobj(v)),
        Statevector,
        DensityMatrix,
    ],
)
def test_one_object_for_each_state(convert):
    assert_same_states(Ensemble.from_states([convert(state) for state in STATES]))


@pytest.mark.parametrize(
    "convert",
    [
        np.array,
        np.ndarray.tolist,
        scipy.sparse.csr_array,
        sympy.Matrix,
        lambda A: mpmath.matrix(A.tolist()),
        lambda A: flint.acb_mat(A.tolist()),
    ],
)
def test_one_matrix_for_all_states(convert):
    assert_same_states(Ensemble.from_states(convert(STATES)))
    assert_same_states(Ensemble.from_overlaps(convert(OVERLAPS)))
    assert_same_states(Ensemble.from_gram(convert(OVERLAPS / 3)))


@pytest.mark.parametrize(
    ("matrix", "typed"),
    [
        (flint.fmpz_mat([[3, 10**30]]), ["3", str(10**30)]),
        (flint.fmpq_mat([[flint.fmpq(1, 3), 2]]), ["1/3", "2"]),
        (flint.arb_mat([[0.375, 2]]), ["0.375", "2"]),
        (sympy.Matrix([[sympy.sqrt(3) / 2, sympy.I / 3]]), ["sqrt(3)/2", "1/3*i"]),
        ([[Fraction(1, 3), Decimal("0.1")]], ["1/3", "0.1"]),
    ],
)
def test_exact_types_stay_exact(matrix, typed):
    assert Ensemble.from_states(matrix).to_dict() == {"states": [typed]}


def test_an_array_of_floats_is_read_as_its_shortest_decimals():
    rng = np.random.default_rng(0)
    parts = rng.normal(size=(2, 600)) * 10.0 ** rng.integers(-25, 25, (2, 600))
    parts[:, :6] = 0, -0.0, 5e-324, 1.7e308, 0.00012345678901234567, 9999999999999998.0
    array = parts[0] + 1j * parts[1]
    row = Ensemble.from_states(array[None])._states.rows[0]
    assert [(Fraction(str(z.real)), Fraction(str(z.imag))) for z in row] == [
        (Fraction(repr(z.real)), Fraction(repr(z.imag))) for z in array.tolist()
    ]


@pytest.mark.parametrize(
    "state",
    [
        np.eye(2) / 2,
        np.diag([0.999, 0.001]),
        np.diag([1 - 1e-10, 1e-10]),
        [["0.99999999999999999999", 0], [0, "1e-20"]],
        sympy.diag(1, sympy.Rational(1, 10**30)),
        qutip.maximally_mixed_dm(2),
        DensityMatrix([[0.5, 0.4], [0.4, 0.5]]),
    ],
)
def test_a_mixed_state_is_not_taken_for_a_pure_one(state):
    assert Ensemble.from_states([[1, 0], state]).is_mixed


@pytest.mark.parametrize(
    ("states", "message"),
    [
        (qutip.basis(2, 0), "a list of states"),
        (Statevector([1, 0]), "a list of states"),
        ([qutip.operator_to_vector(qutip.maximally_mixed_dm(2))], "operator-ket"),
        ([[sympy.Symbol("x"), 1]], "Substitute"),
        ([qutip.basis(2, 0), qutip.basis(3, 0)], "ragged"),
    ],
)
def test_other_objects_are_refused(states, message):
    with pytest.raises(InputError, match=message):
        Ensemble.from_states(states)


def test_float_priors_do_not_cap_the_precision(precise):
    states = [sympy.Matrix([1, 0]), sympy.Matrix([1, 1]) / sympy.sqrt(2)]
    solution = medsym.solve(Ensemble.from_states(states, np.array([0.9, 0.1])), digits=100)
    assert_encloses(solution.success_probability, (1 + mpmath.sqrt("0.82")) / 2, 100)


@pytest.mark.parametrize("convert", [lambda v: v[:, None], lambda v: np.outer(v, v.conj())])
def test_the_change_from_toqito(convert):
    vectors = [convert(state) for state in STATES]
    theirs, _ = state_distinguishability(vectors, PRIORS)
    ours = medsym.solve(Ensemble.from_states(vectors, PRIORS)).success_probability
    assert float(ours) == pytest.approx(theirs, abs=1e-6)


def test_nothing_is_conjugated_on_the_way_through_a_gram_matrix():
    weighted = STATES * np.sqrt(PRIORS)[:, None]
    ensemble = Ensemble.from_overlaps(vectors_to_gram_matrix(list(STATES)), PRIORS)
    solution = medsym.solve(ensemble)
    coefficients = floats([solution.measurement])[0]
    amplitudes = ((coefficients @ weighted).conj() * weighted).sum(axis=1)
    assert (abs(amplitudes) ** 2).sum() == pytest.approx(float(solution.success_probability))
    direct = medsym.solve(Ensemble.from_states(STATES, PRIORS))
    assert np.allclose(coefficients @ weighted, floats([direct.measurement])[0], 0, 1e-13)


def test_counts_as_priors_and_unnormalised_states(precise):
    solution = medsym.solve(Ensemble.from_states([[5, 0], [3, 3]], probs=[90, 10]))
    assert_encloses(solution.success_probability, (1 + mpmath.sqrt("0.82")) / 2, 30)
    assert "normalised" in solution.notes[0]
    assert "summed to 100" in solution.notes[1]


def test_too_few_priors():
    with pytest.raises(InputError, match="number of priors is 2, but the number of states is 3"):
        Ensemble.from_states(STATES, [0.5, 0.5])


def test_orthogonal_states_in_a_larger_space():
    solution = medsym.solve(Ensemble.from_states([[1, 1j, 0, 0], [1, -1j, 1, 0]]))
    povm = floats(solution.povm)
    assert solution.error_probability.upper == 0
    assert np.allclose(povm.sum(axis=0), np.eye(4), rtol=0, atol=1e-15)
    assert np.linalg.eigvalsh(povm).min() > -1e-15


@pytest.mark.parametrize(
    "second", [["0.6i", "0.8i"], ["0.6*exp(i*pi/3)", "0.8*exp(i*pi/3)"], [-3, -4]]
)
def test_states_equal_up_to_a_phase_leave_only_a_guess(second, precise):
    solution = medsym.solve(Ensemble.from_states([[0.6, 0.8], second], probs=[0.3, 0.7]))
    assert_encloses(solution.success_probability, mpmath.mpf("0.7"), 30)
    assert (solution.rank, solution.never_guessed) == (1, (0,))
