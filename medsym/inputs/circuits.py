"""The state that a Qiskit circuit prepares from |0…0⟩. Whoever has a circuit has Qiskit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from medsym.ensembles.mixed import check_operator_size
from medsym.errors import InputError, quoted
from medsym.limits import check_entry_count


def prepared_state(circuit: Any) -> NDArray[np.complex128]:
    """A column, or a density matrix if the circuit is not unitary."""
    from qiskit.exceptions import QiskitError
    from qiskit.quantum_info import DensityMatrix, Statevector

    if circuit.parameters:
        raise InputError("the circuit has unbound parameters. Use its assign_parameters.")
    if "measure" in circuit.count_ops():
        raise InputError(
            "the circuit measures, so it prepares no one state. Use its remove_final_measurements."
        )
    dimension = 2**circuit.num_qubits
    try:
        if _is_unitary(circuit):
            check_entry_count(dimension)
            return np.asarray(Statevector(circuit).data)[:, None]
        # Statevector would draw one outcome of each reset at random.
        check_operator_size(1, dimension)
        return np.asarray(DensityMatrix(circuit).data)
    except QiskitError as error:
        raise InputError(
            f"Qiskit cannot find the circuit's state ({quoted(error, 80)}). Give the state itself."
        ) from None


def _is_unitary(circuit: Any, touched: bool = False) -> bool:
    """A reset, as in `initialize`, does nothing to qubits that are still |0⟩."""
    from qiskit.circuit import Gate

    used = set(circuit.qubits) if touched else set()
    for step in circuit.data:
        operation, is_fresh = step.operation, used.isdisjoint(step.qubits)
        if operation.name in ("barrier", "delay") or (operation.name == "reset" and is_fresh):
            continue
        if not isinstance(operation, Gate):
            inner = getattr(operation, "definition", None)
            if inner is None or not _is_unitary(inner, not is_fresh):
                return False
        used.update(step.qubits)
    return True
