"""A measurement in one basis, as enclosures."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from medsym.arithmetic.approx import Floats
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.caching import cached_property
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.memory import require_memory
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure, enclose_complex
from medsym.results.measurement.balls import Listed, Povm, Source, Stack

# An operator in balls, its working copies, and its entries as exact enclosures.
_OPERATOR_COPIES = 12
# Past this, an operator is enclosed row by row, and not at all for those who want floats.
_FEW_DIMENSIONS = 64


def require_room_for_an_operator(side: int, bits: int) -> None:
    what, remedy = f"an operator in dimension {side:,}", "Use the vectors in measurement."
    require_memory(_OPERATOR_COPIES * side * side, bits, what, remedy)


class View:
    """The methods take a number of decimal places, for those who want other than `digits`."""

    def __init__(self, source: Source, basis: Basis, digits: int) -> None:
        self.source, self.basis, self.digits = source, basis, digits

    @cached_property
    def povm(self) -> Povm:
        return self.source.povm(self.basis)

    @cached_property
    def states(self) -> Listed:
        return self.source.states(self.basis)

    @cached_property
    def pretty_good(self) -> Stack:
        return self.source.pretty_good(self.basis)

    def enclosed(self, stack: Stack, places: int = 0) -> EnclosureArray:
        shape = stack.count, stack.dimension, stack.dimension
        item = partial(_enclosed_operator, stack, places or self.digits, self.basis)
        return EnclosureArray(item, shape, real=False, basis=self.basis)

    def kets(self, places: int = 0) -> EnclosureArray:
        rows = acb_mat([ket.entries() for ket in self.states.items])
        return enclose_matrix(rows, places or self.digits, self.basis.of_kets)

    def table(self, places: int = 0) -> EnclosureArray:
        row = partial(_enclosed_row, self.povm, self.states, places or self.digits)
        return EnclosureArray(row, (self.states.count, self.povm.count), real=True)

    def approx_table(self) -> Floats:
        exists = np.array([[_exists(state)] for state in self.states.items])
        return np.where(exists, self.povm.approx_probabilities(self.states.approx()), 0)


def _exists(state: acb_mat) -> bool:
    """The input may have no state for a prior of zero. One far outside the basis is merely tiny."""
    return not all(entry.is_zero() for entry in state.entries())


def _enclosed_operator(stack: Stack, places: int, basis: Basis, index: int) -> EnclosureArray:
    operator = _Operator(stack, index, places, basis)
    if stack.dimension <= _FEW_DIMENSIONS or basis.is_skew:
        return enclose_matrix(operator.balls, places, basis)
    floats = partial(stack.approx_operator, index)
    return EnclosureArray(operator.row, (stack.dimension,) * 2, False, basis, floats)


@dataclass(frozen=True)
class _Operator:
    stack: Stack
    index: int
    places: int
    basis: Basis

    @cached_property
    def balls(self) -> acb_mat:
        require_room_for_an_operator(self.stack.dimension, self.stack.bits)
        with working_precision(self.stack.bits):
            return self.stack.operator(self.index)

    def row(self, k: int) -> EnclosureArray:
        side = self.stack.dimension
        entries = [enclose_complex(self.balls[k, m], self.places) for m in range(side)]
        return EnclosureArray(entries, (side,), False, self.basis)


def _enclosed_row(povm: Povm, states: Listed, places: int, index: int) -> EnclosureArray:
    state = states.items[index]
    with working_precision(max(povm.bits, states.bits)):
        if _exists(state):
            row = povm.probabilities(state, states.are_kets)
        else:
            row = [arb(0)] * povm.count
        entries = [enclose_complex(acb(p.nonnegative_part()), places).real for p in row]
    return EnclosureArray(entries, (povm.count,), real=True)


def priors_of(ensemble: Ensemble, digits: int) -> EnclosureArray:
    """To `digits` significant digits, whatever cancels inside a formula."""
    wanted = bits = bits_for(digits) + 64
    while True:
        with working_precision(bits):
            priors = states_of(ensemble).priors()
            if all(p.is_zero() or p.rel_accuracy_bits() > wanted - 32 for p in priors):
                return enclose_vector(priors, digits)
        bits *= 2


class Captions(NamedTuple):
    """What a file or a figure says of the task. `values` are by their keys in JSON."""

    task: str
    meaning: str
    values: dict[str, Enclosure]
    outcomes: list[str]
    parameters: dict[str, object]


@dataclass(frozen=True)
class Exhibit:
    """A result, to be saved or drawn. Both views are orthonormal, and `whole` cuts nothing off."""

    ensemble: Ensemble
    captions: Captions
    view: View
    whole: View

    @property
    def labels(self) -> list[str]:
        return labels_of(self.ensemble)


def labels_of(ensemble: Ensemble) -> list[str]:
    return list(ensemble.labels or [str(i + 1) for i in range(len(ensemble))])
