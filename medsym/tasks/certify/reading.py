"""Read vectors, operators or X exactly, and check their shape against the ensemble."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb_mat

from medsym.arguments import one_of
from medsym.ensembles.entries import Rows, read_list, read_rows
from medsym.ensembles.mixed import check_operator_size
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import InputError
from medsym.inputs.objects import unwrapped
from medsym.results.arrays import EnclosureArray, basis_of
from medsym.results.bases import signal_of

KINDS = ("measurement", "povm", "X")
BASES = ("standard", "weighted_states", "square_root", "fock")


@dataclass(frozen=True)
class Answer:
    """One matrix for each operator of a `povm`, or else a single matrix."""

    kind: str
    basis: str
    matrices: Sequence[Rows]
    notes: Sequence[str]

    @property
    def side(self) -> int:
        """The number of coordinates."""
        return len(self.matrices[0][0])

    def balls(self) -> list[acb_mat]:
        return [acb_mat([[z.ball() for z in row] for row in rows]) for rows in self.matrices]


def read_answer(problem: States, kind: str, given: object, basis: str | None) -> Answer:
    basis = _basis(problem, kind, basis_of(given) if basis is None else basis)
    notes: list[str] = []
    values = _plain(given, notes)
    shape = _shape(values)
    if kind == "measurement" and len(shape) == 3:
        if shape[2] == 1:  # kets, as columns
            values = [_flat(ket, f"{kind}, row {i}") for i, ket in enumerate(values, 1)]
        else:
            kind = "povm"
    if kind == "povm":
        if len(shape) == 2:
            raise InputError(
                "povm: found one matrix, not a list of operators. If its rows are vectors, give "
                'it as "measurement".'
            )
        operators = enumerate(read_list(values, kind), 1)
        matrices = [read_rows(rows, f"povm, operator {i}") for i, rows in operators]
    else:
        matrices = [read_rows(values, kind)]
    answer = Answer(kind, basis, matrices, notes)
    _check_shape(problem, answer)
    return answer


def _basis(problem: States, kind: str, given: str | None) -> str:
    if kind == "X" and not isinstance(problem, Problem):
        raise InputError("X is defined for pure states only, and these are mixed. Give the povm.")
    # A thermal Solution's own POVM is in another basis, so "fock" is no default.
    if isinstance(problem, ThermalStates) and given != "fock":
        raise InputError(
            "for thermal states, give an answer on the number states |0>, |1>, ..., and the basis "
            '"fock", as solve --basis fock does. For any other basis, give the density matrices in '
            "it: a .npz or .mat file from solve --out holds them, so name it as the ensemble too."
        )
    usual = "standard" if problem.dimension else "weighted_states"
    basis = usual if given is None else one_of("basis", given, BASES)
    if kind == "X":
        return "weighted_states"
    if basis == "fock":
        if signal_of(problem) is None:
            raise InputError(
                "the basis fock is for psk, qam and coherent. For other ensembles, give the states "
                "in the basis of the answer, and choose standard."
            )
    elif basis != "standard" and not isinstance(problem, Problem):
        raise InputError(
            f"the basis {basis} is for pure states only, and these are mixed. Give the answer in "
            "the coordinates of the density matrices."
        )
    if basis == "standard" and not problem.dimension:
        raise InputError(
            "the ensemble has no coordinates, so it has no standard basis. Choose "
            'weighted_states or square_root, or give the ensemble by its "states".'
        )
    return basis


def _plain(value: Any, notes: list[str], levels: int = 2) -> Any:
    """Turn the arrays of medsym and of other libraries into lists and NumPy arrays."""
    if isinstance(value, EnclosureArray):
        return value.to_strings()
    if hasattr(value, "typecode"):  # CVXOPT, whose matrices toqito returns
        return np.asarray(value)
    if isinstance(value, list | tuple) and levels > 1:
        return [_plain(item, notes, levels - 1) for item in value]
    return unwrapped(value, notes)


def _shape(value: Any) -> tuple[int, ...]:
    """Along the first entries, to a depth of four."""
    shape: tuple[int, ...] = ()
    while isinstance(value, list | tuple) and value and len(shape) < 4:
        shape, value = (*shape, len(value)), value[0]
    return shape + (value.shape if isinstance(value, np.ndarray) else ())


def _flat(ket: object, place: str) -> list[object]:
    rows = [read_list(row, place) for row in read_list(ket, place)]
    if any(len(row) != 1 for row in rows):
        raise InputError(f"{place}: vectors and operators are mixed. Give only one kind.")
    return [row[0] for row in rows]


def _check_shape(problem: States, answer: Answer) -> None:
    kind, matrices, size = answer.kind, answer.matrices, problem.size
    side = problem.dimension if answer.basis == "standard" else size
    if answer.basis == "fock":
        check_operator_size(size, side := answer.side)
    shapes = [(len(rows), len(rows[0])) for rows in matrices]
    for i, shape in enumerate(shapes, 1):
        if shape != shapes[0]:
            raise InputError(
                f"povm: operator {i} is {_by(shape)}, but operator 1 is {_by(shapes[0])}. Give "
                "them all the same shape."
            )
    found = (len(shapes), *shapes[0]) if kind == "povm" else shapes[0]
    wanted = {"measurement": (size, side), "povm": (size, side, side), "X": (size, size)}[kind]
    if found == wanted:
        return
    if found == wanted[::-1]:
        remedy = "It looks transposed: the first index must run over the states."
    elif kind == "X" or found[0] != size:
        remedy = f"Give one {'operator' if kind == 'povm' else 'row'} for each state."
    elif problem.dimension or answer.basis == "fock":
        remedy = f"It was read in the basis {answer.basis}."
    else:
        remedy = 'The ensemble has no coordinates. Give it by the "states" that the solver used.'
    raise InputError(f"{kind}: the shape is {_by(found)}, and must be {_by(wanted)}. {remedy}")


def _by(shape: tuple[object, ...]) -> str:
    return " by ".join(map(str, shape))
