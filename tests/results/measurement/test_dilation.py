import pickle
import sys

import numpy as np
import pytest

import medsym
from tests.measured import born, every_case, long_kets, result


def probabilities(dilation, rho, count):
    after = dilation.unitary @ dilation.embed(rho) @ dilation.unitary.conj().T
    return np.bincount(dilation.outcomes, after.diagonal().real, count)


@every_case
def test_the_unitary_realises_the_povm(name):
    solution = result(name)
    povm, rho = solution.povm.to_numpy(), solution.density_matrices.to_numpy()
    for dilation in (
        solution.dilation(),
        pickle.loads(pickle.dumps(solution.dilation().on_qubits())),
    ):
        U, d = dilation.unitary, dilation.dimension
        assert np.abs(U.conj().T @ U - np.eye(len(U))).max() < 1e-13
        for j, element in enumerate(povm):
            rows = U[dilation.outcomes == j, :d]
            assert np.abs(rows.conj().T @ rows - element).max() < 1e-12
        found = [probabilities(dilation, state, len(povm)) for state in rho]
        assert np.abs(found - born(povm, rho)).max() < 1e-12
    assert len(U).bit_count() == 1


@pytest.mark.parametrize(
    ("name", "outcomes"),
    [("trine", [0, 1, 2]), ("paper", [0, 1, 2, 3, 4]), ("psk4-n1", [0, 1, 2, 3])],
)
def test_it_is_no_larger_than_it_must_be(name, outcomes):
    dilation = medsym.solve(name, 8).dilation()
    assert dilation.outcomes.tolist() == outcomes
    assert dilation.basis == ("square_root" if name == "psk4-n1" else "standard")


def test_a_qiskit_circuit_gives_the_outcome_probabilities():
    qiskit = pytest.importorskip("qiskit")
    preparations = [qiskit.QuantumCircuit(2) for _ in range(6)]
    for k, circuit in enumerate(preparations):
        circuit.ry(1.1 * k, 0)
        circuit.rx(0.3 + k * k, 1)
        circuit.cx(0, 1)
        circuit.p(2.3 * k, 1)
    solution = medsym.solve(preparations, 8)
    dilation = solution.dilation().on_qubits()
    assert len(dilation.unitary) == 8
    for preparation, row in zip(preparations, solution.outcome_probabilities, strict=True):
        circuit = dilation.to_qiskit().compose(preparation, front=True)
        found = np.zeros(6)
        for bits, p in qiskit.quantum_info.Statevector(circuit).probabilities_dict().items():
            found[dilation.outcomes[int(bits, 2)]] += p
        assert found == pytest.approx(row.to_numpy(), abs=1e-12)


def test_qutip_gets_its_own_dims_back():
    qutip = pytest.importorskip("qutip")
    kets = [qutip.rand_ket([2, 3], seed=seed) for seed in range(3)]
    for states in (kets, [0.8 * ket.proj() + qutip.qeye([2, 3]) / 30 for ket in kets[:2]]):
        solution = medsym.solve(states, 8, priors=range(1, len(states) + 1))
        povm = solution.povm.to_qutip()
        assert sum(povm) == qutip.qeye([2, 3])
        found = [[qutip.expect(element, state) for element in povm] for state in states]
        assert np.abs(found - solution.outcome_probabilities.to_numpy()).max() < 1e-12
        assert solution.dilation().embed(states[0]).ndim == (1 if states is kets else 2)
    pure = medsym.solve(kets, 8)
    assert pure.states.to_qutip() == kets
    assert pure.measurement[0].to_qutip().isket
    assert pure.povm[1].to_qutip(dims=[6]).dims == [[6], [6]]


def test_conversions_that_would_mislead_are_refused(paper, monkeypatch):
    with pytest.raises(medsym.InputError, match="not orthonormal"):
        medsym.solve("psk2-n1", 5).povm.to_qutip()
    with pytest.raises(medsym.InputError, match="no vectors or operators"):
        paper.X.to_qutip()
    for dims in ([2, 2], 5, ["a"], [-1, -5]):
        with pytest.raises(medsym.InputError, match="product is 5"):
            paper.povm.to_qutip(dims)
    for state in ([1, 0], "text", np.ones((5, 2))):
        with pytest.raises(medsym.InputError, match="ket of 5 entries"):
            paper.dilation().embed(state)
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(ImportError, match="pip install qiskit"):
        paper.dilation().to_qiskit()


def test_ten_qubits():
    kets = long_kets(2, 1024)
    kets = kets / np.linalg.norm(kets, axis=1)[:, None]
    povm = medsym.solve(kets, 8).povm.to_numpy()
    helstrom = (1 + np.sqrt(1 - abs(kets[0].conj() @ kets[1]) ** 2)) / 2
    assert np.abs(povm.sum(axis=0) - np.eye(1024)).max() < 1e-13
    assert kets[1].conj() @ povm[1] @ kets[1] == pytest.approx(helstrom, abs=1e-13)
