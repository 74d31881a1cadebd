"""A measurement and its states in balls: all that the rest of this package needs of a result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Floats, Matrices, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    columns_of,
    hermitian_product,
    identity,
    norm_squared,
    total,
)
from medsym.caching import cached_property
from medsym.results.bases import Basis


class Stack(Protocol):
    """Operators on one space. Call `operator` at the precision `bits`."""

    @property
    def count(self) -> int: ...
    @property
    def dimension(self) -> int: ...
    @property
    def bits(self) -> int: ...
    def operator(self, index: int) -> acb_mat: ...
    def approx_operator(self, index: int) -> Matrices: ...


@dataclass(frozen=True)
class Povm:
    """Eⱼ is the sum of mm† over the columns m whose outcome is j.

    The outcome `rest` also takes what all of them leave of the identity, unless that is known to be
    nothing. In a skew basis, `whole` stands for the identity.
    """

    columns: acb_mat
    outcomes: Sequence[int]
    count: int
    rest: int | None
    bits: int
    whole: acb_mat | None = None

    @property
    def dimension(self) -> int:
        return int(self.columns.nrows())

    def operator(self, index: int) -> acb_mat:
        is_rest = index == self.rest
        M = columns_of(self.columns, self._places(index, others=is_rest))
        E = hermitian_product(M, M) if M.ncols() else acb_mat(self.dimension, self.dimension)
        if not is_rest:
            return E
        return (identity(self.dimension) if self.whole is None else self.whole) - E

    def approx_factor(self, index: int) -> Matrices:
        """The columns of an outcome."""
        return self._floats[:, self._places(index)]

    def approx_operator(self, index: int) -> Matrices:
        """In an orthonormal basis."""
        M = self._floats[:, self._places(index, others=index == self.rest)]
        E = M @ M.conj().T
        return np.asarray(np.eye(self.dimension) - E if index == self.rest else E)

    def probabilities(self, state: acb_mat, is_ket: bool) -> list[arb]:
        """Of each outcome. The rest takes whatever part of the state lies outside the basis."""
        if is_ket:
            shares = [norm_squared([z]) for z in (adjoint(state) * self.columns).entries()]
        else:
            shares = column_products(self.columns, state * self.columns)
        row = [arb(0)] * self.count
        for outcome, share in zip(self.outcomes, shares, strict=True):
            row[outcome] += share
        if self.rest is not None:
            row[self.rest] = 1 - total(row[: self.rest] + row[self.rest + 1 :])
        return row

    def approx_probabilities(self, states: Matrices) -> Floats:
        """The same, with a row for each of these kets or density matrices."""
        M = self._floats
        if states.ndim == 2:
            shares = np.abs(states.conj() @ M) ** 2
        else:
            shares = (M.conj() * (states @ M)).sum(axis=1).real
        table = np.zeros((self.count, len(states)))
        np.add.at(table, np.array(self.outcomes), shares.T)
        if self.rest is not None:
            table[self.rest] += 1 - table.sum(axis=0)
        return np.clip(table.T, 0, 1)

    def _places(self, outcome: int, others: bool = False) -> list[int]:
        return [k for k, j in enumerate(self.outcomes) if (j == outcome) != others]

    @cached_property
    def _floats(self) -> Matrices:
        return to_floats(self.columns)


@dataclass(frozen=True)
class Listed:
    """Matrices, or kets as columns, which then stand for their projectors."""

    items: Sequence[acb_mat]
    bits: int
    are_kets: bool = False

    @classmethod
    def of_kets(cls, columns: acb_mat, bits: int) -> "Listed":
        rows = columns.transpose().tolist()
        return cls([acb_mat(len(row), 1, row) for row in rows], bits, are_kets=True)

    @property
    def count(self) -> int:
        return len(self.items)

    @property
    def dimension(self) -> int:
        return int(self.items[0].nrows())

    def operator(self, index: int) -> acb_mat:
        item = self.items[index]
        return hermitian_product(item, item) if self.are_kets else item

    def approx_operator(self, index: int) -> Matrices:
        item = to_floats(self.items[index])
        return item @ item.conj().T if self.are_kets else item

    def approx(self) -> Matrices:
        """A row for each ket, or a stack of the matrices."""
        stack = np.array([to_floats(item) for item in self.items], dtype=complex)
        return stack[:, :, 0] if self.are_kets else stack


class Source(Protocol):
    """Proves each part when it is first asked for. The states are normalised."""

    def povm(self, basis: Basis) -> Povm: ...
    def states(self, basis: Basis) -> Listed: ...
    def pretty_good(self, basis: Basis) -> Stack: ...
