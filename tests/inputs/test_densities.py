"""Density matrices from every source, and the errors that bad ones get."""

import json
import pickle
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest
import qutip
import scipy.sparse
import sympy
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import DensityMatrix

import medsym
from medsym import Ensemble, InputError, InputWarning, UndecidedError
from medsym.cli.main import main
from tests.assertions import assert_encloses
from tests.inputs.test_archives import _in_a_scratch_folder, cell, mat, npy, npz  # noqa: F401

# Exact in binary, of three ranks, and unlike their transposes.
TYPED = [
    [["0.5", "0.125i", "0"], ["-0.125i", "0.25", "0.125"], ["0", "0.125", "0.25"]],
    [["0.25", "0.25i", "0"], ["-0.25i", "0.25", "0"], ["0", "0", "0.5"]],
    [["0.5", "0", "-0.5i"], ["0", "0", "0"], ["0.5i", "0", "0.5"]],
]
RHO = np.array([[[complex(z.replace("i", "j")) for z in row] for row in A] for A in TYPED])
MAXIMAL = np.eye(2) / 2


def matrices(ensemble):
    return ensemble.to_dict()["density_matrices"]


def load(document, *arguments, **keywords):
    Path("e.json").write_text(json.dumps(document))
    return medsym.load("e.json", *arguments, **keywords)


@pytest.mark.parametrize(
    "convert",
    [
        np.array,
        np.ndarray.tolist,
        list,
        lambda A: A.astype(np.complex64),
        scipy.sparse.csr_array,
        sympy.Matrix,
        lambda A: sympy.Matrix(A).applyfunc(sympy.nsimplify),
        lambda A: mpmath.matrix(A.tolist()),
        qutip.Qobj,
        DensityMatrix,
    ],
)
def test_one_object_for_each_state(convert):
    ensemble = Ensemble.from_states([convert(A) for A in RHO])
    assert (matrices(ensemble), ensemble.notes) == (TYPED, ())
    assert (ensemble.is_mixed, ensemble.dimension, len(ensemble)) == (True, 3, 3)


@pytest.mark.parametrize("save", [mat, npz, npy])
@pytest.mark.parametrize("axis", [0, 2])
@pytest.mark.parametrize("chosen", [[0, 1], [0, 1, 2], [2, 1, 0, 0]])
def test_a_stack_along_either_axis(save, axis, chosen):
    stack, typed = np.moveaxis(RHO[chosen], 0, axis), [TYPED[k] for k in chosen]
    assert matrices(medsym.load(save(rho=stack))) == matrices(Ensemble.from_states(stack)) == typed


@pytest.mark.parametrize("axis", [0, 2])
def test_a_cube_of_diagonal_matrices(axis):
    stack = np.moveaxis([np.diag([0.75, 0.25]), np.diag([0.5, 0.5])], 0, axis)
    assert matrices(medsym.load(mat(rho=stack)))[0] == [["0.75", "0"], ["0", "0.25"]]


def test_vectors_among_matrices():
    vector = np.array([1, 0, 1j])
    twice = [["1", "0", "-1i"], ["0", "0", "0"], ["1i", "0", "1"]]
    for ensemble in (
        Ensemble.from_states([RHO[0], vector], [1, 1]),
        Ensemble.from_states([qutip.Qobj(RHO[0]), qutip.Qobj(vector).dag()], [1, 1]),
        medsym.load(mat(c=cell(RHO[0], vector[:, None])), "equal"),
        load({"density_matrices": [TYPED[0], [1, 0, "i"]]}),
        load({"states": [TYPED[0], [[1], [0], ["i"]]]}),
    ):
        assert matrices(ensemble) == [TYPED[0], twice]


@pytest.mark.parametrize(
    "entry", ["sqrt(3)", "exp(i*pi/3)", "sqrt(-3)", "(-8)^(1/3)", "sqrt(1+i)/2", "log(-2)^2"]
)
def test_a_vector_of_formulas_is_conjugated_on_the_right_branch(entry):
    z = complex(sympy.sympify(entry, {"i": sympy.I}))
    found = matrices(Ensemble.from_states([MAXIMAL, [1, entry]]))[1]
    floats = [
        [complex(sympy.sympify(t, {"i": sympy.I})) for t in row] for row in with_products(found)
    ]
    assert np.allclose(floats, [[1, z.conjugate()], [z, abs(z) ** 2]])


def with_products(rows):
    return [[re.sub(r"(\d)i", r"\1*i", text) for text in row] for row in rows]


def test_a_vector_of_radicals_against_the_maximally_mixed_state(precise):
    solution = medsym.solve([MAXIMAL, ["1/2", "sqrt(3)/2*exp(i*pi/3)"]], 20)
    assert_encloses(solution.success_probability, mpmath.mpf(3) / 4, 20)


def test_a_rank_that_cannot_be_proved_is_undecided():
    with pytest.raises(UndecidedError, match=r"state 2.*as decimals"):
        medsym.solve([MAXIMAL, ["cos(1)", "sin(1)"]], 10, max_working_digits=100)


def test_ensemble_files_take_pairs_and_objects():
    pairs = np.stack([RHO.real, RHO.imag], axis=-1).tolist()
    parts = [{"re": A.real.tolist(), "im": A.imag.tolist()} for A in RHO]
    whole = {"re": RHO.real.tolist(), "im": RHO.imag.tolist()}
    for states in (TYPED, pairs, parts, whole):
        assert matrices(load({"density_matrices": states})) == TYPED
    assert matrices(load({"vectors": pairs})) == TYPED


def test_the_command_line_gives_helstroms_value(capsys):
    expected = (1 + abs(np.linalg.eigvalsh(0.9 * RHO[0] - 0.1 * RHO[1])).sum()) / 2
    assert main(["solve", mat(rho=np.dstack(RHO[:2])), "--priors", "9,1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["success_probability"]["lower"]
    assert float(found) == pytest.approx(expected, abs=1e-14)


def test_an_impurity_is_kept_and_the_noise_of_floats_is_not():
    psi = np.array([0.6, 0.48j, 0.64])
    pure = np.outer(psi, psi.conj())
    assert not Ensemble.from_states([pure + 1e-17, [1, 0, 0]]).is_mixed
    assert Ensemble.from_states([pure + 1e-8 * RHO[0], [1, 0, 0]]).is_mixed
    beside = Ensemble.from_states([np.diag([1, 6e-17]), MAXIMAL])
    assert matrices(beside)[0] == [["1", "0"], ["0", "0"]]
    assert "rank 1" in beside.notes[0]


def test_saved_and_pickled_ensembles_come_back_exactly():
    B = np.random.default_rng(0).normal(size=(2, 12, 3))
    ensemble = Ensemble.from_states(B @ B.transpose(0, 2, 1), [1, 2])
    ensemble.save("e.json")
    for copy in (medsym.load("e.json"), pickle.loads(pickle.dumps(ensemble))):
        assert copy.to_dict() == ensemble.to_dict()


def test_traces_that_look_like_priors():
    weighted = [0.75 * RHO[0], 0.25 * RHO[1]]
    with pytest.warns(InputWarning, match="different traces") as caught:
        ensemble = Ensemble.from_states(weighted)
    assert len(caught) == 1
    with pytest.warns(InputWarning, match="different traces"):
        load(ensemble.to_dict())
    with pytest.raises(InputError, match="--priors traces"):
        medsym.load(npy(weighted))
    for path in ("e.json", "m.npy"):
        assert medsym.load(path, priors="traces").to_dict()["priors"] == ["0.75", "0.25"]
        assert "priors" not in medsym.load(path, priors="equal").to_dict()
    assert "trace one" in Ensemble.from_states(weighted, [1, 1]).notes[0]
    assert "different traces" in Ensemble.from_states([0.999 * RHO[0], 0.9999 * RHO[1]]).notes[1]


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ([[0.5, 0.25], [0.5, 0.5]], "row 1, entry 2: the matrix is not Hermitian: '0.25'"),
        ([[0.5, 0.25j], [0.25j, 0.5]], "row 1, entry 2: the matrix is not Hermitian"),
        ([[0.5 + 0.25j, 0], [0, 0.5]], "row 1, entry 1.*is not real"),
        ([[1, 3], [3, 1]], "eigenvalue near -2"),
        ([["1e-300", "3e-300"], ["3e-300", "1e-300"]], "eigenvalue near -2e-300"),
        ([[1, "sqrt(2)"], ["sqrt(2)", 1]], "eigenvalue near -0.414"),
        (np.diag([1, -1e-9]), "eigenvalue near -1e-9"),
        (-MAXIMAL, "eigenvalue near -0.5"),
        ([["1/3", 0], [0, "-1e-30"]], "row 2, entry 2.*'-1e-30' on its diagonal is negative"),
        ([["1/3", "1e-30"], ["1e-30", 0]], "row 2, entry 2.*not positive semidefinite"),
        ([["1/4", "1e-20"], ["1e-20", "1e-40"]], "eigenvalue of at most -"),
        (np.zeros((2, 2)), "the zero matrix"),
        ([0, 0], "the zero vector"),
        (np.eye(3), "its dimension is 3, but that of state 1 is 2"),
        ([1, 0, 0], "its dimension is 3"),
        (np.ones((2, 3)), "the matrix is 2 by 3"),
        ([[1, 0], [0, 1, 0]], "ragged"),
        ([[1, 0], [0]], "ragged"),
        (np.diag([1, np.nan]), "row 2, entry 2.*finite"),
        (np.diag([np.inf, 1]), "row 1, entry 1.*finite"),
        (np.ones((2, 2, 2)), "expected a number"),
        (qutip.to_super(qutip.sigmax()), "superoperator"),
    ],
)
def test_a_bad_matrix_is_named(state, message):
    with pytest.raises(InputError, match=f"state 2.*{message}") as caught:
        Ensemble.from_states([MAXIMAL, state])
    assert not {"gram", "prior", "priors"} & set(re.findall(r"\w+", str(caught.value).lower()))


def test_an_eigenvalue_too_small_for_floats_is_refused_by_the_proof():
    state = [["1/2", "1/2+1e-40"], ["1/2+1e-40", "1/2"]]
    with pytest.raises(InputError, match=r"state 2.*density matrix.*at most -1e-40"):
        medsym.solve([MAXIMAL, state])


@pytest.mark.parametrize(("count", "dimension"), [(2, 513), (1000, 64)])
def test_the_limits_come_before_the_entries(count, dimension):
    rows = np.eye(dimension).tolist()
    rows[1][2] = "never read"
    for build in (Ensemble.from_states, lambda states: Ensemble({"density_matrices": states})):
        with pytest.raises(InputError, match="past the limit"):
            build([rows] * count)


def test_pure_matrices_are_not_held_to_those_limits():
    assert Ensemble.from_states([np.full((600, 600), 0.1)]).dimension == 600


def circuit(qubits, *steps):
    built = QuantumCircuit(qubits)
    for name, *arguments in steps:
        getattr(built, name)(*arguments)
    return built


def test_a_circuit_is_the_state_that_it_prepares():
    bell = circuit(2, ("h", 0), ("barrier",), ("cx", 0, 1))
    prepared = circuit(2, ("initialize", [0.6, 0, 0, 0.8]))
    ensemble = Ensemble.from_states([bell, prepared])
    assert abs(2 * ensemble.approx_gram()[0, 1]) == pytest.approx(1.4 / 2**0.5)


def test_a_circuit_that_resets_half_of_a_pair_is_mixed():
    half = circuit(2, ("h", 0), ("cx", 0, 1), ("reset", 1))
    assert float(medsym.solve([half, circuit(2)], 10).success_probability) == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("states", "message"),
    [
        (circuit(1), "a list of states"),
        ([circuit(1), circuit(1, ("measure_all",))], "state 2.*remove_final_measurements"),
        ([circuit(1, ("rx", Parameter("t"), 0))], "assign_parameters"),
        ([circuit(40)], "past the limit"),
        ([circuit(12, ("h", 0), ("reset", 0))], "past the limit"),
    ],
)
def test_other_circuits_are_refused(states, message):
    with pytest.raises(InputError, match=message):
        Ensemble.from_states(states)


@pytest.mark.parametrize("name", ["m.npz", "m.mat"])
@pytest.mark.parametrize("states", [[MAXIMAL, [0.6, 0.8j]], [[1, 0], [0.6, 0.8j]]])
def test_a_saved_measurement_loads_as_its_ensemble(name, states):
    solution = medsym.solve(states, 15, priors=[1, 2])
    solution.save(name)
    again = medsym.solve(name, 15).success_probability
    assert float(again) == pytest.approx(float(solution.success_probability), abs=1e-14)


def test_the_limits_come_before_the_later_states():
    with pytest.raises(InputError, match="dimension 600 is past the limit"):
        Ensemble.from_states([qutip.thermal_dm(600, 1), qutip.to_super(qutip.sigmax())])
