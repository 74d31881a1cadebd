"""Naimark's dilation: a POVM as a unitary, followed by reading out a basis. All in floats."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from medsym.arithmetic.approx import Matrices
from medsym.errors import InputError
from medsym.memory import require_memory
from medsym.results.foreign import optional_package
from medsym.results.measurement.balls import Povm

# An eigenvalue of an element below this is rounding, and gets no basis vector.
_NEGLIGIBLE = 1e-13


@dataclass(frozen=True, eq=False, repr=False)
class Dilation:
    """Pad a state with zeros, apply `unitary`, and measure. Vector k stands for `outcomes[k]`.

    The state has `dimension` entries, in the orthonormal `basis`. So Eⱼ is V†PⱼV, where V is the
    first `dimension` columns of `unitary` and Pⱼ projects on the vectors of outcome j. These are
    floats, right to about 10⁻¹³, and not proved.
    """

    unitary: NDArray[np.complex128]
    outcomes: NDArray[np.int64]
    dimension: int
    basis: str

    def embed(self, state: object) -> NDArray[np.complex128]:
        """A ket or a density matrix, padded with zeros to the size of `unitary`."""
        try:
            array = np.asarray(state.full() if hasattr(state, "isket") else state, complex)  # type: ignore[attr-defined]
        except (TypeError, ValueError):
            array = np.zeros(0, complex)
        d = self.dimension
        if array.shape not in ((d,), (d, 1), (d, d)):
            raise InputError(
                f"expected a ket of {d} entries or a matrix of {d} by {d}, in the basis "
                f"{self.basis}. A solution in that basis has them as states or density_matrices."
            )
        array = array if array.shape == (d, d) else array.ravel()
        return np.pad(array, (0, len(self.unitary) - d))

    def on_qubits(self) -> "Dilation":
        """The same, padded to a power of two. No state reaches the vectors that are added.

        Padding a state of m qubits with zeros puts the more significant qubits in |0⟩.
        """
        size = len(self.unitary)
        unitary = np.eye(max(2, 1 << (size - 1).bit_length()), dtype=complex)
        unitary[:size, :size] = self.unitary
        outcomes = np.pad(self.outcomes, (0, len(unitary) - size), mode="edge")
        return Dilation(unitary, outcomes, self.dimension, self.basis)

    def to_qiskit(self) -> Any:
        """A QuantumCircuit with the unitary of `on_qubits()`. The state goes on the first qubits.

        Measure them all: the bits b stand for `on_qubits().outcomes[int(b, 2)]`.
        """
        unitary = self.on_qubits().unitary
        circuit = optional_package("qiskit").QuantumCircuit(len(unitary).bit_length() - 1)
        circuit.unitary(unitary, circuit.qubits, label="POVM")
        return circuit

    def __repr__(self) -> str:
        return (
            f"<Dilation from dimension {self.dimension} to {len(self.unitary)}, in floats, in the "
            f"basis {self.basis}>"
        )


def dilation_of(povm: Povm, basis: str) -> Dilation:
    """It has as many basis vectors as the ranks of the elements add up to."""
    largest = povm.dimension + len(povm.outcomes)
    require_memory(largest * largest, 53, "the dilation", "Use the POVM, or fewer dimensions.")
    factors = [_thin_factor(povm, j) for j in range(povm.count)]
    V = np.hstack(factors).conj().T.astype(complex)
    left, _, right = np.linalg.svd(V)
    # The nearest isometry, and then the columns that complete it.
    left[:, : povm.dimension] = left[:, : povm.dimension] @ right
    outcomes = np.repeat(np.arange(povm.count), [factor.shape[1] for factor in factors])
    return Dilation(left, outcomes, povm.dimension, basis)


def _thin_factor(povm: Povm, outcome: int) -> Matrices:
    """Orthogonal columns m whose mm† sum to the element."""
    M = povm.approx_factor(outcome)
    if outcome == povm.rest:
        element = povm.approx_operator(outcome)
        if np.linalg.norm(element - M @ M.conj().T) > _NEGLIGIBLE:
            values, vectors = np.linalg.eigh(element)
            return np.asarray(
                vectors[:, values > _NEGLIGIBLE] * values[values > _NEGLIGIBLE] ** 0.5
            )
    if M.shape[1] > 1:
        vectors, lengths, _ = np.linalg.svd(M, full_matrices=False)
        M = vectors * lengths
    return M[:, (np.abs(M) ** 2).sum(axis=0) > _NEGLIGIBLE]
