"""A list of states, each a vector or a density matrix, as one kind of ensemble."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from medsym.ensembles.entries import read_list, read_vector
from medsym.ensembles.mixed import check_operator_size, check_shapes
from medsym.errors import InputError, located
from medsym.inputs.densities import density_matrices, shape_of
from medsym.inputs.objects import flattened, is_circuit, is_nested, unwrapped
from medsym.inputs.purity import PureState, may_be_pure, pure_state
from medsym.inputs.rescaling import squared_length
from medsym.limits import check_entry_count

Form = Literal["matrix", "kets", "density matrices"]


class Listed(NamedTuple):
    kind: str  # the key of an ensemble file
    states: Any
    form: Form
    traces: list[float]  # of each state, if density matrices were turned into vectors


def read_listed(states: Any, place: str, notes: list[str], repair: bool = True) -> Listed:
    """One flat vector for each state if all are pure, and else one matrix for each."""
    if hasattr(states, "isbra") or hasattr(states, "is_valid") or is_circuit(states):
        raise InputError(f"{place}: expected a list of states, found one object. Write [ ... ].")
    if not isinstance(states, list | tuple):
        states = unwrapped(states, notes)
    if isinstance(states, np.ndarray) and states.dtype != object:
        if states.ndim == 2:
            return Listed(place, states, "matrix", [])
        states = _stacked_first(states, notes)
    states, items, has_kets = read_list(states, place), [], False
    for i, state in enumerate(states, 1):
        with located(f"{place}, state {i}"):
            (listed,) = unwrapped([state], notes)
        listed = unwrapped(listed, notes) if is_nested(listed) else listed
        items.append(flattened(listed))
        has_kets |= is_nested(listed) and len(listed) > 1
        if place == "states" and is_nested(items[-1]):
            _check_size_unless_pure(items[-1], len(states))
    matrices = {i: item for i, item in enumerate(items) if is_nested(item)}
    if not matrices:
        return Listed(place, items, "kets" if has_kets else "matrix", [])
    if place != "states":
        raise InputError(
            f"{place}, row {min(matrices) + 1}: expected a vector, found a matrix. Give density "
            "matrices to from_states, with their priors."
        )
    pure = _pure_states(items, matrices)
    if len(pure) < len(matrices):
        found = density_matrices(items, place, notes, repair, pure.keys())
        return Listed("density_matrices", found, "density matrices", [])
    notes.append("Each density matrix was read as the state in its column of largest diagonal.")
    traces = [
        pure[i].trace if i in pure else squared_length(read_vector(item, f"{place}, row {i + 1}"))
        for i, item in enumerate(items)
    ]
    vectors = [pure[i].vector if i in pure else item for i, item in enumerate(items)]
    return Listed(place, vectors, "density matrices", traces)


def _check_size_unless_pure(matrix: Any, count: int) -> None:
    """Before the other states are looked at, since sparse ones are made dense."""
    try:
        check_operator_size(count, len(matrix))
    except InputError as error:
        if len(matrix) == len(matrix[0]) and not may_be_pure(matrix):
            raise InputError(f"states: {error}") from None


def _pure_states(items: list[Any], matrices: dict[int, Any]) -> dict[int, PureState]:
    """Those of the matrices that are pure. The limits apply as soon as one is not."""
    places = {i: f"states, state {i + 1}" for i in range(len(items))}
    shapes = [shape_of(item, places[i]) for i, item in enumerate(items)]
    if len(set(shapes)) > 1 or shapes[0][0] != shapes[0][1]:
        check_shapes(shapes, "states")
    pure = {}
    for i, matrix in matrices.items():
        if may_be_pure(matrix) and (state := pure_state(matrix, places[i])):
            pure[i] = state
        else:
            with located("states"):
                check_operator_size(len(items), len(matrix))
    return pure


def _stacked_first(stack: NDArray[Any], notes: list[str]) -> NDArray[Any]:
    """MATLAB stacks matrices along the last axis.

    If a cube is Hermitian both ways, then T[k, i, j] = T[i, j, k], and the two readings agree.
    """
    if stack.ndim != 3 or min(stack.shape) < 2 or stack.dtype.kind not in "iufc":
        return stack
    check_entry_count(stack.size)
    turned = np.moveaxis(stack, 2, 0)
    if stack.shape[0] != stack.shape[1]:
        return stack
    if stack.shape[1] == stack.shape[2] and not _asymmetry(turned) < _asymmetry(stack) / 2:
        return stack
    notes.append("The last axis of the array was read as counting the states.")
    return turned


def _asymmetry(stack: NDArray[Any]) -> float:
    with np.errstate(all="ignore"):
        gaps = (np.abs(np.subtract(A, A.conj().T, dtype=complex)) for A in np.asarray(stack))
        return max(float(np.nan_to_num(gap, posinf=0).max()) for gap in gaps)
