"""From vectors and matrices, as users have them, to the density matrices of an ensemble file."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import numpy as np

from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import Allowance, parse_number
from medsym.arithmetic.integers import ScaledIntegers
from medsym.ensembles.entries import read_list, read_vector
from medsym.ensembles.mixed import Matrix, check_shapes, read_density_matrices, read_matrix
from medsym.errors import located
from medsym.inputs.density_repair import Repair, repair_notes
from medsym.inputs.objects import flattened, is_nested
from medsym.inputs.projectors import projector
from medsym.inputs.rounding import Rounding, are_doubles, rounding_of

_DOUBLES = {float, complex, np.float64, np.complex128}


def shape_of(state: Any, place: str) -> tuple[int, int]:
    """That of its density matrix."""
    size = len(read_list(state, place))
    return size, len(state[0]) if is_nested(state) else size


def density_matrices(
    states: Sequence[Any], key: str, notes: list[str], repair: bool, pure: Collection[int] = ()
) -> list[Matrix]:
    """The matrices at the places `pure` are known to be of rank one, up to the noise of floats."""
    states = [state if _is_one_by_one(state) else flattened(state) for state in states]
    places = [f"{key}, state {i}" for i in range(1, len(states) + 1)]
    check_shapes(list(map(shape_of, states, places)), key)
    matrices, repairs, allowance = [], {}, Allowance()
    for i, (state, place) in enumerate(zip(states, places, strict=True)):
        if not is_nested(state):
            vector = read_vector(state, place, allowance)
            with located(place):
                matrices.append(projector(vector))
            continue
        typed = _as_array(state)
        matrix = read_matrix(typed, place, allowance)
        if repair and isinstance(matrix, ScaledIntegers):
            repairs[i] = Repair(matrix, partial(_rounding, typed), is_pure=i in pure)
            matrix = repairs[i].matrix
        matrices.append(matrix)
    notes += repair_notes(repairs)
    return matrices


def exact_traces(matrices: object) -> list[Exact]:
    traces = []
    for rho in read_density_matrices(matrices).matrices:
        trace = rho.trace()
        if not isinstance(trace, Rational):
            trace = parse_number("+".join(f"({row[i]})" for i, row in enumerate(rho.rows)))
        traces.append(trace)
    return traces


def _is_one_by_one(state: Any) -> bool:
    return is_nested(state) and len(state) == len(state[0]) == 1


def _as_array(rows: Any) -> Any:
    """Lists of floats are read much sooner as an array."""
    if isinstance(rows, np.ndarray) or any(len(row) != len(rows) for row in rows):
        return rows
    return np.array(rows) if all(_DOUBLES.issuperset(map(type, row)) for row in rows) else rows


def _rounding(typed: Any) -> Rounding | None:
    """A few entries suffice if they show the full digits of float64."""
    if are_doubles(typed):
        sample = rounding_of(typed[np.argmax(typed.diagonal().real), None, :3])
        if sample and sample.is_float64:
            return sample
    return rounding_of(typed)
