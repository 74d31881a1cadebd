"""States and matrices as other packages hold them. None is imported for that."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import acb, arb

from medsym.errors import InputError
from medsym.limits import check_entry_count

_WIDEST_BALL = 1e-10


def unwrapped(value: Any, notes: list[str]) -> Any:
    """Nested lists or a NumPy array in place of any matrix type. All else is left as it is."""
    value = _container(value)
    if isinstance(value, list | tuple):
        return [_without_balls(_container(item), notes) for item in _without_balls(value, notes)]
    return value


def _container(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.asarray(value) if isinstance(value, np.matrix) else value
    if isinstance(value, list | tuple | np.generic | type) or np.isscalar(value):
        return value
    if is_circuit(value):
        from medsym.inputs.circuits import prepared_state

        return prepared_state(value)
    if isinstance(value, Iterator):
        return list(value)
    if isinstance(shape := getattr(value, "shape", None), tuple) and len(shape) == 2:
        check_entry_count(shape[0] * shape[1])
    if hasattr(value, "isbra"):
        return _qutip_matrix(value)
    if hasattr(value, "toarray"):  # SciPy's sparse matrices
        return value.toarray()
    if hasattr(value, "tolist"):  # SymPy, mpmath, FLINT
        return value.tolist()
    return np.asarray(value) if hasattr(value, "__array__") else value


def _qutip_matrix(value: Any) -> Any:
    if value.isoperket or value.isoperbra:
        raise InputError("an operator-ket is no state vector. Use qutip.vector_to_operator.")
    if value.issuper:
        raise InputError("a superoperator is no state. Apply it to one.")
    return value.full().conj().T if value.isbra else value.full()


def is_circuit(value: object) -> bool:
    return hasattr(value, "num_qubits") and hasattr(value, "count_ops")


def _without_balls(values: Any, notes: list[str]) -> Any:
    if not isinstance(values, list | tuple) or not {arb, acb} & set(map(type, values)):
        return values
    note = "FLINT balls were read as their midpoints. The proof does not cover their radii."
    midpoints = list(values)
    for k, value in enumerate(values):
        if isinstance(value, arb | acb) and 0 < value.rad() < _WIDEST_BALL * (1 + abs(value)):
            midpoints[k] = value.mid()
            notes += [] if note in notes else [note]
    return midpoints


def flat_list(value: Any, notes: list[str]) -> Any:
    """A list from a vector, even if it is held as one row or one column."""
    return flattened(unwrapped(value, notes))


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def is_nested(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim > 1 and value.size > 0
    return _is_list(value) and len(value) > 0 and all(map(_is_list, value))


def flattened(value: Any) -> Any:
    if not is_nested(value):
        return value
    if len(value) == 1:
        return value[0]
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return value[:, 0] if value.shape[1] == 1 else value
    return [row[0] for row in value] if all(len(row) == 1 for row in value) else value
