"""Vectors, matrices and lists of matrices whose entries are enclosures."""

from __future__ import annotations

import numbers
import operator
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import mpmath
import numpy as np
from flint import acb, acb_mat, arb, fmpq
from numpy.typing import DTypeLike, NDArray

from medsym.errors import InputError
from medsym.results.bases import SKEW, Basis
from medsym.results.enclosure import Enclosure, enclose_complex, enclose_real, shortened
from medsym.results.foreign import qutip_objects
from medsym.results.operators import Operation, Operators

_SHOWN_DIGITS = 8
_SHOWN_ENTRIES = 8


class EnclosureArray(Operators):
    """Index it like nested lists or like a NumPy array: `X[0][1]` and `X[0, 1]` are the same.

    Vectors such as `d` hold Enclosure entries. Everything else holds ComplexEnclosure entries.
    Arithmetic and `<` go entry by entry, and with `@`, `T` and `conj()` they stay proved. `==`
    gives one answer, as for lists. Beside a NumPy array, it is an array of floats.

    >>> import medsym
    >>> solution = medsym.solve(medsym.Ensemble.from_gram([[3, 1], [1, 1]]), digits=6)
    >>> print(sum(solution.d**2), (solution.X @ solution.X)[0, 1], solution.q > 0.5)
    0.933013 0.0952252 [ True False]
    """

    def __init__(
        self,
        items: Sequence[Any] | Callable[[int], Any],
        shape: tuple[int, ...],
        real: bool,
        basis: Basis | None = None,
        floats: Callable[[], NDArray[Any]] | None = None,
    ) -> None:
        # A function stands for items that are too large to hold all at once.
        self._items, self._real, self._basis = items, real, basis
        self.shape, self._quick_floats = shape, floats
        # Such items may come out narrower the next time, so this is how a copy is recognised.
        self._token = os.urandom(16) if callable(items) else None

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: int | slice | tuple[int | slice, ...]) -> Any:
        first, *rest = index if isinstance(index, tuple) else (index,)
        if isinstance(first, slice):
            items = [self[(i, *rest)] for i in range(len(self))[first]]
            inner = getattr(items[0], "shape", ()) if items else ()
            return EnclosureArray(items, (len(items), *inner), self._real, self._basis)
        if len(rest) >= len(self.shape) or not -len(self) <= operator.index(first) < len(self):
            raise IndexError(f"index {index} is out of range for the shape {self.shape}")
        position = first % len(self)
        item = self._items(position) if callable(self._items) else self._items[position]
        return item[tuple(rest)] if rest else item

    @property
    def T(self) -> EnclosureArray:
        return _of_entries(_held(self).T)

    def conj(self) -> EnclosureArray:
        return _of_entries(np.conj(_held(self)))

    def __abs__(self) -> EnclosureArray:
        return _of_entries(abs(_held(self)))

    def __matmul__(self, other: Any) -> Any:
        return self._calculate(operator.matmul, self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return self._calculate(operator.matmul, other, self)

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, EnclosureArray | list | tuple):
            return NotImplemented
        if self._token is not None and self._token == getattr(other, "_token", None):
            return True
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        # The entries of a POVM are not at hand.
        return hash(self.shape)

    def _calculate(self, operation: Operation, left: Any, right: Any) -> Any:
        if not all(
            isinstance(x, _OPERANDS) and not isinstance(x, np.generic) for x in (left, right)
        ):
            return NotImplemented
        result = operation(_held(left), _held(right))
        is_array = isinstance(result, np.ndarray) and result.dtype == object
        # A sum of operators in the skew basis is still in it.
        basis = self._basis if self._basis is not None and self._basis.is_skew else None
        return _of_entries(result, basis) if is_array else result

    def _compare(self, order: Operation, other: Any) -> Any:
        return self._calculate(order, self, other)

    def to_numpy(self) -> NDArray[Any]:
        """The values, rounded to float64 or complex128.

        It warns if they are in the skew basis, unless that was asked for by name. Operators in
        more than 64 dimensions are multiplied out in floats, which leaves errors of about 10⁻¹⁶.
        """
        self._warn_if_skew()
        return self._floats()

    def _warn_if_skew(self) -> None:
        if self._basis is not None and self._basis.is_skew and not self._basis.is_chosen:
            warnings.warn(f'{SKEW} To keep this one, give basis="weighted_states".', stacklevel=3)

    def _floats(self) -> NDArray[Any]:
        if self._quick_floats is not None:
            return self._quick_floats().astype(complex)
        if len(self.shape) > 1:
            return np.array([EnclosureArray._floats(item) for item in self])
        return np.array([float(item) if self._real else complex(item) for item in self])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        self._warn_if_skew()
        return np.asarray(self._floats(), dtype=dtype)

    def to_qutip(self, dims: Sequence[int] | None = None) -> Any:
        """A list of QuTiP operators or kets, or one Qobj for one operator or ket, in floats.

        `dims` are those of the tensor factors, such as [2, 2]. By default they are the Fock basis's
        or those of the QuTiP objects that the ensemble was made of.
        """
        if self._basis is None:
            raise InputError("this array holds no vectors or operators. Use to_numpy().")
        if self._basis.is_skew:
            raise InputError(f"QuTiP would misread these numbers. {SKEW}")
        factors = self._basis.dims if dims is None else dims
        return qutip_objects(self._floats(), factors, self._basis.holds_kets)

    def to_mpmath(self) -> Any:
        """The values with all their digits: an mpmath matrix, or a list of them for a POVM."""
        self._warn_if_skew()
        return self._mpmath()

    def _mpmath(self) -> Any:
        if len(self.shape) > 2:
            return list(map(EnclosureArray._mpmath, self))
        if len(self.shape) == 1:
            return mpmath.matrix([item.value for item in self])
        return mpmath.matrix([[entry.value for entry in row] for row in self])

    def to_strings(self) -> list[Any]:
        """Nested lists of the exact numbers, correctly rounded."""
        return [item.to_strings() if len(self.shape) > 1 else str(item) for item in self]

    def _cells(self) -> list[list[str]]:
        """A corner of a vector or matrix, to a few digits."""
        rows = [self] if len(self.shape) == 1 else _abridged(self)
        return [
            ["..."] * min(self.shape[-1], _SHOWN_ENTRIES + 1)
            if row is None
            else [
                "..." if entry is None else str(shortened(entry, _SHOWN_DIGITS, self._real))
                for entry in _abridged(row)
            ]
            for row in rows
        ]

    def __repr__(self) -> str:
        title = f"<EnclosureArray of shape {self.shape}{self._caveat(', ')}>"
        if len(self.shape) > 2 or not all(self.shape):
            return title
        cells = self._cells()
        width = max(len(cell) for row in cells for cell in row)
        return "\n".join([title, *("  ".join(c.rjust(width) for c in row) for row in cells)])

    def _repr_html_(self) -> str | None:
        if len(self.shape) > 2:
            return None
        rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in self._cells())
        caption = self._caveat("<caption>", "</caption>")
        return f"<table>{caption}" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

    def _caveat(self, before: str, after: str = "") -> str:
        is_skew = self._basis is not None and self._basis.is_skew
        return f"{before}in the skew basis weighted_states, not orthonormal{after}" * is_skew


_OPERANDS = (EnclosureArray, numbers.Number, list, tuple, arb, acb, fmpq)


def _held(operand: object) -> NDArray[Any]:
    """The entries themselves, where `np.array` would give floats."""
    if not isinstance(operand, EnclosureArray | list | tuple):
        return np.array(operand, dtype=object)
    return np.array([_held(item).tolist() for item in operand], dtype=object)


def _of_entries(entries: NDArray[Any], basis: Basis | None = None) -> EnclosureArray:
    real = all(isinstance(entry, Enclosure) for entry in entries.flat)
    items = [_of_entries(item, basis) if entries.ndim > 1 else item for item in entries]
    return EnclosureArray(items, entries.shape, real, basis)


def _abridged(array: EnclosureArray) -> list[Any]:
    shown = list(array[:_SHOWN_ENTRIES])
    return shown if len(array) <= _SHOWN_ENTRIES else [*shown, None]


def enclose_vector(balls: list[arb], digits: int, slack: int = 1) -> EnclosureArray:
    entries = [enclose_real(ball, digits, slack) for ball in balls]
    return EnclosureArray(entries, (len(balls),), real=True)


def enclose_matrix(balls: acb_mat, digits: int, basis: Basis | None = None) -> EnclosureArray:
    shape = (balls.nrows(), balls.ncols())
    rows = [
        EnclosureArray([enclose_complex(z, digits) for z in row], shape[1:], False, basis)
        for row in balls.tolist()
    ]
    return EnclosureArray(rows, shape, False, basis)


def basis_of(array: object) -> str | None:
    """That of a result's vectors or operators."""
    basis = array._basis if isinstance(array, EnclosureArray) else None  # noqa: SLF001
    return None if basis is None else basis.name
