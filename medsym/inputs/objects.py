"""States and matrices as other packages hold them. None of those packages is imported."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from medsym.arithmetic import exact
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.entries import Rows, read_list, read_rows, read_vector
from medsym.errors import InputError
from medsym.inputs.rescaling import squared_length
from medsym.inputs.rounding import rounding_of
from medsym.limits import check_entry_count

Form = Literal["matrix", "kets", "density matrices"]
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
    if isinstance(value, Iterator):
        return list(value)
    if isinstance(shape := getattr(value, "shape", None), tuple) and len(shape) == 2:
        check_entry_count(shape[0] * shape[1])
    if hasattr(value, "isbra"):  # QuTiP
        if value.isoperket or value.isoperbra:
            raise InputError("an operator-ket is no state vector. Use qutip.vector_to_operator.")
        return value.full().conj().T if value.isbra else value.full()
    if hasattr(value, "toarray"):  # SciPy's sparse matrices
        return value.toarray()
    if hasattr(value, "tolist"):  # SymPy, mpmath, FLINT
        return value.tolist()
    return np.asarray(value) if hasattr(value, "__array__") else value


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
    return _flattened(unwrapped(value, notes))


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_nested(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim > 1 and value.size > 0
    return _is_list(value) and len(value) > 0 and all(map(_is_list, value))


def _flattened(value: Any) -> Any:
    if not _is_nested(value):
        return value
    if len(value) == 1:
        return value[0]
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return value[:, 0] if value.shape[1] == 1 else value
    return [row[0] for row in value] if all(len(row) == 1 for row in value) else value


def state_vectors(states: Any, place: str, notes: list[str]) -> tuple[Any, Form, list[float]]:
    """One flat vector for each state, from vectors, kets and density matrices of rank one.

    If there is a density matrix among them, the trace of each state comes too.
    """
    if hasattr(states, "isbra") or hasattr(states, "is_valid"):
        raise InputError(f"{place}: expected a list of states, found one object. Write [ ... ].")
    states = unwrapped(states, notes)
    if isinstance(states, np.ndarray) and states.dtype != object:
        if states.ndim == 2:
            return states, "matrix", []
        states = _stacked_first(states, notes)
    vectors: list[Any] = []
    traces, has_kets = {}, False
    for i, state in enumerate(read_list(states, place)):
        listed = unwrapped(state, notes) if _is_nested(state) else _container(state)
        vector = _flattened(listed)
        has_kets |= _is_nested(listed) and len(listed) > 1
        if _is_nested(vector):
            if place != "states":
                raise InputError(
                    f"{place}, row {i + 1}: expected a vector, found a matrix. Give density "
                    "matrices to from_states, with their priors."
                )
            vector, traces[i] = _pure_state(vector, f"{place}, state {i + 1}")
        vectors.append(vector)
    if not traces:
        return vectors, "kets" if has_kets else "matrix", []
    notes.append("Each density matrix was read as the state in its column of largest diagonal.")
    all_traces = [
        traces.get(i) or squared_length(read_vector(vector, f"{place}, row {i + 1}"))
        for i, vector in enumerate(vectors)
    ]
    return vectors, "density matrices", all_traces


def _stacked_first(stack: NDArray[Any], notes: list[str]) -> NDArray[Any]:
    """MATLAB stacks matrices along the last axis.

    If a cube is Hermitian both ways, then T[k, i, j] = T[i, j, k], and the two readings agree.
    """
    if stack.ndim != 3 or min(stack.shape) < 2 or stack.dtype.kind not in "iufc":
        return stack
    check_entry_count(stack.size)
    turned = np.moveaxis(stack, 2, 0)
    if not _asymmetry(turned) < _asymmetry(stack) / 2:
        return stack
    notes.append("The last axis of the array was read as counting the states.")
    return turned


def _asymmetry(stack: NDArray[Any]) -> float:
    if stack.shape[1] != stack.shape[2]:
        return np.inf
    with np.errstate(all="ignore"):
        gaps = (np.abs(np.subtract(A, A.conj().T, dtype=complex)) for A in np.asarray(stack))
        return max(float(np.nan_to_num(gap, posinf=0).max()) for gap in gaps)


def _pure_state(density: Any, place: str) -> tuple[Sequence[object], float]:
    """ψ·conj(ψₖ), which is column k of |ψ⟩⟨ψ|, and the trace."""
    rows = read_rows(density, place)
    if len(rows) != len(rows[0]):
        raise InputError(
            f"{place}: a matrix of {len(rows)} by {len(rows[0])} is neither a vector nor a "
            "density matrix. Give one of those."
        )
    with working_precision(64):
        rho = np.array([[complex(entry.ball()) for entry in row] for row in rows])
    k = int(np.argmax(rho.diagonal().real))
    if not (np.abs(rho).max() < 1e150 and rho[k, k].real > 1e-150):
        raise InputError(f"{place}: this is no density matrix. Give one of trace one.")
    column = [row[k] for row in rows]
    if not _is_exactly_pure(rows, k, rho):
        # Only the noise of floats is forgiven: 0.999 and 0.001 on the diagonal are a real mixture.
        rounding = rounding_of(density)
        is_typed = any(isinstance(entry, str | Decimal) for row in density for entry in row)
        if is_typed or not rounding or _impurity(rho, k) > max(4 * 10**rounding.noise, 1e-14):
            raise InputError(
                f"{place}: the matrix is not |psi><psi| for any psi: it is a mixed state, or no "
                "state. Only pure states are supported."
            )
    return column, float(rho.trace().real)


def _impurity(rho: NDArray[Any], k: int) -> float:
    pure = np.outer(rho[:, k], rho[:, k].conj()) / rho[k, k].real
    return float(np.abs(rho - pure).max() / rho[k, k].real)


def _is_exactly_pure(rows: Rows, k: int, rho: NDArray[Any]) -> bool:
    """Formulas count as equal unless they are proved to differ."""
    if _impurity(rho, k) > 1e-14:
        return False
    for row in rows:
        for entry, other in zip(row, rows, strict=True):
            pure = exact.multiply(row[k], exact.conjugate(other[k]))
            given = exact.multiply(entry, rows[k][k])
            are_rational = isinstance(pure, Rational) and isinstance(given, Rational)
            if pure != given if are_rational else is_zero(exact.subtract(pure, given)) is False:
                return False
    return True
